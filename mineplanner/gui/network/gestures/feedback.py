"""What gestures draw beside the pointer."""

import math

import numpy as np
from PySide6.QtCore import QRectF

from mineplanner.gui.network.camera import Camera, Pixel
from mineplanner.gui.network.frame import Frame
from mineplanner.gui.network.painting.brush import Brush, faded
from mineplanner.gui.network.painting.symbols import dot
from mineplanner.gui.network.painting.text import gradient_text, height_text, label_font, plate, short
from mineplanner.gui.network.snapping import Target, bearing_of
from mineplanner.gui.theme import colours
from mineplanner.model import wording
from mineplanner.model.problems import Item
from mineplanner.model.values import Point


def direction_text(camera: Camera, start: Point, end: Point) -> str:
    """Return the bearing of a line, or its slope in a side view."""
    if not camera.projection.is_from_side:
        return f"{round(bearing_of(camera, start, end), 1) % 360:05.1f}°"
    slope = math.degrees(math.atan2(end[2] - start[2], math.dist(start[:2], end[:2])))
    return f"slope {slope:+.1f}°"


def climb_text(start: Point, end: Point) -> str:
    """Return text such as "12% down to z -50 m", or "" for a level line."""
    rise, run = end[2] - start[2], math.dist(start[:2], end[:2])
    steepness = gradient_text(100 * abs(rise) / run if run else math.inf)
    return f"{steepness} {'up' if rise > 0 else 'down'} to {height_text(end[2])}" if rise else ""


def other_level_text(target: Target | None) -> str:
    """Return the hint that names what Tab would snap to."""
    if target is None:
        return ""
    name = target.crossing or (target.spot.heading if target.spot else "")
    return f"Tab: {short(name, 24) + ' at' if name else 'stay at'} {height_text(target.point[2])}"


def measure_text(camera: Camera, start: Point, end: Point) -> str:
    return f"{wording.metres(math.dist(start, end))}   {direction_text(camera, start, end)}"


def paint_readout(brush: Brush, at: Pixel, *parts: str) -> None:
    """Paint the texts on a dark box beside the pointer."""
    if not (text := "   ".join(filter(None, parts))):
        return
    ink, font = colours(), label_font(bold=True, scale=1)
    width, height = font.width(text) + 14, 22
    left = at[0] + 16 if at[0] + 16 + width < brush.size[0] else max(0, at[0] - 16 - width)
    top = at[1] - 34 if at[1] > 36 else at[1] + 16
    plate(brush, QRectF(left, top, width, height), faded(ink.text, 0.9), radius=4)
    font.write(brush, text, left + 7, top + height / 2, ink.base)


def paint_target(brush: Brush, camera: Camera, target: Target) -> None:
    """Paint a ring on a crossing, a cross on a heading that would be split, or else a dot."""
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
    if item.kind == "job" or frame.end_on[layout.heading_row[item.id]]:
        brush.stamps(frame.work_pixels[[layout.work_row[item.id]]], dot(21, "transparent", ink.accent, brush.ratio))
        return
    heading = layout.mask_of([item.id])
    brush.lines(frame.lines(heading), faded(ink.accent, 0.25), 11)
    if not frame.camera.is_3d:
        brush.stamps(frame.bend_handles(heading), dot(9, ink.base, ink.accent, brush.ratio, square=True))
