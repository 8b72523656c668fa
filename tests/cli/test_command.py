"""Options, exit statuses, and what goes to which stream."""

import os
import re
import unittest

from harness import CommandTest
from samples import box, rough, series

# Its only condition is a flux of 0, which draws a warning.
SEALED = {"blocks": [box("tank", [0, 0], [1, 1], [4, 4])], "source": "x - 0.5"}
STOP_EARLY = ["--set", "solver={max_iterations: 1, preconditioner: none}"]


class Usage(CommandTest):
    def test_help_lists_every_option(self):
        run = self.command("--help")
        self.assertEqual((run.status, run.stderr), (0, ""))
        for option in "set refine study json output no-output threads check quiet version".split():
            self.assertRegex(run.stdout, rf"--{option} .* \w+")

    def test_version_is_the_summary_s(self):
        run = self.command("--version")
        self.assertEqual(run.status, 0)
        self.assertEqual(run.stdout, f"fmsolve {self.solve(series())['version']}\n")

    def test_bad_usage_names_the_fault(self):
        self.write("case.yaml", series())
        for words, text in [
            ([], "no case file"),
            (["missing.yaml"], "missing.yaml"),
            (["case.yaml", "other.yaml"], "other.yaml"),
            (["case.yaml", "viscosity=2"], "--set"),
            (["case.yaml", "--refnie", "2"], "did you mean --refine?"),
            (["case.yaml", "--refine"], "--refine needs a value"),
            (["case.yaml", "--output", "--json"], "--output needs a value"),
            (["case.yaml", "--output="], "--output needs a value"),
            (["case.yaml", "--refine", "-1"], "'-1'"),
            (["case.yaml", "--refine", "1.5"], "'1.5'"),
            (["case.yaml", "--refine", "9" * 30], "whole number"),
            (["case.yaml", "--refine", "40"], "cells"),
            (["case.yaml", "--study", "0"], "'0'"),
            (["case.yaml", "--threads", "0"], "'0'"),
            (["case.yaml", "--json=yes"], "takes no value"),
            (["case.yaml", "--set", "viscosity"], "PATH=VALUE"),
        ]:
            with self.subTest(words):
                run = self.command(*words)
                self.assertEqual((run.status, run.stdout), (2, ""))
                self.assertIn(text, run.stderr)
        self.assertEqual(os.listdir(self.folder), ["case.yaml"])

    def test_settings_apply_in_order(self):
        run = self.solve(series(), "--set", "viscosity=8", "--set=viscosity=4")
        self.assert_close(run["outflow.xmax"], 0.5)

    def test_refine_halves_every_cell(self):
        run = self.solve(series(), "--refine=2")
        self.assertEqual((run["cells"], run["refine"]), (64 * 16, 2))

    def test_a_case_may_look_like_an_option(self):
        self.write("-odd.yaml", series())
        self.assertEqual(self.command("--json", "--no-output", "--", "-odd.yaml")["cells"], 64)

    def test_threads_come_from_the_option_and_then_the_environment(self):
        three = {"OMP_NUM_THREADS": "3"}
        self.assertEqual(self.solve(series(), env=three)["threads"], 3)
        self.assertEqual(self.solve(series(), "--threads", 5, env=three)["threads"], 5)

    def test_where_results_go(self):
        self.write("models/river.v2.yaml", series())
        for words, folder in [
            ([], "river.v2.out"),
            (["--set", "output.directory=beside"], "models/beside"),
            (["--set", "output.directory=unused", "--output", "new/deep/"], "new/deep"),
        ]:
            self.assertEqual(self.command("models/river.v2.yaml", *words).status, 0)
            self.assertTrue((self.folder / folder / "summary.json").is_file(), folder)
        self.assertEqual(list(self.folder.rglob("unused")), [])

    def test_no_output_writes_nothing(self):
        self.assertEqual(self.solve(series(), "--study", 2)["files"], [])
        self.assertEqual(os.listdir(self.folder), ["case.yaml"])


class Streams(CommandTest):
    def test_an_input_error_starts_with_its_place(self):
        run = self.refuse("title: t\nviscosty: 2\n", says="viscosity")
        self.assertRegex(run.stderr, r"\Acase.yaml:2:1: [^\n]*\n\Z")

    def test_stopping_short_still_writes_results(self):
        run = self.solve(rough(), *STOP_EARLY, status=3, output=True)
        self.assertIs(run["converged"], False)
        self.assertIn("not converged: after 1 iteration ", run.stderr)
        self.assertTrue((self.folder / "case.out" / "solution.vtu").is_file())

    def test_warnings_go_to_stderr_and_the_summary_once(self):
        run = self.solve(SEALED, "--quiet")
        self.assertEqual(len(run["warnings"]), 1)
        self.assertEqual(run.stderr, f"warning: {run['warnings.0']}\n")

    def test_warnings_show_when_a_later_stage_fails(self):
        run = self.refuse({**SEALED, "expect": {"nothing": {"min": 0}}}, says="nothing")
        self.assertRegex(run.stderr, "warning: .*pressure")

    def test_quiet_prints_nothing(self):
        run = self.command(self.write("case.yaml", series()), "--quiet")
        self.assertEqual((run.status, run.stdout, run.stderr), (0, "", ""))

    def test_the_budget_lists_every_flow_and_their_sum(self):
        pump = {"pump": {"at": [2.1, 0.4], "radius": 0.01, "rate": -0.25}}
        self.write("case.yaml", series(wells=pump, source="if(x < 1, 0.75, 0)"))
        summary = self.command("case.yaml", "--json")
        lines = self.command("case.yaml").stdout.split("\nBudget")[1].split("\n\n")[0].splitlines()
        # A row has a label, what comes in, and what goes out.
        rows = {
            row[:24].strip(): [float(field.strip() or 0) for field in (row[24:40], row[40:])]
            for row in lines[1:]
        }
        self.assertEqual(rows["well pump"], [0, 0.25])
        self.assertEqual(rows["source in west"], [0.75, 0])
        self.assertEqual(rows["patch default"], [0, 0])
        self.assert_close(rows["patch xmin"][0], -summary["outflow.xmin"], 1e-7)
        self.assert_close(rows["patch xmax"][1], summary["outflow.xmax"], 1e-7)
        self.assert_close(rows["total"][1], summary["outflow.xmax"] + 0.25, 1e-7)
        self.assertLess(abs(rows["sum, in - out"][0]), 1e-12)

    def test_a_title_cannot_steer_the_terminal(self):
        run = self.command(self.write("case.yaml", series()), "--set", r'title="a\x9b2Jb\nc"')
        self.assertTrue(run.stdout.startswith("a?2Jb c\n"), run.stdout)

    def test_lost_output_is_a_failure(self):
        self.write("case.yaml", series())
        reader, writer = os.pipe()
        os.close(reader)
        with open("/dev/full", "wb") as full, open(writer, "wb") as pipe:
            faults = ({"stdout": full}, {"stdout": pipe}, {"preexec_fn": lambda: os.close(1)})
            for words in (["case.yaml"], ["case.yaml", "--json"], ["--help"]):
                for how in faults:
                    with self.subTest(words=words, how=how):
                        run = self.command(*words, **how)
                        self.assertEqual(run.status, 1)
                        self.assertIn("cannot write to standard output", run.stderr)


class Check(CommandTest):
    MORTAR = {"space": "P1", "cells": 2, "projection": "sharp"}

    def test_it_gives_the_sizes_of_the_solve_without_solving(self):
        case = series(mortar=self.MORTAR)
        checked = self.run_case(case, "--check", "--refine", 1, output=True)
        self.assertEqual(checked.status, 0)
        self.assertEqual(os.listdir(self.folder), ["case.yaml"])
        self.assertNotIn("iterations", checked.summary)
        self.assertGreater(checked["memory_estimate_mb"], 0)
        solved = self.solve(case, "--refine", 1)
        for key in ("cells", "subdomains", "interfaces", "mortar_unknowns", "mortars"):
            self.assertEqual(checked[key], solved[key], key)

    def test_it_lists_the_interfaces(self):
        run = self.command(self.write("case.yaml", series(mortar=self.MORTAR)), "--check")
        self.assertRegex(run.stdout, r"64 cells in 3 subdomains, 2 interfaces with 9 mortar")
        self.assertRegex(run.stdout, r"inside west +1 +trace +exact +6 +6 +1.000")
        self.assertRegex(run.stdout, r"west \| east +1 +P1 +sharp +2 +3 +0.9")
        self.assertRegex(run.stdout, r"memory estimate is \d+ MB")

    def test_it_sizes_the_last_level_of_a_study(self):
        self.assertEqual(self.run_case(series(), "--check", "--study", 3)["cells"], 64 * 16)

    def test_it_refuses_what_a_solve_would(self):
        self.refuse(series(permeability=-1), "--check", says="permeability")
        self.refuse(series(expect={"iteration": {"max": 9}}), "--check", says="'iterations'")


class Ranks(CommandTest):
    def test_everything_is_said_once(self):
        self.assertEqual(self.command("--version", ranks=2).stdout.count("fmsolve"), 1)
        run = self.command(self.write("case.yaml", SEALED), "--no-output", ranks=3)
        self.assertEqual((run.status, run.stdout.count("Budget")), (0, 1))
        self.assertEqual(run.stderr.count("warning:"), 1)

    def test_a_fault_gives_one_message_and_its_status(self):
        for words, status, text in [
            (["--bogus"], 2, "unknown option"),
            (["--set", "permeability=2.7 - x"], 2, "permeability"),
            (STOP_EARLY, 3, "not converged"),
            (["--set", "expect={cells: {max: 1}}"], 4, "is expected"),
        ]:
            with self.subTest(words):
                run = self.run_case(rough(), *words, ranks=2)
                self.assertEqual(run.status, status)
                self.assertEqual(len(re.findall(f"^.*(?:{text})", run.stderr, re.M)), 1, run.stderr)

    def test_ranks_share_the_cores(self):
        unbound = {"OMPI_MCA_hwloc_base_binding_policy": "none", "OMP_NUM_THREADS": ""}
        run = self.solve(series(), ranks=2, env=unbound)
        self.assertEqual(run["ranks"], 2)
        self.assertLessEqual(run["threads"], max(1, len(os.sched_getaffinity(0)) // 2))
        self.assertEqual(self.solve(series(), "--threads", 3, ranks=2)["threads"], 3)


if __name__ == "__main__":
    unittest.main()
