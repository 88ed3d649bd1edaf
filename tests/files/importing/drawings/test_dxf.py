import math

import ezdxf
import numpy as np
import pytest
from ezdxf import path as cad_path

from tests.files.importing.samples import CURVES, imported, lengths, notes_text, preview, written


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
    assert "the mine is only 1 m across" in notes_text(result, "warning")
    assert lengths(imported(path, units="ft")) == [304.8]


def test_a_damaged_object_is_counted_and_the_rest_is_read(dxf):
    def draw(model):
        model.add_line((0, 0), (100, 0))
        model.add_spline()
        model.add_blockref("Missing", (0, 0))
        model.add_arc((0, 0), math.inf, 0, 90)

    result = preview(dxf(draw))
    assert lengths(result.project) == [100]
    assert "1 × damaged ARC" in notes_text(result, "skipped")
    assert "1 × INSERT of a missing block" in notes_text(result, "skipped")


def test_a_drawing_in_an_old_code_page_keeps_its_layer_names(tmp_path):
    header = "0\nSECTION\n2\nHEADER\n9\n$DWGCODEPAGE\n3\nANSI_936\n0\nENDSEC\n"
    line = "0\nSECTION\n2\nENTITIES\n0\nLINE\n8\n巷道\n10\n0\n20\n0\n11\n90\n21\n0\n0\nENDSEC\n0\nEOF\n"
    assert preview(written(tmp_path / "old.dxf", header + line, "gbk")).report.layers[0].name == "巷道"


def raw_dxf(entities, header="", tables=""):
    sections = {"HEADER": header, "TABLES": tables, "ENTITIES": entities}
    return "".join(f"0\nSECTION\n2\n{name}\n{body}0\nENDSEC\n" for name, body in sections.items()) + "0\nEOF\n"


def raw_line(layer="0", length=900, more=""):
    return f"0\nLINE\n8\n{layer}\n10\n0\n20\n0\n11\n{length}\n21\n0\n{more}"


@pytest.mark.parametrize(
    ("page", "encoding", "layer"),
    [
        ("DOS866", "cp866", "Штрек"),
        ("dos852", "cp852", "Ściana"),
        ("ANSI_932", "cp932", "坑道表"),
        ("ISO8859-2", "iso8859-2", "Ściana"),
        ("ANSI_1252", "utf-8", "Ściana"),
        ("UNDEFINED", "cp1251", "Откаточный штрек"),
    ],
)
def test_every_code_page(tmp_path, page, encoding, layer):
    text = raw_dxf(raw_line(layer), f"9\n$DWGCODEPAGE\n3\n{page}\n")
    assert preview(written(tmp_path / "a.dxf", text, encoding)).report.layers[0].name == layer


def test_a_wrong_code_page_is_overridden_and_a_bad_byte_spoils_nothing_else(tmp_path):
    path = written(tmp_path / "a.dxf", raw_dxf(raw_line("巷道"), "9\n$DWGCODEPAGE\n3\nANSI_1252\n"), "gbk")
    assert preview(path, encoding="gbk").report.layers[0].name == "巷道"
    text = raw_dxf(raw_line("Ściana") + "0\nTEXT\n1\n5@\n", "9\n$ACADVER\n1\nAC1024\n")
    path.write_bytes(text.encode().replace(b"@", b"\xb0"))
    assert preview(path).report.layers[0].name == "Ściana"


@pytest.mark.parametrize("version", ["R12", "R2000", "R2018"])
def test_a_binary_drawing_keeps_its_letters(dxf, version):
    def draw(model):
        model.doc.encoding = "cp1251"
        model.add_line((0, 0), (900, 0), {"layer": "Штрек"})

    assert preview(dxf(draw, version=version, fmt="bin")).report.layers[0].name == "Штрек"


@pytest.mark.parametrize(
    ("code", "metres"),
    [(8, 2.54e-8), (9, 2.54e-5), (13, 1e-6), (14, 0.1), (15, 10), (16, 100), (22, 100 / 3937), (24, 1609.3472187)],
)
def test_every_unit_of_the_header(tmp_path, code, metres):
    text = raw_dxf(raw_line(length=500 / metres), f"9\n$INSUNITS\n70\n{code}\n")
    assert lengths(imported(written(tmp_path / "a.dxf", text))) == [500]


def test_only_our_own_extended_data_names_a_line(tmp_path):
    extra = "1001\nACAD\n1000\nid=x\n1001\nMINEPLANNER\n1000\nid=MG1\n1000\nname=Gate\n1001\nOTHER\n1000\nname=y\n"
    (heading,) = imported(written(tmp_path / "a.dxf", raw_dxf(raw_line(more=extra)))).headings
    assert (heading.id, heading.name) == ("MG1", "Gate")


@pytest.mark.parametrize(("how", "expected"), [("freeze", [100]), ("off", [100, 200])])
def test_a_frozen_layer_hides_all_of_a_block_and_one_that_is_off_only_what_inherits_it(dxf, how, expected):
    def draw(model):
        getattr(model.doc.layers.add("Old"), how)()
        inner, outer = model.doc.blocks.new("Inner"), model.doc.blocks.new("Outer")
        inner.add_line((0, 50), (200, 50), {"layer": "Drifts"})
        outer.add_blockref("Inner", (0, 0), {"layer": "Drifts"})
        outer.add_line((0, 90), (300, 90))
        model.add_blockref("Outer", (0, 0), {"layer": "Old"})
        model.add_blockref("Inner", (0, 500), {"invisible": 1})
        model.add_line((0, 0), (100, 0), {"layer": "Drifts"})
        model.add_line((0, 20), (400, 20), {"invisible": 1})

    result = preview(dxf(draw))
    assert lengths(result.project) == expected
    assert "2 × invisible object" in notes_text(result, "skipped")


def test_a_multiline_is_read_along_its_middle(dxf):
    path = dxf(lambda model: model.add_mline([(0, 0), (200, 0), (200, 100)], dxfattribs={"scale_factor": 4}))
    assert only_line(imported(path))[:, :2] == pytest.approx(np.array([(0, -2), (202, -2), (202, 100)]))
