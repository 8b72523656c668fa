"""The interface iteration: its counts, and the ways in which it stops."""

import itertools

from harness import CommandTest
from samples import PRECONDITIONERS, Case, box, flows, rough


def channels(parts: list[int], width: int, contrast: float) -> Case:
    """Winding channels and lenses that cross the interfaces. Their shape follows the subdomains."""
    pattern = "sin(4.1*x + 3*sin(1.7*y))*cos(5.3*y + 2*sin(2.3*x" + (
        " + 3*z))" if parts[2:] else "))"
    )
    return {
        "blocks": [box("rock", [0] * len(parts), parts, [width * n for n in parts], split=parts)],
        "permeability": f"if({pattern} > 0.2, {contrast}, 1)",
        "boundary": {"xmin": {"pressure": 1}, "xmax": {"pressure": 0}},
    }


class Counts(CommandTest):
    def test_level_from_16_to_4096_subdomains(self) -> None:
        counts = [self.solve(channels([n, n], 8, 100))["iterations"] for n in (4, 16, 64)]
        self.assertLessEqual(counts[2], counts[1] + 3, counts)
        self.assertLessEqual(max(counts), 25, counts)

    def test_level_up_to_a_contrast_of_1e10(self) -> None:
        for (parts, width, scheme), contrast in itertools.product(
            (([8, 8], 10, "tpfa"), ([4, 4, 3], 5, "tpfa"), ([5, 5], 8, "rt0")),
            (1.5, 1e3, 1e6, 1e10),
        ):
            with self.subTest(parts=parts, scheme=scheme, contrast=contrast):
                run = self.solve({**channels(parts, width, contrast), "scheme": scheme})
                self.assertLessEqual(run["iterations"], 25)
                self.assertEqual(run["warnings"], [])

    def test_each_preconditioner_improves_on_the_last(self) -> None:
        runs = [
            self.solve(channels([6, 6], 8, 1e3), "--set", f"solver.preconditioner={name}")
            for name in ("none", "two-level", "adaptive")
        ]
        for worse, better in zip(runs, runs[1:]):
            self.assertLess(better["iterations"], worse["iterations"])
            self.assertLess(better["condition_estimate"], worse["condition_estimate"])
            self.assert_close(worse["outflow.xmax"], better["outflow.xmax"], 1e-6)

    def test_cuts_that_cross_on_a_non_matching_contact(self) -> None:
        """Faces straddle on both sides, so that some mortar fluxes reach no cell at all."""
        mortars = [None, {"space": "P0"}, {"space": "P1", "projection": "sharp"}]
        for mortar, contrast in itertools.product(mortars, (1, 1e6)):
            with self.subTest(mortar=mortar, contrast=contrast):
                blocks = [
                    box("west", [0, 0, 0], [1, 1, 1], [2, 4, 7], split=[1, 4, 3]),
                    box(
                        "east",
                        [1, 0, 0],
                        [2, 1, 1],
                        [2, 9, 3],
                        split=[1, 4, 3],
                        permeability=contrast,
                    ),
                ]
                boundary = {"xmin": {"pressure": "y*z"}, "xmax": {"pressure": "1 + y"}}
                run = self.solve({"blocks": blocks, "mortar": mortar, "boundary": boundary})
                self.assertLessEqual(run["iterations"], 30)


class Stopping(CommandTest):
    def test_every_iterate_conserves_mass(self) -> None:
        case = rough(permeability="1e3^(sin(5*x)*cos(4*y))")
        case["blocks"].append(box("side", [3, 0.1], [4, 1.7], [5, 11], split=2, scheme="rt0"))
        case["wells"] = {"w": {"at": [3.7, 0.3], "radius": 1e-3, "rate": -1}}
        for preconditioner, limit in itertools.product(PRECONDITIONERS[:3], range(4)):
            with self.subTest(preconditioner=preconditioner, limit=limit):
                solver = {"preconditioner": preconditioner, "max_iterations": limit}
                run = self.solve({**case, "solver": solver}, status=3)
                self.assertEqual((run["converged"], run["iterations"]), (False, limit))
                self.assertLess(run["mass_imbalance"], 1e-12)
                self.assert_close(sum(flows(run.summary)), run["source"], 1e-11)

    def test_the_error_follows_the_tolerance(self) -> None:
        case = {**channels([6, 6], 8, 1e6), "source": "x - 2"}
        best = flows(self.solve(case, "--set", "solver.tolerance=1e-12").summary)
        for tolerance in (1e-2, 1e-4, 1e-6):
            run = self.solve(case, "--set", f"solver.tolerance={tolerance}")
            self.assertLessEqual(run["residual"], tolerance)
            self.assert_all_close(flows(run.summary), best, 10 * tolerance)

    def test_a_tolerance_beyond_rounding_ends_soon_and_says_so(self) -> None:
        for preconditioner in PRECONDITIONERS[:3]:
            with self.subTest(preconditioner=preconditioner):
                case = rough(solver={"preconditioner": preconditioner})
                run = self.solve(case, "--set", "solver.tolerance=1e-30", status=3)
                self.assertIn("rounding holds the residual", run.stderr)
                self.assertLess(run["iterations"], 1000)
                self.assert_all_close(flows(run.summary), flows(self.solve(case).summary), 1e-7)

    def test_a_breakdown_is_named_and_gives_no_result(self) -> None:
        for change in (
            {"permeability": "1e150^sin(40*x*y)"},
            {"permeability": 1e-300, "source": 1e300},
        ):
            with self.subTest(**change):
                run = self.run_case(rough(**change), output=True)
                self.assertEqual((run.status, run.stdout), (1, ""))
                self.assertIn("breakdown", run.stderr)
                self.assertFalse((self.folder / "case.out" / "summary.json").exists())
