"""Small cases with closed-form solutions, for tests of the command and its results."""

from typing import Any

Case = dict[str, Any]

PRECONDITIONERS = ("none", "two-level", "adaptive", "auto")
DARCY_SCHEMES = ("tpfa", "rt0", "bdm1", "rt1")


def box(name: str, lower: list[Any], upper: list[Any], cells: list[int], **more: Any) -> Case:
    return {"name": name, "box": [lower, upper], "cells": cells, **more}


def series(**more: Any) -> Case:
    """Two non-matching blocks in series, with the velocity (2, 0) and series_pressure."""
    return {
        "title": "In series",
        "blocks": [
            box("west", [0, 0], [1, 1], [4, 6], split=[2, 1]),
            box("east", [1, 0], [3, 1], [5, 8], permeability=4, split="none"),
        ],
        "boundary": {"xmin": {"pressure": 3}, "xmax": {"pressure": 0}},
        "solver": {"tolerance": 1e-12},
        **more,
    }


def series_pressure(x: Any) -> Any:
    return (x < 1) * (3 - 2 * x) + (x >= 1) * (1.5 - x / 2)


def saddle(**more: Any) -> Case:
    """p = xy on two matching blocks of cells 1/4 wide and 1/5 high, which TPFA gets right in each
    cell's and each face's mean."""
    return {
        "blocks": [box("west", [0, 0], [0.5, 1], [2, 5]), box("east", [0.5, 0], [1, 1], [2, 5])],
        "split": "none",
        "exact": {"pressure": "x*y"},
        "solver": {"tolerance": 1e-12},
        **more,
    }


def rough(dimension: int = 2, **more: Any) -> Case:
    """Uneven rock with a source and a hole, split so that the iteration has work to do."""
    upper, cells, split = [3, 2, 1][:dimension], [12, 9, 4][:dimension], [3, 3, 2][:dimension]
    return {
        "blocks": [box("rock", [0] * dimension, upper, cells, split=split)],
        "permeability": "exp(2*sin(5*x)*cos(4*y))",
        "active": "abs(x - 1) > 0.25 or abs(y - 1) > 0.2",
        "source": 0.5,
        "boundary": {"xmin": {"pressure": 1}, "ymax": {"pressure": 0}},
        **more,
    }


def with_formats(case: Case, *formats: str) -> Case:
    return {**case, "output": {"formats": list(formats)}}


def flows(summary: dict[str, Any]) -> list[float]:
    """All that leaves the domain, by patch and by well."""
    return [*summary["outflow"].values(), *(-well["rate"] for well in summary["wells"].values())]
