"""How each kind of thing looks, in the chart and in its legend. Each function draws a whole batch."""

from collections.abc import Iterable
from functools import lru_cache

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPen, QPixmap, QPolygonF

from mineplanner.charts.palette import LATE, ink_on
from mineplanner.gui.network.painting.brush import blank
from mineplanner.gui.theme import colours, icon

PIN_SIZE = 12
TRIANGLE, DIAMOND = ((-4.5, 0.5), (4.5, 0.5), (0, 8.5)), ((0, -1), (6, 5), (0, 11), (-6, 5))
STAMP_SIZE, STAMP_ORIGIN = 16, QPointF(8, 3)


def tinted(colour: str, alpha: int) -> QColor:
    result = QColor(colour)
    result.setAlpha(alpha)
    return result


def fill(painter: QPainter, rects: list[QRectF], brush: QBrush | QColor) -> None:
    if rects:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(brush)
        painter.drawRects(rects)


def outline(painter: QPainter, rects: list[QRectF], colour: str, width: int = 1) -> None:
    if rects:
        painter.setPen(QPen(QColor(colour), width, j=Qt.PenJoinStyle.MiterJoin))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRects(rects)


def lines(painter: QPainter, segments: list[QLineF], colour: str, width: float = 1, *, dotted: bool = False) -> None:
    if segments:
        style = Qt.PenStyle.DotLine if dotted else Qt.PenStyle.SolidLine
        painter.setPen(QPen(QColor(colour), width, style, Qt.PenCapStyle.FlatCap))
        painter.drawLines(segments)


def transports(painter: QPainter, rects: list[QRectF]) -> None:
    theme = colours()
    fill(painter, rects, QColor(theme.base))
    fill(painter, rects, QBrush(QColor(theme.text), Qt.BrushStyle.BDiagPattern))
    outline(painter, [rect.adjusted(0, 0, -1, -1) for rect in rects], theme.text)


def waits(painter: QPainter, rects: list[QRectF]) -> None:
    middles = [QLineF(rect.left(), rect.center().y(), rect.right(), rect.center().y()) for rect in rects]
    lines(painter, middles, colours().muted, 2, dotted=True)


def late_drives(painter: QPainter, rects: list[QRectF]) -> None:
    fill(painter, rects, QColor(LATE))
    fill(painter, rects, QBrush(tinted("#000000", 110), Qt.BrushStyle.DiagCrossPattern))


def ghosts(painter: QPainter, rects: list[QRectF], *, moved: bool) -> None:
    fill(painter, rects, tinted(colours().text, 150 if moved else 45))


def due_dates(painter: QPainter, points: Iterable[QPointF], *, missed: bool, size: float = 1.0) -> None:
    """A hollow triangle where it is met, and a solid diamond where it is missed; each hangs from its point."""
    theme = colours()
    edge, face = (theme.base, LATE) if missed else (theme.text, theme.base)
    stamp = _stamp(DIAMOND if missed else TRIANGLE, size, edge, face, painter.device().devicePixelRatioF())
    for point in points:
        painter.drawPixmap(point - STAMP_ORIGIN, stamp)


@lru_cache(maxsize=16)
def _stamp(corners: tuple[tuple[float, float], ...], size: float, edge: str, face: str, ratio: float) -> QPixmap:
    """Smoothing a shape's edges takes far longer than copying its picture."""
    stamp = blank(STAMP_SIZE, STAMP_SIZE, ratio)
    with QPainter(stamp) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(QColor(edge), 1.2 * size))
        painter.setBrush(QColor(face))
        painter.drawPolygon(QPolygonF([STAMP_ORIGIN + QPointF(x, y) * size for x, y in corners]))
    return stamp


def pins(painter: QPainter, bars: list[QRectF]) -> None:
    places = [QRectF(bar.left() + 1, bar.center().y() - PIN_SIZE / 2, PIN_SIZE, PIN_SIZE) for bar in bars]
    fill(painter, places, QColor(colours().base))
    for place in places:
        icon("pin").paint(painter, place.toRect())


def flag(painter: QPainter, x: float, top: float, text: str, colour: str, within: QRectF) -> None:
    """A label on a coloured ground, centred on `x` as far as there is room."""
    metrics = painter.fontMetrics()
    width = metrics.horizontalAdvance(text) + 10
    box = QRectF(max(within.left(), min(x - width / 2, within.right() - width)), top, width, metrics.height() + 2)
    painter.fillRect(box, QColor(colour))
    painter.setPen(QColor(ink_on(colour)))
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
