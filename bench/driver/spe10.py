"""Model 2 of the tenth SPE comparative solution project, in feet and millidarcy."""

import gzip
import os
from pathlib import Path

import numpy as np

from driver import grids
from driver.bench import Bench
from driver.errors import Skipped
from driver.grids import Array, Cells, Grid

FILE = "spe10/spe_perm.dat.gz"
CELLS = (60, 220, 85)
WIDTHS = (20, 10, 2)
LAYER, CUTS = 85, (32, 8)


def path() -> Path:
    folder = os.environ.get("FMSOLVE_DATA")
    if not folder or not (Path(folder) / FILE).is_file():
        raise Skipped(f"FMSOLVE_DATA names no folder that holds {FILE}")
    return (Path(folder) / FILE).resolve()


def text() -> bytes:
    return gzip.decompress(path().read_bytes())


def _values() -> Array:
    return np.array(text().split(), dtype=float).reshape(3, *CELLS[::-1])


def part(bench: Bench) -> tuple[Cells, Cells]:
    """The first cell and the size of what is solved: all of it, or its middle at a smaller scale,
    which has both formations."""
    cells = tuple(min(n, bench.side(n, 3, multiple)) for n, multiple in zip(CELLS, (10, 10, 5)))
    return tuple((n - m) // 2 for n, m in zip(CELLS, cells)), cells


def whole(bench: Bench) -> Grid:
    path()  # skips even if it is cached, so that the result does not hang on earlier runs
    first, cells = part(bench)
    x, y, z = (slice(start, start + n) for start, n in zip(first, cells))
    return grids.create(bench, "spe10", cells, lambda: _values()[:, z, y, x], WIDTHS)


def layer(bench: Bench) -> Grid:
    """The bottom layer's kx and ky, with each cell cut up."""
    path()
    x, y = (bench.side(cuts, 2) for cuts in CUTS)
    return grids.create(bench, "spe10-layer", (CELLS[0] * x, CELLS[1] * y),
                        lambda: _values()[:2, LAYER - 1].repeat(y, axis=1).repeat(x, axis=2),
                        (WIDTHS[0] / x, WIDTHS[1] / y))
