import pytest
from msgspec.structs import replace
from python_calamine import CalamineWorkbook

from mineplanner.files.project_file import save_project
from mineplanner.files.schedule_file import load_schedule, save_schedule
from mineplanner.model.edits import rename
from mineplanner.model.figures import assess
from mineplanner.model.problems import Item
from tests.cli.helpers import FILES, QUICKLY, csv_rows
from tests.mines import assert_valid, tee, tee_schedule

pytestmark = pytest.mark.usefixtures("tee_files")


def test_risk_writes_a_row_for_each_due_heading(command, tmp_path):
    assert command("risk", *FILES, "--spread", 0, "-o", "sure.csv", "-o", "sure.pdf")[0] == 0
    chances = {row["heading"]: float(row["chance_on_time"]) for row in csv_rows(tmp_path / "sure.csv")}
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
    assert "'=1+$\\frac$" in [row["heading"] for row in csv_rows(tmp_path / "risk.csv")]
