"""What coarse mortars between the subdomains of SPE10 save in time, and cost in accuracy."""

from collections.abc import Iterator

from driver import flows, fmsolve, peers, spe10
from driver.bench import Bench
from driver.grids import Grid, label
from driver.tables import Table, small
from driver.timing import alternate

SUBDOMAIN_CELLS = ((10, 10, 5), (20, 20, 17))
MORTARS = (("P0", 1), ("P0", 2), ("P1", 1), ("P1", 2), ("P1", 3))
LOOSE = (1e-1, 1e-2, 1e-4)  # the other way to trade accuracy for time, and conserve mass


def _variants(grid: Grid) -> dict[tuple[str, str], dict[str, object]]:
    """The keys of each run, by its subdomains and mortar. The first is the default."""
    variants: dict[tuple[str, str], dict[str, object]] = {("Automatic", "Exact"): {}}
    for tolerance in LOOSE:
        variants["Automatic", f"Exact, tolerance {small(tolerance)}"] = {
            "solver": {"tolerance": tolerance}}
    for edges in SUBDOMAIN_CELLS:
        split = [max(1, n // edge) for n, edge in zip(grid.cells, edges)]
        size = label(tuple(round(n / parts) for n, parts in zip(grid.cells, split)))
        for space, cells in MORTARS:
            variants[size, f"{space} on {cells}×{cells}"] = {
                "split": split, "inner_mortar": {"space": space, "cells": cells}}
    return variants


def _percent(share: float) -> str:
    return f"{round(100 * share, 2) + 0.0:.2f}%"  # never -0.00


def run(bench: Bench) -> Iterator[Table]:
    table = Table("SPE10", "Subdomains", "Mortar", "Mortar unknowns", "Iterations", "Seconds",
                  "Over the first", "Peak MB", "Outflow error", "Velocity error")
    with table.attempt("SPE10"):
        grid = spe10.whole(bench)
        truth, variants, errors = peers.tight_flows(bench, grid), _variants(grid), {}
        for names, keys in variants.items():
            with table.attempt(", ".join(names)):
                found = flows.of_fmsolve(bench, grid, **keys)
                errors[names] = (found.outflow / truth.outflow - 1, found.error(truth))
        results = alternate(bench, *(fmsolve.job(bench, grid.case(**variants[names]))
                                     for names in errors))
        for names, result in zip(errors, results):
            table.add(*names, round(result["mortar_unknowns"]), result.iterations, result.seconds,
                      result.seconds / results[0].seconds, round(result.megabytes),
                      *map(_percent, errors[names]))
    yield table
