"""The part of a Gantt chart that scrolls, zooms and paints. Subclasses say what it shows."""

import heapq

from PySide6.QtCore import QEvent, QPointF, QSize, Qt, Signal
from PySide6.QtGui import QHelpEvent, QPainter, QPaintEvent, QPixmap, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame, QToolTip

from mineplanner.gui.gantt import overlay
from mineplanner.gui.gantt.chart import Chart
from mineplanner.gui.gantt.frame import MARGIN, Frame, Hit, hit_at
from mineplanner.gui.gantt.painting import NAME_INDENT, NAME_RIGHT_MARGIN, paint_chart, row_note
from mineplanner.gui.gantt.tooltips import tooltip_text
from mineplanner.gui.theme import colours
from mineplanner.gui.widgets.labels import escape_markup
from mineplanner.gui.widgets.painting import paint_placeholder, painter_on
from mineplanner.gui.workspace import Workspace

MAX_DAY_WIDTH = 400
MAX_SCROLL = 1e9  # a scroll bar counts in 32 bits
ZOOM_STEP = 1.4
WHEEL_NOTCH = 120


class GanttCanvas(QAbstractScrollArea):
    """Lays the chart out when it is first needed, so a hidden Gantt costs nothing.

    While `frozen_frame` is set, as during a drag, the scale stays the same whatever the chart shows.
    """

    chart_invalidated = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.workspace = workspace
        self.frozen_frame: Frame | None = None
        self._chart: Chart | None = None
        self._names_width = 0
        self._day_width: float | None = None  # None fits the plan to the view
        self._cached_layer: tuple[object, QPixmap] | None = None
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        workspace.document.opened.connect(self.fit)
        workspace.document.opened.connect(lambda: self.verticalScrollBar().setValue(0))
        for signal in (workspace.selection_changed, workspace.theme_changed):
            signal.connect(self.viewport().update)

    def make_chart(self) -> Chart | None:
        raise NotImplementedError

    def hint(self) -> str:
        """Return what is shown where there is no chart."""
        return ""

    def base_layer_key(self) -> object:
        """Return what `paint_base_layer` depends on, besides the chart and the frame."""
        return None

    def paint_base_layer(self, painter: QPainter, chart: Chart, frame: Frame) -> None:
        paint_chart(painter, chart, frame)

    def paint_overlay(self, painter: QPainter, chart: Chart, frame: Frame) -> None:
        overlay.paint_selection(painter, chart, frame, self.workspace.selection)

    @property
    def chart(self) -> Chart | None:
        if self._chart is None and (chart := self.make_chart()) and chart.line_count:
            self._chart, self._names_width = chart, self._names_column_width(chart)
            self._set_ranges()
        return self._chart

    def invalidate_chart(self) -> None:
        self._chart = None
        self.viewport().update()
        self.chart_invalidated.emit()

    def frame(self, chart: Chart) -> Frame:
        scroll_x, scroll_y = self.horizontalScrollBar().value(), self.verticalScrollBar().value()
        if self.frozen_frame:
            return self.frozen_frame._replace(scroll_x=scroll_x, scroll_y=scroll_y)
        view, line = self.viewport(), self.fontMetrics().height()
        names_width, header_height = min(self._names_width, view.width() // 3), 2 * (line + 2)
        least = line + (12 if chart.has_ghosts else 7)
        share = (view.height() - header_height) // chart.line_count
        room = max(1, view.width() - names_width - 2 * MARGIN)
        return Frame(
            width=view.width(),
            height=view.height(),
            names_width=names_width,
            header_height=header_height,
            line_height=max(least, min(share, least + line)),
            has_ghosts=chart.has_ghosts,
            day_width=self._day_width or room / chart.fitted_length,
            scroll_x=scroll_x,
            scroll_y=scroll_y,
        )

    def hit(self, point: QPointF) -> Hit:
        chart = self.chart
        return hit_at(chart, self.frame(chart), point) if chart else Hit("nothing")

    def fit(self) -> None:
        self._day_width = None
        self._set_ranges()
        self.viewport().update()

    def zoom(self, steps: float, x: float | None = None) -> None:
        """Zoom in, or out with negative steps. The day at `x`, or else the one in the middle, stays in place."""
        if (chart := self.chart) is None:
            return
        frame = self.frame(chart)
        x = frame.plot.center().x() if x is None else x
        whole = max(1, frame.plot.width() - 2 * MARGIN) / chart.length
        wanted = min(frame.day_width * ZOOM_STEP**steps, MAX_DAY_WIDTH, MAX_SCROLL / chart.length)
        self._day_width = None if wanted <= whole and chart.length == chart.fitted_length else max(wanted, whole)
        self._set_ranges()
        self.pan(self.frame(chart).x(frame.position(x)) - x, 0)
        self.viewport().update()

    def pan(self, right: float, down: float) -> None:
        for bar, pixels in ((self.horizontalScrollBar(), right), (self.verticalScrollBar(), down)):
            bar.setValue(min(max(0, bar.value() + round(pixels)), bar.maximum()))

    def bring_into_view(self, chart: Chart, line: int, left: float | None = None, right: float | None = None) -> None:
        frame = self.frame(chart)
        plot, top = frame.plot, frame.top_of(line)
        self.pan(0, min(top - plot.top(), max(0, top + frame.line_height - plot.bottom())))
        if left is not None and right is not None and (frame.x(right) < plot.left() or frame.x(left) > plot.right()):
            self.pan(frame.x(left) - plot.left() - plot.width() / 4, 0)

    def minimumSizeHint(self) -> QSize:
        return QSize(200, 80)

    def resizeEvent(self, _event: QResizeEvent) -> None:
        self._set_ranges()

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn = event.angleDelta()
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom(turn.y() / WHEEL_NOTCH, event.position().x())
        elif event.modifiers() & Qt.KeyboardModifier.ShiftModifier or not self.verticalScrollBar().maximum():
            self.pan(-turn.x() - turn.y(), 0)
        else:
            super().wheelEvent(event)

    def paintEvent(self, _event: QPaintEvent) -> None:
        with painter_on(self.viewport()) as painter:
            if (chart := self.chart) is None:
                paint_placeholder(painter, self.viewport().rect(), self.hint())
                return
            frame = self.frame(chart)
            painter.drawPixmap(QPointF(), self._base_layer(chart, frame))
            self.paint_overlay(painter, chart, frame)

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip and isinstance(event, QHelpEvent) and (chart := self.chart):
            point = event.pos().toPointF()
            tip = tooltip_text(chart, self.hit(point), self.frame(chart).position(point.x()))
            QToolTip.showText(event.globalPos(), escape_markup(tip), self)
            return True
        return super().viewportEvent(event)

    def _base_layer(self, chart: Chart, frame: Frame) -> QPixmap:
        """Return the bars and axes as a cached pixmap, so that a moving cursor does not paint them again."""
        ratio = self.devicePixelRatioF()
        key = (chart, frame, colours(), ratio, self.base_layer_key())
        if self._cached_layer is None or self._cached_layer[0] != key:
            pixmap = QPixmap(self.viewport().size() * ratio)
            pixmap.setDevicePixelRatio(ratio)
            with QPainter(pixmap) as painter:
                painter.setFont(self.font())
                self.paint_base_layer(painter, chart, frame)
            self._cached_layer = (key, pixmap)
        return self._cached_layer[1]

    def _names_column_width(self, chart: Chart) -> int:
        metrics, rows = self.fontMetrics(), chart.rows.rows
        longest = heapq.nlargest(8, (row.label for row in rows), key=len)
        notes = (
            metrics.horizontalAdvance(row_note(chart, row)) - NAME_RIGHT_MARGIN + 4
            for row in rows
            if len(row.lines) > 1
        )
        note_width = min(max(notes, default=0), 16 * metrics.averageCharWidth())
        widest = max([*map(metrics.horizontalAdvance, longest), note_width]) + 2
        return NAME_INDENT + min(widest, 30 * metrics.averageCharWidth()) + NAME_RIGHT_MARGIN

    def _set_ranges(self) -> None:
        horizontal, vertical = self.horizontalScrollBar(), self.verticalScrollBar()
        if (chart := self._chart) is None or self.frozen_frame:
            return
        frame = self.frame(chart)
        width, height = int(frame.plot.width()), int(frame.plot.height())
        length = min(chart.length * self._day_width + 2 * MARGIN, MAX_SCROLL) if self._day_width else 0
        horizontal.setRange(0, max(0, int(length) - width))
        horizontal.setPageStep(width)
        horizontal.setSingleStep(30)
        vertical.setRange(0, max(0, chart.line_count * frame.line_height - height))
        vertical.setPageStep(height)
        vertical.setSingleStep(frame.line_height)
