"""Changing the values of items."""

from collections.abc import Iterable, Mapping
from typing import Any

from msgspec.structs import replace

from mineplanner.model.edits.guards import record_in_range, sound
from mineplanner.model.edits.starts import with_starts
from mineplanner.model.problems import InputError, Item, ItemKind, quoted
from mineplanner.model.project import Project

LIST_OF: dict[ItemKind, str] = {
    "crossing": "crossings",
    "heading": "headings",
    "machine type": "machine_types",
    "machine": "machines",
}
# A change to one of these can give a machine a place to start, or the need of one.
BEARS_ON_STARTS = {"access", "driven", "transport", "type"}


def update(project: Project, kind: ItemKind, ids: Iterable[str], **changes: Any) -> Project:
    """Gives the same values to each of the items. An id is changed by `rename`."""
    return update_each(project, kind, dict.fromkeys(ids, changes))


def update_each(project: Project, kind: ItemKind, changes: Mapping[str, Mapping[str, Any]]) -> Project:
    """Gives each item its own values, as a paste from a spreadsheet does."""
    items = tuple(
        record_in_range(replace(item, **changes[item.id]), Item(kind, item.id)) if item.id in changes else item
        for item in getattr(project, LIST_OF[kind])
    )
    changed = sound(replace(project, **{LIST_OF[kind]: items}))
    keys = {key for values in changes.values() for key in values}
    return with_starts(changed) if keys & BEARS_ON_STARTS else changed


def toggle_predecessor(project: Project, heading_ids: Iterable[str], predecessor: str) -> Project:
    """Makes the headings come after `predecessor`; where they all do already, takes that link away."""
    headings = [project.heading_by_id[name] for name in heading_ids if name != predecessor]
    if not headings:
        raise InputError(f"{quoted(predecessor)} cannot come after itself")
    if all(predecessor in heading.after for heading in headings):
        after = {each.id: tuple(name for name in each.after if name != predecessor) for each in headings}
    else:
        after = {each.id: tuple(dict.fromkeys((*each.after, predecessor))) for each in headings}
    return update_each(project, "heading", {name: {"after": links} for name, links in after.items()})
