"""Flat drawings of several levels or seams."""

import pytest

from mineplanner.files.importing.drawings.drawing import Label
from mineplanner.files.importing.drawings.levels import level_of
from mineplanner.files.importing.topology import parts_of
from tests.files.importing.samples import features, geojson, imported, lengths, notes_text, preview

UPPER, LOWER = [(1000, 1100), (1200, 1100)], [(1100, 1000), (1100, 1200)]
RAMP = [(1200, 1100), (1200, 1200), (1100, 1200)]


@pytest.fixture
def two_levels(tmp_path):
    lines = (UPPER, {"layer": "Level 1"}), (LOWER, {"layer": "Level 2"}), (RAMP, {"layer": "Ramp"})
    return features(tmp_path / "m.geojson", *lines)


@pytest.mark.parametrize(
    ("level", "layers"),
    [
        ("level 2", ["Level 2", "LEVEL_02_drives", "L2-XC", "dev lvl2", "2 Level", "Poziom 2", "2. Sohle", "2中段"]),
        ("level 1250", ["1250RL", "DRIVES_1250L", "1250 mRL ore drives"]),
        ("level -350", ["Горизонт -350", "-350水平"]),
        ("seam upper", ["Upper seam", "UpperSeam_mains", "SEAM_UPPER"]),
        ("seam b", ["Seam B gates", "Workings B seam"]),
        ("seam 405/1", ["Pokład 405/1"]),
        (
            "",
            [
                "Ramp",
                "Drifts 2",
                "Layer1",
                "0",
                "Levelling",
                "CL",
                "Panel 3",
                "Level",
                "LW101",
                "Level drives",
                "Seam_Mains",
            ],
        ),
    ],
)
def test_a_layers_name_tells_its_level(level, layers):
    assert {layer: level_of(Label(layer)) for layer in layers} == dict.fromkeys(layers, level)


def test_levels_that_only_cross_in_plan_stay_apart_unless_the_user_says_otherwise(two_levels):
    result = preview(two_levels)
    assert (lengths(result.project), len(parts_of(result.project))) == ([200, 200, 200], 1)
    assert [flaw.kind for flaw in result.flaws if flaw.kind != "end"] == ["crossing"]
    assert lengths(imported(two_levels, crossings="join")) == [100, 100, 100, 100, 200]


def test_other_crossings_are_joined_and_listed(tmp_path):
    path = features(tmp_path / "m.geojson", (UPPER, {"layer": "L1 drives"}), (LOWER, {"layer": "L1 crosscuts"}))
    assert "joined lines where they cross, at 1 place: 'X2'" in notes_text(preview(path), "corrected")
    assert lengths(imported(path, crossings="apart")) == [200, 200]
    assert len(parts_of(imported(path, repairs={"junction:X2": "separate"}))) == 2


def test_seams_told_by_a_field_may_lie_right_above_each_other(tmp_path):
    bent = [(1100, 1000), (1100, 1100), (1150, 1200)]
    path = features(
        tmp_path / "m.geojson", (UPPER, {"Seam": "Bulli"}), *((each, {"Seam": "Wongawilli"}) for each in (UPPER, bent))
    )
    assert [round(part.metres) for part in parts_of(imported(path))] == [412, 200]


def test_a_drift_that_ends_on_another_level_joins_it(tmp_path):
    path = features(tmp_path / "m.geojson", (UPPER, {"level": 1}), ([(1100, 1000), (1100, 1099.8)], {"level": 2}))
    assert lengths(imported(path)) == [100, 100, 100]


def test_real_heights_count_for_more_than_names(tmp_path):
    lines = ([(0, 0, -50), (200, 0, -50)], {"level": 1}), ([(100, -80, -10), (100, 80, -90)], {"level": 2})
    assert len(imported(features(tmp_path / "m.geojson", *lines)).headings) == 4


def test_layers_are_given_heights_and_a_ramp_slopes_between_them(two_levels):
    project = imported(two_levels, layer_heights={"level 1": -100, "Level 2": -130})
    ramp = project.headings[-1]
    assert [z for *_, z in project.line(ramp)] == [-100, -115, -130]
    assert (lengths(project), len(parts_of(project))) == ([200, 200, 202.24], 1)


@pytest.mark.parametrize(
    ("lines", "doubt"),
    [
        ([[(0, 0, -400), (200, 0, 0), (500, 0, -410)]], "a height is missing at 1 point, first at x 200, y 0"),
        ([[(0, 0, -400), (200, 0, -9999)]], "a height is missing at 1 point"),
        ([[(0, 0, -9999), (200, 0, -400)]], "a height is missing at 1 point"),
        ([[(0, 0, -400), (500, 0, -410)], [(200, 0), (200, 300)]], "the mine has heights, but none for 1 line on 'm'"),
        ([[(0, 0, 0), (0, 0, -400), (500, 0, -410)], [(0, 0), (200, 300)]], ""),
    ],
    ids=["spike", "no data", "no data at the start", "flat among 3D", "a shaft and a surface road"],
)
def test_missing_heights_stay_a_warning(tmp_path, lines, doubt):
    warnings = imported(geojson(tmp_path / "m.geojson", *lines)).provenance.warnings
    assert [each.text[: len(doubt)] for each in warnings] == ([doubt] if doubt else [])
