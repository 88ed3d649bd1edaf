"""What surrounds the mine: the grid, the scale bar, the compass, the coordinates and the prompt."""

import math

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from mineplanner.charts.time_axis import round_step
from mineplanner.gui.network.camera import Camera, Projection
from mineplanner.gui.network.painting.brush import Brush, faded, mixed
from mineplanner.gui.network.painting.text import label_font, plate
from mineplanner.gui.theme import colours
from mineplanner.model import wording
from mineplanner.model.values import Point

FOOTER = 22
SHORTEST_BAR = 44
# What lies upwards on the screen, and what to the right.
COMPASS = {Projection.PLAN: ("N", ""), Projection.LOOKING_NORTH: ("Up", "E"), Projection.LOOKING_WEST: ("Up", "N")}


def paint_grid(painter: QPainter, camera: Camera, *, fine: bool) -> None:
    """The fine lines are those that clicks snap to."""
    ink, step = colours(), camera.grid_step
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, on=False)
    if fine:
        _paint_mesh(painter, camera, step, mixed(ink.grid, ink.base, 0.6))
    _paint_mesh(painter, camera, 10 ** math.ceil(math.log10(step * 4)), mixed(ink.grid, ink.base, 0.15))


def _paint_mesh(painter: QPainter, camera: Camera, step: float, colour: QColor) -> None:
    (width, height), (right, up) = camera.size, camera.projection.axes
    spacing = step * camera.scale
    first_x = (camera.offset[0] - camera.origin[right] % step * camera.scale + 1e-6) % spacing
    first_y = (camera.offset[1] + camera.origin[up] % step * camera.scale + 1e-6) % spacing
    lines = [QLineF(x, 0, x, height) for x in np.floor(np.arange(first_x, width, spacing)).tolist()]
    lines += [QLineF(0, y, width, y) for y in np.floor(np.arange(first_y, height, spacing)).tolist()]
    painter.setPen(colour)
    painter.drawLines(lines)


def footer_rect(camera: Camera) -> QRectF:
    return QRectF(0, camera.size[1] - FOOTER, camera.size[0], FOOTER)


def compass_rect(camera: Camera) -> QRectF:
    return QRectF(camera.size[0] - 44, 4, 40, 44)


def paint_compass(brush: Brush, camera: Camera) -> None:
    ink, font, rect = colours(), label_font(bold=True), compass_rect(camera)
    upwards, rightwards = COMPASS[camera.projection]
    x, top = rect.center().x() + (-10 if rightwards else 4), rect.top() + 17
    font.write(brush, upwards, x - font.width(upwards) / 2, top - 9, ink.muted)
    if rightwards:
        brush.lines(np.array([[x, top + 4, x, top + 20], [x, top + 20, x + 14, top + 20]]), ink.muted, 1.5)
        brush.arrowheads(np.array([[x, top + 4], [x + 14, top + 20]]), np.array([[0, -1], [1, 0]]), ink.muted, 7)
        font.write(brush, rightwards, x + 20, top + 20, ink.muted)
        return
    brush.painter.setPen(QColor(ink.muted))
    for side, fill in ((-6, ink.muted), (6, ink.base)):
        brush.painter.setBrush(QColor(fill))
        brush.painter.drawConvexPolygon([QPointF(x, top), QPointF(x + side, top + 21), QPointF(x, top + 16)])


def scale_bar_metres(camera: Camera) -> float:
    return round_step(SHORTEST_BAR / camera.scale)


def coordinates_text(camera: Camera, point: Point) -> str:
    decimals = min(3, max(0, math.ceil(math.log10(camera.scale))))
    return "   ".join(
        f"{'xyz'[axis]} {round(point[axis], decimals) + 0.0:,.{decimals}f} m" for axis in camera.projection.axes
    )


def paint_footer(brush: Brush, camera: Camera, hint: str, pointer: Point | None) -> None:
    """The scale bar, a hint of what the mouse does, and the pointer's coordinates."""
    ink, font, rect = colours(), label_font(), footer_rect(camera)
    brush.painter.fillRect(rect, faded(ink.base, 0.88))
    metres, middle = scale_bar_metres(camera), rect.center().y()
    length = round(metres * camera.scale)
    plate(brush, QRectF(10.5, middle - 2.5, length, 5), ink.base, ink.muted, 0)
    plate(brush, QRectF(10.5, middle - 2.5, length / 2, 5), ink.muted, None, 0)
    font.write(brush, label := wording.metres(metres), length + 17, middle, ink.text)
    position = coordinates_text(camera, pointer) if pointer else ""
    right = rect.right() - 8 - font.width(position)
    font.write(brush, position, right, middle, ink.text)
    left = max(180, length + font.width(label) + 35)
    parts = hint.split(" · ")
    while parts and left + font.width(" · ".join(parts)) > min(right - 16, rect.right() - 130):
        parts.pop()
    font.write(brush, " · ".join(parts), left, middle, ink.muted)


def paint_prompt(brush: Brush, camera: Camera, text: str, colour: str) -> None:
    """Something that the user must not miss, above the footer."""
    font = label_font(scale=1)
    text = font.elided(text, camera.size[0] - 48)
    width = font.width(text) + 24
    rect = QRectF((camera.size[0] - width) / 2, camera.size[1] - FOOTER - 32, width, 26)
    plate(brush, rect, colour, radius=5)
    font.write(brush, text, rect.left() + 12, rect.center().y(), colours().base)


def paint_invitation(brush: Brush, camera: Camera, title: str, advice: str) -> None:
    (width, height), ink = camera.size, colours()
    font = label_font(bold=True, scale=1.3)
    font.write(brush, title, (width - font.width(title)) / 2, height / 2 - 30, ink.text)
    brush.painter.setFont(label_font(scale=1).font)
    brush.painter.setPen(QColor(ink.muted))
    flags = Qt.AlignmentFlag.AlignHCenter | Qt.TextFlag.TextWordWrap
    brush.painter.drawText(QRectF(24, height / 2 - 12, width - 48, height / 2), flags, advice)
