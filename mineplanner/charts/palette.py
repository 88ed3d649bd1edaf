"""One colour for each machine, the same in every view and export. Plain data: it loads neither Qt nor matplotlib."""

from functools import cache
from itertools import cycle
from typing import NamedTuple

from mineplanner.model.project import Project, attribute_values

# Okabe and Ito's and Paul Tol's colours for colour-blind eyes, without the reds, which are kept for lateness.
MACHINE_COLOURS = (
    "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#999933", "#7B5EC7", "#DDCC77",
    "#44AA99", "#AA4499", "#8C6D31", "#6699CC", "#117733", "#BBA0E0", "#A6C94A", "#7F8C9A",
)  # fmt: skip
LATE = "#D7301F"
# From cold and dark to warm and light, so that the order holds for colour-blind eyes, on white and on black.
TIME_RAMP = (
    "#6247B8", "#555CC4", "#4473CB", "#3389CB", "#259CBE", "#22A9A3",
    "#33B382", "#5BBB5E", "#89BF41", "#B4BD29", "#D9B814", "#F5AE0A",
)  # fmt: skip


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
    warning: str
    job: str
    load: str


LIGHT = Theme(
    "#FFFFFF", "#F2F4F7", "#DDE1E6", "#AEB6C0", "#5F6B78", "#1C2530", "#2F6690", "#1B8463", LATE, "#E0A030",
    "#B86A00", "#7D5A44", "#9DBFDA",
)  # fmt: skip
DARK = Theme(
    "#1E2126", "#272B32", "#383E47", "#69727E", "#A3ACB8", "#E8EBEF", "#5B9BD0", "#4CC39A", "#FF6B5A", "#E8B04A",
    "#F0A040", "#C09C84", "#3F668A",
)  # fmt: skip


def theme_for(dark: bool) -> Theme:
    return DARK if dark else LIGHT


def machine_colours(project: Project) -> dict[str, str]:
    return {machine.id: MACHINE_COLOURS[row % len(MACHINE_COLOURS)] for row, machine in enumerate(project.machines)}


def attribute_colours(project: Project, name: str) -> dict[str, str]:
    """Return the colour of each value of an attribute."""
    return dict(zip(attribute_values(project).get(name, ()), cycle(MACHINE_COLOURS), strict=False))


def period_colours(count: int) -> list[str]:
    """Return colours along `TIME_RAMP`. Among many, every second is darker, so that neighbours can be told apart."""
    colours = []
    for number in range(count):
        stop, share = divmod(number * (len(TIME_RAMP) - 1) / max(1, count - 1), 1)
        pairs = zip(channels(TIME_RAMP[int(stop)]), channels(TIME_RAMP[int(stop) + (share > 0)]), strict=True)
        shade = 0.68 if count > 5 and number % 2 else 1
        colours.append("#" + bytes(round(shade * (a + share * (b - a))) for a, b in pairs).hex().upper())
    return colours


def channels(colour: str) -> tuple[int, int, int]:
    red, green, blue = bytes.fromhex(colour[1:])
    return red, green, blue


@cache
def ink_on(colour: str) -> str:
    """Return black or white, whichever is easier to read on this colour."""
    red, green, blue = channels(colour)
    return "#000000" if 0.299 * red + 0.587 * green + 0.114 * blue > 135 else "#FFFFFF"
