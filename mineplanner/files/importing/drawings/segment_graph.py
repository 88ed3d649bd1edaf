"""A drawing's lines as one graph of nodes and straight segments, and the runs of segments between its junctions."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mineplanner.files.importing.geometry import (
    Floats,
    Indices,
    Mask,
    distances,
    reach_of_lines,
    resample,
    shortest_distances,
)
from mineplanner.files.importing.import_report import ImportReport
from mineplanner.model.values import DECIMALS

SHARE_OF_SEGMENT = 1 / 100
MIN_REACH = 2e-6

POINTS_COMPARED = 17
MAX_PARALLEL_RUNS = 8
SHARE_OF_RUN = 1 / 10
ROUNDS = 4

Links = list[tuple[int, int]]  # pairs of runs, by their numbers


@dataclass(frozen=True)
class SegmentGraph:
    """Nodes and the straight segments between them, which the steps of noding refine.

    The fixed lines, those of the open project, come first. They never move, and never join one another.
    """

    points: Floats
    reach: Floats  # how far each node may move to meet something
    is_end: Mask
    is_fixed: Mask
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
        """The nodes that are still in use."""
        return np.flatnonzero((self.degrees > 0) | self.is_fixed)

    @cached_property
    def lengths(self) -> Floats:
        return distances(*self.ends_of(slice(None)))

    def ends_of(self, segments: Indices | slice) -> tuple[Floats, Floats]:
        return self.points[self.segments[segments, 0]], self.points[self.segments[segments, 1]]

    def links(self, node: int) -> list[tuple[int, int]]:
        """Return each segment at the node, with the node at its other end."""
        starts, segments, others = self._adjacency
        span = slice(starts[node], starts[node + 1])
        return list(zip(segments[span], others[span], strict=True))

    def steps_from(self, node: int) -> list[tuple[int, float]]:
        """Return each neighbour of the node, with the length of the segment to it."""
        return [(other, self.lengths[segment]) for segment, other in self.links(node)]

    def around(self, origins: Iterable[int], radius: float) -> set[int]:
        """Return the nodes within this distance along the lines."""
        return set(shortest_distances(origins, self.steps_from, radius))

    def distance(self, node: int, other: int) -> float:
        return math.dist(self.points[node], self.points[other])

    def rewired(self, segments: Indices, line: Indices) -> "SegmentGraph":
        """Return the graph with these segments, less those of no length. Of duplicates, the first line's stays."""
        order = np.argsort(line, kind="stable")
        order = order[segments[order, 0] != segments[order, 1]]
        pairs = np.sort(segments[order], axis=1).astype(np.int64)
        kept = order[np.sort(np.unique(pairs[:, 0] * len(self.points) + pairs[:, 1], return_index=True)[1])]
        return replace(self, segments=segments[kept], line=line[kept])

    def with_nodes(self, points: Floats, reach: Floats) -> "SegmentGraph":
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


def may_meet(levels: Indices, others: Indices) -> Mask:
    return np.asarray((levels == others) | (levels == 0) | (others == 0))


def build_graph(
    lines: Sequence[Floats], fixed_lines: int, tolerance: float, levels: Indices | None = None
) -> SegmentGraph:
    """Return the graph of the lines, in which equal points of one level are one node, in the order of drawing."""
    levels = np.zeros(len(lines), dtype=np.intp) if levels is None else levels
    points: Floats = np.concatenate(lines).round(DECIMALS)
    line = np.repeat(np.arange(len(lines)), [len(each) for each in lines])
    is_segment = line[:-1] == line[1:]
    lengths = np.where(is_segment, distances(points[:-1], points[1:]), 0.0)
    line_lengths = np.bincount(line[:-1], lengths, minlength=len(lines))
    line_reach = reach_of_lines(line_lengths.astype(float), tolerance)
    is_first, is_last = np.append(True, ~is_segment), np.append(~is_segment, True)
    is_ring = (points[is_first] == points[is_last]).all(axis=1) & (line_lengths > 0)
    is_end = (is_first | is_last) & ~is_ring[line]
    nonzero_lengths = np.where(lengths > 0, lengths, np.inf)
    bend_reach = np.minimum(np.append(np.inf, nonzero_lengths), np.append(nonzero_lengths, np.inf)) * SHARE_OF_SEGMENT
    point_reach = np.minimum(line_reach[line], np.where(is_end, np.inf, bend_reach))

    places = np.column_stack((points, levels[line]))
    _, firsts, sorted_node = np.unique(places, axis=0, return_index=True, return_inverse=True)
    node = np.argsort(np.argsort(firsts))[sorted_node.ravel()]
    firsts = np.sort(firsts)
    reach = np.full(len(firsts), np.inf)
    np.minimum.at(reach, node, point_reach)
    segments = np.column_stack((node[:-1], node[1:]))[is_segment]
    return SegmentGraph(
        points=points[firsts],
        reach=np.maximum(reach, MIN_REACH),
        is_end=np.bincount(node, is_end) > 0,
        is_fixed=line[firsts] < fixed_lines,
        segments=segments,
        line=line[:-1][is_segment],
        line_reach=np.maximum(line_reach, MIN_REACH),
        fixed_lines=fixed_lines,
        line_level=levels,
        level=levels[line[firsts]],
        drawn=node,
    ).rewired(segments, line[:-1][is_segment])


class Run(NamedTuple):
    """The nodes and segments from one junction to the next, which become one heading with bends."""

    nodes: list[int]
    segments: list[int]
    line: int


def find_runs(graph: SegmentGraph, groups: Indices, tolerance: float, report: ImportReport) -> list[Run]:
    """Return the runs of the lines that are not fixed. Lines continue each other only within their group."""
    runs = _follow_all(graph, groups, report)
    for _ in range(ROUNDS):
        if not (duplicates := _duplicate_segments(graph, runs, tolerance)):
            break
        graph = graph.rewired(np.delete(graph.segments, duplicates, axis=0), np.delete(graph.line, duplicates))
        runs = _follow_all(graph, groups, report)
    return runs


def _follow_all(graph: SegmentGraph, groups: Indices, report: ImportReport) -> list[Run]:
    is_passed = ((graph.degrees == 2) & ~graph.is_fixed).tolist()
    is_done = (graph.line < graph.fixed_lines).tolist()
    group, ends = groups[graph.line].tolist(), graph.segments.tolist()

    def follow(node: int, segment: int) -> tuple[list[int], list[int]]:
        nodes, segments = [node], []
        while is_passed[node]:
            onward, node = next(link for link in graph.links(node) if link[0] != segment)
            if is_done[onward] or group[onward] != group[segment]:
                break
            segment, is_done[onward] = onward, True
            nodes.append(node)
            segments.append(segment)
        return nodes, segments

    runs = []
    for first in report.tracking(range(len(ends)), "Joining segments"):
        if not is_done[first]:
            is_done[first] = True
            (ahead, later), (behind, earlier) = follow(ends[first][1], first), follow(ends[first][0], first)
            runs.append(Run(behind[::-1] + ahead, [*earlier[::-1], first, *later], int(graph.line[first])))
    return runs


def _duplicate_segments(graph: SegmentGraph, runs: list[Run], tolerance: float) -> list[int]:
    """Return the segments of runs that keep beside an earlier run all the way: a curve drawn twice."""
    between: dict[tuple[int, int], list[Run]] = defaultdict(list)
    for run in runs:
        between[min(run.nodes[0], run.nodes[-1]), max(run.nodes[0], run.nodes[-1])].append(run)
    duplicates: list[int] = []
    for parallel in (group for group in between.values() if len(group) > 1):
        kept: list[Floats] = []
        for run in parallel:
            places, length = resample(graph.points[run.nodes], POINTS_COMPARED), graph.lengths[run.segments].sum()
            gaps = (distances(way, other).max() for other in kept for way in (places, places[::-1]))
            if any(gap <= min(tolerance, length * SHARE_OF_RUN) for gap in gaps):
                duplicates += run.segments
            elif len(kept) < MAX_PARALLEL_RUNS:
                kept.append(places)
    return duplicates
