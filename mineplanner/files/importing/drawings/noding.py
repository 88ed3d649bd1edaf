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
MOST_ENDS = 10 * MAX_HEADINGS

# What lies within this many reaches along the lines is joined already, and must not be joined again.
NEIGHBOURHOOD = 2
# With heights shrunk so, lines come closest where they cross in plan, and a shaft where it passes a level.
FLATTENING = np.array([1, 1, 1e-3])
MOST_CROSSING_POINTS = 100_000

Cut = tuple[int, float, int]  # a segment, a place on it from 0 to 1, and the node to put there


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
    web = _snapped(build_graph([line.points for line in every], len(fixed), options.tolerance, levels), report)
    joined = attach_to_middles(web, report)
    if levels.any() and not drapes:
        joined = attach_to_middles(_snapped(freed_dead_ends(joined, report), report), report)
    if (junctions := int((joined.degrees > 2).sum() - (web.degrees > 2).sum())) > 0:
        report.add("corrected", f"split lines at {counted(junctions, 'place')} where they meet", "tolerance")
    web = joined if options.crossings == "apart" else join_crossing_lines(joined, apart, report)
    if crossed := range(len(joined.points), len(web.points)):
        report.choices["crossings"] = options.crossings or "levels"
    if drapes:
        web = draped(web, np.array([heights.get(line.label.layer, np.nan) for line in every]))
        sloping = {line.label.layer for line in lines} - heights.keys()
        report.add("guessed", f"the lines on {listed(sorted(sloping))} slope between the heights that they link")
    for layer, height in heights.items():
        report.add("corrected", f"the layer {quoted(layer)} lies at a height of {metres(height)}", "layer_heights")
    return web, crossed


def _layer_heights(options: ImportOptions, report: ImportReport) -> dict[str, float]:
    names = named_layers(options.layer_heights, [layer.name for layer in report.layers])
    return dict(zip(names, options.layer_heights.values(), strict=True))


def _snapped(loose: SegmentGraph, report: ImportReport) -> SegmentGraph:
    web, heirs = snap_ends(loose, report)
    if snapped := int((loose.points[heirs] != loose.points).any(axis=1).sum()):
        report.add("corrected", f"closed {counted(snapped, 'gap')} between ends", "tolerance")
    if (ends := int((web.degrees % 2).sum())) > MOST_ENDS:
        raise TooManyLinesError(f"{ends:,} ends of lines are too many for the limit of {MAX_HEADINGS:,} headings")
    return web


def snap_ends(web: SegmentGraph, report: ImportReport) -> tuple[SegmentGraph, Indices]:
    """Moves nodes onto the ends within their reach. Also gives the node that each has become."""
    nodes, points, reach = web.nodes, web.points[web.nodes], web.reach[web.nodes]

    def attracts(mover: Indices, target: Indices) -> Mask:
        gap = distances(points[mover], points[target])
        is_free = (mover != target) & ~web.is_fixed[nodes[mover]] & may_meet(*web.level[nodes[[mover, target]]])
        return np.asarray(is_free & (gap <= reach[mover]) & (web.is_end[nodes[target]] | (gap <= reach[target])))

    pairs = close_pairs(
        bounding_boxes(points, points, reach), bounding_boxes(points, points), attracts, report, "Snapping ends"
    )
    movers, targets = nodes[pairs[0]], nodes[pairs[1]]
    # The nearest first. Of two that could move, the looser one does, and then the one drawn later.
    order = np.lexsort((-movers, web.degrees[movers], distances(web.points[movers], web.points[targets])))
    heirs = _cluster_nodes(web, np.column_stack((movers, targets))[order].tolist(), report)
    return web.rewired(heirs[web.segments], web.line), heirs


def attach_to_middles(web: SegmentGraph, report: ImportReport) -> SegmentGraph:
    """Cuts each segment that passes within a node's reach. This also makes overlapping lines share their segments."""
    nodes, points, stage = web.nodes, web.points[web.nodes], "Finding junctions"

    def feet_of(node: Indices, segment: Indices) -> tuple[Floats, Floats]:
        places = nearest_fractions(web.points[node], *web.ends_of(segment))
        return places, interpolate(places, *web.ends_of(segment))

    def touches(index: Indices, segment: Indices) -> Mask:
        node = nodes[index]
        is_other = (web.segments[segment] != node[:, None]).all(axis=1)
        is_other &= ~(web.is_fixed[node] & (web.line[segment] < web.fixed_lines))
        is_other &= may_meet(web.level[node], web.line_level[web.line[segment]])
        return np.asarray(is_other & (distances(web.points[node], feet_of(node, segment)[1]) <= web.reach[node]))

    reaches = bounding_boxes(points, points, web.reach[nodes])
    index, segments = close_pairs(reaches, bounding_boxes(*web.ends_of(slice(None))), touches, report, stage)
    touching = nodes[index]
    places, feet = feet_of(touching, segments)
    order = np.lexsort((distances(web.points[touching], feet), touching)).tolist()
    moved = web.points.copy()
    cuts: list[Cut] = []
    for node, candidates in groupby(report.tracking(order, stage), key=touching.tolist().__getitem__):
        taken = _one_for_each_line(web, node, [(at, segments[at]) for at in candidates])
        cuts += ((int(segments[at]), places[at], node) for at in taken)
        if taken and not web.is_fixed[node]:
            moved[node] = feet[taken[0]]
    return _cut(replace(web, points=moved), cuts, report)


def join_crossing_lines(web: SegmentGraph, apart: Sequence[Point], report: ImportReport) -> SegmentGraph:
    """Puts a node where two segments cross at the same height, but for the places where they are to stay apart."""

    def cross(one: Indices, other: Indices) -> Mask:
        share_a_node = (web.segments[one, :, None] == web.segments[other, None, :]).any(axis=(1, 2))
        meet: Mask = (one < other) & ~share_a_node & (web.line[other] >= web.fixed_lines)
        meet &= may_meet(*web.line_level[web.line[[one, other]]])
        one, other = one[meet], other[meet]
        here, there = _closest_fractions(web, one, other)
        gap = distances(interpolate(here, *web.ends_of(one)), interpolate(there, *web.ends_of(other)))
        meet[meet] = (np.maximum(abs(here - 0.5), abs(there - 0.5)) <= 0.5 + 1e-9) & (gap <= reach_of(one, other))
        return meet

    def reach_of(one: Indices, other: Indices) -> Floats:
        return np.minimum(web.line_reach[web.line[one]], web.line_reach[web.line[other]])

    ends = web.ends_of(slice(None))
    widened = bounding_boxes(*ends, web.line_reach[web.line])
    one, other = close_pairs(
        widened, bounding_boxes(*ends), cross, report, "Finding crossings", most=MOST_CROSSING_POINTS
    )
    if apart:
        places = shapely.points(interpolate(_closest_fractions(web, one, other)[0], *web.ends_of(one)))
        spared = shapely.STRtree(shapely.points(apart)).query(places, "dwithin", reach_of(one, other))[0]
        one, other = np.delete(one, spared), np.delete(other, spared)
    here, there = np.clip(_closest_fractions(web, one, other), 0, 1)
    new = range(len(web.points), len(web.points) + len(one))
    cuts = [*zip(one.tolist(), here, new, strict=True), *zip(other.tolist(), there, new, strict=True)]
    return _cut(web.with_nodes(interpolate(here, *web.ends_of(one)), reach_of(one, other)), cuts, report)


def freed_dead_ends(web: SegmentGraph, report: ImportReport) -> SegmentGraph:
    """Lets the dead ends of each level meet other levels, as a drift between two seams does.

    One that lies along another level's line is only above or below that.
    """
    segment, side = np.nonzero((web.degrees == 1)[web.segments])
    tips, backs = web.segments[segment, side], web.segments[segment, 1 - side]
    shares = np.minimum(0.5, 2 * NEIGHBOURHOOD * web.reach[tips] / web.lengths[segment])
    probes = interpolate(shares, web.points[tips], web.points[backs])

    def lies_along(probe: Indices, other: Indices) -> Mask:
        feet = interpolate(nearest_fractions(probes[probe], *web.ends_of(other)), *web.ends_of(other))
        is_near = distances(probes[probe], feet) <= web.reach[tips[probe]]
        return np.asarray(is_near & ~may_meet(web.level[tips[probe]], web.line_level[web.line[other]]))

    around, all_segments = bounding_boxes(probes, probes, web.reach[tips]), bounding_boxes(*web.ends_of(slice(None)))
    level = web.level.copy()
    level[np.delete(tips, close_pairs(around, all_segments, lies_along, report, "Joining levels")[0])] = 0
    return replace(web, level=level)


def _cluster_nodes(web: SegmentGraph, pairs: list[list[int]], report: ImportReport) -> Indices:
    """A node takes along those that have joined it, but only if none of them then moves beyond its reach."""
    heirs, points, reach = list(range(len(web.points))), web.points.tolist(), web.reach.tolist()
    followers: dict[int, list[int]] = {}
    tried: set[tuple[int, int]] = set()
    for mover, target in report.tracking(pairs, "Snapping ends"):
        leader, heir = heirs[mover], heirs[target]
        if leader == heir or web.is_fixed[leader] or (leader, heir) in tried:
            continue
        tried.add((leader, heir))
        party = [leader, *followers.get(leader, ())]
        are_near = all(math.dist(points[node], points[heir]) <= reach[node] for node in party)
        if are_near and target not in web.around([mover], NEIGHBOURHOOD * reach[mover]):
            followers.setdefault(heir, []).extend(party)
            for node in party:
                heirs[node] = heir
    return np.array(heirs, dtype=np.intp)


def _one_for_each_line(web: SegmentGraph, node: int, candidates: list[tuple[int, int]]) -> list[int]:
    """Of the segments near a node, nearest first, those that do not merely continue its own line or a nearer one."""
    radius = NEIGHBOURHOOD * web.reach[node]
    joined = web.around([node], radius)
    taken = []
    for candidate, segment in candidates:
        ends = web.segments[segment].tolist()
        if joined.isdisjoint(ends):
            taken.append(candidate)
            joined |= web.around((end for end in ends if web.distance(node, end) <= radius), radius)
    return taken


def _closest_fractions(web: SegmentGraph, one: Indices, other: Indices) -> tuple[Floats, Floats]:
    """Where the segments' unending lines come closest; outside 0 to 1 for parallel ones."""
    (start, end), (other_start, other_end) = web.ends_of(one), web.ends_of(other)
    along, other_along = (end - start) * FLATTENING, (other_end - other_start) * FLATTENING
    between, normal = (other_start - start) * FLATTENING, np.cross(along, other_along)
    area = np.sum(normal**2, axis=1)
    is_skew = area > 1e-18 * np.sum(along**2, axis=1) * np.sum(other_along**2, axis=1)
    here, there = (
        np.divide(np.sum(np.cross(between, direction) * normal, axis=1), area, np.full(len(one), -1.0), where=is_skew)
        for direction in (other_along, along)
    )
    return here, there


def _cut(web: SegmentGraph, cuts: list[Cut], report: ImportReport) -> SegmentGraph:
    """Puts the nodes into their segments. Those that come within reach of each other there become one."""
    heirs = np.arange(len(web.points))
    is_whole = np.ones(len(web.segments), dtype=bool)
    pieces: list[tuple[int, int, int]] = []
    for segment, its_cuts in groupby(report.tracking(sorted(cuts), "Splitting lines"), key=itemgetter(0)):
        is_whole[segment] = False
        last, end = web.segments[segment].tolist()
        last_place = 0.0
        for _, place, node in (*its_cuts, (segment, 1.0, end)):
            if (place - last_place) * web.lengths[segment] <= min(web.reach[last], web.reach[node]):
                stays, goes = (node, last) if node == end else (last, node)
                _union(heirs, stays, goes, web.is_fixed)
            else:
                last_place = place
            pieces.append((last, node, web.line[segment]))
            last = node
    while (heirs[heirs] != heirs).any():
        heirs = heirs[heirs]
    whole = np.column_stack((web.segments, web.line))[is_whole]
    rows = np.concatenate((whole, np.array(pieces, dtype=np.intp).reshape(-1, 3)))
    return web.rewired(heirs[rows[:, :2]], rows[:, 2])


def _union(heirs: Indices, stays: int, goes: int, is_fixed: Mask) -> None:
    stays, goes = _find_root(heirs, stays), _find_root(heirs, goes)
    if not is_fixed[goes]:
        heirs[goes] = stays
    elif not is_fixed[stays]:
        heirs[stays] = goes


def _find_root(heirs: Indices, node: int) -> int:
    while heirs[node] != node:
        heirs[node] = heirs[heirs[node]]
        node = int(heirs[node])
    return node
