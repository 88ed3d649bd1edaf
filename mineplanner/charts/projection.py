"""The mine seen from any side, as a parallel projection. Plain numpy, for the window and the exports alike."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

EXAGGERATIONS = (1, 2, 3, 5, 10)
# None looks along an axis, where the roadways of a mine that is laid out square would hide one another.
DEFAULT_AZIMUTHS = (330.0, 30.0, 300.0, 60.0)
# A mine has depth if its heights differ by more than both of these: in metres, and as a share of its size.
MIN_DEPTH, MIN_DEPTH_SHARE = 10.0, 0.02
COMPASS_POINTS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")


class Viewpoint(NamedTuple):
    """A view along the bearing `azimuth`, and down by `elevation` degrees: 90 is the plan, and 0 a side view.

    Heights are multiplied by `exaggeration`. The default is the view from the south-east.
    """

    azimuth: float = 315.0
    elevation: float = 25.0
    exaggeration: float = 1.0

    @property
    def matrix(self) -> Floats:
        """The matrix from east, north and up to right, up and away from the eye."""
        return _matrix(self)

    def project(self, points: ArrayLike) -> Floats:
        """Return metres to the right, upwards and away from the eye, for each x, y and z."""
        projected: Floats = np.asarray(points, dtype=float) @ self.matrix.T
        return projected

    def turned(self, azimuth: float, elevation: float) -> "Viewpoint":
        """Return the viewpoint after a turn by so many degrees. It stops at straight down and straight up."""
        tilt = min(90.0, max(-90.0, self.elevation + elevation))
        return self._replace(azimuth=(self.azimuth + azimuth) % 360, elevation=tilt)

    @property
    def caption(self) -> str:
        """A description such as "Seen from the south-east, heights × 2"."""
        side = COMPASS_POINTS[round((self.azimuth + 180) / 45) % len(COMPASS_POINTS)]
        seen = "above" if self.elevation == 90 else f"below, from the {side}" if self.elevation < 0 else f"the {side}"
        return f"Seen from {seen}" + (f", heights × {self.exaggeration:g}" if self.exaggeration != 1 else "")


@lru_cache(maxsize=16)
def _matrix(viewpoint: Viewpoint) -> Floats:
    azimuth, elevation = math.radians(viewpoint.azimuth), math.radians(viewpoint.elevation)
    ahead, up = np.array([math.sin(azimuth), math.cos(azimuth), 0]), np.array([0, 0, viewpoint.exaggeration])
    rows = [
        (ahead[1], -ahead[0], 0),
        ahead * math.sin(elevation) + up * math.cos(elevation),
        ahead * math.cos(elevation) - up * math.sin(elevation),
    ]
    # Rounded, so that the plan and the side views are exact.
    matrix: Floats = np.round(rows, 15) + 0.0
    matrix.flags.writeable = False
    return matrix


def has_depth(points: ArrayLike) -> bool:
    """Return whether the heights of these points differ enough for a 3D view to show more than the plan."""
    size = _size(points)
    return bool(size[2] > max(MIN_DEPTH, MIN_DEPTH_SHARE * size.max()))


def default_viewpoint(points: ArrayLike) -> Viewpoint:
    """Return a view from the southern side that shows the mine's long axis across the picture, a little askew.

    A mine that is much wider than deep has its heights stretched.
    """
    rows, size = np.asarray(points, dtype=float).reshape(-1, 3), _size(points)
    room = 0.5 * size[:2].max() / size[2] if has_depth(points) else 1
    exaggeration = max(factor for factor in EXAGGERATIONS if factor <= min(5, max(1, room)))
    views = (Viewpoint(azimuth, exaggeration=exaggeration) for azimuth in DEFAULT_AZIMUTHS)
    return max(views, key=lambda view: round(np.ptp(view.project(rows)[:, 0]), 3) if len(rows) else 0)


def _size(points: ArrayLike) -> Floats:
    rows = np.asarray(points, dtype=float).reshape(-1, 3)
    return np.ptp(rows, axis=0) if len(rows) else np.zeros(3)
