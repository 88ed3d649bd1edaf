"""A slider whose track shows its figure at each position, and the weight that the search has learned."""

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QPolygonF, QWheelEvent
from PySide6.QtWidgets import QSlider, QStyle, QStyleOptionSlider

from mineplanner.gui.theme import colours
from mineplanner.gui.widgets.painting import painter_on
from mineplanner.model.criterion import MAX_WEIGHT, Term

STEPS_PER_UNIT = 100
GROOVE_FROM_BOTTOM = 4


class CurveSlider(QSlider):
    """Paints itself, with the handle where the style would put it, so that the mouse works as on any slider."""

    def __init__(self, term: Term) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.curve: list[tuple[float, float]] = []
        self.mark: float | None = None
        self.setObjectName(f"weight:{term.name}")
        self.setAccessibleName(term.label)
        self.setAccessibleDescription(term.meaning)
        self.setRange(0, round(MAX_WEIGHT * STEPS_PER_UNIT))
        self.setSingleStep(STEPS_PER_UNIT // 10)
        self.setPageStep(STEPS_PER_UNIT)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def show_curve(self, curve: list[tuple[float, float]]) -> None:
        """Show the curve, given as pairs of a weight and the figure from that weight on."""
        if curve != self.curve:
            self.curve = curve
            self.update()

    def show_mark(self, weight: float | None) -> None:
        self.mark = weight
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(super().sizeHint().width(), self.fontMetrics().height() + 1)

    def minimumSizeHint(self) -> QSize:
        return QSize(super().minimumSizeHint().width(), self.sizeHint().height())

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Ignore the wheel without the focus, so that scrolling the panel changes no weight."""
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()

    def paintEvent(self, _event: QPaintEvent) -> None:
        theme, groove = colours(), self.height() - GROOVE_FROM_BOTTOM
        with painter_on(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._paint_curve(painter, groove - 1)
            x = self._x(self.sliderPosition() / STEPS_PER_UNIT)
            for right, colour in ((self._x(MAX_WEIGHT), theme.line), (x, theme.accent)):
                painter.fillRect(QRectF(QPointF(self._x(0), groove - 1), QPointF(right, groove + 1)), QColor(colour))
            painter.setPen(QPen(QColor(theme.accent if self.hasFocus() else theme.muted), 2 if self.hasFocus() else 1))
            painter.setBrush(QColor(theme.base))
            painter.drawRoundedRect(QRectF(x - 4, 1.5, 8, self.height() - 3), 2, 2)
            if self.mark is not None:
                tip = QPointF(self._x(self.mark), groove - 3)
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(QColor(theme.warning))
                painter.drawPolygon(QPolygonF([tip, tip + QPointF(-4, 7), tip + QPointF(4, 7)]))

    def _paint_curve(self, painter: QPainter, bottom: float) -> None:
        """Paint the curve as steps, with the least figure at the bottom. A flat curve is left out."""
        figures = [figure for _, figure in self.curve]
        if not figures or not (span := max(figures) - (least := min(figures))) > 0:
            return
        ends = [*(weight for weight, _ in self.curve[1:]), MAX_WEIGHT]
        points = [
            QPointF(self._x(weight), bottom - 2 - (figure - least) / span * (bottom - 4))
            for (start, figure), end in zip(self.curve, ends, strict=True)
            for weight in (start, end)
        ]
        shade = QColor(colours().accent)
        shade.setAlpha(45)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(shade)
        painter.drawPolygon(QPolygonF([QPointF(points[0].x(), bottom), *points, QPointF(points[-1].x(), bottom)]))
        painter.setPen(QPen(QColor(colours().accent), 1))
        painter.drawPolyline(QPolygonF(points))

    def _x(self, weight: float) -> float:
        option = QStyleOptionSlider()
        self.initStyleOption(option)
        handle = self.style().pixelMetric(QStyle.PixelMetric.PM_SliderLength, option, self)
        return handle / 2 + weight / MAX_WEIGHT * (self.width() - handle)
