"""The actuals: what has happened by the status date, worked out from the plan and the corrections to it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import accumulate, takewhile
from operator import attrgetter
from typing import NamedTuple

from msgspec.structs import replace

from mineplanner.model.figures import days_worked, task_days, work_size
from mineplanner.model.fleet import Machine
from mineplanner.model.problems import InputError, Item, Problem, listed, quoted
from mineplanner.model.progress import HeadingProgress, JobProgress, MachineProgress, Progress
from mineplanner.model.project import Project
from mineplanner.model.reachability import linked_to
from mineplanner.model.schedule import Drive, JobTask, MachineTask, Schedule, Task, Transport, WorkTask
from mineplanner.model.status import has_begun, require_valid_progress

# The shortest heading that a project may hold. With less than this left, in metres or days, work is finished.
MIN_AMOUNT = 1e-6


class WorkDone(NamedTuple):
    """The recorded tasks of a heading or job, and the `amount` that they have done, in metres or days."""

    tasks: tuple[WorkTask, ...]
    amount: float
    is_finished: bool

    @property
    def last(self) -> WorkTask:
        return self.tasks[-1]


class MachinePosition(NamedTuple):
    """A machine's place, in the headings `faces` or else at the crossing `place`, and the time when it is `free`."""

    free: float
    place: str | None = None
    faces: tuple[str, ...] = ()


class Past(NamedTuple):
    """The state of the mine at the working time `at`.

    `work` has the work that is begun, and `positions` the machines that are still at the mine, both by id.
    """

    at: float
    work: dict[str, WorkDone]
    positions: dict[str, MachinePosition]
    transports: tuple[Transport, ...]

    @property
    def tasks(self) -> list[Task]:
        return [*(task for done in self.work.values() for task in done.tasks), *self.transports]

    def has_finished(self, work_id: str) -> bool:
        return work_id in self.work and self.work[work_id].is_finished


def past_of(project: Project, plan: Schedule, progress: Progress) -> Past:
    """Return the past. Raises `InputError` if the corrections do not fit the mine, or contradict each other."""
    past = unchecked_past(project, plan, progress)
    if problems := list(_contradictions(project, progress, past)):
        raise InputError(problems)
    return past


def unchecked_past(project: Project, plan: Schedule, progress: Progress) -> Past:
    """Return the past without looking for contradictions, for use while corrections are still being entered."""
    require_valid_progress(project, progress)
    at = project.deadline(progress.at)
    past = Past(at, _work_done(project, plan, progress, at), {}, ())
    transports: list[Transport] = []
    drives = _last_drives_by_machine(past.work)
    for machine in project.machines:
        correction, stay = progress.machines.get(machine.id, MachineProgress()), project.stays[machine.id]
        position, moves = _machine_position(
            project, plan.tasks_of(machine.id), machine, drives[machine.id], progress, past
        )
        if correction.stands_at is not None:
            position = MachinePosition(max(at, stay.arrives), correction.stands_at)
        if correction.gone or correction.stands_at is not None:
            moves = [replace(move, end=min(move.end, at)) for move in moves]
        free = max(position.free, project.release(correction.down_until))
        if not correction.gone and free < stay.leaves:
            past.positions[machine.id] = position._replace(free=free)
        transports += moves
    return past._replace(transports=tuple(transports))


def open_crossings(project: Project, past: Past) -> set[str]:
    """Return the crossings that are open on the status date."""
    return set(linked_to(project, project.open_at_start, lambda each: each.driven or past.has_finished(each.id)))


def parts_by_work(tasks: Iterable[Task]) -> dict[str, list[WorkTask]]:
    """Return the tasks of each heading and job, by its id. Work that spans a status date has several."""
    parts: dict[str, list[WorkTask]] = defaultdict(list)
    for task in tasks:
        if not isinstance(task, Transport):
            parts[task.work].append(task)
    return dict(parts)


def _work_done(project: Project, plan: Schedule, progress: Progress, at: float) -> dict[str, WorkDone]:
    """Return the work that is begun by the status date, by its id.

    Planned work did not happen if a correction has undone what it waited for, or has kept its machine in another face.
    """
    planned = parts_by_work(plan.tasks)
    as_planned = {name: done for name, parts in planned.items() if (done := _as_planned(project, parts, at))}
    correction: dict[str, HeadingProgress | JobProgress] = {**progress.headings, **progress.jobs}
    work, undone, held_from = {}, set[str](), dict[str, float]()
    for name, entry in correction.items():
        if done := _as_corrected(project, name, entry, planned.get(name, []), as_planned.get(name), at):
            work[name] = done
        if name in as_planned and as_planned[name].is_finished and not (done and done.is_finished):
            undone.add(name)
            last = as_planned[name].last
            if done and isinstance(last, Drive) and last.machine == getattr(done.last, "machine", None):
                held_from[last.machine] = min(last.end, held_from.get(last.machine, at))
    for name, done in as_planned.items():
        if name not in correction:
            if undone and _is_undone(project, done.tasks[0], work, undone, held_from):
                undone.add(name)
            else:
                work[name] = done
    return _without_overlaps(project, work, {name for name in work if work[name] is not as_planned.get(name)})


def _as_planned(project: Project, parts: Sequence[WorkTask], at: float) -> WorkDone | None:
    """Return what the plan has done of one heading or job by a time, or None if it has not begun."""
    if not has_begun(parts[0], at):
        return None
    if parts[-1].end <= at:
        return WorkDone(tuple(parts), work_size(project, parts[0].work), True)
    begun = [task for task in parts if has_begun(task, at)]
    last, size = begun[-1], work_size(project, begun[0].work)
    first, reached = last.part or (0.0, size)
    if last.end > at and (days := days_worked(project, last)) > 0:
        reached = first + (reached - first) * days_worked(project, last, at) / days
    if size - reached < MIN_AMOUNT:
        return WorkDone(tuple(begun), size, True)
    return WorkDone((*begun[:-1], replace(last, end=min(last.end, at), part=(first, reached))), reached, False)


def _as_corrected(
    project: Project,
    name: str,
    correction: HeadingProgress | JobProgress,
    planned: Sequence[WorkTask],
    as_planned: WorkDone | None,
    at: float,
) -> WorkDone | None:
    """Return what is done of one heading or job according to a correction, or None if it has not begun.

    The last part that the plan had begun takes up the difference. Work that is ahead of the plan ends on the status
    date.
    """
    size = work_size(project, name)
    amount = correction.days if isinstance(correction, JobProgress) else correction.metres
    if amount == 0 and not correction.finished:
        return None
    is_finished = correction.finished or size - amount < MIN_AMOUNT
    amount = size if is_finished else amount
    begun = [task for task in as_planned.tasks if not task.part or task.part[0] < amount] if as_planned else []
    task = _corrected_task(project, name, correction, begun[-1] if begun else next(iter(planned), None))
    if as_planned and task == as_planned.last and abs(amount - as_planned.amount) < MIN_AMOUNT:
        return as_planned
    earlier = begun[:-1]
    if isinstance(task, Drive):
        earlier = [replace(each, source=task.source, target=task.target) for each in earlier]
    first = task.part[0] if task.part and earlier else 0.0
    task = replace(task, part=None if is_finished and not earlier else (first, amount))
    start = task.start if begun else max(0.0, at - task_days(project, task))
    end = min(task.end, at) if begun and is_finished else at
    return WorkDone((*earlier, replace(task, start=start, end=end)), amount, is_finished)


def _corrected_task(
    project: Project, name: str, correction: HeadingProgress | JobProgress, planned: WorkTask | None
) -> WorkTask:
    if isinstance(correction, JobProgress):
        return planned or JobTask(name, 0.0, 0.0)
    heading = project.heading_by_id[name]
    if not isinstance(planned, Drive):
        able = (machine.id for machine in project.machines if project.can_drive(machine, heading))
        if (machine := correction.machine or next(able, None)) is None:
            raise InputError([Problem("has progress, but no machine that could have driven it", Item("heading", name))])
        planned = Drive(machine, name, heading.source, heading.target, 0.0, 0.0)
    machine, source = correction.machine or planned.machine, correction.source or planned.source
    shared = planned.shared and project.type_of(machine).sharing is not None
    return replace(planned, machine=machine, source=source, target=heading.other_end(source), shared=shared)


def _is_undone(
    project: Project, task: WorkTask, work: Mapping[str, WorkDone], undone: set[str], held_from: Mapping[str, float]
) -> bool:
    """Return whether a planned task cannot have happened, given the work that corrections have `undone`."""
    if not undone.isdisjoint(project.work_by_id[task.work].after):
        return True
    if isinstance(task, Drive) and task.start >= held_from.get(task.machine, float("inf")) - MIN_AMOUNT:
        return True
    place = task.source if isinstance(task, Drive) else project.job_by_id[task.job].at
    if place is None or place in project.open_at_start:
        return False
    return not any(each.id in work and work[each.id].is_finished for each in project.headings_at[place])


def _without_overlaps(project: Project, work: dict[str, WorkDone], corrected: set[str]) -> dict[str, WorkDone]:
    """Return the work with each machine's overlapping drives placed one after another.

    Corrections give no times, so such drives share their whole span in proportion to their days of work.
    """
    for machine, drives in _last_drives_by_machine(work).items() if corrected else ():
        if project.type_of(machine).sharing or corrected.isdisjoint(drive.heading for drive in drives):
            continue
        for group in _overlapping(sorted(drives, key=attrgetter("start"))):
            if sum(not work[task.work].is_finished for task in group) > 1:
                continue  # a contradiction, which `_contradictions` reports
            group.sort(key=lambda task: not work[task.work].is_finished)
            start, end = min(task.start for task in group), max(task.end for task in group)
            days = list(accumulate((task_days(project, task) for task in group), initial=0.0))
            times = [*(start + (end - start) * each / days[-1] for each in days[:-1]), end]
            for number, task in enumerate(group):
                timed = replace(task, start=times[number], end=times[number + 1])
                work[task.work] = work[task.work]._replace(tasks=(*work[task.work].tasks[:-1], timed))
    return work


def _last_drives_by_machine(work: Mapping[str, WorkDone]) -> dict[str, list[Drive]]:
    drives: dict[str, list[Drive]] = defaultdict(list)
    for done in work.values():
        if isinstance(last := done.last, Drive):
            drives[last.machine].append(last)
    return drives


def _overlapping(tasks: Sequence[Drive]) -> Iterator[list[Drive]]:
    groups: list[list[Drive]] = []
    for task in tasks:
        if groups and task.start < max(each.end for each in groups[-1]) - MIN_AMOUNT:
            groups[-1].append(task)
        else:
            groups.append([task])
    return (group for group in groups if len(group) > 1)


def _machine_position(
    project: Project, tasks: Sequence[Task], machine: Machine, drives: Sequence[Drive], progress: Progress, past: Past
) -> tuple[MachinePosition, list[Transport]]:
    """Return a machine's position on the status date, and the transports that it has begun.

    A transport that is under way counts as completed.
    """
    moves, is_on_course = [], True
    has_corrections = any(drive.heading in progress.headings for drive in drives)
    for task in takewhile(lambda each: each.start < past.at, tasks):
        if isinstance(task, Drive):
            done = past.work.get(task.heading)
            is_own = done is not None and (task in done.tasks or _is_same_drive(done.last, task))
            is_on_course = done is not None and is_own and (done.is_finished or task in done.tasks)
        elif isinstance(task, Transport) and is_on_course and all(_is_passable(project, past, at) for at in task.route):
            moves.append(_before_drives(task, drives) if has_corrections else task)
    recorded: list[MachineTask] = [*moves, *drives]
    last = max(recorded, key=attrgetter("end", "start"), default=None)
    free = max(past.at, project.stays[machine.id].arrives, last.end if last else 0.0)
    to_come = [task for task in tasks if isinstance(task, Drive) and task.end > past.at]
    faces = [
        drive.heading
        for drive in drives
        if not past.has_finished(drive.heading)
        and (
            drive.heading in progress.headings or _stays_in_face(drive, to_come, drive is last or drive.end == past.at)
        )
    ]
    if isinstance(last, Transport) and last.beyond and to_come and to_come[0].heading in past.work:
        faces = faces or [name for name in (to_come[0].heading,) if not past.has_finished(name)]
    if faces or last is None:
        return MachinePosition(free, None if faces else machine.start, tuple(faces)), moves
    has_left_a_face = isinstance(last, Drive) and not past.has_finished(last.heading)
    return MachinePosition(free, last.source if has_left_a_face else last.target), moves


def _before_drives(move: Transport, drives: Sequence[Drive]) -> Transport:
    """Return the transport cut short where a drive that is ahead of the plan shows that the machine had arrived."""
    end = min([move.end, *(drive.start for drive in drives if drive.end > move.start + MIN_AMOUNT)])
    return move if end == move.end else replace(move, start=min(move.start, end), end=end)


def _is_same_drive(recorded: WorkTask, planned: Drive) -> bool:
    return isinstance(recorded, Drive) and (recorded.machine, recorded.source) == (planned.machine, planned.source)


def _stays_in_face(drive: Drive, to_come: Sequence[Drive], is_last: bool) -> bool:
    """Return whether the machine is still in this face, and did not leave it on an earlier status date."""
    return (is_last or drive.shared) and any(each.heading == drive.heading for each in to_come)


def _is_passable(project: Project, past: Past, heading_id: str) -> bool:
    heading = project.heading_by_id.get(heading_id)
    return heading is not None and (heading.driven or past.has_finished(heading_id))


def _contradictions(project: Project, progress: Progress, past: Past) -> Iterator[Problem]:
    has_places = (
        progress.headings or progress.jobs or any(correction.stands_at for correction in progress.machines.values())
    )
    opened = open_crossings(project, past) if has_places else set()
    for name in (*progress.headings, *progress.jobs):
        if done := past.work.get(name):
            place = done.last.source if isinstance(done.last, Drive) else project.job_by_id[name].at
            if place is not None and place not in opened:
                cause = f"cannot have begun, because {quoted(place)} is not open; mark the headings to it as finished"
                yield Problem(cause, project.item_of(name))
    for name, position in past.positions.items():
        place = progress.machines.get(name, MachineProgress()).stands_at
        if place is not None and place not in opened:
            yield Problem(f"cannot stand at {quoted(place)}: no finished heading leads there", Item("machine", name))
        if len(position.faces) > project.type_of(name).faces:
            advice = "mark one as finished, or give it another machine"
            yield Problem(f"cannot be at work in {listed(position.faces)} at once; {advice}", Item("machine", name))
