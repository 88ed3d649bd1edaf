"""Runs of segments from junction to junction, each of which becomes a heading with bends."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from mineplanner.files.importing.drawings.lines import Floats, Indices, distances, evenly_along, leg_lengths
from mineplanner.files.importing.drawings.web import Web
from mineplanner.files.importing.report import Report

PLACES_COMPARED = 17
MOST_TWINS_COMPARED = 8
SHARE_OF_RUN = 1 / 10
ROUNDS = 4
# A bend that turns by less than this, in radians, is none.
STRAIGHT = 1e-5

Links = list[tuple[int, int]]  # pairs of runs, by their numbers


class Run(NamedTuple):
    nodes: list[int]
    segments: list[int]
    line: int


def find_runs(web: Web, groups: Indices, tolerance: float, report: Report) -> list[Run]:
    """The runs of the lines that are not fixed. Lines continue each other only within their group."""
    runs = _follow_all(web, groups, report)
    for _ in range(ROUNDS):
        if not (doubles := _doubled_segments(web, runs, tolerance)):
            break
        web = web.rewired(np.delete(web.segments, doubles, axis=0), np.delete(web.line, doubles))
        runs = _follow_all(web, groups, report)
    return runs


def bends_of(points: Floats) -> Floats:
    """The inner points at which the line turns."""
    if len(points) < 3:
        return points[:0]
    directions = np.diff(points, axis=0) / np.maximum(leg_lengths(points), 1e-30)[:, None]
    return points[1:-1][leg_lengths(directions) > STRAIGHT]


def _follow_all(web: Web, groups: Indices, report: Report) -> list[Run]:
    is_passed = ((web.degrees == 2) & ~web.is_fixed).tolist()
    is_done = (web.line < web.fixed_lines).tolist()
    group, ends = groups[web.line].tolist(), web.segments.tolist()

    def follow(node: int, segment: int) -> tuple[list[int], list[int]]:
        nodes, segments = [node], []
        while is_passed[node]:
            onward, node = next(link for link in web.links(node) if link[0] != segment)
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
            runs.append(Run(behind[::-1] + ahead, [*earlier[::-1], first, *later], int(web.line[first])))
    return runs


def _doubled_segments(web: Web, runs: list[Run], tolerance: float) -> list[int]:
    """Those of runs that keep beside an earlier one all the way: one curve drawn twice, with different points."""
    between: dict[tuple[int, int], list[Run]] = defaultdict(list)
    for run in runs:
        between[min(run.nodes[0], run.nodes[-1]), max(run.nodes[0], run.nodes[-1])].append(run)
    doubles: list[int] = []
    for twins in (group for group in between.values() if len(group) > 1):
        kept: list[Floats] = []
        for run in twins:
            places, length = evenly_along(web.points[run.nodes], PLACES_COMPARED), web.lengths[run.segments].sum()
            gaps = (distances(way, other).max() for other in kept for way in (places, places[::-1]))
            if any(gap <= min(tolerance, length * SHARE_OF_RUN) for gap in gaps):
                doubles += run.segments
            elif len(kept) < MOST_TWINS_COMPARED:
                kept.append(places)
    return doubles
