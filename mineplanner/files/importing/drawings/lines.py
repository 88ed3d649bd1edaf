"""A drawing as its reader leaves it: lines in the file's own units."""

from collections import Counter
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


class Line(NamedTuple):
    points: Floats
    label: Label


@dataclass
class Drawing:
    """`units` are those that the file states, and `skipped` counts all that is not a line, by its name."""

    path: Path
    units: str | None = None
    may_be_degrees: bool = False
    lines: list[Line] = field(default_factory=list)
    hidden_layers: set[str] = field(default_factory=set)
    skipped: Counter[str] = field(default_factory=Counter)


def require_within_limits(lines: int, points: int, path: Path, cause: str = "holds") -> None:
    for count, limit, noun in ((lines, MAX_LINES, "lines"), (points, MAX_POINTS, "points")):
        if count > limit:
            raise InputError(f"{cause} more than the limit of {limit:,} {noun}; save the centre lines alone", path)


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
