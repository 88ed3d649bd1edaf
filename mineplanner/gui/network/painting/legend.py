"""The legend in the top left corner of the map. It lists only what the mine has."""

import math
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter, QPixmap

from mineplanner.gui.network.painting.mine import MOVED, PAST_TINT, ROUTE_DASHES
from mineplanner.gui.network.painting.overlays import FOOTER
from mineplanner.gui.network.painting.primitives import BatchPainter, blended, label_font, paint_box, translucent
from mineplanner.gui.network.painting.symbols import BADGE, symbol
from mineplanner.gui.network.scene.camera import Projection
from mineplanner.gui.network.scene.colouring import LegendKey
from mineplanner.gui.network.scene.screen_geometry import ScreenGeometry
from mineplanner.gui.network.scene.state import MapState
from mineplanner.gui.network.scene.texts import shortened
from mineplanner.gui.theme import Colours, colours
from mineplanner.gui.widgets.painting import transparent_pixmap
from mineplanner.model.status import status_text

MARGIN = 6
ROW = 19
GAP = 12
STROKE = 16
RAMP_STEP = 8
MAX_ROWS = 2
# A drawing with width to spare has the legend down its side, if that has room for the colours and a few symbols.
WIDE_PIXELS, USUAL_SYMBOLS = 600, 5
ROOM_FOR_COMPASS = 90


class PlacedKey(NamedTuple):
    key: LegendKey
    rect: QRectF


class LegendContents(NamedTuple):
    """All that a legend depends on, so that it is laid out and painted again only when one of these changes."""

    colour_keys: list[LegendKey]
    symbol_keys: list[LegendKey]
    chosen: list[str]
    size: tuple[int, int]
    machine_count: int

    @classmethod
    def of(cls, state: MapState, screen: ScreenGeometry) -> "LegendContents":
        workspace, keys = state.workspace, state.colouring.keys
        chosen = workspace.selection.ids("machine")
        return cls(keys, _symbol_keys(state, screen), chosen, screen.camera.size, len(workspace.project.machines))


class Legend:
    def __init__(self, contents: LegendContents) -> None:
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

    def paint(self, painter: BatchPainter) -> None:
        if (look := (colours(), painter.ratio)) not in self._pictures:
            size = (math.ceil(self.rect.right()) + 2, math.ceil(self.rect.bottom()) + 2)
            self._pictures[look] = transparent_pixmap(*size, painter.ratio)
            with QPainter(self._pictures[look]) as qt:
                self._paint_entries(BatchPainter(qt, size))
        painter.qt.drawPixmap(0, 0, self._pictures[look])

    def _paint_entries(self, painter: BatchPainter) -> None:
        theme = colours()
        if self.entries:
            paint_box(painter, self.rect.translated(0.5, 0.5), translucent(theme.base, 0.92), theme.grid, 4)
        for key, rect in self.entries:
            if key.machine in self.contents.chosen:
                paint_box(painter, rect.adjusted(-3, 1, 4, 0), translucent(theme.accent, 0.2))
            self._paint_sample(painter, key, rect.left(), rect.center().y() + 0.5)
            label_font().write(
                painter, shortened(key.text, 30), rect.left() + _indent(key), rect.center().y(), theme.text
            )

    def _paint_sample(self, painter: BatchPainter, key: LegendKey, left: float, middle: float) -> None:
        theme = colours()
        if key.symbol in ("driven", "past"):
            line = np.array([[left + 3, middle, left + STROKE - 3, middle]])
            painter.lines(line, theme.muted, 7)
            painter.lines(
                line, theme.base if key.symbol == "driven" else blended(theme.muted, theme.base, PAST_TINT), 4.6
            )
        elif key.symbol == "moved":
            painter.lines(
                np.array([[left + 4, middle, left + STROKE - 4, middle]]), blended(MOVED, theme.base, 0.62), 10
            )
        elif key.symbol == "route":
            painter.lines(np.array([[left, middle, left + STROKE + 1, middle]]), theme.muted, 1, ROUTE_DASHES)
        elif key.symbol:
            painter.sprites(np.array([[left + BADGE / 2, middle]]), symbol(key.symbol, theme, painter.ratio))
        step = RAMP_STEP if len(key.colours) > 1 else STROKE
        for number, colour in enumerate(key.colours):
            paint_box(
                painter, QRectF(round(left) + number * step, middle - 2.5, step, 5), colour, radius=2 * (step == STROKE)
            )

    def _fitted(self, colour_keys: list[LegendKey], last: list[LegendKey]) -> list[PlacedKey]:
        """Return the keys with their places. A large fleet is cut short, so that the legend does not cover the mine."""
        shown = min(len(colour_keys), 40)
        while True:
            rest = [LegendKey(f"and {len(colour_keys) - shown} more")] if shown < len(colour_keys) else []
            entries = (self._in_column if self.is_column else self._in_rows)([*colour_keys[:shown], *rest, *last])
            if shown <= 1 or entries[-1].rect.bottom() <= (self._bottom if self.is_column else MARGIN + MAX_ROWS * ROW):
                return entries
            shown -= 1

    def _in_column(self, keys: list[LegendKey]) -> list[PlacedKey]:
        return [
            PlacedKey(key, QRectF(MARGIN + 5, MARGIN + row * ROW, _width(key), ROW)) for row, key in enumerate(keys)
        ]

    def _in_rows(self, keys: list[LegendKey]) -> list[PlacedKey]:
        entries = []
        x = left = MARGIN + 5.0
        y = MARGIN
        for key in keys:
            width = _width(key)
            if x > left and x + width > self.contents.size[0] - ROOM_FOR_COMPASS:
                x, y = left, y + ROW
            entries.append(PlacedKey(key, QRectF(x, y, width, ROW)))
            x += width + (GAP if key.colours or key.symbol else GAP // 2)
        return entries


def _width(key: LegendKey) -> int:
    return round(_indent(key) + label_font().width(shortened(key.text, 30)))


def _indent(key: LegendKey) -> float:
    if len(key.colours) > 1:
        return RAMP_STEP * len(key.colours) + 6
    return STROKE + 4 if key.colours or key.symbol else 0


def _symbol_keys(state: MapState, screen: ScreenGeometry) -> list[LegendKey]:
    geometry, topology, plan = state.geometry, state.geometry.topology, state.plan
    status = status_text(plan.project, plan.schedule.status) if plan and plan.schedule.status else ""
    present = (
        ("Access", "access", geometry.access.any()),
        ("Driven", "driven", topology.driven.any()),
        (f"Driven by {status}", "past", status),
        ("Job", "job", (topology.job_crossings >= 0).any()),
        ("Transport", "route", plan and plan.routes and state.display.routes),
        ("Stacked", "stack", screen.camera.projection is Projection.PLAN and len(geometry.stacked_pairs[0])),
        ("Due", "due", topology.due.any()),
        ("Late", "late", plan and plan.late.any()),
        ("Past its target", "missed_target", plan and plan.missed_targets.any()),
        ("Locked", "locked", state.workspace.project.locks),
        ("Pinned", "pinned", topology.pinned.any()),
        ("Not before", "not_before", topology.held_back.any() or state.workspace.project.holds),
        ("Moved", "moved", state.workspace.moved and state.display.moved),
    )
    return [LegendKey(text, symbol=name) for text, name, is_present in present if is_present]
