"""Repeats runs in turn, so that a drift in the machine's speed falls on all of them alike."""

import statistics
from collections.abc import Callable
from dataclasses import dataclass

from driver.bench import Bench

LONG_SECONDS = 30  # a longer run is not repeated


@dataclass(frozen=True)
class Result:
    """The numbers from one or more runs. result["seconds.read"] is the median of one of them."""

    runs: list[dict[str, float]]

    def __getitem__(self, path: str) -> float:
        return statistics.median(run[path] for run in self.runs)

    @property
    def seconds(self) -> float:
        """fmsolve's whole process, or a peer's own clock."""
        return self["seconds"]

    @property
    def megabytes(self) -> float:
        return self["peak_memory_mb"]

    @property
    def iterations(self) -> int:
        return round(self["iterations"])


Job = Callable[[], Result]


def alternate(bench: Bench, *jobs: Job) -> list[Result]:
    """A result for each job, from `bench.repeat` rounds."""
    results = [job() for job in jobs]
    for _ in range(bench.repeat - 1):
        for job, result in zip(jobs, results):
            if result.seconds < LONG_SECONDS:
                result.runs.extend(job().runs)
    return results
