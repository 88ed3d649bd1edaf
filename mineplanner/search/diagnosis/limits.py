"""The limits that hold up the missed dates of a plan: resources waited for, downtime, and machines that have left."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from operator import itemgetter
from typing import NamedTuple

from mineplanner.model.figures import days_late, task_days
from mineplanner.model.fleet import merged_spans
from mineplanner.model.problems import Item, Problem, listed
from mineplanner.model.profiles import resource_loads
from mineplanner.model.project import Project
from mineplanner.model.schedule import JobTask, Schedule, Task, Transport, WorkTask
from mineplanner.model.values import LOAD_TOLERANCE, TIME_TOLERANCE
from mineplanner.model.wording import counted, end_text

Interval = tuple[float, float]


class Limit(NamedTuple):
    """A resource or a machine that delays the work leading to some missed dates by so many days.

    A machine either has `pauses` in that work, or else it has left before the work is done.
    """

    item: Item
    days: float
    late_work: tuple[str, ...]
    pauses: tuple[Interval, ...] = ()

    def problem(self, project: Project) -> Problem:
        days, late = counted(self.days, "working day"), listed(self.late_work, 3)
        if self.item.kind == "resource":
            cause = f"binds: the work that leads to {late} is ready, but finds no room in it for {days}"
        elif self.pauses:
            cause = f"its downtime holds up the work that leads to {late} by {days}"
        else:
            cause = f"leaves on {end_text(project, project.stays[self.item.id].leaves)}, {days} before {late} can end"
        return Problem(cause, self.item, "warning")


def binding_limits(project: Project, schedule: Schedule) -> list[Limit]:
    """Return the limits on the chains to the missed dates, longest delay first, and then the machines that leave."""
    late = days_late(project, schedule)
    if not late or not (project.resources or any(each.downtime or each.available_until for each in project.machines)):
        return []
    worst_first = sorted(late, key=lambda name: -late[name])
    delays: dict[Item, list[tuple[str, Interval]]] = defaultdict(list)
    for name, item, span in _delays(project, schedule, worst_first):
        delays[item].append((name, span))
    limits = [
        Limit(
            item,
            sum(end - start for start, end in merged_spans(span for _, span in found)),
            tuple(dict.fromkeys(name for name, _ in found)),
            tuple(span for _, span in found if item.kind == "machine"),
        )
        for item, found in delays.items()
    ]
    end = schedule.work[worst_first[0]].end
    leaving_early = [name for name, stay in project.stays.items() if stay.leaves < end - TIME_TOLERANCE]
    return [
        *sorted(limits, key=lambda limit: -limit.days),
        *(Limit(Item("machine", name), end - project.stays[name].leaves, (worst_first[0],)) for name in leaving_early),
    ]


def _delays(project: Project, schedule: Schedule, late: list[str]) -> Iterator[tuple[str, Item, Interval]]:
    """Yield each wait for a resource and each pause on the chains to the late work. A shared task counts once."""
    from mineplanner.search.dependencies import find_dependencies, waited_for  # loads Numba

    dependencies, seen = find_dependencies(project, schedule), set[Task]()
    loads = resource_loads(project, schedule)
    for name in late:
        task: Task | None = schedule.work[name]
        while task is not None and task not in seen:
            seen.add(task)
            awaited, needs = waited_for(dependencies, task).awaited, dependencies[task]
            if not isinstance(task, Transport):
                ready = max(
                    (need.time for need in needs if need.reason not in ("machine", "resource", "downtime")), default=0.0
                )
                yield from ((name, *wait) for wait in _resource_waits(project, task, ready, loads))
            if not isinstance(task, JobTask):
                since = max(need.time for need in needs if need.reason != "downtime")
                pauses = project.stays[task.machine].pauses(min(since, task.start), task.end)
                yield from ((name, Item("machine", task.machine), span) for span in pauses)
            task = awaited.task


def _resource_waits(
    project: Project, task: WorkTask, ready: float, loads: Mapping[str, Sequence[tuple[float, float, float]]]
) -> Iterator[tuple[Item, Interval]]:
    """Yield the intervals in which the task was ready, but a resource had no room for it.

    It does not matter whether it also waited for a machine then, since more machines alone would not have helped.
    """
    work = project.work_by_id[task.work]
    for name in work.uses if task.start > ready + TIME_TOLERANCE else ():
        resource = project.resource_by_id[name]
        held, capacities = resource.held_by(work, task_days(project, task)), project.capacities(resource)
        load_steps = [span for span in loads.get(name, ()) if span[0] < task.start and ready < span[1]]
        times = sorted({ready, task.start, *(t for span in load_steps for t in span[:2]), *(t for t, _ in capacities)})
        for start, end in pairwise(time for time in times if ready <= time <= task.start):
            step = bisect_right(load_steps, start, key=itemgetter(0)) - 1
            load = load_steps[step][2] if step >= 0 and start < load_steps[step][1] else 0.0
            capacity = capacities[bisect_right(capacities, start, key=itemgetter(0)) - 1][1]
            if held and load + held > capacity * (1 + LOAD_TOLERANCE):
                yield Item("resource", name), (start, end)
