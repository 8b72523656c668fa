"""Every case that the project ships or shows must run, and the scripts with them."""

import csv
import re
import shutil
import subprocess
from pathlib import Path

from harness import ROOT, TIMEOUT, CommandTest, binary, data_file, environment

SPE10 = ROOT / "examples" / "spe10.yaml"


def shown_cases() -> list[tuple[str, str]]:
    """The place and text of each YAML block in the manual that has blocks of its own."""
    found = []
    for page in [*ROOT.glob("README.md"), *sorted(ROOT.glob("docs/*.md"))]:
        text = page.read_text()
        for block in re.finditer(r"^```yaml\n(.*?)^```", text, re.M | re.S):
            if re.search(r"^blocks:", block[1], re.M):
                line = text.count("\n", 0, block.start()) + 1
                found.append((f"{page.name}:{line}", block[1]))
    return found


class Examples(CommandTest):
    def script(self, path: Path, *words: object) -> str:
        done = subprocess.run(
            [path, *map(str, words)],
            cwd=self.folder,
            env=environment(FMSOLVE=binary()),
            capture_output=True,
            text=True,
            timeout=TIMEOUT,
            check=False,
        )
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout

    def test_examples_meet_their_expectations_and_are_listed(self) -> None:
        index = (ROOT / "examples" / "README.md").read_text()
        for path in sorted(ROOT.glob("examples/*.yaml")):
            with self.subTest(path.name):
                self.assertIn(f"({path.name})", index)
                if path != SPE10:
                    self.assertEqual(self.solve(path)["warnings"], [])

    def test_all_of_spe10(self) -> None:
        run = self.solve(SPE10, "--set", f"permeability.file={data_file('spe10/spe_perm.dat.gz')}")
        self.assertLess(run["iterations"], 50)

    def test_the_first_levels_of_every_study(self) -> None:
        for path in sorted(ROOT.glob("configs/*.yaml")):
            with self.subTest(path.name):
                run = self.solve(path, "--study", 2, "--set", "expect={}")
                self.assertGreater(run["rates.pressure"], 0.9)

    def test_cases_in_the_manual(self) -> None:
        """They may name the files among the examples."""
        shutil.copytree(ROOT / "examples", self.folder, dirs_exist_ok=True)
        cases = shown_cases()
        self.assertGreater(len(cases), 5)
        for place, text in cases:
            with self.subTest(place):
                self.solve(text)

    def test_the_tables_of_the_paper_are_near_the_published_ones(self) -> None:
        tables = self.script(ROOT / "scripts" / "paper", 4).strip().split("\n\n")
        self.assertEqual(len(tables), 5)
        manual = (ROOT / "docs" / "verification.md").read_text()
        for table in tables:
            title, _, _, *rows, _ = table.split("\n")
            self.assertEqual(len(rows), 4)
            for row in rows:
                _, velocity, their_velocity, pressure, their_pressure = map(float, row.split()[:5])
                self.assert_close(pressure, their_pressure, 0.02)
                if "p1" in title:
                    self.assert_close(velocity, their_velocity, 0.03)
                self.assertIn(row, manual)

    def test_the_sweep_has_a_row_for_each_mortar(self) -> None:
        lines = self.script(ROOT / "examples" / "sweep.sh").splitlines()
        rows = {(r["space"], r["cells"], r["projection"]): r for r in csv.DictReader(lines)}
        self.assertEqual(len(rows), 30)
        self.assertEqual(rows["DP2", "4", "sharp"]["errors.velocity"], "")
        mortar = "mortar={space: P1, cells: 2, projection: sharp}"
        run = self.solve(
            ROOT / "examples/manufactured.yaml", "--study=1", "--set", mortar, "--set=expect={}"
        )
        self.assertEqual(float(rows["P1", "2", "sharp"]["errors.velocity"]), run["errors.velocity"])
