"""Machine types and machines, and what a heading or a transport takes with them."""

from mineplanner.model.network import Heading, factor_for
from mineplanner.model.values import Days, Id, Moment, Money, Positive, Record


class TransportRates(Record, frozen=True):
    """What it takes to move a machine through finished headings."""

    speed: Positive
    cost: Money
    setup_time: Days = 0.0
    setup_cost: Money = 0.0

    def days_for(self, metres: float) -> float:
        return self.setup_time + metres / self.speed

    def cost_for(self, metres: float) -> float:
        return self.setup_cost + metres * self.cost


class MachineType(Record, frozen=True):
    """With `transport`, a machine must be moved between faces; without, it starts at any open crossing at once."""

    id: Id
    drive_rate: Positive
    drive_cost: Money
    idle_cost: Money
    transport: TransportRates | None = None

    def days_for(self, heading: Heading, metres: float) -> float:
        return metres / (self.drive_rate * factor_for(heading.rate_factor, self.id))

    def cost_for(self, heading: Heading, metres: float) -> float:
        return metres * self.drive_cost * factor_for(heading.cost_factor, self.id)


class Machine(Record, frozen=True):
    id: Id
    type: Id
    start: Id | None = None
    available_from: Moment = 0.0

    def may_drive(self, heading: Heading) -> bool:
        type_allowed = not heading.machine_types or self.type in heading.machine_types
        return type_allowed and heading.machine in (None, self.id)


# The roadheader's metres are dearer, but by less than it costs to leave it standing, so both kinds find work.
DEFAULT_TYPES = (
    MachineType("roadheader", 10.0, 2000.0, 4000.0, TransportRates(speed=100.0, cost=60.0)),
    MachineType("drill-and-blast", 4.0, 1200.0, 800.0),
)


def default_machines(access: str | None) -> tuple[Machine, ...]:
    """One machine of each default type, so that a new project plans at once."""
    return (Machine("RH-1", "roadheader", start=access), Machine("DB-1", "drill-and-blast"))
