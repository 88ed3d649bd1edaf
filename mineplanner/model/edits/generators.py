"""Common layouts, as fragments to paste. Each starts at its first crossing, at the origin, and runs along a bearing."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Literal

from mineplanner.model.edits.validation import point_in_range, require_within_limits
from mineplanner.model.network import Crossing, Heading, as_point
from mineplanner.model.problems import InputError
from mineplanner.model.project import Project
from mineplanner.model.values import Point

# Metres ahead along the bearing, to the right of it, and upwards if given.
LocalPoint = tuple[float, ...]
Turning = Literal["right", "left"]

# A spiral is drawn with a bend at least every so many degrees.
SPIRAL_STEP = 15
MAX_SPIRAL_TURNS = 200


def longwall_panels(
    *, length: float, width: float, panels: int = 1, pillar: float = 30, crosscuts: int = 0, bearing: float = 0
) -> Project:
    """Return panels side by side off a main road, each with a maingate, a tailgate and a face line.

    Neighbouring panels are one chain pillar apart, and `crosscuts` join the gates on its two sides.
    """
    # A panel has four sides. A pillar adds a piece of main road, and each crosscut splits the gates at its two ends.
    _require_heading_count(4 * panels + (panels - 1) * (1 + 3 * crosscuts))
    ahead = [*(length * stop / (crosscuts + 1) for stop in range(crosscuts + 1)), length]
    sides = [number * (width + pillar) + offset for number in range(panels) for offset in (0, width)]
    builder = _FragmentBuilder(bearing)
    builder.add_straight_headings([(0, side) for side in sides], "Main")
    for number in range(panels):
        left, right = sides[2 * number : 2 * number + 2]
        panel = f"LW{number + 1} " if panels > 1 else "LW "
        builder.add_straight_headings([(at, left) for at in (ahead if number else (0, length))], f"{panel}tailgate")
        builder.add_straight_headings(
            [(at, right) for at in (ahead if number < panels - 1 else (0, length))], f"{panel}maingate"
        )
        builder.add_straight_headings([(ahead[-1], left), (ahead[-1], right)], f"{panel}face")
        for at in ahead[1:-1] if number else ():
            builder.add_straight_headings([(at, sides[2 * number - 1]), (at, left)], "")
    return builder.fragment()


def room_grid(
    *, entries: int, crosscuts: int, entry_spacing: float, crosscut_spacing: float, bearing: float = 0
) -> Project:
    """Return rooms and pillars: parallel entries along the bearing, joined by rows of crosscuts."""
    _require_heading_count(entries * (crosscuts - 1) + crosscuts * (entries - 1))
    builder = _FragmentBuilder(bearing)
    for entry in range(entries):
        builder.add_straight_headings([(row * crosscut_spacing, entry * entry_spacing) for row in range(crosscuts)], "")
    for row in range(crosscuts):
        builder.add_straight_headings([(row * crosscut_spacing, entry * entry_spacing) for entry in range(entries)], "")
    return builder.fragment()


def spiral_ramp(
    *, drop: float, gradient: float, radius: float, levels: int = 1, turning: Turning = "right", bearing: float = 0
) -> Project:
    """Return a ramp that starts along the bearing and winds down by `drop` to each level, or up if that is negative.

    Each level has a crossing, and a heading that leads to it. `gradient` is in per cent, and holds on every leg.
    """
    _require_heading_count(levels)
    if not drop:
        raise InputError("a ramp needs a drop other than 0")
    run = abs(drop) * 100 / gradient
    if (turns := levels * run / (math.tau * radius)) > MAX_SPIRAL_TURNS:
        raise InputError(f"this ramp makes {turns:,.0f} turns, and {MAX_SPIRAL_TURNS} is the most; make it wider")
    legs = math.ceil(math.degrees(run / radius) / SPIRAL_STEP)
    step, side = 2 * math.asin(run / legs / (2 * radius)), radius if turning == "right" else -radius
    points = [
        (radius * math.sin(leg * step), side * (1 - math.cos(leg * step)), -drop * leg / legs)
        for leg in range(levels * legs + 1)
    ]
    builder = _FragmentBuilder(bearing)
    for level in range(levels):
        builder.add_heading(
            points[level * legs : (level + 1) * legs + 1], f"Ramp {level + 1}" if levels > 1 else "Ramp"
        )
    return builder.fragment()


def shaft(*, drop: float, levels: int = 1) -> Project:
    """Return a vertical shaft, with a station every `drop` metres."""
    _require_heading_count(levels)
    builder = _FragmentBuilder(0)
    builder.add_straight_headings([(0, 0, -drop * level) for level in range(levels + 1)], "Shaft")
    return builder.fragment()


def raise_(*, height: float, inclination: float = 90, bearing: float = 0) -> Project:
    """Return a raise that climbs along the bearing, at `inclination` degrees from the horizontal."""
    builder = _FragmentBuilder(bearing)
    builder.add_straight_headings([(0, 0, 0), (height / math.tan(math.radians(inclination)), 0, height)], "Raise")
    return builder.fragment()


def _require_heading_count(headings: int) -> None:
    require_within_limits(headings=headings)
    if headings < 1:
        raise InputError("this layout has no headings")


class _FragmentBuilder:
    def __init__(self, bearing: float) -> None:
        self._east, self._north = math.sin(math.radians(bearing)), math.cos(math.radians(bearing))
        self._crossings: dict[Point, Crossing] = {}
        self._headings: list[Heading] = []

    def add_straight_headings(self, points: list[LocalPoint], name: str) -> None:
        """Add a straight heading from each point to the next."""
        for ends in pairwise(points):
            self.add_heading(ends, name)

    def add_heading(self, points: Sequence[LocalPoint], name: str) -> None:
        """Add one heading, which bends at the points between its ends."""
        first, *bends, last = map(self._point, points)
        source, target = self._crossing(first), self._crossing(last)
        self._headings.append(Heading(f"H{len(self._headings) + 1}", source, target, name=name, via=tuple(bends)))

    def fragment(self) -> Project:
        return Project(crossings=tuple(self._crossings.values()), headings=tuple(self._headings))

    def _point(self, point: LocalPoint) -> Point:
        ahead, right, up = as_point((*point, 0)[:3])
        x, y = ahead * self._east + right * self._north, ahead * self._north - right * self._east
        return point_in_range(as_point((x, y, up)))

    def _crossing(self, point: Point) -> str:
        if point not in self._crossings:
            self._crossings[point] = Crossing(f"X{len(self._crossings) + 1}", *point)
        return self._crossings[point].id
