"""The window: it puts the views together round one workspace."""

from functools import partial
from pathlib import Path

import shiboken6
from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication, QKeyEvent
from PySide6.QtWidgets import QMainWindow, QSplitter, QStackedLayout, QVBoxLayout, QWidget

from mineplanner.files.importing.formats import is_importable
from mineplanner.gui.background import stop_workers
from mineplanner.gui.controls.diagnosis_bar import DiagnosisBar
from mineplanner.gui.controls.plan_actions import PlanActions
from mineplanner.gui.controls.plans_panel import PlansPanel
from mineplanner.gui.controls.summary_bar import SummaryBar
from mineplanner.gui.controls.weights_panel import WeightsPanel
from mineplanner.gui.exporting import Exporter
from mineplanner.gui.importing.action import Importing
from mineplanner.gui.network.pane import NetworkPane
from mineplanner.gui.panels.fleet import FleetPanel
from mineplanner.gui.panels.gradient_offer import GradientOffer
from mineplanner.gui.panels.inspector import Inspector
from mineplanner.gui.panels.problems import ProblemWatcher
from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.saving.autosave import Autosave
from mineplanner.gui.saving.project_files import ProjectFiles
from mineplanner.gui.shell.dock_layout import DockLayout, focus_inside
from mineplanner.gui.shell.error_reporter import ErrorReporter
from mineplanner.gui.shell.menus import Menus, Parts
from mineplanner.gui.shell.tab_widget import Tabs
from mineplanner.gui.shell.welcome import Welcome
from mineplanner.gui.studies.menu import Studies
from mineplanner.gui.widgets.notices import Notices
from mineplanner.gui.workspace import Workspace
from mineplanner.model.edits import new_project

MESSAGE_MS = 10_000


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.workspace = Workspace(self)
        self.notices = Notices()
        self.planner = PlanController(self.workspace, self)
        self.plan_actions = PlanActions(self.planner)
        self.files = ProjectFiles(self, self.planner)
        self.autosave = Autosave(self, self.workspace.document, self.files, self.notices)
        self.errors = ErrorReporter(self, self.autosave.save_now)
        ProblemWatcher(self.workspace)
        self.importing = Importing(self, self.workspace, self.files.adopt)
        self.exporter = Exporter(self.workspace, self)
        self.studies = Studies(self.planner, self)
        self._add_views()
        GradientOffer(self.workspace, self.notices)
        self.menus = Menus(self, self._parts())
        self.addToolBar(self.network.tool_bar)
        self.welcome = Welcome(self.menus.first_steps, self.files.open)
        self._centre.addWidget(self.welcome)
        self._connect()
        self.setAcceptDrops(True)
        self.dock_layout.restore()
        self.workspace.document.open(new_project())

    def _add_views(self) -> None:
        self.network = NetworkPane(self.workspace)
        self.tabs = Tabs(self.planner, self.plan_actions)
        self.fleet, self.inspector = FleetPanel(self.workspace), Inspector(self.workspace)
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.addWidget(self.network)
        splitter.addWidget(self.tabs)
        # The welcome lies over the views, which stay ready beneath it.
        layers = QWidget()
        self._centre = QStackedLayout(layers)
        self._centre.setStackingMode(QStackedLayout.StackingMode.StackAll)
        self._centre.addWidget(_column(SummaryBar(self.planner), _column(DiagnosisBar(self.planner), splitter)))
        self.setCentralWidget(_column(self.notices, layers))
        plans, weights = PlansPanel(self.planner, self.plan_actions), WeightsPanel(self.planner)
        panels = {"Fleet": self.fleet, "Plans": plans, "Inspector": self.inspector, "Weights": weights}
        self.dock_layout = DockLayout(self, splitter, panels)
        self.places = self.dock_layout  # SHIM

    def _parts(self) -> Parts:
        return Parts(
            self.workspace.document, self.files, self.importing, self.exporter, self.network, self.fleet,
            self.plan_actions, self.studies, self.dock_layout, self.go_to_tab, self.show_welcome,
        )  # fmt: skip

    def _connect(self) -> None:
        document = self.workspace.document
        for signal in (document.changed, document.undo_stack.cleanChanged, self.files.saved):
            signal.connect(self._update_title)
        for signal in (document.changed, self.planner.tab_requested):
            signal.connect(self.leave_welcome)
        for action in (*self.network.tool_actions, self.plan_actions.optimise, self.importing.repair_action):
            if action:
                action.triggered.connect(self.leave_welcome)
        self.workspace.selection_changed.connect(lambda: self.dock_layout.follow_selection(self.workspace.selection))
        self.planner.tab_requested.connect(self.dock_layout.show_tabs)
        self.importing.place_shown.connect(self.network.view.zoom_to)
        self.files.needs_import.connect(self.importing.import_files)
        document.opened.connect(self.network.view.setFocus)
        document.opened.connect(self.statusBar().clearMessage)
        self.workspace.message.connect(lambda text: self.statusBar().showMessage(text, MESSAGE_MS))

    def show_welcome(self) -> None:
        self._centre.setCurrentWidget(self.welcome)
        self.welcome.show()
        self.welcome.setFocus()

    def leave_welcome(self) -> None:
        if not self.welcome.isHidden():
            if self.welcome.isAncestorOf(self.focusWidget() or self):
                self.network.view.setFocus()
            self.welcome.hide()

    def go_to_tab(self, key: str) -> None:
        self.leave_welcome()
        self.dock_layout.show_tabs()
        focus_inside(self.tabs.bring_forward(key))

    def open_files(self, paths: list[Path]) -> None:
        if importable := list(filter(is_importable, paths)):
            self.importing.import_files(importable)
        else:
            self.files.open(paths[0])

    def _update_title(self) -> None:
        self.setWindowTitle(f"{self.files.title.replace('[*]', '[*][*]')}[*] – mineplanner")
        self.setWindowModified(self.files.is_modified)

    def event(self, event: QEvent) -> bool:
        """The whole window is painted in here. From Python it keeps the GIL, which each cell would else wait for."""
        return super().event(event)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.workspace.theme_changed.emit()
        elif event.type() == QEvent.Type.ActivationChange and self.isActiveWindow():
            self.autosave.look_for_outside_change()
        super().changeEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """An Esc that nothing else wants leads back to the drawing, where the one-letter keys work."""
        if event.key() == Qt.Key.Key_Escape:
            self.leave_welcome()
            self.network.view.setFocus()
        else:
            super().keyPressEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(bool(_files_in(event)))

    def dropEvent(self, event: QDropEvent) -> None:
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        # Later, or a question about unsaved work would freeze the program that the file is dragged from.
        QTimer.singleShot(0, self, partial(self.open_files, _files_in(event)))

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.isVisible() and not self.files.may_discard():
            event.ignore()
            return
        self.dock_layout.save()
        self.autosave.shutdown()
        self.hide()  # loading the kernels cannot be interrupted, and nobody should have to watch it end
        self.shut_down()

    def shut_down(self) -> None:
        """Ends all background work, which must not outlive the window."""
        self.planner.shutdown()
        # Qt clears a history as it destroys it, which would look like a save and drop the autosaved work.
        self.workspace.document.undo_stack.blockSignals(True)
        for timer in self.findChildren(QTimer):
            timer.stop()
        stop_workers(self)
        _release_clipboard()


def _release_clipboard() -> None:
    """Qt may destroy the clipboard's data after Python has ended, which is a crash if Python made it."""
    clipboard = QGuiApplication.clipboard()
    if (data := clipboard.mimeData()) is not None and shiboken6.createdByPython(data):
        clipboard.clear()


def _column(top: QWidget, rest: QWidget) -> QWidget:
    column = QWidget()
    layout = QVBoxLayout(column)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(0)
    layout.addWidget(top)
    layout.addWidget(rest, stretch=1)
    return column


def _files_in(event: QDropEvent) -> list[Path]:
    return [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
