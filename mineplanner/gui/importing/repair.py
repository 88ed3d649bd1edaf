"""Repair in the editor: the flaws of the open project, beside its map. Each repair is one undo step."""

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QDialog, QVBoxLayout, QWidget

from mineplanner.files.importing.flaws import NOUNS, Action, Flaw, find_flaws
from mineplanner.files.importing.repairs import DONE, repaired
from mineplanner.files.importing.report import Report
from mineplanner.gui.background import Job
from mineplanner.gui.importing.flaws import FlawsPanel
from mineplanner.gui.workspace import Workspace
from mineplanner.model.problems import InputError, Item
from mineplanner.model.project import Project
from mineplanner.model.wording import counted

# A drag edits the project at every step, and the list waits for its end.
PAUSE_MS = 150


class RepairWindow(QDialog):
    """The flaws of the open project, beside its map. Each repair is one undo step.

    `place_shown` carries a point of the mine, and how many metres around it should be in view.
    """

    place_shown = Signal(object, float)

    def __init__(self, parent: QWidget, workspace: Workspace) -> None:
        super().__init__(parent, Qt.WindowType.Tool)
        self.setWindowTitle("Repair the network")
        self._workspace = workspace
        self._listed: tuple[Project | None, list[Flaw]] = (None, [])
        self._job: Job | None = None
        self._pause = QTimer(self, singleShot=True, interval=PAUSE_MS)
        self._pause.timeout.connect(self._look)
        self.flaws = FlawsPanel()
        self.flaws.flaw_shown.connect(self._show_flaw)
        self.flaws.repair_chosen.connect(self._repair)
        layout = QVBoxLayout(self)
        layout.addWidget(self.flaws)
        workspace.document.changed.connect(self._follow_project)
        self.resize(340, 420)
        self.move(parent.geometry().right() - self.width() - 12, parent.geometry().top() + 120)

    @property
    def is_up_to_date(self) -> bool:
        listed, project = self._listed[0], self._workspace.project
        keys = ("crossings", "headings", "provenance")
        return listed is not None and all(getattr(listed, key) == getattr(project, key) for key in keys)

    def showEvent(self, event: QShowEvent) -> None:
        self._look()
        super().showEvent(event)

    def _follow_project(self) -> None:
        if self.isVisible() and not self.is_up_to_date:
            self._pause.start()

    def _look(self) -> None:
        if self._job:
            self._job.abandon()
        project = self._workspace.project
        self._job = Job(self, lambda _: (project, find_flaws(project, Report())), done=self._show_flaws)

    def _show_flaws(self, found: tuple[Project, list[Flaw]]) -> None:
        self._listed = found
        self.flaws.show_flaws(found[1])
        self._follow_project()

    def _show_flaw(self, flaw: Flaw) -> None:
        if self.is_up_to_date:
            headings = flaw.headings or [spot.heading for spot in flaw.spots]
            ends = [Item("crossing", flaw.crossing)] if flaw.crossing else []
            self._workspace.select([*ends, *(Item("heading", name) for name in headings)])
            self.place_shown.emit(flaw.place, flaw.span)

    def _repair(self, key: str, action: Action) -> None:
        flaws = [flaw for flaw in self._listed[1] if key in (flaw.key, flaw.kind) and action in flaw.actions]
        if self.is_up_to_date:
            what = counted(len(flaws), NOUNS[flaws[0].kind])
            try:
                project = repaired(self._workspace.project, flaws, action)
                self._workspace.document.edit(f"{action.capitalize()} {what}", project)
                self._workspace.message.emit(f"{DONE[action].capitalize()} {what}.")
            except InputError as error:
                self._workspace.message.emit(f"Not repaired: {error}")
        self._look()
