"""The result files, read back as their users read them."""

import csv
import os
import unittest
from xml.etree import ElementTree

import meshio
import numpy as np
from harness import CommandTest
from samples import box, rough, series, series_pressure, with_formats

ALL = ("vtk", "npy", "csv")


class FormatTest(CommandTest):
    def results(self, case, *options, **more):
        run = self.solve(with_formats(case, *ALL), *options, output=True, **more)
        self.out = self.folder / "case.out"
        self.assertEqual(sorted(os.listdir(self.out)), sorted(run["files"]))
        return run

    def grid(self, name):
        """The cells of a VTK file: their corners' coordinates, and their values by name."""
        mesh = meshio.read(self.out / name)
        corners = [mesh.points[cell] for block in mesh.cells for cell in block.data]
        used = np.unique(np.concatenate([block.data.ravel() for block in mesh.cells]))
        self.assertEqual(len(used), len(mesh.points))
        return corners, {key: np.concatenate(parts) for key, parts in mesh.cell_data.items()}

    def table(self, name):
        with open(self.out / name, newline="", encoding="utf-8") as file:
            return list(csv.DictReader(file))

    def columns(self, name, *keys):
        return np.array([[float(row[key]) for key in keys] for row in self.table(name)]).T


def signed_area(corners):
    x, y = corners[:, 0], corners[:, 1]
    return np.sum(x * np.roll(y, -1) - y * np.roll(x, -1)) / 2


class Vtk(FormatTest):
    def test_the_solution_sits_on_its_cells(self):
        self.results(series())
        corners, data = self.grid("solution.vtu")
        x = np.mean(corners, axis=1)[:, 0]
        np.testing.assert_allclose(data["pressure"], series_pressure(x), atol=1e-9)
        np.testing.assert_allclose(data["velocity"], [[2, 0, 0]] * 64, atol=1e-9)
        np.testing.assert_array_equal(data["permeability"], np.where(x < 1, 1, 4))
        np.testing.assert_array_equal(data["block"], x > 1)
        np.testing.assert_array_equal(data["subdomain"], 1 * (x > 0.5) + (x > 1))
        np.testing.assert_allclose([signed_area(c) for c in corners], np.where(x < 1, 1 / 24, 0.05))
        self.assertEqual(len(meshio.read(self.out / "solution.vtu").points), 5 * 7 + 6 * 9)

    def test_the_mortar_carries_the_flow(self):
        self.results(series())
        corners, data = self.grid("mortar.vtu")
        np.testing.assert_allclose(data["flux"] * data["normal"][:, 0], 2)
        lengths = np.array([np.linalg.norm(c[1] - c[0]) for c in corners])
        np.testing.assert_allclose(np.bincount(data["interface"], lengths), [1, 1])

    def test_hexahedra_are_in_vtk_s_order_and_inactive_ones_are_left_out(self):
        run = self.results(rough(3, permeability=[1, 2, "3 + x"]))
        corners, data = self.grid("solution.vtu")
        self.assertEqual(len(corners), run["cells"])
        self.assertLess(run["cells"], 12 * 9 * 4)
        square = [[0, 0], [1, 0], [1, 1], [0, 1]]
        unit = np.array([[*corner, z] for z in (0, 1) for corner in square])
        for cell, permeability in zip(corners, data["permeability"]):
            np.testing.assert_allclose(cell - cell[0], unit * [1 / 4, 2 / 9, 1 / 4], atol=1e-12)
            np.testing.assert_allclose(permeability, [1, 2, 3 + cell[:, 0].mean()])

    def test_many_batches_and_map_coordinates(self):
        east = 7e6 + 0.125
        blocks = [box("far", [east, 0], [east + 3, 1], [300, 130], split=[7, 65])]
        self.results(series(blocks=blocks, active="y < 0.4 or y > 0.5"))
        mesh = meshio.read(self.out / "solution.vtu")
        x = mesh.points[mesh.cells[0].data].mean(axis=1)[:, 0] - east
        self.assertEqual(len(x), 300 * 117)
        np.testing.assert_allclose(mesh.cell_data["pressure"][0], 3 - x, atol=1e-7)
        mortar = meshio.read(self.out / "mortar.vtu").cell_data
        np.testing.assert_allclose(mortar["flux"][0], mortar["normal"][0][:, 0], atol=1e-6)

    def test_one_subdomain_has_an_empty_mortar(self):
        self.results(series(blocks=[box("one", [0, 0], [1, 1], [2, 2])]))
        self.assertIn(b'NumberOfCells="0"', (self.out / "mortar.vtu").read_bytes())
        self.assertEqual(self.table("mortar.csv"), [])


class Meshes(FormatTest):
    def mesh_case(self, nodes, elements, **more):
        """A block of Gmsh cells, each a type and then its nodes, with p = x + 2y."""
        lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", len(nodes)]
        lines += [f"{n} {x} {y} {z}" for n, (x, y, z) in enumerate(nodes, 1)]
        lines += ["$EndNodes", "$Elements", len(elements)]
        for n, (kind, *corners) in enumerate(elements, 1):
            lines.append(f"{n} {kind} 0 {' '.join(map(str, corners))}")
        self.write("part.msh", "\n".join(map(str, [*lines, "$EndElements\n"])))
        block = {"name": "part", "mesh": "part.msh", "split": 3}
        return {"blocks": [block], "exact": {"pressure": "x + 2*y"}, "scheme": "rt1", **more}

    def test_triangles_beside_quadrilaterals_with_a_full_tensor(self):
        nodes = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (2, 0.5, 0)]
        case = self.mesh_case(nodes, [(3, 1, 2, 3, 4), (2, 2, 3, 5)], permeability=[[2, 1], [1, 3]])
        run = self.results(case, "--refine", 2)
        corners, data = self.grid("solution.vtu")
        self.assertEqual(sorted(map(len, corners)), [3] * 16 + [4] * 16)
        self.assert_close(sum(map(signed_area, corners)), 1.5)
        pressure = [cell.mean(axis=0) @ [1, 2, 0] for cell in corners]
        np.testing.assert_allclose(data["pressure"], pressure, atol=1e-7)
        np.testing.assert_allclose(data["velocity"], [[-4, -7, 0]] * 32, atol=1e-6)
        np.testing.assert_array_equal(data["permeability"], [[2, 3, 0, 1, 0, 0]] * 32)
        np.testing.assert_array_equal(np.load(self.out / "part.pressure.npy"), data["pressure"])
        self.assertNotIn("part.flow_x.npy", run["files"])

    def test_tetrahedra(self):
        nodes = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)]
        self.results(self.mesh_case(nodes, [(4, 1, 3, 2, 4)]), "--refine", 2)
        corners, data = self.grid("solution.vtu")
        np.testing.assert_allclose([np.linalg.det(c[1:] - c[0]) for c in corners], [1 / 64] * 64)
        pressure = np.mean(corners, axis=1) @ [1, 2, 0]
        np.testing.assert_allclose(data["pressure"], pressure, atol=1e-7)
        _, data = self.grid("mortar.vtu")
        np.testing.assert_allclose(data["flux"], data["normal"] @ [-1, -2, 0], atol=1e-6)


class Arrays(FormatTest):
    def array(self, quantity, block="rock"):
        return np.load(self.out / f"{block}.{quantity}.npy")

    def test_arrays_are_indexed_y_x(self):
        self.results(series())
        x = 1 + 0.4 * (np.arange(5) + 0.5)
        np.testing.assert_allclose(self.array("pressure", "east"), [series_pressure(x)] * 8)
        np.testing.assert_allclose(self.array("flow_x", "east"), np.full((8, 6), 2 / 8))
        np.testing.assert_allclose(self.array("flow_y", "east"), np.zeros((9, 5)), atol=1e-10)

    def test_face_flows_conserve_mass_even_far_from_convergence(self):
        solver = {"max_iterations": 1, "preconditioner": "none"}
        coarse = {"inner_mortar": {"space": "P0", "cells": 1}}
        for dimension, mortar in [(2, {}), (3, {}), (2, coarse)]:
            run = self.results(rough(dimension, solver=solver, **mortar), status=3)
            active = ~np.isnan(self.array("pressure"))
            self.assertEqual(active.shape, (4, 9, 12)[-dimension:])
            self.assertEqual(active.sum(), run["cells"])
            flows = [self.array(f"flow_{axis}") for axis in "xyz"[:dimension]]
            outflow = sum(np.diff(flow, axis=-1 - a) for a, flow in enumerate(flows))
            np.testing.assert_allclose(outflow, active * 0.5 * 6 / active.size, atol=1e-12)
            self.assert_close(-flows[0][..., 0].sum(), run["outflow.xmin"], 1e-12)


class Tables(FormatTest):
    def test_cells_hold_the_same_numbers_as_the_other_formats(self):
        self.results(rough(3))
        corners, data = self.grid("solution.vtu")
        index, volume, pressure = self.columns("cells.csv", "cell", "volume", "pressure")
        np.testing.assert_array_equal(pressure, data["pressure"])
        array = np.load(self.out / "rock.pressure.npy")
        np.testing.assert_array_equal(pressure, array.ravel()[index.astype(int)])
        np.testing.assert_allclose(volume, 6 / array.size)
        np.testing.assert_allclose(self.columns("cells.csv", *"xyz").T, np.mean(corners, axis=1))
        velocity = self.columns("cells.csv", "velocity_x", "velocity_y", "velocity_z")
        np.testing.assert_array_equal(velocity.T, data["velocity"])

    def test_mortar_rows_add_up_to_the_exchange(self):
        run = self.results(series(source="y"))
        rows = [r for r in self.table("mortar.csv") if (r["from"], r["to"]) == ("west", "east")]
        self.assertEqual({(row["x"], row["normal_x"]) for row in rows}, {("1", "1")})
        self.assert_close(sum(float(row["area"]) * float(row["y"]) for row in rows), 0.5)
        self.assert_close(sum(float(row["flow"]) for row in rows), run["exchange.west.east"], 1e-12)
        flow = sum(float(row["area"]) * float(row["flux"]) for row in rows)
        self.assert_close(flow, run["exchange.west.east"], 1e-12)

    def test_the_flux_of_an_automatic_mortar_integrates_to_the_exchange(self):
        west = box("west", [0, 0, 0], [1, 1, 1], [2, 5, 4])
        east = box("east", [1, 0, 0], [2, 1, 1], [2, 7, 5])
        run = self.results(series(blocks=[west, east], permeability="exp(2*sin(5*y)*cos(4*z))"))
        area, flux = self.columns("mortar.csv", "area", "flux")
        self.assert_close(area @ flux, run["exchange.west.east"], 1e-12)

    def test_residuals_end_with_the_summary_s(self):
        run = self.results(rough())
        iteration, residual = self.columns("residuals.csv", "iteration", "residual")
        self.assertEqual(list(iteration), list(range(run["iterations"] + 1)))
        self.assertEqual(residual[-1], run["residual"])


class Names(FormatTest):
    STEMS = {
        "../up": "%2E.%2Fup",
        "a/b": "a%2Fb",
        "a%2Fb": "a%252Fb",
        "=1+2": "=1+2",
        "-rf": "%2Drf",
        '<b>"x",\\y': "%3Cb%3E%22x%22,%5Cy",
        "Süd feld": "Süd feld",
        "/" * 70 + "é" * 20 + "1": "%2F" * 70 + "é" * 5 + "%~7",
        "/" * 70 + "é" * 20 + "2": "%2F" * 70 + "é" * 5 + "%~8",
    }

    def test_names_stay_plain_text(self):
        blocks = [box(name, [i, 0], [i + 1, 1], [1, 1]) for i, name in enumerate(self.STEMS)]
        title = '</VTKFile> "quoted" \\ \t\n ☃'
        case = series(blocks=blocks, title=title, probes={'@x,"y"': [0.5, 0.5]})
        run = self.results(case, "--study", 1)
        self.assertEqual((run["title"], list(run["blocks"])), (title, list(self.STEMS)))
        self.assertEqual(sorted(os.listdir(self.folder)), ["case.out", "case.yaml"])
        for i, stem in enumerate(self.STEMS.values()):
            self.assert_close(np.load(self.out / f"{stem}.pressure.npy")[0, 0], 3 - (i + 0.5) / 3)
        shown = ["'" + name if name[0] in "=-" else name for name in self.STEMS]
        self.assertEqual([row["block"] for row in self.table("cells.csv")], shown)
        self.assertEqual([row["to"] for row in self.table("mortar.csv")], shown[1:])
        self.assertIn('probes.@x,"y".pressure', self.table("study.csv")[0])
        self.assertEqual(len(self.grid("solution.vtu")[0]), len(blocks))

        self.solve(with_formats(series()), output=True)  # the next run knows them all as its own
        self.assertEqual(os.listdir(self.out), ["summary.json"])

    def test_a_path_in_another_encoding_leaves_the_summary_valid(self):
        case = {"blocks": [box("tank", [0, 0], [1, 1], [2, 2])]}
        run = self.solve(self.write(os.fsdecode(b"s\xfcd.yaml"), case))
        self.assertIn("süd.yaml", run["warnings.0"])


class Ranks(FormatTest):
    def test_ranks_write_the_same_results(self):
        case = rough(3, solver={"tolerance": 1e-12})
        self.results(case)
        arrays = {path.name: np.load(path) for path in self.out.glob("*.npy")}
        tables = {"cells.csv": ("cell", "x", "pressure"), "mortar.csv": ("interface", "y", "flux")}
        columns = {name: self.columns(name, *keys) for name, keys in tables.items()}
        whole = {stem: self.grid(f"{stem}.vtu") for stem in ("solution", "mortar")}

        self.results(case, ranks=3)
        for name, array in arrays.items():
            np.testing.assert_allclose(np.load(self.out / name), array, atol=1e-9)
        for name, keys in tables.items():
            np.testing.assert_allclose(self.columns(name, *keys), columns[name], atol=1e-9)
        for stem, key in (("solution", "pressure"), ("mortar", "flux")):
            self.assertFalse((self.out / f"{stem}.vtu").exists())
            index = ElementTree.parse(self.out / f"{stem}.pvtu")
            names = [array.get("Name") for array in index.iterfind(".//PCellData/PDataArray")]
            self.assertEqual(names, list(whole[stem][1]))
            files = [piece.get("Source") for piece in index.iter("Piece")]
            self.assertEqual(len(files), 3)
            pieces = [self.grid(name) for name in files if not self.is_empty(name)]
            expected = in_order([whole[stem]], key)
            np.testing.assert_allclose(in_order(pieces, key), expected, atol=1e-9)

    def test_a_rank_without_cells_writes_an_empty_piece(self):
        self.results(series(blocks=[box("one", [0, 0], [1, 1], [2, 2])]), ranks=2)
        self.assertEqual(sorted(self.is_empty(f"solution.{r}.vtu") for r in (0, 1)), [False, True])

    def is_empty(self, name):
        return b'NumberOfCells="0"' in (self.out / name).read_bytes()


def in_order(grids, key):
    """Rows of a cell's centre and its value, sorted by the centres."""
    return sorted(
        (*corners.mean(axis=0), value)
        for cells, data in grids
        for corners, value in zip(cells, data[key])
    )


if __name__ == "__main__":
    unittest.main()
