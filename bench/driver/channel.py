"""A Stokes channel over a Darcy bed of the same size and grid, as a case and as one linear system.

The system has Q2-Q1 elements with the symmetric stress, and TPFA. With F u the flows from the
channel into the bed's top faces, and R the resistances from those faces to their cells' centres,

    (2 mu e(u), e(v)) + beta <u_x, v_x> - (p, div v) + (p_top + R F u) . F v = <p_inlet, v_x>

for each test velocity v. Every matrix is a Kronecker product of those on a line.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from driver import flows
from driver.fmsolve import Case
from driver.grids import Array, Grid

Matrix = Any  # scipy has no type annotations
VISCOSITY, FRICTION = 0.5, 4


def _along(cells: int, element: list[list[int]], factor: float) -> Matrix:
    """Assembles an element matrix over a line. Whole numbers keep the zeros in it exact."""
    height, width = len(element), len(element[0])
    cell, i, j = np.indices((cells, height, width)).reshape(3, -1)
    places = (cell * max(height - 1, 1) + i, cell * (width - 1) + j)
    matrix = sparse.csr_matrix((np.array(element)[i, j], places))
    matrix.eliminate_zeros()
    return matrix * factor


class _Line:
    """Integrals of quadratic (q), linear (l) and cellwise constant (c) functions; d derives."""

    def __init__(self, cells: int, h: float) -> None:
        self.q_q = _along(cells, [[4, 2, -1], [2, 16, 2], [-1, 2, 4]], h / 30)
        self.dq_dq = _along(cells, [[7, -8, 1], [-8, 16, -8], [1, -8, 7]], 1 / (3 * h))
        self.dq_q = _along(cells, [[-3, -4, 1], [4, 0, -4], [-1, 4, 3]], 1 / 6)
        self.l_q = _along(cells, [[1, 2, 0], [0, 2, 1]], h / 6)
        self.l_dq = _along(cells, [[-5, 4, 1], [-1, -4, 5]], 1 / 6)
        self.c_q = _along(cells, [[1, 4, 1]], h / 6)
        self.weights: Array = self.c_q.T @ np.ones(cells)
        self.start = sparse.eye(1, 2 * cells + 1)  # the value at the first node


def _kron(along_y: Matrix, along_x: Matrix) -> Matrix:
    return sparse.kron(along_y, along_x, format="csr")


def _darcy(bed: Grid) -> tuple[Matrix, Array]:
    """The bed's matrix and right-hand side, were its top closed."""
    nx, ny = bed.cells
    step_x, step_y = (sparse.eye(n + 1, n) - sparse.eye(n + 1, n, -1) for n in bed.cells)
    steps = (_kron(sparse.eye(ny), step_x), _kron(step_y, sparse.eye(nx)))
    faces = [conductance / VISCOSITY for conductance in flows.conductances(bed)]
    inflow = np.zeros((ny, nx))
    inflow[:, 0] = faces[0][:, 0]
    return (sum(step.T @ sparse.diags(t.ravel()) @ step for step, t in zip(steps, faces)),
            inflow.ravel())


@dataclass(frozen=True)
class Channel:
    """Both have pressure 1 and 0 at their ends. The unknowns are u_x, u_y, p and the bed's p."""

    bed: Grid

    def case(self) -> Case:
        length, height = self.bed.box[1]

        def block(name: str, bottom: float, **keys: object) -> Case:
            ends = {f"{name}_in": {"where": f"x < {1e-9 * length}", "pressure": 1},
                    f"{name}_out": {"where": f"x > {(1 - 1e-9) * length}", "pressure": 0}}
            return {"name": name, "box": [[0, bottom], [length, bottom + height]],
                    "cells": self.bed.cells, "boundary": ends, **keys}

        return {"viscosity": VISCOSITY, "slip": {"friction": FRICTION},
                "blocks": [block("bed", 0, permeability={"file": self.bed.path}),
                           block("channel", height, physics="stokes")]}

    @cached_property
    def _lines(self) -> list[_Line]:
        return [_Line(cells, h) for cells, h in zip(self.bed.cells, self.bed.widths)]

    @cached_property
    def _free(self) -> NDArray[np.bool_]:
        """The lid holds both components of the velocity, and the ends the tangential one."""
        nx, ny = self.bed.cells
        velocity = np.ones((2, 2 * ny + 1, 2 * nx + 1), dtype=bool)
        velocity[:, -1] = velocity[1, :, 0] = velocity[1, :, -1] = False
        return np.append(velocity, np.ones((nx + 1) * (ny + 1) + nx * ny, dtype=bool))

    @property
    def unknowns(self) -> int:
        return int(self._free.sum())

    def _matrix(self, darcy: Matrix) -> Matrix:
        x, y = self._lines
        (nx, ny), (dx, dy) = self.bed.cells, self.bed.widths
        along, across = (VISCOSITY * _kron(y.q_q, x.dq_dq), VISCOSITY * _kron(y.dq_dq, x.q_q))
        shear = VISCOSITY * _kron(y.dq_q, x.dq_q.T)
        slip = FRICTION * _kron(y.start.T @ y.start, x.q_q)
        div_x, div_y = _kron(y.l_q, x.l_dq), _kron(y.l_dq, x.l_q)
        down = -_kron(y.start, x.c_q)
        resistance = sparse.diags(VISCOSITY * dy / (2 * dx * self.bed.permeability()[1, -1]))
        into_cells = sparse.eye(nx * ny, nx, nx - nx * ny) @ down
        return sparse.bmat([
            [2 * along + across + slip, shear, -div_x.T, None],
            [shear.T, along + 2 * across + down.T @ resistance @ down, -div_y.T, into_cells.T],
            [-div_x, -div_y, None, None],
            [None, into_cells, None, -darcy]], format="csr")

    def write(self, file: BinaryIO) -> None:
        """Saves the system as peer_umfpack reads it."""
        x, y = self._lines
        darcy, inflow = _darcy(self.bed)
        right = np.zeros(self._free.size)
        right[:len(y.weights) * len(x.weights):len(x.weights)] = y.weights
        right[-self.bed.count:] = -inflow
        matrix = self._matrix(darcy)[self._free][:, self._free].tocsc()
        matrix.sort_indices()
        file.write(np.concatenate([[self.unknowns], matrix.indptr, matrix.indices], dtype=np.int64)
                   .tobytes())
        file.write(np.append(matrix.data, right[self._free]).tobytes())

    def outflows(self, solution: Array) -> dict[str, float]:
        """By the case's patches."""
        x, y = self._lines
        values = np.zeros(self._free.size)
        values[self._free] = solution
        channel = y.weights @ values[:len(y.weights) * len(x.weights)].reshape(len(y.weights), -1)
        bed = flows.of_pressure(self.bed, values[-self.bed.count:]).across[0].sum(0) / VISCOSITY
        return {"channel_in": -channel[0], "channel_out": channel[-1],
                "bed_in": -bed[0], "bed_out": bed[-1]}

    def uniform_outflows(self) -> dict[str, float]:
        """The closed form if the bed is uniform: Poiseuille flow with slip on one wall."""
        length, h = self.bed.box[1]
        drag = FRICTION * h / VISCOSITY
        channel = h**3 / (12 * VISCOSITY * length) * (4 + drag) / (1 + drag)
        bed = float(self.bed.permeability()[0, 0, 0]) * h / (VISCOSITY * length)
        return {"channel_in": -channel, "channel_out": channel, "bed_in": -bed, "bed_out": bed}
