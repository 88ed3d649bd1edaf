"""The medial axis between closed walls: the centres of the circles that touch them on both sides.

Points along the walls are triangulated (Delaunay). Each triangle's circle is then such a circle, a short side is a
piece of wall, and a long side leads on to the next triangle.
"""

from typing import NamedTuple

import numpy as np
import shapely

from mineplanner.files.importing.drawings.drawing import Line
from mineplanner.files.importing.drawings.walls.closing import Widths
from mineplanner.files.importing.geometry import (
    Floats,
    Indices,
    Mask,
    TooManyLinesError,
    connected_components,
    segments_of,
)
from mineplanner.files.importing.import_report import ImportReport

STAGE = "Finding centre lines"
MAX_SAMPLES = 600_000
# In narrowest widths.
SPACING = 0.8
# In widest widths: the circle at a crossroads, and in a chamber.
LARGEST_RADIUS, LARGEST_CHAMBER = 0.72, 2.5
# In usual widths: the least wall of a roadway on its own, and how far a branch must reach out of the roadway.
MIN_WALL, MIN_BRANCH = 6.0, 1.0
# A space that has more than this share of its wall in common with a roadway is the rock behind that wall.
SHARED_WALL = 0.4
# A circle this much larger than the roadway's has left it, through a gap or where one wall ends before the other.
FLARE = 1.25
PRUNING_ROUNDS = 4


class Skeleton(NamedTuple):
    """Circles, and the chains of them from one junction or end to the next. `wall` is a line that each one touches."""

    centres: Floats
    radii: Floats
    wall: Indices
    chains: list[list[int]]


def skeleton_of(walls: list[Line], widths: Widths, report: ImportReport) -> Skeleton:
    points, wall = _samples(walls, SPACING * widths.narrowest)
    report.progress(0.1, STAGE)
    corners = _triangles(points)
    report.progress(0.6, STAGE)
    centres, radii = _circles(points[corners])
    one, other, lengths = _neighbours(points, corners)
    is_open = lengths > widths.narrowest
    is_roadway = _roadways(corners, radii, np.stack((one, other)), is_open, widths)
    links = np.column_stack((one, other))[is_open & is_roadway[one] & is_roadway[other]]
    for turn in range(PRUNING_ROUNDS + 1):
        report.progress(0.7 + 0.05 * turn, STAGE)
        chains = _chains(links, len(radii))
        degree = np.bincount(links.ravel(), minlength=len(radii))
        pruned = _flares(chains, degree, radii) + _spurs(chains, degree, centres, radii, widths.usual)
        if not pruned or turn == PRUNING_ROUNDS:
            break
        links = links[~np.isin(links, pruned).any(axis=1)]
    return Skeleton(centres, radii, wall[corners].min(axis=1), chains)


def _samples(walls: list[Line], spacing: float) -> tuple[Floats, Indices]:
    """Return points along the walls, and the number of each one's wall."""
    starts, ends, wall = segments_of([each.points for each in walls])
    steps = np.ceil(np.hypot(*(ends - starts)[:, :2].T) / spacing)
    if steps.sum() > MAX_SAMPLES:
        raise TooManyLinesError("the walls are too long to trace")
    counts = steps.astype(np.intp) + 1
    segment = np.repeat(np.arange(len(counts)), counts)
    shares = (np.arange(len(segment)) - (np.cumsum(counts) - counts)[segment]) / np.maximum(steps, 1)[segment]
    points = starts[segment] + shares[:, None] * (ends - starts)[segment]
    cells = np.round(points[:, :2] / (spacing / 10))
    kept = np.unique(cells[:, 0] + 1j * cells[:, 1], return_index=True)[1]
    # Points in a row or on one circle have no unique triangulation, so all are moved a little.
    jitter = np.random.default_rng(0).uniform(-1e-4, 1e-4, (len(kept), 3)) * (1, 1, 0)
    return points[kept] + jitter, wall[segment[kept]]


def _triangles(points: Floats) -> Indices:
    """Return the numbers of each triangle's corners, which pass through GEOS as z coordinates."""
    numbered = np.column_stack((points[:, :2] - points[0, :2], np.arange(len(points))))
    triangles = shapely.delaunay_triangles(shapely.linestrings(numbered))
    return np.asarray(shapely.get_coordinates(triangles, include_z=True)[:, 2].reshape(-1, 4)[:, :3], dtype=np.intp)


def _circles(corners: Floats) -> tuple[Floats, Floats]:
    first, second, third = (corners[:, :, 0] + 1j * corners[:, :, 1]).T
    one, other = second - first, third - first
    area = (one.conj() * other).imag
    offsets = (abs(one) ** 2 * other - abs(other) ** 2 * one) / (2j * np.where(area == 0, 1e-30, area))
    centres = first + offsets
    return np.column_stack((centres.real, centres.imag, corners[:, :, 2].mean(axis=1))), abs(offsets)


def _neighbours(points: Floats, corners: Indices) -> tuple[Indices, Indices, Floats]:
    """Return the pairs of triangles that share a side, and its length."""
    sides = np.sort(np.stack((corners, np.roll(corners, 1, axis=1)), axis=2).reshape(-1, 2), axis=1).astype(np.int64)
    keys = sides[:, 0] * len(points) + sides[:, 1]
    order = np.argsort(keys)
    is_shared = keys[order[:-1]] == keys[order[1:]]
    one, other = order[:-1][is_shared], order[1:][is_shared]
    return one // 3, other // 3, np.hypot(*(points[sides[one, 0]] - points[sides[one, 1]])[:, :2].T)


def _roadways(corners: Indices, radii: Floats, pairs: Indices, is_open: Mask, widths: Widths) -> Mask:
    """Return which triangles lie in a roadway. A slim pillar is as narrow, but shares its walls with one."""
    is_narrow = radii <= LARGEST_RADIUS * widths.widest
    is_door = is_open & (is_narrow[pairs[0]] != is_narrow[pairs[1]])
    space = connected_components(len(radii), *pairs[:, is_open & ~is_door])
    open_sides = np.bincount(pairs[:, is_open].ravel(), minlength=len(radii))
    # A triangle that leads on stands for a step of wall, and the more so the nearer it is to the usual width.
    steps = (is_narrow & (open_sides >= 2)) * SPACING * widths.narrowest
    likeness = np.minimum(2 * radii / widths.usual, widths.usual / (2 * radii)) ** 2
    walls, scores = (np.bincount(space, steps * weight, minlength=len(radii)) for weight in (1, likeness))
    # Where a wall is ragged, slivers lie within it. They count for the spaces on both sides.
    beside, sliver = np.hstack([pair[:, open_sides[pair[1]] == 0] for pair in (pairs, pairs[::-1])])
    owners, triangles = space[np.append(np.arange(len(radii)), beside)], np.append(np.arange(len(radii)), sliver)
    order = np.argsort(owners)
    bounds = np.searchsorted(owners[order], np.arange(len(radii) + 1))
    is_taken, is_roadside = np.zeros(len(radii), dtype=bool), np.zeros(corners.max(initial=0) + 1, dtype=bool)
    for each in sorted(np.flatnonzero(walls >= MIN_WALL * widths.usual).tolist(), key=lambda each: -scores[each]):
        points = np.unique(corners[triangles[order[bounds[each] : bounds[each + 1]]]])
        if is_roadside[points].mean() <= SHARED_WALL:
            is_taken[each] = is_roadside[points] = True
    # A chamber is a wide space, but not as wide as the country, that roadways lead into and out of.
    wide, narrow = np.where(is_narrow[pairs[0]], pairs[::-1], pairs)[:, is_door]
    largest = np.zeros(len(radii))
    np.maximum.at(largest, space, radii)
    entrances = np.bincount(space[wide], is_taken[space[narrow]], minlength=len(radii))
    return np.asarray((is_taken | ((entrances >= 2) & (largest <= LARGEST_CHAMBER * widths.widest)))[space])


def _chains(links: Indices, count: int) -> list[list[int]]:
    near: list[list[int]] = [[] for _ in range(count)]
    for one, other in links.tolist():
        near[one].append(other)
        near[other].append(one)
    is_inner = [len(each) == 2 for each in near]
    chains = []
    for first in sorted(np.unique(links).tolist(), key=is_inner.__getitem__):  # rings come last
        while near[first]:
            chain = [first]
            while near[chain[-1]] and (len(chain) == 1 or is_inner[chain[-1]]):
                onward = near[chain[-1]].pop()
                near[onward].remove(chain[-1])
                chain.append(onward)
            chains.append(chain)
    return chains


def _flares(chains: list[list[int]], degree: Indices, radii: Floats) -> list[int]:
    """Return the circles beyond an open mouth, which keep growing, unlike those of a stretch that is just wide."""
    circles = []
    for chain in (way for each in chains for way in (each, each[::-1]) if degree[way[0]] == 1):
        mouth = int(np.argmin(np.append(np.diff(radii[chain]) < -0.01, False)))
        circles += chain[:mouth] if radii[chain[0]] > FLARE * radii[chain[mouth]] else []
    return circles


def _spurs(chains: list[list[int]], degree: Indices, centres: Floats, radii: Floats, usual: float) -> list[int]:
    """Return the circles of the blind branches that only reach into a corner or a niche."""
    circles = []
    for chain in chains:
        root, *branch = chain if degree[chain[-1]] == 1 else chain[::-1]
        if degree[branch[-1]] == 1 and degree[root] > 2:
            reach = (np.hypot(*(centres[branch] - centres[root])[:, :2].T) + radii[branch]).max() - radii[root]
            circles += branch if reach < max(MIN_BRANCH * usual, radii[root]) else []
    return circles
