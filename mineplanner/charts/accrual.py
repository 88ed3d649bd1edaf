"""How a plan's metres and costs add up over time. A task's share is spread evenly over its days."""

import datetime as dt
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mineplanner.charts.time_axis import calendar_until, round_step
from mineplanner.model.calendar import ending_day
from mineplanner.model.figures import MachineFigures, fleet_figures, task_cost, task_metres
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive, Schedule, Task
from mineplanner.model.wording import MONTHS

DAYS_IN_PERIOD = 30
MOST_PERIODS = 1200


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


def by_period(project: Project, schedule: Schedule) -> list[Period]:
    """By month; by 30 working days where there is no calendar, and by more where the plan runs for centuries."""
    if not schedule.tasks:
        return []
    names, months, starts = zip(*_months(project, schedule) or _runs_of_days(schedule), strict=True)
    sums = np.diff(accrued(project, schedule, [-1.0, *starts[1:], schedule.makespan + 1]))
    return [Period(name, month, *row) for name, month, row in zip(names, months, sums.T.tolist(), strict=True)]


def _months(project: Project, schedule: Schedule) -> list[tuple[str, dt.date | None, float]]:
    if not (calendar := calendar_until(project, schedule.makespan)):
        return []
    first, last = (day.year * 12 + day.month - 1 for day in (calendar.workday(0), calendar.end_date(schedule.makespan)))
    if last - first >= MOST_PERIODS:
        return []
    days = [dt.date(count // 12, count % 12 + 1, 1) for count in range(first, last + 1)]
    return [(f"{MONTHS[day.month - 1]} {day.year}", day, calendar.time_at_start_of(day)) for day in days]


def _runs_of_days(schedule: Schedule) -> list[tuple[str, dt.date | None, float]]:
    days = ending_day(schedule.makespan)
    step = max(DAYS_IN_PERIOD, int(round_step(days / MOST_PERIODS)))
    return [(f"days {start + 1:,}–{min(days, start + step):,}", None, start) for start in range(0, days, step)]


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
