"""A channel over a porous bed: fmsolve against one UMFPACK solve of the conforming system."""

from collections.abc import Callable, Iterator

import numpy as np

from driver import fmsolve, grids, peers, tuning
from driver.bench import Bench
from driver.channel import Channel
from driver.grids import Array, Cells, label
from driver.peers import UMFPACK, System
from driver.tables import Table, at_least, at_most, small
from driver.timing import Result, alternate

HEIGHT = 224  # in cells; there are 20 unknowns to its square
SPEED_TARGET = 3
ROUNDING = 1e-9
AGREEMENT = 1e-3  # the two couple the same grids through different mortars


def _channel(bench: Bench, name: str, height: int, values: Callable[[Cells], Array]) -> Channel:
    cells = (2 * height, height)
    return Channel(grids.create(bench, name, cells, lambda: values(cells), (1 / height,) * 2))


def _system(bench: Bench, channel: Channel) -> System:
    def imbalance(solution: Array) -> float:
        outflows = channel.outflows(solution)
        return abs(sum(outflows.values()) / outflows["bed_out"])

    path = bench.cached(f"channel-{channel.bed.path.stem}.system", channel.write)
    return System("Channel", path, "", imbalance)


def _outflows(channel: Channel, result: Result) -> dict[str, float]:
    return {patch: result[f"outflow.{patch}"] for patch in channel.uniform_outflows()}


def _compare(table: Table, what: str, found: dict[str, float], truth: dict[str, float],
             within: float) -> None:
    differences = [abs(found[patch] / truth[patch] - 1) for patch in truth]
    table.add(what, f"{found['channel_out']:.8g}", f"{found['bed_out']:.8g}",
              small(max(differences)))
    if not all(difference <= within for difference in differences):
        table.fail(f"{what}: the flows differ by more than {small(within)}")


def _verify(bench: Bench, checks: Table) -> None:
    channel = _channel(bench, "uniform-bed", 12, lambda cells: np.full(cells[::-1], 1e-2))
    truth = channel.uniform_outflows()
    with checks.attempt("UMFPACK on a uniform bed"):
        peers.job(bench, UMFPACK, _system(bench, channel), "")()
        _compare(checks, "Uniform bed: UMFPACK against the closed form",
                 channel.outflows(peers.solution(bench, UMFPACK)), truth, ROUNDING)
    with checks.attempt("fmsolve on a uniform bed"):
        _compare(checks, "Uniform bed: fmsolve against the closed form",
                 _outflows(channel, fmsolve.job(bench, channel.case())()), truth, AGREEMENT)


def run(bench: Bench) -> Iterator[Table]:
    channel = _channel(bench, "lognormal-bed", bench.side(HEIGHT, 2, 4),
                       lambda cells: 1e-4 * grids.lognormal_values(cells, sigma=1))
    costs = Table(f"{channel.unknowns:,} unknowns, on two grids of {label(channel.bed.cells)}",
                  "Solver", "Seconds", "Iterations", "Peak MB", "Speed over UMFPACK's",
                  "Memory over UMFPACK's")
    checks = Table("Flows", "Comparison", "Out of the channel", "Out of the bed",
                   "Largest difference at the four ends")
    _verify(bench, checks)
    with costs.attempt("log-normal bed"):
        system = _system(bench, channel)
        options = tuning.configuration(bench, UMFPACK, system, costs)
        theirs, ours = alternate(bench, peers.job(bench, UMFPACK, system, options),
                                 fmsolve.job(bench, channel.case()))
        costs.add("fmsolve", ours.seconds, ours.iterations, round(ours.megabytes),
                  at_least(theirs.seconds / ours.seconds, SPEED_TARGET),
                  at_most(ours.megabytes / theirs.megabytes, 1))
        costs.add(f"UMFPACK `{options}`", theirs.seconds, "", round(theirs.megabytes), 1, 1)
        _compare(checks, "Log-normal bed: fmsolve against UMFPACK", _outflows(channel, ours),
                 channel.outflows(peers.solution(bench, UMFPACK)), AGREEMENT)
    yield costs
    yield checks
