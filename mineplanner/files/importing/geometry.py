"""Geometry of lines as numpy arrays, and a spatial query for pairs of things that are close together."""

import heapq
import math
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

import numpy as np
import shapely
from numpy.typing import NDArray

from mineplanner.files.importing.import_report import ImportReport
from mineplanner.model.problems import InputError

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
Node = TypeVar("Node", int, str)

# A line that turns by less than this, in radians, is straight.
STRAIGHT = 1e-5

# The tolerance shrinks in proportion for lines shorter than this many metres, or surveys would fold up on themselves.
SHORT_LINE = 5.0
# However large the tolerance, a line must not collapse, nor a tangent curve fuse with the line that it leaves.
SHARE_OF_LINE = 1 / 3

MAX_PAIRS_PER_QUERY = 10_000_000
PAIRS_TESTED_AT_A_TIME = 500_000
# Levels above one another pair up in plan, but their heights rule them out at little cost.
MAX_PAIRS_IN_PLAN = 60_000_000
MAX_PAIRS_TESTED = 6_000_000
MAX_PAIRS_KEPT = 1_000_000
TANGLED = "too many of its lines lie on or across one another"

Boxes = tuple[Floats, Floats]  # the lowest and the highest corners
PairTest = Callable[[Indices, Indices], Mask]


class TooManyLinesError(InputError):
    """The chosen layers hold more than can be joined."""


def total_length(lines: Sequence[Floats]) -> float:
    if not lines:
        return 0.0
    jumps = np.cumsum([len(line) for line in lines])[:-1] - 1
    return float(np.delete(segment_lengths(np.concatenate(lines)), jumps).sum())


def segments_of(lines: Sequence[Floats]) -> tuple[Floats, Floats, Indices]:
    """Return the start and the end of every straight segment, and the number of its line."""
    points = np.concatenate(lines)
    line = np.repeat(np.arange(len(lines)), [len(each) for each in lines])
    is_segment = line[:-1] == line[1:]
    return points[:-1][is_segment], points[1:][is_segment], line[:-1][is_segment]


def connected_components(count: int, ones: Indices, others: Indices) -> Indices:
    """Return for each of `count` nodes the lowest node that these pairs connect it to."""
    root = np.arange(count)
    while (root[ones] != root[others]).any():
        low, high = np.minimum(root[ones], root[others]), np.maximum(root[ones], root[others])
        np.minimum.at(root, high, low)
        while (root[root] != root).any():
            root = root[root]
    return root


def shortest_distances(
    origins: Iterable[Node], steps_from: Callable[[Node], Iterable[tuple[Node, float]]], limit: float = math.inf
) -> dict[Node, float]:
    """Return the distance to each node within `limit` of an origin. `steps_from` gives neighbours and lengths."""
    found: dict[Node, float] = {}
    queue = sorted((0.0, origin) for origin in origins)
    while queue:
        distance, node = heapq.heappop(queue)
        if distance <= limit and node not in found:
            found[node] = distance
            for other, length in steps_from(node):
                heapq.heappush(queue, (distance + length, other))
    return found


def resample(points: Floats, count: int) -> Floats:
    """Return `count` points at even steps along a line, from end to end."""
    covered = np.append(0, np.cumsum(segment_lengths(points)))
    places = np.linspace(0, covered[-1], count)
    return np.column_stack([np.interp(places, covered, values) for values in points.T])


def segment_lengths(points: Floats) -> Floats:
    return distances(points[:-1], points[1:])


def distances(here: Floats, there: Floats) -> Floats:
    lengths: Floats = np.linalg.norm(there - here, axis=-1)
    return lengths


def nearest_fractions(points: Floats, starts: Floats, ends: Floats) -> Floats:
    """Return where each segment comes nearest to its point, from 0 at its start to 1 at its end."""
    along = ends - starts
    squares = np.maximum(np.sum(along * along, axis=-1), 1e-30)
    fractions: Floats = np.clip(np.sum((points - starts) * along, axis=-1) / squares, 0, 1)
    return fractions


def interpolate(fractions: Floats, starts: Floats, ends: Floats) -> Floats:
    return starts + fractions[:, None] * (ends - starts)


def bends_of(points: Floats) -> Floats:
    """Return the inner points at which the line turns."""
    if len(points) < 3:
        return points[:0]
    directions = np.diff(points, axis=0) / np.maximum(segment_lengths(points), 1e-30)[:, None]
    return points[1:-1][segment_lengths(directions) > STRAIGHT]


def reach_of_lines(lengths: Floats, tolerance: float) -> Floats:
    """Return how far the ends of lines of these lengths may move to meet something."""
    shrunk = np.minimum(tolerance * np.minimum(1, lengths / SHORT_LINE), lengths * SHARE_OF_LINE)
    return np.where(lengths > 0, shrunk, tolerance)


def bounding_boxes(starts: Floats, ends: Floats, margins: Floats | float = 0.0) -> Boxes:
    margin = np.reshape(margins, (-1, 1))
    return np.minimum(starts, ends) - margin, np.maximum(starts, ends) + margin


def close_pairs(
    these: Boxes, those: Boxes, is_close: PairTest, report: ImportReport, stage: str, most: int = MAX_PAIRS_KEPT
) -> tuple[Indices, Indices]:
    """Return the index pairs whose boxes overlap and that pass the test.

    Raise `TooManyLinesError` beyond a budget of pairs, rather than take minutes.
    """
    tree, queries = shapely.STRtree(_in_plan(those)), _in_plan(these)
    batch = max(1, min(2000, MAX_PAIRS_PER_QUERY // max(1, len(those[0]))))
    found = [np.empty((2, 0), dtype=np.intp)]
    seen = tested = kept = 0
    for first in range(0, len(queries), batch):
        report.progress(first / len(queries), stage)
        in_plan = tree.query(queries[first : first + batch])
        in_plan[0] += first
        for start in range(0, in_plan.shape[1], PAIRS_TESTED_AT_A_TIME):
            this, that = pairs = in_plan[:, start : start + PAIRS_TESTED_AT_A_TIME]
            pairs = pairs[:, (these[0][this, 2] <= those[1][that, 2]) & (those[0][that, 2] <= these[1][this, 2])]
            found.append(pairs[:, is_close(*pairs)])
            seen, tested, kept = seen + len(this), tested + pairs.shape[1], kept + found[-1].shape[1]
            if seen > MAX_PAIRS_IN_PLAN or tested > MAX_PAIRS_TESTED or kept > most:
                raise TooManyLinesError(TANGLED)
    this, that = np.concatenate(found, axis=1)
    return this, that


def _in_plan(corners: Boxes) -> Floats:
    """Return a diagonal for each box. The tree looks only at bounds, and a diagonal has those of its box."""
    diagonals: Floats = shapely.linestrings(np.stack(corners, axis=1)[:, :, :2])
    return diagonals
