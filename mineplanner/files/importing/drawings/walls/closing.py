"""Closes the walls as drawn: removes symbols, and bridges gaps and open ends."""

from typing import Any, NamedTuple

import numpy as np
import shapely

from mineplanner.files.importing.drawings.drawing import Line
from mineplanner.files.importing.geometry import (
    Floats,
    Indices,
    Mask,
    PairTest,
    bounding_boxes,
    close_pairs,
    connected_components,
    distances,
)
from mineplanner.files.importing.import_report import ImportReport

STAGE = "Closing the walls"
# All these are in widths of the usual roadway.
TOUCHING = 0.15
LONGEST_SYMBOL = 3.0
NARROWEST_PILLAR = 0.9
# Two ends face each other if each points at the other within about 30 degrees.
FACING = 0.85
# So much more willingly is a gap in one wall bridged than the mouth between two.
GAP_PREFERENCE = 2.5


class Widths(NamedTuple):
    """Of the roadways, in metres. Nothing narrower than `narrowest` is a way through."""

    narrowest: float
    usual: float
    widest: float


def closed_walls(walls: list[Line], widths: Widths, report: ImportReport) -> list[Line]:
    walls = _outer_edges(walls)
    # Gaps first, or a short piece of wall would pass for a symbol.
    walls = walls + _bridges(walls, widths, report, only_gaps=True)
    walls = _without_symbols(walls, widths.usual, report)
    return walls + _bridges(walls, widths, report, only_gaps=False)


def shapes_of(lines: list[Floats]) -> Any:
    numbers = np.repeat(np.arange(len(lines)), [len(each) for each in lines])
    return shapely.linestrings(np.concatenate(lines), indices=numbers)


def _outer_edges(walls: list[Line]) -> list[Line]:
    """Where each roadway has an outline of its own, leave out the parts of it that lie in or against another."""
    rings = [at for at, (points, *_) in enumerate(walls) if len(points) > 3 and (points[0] == points[-1]).all()]
    areas = np.array([shapely.Polygon(walls[at].points) for at in rings], dtype=object)
    sound = np.flatnonzero(shapely.is_valid(areas))
    areas, tree = areas[sound], shapely.STRtree(areas[sound])
    pairs = np.hstack([tree.query(areas, relation) for relation in ("overlaps", "touches")])
    if not len(meeting := np.unique(pairs)):
        return walls
    inside = shapely.union_all(shapely.buffer(areas[meeting], 0.01, join_style="mitre")).buffer(-0.02)
    parts = shapely.STRtree(shapely.get_parts(inside))
    outlines = {rings[sound[at]]: areas[at].exterior for at in meeting}
    edges = []
    for at, outline in outlines.items():
        for part in parts.geometries[parts.query(outline)]:
            outline = outline.difference(shapely.clip_by_rect(part, *outline.buffer(1).bounds).buffer(0))
        pieces = (shapely.get_coordinates(piece, include_z=True) for piece in shapely.get_parts(outline))
        edges += [Line(points, walls[at].label) for points in pieces if len(points) > 1]
    return [wall for at, wall in enumerate(walls) if at not in outlines] + edges


def _without_symbols(walls: list[Line], usual: float, report: ImportReport) -> list[Line]:
    """A symbol is a small clump of lines that touches no wall, and is too slim to be a pillar."""
    shapes = shapes_of([wall.points for wall in walls])

    def touch(one: Indices, other: Indices) -> Mask:
        return np.asarray(shapely.dwithin(shapes[one], shapes[other], TOUCHING * usual))

    clump = np.unique(
        connected_components(len(walls), *_pairs(shapes, shapes, usual, touch, report)), return_inverse=True
    )[1]
    order = np.argsort(clump)
    clumps = shapely.multilinestrings(shapes[order], indices=clump[order])
    is_small = 2 * shapely.minimum_bounding_radius(clumps) < LONGEST_SYMBOL * usual
    is_slim = shapely.is_empty(shapely.buffer(shapely.convex_hull(clumps), -NARROWEST_PILLAR * usual / 2))
    return [wall for wall, is_symbol in zip(walls, (is_small & is_slim)[clump], strict=True) if not is_symbol]


def _bridges(walls: list[Line], widths: Widths, report: ImportReport, *, only_gaps: bool) -> list[Line]:
    """Return lines between the loose ends of walls, of which each takes one, the likeliest first."""
    if not walls:
        return []
    shapes = shapes_of([wall.points for wall in walls])
    clearance, longest = TOUCHING * widths.usual if only_gaps else widths.narrowest, widths.widest
    tips, headings, wall = _loose_ends(shapes, clearance, widths, report)
    places = shapely.points(tips)
    one, other = _pairs(places, places, longest, np.less, report)
    steps = (tips[other] - tips[one])[:, :2]
    lengths = np.maximum(np.hypot(*steps.T), 1e-9)
    aim = np.minimum(np.sum(steps * headings[one], axis=1), -np.sum(steps * headings[other], axis=1)) / lengths
    is_gap = aim > FACING
    fits = (lengths <= longest) & (is_gap if only_gaps else aim > -FACING)
    one, other, costs = one[fits], other[fits], (lengths / np.where(is_gap, GAP_PREFERENCE, 1))[fits]
    spans = np.stack((tips[one], tips[other]), axis=1)
    inner = shapely.linestrings(0.9 * spans + 0.1 * spans[:, ::-1])
    costs[shapely.STRtree(shapes).query(inner, "crosses")[0]] = np.inf
    taken: set[int] = set()
    bridges = []
    for at in np.argsort(costs)[: np.isfinite(costs).sum()].tolist():
        if taken.isdisjoint(ends := (one[at], other[at])):
            taken.update(ends)
            bridges.append(Line(spans[at], walls[wall[one[at]]].label))
    return bridges


def _loose_ends(shapes: Any, clearance: float, widths: Widths, report: ImportReport) -> tuple[Floats, Floats, Indices]:
    """Return the ends that have no wall ahead of or beside them, their directions, and the numbers of their walls."""
    wall = np.tile(np.flatnonzero(~shapely.is_closed(shapes)), 2)
    is_last = np.arange(len(wall)) >= len(wall) / 2
    lengths = shapely.length(shapes[wall])
    back = np.minimum(lengths, 2 * clearance)
    tips, behind = (
        shapely.get_coordinates(shapely.line_interpolate_point(shapes[wall], place), include_z=True)
        for place in (np.where(is_last, lengths, 0), np.where(is_last, lengths - back, back))
    )
    steps = (tips - behind)[:, :2]
    headings = steps / np.maximum(np.hypot(*steps.T), 1e-9)[:, None]
    # A fan before the end, which its own wall does not enter.
    angles = np.arctan2(headings[:, 1], headings[:, 0])[:, None] + np.radians(np.linspace(-110, 110, 7))
    rims = tips[:, None, :2] + clearance * np.stack((np.cos(angles), np.sin(angles)), axis=2)
    fans = shapely.polygons(np.concatenate((rims, tips[:, None, :2] + 1e-3 * headings[:, None]), axis=1))

    def enters(fan: Indices, shape: Indices) -> Mask:
        return np.asarray(shapely.intersects(fans[fan], shapes[shape]))

    is_loose = ~_are_pillar_tips(tips, headings, widths, report)
    is_loose[_pairs(fans, shapes, 0, enters, report)[0]] = False
    return tips[is_loose], headings[is_loose], wall[is_loose]


def _are_pillar_tips(tips: Floats, headings: Floats, widths: Widths, report: ImportReport) -> Mask:
    """Two walls that stop side by side close a sharp corner. A bridge from there would cross the junction."""
    places = shapely.points(tips)
    one, other = _pairs(places, places, widths.narrowest, np.not_equal, report)
    gaps, is_opposed = distances(tips[one], tips[other]), np.sum(headings[one] * headings[other], axis=1) < -0.5
    goes_on = np.isin(np.arange(len(tips)), one[is_opposed & (gaps <= TOUCHING * widths.usual)])
    return np.isin(np.arange(len(tips)), one[~is_opposed & (gaps <= widths.narrowest) & ~goes_on[other]])


def _pairs(these: Any, those: Any, margin: float, test: PairTest, report: ImportReport) -> tuple[Indices, Indices]:
    def corners(shapes: Any) -> tuple[Floats, Floats]:
        low, high = np.pad(shapely.bounds(shapes).reshape(-1, 2, 2), ((0, 0), (0, 0), (0, 1))).transpose(1, 0, 2)
        return low, high

    return close_pairs(bounding_boxes(*corners(these), margin), corners(those), test, report, STAGE)
