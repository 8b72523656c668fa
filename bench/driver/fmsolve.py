"""Runs the fmsolve command."""

import json
import shutil
from collections.abc import Mapping
from pathlib import Path

from driver.bench import CORES, Bench
from driver.process import execute
from driver.timing import Job, Result

Case = Mapping[str, object]
NOT_CONVERGED = 3
ACROSS_X = {"xmin": {"pressure": 1}, "xmax": {"pressure": 0}}


def results_folder(bench: Bench) -> Path:
    """Where the latest run with `output` wrote."""
    return bench.scratch / "results"


def job(bench: Bench, case: Case | Path, *options: str, threads: int = CORES, ranks: int = 0,
        output: bool = False, may_stall: bool = False) -> Job:
    """Each call of the job gives the summary's numbers, and the whole process's time."""

    def run() -> Result:
        path = case if isinstance(case, Path) else bench.scratch / "case.yaml"
        if not isinstance(case, Path):
            path.write_text(json.dumps(case, default=str))  # JSON is YAML
        if output:
            shutil.rmtree(results_folder(bench), ignore_errors=True)
        where = ["--output", results_folder(bench)] if output else ["--no-output"]
        done = execute([bench.build / "fmsolve" / "fmsolve", path, "--json", "--quiet", *where,
                        "--threads", threads, *options], bench.limit, ranks)
        return Result([{**done.numbers(NOT_CONVERGED if may_stall else 0),
                        "seconds": done.seconds}])

    return run
