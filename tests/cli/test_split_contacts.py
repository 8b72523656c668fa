"""Splitting blocks through each other's faces leaves the automatic mortar as it is."""

from harness import CommandTest


def blocks(west, east, **more):
    ones = [1] * len(west)
    return {
        "blocks": [
            {"name": "west", "box": [[0] * len(west), ones], "cells": west},
            {"name": "east", "box": [[1] + [0] * len(west[1:]), [2] + ones[1:]], "cells": east},
        ],
        "solver": {"tolerance": 1e-12},
        **more,
    }


ROUGH = {
    "permeability": "exp(4*sin(9*y)*cos(7*x))",
    "boundary": {"xmin": {"pressure": "1 + y"}, "xmax": {"pressure": 0}},
}
GRIDS = [([6, 23], [7, 37]), ([3, 11, 7], [4, 17, 12])]  # no lines in common


class SplitContacts(CommandTest):
    def test_uniform_flow_stays_exact(self):
        for west, east in GRIDS:
            with self.subTest(west=west):
                case = blocks(west, east, split=3, exact={"pressure": "1 + x - 2*y"})
                errors = self.solve(case)["errors"]
                self.assertLess(errors["velocity"], 1e-9)
                self.assertLess(errors["projected_mortar"], 1e-9)

    def test_the_answer_is_that_of_whole_blocks(self):
        for west, east in GRIDS:
            for scheme in ("tpfa", "bdm1"):
                with self.subTest(west=west, scheme=scheme):
                    case = blocks(west, east, scheme=scheme, **ROUGH)
                    whole = self.solve(case, "--set", "split=none")
                    split = self.solve(case, "--set", "split=3")
                    self.assert_close(split["outflow.xmax"], whole["outflow.xmax"], 1e-9)
                    self.assert_close(split["exchange.west.east"], whole["outflow.xmax"], 1e-9)
                    self.assertLess(split["iterations"], 40)

    def test_the_automatic_split_changes_no_error(self):
        case = blocks([71, 73], [59, 101], exact={"pressure": "sin(x + 2*y)"})
        split, whole = self.solve(case), self.solve(case, "--set", "split=none")
        self.assertGreater(split["subdomains"], 2)
        for name, error in whole["errors"].items():
            self.assert_close(split["errors"][name], error, 1e-6)

    def test_ranks_see_the_whole_mortar(self):
        case = blocks(*GRIDS[1], split=3, exact={"pressure": "sin(x + 2*y)*exp(z)"})
        serial, ranks = self.solve(case), self.solve(case, ranks=3)
        for path in ("errors.mortar", "errors.projected_mortar", "exchange.west.east"):
            self.assert_close(ranks[path], serial[path], 1e-9)

    def test_flow_without_net_flow_through_any_face_balances(self):
        case = blocks([3, 1], [3, 1], scheme="bdm1", boundary={"xmin": {"pressure": "y"}})
        case["probes"] = {"near": [0.01, 0.1]}
        self.assertLess(self.solve(case)["probes.near.velocity.0"], -0.1)
