"""How the time grows with threads and cells, and what result files and a study add."""

import math
from collections.abc import Iterator

from driver import fmsolve, problems
from driver.bench import CORES, ROOT, Bench
from driver.errors import Failed
from driver.grids import label
from driver.problems import PROBLEMS
from driver.tables import Table, at_least, at_most
from driver.timing import alternate

THREADS_TARGET, TIME_TARGET, MEMORY_TARGET = 1.7, 13, 11
REPORT_SECONDS, REPORT_MEGABYTES = 1, 5
STUDY, STUDY_LEVELS, STUDY_SECONDS = "configs/paper-p1.yaml", 6, 3


def _threads(bench: Bench) -> Table:
    table = Table("Two threads over one", "Case", "Cells", "Seconds on one", "On two", "Speed-up")
    for problem in PROBLEMS:
        with table.attempt(problem.name):
            grid = problem.grid(bench)
            one, two = alternate(bench, *(fmsolve.job(bench, grid.case(), threads=threads)
                                          for threads in (1, CORES)))
            table.add(problem.name, label(grid.cells), one.seconds, two.seconds,
                      at_least(one.seconds / two.seconds, THREADS_TARGET))
    return table


def _sizes(bench: Bench) -> Table:
    table = Table("Ten times the cells", "Cells", "Seconds", "Iterations", "Peak MB", "Time ratio",
                  "Memory ratio")
    for dimension, side in ((2, 2048), (3, 120)):
        with table.attempt(f"{dimension}D"):
            few, many = (problems.lognormal(bench, side * share ** (1 / dimension), dimension)
                         for share in (0.1, 1))
            small, large = alternate(bench, *(fmsolve.job(bench, g.case()) for g in (few, many)))
            to_ten = 10 * few.count / many.count
            table.add(label(few.cells), small.seconds, small.iterations, round(small.megabytes),
                      "", "")
            table.add(label(many.cells), large.seconds, large.iterations, round(large.megabytes),
                      at_most(to_ten * large.seconds / small.seconds, TIME_TARGET),
                      at_most(to_ten * large.megabytes / small.megabytes, MEMORY_TARGET))
    table.notes.append("On log-normal fields. Ratios are scaled to exactly ten times the cells.")
    return table


def _write(bench: Bench, case: fmsolve.Case, form: str, name: str) -> tuple[float, float, float]:
    """The seconds of writing a format and of the solve, and the megabytes in one of its files."""
    [result] = alternate(bench, fmsolve.job(bench, {**case, "output": {"formats": [form]}},
                                            output=True))
    path = fmsolve.results_folder(bench) / name
    if not path.exists():
        raise Failed(f"fmsolve wrote no {name}")
    return (result["seconds.write"], result["seconds.setup"] + result["seconds.solve"],
            path.stat().st_size / 1e6)


def _files(bench: Bench) -> Iterator[Table]:
    vtk = Table("Writing solution.vtu and mortar.vtu", "Case", "Seconds", "MB of solution.vtu",
                "Seconds of set-up and solve", "Writing over solving")
    html = Table("Writing report.html", "Case", "Seconds", "MB")
    for problem in PROBLEMS:
        with vtk.attempt(problem.name):
            write, solve, size = _write(bench, problem.grid(bench).case(), "vtk", "solution.vtu")
            vtk.add(problem.name, write, size, solve, at_most(write / solve, 1))
        with html.attempt(problem.name):
            write, _, size = _write(bench, problem.grid(bench).case(), "html", "report.html")
            html.add(problem.name, at_most(write, REPORT_SECONDS), at_most(size, REPORT_MEGABYTES))
    yield vtk
    yield html


def _study(bench: Bench) -> Table:
    table = Table("The paper's study", "Results", "Levels", "Cells of the last", "Seconds")
    levels = max(2, STUDY_LEVELS + round(math.log(bench.scale, 4)))
    with table.attempt(STUDY):
        results = alternate(bench, *(fmsolve.job(bench, ROOT / STUDY, "--study", str(levels),
                                                 output=output) for output in (True, False)))
        for name, result in zip(("Default files", "`--no-output`"), results):
            table.add(name, levels, round(result["cells"]), at_most(result.seconds, STUDY_SECONDS))
    return table


def run(bench: Bench) -> Iterator[Table]:
    yield _threads(bench)
    yield _sizes(bench)
    yield from _files(bench)
    yield _study(bench)
