"""One colour for each machine, the same in every view and export. Plain data: it loads neither Qt nor matplotlib."""

from functools import cache
from typing import NamedTuple

from mineplanner.model.project import Project

# Okabe and Ito's and Paul Tol's colours for colour-blind eyes, without the reds, which are kept for lateness.
MACHINE_COLOURS = (
    "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#999933", "#7B5EC7", "#DDCC77",
    "#44AA99", "#AA4499", "#8C6D31", "#6699CC", "#117733", "#BBA0E0", "#A6C94A", "#7F8C9A",
)  # fmt: skip
LATE = "#D7301F"


class Theme(NamedTuple):
    """The colours of a chart that are not a machine's."""

    paper: str
    band: str
    grid: str
    faint: str
    muted: str
    ink: str
    accent: str
    good: str
    late: str
    transport: str


LIGHT = Theme("#FFFFFF", "#F2F4F7", "#DDE1E6", "#AEB6C0", "#5F6B78", "#1C2530", "#2F6690", "#1B8463", LATE, "#E0A030")
DARK = Theme(
    "#1E2126", "#272B32", "#383E47", "#69727E", "#A3ACB8", "#E8EBEF", "#5B9BD0", "#4CC39A", "#FF6B5A", "#E8B04A"
)


def theme_for(dark: bool) -> Theme:
    return DARK if dark else LIGHT


def machine_colours(project: Project) -> dict[str, str]:
    return {machine.id: MACHINE_COLOURS[row % len(MACHINE_COLOURS)] for row, machine in enumerate(project.machines)}


def channels(colour: str) -> tuple[int, int, int]:
    red, green, blue = bytes.fromhex(colour[1:])
    return red, green, blue


@cache
def ink_on(colour: str) -> str:
    """Black or white, whichever reads better on a bar of this colour."""
    red, green, blue = channels(colour)
    return "#000000" if 0.299 * red + 0.587 * green + 0.114 * blue > 135 else "#FFFFFF"
