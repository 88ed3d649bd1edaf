"""The layer that changes only with the plan or the frame: axis, names, bars and loads."""

import math

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from mineplanner.charts.palette import LATE, ink_on
from mineplanner.gui.gantt import marks
from mineplanner.gui.gantt.chart import Chart, Flags, Indices, StepFunction
from mineplanner.gui.gantt.frame import Band, Frame
from mineplanner.gui.gantt.rows import Row
from mineplanner.gui.gantt.timescale import Period, tiers
from mineplanner.gui.theme import colours, icon
from mineplanner.model import wording
from mineplanner.model.schedule import Drive
from mineplanner.model.status import status_text
from mineplanner.search.reasons import amount_text

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine
MIN_SHADED_DAY_WIDTH = 1.5
MIN_LABELLED_BAR_WIDTH = 20
MAX_FULL_SIZE_DUE_DATES = 50
MAX_LINKS = 30
NAME_INDENT, NAME_RIGHT_MARGIN = 20, 22


def paint_chart(painter: QPainter, chart: Chart, frame: Frame) -> None:
    left, right = frame.position(frame.names_width), frame.position(frame.width)
    days_per_character = painter.fontMetrics().horizontalAdvance("0") / frame.day_width
    upper, lower = tiers(chart.scale.calendar, left, right, days_per_character)
    painter.fillRect(0, 0, frame.width, frame.height, QColor(colours().base))
    painter.setClipRect(frame.plot)
    _paint_background(painter, chart, frame, upper, lower)
    marks.waits(painter, frame.rects(chart.wait_spans, frame.visible(chart.wait_spans), frame.wait_band))
    marks.fill(
        painter,
        frame.rects(chart.group_spans, frame.visible(chart.group_spans), frame.transport_band),
        QColor(colours().muted),
    )
    ghosts = frame.visible(chart.ghost_spans)
    for moved in (False, True):
        subset = ghosts[chart.ghost_moved[ghosts] == moved]
        marks.ghosts(painter, frame.rects(chart.ghost_spans, subset, frame.ghost_band), moved=moved)
    paint_bars(painter, chart, frame, frame.visible(chart.bars))
    _paint_links(painter, chart, frame)
    marks.holds(painter, frame.rects(chart.holds, frame.visible(chart.holds), frame.drive_band))
    _paint_due_dates(painter, chart, frame)
    for row in frame.rows(chart):
        if row.kind == "resource":
            _paint_load(painter, chart, frame, row)
    painter.setClipping(False)
    _paint_names(painter, chart, frame)
    _paint_header(painter, frame, upper, lower)
    _paint_past(painter, chart, frame)


def paint_bars(painter: QPainter, chart: Chart, frame: Frame, bars: Indices) -> None:
    def rects_of(chosen: Indices) -> list[QRectF]:
        return frame.rects(chart.bars, chosen, frame.drive_band)

    work = bars[chart.is_work[bars] & ~chart.is_milestone[bars]]
    for colour in np.unique(chart.colours[work]).tolist():
        marks.fill(painter, rects_of(work[chart.colours[work] == colour]), QColor(colour))
    marks.late_drives(painter, rects_of(work[chart.is_late[work]]))
    marks.transports(painter, frame.rects(chart.bars, bars[~chart.is_work[bars]], frame.transport_band))
    _paint_absences(painter, chart, frame)
    widths = (chart.bars.rights[work] - chart.bars.lefts[work]) * frame.day_width
    _paint_labels(painter, chart, frame, work[widths >= MIN_LABELLED_BAR_WIDTH])
    marks.fill(painter, rects_of(work[chart.is_faded[work]]), marks.tinted(colours().base, 205))
    marks.moved(painter, rects_of(bars[chart.is_moved[bars]]))
    marks.badges(painter, rects_of(work[chart.is_pinned[work] & ~chart.is_locked[work]]), "pin")
    marks.badges(painter, rects_of(work[chart.is_locked[work]]), "lock")
    milestones = bars[chart.is_milestone[bars]]
    for is_late, colour in ((False, colours().text), (True, LATE)):
        marks.milestones(painter, rects_of(milestones[chart.is_late[milestones] == is_late]), colour)


def paint_arrows(painter: QPainter, chart: Chart, frame: Frame, pairs: Indices, colour: str, width: float = 1) -> None:
    """Draw an arrow from the first bar of each pair to the second."""
    bars, (earlier, later) = chart.bars, pairs.reshape(-1, 2).T
    middles = np.mean(frame.edges(bars, frame.drive_band), axis=0)
    starts = map(QPointF, frame.clipped_x(bars.rights[earlier]).tolist(), middles[earlier].tolist())
    ends = map(QPointF, frame.clipped_x(bars.lefts[later]).tolist(), middles[later].tolist())
    marks.arrows(painter, zip(starts, ends, strict=True), colour, width)


def _paint_links(painter: QPainter, chart: Chart, frame: Frame) -> None:
    """Draw the jobs' links, unless there are so many that they would hide the bars."""
    links = chart.links[np.isin(chart.links, frame.visible(chart.bars)).all(axis=1)]
    if len(links) <= MAX_LINKS:
        paint_arrows(painter, chart, frame, links, colours().muted)


def _paint_absences(painter: QPainter, chart: Chart, frame: Frame) -> None:
    shown = frame.visible(chart.absence_spans)
    marks.away(painter, frame.rects(chart.absence_spans, shown[~chart.is_downtime[shown]], frame.whole_band))
    marks.downtime(painter, frame.rects(chart.absence_spans, shown[chart.is_downtime[shown]], frame.whole_band))


def _paint_load(painter: QPainter, chart: Chart, frame: Frame, row: Row) -> None:
    """Draw the capacity as a line, and the load as an area that is darker where it reaches the capacity."""
    theme, load, box = colours(), chart.loads[row.id], frame.box_of(row).adjusted(0, 5, 0, -1)

    def boxes(steps: StepFunction, chosen: Flags) -> list[QRectF]:
        edges = np.round(frame.clipped_x(steps.edges))
        widths, heights = np.diff(edges), np.round(np.minimum(steps.amounts, load.top) / load.top * box.height())
        shown = np.flatnonzero(chosen & (widths > 0))
        parts = (edges[shown], box.bottom() - heights[shown], widths[shown], heights[shown])
        return list(map(QRectF, *(part.tolist() for part in parts)))

    limits = load.capacity.amounts[np.searchsorted(load.capacity.edges, load.held.edges[:-1], "right") - 1]
    is_full = load.held.amounts >= limits * (1 - 1e-6)
    marks.fill(painter, boxes(load.held, ~is_full), marks.tinted(theme.accent, 110))
    marks.fill(painter, boxes(load.held, is_full), marks.tinted(theme.accent, 220))
    limit = boxes(load.capacity, np.isfinite(load.capacity.amounts))
    marks.lines(
        painter, [QLineF(each.topLeft(), each.topRight()) for each in limit], theme.warning, 2, Qt.PenStyle.DashLine
    )


def _paint_background(painter: QPainter, chart: Chart, frame: Frame, upper: list[Period], lower: list[Period]) -> None:
    theme = colours()
    for row in frame.rows(chart):
        painter.fillRect(frame.box_of(row), _row_background(row))
    if frame.day_width >= MIN_SHADED_DAY_WIDTH:
        days = chart.scale.days_off(frame.position(frame.names_width), frame.position(frame.width))
        shades = [QRectF(frame.x(day), 0, frame.day_width, frame.height) for day in days.tolist()]
        marks.fill(painter, shades, marks.tinted(theme.muted, 38))
    marks.lines(painter, _edges(frame, lower, 0, frame.height), theme.grid)
    marks.lines(painter, _edges(frame, upper, 0, frame.height), theme.line)


def _edges(frame: Frame, periods: list[Period], top: float, bottom: float) -> list[QLineF]:
    places = (round(frame.x(period.left)) for period in periods)
    return [QLineF(x, top, x, bottom) for x in places if x > frame.names_width]


def _row_background(row: Row) -> QColor:
    theme = colours()
    return QColor(theme.window if row.kind == "group" else theme.stripe if row.number % 2 else theme.base)


def _paint_labels(painter: QPainter, chart: Chart, frame: Frame, bars: Indices) -> None:
    """Label each bar with the longest text that fits, if any does."""
    metrics, has_badge = painter.fontMetrics(), chart.is_pinned | chart.is_locked
    for bar, rect in zip(bars.tolist(), frame.rects(chart.bars, bars, frame.drive_band), strict=True):
        rect.setLeft(max(rect.left() + (marks.BADGE_SIZE + 1 if has_badge[bar] else 0), frame.names_width) + 3)
        for text in _label_candidates(chart, bar):
            if metrics.horizontalAdvance(text) < rect.width():
                painter.setPen(QColor(ink_on(LATE if chart.is_late[bar] else str(chart.colours[bar]))))
                painter.drawText(rect, LEFT | Qt.TextFlag.TextDontClip, text)
                break


def _label_candidates(chart: Chart, bar: int) -> list[str]:
    task, name = chart.tasks[bar], chart.work_ids[bar]
    is_in_own_row = not chart.arrangement.by_machine
    names = (
        [task.machine] if isinstance(task, Drive) and is_in_own_row else [chart.project.work_by_id[name].label, name]
    )
    late = chart.missed.get(name)
    return [f"{names[0]} · {wording.counted(late, 'day')} late", *names] if late else names


def _paint_due_dates(painter: QPainter, chart: Chart, frame: Frame) -> None:
    due_spans = chart.due_spans
    shown = frame.visible(due_spans)
    missed, met = shown[chart.is_missed[shown]], shown[~chart.is_missed[shown]]
    marks.fill(painter, frame.rects(due_spans, missed, Band(2, 2)), QColor(LATE))
    if not chart.arrangement.by_machine:
        spare = frame.rects(
            due_spans._replace(lefts=due_spans.rights, rights=due_spans.lefts), met, Band(frame.drive_band.top, 1)
        )
        marks.fill(painter, spare, QColor(colours().line))
    size = 0.65 if len(shown) > MAX_FULL_SIZE_DUE_DATES else 1.0
    for subset, is_missed in ((met, False), (missed, True)):
        places = zip(due_spans.lefts[subset].tolist(), due_spans.lines[subset].tolist(), strict=True)
        points = (QPointF(frame.x(at), frame.top_of(line)) for at, line in places)
        marks.due_dates(painter, points, missed=is_missed, size=size)


def _paint_names(painter: QPainter, chart: Chart, frame: Frame) -> None:
    theme, room = colours(), frame.names_width - NAME_INDENT - NAME_RIGHT_MARGIN
    for row in frame.rows(chart):
        box = frame.box_of(row)
        box.setWidth(frame.names_width)
        painter.fillRect(box, _row_background(row))
        # The name of a deep row stays in sight while its first lines are scrolled away.
        top = min(max(box.top(), frame.header_height), box.bottom() - frame.line_height)
        middle = int(top + frame.line_height / 2)
        _paint_row_icon(painter, chart, row, middle)
        painter.setPen(QColor(theme.error if row in chart.late_rows else theme.text))
        text = painter.fontMetrics().elidedText(row.label, Qt.TextElideMode.ElideMiddle, room)
        painter.drawText(QRectF(NAME_INDENT, top, room, frame.line_height), LEFT, text)
        if row in chart.late_rows:
            icon("alert", "error").paint(painter, frame.names_width - 18, middle - 7, 14, 14)
        if (note := row_note(chart, row)) and box.bottom() - top > frame.line_height + painter.fontMetrics().ascent():
            painter.setPen(QColor(theme.muted))
            text = painter.fontMetrics().elidedText(note, Qt.TextElideMode.ElideRight, room + NAME_RIGHT_MARGIN - 2)
            below = QRectF(
                NAME_INDENT, top + painter.fontMetrics().height(), room + NAME_RIGHT_MARGIN, frame.line_height
            )
            painter.drawText(below, LEFT, text)


def row_note(chart: Chart, row: Row) -> str:
    """Return the second line of a row's name: a jumbo's faces, or a resource's limit, or with none its peak."""
    if row.kind == "resource":
        resource, load = chart.project.resource_by_id[row.id], chart.loads[row.id]
        if not (limits := [amount for amount in load.capacity.amounts.tolist() if math.isfinite(amount)]):
            return f"peak {amount_text(resource, load.held.amounts.max(initial=0))}"
        least = f"{wording.number(min(limits))} to " if min(limits) < max(limits) else ""
        return f"limit {least}{amount_text(resource, max(limits))}"
    faces = chart.project.type_of(row.id).faces if row.kind == "machine" else 1
    return f"{faces} faces" if faces > 1 else ""


def _paint_row_icon(painter: QPainter, chart: Chart, row: Row, middle: int) -> None:
    if row.kind in ("group", "resource"):
        arrow = "chevron-right" if row.id in chart.arrangement.folded else "chevron-down"
        icon(arrow if row.kind == "group" else "gauge", "muted").paint(painter, 3, middle - 7, 14, 14)
    elif row.kind == "machine":
        painter.fillRect(QRectF(6, middle - 4, 9, 9), QColor(chart.machine_colours[row.id]))
    elif row.kind != "jobs":
        painter.fillRect(QRectF(6, middle - 4, 9, 9), QColor(chart.colour_of(chart.schedule.work[row.id])))


def _paint_header(painter: QPainter, frame: Frame, upper: list[Period], lower: list[Period]) -> None:
    theme, height = colours(), frame.header_height
    painter.fillRect(0, 0, frame.width, height, QColor(theme.window))
    for top, periods, colour in ((0, upper, theme.text), (height / 2, lower, theme.muted)):
        marks.lines(painter, _edges(frame, periods, top, top + height / 2), theme.line)
        painter.setPen(QColor(colour))
        for period in periods:
            # A period that has begun left of the view keeps its label in sight.
            left, right = max(frame.x(period.left), frame.names_width) + 3, min(frame.x(period.right), frame.width)
            if painter.fontMetrics().horizontalAdvance(period.label) <= right - left:
                painter.drawText(QRectF(left, top, right - left, height / 2), LEFT, period.label)
    side = frame.names_width - 1
    borders = [QLineF(0, height - 1, frame.width, height - 1), QLineF(side, 0, side, frame.height)]
    marks.lines(painter, borders, theme.line)


def _paint_past(painter: QPainter, chart: Chart, frame: Frame) -> None:
    if not chart.plan.status_time:
        return
    x, plot, theme = frame.x(float(chart.scale.ends(chart.plan.status_time))), frame.plot, colours()
    if x >= plot.left():
        painter.fillRect(
            QRectF(plot.topLeft(), QPointF(min(x, plot.right()), plot.bottom())), marks.tinted(theme.window, 150)
        )
    if plot.left() <= x <= plot.right():
        marks.lines(painter, [QLineF(x, 0, x, frame.height)], theme.muted, 2)
        marks.flag(
            painter, x, 0, f"Status date {status_text(chart.project, chart.plan.status_time)}", theme.muted, plot
        )
