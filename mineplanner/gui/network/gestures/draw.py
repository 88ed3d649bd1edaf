"""The heading tool: each click adds a crossing and the heading to it, in a chain."""

import math
from contextlib import suppress
from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

from mineplanner.gui.network.gestures.base import Gesture, Host, Pointer
from mineplanner.gui.network.gestures.feedback import direction_text, paint_readout, paint_target
from mineplanner.gui.network.gestures.typed import Typed
from mineplanner.gui.network.painting.brush import DASHES, Brush, joined
from mineplanner.gui.network.painting.text import short
from mineplanner.gui.network.snapping import Target, bearing_of, reached
from mineplanner.gui.theme import colours
from mineplanner.model import edits, wording
from mineplanner.model.problems import InputError
from mineplanner.model.project import Project
from mineplanner.model.values import Point

ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
EDGE_PIXELS = 30
START_HINT = "Click to start a chain of headings · A click on a heading splits it · V selects"
CHAIN_HINT = "Esc ends the chain · Shift holds the angle · Type 120 or 120<45, then Enter · Ctrl+click bends"


def with_crossing_at(project: Project, target: Target) -> tuple[Project, str]:
    """The crossing that is there, or else a new one, which splits any heading that it lies on."""
    if target.crossing:
        return project, target.crossing
    if target.spot:
        return edits.split_heading(project, target.spot.heading, target.spot.leg, target.point)
    return edits.add_crossing(project, target.point)


class DrawTool(Gesture):
    cursor = Qt.CursorShape.CrossCursor
    snaps = True

    def __init__(self, host: Host) -> None:
        super().__init__(host)
        # Each crossing reached, with the heading that reached it, so that Undo can walk the chain back.
        self._chain: list[tuple[str, str | None]] = []
        self._bends: list[Point] = []
        self._typed = Typed()
        self._bearing = 90.0

    def current_hint(self) -> str:
        return CHAIN_HINT if self._chain else START_HINT

    @property
    def is_under_way(self) -> bool:
        return bool(self._chain)

    def press(self, pointer: Pointer) -> None:
        if not self._chain:
            self._start(self._snapped(pointer))
        elif pointer.control:
            self._bend_at(self._aim(pointer, onto_network=False).point)
        else:
            self._extend(self._aim(pointer))

    def double_click(self, pointer: Pointer) -> None:
        if len(self._chain) > 1 and self._snapped(pointer).crossing == self._chain[-1][0]:
            self.cancel()
        else:
            self.press(pointer)

    def wants(self, event: QKeyEvent) -> bool:
        # One Backspace too many must not reach Delete.
        is_typing = event.key() == Qt.Key.Key_Backspace or self._typed.takes(event)
        return event.key() in ENTER or (bool(self._chain) and is_typing)

    def key(self, event: QKeyEvent) -> None:
        if event.key() in ENTER:
            self._enter()
        elif self._typed.takes(event):
            self._typed = self._typed.after(event)
        else:
            del self._bends[-1:]

    def cancel(self) -> None:
        self._chain, self._bends, self._typed = [], [], Typed()

    def project_changed(self) -> None:
        crossings, headings = self.project.crossing_by_id, self.project.heading_by_id
        self._chain = [(at, by) for at, by in self._chain if at in crossings and (by is None or by in headings)]
        if not self._chain:
            self.cancel()

    def paint(self, brush: Brush) -> None:
        camera, pointer = self.host.camera, self.host.pointer
        if pointer is None and not self._typed.text:
            return
        target = self._snapped(pointer) if pointer else Target(self._line()[-1])
        if self._chain:
            with suppress(InputError):  # half typed
                target = self._aim(pointer)
            brush.lines(joined(camera.to_screen([*self._line(), target.point])), colours().accent, 2, DASHES)
        paint_target(brush, camera, target)
        if text := self._readout(target):
            x, y = pointer.at if pointer else camera.to_screen(self._line()[-1]).tolist()
            paint_readout(brush, (x, y), text)

    def _readout(self, target: Target) -> str:
        parts = [f"split {short(self.project.heading_by_id[target.spot.heading].label, 24)}"] if target.spot else []
        if self._chain and (self._typed.text or target.point != self._line()[-1]):
            line = [*self._line(), target.point]
            length = wording.metres(sum(math.dist(*leg) for leg in pairwise(line)))
            direction = "" if "<" in self._typed.text else direction_text(self.host.camera, *line[-2:])
            parts[:0] = [str(self._typed) if self._typed.text else length, direction]
        return "   ".join(filter(None, parts))

    def _line(self) -> list[Point]:
        return [self.project.crossing_by_id[self._chain[-1][0]].point, *self._bends]

    def _snapped(self, pointer: Pointer, *, onto_network: bool = True) -> Target:
        snapper = self.snapper(pointer, self._line()[-1] if self._chain else None)
        return snapper.onto_network(pointer.at) if onto_network else Target(snapper.free(pointer.at))

    def _aim(self, pointer: Pointer | None, *, onto_network: bool = True) -> Target:
        """Where the next heading ends. A typed length runs towards the pointer, or else straight on."""
        start, camera = self._line()[-1], self.host.camera
        target = self._snapped(pointer, onto_network=onto_network) if pointer else Target(start)
        if not self._typed.text:
            return target
        length, bearing = self._typed.read()
        if bearing is None:
            bearing = self._bearing if target.point == start else bearing_of(camera, start, target.point)
        point = reached(camera, start, length, bearing)
        return Target(point, crossing=edits.crossing_at(self.project, point))

    def _enter(self) -> None:
        """Takes the typed length, or ends the chain; with no chain, starts one without the mouse."""
        if self._typed.text:
            self._extend(self._aim(self.host.pointer))
            self._follow_chain()
        elif self._chain:
            self.cancel()
        elif selected := self.workspace.selection.ids("crossing"):
            self._chain = [(selected[-1], None)]
        else:
            self._start(self._snapped(self.host.pointer or Pointer(self.host.camera.centre)))

    def _follow_chain(self) -> None:
        """A typed length may reach beyond the view."""
        camera, end = self.host.camera, self._line()[-1]
        if not camera.sees(camera.to_screen([end]), -EDGE_PIXELS).all():
            self.host.set_camera(camera.showing(end, camera.centre))

    def _start(self, target: Target) -> None:
        project, crossing = with_crossing_at(self.project, target)
        self.workspace.document.edit("Split heading" if target.spot else "Add crossing", project)
        self._chain = [(crossing, None)]

    def _bend_at(self, point: Point) -> None:
        if point != self._line()[-1]:
            self._bends.append(point)
        self._typed = Typed()

    def _extend(self, target: Target) -> None:
        source, last = self._chain[-1][0], self._line()[-1]
        if target.point == last:
            return
        if target.spot is None and target.crossing is None:
            target = target._replace(crossing=edits.crossing_at(self.project, target.point))
        project, crossing = with_crossing_at(self.project, target)
        project, heading = edits.add_heading(project, source, crossing, tuple(self._bends))
        self.workspace.document.edit("Draw heading", project)
        self._chain.append((crossing, heading))
        self._bends, self._typed, self._bearing = [], Typed(), bearing_of(self.host.camera, last, target.point)
