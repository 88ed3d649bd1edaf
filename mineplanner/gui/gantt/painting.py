"""The layer that changes only with the plan or the frame: axis, names and bars."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from mineplanner.charts.palette import LATE, ink_on
from mineplanner.gui.gantt import marks
from mineplanner.gui.gantt.chart import Chart, Indices, Spans
from mineplanner.gui.gantt.frame import Band, Frame
from mineplanner.gui.gantt.periods import Period, tiers
from mineplanner.gui.theme import colours, icon
from mineplanner.model import wording
from mineplanner.model.schedule import Drive

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine
NARROWEST_SHADED_DAY = 1.5
NARROWEST_LABELLED_BAR = 20
CROWD_OF_DATES = 50
NAME_INDENT, NAME_TAIL = 20, 22


def paint_chart(painter: QPainter, chart: Chart, frame: Frame) -> None:
    left, right = frame.position(frame.names_width), frame.position(frame.width)
    days_per_letter = painter.fontMetrics().horizontalAdvance("0") / frame.day_width
    upper, lower = tiers(chart.scale.calendar, left, right, days_per_letter)
    painter.fillRect(0, 0, frame.width, frame.height, QColor(colours().base))
    painter.setClipRect(frame.plot)
    _paint_ground(painter, chart, frame, upper, lower)
    marks.waits(painter, frame.rects(chart.gaps, frame.visible(chart.gaps), frame.wait_band))
    ghosts = frame.visible(chart.ghosts)
    for moved in (False, True):
        alike = ghosts[chart.ghost_moved[ghosts] == moved]
        marks.ghosts(painter, frame.rects(chart.ghosts, alike, frame.ghost_band), moved=moved)
    paint_bars(painter, chart, frame, frame.visible(chart.bars))
    _paint_dues(painter, chart, frame)
    painter.setClipping(False)
    _paint_names(painter, chart, frame)
    _paint_header(painter, frame, upper, lower)
    _paint_past(painter, chart, frame)


def paint_bars(painter: QPainter, chart: Chart, frame: Frame, bars: Indices) -> None:
    drives = bars[chart.is_drive[bars]]
    for number, colour in enumerate(chart.colours.values()):
        if len(own := drives[chart.machines[drives] == number]):
            marks.fill(painter, frame.rects(chart.bars, own, frame.drive_band), QColor(colour))
    marks.late_drives(painter, frame.rects(chart.bars, drives[chart.is_late[drives]], frame.drive_band))
    marks.transports(painter, frame.rects(chart.bars, bars[~chart.is_drive[bars]], frame.transport_band))
    widths = (chart.bars.rights[drives] - chart.bars.lefts[drives]) * frame.day_width
    _paint_labels(painter, chart, frame, drives[widths >= NARROWEST_LABELLED_BAR])
    marks.pins(painter, frame.rects(chart.bars, drives[np.isin(drives, chart.pinned)], frame.drive_band))


def _paint_ground(painter: QPainter, chart: Chart, frame: Frame, upper: list[Period], lower: list[Period]) -> None:
    theme = colours()
    odd_rows = [row for row in frame.rows(len(chart.row_ids)) if row % 2]
    stripes = [QRectF(0, frame.top_of(row), frame.width, frame.row_height) for row in odd_rows]
    marks.fill(painter, stripes, QColor(theme.stripe))
    if frame.day_width >= NARROWEST_SHADED_DAY:
        days = chart.scale.days_off(frame.position(frame.names_width), frame.position(frame.width))
        shades = [QRectF(frame.x(day), 0, frame.day_width, frame.height) for day in days.tolist()]
        marks.fill(painter, shades, marks.tinted(theme.muted, 38))
    marks.lines(painter, _edges(frame, lower, 0, frame.height), theme.grid)
    marks.lines(painter, _edges(frame, upper, 0, frame.height), theme.line)


def _edges(frame: Frame, periods: list[Period], top: float, bottom: float) -> list[QLineF]:
    places = (round(frame.x(period.left)) for period in periods)
    return [QLineF(x, top, x, bottom) for x in places if x > frame.names_width]


def _paint_labels(painter: QPainter, chart: Chart, frame: Frame, bars: Indices) -> None:
    """The longest wording that fits, or none."""
    metrics, pinned = painter.fontMetrics(), set(chart.pinned)
    for bar, rect in zip(bars.tolist(), frame.rects(chart.bars, bars, frame.drive_band), strict=True):
        drive = chart.tasks[bar]
        assert isinstance(drive, Drive)
        rect.setLeft(max(rect.left() + (marks.PIN_SIZE + 1 if bar in pinned else 0), frame.names_width) + 3)
        for text in _wordings(chart, drive):
            if metrics.horizontalAdvance(text) < rect.width():
                painter.setPen(QColor(ink_on(LATE if drive.heading in chart.late else chart.colours[drive.machine])))
                painter.drawText(rect, LEFT, text)
                break


def _wordings(chart: Chart, drive: Drive) -> list[str]:
    by_machine = chart.row_kind == "machine"
    names = [chart.project.heading_by_id[drive.heading].label, drive.heading] if by_machine else [drive.machine]
    late = chart.late.get(drive.heading)
    return [f"{names[0]} · {wording.counted(late, 'day')} late", *names] if late else names


def _paint_dues(painter: QPainter, chart: Chart, frame: Frame) -> None:
    dues = chart.dues
    shown = frame.visible(dues)
    missed, met = shown[chart.is_late[chart.due_bars[shown]]], shown[~chart.is_late[chart.due_bars[shown]]]
    marks.fill(painter, frame.rects(dues, missed, Band(2, 2)), QColor(LATE))
    if chart.row_kind == "heading":
        spare = frame.rects(Spans(dues.rows, dues.rights, dues.lefts), met, Band(frame.drive_band.top, 1))
        marks.fill(painter, spare, QColor(colours().line))
    size = 0.65 if len(shown) > CROWD_OF_DATES else 1.0
    for alike, is_missed in ((met, False), (missed, True)):
        places = zip(dues.lefts[alike].tolist(), dues.rows[alike].tolist(), strict=True)
        points = (QPointF(frame.x(at), frame.top_of(row)) for at, row in places)
        marks.due_dates(painter, points, missed=is_missed, size=size)


def _paint_names(painter: QPainter, chart: Chart, frame: Frame) -> None:
    theme, room = colours(), frame.names_width - NAME_INDENT - NAME_TAIL
    for row in frame.rows(len(chart.row_ids)):
        top, middle = frame.top_of(row), int(frame.top_of(row) + frame.row_height / 2)
        painter.fillRect(QRectF(0, top, frame.names_width, frame.row_height), theme.stripe if row % 2 else theme.base)
        painter.fillRect(QRectF(6, middle - 4, 9, 9), QColor(chart.row_colour(row)))
        painter.setPen(QColor(theme.error if row in chart.late_rows else theme.text))
        text = painter.fontMetrics().elidedText(chart.row_label(row), Qt.TextElideMode.ElideMiddle, room)
        painter.drawText(QRectF(NAME_INDENT, top, room, frame.row_height), LEFT, text)
        if row in chart.late_rows:
            icon("alert", "error").paint(painter, frame.names_width - 18, middle - 7, 14, 14)


def _paint_header(painter: QPainter, frame: Frame, upper: list[Period], lower: list[Period]) -> None:
    theme, height = colours(), frame.header_height
    painter.fillRect(0, 0, frame.width, height, QColor(theme.window))
    for top, periods, ink in ((0, upper, theme.text), (height / 2, lower, theme.muted)):
        marks.lines(painter, _edges(frame, periods, top, top + height / 2), theme.line)
        painter.setPen(QColor(ink))
        for period in periods:
            # A period that has begun left of the view keeps its label in sight.
            left, right = max(frame.x(period.left), frame.names_width) + 3, min(frame.x(period.right), frame.width)
            if painter.fontMetrics().horizontalAdvance(period.label) <= right - left:
                painter.drawText(QRectF(left, top, right - left, height / 2), LEFT, period.label)
    side = frame.names_width - 1
    borders = [QLineF(0, height - 1, frame.width, height - 1), QLineF(side, 0, side, frame.height)]
    marks.lines(painter, borders, theme.line)


def _paint_past(painter: QPainter, chart: Chart, frame: Frame) -> None:
    if not chart.status_time:
        return
    x, plot, theme = frame.x(float(chart.scale.ends(chart.status_time))), frame.plot, colours()
    if x >= plot.left():
        painter.fillRect(
            QRectF(plot.topLeft(), QPointF(min(x, plot.right()), plot.bottom())), marks.tinted(theme.window, 150)
        )
    if plot.left() <= x <= plot.right():
        marks.lines(painter, [QLineF(x, 0, x, frame.height)], theme.muted, 2)
        marks.flag(
            painter, x, 0, f"Fixed up to {wording.end_text(chart.project, chart.status_time)}", theme.muted, plot
        )
