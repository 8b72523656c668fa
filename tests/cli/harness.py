"""Runs the fmsolve command for end-to-end tests.

    FMSOLVE=build/fmsolve python3 -m unittest discover -s tests/cli -k study

FMSOLVE names the binary. FMSOLVE_MPIEXEC names the MPI launcher, and FMSOLVE_DATA the folder of
public data; tests that need one of these two are skipped without it.
"""

import json
import os
import shutil
import subprocess
import tempfile
import unittest
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
TIMEOUT = 300

# Open MPI runs as root in containers, with more ranks than cores, and stays within the machine.
MPI_ENVIRONMENT = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_plm": "isolated",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
}


def binary() -> str:
    """The path of the command under test."""
    return str(Path(os.environ.get("FMSOLVE", ROOT / "build" / "fmsolve")).resolve())


def data_file(name: str) -> str:
    """The path of a file of public data. Skips the test if it is not there."""
    folder = os.environ.get("FMSOLVE_DATA")
    if not folder or not (Path(folder) / name).exists():
        raise unittest.SkipTest(f"FMSOLVE_DATA does not hold {name}")
    return str((Path(folder) / name).resolve())


def launcher(ranks: int) -> list[str]:
    """The words that start the command on several ranks; none for 0. Skips the test without MPI."""
    if not ranks:
        return []
    mpiexec = shutil.which(os.environ.get("FMSOLVE_MPIEXEC", ""))
    if not mpiexec:
        raise unittest.SkipTest("FMSOLVE_MPIEXEC names no MPI launcher")
    return [mpiexec, "-n", str(ranks)]


def environment(ranks: int = 0, **extra: str) -> dict[str, str]:
    """The variables that the command runs with. An empty value unsets one."""
    # Threads that spin while they wait are very slow when tests share the cores.
    variables = {"OMP_WAIT_POLICY": "passive", **os.environ, **extra}
    if ranks:  # MPI keeps memory until the process ends
        variables.update(MPI_ENVIRONMENT, ASAN_OPTIONS="detect_leaks=0")
    return {name: value for name, value in variables.items() if value}


def strict_json(text: str) -> Any:
    """Parses JSON, refusing the NaN and Infinity that Python would let pass."""

    def refuse(word: str) -> None:
        raise ValueError(f"{word} is not JSON")

    return json.loads(text, parse_constant=refuse)


@dataclass
class Run:
    """What the command did. run["outflow.xmax"] looks up a path in its summary."""

    status: int
    stdout: str
    stderr: str

    @property
    def summary(self) -> dict[str, Any]:
        """What --json printed."""
        return strict_json(self.stdout)

    def __getitem__(self, path: str) -> Any:
        value: Any = self.summary
        for key in path.split("."):
            value = value[int(key) if isinstance(value, list) else key]
        return value


class CommandTest(unittest.TestCase):
    """Gives each test an empty working directory, self.folder, and ways to run the command there.

    A case is YAML as a str or bytes, or a dict; it is saved as case.yaml. A Path is run as it is.
    """

    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory(prefix="fmsolve-test-")
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, name: str, content: str | bytes | dict[str, Any]) -> Path:
        """Saves a file in the working directory."""
        if isinstance(content, dict):
            content = json.dumps(content, indent=1, ensure_ascii=False)
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def command(self, *words: Any, ranks: int = 0, env: Any = None, **popen: Any) -> Run:
        """Runs fmsolve with just these arguments. `popen` goes to subprocess.run."""
        popen = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **popen}
        done = subprocess.run(
            [*launcher(ranks), binary(), *map(str, words)],
            cwd=self.folder,
            env=environment(ranks, **(env or {})),
            timeout=TIMEOUT,
            check=False,
            stdin=subprocess.DEVNULL,
            **popen,
        )
        stdout, stderr = done.stdout or b"", done.stderr or b""
        return Run(done.returncode, stdout.decode(), stderr.decode(errors="replace"))

    def run_case(self, case: Any, *options: Any, output: bool = False, **more: Any) -> Run:
        """Runs a case with --json. With `output`, results go to self.folder / "case.out"."""
        path = case if isinstance(case, Path) else self.write("case.yaml", case).name
        return self.command(path, "--json", *([] if output else ["--no-output"]), *options, **more)

    def solve(self, case: Any, *options: Any, status: int = 0, **more: Any) -> Run:
        """Like run_case, and checks the exit status and that mass is conserved."""
        run = self.run_case(case, *options, **more)
        self.assertEqual(run.status, status, run.stderr)
        self.assertLess(run["mass_imbalance"], 1e-9)
        return run

    def refuse(self, case: Any, *options: Any, says: str, **more: Any) -> Run:
        """Like run_case, and checks for status 2 with a message that holds `says`."""
        run = self.run_case(case, *options, **more)
        self.assertEqual((run.status, run.stdout), (2, ""), run.stderr)
        self.assertIn(says, run.stderr)
        return run

    def assert_close(self, value: float, expected: float, within: float = 1e-8) -> None:
        """Compares two numbers, relative to the expected one."""
        self.assertAlmostEqual(value, expected, delta=within * abs(expected))

    def assert_all_close(self, values: list[float], expected: list[float], within: float) -> None:
        """Compares two lists of numbers, relative to the largest expected one."""
        self.assertEqual(len(values), len(expected))
        miss = max(abs(a - b) for a, b in zip(values, expected))
        self.assertLessEqual(miss, within * max(map(abs, expected)), f"{values} != {expected}")
