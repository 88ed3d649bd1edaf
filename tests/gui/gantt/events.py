"""Mouse events in the Gantt chart, at places given by line and working time."""

from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtGui import QContextMenuEvent, QHelpEvent, QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QToolTip

LEFT, NO_KEY = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
CTRL, SHIFT = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.ShiftModifier
RH, DB = 0, 1  # the lines of the machines of `tee`


def point_at(gantt, line, time):
    frame = gantt.frame(gantt.chart)
    return QPoint(round(frame.x(gantt.chart.scale.ends(time))), round(frame.top_of(line) + frame.line_height / 2))


def tip(gantt, point):
    QApplication.sendEvent(gantt.viewport(), QHelpEvent(QHelpEvent.Type.ToolTip, point, gantt.mapToGlobal(point)))
    return QToolTip.text()


def hold(gantt, start, end, modifiers=NO_KEY):
    """Drags, and keeps the button down."""
    QTest.mousePress(gantt.viewport(), LEFT, modifiers, start)
    place = end.toPointF()
    move = QMouseEvent(QEvent.Type.MouseMove, place, place, Qt.MouseButton.NoButton, LEFT, modifiers)
    QApplication.sendEvent(gantt.viewport(), move)
    QApplication.processEvents()


def drag(gantt, start, end, modifiers=NO_KEY):
    hold(gantt, start, end, modifiers)
    QTest.mouseRelease(gantt.viewport(), LEFT, modifiers, end)


def menu_at(gantt, point):
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, gantt.mapToGlobal(point))
    QApplication.sendEvent(gantt.viewport(), event)
    return QApplication.activePopupWidget()


def choose(menu, text):
    [action] = [action for action in menu.actions() if action.iconText() == text]
    QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())
