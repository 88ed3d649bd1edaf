"""Checks of the arguments that a script passes in, and the progress updates that it gets back."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from msgspec import defstruct

from mineplanner.files.decoding import decode, plain_data
from mineplanner.files.project_file import validated
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule


@dataclass(frozen=True)
class Update:
    """What `on_progress` is called with: the `stage`, the `fraction` done, and from a search its `best` plan so far."""

    stage: str
    fraction: float
    best: Schedule | None = field(default=None, repr=False)


OnUpdate = Callable[[Update], object]


def notify(listener: OnUpdate | None, update: Update) -> None:
    if listener:
        listener(update)


def checked(name: str, value: object, kind: Any) -> Any:
    """Return the argument as this type. Raises `InputError` with the message that a file would get."""
    given = {name: dict(value) if isinstance(value, Mapping) else value}
    return getattr(decode(plain_data(given), defstruct("Arguments", [(name, kind)]), ""), name)


def require_project(project: Project) -> None:
    if not isinstance(project, Project):
        raise TypeError(f"a Project is needed, such as one that load() returns, not {type(project).__name__}")


def validated_project(project: Project) -> Project:
    """Return the project after the checks that a file gets."""
    require_project(project)
    return validated(project)


def validated_schedule(schedule: Schedule) -> Schedule:
    if not isinstance(schedule, Schedule):
        raise TypeError(f"a Schedule is needed, such as a result's .schedule, not {type(schedule).__name__}")
    return decode(plain_data(schedule), Schedule, "the schedule")
