"""Gmsh files of every cell type, made from a lattice of boxes."""

import itertools
import random
from collections.abc import Callable, Iterator
from typing import Any

SHAPES = {"triangles": 2, "quadrilaterals": 2, "mixed": 2, "tetrahedra": 3, "hexahedra": 3}

Index = tuple[int, ...]


def lattice_cells(shape: str, origin: Index) -> Iterator[tuple[int, list[Index]]]:
    """The Gmsh types and the corners of the cells that fill one box of a lattice."""
    dimension = len(origin)

    def corner(axes: Any) -> Index:
        return tuple(i + (a in axes) for a, i in enumerate(origin))

    if shape in ("triangles", "tetrahedra") or (shape == "mixed" and sum(origin) % 2):
        for order in itertools.permutations(range(dimension)):
            yield 2 * dimension - 2, [corner(order[:k]) for k in range(dimension + 1)]
    else:
        ring: list[Index] = [(), (0,), (0, 1), (1,)]
        ends = ring + [(*axes, 2) for axes in ring]
        yield 2 * dimension - 1, [corner(axes) for axes in ends[: 2**dimension]]


def lattice(shape: str, n: int, place: Callable[[list[float]], list[float]], shaken: int) -> str:
    """A Gmsh file of the unit square or cube, shaken along its first axes and then moved."""
    dimension = SHAPES[shape]
    tags = {at: i + 1 for i, at in enumerate(itertools.product(range(n + 1), repeat=dimension))}
    nodes = []
    for at, tag in tags.items():
        shake = random.Random(str(at[:shaken]))
        point = [
            (i + shake.uniform(-0.2, 0.2) * (a < shaken and 0 < i < n)) / n
            for a, i in enumerate(at)
        ]
        nodes.append(" ".join(map(repr, [tag, *place(point), 0][:4])))
    boxes = itertools.product(range(n), repeat=dimension)
    cells = [cell for origin in boxes for cell in lattice_cells(shape, origin)]
    elements = [
        " ".join(map(str, [i + 1, kind, 0, *(tags[at] for at in corners)]))
        for i, (kind, corners) in enumerate(cells)
    ]
    return "\n".join(
        ["$MeshFormat\n2.2 0 8\n$EndMeshFormat"]
        + ["$Nodes", str(len(nodes)), *nodes, "$EndNodes"]
        + ["$Elements", str(len(elements)), *elements, "$EndElements\n"]
    )


def box_mesh(shape: str, n: int, lower: list[float], upper: list[float]) -> str:
    """A Gmsh file that fills a box. It is shaken in x and y only, so all its faces are flat."""
    return lattice(shape, n, lambda p: [a + t * (b - a) for t, a, b in zip(p, lower, upper)], 2)
