import pytest
from msgspec.structs import replace

from mineplanner.files.exporting import ReportOptions, formats_for
from mineplanner.model.reporting.periods import UNITS
from mineplanner.model.schedule import SavedPlan
from tests.files.exporting.plans import finished_tee, jobs_only, late_tee, save_plan, stoping, tee_in_progress
from tests.files.exporting.reading import csv_rows, sheets
from tests.mines import tee, tee_schedule, with_heading


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return save_plan


@pytest.mark.parametrize("unit", UNITS)
@pytest.mark.parametrize("calendar", [tee().calendar, None], ids=["dates", "days"])
def test_csv_has_a_row_for_each_period_and_adds_up_to_the_plan(command, files, tmp_path, unit, calendar):
    project, schedule = stoping()
    files(replace(project, calendar=calendar), schedule)
    assert command("report", "mine.mineplan", "plan.json", "--by", unit, "-o", "a.csv")[0] == 0
    rows = csv_rows(tmp_path / "a.csv")
    totals = {
        "metres": 210,
        "cost": 291_000,
        "resource:hoist": 8000,
        "metres:level=L1": 120,
        "cost:machine=Crew": 27_000,
    }
    assert {key: sum(float(row[key]) for row in rows) for key in totals} == pytest.approx(totals)
    assert len({row["period"] for row in rows}) == len(rows)


@pytest.mark.parametrize("plan", [stoping(), finished_tee(), jobs_only()], ids=["format 2", "finished", "jobs only"])
@pytest.mark.parametrize("weeks", [0, 2])
def test_writes_every_format(command, files, plan, weeks):
    written, names = files(*plan), sorted(f"a{suffix}" for suffix in formats_for(ReportOptions(look_ahead=weeks)))
    more = ["--look-ahead", str(weeks)] if weeks else ["--by", "quarter", "--baseline", "plan.json"]
    status, _, err = command("report", "mine.mineplan", "plan.json", *more, "-o", *names)
    assert (status, err, written()) == (0 if plan[1].admissible else 3, "", names)


def test_the_workbook_has_each_grouping_and_says_what_the_discount_rate_is_not_for(command, files, tmp_path):
    files(*stoping())
    words = ["report", "mine.mineplan", "plan.json", "--group", "level", "--discount-rate", "8%"]
    assert "The search does not use the discount rate" in command(*words)[1]
    command(*words, "-o", "a.xlsx")
    book = sheets(tmp_path / "a.xlsx")
    assert 0.98 * 291_000 < book["By month"][-1]["Present cost (EUR)"] < 291_000
    assert [book["Metres by level"][-1][level] for level in ("L1", "L2", "(no level)", "All")] == [120, 40, 50, 210]
    assert ("By month and machine" in book, "Metres by class" in book) == (True, False)
    assert "The search does not use the discount rate" in str(book["Summary"])


def test_with_no_schedule_it_reports_the_saved_plan_with_its_progress(command, files):
    project, schedule = tee_in_progress()
    files(replace(project, plans=(SavedPlan("Budget", tee_schedule()), SavedPlan("Now", schedule))), tee_schedule())
    status, out, err = command("report", "mine.mineplan", "--baseline", "Budget")
    assert (status, err) == (3, "")
    assert all(text in out for text in ("Status date 16 Jan 2026", "Against Budget, the plan ends 3 days later"))


def test_a_look_ahead_starts_on_the_day_given(command, files, tmp_path):
    files(*stoping())
    command("report", "mine.mineplan", "plan.json", "--look-ahead", "1", "--from", "2026-01-28", "-o", "a.csv")
    assert [
        (row["work"], row["done_before"], row["2026-W05"], row["2026-W06"]) for row in csv_rows(tmp_path / "a.csv")
    ] == [
        ("East", "14.0", "2.0", "10.0"),
        ("North", "14.0", "2.0", "10.0"),
        ("Down", "", "", ""),
        ("South", "28.0", "12.0", ""),
    ]


def test_a_late_plan_ends_with_3_and_a_broken_one_with_1(command, files):
    files(*late_tee())
    assert command("report", "mine.mineplan", "plan.json")[0] == 3
    files(with_heading(tee(), "Main", length=70.0), tee_schedule())
    assert command("report", "mine.mineplan", "plan.json")[0] == 1


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("plan.json -o a.xml", "a.xml: there is no report as '.xml'"),
        ("plan.json -o a.dxf --look-ahead 2", "there is no look-ahead as '.dxf'"),
        ("plan.json -o a.csv --look-ahead 0", "a whole number of weeks from 1 to 13"),
        ("plan.json -o a.csv --from 3", "add --look-ahead"),
        ("plan.json -o a.csv --look-ahead 2 --from nan", "a number of working days"),
        ("plan.json -o a.csv --group levle", "mine.mineplan: no work has the attribute 'levle'; did you mean 'level'?"),
        ("plan.json -o a.csv --baseline Budget", "has no saved plan 'Budget'"),
        ("plan.json -o a.csv --baseline old.json", "old.json: cannot be read"),
        ("plan.json -o a.csv --baseline mine.mineplan", "mine.mineplan: has no saved plan to compare with"),
        ("plan.json -o a.csv --discount-rate -1", "a number of per cent, 0 or more"),
        ("plan.json -o a.csv --by day", "invalid choice"),
        ("-o a.csv", "has no saved plan; give a SCHEDULE"),
    ],
)
def test_bad_usage_is_named_before_anything_is_written(command, files, words, message):
    written = files(*stoping())
    status, _, err = command("report", "mine.mineplan", *words.split())
    assert (status, written()) == (2, [])
    assert message in err
