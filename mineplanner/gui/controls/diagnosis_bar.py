"""A bar that appears when the plan is late, with the reasons and with remedies that have been tried."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton, QScrollArea, QToolButton

from mineplanner.gui.background import Worker, lower_thread_priority
from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.widgets.labels import Note, title_label
from mineplanner.gui.widgets.layouts import container, hbox, vbox
from mineplanner.gui.workspace import ShownPlan
from mineplanner.model.comparison import same_problem
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule
from mineplanner.model.status import with_breakdowns
from mineplanner.search.options import SearchOptions

if TYPE_CHECKING:
    from mineplanner.search.diagnosis import Diagnosis, Remedy


MAX_REASONS = 20
VISIBLE_LINES = 6


def diagnosis_options(project: Project) -> SearchOptions:
    """Return the options for all the searches of one diagnosis. They use one core."""
    return SearchOptions(time_limit=min(60.0, 4.0 + len(project.to_do) / 15), workers=1)


class DiagnosisBar(QFrame):
    """Diagnoses only a plan that a search has ended on, since one that is late after an edit proves little."""

    def __init__(self, planner: PlanController) -> None:
        super().__init__()
        self.setObjectName("diagnosis")
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.diagnosis: Diagnosis | None = None
        self._planner = planner
        self._plan: ShownPlan | None = None
        self._last_diagnosed: Schedule | None = None  # so that Undo of a remedy brings the strip back
        self._worker: Worker | None = None
        self.verdict, self.status = Note(role="error"), Note()
        self.verdict.setFont(title_label().font())
        self.status.setWordWrap(False)
        self.fold = QToolButton(autoRaise=True)
        self.fold.setText("Details")
        self.fold.setCheckable(True)
        self.fold.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.fold.toggled.connect(self._set_expanded)
        self.reasons, self.remedies = (
            _ButtonList("Show", "Why the plan is late"),
            _ButtonList("Apply", "Changes that work"),
        )
        head = hbox((self.verdict, 1), self.status, self.fold)
        body = hbox((self.reasons, 1), (self.remedies, 1), spacing=12)
        self.setLayout(vbox(head, body, margins=(8, 2, 4, 4), spacing=2))
        self.fold.setChecked(True)
        self.hide()
        planner.changed.connect(self._update)
        planner.workspace.document.changed.connect(self._update)

    def _set_expanded(self, is_open: bool) -> None:
        self.fold.setArrowType(Qt.ArrowType.UpArrow if is_open else Qt.ArrowType.DownArrow)
        self.reasons.setVisible(is_open)
        self.remedies.setVisible(is_open)

    def _late_plan(self) -> ShownPlan | None:
        workspace = self._planner.workspace
        plan = workspace.plan
        if (
            plan is None
            or plan.schedule.admissible
            or not same_problem(plan.project, with_breakdowns(workspace.project))
        ):
            return None
        return plan if plan.schedule == self._last_diagnosed or self._planner.has_searched else None

    def _update(self) -> None:
        plan = self._late_plan()
        if plan and self._plan and plan.schedule is self._plan.schedule:
            return
        if self._worker:
            self._worker.abandon()
        self._plan, self._worker, self.diagnosis = plan, None, None
        self.hide()
        if plan:
            self._last_diagnosed = plan.schedule
            self._worker = Worker(
                self,
                partial(_diagnose, self._planner.workspace.project, plan.schedule),
                progress=self._show,
                done=self._on_done,
            )

    def _show(self, diagnosis: "Diagnosis") -> None:
        """Show the diagnosis so far. Rows are only added, so that none moves from under the pointer."""
        if self.diagnosis is None:
            self.remedies.clear()
            self._show_reasons(diagnosis)
        for remedy in diagnosis.remedies[len(self.diagnosis.remedies) if self.diagnosis else 0 :]:
            self.remedies.add(f"{remedy.title}: {diagnosis.outcome(remedy)}.", partial(self._apply, remedy))
        self.diagnosis = diagnosis
        self.verdict.setText(diagnosis.verdict)
        self.status.show_text("Trying remedies…")
        self.show()

    def _on_done(self, diagnosis: "Diagnosis") -> None:
        self._show(diagnosis)
        self.status.show_text("")

    def _show_reasons(self, diagnosis: "Diagnosis") -> None:
        self.reasons.clear()
        reasons = diagnosis.reasons
        for reason in reasons[:MAX_REASONS]:
            text = str(reason.problem)
            self.reasons.add(f"{text[0].upper()}{text[1:]}.", partial(self._reveal, reason.due_work))
        if rest := [name for reason in reasons[MAX_REASONS:] for name in reason.due_work]:
            self.reasons.add(f"And {len(reasons) - MAX_REASONS:,} more.", partial(self._reveal, tuple(rest)))

    def _reveal(self, work_ids: tuple[str, ...]) -> None:
        items = [self._planner.workspace.project.item_of(name) for name in work_ids]
        self._planner.workspace.select(items)
        self._planner.workspace.reveal_requested.emit(items[0])

    def _apply(self, remedy: "Remedy") -> None:
        """Apply the remedy, but keep any names, weights and saved plans that have changed since the diagnosis."""
        project, tried = self._planner.workspace.project, remedy.project
        dues = {each.id: each.due for each in tried.to_do if each.due and each.due != project.work_by_id[each.id].due}
        changed = replace(project.with_dues(dues), machines=tried.machines, resources=tried.resources)
        self._planner.adopt(changed, remedy.schedule, remedy.title.partition(":")[0])
        what = "The plan" if remedy.schedule.admissible else "What remains"
        self._planner.workspace.message.emit(f"{what} is now on time. Optimise (F5) may make it cheaper.")


def _diagnose(project: Project, plan: Schedule, worker: Worker) -> "Diagnosis":
    from mineplanner.search.diagnosis import diagnose  # loads numpy

    lower_thread_priority()
    return diagnose(project, plan, diagnosis_options(project), on_progress=worker.report, cancel=worker.cancel)


class ButtonRow(NamedTuple):
    button: QPushButton
    note: Note


class _ButtonList(QScrollArea):
    """Sentences, each with a button. The height is fixed, so that the network does not move as they arrive."""

    def __init__(self, verb: str, name: str) -> None:
        super().__init__(widgetResizable=True)
        self.setAccessibleName(name)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setFixedHeight(VISIBLE_LINES * self.fontMetrics().lineSpacing() + 12)
        self._verb = verb
        self.clear()

    def clear(self) -> None:
        self.rows: list[ButtonRow] = []
        if old := self.takeWidget():
            old.deleteLater()  # later: one of its buttons may be in the middle of a click
        self._column = vbox(None, margins=(0, 0, 4, 0), spacing=4)
        self.setWidget(container(self._column))

    def add(self, text: str, clicked: Callable[[], None]) -> None:
        row, line = ButtonRow(QPushButton(self._verb), Note(text, "text")), QHBoxLayout()
        row.button.setFixedWidth(self.fontMetrics().horizontalAdvance(self._verb) + 22)
        row.button.setAccessibleName(f"{self._verb}: {text}")
        row.button.clicked.connect(lambda: clicked())
        line.addWidget(row.button, alignment=Qt.AlignmentFlag.AlignTop)
        line.addWidget(row.note, stretch=1)
        self._column.insertLayout(len(self.rows), line)
        self.rows.append(row)
