"""The legend in the top left corner of the map. It lists only what the mine has."""

import math
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter, QPixmap

from mineplanner.gui.network.camera import Projection
from mineplanner.gui.network.colouring import Key
from mineplanner.gui.network.frame import Frame
from mineplanner.gui.network.painting.brush import Brush, blank, faded, mixed
from mineplanner.gui.network.painting.mine import MOVED
from mineplanner.gui.network.painting.overlays import FOOTER
from mineplanner.gui.network.painting.symbols import BADGE, symbol
from mineplanner.gui.network.painting.text import label_font, plate, short
from mineplanner.gui.network.painting.work import PAST_TINT, ROUTE_DASHES
from mineplanner.gui.network.state import MapState
from mineplanner.gui.theme import Colours, colours
from mineplanner.model.status import status_text

MARGIN = 6
ROW = 19
GAP = 12
STROKE = 16
RAMP_STEP = 8
MOST_ROWS = 2
# A drawing with width to spare has the legend down its side, if that has room for the colours and a few symbols.
WIDE_PIXELS, USUAL_SYMBOLS = 600, 5
ROOM_FOR_COMPASS = 90


class Entry(NamedTuple):
    key: Key
    rect: QRectF


class Contents(NamedTuple):
    """All that a legend depends on, so that it is laid out and painted again only when one of these changes."""

    colour_keys: list[Key]
    symbol_keys: list[Key]
    chosen: list[str]
    size: tuple[int, int]
    machine_count: int

    @classmethod
    def of(cls, state: MapState, frame: Frame) -> "Contents":
        workspace, keys = state.workspace, state.colouring.keys
        chosen = workspace.selection.ids("machine")
        return cls(keys, _symbol_keys(state, frame), chosen, frame.camera.size, len(workspace.project.machines))


class Legend:
    def __init__(self, contents: Contents) -> None:
        self.contents = contents
        self._pictures: dict[tuple[Colours, float], QPixmap] = {}
        # The fleet counts as well as the plan's keys, so that the legend stays on its side when the plan arrives.
        (width, height), wanted = contents.size, max(contents.machine_count, len(contents.colour_keys)) + USUAL_SYMBOLS
        self._bottom = height - FOOTER
        self.is_column = width > max(WIDE_PIXELS, 2 * height) and MARGIN + wanted * ROW <= self._bottom
        self.entries = self._fitted(contents.colour_keys, contents.symbol_keys)
        self.rect = QRectF()
        for entry in self.entries:
            self.rect |= entry.rect.adjusted(-5, -1, 5, 1)

    def machine_at(self, point: QPointF) -> str | None:
        return next((entry.key.machine for entry in self.entries if entry.rect.contains(point)), None)

    def paint(self, brush: Brush) -> None:
        if (look := (colours(), brush.ratio)) not in self._pictures:
            size = (math.ceil(self.rect.right()) + 2, math.ceil(self.rect.bottom()) + 2)
            self._pictures[look] = blank(*size, brush.ratio)
            with QPainter(self._pictures[look]) as painter:
                self._paint_entries(Brush(painter, size))
        brush.painter.drawPixmap(0, 0, self._pictures[look])

    def _paint_entries(self, brush: Brush) -> None:
        ink = colours()
        if self.entries:
            plate(brush, self.rect.translated(0.5, 0.5), faded(ink.base, 0.92), ink.grid, 4)
        for key, rect in self.entries:
            if key.machine in self.contents.chosen:
                plate(brush, rect.adjusted(-3, 1, 4, 0), faded(ink.accent, 0.2))
            self._paint_sample(brush, key, rect.left(), rect.center().y() + 0.5)
            label_font().write(brush, short(key.text, 30), rect.left() + _indent(key), rect.center().y(), ink.text)

    def _paint_sample(self, brush: Brush, key: Key, left: float, middle: float) -> None:
        ink = colours()
        if key.symbol in ("driven", "past"):
            line = np.array([[left + 3, middle, left + STROKE - 3, middle]])
            brush.lines(line, ink.muted, 7)
            brush.lines(line, ink.base if key.symbol == "driven" else mixed(ink.muted, ink.base, PAST_TINT), 4.6)
        elif key.symbol == "moved":
            brush.lines(np.array([[left + 4, middle, left + STROKE - 4, middle]]), mixed(MOVED, ink.base, 0.62), 10)
        elif key.symbol == "route":
            brush.lines(np.array([[left, middle, left + STROKE + 1, middle]]), ink.muted, 1, ROUTE_DASHES)
        elif key.symbol:
            brush.stamps(np.array([[left + BADGE / 2, middle]]), symbol(key.symbol, ink, brush.ratio))
        step = RAMP_STEP if len(key.colours) > 1 else STROKE
        for number, colour in enumerate(key.colours):
            plate(
                brush, QRectF(round(left) + number * step, middle - 2.5, step, 5), colour, radius=2 * (step == STROKE)
            )

    def _fitted(self, colour_keys: list[Key], last: list[Key]) -> list[Entry]:
        """Return the keys with their places. A large fleet is cut short, so that the legend does not cover the mine."""
        shown = min(len(colour_keys), 40)
        while True:
            rest = [Key(f"and {len(colour_keys) - shown} more")] if shown < len(colour_keys) else []
            entries = (self._in_column if self.is_column else self._in_rows)([*colour_keys[:shown], *rest, *last])
            if shown <= 1 or entries[-1].rect.bottom() <= (
                self._bottom if self.is_column else MARGIN + MOST_ROWS * ROW
            ):
                return entries
            shown -= 1

    def _in_column(self, keys: list[Key]) -> list[Entry]:
        return [Entry(key, QRectF(MARGIN + 5, MARGIN + row * ROW, _width(key), ROW)) for row, key in enumerate(keys)]

    def _in_rows(self, keys: list[Key]) -> list[Entry]:
        entries = []
        x = left = MARGIN + 5.0
        y = MARGIN
        for key in keys:
            width = _width(key)
            if x > left and x + width > self.contents.size[0] - ROOM_FOR_COMPASS:
                x, y = left, y + ROW
            entries.append(Entry(key, QRectF(x, y, width, ROW)))
            x += width + (GAP if key.colours or key.symbol else GAP // 2)
        return entries


def _width(key: Key) -> int:
    return round(_indent(key) + label_font().width(short(key.text, 30)))


def _indent(key: Key) -> float:
    if len(key.colours) > 1:
        return RAMP_STEP * len(key.colours) + 6
    return STROKE + 4 if key.colours or key.symbol else 0


def _symbol_keys(state: MapState, frame: Frame) -> list[Key]:
    geometry, layout, plan = state.geometry, state.geometry.layout, state.plan
    status = status_text(plan.project, plan.schedule.status) if plan and plan.schedule.status else ""
    present = (
        ("Access", "access", geometry.access.any()),
        ("Driven", "driven", layout.driven.any()),
        (f"Driven by {status}", "past", status),
        ("Job", "job", (layout.job_crossings >= 0).any()),
        ("Transport", "route", plan and plan.routes and state.display.routes),
        ("Stacked", "stack", frame.camera.projection is Projection.PLAN and len(geometry.stacked_pairs[0])),
        ("Due", "due", layout.due.any()),
        ("Late", "late", plan and plan.late.any()),
        ("Past its target", "missed_target", plan and plan.missed_targets.any()),
        ("Locked", "locked", state.workspace.project.locks),
        ("Pinned", "pinned", layout.pinned.any()),
        ("Not before", "not_before", layout.held_back.any() or state.workspace.project.holds),
        ("Moved", "moved", state.workspace.moved and state.display.moved),
    )
    return [Key(text, symbol=name) for text, name, is_present in present if is_present]
