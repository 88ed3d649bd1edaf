"""What remains on the status date, as an ordinary project, and what has been spent until then."""

import math
from collections.abc import Container
from itertools import count, pairwise
from typing import NamedTuple

from msgspec.structs import replace

from mineplanner.model.edits import delete
from mineplanner.model.figures import fleet_figures, task_cost
from mineplanner.model.fleet import Machine
from mineplanner.model.network import Crossing, Heading, as_point, factor_for
from mineplanner.model.problems import Item
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule
from mineplanner.model.values import LONGEST_STEM, MAX_HEADINGS, Factor, Point
from mineplanner.studies.replanning.status import SHORTEST_METRES, Position, Status, Work


class _Split(NamedTuple):
    """A heading under way. `rest` keeps its id and runs from the face; one only just begun has no `done` part."""

    rest: Heading
    done: tuple[Heading, ...] = ()
    face: tuple[Crossing, ...] = ()


def remaining_project(project: Project, status: Status) -> Project:
    """Its times count from the same day 0. No machine is available before the status date."""
    under_way = {name: work for name, work in status.work.items() if not work.is_finished}
    has_room = len(project.headings) + len(under_way) <= MAX_HEADINGS
    splits = {name: _split(project, name, work, has_room) for name, work in under_way.items()}
    at_work = {position.heading: name for name, position in status.positions.items()}
    headings: list[Heading] = []
    for heading in project.headings:
        if split := splits.get(heading.id):
            headings += (*split.done, _continued(project, split.rest, at_work.get(heading.id)))
        else:
            headings.append(replace(heading, driven=True) if heading.id in status.work else heading)
    remainder = replace(
        project,
        crossings=(*project.crossings, *(face for split in splits.values() for face in split.face)),
        headings=tuple(headings),
        machines=tuple(_placed(project, each, status.positions.get(each.id), splits) for each in project.machines),
    )
    return delete(remainder, (Item("machine", each.id) for each in project.machines if each.id not in status.positions))


def spent_until(project: Project, plan: Schedule, status: Status) -> float:
    """At the project's prices: the metres driven, the transports begun, and the idle time that was planned."""
    spent = sum(task_cost(project, move) for move in status.transports)
    for name, work in status.work.items():
        if work.machine:
            spent += project.type_of(work.machine).cost_for(project.heading_by_id[name], work.metres)
    for figures in fleet_figures(project, plan):
        until = min(status.at, figures.counted_until)
        busy = sum(min(task.end, until) - task.start for task in plan.tasks_of(figures.machine) if task.start < until)
        spent += max(0.0, until - figures.counted_from - busy) * project.type_of(figures.machine).idle_cost
    return spent


def running_from(heading: Heading, source: str) -> Heading:
    return heading if heading.source == source else heading.turned()


def _split(project: Project, heading_id: str, work: Work, has_room: bool) -> _Split:
    whole = running_from(project.heading_by_id[heading_id], work.source)
    whole = replace(whole, after=(), not_before=None)
    if work.metres < SHORTEST_METRES:
        return _Split(whole)
    length = project.lengths[heading_id]
    if not has_room:
        return _Split(_lightened(project, whole, 1 - work.metres / length))
    leg, point = _along(project.line(whole), work.metres / length)
    face = Crossing(_unused(heading_id, "face", project.crossing_by_id), *point)
    done_id = _unused(heading_id, "done", project.heading_by_id)
    done = Heading(done_id, whole.source, face.id, via=whole.via[:leg], length=work.metres, driven=True)
    return _Split(replace(whole, source=face.id, via=whole.via[leg:], length=length - work.metres), (done,), (face,))


def _lightened(project: Project, heading: Heading, share: float) -> Heading:
    """For a mine at the limit of headings: it stays whole, and takes only this share of its time and cost."""

    def scaled(factor: Factor, by: float) -> Factor:
        return {name: min(max(factor_for(factor, name) * by, 1e-6), 1e9) for name in project.type_by_id}

    return replace(
        heading, rate_factor=scaled(heading.rate_factor, 1 / share), cost_factor=scaled(heading.cost_factor, share)
    )


def _continued(project: Project, rest: Heading, machine_id: str | None) -> Heading:
    """Pinned to the machine at its face, even to one that was not meant to drive it."""
    if machine_id is None:
        return rest
    types = rest.machine_types if project.type_of(machine_id).id in rest.machine_types else ()
    return replace(rest, machine=machine_id, machine_types=types, one_way=True)


def _placed(project: Project, machine: Machine, position: Position | None, splits: dict[str, _Split]) -> Machine:
    if position is None:
        return machine
    if project.type_of(machine.id).transport:
        machine = replace(machine, start=splits[position.heading].rest.source if position.heading else position.place)
    if position.free > project.release(machine.available_from):
        machine = replace(machine, available_from=position.free)
    return machine


def _along(line: tuple[Point, ...], share: float) -> tuple[int, Point]:
    """The leg, and the point on it, at this share of the line's length."""
    legs = [math.dist(here, there) for here, there in pairwise(line)]
    left = share * sum(legs)
    for leg, length in enumerate(legs):
        if 0 < left <= length:
            return leg, as_point(a + (b - a) * left / length for a, b in zip(line[leg], line[leg + 1], strict=True))
        left -= length
    return len(legs) - 1, line[-1]


def _unused(heading_id: str, word: str, taken: Container[str]) -> str:
    stem = f"{heading_id[:LONGEST_STEM]} {word}"
    return next(name for number in count(1) if (name := stem if number == 1 else f"{stem} {number}") not in taken)
