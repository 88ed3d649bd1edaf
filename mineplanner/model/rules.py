"""Judges a schedule by the rules of the model, whoever made it."""

import math
from collections import Counter
from collections.abc import Iterator

from mineplanner.model.figures import assess, task_days
from mineplanner.model.fleet import Machine
from mineplanner.model.problems import BrokenRuleError, InputError, Item, Problem, listed, quoted
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive, Schedule, Task, Transport
from mineplanner.model.values import TIME_TOLERANCE


def find_faults(project: Project, schedule: Schedule) -> list[Problem]:
    """Every broken rule and misreported figure. Being late is not a fault."""
    if misfits := find_misfits(project, schedule):
        return misfits
    timeline = Timeline(project, schedule)
    faults = [fault for machine in project.machines for fault in _tour_faults(project, schedule, machine, timeline)]
    return faults or list(_misreports(schedule, assess(project, schedule.tasks)))


def require_valid(project: Project, schedule: Schedule, source: object = "") -> None:
    """For whatever builds on a schedule. Raises `InputError` if it is of another mine, or else `BrokenRuleError`."""
    subject = "" if source else "the plan "
    if misfits := find_misfits(project, schedule):
        raise InputError([Problem(f"{subject}is not a schedule of this project"), *misfits], source)
    if faults := find_faults(project, schedule):
        raise BrokenRuleError([Problem(f"{subject}breaks the rules of this project"), *faults], source)


def find_misfits(project: Project, schedule: Schedule) -> list[Problem]:
    """Where the schedule is not about this mine: unknown items, and headings not driven exactly once."""
    times_driven = Counter(task.heading for task in schedule.tasks if isinstance(task, Drive))
    headings = dict.fromkeys((*times_driven, *(step for task in schedule.transports for step in task.route)))
    machines = dict.fromkeys(task.machine for task in schedule.tasks)
    unknown = [Item("heading", name) for name in headings if name not in project.heading_by_id]
    unknown += [Item("machine", name) for name in machines if name not in project.machine_by_id]
    misfits = [Problem("is in the schedule, but not in the project", item) for item in unknown]
    for heading in project.headings:
        if (times := times_driven[heading.id]) != (0 if heading.driven else 1):
            how_often = f"is driven {times} times, not once" if times else "is never driven"
            cause = "exists already, but is driven again" if heading.driven else how_often
            misfits.append(Problem(cause, Item("heading", heading.id)))
    return misfits


class Timeline:
    """When each heading is finished and each crossing opens, under a schedule that fits the project."""

    def __init__(self, project: Project, schedule: Schedule) -> None:
        self.finished = {each.id: 0.0 if each.driven else schedule.drives[each.id].end for each in project.headings}
        self.opened = {
            crossing.id: 0.0 if crossing.access else self._first_finish(project, crossing.id)
            for crossing in project.crossings
        }

    def unfinished(self, heading_ids: tuple[str, ...], time: float) -> list[str]:
        return [name for name in heading_ids if self.finished[name] > time + TIME_TOLERANCE]

    def _first_finish(self, project: Project, crossing: str) -> float:
        return min((self.finished[heading.id] for heading in project.headings_at[crossing]), default=math.inf)


def _tour_faults(project: Project, schedule: Schedule, machine: Machine, timeline: Timeline) -> Iterator[Problem]:
    is_transported = project.type_of(machine.id).transport is not None
    free, place = project.release(machine.available_from), machine.start
    tour = schedule.tasks_of(machine.id)
    for task, following in zip(tour, [*tour[1:], None], strict=False):
        if isinstance(task, Drive):
            causes = list(_drive_faults(project, task, timeline))
        elif is_transported:
            causes = list(_transport_faults(project, task, following, timeline))
        else:
            causes = ["is not needed by this type of machine"]
        if task.start < free - TIME_TOLERANCE:
            causes.append(f"starts before the machine is free, at {free:g}")
        if is_transported and task.source != place:
            causes.append(f"starts at {quoted(task.source)}, but the machine is at {quoted(place or 'no start')}")
        if abs(task.end - task.start - (days := task_days(project, task))) > TIME_TOLERANCE:
            causes.append(f"takes {task.end - task.start:g} days instead of {days:g}")
        what = f"the drive of {quoted(task.heading)}" if isinstance(task, Drive) else "the transport"
        yield from (Problem(f"{what} at {task.start:g} {cause}", Item("machine", machine.id)) for cause in causes)
        free, place = task.end, task.target


def _drive_faults(project: Project, drive: Drive, timeline: Timeline) -> Iterator[str]:
    heading = project.heading_by_id[drive.heading]
    if sorted((drive.source, drive.target)) != sorted((heading.source, heading.target)):
        yield "does not run between the heading's ends"
    elif drive.source not in heading.starting_ends:
        yield "runs against 'one_way'"
    elif timeline.opened[drive.source] > drive.start + TIME_TOLERANCE:
        yield f"starts at {quoted(drive.source)}, which is not open yet"
    if awaited := timeline.unfinished(heading.after, drive.start):
        yield f"starts before {listed(awaited)} is finished"
    if project.release(heading.not_before) > drive.start + TIME_TOLERANCE:
        yield "starts before its 'not_before'"
    if not project.machine_by_id[drive.machine].may_drive(heading):
        yield "is barred to this machine by a pin or by 'machine_types'"


def _transport_faults(project: Project, move: Transport, following: Task | None, timeline: Timeline) -> Iterator[str]:
    if move.source == move.target or _end_of_route(project, move) != move.target:
        yield "has a route that does not lead from one of its ends to the other"
    if unfinished := timeline.unfinished(move.route, move.start):
        yield f"leaves before {listed(unfinished)} on its route is finished"
    if not isinstance(following, Drive):
        yield "is not followed by a drive"


def _end_of_route(project: Project, move: Transport) -> str | None:
    place = move.source
    for heading in (project.heading_by_id[step] for step in move.route):
        if place not in (heading.source, heading.target):
            return None
        place = heading.other_end(place)
    return place


def _misreports(told: Schedule, true: Schedule) -> Iterator[Problem]:
    for part in ("driving", "transport", "idle", "total"):
        reported, actual = getattr(told.cost, part), getattr(true.cost, part)
        if not math.isclose(reported, actual, rel_tol=1e-6, abs_tol=0.01):
            yield Problem(f"the {part} cost is given as {reported:,.2f}, but is {actual:,.2f}")
    if abs(told.makespan - true.makespan) > TIME_TOLERANCE:
        yield Problem(f"'makespan' is given as {told.makespan:g}, but is {true.makespan:g}")
    if told.admissible != true.admissible:
        yield Problem(f"'admissible' is wrong: the schedule is {'on time' if true.admissible else 'late'}")
    if true.admissible and (told.lower_bound or 0) > true.cost.total * (1 + 1e-6):
        yield Problem("'lower_bound' is above the schedule's own cost")
