"""The choices of an import. Each is a field in the preview and a flag of the command."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Literal, NamedTuple

from msgspec import Meta

from mineplanner.files.importing.choices import choice, choices_of
from mineplanner.files.importing.table_options import TableOptions
from mineplanner.model.values import Coordinate

DEFAULT_TOLERANCE = 0.5
DEGREES = "deg"

Tolerance = Annotated[float, Meta(ge=0, le=100, description="metres from 0 to 100")]
Width = Annotated[float, Meta(ge=2, le=100, description="metres from 2 to 100")]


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
# A drawing may state these too, but nobody needs to choose them.
STATED_UNITS = UNITS | {
    "us-in": Unit("US survey inches", 100 / 3937),
    "us-yd": Unit("US survey yards", 3600 / 3937),
    "us-mi": Unit("US survey miles", 6_336_000 / 3937),
    "uin": Unit("microinches", 2.54e-8),
    "mil": Unit("mils", 2.54e-5),
    "angstrom": Unit("ångströms", 1e-10),
    "nm": Unit("nanometres", 1e-9),
    "um": Unit("micrometres", 1e-6),
    "dam": Unit("decametres", 10.0),
    "hm": Unit("hectometres", 100.0),
    "gm": Unit("gigametres", 1e9),
    "au": Unit("astronomical units", 149_597_870_700.0),
    "ly": Unit("light years", 9.4607304725808e15),
    "pc": Unit("parsecs", 3.0856775814914e16),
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


@dataclass(frozen=True)
class ImportOptions(TableOptions, DrawingOptions, NetworkOptions):
    """What is None or empty is taken from the files, guessed and reported, or asked about."""


CHOICES = choices_of(ImportOptions)
