"""Converts between a drawing's coordinate system and the project's metres, through pyproj.

A grid whose metres are those on the ground keeps its coordinates. Any other system is projected on a plane that touches
the earth at the mine.
"""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mineplanner.model.problems import InputError, quoted
from mineplanner.model.project import Project

Points = NDArray[np.float64]

WGS84 = "EPSG:4326"
# National grids stay within this share of the truth, even at the edge of a zone.
LARGEST_SCALE_ERROR = 0.0025
# No mine is 100 km across, so larger numbers are metres that happen to be small.
WIDEST_MINE_IN_DEGREES = 1.0
DEGREES_BEYOND_A_ZONE = 3.0


class Georeference(NamedTuple):
    """Where the project lies. Its x and y are in `projection`, or without one, those of `crs` times `unit`."""

    crs: str = ""
    projection: str = ""
    unit: float = 1.0

    @classmethod
    def of(cls, project: Project) -> "Georeference":
        known = project.provenance
        return cls(known.crs, known.projection, known.unit) if known else cls()

    def to_project(self, points: Points, crs: str) -> Points:
        """Return points of any coordinate system in the project's coordinates."""
        if self.projection:
            plan = _transformed(points, crs, self.projection)
        else:
            plan = _transformed(points, crs, self.crs) * self.unit
        return np.column_stack((plan, points[:, 2] * _height_unit(crs)))

    def from_project(self, points: Points) -> Points:
        """Return the project's points in the coordinates that the drawing came in."""
        plan = _transformed(points, self.projection, self.crs) if self.projection else points[:, :2] / self.unit
        return np.column_stack((plan, points[:, 2] / (_height_unit(self.crs) if self.crs else self.unit)))


@lru_cache(maxsize=16)
def system(text: str) -> Any:
    """Return pyproj's system for a code such as EPSG:2180, a name, or WKT."""
    from pyproj import CRS  # slow to import
    from pyproj.exceptions import CRSError

    try:
        found = CRS.from_user_input(text)
        if len(found.axis_info) >= 2 and not found.is_geocentric:
            return found
    except (CRSError, ValueError):
        pass
    raise InputError(f"{quoted(text)} is not a known coordinate system of maps")


def is_on_earth(crs: str) -> bool:
    """Return whether the system is geographic or projected, and not just a mine's own grid."""
    return bool(system(crs).is_geographic or system(crs).is_projected)


def length_unit(crs: str) -> float | None:
    """Return the metres in a unit of its x and y, or None for longitude and latitude."""
    return None if system(crs).is_geographic else float(system(crs).axis_info[0].unit_conversion_factor)


def look_like_degrees(points: Points) -> bool:
    """Return whether the points could be longitude and latitude, and span no more than a mine does."""
    offsets = (points[:, :2] - points[0, :2] + 180) % 360 - 180
    return are_degrees(points) and np.ptp(offsets, axis=0).max() < WIDEST_MINE_IN_DEGREES


def are_degrees(points: Points) -> bool:
    """Return whether the points are within the ranges of longitude and latitude, in that order."""
    return bool((np.abs(points[:, :2]) <= (360, 90)).all())


def lies_within(points: Points, crs: str) -> bool:
    """Return whether the mine is in the part of the world for which the grid is meant."""
    longitude, latitude = _transformed(points[:1], crs, WGS84)[0]
    area = system(crs).area_of_use
    if not np.isfinite((longitude, latitude)).all() or area is None:
        return bool(np.isfinite((longitude, latitude)).all())
    margin, span = DEGREES_BEYOND_A_ZONE, (area.east - area.west) % 360 or 360
    is_in_latitudes = area.south - margin <= latitude <= area.north + margin
    return bool(is_in_latitudes and (longitude - area.west + margin) % 360 <= span + 2 * margin)


def georeference_for(points: Points, crs: str) -> Georeference:
    """Return the georeference for a mine at these points: their own grid if it is true to scale."""
    name, unit = system(crs).to_string(), length_unit(crs)
    # Rounded, so that neighbouring files which are imported one by one mostly share it.
    longitude, latitude = np.round(_transformed(points[:1], crs, WGS84)[0], 1)
    plane = f"+proj=ortho +lon_0={longitude:g} +lat_0={latitude:g} +datum=WGS84 +type=crs"
    if unit is None:
        return Georeference(name, plane)
    steps = points[0] + np.array([(0, 0, 0), (1, 0, 0), (0, 1, 0)]) * 100 / unit
    on_ground = _transformed(steps, crs, plane)
    east, north = (on_ground[1:] - on_ground[0]) / 100
    is_true = np.abs(np.linalg.norm((east, north), axis=1) - 1).max() <= LARGEST_SCALE_ERROR
    # Some grids count to the west and the south, and would stand the map on its head.
    return Georeference(name, unit=unit) if is_true and min(east[0], north[1]) > 0 else Georeference(name, plane)


def _height_unit(crs: str) -> float:
    axes = system(crs).axis_info
    if len(axes) < 3:
        return length_unit(crs) or 1.0
    return float(axes[2].unit_conversion_factor) * (-1 if axes[2].direction == "down" else 1)


def _transformed(points: Points, source: str, target: str) -> Points:
    if system(source) == system(target):
        return points[:, :2]
    return np.column_stack(_transformer(source, target).transform(points[:, 0].tolist(), points[:, 1].tolist()))


@lru_cache(maxsize=16)
def _transformer(source: str, target: str) -> Any:
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    try:
        return Transformer.from_crs(system(source).to_2d(), system(target).to_2d(), always_xy=True)
    except ProjError:
        raise InputError(f"{quoted(system(source).name)} cannot be placed on the earth; choose a unit") from None
