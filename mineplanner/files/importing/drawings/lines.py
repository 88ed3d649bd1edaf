"""A drawing as its reader leaves it: lines in the file's own units."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mineplanner.model.problems import InputError

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]

MAX_LINES = 300_000
MAX_POINTS = 3_000_000


class Label(NamedTuple):
    """What a line says of itself. Lines join into one heading only if they say the same."""

    layer: str
    name: str = ""
    id: str = ""
    attributes: tuple[tuple[str, str], ...] = ()


class Line(NamedTuple):
    """A centre line that was found between walls has their `width`."""

    points: Floats
    label: Label
    width: float = 0.0


class Caption(NamedTuple):
    """Text on a drawing. `points` are the start and the end of the line on which it is written."""

    points: Floats
    height: float
    text: str
    layer: str


@dataclass
class Drawing:
    """`units` and `crs` are those that the file states, and `skipped` counts all that is not a line, by its name."""

    path: Path
    units: str | None = None
    crs: str = ""
    may_be_degrees: bool = False
    lines: list[Line] = field(default_factory=list)
    # The outlines of areas, which count only as walls.
    outlines: list[Line] = field(default_factory=list)
    captions: list[Caption] = field(default_factory=list)
    hidden_layers: set[str] = field(default_factory=set)
    skipped: Counter[str] = field(default_factory=Counter)
    warnings: list[str] = field(default_factory=list)
    # The encoding of its names, where the file does not prove it.
    encoding: str | None = None


class TooManyLinesError(InputError):
    """The chosen layers hold more than can be joined."""


def require_within_limits(lines: int, points: int, path: Path, cause: str = "holds") -> None:
    for count, limit, noun in ((lines, MAX_LINES, "lines"), (points, MAX_POINTS, "points")):
        if count > limit:
            raise InputError(f"{cause} more than the limit of {limit:,} {noun}; save the centre lines alone", path)


def total_length(lines: Sequence[Floats]) -> float:
    if not lines:
        return 0.0
    jumps = np.cumsum([len(line) for line in lines])[:-1] - 1
    return float(np.delete(leg_lengths(np.concatenate(lines)), jumps).sum())


def legs_of(lines: Sequence[Floats]) -> tuple[Floats, Floats, Indices]:
    """Return the start and the end of every straight leg, and the number of its line."""
    points = np.concatenate(lines)
    line = np.repeat(np.arange(len(lines)), [len(each) for each in lines])
    is_leg = line[:-1] == line[1:]
    return points[:-1][is_leg], points[1:][is_leg], line[:-1][is_leg]


def components(count: int, ones: Indices, others: Indices) -> Indices:
    """Return for each of `count` things the lowest of those that these pairs link it to."""
    root = np.arange(count)
    while (root[ones] != root[others]).any():
        low, high = np.minimum(root[ones], root[others]), np.maximum(root[ones], root[others])
        np.minimum.at(root, high, low)
        while (root[root] != root).any():
            root = root[root]
    return root


def evenly_along(points: Floats, count: int) -> Floats:
    """Return so many points at even steps along a line, from end to end."""
    covered = np.append(0, np.cumsum(leg_lengths(points)))
    places = np.linspace(0, covered[-1], count)
    return np.column_stack([np.interp(places, covered, values) for values in points.T])


def leg_lengths(points: Floats) -> Floats:
    return distances(points[:-1], points[1:])


def distances(here: Floats, there: Floats) -> Floats:
    lengths: Floats = np.linalg.norm(there - here, axis=-1)
    return lengths


def nearest_places(points: Floats, starts: Floats, ends: Floats) -> Floats:
    """Where each segment comes nearest to its point, from 0 at its start to 1 at its end."""
    along = ends - starts
    squares = np.maximum(np.sum(along * along, axis=-1), 1e-30)
    places: Floats = np.clip(np.sum((points - starts) * along, axis=-1) / squares, 0, 1)
    return places


def points_at(places: Floats, starts: Floats, ends: Floats) -> Floats:
    return starts + places[:, None] * (ends - starts)
