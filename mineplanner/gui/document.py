"""The open project and its undo history. Every edit goes through here, and every view listens here."""

from pathlib import Path

from msgspec.structs import replace
from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from mineplanner.model.project import Project

MINE_FIELDS = ("calendar", "idle_until", "crossings", "headings", "machine_types", "machines")


def same_mine(one: Project, other: Project) -> bool:
    """Whether a plan of the one is a plan of the other: only labels, weights and saved things differ."""
    return all(getattr(one, field) == getattr(other, field) for field in MINE_FIELDS)


class Document(QObject):
    """`changed` carries the project as it was before. `opened` follows it when another project replaces this one.

    `edited_beyond_weights` follows it too, except for a change of the criterion alone, as at each step of a slider.
    """

    changed = Signal(object)
    edited_beyond_weights = Signal()
    opened = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.project = Project()
        self.path: Path | None = None
        self.undo_stack = QUndoStack(self)

    def open(self, project: Project, path: Path | None = None) -> None:
        self.path = path
        self.undo_stack.clear()
        self.show(project)
        self.opened.emit()

    def edit(self, name: str, project: Project, gesture: object = None) -> None:
        """Makes one named undo step. Edits in a row with the same `gesture` object, such as a drag, are one."""
        if project != self.project:
            self.undo_stack.push(_Edit(self, name, project, gesture))

    def show(self, project: Project) -> None:
        """For undo commands only: changes the project with no undo step."""
        before, self.project = self.project, project
        self.changed.emit(before)
        if replace(before, criterion=project.criterion) != project:
            self.edited_beyond_weights.emit()


class _Edit(QUndoCommand):
    """Projects are frozen and share their untouched items, so keeping both sides costs little."""

    def __init__(self, document: Document, name: str, project: Project, gesture: object) -> None:
        super().__init__(name)
        self._document = document
        self._gesture = gesture
        # Copies, so that the history does not hold on to each project's cached look-up tables.
        self._before, self._after = replace(document.project), replace(project)

    def redo(self) -> None:
        self._document.show(replace(self._after))

    def undo(self) -> None:
        self._document.show(replace(self._before))

    def id(self) -> int:
        return -1 if self._gesture is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, _Edit) or other._gesture is not self._gesture:
            return False
        self._after = other._after
        self.setObsolete(self._after == self._before)
        return True
