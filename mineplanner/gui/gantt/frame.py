"""The part of a chart that is in view, in pixels, and what lies under a point of it."""

from typing import Literal, NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from mineplanner.gui.gantt.chart import Chart, Indices, Spans
from mineplanner.gui.gantt.rows import Row
from mineplanner.gui.gantt.timescale import Floats

MARGIN = 8
REACH = 3  # how near to a thin thing the pointer has to be


class Band(NamedTuple):
    """A strip of a line, in pixels from its top. For a thing that is several lines deep, it reaches into the last."""

    top: float
    height: float


class Frame(NamedTuple):
    width: int
    height: int
    names_width: int
    header_height: int
    line_height: int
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
        return Band(5, self.line_height - (13 if self.has_ghosts else 8))

    @property
    def transport_band(self) -> Band:
        top, height = self.drive_band
        return Band(top + height // 5, height - 2 * (height // 5))

    @property
    def wait_band(self) -> Band:
        top, height = self.drive_band
        return Band(top + height // 2 - 1, 2)

    @property
    def whole_band(self) -> Band:
        return Band(1, self.line_height - 1)

    @property
    def ghost_band(self) -> Band:
        return Band(self.line_height - 6, 4)

    def x(self, position: float) -> float:
        return self.origin + position * self.day_width

    def position(self, x: float) -> float:
        return (x - self.origin) / self.day_width

    def top_of(self, line: int) -> float:
        return self.header_height + line * self.line_height - self.scroll_y

    def line_at(self, y: float) -> int:
        return int((y - self.header_height + self.scroll_y) // self.line_height)

    def box_of(self, row: Row) -> QRectF:
        """The whole width of the row, with its name."""
        return QRectF(0, self.top_of(row.lines.start), self.width, len(row.lines) * self.line_height)

    def rows(self, chart: Chart) -> list[Row]:
        lines = slice(max(0, self.line_at(self.header_height)), max(0, self.line_at(self.height) + 1))
        return list(dict.fromkeys(chart.rows.at_line[lines]))

    def visible(self, spans: Spans) -> Indices:
        first, last = self.line_at(self.header_height), self.line_at(self.height)
        left, right = self.position(self.names_width - MARGIN), self.position(self.width + MARGIN)
        in_time = (np.maximum(spans.lefts, spans.rights) >= left) & (np.minimum(spans.lefts, spans.rights) <= right)
        return np.flatnonzero(in_time & (spans.lines + spans.depths > first) & (spans.lines <= last))

    def near_view(self, positions: Floats) -> Floats:
        """Return the x of each position, cut to a little beyond the view."""
        return np.clip(positions * self.day_width + self.origin, self.names_width - MARGIN, self.width + MARGIN)

    def edges(self, spans: Spans, band: Band) -> tuple[Floats, Floats]:
        """Return the y of each thing's top and bottom, with a hairline between lanes."""
        tops = spans.lines * self.line_height + self.top_of(0) + band.top
        heights = (spans.depths - 1) * self.line_height + band.height
        return np.round(tops + spans.uppers * heights), np.round(tops + spans.lowers * heights) - (spans.lowers < 1)

    def rects(self, spans: Spans, chosen: Indices, band: Band) -> list[QRectF]:
        """Cut to the view, in whole pixels, and with a hairline between neighbours where there is room for one."""
        lefts, rights = np.round(self.near_view(np.array([spans.lefts[chosen], spans.rights[chosen]])))
        widths = np.maximum(1, rights - lefts - (rights - lefts > 3))
        tops, bottoms = self.edges(spans.chosen(chosen), band)
        heights = bottoms - tops
        return list(map(QRectF, lefts.tolist(), tops.tolist(), widths.tolist(), heights.tolist()))


class Hit(NamedTuple):
    """`number` counts in the chart's list of that kind. For a name, a load and an empty place it is the line."""

    kind: Literal["header", "name", "bar", "due", "ghost", "wait", "absence", "load", "empty", "nothing"]
    number: int = 0


def hit_at(chart: Chart, frame: Frame, point: QPointF) -> Hit:
    line = frame.line_at(point.y())
    if point.y() < frame.header_height:
        return Hit("header" if point.x() >= frame.names_width else "nothing")
    if line >= chart.line_count:
        return Hit("nothing")
    if point.x() < frame.names_width:
        return Hit("name", line)
    if chart.rows.at_line[line].kind == "resource":
        return Hit("load", line)
    depth, position, reach = point.y() - frame.top_of(line), frame.position(point.x()), REACH / frame.day_width
    markers = chart.dues._replace(rights=chart.dues.lefts)
    if depth <= frame.drive_band.top + REACH and (due := _nearest(markers, line, position, 2 * reach)) >= 0:
        return Hit("due", due)
    if depth >= frame.ghost_band.top - 1 and (ghost := _nearest(chart.ghosts, line, position, 0)) >= 0:
        return Hit("ghost", ghost)
    if (absence := _nearest(chart.away, line, position, 0)) < 0:  # downtime may be too thin to point at
        absence = _nearest(chart.away, line, position, reach, thin_only=True)
    if absence >= 0:
        return Hit("absence", absence)
    tops, bottoms = frame.edges(bars := chart.bars, frame.drive_band)
    in_lane = ((point.y() >= tops) | (bars.uppers == 0)) & ((point.y() <= bottoms + 1) | (bars.lowers == 1))
    if (bar := _nearest(bars._replace(depths=bars.depths * in_lane), line, position, reach)) >= 0:
        return Hit("bar", bar)
    wait = _nearest(chart.gaps, line, position, 0)
    return Hit("wait", wait) if wait >= 0 else Hit("empty", line)


def _nearest(spans: Spans, line: int, position: float, reach: float, *, thin_only: bool = False) -> int:
    """Or -1. A span too thin to point at wins over its wide neighbour."""
    distances = np.maximum(0, np.maximum(spans.lefts - position, position - spans.rights))
    near = np.flatnonzero((spans.lines <= line) & (line < spans.lines + spans.depths) & (distances <= reach))
    thin = near[spans.rights[near] - spans.lefts[near] < reach]
    candidates = thin if len(thin) or thin_only else near
    return int(candidates[distances[candidates].argmin()]) if len(candidates) else -1
