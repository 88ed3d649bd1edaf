import datetime as dt
import json

import numpy as np
import pyogrio.raw
import pytest
import shapely
from msgspec.structs import replace

from mineplanner.files.exporting import export
from mineplanner.model.jobs import Job
from mineplanner.model.problems import InputError
from mineplanner.model.project import Project
from tests.files.exporting.plans import stoping, tee_in_progress
from tests.files.importing.samples import drawing, features, imported, lengths
from tests.mines import tee, tee_schedule

FILE_NAMES = ("plan.geojson", "plan.gpkg")


def read(path, layer=0):
    about, _, shapes, columns = pyogrio.raw.read(path, layer=layer, datetime_as_string=True)
    return about["crs"], shapely.from_wkb(shapes), dict(zip(about["fields"], columns, strict=True))


@pytest.mark.parametrize("name", FILE_NAMES)
@pytest.mark.parametrize(
    ("crs", "line"),
    [
        ("EPSG:4326", [(19.0, 50.0, -300), (19.01, 50.002, -320)]),
        ("EPSG:2180", [(500_000.01, 250_000.02, -300), (500_900, 250_000, -320)]),
        ("EPSG:3421", [(540_990.42, 28_486_245.47, 5200), (544_270.93, 28_486_229.85, 5100)]),
        ("EPSG:3395", [(2_248_653.71, 10_348_211.32, 0), (2_251_292.73, 10_348_210.81, -40)]),
        ("EPSG:2053", [(99_000, 2_900_000, -900), (98_000, 2_900_100, -900)]),
    ],
)
def test_a_mine_goes_out_in_the_coordinates_that_it_came_in(tmp_path, name, crs, line):
    project = imported(features(tmp_path / "in.geojson", (line, {"id": "Main"}), crs=crs))
    export(project, None, tmp_path / name)
    stated, shapes, _ = read(tmp_path / name)
    assert stated in (crs, "EPSG:4979")
    expected = pytest.approx(np.array(line), abs=1e-8 if crs == "EPSG:4326" else 1e-3, rel=0)
    assert shapely.get_coordinates(shapes, include_z=True) == expected
    assert lengths(imported(tmp_path / name)) == lengths(project)


@pytest.mark.parametrize("name", FILE_NAMES)
def test_a_mines_own_grid_in_feet_stays_in_feet_and_says_so(tmp_path, name):
    project = imported(drawing(tmp_path / "a.dxf", lambda model: model.add_line((10, 0, 5), (1010, 0, 5)), units=2))
    export(project, None, tmp_path / name)
    assert list(read(tmp_path / name)[1][0].coords) == [(10, 0, 5), (1010, 0, 5)]
    assert lengths(imported(tmp_path / name)) == [304.8]


@pytest.mark.parametrize("name", FILE_NAMES)
def test_each_heading_carries_its_plan_and_attributes_and_runs_as_it_is_driven(tmp_path, name):
    mine = tee()
    main, east, *others = mine.headings
    main = replace(main.turned(), due=dt.date(2026, 1, 12), attributes={"Rock": "łupek", "fid": "7", "machine": "old"})
    mine = replace(mine, headings=(main, replace(east, attributes={"rock": "coal"}), *others))
    export(mine, tee_schedule(), tmp_path / name)
    _, shapes, fields = read(tmp_path / name)
    assert shapes[0].coords[0] == mine.crossing_by_id[main.target].point
    first = {key: fields[key][0] for key in ("id", "machine", "start", "end", "end_day", "length_m")}
    assert first == {
        "id": "Main",
        "machine": "RH-1",
        "start": "2026-01-05",
        "end": "2026-01-09",
        "end_day": 5,
        "length_m": 50,
    }
    assert list(fields["Rock"][:3]) == ["łupek", "coal", None]
    assert imported(tmp_path / name, start=dt.date(2026, 1, 5)).heading_by_id["Main"].due == dt.date(2026, 1, 12)


def test_jobs_with_a_place_are_points_and_an_empty_mine_is_written_too(tmp_path):
    mine = replace(tee(), jobs=(Job("Stope", 20, at="B"), Job("Permit", 5)))
    export(mine, None, tmp_path / "a.gpkg")
    _, shapes, fields = read(tmp_path / "a.gpkg", "jobs")
    assert (list(fields["id"]), shapes[0].coords[0]) == (["Stope"], mine.crossing_by_id["B"].point)
    export(Project(), None, tmp_path / "a.gpkg")
    export(Project(), None, tmp_path / "a.geojson")
    assert len(read(tmp_path / "a.gpkg")[1]) == len(json.loads((tmp_path / "a.geojson").read_text())["features"]) == 0


@pytest.mark.parametrize("name", FILE_NAMES)
def test_a_plan_with_progress_gives_its_status_date_and_the_metres_done(tmp_path, name):
    export(*tee_in_progress(), tmp_path / name)
    fields = read(tmp_path / name)[2]
    assert (set(fields["status_date"]), list(fields["done_m"])) == ({"2026-01-16"}, [50, 20, 20, 0])


@pytest.mark.parametrize("share", [0.3, 0.95])
def test_a_geopackage_that_runs_out_of_room_leaves_the_old_file(tmp_path, share):
    resource = pytest.importorskip("resource")
    export(*stoping(), path := tmp_path / "plan.gpkg")
    old, limits = path.read_bytes(), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (int(share * len(old)), limits[1]))
    try:
        with pytest.raises(InputError, match=r"cannot be written: .{,200}$"):
            export(*stoping(), path)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert path.read_bytes() == old
