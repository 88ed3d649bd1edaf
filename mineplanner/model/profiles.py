"""A plan over time, for charts and reports: how work advances, which faces are busy, and each resource's load."""

import heapq
import math
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from mineplanner.model.figures import MachineFigures, days_worked, machine_share, task_share
from mineplanner.model.jobs import Resource
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive, JobTask, Schedule, Task, Transport, WorkTask
from mineplanner.model.values import TIME_TOLERANCE


class Span(NamedTuple):
    """An `amount` of something that is held, or done, from `start` to `end`."""

    start: float
    end: float
    amount: float


def lanes(tasks: Sequence[Task]) -> list[int]:
    """Return a lane number for each task, so that no two overlap in a lane. The tasks must be in order of start."""
    free: list[int] = []
    busy: list[tuple[float, int]] = []
    found = []
    for task in tasks:
        while busy and busy[0][0] <= task.start + TIME_TOLERANCE:
            heapq.heappush(free, heapq.heappop(busy)[1])
        found.append(heapq.heappop(free) if free else len(busy))
        heapq.heappush(busy, (task.end, found[-1]))
    return found


def face_lanes(project: Project, schedule: Schedule, machine_id: str) -> list[range]:
    """Return the lanes that each of a machine's tasks fills: one for a shared drive, and all of them for any other."""
    tasks, faces = schedule.tasks_of(machine_id), range(project.type_of(machine_id).faces)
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
    """Return the spans in which a machine is idle, each with the share of it that is. Downtime is not taken out."""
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


def capacity_spans(project: Project, resource: Resource) -> list[Span]:
    """Return a resource's capacity over time. The last span never ends, and no limit is an infinite amount."""
    steps = [*project.capacities(resource), (math.inf, math.inf)]
    return [Span(start, end, capacity) for (start, capacity), (end, _) in pairwise(steps)]


def loads_with_capacities(project: Project, schedule: Schedule) -> dict[str, list[tuple[Span, float]]]:
    """Return each resource's load, cut where its capacity changes, with that capacity."""
    found: dict[str, list[tuple[Span, float]]] = {}
    for name, load in resource_loads(project, schedule).items():
        limits = capacity_spans(project, project.resource_by_id[name])
        starts = [limit.start for limit in limits]
        found[name] = [
            (Span(max(start, limit.start), min(end, limit.end), amount), limit.amount)
            for start, end, amount in load
            for limit in limits[max(0, bisect_right(starts, start) - 1) : bisect_right(starts, end - TIME_TOLERANCE)]
        ]
    return found


def advance(project: Project, task: Task) -> list[Span]:
    """Return the spans in which a task is worked, each with its share of the task. Work is even, but for downtime."""
    whole = Span(task.start, task.end, 1.0)
    if isinstance(task, JobTask) or task.machine not in project.stays or not project.stays[task.machine].downtime:
        return [whole]
    return shares_while_up(project, task.machine, [whole]) or [whole]


def shares_while_up(project: Project, machine_id: str, held: Iterable[Span]) -> list[Span]:
    """Return the spans with the machine's downtime cut out, and their amounts scaled to add up to 1."""
    spans = [
        Span(start, end, (end - start) * each.amount)
        for each in held
        for start, end in _between(each.start, each.end, project.stays[machine_id].pauses(each.start, each.end))
    ]
    whole = sum(span.amount for span in spans)
    return [Span(start, end, amount / whole) for start, end, amount in spans]


def share_done(spans: list[Span], time: float) -> float:
    """Return the share of a task that is done by a time, given its `advance`."""
    if time >= spans[-1].end - TIME_TOLERANCE:
        return 1.0
    return sum(share * (min(time, end) - start) / (end - start) for start, end, share in spans if start < time)


def _between(start: float, end: float, pauses: Iterable[tuple[float, float]]) -> Iterator[tuple[float, float]]:
    """Yield the parts of the time from `start` to `end` that lie between the pauses."""
    for begins, ends in (*pauses, (end, end)):
        if start < begins:
            yield start, begins
        start = ends
