import csv
import datetime as dt
from pathlib import Path

import pytest
from msgspec.structs import replace
from python_calamine import CalamineWorkbook

from mineplanner.files.project_file import load_project, save_project
from mineplanner.files.schedule_file import load_schedule, save_schedule
from mineplanner.model.edits import rename
from mineplanner.model.figures import assess
from mineplanner.model.fleet import MachineType
from mineplanner.model.jobs import Job
from mineplanner.model.problems import Item
from mineplanner.model.progress import HeadingProgress, Progress
from mineplanner.model.schedule import Drive, JobTask
from mineplanner.studies.keeping import with_saved_plan
from mineplanner.studies.replanning.study import replan as replan_of
from tests.mines import assert_valid, random_project, tee, tee_schedule, with_heading
from tests.search.small_mines import mine, way
from tests.studies.plans import QUICK

QUICKLY = ("--iterations", 12, "--workers", 1)
CREW = MachineType("crew", 10.0, 100.0, 50.0)
FILES = ("tee.mineplan", "plan.json")


@pytest.fixture(autouse=True)
def _tee_in_the_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save_project(tee(), "tee.mineplan")
    save_schedule(tee(), tee_schedule(), "plan.json")


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize(("at", "kept"), [("0", 0), ("26", 4), ("2026-01-12", 3), ("999", 5)])
def test_replan_writes_a_complete_schedule(command, at, kept):
    status, out, err = command("replan", *FILES, "--at", at, "-o", "new.json", *QUICKLY)
    assert (status, "Wrote new.json" in out, "remains" in err) == (0, True, False)
    assert_valid(tee(), new := load_schedule(tee(), "new.json"))
    assert new.tasks[:kept] == tee_schedule().tasks[:kept]
    assert not [key for key in ("late", "beyond", "part", "status") if f'"{key}"' in Path("new.json").read_text()]


def test_replan_after_a_deviation_writes_the_rest_and_its_project(command, tmp_path):
    outputs = ("-o", "new.json", "--save-project", "rest.mineplan", "--report", "moved.csv", "--report", "moved.svg")
    status, out, _ = command("replan", *FILES, "--at", 15, "--metres", "East=70", *outputs, *QUICKLY)
    assert (status, "LATE: 1 date missed by 3 days" in out) == (3, True)
    rest = load_project("rest.mineplan")
    assert_valid(rest, load_schedule(rest, "new.json"))
    assert [(row["heading"], float(row["days_later"])) for row in rows_of(tmp_path / "moved.csv")] == [
        ("East", 3),
        ("South", 3),
    ]
    assert "<svg" in (tmp_path / "moved.svg").read_text()


def test_replan_takes_the_progress_saved_in_the_project_on_its_own_date_only(command):
    save_project(replace(tee(), progress=Progress(15, {"East": HeadingProgress(metres=70)})), "tee.mineplan")
    assert command("replan", *FILES, *QUICKLY)[0] == 3
    assert command("replan", *FILES, "--at", "2026-01-23", *QUICKLY)[0] == 3
    status, _, err = command("replan", *FILES, "--at", 20)
    assert (status, "--as-planned" in err) == (2, True)
    assert command("replan", *FILES, "--at", 20, "--as-planned", *QUICKLY)[0] == 0


def test_fleet_writes_a_row_for_each_mix(command, tmp_path):
    ranges = ("--vary", "roadheader=0..1", "--vary", "drill-and-blast=0..1")
    status, out, _ = command("fleet", "tee.mineplan", *ranges, "-o", "mixes.csv", "-o", "mixes.png", *QUICKLY)
    assert (status, "Cheapest on time: 1 × roadheader, 1 × drill-and-blast" in out) == (0, True)
    rows = rows_of(tmp_path / "mixes.csv")
    assert list(rows[0]) == ["roadheader", "drill-and-blast", "on_time", "cost", "makespan"]
    assert [row["on_time"] for row in rows] == ["FALSE", "FALSE", "FALSE", "TRUE"]
    assert (rows[0]["cost"], float(rows[3]["cost"])) == ("", pytest.approx(tee_schedule().cost.total))
    assert (tmp_path / "mixes.png").read_bytes().startswith(b"\x89PNG")
    assert command("fleet", "tee.mineplan", "--vary", "roadheader=0..0", "-o", "none.pdf")[0] == 3


def test_risk_writes_a_row_for_each_due_heading(command, tmp_path):
    assert command("risk", *FILES, "--spread", 0, "-o", "sure.csv", "-o", "sure.pdf")[0] == 0
    chances = {row["heading"]: float(row["chance_on_time"]) for row in rows_of(tmp_path / "sure.csv")}
    assert chances == {"East": 1, "North": 1, "South": 1}
    status, out, _ = command("risk", *FILES, "--spread", "10%", "--spread", "roadheader=0.3", "-o", "risk.xlsx")
    assert (status, "±30% (roadheader), ±10% (drill-and-blast)" in out) == (0, True)
    assert CalamineWorkbook.from_path("risk.xlsx").sheet_names == ["Dates", "Cost and finish", "Causes", "Summary"]


def test_risk_tells_when_the_confidence_is_out_of_reach(command):
    status, out, _ = command("risk", *FILES, "--safer-plan", "safer.json", "--replays", 500, *QUICKLY)
    assert (status, "90% was not reached" in out) == (3, True)
    assert_valid(tee(), load_schedule(tee(), "safer.json"))


def test_names_stay_text(command, tmp_path):
    project = rename(tee(), Item("heading", "North"), "=1+$\\frac$")
    tasks = [replace(t, heading="=1+$\\frac$") if t.target == "C" else t for t in tee_schedule().tasks]
    save_project(project, "tee.mineplan")
    save_schedule(project, assess(project, tasks), "plan.json")
    assert command("risk", *FILES, "-o", "risk.csv", "-o", "risk.png")[0] == 0
    assert "'=1+$\\frac$" in [row["heading"] for row in rows_of(tmp_path / "risk.csv")]


def test_a_mine_with_nothing_left_to_drive(command):
    done = replace(tee(), headings=tuple(replace(each, driven=True) for each in tee().headings))
    save_project(done, "tee.mineplan")
    save_schedule(done, assess(done, []), "plan.json")
    assert command("risk", *FILES, "-o", "risk.svg")[0] == 0
    assert command("replan", *FILES, "--at", 3, "--report", "replan.svg")[0] == 0
    assert command("fleet", "tee.mineplan", "--vary", "roadheader=0..1", "-o", "fleet.svg", *QUICKLY)[0] == 0


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("replan", "other.mineplan", "plan.json", "--at", 3), "plan.json: is not a schedule of this project"),
        (("replan", *FILES), "--at DAY"),
        (("replan", *FILES, "--at", "soon"), "working days or a date"),
        (("replan", *FILES, "--at", "-4"), "the status date must be"),
        (("replan", *FILES, "--at", "nan"), "the status date must be"),
        (("replan", *FILES, "--at", 9, "--metres", "East=300"), "tee.mineplan: heading 'East': 300 m cannot"),
        (("replan", *FILES, "--at", 9, "--gone", "RH-7"), "no machine 'RH-7'"),
        (("replan", *FILES, "--at", 9, "-o", "plan.json"), "would be overwritten"),
        (("replan", *FILES, "--at", 9, "--report", "out.csv"), "is named for two outputs"),
        (("fleet", "tee.mineplan", "--vary", "roadheader=1", "--bring-in", "borer=5"), "no machine type 'borer'"),
        (("fleet", "tee.mineplan", "--vary", "roadheader=3..1"), "is empty"),
        (("fleet", "tee.mineplan", "--vary", "borer=1..2"), "no machine type 'borer'"),
        (("fleet", "tee.mineplan", "--vary", "roadheader=1-2"), "TYPE=MIN..MAX"),
        (("fleet", "tee.mineplan", "--vary", "roadheader=1..2", "--vary", "roadheader=2..3"), "twice"),
        (("risk", "other.mineplan", "plan.json"), "is not a schedule of this project"),
        (("risk", *FILES, "--spread", 20), "0.2 is ±20%"),
        (("risk", *FILES, "--confidence", 90), "0.9 is 90%"),
        (("risk", *FILES, "-o", "risk.doc"), ".xlsx, .csv"),
    ],
)
def test_bad_input_is_named_and_changes_nothing(command, tmp_path, words, message):
    save_project(random_project(3), "other.mineplan")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    status, out, err = command(*words, "-o", "out.csv")
    assert (status, out) == (2, "")
    assert message in err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_the_other_studies_count_saved_progress_or_say_that_they_cannot(command):
    project = replace(tee(), progress=Progress(15, {"East": HeadingProgress(metres=70)}))
    fleet = ("fleet", "tee.mineplan", "--vary", "roadheader=1", *QUICKLY)
    save_project(project, "tee.mineplan")
    assert "NOT counted" in command(*fleet)[1]
    assert command("risk", *FILES, "--spread", 0, "--replays", 1)[0] == 3
    save_project(with_saved_plan(project, "Followed", tee_schedule()), "tee.mineplan")
    assert "1 proved late" in command(*fleet)[1]


def plan_for(project, *drives):
    save_project(project, "p.mineplan")
    save_schedule(project, assess(project, [Drive(*drive) for drive in drives]), "p.json")
    return ("replan", "p.mineplan", "p.json", *QUICKLY)


def test_waiting_after_the_old_plans_end_is_paid_for(command):
    project = mine([way("SA", machine="M1"), way("SB", 50, machine="M2")], CREW, CREW)
    replan = plan_for(project, ("M1", "SA", "S", "A", 0, 10), ("M2", "SB", "S", "B", 0, 5))
    assert ": 16,000 ·" in command(*replan, "--at", 20, "--metres", "SA=50")[1]


@pytest.mark.parametrize("corrections", [(), ("--metres", "AB=40")])
def test_a_date_missed_in_the_past_is_named(command, corrections):
    project = mine([way("SA", due=5), way("AB", due=30)], CREW)
    replan = plan_for(project, ("M1", "SA", "S", "A", 0, 10), ("M1", "AB", "A", "B", 10, 20))
    status, out, _ = command(*replan, "--at", 15, *corrections)
    assert (status, "'SA' missed its date by 5 days" in out, "all on time" in out) == (3, True, False)


def test_metres_in_a_saved_remainder_say_where_they_count_from(command):
    replan = plan_for(mine([way("SA")], CREW), ("M1", "SA", "S", "A", 0, 10))
    command(*replan, "--at", 5, "--metres", "SA=20", "--save-project", "rest.mineplan", "-o", "rest.json")
    assert b'"version": 1' in Path("rest.mineplan").read_bytes()
    out = command("replan", "rest.mineplan", "rest.json", "--at", 8, "--metres", "SA=50", *QUICKLY)[1]
    assert "The 50 m of 'SA' count from 'SA face', after 20 m driven earlier: 70 m in all." in out


def test_a_breakdown_that_lowers_the_cost_says_why(command):
    out = command("replan", *FILES, "--at", 26, "--down", "DB-1=36", *QUICKLY)[1]
    assert ("€8,000 less" in out, "A machine costs nothing while it is down" in out) == (True, True)


def test_replan_goes_on_from_a_record_that_the_window_saved(command, tmp_path):
    first = replan_of(tee(), tee_schedule(), Progress(10, {"East": HeadingProgress(metres=30)}), QUICK)
    save_project(with_saved_plan(first.project, "Now", first.schedule), "tee.mineplan")
    save_schedule(first.continuation.remainder, first.rest, "plan.json")
    command("replan", *FILES, "--at", 20, "--metres", "East=150", "--report", "moved.csv", *QUICKLY)
    assert next(float(row["days_later"]) for row in rows_of(tmp_path / "moved.csv") if row["heading"] == "East") == -2


def test_the_progress_of_jobs_is_given_in_days(command):
    project = replace(tee(), jobs=(Job("Fan", 20.0, due=24.0),))
    save_project(project, "tee.mineplan")
    save_schedule(project, assess(project, [*tee_schedule().tasks, JobTask("Fan", 0, 20)]), "plan.json")
    assert "missed by 3 days" in command("replan", *FILES, "--at", 15, "--days", "Fan=8", *QUICKLY)[1]
    assert command("replan", *FILES, "--at", 15, "--finished", "Fan", *QUICKLY)[0] == 0


def test_every_study_warns_of_a_date_before_the_start(command):
    early = dt.date(2025, 1, 1)
    save_project(with_heading(tee(), "Main", not_before=early), "tee.mineplan")
    warning = "is 2025-01-01, before the calendar's start, and counts as time 0"
    for words in (("risk", *FILES, "--replays", 10), ("fleet", "tee.mineplan", "--vary", "roadheader=1")):
        assert f"warning: heading 'Main': 'not_before' {warning}" in command(*words, *QUICKLY)[2]
    assert f"warning: the status date {warning}" in command("replan", *FILES, "--at", early, *QUICKLY)[2]
