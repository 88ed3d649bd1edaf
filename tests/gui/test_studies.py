import datetime as dt

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication, QWidget

from mineplanner.files.project_file import project_from_bytes, project_to_bytes
from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.studies.menu import Studies
from mineplanner.gui.studies.progress_tables import NAME
from mineplanner.model.continuation import Continuation
from mineplanner.model.figures import assess
from mineplanner.model.fleet import Downtime
from mineplanner.model.jobs import Job
from mineplanner.model.progress import HeadingProgress, JobProgress, MachineProgress, Progress
from mineplanner.model.project import Project
from mineplanner.model.schedule import JobTask, SavedPlan
from mineplanner.search.options import SearchOptions
from mineplanner.studies.replanning.study import replan
from tests.figures import texts_of
from tests.mines import assert_valid, tee, tee_schedule, with_heading
from tests.studies.plans import QUICK

LEFT = Qt.MouseButton.LeftButton
PATIENCE = 120_000


class User:
    def __init__(self, qtbot, workspace):
        self.qtbot, self.workspace, self.window = qtbot, workspace, QWidget()
        qtbot.addWidget(self.window)
        self.controller = PlanController(workspace)
        self.studies = Studies(self.controller, self.window)

    def open(self, name, project=None, plan=None):
        self.workspace.document.open(replace(project or tee(), plans=(SavedPlan("Plan 1", plan or tee_schedule()),)))
        return self.show(name)

    def show(self, name):
        self.settle()
        self.studies.actions[name].trigger()
        self.dialog = self.studies.dialogs[name]
        self.dialog.options = QUICK
        self.qtbot.waitUntil(self.dialog.isActiveWindow)
        return self.dialog

    def settle(self):
        self.qtbot.waitUntil(lambda: not self.controller.is_busy, timeout=PATIENCE)

    def click(self, button):
        assert button.isEnabled()
        self.qtbot.mouseClick(button, LEFT)
        self.qtbot.waitUntil(lambda: not self.dialog.is_running, timeout=PATIENCE)

    def type(self, editor, text):
        editor.setFocus()
        self.qtbot.keyClick(editor, Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
        self.qtbot.keyClicks(editor, text)
        self.qtbot.keyClick(editor, Qt.Key.Key_Tab)

    def cell(self, table, name, column):
        model = table.model()
        return next(
            model.index(row, column) for row in range(model.rowCount()) if model.index(row, 0).data(NAME) == name
        )

    def type_in_cell(self, table, name, column, text):
        self.qtbot.mouseClick(table.viewport(), LEFT, pos=table.visualRect(self.cell(table, name, column)).center())
        self.qtbot.keyClick(table, Qt.Key.Key_F2)
        editor = table.viewport().focusWidget()
        self.qtbot.keyClicks(editor, text)
        self.qtbot.keyClick(editor, Qt.Key.Key_Return)
        QApplication.processEvents()

    def tick(self, table, name, column):
        box = table.visualRect(self.cell(table, name, column))
        self.qtbot.mouseClick(table.viewport(), LEFT, pos=QPoint(box.left() + 10, box.center().y()))

    def adopt_and_undo(self):
        """Gives the project and the plan as they were once adopted."""
        stack, before = self.workspace.document.undo_stack, (self.workspace.project, self.workspace.plan.schedule)
        self.click(self.dialog.adopt_button)
        adopted = self.workspace.project, self.workspace.plan.schedule
        rest = Continuation(*adopted)
        assert_valid(rest.remainder, rest.plan)
        assert not self.dialog.isVisible()
        stack.undo()
        assert (self.workspace.project, self.workspace.plan.schedule) == before
        return adopted


@pytest.fixture
def user(qtbot, workspace):
    return User(qtbot, workspace)


def test_the_menu_says_what_a_study_needs(user):
    assert not any(action.isEnabled() for action in user.studies.actions.values())
    assert "Draw or import" in user.studies.actions["risk"].toolTip()
    dialog = user.open("risk")
    assert all(action.isEnabled() for action in user.studies.actions.values())
    user.workspace.document.open(Project())
    assert (dialog.isVisible(), user.studies.dialogs) == (False, {})


def test_replanning_a_delay(user):
    dialog = user.open("replan")
    user.type(dialog.date.edit, "2026-01-23")
    assert user.cell(dialog.headings, "East", 1).data() == "100 of 200 m"
    user.type_in_cell(dialog.headings, "East", 3, "70")
    user.type_in_cell(dialog.machines, "DB-1", 2, "16")
    assert not dialog.is_running
    user.click(dialog.run_button)
    assert "LATE: 1 date missed by 3 days" in dialog.results.headline.text()
    assert "past, fixed" in texts_of(dialog.results.canvas.figure)
    entered = Progress(
        dt.date(2026, 1, 23), {"East": HeadingProgress(metres=70)}, {"DB-1": MachineProgress(down_until=16)}
    )
    project, plan = user.adopt_and_undo()
    assert project_from_bytes(project_to_bytes(project), "").progress == entered
    assert (project.headings, plan.status, plan.drives["East"].end) == (tee().headings, 15, 28)
    assert [saved.name for saved in project.plans[1:]] == ["Followed until 23 Jan 2026", "Replan from 23 Jan 2026"]


def test_next_week_the_record_stays_and_metres_are_totals(user):
    project = replace(tee(), jobs=(Job("Fan", 30.0),))
    dialog = user.open("replan", project, assess(project, [*tee_schedule().tasks, JobTask("Fan", 0, 30)]))
    user.type(dialog.date.edit, "10")
    user.type_in_cell(dialog.headings, "East", 3, "30")
    user.type_in_cell(dialog.machines, "DB-1", 2, "13")
    user.click(dialog.record_button)
    user.settle()
    assert (dialog.isVisible(), user.workspace.plan.schedule.drives["East"].end) == (False, 27)
    user.show("replan")
    user.type(dialog.date.edit, "20")
    assert (user.cell(dialog.headings, "East", 1).data(), dialog.draft.progress) == ("130 of 200 m", Progress(20))
    user.type_in_cell(dialog.headings, "East", 3, "80")
    dialog.work_tabs.setCurrentWidget(dialog.jobs)
    user.type_in_cell(dialog.jobs, "Fan", 3, "15")
    user.click(dialog.record_button)
    user.settle()
    project, plan = user.workspace.project, user.workspace.plan.schedule
    assert project.progress == Progress(20, {"East": HeadingProgress(metres=80)}, jobs={"Fan": JobProgress(days=15)})
    assert [task.part for task in plan.tasks_of("RH-1")[1:4]] == [(0, 30), (30, 80), (80, 200)]
    assert (project.machines[1].downtime, plan.jobs["Fan"].end) == ((Downtime(10, 13),), 35)


def test_metres_are_totals_in_a_project_that_is_a_remainder(user):
    first = replan(tee(), tee_schedule(), Progress(10, {"East": HeadingProgress(metres=30)}), QUICK)
    dialog = user.open("replan", first.continuation.remainder, first.rest)
    user.type(dialog.date.edit, "20")
    assert user.cell(dialog.headings, "East", 1).data() == "130 of 200 m"
    user.type_in_cell(dialog.headings, "East", 3, "80")
    assert dialog.draft.progress.headings == {"East": HeadingProgress(metres=50)}


def test_more_metres_than_a_heading_has_change_nothing(user):
    dialog = user.open("replan")
    user.type(dialog.date.edit, "15")
    user.type_in_cell(dialog.headings, "East", 3, "250")
    assert "only 200 m long" in dialog.complaint.text()
    assert (user.cell(dialog.headings, "East", 3).data(), dialog.draft.progress) == ("100", Progress(15))
    for machine in ("RH-1", "DB-1"):
        user.tick(dialog.machines, machine, 3)
    user.click(dialog.run_button)
    assert "there are no machines" in dialog.complaint.text()
    assert user.workspace.document.undo_stack.count() == 0


def test_corrections_show_their_consequences_and_survive_closing(user):
    dialog = user.open("replan")
    user.type(dialog.date.edit, "15")
    user.type_in_cell(dialog.headings, "Main", 3, "20")
    assert user.cell(dialog.headings, "East", 3).data() == "0"
    assert user.cell(dialog.machines, "RH-1", 1).data() == "the face of Main"
    user.click(dialog.reset_button)
    user.tick(dialog.headings, "East", 2)
    user.qtbot.keyClick(dialog, Qt.Key.Key_Escape)
    assert user.workspace.project.progress == Progress(15, {"East": HeadingProgress(finished=True)})
    user.show("replan")
    user.click(dialog.clear_button)
    assert user.workspace.project.progress is None


def test_stale_progress_does_not_keep_the_dialog_shut(user):
    stale = Progress(15, {"Deleted": HeadingProgress(metres=5), "East": HeadingProgress(metres=70)})
    assert list(user.open("replan", replace(tee(), progress=stale)).draft.progress.headings) == ["East"]


def test_comparing_and_adopting_a_fleet(user, dialogs, tmp_path):
    dialog = user.open("fleet")
    user.type(dialog.spins["drill-and-blast"][0], "1")
    user.type(dialog.prices["roadheader"].edit, "5000")
    user.click(dialog.run_button)
    table = dialog.results.tables[0]
    assert table.model().rowCount() == 6
    assert dialog.study.mixes[5].bringing_in == 10_000
    assert dialog.study.mixes[dialog.results.chosen_row()] is dialog.study.cheapest
    dialogs.files.append(tmp_path / "mixes.csv")
    user.click(dialog.export_button)
    assert len((tmp_path / "mixes.csv").read_text().splitlines()) == 7
    for row, can_adopt in ((0, False), (5, True)):
        user.qtbot.mouseClick(table.viewport(), LEFT, pos=table.visualRect(table.model().index(row, 0)).center())
        assert dialog.adopt_button.isEnabled() == can_adopt
    project, _ = user.adopt_and_undo()
    assert [machine.id for machine in project.machines] == ["RH-1", "DB-1", "RH-2", "DB-2"]


def test_an_empty_range_is_refused_and_an_outdated_study_is_not_adopted(user):
    dialog = user.open("fleet")
    user.click(dialog.run_button)
    user.workspace.document.edit("Lengthen", with_heading(user.workspace.project, "East", length=300))
    assert (dialog.adopt_button.isEnabled(), "has changed" in dialog.hint.text()) == (False, True)
    user.type(dialog.spins["roadheader"][0], "5")
    user.click(dialog.run_button)
    assert "is empty" in dialog.complaint.text()


def test_escape_stops_a_study_and_leaves_the_dialog_open(user):
    dialog = user.open("fleet")
    dialog.options = SearchOptions(iterations=10**9)
    user.qtbot.mouseClick(dialog.run_button, LEFT)
    assert dialog.stop_button.isVisible()
    user.qtbot.keyClick(dialog, Qt.Key.Key_Escape)
    user.qtbot.waitUntil(lambda: not dialog.is_running, timeout=PATIENCE)
    assert (dialog.isVisible(), dialog.run_button.isEnabled()) == (True, True)


def test_replaying_and_adopting_margins(user):
    project = with_heading(with_heading(tee(), "East", due=60.0), "South", due=37.0)
    dialog = user.open("risk", project)
    user.type(dialog.spreads["roadheader"].edit, "200")
    user.click(dialog.run_button)
    assert (dialog.results.report, "0 to 90" in dialog.spreads["roadheader"].refusal.text()) == (None, True)
    user.type(dialog.spreads["roadheader"].edit, "10")
    user.click(dialog.run_button)
    table = dialog.results.tables[0]
    assert table.model().index(0, 0).data() == "South"
    user.qtbot.mouseClick(table.viewport(), LEFT, pos=table.visualRect(table.model().index(0, 0)).center())
    assert user.workspace.selection.ids("heading") == ["South"]
    assert not dialog.adopt_button.isEnabled()
    user.click(dialog.margins_button)
    assert "raises the chance" in dialog.results.notes.text()
    adopted, plan = user.adopt_and_undo()
    assert (adopted.headings, plan.drives["South"].end < 35) == (project.headings, True)
