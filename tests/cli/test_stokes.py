"""Stokes flow alone: closed forms, orders, boundary conditions, mortars and refusals."""

import itertools
import math
from typing import Any

from harness import CommandTest, Run
from lattices import SHAPES, lattice
from samples import Case, box

SMOOTH = {
    2: {"velocity": ["sin(x + 2*y)", "exp(x)*cos(y)"], "pressure": "cos(2*x - y)"},
    3: {"velocity": ["sin(y + z)", "exp(x)*cos(z)", "sin(x*y)"], "pressure": "cos(x - y + z)"},
}
# Taylor-Hood elements hold these exactly. They have a source, and stress on every plane.
POLYNOMIAL = {
    2: {"velocity": ["x^2 - 2*x*y + y", "3*y^2 + x*y - x^2"], "pressure": "2 + x - 3*y"},
    3: {"velocity": ["x*y - z^2", "x^2 + y*z", "y^2 - x*z + x"], "pressure": "2 + x - 3*y + z"},
}
QUARTERS = [
    box("sw", [0, 0], [1, 0.5], [3, 4]),
    box("se", [1, 0], [2, 0.5], [5, 3]),
    box("nw", [0, 0.5], [1, 1], [7, 2]),
    box("ne", [1, 0.5], [2, 1], [4, 5]),
]
BRICKS = [
    box("long", [0, 0], [2, 0.4], [7, 2]),
    box("left", [0, 0.4], [0.9, 1], [5, 4]),
    box("right", [0.9, 0.4], [2, 1], [3, 3]),
]
COLUMNS = [
    box("a", [0, 0, 0], [1, 1, 1], [2, 3, 2]),
    box("b", [1, 0, 0], [2, 1, 1], [3, 2, 3]),
    box("c", [0, 1, 0], [0.8, 2, 1], [2, 2, 4]),
    box("d", [0.8, 1, 0], [2, 2, 1], [3, 3, 3]),
]
ENDS = {"xmin": {"pressure": 24}, "xmax": {"pressure": 0}}


def fluid(blocks: list[Case], **more: Any) -> Case:
    return {"physics": "stokes", "blocks": blocks, "solver": {"tolerance": 1e-11}, **more}


def square(cells: int = 4, **more: Any) -> Case:
    return fluid([box("tank", [0, 0], [1, 1], [cells, cells])], **more)


class StokesTest(CommandTest):
    def assert_exact(self, run: Run, within: float = 1e-8) -> None:
        for name in ("stokes_velocity_h1", "stokes_pressure", "mortar", "projected_mortar"):
            self.assertLess(run[f"errors.{name}"], within, name)

    def slanted_blocks(self, shape: str, sizes: tuple[int, ...], shaken: int = 2) -> list[Case]:
        """Meshes in a row, which meet on slanted planes."""
        for i, n in enumerate(sizes):
            text = lattice(shape, n, lambda p, i=i: [p[0] + i + 0.3 * p[1], *p[1:]], shaken)
            self.write(f"{i}.msh", text)
        return [{"name": f"b{i}", "mesh": f"{i}.msh"} for i in range(len(sizes))]


class Accuracy(StokesTest):
    def test_poiseuille_flow_passes_cross_points_and_junctions(self) -> None:
        for blocks, split in itertools.product((QUARTERS, BRICKS), ("none", 2)):
            with self.subTest(blocks=len(blocks), split=split):
                run = self.solve(fluid(blocks, split=split, boundary=ENDS,
                                       probes={"p": [0.7, 0.3]}))
                self.assert_close(run["outflow.xmax"], 1)
                self.assert_close(run["probes.p.pressure"], 24 - 12 * 0.7)
                self.assert_close(run["probes.p.velocity.0"], 6 * 0.3 * 0.7)

    def test_polynomials_pass_shared_edges(self) -> None:
        for boundary in ({}, {"zmax": {"traction": "exact"}}):
            self.assert_exact(self.solve(fluid(COLUMNS, exact=POLYNOMIAL[3], boundary=boundary)))

    def test_polynomials_are_exact_on_every_shape_and_split(self) -> None:
        for (shape, dimension), split in itertools.product(SHAPES.items(), (1, 5)):
            with self.subTest(shape=shape, split=split):
                case = fluid(self.slanted_blocks(shape, (2, 3), dimension), split=split)
                case |= {"exact": POLYNOMIAL[dimension],
                         "boundary": {"ymax": {"traction": "exact"}}}
                # The overlaps of two irregular quadrilaterals are not integrated exactly.
                self.assert_exact(self.solve(case), 1e-5 if shape == "hexahedra" else 1e-8)

    def test_second_order_on_every_shape(self) -> None:
        for shape, dimension in SHAPES.items():
            with self.subTest(shape=shape):
                case = fluid(self.slanted_blocks(shape, (2, 3)), exact=SMOOTH[dimension], solver={})
                run = self.solve(case, "--study", 6 - dimension - (dimension == 3))
                self.assertGreater(run["rates.stokes_velocity_h1"], 1.9)
                self.assertGreater(run["rates.stokes_pressure"], 1.8)
                self.assertGreater(run["rates.velocity"], 2.8)

    def test_subdomains_of_one_cell(self) -> None:
        for shape, dimension in SHAPES.items():
            with self.subTest(shape=shape):
                case = fluid(self.slanted_blocks(shape, (2,)), exact=POLYNOMIAL[dimension],
                             split=48)
                self.assert_exact(self.solve(case))
        self.assert_exact(self.solve(square(1, exact=POLYNOMIAL[2])))

    def test_splitting_changes_far_less_than_the_error(self) -> None:
        """The pressure may jump between subdomains, so the spaces are not quite the same."""
        runs = [
            self.solve(fluid(QUARTERS, exact=SMOOTH[2], split=split), "--refine", 2)
            for split in ("none", [2, 3])
        ]
        self.assert_close(*(run["errors.stokes_velocity_h1"] for run in runs), 0.01)
        self.assert_close(*(run["exchange.sw.se"] for run in runs), 1e-6)

    def test_inactive_cells_are_an_obstacle(self) -> None:
        hole = "abs(x - 0.5) > 0.26 or abs(y - 0.4) > 0.11"
        self.assert_exact(self.solve(square(10, exact=POLYNOMIAL[2], active=hole, split=3)))

    def test_large_offsets_and_small_units(self) -> None:
        x, h, mu = 7e6, 1e-2, 1e-3
        blocks = [box("a", [x, x], [x + h, x + h], [4, 5]),
                  box("b", [x + h, x], [x + 2 * h, x + h], [3, 7])]
        boundary = {"xmin": {"pressure": 3e7 + 10}, "xmax": {"pressure": 3e7}}
        run = self.solve(fluid(blocks, boundary=boundary, viscosity=mu, split=2, solver={}))
        self.assert_close(run["outflow.xmax"], 10 / (2 * h) * h**3 / (12 * mu), 1e-5)


class Boundaries(StokesTest):
    def test_pressure_on_slanted_faces(self) -> None:
        c, s = math.cos(0.6), math.sin(0.6)
        for shape in ("triangles", "quadrilaterals"):
            self.write("turned.msh",
                       lattice(shape, 4, lambda p: [c * p[0] - s * p[1], s * p[0] + c * p[1]], 2))
            boundary = {
                "in": {"where": f"{c}*x + {s}*y < 1e-9", "pressure": 12},
                "out": {"where": f"{c}*x + {s}*y > 1 - 1e-9", "pressure": 0},
            }
            run = self.solve(fluid([{"name": "pipe", "mesh": "turned.msh", "split": 3}],
                                   boundary=boundary))
            self.assert_close(run["outflow.out"], 1)

    def test_fluid_at_rest_stays_exactly_at_rest(self) -> None:
        heavy = {"gravity": [0, -9.81], "density": 1000, "probes": {"p": [0.7, 0.3]}}
        for condition in ({"pressure": 1e5}, {"traction": [0, -1e5]}):
            run = self.solve(fluid(QUARTERS, boundary={"ymax": condition}, **heavy))
            self.assertEqual((run["iterations"], run["probes.p.velocity"][:2]), (0, [0, 0]))
            self.assert_close(run["probes.p.pressure"], 1e5 + 9810 * 0.7, 1e-13)

    def test_a_force_drives_what_a_pressure_would(self) -> None:
        ends = {"xmin": {"pressure": 0}, "xmax": {"pressure": 0}}
        driven = self.solve(fluid(BRICKS, boundary=ends, force=[12, 0]))
        self.assert_close(driven["outflow.xmax"], 1)

    def test_a_force_that_the_pressure_takes_up(self) -> None:
        run = self.solve(fluid(QUARTERS, force=[0, -2], probes={"p": [0.7, 0.3]}))
        self.assert_close(run["probes.p.pressure"], 0.4)
        self.assertLess(abs(run["probes.p.velocity.1"]), 1e-11)

    def test_a_source_leaves_through_the_open_face(self) -> None:
        run = self.solve(fluid(BRICKS, source="3*x^2", boundary={"xmax": {"traction": [0, 0]}}))
        self.assert_close(run["outflow.xmax"], 8, 1e-12)

    def test_patches_carry_their_flow_up_to_walls(self) -> None:
        """Plug flow and a sliding lid both disagree with the wall beside them."""
        boundary = {
            "in": {"where": "x < 1e-9 and y < 0.5", "velocity": [2, 0]},
            "xmax": {"velocity": [1, 0]},
            "ymax": {"velocity": [5, 0]},
        }
        self.write("cube.msh", lattice("tetrahedra", 4, lambda p: p, 0))
        spatial = {name: {**patch, "velocity": [*patch["velocity"], 0]}
                   for name, patch in boundary.items()}
        cube = fluid([{"name": "cube", "mesh": "cube.msh", "split": 3}], boundary=spatial)
        for case in (fluid(QUARTERS, boundary=boundary), cube):
            run = self.solve(case)
            for name, flow in {"in": -1, "xmax": 1, "ymax": 0, "default": 0}.items():
                self.assertAlmostEqual(run[f"outflow.{name}"], flow, delta=1e-12)

    def test_a_step_need_not_lie_on_a_grid_line(self) -> None:
        flows = []
        for cells, inlet in [(24, 12), (25, 15), (23, 9)]:
            blocks = [box("inlet", [0, 0.5], [1, 1], [12, inlet]),
                      box("main", [1, 0], [2, 1], [16, cells])]
            run = self.solve(fluid(blocks, boundary=ENDS))
            self.assert_close(-run["outflow.xmin"], run["outflow.xmax"], 1e-12)
            self.assertEqual(run["outflow.default"], 0)
            flows.append(run["outflow.xmax"])
        self.assert_close(min(flows), max(flows), 0.02)

    def test_enclosed_flow_must_balance(self) -> None:
        boundary = {"xmin": {"velocity": ["pi/2*sin(pi*y)", 0]},
                    "xmax": {"velocity": ["6*y*(1 - y)", 0]}}
        run = self.solve(fluid(BRICKS, boundary=boundary))
        self.assertIn("mean pressure", run["warnings.0"])
        boundary["xmax"] = {"velocity": ["5.7*y*(1 - y)", 0]}
        self.refuse(fluid(BRICKS, boundary=boundary), says="net inflow of 0.05")

    def test_rigid_motions_are_refused(self) -> None:
        free = {"default": {"traction": [0, 0]}}
        self.refuse(fluid(QUARTERS, boundary=free), says="rigid body")
        self.refuse(fluid(QUARTERS, boundary=ENDS | free), says="rigid body")
        self.solve(fluid(QUARTERS, boundary={"xmin": {"velocity": [0, 1]}} | free))

    def test_a_darcy_condition_is_refused(self) -> None:
        self.refuse(square(boundary={"xmin": {"flux": 1}}), says="Darcy condition 'flux'")


class Mortars(StokesTest):
    def test_given_mortars_have_their_orders(self) -> None:
        for space, order in [("P1", 1.4), ("P2", 1.9)]:
            case = fluid(QUARTERS, exact=SMOOTH[2], mortar={"space": space, "cells": 2})
            run = self.solve(case, "--study", 3)
            self.assertGreater(run["rates.stokes_velocity_h1"], order)
            self.assertEqual({(m["space"], m["cells"]) for m in run["mortars"]}, {(space, 8)})

    def test_a_quadratic_mortar_holds_polynomials(self) -> None:
        for dimension, blocks in [(2, BRICKS), (3, COLUMNS[:2])]:
            case = fluid(blocks, exact=POLYNOMIAL[dimension], mortar={"cells": 2}, split=2)
            self.assert_exact(self.solve(case))
        case = fluid(self.slanted_blocks("tetrahedra", (2, 3)), exact=POLYNOMIAL[3],
                     mortar={"cells": 2})
        self.assert_exact(self.solve(case))

    def test_an_inner_mortar_has_fewer_unknowns(self) -> None:
        case = square(12, exact=POLYNOMIAL[2], split=3)
        runs = [self.solve(case), self.solve(case | {"inner_mortar": {"space": "P2", "cells": 1}})]
        self.assertEqual([run["mortar_unknowns"] for run in runs],
                         [2 * (4 * 23 - 4), 2 * (4 * 5 - 4)])
        self.assert_exact(runs[1])

    def test_what_suits_only_darcy_is_refused(self) -> None:
        for mortar in ({"space": "P0"}, {"space": "DP1"}, {"projection": "sharp"}):
            self.refuse(fluid(QUARTERS, mortar=mortar), says="cannot join block 'sw' to 'se'")

    def test_a_mortar_too_fine_is_refused(self) -> None:
        for cells in (12, 1000000):
            self.refuse(fluid(QUARTERS, mortar={"cells": cells}), says="mortar is too fine")

    def test_an_interface_within_one_face_of_each_side_is_refused(self) -> None:
        blocks = [box("a", [0, 0], [1, 1], [4, 4]), box("b", [1, 0.9], [2, 2], [4, 4])]
        self.refuse(fluid(blocks, boundary=ENDS), says="too small for a mortar")
