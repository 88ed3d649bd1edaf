"""The fleet study, which plans every mix of machines to find the cheapest that is on time."""

import dataclasses
import math
import threading
from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from itertools import product
from typing import Literal, NamedTuple

from msgspec.structs import replace

from mineplanner.model.checker import broken_rules
from mineplanner.model.continuation import Continuation
from mineplanner.model.edits import add_machine, delete, update
from mineplanner.model.figures import assess
from mineplanner.model.fleet import Machine
from mineplanner.model.problems import InputError, Item, Problem, no_such
from mineplanner.model.progress import MachineProgress, Progress
from mineplanner.model.project import Project
from mineplanner.model.readiness import require_plannable
from mineplanner.model.schedule import Schedule
from mineplanner.model.status import status_time, with_breakdowns
from mineplanner.model.values import MAX_MACHINES
from mineplanner.search.options import SearchOptions
from mineplanner.studies.runner import Runner, with_default_limit

MAX_MIXES = 1_000
TYPES_VARIED_BY_DEFAULT = 3

# By machine type: the fewest and the most machines to try, and the number in one mix.
Ranges = Mapping[str, tuple[int, int]]
Counts = dict[str, int]
Verdict = Literal["on time", "late", "proved late", "cannot be planned", "stopped"]


class Mix(NamedTuple):
    """One mix of machines and its outcome. If it was not searched, it has a `reason` in place of a `schedule`."""

    counts: Counts
    verdict: Verdict
    schedule: Schedule | None = None
    reason: str = ""
    bringing_in: float = 0.0

    @property
    def cost(self) -> float | None:
        return self.schedule.cost.total + self.bringing_in if self.schedule else None


class FleetStudy(NamedTuple):
    """The outcome of every mix. `prices` are the costs of bringing one machine to the mine, by type."""

    project: Project
    mixes: tuple[Mix, ...]
    prices: Mapping[str, float]
    leaves_progress_out: bool

    @property
    def cheapest(self) -> Mix | None:
        """The cheapest mix that is on time. Of equally cheap ones, it is that with the fewest machines."""
        on_time = [
            (round(mix.cost or 0, 2), sum(mix.counts.values()), row)
            for row, mix in enumerate(self.mixes)
            if mix.verdict == "on time"
        ]
        return self.mixes[min(on_time)[2]] if on_time else None

    @property
    def present(self) -> Mix | None:
        """The project's own fleet, if it lies within the ranges."""
        counts = present_counts(self.project, self.mixes[0].counts)
        return next((mix for mix in self.mixes if mix.counts == counts), None)


def compare_fleets(
    project: Project,
    ranges: Ranges,
    options: SearchOptions,
    runner: Runner | None = None,
    prices: Mapping[str, float] | None = None,
) -> FleetStudy:
    """Plan every mix within the ranges. After a cancel, the mixes that were not begun are marked "stopped".

    The limits in `options` are for each mix, and `workers` is the number searched at once. Each search starts from
    `options.start_from`, and keeps its record. Without that plan, the project's progress cannot be counted.
    """
    runner, plan, prices = runner or Runner(), options.start_from, prices or {}
    if unknown := [name for name in prices if name not in project.type_by_id]:
        raise InputError(Problem(no_such("machine type", name, project.type_by_id)) for name in unknown)
    leaves_out = plan is None and _has_past(project)
    project = replace(project, locks=(), progress=None if leaves_out else project.progress)
    all_counts = mixes_within(project, ranges)
    # An error that stops even the largest fleet is in the mine, so it is raised and not listed for each mix.
    largest = with_mix(project, {name: max(1, most) for name, (_, most) in ranges.items()})
    require_plannable(Continuation(largest, plan).remainder if plan else largest)
    per_mix = dataclasses.replace(with_default_limit(options, project), workers=1, start_from=None, with_bound=False)
    planned = runner.map(partial(_plan_mix, project, plan, per_mix, runner.cancel), all_counts, options.workers)
    mixes = [planned.get(row, Mix(counts, "stopped")) for row, counts in enumerate(all_counts)]
    mixes = _with_plans_of_smaller_fleets(project, mixes)
    priced = (mix._replace(bringing_in=cost_of_bringing_in(project, mix.counts, prices)) for mix in mixes)
    return FleetStudy(project, tuple(priced), prices, leaves_out)


def machines_of(project: Project, type_id: str) -> list[Machine]:
    """Return the machines of a type that have not left the mine by the status date."""
    stays, at = with_breakdowns(project).stays, status_time(project)
    return [each for each in project.machines if each.type == type_id and not (at and stays[each.id].leaves <= at)]


def present_counts(project: Project, type_ids: Iterable[str]) -> Counts:
    return {name: len(machines_of(project, name)) for name in type_ids}


def default_ranges(project: Project) -> Ranges:
    """Return one machine fewer to one more for the first types, but never none of a type that some heading needs."""
    counts = present_counts(project, project.type_by_id)
    varied = list(counts)[:TYPES_VARIED_BY_DEFAULT]
    samples = {machine.type: machine for machine in project.machines}.values()
    unpinned = (each for each in project.to_drive if each.machine is None)
    able = ({each.type for each in samples if project.can_drive(each, heading)} for heading in unpinned)
    needed = {name for types in able if len(types) == 1 for name in types}
    return {
        name: (max(int(name in needed), now - 1), now + 1) if name in varied else (now, now)
        for name, now in counts.items()
    }


def count_mixes(ranges: Ranges) -> int:
    return math.prod(max(0, most - fewest + 1) for fewest, most in ranges.values())


def mixes_within(project: Project, ranges: Ranges) -> list[Counts]:
    """Return every mix, each after all those with fewer machines. Raises `InputError` for invalid ranges."""
    if problems := list(_range_problems(project, ranges)):
        raise InputError(problems)
    choices = (range(fewest, most + 1) for fewest, most in ranges.values())
    return [dict(zip(ranges, counts, strict=True)) for counts in product(*choices)]


def with_mix(project: Project, counts: Counts) -> Project:
    """Return the project with so many machines of each type.

    The last are removed first, and their pins with them; after a status date they leave on it. Added ones start like
    the first of their type and have its downtime, but stay to the end.
    """
    surplus = [machine.id for name, count in counts.items() for machine in machines_of(project, name)[count:]]
    if project.progress and status_time(project):
        gone = project.progress.machines | dict.fromkeys(surplus, MachineProgress(gone=True))
        mixed = replace(project, progress=replace(project.progress, machines=gone))
    else:
        mixed = delete(project, (Item("machine", name) for name in surplus))
    for type_id, count in counts.items():
        present = machines_of(project, type_id)
        arrival = min((each.available_from for each in present or project.machines), key=project.release, default=0.0)
        arrival = max(arrival, status_time(project), key=project.release)
        for _ in range(count - len(present)):
            mixed, name = add_machine(mixed, type_id, arrival)
            if present:
                mixed = update(mixed, "machine", [name], start=present[0].start, downtime=present[0].downtime)
    return mixed


def cost_of_bringing_in(project: Project, counts: Counts, prices: Mapping[str, float]) -> float:
    """Return what it costs, at a price by type, to bring in those machines of a mix that are not at the mine yet."""
    at, total = status_time(project), 0.0
    for type_id, price in prices.items():
        present = machines_of(project, type_id)
        count = counts.get(type_id, len(present))
        total += price * (count - sum(project.stays[each.id].arrives < at for each in present[:count]))
    return total


def _range_problems(project: Project, ranges: Ranges) -> Iterator[Problem]:
    if not ranges:
        yield Problem("there is nothing to compare; give a range of machines for at least one type")
    for name, (fewest, most) in ranges.items():
        if name not in project.type_by_id:
            yield Problem(no_such("machine type", name, project.type_by_id))
        elif fewest < 0:
            yield Problem(f"the number of machines must be 0 or more, not {fewest}", Item("machine type", name))
        elif fewest > most:
            cause = f"the range {fewest}..{most} is empty; give the smaller number first"
            yield Problem(cause, Item("machine type", name))
    largest = sum(most for _, most in ranges.values()) + sum(each.type not in ranges for each in project.machines)
    if largest > MAX_MACHINES:
        yield Problem(f"the largest mix has {largest:,} machines, more than the limit of {MAX_MACHINES}")
    elif (mixes := count_mixes(ranges)) > MAX_MIXES:
        yield Problem(f"{mixes:,} mixes are more than the limit of {MAX_MIXES:,}; narrow the ranges")


def _has_past(project: Project) -> bool:
    """Return whether anything can have happened by the status date. A remainder has such a date, but no past."""
    progress, at = project.progress, status_time(project)
    is_early = any(stay.arrives < at for stay in project.stays.values())
    return progress is not None and (is_early or progress != Progress(progress.at))


def _plan_mix(
    project: Project, followed: Schedule | None, options: SearchOptions, cancel: threading.Event, counts: Counts
) -> Mix:
    from mineplanner.search.diagnosis import proved_impossible  # slow to import

    project = with_mix(project, counts)
    try:
        rest = Continuation(project, followed or assess(project, ()))
        require_plannable(rest.remainder)
        if proofs := proved_impossible(rest.remainder):
            return Mix(counts, "proved late", reason=str(proofs[0]))
        options = dataclasses.replace(options, start_from=rest.plan if followed else None)
        found = Runner(cancel=cancel).search(rest.remainder, options)
    except InputError as error:
        return Mix(counts, "cannot be planned", reason=str(error.problems[0]))
    return _planned_mix(counts, rest, found)


def _planned_mix(counts: Counts, rest: Continuation, found: Schedule) -> Mix:
    """Return the mix with its plan. Only the remainder decides the verdict, since no fleet can change the record."""
    return Mix(counts, "on time" if found.admissible else "late", rest.joined(found))


def _with_plans_of_smaller_fleets(project: Project, mixes: list[Mix]) -> list[Mix]:
    """Return the mixes, each with the plan of a mix with one machine fewer if that is valid and better.

    An unlucky search could otherwise make a larger fleet look worse than it is.
    """
    best: dict[tuple[int, ...], Mix] = {}
    for mix in mixes:
        key = tuple(mix.counts.values())
        fewer = (best.get((*key[:place], count - 1, *key[place + 1 :])) for place, count in enumerate(key))
        for plan in [other.schedule for other in fewer if other and other.schedule and mix.schedule]:
            rest = Continuation(with_mix(project, mix.counts), plan)
            if not broken_rules(rest.remainder, rest.plan):
                borrowed = _planned_mix(mix.counts, rest, assess(rest.remainder, rest.plan.tasks, plan.origin))
                mix = min(mix, borrowed, key=lambda each: each.schedule.rank if each.schedule else ())
        best[key] = mix
    return list(best.values())
