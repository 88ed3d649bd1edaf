"""The mine on the status date: the plan as followed until then, with the corrections and what follows from them."""

from collections.abc import Iterator
from typing import NamedTuple

from mineplanner.model.fleet import Machine
from mineplanner.model.problems import InputError, Item, Problem, listed, quoted
from mineplanner.model.progress import HeadingProgress, MachineProgress, Progress
from mineplanner.model.project import Project
from mineplanner.model.reachability import linked_to
from mineplanner.model.schedule import Drive, Schedule, Transport
from mineplanner.studies.replanning.corrections import require_fitting

# The shortest heading that a project may hold.
SHORTEST_METRES = 1e-6


class Work(NamedTuple):
    """The metres driven in a heading, from which end and by which machine."""

    source: str
    machine: str | None
    metres: float
    is_finished: bool


class Position(NamedTuple):
    """A machine is at the face of `heading`, or else at the crossing `place`, and can work from `free` on."""

    free: float
    place: str | None = None
    heading: str | None = None


class Status(NamedTuple):
    """`work` has each heading that is begun, `positions` each machine that is not gone."""

    at: float
    work: dict[str, Work]
    positions: dict[str, Position]
    transports: tuple[Transport, ...]


def status_of(project: Project, plan: Schedule, progress: Progress) -> Status:
    """Raises `InputError` where the corrections do not fit the mine or contradict each other."""
    status = unchecked_status(project, plan, progress)
    if problems := list(_contradictions(project, progress, status)):
        raise InputError(problems)
    return status


def unchecked_status(project: Project, plan: Schedule, progress: Progress) -> Status:
    """For showing corrections while they are entered, when they may still contradict each other."""
    require_fitting(project, progress)
    at = project.deadline(progress.at)
    work = _work_done(project, plan, progress, at)
    status = Status(at, work, {}, ())
    transports: list[Transport] = []
    for machine in project.machines:
        position, moves = _after_tour(project, plan, machine, status)
        transports += moves
        told = progress.machines.get(machine.id, MachineProgress())
        if told.stands_at is not None:
            position = Position(max(at, project.release(machine.available_from)), told.stands_at)
        if not told.gone:
            status.positions[machine.id] = position._replace(free=max(position.free, project.release(told.down_until)))
    return status._replace(transports=tuple(transports))


def _work(project: Project, heading_id: str, source: str, machine: str | None, metres: float) -> Work:
    length = project.lengths[heading_id]
    is_finished = length - metres < SHORTEST_METRES
    return Work(source, machine, length if is_finished else metres, is_finished)


def _as_told(project: Project, plan: Schedule, heading_id: str, told: HeadingProgress) -> Work:
    planned = plan.drives.get(heading_id)
    source = told.source or (planned or project.heading_by_id[heading_id]).source
    machine = told.machine or (planned.machine if planned else None)
    return _work(project, heading_id, source, machine, project.lengths[heading_id] if told.finished else told.metres)


def _work_done(project: Project, plan: Schedule, progress: Progress, at: float) -> dict[str, Work]:
    """A planned drive did not happen if a correction leaves its crossing closed, or its machine in an earlier face."""
    told = {name: _as_told(project, plan, name, each) for name, each in progress.headings.items()}
    work = {name: each for name, each in told.items() if each.metres > 0}
    finished = {name for name, each in work.items() if each.is_finished}
    finished |= {heading.id for heading in project.headings if heading.driven}
    held_up: set[str | None] = set()
    for drive in plan.drives.values():
        name = drive.heading
        if name in told:
            if name in work and not work[name].is_finished and work[name].machine == drive.machine:
                held_up.add(drive.machine)
        elif drive.start < at and (not told or _was_possible(project, drive, finished, held_up)):
            share = 1.0 if drive.end <= at else (at - drive.start) / (drive.end - drive.start)
            work[name] = _work(project, name, drive.source, drive.machine, share * project.lengths[name])
            if work[name].is_finished:
                finished.add(name)
    return work


def _was_possible(project: Project, drive: Drive, finished: set[str], held_up: set[str | None]) -> bool:
    is_open = drive.source in project.open_at_start or any(
        heading.id in finished for heading in project.headings_at[drive.source]
    )
    return is_open and drive.machine not in held_up and finished.issuperset(project.heading_by_id[drive.heading].after)


def _after_tour(project: Project, plan: Schedule, machine: Machine, status: Status) -> tuple[Position, list[Transport]]:
    """Where its work has left a machine, and the transports that it has begun. One under way is completed."""
    free = max(status.at, project.release(machine.available_from))
    position, moves = Position(free, machine.start), []
    for task in plan.tasks_of(machine.id):
        if isinstance(task, Drive):
            work = status.work.get(task.heading)
            if work and work.machine == machine.id:
                far_end = project.heading_by_id[task.heading].other_end(work.source)
                position = Position(free, far_end if work.is_finished else None)
        elif task.start < status.at and task.source == position.place and _is_passable(project, status, task):
            position = Position(max(free, task.end), task.target)
            moves.append(task)
    faces = _faces_of(status, machine.id)
    return Position(free, heading=faces[0]) if faces else position, moves


def _faces_of(status: Status, machine_id: str) -> list[str]:
    return [name for name, work in status.work.items() if work.machine == machine_id and not work.is_finished]


def _is_finished(project: Project, status: Status, heading_id: str) -> bool:
    work = status.work.get(heading_id)
    return work.is_finished if work else project.heading_by_id[heading_id].driven


def _is_passable(project: Project, status: Status, move: Transport) -> bool:
    return all(_is_finished(project, status, step) for step in move.route)


def open_crossings(project: Project, status: Status) -> set[str]:
    """Those that finished headings join to where work could start."""
    return set(linked_to(project, project.open_at_start, lambda heading: _is_finished(project, status, heading.id)))


def _contradictions(project: Project, progress: Progress, status: Status) -> Iterator[Problem]:
    opened = open_crossings(project, status)
    for name in progress.headings:
        if name in status.work and (source := status.work[name].source) not in opened:
            cause = f"cannot have been begun, for {quoted(source)} is not open; mark the headings to it as finished"
            yield Problem(cause, Item("heading", name))
    for name, position in status.positions.items():
        place = progress.machines.get(name, MachineProgress()).stands_at
        if place is not None and place not in opened:
            yield Problem(f"cannot stand at {quoted(place)}: no finished heading leads there", Item("machine", name))
        if position.heading and len(faces := _faces_of(status, name)) > 1:
            cause = f"cannot be at work in {listed(faces)} at once; mark one as finished, or give it another machine"
            yield Problem(cause, Item("machine", name))
