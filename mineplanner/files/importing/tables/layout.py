"""Places crossings of which only the lengths between them are known.

It minimises stress: each pair of crossings should lie as far apart as they are along the headings. Only near pairs
and the pairs with a few far-flung pivots are counted, so that time grows in step with the size of the mine.
"""

import math
from collections.abc import Mapping
from itertools import combinations, islice
from typing import Any

import numpy as np

from mineplanner.files.importing.geometry import Floats
from mineplanner.files.importing.import_report import ImportReport
from mineplanner.model.values import Point

PAIRS_WITH_PIVOTS = 30_000
MIN_PIVOTS = 12
MAX_NEIGHBOURS = 8
STEPS = 120
MIN_LENGTH = 1.0
MAX_LENGTH = 10_000.0
STAGE = "Laying out the crossings"

Link = tuple[str, str, float]
Pair = tuple[int, int, float]  # the first is to lie this far from the second


def lay_out(names: list[str], links: list[Link], known: Mapping[str, Point], report: ImportReport) -> dict[str, Point]:
    """Return a point for each named crossing. Links may also end at `known` crossings, which stay where they are."""
    import networkx as nx  # slow to import, and most tables have coordinates

    every = list(dict.fromkeys((*names, *(end for link in links for end in link[:2]))))
    index = {name: number for number, name in enumerate(every)}
    graph = nx.empty_graph(len(every))
    graph.add_weighted_edges_from(
        (index[one], index[other], min(max(length, MIN_LENGTH), MAX_LENGTH))
        for one, other, length in links
        if one != other
    )
    parts = sorted((sorted(part) for part in nx.connected_components(graph)), key=len, reverse=True)
    places, pairs = np.zeros((len(every), 2)), _near_pairs(graph)
    pivot_count = max(MIN_PIVOTS, PAIRS_WITH_PIVOTS // len(every))
    for part in report.tracking(parts, STAGE, every=200):
        pivots, distances = _pivot_distances(graph, part, pivot_count, report)
        places[part] = _initial_positions(distances)
        pairs += ((part[at], pivots[row], distances[row, at]) for row, at in np.argwhere(distances).tolist())
    _relax(places, pairs, report)
    heights = _arrange(places, parts, {index[name]: known[name] for name in every if name in known}, known)
    rounded = (np.round(np.clip(places, -1e9, 1e9), 2) + 0.0).tolist()  # adding 0 turns -0.0 into 0.0
    return {name: (rounded[at][0], rounded[at][1], heights[at]) for at, name in enumerate(names)}


def _near_pairs(graph: Any) -> list[Pair]:
    """Return the pairs of neighbours, and those with a neighbour in common, which would otherwise coincide."""
    pairs: list[Pair] = list(graph.edges(data="weight"))
    for node in graph:
        around = list(islice(graph[node].items(), MAX_NEIGHBOURS))
        pairs += (
            (one, other, first["weight"] + second["weight"])
            for (one, first), (other, second) in combinations(around, 2)
            if other not in graph[one]
        )
    return pairs + [(other, one, length) for one, other, length in pairs]


def _pivot_distances(graph: Any, part: list[int], count: int, report: ImportReport) -> tuple[list[int], Floats]:
    """Return the pivots, each the crossing farthest from those before it, and all distances from each."""
    import networkx as nx

    pivots, rows, nearest = [], [], np.full(len(part), np.inf)
    for number in range(min(count, len(part))):
        if len(part) > 1000:
            report.progress(number / count, STAGE)
        pivots.append(part[int(nearest.argmax())])
        reached = nx.single_source_dijkstra_path_length(graph, pivots[-1])
        rows.append([reached[node] for node in part])
        nearest = np.minimum(nearest, rows[-1])
    return pivots, np.array(rows, dtype=float)


def _initial_positions(distances: Floats) -> Floats:
    """Return first positions by classical scaling on the distances to the pivots, nudged so that none coincide."""
    squares = distances**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    _, weights, axes = np.linalg.svd(centred, full_matrices=False)
    sketch: Floats = np.zeros((distances.shape[1], 2))
    sketch[:, : len(axes[:2])] = axes[:2].T * np.sqrt(weights[:2])
    sketch *= distances.max() / max(np.ptp(sketch, axis=0).max(), 1e-9)
    turns = np.arange(len(sketch)) * math.pi * (3 - math.sqrt(5))
    sketch += np.column_stack((np.cos(turns), np.sin(turns))) * distances.max() / math.sqrt(len(sketch)) / 10
    return sketch


def _relax(places: Floats, pairs: list[Pair], report: ImportReport) -> None:
    """Move each crossing towards the weighted mean of where its pairs want it. Near pairs weigh most."""
    if not pairs:
        return
    table = np.array(pairs)
    movers, others, lengths = table[:, 0].astype(np.intp), table[:, 1].astype(np.intp), table[:, 2]
    weights = lengths**-2.0
    totals = np.maximum(np.bincount(movers, weights, len(places)), 1e-300)
    points = places[:, 0] + 1j * places[:, 1]
    for _ in report.tracking(range(STEPS), STAGE, every=5):
        apart = points[movers] - points[others]
        pulls = weights * apart * (lengths / np.maximum(np.abs(apart), 1e-9) - 1)
        shifts = np.bincount(movers, pulls.real, len(places)) + 1j * np.bincount(movers, pulls.imag, len(places))
        points += 0.8 * shifts / totals
    places[:] = np.column_stack((points.real, points.imag))


def _arrange(
    places: Floats, parts: list[list[int]], fixed: dict[int, Point], known: Mapping[str, Point]
) -> list[float]:
    """Move each part to its known crossings, or else into rows beside the mine. Return each crossing's height."""
    heights = np.zeros(len(places))
    sizes = [np.ptp(places[part], axis=0) for part in parts]
    gap = max(10.0, sizes[0].max() / 10)
    width = math.sqrt(sum(np.prod(size + gap) for size in sizes)) * 1.5
    corner = np.max(list(known.values()), axis=0)[:2] + np.array((gap, 0)) if known else np.zeros(2)
    x = y = row_height = 0.0
    for part, size in zip(parts, sizes, strict=True):
        if anchors := [node for node in part if node in fixed]:
            centre = np.mean([fixed[node] for node in anchors], axis=0)
            places[part] += centre[:2] - places[anchors].mean(axis=0)
            heights[part] = round(centre[2], 2)
            continue
        if x > width:
            x, y, row_height = 0.0, y - row_height - gap, 0.0
        places[part] += corner + np.array((x, y - size[1])) - places[part].min(axis=0)
        x, row_height = x + size[0] + gap, max(row_height, size[1])
    return list(heights.tolist())
