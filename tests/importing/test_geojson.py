import datetime as dt
import json

import pyproj
import pytest

from tests.importing.samples import asked, features, geojson, imported, lengths, preview, said, written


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


@pytest.mark.parametrize(
    ("system", "place"),
    [
        ("EPSG:3421", (-116, 41)),
        ("EPSG:3395", (20.2, 67.8)),
        ("EPSG:4486", (-102.9, 23.2)),
        ("EPSG:3577", (148, -12)),
        ("EPSG:7844", (121.5, -30.8)),
        ("EPSG:4807", (3, 48)),
        ("EPSG:2065", (18.3, 49.8)),
        ("ESRI:102003", (-81, 38)),
    ],
    ids=["US feet", "Mercator", "a grid among the 4000s", "Albers", "degrees", "grads", "south and west", "not EPSG"],
)
def test_a_kilometre_due_east_is_that_in_any_system(tmp_path, system, place):
    end = pyproj.Geod(ellps="WGS84").fwd(*place, 90, 1000)[:2]
    line = list(pyproj.Transformer.from_crs(4326, system, always_xy=True).itransform([place, end]))
    project = imported(geojson(tmp_path / "m.geojson", line, crs=crs(system)))
    assert lengths(project) == pytest.approx([1000], rel=0.001)
    assert project.crossings[1].x - project.crossings[0].x > 900


def test_heights_have_their_own_unit(tmp_path):
    shaft = [(500_000, 4_400_000, 0), (500_000, 4_400_000, -1000)]
    assert lengths(imported(geojson(tmp_path / "m.geojson", shaft, crs=crs("EPSG:26912+8228")))) == [304.8]


@pytest.mark.parametrize("system", ["EPSG:999999", "EPSG:4326"])
def test_a_system_that_is_unknown_or_cannot_be_true_is_asked_about(tmp_path, system):
    path = geojson(tmp_path / "m.geojson", [(5000, 0), (6000, 0)], crs=crs(system))
    assert asked(preview(path)) == {"units"}
    assert lengths(imported(path, units="ft")) == [304.8]


def test_a_mines_own_grid_under_a_national_name_is_left_as_it_is(tmp_path):
    result = preview(geojson(tmp_path / "m.geojson", [(0, 0), (1000, 0)], crs=crs("EPSG:28355")))
    assert [each.x for each in result.project.crossings] == [0, 1000]
    assert "lies far outside GDA94 / MGA zone 55" in said(result, "warning")


def test_files_in_different_systems_meet_together_or_one_after_the_other(tmp_path):
    joint = pyproj.Transformer.from_crs(2180, 4326, always_xy=True).transform(500_400, 250_000)
    grid = geojson(tmp_path / "a.geojson", [(500_000, 250_000), (501_000, 250_000)], crs=crs("EPSG:2180"))
    degrees = geojson(tmp_path / "b.geojson", [joint, (joint[0], joint[1] + 0.002)])
    for project in (imported(grid, degrees), imported(degrees, into=imported(grid))):
        assert lengths(project, 0) == [222, 400, 600]
        assert project.provenance.crs == "EPSG:2180"


MAIN, GATE = [(1000, 1000), (1400, 1000)], [(1100, 1000), (1100, 1050)]


def test_the_pieces_of_a_line_are_one_roadway_and_all_have_its_fields(tmp_path):
    main = {"id": "MAIN", "name": "Main drift", "rock": "shale", "due": 15, "rate_factor": 0.5, "Shape_Leng": 400.0}
    project = imported(features(tmp_path / "m.geojson", (MAIN, main), (GATE, {"id": "GATE", "after": "MAIN"})))
    *pieces, gate = project.headings
    assert [each.id for each in pieces] == ["MAIN", "MAIN.2"]
    for each in pieces:
        assert (each.roadway, each.name, each.due, each.rate_factor) == ("MAIN", "Main drift", 15, 0.5)
        assert each.attributes == {"rock": "shale"}
    assert (gate.roadway, gate.after) == ("", ("MAIN", "MAIN.2"))


def test_dates_in_fields_need_a_start_and_are_not_lost_in_silence(tmp_path):
    path = features(tmp_path / "m.geojson", (MAIN, {"Deadline": "2027-03-01"}))
    result = preview(path)
    assert result.ready_project.headings[0].attributes == {"Deadline": "2027-03-01"}
    assert "the fields 'Deadline' are kept only as attributes" in said(result, "warning")
    assert [each.text for each in result.project.provenance.warnings] == [said(result, "warning")]
    assert imported(path, start=dt.date(2027, 1, 4)).headings[0].due == dt.date(2027, 3, 1)


@pytest.mark.parametrize("field", ["due_weeks", "Due (wks)"])
def test_a_field_may_have_a_unit_in_its_name(tmp_path, field):
    project = imported(features(tmp_path / "m.geojson", (MAIN, {field: 14})), start=dt.date(2027, 1, 4))
    assert (project.headings[0].due, project.headings[0].attributes) == (98, {})


@pytest.mark.parametrize(("status", "is_driven"), [("Existing", True), ("approved", False)])
def test_a_status_field_tells_what_is_driven_as_a_tables_column_does(tmp_path, status, is_driven):
    project = imported(features(tmp_path / "m.geojson", (MAIN, {"status": status}), (GATE, {"status": "planned"})))
    assert [each.driven for each in project.headings] == [is_driven, is_driven, False]


def test_a_guid_gives_way_to_a_name_and_a_table_still_finds_it(tmp_path):
    guid = "{6F9619FF-8B86-D011-B42D-00C04FC964FF}"
    path = features(tmp_path / "m.geojson", (MAIN, {"id": guid, "WORKING_NAME": "Main drift"}), (GATE, {}))
    project = imported(written(tmp_path / "d.csv", f"id,due\n{guid},15\n"), into=imported(path))
    pieces = [("H1", "Main drift", 15), ("H2", "Main drift", 15), ("H3", "", None)]
    assert [(each.id, each.name, each.due) for each in project.headings] == pieces


def test_numbers_are_ids_unless_they_only_count_the_features(tmp_path):
    for numbers, ids in (((1, 2), ["H1"]), ((0, 0), ["H1"]), ((704, 311), ["704", "311"])):
        halves = zip((MAIN, [(1400, 1000), (1900, 1000)]), ({"id": each} for each in numbers), strict=True)
        assert [each.id for each in imported(features(tmp_path / "m.geojson", *halves)).headings] == ids


def test_a_file_that_notepad_saved_in_a_code_page(tmp_path):
    feature = {
        "type": "Feature",
        "properties": {"name": "Pochylnia główna"},
        "geometry": {"type": "LineString", "coordinates": MAIN},
    }
    path = written(tmp_path / "m.geojson", json.dumps(feature, ensure_ascii=False), "cp1250")
    assert imported(path).headings[0].name == "Pochylnia główna"
