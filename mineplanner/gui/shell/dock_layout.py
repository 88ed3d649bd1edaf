"""The arrangement of the docks and the central splitter, and moving the keyboard focus between them."""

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
MAX_DEFAULT_SIZE = (1680, 1020)
# A narrower window has one column of docks, and a lower one has them all as tabs.
WIDE, TALL = 1600, 620
MAP, TABS = 0, 1
FLEET_KINDS = frozenset(("machine", "machine type", "resource"))

# Each group of docks: its side, its share of that side's height, and its tabs.
DockGroups = tuple[tuple[Qt.DockWidgetArea, int, tuple[str, ...]], ...]
TWO_COLUMNS: DockGroups = (
    (LEFT, 72, ("Fleet",)),
    (LEFT, 28, ("Plans",)),
    (RIGHT, 60, ("Inspector",)),
    (RIGHT, 40, ("Weights",)),
)
ONE_COLUMN: DockGroups = ((RIGHT, 52, ("Fleet", "Inspector", "Plans")), (RIGHT, 48, ("Weights",)))
ONE_GROUP: DockGroups = ((RIGHT, 100, ("Fleet", "Inspector", "Plans", "Weights")),)


def groups_for(size: QSize) -> DockGroups:
    return TWO_COLUMNS if size.width() >= WIDE else ONE_COLUMN if size.height() >= TALL else ONE_GROUP


class DockLayout(QObject):
    """The splitter holds the map and the tabs. Each of the `fill_actions` gives the whole window to one of them."""

    def __init__(self, window: QMainWindow, splitter: QSplitter, panels: dict[str, QWidget]) -> None:
        super().__init__(window)
        self._window, self._splitter = window, splitter
        self._saved_state: QByteArray | None = None
        self.docks = {title: QDockWidget(title, window) for title in panels}
        self._empty_title_bars = {dock: QWidget(dock, visible=False) for dock in self.docks.values()}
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
        if area is None and self._saved_state is not None:
            self._window.restoreState(self._saved_state)
            self._saved_state = None
        elif area is not None and self._saved_state is None:
            self._saved_state = self._window.saveState()
            for dock in self.docks.values():
                if not dock.isFloating():
                    dock.hide()
        for index, (action, widget) in enumerate(zip(self.fill_actions, self._areas(), strict=True)):
            action.setChecked(index == area)
            widget.setVisible(area in (None, index))
        if area is not None:
            focus_inside(self._areas()[area])

    def _areas(self) -> list[QWidget]:
        return [area for index in (MAP, TABS) if (area := self._splitter.widget(index))]

    def _style_title_bars(self) -> None:
        """Hide the title bars of tabbed docks, and replace Qt's button icons, which are black in both themes."""
        for dock in self.docks.values():
            has_tab = any(other.isVisible() for other in self._window.tabifiedDockWidgets(dock))
            hides_title = has_tab and dock.window() is self._window
            if hides_title != (dock.titleBarWidget() is not None):
                dock.setTitleBarWidget(self._empty_title_bars[dock] if hides_title else None)  # type: ignore[arg-type, unused-ignore]
            for name, icon_name in (("floatbutton", "window-restore"), ("closebutton", "close")):
                if button := dock.findChild(QAbstractButton, f"qt_dockwidget_{name}"):
                    button.setIcon(icon(icon_name, "muted"))

    def restore(self) -> None:
        """Restore the saved layout. Qt rejects damaged settings, which leaves the default layout in place."""
        window = self._window
        if not window.restoreGeometry(read_setting("geometry", QByteArray())):
            available = window.screen().availableSize()
            window.resize(*map(min, (max(available.width(), 1366), max(available.height(), 700)), MAX_DEFAULT_SIZE))
            if available.width() <= MAX_DEFAULT_SIZE[0] and QApplication.platformName() != "offscreen":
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
        """Arrange the docks as suits the window's size."""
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
        """Move the focus forwards (1) or backwards (-1) through the network, the tabs and the docks."""
        areas = [area for area in (*self._areas(), *self.docks.values()) if area.isVisible()]
        focused = QApplication.focusWidget()
        current = next((index for index, area in enumerate(areas) if focused and area.isAncestorOf(focused)), -step)
        for distance in range(1, len(areas) + 1):
            area = areas[(current + distance * step) % len(areas)]
            if focus_inside(area):
                area.raise_()
                return


def focus_inside(area: QWidget) -> bool:
    """Focus the area's drawing or list, or else its first control. Return whether it has any."""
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
