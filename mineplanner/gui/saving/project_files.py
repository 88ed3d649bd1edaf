"""New, Open and Save. A failure is explained, and leaves both the file and the window as they were."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from mineplanner.bundled import resource_path
from mineplanner.files.importing.formats import is_importable
from mineplanner.files.project_file import SUFFIX, load_project, save_project
from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.planning.saved_plans import with_current_plan
from mineplanner.gui.settings import add_recent, drop_recent
from mineplanner.gui.widgets.fields import commit_typing
from mineplanner.gui.widgets.standard_dialogs import Button, ask_open_file, ask_question, ask_save_file, show_error
from mineplanner.model.edits import new_project
from mineplanner.model.problems import InputError, quoted
from mineplanner.model.project import Project

Stamp = tuple[int, int]
FILTERS = f"Mine plans (*{SUFFIX});;All files (*)"


class Origin(NamedTuple):
    """The file that the project came from, with its time and size then. An unsaved project has no path."""

    path: str | None = None
    stamp: Stamp | None = None

    @property
    def was_changed(self) -> bool:
        """Whether the file has changed since. A deleted file does not count, as saving overwrites nothing."""
        return self.path is not None and origin_of(Path(self.path)).stamp not in (None, self.stamp)


def origin_of(path: Path) -> Origin:
    try:
        status = path.stat()
    except OSError:
        return Origin(str(path))
    return Origin(str(path), (status.st_mtime_ns, status.st_size))


def is_example(path: Path) -> bool:
    return os.path.realpath(path.parent) == os.path.realpath(resource_path("examples"))


class ProjectFiles(QObject):
    """The File menu's commands. Each returns whether it was carried out."""

    saved = Signal()
    needs_import = Signal(list)  # a drawing or a table was given to Open

    def __init__(self, window: QWidget, planner: PlanController) -> None:
        super().__init__(window)
        self._window = window
        self._planner = planner
        self._document = planner.workspace.document
        self.origin = Origin()

    @property
    def is_modified(self) -> bool:
        return not self._document.undo_stack.isClean()

    @property
    def title(self) -> str:
        path = self._document.path
        return path.name if path else self._document.project.name or "Untitled"

    def snapshot(self) -> Callable[[], Project]:
        """Return a function, safe in any thread, that gives the current project as it is to be stored."""
        return partial(with_current_plan, self._document.project, self._document.plan)

    def new(self) -> bool:
        if is_confirmed := self.confirm_discard():
            self._show(new_project(), Origin())
        return is_confirmed

    def open(self, path: Path | None = None, *, ask_first: bool = True) -> bool:
        if (path := path or ask_open_file(self._window, "Open a project", FILTERS)) is None:
            return False
        try:
            return self.load(path, ask_first=ask_first)
        except InputError as error:
            show_error(self._window, "The project cannot be opened", error)
            return False

    def load(self, path: Path, *, ask_first: bool = True) -> bool:
        """Open a project, or raise `InputError`. An example opens as a new project, so Save never overwrites it."""
        path = Path(os.path.abspath(path))  # noqa: PTH100 (resolving would turn a mapped drive into its share)
        if is_importable(path) and path.suffix.lower() != ".json":  # JSON may well be a project
            self.needs_import.emit([path])
            return False
        origin = origin_of(path)
        if origin.stamp is None:
            drop_recent(path)
        project = load_project(path)
        if ask_first and not self.confirm_discard():
            return False
        if ask_first and origin.was_changed:  # saved just now, on being asked
            return self.load(path, ask_first=False)
        self._show(project, Origin() if is_example(path) else origin)
        return True

    def adopt(self, project: Project, origin: Origin | None = None) -> bool:
        """Open a project that is not saved yet, such as an imported or recovered one."""
        if is_confirmed := self.confirm_discard():
            self._show(project, origin or Origin())
            self._document.undo_stack.resetClean()
        return is_confirmed

    def save(self) -> bool:
        if (path := self._document.path) is None:
            return self.save_as()
        if self.origin.was_changed:
            question = (
                f"{path.name} has been changed by someone else since you opened it.\n\n"
                "Replace their version? With No, you choose another name for yours."
            )
            buttons = Button.Yes | Button.No | Button.Cancel
            answer = ask_question(self._window, "The file has changed", question, buttons, Button.No)
            if answer != Button.Yes:
                return answer == Button.No and self.save_as()
        return self._write(path)

    def save_as(self) -> bool:
        suggestion = self._document.path or f"{self.title[:80]}{SUFFIX}"
        if (path := ask_save_file(self._window, "Save the project", FILTERS, suggestion)) is None:
            return False
        if is_example(path):
            show_error(self._window, "Not saved", "This folder holds the program's examples. Choose another.")
            return False
        return self._write(path.absolute())

    def confirm_discard(self) -> bool:
        """Offer to save any changes, and return whether the open project may be closed."""
        commit_typing(self._window)
        if not self.is_modified:
            return True
        buttons = Button.Save | Button.Discard | Button.Cancel
        question = f"Save the changes to {quoted(self.title)}?"
        answer = ask_question(self._window, "Unsaved changes", question, buttons, Button.Save)
        return self.save() if answer == Button.Save else answer == Button.Discard

    def _show(self, project: Project, origin: Origin) -> None:
        self.origin = origin
        path = Path(origin.path) if origin.path else None
        if path:
            add_recent(path)
        self._document.open(project, path)

    def _write(self, path: Path) -> bool:
        commit_typing(self._window)
        self._planner.current.catch_up()
        self._planner.pool.stop_auto_update()  # or the plan on screen would soon differ from the file's
        try:
            save_project(self.snapshot()(), path)
        except InputError as error:
            advice = "Your work is still here. File > Save as can put it in another place."
            show_error(self._window, "Not saved", f"{error}\n\n{advice}")
            return False
        self._document.path, self.origin = path, origin_of(path)
        self._document.undo_stack.setClean()
        add_recent(path)
        self._planner.workspace.message.emit(f"Saved {path}")
        self.saved.emit()
        return True
