"""Inactive cells, closed axes and the smallest subdomains."""

import itertools

from harness import CommandTest
from lattices import lattice
from samples import DARCY_SCHEMES, PRECONDITIONERS, Case, box, flows


def strip(**more: object) -> Case:
    """Without inactive cells, each unit of height carries a flow of 1."""
    return {
        "blocks": [box("rock", [0, 0], [12, 12], [12, 12], split=3)],
        "boundary": {"xmin": {"pressure": 12}, "xmax": {"pressure": 0}},
        "solver": {"tolerance": 1e-12},
        **more,
    }


class Inactive(CommandTest):
    def test_a_wall_cuts_subdomains_and_a_band_empties_them(self) -> None:
        rock = "(abs(y - 1.5) > 0.5 and abs(y - 6) > 2)"
        for scheme, key in itertools.product(DARCY_SCHEMES, ("active", "permeability")):
            with self.subTest(scheme=scheme, key=key):
                run = self.solve(strip(scheme=scheme, **{key: rock}))
                self.assertEqual((run["cells"], run["subdomains"]), (7 * 12, 6))
                self.assert_close(run["outflow.xmax"], 7)

    def test_a_pocket_gets_a_warning_and_a_pressure_of_zero(self) -> None:
        """It lies across four subdomains, in a band that is otherwise inactive."""
        case = strip(active="abs(y - 4) > 2 or max(abs(x - 4), abs(y - 4)) < 1")
        case["probes"] = {"pocket": [3.5, 4.5]}
        for scheme, preconditioner in zip(DARCY_SCHEMES, PRECONDITIONERS):
            run = self.solve(
                {**case, "scheme": scheme}, "--set", f"solver.preconditioner={preconditioner}"
            )
            self.assert_close(run["outflow.xmax"], 8)
            self.assertEqual(run["probes.pocket.pressure"], 0)
            self.assertIn("the region of 4 cells at (3.5, 3.5)", run.stderr)
        self.refuse({**case, "source": 2}, says="net inflow of 8")

    def test_a_wall_across_the_flow_stops_it(self) -> None:
        run = self.solve(strip(active="abs(x - 5.5) > 0.5", probes={"upstream": [4.5, 7.5]}))
        self.assert_all_close([1 + f for f in flows(run.summary)], [1, 1, 1], 1e-13)
        self.assert_close(run["probes.upstream.pressure"], 12, 1e-12)

    def test_inactive_cells_cover_part_of_a_non_matching_interface(self) -> None:
        self.write("east.msh", lattice("triangles", 8, lambda p: [6 + 6 * p[0], 12 * p[1]], 0))
        easts: list[Case] = [
            box("east", [6, 0], [12, 12], [5, 20]),
            {"mesh": "east.msh", "scheme": "rt0"},
        ]
        for scheme, east in itertools.product(DARCY_SCHEMES, easts):
            with self.subTest(scheme=scheme, east=east):
                west = box("west", [0, 0], [6, 12], [3, 12], split=[2, 1])
                run = self.solve(
                    strip(blocks=[west, east], scheme=scheme, active="abs(y - 4.5) > 1.5")
                )
                self.assert_close(run["outflow.xmax"], 9)

    def test_a_tight_face_does_not_lead_water_around_a_wall(self) -> None:
        """One face of the caprock spans the wall. The flow is about its K, not the aquifer's."""
        aquifer = box("aquifer", [0, 0], [12, 2], [24, 4], active="abs(x - 6) > 0.5")
        for scheme, cells in itertools.product(DARCY_SCHEMES, (3, 5)):
            with self.subTest(scheme=scheme, cells=cells):
                cap = box("cap", [0, 2], [12, 4], [cells, 2], permeability=1e-8)
                run = self.solve(strip(blocks=[aquifer, cap], scheme=scheme))
                self.assertAlmostEqual(run["outflow.xmax"] / 12e-8, 2, delta=1.6)

    def test_a_block_may_be_all_inactive_but_the_domain_not(self) -> None:
        blocks = [
            box("rock", [0, 0], [12, 5], [6, 5]),
            box("void", [0, 5], [12, 9], [7, 3], active=0),
        ]
        self.assert_close(self.solve(strip(blocks=blocks))["outflow.xmax"], 5)
        self.refuse(strip(active=0), says="active")

    def test_rows_that_are_closed_to_each_other_keep_their_own_flows(self) -> None:
        case = strip(permeability=["1 + floor(y)", 0], probes={"top": [6.5, 11.5]})
        run = self.solve(case, "--set", "boundary.xmin.pressure=12*floor(y)")
        self.assert_close(run["outflow.xmax"], sum(j * (1 + j) for j in range(12)))
        self.assertEqual(run["probes.top.velocity.1"], 0)

    def test_each_cell_may_be_a_subdomain(self) -> None:
        for scheme, preconditioner in itertools.product(DARCY_SCHEMES, PRECONDITIONERS):
            with self.subTest(scheme=scheme, preconditioner=preconditioner):
                case = strip(scheme=scheme, permeability="1 + floor(y/3)")
                case["blocks"] = [box("rock", [0, 0], [12, 12], [5, 4], split=[5, 4])]
                run = self.solve(case, "--set", f"solver.preconditioner={preconditioner}")
                self.assertEqual(run["subdomains"], 20)
                self.assert_close(run["outflow.xmax"], 30)

    def test_a_domain_may_be_one_cell(self) -> None:
        for scheme in DARCY_SCHEMES:
            case = strip(scheme=scheme, blocks=[box("rock", [0, 0], [12, 3], [1, 1])])
            self.assert_close(self.solve(case)["outflow.xmax"], 3)
            self.assertEqual(self.solve({**case, "boundary": {}})["outflow.default"], 0)
