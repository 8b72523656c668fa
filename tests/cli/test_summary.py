"""The numbers of the summary, against closed forms; studies; and `expect`."""

import csv
import math
import unittest

from harness import CommandTest, strict_json
from samples import box, rough, saddle, series

# The L2 distance of a function of slope 1 from its mean, over a cell of unit size.
SLOPE = 1 / math.sqrt(12)
COSTS = ("seconds", "peak_memory_mb", "memory_estimate_mb", "threads", "ranks")


def numbers(value, path=""):
    """Every number in a summary but its costs, by path."""
    if isinstance(value, (dict, list)):
        items = value.items() if isinstance(value, dict) else enumerate(value)
        below = [numbers(item, f"{path}{key}.") for key, item in items if key not in COSTS]
        return {key: number for part in below for key, number in part.items()}
    return {path: value} if isinstance(value, (int, float)) else {}


class Summary(CommandTest):
    def test_sizes_and_costs(self):
        run = self.solve(series(), output=True)
        expected = {"format": 1, "title": "In series", "dimension": 2, "ranks": 1, "cells": 64}
        expected.update(subdomains=3, interfaces=2, converged=True, warnings=[], unmet=[])
        self.assertEqual({key: run[key] for key in expected}, expected)
        self.assertEqual(run["blocks.east"], {"scheme": "tpfa", "cells": 40, "source": 0})
        self.assertEqual(run["mortar_unknowns"], sum(m["unknowns"] for m in run["mortars"]))
        self.assertEqual(run["mortar_condition"], min(m["condition"] for m in run["mortars"]))
        self.assertIn(run["preconditioner"], ("two-level", "adaptive"))
        self.assertLessEqual(run["residual"], 1e-12)
        parts = [run["seconds"][key] for key in ("read", "setup", "solve", "write")]
        self.assertGreater(min(parts), 0)
        self.assertLessEqual(sum(parts), run["seconds.total"])
        self.assertLessEqual(run["seconds.coarse"], run["seconds.total"])
        self.assertGreater(run["peak_memory_mb"], 1)
        self.assertNotIn("errors", run.summary)
        self.assertEqual((self.folder / "case.out" / "summary.json").read_text(), run.stdout)

    def test_what_is_not_finite_is_null(self):
        run = self.solve(series(blocks=[box("one", [0, 0], [1, 1], [2, 2])]))
        self.assertEqual((run["iterations"], run["condition_estimate"]), (0, None))

    def test_flows_and_probes(self):
        run = self.solve(series(probes={"here": [0.3, 0.4], "there": [2, 0.9]}))
        self.assertEqual(list(run["outflow"]), ["xmin", "xmax", "default"])
        self.assertEqual(run["outflow.default"], 0)
        self.assertEqual(len(run["probes.here.velocity"]), 2)
        for path, value in {
            "outflow.xmin": -2,
            "outflow.xmax": 2,
            "exchange.west.east": 2,
            "exchange.east.west": -2,
            "probes.here.pressure": 3 - 2 * 0.375,
            "probes.there.pressure": 0.5,
            "probes.there.velocity.0": 2,
        }.items():
            self.assert_close(run[path], value)

    def test_exchange_joins_just_the_blocks_that_touch(self):
        blocks = [
            box("left", [0, 0], [1, 4], [3, 8], split=[1, 2]),
            box("low", [1, 0], [2, 1], [2, 4]),
            box("high", [1, 1], [2, 4], [4, 9], split=[2, 3]),
            box("right", [2, 0], [3, 4], [2, 8]),
        ]
        exchange = self.solve(series(blocks=blocks))["exchange"]
        self.assertEqual(list(exchange["left"]), ["low", "high"])
        self.assert_close(exchange["left"]["high"], 3)
        self.assert_close(exchange["right"]["low"], -1)
        self.assertLess(abs(exchange["low"]["high"]), 1e-9)

    def test_exchange_is_what_the_block_lets_out(self):
        blocks = [
            box("a", [0, 0, 0], [1, 1, 1], [3, 5, 4]),
            box("b", [1, 0, 0], [2, 1, 1], [3, 7, 5]),
        ]
        for scheme in ("tpfa", "rt1"):
            run = self.solve(series(blocks=blocks, permeability="exp(3*x*y*z)", scheme=scheme))
            self.assert_close(run["exchange.a.b"], run["outflow.xmax"], 1e-11)

    def test_errors_of_a_linear_pressure_space(self):
        # x^2 differs from its best linear fit by h^2 times a Legendre polynomial over 6.
        run = self.solve(saddle(exact={"pressure": "x^2"}, scheme="rt1"))
        self.assert_close(run["errors.pressure"], (1 / 4) ** 2 / 6 / math.sqrt(5))
        self.assertLess(run["errors.velocity"], 1e-9)

    def test_the_budget_closes(self):
        wells = {
            "pump": {"at": [2.6, 0.3], "radius": 0.01, "rate": -0.7},
            "spring": {"at": [0.4, 1.7], "radius": 0.01, "pressure": 5},
        }
        run = self.solve(rough(wells=wells))
        self.assert_close(run["source"], 0.5 * run["cells"] * (3 / 12) * (2 / 9))
        self.assert_close(run["wells.pump.rate"], -0.7)
        self.assert_close(run["wells.spring.pressure"], 5)
        supply = run["source"] + sum(well["rate"] for well in run["wells"].values())
        self.assert_close(sum(run["outflow"].values()), supply, 1e-11)

    def test_errors(self):
        errors = self.solve(saddle())["errors"]
        self.assertEqual(list(errors), ["velocity", "pressure", "mortar", "projected_mortar"])
        self.assert_close(errors["velocity"], SLOPE * math.hypot(1 / 4, 1 / 5))
        self.assert_close(errors["mortar"], SLOPE / 5)
        self.assert_close(errors["projected_mortar"], math.sqrt(2) * SLOPE / 5)
        a, b = (SLOPE / 4) ** 2, (SLOPE / 5) ** 2  # the variances of x and y in a cell
        self.assert_close(errors["pressure"], math.sqrt(a * (1 / 3 - b) + b * (1 / 3 - a) + a * b))

    def test_each_sealed_region_loses_its_own_mean(self):
        blocks = [
            box("a", [0, 0], [1, 1], [8, 4], split=[2, 2], exact={"pressure": "x + 3e7"}),
            box("b", [2, 0], [3, 1], [8, 4], split=[4, 1], exact={"pressure": "x - 1e6"}),
        ]
        run = self.solve({"blocks": blocks, "boundary": {"default": {"flux": "exact"}}})
        self.assert_close(run["errors.pressure"], math.sqrt(2) * SLOPE / 8, 1e-6)

    def test_an_anchored_region_keeps_its_mean(self):
        case = saddle(exact={"pressure": "x"}, boundary={"default": {"pressure": "x + 2"}})
        self.assert_close(self.solve(case)["errors.pressure"], math.hypot(2, SLOPE / 4))

    def busy_case(self):
        well = {"at": [2.6, 0.3], "radius": 0.01, "rate": -0.7}
        case = rough(3, wells={"pump": well}, probes={"p": [2, 1, 0.5]}, exact={"pressure": "x*y"})
        case["blocks"].append(box("shore", [3, 0, 0], [4, 2, 1], [3, 7, 5], split=[1, 2, 1]))
        return {**case, "solver": {"tolerance": 1e-12}}

    def test_threads_change_no_digit(self):
        one, three = (self.solve(self.busy_case(), "--threads", n).summary for n in (1, 3))
        self.assertEqual(numbers(one), numbers(three))

    def test_ranks_change_only_the_rounding(self):
        alone, shared = (self.solve(self.busy_case(), ranks=n) for n in (0, 3))
        for key in ("outflow", "source", "wells", "probes", "exchange", "errors", "mortars"):
            expected, found = numbers(alone[key]), numbers(shared[key])
            self.assertEqual(list(found), list(expected))
            for path, number in expected.items():
                self.assertAlmostEqual(found[path], number, delta=1e-9, msg=f"{key}.{path}")


class Study(CommandTest):
    def test_levels_and_rates(self):
        run = self.solve(saddle(), "--study", 3, "--refine", 1)
        self.assertEqual([level["cells"] for level in run["levels"]], [80, 320, 1280])
        self.assertEqual(set(run["levels.0.rates"].values()), {None})
        self.assertEqual(list(run["rates"]), list(run["errors"]))
        self.assert_close(run["rates.velocity"], 1, 1e-6)
        self.assert_close(run["rates.pressure"], 1, 1e-3)
        for key, value in run["levels.2"].items():
            self.assertEqual(run[key], value, key)

    def test_the_option_overrides_the_case(self):
        case = saddle(study={"levels": 3})
        self.assertEqual(len(self.solve(case)["levels"]), 3)
        self.assertEqual(len(self.solve(case, "--study", 1)["levels"]), 1)
        self.assertNotIn("levels", self.solve(saddle()).summary)

    def test_the_table_has_each_error_with_its_rate(self):
        text = self.command(self.write("case.yaml", saddle()), "--study", 2).stdout
        self.assertRegex(text, r"iter\. +velocity +rate +pressure +rate +mortar +rate")
        self.assertRegex(text, r"\n +0 +20 +\d+ +9.24e-02 +- ")
        self.assertRegex(text, r"\n +1 +80 +\d+ +4.62e-02 +1.00 ")

    def test_without_an_exact_solution_the_table_has_the_outflows(self):
        text = self.command(self.write("case.yaml", series()), "--study", 2).stdout
        self.assertRegex(text, r"level +cells +iter\. +xmin +xmax +default\n")
        self.assertRegex(text, r"\n +1 +256 +\d+ +-2 +2 +0\n")

    def test_study_csv_is_always_written(self):
        run = self.solve(saddle(output={"formats": []}), "--study", 2, output=True)
        self.assertEqual(run["files"], ["study.csv", "summary.json"])
        with open(self.folder / "case.out" / "study.csv", newline="") as table:
            rows = list(csv.DictReader(table))
        self.assertEqual([row["level"] for row in rows], ["0", "1"])
        self.assertEqual(rows[0]["rates.mortar"], "")
        for key in ("cells", "errors.velocity", "rates.mortar", "outflow.default"):
            self.assertEqual(float(rows[1][key]), run[key])

    def test_a_last_level_past_the_limits_is_refused_at_once(self):
        # The first level is faulty too, but that is not reached.
        run = self.refuse(saddle(permeability=-1), "--study", 19, says="cells")
        self.assertNotIn("permeability", run.stderr)


class Expect(CommandTest):
    def test_entries_that_hold(self):
        expect = {
            "outflow.xmin": {"value": -2.001, "within": 1e-3},
            "cells": {"min": 64, "max": 64},
            "converged": {"min": 1},
            "exchange.west.east": {"min": 1},
            "probes.a.b.velocity.0": {"max": 2.1},
        }
        run = self.solve(series(expect=expect, probes={"a": [1, 1], "a.b": [2, 1]}), "--quiet")
        self.assertEqual((run["unmet"], run.stderr), ([], ""))

    def test_a_line_for_each_miss(self):
        expect = {
            "cells": {"min": 1, "max": 63},
            "dimension": {"min": 3},
            "subdomains": {"min": 1},
            "interfaces": {"value": 2.5, "within": 0.1},
        }
        run = self.solve(series(expect=expect), "--quiet", status=4, output=True)
        self.assertEqual(run.stderr.splitlines(), run["unmet"])
        self.assertEqual(len(run["unmet"]), 3)
        self.assertRegex(run["unmet.0"], r"^case.yaml:\d+:\d+: cells is 64, but at most 63 is")
        self.assertIn("dimension is 2, but at least 3", run["unmet.1"])
        self.assertIn("interfaces is 2, but 2.5 within 0.1", run["unmet.2"])
        written = strict_json((self.folder / "case.out" / "summary.json").read_text())
        self.assertEqual(written["unmet"], run["unmet"])

    def test_null_meets_nothing(self):
        run = self.solve(saddle(expect={"rates.mortar": {"min": 0}}), "--study", 1, status=4)
        self.assertIn("rates.mortar is null", run.stderr)

    def test_the_time_of_writing_is_judged(self):
        case = series(expect={"seconds.write": {"max": 0}})
        self.solve(case)
        self.solve(case, output=True, status=4)

    def test_a_study_is_judged_by_its_last_level(self):
        expect = {
            "cells": {"min": 80},
            "rates.velocity": {"min": 0.99},
            "levels.0.cells": {"max": 20},
        }
        self.solve(saddle(expect=expect), "--study", 2)

    def test_not_converging_outranks_a_miss(self):
        solver = {"max_iterations": 1, "preconditioner": "none"}
        run = self.solve(rough(solver=solver, expect={"cells": {"max": 1}}), status=3)
        self.assertIn("but at most 1", run.stderr)

    def test_an_unknown_path_is_refused_with_advice(self):
        for path, advice in {
            "outflow.xmaz": "did you mean 'outflow.xmax'?",
            "outflow": "did you mean 'outflow.xmin'?",
            "errors.velocity": "'exact'",
            "levels.0.cells": "only a study",
            "title": "no number 'title'",
        }.items():
            with self.subTest(path):
                run = self.refuse(series(expect={path: {"min": 0}}), says=advice, output=True)
                self.assertRegex(run.stderr, r"^case.yaml:\d+:\d+: ")
                self.assertFalse((self.folder / "case.out").exists())


if __name__ == "__main__":
    unittest.main()
