"""An import's calendar, currency and check for sense."""

import datetime as dt

from msgspec.structs import replace

from mineplanner.files.project_file import save_project
from mineplanner.model.calendar import Calendar
from mineplanner.model.plausibility import dismissed, standing_warnings
from tests.files.importing.samples import geojson, imported, notes_text, preview, written
from tests.mines import tee

FAST = "type,drive rate,drive cost,idle cost\nroadheader,300,2500,4000\n"


def test_a_drawing_is_offered_a_calendar_and_a_currency(tmp_path):
    path, start = geojson(tmp_path / "a.geojson", [(1000, 0), (1500, 0)]), dt.date(2027, 1, 4)
    assert preview(path).report.choices.keys() >= {"start", "workdays", "currency"}
    project = imported(path, start=start, workdays="sun-tue", currency="PLN")
    assert (project.calendar, project.currency) == (Calendar(start, ("mon", "tue", "sun")), "PLN")
    assert "the working week, 'often'" in notes_text(preview(path, start=start, workdays="often"), "error")


def test_a_doubt_stays_with_the_project_and_shows_in_check(tmp_path, command):
    save_project(tee(), path := tmp_path / "tee.mineplan")
    assert (
        "no machine drives 300 m a day"
        in command("import", written(tmp_path / "a.csv", FAST), "--into", path, "-o", path)[1]
    )
    assert "its rate is probably for a week or a month" in command("check", path)[1]


def test_a_merge_raises_no_doubt_of_what_was_there(tmp_path):
    project = imported(written(tmp_path / "a.csv", FAST), into=tee())
    project = dismissed(project, *standing_warnings(project))
    assert project == replace(tee(), machine_types=project.machine_types)
    assert standing_warnings(imported(written(tmp_path / "b.csv", "id,due\nEast,9\n"), into=project)) == []


def test_machines_start_in_the_main_part_and_many_problems_are_one_line(tmp_path):
    strays = [[(0, 50 * at), (10, 50 * at)] for at in range(1, 31)]
    path = geojson(tmp_path / "m.geojson", *strays, [(0, 0), (900, 0)])
    project = imported(path)
    assert project.crossing_by_id[project.machines[0].start].y == 0
    warnings = notes_text(preview(path, access=("X61",)), "warning").splitlines()
    assert ["(and 29 more like it" in line for line in warnings if "unreachable" in line] == [True]
