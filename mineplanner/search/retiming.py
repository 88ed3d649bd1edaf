"""A plan that survives edits: its order is kept, and its times follow from the mine as it now is."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, islice

import numpy as np
from msgspec.structs import replace

from mineplanner.model.checker import broken_rules
from mineplanner.model.figures import assess
from mineplanner.model.network import Heading
from mineplanner.model.plan import Step, steps_of
from mineplanner.model.problems import InputError, listed, quoted
from mineplanner.model.project import Project
from mineplanner.model.readiness import require_plannable, require_plannable_quickly
from mineplanner.model.schedule import Drive, Schedule
from mineplanner.model.values import TIME_TOLERANCE
from mineplanner.search.kernels.records import NEVER, NONE, Array
from mineplanner.search.kernels.retiming import IN_ORDER
from mineplanner.search.kernels.workings import NO_BREACH
from mineplanner.search.options import SearchOptions
from mineplanner.search.problem_data import ProblemData, Restrictions
from mineplanner.search.timer import Timer

# For fitting in all the new work of one edit: the steps that may be timed, about 10 ms, and the trials for one piece.
STEPS_FOR_FITTING = 50_000
MAX_TRIALS = 400
# Trajectories for the search that has to step in where no order near the old one keeps the rules.
MENDING_ITERATIONS = 60


class SearchNeededError(InputError):
    """Raised where only a search can mend a plan, and the caller has ruled that out."""


def retime(
    project: Project, plan: Schedule | Sequence[Step], before: Project | None = None, *, can_search: bool = True
) -> Schedule:
    """Return the plan timed for the project, of which it may be a plan from before an edit.

    Each machine keeps its order, directions and routes unless a rule forces a change. Given `before`, the project that
    a schedule was made for, an edit that moves nothing keeps even the waits that no rule asks for.
    Raises `InputError` if the project cannot be planned.
    """
    retimed = Retimer(project, can_search=can_search).retime(plan)
    if before is None or not isinstance(plan, Schedule):
        return retimed
    if _only_moves_up(plan, retimed) and keeps_rules_and_holds(project, plan):
        unedited = Retimer(before, can_search=can_search).retime(plan)
        if all(abs(task.end - unedited.work[name].end) <= TIME_TOLERANCE for name, task in retimed.work.items()):
            return assess(project, plan.tasks, plan.origin)
    return retimed


def keeps_rules_and_holds(project: Project, plan: Schedule) -> bool:
    holds = (
        (plan.work[name].start, project.release(hold)) for name, hold in project.holds.items() if name in plan.work
    )
    return all(start >= hold - TIME_TOLERANCE for start, hold in holds) and not broken_rules(project, plan)


def _only_moves_up(plan: Schedule, other: Schedule) -> bool:
    """Return whether the other has the same work, some of it earlier, and none later."""
    if plan.work.keys() != other.work.keys():
        return False
    shifts = [other.work[name].end - task.end for name, task in plan.work.items()]
    return min(shifts, default=0.0) < -TIME_TOLERANCE and max(shifts) <= TIME_TOLERANCE


class Retimer:
    """One mine, prepared for timing many plans of it. A change by hand that cannot work raises `InputError`."""

    def __init__(self, project: Project, *, can_search: bool = True) -> None:
        require_plannable_quickly(project)
        self._project, self._can_search = project, can_search
        if project.to_do:
            self._data = ProblemData(project, for_search=False)
            self._timer = Timer(self._data)
            self._locked = [self._data.work_rows[name] for name in project.locks if name in project.work_by_id]

    def retime(self, plan: Schedule | Sequence[Step]) -> Schedule:
        project = self._project
        if not project.to_do:
            return assess(project, ())
        steps = _adapted(project, steps_of(plan) if isinstance(plan, Schedule) else plan)
        order = self._timer.request(steps)
        if self._timer.time(order).cost == NEVER or self._timer.breaches():
            require_plannable(project)
        if len(steps) < len(order):
            self._timer.time(self._fitted_in(order, order[len(steps) :].tolist()))
        origin = plan.origin if isinstance(plan, Schedule) else None
        return self._mended() if self._timer.breaches() else self._timer.schedule(origin)

    def moved(self, schedule: Schedule, work_id: str, time: float, machine_id: str | None = None) -> Schedule:
        """Return the plan with the work put into a machine's order at that time, or into its own machine's."""
        project, steps = self._project, steps_of(schedule)
        step = steps.pop(list(schedule.work).index(work_id))
        heading = project.heading_by_id.get(work_id)
        if heading is None:
            options = [step]
        else:
            machine = project.machine_by_id[machine_id or step.machine or ""]
            if not project.can_drive(machine, heading):
                cause = self._why_barred(machine.id, heading)
                raise InputError(f"{quoted(machine.id)} may not drive {quoted(heading.label)}: {cause}")
            ends = sorted(heading.starting_ends, key=lambda end: end != step.source)
            options = [replace(step, machine=machine.id, source=end) for end in ends]
        place = _place_at(schedule, steps, options[0].machine, time)
        return self._best_of(schedule, work_id, [[*steps[:place], option, *steps[place:]] for option in options])

    def reversed(self, schedule: Schedule, heading_id: str) -> Schedule:
        """Return the plan with the heading driven from its other end."""
        heading, drive = self._project.heading_by_id[heading_id], schedule.drives[heading_id]
        if heading.one_way:
            raise InputError(f"{quoted(heading.label)} may be driven one way only")
        turned = self._changed(schedule, Step(heading_id, drive.machine, drive.target, drive.source, drive.shared))
        if turned.drives[heading_id].source != drive.target:
            cause = f"{quoted(drive.machine)} cannot get to {quoted(drive.target)} before it is driven"
            raise InputError(f"{quoted(heading.label)} cannot be reversed: {cause}")
        return turned

    def with_sharing(self, schedule: Schedule, heading_id: str, shared: bool) -> Schedule:
        """Return the plan with the heading as one of its machine's shared faces, or with all of that machine."""
        drive = schedule.drives[heading_id]
        if shared and not self._project.type_of(drive.machine).sharing:
            raise InputError(f"{quoted(drive.machine)} works one face at a time")
        return self._changed(schedule, Step(heading_id, drive.machine, drive.source, drive.target, shared))

    def _changed(self, schedule: Schedule, changed: Step) -> Schedule:
        steps = [changed if step.work == changed.work else step for step in steps_of(schedule)]
        return self._best_of(schedule, changed.work, [steps])

    def _best_of(self, schedule: Schedule, work_id: str, lists: list[list[Step]]) -> Schedule:
        """Return the best of these changes to the schedule, or the first of equals. Every machine keeps its order."""
        project, timer = self._project, self._timer
        if work_id in project.locks:
            raise InputError(f"{self._label(work_id)} is locked; unlock it first")
        timings = [timer.time(timer.request(steps), IN_ORDER) for steps in lists]
        best = min(range(len(lists)), key=lambda number: (round(timings[number][0], 6), round(timings[number][1], 2)))
        if best < len(lists) - 1:
            timer.time(timer.request(lists[best]), IN_ORDER)
        if timings[best].cost == NEVER:
            raise InputError(self._why_stuck(timer.first_stuck()))
        changed = timer.schedule(schedule.origin)
        locked = (name for name in project.locks if name in schedule.work)
        if delayed := [
            name for name in locked if changed.work[name].start > schedule.work[name].start + TIME_TOLERANCE
        ]:
            raise InputError(f"that would delay {self._label(delayed[0])}, which is locked")
        return changed

    def _why_barred(self, machine_id: str, heading: Heading) -> str:
        if heading.machine not in (None, machine_id):
            return f"it is pinned to {quoted(heading.machine or '')}"
        if self._project.machine_by_id[machine_id].may_drive(heading):
            return "it is too steep for this type of machine"
        return f"it allows only {listed(heading.machine_types)}"

    def _why_stuck(self, row: int) -> str:
        data, timer = self._data, self._timer
        work = self._project.work_by_id[data.work_ids[row]]
        label = self._label(work.id)
        if awaited := [name for name in work.after if timer.finished[data.work_rows[name]] == NEVER]:
            return f"{label} must follow {self._label(awaited[0])}, which would then come after it"
        ends = work.starting_ends if isinstance(work, Heading) else (work.at or "",)
        if all(timer.opened[data.crossing_rows[end]] == NEVER for end in ends):
            return f"{label} would have no open face: the headings that lead to it would then come after it"
        return f"{quoted(data.machines[timer.requests['machine'][row]].id)} would have no finished route to {label}"

    def _label(self, work_id: str) -> str:
        return quoted(self._project.work_by_id[work_id].label)

    def _fitted_in(self, order: Array, new_rows: list[int]) -> Array:
        """Return the order with each new piece of work at the best of the places that there is time to try."""
        timer, requests = self._timer, self._timer.requests
        trials = min(MAX_TRIALS, STEPS_FOR_FITTING // (len(order) * len(new_rows)))
        locked_ends = timer.finished[self._locked] + TIME_TOLERANCE

        def rank(others: Array, row: int, choice: tuple[int, int, int, bool]) -> tuple[bool, float, float]:
            place, requests["machine"][row], requests["entry"][row], requests["shared"][row] = choice
            days_late, cost = timer.time(np.insert(others, place, row))
            return (bool((timer.finished[self._locked] > locked_ends).any()), round(days_late, 6), round(cost, 2))

        # As they were taken, so that a new heading is placed after the new one that leads to it.
        for row in timer.steps["work"][np.isin(timer.steps["work"], new_rows)].tolist() if trials > 1 else ():
            others, ranks = order[order != row], {}
            for place, machine in islice(self._places_for(row, others), trials):
                ranks[place, machine, NONE, False] = rank(others, row, (place, machine, NONE, False))
            place, machine, _, _ = min(ranks, key=ranks.__getitem__)
            work, can_share = self._data.mine.work[row], self._data.mine.machines[machine].faces > 1
            for choice in (
                (place, machine, end, shared) for end in (work.source, work.target) for shared in {False, can_share}
            ):
                ranks[choice] = rank(others, row, choice)
            place, requests["machine"][row], requests["entry"][row], requests["shared"][row] = min(
                ranks, key=ranks.__getitem__
            )
            order = np.insert(others, place, row)
        return order

    def _places_for(self, row: int, order: Array) -> Iterator[tuple[int, int]]:
        """Yield places in the order, each with a machine: the likeliest first, then all others, ever more finely."""
        data, project = self._data, self._project
        work, planned = project.work_by_id[data.work_ids[row]], self._timer.requests["machine"][order]
        if isinstance(work, Heading):
            allowed = [number for number, machine in enumerate(data.machines) if project.can_drive(machine, work)]
        else:
            allowed = [data.mine.machine_count]
        ends = (data.mine.work[row].source, data.mine.work[row].target)
        near = np.flatnonzero(
            np.isin(data.work["source"][order], ends) | np.isin(data.work["target"][order], ends)
        ).tolist()
        beside = [(place + side, int(planned[place])) for place in near for side in (1, 0) if planned[place] in allowed]
        last = [(len(order), machine) for machine in allowed]
        places = chain((place + 1 for place in near), _spread_evenly(len(order)))
        # Between two steps of a machine, one place is as good as another.
        seen, counts = set(), {machine: np.append(0, np.cumsum(planned == machine)) for machine in allowed}
        for place, machine in chain(last[:1], beside, last, ((place, each) for place in places for each in allowed)):
            if (gap := (machine, counts[machine][place])) not in seen:
                seen.add(gap)
                yield place, machine

    def _mended(self) -> Schedule:
        """Return the plan after a short search that rids it of its breaches, and leaves the locked work where it is."""
        if not self._can_search:
            raise SearchNeededError("the order of work has to change, and the search for that is still being compiled")
        from mineplanner.search.run import Run  # most edits do not need the search, which is slow to load

        steps = self._timer.steps
        locked = steps[np.isin(steps["work"], self._locked) & (steps["breach"] == NO_BREACH)]
        tasks = tuple(self._timer.work_tasks(locked))
        run = Run(self._project, SearchOptions(iterations=MENDING_ITERATIONS, workers=1), None, None)
        return run.mend(self._data, steps, Restrictions(tasks, frozenset(task.work for task in tasks)))


def _spread_evenly(count: int) -> list[int]:
    """Return the numbers below `count` so that the first few of them, however many, are spread evenly."""
    bits = max(1, math.ceil(math.log2(count + 1)))
    numbers = np.arange(count)
    order: list[int] = np.argsort(sum(((numbers >> bit) & 1) << (bits - bit) for bit in range(bits))).tolist()
    return order


def _place_at(schedule: Schedule, steps: list[Step], machine: str | None, time: float) -> int:
    """Return the place in the list at that time: after each of the machine's drives that is half done by then."""
    tasks = [schedule.work[step.work] for step in steps]
    own = [
        place
        for place, task in enumerate(tasks)
        if isinstance(task, Drive) and task.machine == machine and not task.shared
    ]
    first = max((place + 1 for place in own if tasks[place].start + tasks[place].end <= 2 * time), default=0)
    last = min((place for place in own if place >= first), default=len(steps))
    return min(last, max(first, sum(task.start < time for task in tasks)))


def _adapted(project: Project, steps: Sequence[Step]) -> list[Step]:
    """Return the steps for work that is still to do, each once, with the pieces of a split heading in its place."""
    to_do, planned = {work.id for work in project.to_do}, {step.work for step in steps}
    new_at: dict[str, list[Heading]] = defaultdict(list)
    for new in project.to_drive:
        if new.id not in planned:
            new_at[new.source].append(new)
            new_at[new.target].append(new)
    adapted: dict[str, Step] = {}
    pieces_of: dict[str, set[str]] = {}
    for step in steps:
        heading = project.heading_by_id.get(step.work)
        is_whole = heading is not None and (step.source, step.target) in (
            (heading.source, heading.target),
            (heading.target, heading.source),
        )
        if not is_whole and new_at and (pieces := _pieces(step, heading, new_at)):
            pieces_of[step.work] = {piece.work for piece in pieces}
            adapted |= {piece.work: piece for piece in pieces if piece.work in to_do and piece.work not in adapted}
        elif step.work in to_do and step.work not in adapted:
            if heading and not is_whole and step.target in (heading.source, heading.target):
                step = replace(step, source=heading.other_end(step.target or ""))
            adapted[step.work] = step
    return [_rerouted(project, step, pieces_of) if pieces_of and step.route else step for step in adapted.values()]


def _pieces(step: Step, heading: Heading | None, new_at: dict[str, list[Heading]]) -> list[Step]:
    """Return any steps that lead between the step's old ends through new headings and what is left of its own."""
    ways: dict[str, list[Step]] = {step.source or "": []}
    pending = list(ways)
    for here in pending:
        own = [heading] if heading and here in (heading.source, heading.target) else []
        for piece in (*own, *new_at.get(here, ())):
            if (there := piece.other_end(here)) not in ways:
                ways[there] = [
                    *ways[here],
                    replace(step, work=piece.id, source=here, target=there, route=() if ways[here] else step.route),
                ]
                pending.append(there)
    way = ways.get(step.target or "", [])
    return way if heading is None or any(piece.work == heading.id for piece in way) else []


def _rerouted(project: Project, step: Step, pieces_of: dict[str, set[str]]) -> Step:
    """Return the step with all the pieces of each split heading on its route."""
    route, place = [], step.source or ""
    for name in reversed(step.route):
        left = set(pieces_of.get(name, (name,)))
        while left:
            piece = next((each for each in project.headings_at.get(place, ()) if each.id in left), None)
            if piece is None:
                return replace(step, route=())
            left.remove(piece.id)
            route.append(piece.id)
            place = piece.other_end(place)
    return replace(step, route=tuple(reversed(route)))
