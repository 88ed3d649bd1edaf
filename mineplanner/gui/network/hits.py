"""What lies under the pointer or in a box. Whatever the elevation filter hides cannot be hit."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from mineplanner.gui.network.camera import Array, Pixel, as_point, inside
from mineplanner.gui.network.frame import Frame, cut, within
from mineplanner.model.problems import Item
from mineplanner.model.values import Point

CROSSING_REACH = 9
HEADING_REACH = 6
# Items this close to the nearest lie on top of each other, as on two levels.
STACKED = 0.75


class Spot(NamedTuple):
    """A place on a heading: in its line's leg of that number, on the stretch from `start` to `end`."""

    heading: str
    leg: int
    start: Point
    end: Point
    share: float

    @property
    def point(self) -> Point:
        return as_point(np.add(self.start, np.subtract(self.end, self.start) * self.share))


class Bend(NamedTuple):
    heading: str
    number: int


def crossings_at(frame: Frame, pixel: Pixel, without: Collection[str] = ()) -> list[str]:
    """The nearest crossing, and any that it hides."""
    distances = np.where(frame.crossing_shown, np.hypot(*(frame.crossings - pixel).T), np.inf)
    distances[frame.layout.crossing_rows_of(without)] = np.inf
    return [frame.layout.crossing_ids[row] for row in _nearest(distances, _crossing_reach(frame))]


def spots_at(frame: Frame, pixel: Pixel) -> list[Spot]:
    """The nearest place on a heading, and any that it hides."""
    legs = np.flatnonzero(frame.leg_visible)
    lines = frame.legs[legs]
    steps = lines[:, 2:] - lines[:, :2]
    shares = np.clip(((pixel - lines[:, :2]) * steps).sum(axis=1) / np.maximum((steps**2).sum(axis=1), 1e-9), 0, 1)
    distances = np.hypot(*(cut(lines, shares, shares)[:, :2] - pixel).T)
    return [_spot(frame, legs[index], float(shares[index])) for index in _nearest(distances, HEADING_REACH)]


def bend_at(frame: Frame, pixel: Pixel) -> Bend | None:
    layout = frame.layout
    vertices = layout.bend_vertices[frame.heading_shown[layout.vertex_row[layout.bend_vertices]]]
    for index in _nearest(np.hypot(*(frame.vertices[vertices] - pixel).T), HEADING_REACH):
        vertex = vertices[index]
        return Bend(layout.headings[layout.vertex_row[vertex]].id, int(layout.vertex_number[vertex]) - 1)
    return None


def items_at(frame: Frame, pixel: Pixel) -> list[Item]:
    """Crossings come before headings, since every crossing lies on one."""
    crossings = [Item("crossing", name) for name in crossings_at(frame, pixel)]
    return crossings or list(dict.fromkeys(Item("heading", spot.heading) for spot in spots_at(frame, pixel)))


def items_in(frame: Frame, corner: Pixel, opposite: Pixel, *, touching: bool) -> list[Item]:
    """What lies wholly in the box, or all that touches it."""
    low, high, layout = np.minimum(corner, opposite), np.maximum(corner, opposite), frame.layout
    enters, leaves = within(frame.legs, low, high)
    count = len(layout.headings)
    if touching:
        headings = np.bincount(layout.leg_row, enters <= leaves, count) > 0
    else:
        headings = np.bincount(layout.leg_row, (enters > 0) | (leaves < 1), count) == 0
    return shown_items(frame, inside(frame.crossings, tuple(low), tuple(high)), headings)


def shown_items(frame: Frame, crossings: Array | bool = True, headings: Array | bool = True) -> list[Item]:
    layout = frame.layout
    return [
        *(Item("heading", layout.headings[row].id) for row in np.flatnonzero(headings & frame.heading_shown)),
        *(Item("crossing", layout.crossing_ids[row]) for row in np.flatnonzero(crossings & frame.crossing_shown)),
    ]


def _crossing_reach(frame: Frame) -> float:
    """Zoomed far out, the crossings must leave some of each heading to be clicked."""
    return min(CROSSING_REACH, max(3.0, frame.typical_pixels / 3))


def _nearest(distances: Array, reach: float) -> list[int]:
    near = np.flatnonzero(distances <= min(reach, distances.min(initial=np.inf) + STACKED))
    return [int(index) for index in near[np.argsort(distances[near], kind="stable")]]


def _spot(frame: Frame, leg: int, share: float) -> Spot:
    layout, vertices = frame.layout, frame.geometry.vertices
    heading, vertex = layout.headings[layout.leg_row[leg]], layout.leg_start[leg]
    number = int(layout.vertex_number[vertex]) if heading.via else 0
    return Spot(heading.id, number, as_point(vertices[vertex]), as_point(vertices[vertex + 1]), share)
