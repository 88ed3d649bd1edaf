"""Working time to positions along the chart, for thousands of tasks at once. A position counts calendar days."""

import datetime as dt
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mineplanner.charts.time_axis import calendar_until
from mineplanner.model.calendar import WEEK, Calendar
from mineplanner.model.project import Project
from mineplanner.model.values import TIME_TOLERANCE, Moment

Floats = NDArray[np.float64]


class TimeScale:
    """With no calendar, a position is the working time itself."""

    def __init__(self, project: Project, until: float) -> None:
        self._project = project
        self.calendar = calendar = calendar_until(project, until)
        if calendar:
            self._first = np.datetime64(calendar.start)
            week = [day in calendar.workdays for day in WEEK]
            self._workdays = np.busdaycalendar(week, np.array(calendar.holidays, dtype="datetime64[D]"))

    def starts(self, times: ArrayLike) -> Floats:
        """Where work that starts at these times starts: after any days off."""
        values = np.asarray(times, dtype=float)
        return self._within_day(values, np.floor(values + TIME_TOLERANCE))

    def ends(self, times: ArrayLike) -> Floats:
        """Where work that ends at these times ends: before any days off."""
        values = np.asarray(times, dtype=float)
        return self._within_day(values, np.maximum(0, np.ceil(values - TIME_TOLERANCE) - 1))

    def releases(self, moments: Sequence[Moment]) -> Floats:
        """Where these moments lie, a date meaning the start of that day. It stays where it is, even on a day off."""
        return self._with_dates(self.starts([self._project.release(each) for each in moments]), moments, 0)

    def deadlines(self, moments: Sequence[Moment]) -> Floats:
        """Where these moments lie, a date meaning the end of that day."""
        return self._with_dates(self.ends([self._project.deadline(each) for each in moments]), moments, 1)

    def day_at(self, position: float) -> Moment:
        """The start of the day at that position: a date, or a whole number with no calendar."""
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
        for number, moment in enumerate(moments):
            if self.calendar and isinstance(moment, dt.date):
                positions[number] = max(0, (moment - self.calendar.start).days + days_on)
        return positions

    def _within_day(self, times: Floats, days: Floats) -> Floats:
        if self.calendar is None:
            return times
        dates = np.busday_offset(self._first, days.astype(np.int64), roll="forward", busdaycal=self._workdays)
        positions: Floats = (dates - self._first).astype(float) + times - days
        return positions
