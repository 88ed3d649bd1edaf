"""The gestures that move the camera: panning, and orbiting in 3D."""

import math
from collections.abc import Callable

from PySide6.QtCore import Qt

from mineplanner.gui.network.gestures.gesture import DRAG_THRESHOLD, Gesture, GestureHost, Pointer
from mineplanner.gui.network.scene.camera import middle_of
from mineplanner.model.values import Point

DEGREES_A_PIXEL = 0.4


class Pan(Gesture):
    cursor = Qt.CursorShape.ClosedHandCursor
    moves_picture = True

    def __init__(self, host: GestureHost, pointer: Pointer) -> None:
        super().__init__(host)
        self._last = pointer.at

    def move(self, pointer: Pointer) -> None:
        self.host.set_camera(self.host.camera.panned(pointer.at[0] - self._last[0], pointer.at[1] - self._last[1]))
        self._last = pointer.at

    def release(self, pointer: Pointer) -> None:
        self.host.end(self)


class Orbit(Pan):
    """Turns the mine so that its near side follows the mouse. A press that never moves calls `clicked`."""

    def __init__(self, host: GestureHost, pointer: Pointer, clicked: Callable[[], None] | None = None) -> None:
        super().__init__(host, pointer)
        self._clicked, self._pivot = clicked, pivot_of(host)
        self.moves_picture = False

    def move(self, pointer: Pointer) -> None:
        if self._clicked and math.dist(pointer.at, self._last) < DRAG_THRESHOLD:
            return
        camera, (right, down) = self.host.camera, (pointer.at[0] - self._last[0], pointer.at[1] - self._last[1])
        viewpoint = camera.orbit.turned(right * DEGREES_A_PIXEL, down * DEGREES_A_PIXEL)
        self.host.set_camera(camera.orbited(viewpoint, self._pivot))
        self._last, self._clicked, self.moves_picture = pointer.at, None, True

    def release(self, pointer: Pointer) -> None:
        super().release(pointer)
        if self._clicked:
            self._clicked()


def pivot_of(host: GestureHost) -> Point:
    """Return the middle of what is in view, which stays in its place during an orbit."""
    camera, points = host.camera, host.screen_geometry.shown_points
    in_view = points[camera.sees(camera.to_screen(points))]
    return middle_of(in_view) if len(in_view) else camera.to_world(camera.centre, camera.origin)
