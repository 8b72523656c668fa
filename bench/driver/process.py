"""Starts one solver process, alone or under MPI, and reads the JSON that it prints."""

import json
import os
import signal
import subprocess
import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from driver.errors import Failed

# Open MPI's ranks keep to this process's cores, however many they are, and to shared memory.
OPEN_MPI = {"hwloc_base_binding_policy": "none", "rmaps_base_oversubscribe": "1",
            "mpi_yield_when_idle": "1", "plm": "isolated", "pml": "ob1", "btl": "self,vader",
            "oob_tcp_if_include": "lo"}


@dataclass(frozen=True)
class Finished:
    seconds: float
    status: int | None  # None if it was stopped at the limit
    stdout: str
    stderr: str

    @property
    def complaint(self) -> str:
        """Why it did not succeed, in a line."""
        if self.status is None:
            return f"stopped after {self.seconds:g} s (see --limit)"
        if self.status < 0:
            return f"ended by signal {-self.status} ({signal.strsignal(-self.status)})"
        lines = [line for line in self.stderr.splitlines()
                 if line.strip("- ") and "warning:" not in line]
        return lines[0] if lines else f"exit status {self.status}"

    def numbers(self, *statuses: int) -> dict[str, float]:
        """The numbers that it printed, by dotted path, if it ended with 0 or one of `statuses`."""
        if self.status not in (0, *statuses):
            raise Failed(self.complaint)
        return _flatten(json.loads(self.stdout))


def _flatten(tree: dict[str, Any], prefix: str = "") -> dict[str, float]:
    numbers = {}
    for key, value in tree.items():
        if isinstance(value, dict):
            numbers.update(_flatten(value, f"{prefix}{key}."))
        elif isinstance(value, (int, float)):
            numbers[prefix + key] = float(value)
    return numbers


def _launcher(ranks: int) -> list[str]:
    settings = [word for setting in OPEN_MPI.items() for word in ("--mca", *setting)]
    return ["mpirun", "--allow-run-as-root", *settings, "-n", str(ranks)]


def execute(command: Sequence[object], limit: float, ranks: int = 0, **variables: str) -> Finished:
    """With 0 ranks there is no launcher."""
    words = [*(_launcher(ranks) if ranks else []), *map(str, command)]
    start = time.perf_counter()
    with subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE, text=True, errors="replace",
                          env={**os.environ, **variables}) as process:
        try:
            stdout, stderr = process.communicate(timeout=limit)
        except subprocess.TimeoutExpired:
            process.terminate()  # unlike a kill, this lets mpirun end its ranks
            return Finished(limit, None, *process.communicate())
    return Finished(time.perf_counter() - start, process.returncode, stdout, stderr)
