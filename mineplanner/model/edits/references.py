"""Renaming and deleting items, with all that refers to them."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import NamedTuple, TypeVar

from msgspec.structs import replace

from mineplanner.model.edits.guards import in_range
from mineplanner.model.edits.starts import with_starts
from mineplanner.model.edits.updating import LIST_OF
from mineplanner.model.fleet import Machine
from mineplanner.model.network import Heading
from mineplanner.model.problems import InputError, Item, ItemKind, quoted
from mineplanner.model.progress import HeadingProgress, Progress
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive, SavedPlan, Task
from mineplanner.model.values import Factor, Id

T = TypeVar("T")


class Heirs(dict[str, tuple[str, ...]]):
    """What takes each id's place: nothing if it is deleted, one id if renamed or merged, two if split."""

    def of_all(self, names: Iterable[str]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(heir for name in names for heir in self.get(name, (name,))))

    def of(self, name: str | None) -> str | None:
        return None if name is None else next(iter(self.get(name, (name,))), None)

    def or_same(self, name: str) -> str:
        return self.of(name) or name

    def of_keys(self, values: dict[str, T]) -> dict[str, T]:
        return {heir: value for name, value in values.items() for heir in self.get(name, (name,))}


class Succession(NamedTuple):
    crossings: Heirs = Heirs()
    headings: Heirs = Heirs()
    machine_types: Heirs = Heirs()
    machines: Heirs = Heirs()


def rename(project: Project, item: Item, new_id: str) -> Project:
    return rename_each(project, item.kind, {item.id: new_id})


def rename_each(project: Project, kind: ItemKind, new_ids: Mapping[str, str]) -> Project:
    """All at once, so that ids may be swapped or shifted. Saved plans follow the new ids, so they still fit."""
    heirs = Heirs({old: (new.strip(),) for old, new in new_ids.items() if new.strip() != old})
    if not heirs:
        return project
    for (new_id,) in heirs.values():
        if not new_id:
            raise InputError(f"a {kind} needs an id")
        in_range(new_id, Id, "an id")
    key = LIST_OF[kind]
    items = tuple(
        replace(each, id=heirs.or_same(each.id)) if each.id in heirs else each for each in getattr(project, key)
    )
    if taken := [name for name, count in Counter(each.id for each in items).items() if count > 1]:
        raise InputError(f"another {kind} has the id {quoted(taken[0])} already")
    succession = Succession(**{key: heirs})
    plans = tuple(_renamed_plan(plan, succession) for plan in project.plans)
    return mended(replace(project, plans=plans, **{key: items}), succession)


def delete(project: Project, items: Iterable[Item]) -> Project:
    """A crossing takes its headings with it, and a machine type its machines."""
    doomed: dict[ItemKind, set[str]] = {kind: set() for kind in LIST_OF}
    for item in items:
        doomed[item.kind].add(item.id)
    doomed["heading"] |= {each.id for each in project.headings if {each.source, each.target} & doomed["crossing"]}
    doomed["machine"] |= {each.id for each in project.machines if each.type in doomed["machine type"]}
    left = {
        key: tuple(each for each in getattr(project, key) if each.id not in doomed[kind])
        for kind, key in LIST_OF.items()
    }
    succession = Succession(**{key: Heirs(dict.fromkeys(doomed[kind], ())) for kind, key in LIST_OF.items()})
    remainder = mended(replace(project, **left), succession)
    return with_starts(remainder) if doomed["crossing"] else remainder


def mended(project: Project, succession: Succession) -> Project:
    """Points every reference at its heirs. The items themselves have been renamed or removed already."""
    criterion, by_heading = project.criterion, succession.headings.of_keys
    return replace(
        project,
        headings=tuple(_mended_heading(heading, succession) for heading in project.headings),
        machines=tuple(_mended_machine(machine, succession) for machine in project.machines),
        criterion=replace(
            criterion,
            date_coefficients=by_heading(criterion.date_coefficients),
            date_ways=by_heading(criterion.date_ways),
        ),
        progress=project.progress and _mended_progress(project.progress, succession),
    )


def _mended_heading(heading: Heading, succession: Succession) -> Heading:
    types = succession.machine_types
    changed = replace(
        heading,
        source=succession.crossings.or_same(heading.source),
        target=succession.crossings.or_same(heading.target),
        after=heading.after and succession.headings.of_all(heading.after),
        machine_types=heading.machine_types and types.of_all(heading.machine_types),
        machine=succession.machines.of(heading.machine),
        rate_factor=mended_factor(heading.rate_factor, types),
        cost_factor=mended_factor(heading.cost_factor, types),
    )
    # The old object where nothing changed, so that the undo history shares it.
    return heading if changed == heading else changed


def mended_factor(factor: Factor, types: Heirs) -> Factor:
    return (types.of_keys(factor) or 1.0) if factor and isinstance(factor, dict) else factor


def _mended_machine(machine: Machine, succession: Succession) -> Machine:
    kind = succession.machine_types.or_same(machine.type)
    return replace(machine, type=kind, start=succession.crossings.of(machine.start))


def _mended_progress(progress: Progress, succession: Succession) -> Progress:
    """Both parts of a finished heading are finished; metres driven cannot be shared out, and are forgotten."""
    parted = {name: heirs for name, heirs in succession.headings.items() if len(heirs) > 1}
    finished = {name: entry for name, entry in progress.headings.items() if name in parted and entry.finished}
    for kind, key in LIST_OF.items():
        heirs_by_id: Heirs = getattr(succession, key)
        progress = progress.with_ids(
            kind, {name: heirs[0] if len(heirs) == 1 else None for name, heirs in heirs_by_id.items()}
        )
    parts = {part: HeadingProgress(finished=True) for name in finished for part in parted[name]}
    return replace(progress, headings={**progress.headings, **parts})


def _renamed_plan(plan: SavedPlan, succession: Succession) -> SavedPlan:
    tasks = tuple(_renamed_task(task, succession) for task in plan.schedule.tasks)
    return replace(plan, schedule=replace(plan.schedule, tasks=tasks))


def _renamed_task(task: Task, succession: Succession) -> Task:
    crossing, heading = succession.crossings.or_same, succession.headings.or_same
    machine = succession.machines.or_same(task.machine)
    task = replace(task, machine=machine, source=crossing(task.source), target=crossing(task.target))
    if isinstance(task, Drive):
        return replace(task, heading=heading(task.heading))
    return replace(task, route=tuple(map(heading, task.route)))
