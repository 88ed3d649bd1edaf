"""What surrounds the mine: the grid or the 3D view's box, the scale bar, the compass and the prompt."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from mineplanner.charts.projection import has_depth
from mineplanner.charts.time_axis import round_step
from mineplanner.gui.network.painting.primitives import BatchPainter, blended, label_font, paint_box, translucent
from mineplanner.gui.network.scene.camera import Array, Camera, Pixel, Projection
from mineplanner.gui.theme import colours
from mineplanner.model import wording
from mineplanner.model.values import Point

FOOTER = 22
SHORTEST_BAR = 44
BOX_CELLS = 12
HEIGHT_PIXELS = 28
# In degrees. From higher up, the walls' lines would run together.
STEEPEST_WITH_WALLS = 80
AXIS_PIXELS = 19


def paint_grid(painter: QPainter, camera: Camera, *, fine: bool) -> None:
    """Paint the grid, with the `fine` lines that clicks snap to if they are asked for."""
    theme, step = colours(), camera.grid_step
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, on=False)
    if fine:
        _paint_mesh(painter, camera, step, blended(theme.grid, theme.base, 0.6))
    _paint_mesh(painter, camera, 10 ** math.ceil(math.log10(step * 4)), blended(theme.grid, theme.base, 0.15))


def _paint_mesh(painter: QPainter, camera: Camera, step: float, colour: QColor) -> None:
    (width, height), (right, up) = camera.size, camera.projection.axes
    spacing = step * camera.scale
    first_x = (camera.offset[0] - camera.origin[right] % step * camera.scale + 1e-6) % spacing
    first_y = (camera.offset[1] + camera.origin[up] % step * camera.scale + 1e-6) % spacing
    lines = [QLineF(x, 0, x, height) for x in np.floor(np.arange(first_x, width, spacing)).tolist()]
    lines += [QLineF(0, y, width, y) for y in np.floor(np.arange(first_y, height, spacing)).tolist()]
    painter.setPen(colour)
    painter.drawLines(lines)


class GridBox:
    """The floor grid under the mine in 3D, with lines of equal height on the far walls."""

    def __init__(self, camera: Camera, bounds: Array) -> None:
        self._camera, viewpoint = camera, camera.viewpoint
        low, high = bounds
        self._floor, self._top = float(low[2]), float(high[2])
        step = round_step(max(*(high - low)[:2], 1) / BOX_CELLS)
        self._xs, self._ys = xs, ys = [np.arange(low[axis] // step, high[axis] // step + 2) * step for axis in (0, 1)]
        self._corners: list[list[float]] = []
        self._heights: list[float] = []
        if has_depth(bounds) and abs(viewpoint.elevation) < STEEPEST_WITH_WALLS:
            corners = np.array([(xs[0], ys[0]), (xs[-1], ys[0]), (xs[-1], ys[-1]), (xs[0], ys[-1])])
            far = int(np.argmax(corners @ viewpoint.matrix[2, :2]))
            self._corners = corners[[far - 1, far, (far + 1) % 4]].tolist()
            rise = round_step(max((high - low)[2] / BOX_CELLS, HEIGHT_PIXELS / camera.scale / viewpoint.exaggeration))
            self._heights = (np.arange(math.ceil(self._floor / rise), self._top // rise + 1) * rise).tolist()

    def paint(self, painter: BatchPainter) -> None:
        xs, ys, floor = self._xs, self._ys, self._floor
        lines: list[ArrayLike] = [((x, ys[0], floor), (x, ys[-1], floor)) for x in xs]
        lines += [((xs[0], y, floor), (xs[-1], y, floor)) for y in ys]
        lines += [((*one, z), (*other, z)) for z in self._heights for one, other in pairwise(self._corners)]
        lines += [((*corner, floor), (*corner, self._top)) for corner in self._corners]
        painter.lines(self._camera.to_screen(np.array(lines)).reshape(-1, 4), colours().grid, 1)

    def height_marks(self) -> Iterator[tuple[float, Pixel]]:
        """Yield each height, with the pixel where its line ends on the right."""
        for z in self._heights:
            x, y = max(self._camera.to_screen([(*corner, z) for corner in self._corners]).tolist())
            yield z, (x, y)


def footer_rect(camera: Camera) -> QRectF:
    return QRectF(0, camera.size[1] - FOOTER, camera.size[0], FOOTER)


def compass_rect(camera: Camera) -> QRectF:
    width, height = (40, 44) if camera.projection is Projection.PLAN else (76, 72)
    return QRectF(camera.size[0] - width - 4, 4, width, height)


def paint_compass(painter: BatchPainter, camera: Camera) -> None:
    """Paint a north arrow in plan, or else the three axes."""
    (_paint_north_arrow if camera.projection is Projection.PLAN else _paint_axes)(painter, camera)


def _paint_axes(painter: BatchPainter, camera: Camera) -> None:
    theme, font, rect = colours(), label_font(bold=True), compass_rect(camera)
    centre = np.array([[rect.center().x(), rect.center().y()]])
    directions = camera.viewpoint._replace(exaggeration=1).matrix[:2].T * (1, -1)
    for name, direction in zip(("E", "N", "Up"), directions, strict=True):
        if (length := math.hypot(*direction)) > 0.25:
            tip, colour = centre + direction * AXIS_PIXELS, theme.text if name == "N" else theme.muted
            painter.lines(np.hstack([centre, tip]), colour, 1.5)
            painter.arrowheads(tip, direction[None] / length, colour, 6)
            # An axis that runs along the vertical one has its letter at its side, clear of "Up".
            is_along_up = name != "Up" and math.hypot(*directions[2]) > 0.25 and direction[1] < -1.5 * abs(direction[0])
            offset = np.array((math.copysign(10, direction[0]), 3)) if is_along_up else direction / length * 12
            x, y = (tip[0] + offset).tolist()
            font.write(painter, name, x - font.width(name) / 2, y, colour)


def _paint_north_arrow(painter: BatchPainter, camera: Camera) -> None:
    theme, font, rect = colours(), label_font(bold=True), compass_rect(camera)
    x, top = rect.center().x() + 4, rect.top() + 17
    font.write(painter, "N", x - font.width("N") / 2, top - 9, theme.muted)
    painter.qt.setPen(QColor(theme.muted))
    for side, fill in ((-6, theme.muted), (6, theme.base)):
        painter.qt.setBrush(QColor(fill))
        painter.qt.drawConvexPolygon([QPointF(x, top), QPointF(x + side, top + 21), QPointF(x, top + 16)])


def scale_bar_metres(camera: Camera) -> float:
    return round_step(SHORTEST_BAR / camera.scale)


def coordinates_text(camera: Camera, point: Point) -> str:
    decimals = min(3, max(0, math.ceil(math.log10(camera.scale))))
    return "   ".join(
        f"{'xyz'[axis]} {round(point[axis], decimals) + 0.0:,.{decimals}f} m" for axis in camera.projection.axes
    )


def paint_footer(painter: BatchPainter, camera: Camera, hint: str, pointer: Point | None = None) -> None:
    """Paint the scale bar, the hint, and the pointer's coordinates or, in 3D, the viewpoint."""
    theme, font, rect = colours(), label_font(), footer_rect(camera)
    painter.qt.fillRect(rect, translucent(theme.base, 0.88))
    metres, middle = scale_bar_metres(camera), rect.center().y()
    length = round(metres * camera.scale)
    paint_box(painter, QRectF(10.5, middle - 2.5, length, 5), theme.base, theme.muted, 0)
    paint_box(painter, QRectF(10.5, middle - 2.5, length / 2, 5), theme.muted, None, 0)
    font.write(painter, label := wording.metres(metres), length + 17, middle, theme.text)
    position = camera.viewpoint.caption if camera.is_3d else coordinates_text(camera, pointer) if pointer else ""
    right = rect.right() - 8 - font.width(position)
    font.write(painter, position, right, middle, theme.text)
    left = max(180, length + font.width(label) + 35)
    parts = hint.split(" · ")
    while parts and left + font.width(" · ".join(parts)) > min(right - 16, rect.right() - 130):
        parts.pop()
    font.write(painter, " · ".join(parts), left, middle, theme.muted)


def paint_prompt(painter: BatchPainter, camera: Camera, text: str, colour: str) -> None:
    """Paint a prominent message above the footer."""
    font = label_font(scale=1)
    text = font.elided(text, camera.size[0] - 48)
    width = font.width(text) + 24
    rect = QRectF((camera.size[0] - width) / 2, camera.size[1] - FOOTER - 32, width, 26)
    paint_box(painter, rect, colour, radius=5)
    font.write(painter, text, rect.left() + 12, rect.center().y(), colours().base)


def paint_empty_message(painter: BatchPainter, camera: Camera, title: str, advice: str) -> None:
    (width, height), theme = camera.size, colours()
    font = label_font(bold=True, scale=1.3)
    font.write(painter, title, (width - font.width(title)) / 2, height / 2 - 30, theme.text)
    painter.qt.setFont(label_font(scale=1).font)
    painter.qt.setPen(QColor(theme.muted))
    flags = Qt.AlignmentFlag.AlignHCenter | Qt.TextFlag.TextWordWrap
    painter.qt.drawText(QRectF(24, height / 2 - 12, width - 48, height / 2), flags, advice)
