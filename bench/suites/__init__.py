"""The suites. To add one, add a module with a function `run`, and a row here."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from driver.bench import Bench
from driver.tables import Table
from suites import (direct, memory, meshes, multigrid, multiscale, ranks, reading, robustness,
                    scaling, stokes)


class Suite(NamedTuple):
    about: str
    run: Callable[[Bench], Iterator[Table]]


SUITES = {
    "multigrid": Suite("Against multigrid", multigrid.run),
    "direct": Suite("SPE10 with default settings", direct.run),
    "scaling": Suite("Threads, size, result files and studies", scaling.run),
    "robustness": Suite("Iterations against subdomains and contrast", robustness.run),
    "reading": Suite("Reading arrays", reading.run),
    "meshes": Suite("Unstructured meshes", meshes.run),
    "stokes": Suite("Stokes-Darcy against a direct solve", stokes.run),
    "ranks": Suite("MPI ranks and the coarse problem", ranks.run),
    "multiscale": Suite("Time against error with coarse mortars", multiscale.run),
    "memory": Suite("The memory estimate", memory.run),
}
