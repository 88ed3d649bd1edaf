"""Finds the centre lines of roadways that are drawn as walls.

The skeleton between the walls sags into every junction and stops short of every face. So each centre line follows
the skeleton only where its roadway is regular, and is extended straight from there.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np
import shapely

from mineplanner.files.importing.drawings.drawing import Label, Line
from mineplanner.files.importing.drawings.levels import level_numbers
from mineplanner.files.importing.drawings.walls.closing import Widths, closed_walls, shapes_of
from mineplanner.files.importing.drawings.walls.detection import SAME_HEIGHT, WIDEST_SUSPECTED, gaps_across, wall_layers
from mineplanner.files.importing.drawings.walls.skeleton import Skeleton, skeleton_of
from mineplanner.files.importing.geometry import (
    Floats,
    Indices,
    connected_components,
    distances,
    segment_lengths,
    segments_of,
    total_length,
)
from mineplanner.files.importing.import_report import ImportReport
from mineplanner.files.importing.options import ImportOptions
from mineplanner.model.problems import InputError, listed
from mineplanner.model.wording import metres

WIDEST_SOUGHT = 20.0
WIDTH_PROBES = np.linspace(0.15, 0.85, 7)
# All these are in widths of the usual roadway.
NARROWEST, WIDEST = (0.25, 0.45), 2.5
AIMING_LENGTH = 2.5
FURTHEST_JUNCTION = 6.0
SAME_JUNCTION = 0.6
SHORTEST_STRETCH = 4.0
STRAIGHTNESS = 0.07
MAX_BREAK_LENGTH = 2.5
# A roadway is regular from so many radii away from the circle at its end.
CLEARANCE = 1.1
# Holds a junction in place along arms that are nearly parallel.
STIFFNESS = 0.003


def centre_lines(lines: list[Line], options: ImportOptions, report: ImportReport) -> list[Line]:
    """Return the centre lines. Unless the user has chosen layers, only those that come in pairs are walls."""
    report.choices["widest"] = options.widest
    if options.layers is None and len(shown := {line.label.layer for line in lines}) > 1:
        found = wall_layers(lines, options.widest or WIDEST_SUSPECTED) or wall_layers(lines, WIDEST_SOUGHT) or shown
        chosen = {*found, *(layer.name for layer in report.layers if layer.driven and layer.chosen)}
        report.layers = [layer._replace(chosen=layer.name in chosen) for layer in report.layers]
        report.add("guessed", f"the walls are on {listed(found)}", "layers")
        if left := sorted(shown - chosen):
            report.add("skipped", f"the layers that are not of walls: {listed(left)}", "layers")
        lines = [line for line in lines if line.label.layer in chosen]
    report.walls = [line.points for line in lines]
    found_lines = [line for line in _trace(lines, options.widest, report) if total_length([line.points]) > 0]
    if not found_lines:
        raise InputError("no two of its lines run side by side like walls; import them as centre lines")
    lengths = [total_length([line.points]) for line in found_lines]
    widths = [line.width for line in found_lines]
    narrowest, widest = np.percentile(widths, (5, 95), weights=lengths, method="inverted_cdf")
    walls, found_length = total_length(report.walls), sum(lengths)
    text = f"{metres(walls)} of walls gave {metres(found_length)} of centre lines"
    report.add("corrected", f"{text}, mostly {metres(narrowest)} to {metres(widest)} wide", "walls")
    if 2 * found_length < 0.75 * walls:
        text = f"only about {2 * found_length / walls:.0%} of the walls' length lies along a centre line"
        report.add("warning", f"{text}; check the layers, and the width of the widest roadway", "widest")
    return found_lines


class Arm(NamedTuple):
    """The point at which a roadway becomes regular, seen from one of its ends, and its direction from there on."""

    point: Floats
    direction: Floats


@dataclass
class _Piece:
    points: Floats
    label: Label
    width: float


def _trace(walls: list[Line], widest: float | None, report: ImportReport) -> list[Line]:
    """Return the centre lines of the roadways between these walls, each with its width."""
    lines: list[Line] = []
    for level_walls in _walls_by_level(walls):
        shapes = [wall.points for wall in level_walls]
        gaps = gaps_across(shapes, shapes, widest or WIDEST_SOUGHT).min(axis=1)
        if not len(gaps := gaps[np.isfinite(gaps)]):
            continue
        slim, usual = np.percentile(gaps, (5, 50)).tolist()
        narrowest = min(max(0.7 * slim, NARROWEST[0] * usual), NARROWEST[1] * usual)
        widths = Widths(narrowest, usual, widest or WIDEST * usual)
        if closed := closed_walls(level_walls, widths, report):
            pieces = list(_pieces(skeleton_of(closed, widths, report), closed, usual))
            _join_across_breaks(pieces, closed, widths)
            lines += _measured_segments(pieces, closed) if pieces else []
    return lines


def _walls_by_level(walls: list[Line]) -> Iterator[list[Line]]:
    """Yield the walls of each level, and of each range of heights, since those may lie over one another."""
    walls = [wall for wall in walls if np.ptp(wall.points[:, :2], axis=0).any()]
    levels = level_numbers(walls, {})[0]
    for level in np.unique(levels):
        level_walls: list[Line] = []
        top = -np.inf
        for wall in sorted((walls[at] for at in np.flatnonzero(levels == level)), key=lambda w: w.points[:, 2].min()):
            if level_walls and wall.points[:, 2].min() > top + SAME_HEIGHT:
                yield level_walls
                level_walls = []
            # An id is that of one wall, unless the line goes right round its roadway.
            is_outline = (wall.points[0] == wall.points[-1]).all()
            level_walls.append(wall if is_outline else Line(wall.points, wall.label._replace(id="")))
            top = max(top, wall.points[:, 2].max())
        yield level_walls


def _pieces(skeleton: Skeleton, walls: list[Line], usual: float) -> Iterator[_Piece]:
    centres, radii, _, chains = skeleton
    degree = Counter(end for chain in chains for end in (chain[0], chain[-1]))
    cores = [_core(chain, skeleton) for chain in chains]
    places = _end_points(chains, cores, degree, skeleton, usual)
    numbers: dict[Label, int] = {}
    label_of = np.array([numbers.setdefault(wall.label, len(numbers)) for wall in walls])[skeleton.wall]
    labels = list(numbers)
    for chain, core in zip(chains, cores, strict=True):
        first, last = places[chain[0]], places[chain[-1]]
        for end in (chain[0], chain[-1]):
            # A sharp fork lies further back than the skeleton's, so the circles up to there are past it.
            shift = places[end] - centres[end]
            offsets = centres[core] - centres[end]
            if degree[end] > 2 and len(core) and offsets[0 if end == chain[0] else -1] @ shift > 0:
                core = core[np.linalg.norm(offsets, axis=1) > np.linalg.norm(shift) + radii[end] / 2]
        if (first == last).all() and segment_lengths(centres[core]).sum() < SHORTEST_STRETCH * usual:
            continue
        circles = np.concatenate(([chain[0]], core, [chain[-1]]))
        points = np.vstack((first, centres[core], last))
        for label, stretch in _stretches(label_of[circles], points, SHORTEST_STRETCH * usual):
            width = 2 * float(np.median(radii[circles[stretch]]))
            yield _Piece(_simplified(points[stretch], STRAIGHTNESS * usual), labels[label], width)


def _core(chain: list[int], skeleton: Skeleton) -> Indices:
    """Return the circles of a chain that are clear of both its ends."""
    circles = np.array(chain)
    covered = np.append(0, np.cumsum(segment_lengths(skeleton.centres[circles, :2])))
    first, last = CLEARANCE * skeleton.radii[circles[[0, -1]]]
    return np.compress((covered > first) & (covered < covered[-1] - last), circles)


def _end_points(
    chains: list[list[int]], cores: list[Indices], degree: Counter[int], skeleton: Skeleton, usual: float
) -> dict[int, Floats]:
    """Return where each end of a chain really is: at the face, or where the roadways of a junction aim."""
    centres, radii = skeleton.centres, skeleton.radii
    arms: dict[int, list[Arm]] = defaultdict(list)
    for chain, core in zip(chains, cores, strict=True):
        for end, circles in ((chain[0], core), (chain[-1], core[::-1])):
            arms[end] += _arm(centres[circles, :2], usual)
            if degree[end] == 1 and not arms[end]:  # a stub, which is all junction and face
                arms[end] = _arm(centres[[end, chain[0] + chain[-1] - end], :2], usual)
    places = {}
    for end, here in arms.items():
        shift = np.zeros(2)
        if degree[end] > 2:
            shift = _meeting_point(here, centres[end, :2], usual)
        elif degree[end] == 1 and here:
            point, direction = here[0]
            shift = point - centres[end, :2] + ((centres[end, :2] - point) @ direction - radii[end]) * direction
        places[end] = centres[end] + (*shift, 0)
    # A crossroads is two forks in the skeleton.
    fork_pairs = [
        (chain[0], chain[-1])
        for chain in chains
        if min(degree[chain[0]], degree[chain[-1]]) > 2
        and np.linalg.norm(places[chain[0]] - places[chain[-1]]) < SAME_JUNCTION * usual
    ]
    root = connected_components(len(radii), *np.array(fork_pairs, dtype=np.intp).reshape(-1, 2).T)
    forks: dict[int, list[int]] = defaultdict(list)
    for end in {end for pair in fork_pairs for end in pair}:
        forks[root[end]].append(end)
    for ends in forks.values():
        middle = np.mean([places[end] for end in ends], axis=0)
        shift = _meeting_point([arm for end in ends for arm in arms[end]], middle[:2], usual)
        places.update(dict.fromkeys(ends, np.add(middle, (*shift, 0))))
    return places


def _arm(core: Floats, usual: float) -> list[Arm]:
    """Return the arm that starts with these centres, or none if they are too few to give a direction."""
    if len(core) < 2:
        return []
    step = core[min(len(core) - 1, int(np.searchsorted(np.cumsum(segment_lengths(core)), AIMING_LENGTH * usual)) + 1)]
    length = float(np.linalg.norm(step - core[0]))
    return [Arm(core[0], (step - core[0]) / length)] if length > usual / 3 else []


def _meeting_point(arms: list[Arm], near: Floats, usual: float) -> Floats:
    """Return the step from `near` to the point that is nearest to all the arms' lines."""
    matrix, target = STIFFNESS * np.identity(2), np.zeros(2)
    for point, direction in arms:
        across = np.identity(2) - np.outer(direction, direction)
        matrix, target = matrix + across, target + across @ (point - near)
    shift = np.linalg.solve(matrix, target).astype(np.float64)
    is_behind_one = sum((near + shift - point) @ direction > 0 for point, direction in arms) <= 1
    return shift if is_behind_one and np.linalg.norm(shift) <= FURTHEST_JUNCTION * usual else np.zeros(2)


def _stretches(labels: Indices, points: Floats, shortest: float) -> Iterator[tuple[int, slice]]:
    """Yield the parts of a line whose walls have one label, such as the layer of what is driven."""
    covered = np.append(0, np.cumsum(segment_lengths(points)))
    bounds = [0, *(np.flatnonzero(np.diff(labels)) + 1).tolist(), len(labels)]
    long = [start for start, stop in pairwise(bounds) if covered[stop - 1] - covered[start] >= shortest]
    starts = [next(group) for _, group in groupby(long, labels.__getitem__)] or [len(labels) // 2]
    for at, (start, stop) in enumerate(pairwise([*starts, len(labels)])):
        yield int(labels[start]), slice(start if at else 0, stop + 1)


def _simplified(points: Floats, tolerance: float) -> Floats:
    """Return the points at which the line turns, in plan or in section. Their numbers pass as z coordinates."""
    section = np.column_stack((np.append(0, np.cumsum(segment_lengths(points[:, :2]))), points[:, 2]))
    views = [np.column_stack((view, np.arange(len(points)))) for view in (points[:, :2], section)]
    kept = shapely.get_coordinates(
        shapely.simplify(shapely.linestrings(views), tolerance, preserve_topology=False), include_z=True
    )
    return points[np.union1d(kept[:, 2].astype(np.intp), (0, len(points) - 1))]


def _join_across_breaks(pieces: list[_Piece], walls: list[Line], widths: Widths) -> None:
    """Extend the lines that stop at a door, or at the wall of a roadway that was not opened for them."""
    ends = [(piece, side) for piece in pieces for side in (0, -1)]
    count = Counter(tuple(piece.points[side]) for piece, side in ends)
    if not (ends := [(piece, side) for piece, side in ends if count[tuple(piece.points[side])] == 1]):
        return
    tips = np.array([piece.points[side] for piece, side in ends])
    directions = (tips - np.array([piece.points[-2 if side else 1] for piece, side in ends]))[:, :2]
    directions /= np.maximum(np.hypot(*directions.T), 1e-9)[:, None]
    goals = _facing_ends(tips, directions, walls, widths)
    shapes = shapes_of([piece.points for piece in pieces])
    rays = shapely.linestrings(
        np.stack((tips[:, :2] - directions / 100, tips[:, :2] + directions * widths.widest), axis=1)
    )
    for end, other in shapely.STRtree(shapes).query(rays, "intersects").T.tolist():
        tip = shapely.Point(tips[end])
        is_at_its_wall = tip.distance(shapes[other]) <= pieces[other].width / 2 + widths.usual / 4
        if end not in goals and pieces[other] is not ends[end][0] and is_at_its_wall:
            hit = shapely.shortest_line(tip, rays[end].intersection(shapes[other])).coords[1]
            goals[end] = np.array(shapes[other].interpolate(shapes[other].project(shapely.Point(hit))).coords[0])
    for end, goal in goals.items():
        ends[end][0].points[ends[end][1]] = goal


def _facing_ends(tips: Floats, directions: Floats, walls: list[Line], widths: Widths) -> dict[int, Floats]:
    """Return the meeting point for each two ends that face each other across a break with a wall beside it."""
    places, tree = shapely.points(tips), shapely.STRtree(shapes_of([wall.points for wall in walls]))
    one, other = shapely.STRtree(places).query(places, "dwithin", MAX_BREAK_LENGTH * widths.usual)
    steps = (tips[other] - tips[one])[:, :2]
    goals: dict[int, Floats] = {}
    for at in np.argsort(np.hypot(*steps.T)).tolist():
        pair, direction, middle = (
            (int(one[at]), int(other[at])),
            directions[one[at]],
            (tips[one[at]] + tips[other[at]]) / 2,
        )
        across = direction[::-1] * (1, -1)
        is_facing = direction @ directions[pair[1]] < -0.7 and abs(steps[at] @ across) < widths.usual / 2
        if is_facing and steps[at] @ direction > -widths.usual and goals.keys().isdisjoint(pair):
            beside = shapely.LineString([middle[:2] - across * widths.usual, middle[:2] + across * widths.usual])
            if steps[at] @ direction < widths.narrowest or len(tree.query(beside, "intersects")):
                goals.update(dict.fromkeys(pair, middle))
    return goals


def _measured_segments(pieces: list[_Piece], walls: list[Line]) -> list[Line]:
    """Return each straight segment with its median width, measured from wall to wall through the line."""
    tree = shapely.STRtree(shapely.linestrings(np.stack(segments_of([wall.points for wall in walls])[:2], axis=1)))

    def nearest(points: Floats) -> Floats:
        places = shapely.points(points)
        links = shapely.shortest_line(places, tree.geometries[tree.nearest(places)])
        return np.asarray(shapely.get_coordinates(links)[1::2])

    starts, ends, piece = segments_of([each.points for each in pieces])
    probes = (starts[:, None] + WIDTH_PROBES[:, None] * (ends - starts)[:, None]).reshape(-1, 3)[:, :2]
    near = nearest(probes)
    widths = np.median(distances(near, nearest(probes + (probes - near) / 2)).reshape(len(piece), -1), axis=1)
    segments = zip(np.stack((starts, ends), axis=1), piece.tolist(), widths.tolist(), strict=True)
    return [Line(points, pieces[at].label, width) for points, at, width in segments]
