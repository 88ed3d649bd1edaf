"""The open project, its plan and their undo history. Every edit goes through the document."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace
from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule


class DocumentPlan(NamedTuple):
    """A schedule, and the project that it was made for if that is known. After an edit it has to be re-timed."""

    schedule: Schedule
    project: Project | None


@dataclass
class _State:
    """One point of the history. The commands before and after it share it, so both see an amended plan."""

    project: Project
    plan: DocumentPlan | None = None

    def drop_caches(self) -> None:
        """Replace the project and the plan by copies without their cached look-up tables, to save memory."""
        self.project = replace(self.project)
        if plan := self.plan:
            self.plan = DocumentPlan(replace(plan.schedule), plan.project and replace(plan.project))


class HistoryStep(NamedTuple):
    """The edit, undo or redo that led to the current state, and the plan from before it."""

    name: str = ""
    previous: DocumentPlan | None = None
    gesture: object = None
    is_from_history: bool = False

    @property
    def is_opening(self) -> bool:
        """Whether the step opened a project, and so is no edit."""
        return not self.name


class Document(QObject):
    """Each edit, undo and redo emits the signals below, in their order.

    `stepping` lets the planner re-time the plan before any view reads it. `changed` carries the previous project, and
    is skipped if only the plan changed. `edited_beyond_weights` is also skipped if only the criterion changed, as when
    a slider moves. `stepped` is always emitted, and `opened` follows it when another project has been opened.
    """

    stepping = Signal()
    changed = Signal(object)
    edited_beyond_weights = Signal()
    stepped = Signal()
    opened = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.path: Path | None = None
        self.step = HistoryStep()
        self.is_stepping = False
        self.undo_stack = QUndoStack(self)
        self._state, self._previous_state = _State(Project()), _State(Project())

    @property
    def project(self) -> Project:
        return self._state.project

    @property
    def plan(self) -> DocumentPlan | None:
        """The latest plan. It is kept through edits that leave the project impossible to plan."""
        return self._state.plan

    def open(self, project: Project, path: Path | None = None) -> None:
        """Replace the project and clear the history. The project's last saved plan becomes the current one."""
        self.path = path
        self.undo_stack.clear()
        self._switch_to(
            _State(project, DocumentPlan(project.plans[-1].schedule, None) if project.plans else None), HistoryStep()
        )
        self.opened.emit()

    def edit(self, name: str, project: Project, gesture: object = None, plan: DocumentPlan | None = None) -> None:
        """Make one named undo step. Consecutive edits with the same `gesture` object, as in a drag, are merged.

        Without a `plan`, the plan from before the step is re-timed, so a drag back to its start changes nothing.
        """
        if project == self.project and (plan is None or _same_tasks(plan, self.plan)):
            return
        is_same_gesture = gesture is not None and gesture is self.step.gesture
        previous = self.step.previous if is_same_gesture else self.plan
        step = HistoryStep(name, previous, gesture)
        self.undo_stack.push(_EditCommand(self, _State(project, plan or previous), step))

    def amend(self, plan: DocumentPlan) -> None:
        """Replace the plan without an undo step, as after re-timing or a background improvement."""
        self._state.plan = plan

    def _switch_to(self, state: _State, step: HistoryStep) -> None:
        old_state, before = self._state, self.project
        self._state, self.step, self.is_stepping = state, step, True
        try:
            self.stepping.emit()
            if step.is_opening or before != state.project:
                self.changed.emit(before)
            if replace(before, criterion=state.project.criterion) != state.project:
                self.edited_beyond_weights.emit()
        finally:
            self.is_stepping = False
        self.stepped.emit()
        # The previous state keeps its cached tables, so that a single undo does not have to build them again.
        if self._previous_state is not self._state:
            self._previous_state.drop_caches()
        self._previous_state = _State(Project()) if step.is_opening else old_state


def _same_tasks(one: DocumentPlan | None, other: DocumentPlan | None) -> bool:
    return (one and one.schedule.tasks) == (other and other.schedule.tasks)


class _EditCommand(QUndoCommand):
    """Keeps the states before and after an edit. That is cheap, since they share all that the edit left alone."""

    def __init__(self, document: Document, after: _State, step: HistoryStep) -> None:
        super().__init__(step.name)
        self._document = document
        self._before, self._after = document._state, after
        self._gesture = step.gesture
        self._first_step: HistoryStep | None = step

    def redo(self) -> None:
        step, self._first_step = self._first_step, None
        self._document._switch_to(self._after, step or self._history_step("Redone"))

    def undo(self) -> None:
        self._document._switch_to(self._before, self._history_step("Undone"))

    def id(self) -> int:
        return -1 if self._gesture is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, _EditCommand) or other._gesture is not self._gesture:
            return False
        before, self._after = self._before, other._after
        self.setText(other.text())
        if self._after.project == before.project and _same_tasks(self._after.plan, before.plan):
            # The gesture came back to where it began. Earlier commands point to `before`, so it stays in use.
            before.project, before.plan = self._after.project, self._after.plan
            self._document._state = before
            self.setObsolete(True)
        return True

    def _history_step(self, verb: str) -> HistoryStep:
        return HistoryStep(f"{verb}: {self.text()}", self._document.plan, is_from_history=True)
