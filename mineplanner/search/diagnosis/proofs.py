"""Proves, without a search, that no schedule can meet some due dates, and puts the proofs into words."""

from typing import NamedTuple

import numpy as np

from mineplanner.model.problems import Problem, listed, quoted
from mineplanner.model.project import Project
from mineplanner.model.wording import counted, due_text, end_text, metres, number, start_text
from mineplanner.search.bound.bound_data import BoundData
from mineplanner.search.bound.time_windows import TimeWindows
from mineplanner.search.diagnosis.overloads import Overload, find_overloads

MAX_DATES_LISTED = 6


class Reason(NamedTuple):
    """Why the dates of some work are missed. `resource` names the resource that a proof finds too scarce."""

    due_work: tuple[str, ...]
    problem: Problem
    resource: str | None = None


def proved_impossible(project: Project) -> list[Problem]:
    """Return a problem for each date or group of dates that is proved impossible.

    An empty list proves nothing. It is also the answer for a half-drawn project, as long as its ids are sound.
    """
    return [proof.problem for proof in find_proofs(project)]


def find_proofs(project: Project) -> list[Reason]:
    """Return the proofs. Every schedule misses at least one of the due dates that each of them names."""
    if len(project.due_times) == len(project.targets) or (project.to_drive and not project.machines):
        return []
    windows = TimeWindows(BoundData(project))
    if not windows.is_reachable:
        return []
    groups: dict[tuple[frozenset[str], str | None], Reason] = {}
    for overload in find_overloads(windows):
        proof = _overload_proof(windows, overload)
        groups.setdefault((frozenset(proof.due_work), proof.resource), proof)
    return [*(_single_date_proof(windows, work) for work in windows.always_late), *groups.values()]


def _single_date_proof(windows: TimeWindows, work: int) -> Reason:
    project, name, finish = windows.data.project, windows.data.work[work].id, windows.finish[work]
    is_first = windows.origin[work] == work
    if name in project.job_by_id:
        way = "" if is_first else ", even if all that must come first is done as early as it can be"
    else:
        way = ", even with the fastest machine" + ("" if is_first else " on it and on all that must come first")
    cause = (
        f"cannot be finished by {due_text(project, name)}: its earliest finish is {_end_text(project, finish)}, "
        f"{counted(finish - project.due_times[name], 'working day')} later{way}{_late_start_clause(windows, work)}"
    )
    return Reason((name,), Problem(cause, project.item_of(name), "impossible"))


def _late_start_clause(windows: TimeWindows, work: int) -> str:
    """Return a clause that says why the quickest way to the work cannot be started on day 0, if it cannot."""
    project, origin = windows.data.project, windows.origin[work]
    first, start = windows.data.work[origin], windows.start[origin]
    if not start:
        return ""
    is_barred = project.release(first.not_before) == start or first.id in project.job_by_id
    reason = "may not start" if is_barred else "has no machine"
    return f"; {'it' if origin == work else quoted(first.id)} {reason} before {start_text(project, start)}"


def _overload_proof(windows: TimeWindows, overload: Overload) -> Reason:
    data, shortfall = windows.data, overload.shortfall
    project = data.project
    latest_first = (windows.deadlines[work].due_work for work in reversed(shortfall.work))
    name, *others = (data.work[work].id for work in dict.fromkeys(latest_first))
    with_others, need = (
        (f" together with {_listed_with_names(project, others)}", "they need") if others else ("", "it needs")
    )
    since = f"from {start_text(project, shortfall.since)} to" if shortfall.since else "by"
    needed, possible = (
        _resource_amounts(project, overload) if overload.resource else _driving_amounts(windows, overload)
    )
    cause = (
        f"cannot be on time{with_others}: {since} {_end_text(project, shortfall.until)} {need} at least "
        f"{needed}, counting what must come first, but {possible}"
    )
    return Reason((name, *others), Problem(cause, project.item_of(name), "impossible"), overload.resource)


def _driving_amounts(windows: TimeWindows, overload: Overload) -> tuple[str, str]:
    """Return the words for what is needed and for what is possible."""
    data, project, shortfall = windows.data, windows.data.project, overload.shortfall
    machines = [machine.id for team in overload.teams for machine in data.teams[team].machines]
    who = "the fleet" if len(machines) == len(project.machines) else f"{listed(machines)}, with no other allowed there,"
    stays = [project.stays[name] for name in machines]
    has_absences = any(stay.leaves < shortfall.until or stay.pauses(shortfall.since, shortfall.until) for stay in stays)
    absences = ", given its downtime and leaving dates" * has_absences
    weighting = "" if np.allclose(data.metres, data.lengths) else " (metres divided by rate factors)"
    in_all = windows.capacity(overload.teams).by(shortfall.until)
    faces = " of that, as each way has one face at a time" * (
        not shortfall.since and shortfall.possible < in_all - 1e-3
    )
    possible = f"{who} can drive at most {metres(shortfall.possible)}{faces}{absences}{weighting}"
    return f"{metres(shortfall.needed)} of driving", possible


def _resource_amounts(project: Project, overload: Overload) -> tuple[str, str]:
    """Return the words for what is needed and for what is possible."""
    resource, shortfall = project.resource_by_id[overload.resource or ""], overload.shortfall
    unit = f" {resource.unit}".rstrip() if resource.per_day else f" {resource.unit or 'unit'} × days"
    needed, possible = (f"{number(amount)}{unit}" for amount in (shortfall.needed, shortfall.possible))
    return f"{needed} of {quoted(resource.id)}", f"its capacity gives at most {possible}"


def _end_text(project: Project, time: float) -> str:
    """Return the time as a date, or else as a day with the decimals that a due date may have."""
    return end_text(project, round(time, 5)) if project.calendar else f"day {number(round(time, 5), 2)}"


def id_with_name(project: Project, work_id: str) -> str:
    """Return the quoted id, followed by the name that the map shows if the work has one."""
    name = project.work_by_id[work_id].name
    return quoted(work_id) + (f" ({name})" if name else "")


def _listed_with_names(project: Project, work_ids: list[str]) -> str:
    """Return the ids for a sentence, each followed by its work's name if it has one."""
    shown, rest = work_ids[:MAX_DATES_LISTED], len(work_ids) - MAX_DATES_LISTED
    text = ", ".join(id_with_name(project, each) for each in shown)
    return f"{text} and {rest:,} more" if rest > 0 else text
