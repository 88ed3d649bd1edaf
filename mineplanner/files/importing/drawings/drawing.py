"""A drawing as a reader returns it: lines, labels and captions in the file's own units."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from mineplanner.files.importing.geometry import Floats
from mineplanner.model.problems import InputError

MAX_LINES = 300_000
MAX_POINTS = 3_000_000


class Label(NamedTuple):
    """A line's layer, name, id and attributes. Lines join into one heading only if their labels are equal."""

    layer: str
    name: str = ""
    id: str = ""
    attributes: tuple[tuple[str, str], ...] = ()


class Line(NamedTuple):
    """A polyline with its label. A centre line that was found between walls has their `width`."""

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
    """The contents of a drawing. `units` and `crs` are as the file states, and `skipped` counts what is not a line."""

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


def require_within_limits(lines: int, points: int, path: Path, cause: str = "holds") -> None:
    for count, limit, noun in ((lines, MAX_LINES, "lines"), (points, MAX_POINTS, "points")):
        if count > limit:
            raise InputError(f"{cause} more than the limit of {limit:,} {noun}; save the centre lines alone", path)
