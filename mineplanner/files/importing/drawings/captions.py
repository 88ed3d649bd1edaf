"""Names the roadways after what is written along them."""

import math
import re
from collections import defaultdict, deque
from collections.abc import Sequence
from itertools import combinations, groupby, pairwise
from typing import NamedTuple

import numpy as np
import shapely

from mineplanner.files.importing.drawings.drawing import Caption
from mineplanner.files.importing.drawings.segment_graph import Links, Run, SegmentGraph
from mineplanner.files.importing.geometry import Floats, Indices, connected_components, nearest_fractions, segments_of

MAX_CAPTIONS = 20_000
# A name stands within so many of its letters' heights from the wall, and turns from the roadway by at most this angle.
HEIGHTS_AWAY = 2.5
MIN_REACH, MAX_REACH = 3.0, 40.0
LARGEST_TILT = math.radians(12)
# A roadway goes on through a junction if it turns by less than this, over so many metres on either side.
LARGEST_TURN = math.radians(30)
TURN_LENGTH = 8.0
CORNER = math.radians(55)
MAX_CORNERS = 50
# What is written along more roadways than this is a symbol's word, such as "Door".
MAX_NAMESAKES = 3
MAX_NAME_LENGTH = 80

# Heights, sizes, gradients and remarks, and the words beside symbols.
_NO_NAME = re.compile(
    r"(rl|el|elev|z|h|ch|i|l|w|r|grade?|scale)?[\W_]*\d[\d\W]*(m|mm|km|ft|m2|m²|m3/s|m³/s|m/s|deg|m?rl|in \d+)?\W*"
    r"|.*[=:].*|[\d\W]+m?\s*[x×][\d\W]+m?|(door|stopping|seal|regulator|overcast|fan|pump|goaf|pillar|fault|scale)s?[\d\W]*",
    re.IGNORECASE,
)


class NamedRuns(NamedTuple):
    """Runs, and the names of some by their numbers. `links` pair the runs that a name makes one roadway."""

    runs: list[Run]
    names: dict[int, str]
    links: Links


def named_runs(
    graph: SegmentGraph, runs: list[Run], is_nameless: Sequence[bool], line_widths: Floats, captions: Sequence[Caption]
) -> NamedRuns:
    """Return the runs with the names that are written along the nameless ones.

    A name holds straight on through junctions until it meets another. It holds round a corner too, unless the run
    has several names, as from a maingate along the face to the tailgate: such a run is cut at its corners.
    """
    captions = [each for each in captions if _may_be_name(each.text)][:MAX_CAPTIONS]
    if not captions or not any(is_nameless):
        return NamedRuns(runs, {}, [])
    pieces = [
        (at, piece)
        for at, run in enumerate(runs)
        for piece in (_between_corners(graph, run) if is_nameless[at] else [run])
    ]
    shapes = [graph.points[piece.nodes] for _, piece in pieces]
    straight_pairs = _straight_on(shapes, [(piece.nodes[0], piece.nodes[-1]) for _, piece in pieces])
    straight_pairs = [pair for pair in straight_pairs if all(is_nameless[pieces[each][0]] for each in pair)]
    written = _written_along(shapes, line_widths[[piece.line for _, piece in pieces]], captions)
    names = _spread(
        [(piece, text) for piece, text in written if is_nameless[pieces[piece][0]]], straight_pairs, len(pieces)
    )
    named = NamedRuns([], {}, [])
    number = {}
    for at, group in groupby(range(len(pieces)), key=lambda piece: pieces[piece][0]):
        its_pieces = list(group)
        its_names = {names[piece] for piece in its_pieces if piece in names}
        for part in [[piece] for piece in its_pieces] if len(its_names) > 1 else [its_pieces]:
            number.update(dict.fromkeys(part, len(named.runs)))
            named.names.update((len(named.runs), names[piece]) for piece in part if piece in names)
            named.runs.append(pieces[part[0]][1] if len(its_names) > 1 else runs[at])
    named.links.extend((number[one], number[other]) for one, other in straight_pairs if one in names)
    return named


def _between_corners(graph: SegmentGraph, run: Run) -> list[Run]:
    if len(run.nodes) < 3:
        return [run]
    points = graph.points[run.nodes] @ (1, 1j, 0)
    covered = np.append(0, np.cumsum(abs(np.diff(points))))
    behind, ahead = (np.interp(covered + step, covered, points) for step in (-TURN_LENGTH, TURN_LENGTH))
    turns = abs(np.angle((ahead - points) * np.conj(points - behind)))
    cuts = [0, len(points) - 1]
    for at in np.argsort(-turns)[: min(MAX_CORNERS, (turns > CORNER).sum())].tolist():
        if abs(covered[cuts] - covered[at]).min() > TURN_LENGTH:
            cuts.append(at)
    return [
        Run(run.nodes[first : last + 1], run.segments[first:last], run.line) for first, last in pairwise(sorted(cuts))
    ]


def _straight_on(lines: Sequence[Floats], ends: Sequence[tuple[int, int]]) -> Links:
    """Return the pairs of lines that continue each other straight through a node. `ends` are each line's nodes."""
    arms: dict[int, list[tuple[int, Floats]]] = defaultdict(list)
    for number, (points, nodes) in enumerate(zip(lines, ends, strict=True)):
        for node, outwards in zip(nodes, (points, points[::-1]), strict=True):
            steps = outwards[1:, :2] - outwards[0, :2]
            step = steps[min(len(steps) - 1, int((np.hypot(*steps.T) < TURN_LENGTH).sum()))]
            arms[node].append((number, step / (np.hypot(*step) or 1)))
    pairs = []
    for here in arms.values():
        taken: set[int] = set()
        for cosine, one, other in sorted((float(a[1] @ b[1]), a[0], b[0]) for a, b in combinations(here[:12], 2)):
            if cosine < -math.cos(LARGEST_TURN) and taken.isdisjoint((one, other)):
                taken.update((one, other))
                pairs.append((one, other))
    return pairs


def _spread(written: list[tuple[int, str]], links: Links, count: int) -> dict[int, str]:
    """Return the names by the lines' numbers, each passed on along the links until it meets another."""
    component = connected_components(count, *np.array(links, dtype=np.intp).reshape(-1, 2).T)
    roadways_by_text: dict[str, set[int]] = defaultdict(set)
    for line, text in written:
        roadways_by_text[text].add(component[line])
    neighbours: dict[int, list[int]] = defaultdict(list)
    for one, other in links:
        neighbours[one].append(other)
        neighbours[other].append(one)
    queue = deque((line, text) for line, text in written if len(roadways_by_text[text]) <= MAX_NAMESAKES)
    names: dict[int, str] = {}
    while queue:
        line, text = queue.popleft()
        if line not in names:
            names[line] = text
            queue.extend((other, text) for other in neighbours[line])
    return names


def _may_be_name(text: str) -> bool:
    return 1 < len(text) <= MAX_NAME_LENGTH and any(map(str.isalpha, text)) and not _NO_NAME.fullmatch(text)


def _written_along(lines: Sequence[Floats], widths: Floats, captions: list[Caption]) -> list[tuple[int, str]]:
    """Return each caption's text with the nearest line that runs its way, those in the largest letters first."""
    starts, ends, line = segments_of([points[:, :2] for points in lines])
    bases, heights = np.array([each.points[:, :2] for each in captions]), np.array([each.height for each in captions])
    middles, reach = bases.mean(axis=1), np.clip(HEIGHTS_AWAY * heights, MIN_REACH, MAX_REACH)
    tree = shapely.STRtree(shapely.linestrings(np.stack((starts, ends), axis=1)))
    caption, piece = tree.query(shapely.points(middles), "dwithin", reach + widths.max() / 2)
    along, across = (ends - starts)[piece], (bases[:, 1] - bases[:, 0])[caption]
    tilts = np.abs(np.sin(np.arctan2(*along.T) - np.arctan2(*across.T)))
    places = nearest_fractions(middles[caption], starts[piece], ends[piece])
    gaps = np.hypot(*(starts[piece] + places[:, None] * along - middles[caption]).T)
    fits = (tilts < math.sin(LARGEST_TILT)) & (gaps <= reach[caption] + widths[line[piece]] / 2) & along.any(axis=1)
    order: Indices = np.flatnonzero(fits)[np.lexsort((gaps[fits], -heights[caption[fits]].round(2)))]
    nearest: dict[int, int] = {}
    for at in order.tolist():
        nearest.setdefault(int(caption[at]), int(line[piece[at]]))
    return [(number, captions[at].text) for at, number in nearest.items()]
