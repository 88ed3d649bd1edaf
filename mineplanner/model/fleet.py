"""Machine types and machines, with the time and cost of a drive or a transport."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from operator import itemgetter
from typing import NamedTuple

from msgspec import field

from mineplanner.model.network import Heading, factor_for
from mineplanner.model.values import Days, Faces, Id, Moment, Money, Percent, Positive, Record


class TransportRates(Record, frozen=True):
    """The speed and cost of moving a machine through finished headings. Each transport also has a set-up."""

    speed: Positive
    cost: Money
    setup_time: Days = 0.0
    setup_cost: Money = 0.0

    def days_for(self, metres: float) -> float:
        return self.setup_time + metres / self.speed

    def cost_for(self, metres: float) -> float:
        return self.setup_cost + metres * self.cost


class Sharing(Record, frozen=True):
    """How a jumbo shares its time: up to `faces` at once, each at `rate`, in place of one face at `drive_rate`."""

    faces: Faces
    rate: Positive


class MachineType(Record, frozen=True):
    """The rates and costs of a kind of machine.

    With `transport`, a machine must be moved between faces. Without, it starts at any open crossing at once.
    """

    id: Id
    drive_rate: Positive
    drive_cost: Money
    idle_cost: Money
    transport: TransportRates | None = None
    sharing: Sharing | None = None
    max_gradient: Percent | None = None

    @property
    def faces(self) -> int:
        """The most faces that one machine of this type can work at once."""
        return self.sharing.faces if self.sharing else 1

    def days_for(self, heading: Heading, metres: float, shared: bool = False) -> float:
        """Return the days of work that so many metres of the heading take."""
        rate = self.sharing.rate if shared and self.sharing else self.drive_rate
        return metres / (rate * factor_for(heading.rate_factor, self.id))

    def cost_for(self, heading: Heading, metres: float) -> float:
        """Return the cost of driving so many metres of the heading."""
        return metres * self.drive_cost * factor_for(heading.cost_factor, self.id)


class Downtime(Record, frozen=True):
    """A span in which a machine does not work. A date as `start` means the start of that day, and as `end` its end."""

    start: Moment = field(name="from")
    end: Moment = field(name="to")


class Machine(Record, frozen=True):
    """One machine of the fleet. `start` is the crossing where it stands at first."""

    id: Id
    type: Id
    start: Id | None = None
    available_from: Moment = 0.0
    available_until: Moment | None = None
    downtime: tuple[Downtime, ...] = ()

    def may_drive(self, heading: Heading) -> bool:
        """Return whether the heading's `machine` and `machine_types` allow it. See also `Project.can_drive`."""
        type_allowed = not heading.machine_types or self.type in heading.machine_types
        return type_allowed and heading.machine in (None, self.id)


class Stay(NamedTuple):
    """A machine's time at the mine, in working days. `downtime` is in order, and its spans do not touch."""

    arrives: float
    leaves: float
    downtime: tuple[tuple[float, float], ...]

    def pauses(self, start: float, end: float) -> list[tuple[float, float]]:
        """Return the parts of the downtime that lie between two times."""
        first = bisect_right(self.downtime, start, key=itemgetter(1))
        last = bisect_left(self.downtime, end, key=itemgetter(0))
        return [(max(start, begins), min(end, ends)) for begins, ends in self.downtime[first:last]]

    def days_up(self, start: float, end: float) -> float:
        """Return the days between two times on which the machine is not down."""
        if not self.downtime or end <= start:
            return max(0.0, end - start)
        return end - start - sum(ends - begins for begins, ends in self.pauses(start, end))


def merged_spans(spans: Iterable[tuple[float, float]]) -> tuple[tuple[float, float], ...]:
    """Return the same times as spans that are in order, not empty, and apart from each other."""
    merged: list[tuple[float, float]] = []
    for start, end in sorted(span for span in spans if span[0] < span[1]):
        if merged and start <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(end, merged[-1][1]))
        else:
            merged.append((start, end))
    return tuple(merged)


# The roadheader costs more a metre, but leaving it idle would cost more still, so a plan uses both types.
DEFAULT_TYPES = (
    MachineType("roadheader", 10.0, 2000.0, 4000.0, TransportRates(speed=100.0, cost=60.0)),
    MachineType("drill-and-blast", 4.0, 1200.0, 800.0),
)


def default_machines(access: str | None) -> tuple[Machine, ...]:
    """Return one machine of each default type, so that a new project can be planned at once."""
    return (Machine("RH-1", "roadheader", start=access), Machine("DB-1", "drill-and-blast"))
