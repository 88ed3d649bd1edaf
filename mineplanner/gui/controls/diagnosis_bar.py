"""A strip that appears when the plan is late: why it is, and changes that were tried and work."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton, QScrollArea, QToolButton, QVBoxLayout, QWidget

from mineplanner.gui.background import Worker, lower_thread_priority
from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.widgets.labels import Note, title_label
from mineplanner.gui.workspace import ShownPlan
from mineplanner.model.project import Project
from mineplanner.model.sameness import same_problem
from mineplanner.model.schedule import Schedule
from mineplanner.model.status import as_run
from mineplanner.search.options import SearchOptions

if TYPE_CHECKING:
    from mineplanner.search.diagnosis import Diagnosis, Remedy


MOST_REASONS = 20
LINES = 6


def effort_for(project: Project) -> SearchOptions:
    """For all the searches of one diagnosis. One core stays free for the window."""
    return SearchOptions(time_limit=min(60.0, 4.0 + len(project.to_do) / 15), workers=1)


class DiagnosisBar(QFrame):
    """It waits for a plan that a search has ended on: one that is late after an edit or a drag proves little."""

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
        self.fold.toggled.connect(self._unfold)
        self.reasons, self.remedies = _Rows("Show", "Why the plan is late"), _Rows("Apply", "Changes that work")
        self._lay_out()
        self.fold.setChecked(True)
        self.hide()
        planner.changed.connect(self._follow_plan)
        planner.workspace.document.changed.connect(self._follow_plan)

    def _lay_out(self) -> None:
        head, body, layout = QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        head.addWidget(self.verdict, stretch=1)
        head.addWidget(self.status)
        head.addWidget(self.fold)
        body.addWidget(self.reasons, stretch=1)
        body.addWidget(self.remedies, stretch=1)
        body.setSpacing(12)
        layout.setContentsMargins(8, 2, 4, 4)
        layout.setSpacing(2)
        layout.addLayout(head)
        layout.addLayout(body)

    def _unfold(self, is_open: bool) -> None:
        self.fold.setArrowType(Qt.ArrowType.UpArrow if is_open else Qt.ArrowType.DownArrow)
        self.reasons.setVisible(is_open)
        self.remedies.setVisible(is_open)

    def _late_plan(self) -> ShownPlan | None:
        workspace = self._planner.workspace
        plan = workspace.plan
        if plan is None or plan.schedule.admissible or not same_problem(plan.project, as_run(workspace.project)):
            return None
        return plan if plan.schedule == self._last_diagnosed or self._planner.has_searched else None

    def _follow_plan(self) -> None:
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
                done=self._show_last,
            )

    def _show(self, diagnosis: "Diagnosis") -> None:
        """Rows are only ever added, so that none moves from under the pointer."""
        if self.diagnosis is None:
            self.remedies.clear()
            self._show_reasons(diagnosis)
        for remedy in diagnosis.remedies[len(self.diagnosis.remedies) if self.diagnosis else 0 :]:
            self.remedies.add(f"{remedy.title}: {diagnosis.outcome(remedy)}.", partial(self._apply, remedy))
        self.diagnosis = diagnosis
        self.verdict.setText(diagnosis.verdict)
        self.status.show_text("Trying remedies…")
        self.show()

    def _show_last(self, diagnosis: "Diagnosis") -> None:
        self._show(diagnosis)
        self.status.show_text("")

    def _show_reasons(self, diagnosis: "Diagnosis") -> None:
        self.reasons.clear()
        reasons = diagnosis.reasons
        for reason in reasons[:MOST_REASONS]:
            text = str(reason.problem)
            self.reasons.add(f"{text[0].upper()}{text[1:]}.", partial(self._reveal, reason.due_work))
        if rest := [name for reason in reasons[MOST_REASONS:] for name in reason.due_work]:
            self.reasons.add(f"And {len(reasons) - MOST_REASONS:,} more.", partial(self._reveal, tuple(rest)))

    def _reveal(self, work_ids: tuple[str, ...]) -> None:
        items = [self._planner.workspace.project.item_of(name) for name in work_ids]
        self._planner.workspace.select(items)
        self._planner.workspace.reveal_requested.emit(items[0])

    def _apply(self, remedy: "Remedy") -> None:
        """Names, weights and saved plans may have changed since the diagnosis, and stay as they are."""
        project, tried = self._planner.workspace.project, remedy.project
        dues = {each.id: each.due for each in tried.to_do if each.due and each.due != project.work_by_id[each.id].due}
        changed = replace(project.with_dues(dues), machines=tried.machines, resources=tried.resources)
        self._planner.keep(changed, remedy.schedule, remedy.title.partition(":")[0])
        what = "The plan" if remedy.schedule.admissible else "What remains"
        self._planner.workspace.message.emit(f"{what} is now on time. Optimise (F5) may make it cheaper.")


def _diagnose(project: Project, plan: Schedule, worker: Worker) -> "Diagnosis":
    from mineplanner.search.diagnosis import diagnose  # loads numpy

    lower_thread_priority()
    return diagnose(project, plan, effort_for(project), on_progress=worker.report, cancel=worker.cancel)


class Row(NamedTuple):
    button: QPushButton
    note: Note


class _Rows(QScrollArea):
    """Sentences, each with a button. Its height is fixed, so that the drawing beneath stays put as they arrive."""

    def __init__(self, verb: str, name: str) -> None:
        super().__init__(widgetResizable=True)
        self.setAccessibleName(name)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setFixedHeight(LINES * self.fontMetrics().lineSpacing() + 12)
        self._verb = verb
        self.clear()

    def clear(self) -> None:
        self.rows: list[Row] = []
        if old := self.takeWidget():
            old.deleteLater()  # later: one of its buttons may be in the middle of a click
        page = QWidget()
        self._column = QVBoxLayout(page)
        self._column.setContentsMargins(0, 0, 4, 0)
        self._column.setSpacing(4)
        self._column.addStretch()
        self.setWidget(page)

    def add(self, text: str, clicked: Callable[[], None]) -> None:
        row, line = Row(QPushButton(self._verb), Note(text, "text")), QHBoxLayout()
        row.button.setFixedWidth(self.fontMetrics().horizontalAdvance(self._verb) + 22)
        row.button.setAccessibleName(f"{self._verb}: {text}")
        row.button.clicked.connect(lambda: clicked())
        line.addWidget(row.button, alignment=Qt.AlignmentFlag.AlignTop)
        line.addWidget(row.note, stretch=1)
        self._column.insertLayout(len(self.rows), line)
        self.rows.append(row)
