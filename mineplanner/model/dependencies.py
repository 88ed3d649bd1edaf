"""What each task of a plan has to wait for, and how far each heading can slip. The schedule must fit the project."""

from collections.abc import Iterator
from operator import attrgetter
from typing import Literal, NamedTuple

from msgspec import Struct

from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive, JobTask, MachineTask, Schedule, Task, Transport
from mineplanner.model.values import TIME_TOLERANCE

# The first four are the end of another task; the last two are dates.
Reason = Literal["machine", "face", "after", "route", "available_from", "not_before"]


class Dependency(Struct, frozen=True, gc=False):
    """A task cannot start before `time`, which is the end of `task` where there is one."""

    reason: Reason
    time: float
    task: Task | None = None


class Link(NamedTuple):
    """A task, with the last thing that it had to wait for."""

    task: Task
    awaited: Dependency

    @property
    def delay(self) -> float:
        """The days that the plan chose to wait beyond that."""
        days = self.task.start - self.awaited.time
        return days if days > TIME_TOLERANCE else 0.0


Dependencies = dict[Task, list[Dependency]]


def find_dependencies(project: Project, schedule: Schedule) -> Dependencies:
    """For each task, in order of start: its machine's previous task or arrival, then all else that it needs.

    With each machine's order and routes kept, any times that respect these make a valid plan.
    """
    openers = _openers(project, schedule)
    previous: dict[str, MachineTask] = {}
    found: Dependencies = {}
    for task in schedule.tasks:
        if isinstance(task, JobTask):
            after = (schedule.work[name] for name in project.job_by_id[task.job].after if name in schedule.work)
            found[task] = [Dependency("not_before", 0.0), *(Dependency("after", each.end, each) for each in after)]
            continue
        before = previous.get(task.machine)
        others = (
            _drive_needs(project, schedule, task, _opener_for(task, before, openers))
            if isinstance(task, Drive)
            else _route_needs(schedule, task)
        )
        found[task] = [_machine_need(project, task, before), *others]
        previous[task.machine] = task
    return found


def waited_for(dependencies: Dependencies, task: Task) -> Link:
    """Where the machine and something else come free together, the machine is named."""
    needs = dependencies[task]
    last = max(need.time for need in needs)
    return Link(task, next(need for need in needs if need.time >= last - TIME_TOLERANCE))


def chain_to(dependencies: Dependencies, task: Task) -> list[Link]:
    """The task, what it waited for, what that waited for, and so on back to the start or to a date."""
    chain = [waited_for(dependencies, task)]
    # The length is limited since tasks shorter than the tolerance could wait for each other.
    while (earlier := chain[-1].awaited.task) and len(chain) < len(dependencies):
        chain.append(waited_for(dependencies, earlier))
    return chain


def slack_by_task(project: Project, schedule: Schedule, dependencies: Dependencies | None = None) -> dict[Task, float]:
    """Working days that each task can slip, with all that waits for it, before a due date or the plan's end does.

    It is below 0 on the way to a missed date.
    """
    dependencies = dependencies or find_dependencies(project, schedule)
    latest_end = dict.fromkeys(dependencies, schedule.makespan)
    for heading, due in project.due_times.items():
        latest_end[schedule.work[heading]] = min(due, schedule.makespan)
    for task, needs in reversed(dependencies.items()):
        latest_start = latest_end[task] - (task.end - task.start)
        for need in needs:
            if need.task and latest_start < latest_end[need.task]:
                latest_end[need.task] = latest_start
    return {task: 0.0 if abs(end - task.end) <= TIME_TOLERANCE else end - task.end for task, end in latest_end.items()}


def slack_by_heading(project: Project, schedule: Schedule) -> dict[str, float]:
    """`slack_by_task` for the drives, by heading id."""
    slack = slack_by_task(project, schedule)
    return {heading: slack[drive] for heading, drive in schedule.drives.items()}


def _openers(project: Project, schedule: Schedule) -> dict[str, Drive]:
    """The drive that opens each crossing which is not open from the start."""
    last_first, is_open = sorted(schedule.drives.values(), key=attrgetter("end"), reverse=True), project.open_at_start
    return {drive.target: drive for drive in last_first if drive.target not in is_open}


def _opener_for(drive: Drive, before: MachineTask | None, openers: dict[str, Drive]) -> Drive | None:
    """A machine that has itself come to the face needs no other to open it."""
    has_been_there = before is not None and drive.source in (before.source, before.target)
    return None if has_been_there else openers.get(drive.source)


def _machine_need(project: Project, task: MachineTask, before: Task | None) -> Dependency:
    if before:
        return Dependency("machine", before.end, before)
    return Dependency("available_from", project.release(project.machine_by_id[task.machine].available_from))


def _drive_needs(project: Project, schedule: Schedule, drive: Drive, opener: Drive | None) -> Iterator[Dependency]:
    heading = project.heading_by_id[drive.heading]
    if opener:
        yield Dependency("face", opener.end, opener)
    for name in heading.after:
        if predecessor := schedule.drives.get(name):
            yield Dependency("after", predecessor.end, predecessor)
    if heading.not_before is not None:
        yield Dependency("not_before", project.release(heading.not_before))


def _route_needs(schedule: Schedule, move: Transport) -> Iterator[Dependency]:
    drives = schedule.drives
    return (Dependency("route", drives[step].end, drives[step]) for step in move.route if step in drives)
