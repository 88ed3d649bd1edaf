"""The choices of an import. Each is a field in the preview and a flag of the command."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

DEFAULT_TOLERANCE = 0.5
MAX_TOLERANCE = 100.0
DEGREES = "deg"

DateOrder = Literal["dmy", "mdy"]
DecimalSign = Literal["point", "comma"]
BadRows = Literal["skip", "blank"]
SameIds = Literal["update", "add"]
TableKind = Literal["headings", "crossings", "machine_types", "machines", "project", "ignore"]


class Unit(NamedTuple):
    name: str
    metres: float


UNITS = {
    "m": Unit("metres", 1.0),
    "mm": Unit("millimetres", 0.001),
    "cm": Unit("centimetres", 0.01),
    "dm": Unit("decimetres", 0.1),
    "km": Unit("kilometres", 1000.0),
    "in": Unit("inches", 0.0254),
    "ft": Unit("feet", 0.3048),
    "us-ft": Unit("US survey feet", 1200 / 3937),
    "yd": Unit("yards", 0.9144),
    "mi": Unit("miles", 1609.344),
}


@dataclass(frozen=True)
class ImportOptions:
    """What is None or empty is taken from the files, guessed and reported, or asked about."""

    units: str | None = None
    tolerance: float = DEFAULT_TOLERANCE
    layers: tuple[str, ...] | None = None
    driven_layers: tuple[str, ...] | None = None
    keep_lines: bool = False
    sheets: Mapping[str, TableKind] = field(default_factory=dict)
    # From a sheet ("" for any) and a field, to the column's header or letter ("" for none).
    columns: Mapping[tuple[str, str], str] = field(default_factory=dict)
    encoding: str | None = None
    decimal: DecimalSign | None = None
    date_order: DateOrder | None = None
    start: dt.date | None = None
    bad_rows: BadRows | None = None
    same_ids: SameIds | None = None
    access: tuple[str, ...] = ()
    largest_part: bool = False
