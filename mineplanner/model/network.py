"""Crossings, and the headings that join them."""

import math
from collections.abc import Iterable
from itertools import pairwise

from msgspec import field
from msgspec.structs import replace

from mineplanner.model.values import (
    DECIMALS,
    Amount,
    Coordinate,
    Days,
    Factor,
    Id,
    Moment,
    Money,
    Point,
    Positive,
    Record,
)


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
    """A tunnel between two crossings. In files, `source` and `target` are `from` and `to`.

    The pieces of a roadway that was split at junctions have the same text in `roadway`.
    """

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
    lags: dict[str, Days] = {}  # noqa: RUF012
    uses: dict[str, Amount] = {}  # noqa: RUF012
    late_cost: Money | None = None
    attributes: dict[str, str] = {}  # noqa: RUF012
    closed_to: tuple[Id, ...] = ()
    roadway: str = ""

    def __hash__(self) -> int:
        """Hash the id and the ends. A heading holds dictionaries, but scripts may rely on it being hashable."""
        return hash((self.id, self.source, self.target))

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
        """Return the same heading, drawn from its other end."""
        return replace(self, source=self.target, target=self.source, via=self.via[::-1])


def line_length(line: Iterable[Point]) -> float:
    return sum(math.dist(here, there) for here, there in pairwise(line))


def rise_and_run(line: Iterable[Point]) -> tuple[float, float]:
    """Return all the metres that a line rises and falls, and its length in plan."""
    legs = list(pairwise(line))
    return sum(abs(a[2] - b[2]) for a, b in legs), sum(math.dist(a[:2], b[:2]) for a, b in legs)


def as_point(values: Iterable[float]) -> Point:
    """Return the coordinates as plain floats, rounded to take out the noise of arithmetic."""
    x, y, z = (round(float(value), DECIMALS) + 0.0 for value in values)
    return (x, y, z)


def factor_for(factor: Factor, type_id: str) -> float:
    """Return the value of a rate or cost factor for one machine type."""
    return factor.get(type_id, 1.0) if isinstance(factor, dict) else factor
