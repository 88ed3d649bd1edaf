"""An import's calendar, currency and check for sense."""

import datetime as dt

from msgspec.structs import replace

from mineplanner.files.project_file import save_project
from mineplanner.model.calendar import Calendar
from mineplanner.model.plausibility import dismissed, standing_warnings
from tests.importing.samples import geojson, imported, preview, said, written
from tests.mines import tee

FAST = "type,drive rate,drive cost,idle cost\nroadheader,300,2500,4000\n"


def test_a_drawing_is_offered_a_calendar_and_a_currency(tmp_path):
    path, start = geojson(tmp_path / "a.geojson", [(1000, 0), (1500, 0)]), dt.date(2027, 1, 4)
    assert preview(path).report.choices.keys() >= {"start", "workdays", "currency"}
    project = imported(path, start=start, workdays="sun-tue", currency="PLN")
    assert (project.calendar, project.currency) == (Calendar(start, ("mon", "tue", "sun")), "PLN")
    assert "the working week, 'often'" in said(preview(path, start=start, workdays="often"), "error")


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
