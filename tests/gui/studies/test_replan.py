import datetime as dt

from msgspec.structs import replace
from PySide6.QtCore import Qt

from mineplanner.files.project_file import project_from_bytes, project_to_bytes
from mineplanner.model.figures import assess
from mineplanner.model.fleet import Downtime
from mineplanner.model.jobs import Job
from mineplanner.model.progress import HeadingProgress, JobProgress, MachineProgress, Progress
from mineplanner.model.schedule import JobTask
from mineplanner.studies.replan_study import replan
from tests.figures import texts_of
from tests.mines import tee, tee_schedule
from tests.studies.plans import QUICK


def test_replanning_a_delay(ui):
    dialog = ui.open("replan")
    ui.type(dialog.date.edit, "2026-01-23")
    assert ui.cell(dialog.headings, "East", 1).data() == "100 of 200 m"
    ui.type_in_cell(dialog.headings, "East", 3, "70")
    ui.type_in_cell(dialog.machines, "DB-1", 2, "16")
    assert not dialog.is_running
    ui.click(dialog.run_button)
    assert "LATE: 1 date missed by 3 days" in dialog.results.headline.text()
    ui.qtbot.waitUntil(lambda: dialog.results.chart.picture is not None, timeout=60_000)
    assert "past, fixed" in texts_of(dialog.results.chart.picture.figure)
    entered = Progress(
        dt.date(2026, 1, 23), {"East": HeadingProgress(metres=70)}, {"DB-1": MachineProgress(down_until=16)}
    )
    project, plan = ui.adopt_and_undo()
    assert project_from_bytes(project_to_bytes(project), "").progress == entered
    assert (project.headings, plan.status, plan.drives["East"].end) == (tee().headings, 15, 28)
    assert [saved.name for saved in project.plans[1:]] == ["Followed until 23 Jan 2026", "Replan from 23 Jan 2026"]


def test_next_week_the_record_stays_and_metres_are_totals(ui):
    project = replace(tee(), jobs=(Job("Fan", 30.0),))
    dialog = ui.open("replan", project, assess(project, [*tee_schedule().tasks, JobTask("Fan", 0, 30)]))
    ui.type(dialog.date.edit, "10")
    ui.type_in_cell(dialog.headings, "East", 3, "30")
    ui.type_in_cell(dialog.machines, "DB-1", 2, "13")
    ui.click(dialog.record_button)
    ui.settle()
    assert (dialog.isVisible(), ui.workspace.plan.schedule.drives["East"].end) == (False, 27)
    ui.show("replan")
    ui.type(dialog.date.edit, "20")
    assert (ui.cell(dialog.headings, "East", 1).data(), dialog.draft.progress) == ("130 of 200 m", Progress(20))
    ui.type_in_cell(dialog.headings, "East", 3, "80")
    dialog.work_tabs.setCurrentWidget(dialog.jobs)
    ui.type_in_cell(dialog.jobs, "Fan", 3, "15")
    ui.click(dialog.record_button)
    ui.settle()
    project, plan = ui.workspace.project, ui.workspace.plan.schedule
    assert project.progress == Progress(20, {"East": HeadingProgress(metres=80)}, jobs={"Fan": JobProgress(days=15)})
    assert [task.part for task in plan.tasks_of("RH-1")[1:4]] == [(0, 30), (30, 80), (80, 200)]
    assert (project.machines[1].downtime, plan.jobs["Fan"].end) == ((Downtime(10, 13),), 35)


def test_metres_are_totals_in_a_project_that_is_a_remainder(ui):
    first = replan(tee(), tee_schedule(), Progress(10, {"East": HeadingProgress(metres=30)}), QUICK)
    dialog = ui.open("replan", first.continuation.remainder, first.rest)
    ui.type(dialog.date.edit, "20")
    assert ui.cell(dialog.headings, "East", 1).data() == "130 of 200 m"
    ui.type_in_cell(dialog.headings, "East", 3, "80")
    assert dialog.draft.progress.headings == {"East": HeadingProgress(metres=50)}


def test_more_metres_than_a_heading_has_change_nothing(ui):
    dialog = ui.open("replan")
    ui.type(dialog.date.edit, "15")
    ui.type_in_cell(dialog.headings, "East", 3, "250")
    assert "only 200 m long" in dialog.error_note.text()
    assert (ui.cell(dialog.headings, "East", 3).data(), dialog.draft.progress) == ("100", Progress(15))
    for machine in ("RH-1", "DB-1"):
        ui.tick(dialog.machines, machine, 3)
    ui.click(dialog.run_button)
    assert "there are no machines" in dialog.error_note.text()
    assert ui.workspace.document.undo_stack.count() == 0


def test_corrections_show_their_consequences_and_survive_closing(ui):
    dialog = ui.open("replan")
    ui.type(dialog.date.edit, "15")
    ui.type_in_cell(dialog.headings, "Main", 3, "20")
    assert ui.cell(dialog.headings, "East", 3).data() == "0"
    assert ui.cell(dialog.machines, "RH-1", 1).data() == "the face of Main"
    ui.click(dialog.reset_button)
    ui.tick(dialog.headings, "East", 2)
    ui.qtbot.keyClick(dialog, Qt.Key.Key_Escape)
    assert ui.workspace.project.progress == Progress(15, {"East": HeadingProgress(finished=True)})
    ui.show("replan")
    ui.click(dialog.clear_button)
    assert ui.workspace.project.progress is None


def test_stale_progress_does_not_keep_the_dialog_shut(ui):
    stale = Progress(15, {"Deleted": HeadingProgress(metres=5), "East": HeadingProgress(metres=70)})
    assert list(ui.open("replan", replace(tee(), progress=stale)).draft.progress.headings) == ["East"]
