from pathlib import Path

import pytest
from msgspec.structs import replace

from mineplanner.files.project_file import load_project, save_project
from mineplanner.files.schedule_file import load_schedule, save_schedule
from mineplanner.model.figures import assess
from mineplanner.model.fleet import MachineType
from mineplanner.model.jobs import Job
from mineplanner.model.progress import HeadingProgress, Progress
from mineplanner.model.project import with_saved_plan
from mineplanner.model.schedule import Drive, JobTask
from mineplanner.studies.replan_study import replan as replan_project
from tests.cli.helpers import FILES, QUICKLY, csv_rows
from tests.mines import assert_valid, tee, tee_schedule
from tests.search.small_mines import mine, way
from tests.studies.plans import QUICK

pytestmark = pytest.mark.usefixtures("tee_files")


CREW = MachineType("crew", 10.0, 100.0, 50.0)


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
    assert [(row["heading"], float(row["days_later"])) for row in csv_rows(tmp_path / "moved.csv")] == [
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
    first = replan_project(tee(), tee_schedule(), Progress(10, {"East": HeadingProgress(metres=30)}), QUICK)
    save_project(with_saved_plan(first.project, "Now", first.schedule), "tee.mineplan")
    save_schedule(first.continuation.remainder, first.rest, "plan.json")
    command("replan", *FILES, "--at", 20, "--metres", "East=150", "--report", "moved.csv", *QUICKLY)
    assert next(float(row["days_later"]) for row in csv_rows(tmp_path / "moved.csv") if row["heading"] == "East") == -2


def test_the_progress_of_jobs_is_given_in_days(command):
    project = replace(tee(), jobs=(Job("Fan", 20.0, due=24.0),))
    save_project(project, "tee.mineplan")
    save_schedule(project, assess(project, [*tee_schedule().tasks, JobTask("Fan", 0, 20)]), "plan.json")
    assert "missed by 3 days" in command("replan", *FILES, "--at", 15, "--days", "Fan=8", *QUICKLY)[1]
    assert command("replan", *FILES, "--at", 15, "--finished", "Fan", *QUICKLY)[0] == 0
