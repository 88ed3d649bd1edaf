"""Working time to positions along the chart, for thousands of tasks at once. A position counts calendar days."""

import datetime as dt

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mineplanner.charts.time_axis import calendar_until
from mineplanner.model.calendar import WEEK
from mineplanner.model.project import Project
from mineplanner.model.values import TIME_TOLERANCE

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

    def dues(self) -> Floats:
        """In the order of the project's `due_times`. A date stays where it is, even on a day off."""
        project = self._project
        positions = self.ends(list(project.due_times.values()))
        for number, name in enumerate(project.due_times):
            if self.calendar and isinstance(due := project.heading_by_id[name].due, dt.date):
                positions[number] = max(0, (due - self.calendar.start).days + 1)
        return positions

    def time_at(self, position: float) -> float:
        position = max(0.0, position)
        if self.calendar is None:
            return position
        day = dt.date.fromordinal(min(self.calendar.start.toordinal() + int(position), dt.date.max.toordinal()))
        return self.calendar.time_at_start_of(day) + (position % 1 if self.calendar.is_workday(day) else 0)

    def days_off(self, left: float, right: float) -> Floats:
        if self.calendar is None:
            return np.empty(0)
        days = np.arange(max(0, int(left)), int(right) + 1)
        off: Floats = days[~np.is_busday(self._first + days, busdaycal=self._workdays)].astype(float)
        return off

    def _within_day(self, times: Floats, days: Floats) -> Floats:
        if self.calendar is None:
            return times
        dates = np.busday_offset(self._first, days.astype(np.int64), roll="forward", busdaycal=self._workdays)
        positions: Floats = (dates - self._first).astype(float) + times - days
        return positions
