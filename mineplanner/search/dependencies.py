"""What each task of a valid plan had to wait for, and how far it can slip. The times come from the timing core."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Literal, NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from mineplanner.model.continuation import Continuation
from mineplanner.model.plan import transports_by_heading
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive, JobTask, Schedule, Task, Transport, WorkTask
from mineplanner.model.values import TIME_TOLERANCE
from mineplanner.search.kernels.records import NONE
from mineplanner.search.kernels.workings import WHOLE_LANE
from mineplanner.search.problem_data import ProblemData
from mineplanner.search.timer import Timer

# The first four are the end of another task, and the next three dates. The last two are listed only where they bind.
Reason = Literal["machine", "face", "after", "route", "available_from", "not_before", "hold", "resource", "downtime"]


class Dependency(Struct, frozen=True, gc=False):
    """A task cannot start before `time`: the end of `task` plus any `lag`, or else a date.

    For a `resource`, the task is one that held it, if any; for downtime, the last that was waited for before it.
    """

    reason: Reason
    time: float
    task: Task | None = None
    lag: float = 0.0
    resource: str | None = None


class Link(NamedTuple):
    """A task, with the last thing that it had to wait for."""

    task: Task
    awaited: Dependency

    @property
    def delay(self) -> float:
        """Return the days that the plan chose to wait beyond that."""
        days = self.task.start - self.awaited.time
        return days if days > TIME_TOLERANCE else 0.0


Dependencies = dict[Task, list[Dependency]]


def find_dependencies(project: Project, schedule: Schedule) -> Dependencies:
    """Return for each task, in order of start, its machine's previous task or arrival, then all else that it needs.

    With each machine's order and routes kept, and no resource short, any times that respect these make a valid plan.
    """
    if not schedule.tasks:
        return {}
    timer, moves = _followed(project, schedule), transports_by_heading(schedule)
    tasks = [schedule.work[timer.data.work_ids[row]] for row in timer.steps["work"].tolist()]
    explanations = timer.explanations[["cause", "opener", "scarce", "earliest_start"]].tolist()
    lanes: dict[str, dict[int, Drive]] = defaultdict(dict)
    found: Dependencies = {}
    for task, lane, (cause, opener, scarce, earliest) in zip(
        tasks, timer.steps["lane"].tolist(), explanations, strict=True
    ):
        needs = _machine_needs(project, task, lanes[task.machine], lane) if isinstance(task, Drive) else []
        if move := moves.get(task.work):
            found[move] = _with_downtime(project, move, [*needs, *_route_needs(schedule, move)])
            needs = [Dependency("machine", move.end, move)]
        if opener != NONE:
            needs.append(Dependency("face", tasks[opener].end, tasks[opener]))
        needs += _work_needs(project, schedule, task)
        if scarce != NONE:
            holder = tasks[cause] if cause != NONE else None
            needs.append(Dependency("resource", earliest, holder, resource=timer.data.resource_ids[scarce]))
        found[task] = _with_downtime(project, task, needs) if isinstance(task, Drive) else needs or [_PROJECT_START]
    return {task: found[task] for task in schedule.tasks}


def waited_for(dependencies: Dependencies, task: Task) -> Link:
    """Return the task's last need. Where the machine and something else come free together, the machine is named."""
    needs = dependencies[task]
    last = max(need.time for need in needs)
    return Link(task, next(need for need in needs if need.time >= last - TIME_TOLERANCE))


def chain_to(dependencies: Dependencies, task: Task) -> list[Link]:
    """Return the task, what it waited for, what that waited for, and so on back to the start or to a date."""
    chain = [waited_for(dependencies, task)]
    while earlier := chain[-1].awaited.task:
        chain.append(waited_for(dependencies, earlier))
    return chain


def float_by_task(project: Project, schedule: Schedule) -> dict[Task, float]:
    """Return the days that each task can slip, with all that waits for it, before a date or the plan's end does.

    It is below 0 on the way to a missed date.
    """
    if not schedule.tasks:
        return {}
    timer, moves = _followed(project, schedule), transports_by_heading(schedule)
    latest: dict[Task, float] = {}
    times = timer.explanations[["latest_departure", "latest_start"]].tolist()
    for row, (departure, start) in zip(timer.steps["work"].tolist(), times, strict=True):
        task = schedule.work[timer.data.work_ids[row]]
        latest[task] = start
        if move := moves.get(task.work):
            latest[move] = departure
    return {task: 0.0 if abs(days := latest[task] - task.start) <= TIME_TOLERANCE else days for task in schedule.tasks}


def float_by_work(project: Project, schedule: Schedule) -> dict[str, float]:
    """Return `float_by_task` for the headings and jobs, by id."""
    floats = float_by_task(project, schedule)
    return {name: floats[task] for name, task in schedule.work.items()}


def joined_dependencies(rest: Continuation) -> Dependencies:
    """Return `find_dependencies` for the tasks of a plan that follow its record of progress, which itself has none."""
    found = find_dependencies(rest.remainder, rest.plan)
    if rest.past is None:
        return found
    return {
        rest.whole_task(task): [replace(need, task=need.task and rest.whole_task(need.task)) for need in needs]
        for task, needs in found.items()
    }


def joined_floats(rest: Continuation) -> dict[Task, float]:
    """Return `float_by_task` for the tasks of a plan that follow its record of progress."""
    return {rest.whole_task(task): days for task, days in float_by_task(rest.remainder, rest.plan).items()}


_PROJECT_START = Dependency("available_from", 0.0)


def _followed(project: Project, schedule: Schedule) -> Timer:
    timer = Timer(ProblemData(project, for_search=False))
    timer.follow(schedule)
    return timer


def _machine_needs(project: Project, drive: Drive, lanes: dict[int, Drive], lane: int) -> list[Dependency]:
    """Return the drives that its machine must have ended, and book it on its lane."""
    before = (
        list(lanes.values()) if lane == WHOLE_LANE else list(filter(None, [lanes.get(lane) or lanes.get(WHOLE_LANE)]))
    )
    if lane == WHOLE_LANE:
        lanes.clear()
    lanes[lane] = drive
    needs = [Dependency("machine", task.end, task) for task in before]
    return needs or [Dependency("available_from", project.stays[drive.machine].arrives)]


def _route_needs(schedule: Schedule, move: Transport) -> Iterator[Dependency]:
    drives = schedule.drives
    return (Dependency("route", drives[step].end, drives[step]) for step in move.route if step in drives)


def _work_needs(project: Project, schedule: Schedule, task: WorkTask) -> Iterator[Dependency]:
    work = project.job_by_id[task.job] if isinstance(task, JobTask) else project.heading_by_id[task.heading]
    for name in work.after:
        if predecessor := schedule.work.get(name):
            lag = work.lags.get(name, 0.0)
            yield Dependency("after", predecessor.end + lag, predecessor, lag)
    if work.not_before is not None:
        yield Dependency("not_before", project.release(work.not_before))
    if work.id in project.holds and (hold := project.release(project.holds[work.id])) <= task.start + TIME_TOLERANCE:
        yield Dependency("hold", hold)


def _with_downtime(project: Project, task: Drive | Transport, needs: list[Dependency]) -> list[Dependency]:
    if stay := project.stays[task.machine].downtime and project.stays[task.machine]:
        last = max(needs, key=lambda need: need.time)
        if task.start > last.time + TIME_TOLERANCE and stay.days_up(last.time, task.start) <= TIME_TOLERANCE:
            return [*needs, Dependency("downtime", task.start, last.task)]
    return needs
