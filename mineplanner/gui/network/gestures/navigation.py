"""Sliding the drawing under the hand."""

from PySide6.QtCore import Qt

from mineplanner.gui.network.gestures.base import Gesture, Host, Pointer


class Pan(Gesture):
    cursor = Qt.CursorShape.ClosedHandCursor

    def __init__(self, host: Host, pointer: Pointer) -> None:
        super().__init__(host)
        self._last = pointer.at

    def move(self, pointer: Pointer) -> None:
        self.host.set_camera(self.host.camera.panned(pointer.at[0] - self._last[0], pointer.at[1] - self._last[1]))
        self._last = pointer.at

    def release(self, pointer: Pointer) -> None:
        self.host.end(self)
