"""Joins lines where they meet: end to end, an end on the middle of another, and across each other."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from operator import itemgetter

import numpy as np
import shapely

from mineplanner.files.importing.drawings.drawing import Line
from mineplanner.files.importing.drawings.layers import named_layers
from mineplanner.files.importing.drawings.levels import draped, level_numbers, lifted
from mineplanner.files.importing.drawings.segment_graph import SegmentGraph, build_graph, may_meet
from mineplanner.files.importing.geometry import (
    Floats,
    Indices,
    Mask,
    TooManyLinesError,
    bounding_boxes,
    close_pairs,
    distances,
    interpolate,
    nearest_fractions,
)
from mineplanner.files.importing.import_report import ImportReport
from mineplanner.files.importing.options import ImportOptions
from mineplanner.model.problems import listed, quoted
from mineplanner.model.values import MAX_HEADINGS, Point
from mineplanner.model.wording import counted, metres

# So many that no merging of overlaps can bring the mine within the limit.
MAX_ENDS = 10 * MAX_HEADINGS

# What lies within this many reaches along the lines is joined already, and must not be joined again.
NEIGHBOURHOOD = 2
# With heights shrunk so, lines come closest where they cross in plan, and a shaft where it passes a level.
FLATTENING = np.array([1, 1, 1e-3])
MAX_CROSSING_POINTS = 100_000

Cut = tuple[int, float, int]  # a segment, a fraction of its length, and the node to put there


def join_lines(
    fixed: list[Line], lines: list[Line], apart: Sequence[Point], options: ImportOptions, report: ImportReport
) -> tuple[SegmentGraph, range]:
    """Return the lines joined and at their heights, and the nodes that were made where two cross."""
    heights = _layer_heights(options, report)
    # A ramp with no heights meets its levels only in plan, so such a drawing is joined first and lifted afterwards.
    is_flat = not fixed and not any(line.points[:, 2].any() for line in lines)
    drapes = bool(heights) and is_flat and any(line.label.layer not in heights for line in lines)
    every = fixed + (lines if drapes else lifted(lines, heights))
    levels, level_names = level_numbers(every, heights if drapes else {})
    if level_names:
        report.choices["crossings"] = options.crossings or "levels"
    if options.crossings == "join" and not drapes:
        levels[:] = 0
    elif level_names and not drapes:
        text = f"lines of different levels or seams that only cross in plan stay apart: {listed(level_names)}"
        report.add("guessed", text, "crossings")
    graph = _snapped(build_graph([line.points for line in every], len(fixed), options.tolerance, levels), report)
    joined = attach_to_middles(graph, report)
    if levels.any() and not drapes:
        joined = attach_to_middles(_snapped(freed_dead_ends(joined, report), report), report)
    if (junctions := int((joined.degrees > 2).sum() - (graph.degrees > 2).sum())) > 0:
        report.add("corrected", f"split lines at {counted(junctions, 'place')} where they meet", "tolerance")
    graph = joined if options.crossings == "apart" else join_crossing_lines(joined, apart, report)
    if crossed := range(len(joined.points), len(graph.points)):
        report.choices["crossings"] = options.crossings or "levels"
    if drapes:
        graph = draped(graph, np.array([heights.get(line.label.layer, np.nan) for line in every]))
        sloping = {line.label.layer for line in lines} - heights.keys()
        report.add("guessed", f"the lines on {listed(sorted(sloping))} slope between the heights that they link")
    for layer, height in heights.items():
        report.add("corrected", f"the layer {quoted(layer)} lies at a height of {metres(height)}", "layer_heights")
    return graph, crossed


def _layer_heights(options: ImportOptions, report: ImportReport) -> dict[str, float]:
    names = named_layers(options.layer_heights, [layer.name for layer in report.layers])
    return dict(zip(names, options.layer_heights.values(), strict=True))


def _snapped(loose: SegmentGraph, report: ImportReport) -> SegmentGraph:
    graph, merged_into = snap_ends(loose, report)
    if snapped := int((loose.points[merged_into] != loose.points).any(axis=1).sum()):
        report.add("corrected", f"closed {counted(snapped, 'gap')} between ends", "tolerance")
    if (ends := int((graph.degrees % 2).sum())) > MAX_ENDS:
        raise TooManyLinesError(f"{ends:,} ends of lines are too many for the limit of {MAX_HEADINGS:,} headings")
    return graph


def snap_ends(graph: SegmentGraph, report: ImportReport) -> tuple[SegmentGraph, Indices]:
    """Return the graph with nodes moved onto the ends within their reach, and the node that each has become."""
    nodes, points, reach = graph.nodes, graph.points[graph.nodes], graph.reach[graph.nodes]

    def attracts(mover: Indices, target: Indices) -> Mask:
        gap = distances(points[mover], points[target])
        is_free = (mover != target) & ~graph.is_fixed[nodes[mover]] & may_meet(*graph.level[nodes[[mover, target]]])
        return np.asarray(is_free & (gap <= reach[mover]) & (graph.is_end[nodes[target]] | (gap <= reach[target])))

    pairs = close_pairs(
        bounding_boxes(points, points, reach), bounding_boxes(points, points), attracts, report, "Snapping ends"
    )
    movers, targets = nodes[pairs[0]], nodes[pairs[1]]
    # The nearest first. Of two that could move, the looser one does, and then the one drawn later.
    order = np.lexsort((-movers, graph.degrees[movers], distances(graph.points[movers], graph.points[targets])))
    merged_into = _cluster_nodes(graph, np.column_stack((movers, targets))[order].tolist(), report)
    return graph.rewired(merged_into[graph.segments], graph.line), merged_into


def attach_to_middles(graph: SegmentGraph, report: ImportReport) -> SegmentGraph:
    """Return the graph with each segment cut where it passes within a node's reach.

    This also makes overlapping lines share their segments.
    """
    nodes, points, stage = graph.nodes, graph.points[graph.nodes], "Finding junctions"

    def feet_of(node: Indices, segment: Indices) -> tuple[Floats, Floats]:
        fractions = nearest_fractions(graph.points[node], *graph.ends_of(segment))
        return fractions, interpolate(fractions, *graph.ends_of(segment))

    def touches(index: Indices, segment: Indices) -> Mask:
        node = nodes[index]
        is_other = (graph.segments[segment] != node[:, None]).all(axis=1)
        is_other &= ~(graph.is_fixed[node] & (graph.line[segment] < graph.fixed_lines))
        is_other &= may_meet(graph.level[node], graph.line_level[graph.line[segment]])
        return np.asarray(is_other & (distances(graph.points[node], feet_of(node, segment)[1]) <= graph.reach[node]))

    reaches = bounding_boxes(points, points, graph.reach[nodes])
    index, segments = close_pairs(reaches, bounding_boxes(*graph.ends_of(slice(None))), touches, report, stage)
    touching = nodes[index]
    fractions, feet = feet_of(touching, segments)
    order = np.lexsort((distances(graph.points[touching], feet), touching)).tolist()
    moved = graph.points.copy()
    cuts: list[Cut] = []
    for node, candidates in groupby(report.tracking(order, stage), key=touching.tolist().__getitem__):
        taken = _one_for_each_line(graph, node, [(at, segments[at]) for at in candidates])
        cuts += ((int(segments[at]), fractions[at], node) for at in taken)
        if taken and not graph.is_fixed[node]:
            moved[node] = feet[taken[0]]
    return _cut(replace(graph, points=moved), cuts, report)


def join_crossing_lines(graph: SegmentGraph, apart: Sequence[Point], report: ImportReport) -> SegmentGraph:
    """Return the graph with a node wherever two segments cross at one height, except at the points `apart`."""

    def cross(one: Indices, other: Indices) -> Mask:
        share_a_node = (graph.segments[one, :, None] == graph.segments[other, None, :]).any(axis=(1, 2))
        meet: Mask = (one < other) & ~share_a_node & (graph.line[other] >= graph.fixed_lines)
        meet &= may_meet(*graph.line_level[graph.line[[one, other]]])
        one, other = one[meet], other[meet]
        here, there = _closest_fractions(graph, one, other)
        gap = distances(interpolate(here, *graph.ends_of(one)), interpolate(there, *graph.ends_of(other)))
        meet[meet] = (np.maximum(abs(here - 0.5), abs(there - 0.5)) <= 0.5 + 1e-9) & (gap <= reach_of(one, other))
        return meet

    def reach_of(one: Indices, other: Indices) -> Floats:
        return np.minimum(graph.line_reach[graph.line[one]], graph.line_reach[graph.line[other]])

    ends = graph.ends_of(slice(None))
    widened = bounding_boxes(*ends, graph.line_reach[graph.line])
    one, other = close_pairs(
        widened, bounding_boxes(*ends), cross, report, "Finding crossings", most=MAX_CROSSING_POINTS
    )
    if apart:
        points = shapely.points(interpolate(_closest_fractions(graph, one, other)[0], *graph.ends_of(one)))
        spared = shapely.STRtree(shapely.points(apart)).query(points, "dwithin", reach_of(one, other))[0]
        one, other = np.delete(one, spared), np.delete(other, spared)
    here, there = np.clip(_closest_fractions(graph, one, other), 0, 1)
    new = range(len(graph.points), len(graph.points) + len(one))
    cuts = [*zip(one.tolist(), here, new, strict=True), *zip(other.tolist(), there, new, strict=True)]
    return _cut(graph.with_nodes(interpolate(here, *graph.ends_of(one)), reach_of(one, other)), cuts, report)


def freed_dead_ends(graph: SegmentGraph, report: ImportReport) -> SegmentGraph:
    """Return the graph with each level's dead ends free to meet other levels, as a drift between seams does.

    A dead end that lies along another level's line is only above or below it, and stays on its own level.
    """
    segment, side = np.nonzero((graph.degrees == 1)[graph.segments])
    tips, backs = graph.segments[segment, side], graph.segments[segment, 1 - side]
    shares = np.minimum(0.5, 2 * NEIGHBOURHOOD * graph.reach[tips] / graph.lengths[segment])
    probes = interpolate(shares, graph.points[tips], graph.points[backs])

    def lies_along(probe: Indices, other: Indices) -> Mask:
        feet = interpolate(nearest_fractions(probes[probe], *graph.ends_of(other)), *graph.ends_of(other))
        is_near = distances(probes[probe], feet) <= graph.reach[tips[probe]]
        return np.asarray(is_near & ~may_meet(graph.level[tips[probe]], graph.line_level[graph.line[other]]))

    around, all_segments = (
        bounding_boxes(probes, probes, graph.reach[tips]),
        bounding_boxes(*graph.ends_of(slice(None))),
    )
    level = graph.level.copy()
    level[np.delete(tips, close_pairs(around, all_segments, lies_along, report, "Joining levels")[0])] = 0
    return replace(graph, level=level)


def _cluster_nodes(graph: SegmentGraph, pairs: list[list[int]], report: ImportReport) -> Indices:
    """Return the node that each becomes. Merged nodes move on together, if none then moves beyond its reach."""
    merged_into, points, reach = list(range(len(graph.points))), graph.points.tolist(), graph.reach.tolist()
    members: dict[int, list[int]] = {}
    tried: set[tuple[int, int]] = set()
    for mover, target in report.tracking(pairs, "Snapping ends"):
        root, destination = merged_into[mover], merged_into[target]
        if root == destination or graph.is_fixed[root] or (root, destination) in tried:
            continue
        tried.add((root, destination))
        group = [root, *members.get(root, ())]
        are_near = all(math.dist(points[node], points[destination]) <= reach[node] for node in group)
        if are_near and target not in graph.around([mover], NEIGHBOURHOOD * reach[mover]):
            members.setdefault(destination, []).extend(group)
            for node in group:
                merged_into[node] = destination
    return np.array(merged_into, dtype=np.intp)


def _one_for_each_line(graph: SegmentGraph, node: int, candidates: list[tuple[int, int]]) -> list[int]:
    """Return those candidate segments, nearest first, that do not continue the node's line or a nearer one."""
    radius = NEIGHBOURHOOD * graph.reach[node]
    joined = graph.around([node], radius)
    taken = []
    for candidate, segment in candidates:
        ends = graph.segments[segment].tolist()
        if joined.isdisjoint(ends):
            taken.append(candidate)
            joined |= graph.around((end for end in ends if graph.distance(node, end) <= radius), radius)
    return taken


def _closest_fractions(graph: SegmentGraph, one: Indices, other: Indices) -> tuple[Floats, Floats]:
    """Return where the segments' infinite lines come closest, as fractions; -1 for parallel ones."""
    (start, end), (other_start, other_end) = graph.ends_of(one), graph.ends_of(other)
    along, other_along = (end - start) * FLATTENING, (other_end - other_start) * FLATTENING
    between, normal = (other_start - start) * FLATTENING, np.cross(along, other_along)
    area = np.sum(normal**2, axis=1)
    is_skew = area > 1e-18 * np.sum(along**2, axis=1) * np.sum(other_along**2, axis=1)
    here, there = (
        np.divide(np.sum(np.cross(between, direction) * normal, axis=1), area, np.full(len(one), -1.0), where=is_skew)
        for direction in (other_along, along)
    )
    return here, there


def _cut(graph: SegmentGraph, cuts: list[Cut], report: ImportReport) -> SegmentGraph:
    """Return the graph with the nodes put into their segments. Those within reach of each other there become one."""
    merged_into = np.arange(len(graph.points))
    is_whole = np.ones(len(graph.segments), dtype=bool)
    pieces: list[tuple[int, int, int]] = []
    for segment, its_cuts in groupby(report.tracking(sorted(cuts), "Splitting lines"), key=itemgetter(0)):
        is_whole[segment] = False
        last, end = graph.segments[segment].tolist()
        last_fraction = 0.0
        for _, fraction, node in (*its_cuts, (segment, 1.0, end)):
            if (fraction - last_fraction) * graph.lengths[segment] <= min(graph.reach[last], graph.reach[node]):
                stays, goes = (node, last) if node == end else (last, node)
                _union(merged_into, stays, goes, graph.is_fixed)
            else:
                last_fraction = fraction
            pieces.append((last, node, graph.line[segment]))
            last = node
    while (merged_into[merged_into] != merged_into).any():
        merged_into = merged_into[merged_into]
    whole = np.column_stack((graph.segments, graph.line))[is_whole]
    rows = np.concatenate((whole, np.array(pieces, dtype=np.intp).reshape(-1, 3)))
    return graph.rewired(merged_into[rows[:, :2]], rows[:, 2])


def _union(merged_into: Indices, stays: int, goes: int, is_fixed: Mask) -> None:
    stays, goes = _find_root(merged_into, stays), _find_root(merged_into, goes)
    if not is_fixed[goes]:
        merged_into[goes] = stays
    elif not is_fixed[stays]:
        merged_into[stays] = goes


def _find_root(merged_into: Indices, node: int) -> int:
    while merged_into[node] != node:
        merged_into[node] = merged_into[merged_into[node]]
        node = int(merged_into[node])
    return node
