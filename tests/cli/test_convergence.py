"""Rates of convergence on non-matching grids, and the multiscale method."""

import itertools

from harness import CommandTest
from samples import DARCY_SCHEMES, Case, box

SMOOTH = {"pressure": "exp(x/2)*cos(2*y) + x^2*y"}


def pair(**more: object) -> Case:
    blocks = [box("west", [0, 0], [1, 1], [5, 6]), box("east", [1, 0], [2, 1], [7, 10])]
    return {"blocks": blocks, "permeability": ["1 + x*y", 2], "exact": SMOOTH, **more}


def throw(dimension: int) -> list[Case]:
    """Two units beside a third, shifted so that no grid lines meet."""
    blocks = [
        ("west", [0, 0, 0], [1, 1, 1], [5, 7, 3]),
        ("lower", [1, -0.31, 0.17], [2, 0.37, 1.2], [4, 4, 4]),
        ("upper", [1, 0.37, 0], [1.8, 0.83, 0.9], [5, 4, 2]),
    ]
    return [box(name, *(part[:dimension] for part in parts)) for name, *parts in blocks]


class Rates(CommandTest):
    def test_mortars_have_the_orders_of_the_theory(self) -> None:
        """Theory promises only half an order to constants, and to the flat projection."""
        for space, projection in itertools.product(
            ("P0", "P1", "P2", "DP1", "DP2"), ("flat", "sharp")
        ):
            with self.subTest(space=space, projection=projection):
                mortar = {"space": space, "projection": projection, "cells": 1}
                run = self.solve(pair(mortar=mortar), "--refine", 3, "--study", 2)
                full = projection == "sharp" and space != "P0"
                self.assertGreater(run["rates.velocity"], 0.97 if full else 0.48)
                self.assertAlmostEqual(run["rates.pressure"], 1, delta=0.03)

    def test_the_automatic_mortar_carries_uniform_flow_exactly(self) -> None:
        for scheme, cells in itertools.product(DARCY_SCHEMES, (6, 7, 12, 17)):
            with self.subTest(scheme=scheme, cells=cells):
                case = pair(scheme=scheme, permeability=[3, 2], exact={"pressure": "2*x - 3*y"})
                run = self.solve(
                    case, f"--set=blocks.east.cells.1={cells}", "--set=solver.tolerance=1e-12"
                )
                self.assertLess(run["errors.velocity"], 1e-10)

    def test_throw_and_t_junctions_keep_the_order(self) -> None:
        for scheme, dimension, refine, order in (
            ("tpfa", 2, 2, 1),
            ("rt0", 2, 2, 1),
            ("tpfa", 3, 0, 1),
            ("rt1", 2, 0, 2),
        ):
            with self.subTest(scheme=scheme, dimension=dimension):
                case = {"blocks": throw(dimension), "scheme": scheme, "exact": SMOOTH}
                case["boundary"] = {"xmin": {"pressure": "exact"}, "default": {"flux": "exact"}}
                run = self.solve(case, "--refine", refine, "--study", 3)
                for error in ("velocity", "pressure"):
                    self.assertLess(
                        run[f"errors.{error}"],
                        run[f"levels.0.errors.{error}"] / 4 ** (0.85 * order),
                    )

    def test_linear_traces_carry_a_linear_flow_exactly_past_a_t_junction(self) -> None:
        blocks = [
            box("west", [0, 0], [1, 1], [3, 11]),
            box("lower", [1, 0], [2, 0.43], [3, 8]),
            box("upper", [1, 0.43], [2, 1], [3, 9]),
        ]
        case = {"blocks": blocks, "scheme": "rt1", "exact": {"pressure": "x*y"}}
        self.assertLess(self.solve(case, "--set=solver.tolerance=1e-12")["errors.velocity"], 1e-9)

    def test_a_sealed_domain_converges_too(self) -> None:
        run = self.solve(pair(boundary={"default": {"flux": "exact"}}), "--study", 4)
        for error in ("velocity", "pressure"):
            self.assertAlmostEqual(run[f"rates.{error}"], 1, delta=0.05)

    def test_a_mortar_that_is_too_fine_is_refused_with_one_that_works(self) -> None:
        run = self.refuse(pair(mortar={"space": "P1", "cells": 30}), says="too fine")
        cells = int(run.stderr.split("works with cells: ")[1])
        self.assertGreater(
            self.solve(pair(mortar={"space": "P1", "cells": cells}))["mortar_condition"], 0
        )


class Multiscale(CommandTest):
    def test_richer_mortars_approach_the_fine_flow_from_below(self) -> None:
        """The flow maximises a functional over the mortar space, and these spaces are nested."""
        case = {
            "blocks": [box("rock", [0, 0], [4, 3], [48, 36], split=[4, 3])],
            "permeability": "30^(sin(7*x + 2*y)*cos(11*y))",
            "boundary": {"xmin": {"pressure": 1}, "xmax": {"pressure": 0}},
            "solver": {"tolerance": 1e-12},
        }
        outflows = []
        for space, cells, unknowns in (
            ("P0", 1, 1),
            ("P1", 1, 2),
            ("P1", 3, 4),
            ("DP2", 3, 9),
            ("P0", 12, 12),
        ):
            run = self.solve({**case, "inner_mortar": {"space": space, "cells": cells}})
            self.assertEqual(run["mortar_unknowns"], 17 * unknowns)
            outflows.append(run["outflow.xmax"])
        self.assertEqual(outflows, sorted(set(outflows)))
        self.assert_close(outflows[-1], self.solve(case)["outflow.xmax"], 1e-10)
