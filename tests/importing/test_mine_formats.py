"""Surpac strings, GeoPackages, shapefiles and KML."""

import zipfile

import pytest
import shapely

from tests.importing.samples import asked, gis_file, imported, lengths, preview, said, written

SURPAC = """level 100,01-Jan-26,,ssi_styles:styles.ssi
0, 0.000, 0.000, 0.000, 0.000, 0.000, 0.000
1, 5000.000, 1000.000, 100.000, Pochylnia główna, 4.5, 1
1, 5300.000, 1000.000, 100.000, Pochylnia główna, 4.5, 2
0, 0.000, 0.000, 0.000,
1, 5100.000, 1000.000, 100.000,
1, 5100.000, 1050.000, 100.000
7, 5300.000, 1000.000, 100.000,
7, 5300.000, 1000.000, 20.000,
0, 0.000, 0.000, 0.000,
9, 1.0, 2.0, 3.0, peg
0, 0.000, 0.000, 0.000,
0, 0.000, 0.000, 0.000, END
"""
LINES = [[(500_000, 250_000, -300), (500_400, 250_000, -300)], [(500_100, 250_000, -300), (500_100, 250_050, -300)]]
KML = """<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2"><Document><Folder><name>Level 1</name>
<Placemark id="p1"><name>Ściana</name><description>old</description>
<ExtendedData><Data name="rock"><value>shale</value></Data></ExtendedData>
<MultiGeometry><LineString><tessellate>1</tessellate><coordinates>19,50,0 19,50.01,0</coordinates></LineString>
<Point><coordinates>19,50</coordinates></Point></MultiGeometry></Placemark>
<Placemark><visibility>0</visibility><LineString><coordinates>19,50 19.1,50</coordinates></LineString></Placemark>
</Folder><Folder><name>Old &amp; filled</name><visibility>0</visibility>
<Placemark><LineString><coordinates>19,50 19.02,50</coordinates></LineString></Placemark>
</Folder></Document></kml>"""


def zipped(path, *members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for member in members:
            archive.write(member, f"export/{member.name}")
    return path


@pytest.mark.parametrize(("encoding", "ending"), [("utf-8", "\n"), ("cp1250", "\r\n"), ("utf-16", "\r\n")])
def test_surpac_strings_have_the_northing_first_and_keep_their_descriptions(tmp_path, encoding, ending):
    result = preview(written(tmp_path / "a.STR", SURPAC.replace("\n", ending), encoding))
    project = result.project
    assert lengths(project) == [50, 80, 100, 200]
    assert project.crossings[0].point == (1000, 5000, 100)
    first = project.headings[0]
    assert (first.name, first.attributes) == ("Pochylnia główna", {"layer": "String 1", "D2": "4.5"})
    assert "1 × single point" in said(result, "skipped")


def test_a_bad_line_of_a_string_file_is_named(tmp_path):
    path = written(tmp_path / "a.str", SURPAC.replace("1050.000, ", ""))
    assert "a.str: line 7 must be a string's number, then Y, X and Z" in said(preview(path), "error")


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
    assert "since it states no unit" in said(preview(path), "guessed")
    assert imported(path, crs="EPSG:2180").provenance.crs == "EPSG:2180"
    path.with_suffix(".dbf").unlink()
    assert "its .dbf file is missing" in said(preview(path), "warning")
    path.with_suffix(".shx").unlink()
    assert "without its .shx file" in said(preview(path), "error")


@pytest.mark.parametrize("encoding", ["UTF-8", "UTF-16", "windows-1250"])
def test_kml_is_read_as_it_is_shown_and_also_from_kmz(tmp_path, encoding):
    kml = written(tmp_path / "doc.kml", KML.replace("UTF-8", encoding), encoding)
    for path in (kml, zipped(tmp_path / "mine.kmz", kml)):
        result = preview(path)
        (heading,) = result.project.headings
        assert (heading.name, lengths(result.project, 0)) == ("Ściana", [1112])
        assert heading.attributes == {"layer": "Level 1", "source id": "p1", "description": "old", "rock": "shale"}
        assert "1 × Point, 1 × hidden placemark" in said(result, "skipped")


def test_polygons_are_asked_about_and_taken_as_walls(tmp_path):
    outlines = [shapely.LineString(line).buffer(2, cap_style="flat") for line in LINES]
    path = gis_file(tmp_path / "mine.gpkg", outlines, name=["Main", "Gate"])
    assert asked(preview(path)) == {"walls"}
    project = imported(path, walls=True)
    assert sorted((each.name, round(project.lengths[each.id])) for each in project.headings) == [
        ("Gate", 50),
        ("Main", 100),
        ("Main", 300),
    ]


@pytest.mark.parametrize(
    ("name", "content", "advice"),
    [
        ("plan.dwg", b"AC1032\0\0", "a DWG drawing; save it from CAD as DXF"),
        ("plan.DUF", b"PK\x03\x04", "from Deswik.CAD as DXF"),
        ("plan.vsm", b"\x1f\x8b", "from Ventsim as DXF"),
        ("plan.dm", b"STRINGS ", "from Studio as DXF"),
        ("plan.str", b"plan,01-Jan-26,,\n0, 0.0\n\0\0\0\0\1@\xb3\x88" + bytes(range(200)), "from Surpac as text"),
        ("legs.txt", b"*begin adit\n1 2 10.0 090 -5\n", "a cave survey (Survex)"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_closed_format_is_recognised_and_says_what_to_export(tmp_path, name, content, advice):
    (tmp_path / name).write_bytes(content)
    assert advice in said(preview(tmp_path / name), "error")
