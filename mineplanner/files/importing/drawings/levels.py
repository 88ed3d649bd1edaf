"""The levels and seams of a drawing with no heights: which one each line is on, and the heights that the user gives."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from mineplanner.files.importing.drawings.drawing import Label, Line
from mineplanner.files.importing.drawings.segment_graph import SegmentGraph
from mineplanner.files.importing.geometry import Floats, Indices, segments_of, shortest_distances
from mineplanner.files.importing.vocabulary import HEADING, folded, words
from mineplanner.model.problems import listed
from mineplanner.model.wording import counted, number

# In metres, and as a gradient: a rise beyond both is no ramp's.
MIN_JUMP, STEEPEST_RAMP = 20.0, 0.3
# What GIS programs write for a height that they do not know, or less.
NO_DATA = -9999.0

_KINDS = {
    "level": "level levels lvl lev lv sublevel horizon rl mrl poziom poz sohle nivel niveau горизонт гор 水平 中段",
    "seam": "seam seams reef pokład pokl flöz floez manto veta пласт 煤层 煤",
}
_KIND_OF = {folded(word): kind for kind, names in _KINDS.items() for word in words(names)}
# Beside the word for a level, these tell what is on a layer, and not which level it is.
_NO_NAMES = {
    *HEADING,
    *words("crosscut xc xcut main gate road working wall outline centreline centerline cl access dev development"),
    *words("plan planned design existing driven mined asbuilt ore waste"),
}
_HEIGHT_FIELDS = ("elevation", "elev", "z")
# Numbers with their signs, Chinese words for a level, and words, which a capital parts as in UpperSeam.
_WORD = re.compile(r"(?<![^\W_])-\d+|\d+(?:[./]\d+)*|水平|中段|煤层|煤|[A-Z][a-z]+(?![^\W\d_A-Z])|[^\W\d_水中煤]+")
_NUMBER = re.compile(r"-?\d[\d./]*")
_MARK = re.compile(r"-?\d[\d./]*|[a-z]|[ivx]{2,4}")


def level_of(label: Label) -> str:
    """Return the level or seam that a line's attributes or layer name give, such as "level 2", or ""."""
    stated = {kind: value for key, value in label.attributes if (kind := _kind_of_field(key))}
    if stated:
        return ", ".join(_level_in(value) or f"{kind} {_plain(value)}" for kind, value in sorted(stated.items()))
    return _level_in(label.layer)


def level_numbers(lines: Sequence[Line], heights: Mapping[str, float]) -> tuple[Indices, list[str]]:
    """Return each line's level as a number from 1, or 0 for none, and the levels' names.

    A line with heights of its own has none, since those tell what it meets.
    """
    named = cache(level_of)
    names = [
        f"height {heights[line.label.layer]:g}" if line.label.layer in heights else named(line.label) for line in lines
    ]
    if any(names) and np.ptp(np.concatenate([line.points[:, 2] for line in lines])):
        names = ["" if line.points[:, 2].any() else name for name, line in zip(names, lines, strict=True)]
    levels = sorted(set(names) - {""})
    numbers = {name: at for at, name in enumerate(levels, start=1)} if len(levels) > 1 else {}
    return np.array([numbers.get(name, 0) for name in names], dtype=np.intp), list(numbers)


def height_warnings(lines: Sequence[Line]) -> list[str]:
    """Return a warning for each sign of missing heights. A point drawn without one lies at 0, far from the mine."""
    starts, ends, line = segments_of([each.points for each in lines])
    points = np.vstack((starts, ends))
    heights = points[:, 2]
    if not heights.any():
        return []
    steps = ends - starts
    is_jump = np.abs(steps[:, 2]) > np.maximum(MIN_JUMP, STEEPEST_RAMP * np.hypot(*steps[:, :2].T))
    is_turn = (line[:-1] == line[1:]) & (steps[:-1, 2] * steps[1:, 2] < 0) & (ends[:-1, 2] == 0)
    spikes = np.vstack((ends[:-1][is_turn & is_jump[:-1] & is_jump[1:]], np.unique(points[heights <= NO_DATA], axis=0)))
    warnings = []
    if len(spikes):
        first = f"x {number(spikes[0, 0])}, y {number(spikes[0, 1])}"
        warnings.append(
            f"a height is missing at {counted(len(spikes), 'point')}, first at {first}: the lengths are too great"
        )
    is_flat = np.bincount(line, np.abs(starts[:, 2]) + np.abs(ends[:, 2])) == 0
    if is_flat.any() and np.abs(heights[np.tile(~is_flat[line], 2)]).min() > MIN_JUMP:
        layers = listed(dict.fromkeys(lines[at].label.layer for at in np.flatnonzero(is_flat).tolist()))
        warnings.append(f"the mine has heights, but none for {counted(int(is_flat.sum()), 'line')} on {layers}")
    return warnings


def lifted(lines: Sequence[Line], heights: Mapping[str, float]) -> list[Line]:
    """Return the lines, with those of these layers at their heights."""
    return [
        line._replace(points=line.points * (1, 1, 0) + (0, 0, heights[line.label.layer]))
        if line.label.layer in heights
        else line
        for line in lines
    ]


def draped(graph: SegmentGraph, line_heights: Floats) -> SegmentGraph:
    """Return a flat graph with its lines at these heights. Lines whose height is NaN slope between those they link."""
    heights = np.full(len(graph.points), np.nan)
    is_given = ~np.isnan(line_heights[graph.line])
    heights[graph.segments[is_given]] = line_heights[graph.line[is_given], None]
    is_free = np.isnan(heights)
    borders = np.unique(graph.segments[~is_given])
    sums, weights = np.zeros((2, len(heights)))

    def free_steps(node: int) -> list[tuple[int, float]]:
        return [(other, length) for other, length in graph.steps_from(node) if is_free[other]]

    for height in np.unique(heights[borders][~is_free[borders]]):
        for node, distance in shortest_distances(borders[heights[borders] == height].tolist(), free_steps).items():
            sums[node] += height / max(distance, 1e-9)
            weights[node] += 1 / max(distance, 1e-9)
    between = np.divide(sums, weights, out=np.zeros(len(sums)), where=weights > 0)
    return replace(graph, points=np.column_stack((graph.points[:, :2], np.where(is_free, between, heights))))


@cache
def _kind_of_field(key: str) -> str | None:
    name = re.sub("(name|id|no|nr|code)$", "", folded(key))
    return "level" if name in _HEIGHT_FIELDS else _KIND_OF.get(name)


def _level_in(text: str) -> str:
    """Return "level 2" for "LEVEL_02_drives", "L2" or "2 Level", and "seam upper" for "Upper seam mains"."""
    parts = [word if _NUMBER.fullmatch(word) else folded(word) for word in _WORD.findall(text[:200])]
    found = {}
    for at, word in enumerate(parts):
        before, after = parts[at - 1] if at else "", "".join(parts[at + 1 : at + 2])
        numbers = [each for each in (after, before) if _NUMBER.fullmatch(each)]
        if word == "l" and numbers:
            found["level"] = numbers[0]
        elif word in _KIND_OF:
            marks = [each for each in (after, before) if _MARK.fullmatch(each)]
            names = [each for each in (before, after) if each and each.removesuffix("s") not in _NO_NAMES]
            found.update((_KIND_OF[word], mark) for mark in (numbers + marks + names)[:1])
    return ", ".join(f"{kind} {_plain(mark)}" for kind, mark in sorted(found.items()))


def _plain(mark: str) -> str:
    return re.sub(r"^0+(?=\d)", "", mark.casefold())
