"""fmsolve against hypre and CHOLMOD on the same TPFA systems."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from driver import flows, fmsolve, peers, tuning
from driver.bench import Bench
from driver.errors import Failed, Skipped
from driver.flows import Flows
from driver.grids import label
from driver.peers import BOOMERAMG, CHOLMOD, PFMG, RIGHT, Peer
from driver.problems import PROBLEMS, Problem
from driver.tables import Table, at_most, small
from driver.timing import Job, Result, alternate

TOLERANCES = (1e-6, 3e-7, 1e-7, 3e-8, 1e-8, 1e-9, 1e-10, 1e-11, 1e-12)
MEMORY_TARGET = 2


@dataclass(frozen=True)
class Entry:
    """A solver in one configuration, how accurate it is, and what it has cost so far."""

    name: str
    settings: str
    job: Job
    error: float
    imbalance: float
    result: Result


def _ours(bench: Bench, truth: Flows, tolerance: float) -> Entry:
    solver = {"tolerance": tolerance}
    found = flows.of_fmsolve(bench, truth.grid, solver=solver)
    return Entry("fmsolve", f"tolerance {small(tolerance)}",
                 fmsolve.job(bench, truth.grid.case(solver=solver)), found.error(truth),
                 found.imbalance(), Result([]))


def _theirs(bench: Bench, peer: Peer, problem: Problem, truth: Flows, table: Table) -> Entry:
    system = peers.darcy_system(problem.name, truth)
    options = tuning.configuration(bench, peer, system, table)
    job = peers.job(bench, peer, system, options)
    result = job()
    found = flows.of_pressure(truth.grid, peers.solution(bench, peer))
    error = found.error(truth)
    if not error <= RIGHT:
        raise Failed(f"`{options}` has a velocity error of {small(error)}; run --tune")
    return Entry(peer.name, f"`{options}`", job, error, found.imbalance(), result)


def _timed(bench: Bench, entries: list[Entry]) -> list[Entry]:
    results = alternate(bench, *(entry.job for entry in entries))
    return [replace(entry, result=result) for entry, result in zip(entries, results)]


def _tightened(bench: Bench, truth: Flows, rival: Entry) -> Entry:
    for tolerance in TOLERANCES[1:]:
        entry = _ours(bench, truth, tolerance)
        if entry.error <= rival.error:
            return entry
    raise Failed(f"no tolerance makes fmsolve as accurate as {rival.name}")


def _race(bench: Bench, problem: Problem, truth: Flows, details: Table) -> tuple[Entry, Entry]:
    """Fills the table of details. Gives fmsolve at the accuracy of the fastest peer, and that."""
    entries = [_ours(bench, truth, TOLERANCES[0])]
    for peer in (PFMG, BOOMERAMG):
        with details.attempt(f"{problem.name}, {peer.name}"):
            entries.append(_theirs(bench, peer, problem, truth, details))
    ours, *rivals = _timed(bench, entries)
    with details.attempt(f"{problem.name}, {CHOLMOD.name}"):
        rivals.append(_theirs(bench, CHOLMOD, problem, truth, details))
    if not rivals:
        raise Skipped("no peer solved it")

    rivals.sort(key=lambda entry: entry.result.seconds)
    rows = [ours]
    if ours.error > rivals[0].error:
        ours, rivals[0] = _timed(bench, [_tightened(bench, truth, rivals[0]), rivals[0]])
        rows.append(ours)
    for row in rows + rivals:
        details.add(problem.name if row is rows[0] else "", row.name, row.settings,
                    row.result.seconds, row.result.iterations or "", round(row.result.megabytes),
                    small(row.error), small(row.imbalance))
    return ours, rivals[0]


def run(bench: Bench) -> Iterator[Table]:
    ratios = Table("fmsolve over the fastest peer", "Case", "Cells", "Fastest peer", "fmsolve's",
                   "Time", "Aim", "Peak memory")
    details = Table("Each solver", "Case", "Solver", "Settings", "Seconds", "Iterations", "Peak MB",
                    "Velocity error", "Mass imbalance")
    disagreements = []
    for problem in PROBLEMS:
        with ratios.attempt(problem.name):
            truth = peers.tight_flows(bench, problem.grid(bench))
            disagreements.append(_ours(bench, truth, TOLERANCES[-1]).error)
            ours, rival = _race(bench, problem, truth, details)
            ratio = ours.result.seconds / rival.result.seconds
            ratios.add(problem.name, label(truth.grid.cells), rival.name, ours.settings,
                       at_most(ratio, problem.target),
                       f"{problem.aim:g}: {'met' if ratio <= problem.aim else 'missed'}",
                       at_most(ours.result.megabytes / rival.result.megabytes, MEMORY_TARGET))
    if disagreements:
        details.notes.append(
            f"Errors are against BoomerAMG at {small(peers.TIGHT)}, from which fmsolve at"
            f" {small(TOLERANCES[-1])} differs by at most {small(max(disagreements))}.")
    yield ratios
    yield details
