"""A plan against a baseline: planned, actual and forecast metres, and how dates and floats have moved.

The baseline may be of the mine before an edit. Its headings count with today's lengths, and deleted ones not at all.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from mineplanner.model.figures import development_floats, due_margins, task_metres
from mineplanner.model.profiles import advance
from mineplanner.model.project import Project
from mineplanner.model.reporting.accrual import Floats, spread
from mineplanner.model.reporting.periods import Periods, Unit, periods_until
from mineplanner.model.schedule import Drive, Schedule
from mineplanner.model.status import is_past, with_breakdowns


class MetresComparison(NamedTuple):
    """Metres by period: `planned` in the baseline, `actual` up to the status date, and `forecast` after it."""

    periods: Periods
    planned: Floats
    actual: Floats
    forecast: Floats


class Change(NamedTuple):
    """A figure in the baseline and in the current plan. It is None in a plan that does not have it."""

    before: float | None
    now: float | None

    @property
    def moved(self) -> float | None:
        return None if self.before is None or self.now is None else round(self.now - self.before, 6) + 0.0


class DateMove(NamedTuple):
    """How a job, or a heading with a due date, has moved against the baseline. All figures are in working days."""

    work: str
    end: Change
    margin: Change
    total_float: Change
    development_float: Change


def compare_metres(project: Project, schedule: Schedule, baseline: Schedule, unit: Unit) -> MetresComparison:
    """Return the plan's metres by period beside the baseline's.

    Give the project as it is stored, so that a later breakdown does not change what was planned.
    """
    periods = periods_until(project, max(schedule.makespan, baseline.makespan), unit)

    def by_period(of: Schedule, is_counted: Callable[[Drive], bool]) -> Floats:
        mine = project if of.status is None else with_breakdowns(project)
        drives = (task for task in of.tasks if isinstance(task, Drive) and is_counted(task))
        spans = [
            (start, end, share * task_metres(project, drive))
            for drive in drives
            for start, end, share in advance(mine, drive)
        ]
        return spread(spans, np.array(periods.edges, dtype=float))

    return MetresComparison(
        periods,
        planned=by_period(baseline, lambda drive: drive.heading in schedule.drives),
        actual=by_period(schedule, lambda drive: is_past(schedule, drive)),
        forecast=by_period(schedule, lambda drive: not is_past(schedule, drive)),
    )


def date_moves(
    project: Project, schedules: tuple[Schedule, Schedule], floats: tuple[Mapping[str, float], Mapping[str, float]]
) -> list[DateMove]:
    """Return the moves from the first schedule to the second, the greatest delay first. `floats` are by work id."""
    ends = [{name: task.end for name, task in schedule.work.items()} for schedule in schedules]
    margins = [due_margins(project, schedule) for schedule in schedules]
    developments = [development_floats(project, schedule) for schedule in schedules]
    moves = [
        DateMove(name, *(Change(old.get(name), new.get(name)) for old, new in (ends, margins, floats, developments)))
        for name in schedules[1].work
        if name in project.due_times or name in project.job_by_id
    ]
    return sorted(moves, key=lambda move: -(move.end.moved or 0))
