"""Works the map as a user does, with real mouse and key events that are aimed at places in the mine."""

import numpy as np
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QColor, QContextMenuEvent, QImage, QMouseEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QSpinBox

LEFT, RIGHT, MIDDLE = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton, Qt.MouseButton.MiddleButton
PLAIN = Qt.KeyboardModifier.NoModifier
SHIFT, CONTROL = Qt.KeyboardModifier.ShiftModifier, Qt.KeyboardModifier.ControlModifier
Key = Qt.Key


class MapUser:
    """A place is a pixel (QPoint), a crossing's id, or x, y and perhaps z in metres."""

    def __init__(self, pane):
        self.pane, self.view, self.viewport = pane, pane.view, pane.view.viewport()
        self.workspace = pane.view.workspace
        self.history = self.workspace.document.undo_stack

    @property
    def project(self):
        return self.workspace.project

    @property
    def selected(self):
        return [item.id for item in self.workspace.selection.items]

    @property
    def steps(self):
        return [self.history.text(index) for index in range(self.history.index())]

    def open(self, project):
        """Open the project at one pixel to the metre, which leaves room around the mine."""
        self.workspace.document.open(project)
        self.view.zoom(1 / self.view.camera.scale)

    def show_plan(self, plan):
        self.open(plan.project)
        self.workspace.show_plan(plan)

    def pixel(self, place):
        if isinstance(place, QPoint):
            return place
        point = self.project.crossing_by_id[place].point if isinstance(place, str) else (*place, 0)[:3]
        return QPointF(*self.view.camera.to_screen(point).tolist()).toPoint()

    def click(self, *places, keys=PLAIN, button=LEFT):
        for place in places:
            QTest.mouseClick(self.viewport, button, keys, self.pixel(place))

    def double_click(self, place):
        self.click(place)
        QTest.mouseDClick(self.viewport, LEFT, PLAIN, self.pixel(place))
        self.release(place)

    def press(self, place, keys=PLAIN, button=LEFT):
        QTest.mousePress(self.viewport, button, keys, self.pixel(place))

    def release(self, place, keys=PLAIN, button=LEFT):
        QTest.mouseRelease(self.viewport, button, keys, self.pixel(place))

    def move(self, place, keys=PLAIN, held=Qt.MouseButton.NoButton):
        at = QPointF(self.pixel(place))
        event = QMouseEvent(
            QMouseEvent.Type.MouseMove, at, self.viewport.mapToGlobal(at), Qt.MouseButton.NoButton, held, keys
        )
        QApplication.sendEvent(self.viewport, event)

    def drag(self, start, end, keys=PLAIN, button=LEFT):
        start, end = self.pixel(start), self.pixel(end)
        self.press(start, keys, button)
        for share in (0.3, 0.7, 1):
            self.move(start + (end - start) * share, keys, button)
            self.viewport.repaint()
        self.release(end, keys, button)

    def wheel(self, place, notches):
        at, still = QPointF(self.pixel(place)), (Qt.MouseButton.NoButton, PLAIN, Qt.ScrollPhase.NoScrollPhase, False)
        QApplication.sendEvent(self.viewport, QWheelEvent(at, at, QPoint(), QPoint(0, 120 * notches), *still))

    def key(self, key, keys=PLAIN):
        QTest.keyClick(self.view, key, keys)

    def type(self, text):
        QTest.keyClicks(self.view, text)
        self.key(Key.Key_Return)

    def right_click(self, place):
        """Return the menu that opens, if one does."""
        at = self.pixel(place)
        self.click(at, button=RIGHT)
        event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, at, self.viewport.mapToGlobal(at))
        QApplication.sendEvent(self.viewport, event)
        return QApplication.activePopupWidget()

    def choose(self, menu, *texts):
        for text in texts:
            if not menu.isVisible():
                menu.popup(QPoint(10, 10))
            action = next(each for each in menu.actions() if each.text().replace("&", "").startswith(text))
            QTest.mouseClick(menu, LEFT, PLAIN, menu.actionGeometry(action).center())
            menu = action.menu()
        self.view.activateWindow()
        self.view.setFocus()

    def fill_in(self, **texts):
        """Type into the open dialog, press Enter, and return the dialog."""
        dialog = next(each for each in self.view.findChildren(QDialog) if each.isVisible())
        for key, text in texts.items():
            field = dialog.fields[key]
            edit = field if isinstance(field, QSpinBox) else field.edit
            edit.selectAll()
            QTest.keyClicks(edit, text)
        QTest.keyClick(dialog, Key.Key_Return)
        return dialog

    def picture(self):
        image = self.viewport.grab().toImage().convertToFormat(QImage.Format.Format_RGBX8888)
        return np.array(image.constBits()).reshape(image.height(), image.width(), 4)[..., :3].astype(int)

    def sees(self, colour, place, reach=2):
        """Whether the colour is painted within so many pixels of the place."""
        at = self.pixel(place)
        patch = self.picture()[at.y() - reach : at.y() + reach + 1, at.x() - reach : at.x() + reach + 1]
        return bool((np.abs(patch - QColor(colour).getRgb()[:3]).max(axis=2) <= 6).any())
