"""GeoJSON, GeoPackages, shapefiles and KML."""

import json

import pytest
import shapely

from tests.files.importing.samples import (
    GATE,
    KML,
    LINES,
    MAIN,
    asked_options,
    features,
    geojson,
    gis_file,
    imported,
    lengths,
    notes_text,
    preview,
    written,
    zipped,
)


def test_every_kind_of_geometry_is_read_or_named(tmp_path):
    several = {"type": "MultiLineString", "coordinates": [[[0, 0], [100, 0]], [[40, 0, 0, 9], [40, 30, None]]]}
    shapes = [{"type": "GeometryCollection", "geometries": [several]}, {"type": "Point", "coordinates": [0, 0]}, None]
    features = [{"type": "Feature", "properties": {"NAZWA": "Przekop", "id": 7}, "geometry": each} for each in shapes]
    result = preview(written(tmp_path / "m.json", json.dumps({"type": "FeatureCollection", "features": features})))
    assert lengths(result.project) == [30, 40, 60]
    assert {heading.name for heading in result.project.headings} == {"Przekop"}
    assert "1 × Point, 1 × feature with no geometry" in notes_text(result, "skipped")


def test_a_bad_feature_is_named(tmp_path):
    result = preview(geojson(tmp_path / "m.geojson", [(0, 0), (9, 9)], [(0, 0), ("east", 1)]))
    assert "m.geojson: feature 2: each of its 'coordinates' must be" in notes_text(result, "error")


def test_the_pieces_of_a_line_are_one_roadway_and_all_have_its_fields(tmp_path):
    main = {"id": "MAIN", "name": "Main drift", "rock": "shale", "due": 15, "rate_factor": 0.5, "Shape_Leng": 400.0}
    project = imported(features(tmp_path / "m.geojson", (MAIN, main), (GATE, {"id": "GATE", "after": "MAIN"})))
    *pieces, gate = project.headings
    assert [each.id for each in pieces] == ["MAIN", "MAIN.2"]
    for each in pieces:
        assert (each.roadway, each.name, each.due, each.rate_factor) == ("MAIN", "Main drift", 15, 0.5)
        assert each.attributes == {"rock": "shale"}
    assert (gate.roadway, gate.after) == ("", ("MAIN", "MAIN.2"))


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


@pytest.mark.parametrize("name", ["mine.gpkg", "mine.shp"])
def test_a_gis_file_keeps_its_system_its_heights_and_its_fields(tmp_path, name):
    path = gis_file(tmp_path / name, LINES, TUNNEL_NAM=["Główny", "Gate"], width=[4.5, float("nan")], seam=[501, 501])
    before = sorted(tmp_path.iterdir())
    project = imported(path)
    assert lengths(project) == [50, 100, 300]
    assert (project.provenance.crs, project.crossings[0].point) == ("EPSG:2180", LINES[0][0])
    assert [each.name for each in project.headings] == ["Główny", "Główny", "Gate"]
    assert [each.attributes for each in project.headings[1:]] == [{"width": "4.5", "seam": "501"}, {"seam": "501"}]
    assert sorted(tmp_path.iterdir()) == before


def test_the_layers_of_a_geopackage_are_chosen_from(tmp_path):
    path = gis_file(tmp_path / "mine.gpkg", LINES[:1], layer="drifts")
    gis_file(path, [[(19.0, 50.0), (19.0, 50.01)]], crs="EPSG:4326", layer="roads")
    gis_file(path, [shapely.Point(1, 2)], layer="shafts")
    assert [layer.name for layer in preview(path).report.layers] == ["drifts", "roads"]
    assert lengths(imported(path), 0) == [400, 1112]
    assert lengths(imported(path, layers=("drifts",))) == [400]


def test_a_shapefile_is_read_by_any_of_its_files_or_from_a_zip(tmp_path):
    gis_file(tmp_path / "mine.shp", LINES, name=["Main", "Gate"])
    parts = sorted(tmp_path.iterdir())
    for paths in (parts, [tmp_path / "mine.dbf"], [zipped(tmp_path / "all.zip", *parts)]):
        assert [each.name for each in imported(*paths).headings] == ["Main", "Main", "Gate"]


def test_a_shapefile_that_lacks_some_of_its_files(tmp_path):
    path = gis_file(tmp_path / "mine.shp", LINES, encoding="cp1251", name=["Откаточный штрек", "Сбойка"])
    path.with_suffix(".cpg").unlink()
    assert imported(path).headings[0].name == "Откаточный штрек"
    path.with_suffix(".prj").unlink()
    assert "states none" in notes_text(preview(path), "guessed")
    assert imported(path, crs="EPSG:2180").provenance.crs == "EPSG:2180"
    path.with_suffix(".dbf").unlink()
    assert "its .dbf file is missing" in notes_text(preview(path), "warning")
    path.with_suffix(".shx").unlink()
    assert "without its .shx file" in notes_text(preview(path), "error")


@pytest.mark.parametrize("encoding", ["UTF-8", "UTF-16", "windows-1250"])
def test_kml_is_read_as_it_is_shown_and_also_from_kmz(tmp_path, encoding):
    kml = written(tmp_path / "doc.kml", KML.replace("UTF-8", encoding), encoding)
    for path in (kml, zipped(tmp_path / "mine.kmz", kml)):
        result = preview(path)
        (heading,) = result.project.headings
        assert (heading.name, lengths(result.project, 0)) == ("Ściana", [1112])
        assert heading.attributes == {"layer": "Level 1", "source id": "p1", "description": "old", "rock": "shale"}
        assert "1 × Point, 1 × hidden placemark" in notes_text(result, "skipped")


def test_polygons_are_asked_about_and_taken_as_walls(tmp_path):
    outlines = [shapely.LineString(line).buffer(2, cap_style="flat") for line in LINES]
    path = gis_file(tmp_path / "mine.gpkg", outlines, name=["Main", "Gate"])
    assert asked_options(preview(path)) == {"walls"}
    project = imported(path, walls=True)
    assert sorted((each.name, round(project.lengths[each.id])) for each in project.headings) == [
        ("Gate", 50),
        ("Main", 100),
        ("Main", 300),
    ]
