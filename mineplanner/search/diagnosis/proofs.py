"""Due dates that no schedule can meet, proved without a search."""

from typing import NamedTuple

import numpy as np

from mineplanner.model.problems import Problem, listed, quoted
from mineplanner.model.project import Project
from mineplanner.model.wording import counted, due_text, end_text, metres, number, start_text
from mineplanner.search.bound.tables import Tables, problem_data
from mineplanner.search.bound.windows import TimeWindows
from mineplanner.search.diagnosis.overloads import Overload, find_overloads


class Reason(NamedTuple):
    """Why the dates of some work are missed. `resource` is the one that a proof finds too scarce."""

    due_work: tuple[str, ...]
    problem: Problem
    resource: str | None = None


def proved_impossible(project: Project) -> list[Problem]:
    """An empty list proves nothing. It is also the answer for a half-drawn project, as long as its ids are sound."""
    return [proof.problem for proof in find_proofs(project)]


def find_proofs(project: Project) -> list[Reason]:
    """In every schedule, at least one piece of the due work of each is late."""
    if len(project.due_times) == len(project.targets) or (project.to_drive and not project.machines):
        return []
    windows = TimeWindows(Tables(problem_data(project)))
    if not windows.is_reachable:
        return []
    groups: dict[tuple[frozenset[str], str | None], Reason] = {}
    for overload in find_overloads(windows):
        proof = _together(windows, overload)
        groups.setdefault((frozenset(proof.due_work), proof.resource), proof)
    return [*(_alone(windows, work) for work in windows.out_of_reach), *groups.values()]


def _alone(windows: TimeWindows, work: int) -> Reason:
    project, name, finish = windows.tables.project, windows.tables.work[work].id, windows.finish[work]
    is_first = windows.origin[work] == work
    if name in project.job_by_id:
        way = "" if is_first else ", even if all that must come first is done as early as it can be"
    else:
        way = ", even with the fastest machine" + ("" if is_first else " on it and on all that must come first")
    cause = (
        f"cannot be finished by {due_text(project, name)}: its earliest finish is {_end(project, finish)}, "
        f"{counted(finish - project.due_times[name], 'working day')} later{way}{_hold_up(windows, work)}"
    )
    return Reason((name,), Problem(cause, project.item_of(name), "impossible"))


def _hold_up(windows: TimeWindows, work: int) -> str:
    """Return a clause on why the quickest way to it cannot be begun at once, where that is so."""
    project, origin = windows.tables.project, windows.origin[work]
    first, start = windows.tables.work[origin], windows.start[origin]
    if not start:
        return ""
    is_barred = project.release(first.not_before) == start or first.id in project.job_by_id
    reason = "may not start" if is_barred else "has no machine"
    return f"; {'it' if origin == work else quoted(first.id)} {reason} before {start_text(project, start)}"


def _together(windows: TimeWindows, overload: Overload) -> Reason:
    tables, shortfall = windows.tables, overload.shortfall
    project = tables.project
    latest_first = (windows.deadlines[work].due_work for work in reversed(shortfall.work))
    name, *others = (tables.work[work].id for work in dict.fromkeys(latest_first))
    company, need = (f" together with {listed(others)}", "they need") if others else ("", "it needs")
    since = f"from {start_text(project, shortfall.since)} to" if shortfall.since else "by"
    needed, possible = _of_resource(project, overload) if overload.resource else _of_driving(windows, overload)
    cause = (
        f"cannot be on time{company}: {since} {_end(project, shortfall.until)} {need} at least "
        f"{needed}, counting what must come first, but {possible}"
    )
    return Reason((name, *others), Problem(cause, project.item_of(name), "impossible"), overload.resource)


def _of_driving(windows: TimeWindows, overload: Overload) -> tuple[str, str]:
    tables, project, shortfall = windows.tables, windows.tables.project, overload.shortfall
    machines = [machine.id for team in overload.teams for machine in tables.teams[team].machines]
    who = "the fleet" if len(machines) == len(project.machines) else f"{listed(machines)}, with no other allowed there,"
    stays = [project.stays[name] for name in machines]
    is_out = any(stay.leaves < shortfall.until or stay.pauses(shortfall.since, shortfall.until) for stay in stays)
    absences = ", given its downtime and leaving dates" * is_out
    weighting = "" if np.allclose(tables.metres, tables.lengths) else " (metres divided by rate factors)"
    in_all = windows.capacity(overload.teams).by(shortfall.until)
    faces = " of that, as each way has one face at a time" * (
        not shortfall.since and shortfall.possible < in_all - 1e-3
    )
    possible = f"{who} can drive at most {metres(shortfall.possible)}{faces}{absences}{weighting}"
    return f"{metres(shortfall.needed)} of driving", possible


def _of_resource(project: Project, overload: Overload) -> tuple[str, str]:
    resource, shortfall = project.resource_by_id[overload.resource or ""], overload.shortfall
    unit = f" {resource.unit}".rstrip() if resource.per_day else f" {resource.unit or 'unit'} × days"
    needed, possible = (f"{number(amount)}{unit}" for amount in (shortfall.needed, shortfall.possible))
    return f"{needed} of {quoted(resource.id)}", f"its capacity gives at most {possible}"


def _end(project: Project, time: float) -> str:
    """With no calendar, in the fractions of a day that a due date may have."""
    return end_text(project, round(time, 5)) if project.calendar else f"day {number(round(time, 5), 2)}"
