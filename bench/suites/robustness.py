"""Iterations against the number of subdomains and the contrast, for each preconditioner."""

import itertools
from collections.abc import Callable, Iterator

import numpy as np

from driver import fmsolve, grids
from driver.bench import Bench
from driver.grids import Array, Cells
from driver.tables import Table, small
from driver.timing import Result

SUBDOMAINS = (16, 64, 256, 1024, 4096)
EXPONENTS = (0, 2, 4, 6, 8, 10)  # of the contrast
USUAL_SUBDOMAINS, USUAL_EXPONENT = 256, 6
EDGE = {2: 16, 3: 6}  # cells along a subdomain
PRECONDITIONERS = ("auto", "adaptive", "two-level", "none")
MOST_ITERATIONS = 300
PERMEABLE_SHARE = {2: 0.5, 3: 0.2}  # near where the permeable rock just connects


def _two_rocks(quantiles: Array) -> Array:
    return (quantiles < PERMEABLE_SHARE[quantiles.ndim]).astype(float)


# Each maps smooth noise that is uniform on [0, 1] to log K over the log of the contrast.
FIELDS: dict[str, Callable[[Array], Array]] = {"Two rocks": _two_rocks,
                                               "Log-uniform": lambda quantiles: quantiles}


def _quantiles(cells: Cells) -> Array:
    noise = grids.smooth_noise(cells)
    return noise.ravel().argsort().argsort().reshape(noise.shape) / (noise.size - 1)


def _case(bench: Bench, field: str, dimension: int, preconditioner: str, subdomains: int,
          exponent: int) -> fmsolve.Case:
    doublings = subdomains.bit_length() - 1
    split = [2 ** len(range(axis, doublings, dimension)) for axis in range(dimension)]
    cells = tuple(EDGE[dimension] * parts for parts in split)
    grid = grids.create(bench, f"{field.lower().replace(' ', '-')}-1e{exponent}", cells,
                        lambda: np.power(10.0, exponent * FIELDS[field](_quantiles(cells))))
    return grid.case(split=split,
                     solver={"preconditioner": preconditioner, "max_iterations": MOST_ITERATIONS})


def _count(result: Result) -> str:
    if result["converged"]:
        return str(result.iterations)
    return f"{'>' if result.iterations == MOST_ITERATIONS else 'stalls at'} {result.iterations}"


def _sweep(bench: Bench, title: str, points: dict[str, tuple[int, int]]) -> Table:
    """Each point is a column, with its subdomains and the exponent of its contrast."""
    table = Table(title, "Field", "Preconditioner", *points, "Largest mass imbalance")
    for dimension, field, preconditioner in itertools.product(EDGE, FIELDS, PRECONDITIONERS):
        counts, imbalance = dict.fromkeys(points, "failed"), 0.0
        for column, point in points.items():
            with table.attempt(f"{field}, {dimension}D, {preconditioner}, {column}"):
                case = _case(bench, field, dimension, preconditioner, *point)
                result = fmsolve.job(bench, case, may_stall=True)()
                counts[column] = _count(result)
                imbalance = max(imbalance, result["mass_imbalance"])
        table.add(f"{field}, {dimension}D" if preconditioner == PRECONDITIONERS[0] else "",
                  f"`{preconditioner}`", *counts.values(), small(imbalance))
    return table


def run(bench: Bench) -> Iterator[Table]:
    counts = [n for n in SUBDOMAINS if n <= max(SUBDOMAINS[1], SUBDOMAINS[-1] * bench.scale)]
    usual = min(USUAL_SUBDOMAINS, counts[-1])
    yield _sweep(bench, f"Iterations by subdomains, at contrast 1e{USUAL_EXPONENT}",
                 {f"{count:,}": (count, USUAL_EXPONENT) for count in counts})
    yield _sweep(bench, f"Iterations by contrast, on {usual} subdomains",
                 {f"1e{power}" if power else "1": (usual, power) for power in EXPONENTS})
