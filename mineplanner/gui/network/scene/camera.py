"""The projection between the mine's metres and the screen's pixels."""

from enum import Enum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mineplanner.charts.projection import Viewpoint
from mineplanner.charts.time_axis import round_step
from mineplanner.model.values import Point

Array = NDArray[Any]
Pixel = tuple[float, float]

FINEST_GRID_PIXELS = 10
# Seen from a lower angle than this, in degrees, a level is too foreshortened to point at.
MIN_TILT = 10


class Projection(Enum):
    PLAN = "Plan view"
    LOOKING_NORTH = "Looking north"
    LOOKING_WEST = "Looking west"
    THREE_D = "3D view"

    @property
    def is_from_side(self) -> bool:
        return self in (Projection.LOOKING_NORTH, Projection.LOOKING_WEST)

    @property
    def axes(self) -> list[int]:
        """The two axes of the mine that the pointer moves along."""
        return {Projection.LOOKING_NORTH: [0, 2], Projection.LOOKING_WEST: [1, 2]}.get(self, [0, 1])


FIXED_VIEWPOINTS = {
    Projection.PLAN: Viewpoint(0, 90),
    Projection.LOOKING_NORTH: Viewpoint(0, 0),
    Projection.LOOKING_WEST: Viewpoint(270, 0),
}


class Camera(NamedTuple):
    """`origin` is a point in the mine, and `offset` the pixel where it is seen. `orbit` is the 3D view's viewpoint.

    Survey coordinates reach tens of millions of metres, so the origin is subtracted before anything is scaled.
    """

    projection: Projection
    orbit: Viewpoint
    origin: Point
    scale: float
    offset: Pixel
    size: tuple[int, int]

    @property
    def is_3d(self) -> bool:
        return self.projection is Projection.THREE_D

    @property
    def viewpoint(self) -> Viewpoint:
        return FIXED_VIEWPOINTS.get(self.projection, self.orbit)

    def to_scene(self, points: ArrayLike) -> Array:
        """Return the points in metres from the origin, with y pointing down as in Qt."""
        return self._along(self.viewpoint.matrix[:2] * ((1.0,), (-1.0,)), points)

    def to_screen(self, points: ArrayLike) -> Array:
        return self.to_scene(points) * self.scale + self.offset

    def depths(self, points: ArrayLike) -> Array:
        """Return how many metres further from the eye than the origin each point lies."""
        return self._along(self.viewpoint.matrix[2:], points)[..., 0]

    def to_world(self, pixel: Pixel, depth_of: Point) -> Point:
        """Return the point under a pixel, on the level of `depth_of` or, in a side view, in its vertical plane."""
        right, up, _ = self.viewpoint.matrix
        onwards = np.array((-right[1], right[0], 0) if abs(self.viewpoint.elevation) >= MIN_TILT else (0, 0, 1))
        across, down = np.subtract(pixel, self.offset) / self.scale - self.to_scene(depth_of)
        return as_point(depth_of + across * right - down * onwards / (up @ onwards))

    @property
    def centre(self) -> Pixel:
        return (self.size[0] / 2, self.size[1] / 2)

    @property
    def grid_step(self) -> float:
        return round_step(FINEST_GRID_PIXELS / self.scale)

    def sees(self, pixels: Array, margin: float = 0) -> Array:
        """Return a mask of the pixels that lie on the screen or within `margin` of it."""
        return inside(pixels, (-margin, -margin), (self.size[0] + margin, self.size[1] + margin))

    def panned(self, right: float, down: float) -> "Camera":
        return self._replace(offset=(self.offset[0] + right, self.offset[1] + down))

    def zoomed(self, scale: float, about: Pixel) -> "Camera":
        x, y = (at + (offset - at) * scale / self.scale for at, offset in zip(about, self.offset, strict=True))
        return self._replace(scale=scale, offset=(x, y))

    def showing(self, point: Point, at: Pixel) -> "Camera":
        """Return the camera panned so that the point is seen at this pixel."""
        x, y = self.to_screen(point).tolist()
        return self.panned(at[0] - x, at[1] - y)

    def orbited(self, viewpoint: Viewpoint, pivot: Point) -> "Camera":
        """Return the camera at another viewpoint, with the pivot where it was on the screen."""
        x, y = self.to_screen(pivot).tolist()
        return self._replace(orbit=viewpoint).showing(pivot, (x, y))

    def _along(self, axes: Array, points: ArrayLike) -> Array:
        """Return how far from the origin each point lies along each axis, stored by column (see `take_rows`)."""
        offsets = np.subtract(points, self.origin)
        metres: Array = (axes @ offsets.reshape(-1, 3).T).T.reshape(*offsets.shape[:-1], len(axes))
        return metres


def take_rows(table: Array, rows: Array) -> Array:
    """Return `table[rows]`, stored by column: on rows of two to four numbers, numpy is then several times quicker."""
    return table.T.take(rows, axis=1).T


def inside(pixels: Array, low: Pixel, high: Pixel) -> Array:
    x, y = pixels.T
    found: Array = (x >= low[0]) & (x <= high[0]) & (y >= low[1]) & (y <= high[1])
    return found


def as_point(values: ArrayLike) -> Point:
    """Return the values as plain floats, rounded to remove floating-point noise."""
    x, y, z = (round(value, 6) + 0.0 for value in np.asarray(values, dtype=float).tolist())
    return (x, y, z)


def middle_of(points: Array) -> Point:
    """Return the middle of the box that holds the points."""
    return as_point((points.min(0) + points.max(0)) / 2)
