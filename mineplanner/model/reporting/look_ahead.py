"""What each machine does in the next weeks."""

from typing import NamedTuple

from mineplanner.model.figures import task_range
from mineplanner.model.profiles import advance, share_done
from mineplanner.model.project import Project
from mineplanner.model.reporting.periods import Periods
from mineplanner.model.schedule import Drive, MachineTask, Schedule
from mineplanner.model.values import TIME_TOLERANCE

DEFAULT_WEEKS, MAX_WEEKS = 4, 13


class UpcomingTask(NamedTuple):
    """A machine's task, or with no `task` its downtime. `faces` has a drive's metres at each edge of the weeks."""

    start: float
    end: float
    task: MachineTask | None = None
    faces: tuple[float, ...] = ()


def upcoming_tasks(project: Project, schedule: Schedule, machine_id: str, weeks: Periods) -> list[UpcomingTask]:
    """Return a machine's tasks and downtime that reach into the weeks, in order of start."""
    edges = weeks.edges

    def faces(task: MachineTask) -> tuple[float, ...]:
        if not isinstance(task, Drive):
            return ()
        spans, (first, last) = advance(project, task), task_range(project, task)
        return tuple(first + (last - first) * share_done(spans, time) for time in edges)

    def is_within(start: float, end: float) -> bool:
        return start < edges[-1] - TIME_TOLERANCE and end > edges[0] + TIME_TOLERANCE

    tasks = (task for task in schedule.tasks_of(machine_id) if is_within(task.start, task.end))
    down = (UpcomingTask(*span) for span in project.stays[machine_id].downtime if is_within(*span))
    return sorted(
        [*(UpcomingTask(task.start, task.end, task, faces(task)) for task in tasks), *down], key=lambda each: each.start
    )
