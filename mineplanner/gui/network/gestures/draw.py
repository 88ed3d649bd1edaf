"""The tool that draws headings, with the mouse or with typed lengths, bearings and gradients."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

from mineplanner.gui.network.gestures.gesture import Gesture, GestureHost, Pointer, paint_readout, paint_target
from mineplanner.gui.network.painting.primitives import DASHES, BatchPainter, polyline_legs
from mineplanner.gui.network.scene.snapping import Climb, Snapper, SnapTarget, bearing_of, polar_point
from mineplanner.gui.network.scene.texts import climb_text, direction_text, height_text, other_level_text, shortened
from mineplanner.gui.theme import colours
from mineplanner.gui.widgets.notations import number_notation
from mineplanner.model import edits, wording
from mineplanner.model.backdrop import Degrees
from mineplanner.model.network import line_length
from mineplanner.model.problems import InputError
from mineplanner.model.project import Project
from mineplanner.model.values import Coordinate, Point, Positive

PLANE_CHARACTERS, DEPTH_CHARACTERS = frozenset("0123456789.,<"), frozenset("+-%:zZ")
MAX_INPUT_LENGTH = 40
SYNTAX = re.compile(
    r"""(?P<length>[0-9.,]++(?![%:]))? \ *
        (?:<(?P<bearing>-?[0-9.,]*+))? \ *
        (?:(?P<per_cent>[+-]?[0-9.,]+)% | (?P<sign>[+-]?)1:(?P<run>[0-9.,]+) | z\ *(?P<height>[+-]?[0-9.,]+))? \ *""",
    re.VERBOSE | re.IGNORECASE,
)

ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
EDGE_PIXELS = 30
START_HINT = "Click to start a chain of headings · A click on a heading splits it · z-50 sets the height · V selects"
CHAIN_HINT = "Esc ends · Type 120, 120<45, -12% or z-50, then Enter · Shift holds the angle · Ctrl+click bends"


class TypedValues(NamedTuple):
    length: float | None = None
    bearing: float | None = None
    climb: Climb | None = None


class TypedInput(NamedTuple):
    """What is typed while drawing, as in CAD: a length, "<" and a bearing, and a gradient or a height: 120<45 -12%."""

    text: str = ""

    def takes(self, event: QKeyEvent, starts: frozenset[str]) -> bool:
        """Return whether the key belongs to the text. Only one of `starts` begins it, since others are shortcuts."""
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            return False
        if not self.text:
            return event.text() in starts
        return event.key() == Qt.Key.Key_Backspace or event.text() in PLANE_CHARACTERS | DEPTH_CHARACTERS | {" "}

    def after(self, event: QKeyEvent) -> "TypedInput":
        """Return the input as it is after this key."""
        return TypedInput(
            self.text[:-1] if event.key() == Qt.Key.Key_Backspace else (self.text + event.text())[:MAX_INPUT_LENGTH]
        )

    def read(self) -> TypedValues:
        try:
            return _parse(self.text)
        except InputError as error:
            raise InputError(f"{self.text}: {error}") from None


def _parse(text: str) -> TypedValues:
    parts = SYNTAX.fullmatch(text)
    if parts is None or (parts["bearing"] is not None and not parts["length"]):
        raise InputError("type a length first, as in 120<45; end with a gradient (-12% or -1:7) or a height (z-50)")

    def number(name: str, kind: object) -> float | None:
        return float(number_notation(kind).read(parts[name])) if parts[name] else None

    run, gradient, height = number("run", Positive), number("per_cent", Coordinate), number("height", Coordinate)
    if run:
        gradient = (-100 if parts["sign"] == "-" else 100) / run
    climb = None if gradient is None and height is None else Climb(gradient or 0.0, height)
    return TypedValues(number("length", Positive), number("bearing", Degrees), climb)


def with_crossing_at(project: Project, target: SnapTarget) -> tuple[Project, str]:
    """Return the project and the crossing at the target. A new one splits any heading that it lies on."""
    if target.crossing:
        return project, target.crossing
    if target.spot:
        return edits.split_heading(project, target.spot.heading, target.spot.leg, target.point)
    return edits.add_crossing(project, target.point)


class DrawTool(Gesture):
    """The heading tool. Each click adds a crossing and the heading to it, in a chain."""

    cursor = Qt.CursorShape.CrossCursor
    snaps = True

    def __init__(self, host: GestureHost) -> None:
        super().__init__(host)
        # Each crossing reached, with the heading that reached it, so that Undo can walk the chain back.
        self._chain: list[tuple[str, str | None]] = []
        self._bends: list[Point] = []
        self._typed = TypedInput()
        self._bearing = 90.0
        # A gradient holds until the chain ends, and a height for the next point.
        self._climb = Climb()

    def current_hint(self) -> str:
        return CHAIN_HINT if self._chain else START_HINT

    @property
    def is_under_way(self) -> bool:
        return bool(self._chain or self._typed.text) or self._climb != Climb()

    def press(self, pointer: Pointer) -> None:
        if not self._chain:
            self._start(self._next_target(pointer))
        elif pointer.control:
            self._bend_at(self._next_target(pointer, onto_network=False).point)
        else:
            self._extend(self._next_target(pointer))

    def double_click(self, pointer: Pointer) -> None:
        if len(self._chain) > 1 and self.target(pointer).crossing == self._chain[-1][0]:
            self.cancel()
        else:
            self.press(pointer)

    def takes_key(self, event: QKeyEvent) -> bool:
        # One Backspace too many must not reach Delete.
        return (
            event.key() in ENTER
            or self._is_input_key(event)
            or (bool(self._chain) and event.key() == Qt.Key.Key_Backspace)
        )

    def key_press(self, event: QKeyEvent) -> None:
        if event.key() in ENTER:
            self._enter()
        elif self._is_input_key(event):
            self._typed = self._typed.after(event)
        else:
            del self._bends[-1:]

    def cancel(self) -> None:
        self._chain, self._bends, self._typed, self._climb = [], [], TypedInput(), Climb()

    def snapper(self, pointer: Pointer, anchor: Point | None = None) -> Snapper:
        climb = self._climb
        with suppress(InputError):  # half typed
            climb = self._typed.read().climb or climb
        return super().snapper(pointer, self._line()[-1] if self._chain else None)._replace(climb=climb)

    def targets(self, pointer: Pointer) -> list[SnapTarget]:
        return self.snapper(pointer).targets(pointer.at)

    def project_changed(self) -> None:
        crossings, headings = self.project.crossing_by_id, self.project.heading_by_id
        self._chain = [(at, by) for at, by in self._chain if at in crossings and (by is None or by in headings)]
        if not self._chain:
            self._bends = []

    def paint(self, painter: BatchPainter) -> None:
        camera, pointer = self.host.camera, self.host.pointer
        if pointer is None and not self._typed.text:
            return
        resting = pointer or self._resting_pointer()
        target = self.target(resting)
        with suppress(InputError):  # half typed
            target = self._next_target(pointer)
        if self._chain:
            painter.lines(polyline_legs(camera.to_screen([*self._line(), target.point])), colours().accent, 2, DASHES)
        paint_target(painter, camera, target)
        other_level = self.other_level(pointer) if pointer else None
        paint_readout(painter, resting.at, *self._readout(target), other_level_text(other_level))

    def _readout(self, target: SnapTarget) -> Iterator[str]:
        camera, line = self.host.camera, [*(self._line() if self._chain else ()), target.point]
        if self._typed.text:
            yield f"{self._typed.text}_"
        if not self._chain:
            yield height_text(target.point[2]) if target.point[2] else ""
        elif target.point != line[-2]:
            yield wording.metres(line_length(line))
            yield direction_text(camera, *line[-2:])
            yield "" if camera.projection.is_from_side else climb_text(*line[-2:])
        if target.spot:
            yield f"split {shortened(self.project.heading_by_id[target.spot.heading].label, 24)}"

    def _line(self) -> list[Point]:
        return [self.project.crossing_by_id[self._chain[-1][0]].point, *self._bends]

    def _resting_pointer(self) -> Pointer:
        """Return where the tool points without the mouse: at the chain's end, or the middle of the view."""
        camera = self.host.camera
        x, y = camera.to_screen(self._line()[-1]).tolist() if self._chain else camera.centre
        return Pointer((x, y))

    def _is_input_key(self, event: QKeyEvent) -> bool:
        return self._typed.takes(event, PLANE_CHARACTERS | DEPTH_CHARACTERS if self._chain else frozenset("zZ"))

    def _next_target(self, pointer: Pointer | None, *, onto_network: bool = True) -> SnapTarget:
        """Return where the next point lies. A typed length runs towards the pointer, or else straight on."""
        (length, bearing, climb), camera = self._typed.read(), self.host.camera
        if climb and camera.projection.is_from_side:
            raise InputError("in a side view the pointer gives the height; type gradients in the plan or the 3D view")
        at = pointer or self._resting_pointer()
        target = self.target(at) if onto_network else SnapTarget(self.snapper(at).free_point(at.at))
        if length is None or not self._chain:
            return target
        start, climb = self._line()[-1], Climb() if camera.projection.is_from_side else climb or self._climb
        if bearing is None:
            is_aimed = pointer and np.subtract(target.point, start)[camera.projection.axes].any()
            bearing = bearing_of(camera, start, target.point) if is_aimed else self._bearing
        point = polar_point(camera, start, climb.run_of(length, start), bearing)
        point = point if camera.projection.is_from_side else climb.applied(start, point)
        return SnapTarget(point, crossing=edits.crossing_at(self.project, point))

    def _enter(self) -> None:
        """Take what is typed, or end the chain; with no chain, start one without the mouse."""
        if self._typed.text:
            target, values = self._next_target(self.host.pointer), self._typed.read()
            if self._chain and values.length:
                self._extend(target)
                self._follow_chain()
            else:
                self._climb, self._typed = values.climb or self._climb, TypedInput()
        elif self._chain:
            self.cancel()
        elif selected := self.workspace.selection.ids("crossing"):
            self._chain = [(selected[-1], None)]
        else:
            self._start(self._next_target(self.host.pointer))

    def _reached_point(self) -> None:
        """Clear what was typed for the last point, except for the gradient."""
        self._climb, self._typed = Climb((self._typed.read().climb or self._climb).gradient), TypedInput()
        self.forget_level()

    def _follow_chain(self) -> None:
        """Bring the chain's end into view, since a typed length may reach beyond it."""
        camera, end = self.host.camera, self._line()[-1]
        if not camera.sees(camera.to_screen([end]), -EDGE_PIXELS).all():
            self.host.set_camera(camera.showing(end, camera.centre))

    def _start(self, target: SnapTarget) -> None:
        project, crossing = with_crossing_at(self.project, target)
        self.workspace.document.edit("Split heading" if target.spot else "Add crossing", project)
        self._chain = [(crossing, None)]
        self._reached_point()

    def _bend_at(self, point: Point) -> None:
        if point != self._line()[-1]:
            self._bends.append(point)
        self._reached_point()

    def _extend(self, target: SnapTarget) -> None:
        source, last = self._chain[-1][0], self._line()[-1]
        if target.point == last:
            return
        if target.spot is None and target.crossing is None:
            target = target._replace(crossing=edits.crossing_at(self.project, target.point))
        project, crossing = with_crossing_at(self.project, target)
        project, heading = edits.add_heading(project, source, crossing, tuple(self._bends))
        self.workspace.document.edit("Draw heading", project)
        self._chain.append((crossing, heading))
        self._bends, self._bearing = [], bearing_of(self.host.camera, last, target.point)
        self._reached_point()
