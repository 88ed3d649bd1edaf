"""What a plan holds over time: a machine's faces, its idle part, and each resource's load. For charts and reports."""

import heapq
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from mineplanner.model.figures import MachineFigures, days_worked, machine_share, task_share
from mineplanner.model.jobs import Job
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive, JobTask, Schedule, Task, Transport, WorkTask
from mineplanner.model.values import TIME_TOLERANCE


class Span(NamedTuple):
    """So much of something is held from `start` to `end`."""

    start: float
    end: float
    amount: float


def lanes(tasks: Sequence[Task]) -> list[int]:
    """Return a lane for each task, counted from 0, so that none overlaps another in its lane. They come by start."""
    free: list[int] = []
    busy: list[tuple[float, int]] = []
    found = []
    for task in tasks:
        while busy and busy[0][0] <= task.start + TIME_TOLERANCE:
            heapq.heappush(free, heapq.heappop(busy)[1])
        found.append(heapq.heappop(free) if free else len(busy))
        heapq.heappush(busy, (task.end, found[-1]))
    return found


def face_count(project: Project, machine_id: str) -> int:
    sharing = project.type_of(machine_id).sharing
    return sharing.faces if sharing else 1


def face_lanes(project: Project, schedule: Schedule, machine_id: str) -> list[range]:
    """Return the lanes that each of a machine's tasks fills: one for a shared drive, and all of them for any other."""
    tasks, faces = schedule.tasks_of(machine_id), range(face_count(project, machine_id))
    shared = [task for task in tasks if isinstance(task, Drive) and task.shared]
    lane_of = {task: min(lane, faces[-1]) for task, lane in zip(shared, lanes(shared), strict=True)}
    return [range(lane_of[task], lane_of[task] + 1) if task in lane_of else faces for task in tasks]


def load_profile(spans: Iterable[Span]) -> list[Span]:
    """Return the sum of the spans, as spans that follow each other from the first start to the last end."""
    events = sorted(event for start, end, amount in spans for event in ((start, amount, 1), (end, -amount, -1)))
    profile: list[Span] = []
    load, count = 0.0, 0
    for (time, change, step), (following, _, _) in pairwise(events):
        count += step
        load = load + change if count else 0.0  # so that rounding does not pile up
        # Work may overlap the next within the tolerance, which is no load.
        if following - time > TIME_TOLERANCE:
            profile.append(Span(profile[-1].end if profile else time, following, round(load, 9)))
    return profile


def idle_spans(project: Project, schedule: Schedule, figures: MachineFigures) -> list[Span]:
    """Return the times at which a part of a machine is idle, with that part. They take no account of downtime."""
    first, last = figures.counted_from, figures.counted_until
    tasks = schedule.tasks_of(figures.machine)
    held = (Span(task.start, task.end, -machine_share(project, task)) for task in tasks)
    return [span for span in load_profile([Span(first, last, 1.0), *held]) if span.amount > 1e-6]


def resource_holds(project: Project, schedule: Schedule) -> dict[str, dict[WorkTask, float]]:
    """Return what each piece of work holds from its start to its end, by resource id."""
    holds: dict[str, dict[WorkTask, float]] = {resource.id: {} for resource in project.resources}
    for task in schedule.tasks if holds else ():
        if isinstance(task, Transport) or not (work := project.work_by_id[task.work]).uses:
            continue
        # The days that all of the work takes at this task's pace, which in a record need not be that of the rules.
        days = days_worked(project, task) / task_share(project, task)
        for resource in work.uses:
            if amount := project.resource_by_id[resource].held_by(work, days):
                holds[resource][task] = amount
    return holds


def resource_loads(project: Project, schedule: Schedule) -> dict[str, list[Span]]:
    """Return each resource's load over time, by its id. `Project.capacities` gives what it may be."""
    return {
        resource: load_profile(Span(task.start, task.end, amount) for task, amount in holds.items())
        for resource, holds in resource_holds(project, schedule).items()
    }


def last_development(project: Project, schedule: Schedule, job: Job) -> Drive | None:
    """Return the drive that ends last of those that the job waits for: its `after`, and what opens its crossing."""

    def developments() -> Iterator[Drive]:
        yield from (drives[name] for name in job.after if name in drives)
        if job.at is not None and job.at not in project.open_at_start:
            ways = (drives[each.id] for each in project.headings_at[job.at] if each.id in drives)
            yield from sorted(ways, key=lambda drive: drive.end)[:1]

    drives = schedule.drives
    return max(developments(), key=lambda drive: drive.end, default=None)


def development_floats(project: Project, schedule: Schedule) -> dict[str, float]:
    """Return the working days between the end of a job's development and its start, by the id of each that has any."""
    starts = {task.job: task.start for task in reversed(schedule.tasks) if isinstance(task, JobTask)}
    lasts = {job.id: last_development(project, schedule, job) for job in project.jobs if job.id in starts}
    return {job: round(starts[job] - last.end, 6) + 0.0 for job, last in lasts.items() if last}
