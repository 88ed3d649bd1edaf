"""Checks of what a script passes in, and what its `on_progress` is told."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from msgspec import defstruct

from mineplanner.files.decoding import decode, plain_data
from mineplanner.model.schedule import Schedule


@dataclass(frozen=True)
class Update:
    """`fraction` of the work is done, as far as that can be told. A search also gives its `best` plan so far."""

    stage: str
    fraction: float
    best: Schedule | None = field(default=None, repr=False)


OnUpdate = Callable[[Update], object]


def tell(listener: OnUpdate | None, update: Update) -> None:
    if listener:
        listener(update)


def checked(name: str, value: object, kind: Any) -> Any:
    """Return the argument as that kind of value. Raises `InputError` in the words that a file would get."""
    given = {name: dict(value) if isinstance(value, Mapping) else value}
    return getattr(decode(plain_data(given), defstruct("Arguments", [(name, kind)]), ""), name)


def validated_schedule(schedule: Schedule) -> Schedule:
    if not isinstance(schedule, Schedule):
        raise TypeError(f"a Schedule is needed, such as a result's .schedule, not {type(schedule).__name__}")
    return decode(plain_data(schedule), Schedule, "the schedule")
