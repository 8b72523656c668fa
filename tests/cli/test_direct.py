"""Every pressure and face flow, against a direct solve of the whole system by other code."""

import itertools
from typing import Any

import numpy as np
from harness import CommandTest
from reference import SPACES, System
from samples import PRECONDITIONERS, Case, box, with_formats

SCHEMES = ("tpfa", "rt0")
MORTARS = [
    {"space": space, "projection": projection}
    for space in SPACES
    for projection in ("flat", "sharp")
]


def three_by_three() -> Case:
    """Only the three western blocks meet a pressure condition. The other six float."""
    return {
        "blocks": [
            box(f"b{i}{j}", [i, j], [i + 1, j + 1], [7 + (2 * i + j) % 3, 10 - (i + j) % 2 * 3])
            for i, j in itertools.product(range(3), repeat=2)
        ],
        "permeability": ["10^sin(3*x + 2*y)", "10^cos(2*x - 5*y)"],
        "viscosity": 0.7,
        "source": "x*y - 1",
        "boundary": {"xmin": {"pressure": "y^2"}, "ymax": {"flux": "x/4 - 1"}},
    }


def three_bricks() -> Case:
    """A T-junction in 3D. One brick floats, and one has uneven cells."""
    nodes = [[1, 1.2, 1.5, 1.7, 2], [0.5, 0.6, 0.75, 0.9, 1], [0, 0.2, 0.5, 0.7, 1]]
    return {
        "blocks": [
            box("wide", [0, 0, 0], [1, 1, 1], [2, 9, 5]),
            box("front", [1, 0, 0], [2, 0.5, 1], [4, 4, 4], permeability=30),
            {"name": "back", "nodes": nodes},
        ],
        "permeability": ["1 + x*z", "exp(y - z)", 0.1],
        "source": "z - y",
        "boundary": {
            "xmin": {"pressure": "y*z"},
            "ymax": {"leakage": {"pressure": "x", "coefficient": 2}},
        },
    }


class Direct(CommandTest):
    def compare(self, case: Case, preconditioners: Any = PRECONDITIONERS) -> None:
        expected = System(case).solve()
        pressures = np.concatenate([p.ravel() for p in expected.pressure.values()])
        drop = np.nanmax(pressures) - np.nanmin(pressures)
        largest = max(np.abs(f).max() for flows in expected.flow.values() for f in flows)
        for preconditioner in preconditioners:
            solver = {"preconditioner": preconditioner, "tolerance": 1e-11}
            run = self.solve(with_formats({**case, "solver": solver}, "npy"), output=True)
            if "mortar" in case:
                self.assertEqual(run["mortar_unknowns"], expected.mortar_unknowns)
            for name, flows in expected.flow.items():
                found = np.load(self.folder / f"case.out/{name}.pressure.npy")
                np.testing.assert_allclose(found, expected.pressure[name], 0, 1e-8 * drop)
                for axis, flow in zip("xyz", flows):
                    found = np.load(self.folder / f"case.out/{name}.flow_{axis}.npy")
                    np.testing.assert_allclose(found, flow, 0, 1e-8 * largest)
            for name, well in expected.wells.items():
                for key, value in well.items():
                    self.assert_close(run[f"wells.{name}.{key}"], value)

    def test_every_mortar_between_floating_blocks(self) -> None:
        for scheme, mortar in itertools.product(SCHEMES, MORTARS):
            with self.subTest(scheme=scheme, **mortar):
                self.compare(
                    {**three_by_three(), "scheme": scheme, "mortar": {**mortar, "cells": 2}}
                )

    def test_every_mortar_in_three_dimensions(self) -> None:
        for scheme, mortar in itertools.product(SCHEMES, MORTARS):
            with self.subTest(scheme=scheme, **mortar):
                cells = 2 if mortar["space"] in ("P0", "P1") else 1
                self.compare(
                    {**three_bricks(), "scheme": scheme, "mortar": {**mortar, "cells": cells}}
                )

    def test_a_throw_between_blocks_of_different_schemes(self) -> None:
        blocks = [
            box("left", [0, 0], [2, 1.5], [6, 11], scheme="rt0"),
            box("right", [2, 0.37], [3, 1.9], [5, 9], permeability=0.02),
        ]
        boundary = {"xmin": {"pressure": 2}, "xmax": {"pressure": "y"}}
        for mortar in MORTARS:
            with self.subTest(**mortar):
                case = {"blocks": blocks, "boundary": boundary, "mortar": {**mortar, "cells": 2}}
                self.compare(case, ["auto"])

    def test_a_sealed_domain_under_gravity(self) -> None:
        case = {**three_by_three(), "source": "x - y", "density": 2, "gravity": [0, -3]}
        case["boundary"] = {"xmin": {"flux": -1}, "ymax": {"flux": "2*x/3"}}
        self.compare({**case, "mortar": {"space": "P1", "cells": 3, "projection": "sharp"}})

    def test_wells_through_blocks_under_gravity(self) -> None:
        case: Case = {
            "blocks": [
                box("deep", [0, 0, 0], [4, 3, 1], [5, 4, 3], permeability=[2, 0.5, 0.1]),
                box("shallow", [0, 0, 1], [4, 3, 1.5], [7, 5, 2], permeability="1 + x"),
            ],
            "mortar": {"space": "P1", "cells": 2, "projection": "flat"},
            "viscosity": 3,
            "density": 1.5,
            "gravity": [0, 0, -2],
            "wells": {
                "in": {"at": [0.5, 0.5], "radius": 0.01, "rate": 2, "skin": 1.5},
                "out": {"at": [3.3, 2.5], "radius": 0.02, "pressure": 1, "z": [0.2, 1.1]},
                "idle": {"at": [2.1, 1.3], "radius": 0.01, "rate": -0.1, "datum": -4},
            },
        }
        for scheme in SCHEMES:
            with self.subTest(scheme=scheme):
                self.compare({**case, "scheme": scheme})

    def test_a_split_block_with_holes_pockets_and_closed_faces(self) -> None:
        for scheme, cells in itertools.product(SCHEMES, ([24, 18], [9, 8, 6])):
            with self.subTest(scheme=scheme, cells=cells):
                noise = "sin(971*x^2 + 613*y^2" + (" + 389*z^2)" if len(cells) == 3 else ")")
                diagonal = [f"100^{noise}", "(sin(50*x*y) < 0.7)", "0.01*(x < 0.6)"]
                case = {
                    "blocks": [box("rock", [0] * len(cells), [1] * len(cells), cells, split=3)],
                    "scheme": scheme,
                    "permeability": diagonal[: len(cells)],
                    "active": f"abs({noise}) > 0.35",
                    "boundary": {"xmin": {"pressure": "y"}, "xmax": {"pressure": 2}},
                }
                self.compare(case)
