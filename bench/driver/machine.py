"""Keeps the benchmark to two cores, and describes the machine and the software."""

import os
import platform
import re
import subprocess
from pathlib import Path

from driver.bench import CORES, ROOT, Bench


def _read(path: str | Path) -> str:
    try:
        return Path(path).read_text()
    except OSError:
        return ""


def _find(pattern: str, text: str) -> str:
    match = re.search(pattern, text, re.MULTILINE)
    return match[1] if match else "unknown"


def _ask(*command: str) -> str:
    try:
        return subprocess.run(command, capture_output=True, text=True, cwd=ROOT).stdout.strip()
    except OSError:
        return ""


def pin_cores() -> None:
    """Confines this process, and so all that it starts, to processors of different cores."""
    by_core: dict[str, int] = {}
    for cpu in sorted(os.sched_getaffinity(0)):
        siblings = _read(f"/sys/devices/system/cpu/cpu{cpu}/topology/thread_siblings_list")
        by_core.setdefault(siblings or str(cpu), cpu)
    chosen = list(by_core.values()) if len(by_core) >= CORES else sorted(os.sched_getaffinity(0))
    os.sched_setaffinity(0, chosen[:CORES])


def _hardware() -> str:
    processor = _find(r"^model name\s*: (.*)", _read("/proc/cpuinfo"))
    gigabytes = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    pages = _find(r"\[(\w+)\]", _read("/sys/kernel/mm/transparent_hugepage/enabled"))
    return (f"{processor} ({platform.machine()}), {len(os.sched_getaffinity(0))} of"
            f" {os.cpu_count()} processors, {gigabytes:.0f} GB, huge pages `{pages}`")


def _software(bench: Bench) -> str:
    compiler = _find(r"^CMAKE_C_COMPILER:\w+=(.*)", _read(bench.build / "CMakeCache.txt"))
    libraries = _ask("dpkg-query", "-Wf", "${source:Package} ${source:Upstream-Version}\n",
                     "libhypre-dev", "libsuitesparse-dev", "libopenblas-dev", "libopenmpi-dev")
    return ", ".join([f"fmsolve {_ask('git', 'describe', '--always', '--dirty')}".strip(),
                      _find(r'^PRETTY_NAME="(.*)"', _read("/etc/os-release")),
                      *_ask(compiler, "--version").splitlines()[:1], *libraries.splitlines()])


def describe(bench: Bench, load: float) -> str:
    """A Markdown list. `load` is the machine's load average before the benchmark began."""
    lines = [f"Hardware: {_hardware()}", f"Software: {_software(bench)}",
             f"Runs: medians of {bench.repeat}, with a load of {load:.1f} at the start"]
    if "GLIBC_TUNABLES" in os.environ:
        lines.append(f"Environment: `GLIBC_TUNABLES={os.environ['GLIBC_TUNABLES']}`")
    if bench.scale != 1:
        lines.append(f"**Sizes are scaled by {bench.scale:g}. The targets are for scale 1.**")
    return "\n".join(f"- {line}" for line in lines)
