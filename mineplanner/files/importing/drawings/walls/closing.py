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
MAX_SYMBOL_LENGTH = 3.0
NARROWEST_PILLAR = 0.9
# Two ends face each other if each points at the other within about 30 degrees.
FACING = 0.85
# A gap in one wall is bridged in preference to the mouth between two walls, until it is so many times as long.
GAP_PREFERENCE = 2.5


class Widths(NamedTuple):
    """The widths of the roadways, in metres. Nothing narrower than `narrowest` is a way through."""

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
    """Return the walls without the parts of one roadway's outline that lie in or against another's."""
    rings = [at for at, (points, *_) in enumerate(walls) if len(points) > 3 and (points[0] == points[-1]).all()]
    areas = np.array([shapely.Polygon(walls[at].points) for at in rings], dtype=object)
    valid = np.flatnonzero(shapely.is_valid(areas))
    areas, tree = areas[valid], shapely.STRtree(areas[valid])
    pairs = np.hstack([tree.query(areas, relation) for relation in ("overlaps", "touches")])
    if not len(meeting := np.unique(pairs)):
        return walls
    inside = shapely.union_all(shapely.buffer(areas[meeting], 0.01, join_style="mitre")).buffer(-0.02)
    parts = shapely.STRtree(shapely.get_parts(inside))
    outlines = {rings[valid[at]]: areas[at].exterior for at in meeting}
    edges = []
    for at, outline in outlines.items():
        for part in parts.geometries[parts.query(outline)]:
            outline = outline.difference(shapely.clip_by_rect(part, *outline.buffer(1).bounds).buffer(0))
        pieces = (shapely.get_coordinates(piece, include_z=True) for piece in shapely.get_parts(outline))
        edges += [Line(points, walls[at].label) for points in pieces if len(points) > 1]
    return [wall for at, wall in enumerate(walls) if at not in outlines] + edges


def _without_symbols(walls: list[Line], usual: float, report: ImportReport) -> list[Line]:
    """Return the walls without symbols: small clusters of lines that touch no wall, and are slimmer than pillars."""
    shapes = shapes_of([wall.points for wall in walls])

    def touch(one: Indices, other: Indices) -> Mask:
        return np.asarray(shapely.dwithin(shapes[one], shapes[other], TOUCHING * usual))

    cluster = np.unique(
        connected_components(len(walls), *_pairs(shapes, shapes, usual, touch, report)), return_inverse=True
    )[1]
    order = np.argsort(cluster)
    clusters = shapely.multilinestrings(shapes[order], indices=cluster[order])
    is_small = 2 * shapely.minimum_bounding_radius(clusters) < MAX_SYMBOL_LENGTH * usual
    is_slim = shapely.is_empty(shapely.buffer(shapely.convex_hull(clusters), -NARROWEST_PILLAR * usual / 2))
    return [wall for wall, is_symbol in zip(walls, (is_small & is_slim)[cluster], strict=True) if not is_symbol]


def _bridges(walls: list[Line], widths: Widths, report: ImportReport, *, only_gaps: bool) -> list[Line]:
    """Return lines between the loose ends of walls, the likeliest first, and at most one for each end."""
    if not walls:
        return []
    shapes = shapes_of([wall.points for wall in walls])
    clearance, longest = TOUCHING * widths.usual if only_gaps else widths.narrowest, widths.widest
    tips, directions, wall = _loose_ends(shapes, clearance, widths, report)
    places = shapely.points(tips)
    one, other = _pairs(places, places, longest, np.less, report)
    steps = (tips[other] - tips[one])[:, :2]
    lengths = np.maximum(np.hypot(*steps.T), 1e-9)
    alignment = (
        np.minimum(np.sum(steps * directions[one], axis=1), -np.sum(steps * directions[other], axis=1)) / lengths
    )
    is_gap = alignment > FACING
    fits = (lengths <= longest) & (is_gap if only_gaps else alignment > -FACING)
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
    directions = steps / np.maximum(np.hypot(*steps.T), 1e-9)[:, None]
    # A fan before the end, which its own wall does not enter.
    angles = np.arctan2(directions[:, 1], directions[:, 0])[:, None] + np.radians(np.linspace(-110, 110, 7))
    rims = tips[:, None, :2] + clearance * np.stack((np.cos(angles), np.sin(angles)), axis=2)
    fans = shapely.polygons(np.concatenate((rims, tips[:, None, :2] + 1e-3 * directions[:, None]), axis=1))

    def enters(fan: Indices, shape: Indices) -> Mask:
        return np.asarray(shapely.intersects(fans[fan], shapes[shape]))

    is_loose = ~_are_pillar_tips(tips, directions, widths, report)
    is_loose[_pairs(fans, shapes, 0, enters, report)[0]] = False
    return tips[is_loose], directions[is_loose], wall[is_loose]


def _are_pillar_tips(tips: Floats, directions: Floats, widths: Widths, report: ImportReport) -> Mask:
    """Return which ends stop beside another at a sharp corner. A bridge from there would cross the junction."""
    places = shapely.points(tips)
    one, other = _pairs(places, places, widths.narrowest, np.not_equal, report)
    gaps, is_opposed = distances(tips[one], tips[other]), np.sum(directions[one] * directions[other], axis=1) < -0.5
    goes_on = np.isin(np.arange(len(tips)), one[is_opposed & (gaps <= TOUCHING * widths.usual)])
    return np.isin(np.arange(len(tips)), one[~is_opposed & (gaps <= widths.narrowest) & ~goes_on[other]])


def _pairs(these: Any, those: Any, margin: float, test: PairTest, report: ImportReport) -> tuple[Indices, Indices]:
    def corners(shapes: Any) -> tuple[Floats, Floats]:
        low, high = np.pad(shapely.bounds(shapes).reshape(-1, 2, 2), ((0, 0), (0, 0), (0, 1))).transpose(1, 0, 2)
        return low, high

    return close_pairs(bounding_boxes(*corners(these), margin), corners(those), test, report, STAGE)
