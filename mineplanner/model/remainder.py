"""What remains on the status date, as an ordinary project. Its times count from the same day 0."""

import math
import re
from collections.abc import Container
from itertools import count, pairwise
from typing import NamedTuple, TypeVar

from msgspec.structs import replace

from mineplanner.model.figures import work_size
from mineplanner.model.fleet import Machine
from mineplanner.model.jobs import Job
from mineplanner.model.network import Crossing, Heading, as_point, factor_for
from mineplanner.model.past import MIN_AMOUNT, MachinePosition, Past, WorkDone
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive
from mineplanner.model.values import MAX_HEADINGS, MAX_STEM_LENGTH, Factor, Point

AnyWork = TypeVar("AnyWork", Heading, Job)


class SplitHeading(NamedTuple):
    """A heading under way, cut at its `face`. `rest` keeps its id. One that is only just begun has no `done` part."""

    rest: Heading
    done: Heading | None = None
    face: Crossing | None = None


def split_at_faces(project: Project, past: Past) -> dict[str, SplitHeading]:
    """Return each heading under way, by its id, cut where its face is."""
    drives = [done.last for done in past.work.values() if not done.is_finished and isinstance(done.last, Drive)]
    has_room = len(project.headings) + len(drives) <= MAX_HEADINGS
    return {drive.heading: _split(project, drive, past.work[drive.heading], has_room) for drive in drives}


def remaining_project(project: Project, past: Past, splits: dict[str, SplitHeading]) -> Project:
    """Return what remains. Nothing starts before the status date, and work under way is pinned and locked."""
    at_work = _machines_at_work(project, past, splits)
    headings: list[Heading] = []
    for heading in project.headings:
        if split := splits.get(heading.id):
            headings += filter(None, (split.done, _continued(project, split.rest, at_work.get(heading.id), past)))
        elif heading.id in past.work:
            headings.append(replace(_unpinned(heading, past), driven=True))
        else:
            headings.append(_after_running_lags(project, _unpinned(heading, past), past))
    jobs_under_way = [name for name in project.job_by_id if name in past.work and not past.has_finished(name)]
    machines = (each for each in project.machines if each.id in past.positions)
    return replace(
        project,
        crossings=(*project.crossings, *(split.face for split in splits.values() if split.face)),
        headings=tuple(headings),
        jobs=tuple(_remaining_job(project, job, past) for job in project.jobs),
        machines=tuple(_remaining_machine(project, each, past.positions[each.id], splits) for each in machines),
        holds={name: moment for name, moment in project.holds.items() if name not in past.work},
        locks=(*(name for name in project.locks if name not in past.work), *at_work, *jobs_under_way),
        progress=None,
    )


def metres_split_off(project: Project, heading_id: str) -> float:
    """Return the metres of the heading that earlier replans have cut off as driven, if the project is a remainder."""
    stem, place, metres = re.escape(heading_id[:MAX_STEM_LENGTH]), project.heading_by_id[heading_id].source, 0.0
    for _ in project.headings:
        behind = (each for each in project.headings_at[place] if each.driven and each.target == place)
        done = next((each for each in behind if re.fullmatch(rf"{stem} done( \d+)?", each.id)), None)
        if done is None:
            break
        place, metres = done.source, metres + project.lengths[done.id]
    return metres


def _split(project: Project, drive: Drive, done: WorkDone, has_room: bool) -> SplitHeading:
    heading = project.heading_by_id[drive.heading]
    whole = _rest_of(project, heading if heading.source == drive.source else heading.turned(), done)
    whole, length = replace(whole, one_way=True), project.lengths[heading.id]
    if done.amount < MIN_AMOUNT:
        return SplitHeading(whole)
    if not has_room:
        return SplitHeading(_scaled_heading(project, whole, 1 - done.amount / length))
    leg, point = _point_along(project.line(whole), done.amount / length)
    face = Crossing(_unused_id(heading.id, "face", project.crossing_by_id), *point)
    behind = Heading(
        _unused_id(heading.id, "done", project.work_by_id),
        whole.source,
        face.id,
        via=whole.via[:leg],
        length=done.amount,
        driven=True,
        closed_to=whole.closed_to,
        attributes=whole.attributes,
    )
    return SplitHeading(replace(whole, source=face.id, via=whole.via[leg:], length=length - done.amount), behind, face)


def _rest_of(project: Project, work: AnyWork, done: WorkDone) -> AnyWork:
    """Return work under way without its predecessors, and with what is left of its uses of per-day resources."""
    left = 1 - done.amount / work_size(project, work.id)
    uses = {name: total * left if project.resource_by_id[name].per_day else total for name, total in work.uses.items()}
    return replace(work, after=(), lags={}, not_before=None, uses=uses)


def _remaining_job(project: Project, job: Job, past: Past) -> Job:
    done = past.work.get(job.id)
    if job.done or (done and done.is_finished):
        return replace(job, done=True)
    if done:
        return replace(_rest_of(project, job, done), days=job.days - done.amount, not_before=past.at)
    job = _after_running_lags(project, job, past)
    return job if project.release(job.not_before) >= past.at else replace(job, not_before=past.at)


def _after_running_lags(project: Project, work: AnyWork, past: Past) -> AnyWork:
    """Return the work with any lag that is still running as its `not_before`. The rules take such a lag as over."""
    if not work.lags:
        return work
    ends = (past.work[name].last.end + lag for name, lag in work.lags.items() if past.has_finished(name))
    over = max(ends, default=0.0)
    return replace(work, not_before=over) if over > max(past.at, project.release(work.not_before)) else work


def _scaled_heading(project: Project, heading: Heading, share: float) -> Heading:
    """Return the heading with only a share of its time and cost, for a mine that has no room to split it."""

    def scaled(factor: Factor, by: float) -> Factor:
        return {name: min(max(factor_for(factor, name) * by, 1e-6), 1e9) for name in project.type_by_id}

    return replace(
        heading, rate_factor=scaled(heading.rate_factor, 1 / share), cost_factor=scaled(heading.cost_factor, share)
    )


def _machines_at_work(project: Project, past: Past, splits: dict[str, SplitHeading]) -> dict[str, str]:
    """Return the machine in each face, by heading id, unless it leaves the mine before it could finish there."""
    at_work = {}
    for machine, position in past.positions.items():
        kind, stay = project.type_of(machine), project.stays[machine]
        for name in position.faces:
            done = past.work[name]
            is_shared = len(position.faces) > 1 or getattr(done.last, "shared", False)
            days = kind.days_for(project.heading_by_id[name], project.lengths[name] - done.amount, is_shared)
            if name in splits and days <= stay.days_up(position.free, stay.leaves) + MIN_AMOUNT:
                at_work[name] = machine
    return at_work


def _continued(project: Project, rest: Heading, machine_id: str | None, past: Past) -> Heading:
    """Return the rest of a heading, pinned to the machine at its face even if that was not meant to drive it."""
    if machine_id is None:
        return _unpinned(rest, past)
    types = rest.machine_types if project.type_of(machine_id).id in rest.machine_types else ()
    return replace(rest, machine=machine_id, machine_types=types)


def _unpinned(heading: Heading, past: Past) -> Heading:
    return heading if heading.machine is None or heading.machine in past.positions else replace(heading, machine=None)


def _remaining_machine(
    project: Project, machine: Machine, position: MachinePosition, splits: dict[str, SplitHeading]
) -> Machine:
    if project.type_of(machine.id).transport:
        machine = replace(machine, start=splits[position.faces[0]].rest.source if position.faces else position.place)
    if position.free > project.release(machine.available_from):
        machine = replace(machine, available_from=position.free)
    return machine


def _point_along(line: tuple[Point, ...], share: float) -> tuple[int, Point]:
    """Return the leg, and the point on it, at this share of the line's length."""
    legs = [math.dist(here, there) for here, there in pairwise(line)]
    left = share * sum(legs)
    for leg, length in enumerate(legs):
        if 0 < left <= length:
            return leg, as_point(a + (b - a) * left / length for a, b in zip(line[leg], line[leg + 1], strict=True))
        left -= length
    return len(legs) - 1, line[-1]


def _unused_id(heading_id: str, word: str, taken: Container[str]) -> str:
    stem = f"{heading_id[:MAX_STEM_LENGTH]} {word}"
    return next(name for number in count(1) if (name := stem if number == 1 else f"{stem} {number}") not in taken)
