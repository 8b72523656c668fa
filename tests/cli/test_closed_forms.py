"""Darcy flows whose answers are known in closed form, for every scheme."""

import itertools
import math
from collections.abc import Iterator

from harness import CommandTest
from lattices import box_mesh
from samples import DARCY_SCHEMES, Case, box, flows

TIGHT = {"tolerance": 1e-12}


def accuracy(case: Case) -> float:
    """Of what is exact on box grids, and only of second order on distorted cells."""
    return 2e-3 if any("mesh" in block for block in case["blocks"]) else 1e-9


class ClosedForms(CommandTest):
    def slabs(self, *permeabilities: float) -> Iterator[tuple[Case, int]]:
        """Unit cubes or squares in a row along x, on grids and meshes that do not match.
        Each case comes with its dimension."""
        variants = [(scheme, dimension, "") for scheme in DARCY_SCHEMES for dimension in (2, 3)]
        variants += [("rt0", 2, "mixed"), ("bdm1", 3, "tetrahedra"), ("rt1", 3, "hexahedra")]
        for scheme, dimension, shape in variants:
            blocks = []
            for i, k in enumerate(permeabilities):
                lower, upper = [i, 0, 0][:dimension], [i + 1, 1, 1][:dimension]
                block = box(f"b{i}", lower, upper, [4, 5 + 3 * (i % 2), 3 + i % 2][:dimension])
                if shape and i % 2:
                    self.write(f"{i}.msh", box_mesh(shape, 3, lower, upper))
                    block = {"name": f"b{i}", "mesh": f"{i}.msh"}
                elif not shape:
                    block["split"] = [2, 1, 1][:dimension]
                blocks.append({**block, "permeability": k})
            yield {"blocks": blocks, "scheme": scheme, "viscosity": 2, "solver": TIGHT}, dimension

    def test_layers_in_series_add_their_resistances(self) -> None:
        for case, _ in self.slabs(3, 1e-7, 1e3):
            case["boundary"] = {"xmin": {"pressure": 5}, "xmax": {"pressure": 1}}
            run = self.solve(case)
            flow = 4 / (2 * (1 / 3 + 1e7 + 1e-3))
            self.assert_all_close(flows(run.summary), [-flow, flow, 0], 1e-9)
            self.assert_close(run["exchange.b1.b2"], flow)

    def test_layers_side_by_side_add_their_conductances(self) -> None:
        for case, _ in self.slabs(3, 0.5, 20):
            case["boundary"] = {"ymin": {"pressure": 5}, "ymax": {"pressure": 1}}
            self.assert_close(self.solve(case)["outflow.ymax"], 4 * 23.5 / 2)

    def test_leakage_alone_sets_the_pressure(self) -> None:
        for case, dimension in self.slabs(4, 0.25):
            leakage = {"pressure": 7, "coefficient": 0.1}
            case["boundary"] = {"xmin": {"flux": -3}, "xmax": {"leakage": leakage}}
            case["probes"] = {"first": [0.125, 0.5, 0.5][:dimension]}
            run = self.solve(case)
            self.assertEqual(run["warnings"], [])
            self.assert_close(run["probes.first.pressure"], 7 + 3 * (10 + 2 * 4 + 2 * 0.875 / 4))

    def test_water_falls_under_its_own_weight(self) -> None:
        for case, dimension in self.slabs(2, 6):
            gravity = [4, 0, 0][:dimension]
            ends = {"xmin": {"pressure": 1}, "xmax": {"pressure": 1}}
            run = self.solve({**case, "density": 3, "gravity": gravity, "boundary": ends})
            self.assert_close(run["outflow.xmax"], 3 * 4 * 2 / (2 * (1 / 2 + 1 / 6)))

    def test_water_at_rest_stays_exactly_at_rest(self) -> None:
        mortars = itertools.cycle([None, {"space": "P0", "cells": 1}, {"space": "P1", "cells": 1}])
        for (case, dimension), mortar in zip(self.slabs(1e-12, 1e-18), mortars):
            column = "3e7 - 9810*" + "xyz"[dimension - 1]
            case.update(density=1000, gravity=[0, 0, -9.81][-dimension:], mortar=mortar)
            case["boundary"] = {
                "xmin": {"pressure": column},
                "xmax": {"leakage": {"pressure": column, "coefficient": 1e-9}},
            }
            case["probes"] = {"gauge": [1.41, 0.23, 0.23][:dimension]}
            if dimension == 3:
                well = {"at": [1.3, 0.4], "radius": 1e-3, "datum": 0.8}
                case["wells"] = {
                    "shut": {**well, "rate": 0},
                    "full": {**well, "pressure": "3e7 - 9810*0.8"},
                }
            run = self.solve(case)
            self.assertEqual(set(flows(run.summary) + run["probes.gauge.velocity"]), {0})
            self.assert_close(run["probes.gauge.pressure"], 3e7 - 9810 * 0.23, 1e-14)
            if dimension == 3:
                self.assert_close(run["wells.shut.pressure"], 3e7 - 9810 * 0.8, 1e-14)

    def test_where_nothing_flows_there_is_nothing_to_iterate(self) -> None:
        for boundary in ({}, {"xmin": {"pressure": 2e7}, "ymax": {"pressure": 2e7}}):
            for case, _ in self.slabs(1, 1e-9):
                run = self.solve({**case, "boundary": boundary})
                for key in ("iterations", "residual", "mass_imbalance"):
                    self.assertEqual(run[key], 0)
                self.assertEqual(len(run["warnings"]), 0 if boundary else 1)

    def test_a_dead_end_takes_the_pressure_of_its_one_open_face(self) -> None:
        for scheme, split, pressure in itertools.product(
            ("tpfa", "rt0"), (1, 3), ("y^2", "0.1 + exp(y)")
        ):
            with self.subTest(scheme=scheme, split=split, pressure=pressure):
                run = self.solve(
                    {
                        "blocks": [box("pipe", [0, 0], [1, 0.3], [9, 1], split=[split, 1])],
                        "scheme": scheme,
                        "permeability": "1e4^sin(9*x)",
                        "boundary": {"xmax": {"pressure": pressure}},
                        "probes": {"end": [0, 0.15]},
                    }
                )
                mean = 0.03 if pressure == "y^2" else 0.1 + math.expm1(0.3) / 0.3
                self.assert_close(run["probes.end.pressure"], mean)
                self.assertEqual(run["outflow.xmax"], 0)

    def test_recharge_parts_at_a_water_divide(self) -> None:
        for case, _ in self.slabs(1, 1):
            ends = {"xmin": {"pressure": 0}, "xmax": {"pressure": 4}}
            run = self.solve({**case, "source": 3, "boundary": ends})
            self.assert_close(run["outflow.xmin"], 3 + 1, accuracy(case))
            self.assert_close(sum(flows(run.summary)), 6, 1e-12)

    def test_a_sealed_domain_has_a_mean_pressure_of_zero(self) -> None:
        """The pressure is 10 - 8x and then 6 - 4x, less its mean of 3."""
        for case, dimension in self.slabs(1, 2):
            case["boundary"] = {"xmin": {"flux": -4}, "xmax": {"flux": 4}}
            case["probes"] = {"first": [0.125, 0.5, 0.5][:dimension]}
            run = self.solve(case)
            self.assert_close(run["probes.first.pressure"], 10 - 1 - 3, accuracy(case))
            self.assertIn("no pressure condition reaches the domain", run.stderr)
            self.refuse(case, "--set", "boundary.xmax.flux=3.5", says="net inflow of 0.5")
