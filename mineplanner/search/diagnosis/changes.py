"""Changes that may bring a project on time. Each function returns the changed project, with a title for it."""

import datetime as dt
import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from msgspec.structs import replace

from mineplanner.model.calendar import ending_day
from mineplanner.model.edits import add_machine, downtime_of, update
from mineplanner.model.fleet import Downtime, MachineType
from mineplanner.model.problems import quoted
from mineplanner.model.project import Project
from mineplanner.model.status import status_time
from mineplanner.model.values import Moment
from mineplanner.model.wording import counted, due_text, end_text, number, start_text
from mineplanner.search.diagnosis.proofs import id_with_name

MAX_DATES_NAMED = 3


class Change(NamedTuple):
    title: str
    project: Project


def move_dates(project: Project, times: Mapping[str, float]) -> Change:
    """Move each due date to the end of the day on which its new time falls."""
    changed = project.with_dues(
        {name: _end_of_day(project, times[name], project.work_by_id[name].due) for name in times}
    )
    names = sorted(times, key=lambda name: project.due_times[name] - changed.due_times[name])
    if len(names) == 1:
        old, new = due_text(project, names[0]), due_text(changed, names[0])
        return Change(f"Move the date of {id_with_name(project, names[0])} from {old} to {new}", changed)
    moves = ", ".join(f"{id_with_name(project, name)} to {due_text(changed, name)}" for name in names[:MAX_DATES_NAMED])
    rest = f" and {len(names) - MAX_DATES_NAMED:,} more, by less" if len(names) > MAX_DATES_NAMED else ""
    return Change(f"Move {len(names):,} dates: {moves}{rest}", changed)


def add_machines(project: Project, kind: MachineType, count: int) -> Change:
    """Add machines that arrive with the first one, or on the status date, and start with the last of their type."""
    arrival = min((machine.available_from for machine in project.machines), key=project.release)
    for _ in range(count):
        project = add_machine(project, kind.id, max(arrival, status_time(project), key=project.release))[0]
    return Change(f"Add {'one machine' if count == 1 else f'{count} machines'} of type {quoted(kind.id)}", project)


def raise_capacity(project: Project, resource_id: str, extra: float) -> Change:
    """Raise a resource's capacity by the same amount at all times."""
    resource = project.resource_by_id[resource_id]

    def raised(capacity: float | None) -> float | None:
        return None if capacity is None else capacity + extra

    changes = tuple(replace(each, capacity=raised(each.capacity)) for each in resource.changes)
    changed = update(project, "resource", [resource_id], capacity=raised(resource.capacity), changes=changes)
    unit = f" {resource.unit}".rstrip() + " a day" * resource.per_day
    if resource.capacity is None or resource.changes:
        return Change(f"Raise each capacity of {quoted(resource_id)} by {number(extra, 2)}{unit}", changed)
    old, new = number(resource.capacity, 2), number(resource.capacity + extra, 2)
    return Change(f"Raise the capacity of {quoted(resource_id)} from {old} to {new}{unit}", changed)


def postpone_downtime(project: Project, machine_id: str, pauses: Iterable[tuple[float, float]], until: float) -> Change:
    """Move the downtime that holds these pauses to the day after `until`. Each span keeps its length."""
    machine, wanted = project.machine_by_id[machine_id], list(pauses)

    def times(span: Downtime) -> tuple[float, float]:
        return project.release(span.start), project.deadline(span.end)

    def is_in_the_way(start: float, end: float) -> bool:
        return start >= status_time(project) and any(start < last and first < end for first, last in wanted)

    moved = sorted((span for span in machine.downtime if is_in_the_way(*times(span))), key=times)
    spans, first_day = [span for span in machine.downtime if span not in moved], float(ending_day(until))
    start = first_day
    for begins, ends in map(times, moved):
        spans.append(downtime_of(project, start, ends - begins))
        start += ends - begins
    changed = update(project, "machine", [machine_id], downtime=tuple(sorted(spans, key=times)))
    when = f"on {start_text(project, times(moved[0])[0])}" if moved else ""
    what = f"the downtime of {quoted(machine_id)} {when}"
    if len(moved) > 1:
        what = f"{len(moved)} spans of downtime of {quoted(machine_id)} ({counted(start - first_day, 'day')})"
    return Change(f"Put off {what} until {start_text(project, first_day)}", changed if moved else project)


def extend_stay(project: Project, machine_id: str, until: float) -> Change:
    """Keep a machine that leaves until the end of the day on which the time falls."""
    leaves = _end_of_day(project, until, project.machine_by_id[machine_id].available_until)
    changed = update(project, "machine", [machine_id], available_until=leaves)
    days = changed.stays[machine_id].leaves - project.stays[machine_id].leaves
    return Change(
        f"Keep {quoted(machine_id)} for {counted(days, 'day')} more, until {end_text(project, until)}", changed
    )


def capacity_increases(project: Project, resource_id: str) -> list[float]:
    """Return rising amounts by which a capacity might be raised: multiples of one use, or round shares of it."""
    resource = project.resource_by_id[resource_id]
    capacity = max(amount for _, amount in project.capacities(resource) if amount < math.inf)
    if resource.per_day:
        return [float(f"{share * capacity:.2g}") for share in (0.2, 0.5, 1.0) if capacity]
    least = min(amount for work in project.to_do if (amount := work.uses.get(resource_id, 0.0)))
    step = least * max(1, round(capacity / least / 8))
    return [step, 2 * step, 4 * step]


def _end_of_day(project: Project, time: float, like: Moment | None) -> Moment:
    """Return the end of the time's day: as a date if `like` is a date, and else as a number."""
    return (
        project.calendar.end_date(time) if project.calendar and isinstance(like, dt.date) else float(ending_day(time))
    )
