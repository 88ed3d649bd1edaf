"""The Plan menu's dialogs: for a date, for the search's settings, and for a plan taken from a file."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from mineplanner.gui.background import Worker
from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.planning.pool import allow_background_work, works_in_background
from mineplanner.gui.planning.search_run import save_options
from mineplanner.gui.widgets.fields import MomentField
from mineplanner.gui.widgets.form_dialog import FormDialog
from mineplanner.gui.widgets.labels import Note
from mineplanner.gui.widgets.record_table import Column, RecordTable
from mineplanner.gui.widgets.standard_dialogs import ask_open_file, show_error
from mineplanner.gui.workspace import Workspace
from mineplanner.model.comparison import same_problem
from mineplanner.model.problems import InputError, Problem
from mineplanner.model.values import Moment
from mineplanner.search.cores import usable_cores
from mineplanner.search.options import Method, SearchOptions

if TYPE_CHECKING:
    from mineplanner.files.given_plan import GivenPlan

METHODS: dict[Method, str] = {
    "auto": "Learn the weights, then improve the plan",
    "learning": "Only learn the weights",
    "greedy": "One pass with the sliders as they are",
}
SECONDS_IN_A_DAY = 86_400
FILTERS = "Plans (*.json *.csv *.tsv *.txt *.xlsx *.xls *.ods *.mineplan);;All files (*)"


class DateDialog(FormDialog):
    """Asks for a date, starting from `time`. It calls `chosen` with that and the texts of the ticked choices.

    `choices` has the text of each check box, and whether it is enabled.
    """

    def __init__(
        self,
        parent: QWidget,
        workspace: Workspace,
        title: str,
        note: str,
        time: float,
        chosen: Callable[[Moment, set[str]], None],
        choices: Mapping[str, bool] | None = None,
    ) -> None:
        super().__init__(parent, title, note)
        self._chosen = chosen
        calendar = workspace.project.calendar
        first = calendar.start_date(time) if calendar else float(int(time))
        self.date = MomentField(lambda: calendar, first, name=title)
        self.boxes = {text: QCheckBox(text) for text in choices or ()}
        self.form.addRow("&Date" if calendar else "Working &days", self.date)
        for text, is_enabled in (choices or {}).items():
            self.boxes[text].setEnabled(is_enabled)
            self.form.addRow(self.boxes[text])
        self.date.setFocus()
        self.date.edit.selectAll()

    def apply(self) -> None:
        if (moment := self.date.value()) is None:
            raise InputError("type a date, or a number of working days")
        self._chosen(moment, {text for text, box in self.boxes.items() if box.isChecked()})


class SearchSettingsDialog(FormDialog):
    def __init__(self, planner: PlanController, parent: QWidget) -> None:
        super().__init__(parent, "Search settings")
        self._search, self._pool = planner.search, planner.pool
        options = self._search.options
        self.method = QComboBox()
        self.method.addItems(list(METHODS.values()))
        self.method.setCurrentText(METHODS[options.method])
        self.time_limit = _spin_box(SECONDS_IN_A_DAY, round(options.time_limit or 0), "None", " s")
        self.iterations = _spin_box(10**9, options.iterations or 0, "No limit")
        self.seed = _spin_box(2**31 - 1, options.seed)
        self.workers = _spin_box(usable_cores(), options.workers or 0, "All")
        self.background = QCheckBox("&Improve plans in the background")
        self.background.setToolTip("The first plan of a mine, and the plans that the sliders choose from")
        self.background.setChecked(works_in_background())
        self.form.addRow("&Method", self.method)
        self.form.addRow("&Time limit", self.time_limit)
        self.form.addRow("T&rajectories", self.iterations)
        self.form.addRow("&Seed", self.seed)
        self.form.addRow("&Cores", self.workers)
        self.form.addRow(Note("With neither limit, the search ends when it stops improving. Esc ends it at any time."))
        self.form.addRow(self.background)

    def apply(self) -> None:
        self._search.options = SearchOptions(
            method=list(METHODS)[self.method.currentIndex()],
            time_limit=self.time_limit.value() or None,
            iterations=self.iterations.value() or None,
            seed=self.seed.value(),
            workers=self.workers.value() or None,
        )
        save_options(self._search.options)
        allow_background_work(self.background.isChecked())
        self._pool.pause()
        self._pool.resume()


def _spin_box(most: int, value: int, zero: str = "", suffix: str = "") -> QSpinBox:
    box = QSpinBox(maximum=most, suffix=suffix)
    box.setSpecialValueText(zero)
    box.setValue(value)
    return box


def ask_for_plan(planner: PlanController, window: QWidget) -> None:
    """Ask for a file with a plan, make that the current plan, and report on it."""
    project = planner.workspace.project
    if (path := ask_open_file(window, "Take a plan from a file", FILTERS)) is None:
        return

    def read(_worker: Worker) -> "GivenPlan":
        from mineplanner.files.given_plan import read_given_plan

        return read_given_plan(project, path)

    def take(given: "GivenPlan") -> None:
        if not same_problem(planner.workspace.project, project):
            planner.workspace.message.emit(f"{path.name} was not taken, since the mine changed while it was read.")
            return
        planner.take(given.schedule, f"Take {given.name}")
        GivenPlanDialog(planner, given, window).show()

    def refuse(error: InputError) -> None:
        show_error(window, "The plan cannot be taken", error)

    Worker(planner, read, done=take, failed=refuse)


class GivenPlanDialog(QDialog):
    """Lists the rules that a plan from a file breaks, and stays open to tell what Optimise saves."""

    def __init__(self, planner: PlanController, given: "GivenPlan", parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Your plan")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._planner, self._workspace = planner, planner.workspace
        self._project, plan = self._workspace.project, self._workspace.plan
        has_record = plan is not None and plan.schedule.status is not None
        self._given = given._replace(schedule=plan.schedule) if plan and has_record else given
        record = " That leaves progress out; the plan on screen has the record before it." if has_record else ""
        self.verdict = Note(given.verdict(self._project) + record, "text")
        self.saving = Note("It is now the current plan. Optimise tells what can be saved, and Undo brings it back.")
        self.problems = RecordTable("Broken rules and warnings")
        problems = [*given.broken, *(Problem(text, severity="warning") for text in given.warnings)]
        self.problems.show_rows([Column("Broken rules and warnings", str, colour=_colour)], problems)
        self.problems.chosen.connect(self._select)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        self.optimise = buttons.addButton("&Optimise", QDialogButtonBox.ButtonRole.ActionRole)
        self.optimise.clicked.connect(lambda: planner.optimise())
        layout = QVBoxLayout(self)
        for widget in (self.verdict, self.problems, self.saving, buttons):
            layout.addWidget(widget)
        self.problems.setVisible(bool(problems))
        self.resize(90 * self.fontMetrics().averageCharWidth(), 300 if problems else 120)
        planner.search.changed.connect(self._update_saving)
        self._workspace.document.opened.connect(self.reject)

    def _update_saving(self) -> None:
        search, plan = self._planner.search, self._workspace.plan
        self.optimise.setEnabled(not search.is_running)
        if plan and (search.is_running or search.outcome) and same_problem(self._project, self._workspace.project):
            so_far = "Searching. " if search.is_running else ""
            self.saving.setText(so_far + self._given.saving(self._project, plan.schedule))

    def _select(self, problem: Problem) -> None:
        if (item := problem.item) and item.id in self._workspace.project.work_by_id:
            self._workspace.select([item])
            self._workspace.reveal_requested.emit(item)


def _colour(problem: Problem) -> str:
    return "warning" if problem.severity == "warning" else "text"
