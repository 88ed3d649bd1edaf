"""Common layouts, as fragments to paste. Each starts at its first crossing, at the origin, and runs along a bearing."""

import math
from itertools import pairwise

from mineplanner.model.edits.guards import point_in_range
from mineplanner.model.integrity import limit_problems
from mineplanner.model.network import Crossing, Heading, as_point
from mineplanner.model.problems import InputError
from mineplanner.model.project import Project

# Metres ahead along the bearing, and to the right of it.
Station = tuple[float, float]


def longwall_panels(
    *, length: float, width: float, panels: int = 1, pillar: float = 30, crosscuts: int = 0, bearing: float = 0
) -> Project:
    """Panels side by side off a main road, each with a maingate, a tailgate and the face line between their far ends.

    Neighbouring panels are a chain pillar apart, and so many crosscuts join the gates on its two sides.
    """
    # A panel has four sides. A pillar adds a piece of main road, and each crosscut parts the gates at its two ends.
    _require_room(4 * panels + (panels - 1) * (1 + 3 * crosscuts))
    ahead = [*(length * stop / (crosscuts + 1) for stop in range(crosscuts + 1)), length]
    sides = [number * (width + pillar) + offset for number in range(panels) for offset in (0, width)]
    sketch = _Sketch(bearing)
    sketch.road([(0, side) for side in sides], "Main")
    for number in range(panels):
        left, right = sides[2 * number : 2 * number + 2]
        panel = f"LW{number + 1} " if panels > 1 else "LW "
        sketch.road([(at, left) for at in (ahead if number else (0, length))], f"{panel}tailgate")
        sketch.road([(at, right) for at in (ahead if number < panels - 1 else (0, length))], f"{panel}maingate")
        sketch.road([(ahead[-1], left), (ahead[-1], right)], f"{panel}face")
        for at in ahead[1:-1] if number else ():
            sketch.road([(at, sides[2 * number - 1]), (at, left)], "")
    return sketch.fragment()


def room_grid(
    *, entries: int, crosscuts: int, entry_spacing: float, crosscut_spacing: float, bearing: float = 0
) -> Project:
    """Rooms and pillars: parallel entries along the bearing, joined by rows of crosscuts."""
    _require_room(entries * (crosscuts - 1) + crosscuts * (entries - 1))
    sketch = _Sketch(bearing)
    for entry in range(entries):
        sketch.road([(row * crosscut_spacing, entry * entry_spacing) for row in range(crosscuts)], "")
    for row in range(crosscuts):
        sketch.road([(row * crosscut_spacing, entry * entry_spacing) for entry in range(entries)], "")
    return sketch.fragment()


def _require_room(headings: int) -> None:
    if excess := limit_problems({"headings": headings}):
        raise InputError(excess)
    if headings < 1:
        raise InputError("this layout has no headings")


class _Sketch:
    def __init__(self, bearing: float) -> None:
        self._east, self._north = math.sin(math.radians(bearing)), math.cos(math.radians(bearing))
        self._crossings: dict[Station, Crossing] = {}
        self._headings: list[Heading] = []

    def road(self, stations: list[Station], name: str) -> None:
        for source, target in pairwise(map(self._crossing, stations)):
            self._headings.append(Heading(f"H{len(self._headings) + 1}", source, target, name=name))

    def fragment(self) -> Project:
        return Project(crossings=tuple(self._crossings.values()), headings=tuple(self._headings))

    def _crossing(self, station: Station) -> str:
        ahead, right = (round(metres, 6) for metres in station)
        if (ahead, right) not in self._crossings:
            x, y = ahead * self._east + right * self._north, ahead * self._north - right * self._east
            point = point_in_range(as_point((x, y, 0)))
            self._crossings[ahead, right] = Crossing(f"X{len(self._crossings) + 1}", *point)
        return self._crossings[ahead, right].id
