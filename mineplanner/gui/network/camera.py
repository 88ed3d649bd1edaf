"""From the mine's metres to the screen's pixels and back."""

from enum import Enum
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mineplanner.charts.time_axis import round_step
from mineplanner.model.values import Point

Array = NDArray[Any]
Pixel = tuple[float, float]

FINEST_GRID_PIXELS = 10


class Projection(Enum):
    """The mine's axes that run to the right and upwards."""

    PLAN = (0, 1)
    LOOKING_NORTH = (0, 2)
    LOOKING_WEST = (1, 2)

    @property
    def label(self) -> str:
        return "Plan view" if self is Projection.PLAN else self.name.replace("_", " ").capitalize()

    @cached_property
    def axes(self) -> list[int]:
        return list(self.value)


class Camera(NamedTuple):
    """`origin` is a point in the mine, and `offset` the pixel where it is seen.

    Survey coordinates reach tens of millions of metres, so the origin is taken off before anything is scaled.
    """

    projection: Projection
    origin: Point
    scale: float
    offset: Pixel
    size: tuple[int, int]

    def to_scene(self, points: ArrayLike) -> Array:
        """Metres from the origin, with y down as Qt has it."""
        return np.multiply(np.subtract(points, self.origin)[..., self.projection.axes], (1.0, -1.0))

    def to_screen(self, points: ArrayLike) -> Array:
        return self.to_scene(points) * self.scale + self.offset

    def to_world(self, pixel: Pixel, depth_of: Point) -> Point:
        """The coordinate that the screen cannot show is taken from `depth_of`."""
        right, up = self.projection.axes
        point = list(depth_of)
        point[right] = self.origin[right] + (pixel[0] - self.offset[0]) / self.scale
        point[up] = self.origin[up] - (pixel[1] - self.offset[1]) / self.scale
        return as_point(point)

    @property
    def centre(self) -> Pixel:
        return (self.size[0] / 2, self.size[1] / 2)

    @property
    def grid_step(self) -> float:
        return round_step(FINEST_GRID_PIXELS / self.scale)

    def sees(self, pixels: Array, margin: float = 0) -> Array:
        return inside(pixels, (-margin, -margin), (self.size[0] + margin, self.size[1] + margin))

    def panned(self, right: float, down: float) -> "Camera":
        return self._replace(offset=(self.offset[0] + right, self.offset[1] + down))

    def zoomed(self, scale: float, about: Pixel) -> "Camera":
        x, y = (at + (offset - at) * scale / self.scale for at, offset in zip(about, self.offset, strict=True))
        return self._replace(scale=scale, offset=(x, y))

    def showing(self, point: Point, at: Pixel) -> "Camera":
        x, y = self.to_screen(point).tolist()
        return self.panned(at[0] - x, at[1] - y)


def inside(pixels: Array, low: Pixel, high: Pixel) -> Array:
    x, y = pixels.T
    found: Array = (x >= low[0]) & (x <= high[0]) & (y >= low[1]) & (y <= high[1])
    return found


def as_point(values: ArrayLike) -> Point:
    """Plain floats, without the noise of arithmetic."""
    x, y, z = (round(value, 6) + 0.0 for value in np.asarray(values, dtype=float).tolist())
    return (x, y, z)
