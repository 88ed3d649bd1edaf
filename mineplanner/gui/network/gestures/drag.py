"""Dragging items and bends. The mine changes as the mouse moves, and the whole drag is one undo step."""

import math

import numpy as np
from msgspec.structs import replace
from PySide6.QtCore import Qt

from mineplanner.gui.network.camera import as_point
from mineplanner.gui.network.gestures.base import SLOP, Gesture, Host, Pointer
from mineplanner.gui.network.gestures.feedback import measure_text, other_level_text, paint_readout, paint_target
from mineplanner.gui.network.hits import Bend
from mineplanner.gui.network.painting.brush import Brush
from mineplanner.gui.network.painting.text import short
from mineplanner.gui.network.snapping import Target
from mineplanner.gui.workspace import Selection
from mineplanner.model import edits
from mineplanner.model.problems import Item
from mineplanner.model.project import Project
from mineplanner.model.values import Point


def crossings_moved_with(project: Project, selection: Selection) -> set[str]:
    headings = (project.heading_by_id[name] for name in selection.ids("heading"))
    return {*selection.ids("crossing"), *(end for heading in headings for end in (heading.source, heading.target))}


class _Drag(Gesture):
    """A drag that edits the mine as the mouse moves, as one undo step.

    Each move is worked out from the mine as it was at the start, so that rounding errors do not add up.
    """

    cursor = Qt.CursorShape.SizeAllCursor
    snaps = moves_picture = True

    def __init__(self, host: Host, name: str, start: Point) -> None:
        super().__init__(host)
        self.before = self._shown = self.project
        self.start, self.reached = start, Target(start)
        self._name = name
        # The undo history keeps this token alive, so it is not `self` with all its arrays.
        self._step = object()

    def show(self, shape: Project) -> None:
        """Apply only the crossings and headings of `shape`, since a search may store its weights meanwhile."""
        self._shown = shape
        if (shape.crossings, shape.headings) != (self.project.crossings, self.project.headings):
            project = replace(self.project, crossings=shape.crossings, headings=shape.headings)
            self.workspace.document.edit(self._name, project, self._step)

    def release(self, pointer: Pointer) -> None:
        self.host.end(self)

    def cancel(self) -> None:
        self.show(self.before)
        self.host.end(self)

    def project_changed(self) -> None:
        """End the drag if something else, such as Undo, has changed the mine."""
        if (self.project.crossings, self.project.headings) != (self._shown.crossings, self._shown.headings):
            self.host.end(self)

    def paint(self, brush: Brush) -> None:
        if self.host.pointer is None:
            return
        camera, crossing = self.host.camera, self.reached.crossing
        if crossing:
            paint_target(brush, camera, self.reached)
        text = f"Merge with {short(crossing)}" if crossing else measure_text(camera, self.start, self.reached.point)
        paint_readout(brush, self.host.pointer.at, text, other_level_text(self.other_level(self.host.pointer)))


class SelectionDrag(_Drag):
    """Moves the selection. If it is held by a crossing, it snaps to other crossings and is merged with them."""

    hint = "Drop on a crossing to merge · Shift holds the angle · Esc puts it back"

    def __init__(self, host: Host, grabbed: Item, pressed: Pointer) -> None:
        project, selection = host.state.workspace.project, host.state.workspace.selection
        self._may_merge = grabbed.kind == "crossing"
        handle = project.crossing_by_id[grabbed.id if self._may_merge else project.heading_by_id[grabbed.id].source]
        name = f"Move {grabbed.kind}" if len(selection.items) == 1 else "Move selection"
        super().__init__(host, name, handle.point)
        self._moving = crossings_moved_with(project, selection)
        self._grip = np.subtract(handle.point, host.camera.to_world(pressed.at, handle.point))

    def targets(self, pointer: Pointer) -> list[Target]:
        return (
            self.snapper(pointer, self.start).targets(pointer.at, self._moving, headings=False)
            if self._may_merge
            else []
        )

    def move(self, pointer: Pointer) -> None:
        snapper, camera = self.snapper(pointer, self.start), self.host.camera
        x, y = camera.to_screen(self._grip + camera.to_world(pointer.at, self.start)).tolist()
        self.reached = self.target(pointer) if self._may_merge else Target(self.start)
        if not self.reached.crossing:
            self.reached = Target(snapper.free((x, y)))
        self.show(edits.move(self.before, self._moving, as_point(np.subtract(self.reached.point, self.start))))

    def release(self, pointer: Pointer) -> None:
        self.host.end(self)
        if self.reached.crossing and (into := edits.coinciding(self.project, self._moving)):
            selection = self.workspace.selection.items
            merged = edits.merge_crossings(self.project, into)
            self.show(self.before)  # this cancels the move's undo step, so that the merge is the only one
            self.workspace.document.edit("Merge crossings", merged)
            after = (Item(kind, into.get(name, name) if kind == "crossing" else name) for kind, name in selection)
            self.workspace.select(item for item in after if item.kind != "heading" or item.id in merged.heading_by_id)


class BendDrag(_Drag):
    """Moves a bend, which is first inserted at `new_at` if that is given."""

    hint = "Shift holds the angle · Double-click a bend to remove it · Esc puts it back"

    def __init__(self, host: Host, bend: Bend, new_at: Point | None = None) -> None:
        project = host.state.workspace.project
        previous = project.line(project.heading_by_id[bend.heading])[bend.number]
        super().__init__(host, "Add bend" if new_at else "Move bend", previous)
        self._bend = bend
        self._bent = edits.add_bend(project, *bend, new_at) if new_at else project
        self._origin = self._bent.heading_by_id[bend.heading].via[bend.number]
        self.reached = Target(self._origin)
        self._resting: Pointer | None = None

    def start_at(self, pointer: Pointer) -> None:
        self._resting = pointer
        self.show(self._bent)

    def move(self, pointer: Pointer) -> None:
        if self._resting and math.dist(pointer.at, self._resting.at) < SLOP:
            return
        self._resting = None
        # Angles count from the corner before it, but the bend keeps its own depth.
        point = np.array(self._origin)
        axes = self.host.camera.projection.axes
        point[axes] = np.array(self.snapper(pointer, self.start).free(pointer.at))[axes]
        self.reached = Target(as_point(point))
        self.show(edits.move_bend(self._bent, *self._bend, self.reached.point))
