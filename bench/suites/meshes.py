"""A million triangles against a tenth of that."""

from collections.abc import Iterator

from driver import fmsolve, grids, triangles
from driver.bench import Bench
from driver.tables import Table, at_most
from driver.timing import alternate

TRIANGLES = (1e5, 1e6)
MOST_ITERATIONS, GROWTH_TARGET = 30, 1.5
FIELD_CELLS = (128, 128)


def run(bench: Bench) -> Iterator[Table]:
    table = Table("Triangles with rt0", "Permeability", "Triangles", "Subdomains", "Iterations",
                  "Seconds", "Peak MB", "µs per cell", "Growth per cell")
    fields = {"Uniform tensor": [[2, 1], [1, 3]],
              "Log-normal": {"file": grids.lognormal(bench, FIELD_CELLS).path}}
    for name, permeability in fields.items():
        with table.attempt(name):
            cases = [{"blocks": [{"mesh": triangles.mesh(bench, count)}],
                      "permeability": permeability, "boundary": fmsolve.ACROSS_X}
                     for count in TRIANGLES]
            results = alternate(bench, *(fmsolve.job(bench, case) for case in cases))
            costs = [1e6 * result.seconds / result["cells"] for result in results]
            for row, (result, cost) in enumerate(zip(results, costs)):
                table.add("" if row else name, round(result["cells"]), round(result["subdomains"]),
                          at_most(result.iterations, MOST_ITERATIONS), result.seconds,
                          round(result.megabytes), cost,
                          at_most(cost / costs[0], GROWTH_TARGET) if row else "")
    yield table
