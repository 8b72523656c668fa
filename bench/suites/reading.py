"""The time to read arrays of text: SPE10 as published, and each format at growing sizes."""

import gzip
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from driver import fmsolve, grids, spe10
from driver.bench import Bench
from driver.grids import Cells
from driver.tables import Table, at_most
from driver.timing import Job, alternate

SPE10_SECONDS = 1
LAYER, LAYERS = (120, 100), (64, 256, 1024)  # the middle size is near SPE10's


@dataclass(frozen=True)
class Format:
    name: str
    ending: str
    head: str = ""
    columns: int = 6
    tail: str = ""


FORMATS = (Format("Plain numbers", "txt"),
           Format("Plain, gzipped", "txt.gz"),
           Format("CSV", "csv", "permeability\n", columns=1),
           Format("GSLIB", "gslib", "A field\n1\npermeability\n", columns=1),
           Format("GRDECL", "grdecl", "PERMX\n", tail="/\n"))


def _job(bench: Bench, path: Path, cells: Cells) -> Job:
    """Only checks the case, whose grid is so coarse that the file is all there is to read."""
    case = {"blocks": [{"box": [[0, 0, 0], [1, 1, 1]], "cells": [2, 2, 2]}],
            "permeability": {"file": path, "cells": cells}, "boundary": fmsolve.ACROSS_X}
    return fmsolve.job(bench, case, "--check")


def _spe10(bench: Bench) -> Table:
    table = Table("SPE10's permeability", "File", "MB", "Seconds")
    with table.attempt(spe10.FILE):
        packed = spe10.path()
        paths = (bench.cached("spe10.txt", lambda file: file.write(spe10.text())), packed)
        results = alternate(bench, *(_job(bench, path, spe10.CELLS) for path in paths))
        for name, path, result in zip(("Plain", "Gzipped"), paths, results):
            table.add(name, path.stat().st_size / 1e6,
                      at_most(result["seconds.read"], SPE10_SECONDS))
    return table


def _content(form: Format, layers: int) -> bytes:
    """Repeats one layer, which is longer than gzip can look back."""
    rows = grids.lognormal_values(LAYER).reshape(-1, form.columns)
    layer = "".join(" ".join(f"{value:.6g}" for value in row) + "\n" for row in rows)
    text = (form.head + layer * layers + form.tail).encode()
    return gzip.compress(text, compresslevel=6) if form.ending.endswith(".gz") else text


def _sized_job(bench: Bench, form: Format, layers: int) -> Job:
    path = bench.cached(f"layers-{layers}.{form.ending}",
                        lambda file: file.write(_content(form, layers)))
    return _job(bench, path, (*LAYER, layers))


def _growth(bench: Bench) -> Table:
    sizes = [bench.side(layers, 1) for layers in LAYERS]
    counts = [LAYER[0] * LAYER[1] * layers for layers in sizes]
    table = Table("Nanoseconds per value", "Format", *(f"{count:,} values" for count in counts),
                  "Last over first")
    for form in FORMATS:
        with table.attempt(form.name):
            results = alternate(bench, *(_sized_job(bench, form, layers) for layers in sizes))
            costs = [1e9 * result["seconds.read"] / n for result, n in zip(results, counts)]
            table.add(form.name, *costs, costs[-1] / costs[0])
    return table


def run(bench: Bench) -> Iterator[Table]:
    yield _spe10(bench)
    yield _growth(bench)
