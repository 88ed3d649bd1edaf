import math

import ezdxf
import numpy as np
import pytest
from ezdxf import path as cad_path

from tests.importing.samples import drawing, imported, lengths, preview, said, written


@pytest.fixture
def dxf(tmp_path):
    return lambda draw, **options: drawing(tmp_path / "mine.dxf", draw, **options)


def only_line(project):
    (heading,) = project.headings
    return np.array(project.line(heading))


@pytest.mark.parametrize(("version", "fmt"), [("R12", "asc"), ("R12", "bin"), ("R2000", "bin"), ("R2018", "asc")])
def test_a_100_m_chord_with_bulge_1_is_157_08_m_long(dxf, version, fmt):
    path = dxf(lambda model: model.add_polyline2d([(0, 0, 1), (100, 0, 0)], format="xyb"), version=version, fmt=fmt)
    project = imported(path)
    assert lengths(project, 4) == [157.0796]
    assert only_line(project)[:, 1].min() == pytest.approx(-50, abs=0.01)


def test_a_mirrored_polyline_lands_where_cad_shows_it(dxf):
    mirrored = {"extrusion": (0, 0, -1), "elevation": 30}
    line = only_line(
        imported(dxf(lambda model: model.add_lwpolyline([(10, 5, 1), (110, 5, 0)], "xyb", dxfattribs=mirrored)))
    )
    assert line[[0, -1]].tolist() == [[-10, 5, -30], [-110, 5, -30]]
    assert line[len(line) // 2] == pytest.approx((-60, -45, -30), abs=0.01)


CURVES = {
    "arc": lambda model: model.add_arc((20, 30, -5), 80, 300, 45),
    "tilted arc": lambda model: model.add_arc((20, 30, -5), 80, 10, 200, dxfattribs={"extrusion": (1, 2, -2)}),
    "clockwise bulge": lambda model: model.add_lwpolyline([(0, 0, -0.3), (90, 10, 0.01), (90, 200, 0)], "xyb"),
    "closed polyline": lambda model: model.add_lwpolyline([(0, 0, 0), (90, 0, 0), (90, 60, 0.5)], "xyb", close=True),
    "3D polyline": lambda model: model.add_polyline3d([(0, 0, 0), (50, 0, -7), (50, 40, -14)]),
    "ellipse": lambda model: model.add_ellipse((5, 5), (100, 20), 0.4, 0.5, 3),
    "fitted spline": lambda model: model.add_spline([(0, 0, 0), (60, 40, -5), (120, 0, -10), (200, 90, -20)]),
    "spline": lambda model: model.add_open_spline([(0, 0), (60, 90), (120, -40), (200, 50), (260, 0)]),
    "helix": lambda model: model.add_helix(30, 20, 2.5),
}


@pytest.mark.parametrize("name", CURVES)
def test_a_curve_has_the_length_and_the_extent_that_ezdxf_gives_it(dxf, name):
    path = dxf(CURVES[name])
    expected = np.array(list(cad_path.make_path(ezdxf.readfile(path).modelspace()[0]).flattening(0.001)))
    project = imported(path)
    assert lengths(project) == pytest.approx([np.linalg.norm(np.diff(expected, axis=0), axis=1).sum()], rel=5e-4)
    for extreme in (np.min, np.max):
        assert extreme(only_line(project), axis=0) == pytest.approx(extreme(expected, axis=0), abs=0.1)


def test_nested_scaled_turned_and_repeated_blocks_land_where_ezdxf_puts_them(dxf):
    def draw(model):
        model.doc.blocks.new("Stub", base_point=(3, 4)).add_line((3, 4), (23, 9, 2))
        model.doc.blocks.new("Pair", base_point=(1, 1)).add_blockref("STUB", (40, 0), {"rotation": 90, "xscale": -2})
        placing = {"rotation": 30, "xscale": 2, "yscale": 2, "zscale": 2, "extrusion": (0, 0, -1), "layer": "Drifts"}
        model.add_blockref("Pair", (500, 100, 7), placing).grid((2, 3), (300, 200))

    path = dxf(draw)
    copies = ezdxf.readfile(path).modelspace()[0].multi_insert()
    lines = [line for copy in copies for inner in copy.virtual_entities() for line in inner.virtual_entities()]
    result = preview(path)
    expected = sorted(point.xyz for line in lines for point in (line.dxf.start, line.dxf.end))
    assert np.array(sorted(each.point for each in result.project.crossings)) == pytest.approx(
        np.array(expected), abs=1e-5
    )
    assert [(layer.name, layer.lines) for layer in result.report.layers] == [("Drifts", 6)]


def test_coordinates_near_37_400_000_keep_their_centimetres(dxf):
    def draw(model):
        model.add_line((37_400_000.01, 4_300_000.02, 812.03), (37_400_200.04, 4_300_000.02, 812.03))
        model.add_line((37_400_077.77, 4_300_000.12, 812.03), (37_400_077.77, 4_300_050.05, 811.99))

    assert sorted(crossing.point for crossing in imported(dxf(draw)).crossings) == [
        (37_400_000.01, 4_300_000.02, 812.03),
        (37_400_077.77, 4_300_000.02, 812.03),
        (37_400_077.77, 4_300_050.05, 811.99),
        (37_400_200.04, 4_300_000.02, 812.03),
    ]


def test_the_headers_unit_is_used_doubted_and_overridden(dxf):
    path = dxf(lambda model: model.add_line((0, 0), (1000, 0)), units=4)
    result = preview(path)
    assert lengths(result.project) == [1]
    assert "the mine is only 1 m across" in said(result, "warning")
    assert lengths(imported(path, units="ft")) == [304.8]


def layered(model):
    model.doc.layers.add("Contours").off()
    model.add_line((0, 0), (100, 0), {"layer": "Gotowe"})
    model.add_line((100, 0), (300, 0), {"layer": "Przekopy łączące"})
    model.add_line((0, 50), (70, 50), {"layer": "Contours"})
    model.add_text("Shaft 1")
    model.add_circle((0, 0), 4)
    model.doc.paperspace().add_line((0, 0), (297, 0))


@pytest.mark.parametrize("version", ["R12", "R2010"])
def test_hidden_layers_and_what_is_no_line_are_skipped_and_named(dxf, version):
    result = preview(dxf(layered, version=version))
    assert lengths(result.project) == [100, 200]
    assert [layer.name for layer in result.report.layers if layer.chosen] == ["Gotowe", "Przekopy łączące"]
    assert "1 line on layers hidden in CAD: 'Contours'" in said(result, "skipped")
    assert "1 × TEXT, 1 × CIRCLE" in said(result, "skipped")


def test_layers_are_chosen_and_marked_as_driven(dxf):
    path = dxf(layered)
    assert lengths(imported(path, layers=("contours",))) == [70]
    project = imported(path, driven_layers=("Gotowe",))
    assert [project.lengths[heading.id] for heading in project.to_drive] == [200]
    assert "did you mean 'Gotowe'" in said(preview(path, layers=("Gotowa",)), "error")


def test_a_damaged_object_is_counted_and_the_rest_is_read(dxf):
    def draw(model):
        model.add_line((0, 0), (100, 0))
        model.add_spline()
        model.add_blockref("Missing", (0, 0))
        model.add_arc((0, 0), math.inf, 0, 90)

    result = preview(dxf(draw))
    assert lengths(result.project) == [100]
    assert "1 × damaged ARC" in said(result, "skipped")
    assert "1 × INSERT of a missing block" in said(result, "skipped")


def test_a_drawing_in_an_old_code_page_keeps_its_layer_names(tmp_path):
    header = "0\nSECTION\n2\nHEADER\n9\n$DWGCODEPAGE\n3\nANSI_936\n0\nENDSEC\n"
    line = "0\nSECTION\n2\nENTITIES\n0\nLINE\n8\n巷道\n10\n0\n20\n0\n11\n90\n21\n0\n0\nENDSEC\n0\nEOF\n"
    assert preview(written(tmp_path / "old.dxf", header + line, "gbk")).report.layers[0].name == "巷道"
