"""The four systems on which fmsolve meets multigrid."""

from collections.abc import Callable
from dataclasses import dataclass

from driver import grids, spe10
from driver.bench import Bench
from driver.grids import Grid


@dataclass(frozen=True)
class Problem:
    name: str
    grid: Callable[[Bench], Grid]
    target: float  # for fmsolve's time over the fastest peer's
    aim: float


def lognormal(bench: Bench, side: float, dimension: int) -> Grid:
    """A square or cube with about `side` cells along each axis at scale 1. Sides stay multiples of
    a power of two, which neither multigrid nor the split then has to cut unevenly."""
    return grids.lognormal(bench, (bench.side(side, dimension, 32 if dimension == 2 else 8),)
                           * dimension)


SPE10_LAYER = Problem("SPE10 layer 85", spe10.layer, 1, 0.5)
PROBLEMS = (SPE10_LAYER,
            Problem("Log-normal 2D", lambda bench: lognormal(bench, 2048, 2), 1, 0.5),
            Problem("SPE10", spe10.whole, 1.5, 0.5),
            Problem("Log-normal 3D", lambda bench: lognormal(bench, 128, 3), 4, 1))
