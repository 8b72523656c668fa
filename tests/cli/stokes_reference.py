"""A second implementation of coupled flow, which solves the whole system directly.

Q2-Q1 fluid fills the unit square, and two-point rock the square below it. The fluid has the
pressures 3 and 1 at its ends and a wall on top, and the rock has the pressure 0 at its bottom. The
fluid's pressure may jump across x = 1/2, as it does between two subdomains.
"""

import itertools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.polynomial import Polynomial
from scipy import sparse
from scipy.sparse.linalg import spsolve

Array = Any
T = Polynomial([0, 1])
QUADRATIC = [(1 - T) * (1 - 2 * T), 4 * T * (1 - T), T * (2 * T - 1)]
LINEAR = [1 - T, T]


@dataclass
class Coupled:
    """The data of the problem."""

    fluid: tuple[int, int]
    rock: tuple[int, int]
    viscosity: float
    permeability: float
    alpha: float
    force: tuple[float, float]


def integral(polynomial: Polynomial, low: float = 0, high: float = 1) -> float:
    primitive = polynomial.integ()
    return float(primitive(high) - primitive(low))


def line_matrix(cells: int, rows: list[Polynomial], columns: list[Polynomial], d: Any) -> Array:
    """∫ of products of continuous functions on [0, 1], differentiated d[0] and d[1] times."""
    m, n = len(rows) - 1, len(columns) - 1
    matrix = np.zeros((m * cells + 1, n * cells + 1))
    for cell, i, j in itertools.product(range(cells), range(m + 1), range(n + 1)):
        product = rows[i].deriv(d[0]) * columns[j].deriv(d[1])
        matrix[m * cell + i, n * cell + j] += integral(product) * cells ** (sum(d) - 1)
    return matrix


def halved_pressure(cells: int, derivative: int) -> Array:
    """line_matrix for linear rows that may jump in the middle, against quadratic columns."""
    half = line_matrix(cells // 2, LINEAR, QUADRATIC, (0, derivative)) * 2.0 ** (derivative - 1)
    return np.vstack([np.pad(half, [(0, 0), (0, cells)]), np.pad(half, [(0, 0), (cells, 0)])])


def face_flows(cells: int, faces: int) -> Array:
    """∫ of each quadratic function over each of the rock's faces."""
    matrix = np.zeros((faces, 2 * cells + 1))
    for face, cell, k in itertools.product(range(faces), range(cells), range(3)):
        low, high = np.clip(np.array([face, face + 1]) * cells / faces - cell, 0, 1)
        matrix[face, 2 * cell + k] += integral(QUADRATIC[k], low, high) / cells
    return matrix


def differences(cells: int) -> Array:
    step = np.diff(np.eye(cells), axis=0)
    return step.T @ step


def solve(data: Coupled) -> tuple[Array, Array, Array]:
    """The velocity at the nodes [component, y, x], the fluid's pressure, and the rock's [y, x]."""
    (nx, ny), (mx, my), mu = data.fluid, data.rock, data.viscosity

    def gram(dy: Any, dx: Any) -> Array:
        return np.kron(*(line_matrix(n, QUADRATIC, QUADRATIC, d) for n, d in [(ny, dy), (nx, dx)]))

    xx, yy, yx = gram((0, 0), (1, 1)), gram((1, 1), (0, 0)), gram((1, 0), (0, 1))
    bed = np.eye(1, 2 * ny + 1)
    mobility = data.permeability / mu
    flows = np.kron(bed, face_flows(nx, mx))
    slip = data.alpha * mu / math.sqrt(data.permeability)
    friction = slip * np.kron(bed.T @ bed, line_matrix(nx, QUADRATIC, QUADRATIC, (0, 0)))
    unseen = np.kron(bed.T @ bed, line_matrix(nx, QUADRATIC, QUADRATIC, (1, 1)))
    rock = (unseen / (2 * math.pi * mx) ** 3 + flows.T @ flows * mx / (2 * my)) / mobility
    stiffness = np.block([[mu * (2 * xx + yy) + friction, mu * yx],
                          [mu * yx.T, mu * (xx + 2 * yy) + rock]])
    divergence = np.hstack(
        [np.kron(line_matrix(ny, LINEAR, QUADRATIC, (0, a)), halved_pressure(nx, 1 - a))
         for a in (0, 1)]
    )
    top, bottom = np.eye(my)[:, -1:], np.eye(my)[:, :1]
    darcy = np.kron(np.eye(my), differences(mx)) * mx / my
    darcy += np.kron(differences(my) + 2 * bottom @ bottom.T, np.eye(mx)) * my / mx
    seepage = np.hstack([np.zeros((mx * my, flows.shape[1])), np.kron(top, flows)])
    matrix = sparse.bmat(
        [[stiffness, -divergence.T, -seepage.T], [-divergence, None, None],
         [-seepage, None, -mobility * darcy]]
    ).tocsr()

    mass = [line_matrix(n, QUADRATIC, QUADRATIC, (0, 0)).sum(axis=1) for n in (ny, nx)]
    load = np.array([component * np.outer(*mass) for component in data.force])
    load[0, :, 0] += 3 * mass[0]
    load[0, :, -1] -= mass[0]
    held = np.zeros(load.shape, dtype=bool)
    held[:, -1, :] = held[1, :, 0] = held[1, :, -1] = True
    rest = matrix.shape[0] - load.size
    free = np.flatnonzero(np.append(~held.ravel(), np.ones(rest)))
    x = np.zeros(matrix.shape[0])
    x[free] = spsolve(matrix[free][:, free].tocsc(), np.append(load.ravel(), np.zeros(rest))[free])
    velocity, pressure, below = np.split(x, [load.size, len(x) - mx * my])
    return velocity.reshape(load.shape), pressure.reshape(ny + 1, nx + 2), below.reshape(my, mx)
