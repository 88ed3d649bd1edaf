"""The values of each kind of item, described once for the inspector, the fleet panel and the table."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal, NamedTuple

from msgspec.structs import replace

from mineplanner.gui.notations import FLAG, TEXT, Notation, moment_notation, number_notation
from mineplanner.gui.panels.references import bends_notation, factor_notation, id_notation, ids_notation
from mineplanner.gui.workspace import Workspace
from mineplanner.model import edits
from mineplanner.model.fleet import DEFAULT_TYPES
from mineplanner.model.problems import ItemKind
from mineplanner.model.project import Project
from mineplanner.model.values import Coordinate, Days, Money, Positive
from mineplanner.model.wording import CURRENCY_SIGNS

Editor = Literal["line", "flag", "choice", "moment", "factor", "types", "predecessors"]


class Property(NamedTuple):
    """`key` names a field of the item, or of its `transport`. `blank` says what no value means."""

    key: str
    label: str
    notation: Notation
    tip: str
    editor: Editor = "line"
    blank: str = ""
    options: Callable[[], Iterable[str]] = tuple

    @property
    def is_transport_rate(self) -> bool:
        return self.key.startswith("transport.")

    def of(self, item: Any) -> Any:
        if self.is_transport_rate:
            return item.transport and getattr(item.transport, self.key.partition(".")[2])
        return item.transport is not None if self.key == "transport" else getattr(item, self.key)

    def changes(self, item: Any, value: Any) -> dict[str, Any]:
        if self.is_transport_rate:
            return {"transport": replace(item.transport, **{self.key.partition(".")[2]: value})}
        if self.key == "transport":
            return {"transport": (item.transport or DEFAULT_TYPES[0].transport) if value else None}
        return {self.key: value}


def items_of(project: Project, kind: ItemKind) -> Mapping[str, Any]:
    look_ups = {"crossing": "crossing", "heading": "heading", "machine type": "type", "machine": "machine"}
    items: Mapping[str, Any] = getattr(project, f"{look_ups[kind]}_by_id")
    return items


def with_values(project: Project, kind: ItemKind, values: Iterable[tuple[str, Property, Any]]) -> Project:
    """Sets each property of each id. New ids come last, since the other values name items by their old ones."""
    items = items_of(project, kind)
    changes: dict[str, dict[str, Any]] = {}
    new_ids = {}
    for name, prop, value in values:
        if prop.key == "id":
            new_ids[name] = value
        else:
            changes.setdefault(name, {}).update(prop.changes(items[name], value))
    return edits.rename_each(edits.update_each(project, kind, changes), kind, new_ids)


ID = Property("id", "Id", TEXT, "Its short, unique name. Whatever refers to it follows a change.")
NAME = Property("name", "Name", TEXT, "Shown in place of the id.")


def crossing_properties(workspace: Workspace) -> list[Property]:
    metres = number_notation(Coordinate, "m")
    return [
        ID,
        NAME,
        Property("x", "East (x)", metres, "The mine's x coordinate."),
        Property("y", "North (y)", metres, "The mine's y coordinate."),
        Property("z", "Elevation (z)", metres.or_blank(0.0), "Height; below the datum it is negative."),
        Property("access", "Access (shaft or portal)", FLAG, "Work can start here from the first day.", "flag"),
    ]


def heading_properties(workspace: Workspace) -> list[Property]:
    moment = moment_notation(lambda: workspace.project.calendar).or_blank()
    length = number_notation(Positive, "m").or_blank()
    end = id_notation("crossing", lambda: workspace.project.crossing_by_id)
    after = ids_notation("heading", lambda: workspace.project.heading_by_id)
    types = ids_notation("machine type", lambda: workspace.project.type_by_id)
    pin = id_notation("machine", lambda: workspace.project.machine_by_id).or_blank()
    factor = factor_notation(lambda: workspace.project.type_by_id)
    return [
        ID,
        NAME,
        Property("length", "Length", length, "Leave it blank to use the length as drawn.", blank="as drawn"),
        Property("due", "Due", moment, "Finished by the end of this date or working day.", "moment", "date or days"),
        Property("not_before", "Not before", moment, "Not started before this date, or so many days.", "moment"),
        Property("after", "After", after, "Starts only when these headings are finished.", "predecessors"),
        Property("driven", "Already driven", FLAG, "It exists: machines pass through it from the start.", "flag"),
        Property("one_way", "One way", FLAG, "May be driven only from its From end to its To end.", "flag"),
        Property("source", "From", end, "The crossing at one end."),
        Property("target", "To", end, "The crossing at the other end."),
        Property("machine_types", "Allowed types", types, "The machine types that may drive it.", "types", "all"),
        Property("machine", "Pinned to", pin, "The one machine that must drive it.", "choice", "any machine",
                 lambda: ("", *workspace.project.machine_by_id)),
        Property("rate_factor", "Rate factor", factor, "Multiplies the drive rate: below 1 in hard rock.", "factor"),
        Property("cost_factor", "Cost factor", factor, "Multiplies the cost per metre.", "factor"),
        Property("via", "Bends", bends_notation(), "Points on the way, as x y z; x y z.", blank="straight"),
        Property("notes", "Notes", TEXT, "Your own remarks."),
    ]  # fmt: skip


def type_properties(workspace: Workspace) -> list[Property]:
    currency = workspace.project.currency
    sign = CURRENCY_SIGNS.get(currency, currency[:5])
    speed = number_notation(Positive, "m/day")
    per_metre, per_day = (number_notation(Money, f"{sign}/{unit}" if sign else f"per {unit}") for unit in ("m", "day"))
    days, lump_sum = number_notation(Days, "days").or_blank(0.0), number_notation(Money, sign).or_blank(0.0)
    moved = "It is moved between faces through finished headings. If not, it starts anywhere at once, like a crew."
    return [
        ID._replace(label="Type"),
        Property("drive_rate", "Drive rate", speed, "Metres driven in a working day."),
        Property("drive_cost", "Drive cost", per_metre, "The cost of driving one metre."),
        Property("idle_cost", "Idle cost", per_day, "The cost of a working day spent waiting."),
        Property("transport", "Needs transport", FLAG, moved, "flag"),
        Property("transport.speed", "Transport speed", speed, "Metres moved in a working day."),
        Property("transport.cost", "Transport cost", per_metre, "The cost of moving it one metre."),
        Property("transport.setup_time", "Set-up time", days, "Added to each transport."),
        Property("transport.setup_cost", "Set-up cost", lump_sum, "Added to each transport."),
    ]


def machine_properties(workspace: Workspace) -> list[Property]:
    arrival = moment_notation(lambda: workspace.project.calendar).or_blank(0.0)
    return [
        ID._replace(label="Machine"),
        Property("type", "Type", TEXT, "Its rates and costs are those of its type.", "choice",
                 options=lambda: workspace.project.type_by_id),
        Property("start", "Starts at", TEXT, "An access, or an end of a driven heading.", "choice", "not set",
                 lambda: sorted(workspace.project.open_at_start)),
        Property("available_from", "Available from", arrival, "A date, or the working days before it arrives.",
                 "moment", "the start"),
    ]  # fmt: skip


PROPERTIES: dict[ItemKind, Callable[[Workspace], list[Property]]] = {
    "crossing": crossing_properties,
    "heading": heading_properties,
    "machine type": type_properties,
    "machine": machine_properties,
}
