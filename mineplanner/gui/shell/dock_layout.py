"""Where the docks and the splitter stand: at first, as the user left them, and for the keyboard."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QByteArray, QObject, QSize, Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QApplication,
    QDockWidget,
    QGraphicsView,
    QMainWindow,
    QSplitter,
    QTabWidget,
    QWidget,
)

from mineplanner.gui.settings import read_setting, write_setting
from mineplanner.gui.theme import icon
from mineplanner.gui.widgets.actions import make_action
from mineplanner.gui.workspace import Selection

LEFT, RIGHT = Qt.DockWidgetArea.LeftDockWidgetArea, Qt.DockWidgetArea.RightDockWidgetArea
# In pixels, for digits of the width below; a larger font widens them.
WIDTHS, DIGIT_WIDTH = {LEFT: 244, RIGHT: 288}, 8
NETWORK_SHARE = 0.61
LARGEST_FIRST_SIZE = (1680, 1020)
# A narrower window has one column of docks, and a lower one has them all as tabs.
WIDE, TALL = 1600, 620
MAP, TABS = 0, 1
FLEET_KINDS = frozenset(("machine", "machine type", "resource"))

# Each group of docks: its side, its share of that side's height, and its tabs.
Groups = tuple[tuple[Qt.DockWidgetArea, int, tuple[str, ...]], ...]
TWO_COLUMNS: Groups = (
    (LEFT, 72, ("Fleet",)),
    (LEFT, 28, ("Plans",)),
    (RIGHT, 60, ("Inspector",)),
    (RIGHT, 40, ("Weights",)),
)
ONE_COLUMN: Groups = ((RIGHT, 52, ("Fleet", "Inspector", "Plans")), (RIGHT, 48, ("Weights",)))
ONE_GROUP: Groups = ((RIGHT, 100, ("Fleet", "Inspector", "Plans", "Weights")),)


def groups_for(size: QSize) -> Groups:
    return TWO_COLUMNS if size.width() >= WIDE else ONE_COLUMN if size.height() >= TALL else ONE_GROUP


class DockLayout(QObject):
    """The splitter holds the map and the tabs. `fill_actions` give the whole window to the one or the other."""

    def __init__(self, window: QMainWindow, splitter: QSplitter, panels: dict[str, QWidget]) -> None:
        super().__init__(window)
        self._window, self._splitter = window, splitter
        self._before_filling: QByteArray | None = None
        self.docks = {title: QDockWidget(title, window) for title in panels}
        self._no_titles = {dock: QWidget(dock, visible=False) for dock in self.docks.values()}
        for title, dock in self.docks.items():
            dock.setObjectName(f"dock:{title.lower()}")
            dock.setWidget(panels[title])
            window.addDockWidget(RIGHT, dock)
            for signal in (dock.topLevelChanged, dock.visibilityChanged, dock.dockLocationChanged):
                signal.connect(self._style_title_bars, Qt.ConnectionType.QueuedConnection)
        # With this option a dock is dragged by its tab, and needs no title bar under that.
        window.setDockOptions(window.dockOptions() | QMainWindow.DockOption.GroupedDragging)
        window.setTabPosition(Qt.DockWidgetArea.AllDockWidgetAreas, QTabWidget.TabPosition.North)
        act = partial(make_action, self, tip="Press the key again to bring the rest back", checkable=True)
        self.fill_actions = [
            act("Fill the window with the &map", partial(self._toggle_fill, MAP), icon="fullscreen", keys="F11"),
            act("Fill the window with the t&abs", partial(self._toggle_fill, TABS), keys="F12"),
        ]

    def follow_selection(self, selection: Selection) -> None:
        """Bring the panel that shows the selection to the front of its tabs."""
        if kinds := {item.kind for item in selection.items}:
            self.docks["Fleet" if kinds <= FLEET_KINDS else "Inspector"].raise_()

    def show_tabs(self) -> None:
        if self.fill_actions[MAP].isChecked():
            self._fill(None)

    def _toggle_fill(self, area: int) -> None:
        self._fill(area if self.fill_actions[area].isChecked() else None)

    def _fill(self, area: int | None) -> None:
        """Give the window to the map or the tabs; with None, put everything back."""
        if area is None and self._before_filling is not None:
            self._window.restoreState(self._before_filling)
            self._before_filling = None
        elif area is not None and self._before_filling is None:
            self._before_filling = self._window.saveState()
            for dock in self.docks.values():
                if not dock.isFloating():
                    dock.hide()
        for place, (action, widget) in enumerate(zip(self.fill_actions, self._areas(), strict=True)):
            action.setChecked(place == area)
            widget.setVisible(area in (None, place))
        if area is not None:
            focus_inside(self._areas()[area])

    def _areas(self) -> list[QWidget]:
        return [area for place in (MAP, TABS) if (area := self._splitter.widget(place))]

    def _style_title_bars(self) -> None:
        """Qt's own pictures on the buttons are black in either theme, and come back whenever a dock floats or lands."""
        for dock in self.docks.values():
            has_tab = any(other.isVisible() for other in self._window.tabifiedDockWidgets(dock))
            is_bare = has_tab and dock.window() is self._window
            if is_bare != (dock.titleBarWidget() is not None):
                dock.setTitleBarWidget(self._no_titles[dock] if is_bare else None)  # type: ignore[arg-type, unused-ignore]
            for name, picture in (("floatbutton", "window-restore"), ("closebutton", "close")):
                if button := dock.findChild(QAbstractButton, f"qt_dockwidget_{name}"):
                    button.setIcon(icon(picture, "muted"))

    def restore(self) -> None:
        """Qt refuses what is damaged, which leaves the first layout in place."""
        window = self._window
        if not window.restoreGeometry(read_setting("geometry", QByteArray())):
            room = window.screen().availableSize()
            window.resize(*map(min, (max(room.width(), 1366), max(room.height(), 700)), LARGEST_FIRST_SIZE))
            if room.width() <= LARGEST_FIRST_SIZE[0] and QApplication.platformName() != "offscreen":
                window.setWindowState(Qt.WindowState.WindowMaximized)
        self.reset()
        window.restoreState(read_setting("docks", QByteArray()))
        self._splitter.restoreState(read_setting("splitter", QByteArray()))

    def save(self) -> None:
        self._fill(None)
        write_setting("geometry", self._window.saveGeometry())
        write_setting("docks", self._window.saveState())
        write_setting("splitter", self._splitter.saveState())

    def reset(self) -> None:
        self._fill(None)
        window = self._window
        # Before it is shown, a window that will be maximised still has the size that it would be restored to.
        size = window.screen().availableSize() if window.isMaximized() else window.size()
        groups, height = groups_for(size), size.height()
        for dock in self.docks.values():
            dock.setFloating(False)
            window.removeDockWidget(dock)
        fronts = [self._add_group(side, titles) for side, _, titles in groups]
        scale = max(1, window.fontMetrics().horizontalAdvance("0") / DIGIT_WIDTH)
        window.resizeDocks(fronts, [int(WIDTHS[side] * scale) for side, _, _ in groups], Qt.Orientation.Horizontal)
        window.resizeDocks(fronts, [height * share // 100 for _, share, _ in groups], Qt.Orientation.Vertical)
        self._splitter.setSizes([int(height * NETWORK_SHARE), int(height * (1 - NETWORK_SHARE))])

    def _add_group(self, side: Qt.DockWidgetArea, titles: Sequence[str]) -> QDockWidget:
        """Add the docks as tabs of one another, and return the one in front."""
        front, *behind = docks = [self.docks[title] for title in titles]
        for dock in docks:
            self._window.addDockWidget(side, dock)
            dock.show()
        for dock in behind:
            self._window.tabifyDockWidget(front, dock)
        front.raise_()
        return front

    def focus_next_area(self, step: int) -> None:
        """From the network to the tabs, then round the docks."""
        areas = [area for area in (*self._areas(), *self.docks.values()) if area.isVisible()]
        focused = QApplication.focusWidget()
        here = next((place for place, area in enumerate(areas) if focused and area.isAncestorOf(focused)), -step)
        for distance in range(1, len(areas) + 1):
            area = areas[(here + distance * step) % len(areas)]
            if focus_inside(area):
                area.raise_()
                return


def focus_inside(area: QWidget) -> bool:
    """Gives the keyboard to its drawing or list, or else to its first control."""
    controls = [
        child
        for child in area.findChildren(QWidget)
        if child.isVisible() and child.isEnabled() and child.focusPolicy() & Qt.FocusPolicy.TabFocus
    ]
    views = [control for control in controls if isinstance(control, QGraphicsView | QAbstractItemView)]
    for control in (views or controls)[:1]:
        control.activateWindow()
        control.setFocus(Qt.FocusReason.TabFocusReason)
    return bool(controls)
