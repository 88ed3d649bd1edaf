"""The drawing with its tool bar and time slider, and its commands for the window's menus."""

from functools import partial

from PySide6.QtCore import QPoint, QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QHBoxLayout, QMenu, QToolBar, QToolButton, QVBoxLayout, QWidget

from mineplanner.gui.actions import make_action
from mineplanner.gui.network.commands.backdrop import BackdropCommands
from mineplanner.gui.network.commands.context_menu import ContextMenu, fill_menu
from mineplanner.gui.network.commands.edit import EditCommands
from mineplanner.gui.network.commands.insert import InsertCommands
from mineplanner.gui.network.commands.view import ViewCommands
from mineplanner.gui.network.finder import Finder
from mineplanner.gui.network.gestures.draw import DrawTool
from mineplanner.gui.network.gestures.select import SelectTool
from mineplanner.gui.network.time_bar import TimeBar
from mineplanner.gui.network.view import NetworkView
from mineplanner.gui.theme import icon
from mineplanner.gui.workspace import Workspace

# None stands for a separator.
Actions = list[QAction | None]


class NetworkPane(QWidget):
    def __init__(self, workspace: Workspace, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.view = view = NetworkView(workspace)
        self.time_bar, self.finder = TimeBar(workspace), Finder(view)
        self.editing, self.viewing = editing, viewing = EditCommands(view), ViewCommands(view)
        self.generating, self.tracing = InsertCommands(view), BackdropCommands(view)
        self.select_tool, self.draw_tool = self._tools()
        find = make_action(self, "&Find…", self.finder.begin, icon="magnify", keys=QKeySequence.StandardKey.Find)
        self._insertions: Actions = [*self.generating.actions, None, *self.tracing.actions]
        menus = [menu.menuAction() for menu in (viewing.sides, viewing.levels, viewing.colours, viewing.layers)]

        self.tool_actions: Actions = [self.select_tool, self.draw_tool]
        self.draw_actions: Actions = [viewing.snap, None, *self._insertions]
        self.edit_actions: Actions = [editing.cut, editing.copy, editing.paste, editing.duplicate, editing.delete]
        self.edit_actions += [None, editing.select_all, find]
        self.view_actions: Actions = [viewing.fit, viewing.zoom_in, viewing.zoom_out, None, *menus]
        self.view_actions += [None, self.time_bar.play, self.time_bar.whole]

        every = (*self.tool_actions, *self.draw_actions, *self.edit_actions, *self.view_actions)
        view.addActions([action for action in every if action and action.shortcuts()])
        view.menu_requested.connect(self._open_menu)
        workspace.document.opened.connect(self.select_tool.trigger)
        self.setFocusProxy(view)
        self._lay_out()

    def _tools(self) -> tuple[QAction, QAction]:
        group = QActionGroup(self)
        select, draw = (
            group.addAction(
                make_action(self, text, partial(self._take_up, tool), icon=name, keys=key, tip=tip, checkable=True)
            )
            for text, tool, name, key, tip in (
                ("&Select", SelectTool, "cursor-default-outline", "V", "Click or drag a box to select; drag to move"),
                ("Draw &headings", DrawTool, "vector-polyline-plus", "H", "Each click adds a crossing and a heading"),
            )
        )
        select.setChecked(True)
        return select, draw

    def _take_up(self, tool: type[SelectTool | DrawTool]) -> None:
        self.view.set_tool(tool)
        self.view.setFocus()

    def _open_menu(self, place: QPoint | None) -> None:
        ContextMenu(self.view, place, self.editing, [*self.tool_actions, self.viewing.fit, None, *self._insertions])

    def _lay_out(self) -> None:
        top = QHBoxLayout()
        top.setContentsMargins(0, 0, 4, 0)
        top.addWidget(self._tool_bar(), stretch=1)
        top.addWidget(self.finder)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(top)
        layout.addWidget(self.view, stretch=1)
        layout.addWidget(self.time_bar)

    def _tool_bar(self) -> QToolBar:
        viewing, bar = self.viewing, QToolBar("Drawing", self)
        bar.setIconSize(QSize(18, 18))
        bar.addActions([viewing.fit, viewing.snap])
        insert = fill_menu(QMenu("Insert", self, icon=icon("shape-rectangle-plus")), self._insertions)
        insert.menuAction().setToolTip("Insert a longwall panel, a grid of rooms or a background picture")
        for menu in (insert, viewing.layers, None, viewing.sides, viewing.levels, viewing.colours):
            if menu is None:
                bar.addSeparator()
                continue
            bar.addAction(menu.menuAction())
            if isinstance(button := bar.widgetForAction(menu.menuAction()), QToolButton):
                button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
                button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        return bar
