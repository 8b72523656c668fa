"""Wells against radial flow, and their controls through subdomains and blocks."""

import itertools
import math

from harness import CommandTest
from lattices import box_mesh, lattice
from samples import DARCY_SCHEMES, Case, box

TIGHT = {"tolerance": 1e-12}


def radial(kx: float, ky: float, cells: list[int], **well: float) -> Case:
    """A well of radius 0.001 in the middle of a square, at a pressure of 0. The rim has the
    pressure of a flow of 1 into it: the bore is an ellipse in the coordinates that make K
    isotropic, and acts as a circle of its mean radius."""
    bore = 1e-3 * (kx**-0.5 + ky**-0.5) / 2
    rim = f"3*log(sqrt(x^2/{kx} + y^2/{ky})/{bore})/(2*pi*sqrt({kx * ky}))"
    return {
        "blocks": [box("field", [-1, -1], [1, 1], cells, split=3)],
        "permeability": [kx, ky],
        "viscosity": 3,
        "boundary": {"default": {"pressure": rim}},
        "wells": {"w": {"at": [0, 0], "radius": 1e-3, **well}},
        "solver": TIGHT,
    }


def stack(scheme: str, **well: object) -> Case:
    """Three layers, of two blocks, that exchange water only through the well in their middle."""
    return {
        "blocks": [
            box("low", [-1, -1, 0], [1, 1, 3], [5, 5, 2], split=[2, 2, 2]),
            box("high", [-1, -1, 3], [1, 1, 4], [5, 5, 1], split=[3, 1, 1]),
        ],
        "scheme": scheme,
        "permeability": ["if(z < 1.5, 1, if(z < 3, 10, 100))"] * 2 + [0],
        "boundary": {"rim": {"where": "max(abs(x), abs(y)) > 0.99", "pressure": 0}},
        "wells": {"w": {"at": [0, 0], "radius": 1e-3, **well}},
        "solver": TIGHT,
    }


class Wells(CommandTest):
    def test_peaceman_s_index_gives_radial_flow(self) -> None:
        for kx, ky, cells in (
            (2, 2, [31, 31]),
            (1, 1, [21, 63]),
            (9, 1, [63, 21]),
            (1, 4, [41, 41]),
        ):
            with self.subTest(kx=kx, ky=ky, cells=cells):
                run = self.solve(radial(kx, ky, cells, pressure=0))
                self.assert_close(run["wells.w.rate"], -1, 2e-3)

    def test_skin_adds_its_own_pressure_drop(self) -> None:
        for scheme in DARCY_SCHEMES:
            clean, damaged = (
                self.solve({**radial(8, 2, [9, 9], rate=-5, skin=skin), "scheme": scheme})
                for skin in (-1, 2.5)
            )
            drop = clean["wells.w.pressure"] - damaged["wells.w.pressure"]
            self.assert_close(drop, 5 * 3 * 3.5 / (2 * math.pi * 4))

    def test_radial_flow_on_a_mesh_with_the_skin_of_the_manual(self) -> None:
        self.write("field.msh", lattice("quadrilaterals", 21, lambda p: [2 * t - 1 for t in p], 0))
        for scheme, skin in (("rt0", 0.74), ("bdm1", 0.80), ("rt1", 0.80)):
            case = radial(2, 2, [], pressure=0, skin=skin)
            case.update(scheme=scheme, blocks=[{"name": "field", "mesh": "field.msh", "split": 5}])
            self.assert_close(self.solve(case)["wells.w.rate"], -1, 2e-3)

    def test_layers_deliver_in_proportion_to_their_open_length_and_permeability(self) -> None:
        for scheme in DARCY_SCHEMES:
            with self.subTest(scheme=scheme):
                whole = self.solve(stack(scheme, pressure=1))["wells.w.rate"]
                part = self.solve(stack(scheme, pressure=1, z=[1.5, 9]))["wells.w.rate"]
                self.assert_close(part / whole, (15 + 100) / (1.5 + 15 + 100))

    def test_half_an_open_cell_has_half_the_index(self) -> None:
        whole, half = (self.solve(stack("tpfa", rate=1, z=[3, top])) for top in (4, 3.5))
        resistance = math.log(0.14 * math.hypot(0.4, 0.4) / 1e-3) / (2 * math.pi * 100)
        self.assert_close(half["wells.w.pressure"] - whole["wells.w.pressure"], resistance)

    def test_a_shut_well_joins_layers_that_nothing_else_does(self) -> None:
        for scheme in DARCY_SCHEMES:
            with self.subTest(scheme=scheme):
                per_layer = self.solve(stack(scheme, pressure=1))["wells.w.rate"] / 116.5
                case = stack(scheme, rate=0)
                case["boundary"] = {
                    "top": {"where": "abs(z - 3.5) < 0.1", "pressure": 1},
                    **case["boundary"],
                }
                run = self.solve(case)
                self.assert_close(run["wells.w.pressure"], 100 / 116.5)
                self.assert_close(run["outflow.rim"], per_layer * 16.5 * 100 / 116.5)

    def test_rate_and_pressure_control_agree(self) -> None:
        """Under gravity, through a mesh and a box grid, with the datum given and left out."""
        for scheme, shape in itertools.product(DARCY_SCHEMES, ("tetrahedra", "hexahedra")):
            with self.subTest(scheme=scheme, shape=shape):
                self.write("low.msh", box_mesh(shape, 3, [0, 0, -2], [1, 1, 0]))
                case = {
                    "blocks": [
                        {"name": "low", "mesh": "low.msh", "split": 3, "permeability": 5},
                        box("high", [0, 0, 0], [1, 1, 1], [4, 5, 4], split=2, scheme=scheme),
                    ],
                    "density": 2,
                    "gravity": [0, 0, -10],
                    "boundary": {"xmin": {"pressure": "50 - 19*z"}},
                    "solver": TIGHT,
                }
                well = {"at": [0.6, 0.45], "radius": 1e-3}
                by_rate = self.solve({**case, "wells": {"w": {**well, "rate": -7}}})
                self.assert_close(by_rate["outflow.xmin"], -7, 1e-12)
                pressure = by_rate["wells.w.pressure"] + 20 * (0.875 + 3)
                held = self.solve(
                    {**case, "wells": {"w": {**well, "pressure": pressure, "datum": -3}}}
                )
                self.assert_close(held["wells.w.rate"], -7)

    def test_wells_in_a_sealed_field_must_balance(self) -> None:
        case: Case = {
            "blocks": [box("field", [0, 0], [1, 1], [9, 9], split=3)],
            "wells": {
                "in": {"at": [0.05, 0.05], "radius": 1e-3, "rate": 2},
                "out": {"at": [0.95, 0.95], "radius": 1e-3, "rate": -2},
            },
            "solver": TIGHT,
        }
        run = self.solve(case)
        self.assertGreater(run["wells.in.pressure"], 1)
        self.assert_close(run["wells.out.pressure"], -run["wells.in.pressure"])
        self.refuse(case, "--set", "wells.out.rate=-1.75", says="net inflow of 0.25")

    def test_wells_that_cannot_work_are_refused(self) -> None:
        case = radial(1, 1, [9, 9], rate=1)
        self.refuse(case, "--set", "wells.w.at=[1.5, 0]", says="outside the domain")
        self.refuse(case, "--set", "wells.w.radius=0.1", says="too wide for its cell")
        self.refuse(case, "--set", "active=x^2 + y^2 > 0.01", says="inactive")
