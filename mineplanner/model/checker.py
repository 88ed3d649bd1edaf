"""The checker, which judges a schedule by the rules of the model, whoever made it.

It shares no rule code with the search, on purpose, so that a mistake in one is caught by the other.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from mineplanner.model.figures import assess, machine_share, opening_times, task_days
from mineplanner.model.fleet import Machine
from mineplanner.model.jobs import Work
from mineplanner.model.network import Heading
from mineplanner.model.problems import BrokenRuleError, InputError, Item, Problem, listed, quoted
from mineplanner.model.project import Project
from mineplanner.model.schedule import COST_PARTS, Drive, JobTask, MachineTask, Schedule, Transport
from mineplanner.model.values import LOAD_TOLERANCE as LOAD_TOLERANCE
from mineplanner.model.values import TIME_TOLERANCE

Hold = tuple[float, float, float]  # start, end and amount


def find_faults(project: Project, schedule: Schedule) -> list[Problem]:
    """Return every broken rule and misreported figure. Being late is not a fault."""
    return broken_rules(project, schedule) or list(_misreports(schedule, assess(project, schedule.tasks)))


def broken_rules(project: Project, schedule: Schedule) -> list[Problem]:
    """Return the rules that the tasks break, whatever figures the schedule gives."""
    if mismatches := find_mismatches(project, schedule):
        return mismatches
    timeline = _Timeline(project, schedule)
    return [
        *(fault for machine in project.machines for fault in _tour_faults(project, schedule, machine, timeline)),
        *(fault for task in schedule.jobs.values() for fault in _job_faults(project, task, timeline)),
        *_resource_faults(project, schedule),
    ]


def require_valid(project: Project, schedule: Schedule, source: object = "") -> None:
    """Raise `InputError` if the schedule is of another mine, or `BrokenRuleError` if it has any other fault."""
    subject = "" if source else "the plan "
    if mismatches := find_mismatches(project, schedule):
        raise InputError([Problem(f"{subject}is not a schedule of this project"), *mismatches], source)
    if faults := find_faults(project, schedule):
        raise BrokenRuleError([Problem(f"{subject}breaks the rules of this project"), *faults], source)


def find_mismatches(project: Project, schedule: Schedule) -> list[Problem]:
    """Return where the schedule does not match the mine: unknown items, and work that is not done exactly once."""
    if schedule.status is not None or any(
        getattr(task, "part", None) or getattr(task, "beyond", 0) for task in schedule.tasks
    ):
        return [Problem("holds a record of progress; the rules judge only the schedule of what remains")]
    times_driven = Counter(task.heading for task in schedule.tasks if isinstance(task, Drive))
    times_done = Counter(task.job for task in schedule.tasks if isinstance(task, JobTask))
    headings = dict.fromkeys((*times_driven, *(step for task in schedule.transports for step in task.route)))
    machines = dict.fromkeys(task.machine for task in schedule.tasks if not isinstance(task, JobTask))
    unknown = [Item("heading", name) for name in headings if name not in project.heading_by_id]
    unknown += [Item("job", name) for name in times_done if name not in project.job_by_id]
    unknown += [Item("machine", name) for name in machines if name not in project.machine_by_id]
    mismatches = [Problem("is in the schedule, but not in the project", item) for item in unknown]
    for heading in project.headings:
        if (times := times_driven.get(heading.id, 0)) != (not heading.driven):
            how_often = f"is driven {times} times, not once" if times else "is never driven"
            cause = "exists already, but is driven again" if heading.driven else how_often
            mismatches.append(Problem(cause, Item("heading", heading.id)))
    for job in project.jobs:
        if (times := times_done.get(job.id, 0)) != (not job.done):
            how_often = f"is done {times} times, not once" if times else "is never done"
            mismatches.append(
                Problem("is done already, but is done again" if job.done else how_often, Item("job", job.id))
            )
    return mismatches


class _Timeline:
    """When each piece of work is finished and each crossing opens, under a schedule that fits the project."""

    def __init__(self, project: Project, schedule: Schedule) -> None:
        self._planned = schedule.work
        self.finished = dict.fromkeys(project.work_by_id, 0.0) | {
            name: task.end for name, task in schedule.work.items()
        }
        self.opened = opening_times(project, schedule)

    def unfinished(self, work_ids: tuple[str, ...], time: float) -> list[str]:
        return [name for name in work_ids if self.finished[name] > time + TIME_TOLERANCE]

    def running_lags(self, work: Work, time: float) -> list[str]:
        """Return the finished predecessors whose lag is not over yet. A lag behind past work is over."""
        now = time + TIME_TOLERANCE
        planned = (name for name in work.lags if name in self._planned)
        return [name for name in planned if self.finished[name] <= now < self.finished[name] + work.lags[name]]


def _tour_faults(project: Project, schedule: Schedule, machine: Machine, timeline: _Timeline) -> Iterator[Problem]:
    kind, stay, item = project.type_of(machine.id), project.stays[machine.id], Item("machine", machine.id)
    free, place = stay.arrives, machine.start
    tour = schedule.tasks_of(machine.id)
    for task, following in zip(tour, [*tour[1:], None], strict=False):
        if isinstance(task, Drive):
            heading = project.heading_by_id[task.heading]
            causes = _drive_faults(project, machine, heading, task, timeline)
            days = kind.days_for(heading, project.lengths[task.heading], task.shared)
        elif kind.transport:
            causes, days = list(_transport_faults(project, task, following, timeline)), task_days(project, task)
        else:
            causes, days = ["is not needed by this type of machine"], 0.0
        if task.start < free - TIME_TOLERANCE:
            causes.append(f"starts before the machine is free, at {free:g}")
        if task.end > stay.leaves + TIME_TOLERANCE:
            causes.append(f"ends after the machine has left, at {stay.leaves:g}")
        if kind.transport and task.source != place:
            causes.append(f"starts at {quoted(task.source)}, but the machine is at {quoted(place or 'no start')}")
        if abs((worked := stay.days_up(task.start, task.end)) - days) > TIME_TOLERANCE:
            causes.append(f"takes {worked:g} days instead of {days:g}")
        for cause in causes:
            what = f"the drive of {quoted(task.heading)}" if isinstance(task, Drive) else "the transport"
            yield Problem(f"{what} at {task.start:g} {cause}", item)
        free, place = free if kind.sharing else task.end, task.target
    if kind.sharing:
        holds = [(task.start, task.end, machine_share(project, task)) for task in tour]
        for time, _, _ in _overloads(holds, [(0.0, 1.0)]):
            yield Problem(f"works more faces at {time:g} than it can", item)


def _drive_faults(project: Project, machine: Machine, heading: Heading, drive: Drive, timeline: _Timeline) -> list[str]:
    causes = _early_start(project, heading, drive.start, timeline) if heading.after or heading.not_before else []
    if drive.source != heading.source or drive.target != heading.target:
        if drive.source != heading.target or drive.target != heading.source:
            return ["does not run between the heading's ends", *causes]
        if heading.one_way:
            return ["runs against 'one_way'", *causes]
    if timeline.opened[drive.source] > drive.start + TIME_TOLERANCE:
        causes.insert(0, f"starts at {quoted(drive.source)}, which is not open yet")
    if not machine.may_drive(heading):
        causes.append("is barred to this machine by a pin or by 'machine_types'")
    if heading.id in project.too_steep[machine.type]:
        causes.append("is too steep for this type of machine")
    if drive.shared and not project.type_by_id[machine.type].sharing:
        causes.append("is shared, but this type of machine has no 'sharing'")
    return causes


def _early_start(project: Project, work: Work, start: float, timeline: _Timeline) -> list[str]:
    causes = []
    if work.after and (awaited := timeline.unfinished(work.after, start)):
        causes.append(f"starts before {listed(awaited)} is finished")
    if work.lags and (awaited := timeline.running_lags(work, start)):
        causes.append(f"starts before its lag after {listed(awaited)} is over")
    if work.not_before and project.release(work.not_before) > start + TIME_TOLERANCE:
        causes.append("starts before its 'not_before'")
    return causes


def _transport_faults(
    project: Project, move: Transport, following: MachineTask | None, timeline: _Timeline
) -> Iterator[str]:
    if move.source == move.target or not _route_joins_ends(project, move):
        yield "has a route that does not lead from one of its ends to the other"
    if unfinished := timeline.unfinished(move.route, move.start):
        yield f"leaves before {listed(unfinished)} on its route is finished"
    type_id = project.machine_by_id[move.machine].type
    if closed := [step for step in move.route if not project.can_pass(type_id, project.heading_by_id[step])]:
        yield f"passes {listed(closed)}, which is closed to this type of machine or too steep for it"
    if not isinstance(following, Drive):
        yield "is not followed by a drive"


def _route_joins_ends(project: Project, move: Transport) -> bool:
    place = move.source
    for heading in (project.heading_by_id[name] for name in move.route):
        if place not in (heading.source, heading.target):
            return False
        place = heading.other_end(place)
    return place == move.target


def _job_faults(project: Project, task: JobTask, timeline: _Timeline) -> list[Problem]:
    job = project.job_by_id[task.job]
    causes = _early_start(project, job, task.start, timeline)
    if task.start < -TIME_TOLERANCE:
        causes.append("starts before the project does")
    if job.at is not None and timeline.opened[job.at] > task.start + TIME_TOLERANCE:
        causes.append(f"starts before {quoted(job.at)} is open")
    if abs(task.end - task.start - job.days) > TIME_TOLERANCE:
        causes.append(f"takes {task.end - task.start:g} days instead of {job.days:g}")
    return [Problem(f"at {task.start:g} it {cause}", Item("job", job.id)) for cause in causes]


def _resource_faults(project: Project, schedule: Schedule) -> Iterator[Problem]:
    holds: dict[str, list[Hold]] = defaultdict(list)
    for name, task in schedule.work.items() if project.resources else ():
        if (work := project.work_by_id[name]).uses:
            days = task_days(project, task)
            for resource in work.uses:
                holds[resource].append((task.start, task.end, project.resource_by_id[resource].held_by(work, days)))
    for resource, held in holds.items():
        for time, load, capacity in _overloads(held, project.capacities(project.resource_by_id[resource])):
            yield Problem(
                f"at {time:g} the work holds {load:g}, above its capacity of {capacity:g}", Item("resource", resource)
            )


def _overloads(holds: Iterable[Hold], capacities: list[tuple[float, float]]) -> Iterator[tuple[float, float, float]]:
    """Yield the time, the load and the capacity wherever a start or a change of capacity finds too much held."""
    holds = [hold for hold in holds if hold[2] > 0]
    changes = sorted([*((start, amount) for start, _, amount in holds), *((end, -amount) for _, end, amount in holds)])
    load, count, done, step = 0.0, 0, 0, 0
    for time in sorted({*(start for start, _, _ in holds), *(since for since, _ in capacities)}):
        while done < len(changes) and changes[done][0] <= time + TIME_TOLERANCE:
            count += 1 if changes[done][1] > 0 else -1
            # With nothing held the load is exactly 0, whatever rounding has left of it.
            load, done = load + changes[done][1] if count else 0.0, done + 1
        while step + 1 < len(capacities) and capacities[step + 1][0] <= time + TIME_TOLERANCE:
            step += 1
        if load > capacities[step][1] * (1 + LOAD_TOLERANCE):
            yield time, load, capacities[step][1]


def _misreports(given: Schedule, assessed: Schedule) -> Iterator[Problem]:
    """Yield the figures that the schedule gives wrongly."""
    for part in (*COST_PARTS, "total"):
        reported, actual = getattr(given.cost, part), getattr(assessed.cost, part)
        if not math.isclose(reported, actual, rel_tol=1e-6, abs_tol=0.01):
            yield Problem(f"the {part} cost is given as {reported:,.2f}, but is {actual:,.2f}")
    if abs(given.makespan - assessed.makespan) > TIME_TOLERANCE:
        yield Problem(f"'makespan' is given as {given.makespan:g}, but is {assessed.makespan:g}")
    if given.admissible != assessed.admissible:
        yield Problem(f"'admissible' is wrong: the schedule is {'on time' if assessed.admissible else 'late'}")
    if assessed.admissible and (given.lower_bound or 0) > assessed.cost.total * (1 + 1e-6):
        yield Problem("'lower_bound' is above the schedule's own cost")
