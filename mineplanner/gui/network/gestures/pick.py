"""Picking headings for someone else, as the inspector does for predecessors. The selection stays as it is."""

from collections.abc import Callable

from PySide6.QtCore import Qt

from mineplanner.gui.network import hits
from mineplanner.gui.network.gestures.base import Gesture, Host, Pointer
from mineplanner.gui.network.gestures.feedback import paint_hover
from mineplanner.gui.network.painting.brush import Brush
from mineplanner.model.problems import Item


class PickHeadings(Gesture):
    cursor = Qt.CursorShape.PointingHandCursor
    hint = "Esc or a right click ends the picking"

    def __init__(self, host: Host, prompt: str, picked: Callable[[str], None]) -> None:
        super().__init__(host)
        self.prompt, self._picked = prompt, picked

    def press(self, pointer: Pointer) -> None:
        for spot in hits.spots_at(self.host.frame, pointer.at)[:1]:
            self._picked(spot.heading)

    def selection_changed(self) -> None:
        """The picking was for the headings that were selected."""
        self.cancel()

    def paint(self, brush: Brush) -> None:
        if self.host.pointer:
            for spot in hits.spots_at(self.host.frame, self.host.pointer.at)[:1]:
                paint_hover(brush, self.host.frame, Item("heading", spot.heading))
