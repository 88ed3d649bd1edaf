"""The legend in the top left corner of the drawing. It lists only what the mine has."""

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
from mineplanner.gui.network.painting.work import ROUTE_DASHES
from mineplanner.gui.network.state import MapState
from mineplanner.gui.theme import Colours, colours

MARGIN = 6
ROW = 19
GAP = 12
STROKE = 16
RAMP_STEP = 8
MOST_ROWS = 2
WIDE_PIXELS = 600
ROOM_FOR_COMPASS = 56


class Entry(NamedTuple):
    key: Key
    rect: QRectF


class Contents(NamedTuple):
    """All that a legend depends on, so that it is laid out and painted again only when one of these changes."""

    colour_keys: list[Key]
    symbol_keys: list[Key]
    chosen: list[str]
    size: tuple[int, int]

    @classmethod
    def of(cls, state: MapState, frame: Frame) -> "Contents":
        workspace, keys = state.workspace, state.colouring.keys
        chosen = workspace.selection.ids("machine")
        return cls(keys, _symbol_keys(state, frame), chosen, frame.camera.size)


class Legend:
    def __init__(self, contents: Contents) -> None:
        self.contents = contents
        self._pictures: dict[tuple[Colours, float], QPixmap] = {}
        self.is_column = is_wide(contents.size)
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
        if key.symbol == "driven":
            line = np.array([[left + 3, middle, left + STROKE - 3, middle]])
            brush.lines(line, ink.muted, 7)
            brush.lines(line, ink.base, 4.6)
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
        """A large fleet is cut short, rather than cover the mine."""
        shown = min(len(colour_keys), 40)
        while True:
            rest = [Key(f"and {len(colour_keys) - shown} more")] if shown < len(colour_keys) else []
            entries = (self._in_columns if self.is_column else self._in_rows)([*colour_keys[:shown], *rest, *last])
            if shown <= 1 or self._fits(entries):
                return entries
            shown -= 1

    def _fits(self, entries: list[Entry]) -> bool:
        if self.is_column:
            return len({entry.rect.left() for entry in entries}) <= MOST_ROWS
        return entries[-1].rect.top() < MARGIN + MOST_ROWS * ROW

    def _in_columns(self, keys: list[Key]) -> list[Entry]:
        entries: list[Entry] = []
        rows = max(1, (self.contents.size[1] - FOOTER - 2 * MARGIN) // ROW)
        for first in range(0, len(keys), rows):
            left = max((entry.rect.right() + GAP for entry in entries), default=MARGIN + 5.0)
            column = enumerate(keys[first : first + rows])
            entries += [Entry(key, QRectF(left, MARGIN + row * ROW, _width(key), ROW)) for row, key in column]
        return entries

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


def is_wide(size: tuple[int, int]) -> bool:
    """Return whether a drawing of this size has width to spare, so that the legend goes down its side."""
    return size[0] > max(WIDE_PIXELS, 2 * size[1])


def _width(key: Key) -> int:
    return round(_indent(key) + label_font().width(short(key.text, 30)))


def _indent(key: Key) -> float:
    if len(key.colours) > 1:
        return RAMP_STEP * len(key.colours) + 6
    return STROKE + 4 if key.colours or key.symbol else 0


def _symbol_keys(state: MapState, frame: Frame) -> list[Key]:
    geometry, layout, plan = state.geometry, state.geometry.layout, state.plan
    present = (
        ("Access", "access", geometry.access.any()),
        ("Driven", "driven", layout.driven.any()),
        ("Job", "job", (layout.job_crossings >= 0).any()),
        ("Transport", "route", plan and plan.routes and state.display.routes),
        ("Stacked", "stack", frame.camera.projection is Projection.PLAN and len(geometry.stacked_pairs[0])),
        ("Due", "due", layout.due.any()),
        ("Late", "late", plan and plan.late.any()),
        ("Past its target", "missed_target", plan and plan.missed_targets.any()),
        ("Pinned", "pinned", layout.pinned.any()),
        ("Not before", "not_before", layout.held_back.any()),
        ("Moved", "moved", state.workspace.moved and state.display.moved),
    )
    return [Key(text, symbol=name) for text, name, is_present in present if is_present]
