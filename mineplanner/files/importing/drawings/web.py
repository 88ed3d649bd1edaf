"""All lines of a drawing as one web of nodes and straight segments, which the steps of joining refine."""

import heapq
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mineplanner.files.importing.drawings.lines import Flags, Floats, Indices, distances
from mineplanner.model.values import DECIMALS

# The tolerance shrinks in proportion for lines shorter than this many metres, or surveys would fold up on themselves.
SHORT_LINE = 5.0
# However large the tolerance, a line must not collapse, nor a tangent curve fuse with the line that it leaves.
SHARE_OF_LINE = 1 / 3
SHARE_OF_SEGMENT = 1 / 100
LEAST_REACH = 2e-6


@dataclass(frozen=True)
class Web:
    """Fixed lines, those of the open project, come first. They never move, and never join one another."""

    points: Floats
    reach: Floats  # how far each node may move to meet something
    is_end: Flags
    is_fixed: Flags
    segments: Indices  # pairs of nodes
    line: Indices  # that each segment is part of
    line_reach: Floats
    fixed_lines: int
    # Lines of different levels do not meet, though they have no heights to tell so. Level 0 meets every other.
    line_level: Indices
    level: Indices
    drawn: Indices  # the node of each point of the lines, before any snapping

    @cached_property
    def degrees(self) -> Indices:
        return np.bincount(self.segments.ravel(), minlength=len(self.points))

    @cached_property
    def nodes(self) -> Indices:
        """Those still in use."""
        return np.flatnonzero((self.degrees > 0) | self.is_fixed)

    @cached_property
    def lengths(self) -> Floats:
        return distances(*self.ends_of(slice(None)))

    def ends_of(self, segments: Indices | slice) -> tuple[Floats, Floats]:
        return self.points[self.segments[segments, 0]], self.points[self.segments[segments, 1]]

    def links(self, node: int) -> list[tuple[int, int]]:
        """Each segment at the node, with the node at its other end."""
        starts, segments, others = self._adjacency
        span = slice(starts[node], starts[node + 1])
        return list(zip(segments[span], others[span], strict=True))

    def around(self, origins: Iterable[int], radius: float) -> set[int]:
        """The nodes within this distance along the lines."""
        found: set[int] = set()
        queue = [(0.0, origin) for origin in origins]
        while queue:
            distance, node = heapq.heappop(queue)
            if distance <= radius and node not in found:
                found.add(node)
                for segment, other in self.links(node):
                    heapq.heappush(queue, (distance + self.lengths[segment], other))
        return found

    def distance(self, node: int, other: int) -> float:
        return math.dist(self.points[node], self.points[other])

    def rewired(self, segments: Indices, line: Indices) -> "Web":
        """With these segments, but for those of no length. Of those between the same nodes, the first line's stays."""
        order = np.argsort(line, kind="stable")
        order = order[segments[order, 0] != segments[order, 1]]
        pairs = np.sort(segments[order], axis=1).astype(np.int64)
        kept = order[np.sort(np.unique(pairs[:, 0] * len(self.points) + pairs[:, 1], return_index=True)[1])]
        return replace(self, segments=segments[kept], line=line[kept])

    def with_nodes(self, points: Floats, reach: Floats) -> "Web":
        free = np.zeros(len(points), dtype=bool)
        return replace(
            self,
            points=np.concatenate((self.points, points)),
            reach=np.concatenate((self.reach, reach)),
            is_end=np.concatenate((self.is_end, free)),
            is_fixed=np.concatenate((self.is_fixed, free)),
            level=np.concatenate((self.level, np.zeros(len(points), dtype=np.intp))),
        )

    @cached_property
    def _adjacency(self) -> tuple[list[int], list[int], list[int]]:
        order = np.argsort(self.segments.ravel(), kind="stable")
        starts = np.concatenate(([0], np.cumsum(self.degrees)))
        return starts.tolist(), (order // 2).tolist(), self.segments.ravel()[order ^ 1].tolist()


def may_meet(levels: Indices, others: Indices) -> Flags:
    return np.asarray((levels == others) | (levels == 0) | (others == 0))


def reach_of_lines(lengths: Floats, tolerance: float) -> Floats:
    """Return how far the ends of lines of these lengths may move to meet something."""
    shrunk = np.minimum(tolerance * np.minimum(1, lengths / SHORT_LINE), lengths * SHARE_OF_LINE)
    return np.where(lengths > 0, shrunk, tolerance)


def web_of(lines: Sequence[Floats], fixed_lines: int, tolerance: float, levels: Indices | None = None) -> Web:
    """Points of one level that coincide become one node. Nodes are numbered in the order of drawing."""
    levels = np.zeros(len(lines), dtype=np.intp) if levels is None else levels
    points: Floats = np.concatenate(lines).round(DECIMALS)
    line = np.repeat(np.arange(len(lines)), [len(each) for each in lines])
    is_leg = line[:-1] == line[1:]
    legs = np.where(is_leg, distances(points[:-1], points[1:]), 0.0)
    line_lengths = np.bincount(line[:-1], legs, minlength=len(lines))
    line_reach = reach_of_lines(line_lengths.astype(float), tolerance)
    is_first, is_last = np.append(True, ~is_leg), np.append(~is_leg, True)
    is_ring = (points[is_first] == points[is_last]).all(axis=1) & (line_lengths > 0)
    is_end = (is_first | is_last) & ~is_ring[line]
    real_legs = np.where(legs > 0, legs, np.inf)
    bend_reach = np.minimum(np.append(np.inf, real_legs), np.append(real_legs, np.inf)) * SHARE_OF_SEGMENT
    point_reach = np.minimum(line_reach[line], np.where(is_end, np.inf, bend_reach))

    places = np.column_stack((points, levels[line]))
    _, firsts, sorted_node = np.unique(places, axis=0, return_index=True, return_inverse=True)
    node = np.argsort(np.argsort(firsts))[sorted_node.ravel()]
    firsts = np.sort(firsts)
    reach = np.full(len(firsts), np.inf)
    np.minimum.at(reach, node, point_reach)
    segments = np.column_stack((node[:-1], node[1:]))[is_leg]
    return Web(
        points=points[firsts],
        reach=np.maximum(reach, LEAST_REACH),
        is_end=np.bincount(node, is_end) > 0,
        is_fixed=line[firsts] < fixed_lines,
        segments=segments,
        line=line[:-1][is_leg],
        line_reach=np.maximum(line_reach, LEAST_REACH),
        fixed_lines=fixed_lines,
        line_level=levels,
        level=levels[line[firsts]],
        drawn=node,
    ).rewired(segments, line[:-1][is_leg])
