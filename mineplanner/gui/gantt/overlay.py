"""What is painted over the bars: the selection, the highlighted chain, the time cursor and a drag's preview."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QPainter

from mineplanner.gui.gantt import marks
from mineplanner.gui.gantt.chart import Chart, Indices
from mineplanner.gui.gantt.frame import Frame
from mineplanner.gui.gantt.painting import paint_arrows, paint_bars
from mineplanner.gui.theme import colours
from mineplanner.gui.workspace import Selection
from mineplanner.model import wording
from mineplanner.model.schedule import Task

if TYPE_CHECKING:
    from mineplanner.search.dependencies import Link

FLAG_GAP = 6


class DragPreview(NamedTuple):
    """The outline of what is dragged, and a text at the pointer. `role` names their colour."""

    outline: QRectF
    point: QPointF
    text: str
    role: str


def selected_bars(chart: Chart, selection: Selection) -> list[int]:
    bars = [chart.bar_of[name] for name in selection.work if name in chart.bar_of]
    transport = selection.transport
    return [*bars, chart.tasks.index(transport)] if transport and transport in chart.rows.places else bars


def paint_selection(painter: QPainter, chart: Chart, frame: Frame, selection: Selection) -> None:
    if not (selection.items or selection.transport):
        return
    theme, items, work = colours(), set(selection.items), set(selection.work)
    painter.setClipRect(QRectF(0, frame.header_height, frame.width, frame.height))
    boxes = [frame.box_of(row) for row in frame.rows(chart) if row.item in items]
    marks.fill(painter, boxes, marks.tinted(theme.accent, 40))
    painter.setClipRect(frame.plot)
    bars = np.union1d(chart.bars_of(work), selected_bars(chart, selection)).astype(np.intp)
    paint_arrows(painter, chart, frame, chart.links[np.isin(chart.links, bars).any(axis=1)], theme.accent, 2)
    rects = frame.rects(chart.bars, _in_view(chart, frame, bars), frame.drive_band)
    marks.outline(painter, rects, theme.base)
    marks.outline(painter, [rect.adjusted(-1, -1, 2, 2) for rect in rects], theme.text, 2)
    ghosts = np.array([number for number, task in enumerate(chart.ghost_tasks) if task.work in work], dtype=np.intp)
    marks.outline(painter, frame.rects(chart.ghost_spans, ghosts, frame.ghost_band), theme.accent, 2)
    painter.setClipping(False)


def paint_chain(painter: QPainter, chart: Chart, frame: Frame, work_ids: Iterable[str], links: "list[Link]") -> None:
    """Fade all other work, and draw an arrow from each task of the chain to the one that waited for it."""
    bar_of: dict[Task | None, int] = {task: bar for bar, task in enumerate(chart.tasks)}
    lit = np.union1d(chart.bars_of(work_ids), [bar_of[link.task] for link in links if link.task in bar_of])
    pairs = [(bar_of.get(link.awaited.task), bar_of.get(link.task)) for link in links]
    painter.fillRect(frame.plot, marks.tinted(colours().base, 175))
    painter.setClipRect(frame.plot)
    known = np.array([pair for pair in pairs if None not in pair], dtype=np.intp)
    paint_arrows(painter, chart, frame, known, colours().text, 1.5)
    paint_bars(painter, chart, frame, _in_view(chart, frame, lit.astype(np.intp)))
    painter.setClipping(False)


def paint_cursor(painter: QPainter, chart: Chart, frame: Frame, time: float) -> None:
    x, accent = frame.x(float(chart.scale.ends(time))), colours().accent
    if frame.names_width <= x <= frame.width:
        marks.lines(painter, [QLineF(x, frame.header_height / 2, x, frame.height)], accent, 2)
        marks.flag(painter, x, frame.header_height / 2, wording.end_text(chart.project, time), accent, frame.plot)


def paint_drag_preview(painter: QPainter, frame: Frame, preview: DragPreview) -> None:
    colour = getattr(colours(), preview.role)
    painter.setClipRect(frame.plot)
    marks.fill(painter, [preview.outline], marks.tinted(colour, 60))
    marks.outline(painter, [preview.outline], colour, 2)
    painter.setClipping(False)
    height = (preview.text.count("\n") + 1) * painter.fontMetrics().height() + FLAG_GAP
    has_room_below = preview.outline.bottom() + 2 * FLAG_GAP + height < frame.height
    top = preview.outline.bottom() + 2 * FLAG_GAP if has_room_below else preview.outline.top() - height
    marks.flag(painter, preview.point.x(), top, preview.text, colour, frame.plot)


def _in_view(chart: Chart, frame: Frame, bars: Indices) -> Indices:
    return np.intersect1d(frame.visible(chart.bars), bars)
