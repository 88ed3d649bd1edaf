import datetime as dt
import zipfile

import pytest
from msgspec.structs import replace

from mineplanner.files.exporting import export
from mineplanner.model.figures import assess
from tests.files.exporting.plans import late_tee, star, stoping
from tests.files.exporting.reading import csv_rows, workbook_of
from tests.mines import tee, tee_schedule

MONDAY, FRIDAY = dt.date(2026, 1, 5), dt.date(2026, 1, 9)


def test_csv_has_a_row_for_each_task_with_iso_dates(tmp_path):
    export(tee(), tee_schedule(), tmp_path / "plan.csv")
    rows = csv_rows(tmp_path / "plan.csv")
    assert [tuple(row[key] for key in ("machine", "kind", "heading", "start_date", "end_date")) for row in rows] == [
        ("RH-1", "drive", "Main", "2026-01-05", "2026-01-09"),
        ("RH-1", "drive", "East", "2026-01-12", "2026-02-06"),
        ("DB-1", "drive", "North", "2026-01-12", "2026-02-06"),
        ("RH-1", "transport", "", "2026-02-09", "2026-02-10"),
        ("RH-1", "drive", "South", "2026-02-11", "2026-02-24"),
    ]
    assert (rows[3]["route"], rows[3]["cost"]) == ("East", "12000.0")


def test_without_a_calendar_days_are_numbers_unless_a_start_is_given(tmp_path):
    project, path = replace(tee(), calendar=None), tmp_path / "plan.csv"
    export(project, tee_schedule(), path)
    assert [(row["start_date"], row["end_date"]) for row in csv_rows(path)[:2]] == [("1", "5"), ("6", "25")]
    export(project, tee_schedule(), path, start=MONDAY)
    assert csv_rows(path)[1]["start_date"] == "2026-01-10"
    periods = workbook_of(tmp_path, project, tee_schedule())["By period"]
    assert [(row["Period"], row["Metres"]) for row in periods] == [("days 1–30", 360), ("days 31–37", 70)]


def test_a_task_shorter_than_a_day_keeps_its_length(tmp_path):
    export(*star(2, length=1.0), tmp_path / "plan.csv")
    second = csv_rows(tmp_path / "plan.csv")[1]
    assert [second[key] for key in ("start", "days", "end_date")] == ["0.25", "0.25", "2026-01-05"]
    assert workbook_of(tmp_path, *star(2, length=1.0))["Tasks"][1]["Days"] == 0.25


def test_the_workbook_holds_real_dates_and_the_plans_figures(tmp_path):
    book = workbook_of(tmp_path, tee(), tee_schedule())
    assert list(book) == ["Summary", "Tasks", "Headings", "Machines", "By month"]
    summary = {row["Figure"]: row["Value"] for row in book["Summary"]}
    assert (summary["Total cost (EUR)"], summary["End date"]) == (1_031_600, dt.date(2026, 2, 24))
    assert (book["Tasks"][0]["Start date"], book["Tasks"][0]["End date"]) == (MONDAY, FRIDAY)
    assert [row["Float (days)"] for row in book["Headings"]] == [0, 0, 5, 0]
    assert [row["Days before due"] for row in book["Headings"]] == ["", 0, 5, 3]
    assert [row["Total cost (EUR)"] for row in book["Machines"]] == [922_000, 109_600, 1_031_600]
    with zipfile.ZipFile(tmp_path / "plan.xlsx") as archive:
        assert all(b'state="frozen"' in archive.read(f"xl/worksheets/sheet{n}.xml") for n in range(1, 6))


def test_work_is_split_between_the_months_that_it_spans(tmp_path):
    months = workbook_of(tmp_path, tee(), tee_schedule())["By month"]
    # January has 20 working days: 200 m by the roadheader, 15 days of the crew's 4 m, and its 5 days of waiting.
    assert [(row["Month"], row["Metres"], row["Total cost (EUR)"]) for row in months] == [
        (dt.date(2026, 1, 1), 260, 596_000),
        (dt.date(2026, 2, 1), 170, 435_600),
    ]


@pytest.mark.parametrize("idle_until", ["project_end", "last_task"])
@pytest.mark.parametrize("length", [0.001, 37.0, 1e5, 1e9])
def test_the_periods_add_up_to_the_plan(tmp_path, idle_until, length):
    project, schedule = star(7, ("A", "B", "C"), length)
    project = replace(project, idle_until=idle_until)
    schedule = assess(project, schedule.tasks)
    *_, periods = workbook_of(tmp_path, project, schedule).values()
    assert len(periods) <= 1200
    assert periods[-1]["Cost so far (EUR)"] == pytest.approx(schedule.cost.total)
    assert periods[-1]["Metres so far"] == pytest.approx(7 * length)


def test_a_late_plan_says_so(tmp_path):
    book = workbook_of(tmp_path, *late_tee())
    assert book["Summary"][1]["Value"].startswith("LATE: 1 date missed by 5 days")
    assert [row["Status"] for row in book["Headings"]] == ["planned", "late", "on time", "on time"]


def test_tasks_have_jobs_sharing_and_attributes_after_the_columns_that_programs_know(tmp_path):
    export(tee(), tee_schedule(), tmp_path / "old.csv")
    export(*stoping(), tmp_path / "new.csv")
    old, rows = list(csv_rows(tmp_path / "old.csv")[0]), csv_rows(tmp_path / "new.csv")
    assert list(rows[0]) == [*old, "job", "shared", "attribute:class", "attribute:level"]
    keys = ("kind", "job", "shared", "attribute:level", "start_date", "end_date")
    assert [tuple(rows[row][key] for key in keys) for row in (1, 4, 5)] == [
        ("drive", "", "TRUE", "L1", "2026-01-19", "2026-03-17"),
        ("job", "Stope", "", "L1", "2026-03-02", "2026-03-27"),
        ("job", "Handover", "", "", "2026-03-27", "2026-03-27"),
    ]


def test_the_workbook_has_the_jobs_the_downtime_and_the_loads(tmp_path):
    book = workbook_of(tmp_path, *stoping())
    stope, keys = (
        book["Jobs"][0],
        ("Status", "Last development", "Development float (days)", "Late cost (EUR)", "After"),
    )
    assert [stope[key] for key in keys] == ["over target", "North", 8, 4000, "North + 3 days"]
    assert {row["Figure"]: row["Value"] for row in book["Summary"]}["Late cost (EUR)"] == 4000
    assert [tuple(row.values()) for row in book["Downtime"]] == [
        ("Jumbo", dt.date(2026, 1, 29), dt.date(2026, 1, 30), 2)
    ]
    assert tuple(book["Resources"][1].values()) == ("hoist", "t a day", "200; 300 from 16 Feb 2026", 225, 0, 8000)
    loads = [(row["Days"], row["Load"], row["Capacity"]) for row in book["Loads"] if row["Resource"] == "hoist"]
    assert loads[2:4] == [(10, 75, 200), (2, 75, 300)]
