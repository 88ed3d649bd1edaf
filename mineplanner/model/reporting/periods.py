"""Reporting periods: the calendar's weeks, months, quarters or years, or with no calendar runs of working days."""

import datetime as dt
import math
from collections.abc import Iterator
from itertools import count, islice, pairwise, takewhile
from typing import Literal, NamedTuple, get_args

from mineplanner.model.calendar import Calendar, ending_day, starting_day
from mineplanner.model.project import Project
from mineplanner.model.wording import MONTHS

Unit = Literal["week", "month", "quarter", "year"]
UNITS: tuple[Unit, ...] = get_args(Unit)
MONTHS_IN: dict[Unit, int] = {"month": 1, "quarter": 3, "year": 12}
# With no calendar, a period is this many working days.
DAYS_IN: dict[Unit, int] = {"week": 7, "month": 30, "quarter": 90, "year": 360}
MAX_PERIODS = 10_000


class Period(NamedTuple):
    """One period. `key` is for programs, and sorts in order. `start` and `end` are working times.

    With no calendar, `first_day` and `last_day` are numbers of working days.
    """

    key: str
    name: str
    start: float
    end: float
    first_day: dt.date | int
    last_day: dt.date | int

    @property
    def short_name(self) -> str:
        """The name for a narrow space, such as "Mar ’27"."""
        if isinstance(self.last_day, int):
            return f"day {self.last_day:,}"
        return f"{self.name[:-4]}’{self.name[-2:]}" if " " in self.name else self.name


class Periods(NamedTuple):
    """Periods that follow each other. `unit` is "period" if they are runs of working days."""

    unit: str
    each: list[Period]

    @property
    def edges(self) -> list[float]:
        """The working time at which each begins, and at which the last ends."""
        return [*(period.start for period in self.each), *(period.end for period in self.each[-1:])]

    def until(self, time: float) -> "Periods":
        """Return the periods up to the one in which work ends, if it ends at this time."""
        return self._replace(each=[period for period in self.each if period.start < ending_day(time)])


def periods_until(project: Project, until: float, unit: Unit = "month", most: int = MAX_PERIODS) -> Periods:
    """Return the periods from the project's start to a time. A longer unit is used if there would be over `most`."""
    units, calendar, days = UNITS[UNITS.index(unit) :], project.calendar, ending_day(until)
    if calendar and calendar.end_date(until).year < dt.MAXYEAR:
        for each in units:
            dated = takewhile(lambda period: period.start < days, _dated(calendar, calendar.workday(0), each))
            if len(periods := list(islice(dated, most + 1))) <= most:
                return Periods(each, periods)
    years = DAYS_IN["year"] * math.ceil(days / most / DAYS_IN["year"])
    step = next((DAYS_IN[each] for each in units if days <= most * DAYS_IN[each]), years)
    return Periods("period", [_run_of_days(start, min(days, start + step)) for start in range(0, days, step)])


def weeks_from(project: Project, start: float, weeks: int) -> Periods:
    """Return so many whole weeks from the time `start`. If that is in mid-week, the rest of its week comes first."""
    day, calendar = starting_day(start) - 1, project.calendar
    if calendar and (first := calendar.workday(day)).year < dt.MAXYEAR - 1:
        current, *following = islice(_dated(calendar, first, "week"), weeks + 1)
        following = following[:-1] if current.start == day else following
        return Periods("week", [current._replace(start=day, first_day=first), *following])
    step = DAYS_IN["week"]
    return Periods("period", [_run_of_days(begins, begins + step) for begins in range(day, day + weeks * step, step)])


def _run_of_days(start: int, end: int) -> Period:
    return Period(f"days {start + 1}-{end}", f"days {start + 1:,}–{end:,}", start, end, start + 1, end)


def _dated(calendar: Calendar, start: dt.date, unit: Unit) -> Iterator[Period]:
    for first, following in pairwise(_first_days(start, unit)):
        times = calendar.time_at_start_of(first), calendar.time_at_start_of(following)
        yield Period(*_names(first, unit), *times, first, following - dt.timedelta(1))


def _first_days(start: dt.date, unit: Unit) -> Iterator[dt.date]:
    """Yield the first day of each period, from the period that holds `start` until the dates run out."""
    if unit == "week":
        return map(dt.date.fromordinal, range(start.toordinal() - start.weekday(), dt.date.max.toordinal(), 7))
    step, month = MONTHS_IN[unit], start.year * 12 + start.month - 1
    months = takewhile(lambda month: month // 12 <= dt.MAXYEAR, count(month - month % step, step))
    return (dt.date(month // 12, month % 12 + 1, 1) for month in months)


def _names(first: dt.date, unit: Unit) -> tuple[str, str]:
    """Return the key and the name. Weeks are numbered as in ISO 8601."""
    if unit == "week":
        year, week, _ = first.isocalendar()
        return f"{year}-W{week:02}", f"W{week} {year}"
    if unit == "month":
        return f"{first.year}-{first.month:02}", f"{MONTHS[first.month - 1]} {first.year}"
    if unit == "quarter":
        quarter = (first.month + 2) // 3
        return f"{first.year}-Q{quarter}", f"Q{quarter} {first.year}"
    return str(first.year), str(first.year)
