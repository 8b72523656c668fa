"""Runs benchmark suites, and prints their results as Markdown. Start it through bench/run."""

import argparse
import math
import os
import sys
import tempfile
from pathlib import Path

from driver import machine
from driver.bench import Bench
from suites import SUITES

QUICK_SCALE = 0.02


def positive(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise ValueError(text)
    return float(text)


def parse() -> argparse.Namespace:
    suites = "\n".join(f"  {name:<12}{suite.about}" for name, suite in SUITES.items())
    parser = argparse.ArgumentParser(
        prog="bench/run", formatter_class=argparse.RawDescriptionHelpFormatter,
        description="Measures fmsolve, and prints Markdown tables.", epilog=f"suites:\n{suites}")
    add = parser.add_argument
    add("suites", nargs="*", metavar="SUITE", help="what to run; all of them if none is given")
    add("--scale", type=positive, metavar="F", help="factor on the number of cells (default 1)")
    add("--repeat", type=int, metavar="N", help="runs behind each median (default 5)")
    add("--quick", action="store_true", help=f"short for --scale {QUICK_SCALE} --repeat 1")
    add("--tune", action="store_true", help="first find the peers' best configurations")
    add("--limit", type=positive, default=120, metavar="S",
        help="seconds after which a run is stopped (default 120)")
    add("--no-direct", action="store_true", help="leave out CHOLMOD and UMFPACK")
    add("--build", type=Path, required=True, help=argparse.SUPPRESS)
    options = parser.parse_intermixed_args()
    for name in options.suites:
        if name not in SUITES:
            parser.error(f"there is no suite '{name}'; choose from {', '.join(SUITES)}")
    if options.repeat is not None and options.repeat < 1:
        parser.error(f"--repeat needs at least 1, not {options.repeat}")
    return options


def main() -> int:
    options, load, failed = parse(), os.getloadavg()[0], False
    machine.pin_cores()
    with tempfile.TemporaryDirectory(prefix="scratch-", dir=options.build) as scratch:
        bench = Bench(options.build.resolve(), Path(scratch).resolve(),
                      scale=options.scale or (QUICK_SCALE if options.quick else 1),
                      repeat=options.repeat or (1 if options.quick else 5),
                      limit=options.limit, tune=options.tune, direct=not options.no_direct)
        print(machine.describe(bench, load), flush=True)
        for name in options.suites or SUITES:
            print(f"\n## {SUITES[name].about} (`bench/run {name}`)", flush=True)
            for table in SUITES[name].run(bench):
                print(f"\n{table}", flush=True)
                failed |= table.failed
    return int(failed)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
