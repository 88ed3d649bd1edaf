import datetime as dt

import pytest
from msgspec.structs import replace

from mineplanner.files.project_file import save_project
from mineplanner.files.schedule_file import save_schedule
from mineplanner.model.figures import assess
from mineplanner.model.progress import HeadingProgress, Progress
from mineplanner.model.project import with_saved_plan
from tests.cli.helpers import FILES, QUICKLY
from tests.mines import random_project, tee, tee_schedule, with_heading

pytestmark = pytest.mark.usefixtures("tee_files")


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


def test_every_study_warns_of_a_date_before_the_start(command):
    early = dt.date(2025, 1, 1)
    save_project(with_heading(tee(), "Main", not_before=early), "tee.mineplan")
    warning = "is 2025-01-01, before the calendar's start, and counts as time 0"
    for words in (("risk", *FILES, "--replays", 10), ("fleet", "tee.mineplan", "--vary", "roadheader=1")):
        assert f"warning: heading 'Main': 'not_before' {warning}" in command(*words, *QUICKLY)[2]
    assert f"warning: the status date {warning}" in command("replan", *FILES, "--at", early, *QUICKLY)[2]
