"""The best schedule of a tiny project, by trying them all. Slow and plain, to test the bound and the search against.

Starting a task later never pays, under any rule, so a schedule is fixed by its choices: the order of the work and, for
each drive, the machine, the direction, the route and whether it is shared. Every route through the headings driven so
far is tried. The machine leaves as soon as that route is finished, which covers both waiting for a shorter route and
leaving early to wait at the face. Whatever work waits for started before it, so only rising starts are needed.
"""

import itertools
import math
import random

from msgspec.structs import replace

from mineplanner.model.figures import assess, machine_share, task_days
from mineplanner.model.jobs import Job
from mineplanner.model.schedule import Drive, JobTask, Transport
from tests.mines import random_project


def best_schedule(project, *, detours=False):
    """The fewest days late, then the cheapest; none where there is no schedule at all.

    Where a transported machine costs less on the move than idle, the rules reward a needless detour. Those are tried
    only with `detours`, as far as they pass no crossing twice.
    """
    return min(all_schedules(project, detours=detours), key=lambda schedule: schedule.rank, default=None)


def all_schedules(project, *, detours=False):
    finished = dict.fromkeys(project.work_by_id.keys() - {work.id for work in project.to_do}, 0.0)
    stands = {machine.id: (project.release(machine.available_from), machine.start) for machine in project.machines}
    for tasks in _completions(project, (), finished, stands, detours):
        yield assess(project, tasks)


def _completions(project, tasks, finished, stands, detours):
    left = [work for work in project.to_do if work.id not in finished]
    if not left:
        yield tasks
    for work in left:
        for *moves, task in _steps(project, work, tasks, finished, stands, detours):
            if not tasks or _may_follow(tasks[-1], task):
                now_stands = stands
                if isinstance(task, Drive) and not project.type_of(task.machine).sharing:
                    now_stands = {**stands, task.machine: (task.end, task.target)}
                now_finished = {**finished, work.id: task.end}
                yield from _completions(project, (*tasks, *moves, task), now_finished, now_stands, detours)


def _may_follow(last, task):
    """Of work that starts together, milestones come first, and the rest in one fixed order."""
    if task.start != last.start:
        return task.start > last.start
    return last.start == last.end or (task.start < task.end and task.work > last.work)


def _steps(project, work, tasks, finished, stands, detours):
    """Every way to do the work next: its task, after a transport where one is needed."""
    lags = {task.work: work.lags.get(task.work, 0.0) for task in tasks if not isinstance(task, Transport)}
    ready = max([project.release(work.not_before), *(finished.get(n, math.inf) + lags.get(n, 0) for n in work.after)])
    if isinstance(work, Job):
        ready = max(ready, _opening(project, work.at, finished) if work.at else 0.0)
        yield from ((task,) for task in _first_fit(project, JobTask(work.id, ready, ready), tasks))
        return
    for source, machine in itertools.product(dict.fromkeys(work.starting_ends), project.machines):
        opened = max(ready, _opening(project, source, finished))
        if opened == math.inf or not project.can_drive(machine, work):
            continue
        kind, (free, place) = project.type_of(machine.id), stands[machine.id]
        approaches = [()]
        if kind.transport and place != source:
            approaches = [(move,) for move in _transports(project, machine.id, stands, source, finished, detours)]
        for moves, shared in itertools.product(approaches, (False, True) if kind.sharing else (False,)):
            start = max(opened, free, *(move.end for move in moves))
            drive = Drive(machine.id, work.id, source, work.other_end(source), start, start, shared)
            yield from ((*moves, task) for task in _first_fit(project, drive, tasks))


def _first_fit(project, task, tasks):
    """The task at the first time from its start on at which there is room for it; nothing if there never is."""
    changes = (time for resource in project.resources for time, _ in project.capacities(resource))
    for start in sorted({task.start, *(each.end for each in tasks), *changes}):
        if task.start <= start < math.inf:
            timed = _timed(project, replace(task, start=start))
            has_left = isinstance(task, Drive) and timed.end > project.stays[task.machine].leaves
            if not has_left and _has_room(project, timed, tasks):
                return [timed]
    return []


def _timed(project, task):
    """With its end, and with its start out of any downtime."""
    start, days = task.start, task_days(project, task)
    end = start + days
    for begins, ends in () if isinstance(task, JobTask) else project.stays[task.machine].downtime:
        if begins <= start < ends:
            start, end = ends, ends + days
        elif start < begins < end:
            end += ends - begins
    return replace(task, start=start, end=end)


def _has_room(project, task, tasks):
    others = [each for each in tasks if not isinstance(each, Transport)]
    limits = [
        (project.capacities(resource), [(each, _held(project, resource, each)) for each in (task, *others)])
        for resource in project.resources
    ]
    if isinstance(task, Drive) and project.type_of(task.machine).sharing:
        own = (each for each in (task, *others) if getattr(each, "machine", None) == task.machine)
        limits.append(([(0.0, 1.0)], [(each, machine_share(project, each)) for each in own]))
    for capacities, holds in limits:
        for time in {*(each.start for each, _ in holds), *(since for since, _ in capacities)}:
            load = sum(amount for each, amount in holds if each.start <= time < each.end)
            capacity = next(amount for since, amount in reversed(capacities) if since <= time)
            if task.start <= time < task.end and load > capacity * (1 + 1e-9):
                return False
    return True


def _held(project, resource, task):
    return resource.held_by(project.work_by_id[task.work], task_days(project, task))


def _opening(project, crossing, finished):
    if crossing in project.open_at_start:
        return 0.0
    return min((finished.get(heading.id, math.inf) for heading in project.headings_at[crossing]), default=math.inf)


def _transports(project, machine_id, stands, target, finished, detours):
    free, place = stands[machine_id]
    type_id = project.machine_by_id[machine_id].type
    passable = {each.id for each in project.headings if each.id in finished and project.can_pass(type_id, each)}
    moves = []
    for route in _routes(project, place, target, passable, {place}):
        leaving = max(free, *(finished[name] for name in route))
        moves.append(_timed(project, Transport(machine_id, route, place, target, leaving, leaving)))
    return [move for move in moves if detours or not any(_is_needless(project, move, other) for other in moves)]


def _is_needless(project, move, other):
    return other.start <= move.start and project.metres_of(other.route) < project.metres_of(move.route)


def _routes(project, place, target, passable, passed):
    if place == target:
        yield ()
        return
    for heading in project.headings_at[place]:
        there = heading.other_end(place)
        if heading.id in passable and there not in passed:
            yield from ((heading.id, *rest) for rest in _routes(project, there, target, passable, passed | {there}))


def tiny_project(seed, format_2=False):
    """Up to five pieces of work and three machines. Every other one has fewer rules, under which a bound is tighter."""
    drafts = (random_project(1000 * seed + n, 5 - format_2, 3, format_2) for n in itertools.count())
    project = next(each for each in drafts if len(each.to_drive) >= 3 and len(each.to_do) <= 5)
    if seed % 2:
        return project
    plain = (
        replace(each, not_before=None, after=(), lags={}, machine=None, rate_factor=1.0) for each in project.headings
    )
    return replace(project, headings=tuple(plain))


def with_dues(project, dues):
    """With these dates alone. Targets stay as they are, so that no schedule's cost changes."""

    def dated(items):
        return tuple(each if each.id in project.targets else replace(each, due=dues.get(each.id)) for each in items)

    return replace(project, headings=dated(project.headings), jobs=dated(project.jobs))


def dated_variants(project, schedules, seed):
    """The project with its own dates, with dates that are only just met, and with dates that conflict."""
    rng = random.Random(seed)
    yield project
    if not schedules:
        return
    quickest = min(schedules, key=lambda schedule: schedule.makespan)
    soonest = {name: min(schedule.work[name].end for schedule in schedules) for name in quickest.work}
    for schedule in (quickest, rng.choice(schedules)):
        yield with_dues(project, {name: task.end for name, task in schedule.work.items() if rng.random() < 0.6})
    yield with_dues(project, {name: end * rng.uniform(1.0, 1.3) for name, end in soonest.items()})
    yield with_dues(project, {name: max(end, 0.9 * quickest.makespan) for name, end in soonest.items()})
