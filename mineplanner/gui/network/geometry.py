"""The mine's lines as arrays. A heading is a run of vertices, and a leg joins one vertex to the next."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from itertools import chain, count

import numpy as np

from mineplanner.gui.network.camera import Array
from mineplanner.model.network import Heading
from mineplanner.model.problems import Item
from mineplanner.model.project import Project

# Where, along its line, a parallel heading has swung out to its own lane.
LANE_SHARES = (0.18, 0.82)
RING_CORNERS = 14
RING_PIXELS = 11


class Layout:
    """All that stays the same while crossings move. Rows are places in the project's lists."""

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

    def fits(self, project: Project) -> bool:
        return project.headings is self.headings and [each.id for each in project.crossings] == self.crossing_ids

    def rows_of(self, heading_ids: Iterable[str]) -> Array:
        return np.array([self.heading_row[name] for name in heading_ids if name in self.heading_row], dtype=int)

    def mask_of(self, heading_ids: Iterable[str]) -> Array:
        mask = np.zeros(len(self.headings), dtype=bool)
        mask[self.rows_of(heading_ids)] = True
        return mask

    def crossing_rows_of(self, crossing_ids: Iterable[str]) -> Array:
        return np.array([self.crossing_row[name] for name in crossing_ids if name in self.crossing_row], dtype=int)

    @cached_property
    def due(self) -> Array:
        return self._to_drive([each.due is not None for each in self.headings])

    @cached_property
    def pinned(self) -> Array:
        return self._to_drive([each.machine is not None for each in self.headings])

    @cached_property
    def held_back(self) -> Array:
        return self._to_drive([bool(each.not_before) for each in self.headings])

    @cached_property
    def one_way(self) -> Array:
        return self._to_drive([each.one_way for each in self.headings])

    @cached_property
    def links(self) -> Array:
        """Pairs of rows: a predecessor, and the heading that comes after it."""
        pairs = [(self.heading_row[name], row) for row, each in enumerate(self.headings) for name in each.after]
        return np.array(pairs, dtype=int).reshape(-1, 2)

    def _to_drive(self, flags: list[bool]) -> Array:
        mask: Array = np.array(flags, dtype=bool) & ~self.driven
        return mask

    def _lanes(self) -> tuple[Array, Array]:
        """For headings that would hide each other: how far each lies to the side, and its number among them."""
        ends = np.minimum(self.sources, self.targets) * len(self.crossing_ids) + np.maximum(self.sources, self.targets)
        _, pair, counts = np.unique(ends, return_inverse=True, return_counts=True)
        alike = defaultdict(list)
        for row in np.flatnonzero(counts[pair] > 1).tolist():
            alike[_course(self.headings[row])].append(row)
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
        self.vertex_pixels = np.column_stack([np.sin(turn), np.cos(turn) - 1]) * radius[:, None]
        self.leg_start = np.flatnonzero(~last)
        self.leg_row = rows[self.leg_start]


class Geometry:
    """A layout with the crossings in their places."""

    def __init__(self, project: Project, earlier: "Geometry | None" = None) -> None:
        self.project = project
        self.layout: Layout = earlier.layout if earlier and earlier.layout.fits(project) else Layout(project)
        layout, crossings = self.layout, project.crossings
        columns = [[each.x for each in crossings], [each.y for each in crossings], [each.z for each in crossings]]
        self.crossings = np.array(columns, dtype=float).T
        sources, targets = (self.crossings[ends[layout.vertex_row]] for ends in (layout.sources, layout.targets))
        self.vertices = sources + (targets - sources) * layout.vertex_share[:, None]
        self.vertices[layout.bend_vertices] = layout.bends

    @cached_property
    def access(self) -> Array:
        return np.array([crossing.access for crossing in self.project.crossings], dtype=bool)

    @cached_property
    def points(self) -> Array:
        return np.concatenate([self.crossings, self.layout.bends])

    def points_of(self, items: Iterable[Item]) -> Array:
        chosen = list(items)
        headings = self.layout.mask_of(item.id for item in chosen if item.kind == "heading")
        crossings = self.layout.crossing_rows_of(item.id for item in chosen if item.kind == "crossing")
        return np.concatenate([self.crossings[crossings], self.vertices[headings[self.layout.vertex_row]]])

    @cached_property
    def leg_shares(self) -> tuple[Array, Array]:
        """How far along its heading, from 0 to 1, each leg starts and ends."""
        rows, starts = self.layout.leg_row, self.layout.leg_start
        # Never quite 0, so that a line of no length is shared out evenly.
        lengths = np.linalg.norm(self.vertices[starts + 1] - self.vertices[starts], axis=1) + 1e-9
        shares = lengths / np.bincount(rows, lengths)[rows]
        ends = np.cumsum(shares) - rows
        return np.clip(ends - shares, 0, 1), np.clip(ends, 0, 1)

    @cached_property
    def elevations(self) -> tuple[Array, Array]:
        """Each heading's lowest and highest z."""
        z, first = self.vertices[:, 2], self.layout.first_vertex
        return np.minimum.reduceat(z, first), np.maximum.reduceat(z, first)


def _course(heading: Heading) -> tuple[object, ...]:
    """The same for headings on one line, whichever way they run."""
    if heading.source <= heading.target:
        return (heading.source, heading.target, heading.via)
    return (heading.target, heading.source, heading.via[::-1])
