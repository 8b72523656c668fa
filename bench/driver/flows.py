"""Face flows of a grid's TPFA solution, and the measures by which every solver is judged."""

import math
from dataclasses import dataclass

import numpy as np

from driver import fmsolve
from driver.bench import Bench
from driver.grids import Array, Grid


@dataclass(frozen=True)
class Flows:
    """For each axis, x first, the flow through the faces across it, indexed [z, y, x]."""

    grid: Grid
    across: list[Array]

    @property
    def outflow(self) -> float:
        return float(self.across[0][..., -1].sum())

    def imbalance(self) -> float:
        """The largest net flow out of a cell, over the largest face flow."""
        net = sum(np.diff(flow, axis=-1 - axis) for axis, flow in enumerate(self.across))
        return float(np.max(np.abs(net)) / max(np.abs(flow).max() for flow in self.across))

    def error(self, truth: "Flows") -> float:
        """The 2-norm of the error in the faces' velocities, over that of the velocities."""

        def norm(across: list[Array]) -> float:  # a face's area is the volume over the width
            return math.hypot(*(width * float(np.linalg.norm(flow))
                                for width, flow in zip(self.grid.widths, across)))

        return norm([a - b for a, b in zip(self.across, truth.across)]) / norm(truth.across)


def conductances(grid: Grid) -> list[Array]:
    """The faces' flow per pressure drop at viscosity 1, laid out like Flows. Only x sides leak."""
    faces = []
    for axis, (width, k) in enumerate(zip(grid.widths, grid.permeability())):
        half = width**2 / (2 * math.prod(grid.widths) * k)  # resistance from a centre to a face
        ends = [(1, 1) if other == axis else (0, 0) for other in reversed(range(k.ndim))]
        padded = np.pad(half, ends, constant_values=0 if axis == 0 else np.inf)
        faces.append(1 / (np.delete(padded, 0, -1 - axis) + np.delete(padded, -1, -1 - axis)))
    return faces


def of_pressure(grid: Grid, pressure: Array) -> Flows:
    pressure = pressure.reshape(grid.cells[::-1])
    return Flows(grid, [-faces * np.diff(pressure, axis=-1 - axis, prepend=1, append=0)
                        for axis, faces in enumerate(conductances(grid))])


def of_fmsolve(bench: Bench, grid: Grid, **keys: object) -> Flows:
    """Solves the grid's case with these keys, and reads the flows that fmsolve writes."""
    fmsolve.job(bench, grid.case(**keys, output={"formats": ["npy"]}), output=True)()
    folder = fmsolve.results_folder(bench)
    return Flows(grid, [np.load(folder / f"rock.flow_{x}.npy") for x in "xyz"[:len(grid.cells)]])
