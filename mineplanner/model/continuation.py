"""Splits a plan at the status date into its record and its remainder, and joins the two again."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import accumulate, pairwise

from msgspec.structs import replace

from mineplanner.model.checker import broken_rules
from mineplanner.model.figures import assess, work_size
from mineplanner.model.network import Heading
from mineplanner.model.past import MIN_AMOUNT, Past, parts_by_work, past_of
from mineplanner.model.problems import InputError, Item, Problem
from mineplanner.model.progress import Progress
from mineplanner.model.project import Project
from mineplanner.model.remainder import remaining_project, split_at_faces
from mineplanner.model.schedule import Drive, JobTask, Schedule, Task, Transport, WorkTask
from mineplanner.model.status import has_begun, valid_progress, with_breakdowns
from mineplanner.model.values import TIME_TOLERANCE


class Continuation:
    """A project and the schedule that it has followed, split at the project's status date.

    To plan or check from there on, work on the project `remainder` and its schedule `plan`. Then call `joined`, which
    puts the record before the result. `project` has the breakdowns as downtime, and gives the joined plan's figures.

    The schedule followed may be from before an edit, and may hold a record already. Corrections that no longer fit the
    mine are ignored. With no progress, the remainder is the project itself, and joining changes nothing.
    """

    def __init__(self, project: Project, followed: Schedule) -> None:
        self._whole, self._followed = project, followed
        self.project = self.remainder = project
        self.past: Past | None = None
        if progress := project.progress and valid_progress(project, project.progress):
            self._followed = _adapted_to_edits(project, followed, project.deadline(progress.at))
            self.past = past_of(project, self._followed, progress)
            self._splits = split_at_faces(project, self.past)
            self._driven_parts = {split.done.id: split.done for split in self._splits.values() if split.done}
            self._entrances = {done.target: done.source for done in self._driven_parts.values()}
            self.project, self.remainder = with_breakdowns(project), remaining_project(project, self.past, self._splits)
            if progress == Progress(progress.at) and (awaited := self._awaiting_machines(self.past)):
                self.remainder = replace(self.remainder, locks=tuple(dict.fromkeys((*self.remainder.locks, *awaited))))

    @cached_property
    def plan(self) -> Schedule:
        """What is left of the schedule followed, with the work under way first.

        It is a valid schedule of the remainder if nothing has changed. Otherwise it only gives an order to re-time.
        """
        if (past := self.past) is None:
            return self._followed
        remainder = self.remainder
        tasks = [task for task in self._followed.tasks if self._remains(task, past)]
        last_parts = {task.work: task for task in tasks if not isinstance(task, Transport)}
        under_way = {name: last_parts.get(name) for name in remainder.locks if name in past.work}
        others = [
            self._rest_task(task)
            for task in tasks
            if isinstance(task, Transport) or (task is last_parts[task.work] and task.work not in under_way)
        ]
        delay = max((past.at - task.start for task in others), default=0.0)
        firsts = [self._continued_task(past, name, task, delay > 0) for name, task in under_way.items()]
        if delay > 0:
            others = [replace(task, start=task.start + delay, end=task.end + delay) for task in others]
        return assess(remainder, (*firsts, *others), self._followed.origin)

    def joined(self, rest: Schedule) -> Schedule:
        """Return the record followed by a schedule of the remainder, with the figures of the whole of `project`."""
        if (past := self.past) is None:
            return rest
        whole = assess(self.project, (*past.tasks, *map(self.whole_task, rest.tasks)), rest.origin)
        bound = None
        if rest.lower_bound is not None and whole.admissible:
            # Under `last_task`, waiting until the status date costs only if more work follows.
            is_fixed = self.project.idle_until == "project_end"
            spent = whole.cost.total - rest.cost.total if is_fixed else self._cost_of_record(past)
            bound = min(spent + rest.lower_bound, whole.cost.total)
        return replace(whole, status=past.at, lower_bound=bound)

    def whole_task(self, task: Task) -> Task:
        """Return a task of the remainder as the joined schedule has it."""
        if self.past is None:
            return task
        if isinstance(task, Transport):
            return self._whole_transport(task) if self._driven_parts else task
        if (done := self.past.work.get(task.work)) is None:
            return task
        task = replace(task, part=(done.amount, work_size(self.project, task.work)))
        return replace(task, source=self._entrances.get(task.source, task.source)) if isinstance(task, Drive) else task

    def complete(self, joined: Schedule) -> Schedule | None:
        """Return a joined plan as a schedule of the whole mine from day 0, or None if its record breaks a rule."""
        if joined.status is None:
            return joined
        if self.project is not self._whole or any(move.beyond for move in joined.transports):
            return None
        tasks: list[Task] = [*joined.transports]
        for name, parts in parts_by_work(joined.tasks).items():
            if len(set(map(_machine_of, parts))) > 1:
                return None
            task, followed = merge_parts(parts), self._followed.work.get(name)
            # Adding up the parts leaves rounding, which would look like a change.
            tasks.append(followed if followed and _are_equal_but_for_rounding(followed, task) else task)
        schedule = assess(self._whole, tasks, joined.origin)
        return None if broken_rules(self._whole, schedule) else schedule

    def _awaiting_machines(self, past: Past) -> list[str]:
        """Return the headings that machines have set out for. The rules allow no second transport before a drive."""
        moves = set(past.transports)
        return [
            drive.heading
            for machine in {move.machine: None for move in past.transports if move.machine in past.positions}
            for move, drive in pairwise(self._followed.tasks_of(machine))
            if move in moves and isinstance(drive, Drive) and drive.heading not in past.work
        ]

    def _cost_of_record(self, past: Past) -> float:
        cost = assess(self.project, past.tasks).cost
        return cost.total - cost.late

    def _remains(self, task: Task, past: Past) -> bool:
        if not isinstance(task, JobTask) and task.machine not in past.positions:
            return False
        if isinstance(task, Transport):
            return not has_begun(task, past.at)
        done = past.work.get(task.work)
        return done is None or not (done.is_finished or task in done.tasks)

    def _continued_task(self, past: Past, name: str, planned: WorkTask | None, is_stale: bool) -> WorkTask:
        """Return the rest of work under way. It starts on the status date, unless the plan has timed this very part."""
        task = past.work[name].last
        if isinstance(task, Drive):
            machine = self.remainder.heading_by_id[name].machine or task.machine
            task = replace(task, machine=machine, shared=task.shared or len(past.positions[machine].faces) > 1)
        is_timed = planned is not None and planned.part is not None and planned.part[0] == past.work[name].amount
        if planned and is_timed and not is_stale and _machine_of(planned) == _machine_of(task):
            return self._rest_work(planned)
        return self._rest_work(replace(task, start=past.at, end=max(past.at, planned.end if planned else 0.0)))

    def _rest_task(self, task: Task) -> Task:
        if not isinstance(task, Transport):
            return self._rest_work(task)
        if not self._driven_parts:
            return task
        pieces = {name: (split.done, split.rest) for name, split in self._splits.items() if split.done}
        route, target = _through_pieces(self.project, task, pieces), task.target
        tour = self._followed.tasks_of(task.machine) if task.beyond else [task]
        faces = (self._splits.get(each.heading) for each in tour[tour.index(task) + 1 :][:1] if isinstance(each, Drive))
        if (split := next(faces, None)) and (done := split.done):
            route, target = (*route, done.id), done.target
        return replace(task, route=route, target=target, beyond=0.0)

    def _rest_work(self, task: WorkTask) -> WorkTask:
        if isinstance(task, Drive) and (split := self._splits.get(task.heading)):
            return replace(task, source=split.rest.source, target=split.rest.target, part=None)
        return replace(task, part=None) if task.part else task

    def _whole_transport(self, move: Transport) -> Transport:
        ends = (move.source, move.target)
        return replace(
            move,
            route=tuple(step for step in move.route if step not in self._driven_parts),
            source=self._entrances.get(move.source, move.source),
            target=self._entrances.get(move.target, move.target),
            beyond=math.fsum(
                self.remainder.lengths[step]
                for step in move.route
                if step in self._driven_parts and self._driven_parts[step].target in ends
            ),
        )


def merge_parts(parts: Sequence[WorkTask]) -> WorkTask:
    """Return the parts of one piece of work as one task, on the machine that finishes it."""
    return parts[0] if len(parts) == 1 else replace(parts[-1], start=parts[0].start, part=None)


def _adapted_to_edits(project: Project, plan: Schedule, at: float) -> Schedule:
    """Return the plan without the work that edits have deleted, and with a drive for each piece of a split heading.

    Raises `InputError` if a machine that has done work by the status date is no longer in the fleet.
    """
    headings, jobs = {each.id: each for each in project.to_drive}, {job.id for job in project.jobs if not job.done}
    pieces = {
        name: _pieces_of(project, drive, plan)
        for name, drive in plan.drives.items()
        if name in headings and not _has_same_ends(headings[name], drive)
    }
    tasks: list[Task] = []
    for task in plan.tasks:
        if isinstance(task, JobTask):
            tasks += [task] if task.job in jobs else []
        elif isinstance(task, Transport):
            if task.machine in project.machine_by_id and all(step in project.heading_by_id for step in task.route):
                tasks.append(replace(task, route=_through_pieces(project, task, pieces)) if pieces else task)
        elif task.heading in headings and task.machine in project.machine_by_id:
            tasks += _drives_of_pieces(project, task, pieces[task.heading]) if task.heading in pieces else [task]
        elif task.heading in headings and has_begun(task, at):
            cause = "has driven headings before the status date; keep it in the fleet, and mark it as gone"
            raise InputError([Problem(cause, Item("machine", task.machine))])
    return plan if not pieces and len(tasks) == len(plan.tasks) else replace(plan, tasks=tuple(tasks))


def _has_same_ends(heading: Heading, drive: Drive) -> bool:
    return (heading.source, heading.target) in ((drive.source, drive.target), (drive.target, drive.source))


def _pieces_of(project: Project, drive: Drive, plan: Schedule) -> list[Heading]:
    """Return the pieces into which the drive's heading was split, in its direction, or else the heading itself."""
    heading = project.heading_by_id[drive.heading]
    place, pieces = drive.source, list[Heading]()
    unused = {
        each.id for each in project.to_drive if each.roadway == heading.roadway != "" and each.id not in plan.work
    }
    unused.add(heading.id)
    while piece := next((each for each in project.headings_at.get(place, ()) if each.id in unused), None):
        unused.remove(piece.id)
        pieces.append(piece if piece.source == place else piece.turned())
        if (place := pieces[-1].target) == drive.target:
            return pieces
    return [heading.turned() if heading.target == drive.source or heading.source == drive.target else heading]


def _drives_of_pieces(project: Project, drive: Drive, pieces: Sequence[Heading]) -> Iterator[Drive]:
    marks = list(accumulate((project.lengths[piece.id] for piece in pieces), initial=0.0))
    first, last = drive.part or (0.0, marks[-1])
    pace = (drive.end - drive.start) / max(last - first, MIN_AMOUNT)
    for piece, (begins, ends) in zip(pieces, pairwise(marks), strict=True):
        low, high = max(first, begins), min(last, ends)
        if high - low >= MIN_AMOUNT:
            is_whole = high - low > ends - begins - MIN_AMOUNT
            start = drive.start + (low - first) * pace
            end = drive.end if high > last - MIN_AMOUNT else drive.start + (high - first) * pace
            part = None if is_whole else (low - begins, high - begins)
            yield Drive(drive.machine, piece.id, piece.source, piece.target, start, end, drive.shared, part)


def _through_pieces(project: Project, move: Transport, pieces: Mapping[str, Sequence[Heading]]) -> tuple[str, ...]:
    """Return the transport's route with each split heading replaced by its pieces, in the order of passing."""
    route, place = list[str](), move.source
    for step in move.route:
        if step not in pieces:
            route.append(step)
            place = project.heading_by_id[step].other_end(place)
        elif place == pieces[step][0].source:
            route += _ids(pieces[step])
            place = pieces[step][-1].target
        else:
            route += _ids(reversed(pieces[step]))
            place = pieces[step][0].source
    return tuple(route)


def _ids(headings: Iterable[Heading]) -> list[str]:
    return [heading.id for heading in headings]


def _machine_of(task: WorkTask) -> str | None:
    return task.machine if isinstance(task, Drive) else None


def _are_equal_but_for_rounding(one: WorkTask, other: WorkTask) -> bool:
    return one == replace(other, end=one.end) and math.isclose(one.end, other.end, abs_tol=TIME_TOLERANCE / 100)
