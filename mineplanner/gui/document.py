"""The open project, its plan and their undo history. Every edit goes through here, and every view listens here."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace
from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule


class DocumentPlan(NamedTuple):
    """A schedule and the project that it was made for, where that is known. After an edit it awaits re-timing."""

    schedule: Schedule
    project: Project | None


@dataclass
class _State:
    """One point of the history. The steps on both sides share it, so both see a plan that is amended later."""

    project: Project
    plan: DocumentPlan | None = None

    def drop_caches(self) -> None:
        """Copies share their items but not their cached look-up tables, which the history need not hold."""
        self.project = replace(self.project)
        if plan := self.plan:
            self.plan = DocumentPlan(replace(plan.schedule), plan.project and replace(plan.project))


class HistoryStep(NamedTuple):
    """What led to the present state, and the plan that was there before it."""

    name: str = ""
    previous: DocumentPlan | None = None
    gesture: object = None
    is_repeat: bool = False  # the gesture has edited before, as in mid-drag
    is_from_history: bool = False


class Document(QObject):
    """A step, an undo or a redo is announced by these signals, in this order.

    `stepping` is for the planner, which re-times the plan before any view looks. `changed` carries the project as it
    was before, and is left out where only the plan changed. `edited_beyond_weights` is also left out where only the
    criterion did, as at each step of a slider. `stepped` ends them all, and `opened` follows for another project.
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
        self._state, self._last_left = _State(Project()), _State(Project())

    @property
    def project(self) -> Project:
        return self._state.project

    @property
    def plan(self) -> DocumentPlan | None:
        """The latest plan. It outlasts edits that leave the project unfit for planning."""
        return self._state.plan

    def open(self, project: Project, path: Path | None = None) -> None:
        """Replace the project, and start on the plan that it saved last."""
        self.path = path
        self.undo_stack.clear()
        self._enter(
            _State(project, DocumentPlan(project.plans[-1].schedule, None) if project.plans else None), HistoryStep()
        )
        self.opened.emit()

    def edit(self, name: str, project: Project, gesture: object = None, plan: DocumentPlan | None = None) -> None:
        """Make one named undo step. Edits in a row with the same `gesture` object, such as a drag, are one.

        With no `plan`, the one from before the step is re-timed, so a drag that comes back leaves no trace.
        """
        if project == self.project and (plan is None or _same_tasks(plan, self.plan)):
            return
        is_repeat = gesture is not None and gesture is self.step.gesture
        previous = self.step.previous if is_repeat else self.plan
        step = HistoryStep(name, previous, gesture, is_repeat)
        self.undo_stack.push(_Edit(self, _State(project, plan or previous), step))

    def amend(self, plan: DocumentPlan) -> None:
        """Replace the plan with no undo step: by its re-timing, or by a better one that nobody had to ask for."""
        self._state.plan = plan

    def _enter(self, state: _State, step: HistoryStep) -> None:
        left, before = self._state, self.project
        self._state, self.step, self.is_stepping = state, step, True
        try:
            self.stepping.emit()
            if not step.name or before != state.project:
                self.changed.emit(before)
            if replace(before, criterion=state.project.criterion) != state.project:
                self.edited_beyond_weights.emit()
        finally:
            self.is_stepping = False
        self.stepped.emit()
        # The state just left keeps its tables for one step, so that the commonest undo need not build them again.
        if self._last_left is not self._state:
            self._last_left.drop_caches()
        self._last_left = left if step.name else _State(Project())


def _same_tasks(one: DocumentPlan | None, other: DocumentPlan | None) -> bool:
    return (one and one.schedule.tasks) == (other and other.schedule.tasks)


class _Edit(QUndoCommand):
    """Projects and schedules are frozen and share what an edit did not touch, so keeping both sides costs little."""

    def __init__(self, document: Document, after: _State, step: HistoryStep) -> None:
        super().__init__(step.name)
        self._document = document
        self._before, self._after = document._state, after
        self._gesture = step.gesture
        self._first_step: HistoryStep | None = step

    def redo(self) -> None:
        step, self._first_step = self._first_step, None
        self._document._enter(self._after, step or self._step_through_history("Redone"))

    def undo(self) -> None:
        self._document._enter(self._before, self._step_through_history("Undone"))

    def id(self) -> int:
        return -1 if self._gesture is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, _Edit) or other._gesture is not self._gesture:
            return False
        before, self._after = self._before, other._after
        self.setText(other.text())
        if self._after.project == before.project and _same_tasks(self._after.plan, before.plan):
            # The step before this one leads to that very state, and must see it amended.
            before.project, before.plan = self._after.project, self._after.plan
            self._document._state = before
            self.setObsolete(True)
        return True

    def _step_through_history(self, verb: str) -> HistoryStep:
        return HistoryStep(f"{verb}: {self.text()}", self._document.plan, is_from_history=True)
