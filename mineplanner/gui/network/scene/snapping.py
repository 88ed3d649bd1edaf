"""Where a click really lands: on a crossing, on a heading, at a round angle, or on the grid, and on which level."""

import math
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from mineplanner.charts.time_axis import round_step
from mineplanner.gui.network.scene import picking
from mineplanner.gui.network.scene.camera import Camera, Pixel, as_point
from mineplanner.gui.network.scene.screen_geometry import ScreenGeometry
from mineplanner.model import wording
from mineplanner.model.edits.levels import LEVEL_GAP
from mineplanner.model.problems import InputError
from mineplanner.model.values import Point

ANGLE_STEP = 15


class SnapTarget(NamedTuple):
    """Where a click lands, with the crossing or the point on a heading that it has snapped to."""

    point: Point
    crossing: str | None = None
    spot: picking.Spot | None = None


class Climb(NamedTuple):
    """How a line rises: to a `height` if there is one, or else at a `gradient` in per cent of its length in plan."""

    gradient: float = 0.0
    height: float | None = None

    def applied(self, start: Point, end: Point) -> Point:
        """Return the end at the height that the line reaches there."""
        z = start[2] + math.dist(start[:2], end[:2]) * self.gradient / 100 if self.height is None else self.height
        return as_point((end[0], end[1], z))

    def run_of(self, length: float, start: Point) -> float:
        """Return the length in plan of a line with this true length."""
        if self.height is None:
            return length / math.hypot(1, self.gradient / 100)
        if (rise := abs(self.height - start[2])) > length + 1e-6:
            raise InputError(f"{wording.metres(length)} cannot reach z {wording.metres(self.height)}")
        return math.sqrt(max(0.0, length**2 - rise**2))


class Snapper(NamedTuple):
    """`anchor` is where the line or the drag began. Angles count from it, and with `climb` it gives the level."""

    screen: ScreenGeometry
    to_grid: bool
    to_angles: bool = False
    anchor: Point | None = None
    climb: Climb = Climb()

    def free_point(self, pixel: Pixel) -> Point:
        """Return the point at a pixel, snapped to the grid or to a round angle but not to the network."""
        camera, start = self.screen.camera, self.anchor or depth_near(self.screen, pixel)
        # Even off the grid, digits finer than a pixel mean nothing.
        step = camera.grid_step if self.to_grid else round_step(0.1 / camera.scale)
        point = camera.to_world(pixel, self.climb.applied(start, start))
        if self.to_angles and self.anchor:
            bearing = round(bearing_of(camera, start, point) / ANGLE_STEP) * ANGLE_STEP
            length = math.hypot(*np.subtract(point, start)[camera.projection.axes])
            point = polar_point(camera, start, round(length / step) * step, bearing)
        else:
            axes = camera.projection.axes
            point = as_point(
                [round(value / step) * step if axis in axes else value for axis, value in enumerate(point)]
            )
        return point if camera.projection.is_from_side else self.climb.applied(start, point)

    def targets(self, pixel: Pixel, without: Collection[str] = (), *, headings: bool = True) -> list[SnapTarget]:
        """Return where a click lands, followed by one target on each other level there, for Tab to choose.

        If there is no level to keep to, the click lands on what is in front.
        """
        free, crossings = SnapTarget(self.free_point(pixel)), self.screen.geometry.project.crossing_by_id
        keeps_level = (self.anchor or self.climb.height is not None) and not self.screen.camera.projection.is_from_side
        spread = math.inf if keeps_level else picking.STACKED
        near = [
            SnapTarget(crossings[name].point, name)
            for name in picking.crossings_at(self.screen, pixel, without, spread)
        ]
        if self.anchor and not keeps_level:
            near.sort(key=lambda target: math.dist(target.point, free.point))
        if headings:
            near += [self.on_heading(spot, pixel) for spot in picking.spots_at(self.screen, pixel, spread)]
        found = [next((each for each in near if _on_one_level(each, free)), free)] if keeps_level or not near else []
        for target in near:
            if not any(_on_one_level(target, other) for other in found):
                found.append(target)
        return found

    def on_heading(self, spot: picking.Spot, pixel: Pixel) -> SnapTarget:
        """Return the bend at the pixel, or else the snapped point projected onto the heading."""
        if bend := picking.bend_at(self.screen, pixel, spot.heading):
            point = self.screen.geometry.project.heading_by_id[bend.heading].via[bend.number]
            return SnapTarget(point, spot=picking.Spot(bend.heading, bend.number, point, point, 0))
        spot = self._projected(spot, self.free_point(pixel))
        return SnapTarget(spot.point, spot=spot)

    def _projected(self, spot: picking.Spot, point: Point) -> picking.Spot:
        """Return the spot moved along its heading to the snapped point, so that a square junction comes out square.

        In a shaft that is seen from above, it moves to the point's height.
        """
        camera, points = self.screen.camera, np.array([spot.start, spot.end, point])
        start, end, wanted = camera.to_scene(points)
        if math.dist(start, end) * camera.scale < 1:
            start, end, wanted = points[:, 2:]
        share = float(np.dot(wanted - start, end - start) / max(np.dot(end - start, end - start), 1e-12))
        return spot._replace(share=share) if 1e-3 < share < 1 - 1e-3 else spot


def _on_one_level(one: SnapTarget, other: SnapTarget) -> bool:
    return abs(one.point[2] - other.point[2]) <= LEVEL_GAP


def depth_near(screen: ScreenGeometry, pixel: Pixel) -> Point:
    """Return a point that gives a new crossing its depth: the nearest crossing, or the level that is shown."""
    rows = np.flatnonzero(screen.crossing_shown)
    if len(rows):
        points = screen.geometry.crossings[rows]
        return as_point(
            points[np.lexsort((screen.camera.depths(points), np.hypot(*(screen.crossings[rows] - pixel).T)))[0]]
        )
    x, y, _ = screen.camera.origin
    return (x, y, (screen.z_range.low + screen.z_range.high) / 2 if screen.z_range else 0.0)


def bearing_of(camera: Camera, start: Point, end: Point) -> float:
    """Return the degrees clockwise from north, or from straight up in a side view."""
    right, up = (end[axis] - start[axis] for axis in camera.projection.axes)
    return math.degrees(math.atan2(right, up)) % 360


def polar_point(camera: Camera, start: Point, length: float, bearing: float) -> Point:
    """Return the point at a length and a bearing from `start`, in the plane that the pointer moves in."""
    point = np.array(start, dtype=float)
    point[camera.projection.axes] += (
        length * math.sin(math.radians(bearing)),
        length * math.cos(math.radians(bearing)),
    )
    return as_point(point)
