"""Due dates that no schedule can meet, proved without a search."""

from typing import NamedTuple

import numpy as np

from mineplanner.model.problems import Item, Problem, listed, quoted
from mineplanner.model.project import Project
from mineplanner.model.wording import counted, due_text, end_text, metres, number, start_text
from mineplanner.search.bound.outlook import Outlook
from mineplanner.search.bound.work import Work
from mineplanner.search.diagnosis.overloads import Overload, find_overloads


class Reason(NamedTuple):
    """Why some dates are missed."""

    due_headings: tuple[str, ...]
    problem: Problem


def proved_impossible(project: Project) -> list[Problem]:
    """An empty list proves nothing. It is also the answer for a half-drawn project, as long as its ids are sound."""
    return [proof.problem for proof in find_proofs(project)]


def find_proofs(project: Project) -> list[Reason]:
    """In every schedule, at least one due heading of each is late."""
    if not project.due_times or not project.machines or not project.to_drive:
        return []
    outlook = Outlook(Work(project))
    if not outlook.is_reachable:
        return []
    proofs = [_alone(outlook, heading) for heading in outlook.out_of_reach]
    groups: dict[frozenset[str], Reason] = {}
    for overload in find_overloads(outlook) if outlook.deadlines else ():
        proof = _together(outlook, overload)
        groups.setdefault(frozenset(proof.due_headings), proof)
    return [*proofs, *groups.values()]


def _alone(outlook: Outlook, heading: int) -> Reason:
    project, name = outlook.work.project, outlook.work.headings[heading].id
    finish, hold_up = outlook.earliest.finish[heading], _hold_up(outlook, heading)
    way = " on it and on all that must come first" if outlook.earliest.origin[heading] != heading else ""
    cause = (
        f"cannot be finished by {due_text(project, name)}: its earliest finish is {_end(project, finish)}, "
        f"{counted(finish - project.due_times[name], 'working day')} later, even with the fastest machine{way}{hold_up}"
    )
    return Reason((name,), Problem(cause, Item("heading", name), "impossible"))


def _hold_up(outlook: Outlook, heading: int) -> str:
    """A clause on why the quickest way to it cannot be begun at once, where that is so."""
    project, origin = outlook.work.project, outlook.earliest.origin[heading]
    first, start = outlook.work.headings[origin], outlook.earliest.start[origin]
    if not start:
        return ""
    reason = "may not start" if project.release(first.not_before) == start else "has no machine"
    return f"; {'it' if origin == heading else quoted(first.id)} {reason} before {start_text(project, start)}"


def _together(outlook: Outlook, overload: Overload) -> Reason:
    work, shortfall = outlook.work, overload.shortfall
    project = work.project
    latest_first = (outlook.deadlines[heading].due_heading for heading in reversed(shortfall.headings))
    name, *others = (work.headings[heading].id for heading in dict.fromkeys(latest_first))
    company, need = (f" together with {listed(others)}", "they need") if others else ("", "it needs")
    since = f"from {start_text(project, shortfall.since)} to" if shortfall.since else "by"
    machines = [machine.id for team in overload.teams for machine in work.teams[team].machines]
    who = "the fleet" if len(machines) == len(project.machines) else f"{listed(machines)}, with no other allowed there,"
    weighting = "" if np.allclose(work.metres, work.lengths) else " (metres divided by rate factors)"
    cause = (
        f"cannot be on time{company}: {since} {_end(project, shortfall.until)} {need} at least "
        f"{metres(shortfall.needed)} of driving, counting what must come first, "
        f"but {who} can drive at most {metres(shortfall.possible)}{weighting}"
    )
    return Reason((name, *others), Problem(cause, Item("heading", name), "impossible"))


def _end(project: Project, time: float) -> str:
    """With no calendar, in the fractions of a day that a due date may have."""
    return end_text(project, round(time, 5)) if project.calendar else f"day {number(round(time, 5), 2)}"
