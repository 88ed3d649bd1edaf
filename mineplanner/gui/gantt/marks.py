"""The symbols of the Gantt chart and its legend. Each function draws a whole batch."""

from collections.abc import Iterable
from functools import lru_cache

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPen, QPixmap, QPolygonF

from mineplanner.charts.palette import LATE, ink_on
from mineplanner.gui.theme import colours, icon
from mineplanner.gui.widgets.painting import transparent_pixmap

BADGE_SIZE = 12
MAX_FLAG_WIDTH = 520
TRIANGLE, DIAMOND = ((-4.5, 0.5), (4.5, 0.5), (0, 8.5)), ((0, -1), (6, 5), (0, 11), (-6, 5))
MARKER_SIZE, MARKER_ORIGIN = 16, QPointF(8, 3)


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


def lines(
    painter: QPainter, segments: list[QLineF], colour: str, width: float = 1, style: Qt.PenStyle = Qt.PenStyle.SolidLine
) -> None:
    if segments:
        painter.setPen(QPen(QColor(colour), width, style, Qt.PenCapStyle.FlatCap))
        painter.drawLines(segments)


def transports(painter: QPainter, rects: list[QRectF]) -> None:
    theme = colours()
    fill(painter, rects, QColor(theme.base))
    fill(painter, rects, QBrush(QColor(theme.text), Qt.BrushStyle.BDiagPattern))
    outline(painter, [rect.adjusted(0, 0, -1, -1) for rect in rects], theme.text)


def waits(painter: QPainter, rects: list[QRectF]) -> None:
    middles = [QLineF(rect.left(), rect.center().y(), rect.right(), rect.center().y()) for rect in rects]
    lines(painter, middles, colours().muted, 2, Qt.PenStyle.DotLine)


def late_drives(painter: QPainter, rects: list[QRectF]) -> None:
    fill(painter, rects, QColor(LATE))
    fill(painter, rects, QBrush(tinted("#000000", 110), Qt.BrushStyle.DiagCrossPattern))


def ghosts(painter: QPainter, rects: list[QRectF], *, moved: bool) -> None:
    fill(painter, rects, tinted(colours().text, 150 if moved else 45))


def due_dates(painter: QPainter, points: Iterable[QPointF], *, missed: bool, size: float = 1.0) -> None:
    """Draw a hollow triangle for a date that is met, or a solid diamond for a missed one, beneath each point."""
    theme = colours()
    edge, face = (theme.base, LATE) if missed else (theme.text, theme.base)
    marker = _marker_pixmap(DIAMOND if missed else TRIANGLE, size, edge, face, painter.device().devicePixelRatioF())
    for point in points:
        painter.drawPixmap(point - MARKER_ORIGIN, marker)


@lru_cache(maxsize=16)
def _marker_pixmap(
    corners: tuple[tuple[float, float], ...], size: float, edge: str, face: str, ratio: float
) -> QPixmap:
    """Return a cached picture of the shape, since copying that is far quicker than antialiasing it again."""
    marker = transparent_pixmap(MARKER_SIZE, MARKER_SIZE, ratio)
    with QPainter(marker) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(QColor(edge), 1.2 * size))
        painter.setBrush(QColor(face))
        painter.drawPolygon(QPolygonF([MARKER_ORIGIN + QPointF(x, y) * size for x, y in corners]))
    return marker


def badges(painter: QPainter, bars: list[QRectF], name: str) -> None:
    """Draw an icon at the left end of each bar."""
    places = [QRectF(bar.left() + 1, bar.center().y() - BADGE_SIZE / 2, BADGE_SIZE, BADGE_SIZE) for bar in bars]
    fill(painter, places, QColor(colours().base))
    for place in places:
        icon(name).paint(painter, place.toRect())


def milestones(painter: QPainter, bars: list[QRectF], colour: str) -> None:
    marker = _marker_pixmap(DIAMOND, 1.0, colours().base, colour, painter.device().devicePixelRatioF())
    for bar in bars:
        painter.drawPixmap(QPointF(bar.left(), bar.center().y() - 5) - MARKER_ORIGIN, marker)


def holds(painter: QPainter, places: list[QRectF]) -> None:
    """Draw a bracket that opens towards the work which may not start before it."""
    for place in places:
        x, top, bottom = place.left() - 1, place.top() - 2, place.bottom() + 2
        lines(
            painter,
            [QLineF(x, top, x, bottom), *(QLineF(x - 1, y, x + 5, y) for y in (top, bottom))],
            colours().text,
            2,
        )


def downtime(painter: QPainter, rects: list[QRectF]) -> None:
    theme = colours()
    fill(painter, rects, tinted(theme.base, 215))
    fill(painter, rects, QBrush(QColor(theme.muted), Qt.BrushStyle.Dense4Pattern))
    outline(painter, [rect.adjusted(0, 0, -1, -1) for rect in rects if rect.width() > 3], theme.muted)


def away(painter: QPainter, rects: list[QRectF]) -> None:
    fill(painter, rects, QBrush(QColor(colours().line), Qt.BrushStyle.Dense6Pattern))


def moved(painter: QPainter, bars: list[QRectF]) -> None:
    """Draw a line beneath each bar."""
    fill(painter, [QRectF(bar.left(), bar.bottom() + 1, bar.width(), 2) for bar in bars], QColor(colours().text))


def arrows(painter: QPainter, pairs: Iterable[tuple[QPointF, QPointF]], colour: str, width: float = 1) -> None:
    """Draw an arrow between each pair of points, first up or down and then along."""
    segments = []
    for start, end in pairs:
        corner = QPointF(start.x(), end.y())
        segments += [QLineF(start, corner), QLineF(corner, end)]
        if end.x() - start.x() > 5:
            segments += [QLineF(end, end + QPointF(-4, rise)) for rise in (-3, 3)]
    lines(painter, segments, colour, width)


def flag(painter: QPainter, x: float, top: float, text: str, colour: str, within: QRectF) -> None:
    """Draw a label on a coloured background, centred on `x` as far as there is room. A long one is wrapped."""
    flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
    size = painter.boundingRect(QRectF(0, 0, min(within.width() - 10, MAX_FLAG_WIDTH), 0), flags, text).size()
    width, height = size.width() + 10, size.height() + 2
    left = max(within.left(), min(x - width / 2, within.right() - width))
    box = QRectF(left, max(0, min(top, within.bottom() - height)), width, height)
    painter.fillRect(box, QColor(colour))
    painter.setPen(QColor(ink_on(colour)))
    painter.drawText(box, flags, text)
