"""What gestures draw beside the pointer."""

import math

import numpy as np
from PySide6.QtCore import QRectF

from mineplanner.gui.network.camera import Camera, Pixel, Projection
from mineplanner.gui.network.frame import Frame
from mineplanner.gui.network.painting.brush import Brush, faded
from mineplanner.gui.network.painting.symbols import dot
from mineplanner.gui.network.painting.text import label_font, plate
from mineplanner.gui.network.snapping import Target, bearing_of
from mineplanner.gui.theme import colours
from mineplanner.model import wording
from mineplanner.model.problems import Item
from mineplanner.model.values import Point


def direction_text(camera: Camera, start: Point, end: Point) -> str:
    """The bearing; in a side view, the slope."""
    if camera.projection is Projection.PLAN:
        return f"{round(bearing_of(camera, start, end), 1) % 360:05.1f}°"
    slope = math.degrees(math.atan2(end[2] - start[2], math.dist(start[:2], end[:2])))
    return f"slope {slope:+.1f}°"


def measure_text(camera: Camera, start: Point, end: Point) -> str:
    return f"{wording.metres(math.dist(start, end))}   {direction_text(camera, start, end)}"


def paint_readout(brush: Brush, at: Pixel, text: str) -> None:
    ink, font = colours(), label_font(bold=True, scale=1)
    width, height = font.width(text) + 14, 22
    left = at[0] + 16 if at[0] + 16 + width < brush.size[0] else max(0, at[0] - 16 - width)
    top = at[1] - 34 if at[1] > 36 else at[1] + 16
    plate(brush, QRectF(left, top, width, height), faded(ink.text, 0.9), radius=4)
    font.write(brush, text, left + 7, top + height / 2, ink.base)


def paint_target(brush: Brush, camera: Camera, target: Target) -> None:
    """A ring on a crossing, a cross on a heading that would be split, and else a dot."""
    ink, at = colours(), np.floor(camera.to_screen([target.point]) + 1e-6) + 0.5
    if target.spot:
        arms = np.tile(at, 2) + np.array([[-5, -5, 5, 5], [-5, 5, 5, -5]])
        brush.lines(arms, ink.base, 5)
        brush.lines(arms, ink.accent, 2.2)
    elif target.crossing:
        brush.stamps(at, dot(23, "transparent", ink.accent, brush.ratio))
    else:
        brush.stamps(at, dot(9, ink.accent, ink.base, brush.ratio))


def paint_hover(brush: Brush, frame: Frame, item: Item) -> None:
    ink, layout = colours(), frame.layout
    if item.kind == "crossing":
        ring = dot(17, "transparent", ink.accent, brush.ratio)
        brush.stamps(frame.crossings[layout.crossing_rows_of([item.id])], ring)
        return
    heading = layout.mask_of([item.id])
    brush.lines(frame.lines(heading), faded(ink.accent, 0.25), 11)
    brush.stamps(frame.bend_handles(heading), dot(9, ink.base, ink.accent, brush.ratio, square=True))
