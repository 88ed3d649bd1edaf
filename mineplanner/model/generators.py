"""Common layouts, as fragments to paste. Each starts at its first crossing, at the origin, and runs along a bearing."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Literal

from mineplanner.model.edits.guards import point_in_range
from mineplanner.model.integrity import limit_problems
from mineplanner.model.network import Crossing, Heading, as_point
from mineplanner.model.problems import InputError
from mineplanner.model.project import Project
from mineplanner.model.values import Point

# Metres ahead along the bearing, to the right of it, and upwards if given.
Station = tuple[float, ...]
Turning = Literal["right", "left"]

# A spiral is drawn with a bend at least every so many degrees.
SPIRAL_STEP = 15
MOST_SPIRAL_TURNS = 200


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


def spiral_ramp(
    *, drop: float, gradient: float, radius: float, levels: int = 1, turning: Turning = "right", bearing: float = 0
) -> Project:
    """A ramp that sets off along the bearing and winds down by `drop` to each level, or up where that is below 0.

    Each level has a crossing, and a heading that leads to it. `gradient` is in per cent, and holds on every leg.
    """
    _require_room(levels)
    if not drop:
        raise InputError("a ramp needs a drop other than 0")
    run = abs(drop) * 100 / gradient
    if (turns := levels * run / (math.tau * radius)) > MOST_SPIRAL_TURNS:
        raise InputError(f"this ramp makes {turns:,.0f} turns, and {MOST_SPIRAL_TURNS} is the most; make it wider")
    legs = math.ceil(math.degrees(run / radius) / SPIRAL_STEP)
    step, side = 2 * math.asin(run / legs / (2 * radius)), radius if turning == "right" else -radius
    stations = [
        (radius * math.sin(leg * step), side * (1 - math.cos(leg * step)), -drop * leg / legs)
        for leg in range(levels * legs + 1)
    ]
    sketch = _Sketch(bearing)
    for level in range(levels):
        sketch.heading(stations[level * legs : (level + 1) * legs + 1], f"Ramp {level + 1}" if levels > 1 else "Ramp")
    return sketch.fragment()


def shaft(*, drop: float, levels: int = 1) -> Project:
    """A vertical shaft, with a station every `drop` metres."""
    _require_room(levels)
    sketch = _Sketch(0)
    sketch.road([(0, 0, -drop * level) for level in range(levels + 1)], "Shaft")
    return sketch.fragment()


def raise_(*, height: float, inclination: float = 90, bearing: float = 0) -> Project:
    """A raise, which climbs along the bearing at so many degrees from the horizontal."""
    sketch = _Sketch(bearing)
    sketch.road([(0, 0, 0), (height / math.tan(math.radians(inclination)), 0, height)], "Raise")
    return sketch.fragment()


def _require_room(headings: int) -> None:
    if excess := limit_problems({"headings": headings}):
        raise InputError(excess)
    if headings < 1:
        raise InputError("this layout has no headings")


class _Sketch:
    def __init__(self, bearing: float) -> None:
        self._east, self._north = math.sin(math.radians(bearing)), math.cos(math.radians(bearing))
        self._crossings: dict[Point, Crossing] = {}
        self._headings: list[Heading] = []

    def road(self, stations: list[Station], name: str) -> None:
        """Add a straight heading from each station to the next."""
        for ends in pairwise(stations):
            self.heading(ends, name)

    def heading(self, stations: Sequence[Station], name: str) -> None:
        """Add one heading, which bends at the stations between its ends."""
        first, *bends, last = map(self._point, stations)
        source, target = self._crossing(first), self._crossing(last)
        self._headings.append(Heading(f"H{len(self._headings) + 1}", source, target, name=name, via=tuple(bends)))

    def fragment(self) -> Project:
        return Project(crossings=tuple(self._crossings.values()), headings=tuple(self._headings))

    def _point(self, station: Station) -> Point:
        ahead, right, up = as_point((*station, 0)[:3])
        x, y = ahead * self._east + right * self._north, ahead * self._north - right * self._east
        return point_in_range(as_point((x, y, up)))

    def _crossing(self, point: Point) -> str:
        if point not in self._crossings:
            self._crossings[point] = Crossing(f"X{len(self._crossings) + 1}", *point)
        return self._crossings[point].id
