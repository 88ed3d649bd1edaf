import json

import pytest

from tests.importing.samples import geojson, imported, lengths, preview, said, written


def crs(name):
    return {"type": "name", "properties": {"name": name}}


def test_longitude_and_latitude_become_metres(tmp_path):
    # At 50° a degree of latitude is 111,229 m, and one of longitude 71,696 m.
    path = geojson(tmp_path / "m.geojson", [(19, 50), (19, 50.01)], [(19, 50), (19.01, 50)], names=("North", "East"))
    project = imported(path)
    assert [project.lengths[each.id] for each in project.headings] == pytest.approx([1112.29, 716.96], abs=0.02)
    assert [each.name for each in project.headings] == ["North", "East"]
    assert project.crossings[1].y > project.crossings[0].y


def test_a_mine_on_the_date_line_is_in_one_piece(tmp_path):
    assert lengths(imported(geojson(tmp_path / "m.geojson", [(179.995, 0), (-179.995, 0)])), 0) == [1113]


@pytest.mark.parametrize(
    ("line", "members", "metres"),
    [
        ([(0, 0), (80, 60)], {}, 100),
        ([(500_000, 5_540_000), (500_080, 5_540_060)], {"crs": crs("urn:ogc:def:crs:EPSG::32634")}, 100),
        ([(37_400_000, 4_300_000), (37_400_100, 4_300_000)], {"crs": crs("EPSG:4525")}, 100),
        ([(0, 8_399_738), (1000, 8_399_738)], {"crs": crs("EPSG:3857")}, 501),
        ([(10, 0), (10.001, 0)], {"crs": crs("urn:ogc:def:crs:OGC:1.3:CRS84")}, 111),
    ],
    ids=["local grid", "UTM", "Gauss-Krüger", "web map at 60°", "stated degrees"],
)
def test_other_systems_of_coordinates(tmp_path, line, members, metres):
    assert lengths(imported(geojson(tmp_path / "m.geojson", line, **members)), 0) == [metres]


def test_every_kind_of_geometry_is_read_or_named(tmp_path):
    several = {"type": "MultiLineString", "coordinates": [[[0, 0], [100, 0]], [[40, 0, 0, 9], [40, 30, None]]]}
    shapes = [{"type": "GeometryCollection", "geometries": [several]}, {"type": "Point", "coordinates": [0, 0]}, None]
    features = [{"type": "Feature", "properties": {"NAZWA": "Przekop", "id": 7}, "geometry": each} for each in shapes]
    result = preview(written(tmp_path / "m.json", json.dumps({"type": "FeatureCollection", "features": features})))
    assert lengths(result.project) == [30, 40, 60]
    assert {heading.name for heading in result.project.headings} == {"Przekop"}
    assert "1 × Point, 1 × feature with no geometry" in said(result, "skipped")


def test_a_bad_feature_is_named(tmp_path):
    result = preview(geojson(tmp_path / "m.geojson", [(0, 0), (9, 9)], [(0, 0), ("east", 1)]))
    assert "m.geojson: feature 2: each of its 'coordinates' must be" in said(result, "error")
