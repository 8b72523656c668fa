"""Builds fmsolve and the peers."""

import os
import subprocess
import sys
from pathlib import Path

from driver.bench import ROOT


def build(folder: Path) -> None:
    """Shows the tools' output only if they fail, and then exits."""
    print(f"Building in {folder}", file=sys.stderr)
    for words in (["-S", str(ROOT / "bench"), "-B", str(folder), "-DCMAKE_BUILD_TYPE=Release"],
                  ["--build", str(folder), "--parallel", str(len(os.sched_getaffinity(0)))]):
        done = subprocess.run(["cmake", *words], stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                              text=True)
        if done.returncode != 0:
            sys.exit(f"{done.stdout}The build failed.")
