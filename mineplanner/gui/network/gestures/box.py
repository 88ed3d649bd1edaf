"""Selecting with a box. As in CAD, one drawn to the right takes what it holds, and to the left all that it touches."""

import math

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPen

from mineplanner.gui.network import hits
from mineplanner.gui.network.gestures.base import SLOP, Gesture, Host, Pointer
from mineplanner.gui.network.painting.brush import Brush, faded
from mineplanner.gui.theme import colours


class BoxSelect(Gesture):
    hint = "To the right: what is inside · To the left: all that the box touches · Shift adds"

    def __init__(self, host: Host, pointer: Pointer) -> None:
        super().__init__(host)
        # In the mine, not on the screen, so that the corner stays put if the wheel is turned meanwhile.
        self._start = host.camera.to_world(pointer.at, host.camera.origin)
        self._end = pointer.at
        self._adds = pointer.shift or pointer.control

    def move(self, pointer: Pointer) -> None:
        self._end = pointer.at

    def release(self, pointer: Pointer) -> None:
        self.host.end(self)
        x, y = self.host.camera.to_screen(self._start).tolist()
        is_box = math.dist((x, y), pointer.at) >= SLOP
        found = hits.items_in(self.host.frame, (x, y), pointer.at, touching=pointer.at[0] < x) if is_box else []
        self.workspace.select([*self.workspace.selection.items, *found] if self._adds else found)

    def paint(self, brush: Brush) -> None:
        x, y = self.host.camera.to_screen(self._start).tolist()
        touching = self._end[0] < x
        colour = colours().good if touching else colours().accent
        brush.painter.setPen(QPen(QColor(colour), 1, Qt.PenStyle.DashLine if touching else Qt.PenStyle.SolidLine))
        brush.painter.setBrush(faded(colour, 0.1))
        brush.painter.drawRect(QRectF(QPointF(x, y), QPointF(*self._end)).normalized().translated(0.5, 0.5))
