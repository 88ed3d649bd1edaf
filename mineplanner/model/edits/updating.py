"""Changing the values of items."""

from collections.abc import Iterable, Mapping
from typing import Any

from msgspec.structs import replace

from mineplanner.model.edits.guards import record_in_range, sound
from mineplanner.model.edits.roadways import whole_roadways
from mineplanner.model.edits.starts import with_starts
from mineplanner.model.jobs import Work
from mineplanner.model.problems import InputError, Item, ItemKind, quoted
from mineplanner.model.project import Project

LIST_OF: dict[ItemKind, str] = {
    "crossing": "crossings",
    "heading": "headings",
    "job": "jobs",
    "resource": "resources",
    "machine type": "machine_types",
    "machine": "machines",
}
# A change to one of these can give a machine a place to start, or the need of one.
BEARS_ON_STARTS = {"access", "driven", "transport", "type"}

Changes = Mapping[str, Any]


def update(project: Project, kind: ItemKind, ids: Iterable[str], **changes: Any) -> Project:
    """Give the same values to each of the items. To change an id, use `rename`."""
    return update_each(project, kind, dict.fromkeys(ids, changes))


def update_each(project: Project, kind: ItemKind, changes: Mapping[str, Changes]) -> Project:
    """Give each item its own values, as a paste from a spreadsheet does."""
    items = tuple(
        record_in_range(_changed(item, changes[item.id]), Item(kind, item.id)) if item.id in changes else item
        for item in getattr(project, LIST_OF[kind])
    )
    changed = sound(replace(project, **{LIST_OF[kind]: items}))
    keys = {key for values in changes.values() for key in values}
    return with_starts(changed) if keys & BEARS_ON_STARTS else changed


def update_work(project: Project, changes: Mapping[str, Changes]) -> Project:
    """Give each heading or job its own values."""
    if not changes.keys().isdisjoint(project.heading_by_id):
        project = update_each(project, "heading", changes)
    return project if changes.keys().isdisjoint(project.job_by_id) else update_each(project, "job", changes)


def toggle_predecessor(project: Project, work_ids: Iterable[str], predecessor: str) -> Project:
    """Make the work come after `predecessor`, or remove that link if all of the work has it already.

    A piece of a roadway stands for the whole roadway, unless the work is on that roadway too.
    """
    followers = [project.work_by_id[name] for name in work_ids if name != predecessor]
    if not followers:
        raise InputError(f"{quoted(predecessor)} cannot come after itself")
    links = whole_roadways(project, [predecessor])
    if any(each.id in links for each in followers):
        links = [predecessor]
    if all(predecessor in each.after for each in followers):
        after = {each.id: tuple(name for name in each.after if name not in links) for each in followers}
    else:
        after = {each.id: tuple(dict.fromkeys((*each.after, *links))) for each in followers}
    return update_work(project, {name: {"after": value} for name, value in after.items()})


def _changed(item: Any, changes: Changes) -> Any:
    """Return the item with the changes. Removing a link removes its lag, and removing a due date its late cost."""
    item = replace(item, **changes)
    if isinstance(item, Work):
        if "after" in changes and item.lags:
            item = replace(item, lags={name: days for name, days in item.lags.items() if name in item.after})
        if "due" in changes and item.due is None:
            item = replace(item, late_cost=None)
    return item
