"""The legend along the top of the drawing. It lists only what the mine has."""

import math
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter, QPixmap

from mineplanner.gui.network.colouring import Key
from mineplanner.gui.network.painting.brush import Brush, blank, faded, greyed
from mineplanner.gui.network.painting.symbols import BADGE, symbol
from mineplanner.gui.network.painting.text import label_font, plate, short
from mineplanner.gui.network.state import MapState
from mineplanner.gui.theme import Colours, colours

MARGIN = 6
ROW = 20
GAP = 12
STROKE = 16
RAMP_STEP = 8
MOST_ROWS = 2
ROOM_FOR_COMPASS = 56
OUTDATED = "Plan out of date"


class Entry(NamedTuple):
    key: Key
    rect: QRectF


class Contents(NamedTuple):
    """All that a legend depends on, so that it is laid out and painted again only when one of these changes."""

    colour_keys: list[Key]
    symbol_keys: list[Key]
    chosen: list[str]
    is_outdated: bool
    width: int

    @classmethod
    def of(cls, state: MapState, width: int) -> "Contents":
        workspace, keys = state.workspace, state.colouring.keys if state.colouring else []
        return cls(keys, _symbol_keys(state), workspace.selection.ids("machine"), workspace.plan_is_outdated, width)


class Legend:
    def __init__(self, contents: Contents) -> None:
        self.contents = contents
        self._pictures: dict[tuple[Colours, float], QPixmap] = {}
        # Last, so that the other entries stay put while it comes and goes with each edit.
        warnings = [Key(OUTDATED, symbol="warning")] if contents.is_outdated else []
        self.entries = self._fitted(contents.colour_keys, contents.symbol_keys + warnings)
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
            colour = ink.warning if key.text == OUTDATED and key.symbol else ink.text
            label_font().write(brush, short(key.text, 30), rect.left() + _indent(key), rect.center().y(), colour)

    def _paint_sample(self, brush: Brush, key: Key, left: float, middle: float) -> None:
        ink = colours()
        if key.symbol == "driven":
            line = np.array([[left + 3, middle, left + STROKE - 3, middle]])
            brush.lines(line, ink.muted, 7)
            brush.lines(line, ink.base, 4.6)
        elif key.symbol:
            brush.stamps(np.array([[left + BADGE / 2, middle]]), symbol(key.symbol, ink, brush.ratio))
        step = RAMP_STEP if len(key.colours) > 1 else STROKE
        for number, colour in enumerate(key.colours):
            fill = greyed(colour, ink.line) if self.contents.is_outdated else colour
            plate(brush, QRectF(round(left) + number * step, middle - 2.5, step, 5), fill, radius=2 * (step == STROKE))

    def _fitted(self, colour_keys: list[Key], last: list[Key]) -> list[Entry]:
        """A large fleet is cut short, rather than cover the mine."""
        shown = min(len(colour_keys), 40)
        while True:
            rest = [Key(f"and {len(colour_keys) - shown} more")] if shown < len(colour_keys) else []
            entries = self._flowed([*colour_keys[:shown], *rest, *last])
            if shown <= 1 or entries[-1].rect.top() < MARGIN + MOST_ROWS * ROW:
                return entries
            shown -= 1

    def _flowed(self, keys: list[Key]) -> list[Entry]:
        entries, font = [], label_font()
        x = left = MARGIN + 5.0
        y = MARGIN
        for key in keys:
            width = round(_indent(key) + font.width(short(key.text, 30)))
            if x > left and x + width > self.contents.width - ROOM_FOR_COMPASS:
                x, y = left, y + ROW
            entries.append(Entry(key, QRectF(x, y, width, ROW)))
            x += width + (GAP if key.colours or key.symbol else GAP // 2)
        return entries


def _indent(key: Key) -> float:
    if len(key.colours) > 1:
        return RAMP_STEP * len(key.colours) + 6
    return STROKE + 4 if key.colours or key.symbol else 0


def _symbol_keys(state: MapState) -> list[Key]:
    geometry, layout, plan = state.geometry, state.geometry.layout, state.plan
    present = (
        ("Access", "access", geometry.access.any()),
        ("Driven", "driven", layout.driven.any()),
        ("Due", "due", layout.due.any()),
        ("Late", "late", plan and plan.late.any()),
        ("Pinned", "pinned", layout.pinned.any()),
        ("Not before", "not_before", layout.held_back.any()),
    )
    return [Key(text, symbol=name) for text, name, is_present in present if is_present]
