"""report.html, read as XML, with its pictures decoded."""

import base64
import re
import struct
import zlib
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np
from harness import ROOT, CommandTest
from samples import box, rough, saddle, series, series_pressure, with_formats

PATH_UNITS = 8000
FIRST_SHADE, LAST_SHADE = 2, 255


def decode(image: Element) -> tuple[np.ndarray, np.ndarray]:
    """The shades of a PNG with a palette, the bottom row first, and that palette."""
    data = base64.b64decode(image.attrib["href"].split(",")[1], validate=True)
    assert data[:8] == b"\x89PNG\r\n\x1a\n"
    chunks, at = {}, 8
    while at < len(data):
        end = at + 8 + int.from_bytes(data[at:at + 4], "big")
        assert zlib.crc32(data[at + 4:end]) == int.from_bytes(data[end:end + 4], "big")
        chunks[data[at + 4:at + 8]], at = data[at + 8:end], end + 4
    width, height = struct.unpack(">II", chunks[b"IHDR"][:8])
    rows = np.frombuffer(zlib.decompress(chunks[b"IDAT"]), np.uint8).reshape(height, width + 1)
    assert not rows[:, 0].any() and b"IEND" in chunks
    return rows[::-1, 1:], np.frombuffer(chunks[b"PLTE"], np.uint8).reshape(-1, 3)


def on_scale(figure: Element, fraction: Any) -> Any:
    low, high = float(figure.attrib["data-low"]), float(figure.attrib["data-high"])
    value = low + fraction * (high - low)
    return 10**value if figure.get("data-scale") == "log10" else value


def field(figure: Element) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The values of a map, NaN where it is blank, and the pixels' centres as fractions of it."""
    shades = decode(next(figure.iter("image")))[0].astype(float)
    values = on_scale(figure, (shades - FIRST_SHADE) / (LAST_SHADE - FIRST_SHADE))
    across, up = np.meshgrid(*((np.arange(n) + 0.5) / n for n in shades.shape[::-1]))
    return np.where(shades < FIRST_SHADE, np.nan, values), across, up


def lines(path: Element) -> list[np.ndarray]:
    """The lines of a path, as fractions of the plot from its lower left corner."""
    result: list[list[Any]] = []
    pen = np.zeros(2)
    for command, x, y in re.findall(r"([ml])(-?\d+) (-?\d+)", path.attrib["d"]):
        pen = pen + np.array([int(x), int(y)]) / PATH_UNITS
        if command == "m":
            result.append([])
        result[-1].append((pen[0], 1 - pen[1]))
    return [np.array(line) for line in result]


def text(element: Element) -> str:
    return "".join(element.itertext())


class ReportTest(CommandTest):
    def report(self, case: Any, *options: Any, **more: Any) -> None:
        if isinstance(case, dict):
            case = with_formats(case, "html")
        self.result = self.solve(case, *options, "--output", "out", output=True, **more)
        self.source = (self.folder / "out" / "report.html").read_text()
        self.page = ElementTree.fromstring(self.source)

    def part(self, name: str, path: str = "") -> Element:
        found = self.page.find(f".//*[@id='{name}']{path}")
        assert found is not None, f"the page lacks {name}{path}"
        return found

    def figures(self, quantity: str) -> list[Element]:
        return self.page.findall(f".//figure[@data-quantity='{quantity}']")

    def rows(self, section: str) -> list[list[str]]:
        return [[text(cell) for cell in row] for row in self.part(section).iter("tr")]

    def test_is_written_by_default_and_stands_alone(self) -> None:
        self.report(ROOT / "examples" / "fault.yaml")
        self.assertIn("report.html", self.result["files"])
        self.assertNotRegex(self.source, r"<script|<link|@import|url\(|https?:|\bsrc=")
        for element in self.page.iter():
            address = element.get("href", "data:")
            if not address.startswith("data:"):
                self.part(address.removeprefix("#"))
            if element.get("role") == "img":
                self.assertTrue(element.get("aria-label"))

    def test_names_stay_plain_text(self) -> None:
        name = "</title><b x='1'>\"é&amp;%s%n]]>"
        case = series(title=name, probes={name: [2, 0.5]})
        case["blocks"][0]["name"] = name
        case["wells"] = {name: {"at": [0.4, 0.4], "radius": 1e-3, "rate": 1}}
        case["boundary"][name] = {"where": "y > 0.999", "flux": 0.1}
        self.report(case, "--study", 2)
        self.assertIsNone(self.page.find(".//b"))
        for tag in ("title", "h1"):
            self.assertEqual(text(next(self.page.iter(tag))), name)
        for section in ("budget", "wells", "probes", "blocks", "mortars", "study"):
            self.assertIn(name, text(self.part(section)))

    def test_pixels_hold_the_solution(self) -> None:
        self.report(series(scheme="rt1"))
        pressure, across, _ = field(self.figures("pressure")[0])
        np.testing.assert_allclose(pressure, series_pressure(3 * across), atol=3 / 500)
        self.assertAlmostEqual(pressure.shape[1] / pressure.shape[0], 3, delta=0.01)
        np.testing.assert_allclose(field(self.figures("speed")[0])[0], 2)
        self.assertIn("2 throughout", text(self.figures("speed")[0]))
        permeability = field(self.figures("permeability")[0])[0]
        np.testing.assert_allclose(permeability, np.where(across < 1 / 3, 1, 4))

    def test_a_mesh_is_covered_without_gaps(self) -> None:
        mesh = str(ROOT / "examples" / "slanted-fault.msh")
        blocks = [{"name": n, "mesh": mesh, "group": n} for n in ("sandstone", "siltstone")]
        self.report({"blocks": blocks, "scheme": "rt1", "exact": {"pressure": "x"}})
        figure = self.figures("pressure")[0]
        pressure, across, _ = field(figure)
        covered = np.isfinite(pressure)
        self.assertGreater(covered.mean(), 0.6)
        self.assertLessEqual(np.abs(np.diff(covered.astype(int), axis=0)).sum(axis=0).max(), 2)
        miss = (pressure - on_scale(figure, across))[covered]
        self.assertLess(np.abs(miss).max(), np.nanmax(pressure) / 300)

    def test_slices_pass_through_the_middle(self) -> None:
        blocks = [box("a", [0, 0, 0], [1, 2, 1], [2] * 3), box("b", [1, 0, 0], [3, 2, 1], [3] * 3)]
        self.report({"blocks": blocks, "scheme": "rt1", "exact": {"pressure": "x + 2*y + 4*z"}})
        planes = [(3, 4, 2), (3, 4, 2), (4, 4, 1.5)]
        for figure, (right, top, corner) in zip(self.figures("pressure"), planes, strict=True):
            pressure, across, up = field(figure)
            np.testing.assert_allclose(pressure, corner + right * across + top * up, atol=0.02)
        for quantity in ("flux", "exact-flux"):
            np.testing.assert_allclose(field(self.figures(quantity)[0])[0], -1, atol=0.01)

    def test_a_slice_moves_off_an_inactive_layer(self) -> None:
        blocks = [box("a", [0, 0, 0], [1, 1, 1], [3, 3, 3])]
        boundary = series()["boundary"]
        self.report({"blocks": blocks, "active": "abs(z - 0.5) > 0.1", "boundary": boundary})
        self.assertTrue(np.isfinite(field(self.figures("pressure")[0])[0]).all())
        pressure, _, up = field(self.figures("pressure")[1])
        np.testing.assert_array_equal(np.isnan(pressure), np.abs(up - 0.5) < 1 / 6)

    def test_thin_distant_and_tight(self) -> None:
        self.report(
            {
                "blocks": [box("seal", [7e6, 0], [7e6 + 1000, 2], [50, 2])],
                "permeability": 1e-20,
                "boundary": {"xmin": {"pressure": 3e7 + 10}, "xmax": {"pressure": 3e7}},
            }
        )
        figure = self.figures("pressure")[0]
        pressure, across, _ = field(figure)
        np.testing.assert_allclose(pressure - 3e7, 10 * (1 - across), atol=0.13)
        for words in ("+ 7000000", "+ 30000000", "30000000.1 to 30000009.9"):
            self.assertIn(words, text(figure))
        for words in ("y stretched 200 times", "1e-22 throughout", "1e-20 throughout"):
            self.assertIn(words, text(self.part("solution")))

    def test_streamlines_carry_equal_flow(self) -> None:
        """The speed is 1 + 3y, so the flow below a line is y + 1.5 y²."""
        blocks = [box("a", [0, 0], [1, 1], [4, 200])]
        self.report({"blocks": blocks, "permeability": "1 + 3*y", "boundary": series()["boundary"]})
        found = lines(self.part("streamlines-0", "/path"))
        self.assertGreater(len(found), 15)
        for line in found:
            np.testing.assert_allclose(line[[0, -1]], [[0, line[0, 1]], [1, line[0, 1]]], atol=2e-3)
        y = np.sort([line[0, 1] for line in found])
        np.testing.assert_allclose(np.diff(y + 1.5 * y**2), 2.5 / len(found), rtol=0.02)

    def test_still_water_has_no_streamlines(self) -> None:
        self.report(series(boundary={"xmin": {"pressure": 5}}))
        self.assertNotIn('id="streamlines-0"', self.source)
        self.assertIn("5 throughout", text(self.figures("pressure")[0]))

    def test_mortar_flux_beside_the_exact_one(self) -> None:
        self.report(saddle())
        (figure,) = self.figures("flux")
        self.assertIn("across x = 0.5", text(figure))
        curves = {path.get("class"): lines(path)[0].T for path in figure.iter("path")}
        y, height = curves["curve exact"]
        np.testing.assert_allclose(on_scale(figure, height), -y, atol=1e-3)
        y, height = curves["curve s0"]
        face_centre = (np.floor(5 * y) + 0.5) / 5
        np.testing.assert_allclose(on_scale(figure, height), -face_centre, atol=1e-3)

    def test_budget_and_study_follow_the_summary(self) -> None:
        self.report(series())
        self.assertIn(["xmin patch", "2", ""], self.rows("budget"))
        self.assertEqual(self.rows("budget")[-1], ["Total", "2", "2"])
        self.report(saddle(), "--study", 3)
        headings, *_, last = self.rows("study")
        column = headings.index("pressure")
        self.assertEqual(last[:2], ["2", "320"])
        self.assertEqual(last[column], f"{self.result['errors.pressure']:.2e}")
        slope = self.result["rates.pressure"]
        self.assertIn(f"pressure  slope {slope:.2f}", text(self.part("study")))

    def test_notices(self) -> None:
        self.report(rough())
        self.assertNotIn("did not converge", self.source)
        self.report(rough(solver={"max_iterations": 2, "preconditioner": "none"}), status=3)
        self.assertIn("did not converge", text(self.part("failure")))
        self.assertEqual(len(lines(self.part("iteration", "//path[@class='curve s0']"))[0]), 3)
        self.report(series(boundary={}))
        self.assertIn(self.result["warnings.0"], text(self.part("warnings")))

    def test_noise_in_every_pixel_stays_small(self) -> None:
        blocks = [box("a", [0, 0], [1, 1], [800, 800])]
        noise = "exp(2*sin(1e7*x*y + 3e6*x*x))"
        self.report({"blocks": blocks, "permeability": noise, "boundary": series()["boundary"]})
        self.assertGreater(len(self.source), 1e6)
        self.assertLess(len(self.source.encode()), 4e6)

    def test_lightness_rises_evenly(self) -> None:
        self.report(series())
        for quantity in ("pressure", "speed", "permeability"):
            rgb = decode(next(self.figures(quantity)[0].iter("image")))[1][FIRST_SHADE::23] / 255
            luminance = ((rgb + 0.055) / 1.055) ** 2.4 @ [0.2126, 0.7152, 0.0722]
            steps = np.diff(np.cbrt(luminance))
            np.testing.assert_allclose(steps, steps.mean(), rtol=0.25, err_msg=quantity)

    def drawing(self) -> list[np.ndarray]:
        """The pictures and the lines of the solution and of the mortar flux."""
        parts = [e for name in ("solution", "fluxes") for e in self.part(name).iter()]
        pictures = [decode(e)[0] / LAST_SHADE for e in parts if e.tag == "image"]
        return pictures + [np.concatenate(lines(e)) for e in parts if e.tag == "path"]

    def test_is_the_same_on_several_ranks(self) -> None:
        wavy = series(exact={"pressure": "sin(x + 2*y)"}, boundary={})
        for case in (wavy, rough(3, solver={"tolerance": 1e-12})):
            self.report(case)
            serial = self.drawing()
            self.report(case, ranks=3)
            for ours, theirs in zip(serial, self.drawing(), strict=True):
                np.testing.assert_allclose(ours, theirs, atol=0.005)
