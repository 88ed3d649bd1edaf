"""What is painted over the chart, and changes often: the selection, the lit chain, the time cursor and a drag."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QPainter

from mineplanner.gui.gantt import marks
from mineplanner.gui.gantt.chart import Chart, Indices
from mineplanner.gui.gantt.frame import Frame
from mineplanner.gui.gantt.painting import paint_bars
from mineplanner.gui.theme import colours
from mineplanner.gui.workspace import Selection
from mineplanner.model import wording
from mineplanner.model.dependencies import Link
from mineplanner.model.schedule import Drive, Task


class Drop(NamedTuple):
    """A dragged heading over a machine's row, with the reason why it cannot go there, if any."""

    heading: str
    machine: str
    refusal: str


def selected_bars(chart: Chart, selection: Selection) -> list[int]:
    bars = [chart.bar_of[name] for name in selection.ids("heading") if name in chart.bar_of]
    transport = selection.transport
    return [*bars, chart.tasks.index(transport)] if transport and transport in chart.tasks else bars


def paint_selection(painter: QPainter, chart: Chart, frame: Frame, selection: Selection) -> None:
    theme = colours()
    painter.setClipRect(QRectF(0, frame.header_height, frame.width, frame.height))
    rows = {chart.row_of.get(name) for name in selection.ids(chart.row_kind)}
    tops = (frame.top_of(row) for row in frame.rows(len(chart.row_ids)) if row in rows)
    marks.fill(painter, [QRectF(0, y, frame.width, frame.row_height) for y in tops], marks.tinted(theme.accent, 40))
    painter.setClipRect(frame.plot)
    rects = frame.rects(chart.bars, _in_view(chart, frame, selected_bars(chart, selection)), frame.drive_band)
    marks.outline(painter, rects, theme.base)
    marks.outline(painter, [rect.adjusted(-1, -1, 2, 2) for rect in rects], theme.text, 2)
    headings = set(selection.ids("heading"))
    ghosts = [number for number, drive in enumerate(chart.ghost_drives) if drive.heading in headings]
    marks.outline(
        painter, frame.rects(chart.ghosts, np.array(ghosts, dtype=np.intp), frame.ghost_band), theme.accent, 2
    )
    painter.setClipping(False)


def paint_veil(painter: QPainter, frame: Frame) -> None:
    painter.fillRect(frame.plot, marks.tinted(colours().base, 175))


def paint_chain(painter: QPainter, chart: Chart, frame: Frame, headings: Iterable[str], links: list[Link]) -> None:
    """Everything else fades, and a line leads from each task to the one that waited for it."""
    bar_of: dict[Task, int] = {task: bar for bar, task in enumerate(chart.tasks)}
    lit = [chart.bar_of[name] for name in headings if name in chart.bar_of]
    lit += [bar_of[link.task] for link in links if link.task in bar_of and not isinstance(link.task, Drive)]
    paint_veil(painter, frame)
    painter.setClipRect(frame.plot)
    bars, middle, steps = chart.bars, frame.wait_band.top + 1, []
    for link in links:
        if link.task in bar_of and link.awaited.task in bar_of:
            earlier, later = bar_of[link.awaited.task], bar_of[link.task]
            start = QPointF(_near_view(frame, bars.rights[earlier]), frame.top_of(bars.rows[earlier]) + middle)
            end = QPointF(_near_view(frame, bars.lefts[later]), frame.top_of(bars.rows[later]) + middle)
            corner = QPointF(start.x(), end.y())
            steps += [QLineF(start, corner), QLineF(corner, end)]
    marks.lines(painter, steps, colours().text, 1.5)
    paint_bars(painter, chart, frame, _in_view(chart, frame, lit))
    painter.setClipping(False)


def paint_cursor(painter: QPainter, chart: Chart, frame: Frame, time: float) -> None:
    x, accent = frame.x(float(chart.scale.ends(time))), colours().accent
    if frame.names_width <= x <= frame.width:
        marks.lines(painter, [QLineF(x, frame.header_height / 2, x, frame.height)], accent, 2)
        marks.flag(painter, x, frame.header_height / 2, wording.end_text(chart.project, time), accent, frame.plot)


def paint_drop(painter: QPainter, chart: Chart, frame: Frame, drop: Drop) -> None:
    if drop.heading not in chart.bar_of or drop.machine not in chart.row_of:
        return
    bar, top = chart.bar_of[drop.heading], frame.top_of(chart.row_of[drop.machine])
    colour = colours().error if drop.refusal else colours().accent
    painter.fillRect(QRectF(0, top, frame.width, frame.row_height), marks.tinted(colour, 50))
    [rect] = frame.rects(chart.bars, np.array([bar]), frame.drive_band)
    rect.moveTop(top + frame.drive_band.top)
    marks.fill(painter, [rect], marks.tinted(chart.colours[drop.machine], 200))
    marks.outline(painter, [rect], colour, 2)
    text = drop.refusal or f"Pin {chart.project.heading_by_id[drop.heading].label} to {drop.machine}"
    marks.flag(painter, rect.center().x(), top - painter.fontMetrics().height(), text, colour, frame.plot)


def _in_view(chart: Chart, frame: Frame, bars: list[int]) -> Indices:
    return np.intersect1d(frame.visible(chart.bars), np.array(bars, dtype=np.intp))


def _near_view(frame: Frame, position: float) -> float:
    return min(max(frame.x(position), 0), frame.width + 2)
