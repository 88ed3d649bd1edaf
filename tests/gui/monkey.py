"""Monkey testing: clicks, drags and keys at random, all over the real window.

Widgets are found by their Qt class or object name, so that new panels and dialogs are covered without a change here.
"""

import random
from collections import Counter

from PySide6.QtCore import QCoreApplication, QEvent, QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QContextMenuEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QComboBox,
    QDialog,
    QDockWidget,
    QLineEdit,
    QMenu,
    QMessageBox,
    QPushButton,
    QSlider,
    QWidget,
)
from shiboken6 import isValid

from mineplanner import Item
from tests.gui.events import NO_MODIFIER, click, menu_actions, press

KEYS = (
    "H", "H", "V", "V", "F", "Esc", "Delete", "Return", "Tab", "Space", "Left", "Right", "Up", "Down", "F2", "F6",
    "3", "3", "5", "Ctrl+A", "Ctrl+C", "Ctrl+V", "Ctrl+D", "Ctrl+S", "Ctrl+J", "Alt+Down", "Alt+Up", "Alt+Left",
    *(f"Ctrl+{number}" for number in range(1, 10)),
)  # fmt: skip
TEXTS = (
    "", "0", "3", "12,5", "250", "-1", "1e9", "0.000001", "2026-02-03", "2027-03-14", "H1", "X2", "J0+2d", "5 x 5",
    "<b>$x_1$ & %s", "a;b", "=1",
)  # fmt: skip
ANSWERS = [QMessageBox.StandardButton[name] for name in ("Discard", "Discard", "Yes", "No", "Save", "Cancel")]
LEFT, MIDDLE, RIGHT = (Qt.MouseButton[f"{name}Button"] for name in ("Left", "Middle", "Right"))
MODIFIERS = [NO_MODIFIER] * 4 + [Qt.KeyboardModifier.ShiftModifier, Qt.KeyboardModifier.ControlModifier]


class Monkey:
    """It opens only `projects`, imports only `imports`, and writes only there and into `folder`."""

    def __init__(self, window, dialogs, seed, folder, projects=(), imports=()):
        self.window, self.dialogs = window, dialogs
        self.folder, self.projects, self.imports = folder, projects, imports
        self.rng = random.Random(seed)
        self.counts = Counter()
        self._in_window = {
            self.click_drawing: 12, self.drag_drawing: 6, self.drag_gantt: 8, self.drag_anything: 3,
            self.move_slider: 4, self.click_anything: 12, self.press_button: 5, self.choose_from_list: 4,
            self.type_value: 10, self.press_key: 14, self.use_menu: 10, self.use_context_menu: 4, self.scroll: 3,
            self.select_items: 8, self.undo: 6, self.redo: 3, self.optimise: 3, self.run_study: 2, self.open_file: 2,
            self.import_file: 2, self.wait: 6,
        }  # fmt: skip
        self._in_dialog = {
            self.click_anything: 3, self.type_value: 5, self.press_key: 2, self.press_button: 3,
            self.choose_from_list: 2, self.confirm: 2, self.leave_dialog: 2,
        }  # fmt: skip
        # A modal dialog or a menu runs its own event loop, and the action that opened it would never return.
        self._escape = QTimer(window, interval=300)
        self._escape.timeout.connect(self.leave_dialog)

    def act(self):
        self.dialogs.answers[:] = [self.rng.choice(ANSWERS)]
        self.dialogs.files[:] = [self.rng.choice([*self.projects, *[self.folder / "out"] * 3])]
        weights = self._in_window if self._in_front() is self.window else self._in_dialog
        [action] = self.rng.choices(list(weights), list(weights.values()))
        self.counts[action.__name__ + (" in a search" if self.window.planner.is_searching else "")] += 1
        for step in (action, QApplication.processEvents):
            self._escape.start()  # anew, so that a dialog which was slow to build is not closed at once
            step()
        self._escape.stop()
        QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def click_drawing(self):
        view = self._viewport("network")
        QTest.mouseMove(view, point := self._point_in(view))
        click(view, point, self.rng.choice(MODIFIERS))

    def drag_drawing(self):
        """In 3D, this also turns the view."""
        self._drag(self._viewport("network"), self.rng.choice([LEFT, LEFT, MIDDLE, RIGHT]))

    def drag_gantt(self):
        self._press("Ctrl+1")
        self._drag(self._viewport("gantt"))

    def drag_anything(self):
        self._drag(self._widget_in(self.window.centralWidget()))

    def move_slider(self):
        if slider := self._any(QSlider):
            self._drag(slider, start=QPoint(self._handle_of(slider), slider.height() // 2))

    def click_anything(self):
        front = self._in_front()  # held, because PySide drops a widget's wrapper together with its parent's
        widget = self._widget_in(front)
        self.rng.choice([QTest.mouseClick] * 3 + [QTest.mouseDClick])(widget, LEFT, NO_MODIFIER, self._point_in(widget))

    def press_button(self):
        if button := self._any(QAbstractButton):
            click(button)

    def choose_from_list(self):
        if box := self._any(QComboBox):
            for _ in range(self.rng.randint(1, 4)):
                QTest.keyClick(box, self.rng.choice([Qt.Key.Key_Down, Qt.Key.Key_Down, Qt.Key.Key_Up]))

    def type_value(self):
        if line := self._any(QLineEdit):
            line.setFocus()
            line.selectAll()
            QTest.keyClicks(line, self.rng.choice(TEXTS))
            self._press(self.rng.choice(["Return", "Return", "Tab", "Shift+Left"]))

    def confirm(self):
        """Press the dialog's default button, which may be disabled until a preview has been worked out."""
        if button := self._any(QPushButton, QPushButton.isDefault):
            self._escape.stop()
            for _ in range(20):
                if not isValid(button) or button.isEnabled():
                    break
                QTest.qWait(50)
            self._escape.start()
            if isValid(button):
                click(button)

    def press_key(self):
        self._press(self.rng.choice(KEYS))

    def use_menu(self, title=""):
        """Each menu is as likely as another, so that the short ones get their share."""
        menus = [each.menu() for each in self.window.menuBar().actions() if title in each.text()]
        actions = menu_actions(self.rng.choice(menus))
        self.rng.choice([each for each in actions if each.menuRole() != each.MenuRole.QuitRole]).trigger()

    def run_study(self):
        self.use_menu("Studies")

    def select_items(self):
        """Jobs and resources are too small a target for a random click."""
        workspace, kind = self.window.workspace, self.rng.choice(["heading", "crossing", "job", "machine", "resource"])
        ids = [item.id for item in getattr(workspace.project, f"{kind}s")]
        workspace.select(Item(kind, name) for name in self.rng.sample(ids, min(len(ids), self.rng.choice([1, 1, 3]))))
        self.rng.choice(self.window.findChildren(QDockWidget)).raise_()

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

    def import_file(self):
        self.dialogs.files[:] = [self.rng.choice(self.imports)]
        self._press("Ctrl+I")

    def wait(self):
        QTest.qWait(self.rng.choice([5, 20, 160]))

    def leave_dialog(self):
        if (front := self._in_front()) is self.window:
            return
        if isinstance(front, QMenu) and front.actions() and front.parent() is not self.window:
            front.setActiveAction(self.rng.choice(front.actions()))
            QTest.keyClick(front, Qt.Key.Key_Return)
        if isValid(front):  # a menu of check boxes stays open after a choice
            front.close()

    def _drag(self, widget, button=LEFT, start=None):
        """Now and then a key is pressed on the way, which may undo or delete what is being dragged."""
        modifier = self.rng.choice(MODIFIERS)
        QTest.mousePress(widget, button, modifier, start or self._point_in(widget))
        for _ in range(3):
            QTest.mouseMove(widget, point := self._point_in(widget))
            QApplication.processEvents()
            if self.rng.random() < 0.05:
                self._press(self.rng.choice(["Esc", "Ctrl+Z", "Delete", "F5"]))
            if not isValid(widget):
                return
        QTest.mouseRelease(widget, button, modifier, point)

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

    def _viewport(self, name):
        self.window.leave_welcome()
        return self.window.findChild(QWidget, name).viewport()

    def _any(self, kind, condition=QWidget.isEnabled):
        """Return a visible widget of that class in the front window, or None."""
        self._front = self._in_front()  # held, as in `click_anything`
        widgets = [each for each in self._front.findChildren(kind) if each.isVisible() and condition(each)]
        return self.rng.choice(widgets) if widgets else None

    def _widget_in(self, parent):
        """Return a widget, chosen by size but with small ones in reach. The menu bar is left out: it holds Quit."""
        leaves = [each for each in parent.findChildren(QWidget) if each.isVisible() and not each.findChild(QWidget)]
        leaves = [each for each in leaves if each is not self.window.menuBar() and not each.size().isEmpty()]
        widgets = leaves or [parent]
        return self.rng.choices(widgets, [(each.width() * each.height()) ** 0.5 + 1 for each in widgets])[0]

    def _handle_of(self, slider):
        share = (slider.value() - slider.minimum()) / max(1, slider.maximum() - slider.minimum())
        return round(6 + share * (slider.width() - 12))

    def _point_in(self, widget):
        return QPoint(self.rng.randint(1, max(1, widget.width() - 1)), self.rng.randint(1, max(1, widget.height() - 1)))
