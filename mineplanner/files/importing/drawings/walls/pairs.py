"""Tells which layers are drawn as walls, and how wide their roadways are."""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import shapely

from mineplanner.files.importing.drawings.levels import level_of
from mineplanner.files.importing.drawings.lines import Floats, Label, Line, legs_of, total_length

# Nearer lines are rails, or one line drawn twice.
LEAST_WIDTH = 1.6
# Lines further apart than this may as well be the centre lines of twin roadways.
WIDEST_SUSPECTED = 9.5
PAIRED_SHARE = 0.6
SAME_HEIGHT = 2.0
LARGEST_SINE = 0.35
PROBES = (40, 400)
PAIRS_TRIED = 4_000_000
MOST_LAYERS_TRIED = 60
# A layer with less than this share of the main one's length is of symbols.
LEAST_SHARE_OF_WALLS = 0.02
CROSSINGS_PER_KM = 0.2

_NOT_WALLS = re.compile(
    "contour|topo|surface|river|creek|stream|rail(?!way_?(drift|tunnel))|highway|street|building|fault|dyke|pipe|cable"
    "|power|fence|grid|frame|border|legend|title|hatch|symbol|text|dim",
    re.IGNORECASE,
)


def gaps_across(lines: Sequence[Floats], widest: float) -> Floats:
    """Return for places spread along the lines the distance to the nearest line that runs beside, or infinity."""
    starts, ends, _ = legs_of(lines)
    lengths = np.hypot(*(ends - starts)[:, :2].T)
    starts, ends, lengths = starts[lengths > 0], ends[lengths > 0], lengths[lengths > 0]
    if not len(lengths):
        return np.array([np.inf])
    count = int(np.clip(PAIRS_TRIED // len(lengths), *PROBES))
    covered = np.cumsum(lengths)
    # Steps of the golden ratio never fall in with a regular pattern.
    spots = (np.arange(count) * 0.618034 + 0.3) % 1 * covered[-1]
    own = np.searchsorted(covered, spots)
    places = ends[own] - (ends - starts)[own] * ((covered[own] - spots) / lengths[own])[:, None]
    along = (ends - starts)[:, :2] / lengths[:, None]
    across = along[own, ::-1] * (1, -1)
    rays = shapely.linestrings(np.stack((places[:, :2] - widest * across, places[:, :2] + widest * across), axis=1))
    probe, leg = shapely.STRtree(shapely.linestrings(np.stack((starts, ends), axis=1))).query(rays, "intersects")
    shares = np.sum((places[probe] - starts[leg])[:, :2] * along[leg], axis=1) / lengths[leg]
    offsets = starts[leg] + shares[:, None] * (ends - starts)[leg] - places[probe]
    gaps = np.hypot(*offsets[:, :2].T)
    is_parallel = np.abs(np.sum(across[probe] * along[leg], axis=1)) < LARGEST_SINE
    is_beside = is_parallel & (gaps >= LEAST_WIDTH) & (np.abs(offsets[:, 2]) < SAME_HEIGHT)
    nearest = np.full(count, np.inf)
    np.minimum.at(nearest, probe[is_beside], gaps[is_beside])
    return nearest


def wall_layers(lines: Sequence[Line], widest: float = WIDEST_SUSPECTED) -> list[str]:
    """Return the layers whose lines come in pairs, the longest first, but for those that cut across the longest."""
    by_layer: dict[str, list[Floats]] = defaultdict(list)
    for line in lines:
        by_layer[line.label.layer].append(line.points)
    lengths = {layer: total_length(shapes) for layer, shapes in by_layer.items()}
    likely = [layer for layer in by_layer if not _NOT_WALLS.search(layer)] or list(by_layer)
    likely = sorted(likely, key=lambda layer: -lengths[layer])[:MOST_LAYERS_TRIED]
    if paired := [layer for layer in likely if _are_paired(by_layer[layer], widest)]:
        main, *others = paired
        others = [layer for layer in others if lengths[layer] >= LEAST_SHARE_OF_WALLS * lengths[main]]
        return [main, *(layer for layer in others if not _cuts_across(layer, main, by_layer, lengths[layer]))]
    # The left walls may be on one layer, and the right ones on another.
    both = likely[:2]
    is_one_level = len(both) == 2 and level_of(Label(both[0])) == level_of(Label(both[1]))
    return both if is_one_level and _are_paired(by_layer[both[0]] + by_layer[both[1]], widest) else []


def _are_paired(lines: list[Floats], widest: float) -> bool:
    return bool(np.isfinite(gaps_across(lines, widest)).mean() >= PAIRED_SHARE)


def _cuts_across(layer: str, main: str, by_layer: dict[str, list[Floats]], length: float) -> bool:
    """Whether its lines pass over the main walls, as a road on the surface does. Another level may."""
    if level_of(Label(layer)) != level_of(Label(main)):
        return False
    (starts, ends, _), (main_starts, main_ends, _) = legs_of(by_layer[layer]), legs_of(by_layer[main])
    # Walls that meet overshoot a little, so the ends of the legs do not count.
    margins = (ends - starts) * np.minimum(0.4, 1 / np.maximum(np.linalg.norm(ends - starts, axis=1), 1e-9))[:, None]
    tree = shapely.STRtree(shapely.linestrings(np.stack((main_starts, main_ends), axis=1)))
    tried = np.stack((starts + margins, ends - margins), axis=1)[: max(PROBES[0], PAIRS_TRIED // len(main_starts))]
    leg, other = tree.query(shapely.linestrings(tried), "crosses")
    level = np.abs((starts + ends)[leg, 2] - (main_starts + main_ends)[other, 2]) / 2 < SAME_HEIGHT
    return bool(level.sum() > max(3, CROSSINGS_PER_KM * length / 1000))
