"""The fields of `model.fields` as the window reads and writes them, in the forms and in the table alike."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from typing import Any, NamedTuple

from msgspec import NODEFAULT
from msgspec.structs import fields, replace

from mineplanner.gui.widgets.notations import (
    FLAG,
    TEXT,
    Notation,
    bends_notation,
    factor_notation,
    id_notation,
    ids_notation,
    links_notation,
    moment_notation,
    number_notation,
    whole_notation,
)
from mineplanner.gui.workspace import Workspace
from mineplanner.model import edits
from mineplanner.model.fields import FIELDS, FieldSpec
from mineplanner.model.fleet import DEFAULT_TYPES, Machine, MachineType, Sharing, TransportRates
from mineplanner.model.jobs import Job, Resource
from mineplanner.model.network import Crossing, Heading
from mineplanner.model.problems import InputError, ItemKind
from mineplanner.model.project import Project, attribute_values
from mineplanner.model.values import Amount, Faces, Record

RECORDS: dict[ItemKind, type[Record]] = {
    "crossing": Crossing,
    "heading": Heading,
    "job": Job,
    "resource": Resource,
    "machine type": MachineType,
    "machine": Machine,
}
NESTED_RECORDS: dict[str, type[Record]] = {"transport": TransportRates, "sharing": Sharing}
# The rate at each face that a type gets when sharing is switched on, as a share of its drive rate.
DEFAULT_SHARED_RATE = 0.7


class Property(NamedTuple):
    """A field with its notation. Each resource and attribute has its own, keyed like "uses.Air"."""

    spec: FieldSpec
    notation: Notation

    @property
    def key(self) -> str:
        return self.spec.key

    @property
    def label(self) -> str:
        return self.spec.label

    def of(self, item: Any) -> Any:
        """Return the item's value of this property."""
        field, dot, part = self.key.partition(".")
        value = getattr(item, field)
        if dot:
            return value.get(part) if isinstance(value, dict) else value and getattr(value, part)
        if self.spec.kind == "links":
            return {name: item.lags.get(name, 0.0) for name in value}
        return bool(value) if self.spec.kind == "flag" else value

    def changes(self, item: Any, value: Any) -> dict[str, Any]:
        """Return the fields of the item's record that give it this value."""
        field, dot, part = self.key.partition(".")
        old = getattr(item, field)
        if dot and isinstance(old, dict):
            return {field: old | {part: value} if value else {key: old[key] for key in old if key != part}}
        if dot:
            return {field: old and replace(old, **{part: value})}
        if self.spec.kind == "links":
            return {"after": tuple(value), "lags": {name: lag for name, lag in value.items() if lag}}
        if field == "transport" and value:
            return {"transport": old or DEFAULT_TYPES[0].transport, "sharing": None}
        if field == "sharing" and value:
            return {"sharing": old or Sharing(2, round(DEFAULT_SHARED_RATE * item.drive_rate, 1) or item.drive_rate)}
        return {field: None if field in NESTED_RECORDS else value}


class Entry(NamedTuple):
    """A value that the user gives to the item of this id."""

    id: str
    prop: Property
    value: Any


def items_of(project: Project, kind: ItemKind) -> Mapping[str, Any]:
    items: Mapping[str, Any] = getattr(project, "type_by_id" if kind == "machine type" else f"{kind}_by_id")
    return items


def label_of(item: Any) -> str:
    """Return what the user calls the item: its name if it has one, or else its id."""
    return str(getattr(item, "name", "") or item.id)


def properties(workspace: Workspace, kind: ItemKind, new_attributes: Iterable[str] = ()) -> list[Property]:
    project = workspace.project
    specs = (each for spec in FIELDS[kind] for each in _expanded_specs(project, spec, new_attributes))
    return [Property(spec, _notation(workspace, kind, spec)) for spec in specs]


def capacity_notation(resource: Resource) -> Notation:
    unit = f"{resource.unit}/day" if resource.unit else "per day"
    return number_notation(Amount, unit if resource.per_day else resource.unit).or_blank()


def with_entries(project: Project, kind: ItemKind, entries: Iterable[Entry], whole_roadways: bool = False) -> Project:
    """Return the project with each value set. New ids come last, since other values name items by their old ones."""
    entries, pieces = list(entries), edits.pieces_by_roadway(project)
    if whole_roadways and kind == "heading":
        entries = [*_for_other_pieces(project, entries, pieces), *entries]
    items = dict(items_of(project, kind))
    changes: dict[str, dict[str, Any]] = {}
    for name, prop, value in (entry for entry in entries if entry.prop.key != "id"):
        changed = prop.changes(
            items[name], _with_whole_roadways(items[name], value, pieces) if prop.key == "after" else value
        )
        items[name] = replace(items[name], **changed)
        changes.setdefault(name, {}).update(changed)
    return edits.rename_each(edits.update_each(project, kind, changes), kind, new_ids(entries))


def new_ids(entries: Iterable[Entry]) -> dict[str, str]:
    return {entry.id: entry.value for entry in entries if entry.prop.key == "id"}


def _for_other_pieces(project: Project, entries: list[Entry], pieces: Mapping[str, list[str]]) -> Iterator[Entry]:
    """Yield the entries again for every piece of their roadways, except for links between those pieces."""
    last = {
        (project.heading_by_id[each.id].roadway, each.prop.key): each for each in entries if each.prop.spec.of_roadway
    }
    for (roadway, key), entry in last.items():
        siblings = pieces.get(roadway, [])
        if key != "after" or entry.value.keys().isdisjoint(siblings):
            yield from (entry._replace(id=name) for name in siblings)


def _with_whole_roadways(work: Any, links: Mapping[str, float], pieces: Mapping[str, list[str]]) -> dict[str, float]:
    """Return the links with each new one to a roadway's id, which its first piece has too, extended to all pieces."""
    if work.id in links and work.id not in work.after:
        raise InputError(f"{work.label} cannot come after itself")
    own = (*work.after, getattr(work, "roadway", ""))
    whole = {
        piece: lag for name, lag in links.items() for piece in (pieces.get(name) if name not in own else None) or [name]
    }
    return whole | dict(links)


def _expanded_specs(project: Project, spec: FieldSpec, new_attributes: Iterable[str]) -> list[FieldSpec]:
    """Return a spec for each resource or attribute if the field is such a mapping, or else the spec itself."""
    if spec.key == "uses":
        return [
            spec._replace(key=f"uses.{each.id}", label=each.id, kind="number", unit=each.unit, tip=_use_tip(each))
            for each in project.resources
        ]
    if spec.key == "attributes":
        names = dict.fromkeys((*attribute_values(project), *new_attributes))
        return [
            spec._replace(key=f"attributes.{name}", label=name[:1].upper() + name[1:], kind="text") for name in names
        ]
    return [spec]


def _use_tip(resource: Resource) -> str:
    return "Its total of this resource, spread over its days." if resource.per_day else "What it holds while it runs."


def _notation(workspace: Workspace, kind: ItemKind, spec: FieldSpec) -> Notation:
    def known() -> Mapping[str, Any]:
        return items_of(workspace.project, spec.names or kind)

    match spec.kind:
        case "flag":
            return FLAG
        case "ids":
            return ids_notation(spec.names or kind, known)
        case "links":
            return links_notation(lambda: workspace.project.work_by_id)
        case "factor":
            return factor_notation(lambda: workspace.project.type_by_id)
        case "bends":
            return bends_notation()
        case "id":
            notation = id_notation(spec.names or kind, known)
        case "moment":
            notation = moment_notation(lambda: workspace.project.calendar)
        case "number" if spec.bounds is Faces:
            notation = whole_notation(spec.bounds)
        case "number":
            notation = number_notation(spec.bounds, spec.unit_in(workspace.project.currency))
        case _:
            return TEXT
    default = _default(kind, spec.key)
    return notation if default is NODEFAULT else notation.or_blank(default)


def _default(kind: ItemKind, key: str) -> Any:
    """Return what a blank stands for: the record's own default, or NODEFAULT where it must have a value."""
    field, dot, part = key.partition(".")
    if dot and field not in NESTED_RECORDS:
        return None
    return _defaults(NESTED_RECORDS[field])[part] if dot else _defaults(RECORDS[kind])[field]


@cache
def _defaults(record: type[Record]) -> dict[str, Any]:
    return {field.name: field.default for field in fields(record)}
