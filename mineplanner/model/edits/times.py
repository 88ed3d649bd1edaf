"""Editing the calendar, and the downtime of machines."""

import datetime as dt
from collections.abc import Iterable, Iterator
from itertools import count, islice, takewhile
from typing import Any, TypeVar

from msgspec.structs import replace

from mineplanner.model.calendar import Calendar
from mineplanner.model.edits.items import update_each
from mineplanner.model.edits.validation import checked, require_usable_dates
from mineplanner.model.fleet import Downtime
from mineplanner.model.problems import InputError
from mineplanner.model.project import Project
from mineplanner.model.values import Moment, Record

T = TypeVar("T")

# The fields in which a date means the end of that day. In every other it means the start.
END_OF_DAY = frozenset(("due", "available_until", "end", "at"))
DATED_PARTS = ("headings", "jobs", "resources", "machines", "holds", "progress")

MAX_REPEATS = 1_000


def with_calendar(project: Project, calendar: Calendar | None) -> Project:
    """Return the project with this calendar. Dates stay the same, or become working days if it is None."""
    if calendar is None and project.calendar:
        project = replace(project, **{key: in_days(getattr(project, key), project.calendar) for key in DATED_PARTS})
    return checked(replace(project, calendar=calendar))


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


def add_downtime(project: Project, machine_ids: Iterable[str], spans: Iterable[Downtime]) -> Project:
    added = [_checked_span(project, span) for span in spans]
    return _with_downtime(project, {name: [*project.machine_by_id[name].downtime, *added] for name in machine_ids})


def replace_downtime(project: Project, machine_id: str, old: Downtime, new: Downtime | None) -> Project:
    """Replace one span of the machine's downtime, or remove it if `new` is None."""
    others = [span for span in project.machine_by_id[machine_id].downtime if span != old]
    return _with_downtime(project, {machine_id: [*others, _checked_span(project, new)] if new else others})


def _checked_span(project: Project, span: Downtime) -> Downtime:
    """Return the span. Raise `InputError` if it ends before it starts, or has a date that cannot be used."""
    dates = [moment for moment in (span.start, span.end) if isinstance(moment, dt.date)]
    require_usable_dates(project, *dates)
    if dates != sorted(dates) or project.deadline(span.end) < project.release(span.start):
        raise InputError("downtime cannot end before it starts")
    return span


def downtime_of(project: Project, start: float, days: float) -> Downtime:
    """Return a span of `days` working days from `start`: as dates if there is a calendar and the days are whole."""
    if project.calendar and days >= 1 and start % 1 == 0 and days % 1 == 0:
        return Downtime(project.calendar.start_date(start), project.calendar.end_date(start + days))
    return Downtime(start, start + days)


def repeated_downtime(project: Project, first: Moment, days: float, weeks: int, until: Moment) -> list[Downtime]:
    """Return spans of `days` working days that start at `first` and repeat every `weeks` weeks, up to `until`."""
    require_usable_dates(project, first, until)
    last = project.deadline(until)
    starts = list(islice(takewhile(lambda time: time < last, _weekly(project, first, weeks)), MAX_REPEATS + 1))
    if not starts:
        raise InputError("the repetition ends before it starts")
    if len(starts) > MAX_REPEATS:
        raise InputError(f"that repeats more than {MAX_REPEATS:,} times; let it end sooner")
    return [downtime_of(project, start, days) for start in starts]


def _weekly(project: Project, first: Moment, weeks: int) -> Iterator[float]:
    """Yield the start of each repeat. A date keeps its weekday whatever holidays there are."""
    if isinstance(first, dt.date):
        ordinals = range(first.toordinal(), dt.date.max.toordinal(), 7 * weeks)
        return (project.release(dt.date.fromordinal(ordinal)) for ordinal in ordinals)
    return count(first, weeks * (len(set(project.calendar.workdays)) if project.calendar else 7))


def _with_downtime(project: Project, spans: dict[str, list[Downtime]]) -> Project:
    """Return the project with these spans for each machine, sorted by start and without duplicates."""
    ordered = {
        name: sorted(dict.fromkeys(each), key=lambda span: project.release(span.start)) for name, each in spans.items()
    }
    return update_each(project, "machine", {name: {"downtime": tuple(each)} for name, each in ordered.items()})
