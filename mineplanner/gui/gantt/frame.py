"""The part of a chart that is in view, in pixels, and what lies under a point of it."""

from typing import Literal, NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from mineplanner.gui.gantt.chart import Chart, Indices, Spans

MARGIN = 8
REACH = 3  # how near to a thin thing the pointer has to be


class Band(NamedTuple):
    """A strip of a row, in pixels from the row's top."""

    top: float
    height: float


class Frame(NamedTuple):
    width: int
    height: int
    names_width: int
    header_height: int
    row_height: int
    has_ghosts: bool
    day_width: float
    scroll_x: int
    scroll_y: int

    @property
    def plot(self) -> QRectF:
        return QRectF(QPointF(self.names_width, self.header_height), QPointF(self.width, self.height))

    @property
    def origin(self) -> float:
        return self.names_width + MARGIN - self.scroll_x

    @property
    def drive_band(self) -> Band:
        """It leaves room above for due dates, and below for ghosts."""
        return Band(5, self.row_height - (13 if self.has_ghosts else 8))

    @property
    def transport_band(self) -> Band:
        top, height = self.drive_band
        return Band(top + height // 5, height - 2 * (height // 5))

    @property
    def wait_band(self) -> Band:
        top, height = self.drive_band
        return Band(top + height // 2 - 1, 2)

    @property
    def ghost_band(self) -> Band:
        return Band(self.row_height - 6, 4)

    def x(self, position: float) -> float:
        return self.origin + position * self.day_width

    def position(self, x: float) -> float:
        return (x - self.origin) / self.day_width

    def top_of(self, row: int) -> float:
        return self.header_height + row * self.row_height - self.scroll_y

    def row_at(self, y: float) -> int:
        return int((y - self.header_height + self.scroll_y) // self.row_height)

    def rows(self, count: int) -> range:
        return range(max(0, self.row_at(self.header_height)), min(count, self.row_at(self.height) + 1))

    def visible(self, spans: Spans) -> Indices:
        first, last = self.row_at(self.header_height), self.row_at(self.height)
        left, right = self.position(self.names_width - MARGIN), self.position(self.width + MARGIN)
        in_time = (np.maximum(spans.lefts, spans.rights) >= left) & (np.minimum(spans.lefts, spans.rights) <= right)
        return np.flatnonzero(in_time & (spans.rows >= first) & (spans.rows <= last))

    def rects(self, spans: Spans, chosen: Indices, band: Band) -> list[QRectF]:
        """Cut to the view, in whole pixels, and with a hairline between neighbours where there is room for one."""
        edges = np.array([spans.lefts[chosen], spans.rights[chosen]]) * self.day_width + self.origin
        lefts, rights = np.round(np.clip(edges, self.names_width - MARGIN, self.width + MARGIN))
        widths = np.maximum(1, rights - lefts - (rights - lefts > 3))
        tops = spans.rows[chosen] * self.row_height + self.top_of(0) + band.top
        corners = zip(lefts.tolist(), tops.tolist(), widths.tolist(), strict=True)
        return [QRectF(left, top, width, band.height) for left, top, width in corners]


class Hit(NamedTuple):
    """`number` counts in the chart's list of that kind."""

    kind: Literal["header", "name", "bar", "due", "ghost", "wait", "nothing"]
    number: int = 0


def hit_at(chart: Chart, frame: Frame, point: QPointF) -> Hit:
    row = frame.row_at(point.y())
    if point.y() < frame.header_height:
        return Hit("header" if point.x() >= frame.names_width else "nothing")
    if row >= len(chart.row_ids):
        return Hit("nothing")
    if point.x() < frame.names_width:
        return Hit("name", row)
    depth, position, day = point.y() - frame.top_of(row), frame.position(point.x()), frame.day_width
    markers = chart.dues._replace(rights=chart.dues.lefts)
    if depth <= frame.drive_band.top + REACH and (due := _nearest(markers, row, position, 2 * REACH / day)) >= 0:
        return Hit("due", due)
    if depth >= frame.ghost_band.top - 1 and (ghost := _nearest(chart.ghosts, row, position, 0)) >= 0:
        return Hit("ghost", ghost)
    if (bar := _nearest(chart.bars, row, position, REACH / day)) >= 0:
        return Hit("bar", bar)
    wait = _nearest(chart.gaps, row, position, 0)
    return Hit("wait", wait) if wait >= 0 else Hit("nothing")


def _nearest(spans: Spans, row: int, position: float, reach: float) -> int:
    """Or -1. A span too thin to point at wins over its wide neighbour."""
    distances = np.maximum(0, np.maximum(spans.lefts - position, position - spans.rights))
    near = np.flatnonzero((spans.rows == row) & (distances <= reach))
    thin = near[spans.rights[near] - spans.lefts[near] < reach]
    candidates = thin if len(thin) else near
    return int(candidates[distances[candidates].argmin()]) if len(candidates) else -1
