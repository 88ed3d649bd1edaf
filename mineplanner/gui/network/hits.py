"""Finding the items under the pointer or in a box. What a filter hides cannot be picked."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from mineplanner.gui.network.camera import Array, Pixel, as_point, inside
from mineplanner.gui.network.frame import Frame, cut, within
from mineplanner.gui.network.geometry import HEADROOM
from mineplanner.model.problems import Item
from mineplanner.model.values import Point

CROSSING_REACH = 9
HEADING_REACH = 6
# Items this close to the nearest lie on top of each other, as on two levels.
STACKED = 1.5


class Spot(NamedTuple):
    """A point on a heading: a `share` of the way from `start` to `end`, on the leg of that number."""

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


def crossings_at(frame: Frame, pixel: Pixel, without: Collection[str] = (), spread: float = STACKED) -> list[str]:
    """Return the nearest crossing and those no more than `spread` pixels further, from the front to the back."""
    distances = np.where(frame.crossing_shown, np.hypot(*(frame.crossings - pixel).T), np.inf)
    distances[frame.layout.crossing_rows_of(without)] = np.inf
    rows = _nearest(distances, _crossing_reach(frame), spread)
    return [
        frame.layout.crossing_ids[row]
        for row in _front_first(rows, frame.camera.depths(frame.geometry.crossings[rows]))
    ]


def spots_at(frame: Frame, pixel: Pixel, spread: float = STACKED) -> list[Spot]:
    """Return the nearest place on a heading and those no more than `spread` pixels further, the front one first."""
    legs = np.flatnonzero(frame.leg_visible)
    lines = frame.legs[legs]
    steps = lines[:, 2:] - lines[:, :2]
    shares = np.clip(((pixel - lines[:, :2]) * steps).sum(axis=1) / np.maximum((steps**2).sum(axis=1), 1e-9), 0, 1)
    distances = np.hypot(*(cut(lines, shares, shares)[:, :2] - pixel).T)
    near = _nearest(distances, HEADING_REACH, spread)
    ordered = _front_first(near, frame.depths_on(legs[near], shares[near]))
    return [_spot(frame, legs[index], float(shares[index])) for index in ordered]


def spot_of(frame: Frame, pixel: Pixel, preferred: Collection[str]) -> Spot:
    """Return the point on a heading at the pixel, where there must be one: a preferred heading, or the front one."""
    return min(spots_at(frame, pixel), key=lambda spot: spot.heading not in preferred)


def bend_at(frame: Frame, pixel: Pixel, heading: str) -> Bend | None:
    layout = frame.layout
    vertices = layout.bend_vertices[layout.vertex_row[layout.bend_vertices] == layout.heading_row[heading]]
    for index in _nearest(np.hypot(*(frame.vertices[vertices] - pixel).T), HEADING_REACH):
        vertex = vertices[index]
        return Bend(layout.headings[layout.vertex_row[vertex]].id, int(layout.vertex_number[vertex]) - 1)
    return None


def jobs_at(frame: Frame, pixel: Pixel) -> list[Item]:
    """Return the nearest job's mark and any that it hides, from the front to the back."""
    rows = frame.visible_jobs
    rows = rows[_nearest(np.hypot(*(frame.work_pixels[rows] - pixel).T), frame.job_size / 2 + 1)]
    places = frame.geometry.crossings[frame.layout.job_crossings[rows - len(frame.layout.headings)]]
    return [frame.layout.item_of(row) for row in _front_first(rows, frame.camera.depths(places))]


def work_at(frame: Frame, pixel: Pixel) -> list[Item]:
    """Return the jobs at the pixel, or else the headings, from the front to the back."""
    return jobs_at(frame, pixel) or list(
        dict.fromkeys(Item("heading", spot.heading) for spot in spots_at(frame, pixel))
    )


def items_at(frame: Frame, pixel: Pixel) -> list[Item]:
    """Return what a click may mean. A crossing hides all headings but those that are seen end on."""
    crossings = [Item("crossing", name) for name in crossings_at(frame, pixel)]
    if not crossings or jobs_at(frame, pixel):
        return work_at(frame, pixel)
    is_here = np.hypot(*(frame.middles - pixel).T) <= CROSSING_REACH
    rows = np.flatnonzero(frame.end_on & frame.heading_shown & is_here)
    shafts = _front_first(rows, frame.vertex_depths[frame.layout.first_vertex[rows]])
    return crossings + [Item("heading", frame.layout.headings[row].id) for row in shafts]


def items_in(frame: Frame, corner: Pixel, opposite: Pixel, *, touching: bool) -> list[Item]:
    """Return the items that lie wholly in the box or, if `touching`, all that touch it."""
    low, high, layout = np.minimum(corner, opposite), np.maximum(corner, opposite), frame.layout
    enters, leaves = within(frame.legs, low, high)
    count = len(layout.headings)
    if touching:
        headings = np.bincount(layout.leg_row, enters <= leaves, count) > 0
    else:
        headings = np.bincount(layout.leg_row, (enters > 0) | (leaves < 1), count) == 0
    jobs = inside(frame.work_pixels[count:], tuple(low), tuple(high))
    return shown_items(frame, inside(frame.crossings, tuple(low), tuple(high)), np.r_[headings, jobs])


def shown_items(frame: Frame, crossings: Array | bool = True, work: Array | bool = True) -> list[Item]:
    layout = frame.layout
    return [
        *map(layout.item_of, np.flatnonzero(work & frame.work_shown).tolist()),
        *(Item("crossing", layout.crossing_ids[row]) for row in np.flatnonzero(crossings & frame.crossing_shown)),
    ]


def _crossing_reach(frame: Frame) -> float:
    """Return the pick radius of a crossing. It shrinks when zoomed out, so that headings can still be clicked."""
    return min(CROSSING_REACH, max(3.0, frame.room / 3))


def _nearest(distances: Array, reach: float, spread: float = STACKED) -> Array:
    near = np.flatnonzero(distances <= min(reach, distances.min(initial=np.inf) + spread))
    return near[np.argsort(distances[near], kind="stable")]


def _front_first(rows: Array, depths: Array) -> list[int]:
    """Return the rows from the front to the back. Those at about the same depth keep their order."""
    return [int(row) for row in rows[np.argsort((depths - depths.min(initial=np.inf)) // HEADROOM, kind="stable")]]


def _spot(frame: Frame, leg: int, share: float) -> Spot:
    layout, vertices = frame.layout, frame.geometry.vertices
    heading, vertex = layout.headings[layout.leg_row[leg]], layout.leg_start[leg]
    number = int(layout.vertex_number[vertex]) if heading.via else 0
    return Spot(heading.id, number, as_point(vertices[vertex]), as_point(vertices[vertex + 1]), share)
