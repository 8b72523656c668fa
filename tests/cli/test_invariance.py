"""Changes to a case that must leave its answer alone."""

import itertools
from typing import Any

from harness import CommandTest, Run
from samples import DARCY_SCHEMES, Case, box, flows, rough


def field(
    scheme: str, x0: float = 0, size: float = 1, k: float = 1, p0: float = 0, drop: float = 1
) -> Case:
    """Two non-matching blocks with a well, a source, leakage and inactive cells, in any units.
    The blocks start at (x0, x0), and a negative size mirrors them in both axes."""
    x, y = (f"(({axis} - {x0})/{size})" for axis in "xy")

    def block(name: str, west: float, cells: list[int]) -> Case:
        xs, ys = (sorted(x0 + size * t for t in ends) for ends in ((west, west + 1), (0, 1)))
        return box(name, [xs[0], ys[0]], [xs[1], ys[1]], cells, split=[2, 2])

    inlet, outlet = ("xmin", "xmax") if size > 0 else ("xmax", "xmin")
    return {
        "blocks": [block("first", 0, [8, 16]), block("second", 1, [8, 24])],
        "scheme": scheme,
        "mortar": {"space": "P1", "projection": "sharp", "cells": 2},
        "permeability": f"{k}*100^(sin(7*{x})*cos(9*{y}))",
        "active": f"abs({x} - 0.5) > 0.2 or abs({y} - 0.4) > 0.1",
        "source": f"{k * drop / size**2}*{y}",
        "boundary": {
            inlet: {"pressure": p0 + drop},
            outlet: {"leakage": {"pressure": p0, "coefficient": 3 * k / abs(size)}},
        },
        "wells": {
            "w": {
                "at": [x0 + 1.3 * size, x0 + 0.7 * size],
                "radius": abs(size) / 1e3,
                "rate": -k * drop,
            }
        },
        "solver": {"tolerance": 1e-11},
    }


def numbers(run: Run) -> dict[str, Any]:
    """The summary without what depends on the machine."""
    varying = ("seconds", "threads", "peak_memory_mb", "memory_estimate_mb")
    return {key: value for key, value in run.summary.items() if key not in varying}


class Invariance(CommandTest):
    def test_units_offsets_and_mirror_images(self) -> None:
        changes: list[dict[str, float]] = [
            {"k": 1e-20},
            {"k": 1e20, "drop": 1e-30},
            {"x0": 7e6, "size": 64},
            {"size": 2**-30},
            {"p0": 3e7, "drop": 10},
            {"k": 1e-20, "x0": 7e6, "size": 300, "p0": 3e7, "drop": 10},
            {"size": -1},
        ]
        for scheme in DARCY_SCHEMES:
            plain = self.solve(field(scheme))
            for change in changes:
                with self.subTest(scheme=scheme, **change):
                    run = self.solve(field(scheme, **change))
                    drop = change.get("drop", 1)
                    scaled = [flow / (change.get("k", 1) * drop) for flow in flows(run.summary)]
                    self.assert_all_close(scaled, flows(plain.summary), 1e-8)
                    pressure = (run["wells.w.pressure"] - change.get("p0", 0)) / drop
                    self.assertAlmostEqual(pressure, plain["wells.w.pressure"], delta=1e-7)
                    self.assertAlmostEqual(run["iterations"], plain["iterations"], delta=2)

    def test_splitting_and_kernels(self) -> None:
        for scheme, dimension in itertools.product(("tpfa", "rt0"), (2, 3)):
            case = rough(dimension, scheme=scheme, solver={"tolerance": 1e-12})
            case["wells"] = {"w": {"at": [2.1, 0.3], "radius": 1e-3, "pressure": -1}}
            whole = self.solve(case, "--refine", 1, "--set", "blocks.0.split=none")
            for split, kernels in itertools.product(
                (2, 3, [7, 1, 4][:dimension]), ("auto", "general")
            ):
                with self.subTest(scheme=scheme, split=split, kernels=kernels):
                    settings = [f"--set=blocks.0.split={split}", f"--set=solver.kernels={kernels}"]
                    run = self.solve(case, "--refine", 1, *settings)
                    self.assert_all_close(flows(run.summary), flows(whole.summary), 1e-10)

    def test_threads_change_no_bit(self) -> None:
        cases = [field(scheme) for scheme in DARCY_SCHEMES] + [rough(2), rough(3)]
        for case in cases:
            one, three = (self.solve(case, "--refine", 1, "--threads", n) for n in (1, 3))
            self.assertEqual(numbers(one), numbers(three))
