"""The estimate that --check prints, against the peak that the solve reaches."""

from collections.abc import Iterator

from driver import fmsolve, grids, triangles
from driver.bench import Bench
from driver.fmsolve import Case
from driver.grids import Cells
from driver.tables import Table, at_most

FACTOR_TARGET = 1.5
TRIANGLES = 3e5

# The scheme, the cells at scale 1, and the cells along a subdomain or else the split.
BOXES: tuple[tuple[str, Cells, int | str], ...] = (
    ("tpfa", (1536, 1536), "auto"),
    ("tpfa", (1024, 1024), 8),
    ("tpfa", (1024, 1024), 128),
    ("tpfa", (768, 768), "none"),
    ("tpfa", (96, 96, 96), "auto"),
    ("tpfa", (64, 64, 64), 4),
    ("tpfa", (64, 64, 64), 16),
    ("tpfa", (48, 48, 48), "none"),
    ("rt0", (640, 640), "auto"),
    ("rt0", (48, 48, 48), "auto"),
    ("bdm1", (384, 384), "auto"),
    ("bdm1", (24, 24, 24), "auto"),
    ("rt1", (384, 384), "auto"),
    ("rt1", (24, 24, 24), "auto"),
    ("taylor-hood", (192, 192), "auto"),
    ("taylor-hood", (128, 128), "none"),
    ("taylor-hood", (16, 16, 16), "auto"),
)


def _box(bench: Bench, scheme: str, full: Cells, edge: int | str) -> Case:
    grid = grids.lognormal(bench, tuple(bench.side(n, len(full), 2) for n in full))
    split = edge if isinstance(edge, str) else [max(1, n // edge) for n in grid.cells]
    stokes = {"physics": "stokes", "permeability": None} if scheme == "taylor-hood" else {}
    return grid.case(scheme=scheme, split=split, **stokes)


def _cases(bench: Bench) -> Iterator[tuple[str, str, str, Case]]:
    for scheme, cells, edge in BOXES:
        split = edge if isinstance(edge, str) else f"{edge} cells wide"
        yield scheme, f"{len(cells)}D box", split, _box(bench, scheme, cells, edge)
    for scheme in ("rt0", "rt1"):
        yield (scheme, "Triangles", "auto", {"blocks": [{"mesh": triangles.mesh(bench, TRIANGLES)}],
                                             "scheme": scheme, "boundary": fmsolve.ACROSS_X})


def run(bench: Bench) -> Iterator[Table]:
    table = Table("Estimate and peak", "Scheme", "Grid", "Split", "Cells", "Subdomains",
                  "Estimate, MB", "Peak, MB", "Off by a factor of")
    for scheme, shape, split, case in _cases(bench):
        with table.attempt(f"{scheme}, {shape}, {split}"):
            estimate = fmsolve.job(bench, case, "--check", output=True)()["memory_estimate_mb"]
            result = fmsolve.job(bench, case, output=True)()
            table.add(f"`{scheme}`", shape, split, round(result["cells"]),
                      round(result["subdomains"]), round(estimate), round(result.megabytes),
                      at_most(max(estimate / result.megabytes, result.megabytes / estimate),
                              FACTOR_TARGET))
    yield table
