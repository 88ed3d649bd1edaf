"""Longitude and latitude as metres east and north, on a plane that touches the WGS 84 ellipsoid at the mine."""

import numpy as np

from mineplanner.files.importing.drawings.lines import Floats

EQUATOR_RADIUS = 6_378_137.0
ECCENTRICITY_SQUARED = 6.69437999014e-3
# No mine is 100 km across, so larger numbers are metres that happen to be small.
WIDEST_MINE_IN_DEGREES = 1.0


def are_degrees(points: Floats) -> bool:
    """Whether they can be: longitude first, then latitude."""
    return bool((np.abs(points[:, :2]) <= (360, 90)).all())


def look_like_degrees(points: Floats) -> bool:
    offsets = (points[:, :2] - points[0, :2] + 180) % 360 - 180
    return are_degrees(points) and np.ptp(offsets, axis=0).max() < WIDEST_MINE_IN_DEGREES


def origin_near(points: Floats) -> Floats:
    """Rounded, so that neighbouring files which are imported one by one mostly share it."""
    return np.round(points[0, :2], 1)


def to_metres(points: Floats, origin: Floats) -> Floats:
    longitude, latitude = np.radians(origin)
    east = (-np.sin(longitude), np.cos(longitude), 0)
    north = (-np.sin(latitude) * np.cos(longitude), -np.sin(latitude) * np.sin(longitude), np.cos(latitude))
    offsets = _from_earths_centre(points) - _from_earths_centre(origin[None])
    return np.column_stack((offsets @ east, offsets @ north, points[:, 2]))


def from_web_mercator(points: Floats) -> Floats:
    angles = points[:, :2] / EQUATOR_RADIUS
    latitudes = np.arctan(np.sinh(np.clip(angles[:, 1], -50, 50)))
    return np.column_stack((np.degrees(angles[:, 0]), np.degrees(latitudes), points[:, 2]))


def _from_earths_centre(points: Floats) -> Floats:
    longitude, latitude = np.radians(points[:, :2]).T
    radius = EQUATOR_RADIUS / np.sqrt(1 - ECCENTRICITY_SQUARED * np.sin(latitude) ** 2)
    from_axis, above_equator = radius * np.cos(latitude), radius * (1 - ECCENTRICITY_SQUARED) * np.sin(latitude)
    return np.column_stack((from_axis * np.cos(longitude), from_axis * np.sin(longitude), above_equator))
