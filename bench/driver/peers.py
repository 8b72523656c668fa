"""The peers, the configurations in which each is worth trying, and how one is run."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from driver import flows
from driver.bench import CORES, Bench
from driver.errors import Skipped
from driver.flows import Flows
from driver.grids import Array, Grid
from driver.process import execute
from driver.timing import Job, Result

TOO_LARGE = 2
RIGHT = 1e-3  # a larger error is a wrong answer; a residual of 1e-8 can leave over 1e-5
TIGHT = 1e-13


@dataclass(frozen=True)
class Peer:
    """A configuration is a candidate, and at most one variation of each group, for peer_PROGRAM."""

    name: str
    program: str
    direct: bool
    candidates: tuple[str, ...]
    variations: tuple[tuple[str, ...], ...] = ()


_HYPRE_VARIATIONS = (("axis=0", "axis=1"), ("two_norm=0",))

# Relaxation 1 is weighted Jacobi. Red-black Gauss-Seidel, 2, needs rap=1: not Galerkin operators,
# but ones that keep the fine stencil.
PFMG = Peer("hypre PFMG", "pfmg", False, (
    "relax=1 rap=0 skip=0",
    "relax=1 rap=0 skip=1",
    "relax=1 rap=0 skip=0 sweeps=2",
    "relax=1 rap=1 skip=0",
    "relax=2 rap=1 skip=0",
    "relax=2 rap=1 skip=1",
    "relax=2 rap=1 skip=0 sweeps=2",
    "relax=2 rap=1 skip=1 sweeps=2",
), (*_HYPRE_VARIATIONS, ("symmetric=0",)))

# Coarsening is HMIS, or PMIS for 8. Interpolation is extended+i, cut to `pmax` entries a row, and
# on aggressive levels multipass, or two-stage for 5. Smoothing is one l1 Gauss-Seidel sweep, a
# symmetric one for 8, or l1 Jacobi for 18.
BOOMERAMG = Peer("hypre BoomerAMG", "boomeramg", False, (
    "aggressive=1",
    "aggressive=0",
    "aggressive=2",
    "aggressive=0 coarsen=8",
    "aggressive=1 coarsen=8",
    "aggressive=1 agg_interp=5 agg_pmax=4",
), (("threshold=0.1", "threshold=0.5"), ("pmax=2", "pmax=6"), ("relax=8", "relax=18"),
    ("transpose=0",), *_HYPRE_VARIATIONS))

CHOLMOD = Peer("CHOLMOD", "cholmod", True, ("metis=1", "metis=0"))

# Strategy 3 is symmetric and 1 unsymmetric; ordering 1 is AMD or COLAMD, and 3 METIS.
UMFPACK = Peer("UMFPACK", "umfpack", True, (
    "strategy=3 ordering=1",
    "strategy=3 ordering=3",
    "strategy=1 ordering=1",
    "strategy=1 ordering=3",
), (("pivot=1e-8",), ("scale=0",)))


def _output(bench: Bench, peer: Peer) -> Path:
    return bench.scratch / f"{peer.program}.solution"


def solution(bench: Bench, peer: Peer) -> Array:
    """That of the peer's latest run."""
    return np.fromfile(_output(bench, peer))


@dataclass(frozen=True)
class System:
    """What a peer is to solve."""

    name: str
    path: Path
    options: str  # that describe the file
    error: Callable[[Array], float]  # of a solution


def _run(bench: Bench, peer: Peer, path: Path, options: str) -> Result:
    if peer.direct and not bench.direct:
        raise Skipped("--no-direct is given")
    _output(bench, peer).unlink(missing_ok=True)
    # A direct solver has both cores for BLAS, and CHOLMOD's own four threads would crowd those.
    done = execute([bench.build / f"peer_{peer.program}", path, _output(bench, peer),
                    *options.split()], bench.limit, 0 if peer.direct else CORES,
                   OPENBLAS_NUM_THREADS=str(CORES if peer.direct else 1), OMP_THREAD_LIMIT="1")
    if done.status in (None, TOO_LARGE):
        raise Skipped(done.complaint)
    return Result([done.numbers()])


def job(bench: Bench, peer: Peer, system: System, configuration: str) -> Job:
    return lambda: _run(bench, peer, system.path, f"{system.options} {configuration}")


def _grid_options(grid: Grid) -> str:
    return " ".join(f"n{x}={n} d{x}={width}" for x, n, width in zip("xyz", grid.cells, grid.widths))


def tight_flows(bench: Bench, grid: Grid) -> Flows:
    """The truth for a grid, which owes nothing to fmsolve."""

    def solve() -> Array:
        _run(bench, BOOMERAMG, grid.path, f"{_grid_options(grid)} tolerance={TIGHT}")
        return solution(bench, BOOMERAMG)

    path = bench.cached(f"pressure-{grid.path.name}", lambda file: np.save(file, solve()))
    return flows.of_pressure(grid, np.load(path))


def darcy_system(name: str, truth: Flows) -> System:
    grid = truth.grid
    return System(name, grid.path, _grid_options(grid),
                  lambda pressure: flows.of_pressure(grid, pressure).error(truth))
