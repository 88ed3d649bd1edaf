"""Marking two points, as on a scanned plan that is to be scaled."""

import math
from collections.abc import Callable

from PySide6.QtCore import Qt

from mineplanner.gui.network.gestures.base import SLOP, Gesture, Host, Pointer
from mineplanner.gui.network.gestures.feedback import paint_target
from mineplanner.gui.network.painting.brush import DASHES, Brush, joined
from mineplanner.gui.network.snapping import Target
from mineplanner.gui.theme import colours
from mineplanner.model.values import Point


class TwoPoints(Gesture):
    """Nothing snaps: the points belong to the picture, not to the drawing."""

    cursor = Qt.CursorShape.CrossCursor
    hint = "Wheel zooms · Esc or a right click leaves the picture as it is"

    def __init__(self, host: Host, marked: Callable[[Point, Point], None]) -> None:
        super().__init__(host)
        self.prompt = "To scale the picture, click a point on it: one end of its scale bar, or a surveyed point"
        self._marked = marked
        self._first: Point | None = None

    def press(self, pointer: Pointer) -> None:
        camera = self.host.camera
        point = camera.to_world(pointer.at, camera.origin)
        if self._first is None:
            self._first, self.prompt = point, "Now click a second point, whose distance from the first you know"
        elif math.dist(self._first, point) * camera.scale >= SLOP:
            self.host.end(self)
            self._marked(self._first, point)

    def paint(self, brush: Brush) -> None:
        camera, pointer = self.host.camera, self.host.pointer
        if self._first is None:
            return
        if pointer:
            line = camera.to_screen([self._first, camera.to_world(pointer.at, self._first)])
            brush.lines(joined(line), colours().accent, 1.5, DASHES)
        paint_target(brush, camera, Target(self._first))
