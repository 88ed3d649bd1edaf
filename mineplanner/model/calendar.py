"""Working time and dates. Time 0 is the start of the first working day; time 5.0 is the end of the fifth."""

import datetime as dt
import math
from bisect import bisect_left
from functools import cached_property
from typing import Literal, get_args

from mineplanner.model.values import TIME_TOLERANCE, Record

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
WEEK: tuple[Weekday, ...] = get_args(Weekday)


class Calendar(Record, frozen=True, dict=True):
    """The project's first day and its working days. It converts between dates and working time."""

    start: dt.date
    workdays: tuple[Weekday, ...] = WEEK
    holidays: tuple[dt.date, ...] = ()

    def is_workday(self, day: dt.date) -> bool:
        return WEEK[day.weekday()] in self.workdays and day not in self.holidays

    def time_at_start_of(self, day: dt.date) -> float:
        return float(self._workdays_before(day.toordinal()))

    def time_at_end_of(self, day: dt.date) -> float:
        return float(self._workdays_before(day.toordinal() + 1))

    def workday(self, index: int) -> dt.date:
        """Return the date of a working day, counted from 0. Beyond the year 9999, return the last possible date."""
        if index in self._known_workdays:
            return self._known_workdays[index]
        first = self.start.toordinal()
        latest = min(first + 7 * (index + len(self.holidays) + 1), dt.date.max.toordinal())
        offset = bisect_left(range(first, latest), index + 1, key=lambda day: self._workdays_before(day + 1))
        return self._known_workdays.setdefault(index, dt.date.fromordinal(first + offset))

    def start_date(self, time: float) -> dt.date:
        """Return the date on which work starts, if it starts at this working time."""
        return self.workday(starting_day(time) - 1)

    def end_date(self, time: float) -> dt.date:
        """Return the date on which work ends, if it ends at this working time."""
        return self.workday(ending_day(time) - 1)

    def _workdays_before(self, ordinal: int) -> int:
        weeks, days = divmod(max(0, ordinal - self.start.toordinal()), 7)
        counts = self._workdays_into_week
        return weeks * counts[7] + counts[days] - bisect_left(self._lost_workdays, ordinal)

    @cached_property
    def _known_workdays(self) -> dict[int, dt.date]:
        """A cache for `workday`, because a report asks for the same few days tens of thousands of times."""
        return {}

    @cached_property
    def _workdays_into_week(self) -> list[int]:
        works = [WEEK[(self.start.weekday() + day) % 7] in self.workdays for day in range(7)]
        return [sum(works[:days]) for days in range(8)]

    @cached_property
    def _lost_workdays(self) -> list[int]:
        lost = (day for day in self.holidays if day >= self.start and WEEK[day.weekday()] in self.workdays)
        return sorted({day.toordinal() for day in lost})


def starting_day(time: float) -> int:
    """Return the working day, counted from 1, on which work starts if it starts at this time."""
    return max(1, math.floor(time + TIME_TOLERANCE) + 1)


def ending_day(time: float) -> int:
    """Return the working day, counted from 1, on which work ends if it ends at this time."""
    return max(1, math.ceil(time - TIME_TOLERANCE))
