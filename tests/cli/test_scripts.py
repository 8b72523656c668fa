"""The project's scripts: installing packages, with stand-ins for the system's tools, and layers."""

import os
import re
import shutil
import subprocess
import sys

from harness import ROOT, CommandTest

# apt-get knows no package until it has been updated, and `old` is the only one installed.
TOOLS = {
    "dpkg-query": "echo ' old=installed  removed=config-files '; exit 1",
    "apt-get": """echo "apt-get $*"
        case $* in
        *update) : >lists ;;
        *unknown*) exit 100 ;;
        *) [ -e lists ] ;;
        esac""",
    "sudo": 'echo sudo; exec "$@"',
    "id": "echo $USER_ID",
}


class Installing(CommandTest):
    def install(self, packages, without=(), **variables):
        """Runs install_packages, and gives its status and the lines on stderr."""
        tools = self.folder / "bin"
        shutil.rmtree(tools, ignore_errors=True)
        for name in TOOLS.keys() - without:
            self.write(f"bin/{name}", f"#!/bin/sh\n{TOOLS[name]}\n").chmod(0o755)
        for name in "bash", "dirname", "env", "nproc", "realpath":
            os.symlink(shutil.which(name), tools / name)
        done = subprocess.run(
            ["bash", "-c", f'source "$0"; install_packages {packages}', ROOT / "scripts/lib.sh"],
            cwd=self.folder, env={"PATH": str(tools), "USER_ID": "0", **variables},
            capture_output=True, text=True)
        self.assertEqual(done.stdout, "")
        return done.returncode, done.stderr.splitlines()

    def test_nothing_is_missing(self):
        self.assertEqual(self.install("old"), (0, []))

    def test_updates_only_when_needed(self):
        for updates in 1, 0:
            status, lines = self.install("old removed new")
            self.assertEqual((status, len(lines)), (0, 2 + updates), lines)
            self.assertRegex(lines[0], "^Installing .*: removed new$")
            self.assertEqual(lines[1].endswith(" update"), bool(updates))
            self.assertRegex(lines[-1], "^apt-get .*install .*[0-9] removed new$")

    def test_uses_sudo_unless_root(self):
        status, lines = self.install("new", USER_ID="1000")
        self.assertEqual((status, lines[1::2]), (0, ["sudo", "sudo"]))

    def test_stops_if_apt_fails(self):
        status, lines = self.install("unknown")
        self.assertEqual((status, lines[-1]), (1, "Could not install: unknown"))

    def test_lists_what_it_cannot_install(self):
        for how in ({"without": ["apt-get"]}, {"without": ["sudo"], "USER_ID": "1000"},
                    {"FMSOLVE_NO_INSTALL": "1"}):
            status, lines = self.install("new", **how)
            self.assertEqual((status, len(lines)), (0, 1), lines)
            self.assertTrue(lines[0].endswith(" new"))

    def test_every_imported_module_is_installed(self):
        """Else the tests would pass on a machine that happens to have it, and on no new one."""
        files = [path for folder in ("tests", "examples", "configs", "scripts")
                 for path in (ROOT / folder).rglob("*.py")]
        imported = {name for path in files for name in
                    re.findall(r"^ *(?:import|from(?= \S+ import)) (\w+)", path.read_text(), re.M)}
        self.assertIn("numpy", imported)
        installed = re.findall(r"python3-(\w+)", (ROOT / "scripts/lib.sh").read_text())
        known = {*sys.stdlib_module_names, *(path.stem for path in files), *installed}
        self.assertEqual(imported - known, set())


class Layers(CommandTest):
    def check(self, name, line):
        path = self.write(f"src/{name}", f"/* A file. */\n{line}\n")
        done = subprocess.run([ROOT / "scripts/check-layers", self.folder / "src"],
                              capture_output=True, text=True)
        path.unlink()
        return done.returncode, done.stderr.split(":")[0]

    def test_allows(self):
        for name, line in [("mesh/a.c", '#include "case/case.h"'),
                           ("mesh/a.h", '#include "mesh/mesh.h"'),
                           ("base/a.c", "#include <cholmod.h>"),
                           ("base/a.c", "#pragma omp parallel"),
                           ("case/a.c", "#include <complex.h>")]:
            self.assertEqual(self.check(name, line), (0, ""), line)

    def test_refuses(self):
        for name, line in [("case/a.c", '#include "mesh/mesh.h"'),
                           ("case/a.h", "#include <mesh/mesh.h>"),
                           ("case/a.c", '#include "base/../mesh/mesh.h"'),
                           ("case/a.c", '#include "mpi.h"'),
                           ("solver/a.c", "#include <suitesparse/cholmod.h>"),
                           ("solver/a.c", "#include <cblas.h>"),
                           ("solver/a.c", "#include <omp.h>"),
                           ("solver/a.c", '#include "base/lapack.h"'),
                           ("solver/a.c", "#pragma omp parallel"),
                           ("extra/a.c", "")]:
            self.assertEqual(self.check(name, line), (1, f"src/{name}"), line)
