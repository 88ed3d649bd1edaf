"""Detects which layers are drawn as walls, and how wide their roadways are."""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import shapely

from mineplanner.files.importing.drawings.drawing import Label, Line
from mineplanner.files.importing.drawings.levels import level_of
from mineplanner.files.importing.geometry import Floats, distances, interpolate, segments_of, total_length

# Nearer lines are rails, or one line drawn twice.
MIN_WIDTH = 1.6
# Lines further apart than this may as well be the centre lines of twin roadways.
WIDEST_SUSPECTED = 9.5
PAIRED_SHARE = 0.6
SAME_HEIGHT = 2.0
LARGEST_SINE = 0.35
PROBES = (40, 400)
PAIRS_TRIED = 4_000_000
MAX_LAYERS_TRIED = 60
# A layer with less than this share of the main one's length is of symbols.
MIN_SHARE_OF_WALLS = 0.02
# A line that is nearer to a wall than this share of the width is a centre line, a belt or a duct.
MIN_SHARE_OF_WIDTH = 0.75
CROSSINGS_PER_KM = 0.2

_NOT_WALLS = re.compile(
    "contour|topo|surface|river|creek|stream|rail(?!way_?(drift|tunnel))|highway|street|building|fault|dyke|pipe|cable"
    "|power|fence|grid|frame|border|legend|title|hatch|symbol|text|dim",
    re.IGNORECASE,
)


def gaps_across(lines: Sequence[Floats], others: Sequence[Floats], widest: float) -> Floats:
    """Return the distances to the nearest parallel line, left and right, at probes along the lines, or infinity."""
    (starts, ends), (other_starts, other_ends) = _segments_in_plan(lines), _segments_in_plan(others)
    if not len(starts) or not len(other_starts):
        return np.full((1, 2), np.inf)
    count = int(np.clip(PAIRS_TRIED // len(other_starts), *PROBES))
    lengths, other_lengths = (np.hypot(*steps[:, :2].T) for steps in (ends - starts, other_ends - other_starts))
    covered = np.cumsum(lengths)
    # Steps of the golden ratio never fall in with a regular pattern.
    spots = (np.arange(count) * 0.618034 + 0.3) % 1 * covered[-1]
    own = np.searchsorted(covered, spots)
    places = interpolate((covered[own] - spots) / lengths[own], ends[own], starts[own])
    across = (ends - starts)[own, 1::-1] * (1, -1) / lengths[own, None]
    rays = shapely.linestrings(np.stack((places[:, :2] - widest * across, places[:, :2] + widest * across), axis=1))
    tree = shapely.STRtree(shapely.linestrings(np.stack((other_starts, other_ends), axis=1)))
    probe, segment = tree.query(rays, "intersects")
    along = (other_ends - other_starts)[segment, :2] / other_lengths[segment, None]
    shares = np.sum((places[probe] - other_starts[segment])[:, :2] * along, axis=1) / other_lengths[segment]
    offsets = interpolate(shares, other_starts[segment], other_ends[segment]) - places[probe]
    gaps, side = np.hypot(*offsets[:, :2].T), (np.sum(offsets[:, :2] * across[probe], axis=1) > 0).astype(np.intp)
    is_parallel = np.abs(np.sum(across[probe] * along, axis=1)) < LARGEST_SINE
    is_beside = is_parallel & (gaps >= MIN_WIDTH) & (np.abs(offsets[:, 2]) < SAME_HEIGHT)
    nearest = np.full((count, 2), np.inf)
    np.minimum.at(nearest, (probe[is_beside], side[is_beside]), gaps[is_beside])
    return nearest


def wall_layers(lines: Sequence[Line], widest: float = WIDEST_SUSPECTED) -> list[str]:
    """Return the longest layer whose lines come in pairs, and then the others that are walls of the same mine."""
    by_layer: dict[str, list[Floats]] = defaultdict(list)
    for line in lines:
        by_layer[line.label.layer].append(line.points)
    lengths = {layer: total_length(shapes) for layer, shapes in by_layer.items()}
    likely = [layer for layer in by_layer if not _NOT_WALLS.search(layer)] or list(by_layer)
    likely = sorted(likely, key=lambda layer: -lengths[layer])[:MAX_LAYERS_TRIED]
    widths = {layer: width for layer in likely if (width := _usual_gap(by_layer[layer], by_layer[layer], widest))}
    if not widths:  # the left walls may be on one layer, and the right ones on another
        both = likely[:2]
        is_one_level = len(both) == 2 and level_of(Label(both[0])) == level_of(Label(both[1]))
        return both if is_one_level and _usual_gap(by_layer[both[0]], by_layer[both[1]], widest) else []
    main = next(iter(widths))

    def belongs(layer: str) -> bool:
        """Return whether a layer is walls too. Lines along the main walls are, unless they lie within the roadway."""
        if level_of(Label(layer)) != level_of(Label(main)) and layer in widths:
            return True
        gap = _usual_gap(by_layer[layer], by_layer[main], widest)
        is_wall = gap >= MIN_SHARE_OF_WIDTH * widths[main] if gap else layer in widths
        return is_wall and not _cuts_across(by_layer[layer], by_layer[main], lengths[layer])

    others = (layer for layer in likely if layer != main and lengths[layer] >= MIN_SHARE_OF_WALLS * lengths[main])
    return [main, *filter(belongs, others)]


def _segments_in_plan(lines: Sequence[Floats]) -> tuple[Floats, Floats]:
    starts, ends, _ = segments_of(lines)
    has_length = (starts != ends)[:, :2].any(axis=1)
    return starts[has_length], ends[has_length]


def _usual_gap(lines: list[Floats], others: list[Floats], widest: float) -> float | None:
    """Return the median gap from the lines to the others, or None if few have one beside them or they are hatching."""
    left, right = np.sort(gaps_across(lines, others, widest), axis=1).T
    if np.isfinite(left).mean() < PAIRED_SHARE:
        return None
    gap = float(np.median(left[np.isfinite(left)]))
    # Hatching is evenly spaced. So are slim pillars, but their sides are short.
    is_even = (np.isfinite(right) & (right <= 1.1 * left)).mean() >= PAIRED_SHARE
    is_hatching = is_even and lines is others and np.median(distances(*_segments_in_plan(lines))) > 3 * gap
    return None if is_hatching else gap


def _cuts_across(lines: list[Floats], walls: list[Floats], length: float) -> bool:
    """Return whether the lines pass over the walls, as a road on the surface does."""
    (starts, ends, _), (main_starts, main_ends, _) = segments_of(lines), segments_of(walls)
    # Walls that meet overshoot a little, so the ends of the segments do not count.
    margins = (ends - starts) * np.minimum(0.4, 1 / np.maximum(np.linalg.norm(ends - starts, axis=1), 1e-9))[:, None]
    tree = shapely.STRtree(shapely.linestrings(np.stack((main_starts, main_ends), axis=1)))
    tried = np.stack((starts + margins, ends - margins), axis=1)[: max(PROBES[0], PAIRS_TRIED // len(main_starts))]
    segment, other = tree.query(shapely.linestrings(tried), "crosses")
    level = np.abs((starts + ends)[segment, 2] - (main_starts + main_ends)[other, 2]) / 2 < SAME_HEIGHT
    return bool(level.sum() > max(3, CROSSINGS_PER_KM * length / 1000))
