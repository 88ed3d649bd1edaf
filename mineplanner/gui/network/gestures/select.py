"""The select tool. A press selects; what a drag from there does depends on what was pressed."""

import math
from functools import partial

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QKeyEvent, QPen

from mineplanner.gui.network import hits
from mineplanner.gui.network.gestures.base import SLOP, Gesture, Host, Pointer
from mineplanner.gui.network.gestures.drag import BendDrag, SelectionDrag, crossings_moved_with
from mineplanner.gui.network.gestures.feedback import paint_hover
from mineplanner.gui.network.gestures.navigation import Orbit, pivot_of
from mineplanner.gui.network.painting.brush import Brush, faded
from mineplanner.gui.theme import colours
from mineplanner.model import edits
from mineplanner.model.problems import Item

ARROWS = {Qt.Key.Key_Left: (-1, 0), Qt.Key.Key_Right: (1, 0), Qt.Key.Key_Up: (0, 1), Qt.Key.Key_Down: (0, -1)}
BIG_NUDGE = 10
PAN_PIXELS = 40
ORBIT_DEGREES = 10
HINT = "Wheel zooms · Middle button or Space+drag pans · 3 shows it in 3D · H draws · Double-click bends a heading"
HINT_IN_3D = "Drag orbits · Wheel zooms · Middle button or Space+drag pans · 3 goes back · Shift+drag selects"


class SelectTool(Gesture):
    """Selects what is clicked, and starts drags. In 3D a drag orbits, since the pointer cannot give a depth."""

    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self._pressed: Pointer | None = None
        self._under: list[Item] = []
        self._was_selected = False
        self._nudge = object()

    @property
    def is_under_way(self) -> bool:
        return False

    def current_hint(self) -> str:
        return HINT_IN_3D if self.host.camera.is_3d else HINT

    def press(self, pointer: Pointer) -> None:
        if self.host.camera.is_3d and not (pointer.shift or pointer.control):
            self.host.begin(Orbit(self.host, pointer, partial(self._click, pointer)))
        else:
            self._press(pointer)

    def _click(self, pointer: Pointer) -> None:
        if hits.items_at(self.host.frame, pointer.at):
            self._press(pointer)
            self.release(pointer)
        else:
            self.workspace.select()

    def _press(self, pointer: Pointer) -> None:
        selected, self._under = self.workspace.selection.items, hits.items_at(self.host.frame, pointer.at)
        self._pressed = None
        if not self._under:
            self.host.begin(BoxSelect(self.host, pointer))
            return
        self._pressed, self._was_selected = pointer, any(item in selected for item in self._under)
        if not self._was_selected:
            self.workspace.select([*selected, self._under[0]] if pointer.shift or pointer.control else self._under[:1])

    def move(self, pointer: Pointer) -> None:
        if self._pressed is None or math.dist(pointer.at, self._pressed.at) < SLOP:
            return
        pressed, self._pressed, grabbed = self._pressed, None, self._grabbed()
        if self.host.camera.is_3d or grabbed.kind == "job":
            return
        bend = hits.bend_at(self.host.frame, pressed.at, grabbed.id) if grabbed.kind == "heading" else None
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
        frame, under = self.host.frame, hits.items_at(self.host.frame, pointer.at)
        if pointer.shift or pointer.control or frame.camera.is_3d or not under or under[0].kind != "heading":
            self.press(pointer)
            return
        # The first click of the two has selected it, or has gone on to one beneath.
        spot = hits.spot_of(frame, pointer.at, self.workspace.selection.ids("heading"))
        if bend := hits.bend_at(frame, pointer.at, spot.heading):
            self.workspace.document.edit("Remove bend", edits.remove_bend(self.project, *bend))
        else:
            self.workspace.select([Item("heading", spot.heading)])
            point = self.snapper(pointer).on_heading(spot, pointer.at).point
            self.host.begin(drag := BendDrag(self.host, hits.Bend(spot.heading, spot.leg), point))
            drag.start_at(pointer)

    def wants(self, event: QKeyEvent) -> bool:
        return event.key() in ARROWS

    def key(self, event: QKeyEvent) -> None:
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

    def paint(self, brush: Brush) -> None:
        under = hits.items_at(self.host.frame, self.host.pointer.at) if self.host.pointer else []
        if under and not any(item in self.workspace.selection.items for item in under):
            paint_hover(brush, self.host.frame, under[0])

    def project_changed(self) -> None:
        self._pressed = None

    def cancel(self) -> None:
        self._pressed = None

    def _grabbed(self) -> Item:
        return next((item for item in self._under if item in self.workspace.selection.items), self._under[0])


class BoxSelect(Gesture):
    """As in CAD, a box drawn to the right selects what it contains, and one to the left all that it touches."""

    hint = "To the right: what is inside · To the left: all that the box touches · Shift adds"

    def __init__(self, host: Host, pointer: Pointer) -> None:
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
