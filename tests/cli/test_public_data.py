"""Public permeability fields, against values that others have published. Needs FMSOLVE_DATA."""

import numpy as np
from harness import CommandTest, data_file
from samples import Case, box

# NeoPZ, in ipes-lncc/pymhm: the flow through SPE10 layer 36 after 0, 1 and 2 refinements.
LAYER_36 = (0.13818243074753386, 0.1446574192662466, 0.148027148604963)
# OPM/opm-upscaling, with fixed boundary conditions: the permeability along each axis.
UPSCALED = {
    "EightCells.grdecl": (2, (8.96511, 8.80634, 6.52958)),
    "27cellsIso.grdecl": (3, (10064.2, 12907.6, 203.673)),
}
SIZES = {
    "grdecl/Cart2D_Fault.GRDECL": [15, 8, 1],
    "grdecl/SPE1CASE1.DATA": [10, 10, 3],
    "grdecl/spe9_PERMVALUES.DATA": [24, 25, 15],
    "grdecl/norne_PERM_0704.prop": [46, 112, 22],
    "spe10/PERM_SPE10MODEL1.INC": [100, 1, 20],
}


def across(axis: str, upper: list[float], cells: list[int], permeability: Case) -> Case:
    """A unit drop of pressure along one axis of a box."""
    return {
        "blocks": [box("rock", [0] * len(cells), upper, cells)],
        "permeability": permeability,
        "boundary": {f"{axis}min": {"pressure": 1}, f"{axis}max": {"pressure": 0}},
    }


class PublicData(CommandTest):
    def test_spe10_layer_36_has_the_flows_of_neopz(self) -> None:
        layer = {"file": data_file("spe10/spe_perm.dat.gz"), "cells": [60, 220, 85], "layer": 36}
        run = self.solve(across("y", [1200, 2200], [60, 220], layer), "--study", 3)
        for level, flow in zip(run["levels"], LAYER_36, strict=True):
            self.assert_close(level["outflow"]["ymax"], flow, 1e-7)
            self.assertLess(level["iterations"], 30)

    def test_upscaled_permeabilities_are_those_of_opm(self) -> None:
        for name, (cells, published) in UPSCALED.items():
            file = {"file": data_file(f"grdecl/{name}"), "keyword": "PERMX"}
            for axis, value, split in zip("xyz", published, ("none", 2, cells)):
                with self.subTest(name=name, axis=axis):
                    case = {**across(axis, [1] * 3, [cells] * 3, file), "scheme": "rt0"}
                    run = self.solve({**case, "split": split})
                    self.assert_close(run[f"outflow.{axis}max"], value, 1e-5)

    def test_every_deck_is_solved(self) -> None:
        for name, cells in SIZES.items():
            with self.subTest(name):
                upper = [50.0 * cells[0], 50.0 * cells[1], 8.0 * cells[2]]
                run = self.solve(across("x", upper, cells, {"file": data_file(name)}))
                self.assertEqual(run["cells"], np.prod(cells) - 13526 * ("norne" in name))
                self.assertGreater(run["outflow.xmax"], 0)
                self.assertLess(run["iterations"], 40)

    def test_the_layers_of_spe1_carry_their_own_flows(self) -> None:
        case = across("y", [1, 1, 3], [10, 10, 3], {"file": data_file("grdecl/SPE1CASE1.DATA")})
        self.assert_close(self.solve(case)["outflow.ymax"], 500 + 50 + 200, 1e-7)

    def test_gslib_rows_conduct_by_their_harmonic_means(self) -> None:
        path = data_file("gslib/true.dat")
        values = np.loadtxt(path, skiprows=4)[:, 1].reshape(50, 50)
        column = {"file": path, "keyword": "Secondary"}
        case = {**across("x", [50, 50], [50, 50], column), "permeability": [column, 0]}
        self.assert_close(
            self.solve(case)["outflow.xmax"], (1 / (1 / values).sum(axis=1)).sum(), 1e-7
        )
