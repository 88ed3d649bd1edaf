"""Rows that share an id, with one another or with the project."""

import math
from collections import defaultdict
from typing import Any

from mineplanner.files.importing.tables.entries import Context, Entry
from mineplanner.model.problems import quoted
from mineplanner.model.project import Project
from mineplanner.model.values import Point
from mineplanner.model.wording import counted


def point_in(values: dict[str, Any], end: str = "") -> Point | None:
    """That of a crossing, or with "1" or "2" that of a heading's end."""
    if f"x{end}" not in values or f"y{end}" not in values:
        return None
    return (values[f"x{end}"], values[f"y{end}"], values.get(f"z{end}", 0.0))


def without_repeats(entries: list[Entry], context: Context) -> list[Entry]:
    """The first row of each id. A later one is skipped if it says the same, and is bad if not."""
    firsts: dict[str, Entry] = {}
    for entry in entries:
        first = firsts.setdefault(entry.values["id"], entry)
        if first is not entry and not is_reported_repeat(entry, first, context):
            context.refuse(entry, f"the id {quoted(entry.values['id'])} is taken by {first.place}, with other values")
    return list(firsts.values())


def is_reported_repeat(entry: Entry, first: Entry, context: Context) -> bool:
    if entry.values == first.values:
        context.report.add("skipped", f"{entry.place}: the same as row {first.number}")
    return entry.values == first.values


def settle_same_ids(project: Project, crossings: list[Entry], headings: list[Entry], context: Context) -> None:
    """Another district is often numbered from 1 again, and must not overwrite the mine."""
    tolerance, roadways = context.options.tolerance, roadway_ends(project)
    agreements = [
        math.dist(point, crossing.point) <= tolerance
        for entry in crossings
        if (crossing := project.crossing_by_id.get(entry.values.get("id", ""))) and (point := point_in(entry.values))
    ]
    in_place = [
        _has_same_ends(project, roadways.get(heading.id) or {heading.source, heading.target}, entry.values, tolerance)
        for entry in headings
        if entry.table.has_ends and (heading := project.heading_by_id.get(entry.values.get("id", "")))
    ]
    if not (shared := len(agreements) + len(in_place)):
        return
    agreements = agreements or in_place
    guess = context.options.same_ids or ("update" if 2 * sum(agreements) >= len(agreements) else "add")
    context.same_ids = context.report.choices["same_ids"] = guess
    if not context.options.same_ids:
        meaning = "the same items, to be updated" if guess == "update" else "other items, as they lie elsewhere"
        context.report.add("guessed", f"{counted(shared, 'id')} that the project has too mean {meaning}", "same_ids")


def roadway_ends(project: Project) -> dict[str, set[str]]:
    """Return the crossings along each roadway that is in pieces."""
    ends: dict[str, set[str]] = defaultdict(set)
    for heading in (each for each in project.headings if each.roadway):
        ends[heading.roadway] |= {heading.source, heading.target}
    return dict(ends)


def _has_same_ends(project: Project, ends: set[str], values: dict[str, Any], tolerance: float) -> bool:
    if points := [point for end in "12" if (point := point_in(values, end))]:
        known = [project.crossing_by_id[end].point for end in ends]
        return all(any(math.dist(point, each) <= tolerance for each in known) for point in points)
    return {values["from"], values["to"]} <= ends
