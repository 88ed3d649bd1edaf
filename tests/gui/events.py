"""Real mouse and key events for the tests, and ways to wait for the views."""

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QWidget

from mineplanner.gui.background import LatestWorker
from mineplanner.gui.widgets.refresher import Refresher

NO_MODIFIER = Qt.KeyboardModifier.NoModifier


def shown(qtbot, widget, size=None):
    qtbot.addWidget(widget)
    if size:
        widget.resize(*size)
    widget.show()
    widget.activateWindow()
    QTest.qWaitForWindowActive(widget)
    return widget


def click(widget, point=None, modifiers=NO_MODIFIER):
    QTest.mouseClick(widget, Qt.MouseButton.LeftButton, modifiers, point or widget.rect().center())


def tick(box):
    click(box, QPoint(7, box.height() // 2))


def click_row(view, index, modifiers=NO_MODIFIER):
    view.scrollTo(index)
    click(view.viewport(), view.visualRect(index).center(), modifiers)


def click_button(parent, text):
    [button] = [each for each in parent.findChildren(QAbstractButton) if each.text() == text and each.isVisible()]
    click(button)


def press(keys):
    combination = QKeySequence(keys)[0]
    target = QApplication.focusWidget() or QApplication.activeWindow()
    QTest.keyClick(target, combination.key(), combination.keyboardModifiers())


def type_into(field, text, *, enter=True):
    click(field.edit, QPoint(5, field.edit.height() // 2))
    field.edit.selectAll()
    press("Backspace")
    QTest.keyClicks(field.edit, text)
    if enter:
        press("Return")


def editor(parent, name):
    """Return an editor of the inspector or the fleet panel, such as "heading:due", after pending refreshes."""
    settle(parent)
    found = parent.findChild(QWidget, name)
    assert found.isVisible()
    return found


def menu_actions(menu):
    for action in menu.actions():
        if action.menu():
            yield from menu_actions(action.menu())
        elif not action.isSeparator():
            yield action


def choose(button, text):
    """Pick an entry of a button's menu, which runs its own event loop while it is open."""

    def pick():
        menu = button.menu()
        try:
            [action] = [action for action in menu.actions() if action.text().replace("&", "") == text]
            click(menu, menu.actionGeometry(action).center())
        finally:
            menu.close()

    QTimer.singleShot(0, pick)
    click(button)
    QApplication.processEvents()
    # With no window system, nothing gives the keyboard back after a menu.
    (QApplication.activeModalWidget() or button.window()).activateWindow()
    QApplication.processEvents()


def settle(parent):
    for refresher in parent.findChildren(Refresher):
        refresher.catch_up()
    QApplication.processEvents()


def is_up_to_date(view):
    """Carry out pending refreshes, and return whether no background work for the view is left."""
    for refresher in view.findChildren(Refresher):
        refresher.catch_up()
    return not any(worker.is_busy for worker in view.findChildren(LatestWorker))
