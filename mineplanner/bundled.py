"""The files that come with the program: examples, icons and the manual."""

from pathlib import Path
from typing import NamedTuple

_PACKAGE = Path(__file__).parent
# The wheel and the desktop app carry them inside the package; a checkout keeps them beside it.
_HOME = _PACKAGE if (_PACKAGE / "resources").is_dir() else _PACKAGE.parent

_EXAMPLES = (
    ("larch-hill-adit", "Larch Hill adit", "A small hillside mine with two machines. Start here."),
    ("brackenfield-colliery", "Brackenfield colliery", "Gate roads and faces for seven panels, each due in its turn."),
    ("kivijarvi-decline", "Kivijärvi decline", "A spiral ramp with ore drives on each level, and raises for air."),
    ("salina-del-norte", "Salina del Norte", "Room-and-pillar districts in potash, with a large mixed fleet."),
    ("otter-lake-gold-mine", "Otter Lake gold mine", "Jumbos and stopes on six levels, which share air and trucks."),
    (
        "wattle-flat-longwall",
        "Wattle Flat longwall",
        "Five longwalls in a row, each with its float.",
    ),
)


class Example(NamedTuple):
    path: Path
    name: str
    description: str


def resource_path(*parts: str) -> Path:
    return _HOME.joinpath("resources", *parts)


def docs_path() -> Path:
    """Return the folder of the manual's Markdown pages."""
    return _HOME / "docs"


def examples() -> list[Example]:
    """Return the example projects, the simplest first."""
    return [Example(resource_path("examples", f"{stem}.mineplan"), *words) for stem, *words in _EXAMPLES]
