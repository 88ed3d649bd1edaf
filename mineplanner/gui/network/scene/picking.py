"""Finding the items under the pointer or in a box. What a filter hides cannot be picked."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from mineplanner.gui.network.scene.camera import Array, Pixel, as_point, inside
from mineplanner.gui.network.scene.geometry import HEADROOM
from mineplanner.gui.network.scene.screen_geometry import ScreenGeometry, box_intervals, line_parts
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


def crossings_at(
    screen: ScreenGeometry, pixel: Pixel, without: Collection[str] = (), spread: float = STACKED
) -> list[str]:
    """Return the nearest crossing and those no more than `spread` pixels further, from the front to the back."""
    distances = np.where(screen.crossing_shown, np.hypot(*(screen.crossings - pixel).T), np.inf)
    distances[screen.topology.crossing_rows_of(without)] = np.inf
    rows = _nearest(distances, _crossing_reach(screen), spread)
    return [
        screen.topology.crossing_ids[row]
        for row in _front_first(rows, screen.camera.depths(screen.geometry.crossings[rows]))
    ]


def spots_at(screen: ScreenGeometry, pixel: Pixel, spread: float = STACKED) -> list[Spot]:
    """Return the nearest place on a heading and those no more than `spread` pixels further, the front one first."""
    legs = np.flatnonzero(screen.leg_visible)
    lines = screen.legs[legs]
    steps = lines[:, 2:] - lines[:, :2]
    shares = np.clip(((pixel - lines[:, :2]) * steps).sum(axis=1) / np.maximum((steps**2).sum(axis=1), 1e-9), 0, 1)
    distances = np.hypot(*(line_parts(lines, shares, shares)[:, :2] - pixel).T)
    near = _nearest(distances, HEADING_REACH, spread)
    ordered = _front_first(near, screen.depths_on(legs[near], shares[near]))
    return [_spot(screen, legs[index], float(shares[index])) for index in ordered]


def spot_of(screen: ScreenGeometry, pixel: Pixel, preferred: Collection[str]) -> Spot:
    """Return the point on a heading at the pixel, where there must be one: a preferred heading, or the front one."""
    return min(spots_at(screen, pixel), key=lambda spot: spot.heading not in preferred)


def bend_at(screen: ScreenGeometry, pixel: Pixel, heading: str) -> Bend | None:
    topology = screen.topology
    vertices = topology.bend_vertices[topology.vertex_row[topology.bend_vertices] == topology.heading_row[heading]]
    for index in _nearest(np.hypot(*(screen.vertices[vertices] - pixel).T), HEADING_REACH):
        vertex = vertices[index]
        return Bend(topology.headings[topology.vertex_row[vertex]].id, int(topology.vertex_number[vertex]) - 1)
    return None


def jobs_at(screen: ScreenGeometry, pixel: Pixel) -> list[Item]:
    """Return the nearest job's mark and any that it hides, from the front to the back."""
    rows = screen.visible_jobs
    rows = rows[_nearest(np.hypot(*(screen.work_pixels[rows] - pixel).T), screen.job_size / 2 + 1)]
    places = screen.geometry.crossings[screen.topology.job_crossings[rows - len(screen.topology.headings)]]
    return [screen.topology.item_of(row) for row in _front_first(rows, screen.camera.depths(places))]


def work_at(screen: ScreenGeometry, pixel: Pixel) -> list[Item]:
    """Return the jobs at the pixel, or else the headings, from the front to the back."""
    return jobs_at(screen, pixel) or list(
        dict.fromkeys(Item("heading", spot.heading) for spot in spots_at(screen, pixel))
    )


def items_at(screen: ScreenGeometry, pixel: Pixel) -> list[Item]:
    """Return what a click may mean. A crossing hides all headings but those that are seen end on."""
    crossings = [Item("crossing", name) for name in crossings_at(screen, pixel)]
    if not crossings or jobs_at(screen, pixel):
        return work_at(screen, pixel)
    is_here = np.hypot(*(screen.middles - pixel).T) <= CROSSING_REACH
    rows = np.flatnonzero(screen.end_on & screen.heading_shown & is_here)
    shafts = _front_first(rows, screen.vertex_depths[screen.topology.first_vertex[rows]])
    return crossings + [Item("heading", screen.topology.headings[row].id) for row in shafts]


def items_in(screen: ScreenGeometry, corner: Pixel, opposite: Pixel, *, touching: bool) -> list[Item]:
    """Return the items that lie wholly in the box or, if `touching`, all that touch it."""
    low, high, topology = np.minimum(corner, opposite), np.maximum(corner, opposite), screen.topology
    enters, leaves = box_intervals(screen.legs, low, high)
    count = len(topology.headings)
    if touching:
        headings = np.bincount(topology.leg_row, enters <= leaves, count) > 0
    else:
        headings = np.bincount(topology.leg_row, (enters > 0) | (leaves < 1), count) == 0
    jobs = inside(screen.work_pixels[count:], tuple(low), tuple(high))
    return shown_items(screen, inside(screen.crossings, tuple(low), tuple(high)), np.r_[headings, jobs])


def shown_items(screen: ScreenGeometry, crossings: Array | bool = True, work: Array | bool = True) -> list[Item]:
    topology = screen.topology
    return [
        *map(topology.item_of, np.flatnonzero(work & screen.work_shown).tolist()),
        *(Item("crossing", topology.crossing_ids[row]) for row in np.flatnonzero(crossings & screen.crossing_shown)),
    ]


def _crossing_reach(screen: ScreenGeometry) -> float:
    """Return the pick radius of a crossing. It shrinks when zoomed out, so that headings can still be clicked."""
    return min(CROSSING_REACH, max(3.0, screen.pixels_per_heading / 3))


def _nearest(distances: Array, reach: float, spread: float = STACKED) -> Array:
    near = np.flatnonzero(distances <= min(reach, distances.min(initial=np.inf) + spread))
    return near[np.argsort(distances[near], kind="stable")]


def _front_first(rows: Array, depths: Array) -> list[int]:
    """Return the rows from the front to the back. Those at about the same depth keep their order."""
    return [int(row) for row in rows[np.argsort((depths - depths.min(initial=np.inf)) // HEADROOM, kind="stable")]]


def _spot(screen: ScreenGeometry, leg: int, share: float) -> Spot:
    topology, vertices = screen.topology, screen.geometry.vertices
    heading, vertex = topology.headings[topology.leg_row[leg]], topology.leg_start[leg]
    number = int(topology.vertex_number[vertex]) if heading.via else 0
    return Spot(heading.id, number, as_point(vertices[vertex]), as_point(vertices[vertex + 1]), share)
