"""The mixed schemes on every cell type: exactness, orders, conservation, wells and closed cells."""

import itertools
import math
from typing import Any

from harness import ROOT, CommandTest
from lattices import SHAPES, Index, lattice

SCHEMES = ("rt0", "bdm1", "rt1")
TENSORS = {2: [[2, 0.7], [0.7, 1]], 3: [[2, 0.7, 0.2], [0.7, 1, -0.3], [0.2, -0.3, 1.5]]}
LINEAR = {2: "1 + x - 2*y", 3: "1 + x - 2*y + 3*z"}


class Elements(CommandTest):
    def two_blocks(self, shape: str, shaken: int, sizes: Index = (2, 3)) -> dict[str, Any]:
        """Two meshes that meet, without matching, on a slanted plane."""
        for i, n in enumerate(sizes):

            def place(p: list[float], i: int = i) -> list[float]:
                return [p[0] + i + 0.3 * p[1], *p[1:]]

            self.write(f"{i}.msh", lattice(shape, n, place, shaken))
        return {
            "blocks": [{"name": f"b{i}", "mesh": f"{i}.msh"} for i in range(len(sizes))],
            "split": "none",
            "permeability": TENSORS[SHAPES[shape]],
            "solver": {"tolerance": 1e-12},
        }

    def test_uniform_flow_is_exact(self) -> None:
        for scheme, (shape, dimension) in itertools.product(SCHEMES, SHAPES.items()):
            with self.subTest(scheme=scheme, shape=shape):
                # Hexahedra are shaken in x and y only, so that their sides stay flat.
                case = self.two_blocks(shape, 2 if shape == "hexahedra" else dimension, (3, 4))
                case.update(scheme=scheme, exact={"pressure": LINEAR[dimension]})
                run = self.solve(case)
                self.assertLess(run["errors.velocity"], 1e-9)
                if scheme == "rt1":
                    self.assertLess(run["errors.pressure"], 1e-9)

    def test_uniform_flow_on_warped_hexahedra(self) -> None:
        case = {**self.two_blocks("hexahedra", 3, (3,)), "exact": {"pressure": LINEAR[3]}}
        for scheme in ("bdm1", "rt1"):
            self.assertLess(self.solve({**case, "scheme": scheme})["errors.velocity"], 1e-9)
        self.assertGreater(self.solve(case, "--study", 3)["rates.velocity"], 1)

    def test_thin_cells_lose_few_digits(self) -> None:
        for scheme, shape in itertools.product(SCHEMES, ("mixed", "tetrahedra", "hexahedra")):
            with self.subTest(scheme=scheme, shape=shape):
                self.write("0.msh", lattice(shape, 3, lambda p: [p[0] / 1000, *p[1:]], 2))
                blocks = [{"name": "a", "mesh": "0.msh", "split": "none"}]
                run = self.solve({"blocks": blocks, "scheme": scheme, "exact": {"pressure": "y"}})
                self.assertLess(run["errors.velocity"], 1e-7 / math.sqrt(1000))

    def test_orders_are_those_of_the_theory(self) -> None:
        orders = {"rt0": (1, 1), "bdm1": (2, 1), "rt1": (2, 2)}
        pressures = {2: "sin(x + 2*y) + x^2*y", 3: "sin(x + y - z) + x*y*z^2"}
        for scheme, (shape, dimension) in itertools.product(SCHEMES, SHAPES.items()):
            with self.subTest(scheme=scheme, shape=shape):
                case = self.two_blocks(shape, 2)
                case["permeability"] = [
                    [f"{k}*(1 + x*y/4)" for k in row] for row in TENSORS[dimension]
                ]
                case.update(scheme=scheme, exact={"pressure": pressures[dimension]})
                run = self.solve(case, "--study", 4 if dimension == 2 else 2)
                self.assertAlmostEqual(run["rates.velocity"], orders[scheme][0], delta=0.1)
                self.assertAlmostEqual(run["rates.pressure"], orders[scheme][1], delta=0.1)

    def test_splitting_leaves_the_answer(self) -> None:
        for scheme, shape in itertools.product(SCHEMES, ("mixed", "tetrahedra", "hexahedra")):
            with self.subTest(scheme=scheme, shape=shape):
                case = self.two_blocks(shape, SHAPES[shape], (4,))
                case.update(scheme=scheme, exact={"pressure": "sin(3*x)*cos(2*y)"})
                whole, parts = (self.solve({**case, "split": split}) for split in ("none", 5))
                self.assertGreater(parts["interfaces"], 0)
                for key in ("errors.velocity", "errors.pressure"):
                    self.assert_close(parts[key], whole[key])

    def test_layers_in_series_at_high_contrast(self) -> None:
        """With a leakage at the end, in field units, far from the origin and at a high pressure."""
        for scheme, dimension, split in itertools.product(SCHEMES, (2, 3), ("none", 2)):
            with self.subTest(scheme=scheme, dimension=dimension, split=split):
                box = [[7e6, 0, 0][:dimension], [7e6 + 8, 1, 1][:dimension]]
                run = self.solve(
                    {
                        "blocks": [{"name": "a", "box": box, "cells": [8, 4, 2][:dimension]}],
                        "scheme": scheme,
                        "split": split,
                        "viscosity": 1e-3,
                        "permeability": "if(abs(abs(x - 7000004) - 2) < 1, 1e-20, 1e-10)",
                        "boundary": {
                            "xmin": {"pressure": 3e7 + 10},
                            "xmax": {"leakage": {"pressure": 3e7, "coefficient": 1e-17}},
                        },
                        "solver": {"tolerance": 1e-12},
                    }
                )
                flow = 10 / (4e17 + 4e7 + 1e17)
                self.assert_close(run["outflow.xmax"], flow)
                self.assert_close(run["outflow.xmin"], -flow)
                self.assertLess(run["mass_imbalance"], 1e-12)

    def test_leakage_and_flux_that_vary_along_a_face(self) -> None:
        self.write("0.msh", lattice("mixed", 4, lambda p: p, 2))
        leakage = {"coefficient": "2 + y", "pressure": "1 - 2*y - 1/(2 + y)"}
        case = {
            "blocks": [{"name": "a", "mesh": "0.msh"}],
            "exact": {"pressure": LINEAR[2]},
            "boundary": {"xmin": {"leakage": leakage}, "default": {"flux": "exact"}},
        }
        for scheme in ("bdm1", "rt1"):
            run = self.solve({**case, "scheme": scheme})
            self.assertLess(run["errors.velocity"], 1e-9)
            self.assert_close(run["outflow.xmin"], 1)

    def test_a_sealed_region_with_a_source(self) -> None:
        """The velocity of this pressure lies in every space on triangles."""
        self.write("0.msh", lattice("triangles", 4, lambda p: p, 2))
        case = {
            "blocks": [{"name": "a", "mesh": "0.msh", "split": 3}],
            "exact": {"pressure": "x^2 + y^2"},
            "boundary": {"default": {"flux": "exact"}},
            "solver": {"tolerance": 1e-12},
        }
        for scheme in SCHEMES:
            self.assertLess(self.solve({**case, "scheme": scheme})["errors.velocity"], 1e-9)

    def test_closed_axes_and_inactive_cells(self) -> None:
        """Each layer carries its own flow when nothing passes between them; one is left out."""
        for scheme in SCHEMES:
            with self.subTest(scheme=scheme):
                run = self.solve(
                    {
                        "blocks": [{"name": "a", "box": [[0, 0, 0], [2, 1, 4]],
                                    "cells": [6, 2, 4]}],
                        "scheme": scheme,
                        "split": [2, 1, 1],
                        "permeability": ["1 + floor(z)", 1, 0],
                        "active": "floor(z) != 1",
                        "boundary": {"xmin": {"pressure": "z"}, "xmax": {"pressure": 0}},
                        "probes": {"top": [0.9, 0.4, 3.5]},
                    }
                )
                self.assert_close(run["outflow.xmax"], (0.5 + 3 * 2.5 + 4 * 3.5) / 2, 1e-7)
                self.assert_close(run["probes.top.velocity.0"], 4 * 3.5 / 2, 1e-7)

    def test_wells_give_radial_flow(self) -> None:
        """The skins are those of the manual. Two wells of half the index make one."""
        for scheme, skin in zip(SCHEMES, (0.74, 0.80, 0.80)):
            with self.subTest(scheme=scheme):
                pressure = -math.log(1e-3) / (2 * math.pi)
                well = {"at": [0, 0], "radius": 1e-3, "pressure": pressure, "skin": skin}
                case = {
                    "blocks": [{"name": "a", "box": [[-1, -1], [1, 1]], "cells": [21, 21]}],
                    "scheme": scheme,
                    "boundary": {"default": {"pressure": "-log(x^2 + y^2)/(4*pi)"}},
                    "solver": {"tolerance": 1e-12},
                }
                one = self.solve({**case, "wells": {"a": well}})
                self.assert_close(one["wells.a.rate"], 1, 2e-3)
                radius = 0.14 * math.hypot(2 / 21, 2 / 21)
                half = {**well, "skin": 2 * skin + math.log(radius / 1e-3)}
                two = self.solve({**case, "wells": {"a": half, "b": half}})
                self.assert_close(2 * two["wells.b.rate"], one["wells.a.rate"])

    def test_the_slanted_fault_example_settles(self) -> None:
        example = ROOT / "examples" / "slanted-fault.yaml"
        coarse, fine = (self.solve(example, "--refine", level) for level in (0, 1))
        self.assertEqual(coarse["warnings"], [])
        self.assert_close(coarse["outflow.river"], -coarse["outflow.upland"])
        self.assert_close(coarse["outflow.river"], fine["outflow.river"], 0.01)
