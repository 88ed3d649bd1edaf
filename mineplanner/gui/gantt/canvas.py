"""The Gantt as something to look at: it follows the workspace, scrolls, zooms and paints."""

import heapq

from PySide6.QtCore import QPointF, QSize, Qt, QTimer
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPixmap, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame

from mineplanner.gui.gantt import marks, overlay
from mineplanner.gui.gantt.chart import Chart, RowKind
from mineplanner.gui.gantt.frame import MARGIN, Frame
from mineplanner.gui.gantt.painting import NAME_INDENT, NAME_TAIL, paint_chart
from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.theme import colours

WIDEST_DAY = 400
LONGEST_SCROLL = 1e9  # a scroll bar counts in 32 bits
ZOOM_STEP = 1.4
WHEEL_NOTCH = 120


class GanttCanvas(QAbstractScrollArea):
    """The chart is laid out when it is first needed, so a hidden Gantt costs nothing."""

    def __init__(self, controller: PlanController) -> None:
        super().__init__()
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.controller = controller
        self.workspace = workspace = controller.workspace
        self.row_kind: RowKind = "machine"
        self.drop: overlay.Drop | None = None
        self._chart: Chart | None = None
        self._names_width = 0
        self._day_width: float | None = None  # None fits the plan to the view
        self._picture: tuple[object, QPixmap] | None = None
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self._turn = QTimer(self, singleShot=True)
        self._turn.timeout.connect(self._lay_out_anew)
        workspace.plan_changed.connect(self._follow_plan)
        controller.reference.changed.connect(self._lay_out_anew)
        workspace.document.opened.connect(self.fit)
        workspace.time_changed.connect(self._follow_cursor)
        for signal in (workspace.selection_changed, workspace.highlight_changed, workspace.theme_changed):
            signal.connect(self.viewport().update)
        for signal in (controller.changed, controller.chain.changed):
            signal.connect(self.viewport().update)

    @property
    def chart(self) -> Chart | None:
        plan = self.workspace.plan
        if self._chart is None and plan and plan.schedule.tasks:
            self._chart = Chart(plan, self.row_kind, self.controller.reference.schedule)
            self._names_width = self._room_for_names(self._chart)
            self._set_ranges()
        return self._chart

    def frame(self, chart: Chart) -> Frame:
        view, line = self.viewport(), self.fontMetrics().height()
        names_width, header_height = min(self._names_width, view.width() // 3), 2 * (line + 2)
        least = line + (12 if chart.has_ghosts else 7)
        share = (view.height() - header_height) // len(chart.row_ids)
        room = max(1, view.width() - names_width - 2 * MARGIN)
        return Frame(
            width=view.width(),
            height=view.height(),
            names_width=names_width,
            header_height=header_height,
            row_height=max(least, min(share, least + line)),
            has_ghosts=chart.has_ghosts,
            day_width=self._day_width or room / chart.fitted_length,
            scroll_x=self.horizontalScrollBar().value(),
            scroll_y=self.verticalScrollBar().value(),
        )

    def set_row_kind(self, row_kind: RowKind) -> None:
        self.row_kind = row_kind
        self.verticalScrollBar().setValue(0)
        self._lay_out_anew()

    def fit(self) -> None:
        self._day_width = None
        self._set_ranges()
        self.viewport().update()

    def zoom(self, steps: float, x: float | None = None) -> None:
        """The day at `x`, or in the middle, stays where it is."""
        if (chart := self.chart) is None:
            return
        frame = self.frame(chart)
        x = frame.plot.center().x() if x is None else x
        whole = max(1, frame.plot.width() - 2 * MARGIN) / chart.length
        wanted = min(frame.day_width * ZOOM_STEP**steps, WIDEST_DAY, LONGEST_SCROLL / chart.length)
        self._day_width = None if wanted <= whole and chart.length == chart.fitted_length else max(wanted, whole)
        self._set_ranges()
        self.pan(self.frame(chart).x(frame.position(x)) - x, 0)
        self.viewport().update()

    def pan(self, right: float, down: float) -> None:
        for bar, pixels in ((self.horizontalScrollBar(), right), (self.verticalScrollBar(), down)):
            bar.setValue(min(max(0, bar.value() + round(pixels)), bar.maximum()))

    def bring_into_view(self, chart: Chart, row: int, left: float | None = None, right: float | None = None) -> None:
        frame = self.frame(chart)
        plot, top = frame.plot, frame.top_of(row)
        self.pan(0, min(top - plot.top(), max(0, top + frame.row_height - plot.bottom())))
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
        chart = self.chart
        with QPainter(self.viewport()) as painter:
            if chart is None:
                self._paint_hint(painter)
                return
            frame = self.frame(chart)
            painter.drawPixmap(QPointF(), self._picture_of(chart, frame))
            overlay.paint_selection(painter, chart, frame, self.workspace.selection)
            if self.workspace.time is not None:
                overlay.paint_cursor(painter, chart, frame, self.workspace.time)
            if self.drop:
                overlay.paint_drop(painter, chart, frame, self.drop)
            if self.workspace.plan_is_outdated and not self.controller.keeper.is_busy:
                painter.fillRect(frame.plot, marks.tinted(colours().base, 110))
                marks.flag(painter, 0, 2, "Outdated", colours().warning, self.viewport().rect().toRectF())

    def _picture_of(self, chart: Chart, frame: Frame) -> QPixmap:
        """Kept, so that a moving cursor or a drag does not paint the bars again."""
        ratio, highlight, links = self.devicePixelRatioF(), self.workspace.highlight, self.controller.chain.links
        key = (chart, frame, colours(), ratio, highlight, links)
        if self._picture is None or self._picture[0] != key:
            picture = QPixmap(self.viewport().size() * ratio)
            picture.setDevicePixelRatio(ratio)
            with QPainter(picture) as painter:
                painter.setFont(self.font())
                paint_chart(painter, chart, frame)
                if highlight:
                    overlay.paint_chain(painter, chart, frame, highlight, links)
            self._picture = (key, picture)
        return self._picture[1]

    def _paint_hint(self, painter: QPainter) -> None:
        hint = "Nothing is left to drive." if self.workspace.plan else "The plan appears here once there is one."
        painter.fillRect(self.viewport().rect(), QColor(colours().base))
        painter.setPen(QColor(colours().muted))
        painter.drawText(self.viewport().rect(), Qt.AlignmentFlag.AlignCenter, hint)

    def _follow_plan(self) -> None:
        if not (self._chart and self.workspace.turn_ms):
            self._lay_out_anew()
        elif not self._turn.isActive():
            self._turn.start(self.workspace.turn_ms)

    def _lay_out_anew(self) -> None:
        self._turn.stop()
        self._chart = None
        self.viewport().update()

    def _room_for_names(self, chart: Chart) -> int:
        longest = heapq.nlargest(8, map(chart.row_label, range(len(chart.row_ids))), key=len)
        widest = max(self.fontMetrics().horizontalAdvance(name) for name in longest) + 2
        return NAME_INDENT + min(widest, 30 * self.fontMetrics().averageCharWidth()) + NAME_TAIL

    def _set_ranges(self) -> None:
        across, down = self.horizontalScrollBar(), self.verticalScrollBar()
        if (chart := self._chart) is None:
            return
        frame = self.frame(chart)
        width, height = int(frame.plot.width()), int(frame.plot.height())
        length = min(chart.length * self._day_width + 2 * MARGIN, LONGEST_SCROLL) if self._day_width else 0
        across.setRange(0, max(0, int(length) - width))
        across.setPageStep(width)
        across.setSingleStep(30)
        down.setRange(0, max(0, len(chart.row_ids) * frame.row_height - height))
        down.setPageStep(height)
        down.setSingleStep(frame.row_height)

    def _follow_cursor(self) -> None:
        time = self.workspace.time
        if self.isVisible() and time is not None and (chart := self.chart):
            frame = self.frame(chart)
            x = frame.x(float(chart.scale.ends(time)))
            if not frame.names_width <= x <= frame.width:
                self.pan(x - frame.names_width - frame.plot.width() / 10, 0)
        self.viewport().update()
