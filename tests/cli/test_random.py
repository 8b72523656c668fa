"""Random cases must converge, conserve mass, and give one answer whatever solves them.

FMSOLVE_SEEDS=1000:3000 searches that range of seeds in place of the usual few.
"""

import os

from harness import CommandTest
from random_cases import random_case
from samples import flows

# Faults that a random case may really have.
REFUSALS = (
    "too fine",
    "must balance",
    "meets only cells",
    "needs flat interfaces",
    "selects no face",
    "no active",
)
# Faces straddle on both sides of an interface in these.
CROSSING_CUTS = [105, 151, 241, 356, 432, 563, 5001]
THIN_SUBDOMAINS = [6507]


def seeds() -> list[int]:
    given = os.environ.get("FMSOLVE_SEEDS")
    if given:
        return list(range(*map(int, given.split(":"))))
    return [*range(40), *CROSSING_CUTS, *THIN_SUBDOMAINS]


class Random(CommandTest):
    def check(self, seed: int) -> bool:
        """Returns whether the case could be solved."""
        case, files = random_case(seed)
        for name, text in files.items():
            self.write(name, text)
        early = self.run_case(case, "--set=solver.max_iterations=1")
        if early.status == 2 and any(words in early.stderr for words in REFUSALS):
            return False
        self.assertIn(early.status, (0, 3), early.stderr)
        self.assertLess(early["mass_imbalance"], 1e-9)
        first = self.solve(case)
        second = self.solve(case, "--set=solver={preconditioner: two-level, kernels: general}")
        self.assertLessEqual(first["iterations"], 45)
        floor = 1e-3  # net flows may be nothing but the rounding of large opposite ones
        self.assert_all_close([floor, *flows(second.summary)], [floor, *flows(first.summary)], 1e-5)
        return True

    def test_random_cases(self) -> None:
        solved = 0
        for seed in seeds():
            with self.subTest(seed=seed):
                solved += self.check(seed)
        self.assertGreater(solved, len(seeds()) / 2)
