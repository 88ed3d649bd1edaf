"""A user who clicks, drags and types at random, all over the real window."""

import random
from collections import Counter

from PySide6.QtCore import QCoreApplication, QEvent, QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QContextMenuEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QLineEdit, QMenu, QMessageBox, QWidget

from mineplanner.gui.panels.editors import AddButton, ListButton
from mineplanner.gui.panels.inspector import KINDS as INSPECTED
from mineplanner.gui.panels.properties import RECORDS, items_of
from mineplanner.model.problems import Item
from tests.gui.hands import NO_MODIFIER, click, menu_actions, press

KEYS = (
    "H", "H", "V", "V", "F", "Esc", "Delete", "Return", "Tab", "Space", "Left", "Up", "Down", "F2", "F6", "5",
    "Ctrl+A", "Ctrl+C", "Ctrl+V", "Ctrl+D", "Ctrl+S", "Alt+Down", "Alt+Up", "Ctrl+J",
    *(f"Ctrl+{number}" for number in range(1, 8)),
)  # fmt: skip
TEXTS = (
    "",
    "0",
    "3",
    "12,5",
    "250",
    "-1",
    "1e9",
    "0.000001",
    "2027-03-14",
    "H1",
    "X2",
    "<b>$x_1$ & %s",
    "a;b",
    "=1",
    "J0+2d",
    "5 x 5",
    "2026-02-03",
)
ANSWERS = [QMessageBox.StandardButton[name] for name in ("Discard", "Discard", "Yes", "No", "Save", "Cancel")]
LEFT = Qt.MouseButton.LeftButton


class Monkey:
    """It opens only `projects`, and writes only into `folder`."""

    def __init__(self, window, dialogs, seed, projects, folder):
        self.window, self.dialogs, self.projects, self.folder = window, dialogs, projects, folder
        self.rng = random.Random(seed)
        self.done = Counter()
        self.habits = {
            self.click_drawing: 16, self.drag: 8, self.click_anything: 16, self.type_value: 10, self.press_key: 14,
            self.use_menu: 7, self.use_context_menu: 3, self.scroll: 3, self.undo: 6, self.redo: 3, self.optimise: 4,
            self.open_file: 2, self.wait: 6, self.select_something: 8, self.use_button_menu: 4, self.set_up_rule: 3,
        }  # fmt: skip
        # Only an event loop that a dialog or a menu runs by itself lives long enough to hear this.
        self._escape = QTimer(window, interval=300)
        self._escape.timeout.connect(self._leave_dialog)

    def act(self):
        rng = self.rng
        self.dialogs.answers[:] = [rng.choice(ANSWERS)]
        self.dialogs.files[:] = [rng.choice([*self.projects, self.folder / "out"])]
        [habit] = rng.choices(list(self.habits), list(self.habits.values()))
        if self._in_front() is not self.window:
            habit = rng.choice(
                [self.click_anything, self.type_value, self.type_value, self.press_key, self._leave_dialog]
            )
        self.done[habit.__name__ + (" in a search" if self.window.planner.is_searching else "")] += 1
        self._escape.start()
        habit()
        QApplication.processEvents()
        self._escape.stop()
        QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def click_drawing(self):
        self.window.leave_welcome()
        view = self.window.network.view.viewport()
        point = self._point_in(view)
        QTest.mouseMove(view, point)
        click(view, point, self.rng.choice([NO_MODIFIER] * 3 + [Qt.KeyboardModifier.ShiftModifier]))

    def drag(self):
        widget = self.rng.choice([self.window.network.view.viewport(), self._widget_in(self.window.centralWidget())])
        QTest.mousePress(widget, LEFT, NO_MODIFIER, self._point_in(widget))
        for _ in range(3):
            QTest.mouseMove(widget, point := self._point_in(widget))
        QTest.mouseRelease(widget, LEFT, NO_MODIFIER, point)

    def click_anything(self):
        front = self._in_front()  # held, for PySide drops a widget's wrapper together with its parent's
        widget = self._widget_in(front)
        self.rng.choice([QTest.mouseClick] * 3 + [QTest.mouseDClick])(widget, LEFT, NO_MODIFIER, self._point_in(widget))

    def type_value(self):
        front = self._in_front()
        if lines := [line for line in front.findChildren(QLineEdit) if line.isVisible() and line.isEnabled()]:
            line = self.rng.choice(lines)
            line.setFocus()
            line.selectAll()
            QTest.keyClicks(line, self.rng.choice(TEXTS))
            self._press(self.rng.choice(["Return", "Return", "Tab", "Shift+Left"]))

    def press_key(self):
        self._press(self.rng.choice(KEYS))

    def use_menu(self):
        actions = [action for action in menu_actions(self.window.menuBar()) if action is not self.window.menus.quit]
        self.rng.choice(actions).trigger()

    def select_something(self):
        """Jobs and resources are too small a target for a random click."""
        workspace, kind = self.window.workspace, self.rng.choice(list(RECORDS))
        ids = list(items_of(workspace.project, kind))
        workspace.select(Item(kind, name) for name in self.rng.sample(ids, min(len(ids), self.rng.choice([1, 1, 3]))))
        self.window.places.docks["Inspector" if kind in INSPECTED else "Fleet"].raise_()

    def use_button_menu(self):
        buttons = self.window.findChildren(AddButton) + self.window.findChildren(ListButton)
        if buttons := [button for button in buttons if button.isVisible()]:
            click(self.rng.choice(buttons))

    def set_up_rule(self):
        self.rng.choice([action for action in self.window.fleet.rules.menu if action]).trigger()

    def use_context_menu(self):
        widget = self._widget_in(self.window.centralWidget())
        point = self._point_in(widget)
        QApplication.sendEvent(
            widget, QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, widget.mapToGlobal(point))
        )

    def scroll(self):
        widget = self._widget_in(self.window)
        point, turn = QPointF(self._point_in(widget)), QPoint(0, self.rng.choice([-360, -120, 120, 360]))
        how = (Qt.MouseButton.NoButton, NO_MODIFIER, Qt.ScrollPhase.NoScrollPhase, False)
        QApplication.sendEvent(widget, QWheelEvent(point, widget.mapToGlobal(point), QPoint(), turn, *how))

    def undo(self):
        self._press("Ctrl+Z")

    def redo(self):
        self._press("Ctrl+Y")

    def optimise(self):
        self._press("F5")

    def open_file(self):
        self.dialogs.files[:] = [self.rng.choice(self.projects)]
        self._press("Ctrl+O")

    def wait(self):
        QTest.qWait(self.rng.choice([5, 20, 160]))

    def _press(self, keys):
        front = self._in_front()
        if not isinstance(front, QMenu) and QApplication.activeWindow() is not front:
            front.activateWindow()
            QApplication.processEvents()
        if QApplication.focusWidget() or QApplication.activeWindow():
            press(keys)

    def _in_front(self):
        dialogs = (dialog for dialog in self.window.findChildren(QDialog) if dialog.isVisible())
        return QApplication.activePopupWidget() or QApplication.activeModalWidget() or next(dialogs, self.window)

    def _leave_dialog(self):
        if (front := self._in_front()) is self.window:
            return
        if isinstance(front, QMenu) and front.actions() and front.parent() is not self.window:
            front.setActiveAction(self.rng.choice(front.actions()))
            QTest.keyClick(front, Qt.Key.Key_Return)
        else:
            front.close()

    def _widget_in(self, parent):
        """Weighted by area, but with small controls in reach too. The menu bar is left alone, for it holds Quit."""
        widgets = [each for each in parent.findChildren(QWidget) if each.isVisible() and not each.findChild(QWidget)]
        widgets = [each for each in widgets if each is not self.window.menuBar() and not each.size().isEmpty()] or [
            parent
        ]
        return self.rng.choices(widgets, [(each.width() * each.height()) ** 0.5 + 1 for each in widgets])[0]

    def _point_in(self, widget):
        return QPoint(self.rng.randint(1, max(1, widget.width() - 1)), self.rng.randint(1, max(1, widget.height() - 1)))
