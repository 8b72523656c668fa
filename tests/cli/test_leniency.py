"""Cases that are odd, but that the format allows, and surroundings that are tight."""

import resource
from pathlib import Path

from harness import CommandTest, binary
from lattices import lattice
from samples import box, saddle, series

TRIANGLES = lattice("triangles", 4, lambda point: point, 2)
ON_A_MESH = {
    "blocks": [{"name": "a", "mesh": "a.msh"}, box("b", [1, 0], [2, 1], [4, 6])],
    "exact": {"pressure": "x - y"},
    "solver": {"tolerance": 1e-12},
}


class Leniency(CommandTest):
    def test_default_may_be_left_no_face(self):
        boundary = {"all": {"where": 1, "pressure": "x"}, "default": {"flux": 3}}
        self.assertEqual(self.solve(saddle(boundary=boundary))["outflow.default"], 0)

    def test_a_mesh_takes_the_product_of_a_top_level_split(self):
        self.write("a.msh", TRIANGLES)
        run = self.solve({**ON_A_MESH, "split": [2, 3]})
        self.assertEqual(run["subdomains"], 12)
        self.assertLess(run["errors.velocity"], 1e-9)

    def test_a_text_mesh_may_be_saved_in_any_form(self):
        for content in (TRIANGLES.encode("utf-16"), TRIANGLES.replace("\n", "\r")):
            self.write("a.msh", content)
            self.assertEqual(self.solve(ON_A_MESH)["cells"], 32 + 24)

    def test_a_unit_after_a_divisor_multiplies_with_a_warning(self):
        run = self.solve(series(), "--set", "boundary.xmin.pressure=3 mm/1 km")
        self.assert_close(run["outflow.xmax"], 2)
        self.assertIn("write a/(b km)", run["warnings.0"])

    def test_yaml_s_words_for_what_is_not_finite_are_named(self):
        for word in (".nan", "-.Inf"):
            self.refuse(series(), "--set", f"permeability={word}", says="must be finite")

    def test_a_well_on_a_grid_line_keeps_its_column(self):
        def pressure(x, active):
            case = {
                "blocks": [box("a", [0, 0, 0], [4, 1, 3], [4, 1, 3])],
                "active": active,
                "boundary": {"xmin": {"pressure": 0}},
                "wells": {"w": {"at": [x, 0.5], "radius": 0.01, "rate": 1}},
            }
            return self.solve(case)["wells.w.pressure"]

        hole = "abs(x - 2.5) + abs(z - 1.5) > 0.1"
        self.assert_close(pressure(2, hole), pressure(2.5, hole))
        self.assert_close(pressure(2, "x < 2"), pressure(1.5, "x < 2"))

    def test_a_study_warns_of_a_sealed_region_once(self):
        case = series(active="abs(x - 2) > 0.2", boundary={"xmin": {"pressure": 1}})
        self.assertEqual(self.solve(case, "--study", 3).stderr.count("no pressure condition"), 1)

    def test_a_tight_address_space_ends_in_a_message(self):
        if b"__asan_init" in Path(binary()).read_bytes():
            self.skipTest("the address sanitizer needs terabytes of addresses")
        limit = (150 << 20, 150 << 20)
        run = self.run_case(
            series(), preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, limit)
        )
        self.assertEqual(run.status, 1)
        self.assertIn("out of memory", run.stderr)
