"""Where a click really lands: on a crossing, on a heading, at a round angle, or on the grid."""

import math
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from mineplanner.charts.time_axis import round_step
from mineplanner.gui.network import hits
from mineplanner.gui.network.camera import Camera, Pixel, as_point
from mineplanner.gui.network.frame import Frame
from mineplanner.model.values import Point

ANGLE_STEP = 15


class Target(NamedTuple):
    point: Point
    crossing: str | None = None
    spot: hits.Spot | None = None


class Snapper(NamedTuple):
    """`anchor` is where the line or the drag began: angles count from it, and it gives the depth."""

    frame: Frame
    to_grid: bool
    to_angles: bool = False
    anchor: Point | None = None

    def free(self, pixel: Pixel) -> Point:
        camera = self.frame.camera
        # Even off the grid, digits finer than a pixel mean nothing.
        step = camera.grid_step if self.to_grid else round_step(0.1 / camera.scale)
        point = camera.to_world(pixel, self.anchor or depth_near(self.frame, pixel))
        if self.to_angles and self.anchor:
            bearing = round(bearing_of(camera, self.anchor, point) / ANGLE_STEP) * ANGLE_STEP
            return reached(camera, self.anchor, round(math.dist(self.anchor, point) / step) * step, bearing)
        axes = camera.projection.axes
        return as_point([round(value / step) * step if axis in axes else value for axis, value in enumerate(point)])

    def onto_crossing(self, pixel: Pixel, without: Collection[str] = ()) -> Target:
        """Of crossings above each other, the one on the anchor's level."""
        crossings = self.frame.geometry.project.crossing_by_id
        if near := hits.crossings_at(self.frame, pixel, without):
            name = min(near, key=lambda name: math.dist(crossings[name].point, self.anchor) if self.anchor else 0)
            return Target(crossings[name].point, crossing=name)
        return Target(self.free(pixel))

    def onto_network(self, pixel: Pixel) -> Target:
        target = self.onto_crossing(pixel)
        if target.crossing or not (spots := hits.spots_at(self.frame, pixel)):
            return target
        if bend := hits.bend_at(self.frame, pixel):
            point = self.frame.geometry.project.heading_by_id[bend.heading].via[bend.number]
            return Target(point, spot=hits.Spot(bend.heading, bend.number, point, point, 0))
        spot = self._abreast(spots[0], target.point)
        return Target(spot.point, spot=spot)

    def _abreast(self, spot: hits.Spot, point: Point) -> hits.Spot:
        """The spot moved along its heading to the snapped point, so that a square junction comes out square."""
        start, end, wanted = self.frame.camera.to_scene([spot.start, spot.end, point])
        share = float(np.dot(wanted - start, end - start) / max(np.dot(end - start, end - start), 1e-12))
        return spot._replace(share=share) if 1e-3 < share < 1 - 1e-3 else spot


def depth_near(frame: Frame, pixel: Pixel) -> Point:
    """A point whose unseen coordinate suits a new crossing: the nearest crossing, or the level that is shown."""
    rows = np.flatnonzero(frame.crossing_shown)
    if len(rows):
        return as_point(frame.geometry.crossings[rows[np.argmin(np.hypot(*(frame.crossings[rows] - pixel).T))]])
    x, y, _ = frame.camera.origin
    return (x, y, (frame.band.low + frame.band.high) / 2 if frame.band else 0.0)


def bearing_of(camera: Camera, start: Point, end: Point) -> float:
    """Degrees clockwise from north, or from straight up in a side view."""
    right, up = (end[axis] - start[axis] for axis in camera.projection.axes)
    return math.degrees(math.atan2(right, up)) % 360


def reached(camera: Camera, start: Point, length: float, bearing: float) -> Point:
    point = np.array(start, dtype=float)
    point[camera.projection.axes] += (
        length * math.sin(math.radians(bearing)),
        length * math.cos(math.radians(bearing)),
    )
    return as_point(point)
