"""The best schedule of a tiny project, by trying them all. Slow and plain, to test the bound and the search against.

Starting a task later never pays, under either idle rule, so a schedule is fixed by its choices: the order of the drives
and, for each, the machine, the direction and the route. Every route through the headings driven so far is tried. The
machine leaves as soon as that route is finished, which covers both waiting for a shorter route and leaving early to
wait at the face. Whatever a drive waits for started before it, so only orders with rising starts are needed.
"""

import itertools
import math
import random

from msgspec.structs import replace

from mineplanner.model.figures import assess
from mineplanner.model.schedule import Drive, Transport
from tests.mines import random_project


def best_schedule(project, *, detours=False):
    """The fewest days late, then the cheapest.

    Where a transported machine costs less on the move than idle, the rules reward a needless detour. Those are tried
    only with `detours`, as far as they pass no crossing twice.
    """
    return min(all_schedules(project, detours=detours), key=lambda schedule: schedule.rank)


def all_schedules(project, *, detours=False):
    finished = {heading.id: 0.0 for heading in project.headings if heading.driven}
    stands = {machine.id: (project.release(machine.available_from), machine.start) for machine in project.machines}
    for tasks in _completions(project, (), finished, stands, detours):
        yield assess(project, tasks)


def _completions(project, tasks, finished, stands, detours):
    left = [heading for heading in project.to_drive if heading.id not in finished]
    if not left:
        yield tasks
    for heading in left:
        for step in _steps(project, heading, finished, stands, detours):
            drive = step[-1]
            if not tasks or (drive.start, drive.machine) > (tasks[-1].start, tasks[-1].machine):
                now_finished = {**finished, heading.id: drive.end}
                now_stands = {**stands, drive.machine: (drive.end, drive.target)}
                yield from _completions(project, (*tasks, *step), now_finished, now_stands, detours)


def _steps(project, heading, finished, stands, detours):
    """Every way to drive the heading next: a drive, after a transport where one is needed."""
    awaited = [project.release(heading.not_before), *(finished.get(name, math.inf) for name in heading.after)]
    for source in dict.fromkeys(heading.starting_ends):
        ready = max(_opening(project, source, finished), *awaited)
        for machine in project.machines:
            if ready == math.inf or not machine.may_drive(heading):
                continue
            kind, (free, place) = project.type_of(machine.id), stands[machine.id]
            days = kind.days_for(heading, project.lengths[heading.id])
            approaches = [()]
            if kind.transport and place != source:
                approaches = [(move,) for move in _transports(project, machine.id, stands, source, finished, detours)]
            for moves in approaches:
                start = max(ready, free, *(move.end for move in moves))
                yield (*moves, Drive(machine.id, heading.id, source, heading.other_end(source), start, start + days))


def _opening(project, crossing, finished):
    if crossing in project.open_at_start:
        return 0.0
    return min(finished.get(heading.id, math.inf) for heading in project.headings_at[crossing])


def _transports(project, machine_id, stands, target, finished, detours):
    free, place = stands[machine_id]
    moves = []
    for route in _routes(project, place, target, finished, {place}):
        leaving = max(free, *(finished[name] for name in route))
        days = project.type_of(machine_id).transport.days_for(project.metres_of(route))
        moves.append(Transport(machine_id, route, place, target, leaving, leaving + days))
    return [move for move in moves if detours or not any(_is_needless(project, move, other) for other in moves)]


def _is_needless(project, move, other):
    return other.start <= move.start and project.metres_of(other.route) < project.metres_of(move.route)


def _routes(project, place, target, finished, passed):
    if place == target:
        yield ()
        return
    for heading in project.headings_at[place]:
        there = heading.other_end(place)
        if heading.id in finished and there not in passed:
            yield from ((heading.id, *rest) for rest in _routes(project, there, target, finished, passed | {there}))


def tiny_project(seed):
    """Up to five headings and three machines. Every other one has fewer rules, under which a bound is tighter."""
    project = next(
        project for n in itertools.count() if len((project := random_project(1000 * seed + n, 5, 3)).to_drive) >= 3
    )
    if seed % 2:
        return project
    plain = (replace(each, not_before=None, after=(), machine=None, rate_factor=1.0) for each in project.headings)
    return replace(project, headings=tuple(plain))


def with_dues(project, dues):
    return replace(project, headings=tuple(replace(each, due=dues.get(each.id)) for each in project.headings))


def dated_variants(project, schedules, seed):
    """The project with its own dates, with dates that are only just met, and with dates that conflict."""
    rng = random.Random(seed)
    quickest = min(schedules, key=lambda schedule: schedule.makespan)
    soonest = {name: min(schedule.drives[name].end for schedule in schedules) for name in quickest.drives}
    yield project
    for schedule in (quickest, rng.choice(schedules)):
        yield with_dues(project, {name: drive.end for name, drive in schedule.drives.items() if rng.random() < 0.6})
    yield with_dues(project, {name: end * rng.uniform(1.0, 1.3) for name, end in soonest.items()})
    yield with_dues(project, {name: max(end, 0.9 * quickest.makespan) for name, end in soonest.items()})
