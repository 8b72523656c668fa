"""SPE10 with default settings: a refined layer against CHOLMOD, and the whole from its text."""

from collections.abc import Iterator

from driver import flows, fmsolve, peers, spe10, tuning
from driver.bench import Bench
from driver.errors import Failed
from driver.grids import label
from driver.peers import CHOLMOD
from driver.problems import SPE10_LAYER
from driver.tables import Table, at_least, at_most, small
from driver.timing import alternate

SPEED_TARGET, MOST_ITERATIONS, MOST_MEGABYTES = 5, 49, 4096
AGREEMENT = 1e-6


def _checked(outflow: float, truth: float) -> str:
    if not abs(outflow / truth - 1) <= AGREEMENT:
        raise Failed(f"the outflow {outflow:.9g} is not within {small(AGREEMENT)} of {truth:.9g}")
    return f"{outflow:.8g}"


def _layer(bench: Bench) -> Table:
    table = Table("Against one CHOLMOD solve", "Solver", "Cells", "Seconds", "Peak MB", "Outflow",
                  "Speed over CHOLMOD's")
    with table.attempt(SPE10_LAYER.name):
        grid = SPE10_LAYER.grid(bench)
        truth = peers.tight_flows(bench, grid)
        system = peers.darcy_system(SPE10_LAYER.name, truth)
        options = tuning.configuration(bench, CHOLMOD, system, table)
        theirs, ours = alternate(bench, peers.job(bench, CHOLMOD, system, options),
                                 fmsolve.job(bench, grid.case()))
        outflow = flows.of_pressure(grid, peers.solution(bench, CHOLMOD)).outflow
        table.add("fmsolve", label(grid.cells), ours.seconds, round(ours.megabytes),
                  _checked(ours["outflow.xmax"], truth.outflow),
                  at_least(theirs.seconds / ours.seconds, SPEED_TARGET))
        table.add(f"CHOLMOD `{options}`", "", theirs.seconds, round(theirs.megabytes),
                  _checked(outflow, truth.outflow), 1)
    return table


def _whole(bench: Bench) -> Table:
    table = Table("From the gzipped text", "Results", "Cells", "Seconds", "Of which reading",
                  "Iterations", "Peak MB", "Outflow")
    with table.attempt("SPE10"):
        grid, first = spe10.whole(bench), spe10.part(bench)[0]
        cover = [[-start * width for start, width in zip(first, spe10.WIDTHS)],
                 [(n - start) * width for n, start, width in zip(spe10.CELLS, first, spe10.WIDTHS)]]
        case = grid.case(permeability={"file": spe10.path(), "cells": spe10.CELLS, "box": cover})
        truth = peers.tight_flows(bench, grid).outflow
        results = alternate(bench, fmsolve.job(bench, case, output=True), fmsolve.job(bench, case))
        for name, result in zip(("Default files", "`--no-output`"), results):
            table.add(name, label(grid.cells), result.seconds, result["seconds.read"],
                      at_most(result.iterations, MOST_ITERATIONS),
                      at_most(round(result.megabytes), MOST_MEGABYTES),
                      _checked(result["outflow.xmax"], truth))
    return table


def run(bench: Bench) -> Iterator[Table]:
    yield _layer(bench)
    yield _whole(bench)
