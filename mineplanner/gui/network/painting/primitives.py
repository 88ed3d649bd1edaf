"""The means of painting: colours, fonts, and lines, arrows and sprites in batches and in order of depth."""

from collections.abc import Callable
from functools import lru_cache
from operator import itemgetter
from typing import cast

import numpy as np
import shiboken6
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen, QPixmap

from mineplanner.charts import palette
from mineplanner.gui.network.scene.camera import Array, inside, take_rows
from mineplanner.gui.network.scene.depth import LAYERS
from mineplanner.gui.network.scene.screen_geometry import clipped, directions_of, right_normals

# How far a stamp or an arrowhead reaches from its centre.
REACH = 16
ARC_LEGS = 14
DASHES = (2.4, 1.6)
DOTS = (1.0, 2.0)

Colour = str | QColor

# At the very back, lines lose these shares of their colour and width. With more, dark blue would look light blue.
MAX_FADING, MAX_THINNING = 0.3, 0.3
DISTANCES = 8

# Paints some rows, at a distance from 0 in front to 1 at the back.
Draw = Callable[[Array, float], None]


def translucent(colour: Colour, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result


def blended(colour: Colour, other: Colour, share: float) -> QColor:
    """Return the colour with a share of another. It is opaque, so that lines do not darken where they meet."""
    one, two = QColor(colour), QColor(other)
    channels = ((one.red(), two.red()), (one.green(), two.green()), (one.blue(), two.blue()))
    red, green, blue = (round(mine + (theirs - mine) * share) for mine, theirs in channels)
    return QColor(red, green, blue)


def text_colour_on(colour: Colour) -> QColor:
    """Return black or white, whichever is easier to read on the colour."""
    return QColor(palette.ink_on(QColor(colour).name()))


def polyline_legs(pixels: Array) -> Array:
    """Return the lines from each pixel to the next."""
    return np.hstack([pixels[:-1], pixels[1:]])


def arrowhead_corners(centres: Array, directions: Array, size: float) -> Array:
    ahead, aside = directions * size * 0.55, right_normals(directions) * size * 0.48
    return np.hstack([centres + ahead, centres - ahead + aside, centres - ahead - aside])


@lru_cache(maxsize=2000)
def pen_for(rgba: int, width: float, dashes: tuple[float, ...], round_ends: bool) -> QPen:
    is_round = round_ends and not dashes and width > 2
    pen = QPen(QColor.fromRgba(rgba), width, c=Qt.PenCapStyle.RoundCap if is_round else Qt.PenCapStyle.FlatCap)
    if dashes:
        pen.setDashPattern(dashes)
    return pen


class BatchPainter:
    """Paints whole arrays of lines, arrows and sprites with the `QPainter` in `qt`."""

    def __init__(self, qt: QPainter, size: tuple[int, int], *, round_ends: bool = True) -> None:
        self.qt, self.size, self.round_ends = qt, size, round_ends
        self.ratio = qt.device().devicePixelRatioF()
        self.set_smooth(True)

    def set_smooth(self, is_smooth: bool) -> None:
        self.qt.setRenderHint(QPainter.RenderHint.Antialiasing, is_smooth)

    def lines(self, lines: Array, colour: Colour, width: float, dashes: tuple[float, ...] = ()) -> None:
        if len(lines):
            rows = np.ascontiguousarray(clipped(lines, self.size), dtype=np.float64)
            self.draw_lines(rows, pen_for(QColor(colour).rgba(), width, dashes, self.round_ends))

    def draw_lines(self, rows: Array, pen: QPen) -> None:
        """Pass the array's memory to Qt, where four doubles are a QLineF. Making objects costs more than drawing."""
        self.qt.setPen(pen)
        first = shiboken6.wrapInstance(rows.__array_interface__["data"][0], QLineF)
        self.qt.drawLines(cast(QLineF, first), len(rows))

    def arrowheads(self, centres: Array, directions: Array, colour: Colour, size: float) -> None:
        if len(centres):
            self.draw_triangles(arrowhead_corners(centres, directions, size)[self._near(centres)], QColor(colour))

    def draw_triangles(self, corners: Array, colour: QColor) -> None:
        self.qt.setPen(Qt.PenStyle.NoPen)
        self.qt.setBrush(colour)
        for x1, y1, x2, y2, x3, y3 in corners.tolist():
            self.qt.drawConvexPolygon([QPointF(x1, y1), QPointF(x2, y2), QPointF(x3, y3)])

    def arcs(self, pairs: Array, colour: Colour, width: float, dashes: tuple[float, ...] = ()) -> None:
        """Paint curved arrows, which cannot be taken for headings. They stop short of the labels at their ends."""
        if not len(pairs):
            return
        starts, ends = pairs[:, 0], pairs[:, 1]
        lengths = np.maximum(np.hypot(*(ends - starts).T), 1e-9)[:, None, None]
        gap = np.minimum(13 / lengths, 0.2)
        shares = gap / 2 + (1 - 1.5 * gap) * np.linspace(0, 1, ARC_LEGS + 1)[:, None]
        bow = right_normals(ends - starts)[:, None] * np.minimum(0.7, 130 / lengths)
        points = starts[:, None] + (ends - starts)[:, None] * shares - bow * shares * (1 - shares)
        legs = np.concatenate([points[:, :-1], points[:, 1:]], axis=2)
        self.lines(legs.reshape(-1, 4), colour, width, dashes)
        self.arrowheads(points[:, -1], directions_of(legs[:, -1]), colour, 5 + 2 * width)

    def sprites(self, centres: Array, sprite: QPixmap) -> None:
        corners = centres[self._near(centres)] - sprite.deviceIndependentSize().width() / 2
        for x, y in np.rint(corners).astype(int).tolist():
            self.qt.drawPixmap(x, y, sprite)

    def _near(self, pixels: Array) -> Array:
        return inside(pixels, (-REACH, -REACH), (self.size[0] + REACH, self.size[1] + REACH))


class LayeredPainter:
    """Collects rows with their layers, and paints them from the back to the front.

    Within a layer, the order of the calls is kept. With a `haze` colour, what lies further back is thinner and fades
    into that colour.
    """

    def __init__(self, painter: BatchPainter, haze: str | None) -> None:
        self._painter, self._haze = painter, haze
        self._batches: list[tuple[int, Draw, Array]] = []

    def lines(
        self,
        lines: Array,
        layers: Array,
        colour: Colour,
        width: float,
        dashes: tuple[float, ...] = (),
        *,
        round_ends: bool = True,
    ) -> None:
        rgba, is_round = QColor(colour).rgba(), round_ends and self._painter.round_ends

        def draw(rows: Array, distance: float) -> None:
            thinned = max(min(width, 1.5), width * (1 - MAX_THINNING * distance))
            self._painter.draw_lines(rows, pen_for(_hazed(rgba, self._haze, distance), thinned, dashes, is_round))

        self._add(clipped(lines, self._painter.size), layers, draw)

    def arrowheads(self, centres: Array, directions: Array, layers: Array, colour: Colour, size: float) -> None:
        rgba = QColor(colour).rgba()

        def draw(corners: Array, distance: float) -> None:
            self._painter.draw_triangles(corners, QColor.fromRgba(_hazed(rgba, self._haze, distance)))

        self._add(arrowhead_corners(centres, directions, size), layers, draw)

    def sprites(self, centres: Array, layers: Array, sprite: QPixmap) -> None:
        self._add(centres, layers, lambda rows, _: self._painter.sprites(rows, sprite))

    def paint(self) -> None:
        for layer, draw, rows in sorted(self._batches, key=itemgetter(0)):
            draw(rows, max(0, DISTANCES - 1 - layer * DISTANCES // LAYERS) / (DISTANCES - 1) if self._haze else 0)
        self._batches.clear()

    def _add(self, rows: Array, layers: Array, draw: Draw) -> None:
        if not len(rows):
            return
        order = np.argsort(layers.astype(np.int16), kind="stable")  # a radix sort
        rows, layers = np.ascontiguousarray(take_rows(rows, order), dtype=np.float64), layers[order]
        firsts = [0, *((layers[1:] != layers[:-1]).nonzero()[0] + 1).tolist()]
        runs = zip(layers[firsts].tolist(), firsts, [*firsts[1:], len(rows)], strict=True)
        self._batches += [(layer, draw, rows[first:end]) for layer, first, end in runs]


@lru_cache(maxsize=2000)
def _hazed(rgba: int, haze: str | None, distance: float) -> int:
    return blended(QColor.fromRgba(rgba), haze, MAX_FADING * distance).rgba() if haze else rgba


class Font:
    """A font with its measures."""

    def __init__(self, font: QFont) -> None:
        metrics = QFontMetricsF(font)
        self.font, self.height, self.cap_height = font, metrics.height(), metrics.capHeight()
        self.width = lru_cache(maxsize=20_000)(metrics.horizontalAdvance)
        self.elided = lambda text, width: metrics.elidedText(text, Qt.TextElideMode.ElideRight, width)

    def write(self, painter: BatchPainter, text: str, left: float, middle: float, colour: Colour) -> None:
        painter.qt.setFont(self.font)
        painter.qt.setPen(QColor(colour))
        painter.qt.drawText(QPointF(round(left), round(middle + self.cap_height / 2)), text)


def label_font(*, bold: bool = False, scale: float = 0.92) -> Font:
    return _label_font(QFont().toString(), bold, scale)


@lru_cache(maxsize=16)
def _label_font(description: str, bold: bool, scale: float) -> Font:
    font = QFont()
    font.fromString(description)
    font.setBold(bold)
    font.setPointSizeF(font.pointSizeF() * scale)
    return Font(font)


def paint_box(painter: BatchPainter, rect: QRectF, fill: Colour, rim: Colour | None = None, radius: float = 3) -> None:
    painter.qt.setPen(QColor(rim) if rim else Qt.PenStyle.NoPen)
    painter.qt.setBrush(QColor(fill))
    painter.qt.drawRoundedRect(rect, radius, radius)
