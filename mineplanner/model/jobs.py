"""Work that needs no machine, and the shared resources that any work may hold."""

from msgspec import field

from mineplanner.model.network import Heading
from mineplanner.model.values import Amount, Days, Id, Moment, Money, Record


class Job(Record, frozen=True):
    """Work with no machine, such as a stope or a longwall panel. It takes `days`, and with 0 it is a milestone."""

    id: Id
    days: Days
    name: str = ""
    notes: str = ""
    at: Id | None = None
    after: tuple[Id, ...] = ()
    lags: dict[str, Days] = {}  # noqa: RUF012
    not_before: Moment | None = None
    due: Moment | None = None
    late_cost: Money | None = None
    uses: dict[str, Amount] = {}  # noqa: RUF012
    attributes: dict[str, str] = {}  # noqa: RUF012
    done: bool = False

    @property
    def label(self) -> str:
        return self.name or self.id


Work = Heading | Job


class CapacityChange(Record, frozen=True):
    """A resource's capacity from the time `start` on. A capacity of None means no limit."""

    start: Moment = field(name="from")
    capacity: Amount | None = None


class Resource(Record, frozen=True):
    """A shared limit, such as faces on a level, air or tonnes hoisted. A capacity of None means no limit."""

    id: Id
    unit: str = ""
    capacity: Amount | None = None
    per_day: bool = False
    changes: tuple[CapacityChange, ...] = ()

    def held_by(self, work: Work, days: float) -> float:
        """Return what the work holds from its start to its end, if it takes so many days of work."""
        amount = work.uses.get(self.id, 0.0) if days > 0 else 0.0
        return amount / days if amount and self.per_day else amount
