"""Changing or removing the calendar."""

import datetime as dt
from typing import Any, TypeVar

from msgspec.structs import replace

from mineplanner.model.calendar import Calendar
from mineplanner.model.edits.guards import sound
from mineplanner.model.project import Project
from mineplanner.model.values import Record

T = TypeVar("T")

# The fields in which a date means the end of that day. In every other it means the start.
END_OF_DAY = frozenset(("due", "available_until", "end", "at"))
DATED_PARTS = ("headings", "jobs", "resources", "machines", "holds", "progress")


def with_calendar(project: Project, calendar: Calendar | None) -> Project:
    """Return the project with this calendar. Dates stay the same, or become working days if it is None."""
    if calendar is None and project.calendar:
        project = replace(project, **{key: in_days(getattr(project, key), project.calendar) for key in DATED_PARTS})
    return sound(replace(project, calendar=calendar))


def in_days(value: T, calendar: Calendar, field: str = "") -> T:
    """Return the value with every date in it, at any depth, as a number of the calendar's working days."""
    result: Any = value
    if isinstance(value, dt.date):
        result = calendar.time_at_end_of(value) if field in END_OF_DAY else calendar.time_at_start_of(value)
    elif isinstance(value, Record):
        result = replace(value, **{key: in_days(getattr(value, key), calendar, key) for key in value.__struct_fields__})
    elif isinstance(value, tuple):
        result = tuple(in_days(each, calendar, field) for each in value)
    elif isinstance(value, dict):
        result = {key: in_days(each, calendar, field) for key, each in value.items()}
    return value if result == value else result
