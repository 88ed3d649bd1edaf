"""The checks that keep an edited project within the limits of the project file."""

import datetime as dt
from typing import Any, TypeVar, get_args

import msgspec
from msgspec.structs import replace

from mineplanner.model.integrity import LIMITS, date_fault, integrity_problems, limit_problems
from mineplanner.model.problems import InputError
from mineplanner.model.project import Project
from mineplanner.model.values import Coordinate, Moment, Point, Record

RecordT = TypeVar("RecordT", bound=Record)


def in_range(value: Any, kind: Any, what: str) -> Any:
    """Return the value. Raise `InputError` if it is outside the range of `kind`, which is a type from `values`."""
    try:
        return msgspec.convert(value, kind)
    except msgspec.ValidationError:
        raise InputError(f"{what} must be {get_args(kind)[1].description}") from None


def point_in_range(point: Point) -> Point:
    x, y, z = (in_range(float(value), Coordinate, "a coordinate") for value in point)
    return (x, y, z)


def record_in_range(record: RecordT, what: object) -> RecordT:
    """Return the record. Raise `InputError` if one of its values is outside the range of its field."""
    try:
        return msgspec.convert(msgspec.to_builtins(record), type(record))
    except msgspec.ValidationError as error:
        raise InputError(f"{what}: a value is out of range ({error})") from None


def require_usable_dates(project: Project, *moments: Moment | None) -> None:
    """Raise `InputError` for a date that the project's calendar cannot turn into working time."""
    for moment in moments:
        if isinstance(moment, dt.date) and (fault := date_fault(project, moment)):
            raise InputError(f"the time {fault}")


def require_within_limits(**counts: int) -> None:
    """Raise `InputError` if a project may not have so many items in the lists of these names."""
    if excess := limit_problems(counts):
        raise InputError(excess)


def extended(project: Project, **additions: tuple[Record, ...]) -> Project:
    """Return the project with items appended to its lists. Raise `InputError` if a list would be too long."""
    lists = {key: getattr(project, key) + items for key, items in additions.items()}
    require_within_limits(**{key: len(items) for key, items in lists.items() if key in LIMITS})
    return replace(project, **lists)


def checked(project: Project) -> Project:
    """Return the project. Raise `InputError` if it has a duplicate id, a broken reference or an unusable date."""
    if problems := integrity_problems(project):
        raise InputError(problems)
    return project
