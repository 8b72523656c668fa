"""Results appear whole or not at all, and cost the user no other file."""

import os
import resource
import signal
import subprocess
import time
import unittest

from harness import TIMEOUT, CommandTest, binary, environment
from samples import box, rough, series, with_formats


class Publishing(CommandTest):
    def setUp(self):
        super().setUp()
        self.out = self.folder / "case.out"
        self.solve(with_formats(series(), "vtk", "npy", "csv"), output=True)
        self.earlier = self.contents()

    def contents(self):
        return {path.name: path.is_file() and path.read_bytes() for path in self.out.iterdir()}

    def assert_untouched(self):
        self.assertEqual(sorted(self.contents()), sorted(self.earlier))
        self.assertTrue(self.contents() == self.earlier)

    def test_stale_results_go_and_other_files_stay(self):
        own = ["notes.txt", "mine.pressure.npy", "solution.7.vtu", ".fmsolve-notes", "cells.csv"]
        for name in own:
            self.write(f"case.out/{name}", "mine")
        later = (self.out / "summary.json").stat().st_mtime + 60
        os.utime(self.out / "cells.csv", (later, later))  # a result that the user has since edited
        self.solve(with_formats(rough(), "vtk"), output=True)
        self.assertEqual(set(self.contents()), {*own, "solution.vtu", "mortar.vtu", "summary.json"})

    def test_an_earlier_summary_cannot_point_elsewhere(self):
        kept = [self.write(name, "mine") for name in ("outside.csv", "case.out/notes.txt")]
        names = f'"../outside.csv", "{kept[0]}", "notes.txt", "cells.csv"'
        self.write("case.out/summary.json", f'{{\n  "files": [{names}]\n}}')
        self.solve(with_formats(series()), output=True)
        self.assertEqual([path.read_text() for path in kept], ["mine", "mine"])
        self.assertFalse((self.out / "cells.csv").exists())

    def test_bad_input_changes_nothing(self):
        self.refuse(series(permeability=-1), says="permeability", output=True)
        self.assert_untouched()

    def test_a_write_that_fails_changes_nothing(self):
        for name, kind in [
            ("solution.vtu", ["vtk"]),
            ("rock.flow_x.npy", ["npy"]),
            ("cells.csv", ["csv"]),
            ("summary.json", []),
        ]:
            for folder in ("case.out", "new/deep"):
                run = self.run_case(
                    with_formats(rough(), *kind),
                    f"--output={folder}",
                    "--quiet",
                    output=True,
                    # LLVM's OpenMP cannot start under a lower limit.
                    preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1024, 1024)),
                )
                self.assertEqual((run.status, run.stdout), (1, ""))
                message = f"fmsolve: cannot write '{folder}/{name}': File too large\n"
                self.assertEqual(run.stderr, message)
            self.assert_untouched()
            self.assertFalse((self.folder / "new").exists())

    def test_a_rename_that_fails_is_rolled_back(self):
        self.write("case.out/rock.pressure.npy/kept", "a folder is in the way")
        self.earlier = self.contents()
        case = with_formats(rough(), "vtk", "npy", "csv")
        for ranks in (0, 2):
            run = self.run_case(case, output=True, ranks=ranks)
            self.assertEqual(run.status, 1)
            self.assertEqual(run.stderr.count("rock.pressure.npy': Is a directory"), 1)
            self.assert_untouched()

    def test_an_unwritable_directory_is_found_before_the_solve(self):
        folders = ["case.yaml", "case.yaml/below"]
        if os.geteuid() != 0:
            (self.folder / "locked").mkdir(mode=0o500)
            folders.append("locked")
        for folder in folders:  # building this case would end in status 2
            run = self.run_case(series(permeability=-1), "--output", folder, output=True)
            self.assertEqual(run.status, 1)
            self.assertIn(f"cannot write results to the directory '{folder}'", run.stderr)

    def test_files_get_the_usual_permissions(self):
        self.solve(series(), output=True, umask=0o027)
        self.assertEqual((self.out / "solution.vtu").stat().st_mode & 0o777, 0o640)

    def start(self, case, *options):
        process = subprocess.Popen(
            [binary(), self.write("case.yaml", case), "--quiet", *options],
            cwd=self.folder,
            env=environment(),
            stdin=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            text=True,
        )
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        return process

    def stop_while_writing(self):
        """Starts a run, and suspends it in the middle of a long file."""
        case = with_formats(series(blocks=[box("big", [0, 0], [1, 1], [300, 300])]), "csv")
        process = self.start(case)
        while process.poll() is None and not list(self.out.glob(".fmsolve-*/cells.csv")):
            time.sleep(0.001)
        process.send_signal(signal.SIGSTOP)
        if not list(self.out.glob(".fmsolve-*/cells.csv")):
            self.assertIn(process.poll(), (None, 0))
            self.skipTest("the run was too quick to be caught")
        return process

    def assert_interrupted(self, process, number):
        self.assertEqual(process.wait(TIMEOUT), -number)
        message = process.stderr.read()
        self.assertEqual(message, "fmsolve: interrupted; no results were written or changed\n")
        self.assert_untouched()

    def test_a_signal_while_solving(self):
        for number in (signal.SIGINT, signal.SIGTERM):
            sealed = {"blocks": [box("tank", [0, 0], [1, 1], [8, 8])], "source": "x - 0.5"}
            process = self.start(sealed, "--study", "8")
            self.assertIn("warning:", process.stderr.readline())
            process.send_signal(number)
            self.assert_interrupted(process, number)

    def test_a_signal_while_writing(self):
        for number in (signal.SIGINT, signal.SIGTERM):
            process = self.stop_while_writing()
            process.send_signal(number)
            process.send_signal(signal.SIGCONT)
            self.assert_interrupted(process, number)

    def test_the_next_run_clears_up_after_a_killed_one_but_not_after_a_live_one(self):
        process = self.stop_while_writing()
        self.solve(series(), output=True)
        self.assertEqual(len(list(self.out.glob(".fmsolve-*/cells.csv"))), 1)
        process.kill()
        process.wait()
        run = self.solve(series(), output=True)
        self.assertEqual(set(self.contents()), set(run["files"]))


if __name__ == "__main__":
    unittest.main()
