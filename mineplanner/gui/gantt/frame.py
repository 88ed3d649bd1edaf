"""The visible part of a chart in pixels, and hit testing."""

from typing import Literal, NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from mineplanner.gui.gantt.chart import Chart, Indices, Spans
from mineplanner.gui.gantt.rows import Row
from mineplanner.gui.gantt.timescale import Floats
from mineplanner.model.schedule import Task

MARGIN = 8
PICK_TOLERANCE = 3  # how near to a thin thing the pointer has to be


class Band(NamedTuple):
    """A strip of a line, in pixels from its top. In a span of several lines, it reaches down into the last."""

    top: float
    height: float


class Frame(NamedTuple):
    """The sizes, zoom and scroll position that turn a chart's lines and positions into pixels."""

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
        """The band of the bars, which leaves room above for due dates, and below for ghost bars."""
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
        """Return the row's rectangle across the whole view, its name included."""
        return QRectF(0, self.top_of(row.lines.start), self.width, len(row.lines) * self.line_height)

    def rows(self, chart: Chart) -> list[Row]:
        lines = slice(max(0, self.line_at(self.header_height)), max(0, self.line_at(self.height) + 1))
        return list(dict.fromkeys(chart.rows.at_line[lines]))

    def visible(self, spans: Spans) -> Indices:
        """Return the indices of the spans that are in view."""
        first, last = self.line_at(self.header_height), self.line_at(self.height)
        left, right = self.position(self.names_width - MARGIN), self.position(self.width + MARGIN)
        in_time = (np.maximum(spans.lefts, spans.rights) >= left) & (np.minimum(spans.lefts, spans.rights) <= right)
        return np.flatnonzero(in_time & (spans.lines + spans.line_counts > first) & (spans.lines <= last))

    def clipped_x(self, positions: Floats) -> Floats:
        """Return the x of each position, cut to a little beyond the view."""
        return np.clip(positions * self.day_width + self.origin, self.names_width - MARGIN, self.width + MARGIN)

    def edges(self, spans: Spans, band: Band) -> tuple[Floats, Floats]:
        """Return the y of each span's top and bottom, with a hairline between lanes."""
        tops = spans.lines * self.line_height + self.top_of(0) + band.top
        heights = (spans.line_counts - 1) * self.line_height + band.height
        return np.round(tops + spans.lane_tops * heights), np.round(tops + spans.lane_bottoms * heights) - (
            spans.lane_bottoms < 1
        )

    def rects(self, spans: Spans, chosen: Indices, band: Band) -> list[QRectF]:
        """Return the chosen spans in whole pixels, clipped to the view, with a hairline between wide neighbours."""
        lefts, rights = np.round(self.clipped_x(np.array([spans.lefts[chosen], spans.rights[chosen]])))
        widths = np.maximum(1, rights - lefts - (rights - lefts > 3))
        tops, bottoms = self.edges(spans.take(chosen), band)
        heights = bottoms - tops
        return list(map(QRectF, lefts.tolist(), tops.tolist(), widths.tolist(), heights.tolist()))


class Hit(NamedTuple):
    """What lies under a point. `number` is an index into the chart's list of that kind, or else the line."""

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
    depth, position, reach = point.y() - frame.top_of(line), frame.position(point.x()), PICK_TOLERANCE / frame.day_width
    markers = chart.due_spans._replace(rights=chart.due_spans.lefts)
    if depth <= frame.drive_band.top + PICK_TOLERANCE and (due := _nearest(markers, line, position, 2 * reach)) >= 0:
        return Hit("due", due)
    if depth >= frame.ghost_band.top - 1 and (ghost := _nearest(chart.ghost_spans, line, position, 0)) >= 0:
        return Hit("ghost", ghost)
    if (absence := _nearest(chart.absence_spans, line, position, 0)) < 0:  # downtime may be too thin to point at
        absence = _nearest(chart.absence_spans, line, position, reach, thin_only=True)
    if absence >= 0:
        return Hit("absence", absence)
    tops, bottoms = frame.edges(bars := chart.bars, frame.drive_band)
    in_lane = ((point.y() >= tops) | (bars.lane_tops == 0)) & ((point.y() <= bottoms + 1) | (bars.lane_bottoms == 1))
    if (bar := _nearest(bars._replace(line_counts=bars.line_counts * in_lane), line, position, reach)) >= 0:
        return Hit("bar", bar)
    wait = _nearest(chart.wait_spans, line, position, 0)
    return Hit("wait", wait) if wait >= 0 else Hit("empty", line)


def _nearest(spans: Spans, line: int, position: float, reach: float, *, thin_only: bool = False) -> int:
    """Return the index of the nearest span within reach, or -1. A very thin span wins over a wide neighbour."""
    distances = np.maximum(0, np.maximum(spans.lefts - position, position - spans.rights))
    near = np.flatnonzero((spans.lines <= line) & (line < spans.lines + spans.line_counts) & (distances <= reach))
    thin = near[spans.rights[near] - spans.lefts[near] < reach]
    candidates = thin if len(thin) or thin_only else near
    return int(candidates[distances[candidates].argmin()]) if len(candidates) else -1


def task_at(chart: Chart, hit: Hit) -> Task | None:
    """Return the task that a bar, a due date or a ghost bar stands for."""
    match hit.kind:
        case "bar":
            return chart.tasks[hit.number]
        case "due":
            return chart.schedule.work[chart.due_work[hit.number]]
        case "ghost":
            return chart.schedule.work.get(chart.ghost_tasks[hit.number].work)
    return None
