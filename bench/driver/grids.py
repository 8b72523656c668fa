"""Permeability on a uniform grid, saved as .npy, which fmsolve and the peers both read."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter

from driver.bench import Bench
from driver.fmsolve import ACROSS_X, Case

Array = NDArray[np.float64]
Cells = tuple[int, ...]  # x first

SEED = 1
SIGMA = 2.5
SMOOTHING = {2: 3, 3: 2}  # in cells, by dimension


def label(cells: Cells, between: str = "×") -> str:
    return between.join(map(str, cells))


@dataclass(frozen=True)
class Grid:
    """The file is indexed [z, y, x], after a leading axis if it has an array for each axis."""

    cells: Cells
    widths: tuple[float, ...]
    path: Path

    @property
    def count(self) -> int:
        return math.prod(self.cells)

    @property
    def box(self) -> list[list[float]]:
        return [[0] * len(self.cells), [n * width for n, width in zip(self.cells, self.widths)]]

    def permeability(self) -> Array:
        """An array for each axis."""
        return np.broadcast_to(np.load(self.path), (len(self.cells), *self.cells[::-1]))

    def case(self, **keys: object) -> Case:
        """Flow from pressure 1 to 0 across x, with more top-level keys."""
        return {"blocks": [{"name": "rock", "box": self.box, "cells": self.cells}],
                "permeability": {"file": self.path}, "boundary": ACROSS_X, **keys}


def create(bench: Bench, name: str, cells: Cells, values: Callable[[], Array],
           widths: tuple[float, ...] = ()) -> Grid:
    """`values` is called only if the file is not yet cached. Cells are unit cubes by default."""
    path = bench.cached(f"{name}-{label(cells, 'x')}.npy",
                        lambda file: np.save(file, np.ascontiguousarray(values())))
    return Grid(cells, widths or (1,) * len(cells), path)


def smooth_noise(cells: Cells) -> Array:
    """White noise under a Gaussian filter, brought to mean 0 and deviation 1."""
    white = np.random.default_rng(SEED).standard_normal(cells[::-1])
    noise = gaussian_filter(white, SMOOTHING[len(cells)], mode="wrap")
    return np.asarray((noise - noise.mean()) / noise.std())


def lognormal_values(cells: Cells, sigma: float = SIGMA) -> Array:
    return np.asarray(np.exp(sigma * smooth_noise(cells)))


def lognormal(bench: Bench, cells: Cells) -> Grid:
    return create(bench, "lognormal", cells, lambda: lognormal_values(cells))
