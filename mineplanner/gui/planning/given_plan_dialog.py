"""Bring your own plan: it becomes the current one, with a word on what it costs and which rules it breaks."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from mineplanner.gui import ask
from mineplanner.gui.background import Job
from mineplanner.gui.labels import Note
from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.planning.rows import Column, RowsView
from mineplanner.model.problems import InputError, Problem
from mineplanner.model.sameness import same_problem

if TYPE_CHECKING:
    from mineplanner.files.given_plan import GivenPlan

FILTERS = "Plans (*.json *.csv *.tsv *.txt *.xlsx *.xls *.ods *.mineplan);;All files (*)"


def ask_for_plan(controller: PlanController) -> None:
    window, project = QApplication.activeWindow(), controller.workspace.project
    if (path := ask.file_to_open(window, "Take a plan from a file", FILTERS)) is None:
        return

    def read(_job: Job) -> "GivenPlan":
        from mineplanner.files.given_plan import read_given_plan

        return read_given_plan(project, path)

    def take(given: "GivenPlan") -> None:
        if not same_problem(controller.workspace.project, project):
            controller.workspace.message.emit(f"{path.name} was not taken, since the mine changed while it was read.")
            return
        controller.take(given.schedule, f"Take {given.name}")
        GivenPlanDialog(controller, given, window).show()

    def refuse(error: InputError) -> None:
        ask.complain(window, "The plan cannot be taken", error)

    Job(controller, read, done=take, failed=refuse)


class GivenPlanDialog(QDialog):
    """It stays open beside the window, to tell what Optimise saves. A click on a broken rule selects its item."""

    def __init__(self, controller: PlanController, given: "GivenPlan", parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Your plan")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._controller, self._workspace = controller, controller.workspace
        self._project, plan = self._workspace.project, self._workspace.plan
        has_record = plan is not None and plan.schedule.status is not None
        self._given = given._replace(schedule=plan.schedule) if plan and has_record else given
        record = " That leaves progress out; the plan on screen has the record before it." if has_record else ""
        self.verdict = Note(given.verdict(self._project) + record, "text")
        self.saving = Note("It is now the current plan. Optimise tells what can be saved, and Undo brings it back.")
        self.problems = RowsView("Broken rules and warnings")
        found = [*given.broken, *(Problem(text, severity="warning") for text in given.warnings)]
        self.problems.show_rows([Column("Broken rules and warnings", str, ink=_ink)], found)
        self.problems.chosen.connect(self._select)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        self.optimise = buttons.addButton("&Optimise", QDialogButtonBox.ButtonRole.ActionRole)
        self.optimise.clicked.connect(lambda: controller.optimise())
        layout = QVBoxLayout(self)
        for widget in (self.verdict, self.problems, self.saving, buttons):
            layout.addWidget(widget)
        self.problems.setVisible(bool(found))
        self.resize(90 * self.fontMetrics().averageCharWidth(), 300 if found else 120)
        controller.search.changed.connect(self._tell_saving)
        self._workspace.document.opened.connect(self.reject)

    def _tell_saving(self) -> None:
        search, plan = self._controller.search, self._workspace.plan
        self.optimise.setEnabled(not search.is_running)
        if plan and (search.is_running or search.outcome) and same_problem(self._project, self._workspace.project):
            so_far = "Searching. " if search.is_running else ""
            self.saving.setText(so_far + self._given.saving(self._project, plan.schedule))

    def _select(self, problem: Problem) -> None:
        if (item := problem.item) and item.id in self._workspace.project.work_by_id:
            self._workspace.select([item])
            self._workspace.reveal_requested.emit(item)


def _ink(problem: Problem) -> str:
    return "warning" if problem.severity == "warning" else "text"
