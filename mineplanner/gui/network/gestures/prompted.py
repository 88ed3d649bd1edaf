"""Clicks that a command asks for: headings to pick, the place of a generated layout, or two points to scale by."""

import math
from collections.abc import Callable

import numpy as np
from PySide6.QtCore import Qt

from mineplanner.gui.network.gestures.draw import with_crossing_at
from mineplanner.gui.network.gestures.gesture import (
    DRAG_THRESHOLD,
    Gesture,
    GestureHost,
    Pointer,
    paint_hover,
    paint_readout,
    paint_target,
)
from mineplanner.gui.network.painting.primitives import DASHES, BatchPainter, polyline_legs
from mineplanner.gui.network.scene import picking
from mineplanner.gui.network.scene.camera import as_point
from mineplanner.gui.network.scene.geometry import Geometry
from mineplanner.gui.network.scene.screen_geometry import ScreenGeometry
from mineplanner.gui.network.scene.snapping import SnapTarget
from mineplanner.gui.network.scene.texts import height_text, other_level_text
from mineplanner.gui.theme import colours
from mineplanner.model import edits
from mineplanner.model.problems import Item
from mineplanner.model.project import Project
from mineplanner.model.values import Point


class PickHeadings(Gesture):
    """Reports each heading or job that is clicked, as for predecessors. The selection stays as it is."""

    cursor = Qt.CursorShape.PointingHandCursor
    hint = "Esc or a right click ends the picking"

    def __init__(self, host: GestureHost, prompt: str, picked: Callable[[str], None]) -> None:
        super().__init__(host)
        self.prompt, self._picked = prompt, picked

    def press(self, pointer: Pointer) -> None:
        for item in picking.work_at(self.host.screen_geometry, pointer.at)[:1]:
            self._picked(item.id)

    def selection_changed(self) -> None:
        """End the picking, which was for the work that was selected."""
        self.cancel()

    def paint(self, painter: BatchPainter) -> None:
        if self.host.pointer:
            for item in picking.work_at(self.host.screen_geometry, self.host.pointer.at)[:1]:
                paint_hover(painter, self.host.screen_geometry, item)


class PlaceFragment(Gesture):
    """Places a fragment by its first crossing, and joins it to the mine wherever their crossings coincide."""

    cursor = Qt.CursorShape.CrossCursor
    snaps = True
    prompt = "Click where it starts: on a crossing or a heading, to join it to the mine"
    hint = "Esc or a right click cancels"

    def __init__(self, host: GestureHost, name: str, fragment: Project) -> None:
        super().__init__(host)
        self._name, self._fragment, self._geometry = name, fragment, Geometry(fragment)

    def targets(self, pointer: Pointer) -> list[SnapTarget]:
        return self.snapper(pointer).targets(pointer.at)

    def press(self, pointer: Pointer) -> None:
        self.host.end(self)
        target = self.target(pointer)
        project = with_crossing_at(self.project, target)[0] if target.spot else self.project
        by = as_point(np.subtract(target.point, self._fragment.crossings[0].point))
        project, headings = edits.paste_joined(project, self._fragment, by)
        self.workspace.document.edit(self._name, project)
        self.workspace.select(Item("heading", name) for name in headings)

    def paint(self, painter: BatchPainter) -> None:
        camera, pointer = self.host.camera, self.host.pointer
        if pointer:
            target = self.target(pointer)
            x, y = camera.to_screen(target.point).tolist()
            ghost = ScreenGeometry(self._geometry, camera.showing(self._fragment.crossings[0].point, (x, y)))
            painter.lines(ghost.legs[ghost.leg_on_screen], colours().accent, 1)
            paint_target(painter, camera, target)
            height = height_text(target.point[2]) if target.point[2] else ""
            paint_readout(painter, pointer.at, height, other_level_text(self.other_level(pointer)))


class TwoPoints(Gesture):
    """Reports two points on the background picture. They do not snap, since they are not part of the mine."""

    cursor = Qt.CursorShape.CrossCursor
    hint = "Wheel zooms · Esc or a right click leaves the picture as it is"

    def __init__(self, host: GestureHost, marked: Callable[[Point, Point], None]) -> None:
        super().__init__(host)
        self.prompt = "To scale the picture, click a point on it: one end of its scale bar, or a surveyed point"
        self._marked = marked
        self._first: Point | None = None

    def press(self, pointer: Pointer) -> None:
        camera = self.host.camera
        point = camera.to_world(pointer.at, camera.origin)
        if self._first is None:
            self._first, self.prompt = point, "Now click a second point, whose distance from the first you know"
        elif math.dist(self._first, point) * camera.scale >= DRAG_THRESHOLD:
            self.host.end(self)
            self._marked(self._first, point)

    def paint(self, painter: BatchPainter) -> None:
        camera, pointer = self.host.camera, self.host.pointer
        if self._first is None:
            return
        if pointer:
            line = camera.to_screen([self._first, camera.to_world(pointer.at, self._first)])
            painter.lines(polyline_legs(line), colours().accent, 1.5, DASHES)
        paint_target(painter, camera, SnapTarget(self._first))
