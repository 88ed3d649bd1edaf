"""The menus and the tool bar."""

from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QToolButton

from mineplanner import __version__
from mineplanner.bundled import examples
from mineplanner.gui.controls.plan_actions import PlanActions
from mineplanner.gui.document import Document
from mineplanner.gui.exporting import Exporter
from mineplanner.gui.importing.import_actions import ImportActions
from mineplanner.gui.network.pane import NetworkPane
from mineplanner.gui.panels.fleet import FleetPanel
from mineplanner.gui.panels.project_settings import ProjectSettingsDialog
from mineplanner.gui.saving.project_files import ProjectFiles
from mineplanner.gui.settings import clear_recent, recent_files, write_setting
from mineplanner.gui.shell.dock_layout import DockLayout
from mineplanner.gui.shell.help_window import INDEX_PAGE
from mineplanner.gui.shell.tab_widget import TABS
from mineplanner.gui.studies.menu import Studies
from mineplanner.gui.theme import THEMES, ThemeChoice, apply_theme, chosen_theme
from mineplanner.gui.widgets.actions import make_action, set_disabled_reason
from mineplanner.gui.widgets.fields import TypingCommitter
from mineplanner.gui.widgets.labels import escape_mnemonics
from mineplanner.gui.widgets.standard_dialogs import show_information

Key = QKeySequence.StandardKey
MenuEntry = QAction | QMenu | None  # None is a separator

ABOUT = f"""mineplanner {__version__}

Draw a mine's headings, set due dates and machines, and get the cheapest plan that is on time.

Free software under the MIT licence. It uses Qt, under the GNU LGPL version 3."""


class MenuSources(NamedTuple):
    """The parts of the window whose actions the menus hold."""

    document: Document
    files: ProjectFiles
    importing: ImportActions
    exporter: Exporter
    network: NetworkPane
    fleet: FleetPanel
    plan: PlanActions
    studies: Studies
    dock_layout: DockLayout
    go_to_tab: Callable[[str], None]
    show_welcome: Callable[[], None]
    show_help: Callable[[str], None]


class Menus(QObject):
    def __init__(self, window: QMainWindow, sources: MenuSources) -> None:
        super().__init__(window)
        self._window, self._sources = window, sources
        self._make_file_actions()
        self._make_edit_actions()
        self.tutorial = make_action(self, "&Tutorial", partial(sources.show_help, "tutorial"), icon="school-outline")
        self._add_menus()
        self._add_tool_bar()

    @property
    def welcome_actions(self) -> dict[QAction, str]:
        """The actions that the welcome page offers, with their descriptions."""
        return {
            self.new: "An empty mine with two machines",
            self.open: "A saved project",
            self._sources.importing.action: "A mine from CAD, GIS or Excel",
            self.tutorial: "Your first plan in ten minutes",
        }

    def _edit_settings(self) -> None:
        ProjectSettingsDialog(self._window, self._sources.document).open()

    def _make_file_actions(self) -> None:
        files, act = self._sources.files, partial(make_action, self)
        self.new = act("&New", files.new, icon="file-outline", keys=Key.New)
        self.open = act("&Open…", files.open, icon="folder-open-outline", keys=Key.Open)
        self.save = act("&Save", files.save, icon="content-save-outline", keys=Key.Save)
        self.save_as = act("Save &as…", files.save_as, keys=(Key.SaveAs, "Ctrl+Shift+S"))
        self.quit = act("&Quit", self._window.close, keys=("Ctrl+Q", Key.Quit))
        self.quit.setMenuRole(QAction.MenuRole.QuitRole)

    def _make_edit_actions(self) -> None:
        history, act = self._sources.document.undo_stack, partial(make_action, self)
        self.undo = act("&Undo", history.undo, icon="undo", keys=Key.Undo)
        self.redo = act("&Redo", history.redo, icon="redo", keys=(Key.Redo, "Ctrl+Y", "Ctrl+Shift+Z"))
        history.undoTextChanged.connect(self._update_undo_texts)
        self._update_undo_texts()
        self.settings = act(
            "Project &settings…", self._edit_settings, icon="cog-outline", keys="Ctrl+,",
            tip="Name, currency, calendar, holidays and the idle rule",
        )  # fmt: skip
        self.settings.setMenuRole(QAction.MenuRole.NoRole)

    def _update_undo_texts(self) -> None:
        history = self._sources.document.undo_stack
        for action, verb, step in ((self.undo, "Undo", history.undoText()), (self.redo, "Redo", history.redoText())):
            action.setText(f"&{verb} {escape_mnemonics(step[:1].lower() + step[1:60])}".strip())
            set_disabled_reason(action, "" if step else f"There is nothing to {verb.lower()}")

    def _add_menus(self) -> None:
        sources, network = self._sources, self._sources.network
        opening = (self.new, self.open, self._recent_menu(), self._examples_menu())
        exchange = (sources.importing.action, sources.exporter.menu)
        menus: dict[str, Iterable[MenuEntry]] = {
            "&File": (*opening, None, self.save, self.save_as, None, *exchange, None, self.quit),
            "&Edit": (self.undo, self.redo, None, *network.edit_actions, None, self.settings),
            "&Draw": (*network.tool_actions, None, *network.draw_actions, None, sources.importing.repair_action),
            "&Rules": sources.fleet.rules.menu,
            "&View": network.view_actions,
            "&Plan": sources.plan.menu,
            "&Studies": sources.studies.actions.values(),
            "&Window": self._window_entries(),
            "&Help": self._help_entries(),
        }
        for title, entries in menus.items():
            self._window.menuBar().addMenu(self._menu(title, entries))

    def _menu(self, title: str, entries: Iterable[MenuEntry] = ()) -> QMenu:
        menu = QMenu(title, self._window)
        menu.setToolTipsVisible(True)
        for entry in entries:
            if entry is None:
                menu.addSeparator()
            else:
                menu.addAction(entry.menuAction() if isinstance(entry, QMenu) else entry)
        return menu

    def _open_action(self, parent: QObject, text: str, path: Path, tip: str) -> QAction:
        return make_action(parent, text, partial(self._sources.files.open, path), tip=tip)

    def _examples_menu(self) -> QMenu:
        return self._menu("Open e&xample", [self._open_action(self, e.name, e.path, e.description) for e in examples()])

    def _recent_menu(self) -> QMenu:
        menu = self._menu("Open &recent")

        def fill() -> None:
            menu.clear()
            for number, path in enumerate(recent_files(), start=1):
                menu.addAction(self._open_action(menu, f"&{number} {escape_mnemonics(path.name)}", path, str(path)))
            forget = make_action(menu, "&Clear the list", clear_recent)
            set_disabled_reason(forget, "No project has been opened or saved yet" if menu.isEmpty() else "")
            menu.addSeparator()
            menu.addAction(forget)

        menu.aboutToShow.connect(fill)
        fill()
        return menu

    def _window_entries(self) -> list[MenuEntry]:
        dock_layout = self._sources.dock_layout
        tabs = [
            make_action(self, tab.title, partial(self._sources.go_to_tab, key), keys=tab.keys)
            for key, tab in TABS.items()
        ]
        return [
            *tabs,
            None,
            *dock_layout.fill_actions,
            None,
            *(dock.toggleViewAction() for dock in dock_layout.docks.values()),
            None,
            make_action(self, "&Next panel", partial(dock_layout.focus_next_area, 1), keys="F6"),
            make_action(self, "&Previous panel", partial(dock_layout.focus_next_area, -1), keys="Shift+F6"),
            make_action(self, "&Reset the layout", dock_layout.reset),
            None,
            self._theme_menu(),
        ]

    def _theme_menu(self) -> QMenu:
        group = QActionGroup(self)
        for choice, label in THEMES.items():
            action = make_action(group, label, partial(_choose_theme, choice), checkable=True)
            action.setChecked(choice == chosen_theme())
        return self._menu("&Theme", group.actions())

    def _help_entries(self) -> list[MenuEntry]:
        window = self._window
        return [
            make_action(
                self, "&Manual", partial(self._sources.show_help, INDEX_PAGE), icon="book-open-outline", keys="F1"
            ),
            self.tutorial,
            make_action(self, "&Welcome", self._sources.show_welcome),
            None,
            make_action(self, "&About mineplanner", partial(show_information, window, "About mineplanner", ABOUT)),
        ]

    def _add_tool_bar(self) -> None:
        window, sources, plan = self._window, self._sources, self._sources.plan
        window.addAction(plan.escape)
        bar = window.addToolBar("Tool bar")
        bar.setObjectName("tools")
        bar.setMovable(False)
        bar.setIconSize(QSize(20, 20))
        bar.toggleViewAction().setVisible(False)
        labelled = [[action for action in sources.network.tool_actions if action], [plan.optimise, plan.stop]]
        for group in ([self.new, self.open, self.save], [self.undo, self.redo], *labelled):
            bar.addActions(group)
            bar.addSeparator()
        bar.addAction(self.settings)
        buttons = bar.findChildren(QToolButton)
        for button in buttons:
            if button.defaultAction() in (*labelled[0], *labelled[1]):
                button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        committer = TypingCommitter(window)
        for widget in (window, window.menuBar(), *buttons):
            widget.installEventFilter(committer)


def _choose_theme(choice: ThemeChoice) -> None:
    write_setting("theme", choice)
    apply_theme(choice)
