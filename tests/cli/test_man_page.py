"""The man page says what --help says, and its examples run."""

import re
import shlex

from harness import ROOT, CommandTest

PAGE = (ROOT / "docs" / "fmsolve.1").read_text().replace(r"\-", "-").replace(r"\(aq", "'")


def tags(section):
    """The heads of the items in a section of the page, as plain text."""
    text = PAGE.split(f".SH {section}\n")[1].split("\n.SH ")[0]
    return [" ".join(re.sub(r'"|\\f.', "", tag).split()).replace(" ,", ",")
            for tag in re.findall(r"^\.TP\n\.\w+ (.*)", text, re.MULTILINE)]


class ManPage(CommandTest):
    def listed(self, heading):
        """The heads of the items under a heading of --help."""
        lines = self.command("--help").stdout.split(f"{heading}:\n")[1].split("\n\n")[0]
        return [re.match(r" *(-\w, )?\S+( [A-Z=]+)?", line)[0].strip()
                for line in lines.splitlines()]

    def test_options(self):
        self.assertEqual(tags("OPTIONS"), self.listed("Options"))

    def test_exit_statuses(self):
        self.assertEqual(tags("EXIT STATUS"), self.listed("Exit status"))

    def test_examples(self):
        case, commands = re.findall(r"^\.EX\n(.*?)^\.EE", PAGE, re.MULTILINE | re.DOTALL)
        self.write("fault.yaml", case)
        for line in commands.splitlines():
            run = self.command(*shlex.split(line)[1:])
            self.assertEqual(run.status, 0, run.stderr)
        self.assertTrue((self.folder / "fault.out" / "summary.json").exists())
