"""Gives every row of headings its two crossings: from a table of them, from its coordinates, or by a layout."""

import math
from collections import Counter, defaultdict
from typing import Any

import numpy as np
from msgspec.structs import replace

from mineplanner.files.importing.drawings.noding import snap_ends
from mineplanner.files.importing.drawings.segment_graph import build_graph
from mineplanner.files.importing.lookup import CopyNumbering, IdLookup, normalised_id
from mineplanner.files.importing.tables.entries import Context, Entry, point_in, without_repeats
from mineplanner.files.importing.tables.layout import lay_out
from mineplanner.model.edits.ids import CROSSING_PREFIX, fresh_ids
from mineplanner.model.edits.shaping import placed
from mineplanner.model.network import Crossing
from mineplanner.model.problems import quoted
from mineplanner.model.project import Project
from mineplanner.model.values import Point
from mineplanner.model.wording import counted, metres

ENDS = {"from": "1", "to": "2"}


def add_crossings(
    project: Project, listed_rows: list[Entry], headings: list[Entry], context: Context
) -> tuple[Project, IdLookup]:
    """Return the project with the crossings, and a lookup of them.

    Each row's `from` and `to` become ids, and the rows that cannot have them are taken out of `headings`.
    """
    crossings = _CrossingBuilder(project, context)
    for entry in (*listed_rows, *headings):
        _expand_coordinates(entry.values)
    _drop_empty_coordinates(listed_rows, context)
    for entry in listed_rows:
        entry.values.setdefault("id", entry.values.get("name", "")[:200])
    crossings.add_listed(without_repeats(listed_rows, context))
    by_place = [entry for entry in headings if point_in(entry.values, "1") and point_in(entry.values, "2")]
    named = [entry for entry in by_place if entry.values.keys() >= ENDS.keys()]
    crossings.add_named_ends(named)
    crossings.add_placed_ends([entry for entry in by_place if not entry.values.keys() >= ENDS.keys()])
    is_closed_list = any(point_in(entry.values) for entry in listed_rows)
    if not is_closed_list:
        crossings.decide_similar_ids([entry for entry in headings if entry.table.has_ends])
    headings[:] = [entry for entry in headings if not entry.table.has_ends or crossings.link(entry, is_closed_list)]
    crossings.lay_out_unplaced(headings)
    return replace(project, crossings=tuple(crossings.by_id.values())), crossings.lookup


def _expand_coordinates(values: dict[str, Any]) -> None:
    """Turn a depth into a height below 0, and a line into its ends and its bends."""
    if "depth" in values:
        values.setdefault("z", 0.0 - values.pop("depth"))
    if line := values.pop("line", None):
        for end, point in (("1", line[0]), ("2", line[-1])):
            values |= {f"{axis}{end}": value for axis, value in zip("xyz", point, strict=True)}
        values["via"] = line[1:-1]


def _drop_empty_coordinates(entries: list[Entry], context: Context) -> None:
    """Drop the coordinates if all are equal, since programs that have none export every crossing at 0, 0."""
    if len(entries) > 1 and len({point_in(entry.values) for entry in entries}) == 1 and point_in(entries[0].values):
        if context.verbatim:
            return
        for entry in entries:
            entry.values = {field: value for field, value in entry.values.items() if field not in ("x", "y", "z")}
        context.report.add(
            "warning", f"{entries[0].table.sheet.title}: all crossings lie in one place, so none is used"
        )


class _CrossingBuilder:
    def __init__(self, project: Project, context: Context) -> None:
        self.by_id = dict(project.crossing_by_id)
        self.lookup = IdLookup("crossing", project.crossings)
        self._project, self._context = project, context
        self._unplaced = context.sketched
        self._linked: set[int] = set()

    def add_listed(self, entries: list[Entry]) -> None:
        numbering = CopyNumbering([*self.by_id, *(entry.values["id"] for entry in entries)])
        placed_rows = [entry for entry in entries if point_in(entry.values)]
        points = [[point] for entry in placed_rows if (point := point_in(entry.values))]
        existing = dict(zip(map(id, placed_rows), self._snapped(points), strict=True)) if self.by_id else {}
        for entry in entries:
            label, point = entry.values["id"], point_in(entry.values)
            on = existing.get(id(entry))
            if label in self._project.crossing_by_id and (self._context.same_ids == "update" or not point):
                self.by_id[label] = replace(self.by_id[label], **entry.values)
            elif isinstance(on, str):
                self.lookup.add(label, on)
            else:
                name = numbering.copy_of(label) if label in self.by_id else label
                self._add(label, Crossing(**{"x": 0.0, "y": 0.0, **entry.values, "id": name}), is_placed=bool(point))

    def add_named_ends(self, entries: list[Entry]) -> None:
        """Add the crossings of rows that give both the ids and the points of their ends. An id's first point counts."""
        listed_rows: dict[str, Entry] = {}
        for entry in entries:
            for field, end in ENDS.items():
                label, point = entry.values[field], point_in(entry.values, end) or (0, 0, 0)
                values = dict(zip(("id", "x", "y", "z"), (label, *point), strict=True))
                first = listed_rows.setdefault(label, Entry(entry.table, entry.number, values))
                if (gap := math.dist(point, point_in(first.values) or point)) > self._context.options.tolerance:
                    cause = f"{quoted(label)} lies {metres(gap)} from where row {first.number} has it, and stays there"
                    self._context.report.add("warning", f"{entry.place}: {cause}")
        mine = self._project.crossing_by_id
        self.add_listed([row for label, row in listed_rows.items() if label in mine or label not in self.by_id])

    def add_placed_ends(self, entries: list[Entry]) -> None:
        if not entries:
            return
        self._context.report.choices["tolerance"] = self._context.options.tolerance
        lines = [[point for end in "12" if (point := point_in(entry.values, end))] for entry in entries]
        ends, names = iter(self._snapped(lines)), fresh_ids(CROSSING_PREFIX, set(self.by_id))
        made: dict[Point, str] = {}
        moved = 0
        for entry, line in zip(entries, lines, strict=True):
            for field, point in zip(ENDS, line, strict=True):
                if not isinstance(end := next(ends), str):
                    if end not in made:
                        made[end] = next(names)
                        self._add(made[end], Crossing(made[end], *end))
                    end = made[end]
                entry.values[field] = end
                moved += math.dist(point, self.by_id[end].point) > 1e-3
            self._linked.add(id(entry))
        if moved:
            self._context.report.add("corrected", f"closed {counted(moved, 'gap')} between ends", "tolerance")

    def decide_similar_ids(self, entries: list[Entry]) -> None:
        """Decide whether A and a, or 01 and 1, are one crossing typed in two ways, or two crossings."""
        ends = [[entry.values[field] for field in ENDS] for entry in entries if id(entry) not in self._linked]
        uses = Counter(label for pair in ends for label in pair)
        spellings: dict[str, list[str]] = defaultdict(list)
        for label in uses:
            spellings[normalised_id(label)] += [label] if self.lookup.find(label) is None else []
        if not (similar := [labels for labels in spellings.values() if len(labels) > 1]):
            return
        # A typing error is not repeated, and nobody drives a heading from a crossing to itself.
        are_joined = any(one != other and normalised_id(one) == normalised_id(other) for one, other in ends)
        are_meant = are_joined or all(uses[label] > 1 for labels in similar for label in labels)
        options, report = self._context.options, self._context.report
        answer = report.choices["similar_ids"] = options.similar_ids or ("different" if are_meant else "same")
        if not options.similar_ids:
            examples = "; ".join(" and ".join(map(quoted, labels[:3])) for labels in similar[:5])
            meaning = "different crossings" if are_meant else "one crossing"
            report.add("warning", f"ids that are nearly the same are taken as {meaning}: {examples}", "similar_ids")
        for label in (label for labels in similar for label in labels if answer == "different"):
            self._add(label, Crossing(label, 0, 0), is_placed=False)

    def link(self, entry: Entry, is_closed_list: bool) -> bool:
        """Turn the row's ends into ids, and return whether it stays. With no list of crossings, naming one makes it."""
        if id(entry) in self._linked:
            return True
        unknown = [entry.values[field] for field in ENDS if self.lookup.find(entry.values[field]) is None]
        is_unmeasured = "length" not in entry.values and (
            unknown or any(self.lookup.find(entry.values[field]) in self._unplaced for field in ENDS)
        )
        if is_unmeasured and not is_closed_list:
            return self._refuse_unmeasured(entry)
        for label in () if is_closed_list else unknown:
            if self.lookup.find(label) is None:
                self._add(label, Crossing(label, 0, 0), is_placed=False)
        return all(self._context.resolve(entry, field, self.lookup, is_needed=True) for field in ENDS)

    def lay_out_unplaced(self, headings: list[Entry]) -> None:
        if not self._unplaced:
            return
        rows = [entry.values for entry in headings if entry.table.has_ends]
        links = [(row["from"], row["to"], row.get("length", 0.0)) for row in rows]
        links = [link for link in links if not self._unplaced.isdisjoint(link[:2])]
        known = {name: each.point for name, each in self.by_id.items() if name not in self._unplaced}
        names = [name for name in self.by_id if name in self._unplaced]
        for name, point in lay_out(names, links, known, self._context.report).items():
            self.by_id[name] = placed(self.by_id[name], point)
        text = f"the places of {counted(len(names), 'crossing')}, laid out from the lengths: the picture is a sketch"
        self._context.report.add("guessed", text)

    def _refuse_unmeasured(self, entry: Entry) -> bool:
        if "length" in entry.table.columns:
            return self._context.refuse(entry, "it has no length, and its ends have no coordinates")
        question = "it has no lengths or coordinates: which column holds the 'length'? Or add a table of id, x and y"
        self._context.report.add("question", f"{entry.table.sheet.title}: {question}", "columns")
        return False

    def _add(self, label: str, crossing: Crossing, *, is_placed: bool = True) -> None:
        self.by_id[crossing.id] = crossing
        self.lookup.add(label, crossing.id, crossing.name)
        if not is_placed:
            self._unplaced.add(crossing.id)

    def _snapped(self, lines: list[list[Point]]) -> list[str | Point]:
        """Return for each point of the lines the crossing that it falls on, or the point that it shares with others."""
        if not lines:
            return []
        known = [crossing for crossing in self.by_id.values() if crossing.id not in self._unplaced]
        everything = [np.array(line) for line in (*([crossing.point] for crossing in known), *lines)]
        graph = build_graph(everything, len(known), self._context.options.tolerance)
        nodes = snap_ends(graph, self._context.report)[1][graph.drawn].tolist()
        ids = {node: crossing.id for node, crossing in zip(nodes, known, strict=False)}
        return [ids.get(node) or tuple(graph.points[node].tolist()) for node in nodes[len(known) :]]
