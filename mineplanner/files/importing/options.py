"""The choices of an import. Each is a field in the preview and a flag of the command."""

from dataclasses import dataclass
from typing import Annotated, NamedTuple

from msgspec import Meta

from mineplanner.files.importing.choices import choice, choices_of
from mineplanner.files.importing.table_options import DateOrder as DateOrder
from mineplanner.files.importing.table_options import DecimalSign as DecimalSign
from mineplanner.files.importing.table_options import SameIds as SameIds
from mineplanner.files.importing.table_options import TableKind as TableKind
from mineplanner.files.importing.table_options import TableOptions

DEFAULT_TOLERANCE = 0.5
DEGREES = "deg"

Tolerance = Annotated[float, Meta(ge=0, le=100, description="metres from 0 to 100")]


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
class NetworkOptions:
    units: str | None = choice(
        None,
        "Unit",
        "overrides a drawing's own",
        values={code: unit.name[0].upper() + unit.name[1:] for code, unit in UNITS.items()}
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
    largest_part: bool = choice(
        False, "Leave out unconnected parts", "leave out the parts that are not connected to the rest"
    )


@dataclass(frozen=True)
class DrawingOptions:
    layers: tuple[str, ...] | None = choice(
        None, "", "read only these (default: those shown)", flag="--layer", metavar="NAME", repeated=True
    )
    driven_layers: tuple[str, ...] | None = choice(
        None, "", "its headings exist already", flag="--driven-layer", metavar="NAME", repeated=True
    )
    keep_lines: bool = choice(
        False, "Keep each line a heading of its own", "do not join the lines that continue each other into one heading"
    )


@dataclass(frozen=True)
class ImportOptions(DrawingOptions, TableOptions, NetworkOptions):
    """What is None or empty is taken from the files, guessed and reported, or asked about."""


CHOICES = choices_of(ImportOptions)
