"""Changing the shape of the mine: moving, bending and merging."""

import math
from collections.abc import Collection, Mapping

from msgspec.structs import replace

from mineplanner.model.edits.guards import point_in_range
from mineplanner.model.edits.references import IdChanges, IdMap, delete, update_references
from mineplanner.model.network import Crossing, Heading
from mineplanner.model.problems import Item
from mineplanner.model.project import Project
from mineplanner.model.values import DECIMALS, Point

# Points nearer than this, in metres, are one place.
SAME_PLACE = 1e-3


def shifted(point: Point, by: Point) -> Point:
    x, y, z = (round(value + step, DECIMALS) if step else value for value, step in zip(point, by, strict=True))
    return point_in_range((x, y, z))


def placed(crossing: Crossing, point: Point) -> Crossing:
    return replace(crossing, x=point[0], y=point[1], z=point[2])


def move(project: Project, crossing_ids: Collection[str], by: Point) -> Project:
    """Move the crossings by an offset. A heading whose two ends both move takes its bends along."""
    moving = set(crossing_ids)
    crossings = tuple(
        placed(each, shifted(each.point, by)) if each.id in moving else each for each in project.crossings
    )
    carried = [
        replace(heading, via=tuple(shifted(bend, by) for bend in heading.via))
        for heading in project.headings
        if heading.via and heading.source in moving and heading.target in moving
    ]
    return with_headings(replace(project, crossings=crossings), *carried)


def add_bend(project: Project, heading_id: str, index: int, point: Point) -> Project:
    """Insert a bend into the heading's leg `index`, counted from 0 at its source."""
    return _with_bends(project, heading_id, slice(index, index), point)


def move_bend(project: Project, heading_id: str, index: int, point: Point) -> Project:
    return _with_bends(project, heading_id, slice(index, index + 1), point)


def remove_bend(project: Project, heading_id: str, index: int) -> Project:
    return _with_bends(project, heading_id, slice(index, index + 1))


def reverse_headings(project: Project, heading_ids: Collection[str]) -> Project:
    """Swap `from` and `to`, which turns a one-way heading round."""
    return with_headings(project, *(project.heading_by_id[name].turned() for name in heading_ids))


def crossing_at(project: Project, point: Point) -> str | None:
    return next((each.id for each in project.crossings if math.dist(each.point, point) < SAME_PLACE), None)


def coinciding(project: Project, crossing_ids: Collection[str]) -> dict[str, str]:
    """Return, for each of these crossings that lies on another crossing, the id of that other one."""

    def place(crossing: Crossing) -> tuple[int, ...]:
        return tuple(round(value / SAME_PLACE) for value in crossing.point)

    others = {place(each): each.id for each in project.crossings if each.id not in crossing_ids}
    return {
        each.id: others[place(each)] for each in project.crossings if each.id in crossing_ids and place(each) in others
    }


def merge_crossings(project: Project, into: Mapping[str, str]) -> Project:
    """Merge each crossing among the keys into its value, which takes over its work, machines, access and name.

    A straight heading between the two is deleted.
    """
    collapsed = [
        Item("heading", each.id)
        for each in project.headings
        if not each.via and (into.get(each.source) == each.target or into.get(each.target) == each.source)
    ]
    kept = {crossing.id: crossing for crossing in project.crossings if crossing.id not in into}
    for name, survivor in into.items():
        gone, stays = project.crossing_by_id[name], kept[survivor]
        kept[survivor] = replace(stays, access=stays.access or gone.access, name=stays.name or gone.name)
    merged = replace(delete(project, collapsed), crossings=tuple(kept.values()))
    return update_references(merged, IdChanges(crossings=IdMap({name: (survivor,) for name, survivor in into.items()})))


def _with_bends(project: Project, heading_id: str, place: slice, *points: Point) -> Project:
    heading = project.heading_by_id[heading_id]
    bends = list(heading.via)
    bends[place] = map(point_in_range, points)
    return with_headings(project, replace(heading, via=tuple(bends)))


def with_headings(project: Project, *changed: Heading) -> Project:
    """Return the project with these headings in place of those that have the same ids."""
    if not changed:
        return project
    by_id = {heading.id: heading for heading in changed}
    return replace(project, headings=tuple(by_id.get(heading.id, heading) for heading in project.headings))
