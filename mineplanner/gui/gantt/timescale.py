"""The Gantt chart's time axis: positions, which count calendar days, and the labelled periods of its header."""

import datetime as dt
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mineplanner.charts.time_axis import calendar_until, round_step
from mineplanner.model.calendar import WEEK, Calendar
from mineplanner.model.project import Project
from mineplanner.model.values import TIME_TOLERANCE, Moment
from mineplanner.model.wording import MONTHS, number

Floats = NDArray[np.float64]
LAST_DAY = dt.date.max.toordinal()


class TimeScale:
    """Converts working times to positions, for thousands at once. With no calendar, the two are the same."""

    def __init__(self, project: Project, until: float) -> None:
        self._project = project
        self.calendar = calendar = calendar_until(project, until)
        if calendar:
            self._first = np.datetime64(calendar.start)
            week = [day in calendar.workdays for day in WEEK]
            self._workdays = np.busdaycalendar(week, np.array(calendar.holidays, dtype="datetime64[D]"))

    def starts(self, times: ArrayLike) -> Floats:
        """Return the positions of work that starts at these times, which lie after any days off."""
        values = np.asarray(times, dtype=float)
        return self._within_day(values, np.floor(values + TIME_TOLERANCE))

    def ends(self, times: ArrayLike) -> Floats:
        """Return the positions of work that ends at these times, which lie before any days off."""
        values = np.asarray(times, dtype=float)
        return self._within_day(values, np.maximum(0, np.ceil(values - TIME_TOLERANCE) - 1))

    def releases(self, moments: Sequence[Moment]) -> Floats:
        """Return the moments' positions, taking a date as the start of that day, even on a day off."""
        return self._with_dates(self.starts([self._project.release(each) for each in moments]), moments, 0)

    def deadlines(self, moments: Sequence[Moment]) -> Floats:
        """Return the moments' positions, taking a date as the end of that day."""
        return self._with_dates(self.ends([self._project.deadline(each) for each in moments]), moments, 1)

    def day_at(self, position: float) -> Moment:
        """Return the day at that position: a date, or a whole number if there is no calendar."""
        days = int(max(0.0, position))
        return self._date_after(self.calendar, days) if self.calendar else float(days)

    def time_at(self, position: float) -> float:
        position = max(0.0, position)
        if self.calendar is None:
            return position
        day = self._date_after(self.calendar, int(position))
        return self.calendar.time_at_start_of(day) + (position % 1 if self.calendar.is_workday(day) else 0)

    def days_off(self, left: float, right: float) -> Floats:
        if self.calendar is None:
            return np.empty(0)
        days = np.arange(max(0, int(left)), int(right) + 1)
        off: Floats = days[~np.is_busday(self._first + days, busdaycal=self._workdays)].astype(float)
        return off

    @staticmethod
    def _date_after(calendar: Calendar, days: int) -> dt.date:
        return dt.date.fromordinal(min(calendar.start.toordinal() + days, dt.date.max.toordinal()))

    def _with_dates(self, positions: Floats, moments: Sequence[Moment], days_on: int) -> Floats:
        for index, moment in enumerate(moments):
            if self.calendar and isinstance(moment, dt.date):
                positions[index] = max(0, (moment - self.calendar.start).days + days_on)
        return positions

    def _within_day(self, times: Floats, days: Floats) -> Floats:
        if self.calendar is None:
            return times
        dates = np.busday_offset(self._first, days.astype(np.int64), roll="forward", busdaycal=self._workdays)
        positions: Floats = (dates - self._first).astype(float) + times - days
        return positions


class Period(NamedTuple):
    left: float
    right: float
    label: str


class _Unit(NamedTuple):
    """A period of some months, or else of some days. `characters` is the width that its label needs."""

    months: int
    days: float
    characters: float
    label: Callable[[dt.date], str]


def _months(count: int, characters: float, label: Callable[[dt.date], str]) -> _Unit:
    return _Unit(count, count * 30, characters, label)


def _years(count: int) -> _Unit:
    return _months(12 * count, 6, lambda day: str(day.year))


_MONTH = _months(1, 9, lambda day: f"{MONTHS[day.month - 1]} {day.year}")
_TIERS = (
    (_MONTH, _Unit(0, 1, 8, lambda day: f"{WEEK[day.weekday()].title()} {day.day}")),
    (_MONTH, _Unit(0, 1, 3, lambda day: str(day.day))),
    (_MONTH, _Unit(0, 7, 4, lambda day: str(day.day))),
    (_years(1), _months(1, 4.3, lambda day: MONTHS[day.month - 1])),
    (_years(1), _months(3, 4, lambda day: f"Q{(day.month + 2) // 3}")),
    (_months(120, 6, lambda day: f"{day.year}s"), _years(1)),
    (_years(100), _years(10)),
    (_years(1000), _years(100)),
    (_years(10_000), _years(1000)),
)


def tiers(calendar: Calendar | None, left: float, right: float, days_per_character: float) -> list[list[Period]]:
    """Return the periods of the header's upper and lower row between two positions, as suits the zoom."""
    if calendar is None:
        return [[Period(left, right, "Working day")], _working_days(left, right, days_per_character)]
    units = next((pair for pair in _TIERS if pair[1].days >= pair[1].characters * days_per_character), _TIERS[-1])
    return [list(_periods(calendar.start.toordinal(), unit, left, right)) for unit in units]


def _working_days(left: float, right: float, days_per_character: float) -> list[Period]:
    """Return periods named for their first day. Day 1 runs from time 0 to 1, and others start on round days."""
    step = max(1.0, round_step((len(number(right, 0)) + 3) * days_per_character))
    days = (count * step for count in range(int(max(0, left + 1) / step), int((right + 1) / step) + 1))
    return [Period(max(0, day - 1), day + step - 1, number(max(1, day), 0)) for day in days]


def _periods(origin: int, unit: _Unit, left: float, right: float) -> Iterator[Period]:
    ordinal = min(origin + int(max(0, left)), LAST_DAY)
    if unit.months:
        day = dt.date.fromordinal(ordinal)
        ordinal = _first_of_month((day.year * 12 + day.month - 1) // unit.months * unit.months)
    else:
        ordinal -= (ordinal - 1) % int(unit.days)  # ordinal 1 is a Monday
    while ordinal - origin < right and ordinal <= LAST_DAY:
        day = dt.date.fromordinal(ordinal)
        month = (day.year * 12 + day.month - 1) // unit.months * unit.months if unit.months else 0
        following = _first_of_month(month + unit.months) if unit.months else ordinal + int(unit.days)
        yield Period(ordinal - origin, following - origin, unit.label(day))
        ordinal = following


def _first_of_month(months: int) -> int:
    year, month = divmod(max(12, months), 12)
    return dt.date(year, month + 1, 1).toordinal() if year <= dt.MAXYEAR else LAST_DAY + 1
