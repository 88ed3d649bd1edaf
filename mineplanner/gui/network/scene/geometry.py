"""The mine's lines as arrays. A heading is a run of vertices, and a leg joins one vertex to the next."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import chain, count

import numpy as np
from numpy.typing import ArrayLike

from mineplanner.gui.network.scene.camera import Array, take_rows
from mineplanner.model.jobs import Work
from mineplanner.model.network import Heading
from mineplanner.model.problems import Item
from mineplanner.model.project import Project

# Where, along its line, a parallel heading has swung out to its own lane.
LANE_SHARES = (0.18, 0.82)
RING_CORNERS = 14
RING_PIXELS = 11
# Headings are stacked where they lie within a roadway's half width in plan, its headroom apart, and within 20°.
HALF_WIDTH, HEADROOM, PARALLEL = 2.5, 2.5, 0.94


class Topology:
    """The arrays that stay the same while crossings move. A row is an index into one of the project's lists.

    The rows of work are those of the headings, followed by those of the jobs.
    """

    def __init__(self, project: Project) -> None:
        self.headings = headings = project.headings
        self.crossing_ids = [crossing.id for crossing in project.crossings]
        self.crossing_row = dict(zip(self.crossing_ids, count()))
        self.heading_row = {heading.id: row for row, heading in enumerate(headings)}
        self.sources = np.array([self.crossing_row[heading.source] for heading in headings], dtype=int)
        self.targets = np.array([self.crossing_row[heading.target] for heading in headings], dtype=int)
        vias = [heading.via for heading in headings]
        self.bend_counts = np.fromiter(map(len, vias), int, len(vias))
        self.bends = np.array(list(chain.from_iterable(vias)), dtype=float).reshape(-1, 3)
        self.driven = np.array([heading.driven for heading in headings], dtype=bool)
        self._lay_out_vertices(*self._lanes())
        self.jobs = project.jobs
        self.work: tuple[Work, ...] = (*headings, *self.jobs)
        self.work_row = self.heading_row | {job.id: row for row, job in enumerate(self.jobs, len(headings))}
        self.finished = np.r_[self.driven, np.array([job.done for job in self.jobs], dtype=bool)]
        self._place_jobs()

    def fits(self, project: Project) -> bool:
        """Return whether the project differs from this topology in nothing but the values of its crossings."""
        has_same_work = project.headings is self.headings and project.jobs is self.jobs
        return has_same_work and [each.id for each in project.crossings] == self.crossing_ids

    def item_of(self, row: int) -> Item:
        return Item("heading" if row < len(self.headings) else "job", self.work[row].id)

    def work_mask_of(self, work_ids: Iterable[str]) -> Array:
        mask = np.zeros(len(self.work), dtype=bool)
        mask[[self.work_row[name] for name in work_ids if name in self.work_row]] = True
        return mask

    def mask_of(self, heading_ids: Iterable[str]) -> Array:
        return self.work_mask_of(heading_ids)[: len(self.headings)]

    def crossing_rows_of(self, crossing_ids: Iterable[str]) -> Array:
        return np.array([self.crossing_row[name] for name in crossing_ids if name in self.crossing_row], dtype=int)

    def extremes(self, values: Array) -> tuple[Array, Array]:
        """Return the least and the greatest of a value over the vertices of each heading."""
        low, high = values[self.first_vertex], values[self.first_vertex]
        np.minimum.at(low, self.vertex_row, values)  # quicker than `reduceat`, since most runs are of two
        np.maximum.at(high, self.vertex_row, values)
        return low, high

    @cached_property
    def due(self) -> Array:
        return self._still_to_do(each.due is not None for each in self.work)

    @cached_property
    def pinned(self) -> Array:
        return self.work_mask_of(each.id for each in self.headings if each.machine is not None and not each.driven)

    @cached_property
    def held_back(self) -> Array:
        return self._still_to_do(bool(each.not_before) for each in self.work)

    @cached_property
    def one_way(self) -> Array:
        return self.mask_of(each.id for each in self.headings if each.one_way and not each.driven)

    @cached_property
    def links(self) -> Array:
        """The pairs of rows of work, each a predecessor and its successor."""
        pairs = [(self.work_row[name], row) for row, each in enumerate(self.work) for name in each.after]
        return np.array(pairs, dtype=int).reshape(-1, 2)

    def _still_to_do(self, flags: Iterable[bool]) -> Array:
        mask: Array = np.fromiter(flags, bool, len(self.work)) & ~self.finished
        return mask

    def _place_jobs(self) -> None:
        """Find each job's crossing, or -1 if it has none, and its number among the jobs there.

        A job with no `at` is drawn at the end of the last heading that it waits for, or else beside a job that it waits
        for.
        """
        places: dict[str, int] = {}
        for job in self.jobs:
            ends = (self.targets[self.heading_row[name]] for name in reversed(job.after) if name in self.heading_row)
            places[job.id] = self.crossing_row[job.at] if job.at else next(ends, -1)
        for job in self.jobs:
            if places[job.id] < 0:
                places[job.id] = next((places[name] for name in job.after if places[name] >= 0), -1)
        self.job_crossings = np.fromiter(places.values(), int)
        slots: defaultdict[int, Iterator[int]] = defaultdict(count)
        self.job_slots = np.array([next(slots[place]) for place in places.values()], dtype=int)

    def _lanes(self) -> tuple[Array, Array]:
        """Return, for headings that would hide each other, how far each lies to the side, and its number among them."""
        ends = np.minimum(self.sources, self.targets) * len(self.crossing_ids) + np.maximum(self.sources, self.targets)
        _, pair, counts = np.unique(ends, return_inverse=True, return_counts=True)
        alike = defaultdict(list)
        for row in np.flatnonzero(counts[pair] > 1).tolist():
            alike[_line_key(self.headings[row])].append(row)
        lanes, places = np.zeros((2, len(self.headings)))
        for rows in (rows for rows in alike.values() if len(rows) > 1):
            places[rows] = np.arange(len(rows))
            sides = [1 if self.headings[row].source <= self.headings[row].target else -1 for row in rows]
            lanes[rows] = (places[rows] - (len(rows) - 1) / 2) * sides
        return lanes, places

    def _lay_out_vertices(self, lanes: Array, places: Array) -> None:
        straight = self.bend_counts == 0
        ring = straight & (self.sources == self.targets)
        counts = 2 + np.select([ring, straight & (lanes != 0)], [RING_CORNERS - 1, len(LANE_SHARES)], self.bend_counts)
        self.vertex_row = rows = np.repeat(np.arange(len(counts)), counts)
        self.first_vertex = np.cumsum(counts) - counts
        self.vertex_number = numbers = np.arange(len(rows)) - self.first_vertex[rows]
        last = numbers == counts[rows] - 1
        inner = (numbers > 0) & ~last
        self.bend_vertices = np.flatnonzero(inner & ~straight[rows])
        self.vertex_share = np.where(inner, np.take(LANE_SHARES, numbers - 1, mode="clip"), last)
        self.vertex_lane = np.where(inner & ~ring[rows], lanes[rows], 0)
        # A loop with no bends has no extent, so it is drawn as a ring of a fixed size.
        turn = numbers * (2 * np.pi / RING_CORNERS)
        radius = np.where(ring[rows], RING_PIXELS + 6 * places[rows], 0)
        self.vertex_pixels = (np.array([np.sin(turn), np.cos(turn) - 1]) * radius).T
        self.leg_start = np.flatnonzero(~last)
        self.leg_row = rows[self.leg_start]


class Geometry:
    """A topology with coordinates in metres. A draft, made during a drag, reuses the stacks of `draft_of`."""

    def __init__(self, project: Project, topology: Topology | None = None, draft_of: "Geometry | None" = None) -> None:
        self.project, crossings = project, project.crossings
        self.topology = topology = topology or Topology(project)
        columns = [[each.x for each in crossings], [each.y for each in crossings], [each.z for each in crossings]]
        self.crossings = np.array(columns, dtype=float).T
        sources, targets = (
            take_rows(self.crossings, ends[topology.vertex_row]) for ends in (topology.sources, topology.targets)
        )
        self.vertices = sources + (targets - sources) * topology.vertex_share[:, None]
        self.vertices[topology.bend_vertices] = topology.bends
        self.is_draft = False
        if draft_of and draft_of.topology is topology:
            self.is_draft, self.stacked_pairs = True, draft_of.stacked_pairs

    @cached_property
    def access(self) -> Array:
        return np.array([crossing.access for crossing in self.project.crossings], dtype=bool)

    @cached_property
    def named_crossings(self) -> Array:
        return np.array([bool(crossing.name) for crossing in self.project.crossings], dtype=bool)

    @cached_property
    def gradients(self) -> Array:
        return np.array([self.project.gradient(heading) for heading in self.topology.headings], dtype=float)

    @cached_property
    def points(self) -> Array:
        return np.asfortranarray(np.concatenate([self.crossings, self.topology.bends]))

    @cached_property
    def bounds(self) -> Array:
        """The lowest and the highest corner of the mine's bounding box. It has no rows if the mine is empty."""
        return np.array([self.points.min(0), self.points.max(0)]) if len(self.points) else self.points

    def points_of(self, items: Iterable[Item]) -> Array:
        """Return the points of the mine at which these items are drawn."""
        chosen, topology = list(items), self.topology
        work = topology.work_mask_of(item.id for item in chosen if item.kind in ("heading", "job"))
        crossings = topology.crossing_rows_of(item.id for item in chosen if item.kind == "crossing")
        crossings = np.r_[crossings, topology.job_crossings[work[len(topology.headings) :]]]
        return np.concatenate([self.crossings[crossings[crossings >= 0]], self.vertices[work[topology.vertex_row]]])

    @cached_property
    def leg_shares(self) -> tuple[Array, Array]:
        """How far along its heading, from 0 to 1, each leg starts and ends."""
        rows, starts = self.topology.leg_row, self.topology.leg_start
        # No length is quite 0, so that a line of no length is shared out evenly.
        lengths = np.linalg.norm(take_rows(self.vertices, starts + 1) - take_rows(self.vertices, starts), axis=1) + 1e-9
        shares = lengths / np.bincount(rows, lengths)[rows]
        ends = np.cumsum(shares) - rows
        return np.clip(ends - shares, 0, 1), np.clip(ends, 0, 1)

    @cached_property
    def middle_legs(self) -> tuple[Array, Array]:
        """The leg that holds each heading's middle, and the share of that leg."""
        return self.legs_at(np.arange(len(self.topology.headings)), 0.5)

    def legs_at(self, rows: Array, shares: ArrayLike) -> tuple[Array, Array]:
        """Return the leg at a share of each heading's length, and the share of that leg."""
        (first, last), shares = self.leg_shares, np.clip(shares, 0, 1)
        # Rows lie 2 apart and shares under 1, so one sorted search finds the heading and the leg.
        legs = np.searchsorted(2 * self.topology.leg_row + first, 2 * rows + shares + 1e-6, side="right") - 1
        return legs, np.clip((shares - first[legs]) / np.maximum(last[legs] - first[legs], 1e-12), 0, 1)

    @cached_property
    def stacked_pairs(self) -> tuple[Array, Array, Array]:
        """The rows of headings, of others that run along their middles in plan, and how much higher those lie."""
        if not len(self.vertices) or np.ptp(self.vertices[:, 2]) < HEADROOM:
            return np.zeros(0, int), np.zeros(0, int), np.zeros(0)
        import shapely

        topology = self.topology
        starts, steps = self.vertices[topology.leg_start], np.diff(self.vertices, axis=0)[topology.leg_start]
        own, into = self.middle_legs
        middles = starts[own] + steps[own] * into[:, None]
        boxes = shapely.box(*(middles[:, :2] - HALF_WIDTH).T, *(middles[:, :2] + HALF_WIDTH).T)
        rows, legs = shapely.STRtree(shapely.linestrings(np.stack([starts, starts + steps], axis=1))).query(boxes)
        way, own_way, offset = steps[legs, :2], steps[own[rows], :2], middles[rows] - starts[legs]
        run, own_run = np.hypot(*way.T), np.hypot(*own_way.T)
        shares = np.clip((offset[:, :2] * way).sum(axis=1) / np.maximum(run**2, 1e-12), 0, 1)
        apart = steps[legs] * shares[:, None] - offset
        is_along = np.abs((way * own_way).sum(axis=1)) > PARALLEL * run * own_run
        is_over = (np.hypot(*apart[:, :2].T) <= HALF_WIDTH) & (np.abs(apart[:, 2]) >= HEADROOM)
        kept = np.flatnonzero(is_along & is_over & (topology.leg_row[legs] != rows))
        # Each pair is kept once, though several legs of the other heading may pass there.
        kept = kept[np.unique(rows[kept] * len(topology.headings) + topology.leg_row[legs[kept]], return_index=True)[1]]
        return rows[kept], topology.leg_row[legs[kept]], apart[kept, 2]

    @cached_property
    def elevations(self) -> tuple[Array, Array]:
        """Each heading's lowest and highest z."""
        return self.topology.extremes(self.vertices[:, 2])


def _line_key(heading: Heading) -> tuple[object, ...]:
    """Return a key that is equal for headings on the same line, whichever way they run."""
    if heading.source <= heading.target:
        return (heading.source, heading.target, heading.via)
    return (heading.target, heading.source, heading.via[::-1])
