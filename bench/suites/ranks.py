"""What MPI ranks gain on SPE10, and how far a coarse solve on one rank will carry."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls

from driver import fmsolve, problems, spe10
from driver.bench import Bench
from driver.errors import Failed, Skipped
from driver.grids import label
from driver.tables import Table, at_least, at_most, figure
from driver.timing import Result, alternate

SPEED_TARGET, MEMORY_TARGET = 1.6, 0.4
SIDES = {2: (512, 736, 1024, 1440, 2048, 2912), 3: (48, 64, 80, 104, 128, 160)}
POWERS = {2: 1.5, 3: 2}  # of the size, in the work of a sparse Cholesky factorisation
MILLIONS = (1, 10, 100, 1000)
SHARES = (0.2, 0.5)


def _spe10(bench: Bench) -> Table:
    table = Table("SPE10 on ranks of one thread", "Ranks", "Seconds", "With MPI's start-up",
                  "Iterations", "Coarse share", "Largest peak MB", "Speed-up", "Memory over serial")
    with table.attempt("SPE10"):
        case = spe10.whole(bench).case()
        serial, two = alternate(bench, *(fmsolve.job(bench, case, threads=1, ranks=ranks)
                                         for ranks in (0, 2)))
        four = fmsolve.job(bench, case, threads=1, ranks=4)()
        for ranks, result in ((1, serial), (2, two), (4, four)):
            if result["ranks"] != ranks:
                raise Failed(f"fmsolve ran on {result['ranks']:.0f} of {ranks} ranks")
            total, memory = result["seconds.total"], result.megabytes / serial.megabytes
            timed = (total, result.seconds, result.iterations,
                     f"{result['seconds.coarse'] / total:.1%}")
            table.add(ranks, *(timed if ranks < 4 else ("", "", result.iterations, "")),
                      round(result.megabytes),
                      at_least(serial["seconds.total"] / total, SPEED_TARGET) if ranks == 2 else "",
                      at_most(memory, MEMORY_TARGET) if ranks == 4 else memory)
        table.notes.append("Four ranks share the two cores, so only their memory counts.")
    return table


@dataclass(frozen=True)
class Model:
    """Seconds on one core for N million cells: a N + b N^power coarse, and c N for the rest."""

    a: float
    b: float
    power: float
    c: float

    def coarse(self, millions: float) -> float:
        return float(self.a * millions + self.b * millions**self.power)

    def most_ranks(self, millions: float, share: float) -> int:
        """Solves coarse / (coarse + rest / ranks) = share."""
        return int(share / (1 - share) * self.c * millions / self.coarse(millions))

    def __str__(self) -> str:
        return (f"the coarse problem takes {self.a:.2g} N + {self.b:.2g} N^{self.power:g} seconds"
                f" and the rest {self.c:.2g} N")


def _fit(results: list[Result], power: float) -> Model:
    """Least squares in the relative error, with no negative term."""
    results = [result for result in results if result["coarse_unknowns"] > 0]
    if len(results) < 3:
        raise Skipped("at this scale fewer than three sizes have a coarse problem")
    millions, coarse, total = (np.array([result[path] for result in results])
                               for path in ("cells", "seconds.coarse", "seconds.total"))
    millions /= 1e6
    terms = np.column_stack([millions, millions**power]) / coarse[:, None]
    a, b = nnls(terms, np.ones(len(results)))[0]
    return Model(a, b, power, float(np.median((total - coarse) / millions)))


def _coarse(bench: Bench) -> Iterator[Table]:
    measured = Table("The coarse problem on one thread", "Cells", "Coarse unknowns", "Seconds",
                     "Of which coarse", "Share", "Coarse, by the model")
    limits = Table("Most ranks before the coarse solve takes a given share of the time",
                   "Million cells", *(f"{share:.0%}" for share in SHARES))
    for dimension, sides in SIDES.items():
        with measured.attempt(f"{dimension}D"):
            sized = list(dict.fromkeys(problems.lognormal(bench, n, dimension) for n in sides))
            results = alternate(bench, *(fmsolve.job(bench, g.case(), threads=1) for g in sized))
            model = _fit(results, POWERS[dimension])
            for grid, result in zip(sized, results):
                coarse, total = result["seconds.coarse"], result["seconds.total"]
                measured.add(label(grid.cells), round(result["coarse_unknowns"]), total, coarse,
                             f"{coarse / total:.1%}", model.coarse(grid.count / 1e6))
            for millions in MILLIONS:
                limits.add(f"{millions:,} in {dimension}D",
                           *(model.most_ranks(millions, share) or "none" for share in SHARES))
            limits.notes.append(
                f"For N million cells in {dimension}D, {model}. This is measured up to N ="
                f" {figure(sized[-1].count / 1e6)}, and extrapolated beyond."
                + ("" if model.b else " These sizes do not show the second term, so the limits for"
                   " large N are too high."))
    limits.notes.append("The rest is taken to divide evenly, and messages to cost nothing.")
    yield measured
    yield limits


def run(bench: Bench) -> Iterator[Table]:
    yield _spe10(bench)
    yield from _coarse(bench)
