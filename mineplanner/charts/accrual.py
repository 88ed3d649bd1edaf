"""How a plan's metres and costs add up over time. A task's share is spread evenly over its days."""

import datetime as dt
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mineplanner.charts.time_axis import calendar_until, round_step
from mineplanner.model.calendar import Calendar, ending_day
from mineplanner.model.figures import MachineFigures, fleet_figures, task_cost, task_metres
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive, Schedule, Task
from mineplanner.model.wording import MONTHS

DAYS_IN_PERIOD = 30

Unit = Literal["month", "year", "period"]
# Each period's name, its month if it is one, and the working time at which it begins.
Beginnings = list[tuple[str, dt.date | None, float]]


class Accrued(NamedTuple):
    """Totals so far, at each of some times."""

    metres: NDArray[np.float64]
    driving: NDArray[np.float64]
    transport: NDArray[np.float64]
    idle: NDArray[np.float64]


class Period(NamedTuple):
    """`month` is the first day of the calendar month, where the period is one."""

    name: str
    month: dt.date | None
    metres: float
    driving: float
    transport: float
    idle: float

    @property
    def cost(self) -> float:
        return self.driving + self.transport + self.idle


def accrued(project: Project, schedule: Schedule, times: ArrayLike) -> Accrued:
    moments = np.asarray(times, dtype=float)
    totals = np.zeros((len(Accrued._fields), len(moments)))
    for figures in fleet_figures(project, schedule):
        totals += _by_machine(project, schedule.tasks_of(figures.machine), figures, moments)
    return Accrued(*totals)


def by_period(project: Project, schedule: Schedule, most: int) -> tuple[Unit, list[Period]]:
    """By month, or by year where there would be more than `most`. With no calendar, by runs of working days."""
    calendar = calendar_until(project, schedule.makespan)
    unit, beginnings = (calendar and _dates(calendar, schedule.makespan, most)) or _runs_of_days(
        schedule.makespan, most
    )
    if not schedule.tasks:
        return unit, []
    names, months, starts = zip(*beginnings, strict=True)
    sums = np.diff(accrued(project, schedule, [-1.0, *starts[1:], schedule.makespan + 1]))
    return unit, [Period(name, month, *row) for name, month, row in zip(names, months, sums.T.tolist(), strict=True)]


def _dates(calendar: Calendar, makespan: float, most: int) -> tuple[Unit, Beginnings] | None:
    first, last = calendar.workday(0), calendar.end_date(makespan)
    months = range(first.year * 12 + first.month - 1, last.year * 12 + last.month)
    if len(months) <= most:
        days = [dt.date(count // 12, count % 12 + 1, 1) for count in months]
        return "month", [(f"{MONTHS[day.month - 1]} {day.year}", day, calendar.time_at_start_of(day)) for day in days]
    if len(years := range(first.year, last.year + 1)) <= most:
        return "year", [(str(year), None, calendar.time_at_start_of(dt.date(year, 1, 1))) for year in years]
    return None


def _runs_of_days(makespan: float, most: int) -> tuple[Unit, Beginnings]:
    days = ending_day(makespan)
    step = DAYS_IN_PERIOD if days <= most * DAYS_IN_PERIOD else int(round_step(days / most))
    return "period", [
        (f"days {start + 1:,}–{min(days, start + step):,}", None, start) for start in range(0, days, step)
    ]


def _by_machine(
    project: Project, tasks: list[Task], figures: MachineFigures, times: NDArray[np.float64]
) -> NDArray[np.float64]:
    # A task may overlap the next within the tolerance, and interpolation needs times in order.
    knots = np.maximum.accumulate([0.0, *(time for task in tasks for time in (task.start, task.end))])
    totals = np.cumsum([(0.0, 0.0, 0.0, 0.0), *(_shares(project, task) for task in tasks)], axis=0)
    *spent, busy = (np.interp(times, knots, column) for column in np.repeat(totals, 2, axis=0)[:-1].T)
    counted = np.clip(times, figures.counted_from, figures.counted_until) - figures.counted_from
    return np.array([*spent, np.maximum(0.0, counted - busy) * project.type_of(figures.machine).idle_cost])


def _shares(project: Project, task: Task) -> tuple[float, float, float, float]:
    """Metres driven, driving cost, transport cost and days."""
    cost, days = task_cost(project, task), task.end - task.start
    return (task_metres(project, task), cost, 0.0, days) if isinstance(task, Drive) else (0.0, 0.0, cost, days)
