"""The options of an import. Each is declared once, and its flag and its row in the preview come from that."""

import datetime as dt
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Annotated, Any, Literal, NamedTuple, get_args

from msgspec import Meta

from mineplanner.files.importing.encoding import ENCODINGS
from mineplanner.model.problems import quoted
from mineplanner.model.values import Coordinate

DEFAULT_TOLERANCE = 0.5
DEGREES = "deg"

Tolerance = Annotated[float, Meta(ge=0, le=100, description="metres from 0 to 100")]
Width = Annotated[float, Meta(ge=2, le=100, description="metres from 2 to 100")]

DateOrder = Literal["dmy", "mdy"]
DecimalSign = Literal["point", "comma"]
BadRows = Literal["skip", "blank"]
SameIds = Literal["update", "add"]
TableKind = Literal[
    "headings", "crossings", "points", "jobs", "resources", "machine_types", "machines", "downtime", "project", "ignore"
]

Hours = Annotated[float, Meta(gt=0, le=24, description="a number above 0 and at most 24")]
WORKING_WEEKS = {"mon-sun": "Every day", "mon-sat": "Monday to Saturday", "mon-fri": "Monday to Friday"}


@dataclass(frozen=True)
class Choice:
    """The declaration of an option. Its default gives its form: False is a switch, and {} a repeated `KEY=VALUE`."""

    # In the preview; empty where a panel shows the choice, or where each key has a row of its own.
    label: str
    help: str
    # The values that are offered, each with its words in the preview. With a `metavar`, the flag takes others too.
    values: Mapping[str, str] = field(default_factory=dict)
    # A date, or a kind of number as in `model.values`.
    kind: Any = None
    unit: str = ""
    # Reads a flag's text in a way of its own, and raises `ValueError` with the reason.
    read: Callable[[str], Any] | None = None
    flag: str = ""
    repeated: bool = False
    metavar: str | None = None
    # What the command tells the user to add, where that is more than the flag and its values.
    answer: str = ""
    default: Any = None

    def answer_for(self, values: Mapping[str, str], key: str = "") -> str:
        """Return the flag that answers a question, as it would be typed."""
        if key:
            return f'{self.flag} "{key}={"|".join(values) or "…"}"'
        if self.metavar or not values:
            return self.answer or f"{self.flag} {self.metavar or ''}".strip()
        return self.answer or " or ".join(f"{self.flag} {value}" for value in values)


def choice(default: Any, label: str, help: str, **details: Any) -> Any:
    """Return a dataclass field that declares an option."""
    metadata = {"choice": Choice(label, help, default=default, **details)}
    if isinstance(default, dict):
        return field(default_factory=dict, metadata=metadata)
    return field(default=default, metadata=metadata)


def choices_of(options: type) -> dict[str, Choice]:
    """Return the declarations by field name. A flag is named like its field, unless it declares another name."""
    declared = {each.name: each.metadata["choice"] for each in fields(options)}
    return {name: replace(each, flag=each.flag or f"--{name.replace('_', '-')}") for name, each in declared.items()}


class LengthUnit(NamedTuple):
    name: str
    metres: float


LENGTH_UNITS = {
    "m": LengthUnit("metres", 1.0),
    "mm": LengthUnit("millimetres", 0.001),
    "cm": LengthUnit("centimetres", 0.01),
    "dm": LengthUnit("decimetres", 0.1),
    "km": LengthUnit("kilometres", 1000.0),
    "in": LengthUnit("inches", 0.0254),
    "ft": LengthUnit("feet", 0.3048),
    "us-ft": LengthUnit("US survey feet", 1200 / 3937),
    "yd": LengthUnit("yards", 0.9144),
    "mi": LengthUnit("miles", 1609.344),
}
# A drawing may state these too, but nobody needs to choose them.
STATED_UNITS = LENGTH_UNITS | {
    "us-in": LengthUnit("US survey inches", 100 / 3937),
    "us-yd": LengthUnit("US survey yards", 3600 / 3937),
    "us-mi": LengthUnit("US survey miles", 6_336_000 / 3937),
    "uin": LengthUnit("microinches", 2.54e-8),
    "mil": LengthUnit("mils", 2.54e-5),
    "angstrom": LengthUnit("ångströms", 1e-10),
    "nm": LengthUnit("nanometres", 1e-9),
    "um": LengthUnit("micrometres", 1e-6),
    "dam": LengthUnit("decametres", 10.0),
    "hm": LengthUnit("hectometres", 100.0),
    "gm": LengthUnit("gigametres", 1e9),
    "au": LengthUnit("astronomical units", 149_597_870_700.0),
    "ly": LengthUnit("light years", 9.4607304725808e15),
    "pc": LengthUnit("parsecs", 3.0856775814914e16),
}


@dataclass(frozen=True)
class NetworkOptions:
    units: str | None = choice(
        None,
        "Unit",
        "overrides a drawing's own",
        values={code: unit.name[0].upper() + unit.name[1:] for code, unit in LENGTH_UNITS.items()}
        | {DEGREES: "Longitude and latitude"},
    )
    tolerance: float = choice(
        DEFAULT_TOLERANCE,
        "Snap ends within",
        f"ends this near meet (default {DEFAULT_TOLERANCE} m)",
        kind=Tolerance,
        unit="m",
        metavar="M",
    )
    access: tuple[str, ...] = choice(
        (), "Access", "a crossing that is a shaft or portal; may be repeated", metavar="ID", repeated=True
    )
    close_gaps: float | None = choice(
        None, "Close gaps up to", "join loose ends up to this far apart", kind=Tolerance, unit="m", metavar="M"
    )
    # By a flaw's key, or by its kind for all of that kind.
    repairs: Mapping[str, str] = choice(
        {},
        "",
        "join, separate, drop or keep a flaw (gap:X4=join), or all of a kind: gap, stray, crossing, end, junction",
        flag="--repair",
        metavar="FLAW=ACTION",
    )
    largest_part: bool = choice(
        False, "Leave out unconnected parts", "leave out the parts that are not connected to the rest"
    )


@dataclass(frozen=True)
class DrawingOptions:
    revise: bool = choice(False, "", "with --into, the drawing is a new version of the project's network")
    layers: tuple[str, ...] | None = choice(
        None, "", "read only these (default: those shown)", flag="--layer", metavar="NAME", repeated=True
    )
    driven_layers: tuple[str, ...] | None = choice(
        None, "", "its headings exist already", flag="--driven-layer", metavar="NAME", repeated=True
    )
    layer_heights: Mapping[str, float] = choice(
        {},
        "",
        "put a layer's lines at this height, in metres",
        flag="--layer-height",
        metavar="NAME=M",
        kind=Coordinate,
    )
    crs: str | None = choice(
        None, "Coordinate system", "where the drawing states none or a wrong one, such as EPSG:2180", metavar="CODE"
    )
    crossings: Literal["levels", "join", "apart"] | None = choice(
        None,
        "Lines that cross",
        "whether lines that cross at one height meet (default: unless they are of different levels or seams)",
        values={"levels": "Meet within a level", "join": "Always meet", "apart": "Never meet"},
    )
    walls: bool = choice(False, "The lines are walls", "the lines are the walls of roadways: find their centre lines")
    widest: float | None = choice(
        None,
        "Widest roadway",
        "with walls, the width of the widest roadway (default: 2.5 times the usual one)",
        kind=Width,
        unit="m",
        metavar="M",
    )
    keep_lines: bool = choice(
        False, "Keep each line a heading of its own", "do not join the lines that continue each other into one heading"
    )


def _read_sheet(text: str) -> tuple[str, str]:
    name, _, kind = text.rpartition("=")
    if not name or kind not in get_args(TableKind):
        raise ValueError(f"must be NAME=KIND, with one of {', '.join(get_args(TableKind))}, not {quoted(text)}")
    return name, kind


def _read_column(text: str) -> tuple[tuple[str, str], str]:
    place, equals, header = text.partition("=")
    if not equals:
        raise ValueError(f"must be FIELD=HEADER, not {quoted(text)}")
    sheet, _, key = place.rpartition(":")
    return (sheet, key.lower()), header


@dataclass(frozen=True)
class TableOptions:
    same_ids: SameIds | None = choice(
        None,
        "Same id",
        "when merging, what an id that both have does",
        values={"update": "Updates the item", "add": "Adds another item"},
    )
    sheets: Mapping[str, TableKind] = choice(
        {}, "", f"it holds: {', '.join(get_args(TableKind))}", flag="--sheet", metavar="NAME=KIND", read=_read_sheet
    )
    # From a sheet ("" for any) and a field, to the column's header or letter ("" for none).
    columns: Mapping[tuple[str, str], str] = choice(
        {},
        "",
        "read a field, such as from, to, length or due, from this column; with no header, from none",
        flag="--column",
        metavar="[SHEET:]FIELD=HEADER",
        read=_read_column,
        answer="--column FIELD=HEADER (with no header for none), or --sheet NAME=ignore",
    )
    # From a column's header, or the field that it gives, to the unit of its numbers.
    column_units: Mapping[str, str] = choice(
        {},
        "",
        "the unit of a column's numbers, such as ft, m/month or k$/m",
        flag="--column-unit",
        metavar="COLUMN=UNIT",
    )
    hidden_rows: Literal["skip", "read"] | None = choice(
        None,
        "Hidden rows",
        "whether to read the rows that a workbook hides or filters out",
        values={"skip": "Leave them out", "read": "Read them too"},
    )
    struck_rows: Literal["skip", "read"] | None = choice(
        None,
        "Struck-through rows",
        "whether to read the rows that are struck through in a workbook",
        values={"skip": "Leave them out", "read": "Read them too"},
    )
    similar_ids: Literal["same", "different"] | None = choice(
        None,
        "Ids such as A and a",
        "whether crossings that differ only in letter case or leading zeros are the same",
        values={"same": "Are one crossing", "different": "Are different crossings"},
    )
    skip_other_columns: bool = choice(
        False, "Leave out the other columns", "do not keep the columns that give no field as attributes"
    )
    encoding: str | None = choice(
        None, "Text encoding", "of text files, such as cp1250 or gbk", values=ENCODINGS, metavar="NAME"
    )
    decimal: DecimalSign | None = choice(
        None,
        "Decimal sign",
        "the decimal sign, where 1,250 could mean either",
        values={"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"},
    )
    date_order: DateOrder | None = choice(
        None,
        "Dates are",
        "whether 03/04/2026 is day first or month first",
        values={"dmy": "Day first: 31/01/2026", "mdy": "Month first: 01/31/2026"},
    )
    start: dt.date | None = choice(
        None, "Work starts on", "the first day of the calendar, which dates need", kind=dt.date, metavar="YYYY-MM-DD"
    )
    workdays: str | None = choice(
        None, "Working days", "of the calendar, such as mon-fri (default: all)", values=WORKING_WEEKS, metavar="DAYS"
    )
    hours_per_day: float | None = choice(
        None, "Hours worked a day", "turns figures by the hour into working days", kind=Hours, metavar="N"
    )
    shifts_per_day: float | None = choice(
        None, "Shifts a day", "turns figures by the shift into working days", kind=Hours, metavar="N"
    )
    currency: str | None = choice(None, "Currency", "of the costs, such as EUR", metavar="NAME")
    bad_rows: BadRows | None = choice(
        None,
        "Bad rows",
        "leave out the bad rows, or only their bad cells",
        values={"skip": "Leave the rows out", "blank": "Leave only bad cells out"},
        answer="--bad-rows skip (leave those rows out) or --bad-rows blank (only their bad cells), or mend the file",
    )


@dataclass(frozen=True)
class ImportOptions(TableOptions, DrawingOptions, NetworkOptions):
    """All the options. One that is None or empty is taken from the files, guessed and reported, or asked about."""


CHOICES = choices_of(ImportOptions)
