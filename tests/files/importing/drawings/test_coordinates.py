import pyproj
import pytest

from tests.files.importing.samples import asked_options, geojson, imported, lengths, notes_text, preview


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
    assert asked_options(preview(path)) == {"units"}
    assert lengths(imported(path, units="ft")) == [304.8]


def test_a_mines_own_grid_under_a_national_name_is_left_as_it_is(tmp_path):
    result = preview(geojson(tmp_path / "m.geojson", [(0, 0), (1000, 0)], crs=crs("EPSG:28355")))
    assert [each.x for each in result.project.crossings] == [0, 1000]
    assert "lies far outside GDA94 / MGA zone 55" in notes_text(result, "warning")


def test_files_in_different_systems_meet_together_or_one_after_the_other(tmp_path):
    joint = pyproj.Transformer.from_crs(2180, 4326, always_xy=True).transform(500_400, 250_000)
    grid = geojson(tmp_path / "a.geojson", [(500_000, 250_000), (501_000, 250_000)], crs=crs("EPSG:2180"))
    degrees = geojson(tmp_path / "b.geojson", [joint, (joint[0], joint[1] + 0.002)])
    for project in (imported(grid, degrees), imported(degrees, into=imported(grid))):
        assert lengths(project, 0) == [222, 400, 600]
        assert project.provenance.crs == "EPSG:2180"
