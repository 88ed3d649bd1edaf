"""The fields of each kind of item, described once for the forms, the tables, import and export."""

from typing import Any, Literal, NamedTuple

from mineplanner.model.problems import ItemKind
from mineplanner.model.values import Amount, Coordinate, Days, Faces, Money, Percent, Positive
from mineplanner.model.wording import CURRENCY_SIGNS

ValueKind = Literal[
    "text",
    "number",
    "flag",
    "moment",  # a date, or a number of working days
    "id",
    "ids",
    "links",  # `after` with its `lags`
    "factor",  # one number, or one for each machine type
    "bends",
    "entries",  # a value for each resource, or for each attribute
    "spans",  # a list of records with times
]
# Stands for the project's currency in a unit.
CURRENCY = "¤"


class FieldSpec(NamedTuple):
    """The description of one field. `key` is its name in the item's record, with a dot for a nested record.

    `bounds` is a number's type from `values`, and `names` is the kind of item that an id refers to. `blank` says what
    an empty value means. An `optional` field is hidden until it is used. An edit of a field that is `of_roadway`
    applies to all pieces of the roadway.
    """

    key: str
    label: str
    kind: ValueKind
    tip: str
    unit: str = ""
    bounds: Any = None
    names: ItemKind | None = None
    blank: str = ""
    optional: bool = False
    of_roadway: bool = False

    def unit_in(self, currency: str) -> str:
        """Return the unit with this currency's sign in it, such as "€/m"."""
        sign = CURRENCY_SIGNS.get(currency, currency[:5])
        return self.unit.replace(CURRENCY, sign) if sign else self.unit.replace(f"{CURRENCY}/", "per ").strip(CURRENCY)


# fmt: off
_ID = FieldSpec("id", "Id", "text", "Its short, unique name. Whatever refers to it follows a change.")
_NAME = FieldSpec("name", "Name", "text", "Shown in place of the id.", of_roadway=True)
_DATES_AND_LINKS = (
    FieldSpec("due", "Due", "moment", "Finished by the end of this date or working day.", blank="date or days",
              of_roadway=True),
    FieldSpec("late_cost", "Cost if late", "number", "Makes the due date a target, which may be missed at this price.",
              "¤/day", Money, blank="a firm date", optional=True, of_roadway=True),
    FieldSpec("not_before", "Not before", "moment", "Not started before this date, or so many days.", of_roadway=True),
    FieldSpec("after", "After", "links", "Starts only when these headings or jobs are finished. H4+28d adds a lag.",
              names="heading", of_roadway=True),
)
_USES_AND_NOTES = (
    FieldSpec("uses", "Uses", "entries", "What it needs of this resource.", bounds=Amount, names="resource",
              blank="none", optional=True),
    FieldSpec("attributes", "Attributes", "entries", "An attribute, for filters, colours and reports.", optional=True),
    FieldSpec("notes", "Notes", "text", "Your own remarks."),
)

FIELDS: dict[ItemKind, tuple[FieldSpec, ...]] = {
    "crossing": (
        _ID,
        _NAME,
        FieldSpec("x", "East (x)", "number", "The mine's x coordinate.", "m", Coordinate),
        FieldSpec("y", "North (y)", "number", "The mine's y coordinate.", "m", Coordinate),
        FieldSpec("z", "Elevation (z)", "number", "Height; below the datum it is negative.", "m", Coordinate),
        FieldSpec("access", "Access (shaft or portal)", "flag", "Work can start here from the first day."),
    ),
    "heading": (
        _ID,
        _NAME,
        FieldSpec("length", "Length", "number", "Leave it blank to use the length as drawn.", "m", Positive,
                  blank="as drawn"),
        *_DATES_AND_LINKS,
        FieldSpec("driven", "Already driven", "flag", "It exists: machines pass through it from the start."),
        FieldSpec("one_way", "One way", "flag", "May be driven only from its From end to its To end."),
        FieldSpec("source", "From", "id", "The crossing at one end.", names="crossing"),
        FieldSpec("target", "To", "id", "The crossing at the other end.", names="crossing"),
        FieldSpec("machine_types", "Allowed types", "ids", "The machine types that may drive it.",
                  names="machine type", blank="all"),
        FieldSpec("closed_to", "Closed to", "ids", "The machine types that cannot be transported through it.",
                  names="machine type", blank="none", optional=True),
        FieldSpec("machine", "Pinned to", "id", "The one machine that must drive it.", names="machine",
                  blank="any machine"),
        FieldSpec("rate_factor", "Rate factor", "factor", "Multiplies the drive rate: below 1 in hard rock.",
                  of_roadway=True),
        FieldSpec("cost_factor", "Cost factor", "factor", "Multiplies the cost per metre.", of_roadway=True),
        FieldSpec("via", "Bends", "bends", "Points on the way, as x y z; x y z.", blank="straight"),
        FieldSpec("roadway", "Roadway", "text", "Headings with the same text here are pieces of one roadway.",
                  optional=True),
        *_USES_AND_NOTES,
    ),
    "job": (
        _ID,
        _NAME,
        FieldSpec("days", "Duration", "number", "Its working days. With 0 it is a milestone.", "days", Days),
        FieldSpec("at", "At", "id", "Starts only when this crossing is open.", names="crossing", blank="anywhere"),
        *_DATES_AND_LINKS,
        FieldSpec("done", "Already done", "flag", "It is finished, so nothing waits for it."),
        *_USES_AND_NOTES,
    ),
    "resource": (
        _ID._replace(label="Resource"),
        FieldSpec("unit", "Unit", "text", "What it is counted in, such as faces, m³/s or t."),
        FieldSpec("capacity", "Capacity", "number", "The most that all work together may hold at any time.",
                  bounds=Amount, blank="no limit"),
        FieldSpec("per_day", "Counted per day", "flag",
                  "Work gives its total, such as its tonnes, which is spread over its days."),
        FieldSpec("changes", "Changes", "spans", "Another capacity from a date on.", blank="none"),
    ),
    "machine type": (
        _ID._replace(label="Type"),
        FieldSpec("drive_rate", "Drive rate", "number", "Metres driven in a working day.", "m/day", Positive),
        FieldSpec("drive_cost", "Drive cost", "number", "The cost of driving one metre.", "¤/m", Money),
        FieldSpec("idle_cost", "Idle cost", "number", "The cost of a working day spent waiting.", "¤/day", Money),
        FieldSpec("max_gradient", "Steepest gradient", "number", "It neither drives nor passes a steeper heading.",
                  "%", Percent, blank="no limit", optional=True),
        FieldSpec("transport", "Needs transport", "flag",
                  "It is moved between faces through finished headings. If not, it starts anywhere at once."),
        FieldSpec("transport.speed", "Transport speed", "number", "Metres moved in a working day.", "m/day", Positive),
        FieldSpec("transport.cost", "Transport cost", "number", "The cost of moving it one metre.", "¤/m", Money),
        FieldSpec("transport.setup_time", "Set-up time", "number", "Added to each transport.", "days", Days),
        FieldSpec("transport.setup_cost", "Set-up cost", "number", "Added to each transport.", "¤", Money),
        FieldSpec("sharing", "Can share faces", "flag",
                  "Like a jumbo, it works either one face at its drive rate, or several more slowly.", optional=True),
        FieldSpec("sharing.faces", "Faces at once", "number", "The most faces that it shares.", bounds=Faces),
        FieldSpec("sharing.rate", "Rate at each", "number", "Metres a working day at each shared face.", "m/day",
                  Positive),
    ),
    "machine": (
        _ID._replace(label="Machine"),
        FieldSpec("type", "Type", "id", "Its rates and costs are those of its type.", names="machine type"),
        FieldSpec("start", "Starts at", "id", "Where it stands at first. It works from when that crossing is open.",
                  names="crossing", blank="not set"),
        FieldSpec("available_from", "Available from", "moment", "A date, or the working days before it arrives.",
                  blank="the start"),
        FieldSpec("available_until", "Available until", "moment", "All its work ends by this date or working day.",
                  blank="the end"),
        FieldSpec("downtime", "Downtime", "spans", "Services and overhauls, during which its work pauses.",
                  blank="none"),
    ),
}
# fmt: on
