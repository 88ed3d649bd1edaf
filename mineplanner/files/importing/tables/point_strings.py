"""Converts tables with one point a row, as Datamine, Vulcan and Deswik export their strings, to drawings."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import groupby, pairwise

import numpy as np

from mineplanner.files.importing.drawings.drawing import Drawing, Label, Line, require_within_limits
from mineplanner.files.importing.import_report import ImportReport
from mineplanner.files.importing.lookup import normalised_id
from mineplanner.files.importing.options import LENGTH_UNITS, ImportOptions
from mineplanner.files.importing.tables.columns import Table
from mineplanner.files.importing.tables.entries import Context, Entry, UnitSettings, point_in
from mineplanner.files.importing.tables.rows import read_entries
from mineplanner.files.importing.tables.sheets import row_numbers_text


def drawings_in(tables: list[Table], options: ImportOptions, report: ImportReport) -> list[Drawing]:
    """Return a drawing for each table of points."""
    context = Context(options, report, UnitSettings(options, report, None, ""), verbatim=False)
    return [_drawing(table, context) for table in tables if table.kind == "points"]


def _drawing(table: Table, context: Context) -> Drawing:
    # The cells are read into metres, while a drawing is to be in the unit that the user has chosen.
    chosen = LENGTH_UNITS.get(context.options.units or "m", LENGTH_UNITS["m"]).metres
    drawing = Drawing(table.sheet.path, units="m" if table.columns["x"].remarks else None)
    strings = list(_strings(read_entries(table, context)))
    uses = Counter(entries[0].values.get("string") for entries in strings)
    lone: list[int] = []
    for entries in strings:
        if len(entries) < 2:
            lone.append(entries[0].number)
        else:
            points = np.array([point_in(entry.values) for entry in entries]) / chosen
            drawing.lines.append(Line(points, _label(entries, uses[entries[0].values.get("string")] > 1)))
    if lone:
        rows = row_numbers_text(lone)
        context.report.add("warning", f"{table.sheet.title}: left out the strings of only one point, in row {rows}")
    require_within_limits(len(drawing.lines), len(table.rows), drawing.path)
    return drawing


def _label(entries: list[Entry], is_shared: bool) -> Label:
    """Return a string's label. A number that several strings share is their layer, as in Surpac.

    An attribute is kept only if it is the same all along the string.
    """
    first = entries[0].values
    string, layer = first.get("string", ""), entries[0].table.sheet.name or "Strings"
    if is_shared and string.isdigit():
        string, layer = "", f"String {string}"
    attributes = tuple(
        (name, text)
        for name, text in first.get("attributes", {}).items()
        if all(each.values.get("attributes", {}).get(name, text) == text for each in entries)
    )
    return Label(first.get("layer", layer), first.get("name", ""), string, attributes)


def _strings(entries: list[Entry]) -> Iterator[list[Entry]]:
    """Yield the points of each string in order: by their numbers, or else as they run on in the table."""
    runs: dict[object, list[list[Entry]]] = defaultdict(list)
    key: tuple[str, ...] = ()
    for entry in entries:  # the id may be written on a string's first row alone
        own = tuple(normalised_id(entry.values.get(field, "")) for field in ("layer", "string", "name"))
        key = entry.values["key"] = own if any(own[1:]) else key
    for (key, is_break), rows in groupby(entries, lambda entry: (entry.values["key"], _is_break(entry))):
        if not is_break:
            runs[key].append(list(rows))
    for its_runs in runs.values():
        every = [entry for run in its_runs for entry in run]
        if len({entry.values["order"] for entry in every if "order" in entry.values}) == len(every):
            yield sorted(every, key=lambda entry: entry.values["order"])
            continue
        for run in its_runs:
            orders = [entry.values.get("order", at) for at, entry in enumerate(run)]
            restarts = [at for at, (before, order) in enumerate(pairwise(orders), start=1) if order < before]
            yield from (run[start:end] for start, end in pairwise((0, *restarts, len(run))))


def _is_break(entry: Entry) -> bool:
    """Return whether it is the row of zeros with which Surpac parts the lines of one string."""
    return entry.values.get("string") == "0" and point_in(entry.values) == (0, 0, 0)
