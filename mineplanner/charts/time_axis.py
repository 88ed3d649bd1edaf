"""Working time along a chart: calendar days where the project has a calendar, and working days where it has none."""

import datetime as dt
import math
from collections.abc import Callable
from typing import NamedTuple

from mineplanner.model.calendar import Calendar, ending_day, starting_day
from mineplanner.model.project import Project
from mineplanner.model.wording import MONTHS, number


class Tick(NamedTuple):
    """A mark on a time axis. `period` is the month or year, on the first tick that lies in it."""

    position: float
    label: str
    period: str = ""


def calendar_until(project: Project, time: float) -> Calendar | None:
    """Return the project's calendar, or None if `time` lies beyond the last date there is."""
    calendar = project.calendar
    return calendar if calendar and time < calendar.time_at_start_of(dt.date(dt.MAXYEAR, 1, 1)) else None


def round_step(least: float) -> float:
    """Return the smallest of …, 1, 2, 5, 10, 20, … that is at least this large."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least * (1 - 1e-9))


class TimeAxis:
    """Maps working time to positions in days from the left end. They run to `length`, which is at time `until`."""

    def __init__(self, project: Project, until: float) -> None:
        self.project = project
        self.calendar = calendar_until(project, until)
        self.until = ending_day(until)
        self.length = self.end(self.until)

    def start(self, time: float) -> float:
        """Return the position of a start at this time, which is after any days off."""
        return self._within_day(time, starting_day(time) - 1)

    def end(self, time: float) -> float:
        """Return the position of an end at this time, which is before any days off."""
        return self._within_day(time, ending_day(time) - 1)

    def due(self, work_id: str) -> float:
        due = self.project.work_by_id[work_id].due
        if self.calendar and isinstance(due, dt.date):
            return max(0, (due - self.calendar.start).days + 1)
        return self.end(self.project.due_times[work_id])

    def days_off(self) -> list[int]:
        if not (calendar := self.calendar):
            return []
        return [day for day in range(int(self.length)) if not calendar.is_workday(calendar.start + dt.timedelta(day))]

    def ticks(self, most: float) -> list[Tick]:
        """Return about `most` ticks or fewer.

        Dates are round, except the first day, which is added if there is room.
        """
        least_days = self.length / max(1.0, most)
        if self.calendar is None:
            step = round_step(least_days * max(1.0, len(number(self.length, 0)) / 3.5))
            return [Tick(n * step, number(n * step, 2)) for n in range(int(self.length / step + 1e-9) + 1)]
        start = self.calendar.start
        days, named = _dates(start, start + dt.timedelta(self.length - 1), least_days)
        if not days or (days[0] - start).days >= 0.8 * least_days:
            days.insert(0, start)
        ticks, last_period = [], ""
        for day in days:
            label, period = named(day)
            ticks.append(Tick((day - start).days, label, period if period != last_period else ""))
            last_period = period
        return ticks

    def _within_day(self, time: float, index: int) -> float:
        return (self.calendar.workday(index) - self.calendar.start).days + time - index if self.calendar else time


def _dates(
    first: dt.date, last: dt.date, least_days: float
) -> tuple[list[dt.date], Callable[[dt.date], tuple[str, str]]]:
    """Return round dates, and the function that gives each its label and its period."""
    if least_days <= 14:
        step = next(days for days in (1, 2, 7, 14) if days >= least_days * 0.7)
        offsets = range(-first.weekday() % 7 if step >= 7 else 0, (last - first).days + 1, step)
        days = [first + dt.timedelta(offset) for offset in offsets]
        return days, lambda day: (str(day.day), f"{MONTHS[day.month - 1]} {day.year}")
    months = next((months for months in (1, 2, 3, 6) if months * 30.5 >= least_days), 0)
    step = months or 12 * max(1, int(round_step(least_days / 365 * 1.2)))
    counts = range(first.year * 12 + first.month - 1 + (first.day > 1), last.year * 12 + last.month)
    days = [dt.date(count // 12, count % 12 + 1, 1) for count in counts if count % step == 0]
    return days, lambda day: (MONTHS[day.month - 1], str(day.year)) if months else (str(day.year), "")
