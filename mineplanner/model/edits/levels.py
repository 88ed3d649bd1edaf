"""The levels of a mine: finding them, and repeating one further down."""

from collections import defaultdict
from collections.abc import Collection
from itertools import pairwise
from typing import NamedTuple

from msgspec.structs import replace

from mineplanner.model import wording
from mineplanner.model.edits.fragments import copy_fragment, paste_joined
from mineplanner.model.edits.references import delete
from mineplanner.model.edits.shaping import SAME_PLACE, split_heading
from mineplanner.model.edits.validation import require_within_limits
from mineplanner.model.network import Heading
from mineplanner.model.problems import InputError, Item
from mineplanner.model.project import Project
from mineplanner.model.values import Point

LEVEL = "level"
# Coordinates that agree to so many decimals are one place.
PLAN_DECIMALS = 3
# Heights that differ by more metres than this are different levels.
LEVEL_GAP = 4.0
# In per cent. Ramps and shafts are steeper, and run between levels.
LEVEL_GRADIENT = 5.0
# In per cent. A smaller gradient is the noise of a survey.
MIN_GRADIENT = 0.05


class Level(NamedTuple):
    """The lowest and highest z of a cluster of nearly flat headings, and their ids."""

    low: float
    high: float
    headings: tuple[str, ...]


def find_levels(project: Project) -> list[Level]:
    """Return the levels from the top down."""
    heights = ((heading, [z for _, _, z in project.line(heading)]) for heading in project.headings)
    flat = sorted(
        (min(z), max(z), heading.id)
        for heading, z in heights
        if max(z) - min(z) <= LEVEL_GAP and project.gradient(heading) <= LEVEL_GRADIENT
    )
    clusters: list[list[tuple[float, float, str]]] = []
    for each in flat:
        if not clusters or each[0] - clusters[-1][-1][0] > LEVEL_GAP:
            clusters.append([])
        clusters[-1].append(each)
    columns = (zip(*cluster, strict=True) for cluster in reversed(clusters))
    return [Level(min(lows), max(highs), ids) for lows, highs, ids in columns]


def copy_level(
    project: Project, heading_ids: Collection[str], drop: float, copies: int = 1
) -> tuple[Project, list[str]]:
    """Return the project with the headings repeated every `drop` metres further down, and the new headings' ids.

    A copy is still to be driven and has no dates; a "level" attribute becomes its height. It joins the mine wherever
    one of its crossings lands on a crossing or in a vertical shaft. Headings that are there already are not doubled.
    """
    require_within_limits(headings=len(project.headings) + copies * len(heading_ids))
    level = copy_fragment(project, (Item("heading", name) for name in heading_ids))
    heights = sorted(crossing.z for crossing in level.crossings)
    new_ids: list[str] = []
    for number in range(1, copies + 1):
        fragment = _as_undriven_copy(level, heights[len(heights) // 2] - number * drop)
        project = _with_stations(project, [(each.x, each.y, each.z - number * drop) for each in fragment.crossings])
        project, added = _with_copy(project, fragment, (0, 0, -number * drop))
        new_ids += added
    if not new_ids:
        raise InputError("the mine has these headings there already")
    return project, new_ids


def _as_undriven_copy(level: Project, height: float) -> Project:
    def fresh(heading: Heading) -> Heading:
        attributes = {
            name: wording.number(height) if name.casefold() == LEVEL else value
            for name, value in heading.attributes.items()
        }
        return replace(heading, driven=False, due=None, not_before=None, late_cost=None, attributes=attributes)

    crossings = tuple(replace(crossing, access=False, name="") for crossing in level.crossings)
    return replace(level, crossings=crossings, headings=tuple(map(fresh, level.headings)))


def _with_stations(project: Project, points: list[Point]) -> Project:
    """Return the project with its vertical shafts split at those of the points that lie in them."""
    shafts = _vertical_legs(project)
    for point in points:
        for heading, leg, low, high in shafts.get(_in_plan(point), ()):
            if low + SAME_PLACE < point[2] < high - SAME_PLACE:
                project = split_heading(project, heading, leg, point)[0]
                shafts = _vertical_legs(project)
                break
    return project


def _vertical_legs(project: Project) -> dict[tuple[float, float], list[tuple[str, int, float, float]]]:
    """Return, by position in plan, each vertical leg's heading, its number there, and its lowest and highest z."""
    found = defaultdict(list)
    for heading in project.headings:
        for leg, (start, end) in enumerate(pairwise(project.line(heading))):
            if start[2] != end[2] and _in_plan(start) == _in_plan(end):
                found[_in_plan(start)].append((heading.id, leg, min(start[2], end[2]), max(start[2], end[2])))
    return found


def _in_plan(point: Point) -> tuple[float, float]:
    return round(point[0], PLAN_DECIMALS), round(point[1], PLAN_DECIMALS)


def _with_copy(project: Project, fragment: Project, by: Point) -> tuple[Project, list[str]]:
    """Return the project with the fragment joined to it, and the ids of the headings that it did not have before."""
    merged, ids = paste_joined(project, fragment, by)
    existing = {_line_key(way) for heading in project.headings for way in (heading, heading.turned())}
    added = [merged.heading_by_id[name] for name in ids]
    doubled = [Item("heading", heading.id) for heading in added if _line_key(heading) in existing]
    return delete(merged, doubled), [heading.id for heading in added if _line_key(heading) not in existing]


def _line_key(heading: Heading) -> tuple[object, ...]:
    return (heading.source, heading.target, heading.via)
