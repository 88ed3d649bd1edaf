"""Renaming and deleting items, and updating all that refers to them."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, TypeVar

from msgspec.structs import replace

from mineplanner.model.edits.items import LIST_OF, with_starts
from mineplanner.model.edits.validation import in_range
from mineplanner.model.fleet import Machine
from mineplanner.model.jobs import Job, Work
from mineplanner.model.network import Crossing, Heading
from mineplanner.model.problems import InputError, Item, ItemKind, quoted
from mineplanner.model.progress import Progress
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive, JobTask, Schedule, Task
from mineplanner.model.values import Factor, Id

T = TypeVar("T")


class IdMap(dict[str, tuple[str, ...]]):
    """The ids that replace each old id: none if it is deleted, one if renamed or merged, several if split."""

    def new_ids(self, names: Iterable[str]) -> tuple[str, ...]:
        """Return the ids that replace these, without duplicates."""
        return tuple(dict.fromkeys(new for name in names for new in self.get(name, (name,))))

    def new_id(self, name: str | None) -> str | None:
        """Return the first id that replaces this one, or None if it is deleted."""
        return None if name is None else next(iter(self.get(name, (name,))), None)

    def new_or_same(self, name: str) -> str:
        """Return the first id that replaces this one, or the same id if it is deleted."""
        return self.new_id(name) or name

    def with_new_keys(self, values: dict[str, T]) -> dict[str, T]:
        """Return the values under the ids that replace their keys."""
        return {new: value for name, value in values.items() for new in self.get(name, (name,))}


class IdChanges(NamedTuple):
    """An `IdMap` for each of the project's lists."""

    crossings: IdMap = IdMap()
    headings: IdMap = IdMap()
    jobs: IdMap = IdMap()
    resources: IdMap = IdMap()
    machine_types: IdMap = IdMap()
    machines: IdMap = IdMap()


class DroppedRules(NamedTuple):
    """The work that has lost a rule because the item that the rule named was deleted."""

    unplaced: list[Job]
    unpinned: list[Heading]
    unrestricted: list[Heading]


def rename(project: Project, item: Item, new_id: str) -> Project:
    return rename_each(project, item.kind, {item.id: new_id})


def rename_each(project: Project, kind: ItemKind, new_ids: Mapping[str, str]) -> Project:
    """Rename items of one kind all at once, so that ids may be swapped. Saved plans take the new ids too."""
    ids = IdMap({old: (new.strip(),) for old, new in new_ids.items() if new.strip() != old})
    if not ids:
        return project
    for (new_id,) in ids.values():
        if not new_id:
            raise InputError(f"a {kind} needs an id")
        in_range(new_id, Id, "an id")
    key = LIST_OF[kind]
    items = tuple(
        replace(each, id=ids.new_or_same(each.id)) if each.id in ids else each for each in getattr(project, key)
    )
    if taken := [name for name, count in Counter(each.id for each in items).items() if count > 1]:
        raise InputError(f"another {kind} has the id {quoted(taken[0])} already")
    changes = IdChanges(**{key: ids})
    plans = tuple(replace(plan, schedule=_renamed_schedule(plan.schedule, changes)) for plan in project.plans)
    renamed = replace(project, plans=plans, **{key: items})
    if shared := renamed.job_by_id.keys() & renamed.heading_by_id.keys():
        raise InputError(f"a {'job' if kind == 'heading' else 'heading'} has the id {quoted(min(shared))} already")
    return update_references(renamed, changes)


def follow_renames(schedule: Schedule, before: Project, after: Project) -> Schedule:
    """Return a schedule of the project `before` an edit or an undo, with the ids that its items have `after` it.

    If nothing was renamed, the same object is returned.
    """
    changes = IdChanges(**{key: _renames(getattr(before, key), getattr(after, key)) for key in IdChanges._fields})
    return _renamed_schedule(schedule, changes) if any(changes) else schedule


def delete(project: Project, items: Iterable[Item]) -> Project:
    """Delete the items, with the headings of a deleted crossing and the machines of a deleted type.

    Rules that name a deleted item are dropped, so a job outlives its crossing. See `dropped_rules`.
    """
    deleted: dict[ItemKind, set[str]] = {kind: set() for kind in LIST_OF}
    for item in items:
        deleted[item.kind].add(item.id)
    deleted["heading"] |= {each.id for each in project.headings if {each.source, each.target} & deleted["crossing"]}
    deleted["machine"] |= {each.id for each in project.machines if each.type in deleted["machine type"]}
    left = {
        key: tuple(each for each in getattr(project, key) if each.id not in deleted[kind])
        for kind, key in LIST_OF.items()
    }
    changes = IdChanges(**{key: IdMap(dict.fromkeys(deleted[kind], ())) for kind, key in LIST_OF.items()})
    remainder = update_references(replace(project, **left), changes)
    return with_starts(remainder) if deleted["crossing"] else remainder


def dropped_rules(before: Project, after: Project) -> DroppedRules:
    """Return the work that an edit left without its `at`, its `machine` or its `machine_types` by deleting those."""
    dropped = DroppedRules([], [], [])
    # This runs at each step of a drag, so lists that the edit did not touch are passed over.
    if before.jobs is not after.jobs:
        lost = (job for job in before.jobs if job.at and not job.done and job.at not in after.crossing_by_id)
        dropped.unplaced.extend(kept for job in lost if (kept := after.job_by_id.get(job.id)) and not kept.at)
    if len(after.machines) < len(before.machines) or len(after.machine_types) < len(before.machine_types):
        for old in before.to_drive:
            new = after.heading_by_id.get(old.id)
            if new and old.machine and not new.machine:
                dropped.unpinned.append(new)
            if new and old.machine_types and not new.machine_types:
                dropped.unrestricted.append(new)
    return dropped


def update_references(project: Project, changes: IdChanges) -> Project:
    """Return the project with every reference updated. The items themselves are renamed or removed already."""
    criterion, provenance = project.criterion, project.provenance
    work = IdMap({**changes.headings, **changes.jobs})
    return replace(
        project,
        headings=tuple(_updated_heading(heading, work, changes) for heading in project.headings),
        jobs=tuple(_updated_job(job, work, changes) for job in project.jobs),
        machines=tuple(_updated_machine(machine, changes) for machine in project.machines),
        criterion=replace(
            criterion,
            date_coefficients=work.with_new_keys(criterion.date_coefficients),
            date_ways=work.with_new_keys(criterion.date_ways),
        ),
        progress=project.progress and _updated_progress(project.progress, changes),
        holds=work.with_new_keys(project.holds),
        locks=work.new_ids(project.locks),
        provenance=provenance
        and replace(provenance, guessed_accesses=changes.crossings.new_ids(provenance.guessed_accesses)),
    )


def _updated_links(work: Work, work_ids: IdMap, resources: IdMap) -> dict[str, Any]:
    return {
        "after": work.after and work_ids.new_ids(work.after),
        "lags": work.lags and work_ids.with_new_keys(work.lags),
        "uses": work.uses and resources.with_new_keys(work.uses),
    }


def _updated_heading(heading: Heading, work_ids: IdMap, changes: IdChanges) -> Heading:
    types = changes.machine_types
    changed = replace(
        heading,
        source=changes.crossings.new_or_same(heading.source),
        target=changes.crossings.new_or_same(heading.target),
        machine_types=heading.machine_types and types.new_ids(heading.machine_types),
        closed_to=heading.closed_to and types.new_ids(heading.closed_to),
        machine=changes.machines.new_id(heading.machine),
        rate_factor=_updated_factor(heading.rate_factor, types),
        cost_factor=_updated_factor(heading.cost_factor, types),
        roadway=heading.roadway and changes.headings.new_or_same(heading.roadway),
        **_updated_links(heading, work_ids, changes.resources),
    )
    # An unchanged heading stays the same object, so that the undo history shares it.
    return heading if changed == heading else changed


def _updated_job(job: Job, work_ids: IdMap, changes: IdChanges) -> Job:
    changed = replace(job, at=changes.crossings.new_id(job.at), **_updated_links(job, work_ids, changes.resources))
    return job if changed == job else changed


def _updated_factor(factor: Factor, types: IdMap) -> Factor:
    return (types.with_new_keys(factor) or 1.0) if factor and isinstance(factor, dict) else factor


def _updated_machine(machine: Machine, changes: IdChanges) -> Machine:
    return replace(
        machine, type=changes.machine_types.new_or_same(machine.type), start=changes.crossings.new_id(machine.start)
    )


def _updated_progress(progress: Progress, changes: IdChanges) -> Progress:
    """Return the progress under the new ids. That of a split heading is dropped, for `split_headings` to share out."""
    for kind, key in LIST_OF.items():
        ids: IdMap = getattr(changes, key)
        progress = progress.with_ids(kind, {name: new[0] if len(new) == 1 else None for name, new in ids.items()})
    return progress


def _renames(before: tuple[Any, ...], after: tuple[Any, ...]) -> IdMap:
    """Return the renames between two versions of a list. Only a rename changes an id and keeps the list's length."""
    if before is after or len(before) != len(after):
        return IdMap()
    pairs = [(old, new) for old, new in zip(before, after, strict=True) if old.id != new.id]
    if all(_location(old) == _location(new) for old, new in pairs):
        return IdMap({old.id: (new.id,) for old, new in pairs})
    return IdMap()


def _location(item: object) -> object:
    """Return where a crossing or heading lies, which tells a renamed one from one that an import has replaced."""
    if isinstance(item, Heading):
        return (item.source, item.target)
    return item.point if isinstance(item, Crossing) else None


def _renamed_schedule(schedule: Schedule, changes: IdChanges) -> Schedule:
    return replace(schedule, tasks=tuple(_renamed_task(task, changes) for task in schedule.tasks))


def _renamed_task(task: Task, changes: IdChanges) -> Task:
    if isinstance(task, JobTask):
        return replace(task, job=changes.jobs.new_or_same(task.job))
    crossing, heading = changes.crossings.new_or_same, changes.headings.new_or_same
    machine = changes.machines.new_or_same(task.machine)
    task = replace(task, machine=machine, source=crossing(task.source), target=crossing(task.target))
    if isinstance(task, Drive):
        return replace(task, heading=heading(task.heading))
    return replace(task, route=tuple(map(heading, task.route)))
