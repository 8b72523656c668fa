#!/usr/bin/env python3
"""Prints the iteration counts of docs/stokes.md as Markdown tables.

    bench/stokes_iterations.py [path/to/fmsolve]

The case is a unit cube of fluid over one of rock, on grids that do not match. A pressure drives the
fluid along the bed, and some of it leaves through the bottom of the rock.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

PERMEABILITIES = (1.0, 1e-2, 1e-4, 1e-6, 1e-10, 1e-14)


@dataclass(frozen=True)
class Row:
    """Each block has `parts` subdomains along each axis, and a Stokes subdomain `cells` cells."""

    dimension: int
    parts: int
    cells: int
    viscosity: float = 1.0


TABLES = {
    "Refinement": [Row(2, 4, cells) for cells in (4, 8, 16, 32)],
    "Number of subdomains": [Row(2, parts, 8) for parts in (2, 4, 8, 16)],
    "Viscosity": [Row(2, 4, 8, viscosity) for viscosity in (1.0, 1e-3, 1e-6)],
    "Three dimensions": [Row(3, 2, 2), Row(3, 2, 4), Row(3, 3, 4), Row(3, 4, 3)],
}


def case_of(row: Row, permeability: float) -> dict[str, Any]:
    """The case file of one entry."""
    across = row.dimension - 1
    cells = row.parts * row.cells
    fluid = {
        "name": "fluid",
        "physics": "stokes",
        "box": [[0] * row.dimension, [1] * row.dimension],
        "cells": [cells] * row.dimension,
        "boundary": {"xmin": {"pressure": 2}, "xmax": {"pressure": 1}},
    }
    rock = {
        "name": "rock",
        "box": [[0] * across + [-1], [1] * across + [0]],
        "cells": [cells * 4 // 3 + 1] * row.dimension,
        "boundary": {"xyz"[across] + "min": {"pressure": 0}},
    }
    return {
        "blocks": [fluid, rock],
        "split": row.parts,
        "viscosity": row.viscosity,
        "permeability": permeability,
    }


def iterations(fmsolve: Path, case: dict[str, Any]) -> int:
    """Solves a case, which must converge and conserve mass."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "case.yaml"
        path.write_text(json.dumps(case), encoding="utf-8")
        command = [str(fmsolve), str(path), "--json", "--no-output", "--quiet"]
        done = subprocess.run(command, stdout=subprocess.PIPE, check=True)
    summary = json.loads(done.stdout)
    if not summary["mass_imbalance"] < 1e-9:
        sys.exit(f"a mass imbalance of {summary['mass_imbalance']} in {json.dumps(case)}")
    return int(summary["iterations"])


def print_line(entries: list[str]) -> None:
    """Prints one line of a table."""
    print("| " + " | ".join(entries) + " |", flush=True)


def main() -> None:
    """Prints all tables."""
    parser = argparse.ArgumentParser(description="Iteration counts of coupled Stokes-Darcy flow.")
    default = Path(__file__).resolve().parents[1] / "build" / "fmsolve"
    parser.add_argument("fmsolve", nargs="?", type=Path, default=default)
    fmsolve = parser.parse_args().fmsolve.resolve()
    heads = ["Varied", "Subdomains", "Cells in each Stokes one", "μ"]
    heads += [f"K = {permeability:g}" for permeability in PERMEABILITIES]
    print_line(heads)
    print("|" + "---|" * len(heads))
    for title, rows in TABLES.items():
        for row in rows:
            sizes = [2 * row.parts**row.dimension, "×".join([str(row.cells)] * row.dimension)]
            counts = [iterations(fmsolve, case_of(row, k)) for k in PERMEABILITIES]
            label = title if row is rows[0] else ""
            print_line([label, *map(str, sizes), f"{row.viscosity:g}", *map(str, counts)])


if __name__ == "__main__":
    main()
