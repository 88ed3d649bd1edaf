"""The mixes of machines to compare, and the project with each."""

import math
from collections.abc import Iterable, Iterator, Mapping
from itertools import product

from msgspec.structs import replace

from mineplanner.model.edits import add_machine, delete, update
from mineplanner.model.fleet import Machine
from mineplanner.model.problems import InputError, Item, Problem, no_such
from mineplanner.model.progress import MachineProgress
from mineplanner.model.project import Project
from mineplanner.model.status import as_run, status_time
from mineplanner.model.values import MAX_MACHINES

MAX_MIXES = 1_000
USUALLY_VARIED = 3

# By machine type: the fewest and the most machines to try, and the number in one mix.
Ranges = Mapping[str, tuple[int, int]]
Counts = dict[str, int]


def machines_of(project: Project, type_id: str) -> list[Machine]:
    """Return those of the type that have not left the mine by the status date."""
    stays, at = as_run(project).stays, status_time(project)
    return [each for each in project.machines if each.type == type_id and not (at and stays[each.id].leaves <= at)]


def present_counts(project: Project, type_ids: Iterable[str]) -> Counts:
    return {name: len(machines_of(project, name)) for name in type_ids}


def usual_ranges(project: Project) -> Ranges:
    """Return one machine fewer to one more for the first types, but never none of a type that some heading needs."""
    counts = present_counts(project, project.type_by_id)
    varied = list(counts)[:USUALLY_VARIED]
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
    """Each comes after all those with fewer machines. Raises `InputError` for ranges that cannot be tried."""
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
            yield Problem(
                f"the range {fewest}..{most} is empty; give the smaller number first", Item("machine type", name)
            )
    largest = sum(most for _, most in ranges.values()) + sum(each.type not in ranges for each in project.machines)
    if largest > MAX_MACHINES:
        yield Problem(f"the largest mix has {largest:,} machines, more than the limit of {MAX_MACHINES}")
    elif (mixes := count_mixes(ranges)) > MAX_MIXES:
        yield Problem(f"{mixes:,} mixes are more than the limit of {MAX_MIXES:,}; narrow the ranges")
