"""A second implementation of the flux-mortar method, to test the solver against.

It follows section 3 of Boon, Gläser, Helmig and Yotov, and solves the whole saddle-point system
directly: no subdomain solves, no coarse space and no iteration. It reads a case of `box` or `nodes`
blocks with `tpfa` or `rt0`, and ignores `split`. Several blocks need a fully given `mortar`, and
only a single block may have inactive cells.
"""

import functools
import itertools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from samples import Case
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

Array = Any
GAUSS = np.polynomial.legendre.leggauss(3)
SPACES = {"P0": (0, False), "P1": (1, True), "P2": (2, True), "DP1": (1, False), "DP2": (2, False)}


def evaluate(formula: Any, points: list[Array]) -> Array:
    """A formula without logic or units, on the tensor grid of the points along each axis."""
    grid = np.meshgrid(*points, indexing="ij")
    names = {**vars(np), "abs": np.abs, **dict(zip("xyz", grid))}
    return eval(str(formula).replace("^", "**"), names) + 0.0 * grid[0]


def average(formula: Any, nodes: list[Array]) -> Array:
    """The mean of a formula over each cell of a grid. An axis with one node is a plane."""
    total = 0
    for rule in itertools.product(zip(*GAUSS), repeat=len(nodes)):
        points = [
            n if len(n) == 1 else n[:-1] + np.diff(n) * (1 + t) / 2
            for n, (t, _) in zip(nodes, rule)
        ]
        total += math.prod(weight / 2 for _, weight in rule) * evaluate(formula, points)
    return total


def moments(nodes: Array, lower: float, upper: float, mortar: Case) -> tuple[Array, Array]:
    """Along one axis of an interface: the integral of each mortar function over each face's part,
    and the lengths of those parts."""
    degree, continuous = SPACES[mortar["space"]]
    lines = np.linspace(lower, upper, mortar["cells"] + 1)
    step = degree if continuous else degree + 1
    result = np.zeros((len(nodes) - 1, step * mortar["cells"] + continuous))
    lagrange = np.linalg.inv(np.vander(np.linspace(0, 1, degree + 1), increasing=True))
    powers = np.arange(1, degree + 2)
    for face, cell in itertools.product(range(len(nodes) - 1), range(mortar["cells"])):
        width = lines[cell + 1] - lines[cell]
        a, b = np.clip((nodes[[face, face + 1]] - lines[cell]) / width, 0, 1)
        integrals = width * (b**powers - a**powers) / powers @ lagrange
        result[face, step * cell + powers - 1] += integrals
    return result, np.diff(np.clip(nodes, lower, upper))


class Grid:
    """One block. Its arrays are indexed [x, y, z], and a face's flow runs along its axis."""

    def __init__(self, block: Case, first_cell: int, first_face: int) -> None:
        self.block = block
        if "nodes" in block:
            self.nodes = [np.array(n, float) for n in block["nodes"]]
        else:
            self.nodes = [
                np.linspace(a, b, n + 1) for a, b, n in zip(*block["box"], block["cells"])
            ]
        self.axes = range(len(self.nodes))
        self.centres = [(n[1:] + n[:-1]) / 2 for n in self.nodes]
        self.widths = np.meshgrid(*map(np.diff, self.nodes), indexing="ij")
        self.volume = np.prod(self.widths, axis=0)
        self.cells = first_cell + np.arange(self.volume.size).reshape(self.volume.shape)
        self.faces = []
        for axis in self.axes:
            shape = [n + (a == axis) for a, n in enumerate(self.volume.shape)]
            self.faces.append(first_face + np.arange(math.prod(shape)).reshape(shape))
            first_face += math.prod(shape)
        given = block.get("permeability", 1)
        active = evaluate(block.get("active", 1), self.centres) != 0
        diagonal = given if isinstance(given, list) else [given] * len(self.axes)
        self.permeability = [active * evaluate(k, self.centres) for k in diagonal]
        self.active = np.any(self.permeability, axis=0)

    def ends(self, axis: int) -> tuple[Array, Array]:
        """The lower and the upper face of each cell."""
        return np.delete(self.faces[axis], -1, axis), np.delete(self.faces[axis], 0, axis)


@dataclass
class Solution:
    """Pressures by block, and face flows by block and axis, indexed as in the .npy results."""

    pressure: dict[str, Array]
    flow: dict[str, list[Array]]
    wells: dict[str, dict[str, float]]
    mortar_unknowns: int


class System:
    """The flows of all faces are E v + lift, for the free flows and mortar fluxes v. Then

        Eᵀ(M u − Dᵀp) = Eᵀ load,   D u = supply.

    A perforation counts as a face, and the bore of a rate-controlled well as a cell. The unknown
    is the potential p − ρg·x."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self.grids: list[Grid] = []
        self.cell_count = self.face_count = 0
        for block in case["blocks"]:
            grid = Grid({**case, **block}, self.cell_count, self.face_count)
            self.grids.append(grid)
            self.cell_count, self.face_count = grid.cells.max() + 1, grid.faces[-1].max() + 1
        self.weight = case.get("density", 0) * np.array(case.get("gravity", [0, 0, 0]), float)
        wells = case.get("wells", {})
        faces = self.face_count + len(wells) * sum(len(g.nodes[-1]) for g in self.grids)
        cells = self.cell_count + len(wells)
        self.mass, self.divergence = np.zeros((faces, faces)), np.zeros((cells, faces))
        self.load, self.lift, self.free = np.zeros(faces), np.zeros(faces), np.zeros(faces, bool)
        self.supply, self.volume = np.zeros(cells), np.zeros(cells)
        self.hydrostatic = np.zeros(cells)
        self.mortars: list[Array] = []
        for grid in self.grids:
            self.add_cells(grid)
            for name, condition in case.get("boundary", {}).items():
                self.add_side(grid, "xyz".index(name[0]), -(name[1:] == "max"), condition)
        for pair in itertools.permutations(self.grids, 2):
            for axis in pair[0].axes:
                self.add_interface(pair, axis)
        self.perforations = [self.add_well(i, well) for i, well in enumerate(wells.values())]

    def potential(self, pressure: Any) -> str:
        return f"({pressure})" + "".join(f" - {w}*{x}" for w, x in zip(self.weight, "xyz") if w)

    def add_cells(self, grid: Grid) -> None:
        self.volume[grid.cells] = grid.volume * grid.active
        self.hydrostatic[grid.cells] = -evaluate(self.potential(0), grid.centres)
        source = average(grid.block.get("source", 0), grid.nodes)
        self.supply[grid.cells] = source * self.volume[grid.cells]
        own, cross = (1 / 3, 1 / 6) if grid.block.get("scheme") == "rt0" else (1 / 2, 0)
        for axis, k in enumerate(grid.permeability):
            lower, upper = grid.ends(axis)
            self.divergence[grid.cells, lower], self.divergence[grid.cells, upper] = -1, 1
            resistance = grid.widths[axis] ** 2 / (grid.volume * np.where(k > 0, k, np.inf))
            resistance *= self.case.get("viscosity", 1)
            for a, b in ((lower, upper), (upper, lower)):
                self.mass[a, a] += own * resistance
                self.mass[a, b] += cross * resistance
            conducts = np.delete(k > 0, 0, axis) & np.delete(k > 0, -1, axis)
            self.free[np.delete(upper, -1, axis)] = conducts

    def add_side(self, grid: Grid, axis: int, end: int, condition: Case) -> None:
        """`end` is 0 or -1."""
        plane = (max if end else min)(g.nodes[axis][end] for g in self.grids)
        if grid.nodes[axis][end] != plane:
            return
        nodes = [n[[end]] if a == axis else n for a, n in enumerate(grid.nodes)]
        conducts = grid.permeability[axis].take([end], axis) > 0
        faces = grid.faces[axis].take([end], axis)[conducts]
        area = (grid.volume / grid.widths[axis]).take([end], axis)[conducts]
        outward = 1 if end else -1
        if "flux" in condition:
            self.lift[faces] = outward * area * average(condition["flux"], nodes)[conducts]
            return
        if "leakage" in condition:
            condition = condition["leakage"]
            self.mass[faces, faces] += 1 / (condition["coefficient"] * area)
        self.free[faces] = True
        self.load[faces] = (
            -outward * average(self.potential(condition["pressure"]), nodes)[conducts]
        )

    def add_interface(self, pair: tuple[Grid, ...], axis: int) -> None:
        tangents = [a for a in pair[0].axes if a != axis]
        lower = [max(g.nodes[a][0] for g in pair) for a in tangents]
        upper = [min(g.nodes[a][-1] for g in pair) for a in tangents]
        if pair[0].nodes[axis][-1] != pair[1].nodes[axis][0] or min(np.subtract(upper, lower)) <= 0:
            return
        flat, grams = [], []
        for grid in pair:
            factors = [
                moments(grid.nodes[a], *ends, self.case["mortar"])
                for a, *ends in zip(tangents, lower, upper)
            ]
            flows, areas = (functools.reduce(np.kron, part) for part in zip(*factors))
            flat.append(flows)
            grams.append(flows.T @ (flows / np.where(areas > 0, areas, 1)[:, None]))
        # The sharp projection takes the χ out of both outflows that makes them weakly continuous.
        chi = np.linalg.solve(grams[0] + grams[1], grams[0] - grams[1])
        chi *= self.case["mortar"]["projection"] == "sharp"
        columns = np.zeros((len(self.free), len(chi)))
        columns[pair[0].faces[axis].take(-1, axis).ravel()] = flat[0] - flat[0] @ chi
        columns[pair[1].faces[axis].take(0, axis).ravel()] = flat[1] + flat[1] @ chi
        self.mortars.append(columns)

    def add_well(self, index: int, well: Case) -> list[int]:
        """Returns the faces that stand for its perforations. Their flow enters the rock."""
        faces, heights, bore = [], [], self.cell_count + index
        for grid in self.grids:
            column = [np.searchsorted(n, x, "right") - 1 for n, x in zip(grid.nodes, well["at"])]
            if not all(0 <= i < n for i, n in zip(column, grid.cells.shape)):
                continue
            solid = len(grid.nodes) == 3
            lengths = (
                np.diff(np.clip(grid.nodes[2], *well.get("z", [-1e99, 1e99]))) if solid else [1]
            )
            for layer, length in enumerate(lengths):
                at = (*column, layer)[: len(grid.nodes)]
                (kx, ky), (dx, dy) = (
                    [v[at] for v in of[:2]] for of in (grid.permeability, grid.widths)
                )
                if length * kx * ky == 0:
                    continue
                radius = (
                    0.28 * math.sqrt(ky * dx**2 + kx * dy**2) / (math.sqrt(kx) + math.sqrt(ky))
                )
                drop = self.case.get("viscosity", 1) * (
                    math.log(radius / well["radius"]) + well.get("skin", 0)
                )
                face = self.face_count
                self.face_count += 1
                self.mass[face, face] = drop / (2 * math.pi * math.sqrt(kx * ky) * length)
                self.divergence[grid.cells[at], face] = -1
                faces.append(face)
                heights.append(grid.centres[2][layer] if solid else 0)
        datum = [*well["at"], well.get("datum", max(heights))]
        self.hydrostatic[bore] = sum(w * x for w, x in zip(self.weight, datum))
        self.free[faces] = True
        if "rate" in well:
            self.divergence[bore, faces], self.supply[bore] = 1, well["rate"]
        else:
            self.load[faces] = well["pressure"] - self.hydrostatic[bore]
        return faces

    def means(self, b: Array) -> Array:
        """A row for each sealed region, which takes the mean over it."""
        count, region = connected_components(abs(b) @ abs(b).T)
        members = np.arange(count)[:, None] == region
        sealed = members[np.abs(b.T @ members.T).max(axis=0, initial=0) < 1e-10]
        return sealed * np.where(self.volume > 0, self.volume, sealed.sum(axis=1)[:, None] == 1)

    def solve(self) -> Solution:
        free = sparse.identity(len(self.free), format="csc")[:, self.free]
        e = sparse.hstack([free, *map(sparse.csc_matrix, self.mortars)])
        mass, divergence = sparse.csr_matrix(self.mass), sparse.csr_matrix(self.divergence)
        b = divergence @ e
        means = self.means(b)
        c = sparse.csr_matrix(means)
        matrix = sparse.bmat([[e.T @ mass @ e, -b.T, None], [b, None, c.T], [None, c, None]], "csc")
        right = np.concatenate(
            [
                e.T @ (self.load - mass @ self.lift),
                self.supply - divergence @ self.lift,
                -means @ self.hydrostatic,
            ]
        )
        factor = splu(matrix)
        x = factor.solve(right)
        x += factor.solve(right - matrix @ x)

        free_flows, potential, _ = np.split(x, np.cumsum(b.shape[::-1]))
        flow, pressure = e @ free_flows + self.lift, potential + self.hydrostatic
        _, bores = np.split(pressure, [self.cell_count])
        wells = zip(self.case.get("wells", {}).items(), self.perforations, bores)
        return Solution(
            {g.block["name"]: np.where(g.active, pressure[g.cells], np.nan).T for g in self.grids},
            {g.block["name"]: [flow[faces].T for faces in g.faces] for g in self.grids},
            {
                name: {"rate": flow[faces].sum(), "pressure": well.get("pressure", bore)}
                for (name, well), faces, bore in wells
            },
            e.shape[1] - free.shape[1],
        )
