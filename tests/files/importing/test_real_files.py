"""Files made by others give the results that come with them."""

import pytest

from mineplanner.files.importing.topology import parts_of
from tests.files.importing.samples import imported, notes_text, preview, total_length
from tests.mines import SHARED, needs_shared

pytestmark = needs_shared
REAL = SHARED / "real"
SAMPLES = REAL / "dxf-samples"


@pytest.mark.parametrize("names", [["hongshagang_difficult.xls"], ["nodes.csv", "edges.csv"]])
def test_a_coal_mines_network(names):
    project = imported(*(REAL / "hongshagang" / name for name in names))
    assert (len(project.crossings), len(project.headings), round(total_length(project))) == (113, 155, 22_009)


def test_a_survey_in_two_parts():
    project = imported(REAL / "wheal-pell" / "pell_centrelines.dxf")
    assert (round(total_length(project)), len(parts_of(project))) == (1897, 2)


@pytest.mark.parametrize(
    ("name", "units"),
    [("polyline3d", 15_251.65), ("1_polylines", 1961.20), ("bin_dxf_r12", 619.15), ("ASCII_R12", 14.93)],
)
def test_lengths_in_drawing_units(name, units):
    # 1,961.20 takes arcs for Bézier curves; as true arcs they give 1,961.17.
    expected = pytest.approx(units, abs=0.03 if name == "1_polylines" else 0.005)
    assert total_length(imported(SAMPLES / f"{name}.dxf", units="m")) == expected


def test_a_drawing_of_text_holds_no_lines():
    assert "holds no lines" in notes_text(preview(SAMPLES / "bin_dxf_r2000.dxf"), "error")


def test_an_escaped_layer_name():
    assert preview(SAMPLES / "ASCII_R12.dxf").report.layers[0].name.startswith("ΛΑΓΕΡ")


@pytest.mark.parametrize(
    ("name", "skipped"),
    [("forms", "CIRCLE"), ("insert_bricscad_level_1", "TEXT"), ("uncommon", "MESH"), ("Leica_Disto_S910", "POINT")],
)
def test_lines_are_read_and_the_rest_is_named(name, skipped):
    result = preview(SAMPLES / f"{name}.dxf")
    assert result.ready_project.headings
    assert f" × {skipped}" in notes_text(result, "skipped")
