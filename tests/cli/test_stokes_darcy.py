"""Coupled Stokes-Darcy flow: a direct solve, closed forms, the iteration, and the shipped cases."""

import itertools
import math
from typing import Any

import numpy as np
import stokes_reference
from harness import ROOT, CommandTest
from lattices import SHAPES, lattice
from samples import Case, box

STUDY = ROOT / "configs" / "stokes-darcy.yaml"


def river(fluid: list[int], rock: list[int], **more: Any) -> Case:
    """The problem of stokes_reference."""
    ends = {"xmin": {"pressure": 3}, "xmax": {"pressure": 1}}
    blocks = [
        box("fluid", [0, 0], [1, 1], fluid, physics="stokes", boundary=ends),
        box("rock", [0, -1], [1, 0], rock, boundary={"ymin": {"pressure": 0}}),
    ]
    return {"blocks": blocks, **more}


def channel_flow(drop: float, depth: float, viscosity: float, friction: float) -> float:
    """The flow between a wall and a bed, under a pressure drop per length."""
    slip = viscosity / (friction * depth)
    return drop * depth**3 / (12 * viscosity) * (1 + 4 * slip) / (1 + slip)


class Accuracy(CommandTest):
    def test_a_direct_solve_of_the_whole_system_agrees(self) -> None:
        data = stokes_reference.Coupled((6, 4), (7, 5), 0.3, 0.02, 0.7, (0.5, -2))
        velocity, pressure, below = stokes_reference.solve(data)
        case = river([6, 4], [7, 5], viscosity=0.3, permeability=0.02, slip={"alpha": 0.7})
        case["blocks"][0] |= {"split": [2, 1], "force": [0.5, -2]}
        case["blocks"][1] |= {"split": [3, 2]}
        nodes = list(itertools.product(range(5), (0, 1, 2, 4, 5, 6)))
        cells = list(itertools.product(range(5), range(7)))
        probes = {f"n{j}-{i}": [i / 6, j / 4] for j, i in nodes}
        probes |= {f"c{j}-{i}": [(i + 0.5) / 7, (j + 0.5) / 5 - 1] for j, i in cells}
        run = self.solve(case | {"probes": probes, "solver": {"tolerance": 1e-12}})["probes"]
        for j, i in nodes:
            found = run[f"n{j}-{i}"]
            np.testing.assert_allclose(found["velocity"][:2], velocity[:, 2 * j, 2 * i], atol=1e-10)
            self.assertAlmostEqual(found["pressure"], pressure[j, i + (i > 3)], delta=1e-9)
        for j, i in cells:
            self.assertAlmostEqual(run[f"c{j}-{i}"]["pressure"], below[j, i], delta=1e-10)

    def test_slip_along_a_slanted_bed_of_every_shape(self) -> None:
        c, s = math.cos(0.4), math.sin(0.4)
        ends = {
            "in": {"where": f"{c}*x + {s}*y < 1e-9", "pressure": 2},
            "out": {"where": f"{c}*x + {s}*y > 1 - 1e-9", "pressure": 0},
        }
        for shape in ("triangles", "quadrilaterals", "tetrahedra"):
            for name, n, lift in [("fluid", 2, 0), ("rock", 3, -1)]:

                def place(p: list[float], lift: int = lift) -> list[float]:
                    return [c * p[0] - s * (p[1] + lift), s * p[0] + c * (p[1] + lift), *p[2:]]

                self.write(f"{name}.msh", lattice(shape, n, place, 2))
            y = f"({c}*y - {s}*x)"  # with viscosity 1 and friction 5, u = (1 - y)(y + 1/6)
            speed = f"(1 - {y})*({y} + 1/6)"
            exact = {"pressure": f"2 - 2*({c}*x + {s}*y)"}
            velocity = [f"{c}*{speed}", f"{s}*{speed}", 0][: SHAPES[shape]]
            blocks = [
                {"name": "fluid", "mesh": "fluid.msh", "physics": "stokes", "boundary": ends},
                {"name": "rock", "mesh": "rock.msh", "scheme": "bdm1", "exact": exact},
            ]
            blocks[0]["exact"] = exact | {"velocity": velocity}
            run = self.solve({"blocks": blocks, "permeability": 0.04, "split": 2,
                              "solver": {"tolerance": 1e-11}})
            self.assert_close(run["outflow.out"], channel_flow(2, 1, 1, 5))
            self.assertLess(run["errors.velocity"], 1e-9)
            self.assertEqual(run["warnings"], [])

    def test_friction_follows_the_permeability_along_the_bed(self) -> None:
        case = river([12, 4], [17, 6], permeability=[4e-4, 1e-9], slip={"alpha": 0.1})
        case["blocks"][1]["boundary"] = {}
        self.assert_close(self.solve(case)["outflow.xmax"], channel_flow(2, 1, 1, 5), 1e-6)

    def test_a_thin_channel_does_not_leak_through_long_faces(self) -> None:
        """Within a face of the rock, fluid could otherwise sink upstream and well up downstream."""
        case = river([20, 3], [7, 4], permeability=1e-16, slip={"friction": 1e9})
        case["blocks"][0]["box"] = [[0, 0], [1, 0.01]]
        self.assert_close(self.solve(case)["outflow.xmax"], channel_flow(2, 0.01, 1, 1e9), 1e-4)

    def test_uniform_seepage_with_every_darcy_scheme(self) -> None:
        for scheme in ("tpfa", "rt0", "bdm1", "rt1"):
            case = river([4, 3], [5, 4], permeability=0.25, split=2, probes={"p": [0.3, 0.4]})
            down = {"velocity": [0, -2]}
            case["blocks"][0]["boundary"] = {"default": down}
            case["blocks"][1]["scheme"] = scheme
            run = self.solve(case)
            self.assert_close(run["exchange.fluid.rock"], 2, 1e-12)
            self.assert_close(run["probes.p.pressure"], 8, 1e-7)

    def test_a_bed_that_ends_within_a_face(self) -> None:
        case = river([9, 4], [5, 4], permeability=1e-6)
        case["blocks"][1]["box"] = [[0.25, -1], [0.7, 0]]
        run = self.solve(case)
        self.assert_close(run["exchange.fluid.rock"], run["outflow.ymin"], 1e-9)
        self.assert_close(-run["outflow.xmin"], run["outflow.xmax"] + run["outflow.ymin"], 1e-12)
        self.assert_close(run["outflow.ymin"], 1e-6 * 0.45 * (3 - 2 * 0.475), 5e-3)

    def test_the_study_has_its_orders(self) -> None:
        higher = ["--set", "blocks.0.scheme=rt1", "--set", "blocks.1.scheme=rt1"]
        for options, order in [([], 1), (higher, 2)]:
            run = self.solve(STUDY, "--study", 3, *options)
            self.assertEqual(run["warnings"], [])
            self.assertGreater(run["rates.stokes_velocity_h1"], 1.9)
            self.assertGreater(run["rates.stokes_pressure"], 1.9)
            self.assertGreater(run["rates.darcy_velocity"], 0.95 * order)
            self.assertGreater(run["rates.darcy_pressure"], 0.95 * order)

    def test_an_exact_solution_that_breaks_a_condition_gets_a_warning(self) -> None:
        for setting, law in [
            ("constants.bend=1", "slip law"),
            ("constants.seep=1", "normal velocity jumps"),
            ("blocks.0.exact={pressure: exp(w*y)*sin(w*x) + 1}", "normal stress"),
            ("blocks.3.exact={pressure: 0, velocity: [0, 0]}", "traction jumps"),
        ]:
            run = self.solve(STUDY, "--set", "study=null", "--set", setting)
            self.assertTrue(any(law in warning for warning in run["warnings"]), run["warnings"])

    def test_a_darcy_mortar_applies_to_darcy_interfaces_alone(self) -> None:
        mortar = ["--set", "mortar={space: P0, cells: 3}"]
        run = self.solve(STUDY, "--set", "study=null", *mortar)
        self.assertEqual([m["space"] for m in run["mortars"]], ["P0", "trace", "trace", "trace"])
        self.refuse(river([4, 4], [5, 5]), *mortar, says="needs a continuous velocity")


class Iteration(CommandTest):
    def test_the_count_is_level(self) -> None:
        for parts, cells, viscosity, permeability in [
            (2, 4, 1, 1),
            (2, 16, 1e-6, 1),
            (8, 4, 1e-6, 1e-14),
            (3, 8, 1, 1e-14),
        ]:
            n = parts * cells
            case = river([n, n], [n + 3, n + 3], split=parts, viscosity=viscosity,
                         permeability=permeability)
            self.assertLessEqual(self.solve(case)["iterations"], 20)

    def test_all_flow_forced_through_tight_rock(self) -> None:
        case = river([24, 24], [31, 31], split=8, permeability=1e-14)
        case["blocks"][0]["boundary"] = {"xmin": {"velocity": ["6*y*(1 - y)", 0]}}
        run = self.solve(case)
        self.assertLessEqual(run["iterations"], 20)
        self.assert_close(run["outflow.ymin"], 1, 1e-10)

    def test_every_iterate_conserves_mass(self) -> None:
        for preconditioner, steps in itertools.product(("none", "two-level", "auto"), (1, 3)):
            solver = {"preconditioner": preconditioner, "max_iterations": steps}
            run = self.solve(river([9, 9], [11, 7], split=3, source="x", solver=solver), status=3)
            self.assert_close(sum(run["outflow"].values()), 1, 1e-11)

    def test_threads_and_ranks_agree(self) -> None:
        options = ["--set", "study=null", "--set", "split=2", "--refine", 1]
        one = self.solve(STUDY, *options, "--threads", 1)
        self.assertEqual(self.solve(STUDY, *options, "--threads", 3)["errors"], one["errors"])
        spread = self.solve(STUDY, *options, "--threads", 1, ranks=3)
        self.assertEqual(spread["mortars"], one["mortars"])
        for name, error in one["errors"].items():
            self.assert_close(spread["errors"][name], error, 1e-6)


class Examples(CommandTest):
    def test_the_river_gains_what_the_ground_gives(self) -> None:
        run = self.solve(ROOT / "examples" / "river-bed.yaml")
        ground = -run["outflow.gravel_in"] - run["outflow.aquifer"]
        self.assertGreater(ground, 0)
        self.assert_close(run["exchange.gravel.river"], ground)

    def test_the_filter_passes_what_its_membrane_allows(self) -> None:
        run = self.solve(ROOT / "examples" / "cross-flow-filter.yaml")
        self.assert_close(run["outflow.permeate"], 1e-4, 0.01)
        self.assert_close(run["exchange.feed.membrane"], run["outflow.permeate"])
