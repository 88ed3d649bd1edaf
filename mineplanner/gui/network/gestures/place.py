"""Putting a generated layout down with a click."""

import numpy as np
from PySide6.QtCore import Qt

from mineplanner.gui.network.camera import as_point
from mineplanner.gui.network.frame import Frame
from mineplanner.gui.network.geometry import Geometry
from mineplanner.gui.network.gestures.base import Gesture, Host, Pointer
from mineplanner.gui.network.gestures.draw import with_crossing_at
from mineplanner.gui.network.gestures.feedback import paint_target
from mineplanner.gui.network.painting.brush import Brush
from mineplanner.gui.theme import colours
from mineplanner.model import edits
from mineplanner.model.project import Project


class PlaceFragment(Gesture):
    """The fragment hangs from its first crossing, and joins the mine wherever it lands on a crossing."""

    cursor = Qt.CursorShape.CrossCursor
    snaps = True
    prompt = "Click where it starts: on a crossing or a heading, to join it to the mine"
    hint = "Esc or a right click gives it up"

    def __init__(self, host: Host, name: str, fragment: Project) -> None:
        super().__init__(host)
        self._name, self._fragment, self._geometry = name, fragment, Geometry(fragment)

    def press(self, pointer: Pointer) -> None:
        self.host.end(self)
        target = self.snapper(pointer).onto_network(pointer.at)
        project = with_crossing_at(self.project, target)[0] if target.spot else self.project
        by = as_point(np.subtract(target.point, self._fragment.crossings[0].point))
        pasted, items = edits.paste(project, self._fragment, by)
        into = edits.coinciding(pasted, {item.id for item in items if item.kind == "crossing"})
        self.workspace.document.edit(self._name, edits.merge_crossings(pasted, into))
        headings = self.project.heading_by_id
        self.workspace.select(item for item in items if item.kind == "heading" and item.id in headings)

    def paint(self, brush: Brush) -> None:
        camera, pointer = self.host.camera, self.host.pointer
        if pointer:
            target = self.snapper(pointer).onto_network(pointer.at)
            x, y = camera.to_screen(target.point).tolist()
            ghost = Frame(self._geometry, camera.showing(self._fragment.crossings[0].point, (x, y)))
            brush.lines(ghost.legs[ghost.leg_on_screen], colours().accent, 1)
            paint_target(brush, camera, target)
