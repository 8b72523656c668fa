"""Several MPI ranks give the answer of one, and fail together."""

from typing import Any

from harness import CommandTest
from lattices import box_mesh
from samples import DARCY_SCHEMES, Case, box, flows, rough, series


class Ranks(CommandTest):
    def agree(self, case: Case, *options: Any, counts: tuple[int, ...] = (2, 3)) -> None:
        case = {**case, "solver": {"tolerance": 1e-12, **case.get("solver", {})}}
        serial = self.solve(case, *options)
        for ranks in counts:
            run = self.solve(case, *options, ranks=ranks)
            self.assertEqual(run["ranks"], ranks)
            for ours, theirs in zip(*(r.summary.get("levels", [r.summary]) for r in (run, serial))):
                self.assertAlmostEqual(ours["iterations"], theirs["iterations"], delta=1)
                self.assert_all_close(flows(ours), flows(theirs), 1e-10)
                for key in ("cells", "subdomains", "interfaces", "mortar_unknowns", "warnings"):
                    self.assertEqual(ours[key], theirs[key])
                for group in ("wells", "probes"):
                    for name, item in theirs[group].items():
                        self.assert_close(ours[group][name]["pressure"], item["pressure"], 1e-10)
                for name, error in theirs.get("errors", {}).items():
                    self.assert_close(ours["errors"][name], error, 1e-10)
            for warning in serial["warnings"]:
                self.assertEqual(run.stderr.count(warning), 1, run.stderr)

    def test_wells_through_every_scheme_and_a_mesh(self) -> None:
        self.write("top.msh", box_mesh("tetrahedra", 3, [0, 0, 4], [1, 1, 5]))
        layers = [
            box(scheme, [0, 0, i], [1, 1, i + 1], [4 + i % 2, 3 + i % 3, 2], scheme=scheme, split=2)
            for i, scheme in enumerate(DARCY_SCHEMES)
        ]
        self.agree(
            {
                "blocks": [*layers, {"name": "top", "mesh": "top.msh", "split": 3}],
                "permeability": "30^sin(5*x + 3*z)",
                "density": 1,
                "gravity": [0, 0, -2],
                "boundary": {"zmax": {"leakage": {"pressure": 1, "coefficient": 2}}},
                "wells": {
                    "in": {"at": [0.1, 0.1], "radius": 1e-3, "rate": 3},
                    "out": {"at": [0.9, 0.7], "radius": 1e-3, "pressure": -2, "z": [0.5, 4.5]},
                },
                "probes": {"low": [0.4, 0.4, 0.2], "high": [0.4, 0.4, 4.7]},
            }
        )

    def test_inactive_cells_and_a_sealed_region_from_a_file(self) -> None:
        self.write("k.txt", " ".join(str(10 ** (i * i % 7)) for i in range(12 * 9)))
        case = rough(permeability={"file": "k.txt"}, active="abs(x - 2.1) > 0.15")
        case.update(source="if(x > 2.1, y - 1, 1)", probes={"sealed": [2.7, 0.3]})
        case["boundary"] = {"xmin": {"pressure": 1}}
        self.agree(case, "--refine", 2)

    def test_a_study_with_each_preconditioner(self) -> None:
        case = series(exact={"pressure": "sin(x + y)"}, mortar={"space": "P1", "cells": 2})
        for preconditioner, ranks in (("none", 2), ("two-level", 3)):
            solver = {"preconditioner": preconditioner}
            self.agree({**case, "solver": solver}, "--study", 3, counts=(ranks,))

    def test_more_ranks_than_subdomains(self) -> None:
        case = rough(wells={"w": {"at": [2.5, 0.5], "radius": 1e-3, "rate": 1}})
        self.agree(case, "--set=blocks.0.split=none", counts=(3,))

    def test_a_fault_that_one_rank_sees_ends_all(self) -> None:
        corner = "x > 2.8 and y < 0.2"
        faults: dict[str, Case] = {
            "must be": {"permeability": f"if({corner}, -1, 1)"},
            "finite": {"source": f"1/(not ({corner}))"},
            "too wide": {"wells": {"w": {"at": [2.9, 0.1], "radius": 1, "rate": 1}}},
        }
        for words, change in faults.items():
            with self.subTest(words):
                run = self.refuse(rough(**change), says=words, ranks=3, output=True)
                self.assertEqual(run.stderr.count("case.yaml:"), 1, run.stderr)
                self.assertFalse((self.folder / "case.out").exists())
