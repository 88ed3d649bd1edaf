"""Crossings, and the headings that join them."""

import math
from collections.abc import Iterable
from itertools import pairwise

from msgspec import field
from msgspec.structs import replace

from mineplanner.model.values import DECIMALS, Coordinate, Factor, Id, Moment, Point, Positive, Record


class Crossing(Record, frozen=True):
    """A place where headings meet or end. An `access` (shaft, portal) is open from the start."""

    id: Id
    x: Coordinate
    y: Coordinate
    z: Coordinate = 0.0
    access: bool = False
    name: str = ""

    @property
    def point(self) -> Point:
        return (self.x, self.y, self.z)


class Heading(Record, frozen=True):
    """A tunnel between two crossings. In files, `source` and `target` are `from` and `to`."""

    id: Id
    source: Id = field(name="from")
    target: Id = field(name="to")
    name: str = ""
    notes: str = ""
    via: tuple[Point, ...] = ()
    length: Positive | None = None
    due: Moment | None = None
    not_before: Moment | None = None
    after: tuple[Id, ...] = ()
    one_way: bool = False
    driven: bool = False
    rate_factor: Factor = 1.0
    cost_factor: Factor = 1.0
    machine_types: tuple[Id, ...] = ()
    machine: Id | None = None

    @property
    def label(self) -> str:
        return self.name or self.id

    @property
    def starting_ends(self) -> tuple[str, ...]:
        """The crossings that driving may start from."""
        return (self.source,) if self.one_way else (self.source, self.target)

    def other_end(self, crossing: str) -> str:
        return self.target if crossing == self.source else self.source

    def turned(self) -> "Heading":
        """The same line, from its other end."""
        return replace(self, source=self.target, target=self.source, via=self.via[::-1])


def line_length(line: Iterable[Point]) -> float:
    return sum(math.dist(here, there) for here, there in pairwise(line))


def as_point(values: Iterable[float]) -> Point:
    """Plain floats, without the noise of arithmetic."""
    x, y, z = (round(float(value), DECIMALS) + 0.0 for value in values)
    return (x, y, z)


def factor_for(factor: Factor, type_id: str) -> float:
    return factor.get(type_id, 1.0) if isinstance(factor, dict) else factor
