"""The map with its tool bar and time slider, and its actions for the window's menus."""

from functools import partial

from PySide6.QtCore import QPoint, QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QMenu, QToolBar, QToolButton, QWidget

from mineplanner.gui.network.animation import AnimationCommands
from mineplanner.gui.network.edit_commands import ContextMenu, EditCommands, fill_menu
from mineplanner.gui.network.find_box import FindBox
from mineplanner.gui.network.gestures.draw import DrawTool
from mineplanner.gui.network.gestures.select import SelectTool
from mineplanner.gui.network.insert_commands import BackdropCommands, InsertCommands
from mineplanner.gui.network.time_bar import TimeBar, tool_button
from mineplanner.gui.network.view import NetworkView
from mineplanner.gui.network.view_commands import ViewCommands
from mineplanner.gui.theme import icon
from mineplanner.gui.widgets.actions import make_action
from mineplanner.gui.widgets.layouts import vbox
from mineplanner.gui.workspace import Workspace

# None stands for a separator.
Actions = list[QAction | None]


class NetworkPane(QWidget):
    def __init__(self, workspace: Workspace, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.view = view = NetworkView(workspace)
        self.time_bar, self.find_box = TimeBar(workspace), FindBox(view)
        self.edit_commands, self.view_commands = edit_commands, view_commands = EditCommands(view), ViewCommands(view)
        self.insert_commands, self.backdrop_commands = InsertCommands(view), BackdropCommands(view)
        self.animation_commands = AnimationCommands(view)
        self.select_tool, self.draw_tool = self._tools()
        find = make_action(self, "&Find…", self.find_box.begin, icon="magnify", keys=QKeySequence.StandardKey.Find)
        self._insertions: Actions = [
            *self.insert_commands.actions,
            self.insert_commands.copy_level,
            None,
            *self.backdrop_commands.actions,
        ]
        menus = [
            menu.menuAction()
            for menu in (
                view_commands.viewpoints,
                view_commands.levels,
                view_commands.filter,
                view_commands.colours,
                view_commands.layers,
            )
        ]

        self.tool_actions: Actions = [self.select_tool, self.draw_tool]
        self.draw_actions: Actions = [view_commands.snap, None, *self._insertions]
        self.edit_actions: Actions = [
            edit_commands.cut,
            edit_commands.copy,
            edit_commands.paste,
            edit_commands.duplicate,
            edit_commands.delete,
        ]
        self.edit_actions += [None, edit_commands.select_all, find]
        self.view_actions: Actions = [
            view_commands.fit,
            view_commands.zoom_in,
            view_commands.zoom_out,
            None,
            view_commands.three_d,
            *menus,
        ]
        self.view_actions += [
            None,
            self.time_bar.play,
            self.time_bar.whole,
            self.time_bar.status,
            self.animation_commands.save,
        ]

        every = (
            *self.tool_actions,
            *self.draw_actions,
            *self.edit_actions,
            *self.view_actions,
            *view_commands.levels.steps,
        )
        view.addActions([action for action in every if action and action.shortcuts()])
        view.menu_requested.connect(self._open_menu)
        workspace.document.opened.connect(self.select_tool.trigger)
        self.setFocusProxy(view)
        # A window may take it into its own row of tool bars, which leaves the drawing more height.
        self.tool_bar = ToolBar(self._tool_bar_entries(), self)
        self._lay_out()

    def _tools(self) -> tuple[QAction, QAction]:
        group = QActionGroup(self)
        select, draw = (
            group.addAction(
                make_action(self, text, partial(self._set_tool, tool), icon=name, keys=key, tip=tip, checkable=True)
            )
            for text, tool, name, key, tip in (
                ("&Select", SelectTool, "cursor-default-outline", "V", "Click or drag a box to select; drag to move"),
                ("Draw &headings", DrawTool, "vector-polyline-plus", "H", "Each click adds a crossing and a heading"),
            )
        )
        select.setChecked(True)
        return select, draw

    def _set_tool(self, tool: type[SelectTool | DrawTool]) -> None:
        self.view.set_tool(tool)
        self.view.setFocus()

    def _open_menu(self, place: QPoint | None) -> None:
        ContextMenu(
            self.view, place, self.edit_commands, [*self.tool_actions, self.view_commands.fit, None, *self._insertions]
        )

    def _lay_out(self) -> None:
        self.setLayout(vbox(self.tool_bar, (self.view, 1), self.time_bar))
        self.time_bar.add_widget(tool_button(self.animation_commands.save))
        self.time_bar.add_widget(self.find_box)

    def _tool_bar_entries(self) -> Actions:
        view_commands = self.view_commands
        insert = fill_menu(QMenu("Insert", self, icon=icon("shape-rectangle-plus")), self._insertions)
        insert.menuAction().setToolTip("Insert a layout, such as a longwall panel or a ramp, or a background picture")
        menus = (
            insert,
            view_commands.layers,
            view_commands.viewpoints,
            view_commands.levels,
            view_commands.filter,
            view_commands.colours,
        )
        return [view_commands.fit, view_commands.snap, view_commands.three_d, *(menu.menuAction() for menu in menus)]


class ToolBar(QToolBar):
    """A tool bar whose menus show their titles as long as there is room, and otherwise only their icons."""

    def __init__(self, actions: Actions, parent: QWidget) -> None:
        super().__init__("Drawing", parent, movable=False)
        self.setObjectName("tools:drawing")
        self.setIconSize(QSize(20, 20))
        self.toggleViewAction().setVisible(False)
        self._menu_buttons: list[QToolButton] = []
        for action in filter(None, actions):
            self.addAction(action)
            if action.menu() and isinstance(button := self.widgetForAction(action), QToolButton):
                button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
                self._menu_buttons.append(button)
                action.changed.connect(self._fit_titles)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_titles()

    def _fit_titles(self) -> None:
        """Hide titles from the left until the bar fits. The last ones matter most, since they say what is shown."""
        for button in self._menu_buttons:
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        for button in self._menu_buttons:
            if self.sizeHint().width() > self.width():
                button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)
