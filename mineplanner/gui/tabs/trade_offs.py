"""The Trade-offs tab: a chart of each known plan's cost against one of its figures. A click takes that plan."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QComboBox, QLabel, QToolTip, QWidget

from mineplanner.charts.time_axis import round_step
from mineplanner.gui.planning.comparison import change_text
from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.planning.manual_scheduling import Proposal
from mineplanner.gui.theme import colours
from mineplanner.gui.widgets.labels import ElidedLabel, escape_markup
from mineplanner.gui.widgets.layouts import hbox, vbox
from mineplanner.gui.widgets.painting import paint_placeholder, painter_on
from mineplanner.gui.widgets.refresher import LazyView
from mineplanner.gui.workspace import ShownPlan
from mineplanner.model import wording
from mineplanner.model.preferences import FIGURES, figure_text
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule

END = "end"
PICK_RADIUS = 12
RADIUS = 4
REDRAW_MS = 100


class Dot(NamedTuple):
    """A plan of the remaining work. `cost` is that of the whole project."""

    figure: float
    cost: float
    schedule: Schedule


class _Axis(NamedTuple):
    low: float
    high: float

    @classmethod
    def spanning(cls, values: list[float]) -> "_Axis":
        low, high = min(values), max(values)
        padding = (high - low) * 0.08 or max(1.0, abs(high) * 0.01)
        return cls(low - padding, high + padding)

    def fraction(self, value: float) -> float:
        return (value - self.low) / (self.high - self.low)

    def ticks(self, most: float, min_step: float = 1.0) -> list[float]:
        step = round_step(max(min_step, (self.high - self.low) / max(1.0, most)))
        return [count * step for count in range(math.ceil(self.low / step), math.floor(self.high / step) + 1)]


class ScatterPlot(QWidget):
    """Emits `chosen` with a dot that is clicked or reached with the arrow keys. `dots` are sorted by figure."""

    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Chart of the trade-offs")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMouseTracking(True)
        self.dots: list[Dot] = []
        self.current: Dot | None = None
        self.more_is_better = False
        self.min_figure_step = 1.0
        self.figure_text: Callable[[float], str] = str
        self.cost_text: Callable[[float], str] = str
        self.tip_text: Callable[[Dot], str] = str

    def positions(self) -> list[QPointF]:
        """Return where each dot is drawn."""
        x_axis, y_axis, plot = self._axes()
        return [
            QPointF(
                plot.left() + x_axis.fraction(dot.figure) * plot.width(),
                plot.bottom() - y_axis.fraction(dot.cost) * plot.height(),
            )
            for dot in self.dots
        ]

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip and isinstance(event, QHelpEvent):
            dot = self._dot_at(event.pos().toPointF())
            QToolTip.showText(event.globalPos(), escape_markup(self.tip_text(dot)) if dot else "", self)
            return True
        return super().event(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.setCursor(
            Qt.CursorShape.PointingHandCursor if self._dot_at(event.position()) else Qt.CursorShape.ArrowCursor
        )

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (dot := self._dot_at(event.position())):
            self.chosen.emit(dot)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        step = {Qt.Key.Key_Left.value: -1, Qt.Key.Key_Right.value: 1}.get(event.key())
        if step is None or self.current is None:
            super().keyPressEvent(event)
        elif 0 <= (index := self.dots.index(self.current) + step) < len(self.dots):
            self.chosen.emit(self.dots[index])

    def paintEvent(self, _event: QPaintEvent) -> None:
        theme = colours()
        with painter_on(self) as painter:
            if not self.dots:
                paint_placeholder(painter, self.rect(), "The trade-offs appear here once there is a plan.")
                return
            painter.fillRect(self.rect(), QColor(theme.base))
            self._paint_axes(painter)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            positions = self.positions()
            painter.setPen(QPen(QColor(theme.line), 1.5))
            painter.drawPolyline(QPolygonF([positions[number] for number in self._pareto_front()]))
            for dot, position in zip(self.dots, positions, strict=True):
                is_late = not dot.schedule.admissible
                painter.setPen(QPen(QColor(theme.error if is_late else theme.base), 1.5 if is_late else 1))
                painter.setBrush(QColor(theme.base if is_late else theme.accent))
                painter.drawEllipse(position, RADIUS, RADIUS)
            if self.current:
                painter.setPen(QPen(QColor(theme.text), 2))
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawEllipse(positions[self.dots.index(self.current)], 2 * RADIUS, 2 * RADIUS)

    def _axes(self) -> tuple[_Axis, _Axis, QRectF]:
        x_axis, y_axis = (
            _Axis.spanning([dot.figure for dot in self.dots]),
            _Axis.spanning([dot.cost for dot in self.dots]),
        )
        metrics = self.fontMetrics()
        left = metrics.horizontalAdvance(self.cost_text(y_axis.high)) + 14
        return x_axis, y_axis, QRectF(self.rect()).adjusted(left, 8, -16, -metrics.height() - 6)

    def _paint_axes(self, painter: QPainter) -> None:
        (x_axis, y_axis, plot), theme, metrics = self._axes(), colours(), self.fontMetrics()
        line, width = metrics.height(), metrics.horizontalAdvance(self.figure_text(x_axis.high)) + 30
        for cost in y_axis.ticks(plot.height() / (2 * line)):
            y = round(plot.bottom() - y_axis.fraction(cost) * plot.height())
            painter.setPen(QColor(theme.grid))
            painter.drawLine(QLineF(plot.left(), y, plot.right(), y))
            painter.setPen(QColor(theme.muted))
            painter.drawText(
                QRectF(0, y - line / 2, plot.left() - 6, line), Qt.AlignmentFlag.AlignRight, self.cost_text(cost)
            )
        for figure in x_axis.ticks(plot.width() / width, self.min_figure_step):
            x = round(plot.left() + x_axis.fraction(figure) * plot.width())
            painter.setPen(QColor(theme.grid))
            painter.drawLine(QLineF(x, plot.top(), x, plot.bottom()))
            painter.setPen(QColor(theme.muted))
            box = QRectF(min(x - width / 2, self.width() - width + 12), plot.bottom() + 3, width, line)
            painter.drawText(box, Qt.AlignmentFlag.AlignHCenter, self.figure_text(figure))

    def _pareto_front(self) -> list[int]:
        """Return the indices of the least late plans that no other beats in both cost and figure."""
        least_late, front, cheapest = min(dot.schedule.rank[0] for dot in self.dots), [], math.inf
        sign = -1 if self.more_is_better else 1
        for number, dot in sorted(enumerate(self.dots), key=lambda pair: (sign * pair[1].figure, pair[1].cost)):
            if dot.schedule.rank[0] == least_late and dot.cost < cheapest:
                front.append(number)
                cheapest = dot.cost
        return front

    def _dot_at(self, point: QPointF) -> Dot | None:
        distances = [QLineF(point, position).length() for position in self.positions()] if self.dots else []
        return self.dots[distances.index(min(distances))] if distances and min(distances) <= PICK_RADIUS else None


class TradeOffsTab(LazyView):
    def __init__(self, planner: PlanController) -> None:
        super().__init__(planner.workspace, REDRAW_MS)
        self._planner = planner
        self._gesture = object()
        self.against, self.note, self.scatter = (
            QComboBox(),
            ElidedLabel("trade-offs:note", keeps_room=True),
            ScatterPlot(),
        )
        self.against.setAccessibleName("The figure to set the cost against")
        self.against.addItem("End date", END)
        for name, figure in FIGURES.items():
            self.against.addItem(figure.label[0].upper() + figure.label[1:], name)
        top = hbox(QLabel("Cost against"), self.against, (self.note, 1), margins=(6, 2, 6, 2), spacing=8)
        self.setLayout(vbox(top, (self.scatter, 1)))
        self.against.currentIndexChanged.connect(self.refresh)
        self.scatter.chosen.connect(self._take)
        planner.pool.changed.connect(self.invalidate)
        self._workspace.plan_changed.connect(self.invalidate)

    def refresh(self) -> None:
        plan, scatter = self._workspace.plan, self.scatter
        scatter.dots, scatter.current = [], None
        scatter.update()
        if plan is None:
            self.note.show_text("")
            return
        project, name = plan.project, self.against.currentData()
        dots = self._dots(plan, name)
        # Late plans are of interest only while none is on time, and would stretch the axes.
        worst = max(dots[0].schedule.rank[0], min(dot.schedule.rank[0] for dot in dots))
        scatter.current = dots[0]
        scatter.dots = sorted((dot for dot in dots if dot.schedule.rank[0] <= worst), key=lambda dot: dot[:2])
        scatter.more_is_better = name != END and FIGURES[name].more_is_better
        scatter.min_figure_step = 1.0 if name == END else 0.1  # finer ticks would have the same label
        scatter.figure_text = partial(_figure_text, project, name)
        scatter.cost_text = partial(wording.money, currency=project.currency)
        scatter.tip_text = partial(self._tip_text, plan)
        count = wording.counted(len(scatter.dots), "plan") + (" so far" if self._planner.pool.is_busy else "")
        legend = "The ring is the current one, and a click takes another. Hollow ones are late."
        self.note.show_text(f"{count}. {legend}", "muted")

    def _dots(self, plan: ShownPlan, name: str) -> list[Dot]:
        """Return a dot for the current plan, followed by one for each other plan in the pool."""
        pool, current = self._planner.pool, plan.rest.plan
        spent = plan.schedule.cost.total - current.cost.total
        entries = pool.summary.entries if pool.summary else ()
        others = ((each.schedule, each.figures) for each in entries if each.schedule.tasks != current.tasks)
        return [
            Dot(schedule.makespan if name == END else figures[name], spent + schedule.cost.total, schedule)
            for schedule, figures in ((current, pool.figures_of(plan)), *others)
        ]

    def _tip_text(self, plan: ShownPlan, dot: Dot) -> str:
        scatter = self.scatter
        figures = (
            f"{scatter.cost_text(dot.cost)} · {scatter.figure_text(dot.figure)} · {wording.lateness(dot.schedule)}"
        )
        if dot is scatter.current:
            return f"{figures}\nThe current plan"
        return f"{figures}\nClick to take it: {change_text(plan.project, plan.rest.plan, dot.schedule) or 'same cost'}"

    def _take(self, dot: Dot) -> None:
        plan = self._workspace.plan
        if plan and self._planner.pool.summary and dot is not self.scatter.current:
            proposal = Proposal(self._workspace.project, plan.rest.joined(dot.schedule), "Take a trade-off")
            self._planner.apply(proposal, self._gesture)
            self.refresh()


def _figure_text(project: Project, name: str, value: float) -> str:
    return wording.end_text(project, max(0, value)) if name == END else figure_text(project, name, value)
