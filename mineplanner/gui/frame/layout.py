"""Where the docks and the splitter stand: at first, as the user left them, and for the keyboard."""

from collections.abc import Sequence

from PySide6.QtCore import QByteArray, QObject, Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QApplication,
    QDockWidget,
    QGraphicsView,
    QMainWindow,
    QSplitter,
    QWidget,
)

from mineplanner.gui.settings import recall, remember
from mineplanner.gui.theme import icon

LEFT, RIGHT = Qt.DockWidgetArea.LeftDockWidgetArea, Qt.DockWidgetArea.RightDockWidgetArea
# Title: side, and its share of that side's height.
DOCKS = {"Fleet": (LEFT, 72), "Plans": (LEFT, 28), "Inspector": (RIGHT, 65), "Weights": (RIGHT, 35)}
# In pixels, for digits of the width below; a larger font widens them.
WIDTHS, DIGIT_WIDTH = {LEFT: 244, RIGHT: 288}, 8
NETWORK_SHARE = 0.58
LARGEST_FIRST_SIZE = (1680, 1020)


class Layout(QObject):
    def __init__(self, window: QMainWindow, splitter: QSplitter, panels: dict[str, QWidget]) -> None:
        super().__init__(window)
        self._window, self._splitter = window, splitter
        self.docks = {title: QDockWidget(title, window) for title in DOCKS}
        for title, dock in self.docks.items():
            dock.setObjectName(f"dock:{title.lower()}")
            dock.setWidget(panels[title])
            window.addDockWidget(DOCKS[title][0], dock)
            for signal in (dock.topLevelChanged, dock.visibilityChanged):
                signal.connect(self._recolour_buttons, Qt.ConnectionType.QueuedConnection)

    def _recolour_buttons(self) -> None:
        """Qt's own pictures are black in either theme, and come back whenever a dock floats or lands."""
        for dock in self.docks.values():
            for name, picture in (("floatbutton", "window-restore"), ("closebutton", "close")):
                if button := dock.findChild(QAbstractButton, f"qt_dockwidget_{name}"):
                    button.setIcon(icon(picture, "muted"))

    def restore(self) -> None:
        """Qt refuses what is damaged, which leaves the first layout in place."""
        window = self._window
        if not window.restoreGeometry(recall("geometry", QByteArray())):
            room = window.screen().availableSize()
            window.resize(*map(min, (max(room.width(), 1366), max(room.height(), 700)), LARGEST_FIRST_SIZE))
            if room.width() <= LARGEST_FIRST_SIZE[0] and QApplication.platformName() != "offscreen":
                window.setWindowState(Qt.WindowState.WindowMaximized)
        self.reset()
        window.restoreState(recall("docks", QByteArray()))
        self._splitter.restoreState(recall("splitter", QByteArray()))

    def save(self) -> None:
        remember("geometry", self._window.saveGeometry())
        remember("docks", self._window.saveState())
        remember("splitter", self._splitter.saveState())

    def reset(self) -> None:
        window, docks, height = self._window, list(self.docks.values()), self._window.height()
        for title, dock in self.docks.items():
            dock.setFloating(False)
            window.addDockWidget(DOCKS[title][0], dock)
            dock.show()
        scale = max(1, window.fontMetrics().horizontalAdvance("0") / DIGIT_WIDTH)
        window.resizeDocks(docks, [int(WIDTHS[side] * scale) for side, _ in DOCKS.values()], Qt.Orientation.Horizontal)
        window.resizeDocks(docks, [height * share // 100 for _, share in DOCKS.values()], Qt.Orientation.Vertical)
        self._splitter.setSizes([int(height * NETWORK_SHARE), int(height * (1 - NETWORK_SHARE))])

    def focus_next_area(self, step: int) -> None:
        """From the network to the tabs, then round the docks."""
        centre = [area for place in range(self._splitter.count()) if (area := self._splitter.widget(place))]
        areas: Sequence[QWidget] = [area for area in (*centre, *self.docks.values()) if area.isVisible()]
        focused = QApplication.focusWidget()
        here = next((place for place, area in enumerate(areas) if focused and area.isAncestorOf(focused)), -step)
        for distance in range(1, len(areas) + 1):
            if focus_inside(areas[(here + distance * step) % len(areas)]):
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
