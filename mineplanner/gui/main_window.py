"""The main window, which builds the views and connects them to one workspace."""

from functools import partial
from pathlib import Path

import shiboken6
from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication, QKeyEvent
from PySide6.QtWidgets import QMainWindow, QSplitter, QStackedLayout, QWidget

from mineplanner.files.importing.formats import is_importable
from mineplanner.gui.background import stop_workers
from mineplanner.gui.controls.diagnosis_bar import DiagnosisBar
from mineplanner.gui.controls.plan_actions import PlanActions
from mineplanner.gui.controls.plans_panel import PlansPanel
from mineplanner.gui.controls.summary_bar import SummaryBar
from mineplanner.gui.controls.weights_panel import WeightsPanel
from mineplanner.gui.exporting import Exporter
from mineplanner.gui.importing.import_actions import ImportActions
from mineplanner.gui.network.pane import NetworkPane
from mineplanner.gui.panels.deletion_notice import DeletionNotice
from mineplanner.gui.panels.fleet import FleetPanel
from mineplanner.gui.panels.gradient_offer import GradientOffer
from mineplanner.gui.panels.inspector import Inspector
from mineplanner.gui.panels.problems import ProblemWatcher
from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.saving.autosave import Autosave
from mineplanner.gui.saving.project_files import ProjectFiles
from mineplanner.gui.shell.dock_layout import DockLayout, focus_inside
from mineplanner.gui.shell.error_reporter import ErrorReporter
from mineplanner.gui.shell.help_window import HelpWindow
from mineplanner.gui.shell.menus import Menus, MenuSources
from mineplanner.gui.shell.tab_widget import TabWidget
from mineplanner.gui.shell.welcome import Welcome
from mineplanner.gui.studies.menu import Studies
from mineplanner.gui.widgets.actions import tool_button
from mineplanner.gui.widgets.layouts import container, vbox
from mineplanner.gui.widgets.notices import Notices
from mineplanner.gui.workspace import Workspace
from mineplanner.model.edits import new_project

MESSAGE_MS = 10_000


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.help_window: HelpWindow | None = None
        self.workspace = Workspace(self)
        self.notices = Notices()
        self.planner = PlanController(self.workspace, self)
        self.plan_actions = PlanActions(self.planner, self)
        self.files = ProjectFiles(self, self.planner)
        self.autosave = Autosave(self, self.workspace.document, self.files, self.notices)
        self.errors = ErrorReporter(self, self.autosave.save_now)
        ProblemWatcher(self.workspace)
        self.importing = ImportActions(self, self.workspace, self.files.adopt)
        self.exporter = Exporter(self.workspace, self)
        self.studies = Studies(self.planner, self)
        self._add_views()
        GradientOffer(self.workspace, self.notices)
        DeletionNotice(self.workspace, self.notices)
        self.menus = Menus(self, self._menu_sources())
        self.addToolBar(self.network.tool_bar)
        self.welcome = Welcome(self.menus.welcome_actions, self.files.open)
        self._centre.addWidget(self.welcome)
        self._add_open_export_button()
        self._connect()
        self.setAcceptDrops(True)
        self.dock_layout.restore()
        self.workspace.document.open(new_project())

    def _add_views(self) -> None:
        self.network = NetworkPane(self.workspace)
        self.tabs = TabWidget(self.planner, self.plan_actions)
        self.fleet, self.inspector = FleetPanel(self.workspace), Inspector(self.workspace)
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.addWidget(self.network)
        splitter.addWidget(self.tabs)
        # The welcome lies over the views, which stay ready beneath it.
        layers = QWidget()
        self._centre = QStackedLayout(layers)
        self._centre.setStackingMode(QStackedLayout.StackingMode.StackAll)
        self._centre.addWidget(container(vbox(SummaryBar(self.planner), DiagnosisBar(self.planner), (splitter, 1))))
        self.setCentralWidget(container(vbox(self.notices, (layers, 1))))
        plans, weights = PlansPanel(self.planner, self.plan_actions), WeightsPanel(self.planner)
        panels = {"Fleet": self.fleet, "Plans": plans, "Inspector": self.inspector, "Weights": weights}
        self.dock_layout = DockLayout(self, splitter, panels)

    def _menu_sources(self) -> MenuSources:
        return MenuSources(
            self.workspace.document, self.files, self.importing, self.exporter, self.network, self.fleet,
            self.plan_actions, self.studies, self.dock_layout, self.go_to_tab, self.show_welcome, self.show_help,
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

    def _add_open_export_button(self) -> None:
        """Add a button to the status bar, which is shown for as long as the message about an export."""
        bar, button = self.statusBar(), tool_button(self.exporter.open_last_action)
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        button.setFixedHeight(self.fontMetrics().height() + 2)
        bar.addPermanentWidget(button)
        button.hide()
        bar.messageChanged.connect(lambda text: button.setVisible(button.isVisible() and bool(text)))
        self.workspace.message.connect(button.hide)
        self.workspace.exported.connect(button.show)

    def show_welcome(self) -> None:
        self._centre.setCurrentWidget(self.welcome)
        self.welcome.show()
        self.welcome.setFocus()

    def leave_welcome(self) -> None:
        if not self.welcome.isHidden():
            if self.welcome.isAncestorOf(self.focusWidget() or self):
                self.network.view.setFocus()
            self.welcome.hide()

    def show_help(self, page: str) -> None:
        if self.help_window is None:
            self.help_window = HelpWindow()
            self.help_window.drawing_clicked.connect(self._import_from_help)
        self.help_window.show_page(page)

    def _import_from_help(self, path: Path) -> None:
        self.raise_()
        self.activateWindow()
        self.open_files([path])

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
        """Handle the event from Python, so that a repaint holds the GIL throughout and not once for each table cell."""
        return super().event(event)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.workspace.theme_changed.emit()
        elif event.type() == QEvent.Type.ActivationChange and self.isActiveWindow():
            self.autosave.check_external_change()
        super().changeEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Give the focus back to the network on an unhandled Esc, since the one-letter keys work there."""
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
        if self.isVisible() and not self.files.confirm_discard():
            event.ignore()
            return
        self.dock_layout.save()
        self.autosave.shutdown()
        self.hide()  # first, because shutting down has to wait for kernels that are being loaded
        self.shut_down()

    def shut_down(self) -> None:
        """End all background work, which must not outlive the window."""
        self.planner.shutdown()
        # Qt clears a history as it destroys it, which would look like a save and drop the autosaved work.
        self.workspace.document.undo_stack.blockSignals(True)
        for timer in self.findChildren(QTimer):
            timer.stop()
        stop_workers(self)
        _release_clipboard()
        if self.help_window:
            self.help_window.close()


def _release_clipboard() -> None:
    """Clear clipboard data that Python made. Qt would destroy it after Python has exited, and crash."""
    clipboard = QGuiApplication.clipboard()
    if (data := clipboard.mimeData()) is not None and shiboken6.createdByPython(data):
        clipboard.clear()


def _files_in(event: QDropEvent) -> list[Path]:
    return [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
