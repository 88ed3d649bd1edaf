"""The select tool, and the drags that it starts: a selection box, and moving items or bends."""

import math
from functools import partial

import numpy as np
from msgspec.structs import replace
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QKeyEvent, QPen

from mineplanner.gui.network.gestures.gesture import (
    DRAG_THRESHOLD,
    Gesture,
    GestureHost,
    Pointer,
    paint_hover,
    paint_readout,
    paint_target,
)
from mineplanner.gui.network.gestures.navigation import Orbit, pivot_of
from mineplanner.gui.network.painting.primitives import BatchPainter, translucent
from mineplanner.gui.network.scene import picking
from mineplanner.gui.network.scene.camera import as_point
from mineplanner.gui.network.scene.picking import Bend
from mineplanner.gui.network.scene.snapping import SnapTarget
from mineplanner.gui.network.scene.texts import measure_text, other_level_text, shortened
from mineplanner.gui.theme import colours
from mineplanner.gui.workspace import Selection
from mineplanner.model import edits
from mineplanner.model.problems import Item
from mineplanner.model.project import Project
from mineplanner.model.values import Point

ARROWS = {Qt.Key.Key_Left: (-1, 0), Qt.Key.Key_Right: (1, 0), Qt.Key.Key_Up: (0, 1), Qt.Key.Key_Down: (0, -1)}
BIG_NUDGE = 10
PAN_PIXELS = 40
ORBIT_DEGREES = 10
SELECT_HINT = (
    "Wheel zooms · Middle button or Space+drag pans · 3 shows it in 3D · H draws · Double-click bends a heading"
)
SELECT_HINT_IN_3D = "Drag orbits · Wheel zooms · Middle button or Space+drag pans · 3 goes back · Shift+drag selects"


class SelectTool(Gesture):
    """Selects what is clicked, and starts drags. In 3D a drag orbits, since the pointer cannot give a depth."""

    def __init__(self, host: GestureHost) -> None:
        super().__init__(host)
        self._pressed: Pointer | None = None
        self._under: list[Item] = []
        self._was_selected = False
        self._nudge = object()

    @property
    def is_under_way(self) -> bool:
        return False

    def current_hint(self) -> str:
        return SELECT_HINT_IN_3D if self.host.camera.is_3d else SELECT_HINT

    def press(self, pointer: Pointer) -> None:
        if self.host.camera.is_3d and not (pointer.shift or pointer.control):
            self.host.begin(Orbit(self.host, pointer, partial(self._click, pointer)))
        else:
            self._press(pointer)

    def _click(self, pointer: Pointer) -> None:
        if picking.items_at(self.host.screen_geometry, pointer.at):
            self._press(pointer)
            self.release(pointer)
        else:
            self.workspace.select(self.host.items_labelled_at(pointer.at))

    def _press(self, pointer: Pointer) -> None:
        selected, self._under = self.workspace.selection.items, picking.items_at(self.host.screen_geometry, pointer.at)
        self._pressed = None
        if not self._under:
            self.host.begin(BoxSelect(self.host, pointer))
            return
        self._pressed, self._was_selected = pointer, any(item in selected for item in self._under)
        if not self._was_selected:
            self.workspace.select([*selected, self._under[0]] if pointer.shift or pointer.control else self._under[:1])

    def move(self, pointer: Pointer) -> None:
        if self._pressed is None or math.dist(pointer.at, self._pressed.at) < DRAG_THRESHOLD:
            return
        pressed, self._pressed, grabbed = self._pressed, None, self._grabbed()
        if self.host.camera.is_3d or grabbed.kind == "job":
            return
        bend = picking.bend_at(self.host.screen_geometry, pressed.at, grabbed.id) if grabbed.kind == "heading" else None
        is_alone = len(self.workspace.selection.items) == 1
        drag = BendDrag(self.host, bend) if bend and is_alone else SelectionDrag(self.host, grabbed, pressed)
        self.host.begin(drag)
        drag.move(pointer)

    def release(self, pointer: Pointer) -> None:
        """Handle a click on a selected item: deselect it, select it alone, or go on to the one beneath it."""
        pressed, self._pressed = self._pressed, None
        if pressed is None or not self._was_selected:
            return
        selected, clicked = self.workspace.selection.items, self._grabbed()
        if pressed.shift or pressed.control:
            self.workspace.select(item for item in selected if item != clicked)
        else:
            step = 1 if len(selected) == 1 else 0
            self.workspace.select([self._under[(self._under.index(clicked) + step) % len(self._under)]])

    def double_click(self, pointer: Pointer) -> None:
        screen, under = self.host.screen_geometry, picking.items_at(self.host.screen_geometry, pointer.at)
        if pointer.shift or pointer.control or screen.camera.is_3d or not under or under[0].kind != "heading":
            self.press(pointer)
            return
        # The first click of the two has selected it, or has gone on to one beneath.
        spot = picking.spot_of(screen, pointer.at, self.workspace.selection.ids("heading"))
        if bend := picking.bend_at(screen, pointer.at, spot.heading):
            self.workspace.document.edit("Remove bend", edits.remove_bend(self.project, *bend))
        else:
            self.workspace.select([Item("heading", spot.heading)])
            point = self.snapper(pointer).on_heading(spot, pointer.at).point
            self.host.begin(drag := BendDrag(self.host, picking.Bend(spot.heading, spot.leg), point))
            drag.start_at(pointer)

    def takes_key(self, event: QKeyEvent) -> bool:
        return event.key() in ARROWS

    def key_press(self, event: QKeyEvent) -> None:
        """Nudge the selection by a grid step, or pan if nothing is selected. In 3D, orbit.

        A key that is held down makes one undo step.
        """
        right, up = ARROWS[Qt.Key(event.key())]
        camera, moving = self.host.camera, crossings_moved_with(self.project, self.workspace.selection)
        size = BIG_NUDGE if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1
        if camera.is_3d and size == 1:
            viewpoint = camera.orbit.turned(right * ORBIT_DEGREES, -up * ORBIT_DEGREES)
            self.host.set_camera(camera.orbited(viewpoint, pivot_of(self.host)))
            return
        if camera.is_3d or not moving:
            self.host.set_camera(camera.panned(-right * PAN_PIXELS * size, up * PAN_PIXELS * size))
            return
        if not event.isAutoRepeat():
            self._nudge = object()
        steps = dict(zip(camera.projection.axes, (right, up), strict=True))
        x, y, z = (steps.get(axis, 0) * size * camera.grid_step for axis in range(3))
        self.workspace.document.edit("Nudge", edits.move(self.project, moving, (x, y, z)), self._nudge)

    def paint(self, painter: BatchPainter) -> None:
        under = picking.items_at(self.host.screen_geometry, self.host.pointer.at) if self.host.pointer else []
        if under and not any(item in self.workspace.selection.items for item in under):
            paint_hover(painter, self.host.screen_geometry, under[0])

    def project_changed(self) -> None:
        self._pressed = None

    def cancel(self) -> None:
        self._pressed = None

    def _grabbed(self) -> Item:
        return next((item for item in self._under if item in self.workspace.selection.items), self._under[0])


class BoxSelect(Gesture):
    """As in CAD, a box drawn to the right selects what it contains, and one to the left all that it touches.

    A click without a box selects the item whose label was clicked, or nothing.
    """

    hint = "To the right: what is inside · To the left: all that the box touches · Shift adds"

    def __init__(self, host: GestureHost, pointer: Pointer) -> None:
        super().__init__(host)
        # This is a point in the mine, so that the corner stays put if the wheel is turned meanwhile.
        self._start = host.camera.to_world(pointer.at, host.camera.origin)
        self._end = pointer.at
        self._adds = pointer.shift or pointer.control

    def move(self, pointer: Pointer) -> None:
        self._end = pointer.at

    def release(self, pointer: Pointer) -> None:
        self.host.end(self)
        x, y = self.host.camera.to_screen(self._start).tolist()
        if math.dist((x, y), pointer.at) < DRAG_THRESHOLD:
            found = self.host.items_labelled_at(pointer.at)
        else:
            found = picking.items_in(self.host.screen_geometry, (x, y), pointer.at, touching=pointer.at[0] < x)
        self.workspace.select([*self.workspace.selection.items, *found] if self._adds else found)

    def paint(self, painter: BatchPainter) -> None:
        x, y = self.host.camera.to_screen(self._start).tolist()
        touching = self._end[0] < x
        colour = colours().good if touching else colours().accent
        painter.qt.setPen(QPen(QColor(colour), 1, Qt.PenStyle.DashLine if touching else Qt.PenStyle.SolidLine))
        painter.qt.setBrush(translucent(colour, 0.1))
        painter.qt.drawRect(QRectF(QPointF(x, y), QPointF(*self._end)).normalized().translated(0.5, 0.5))


def crossings_moved_with(project: Project, selection: Selection) -> set[str]:
    headings = (project.heading_by_id[name] for name in selection.ids("heading"))
    return {*selection.ids("crossing"), *(end for heading in headings for end in (heading.source, heading.target))}


class _Drag(Gesture):
    """A drag that edits the mine as the mouse moves, as one undo step.

    Each move is worked out from the mine as it was at the start, so that rounding errors do not add up.
    """

    cursor = Qt.CursorShape.SizeAllCursor
    snaps = moves_picture = True

    def __init__(self, host: GestureHost, name: str, start: Point) -> None:
        super().__init__(host)
        self.before = self._shown = self.project
        self.start, self.reached = start, SnapTarget(start)
        self._name = name
        # The undo history keeps this token alive, so it is not `self` with all its arrays.
        self._step = object()

    def apply(self, shape: Project) -> None:
        """Apply only the crossings and headings of `shape`, since a search may store its weights meanwhile."""
        self._shown = shape
        if (shape.crossings, shape.headings) != (self.project.crossings, self.project.headings):
            project = replace(self.project, crossings=shape.crossings, headings=shape.headings)
            self.workspace.document.edit(self._name, project, self._step)

    def release(self, pointer: Pointer) -> None:
        self.host.end(self)

    def cancel(self) -> None:
        self.apply(self.before)
        self.host.end(self)

    def project_changed(self) -> None:
        """End the drag if something else, such as Undo, has changed the mine."""
        if (self.project.crossings, self.project.headings) != (self._shown.crossings, self._shown.headings):
            self.host.end(self)

    def paint(self, painter: BatchPainter) -> None:
        if self.host.pointer is None:
            return
        camera, crossing = self.host.camera, self.reached.crossing
        if crossing:
            paint_target(painter, camera, self.reached)
        text = f"Merge with {shortened(crossing)}" if crossing else measure_text(camera, self.start, self.reached.point)
        paint_readout(painter, self.host.pointer.at, text, other_level_text(self.other_level(self.host.pointer)))


class SelectionDrag(_Drag):
    """Moves the selection. If it is held by a crossing, it snaps to other crossings and is merged with them."""

    hint = "Drop on a crossing to merge · Shift holds the angle · Esc puts it back"

    def __init__(self, host: GestureHost, grabbed: Item, pressed: Pointer) -> None:
        project, selection = host.state.workspace.project, host.state.workspace.selection
        self._may_merge = grabbed.kind == "crossing"
        handle = project.crossing_by_id[grabbed.id if self._may_merge else project.heading_by_id[grabbed.id].source]
        name = f"Move {grabbed.kind}" if len(selection.items) == 1 else "Move selection"
        super().__init__(host, name, handle.point)
        self._moving = crossings_moved_with(project, selection)
        self._grip = np.subtract(handle.point, host.camera.to_world(pressed.at, handle.point))

    def targets(self, pointer: Pointer) -> list[SnapTarget]:
        return (
            self.snapper(pointer, self.start).targets(pointer.at, self._moving, headings=False)
            if self._may_merge
            else []
        )

    def move(self, pointer: Pointer) -> None:
        snapper, camera = self.snapper(pointer, self.start), self.host.camera
        x, y = camera.to_screen(self._grip + camera.to_world(pointer.at, self.start)).tolist()
        self.reached = self.target(pointer) if self._may_merge else SnapTarget(self.start)
        if not self.reached.crossing:
            self.reached = SnapTarget(snapper.free_point((x, y)))
        self.apply(edits.move(self.before, self._moving, as_point(np.subtract(self.reached.point, self.start))))

    def release(self, pointer: Pointer) -> None:
        self.host.end(self)
        if self.reached.crossing and (into := edits.coincident_crossings(self.project, self._moving)):
            selection = self.workspace.selection.items
            merged = edits.merge_crossings(self.project, into)
            self.apply(self.before)  # this cancels the move's undo step, so that the merge is the only one
            self.workspace.document.edit("Merge crossings", merged)
            after = (Item(kind, into.get(name, name) if kind == "crossing" else name) for kind, name in selection)
            self.workspace.select(item for item in after if item.kind != "heading" or item.id in merged.heading_by_id)


class BendDrag(_Drag):
    """Moves a bend, which is first inserted at `new_at` if that is given."""

    hint = "Shift holds the angle · Double-click a bend to remove it · Esc puts it back"

    def __init__(self, host: GestureHost, bend: Bend, new_at: Point | None = None) -> None:
        project = host.state.workspace.project
        previous = project.line(project.heading_by_id[bend.heading])[bend.number]
        super().__init__(host, "Add bend" if new_at else "Move bend", previous)
        self._bend = bend
        self._bent = edits.add_bend(project, *bend, new_at) if new_at else project
        self._origin = self._bent.heading_by_id[bend.heading].via[bend.number]
        self.reached = SnapTarget(self._origin)
        self._resting: Pointer | None = None

    def start_at(self, pointer: Pointer) -> None:
        self._resting = pointer
        self.apply(self._bent)

    def move(self, pointer: Pointer) -> None:
        if self._resting and math.dist(pointer.at, self._resting.at) < DRAG_THRESHOLD:
            return
        self._resting = None
        # Angles count from the corner before it, but the bend keeps its own depth.
        point = np.array(self._origin)
        axes = self.host.camera.projection.axes
        point[axes] = np.array(self.snapper(pointer, self.start).free_point(pointer.at))[axes]
        self.reached = SnapTarget(as_point(point))
        self.apply(edits.move_bend(self._bent, *self._bend, self.reached.point))
