"""Unstructured triangle meshes of the unit square, as binary Gmsh 2.2 files."""

from pathlib import Path
from typing import BinaryIO

import numpy as np
from scipy.spatial import Delaunay

from driver.bench import Bench
from driver.grids import SEED

JITTER = 0.35  # of the lattice's spacing
TRIANGLE = 2  # in Gmsh's numbering


def _write(file: BinaryIO, side: int) -> None:
    lattice = np.indices((side + 1, side + 1)).reshape(2, -1).T
    jitter = np.random.default_rng(SEED).uniform(-JITTER, JITTER, lattice.shape)
    points = (lattice + jitter * (lattice % side != 0)) / side  # those on the rim move along it
    corners = Delaunay(points).simplices + 1

    nodes = np.zeros(len(points), dtype=[("tag", "i4"), ("place", "f8", 3)])
    nodes["tag"] = np.arange(len(points)) + 1
    nodes["place"][:, :2] = points
    cells = np.column_stack([np.arange(len(corners)) + 1, np.ones((len(corners), 2)), corners])
    file.writelines([b"$MeshFormat\n2.2 1 8\n", np.int32(1).tobytes(), b"\n$EndMeshFormat\n",
                     b"$Nodes\n%d\n" % len(nodes), nodes.tobytes(), b"\n$EndNodes\n",
                     b"$Elements\n%d\n" % len(cells),
                     np.array([TRIANGLE, len(cells), 2], dtype=np.int32).tobytes(),
                     cells.astype(np.int32).tobytes(), b"\n$EndElements\n"])


def mesh(bench: Bench, triangles: float) -> Path:
    """The Delaunay mesh of a shaken lattice, with about that many triangles at scale 1."""
    side = bench.side((triangles / 2) ** 0.5, 2)
    return bench.cached(f"triangles-{side}.msh", lambda file: _write(file, side))
