"""Strokes, arrows and stamps, many at a time."""

from functools import lru_cache
from typing import cast

import numpy as np
import shiboken6
from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPixmap

from mineplanner.charts import palette
from mineplanner.gui.network.camera import Array, inside
from mineplanner.gui.network.frame import clipped, directions_of, right_of

# How far a stamp or an arrowhead reaches from its centre.
REACH = 16
ARC_LEGS = 14
DASHES = (2.4, 1.6)
DOTS = (1.0, 2.0)

Colour = str | QColor


def faded(colour: Colour, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result


def mixed(colour: Colour, other: Colour, share: float) -> QColor:
    """Return the colour with a share of another. It is opaque, so that lines do not darken where they meet."""
    one, two = QColor(colour), QColor(other)
    channels = ((one.red(), two.red()), (one.green(), two.green()), (one.blue(), two.blue()))
    red, green, blue = (round(mine + (theirs - mine) * share) for mine, theirs in channels)
    return QColor(red, green, blue)


def blank(width: int, height: int, ratio: float) -> QPixmap:
    pixmap = QPixmap(max(1, round(width * ratio)), max(1, round(height * ratio)))
    pixmap.setDevicePixelRatio(ratio)
    pixmap.fill(Qt.GlobalColor.transparent)
    return pixmap


def ink_on(colour: Colour) -> QColor:
    """Return black or white, whichever is easier to read on the colour."""
    return QColor(palette.ink_on(QColor(colour).name()))


def joined(pixels: Array) -> Array:
    """Return the lines from each pixel to the next."""
    return np.hstack([pixels[:-1], pixels[1:]])


def arrowhead_corners(centres: Array, directions: Array, size: float) -> Array:
    ahead, aside = directions * size * 0.55, right_of(directions) * size * 0.48
    return np.hstack([centres + ahead, centres - ahead + aside, centres - ahead - aside])


@lru_cache(maxsize=2000)
def pen_for(rgba: int, width: float, dashes: tuple[float, ...], round_ends: bool) -> QPen:
    is_round = round_ends and not dashes and width > 2
    pen = QPen(QColor.fromRgba(rgba), width, c=Qt.PenCapStyle.RoundCap if is_round else Qt.PenCapStyle.FlatCap)
    if dashes:
        pen.setDashPattern(dashes)
    return pen


class Brush:
    """Paints whole arrays of lines, arrows and sprites with the `QPainter` in `qt`."""

    def __init__(self, painter: QPainter, size: tuple[int, int], *, round_ends: bool = True) -> None:
        self.painter, self.size, self.round_ends = painter, size, round_ends
        self.ratio = painter.device().devicePixelRatioF()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    def lines(self, lines: Array, colour: Colour, width: float, dashes: tuple[float, ...] = ()) -> None:
        if len(lines):
            rows = np.ascontiguousarray(clipped(lines, self.size), dtype=np.float64)
            self.draw_lines(rows, pen_for(QColor(colour).rgba(), width, dashes, self.round_ends))

    def draw_lines(self, rows: Array, pen: QPen) -> None:
        """Pass the array's memory to Qt, where four doubles are a QLineF. Making objects costs more than drawing."""
        self.painter.setPen(pen)
        first = shiboken6.wrapInstance(rows.__array_interface__["data"][0], QLineF)
        self.painter.drawLines(cast(QLineF, first), len(rows))

    def arrowheads(self, centres: Array, directions: Array, colour: Colour, size: float) -> None:
        if len(centres):
            self.draw_triangles(arrowhead_corners(centres, directions, size)[self._near(centres)], QColor(colour))

    def draw_triangles(self, corners: Array, colour: QColor) -> None:
        self.painter.setPen(Qt.PenStyle.NoPen)
        self.painter.setBrush(colour)
        for x1, y1, x2, y2, x3, y3 in corners.tolist():
            self.painter.drawConvexPolygon([QPointF(x1, y1), QPointF(x2, y2), QPointF(x3, y3)])

    def arcs(self, pairs: Array, colour: Colour, width: float, dashes: tuple[float, ...] = ()) -> None:
        """Paint curved arrows, which cannot be taken for headings. They stop short of the labels at their ends."""
        if not len(pairs):
            return
        starts, ends = pairs[:, 0], pairs[:, 1]
        lengths = np.maximum(np.hypot(*(ends - starts).T), 1e-9)[:, None, None]
        gap = np.minimum(13 / lengths, 0.2)
        shares = gap / 2 + (1 - 1.5 * gap) * np.linspace(0, 1, ARC_LEGS + 1)[:, None]
        bow = right_of(ends - starts)[:, None] * np.minimum(0.7, 130 / lengths)
        points = starts[:, None] + (ends - starts)[:, None] * shares - bow * shares * (1 - shares)
        legs = np.concatenate([points[:, :-1], points[:, 1:]], axis=2)
        self.lines(legs.reshape(-1, 4), colour, width, dashes)
        self.arrowheads(points[:, -1], directions_of(legs[:, -1]), colour, 5 + 2 * width)

    def stamps(self, centres: Array, stamp: QPixmap) -> None:
        corners = centres[self._near(centres)] - stamp.deviceIndependentSize().width() / 2
        for x, y in np.rint(corners).astype(int).tolist():
            self.painter.drawPixmap(x, y, stamp)

    def _near(self, pixels: Array) -> Array:
        return inside(pixels, (-REACH, -REACH), (self.size[0] + REACH, self.size[1] + REACH))
