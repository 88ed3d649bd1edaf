"""Rows as the values of their fields, and what becomes of a row that is bad."""

import dataclasses
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from mineplanner.files.importing.options import UNITS, ImportOptions, SameIds
from mineplanner.files.importing.report import Report
from mineplanner.files.importing.tables.cells import CellReader as Read
from mineplanner.files.importing.tables.conventions import date_order, decimal_sign
from mineplanner.files.importing.tables.directory import Directory
from mineplanner.files.importing.tables.headers import Header
from mineplanner.files.importing.tables.recognition import ENDS_BY_ID, ENDS_BY_PLACE, NEEDED, Table
from mineplanner.files.importing.tables.sheets import Cell, Row, as_text, is_empty
from mineplanner.files.importing.tables.vocabulary import LENGTH_UNITS, NOTHING, TOTALS, folded
from mineplanner.model.problems import quoted

READERS = {
    **dict.fromkeys(("id", "from", "to", "machine", "type", "start"), Read.id),
    **dict.fromkeys(("name", "notes", "currency"), Read.text),
    **dict.fromkeys(("x", "y", "z", "x1", "y1", "z1", "x2", "y2", "z2"), Read.coordinate),
    **dict.fromkeys(("due", "not_before", "available_from"), Read.moment),
    **dict.fromkeys(("after", "machine_types"), Read.ids),
    **dict.fromkeys(("one_way", "driven", "access"), Read.flag),
    **dict.fromkeys(("rate_factor", "cost_factor"), Read.factor),
    **dict.fromkeys(("drive_rate", "transport_speed"), Read.rate),
    **dict.fromkeys(("drive_cost", "idle_cost", "transport_cost", "transport_setup_cost"), Read.money),
    "length": Read.length,
    "transport_setup_time": Read.days,
    "via": Read.points,
    "idle_until": Read.idle_rule,
    "calendar_start": Read.date,
    "workdays": Read.weekdays,
    "holidays": Read.dates,
}
_OF_NUMBERS = (Read.coordinate, Read.length, Read.rate, Read.money, Read.days, Read.factor, Read.moment)
_OF_METRES = (Read.coordinate, Read.length, Read.points)


@dataclass
class Entry:
    """The values of a row, by field. An empty cell gives none."""

    table: Table
    number: int
    values: dict[str, Any]

    @property
    def place(self) -> str:
        return f"{self.table.sheet.title}, row {self.number}"


@dataclass
class Context:
    options: ImportOptions
    report: Report
    verbatim: bool
    # Whether an id that the project has already means the same item.
    same_ids: SameIds = "update"
    # The crossings that have no coordinates, and are only laid out.
    sketched: set[str] = dataclasses.field(default_factory=set)
    # The ids of the bad rows of headings, which other rows may come after.
    left_out: set[str] = dataclasses.field(default_factory=set)

    def refuse(self, entry: Entry, cause: str, field: str = "") -> bool:
        """Reports a bad row, or a bad `field` that the row can do without. Tells whether the row stays."""
        policy = self.report.choices["bad_rows"] = self.options.bad_rows
        stays = bool(field) and policy != "skip"
        entry.values.pop(field, None)
        if not stays and entry.table.has_ends and "id" in entry.values:
            self.left_out.add(entry.values["id"])
        if policy is None:
            self.report.add("question", f"{entry.place}: {cause}", "bad_rows")
        else:
            self.report.add("skipped", f"{entry.place}{', one cell' if stays else ''}: {cause}", "bad_rows")
        return stays

    def resolve(self, entry: Entry, field: str, directory: Directory, *, is_needed: bool = False) -> bool:
        """Turns what a field names, be it one item or several, into ids. Tells whether the row stays."""
        value = entry.values.get(field)
        try:
            if isinstance(value, str):
                entry.values[field] = directory.require(value)
            elif isinstance(value, tuple):
                entry.values[field] = tuple(map(directory.require, value))
            elif isinstance(value, dict):
                entry.values[field] = {directory.require(key): each for key, each in value.items()}
        except ValueError as error:
            return self.refuse(entry, f"{quoted(entry.table.columns[field].text)} {error}", "" if is_needed else field)
        return True


def read_entries(table: Table, context: Context) -> list[Entry]:
    readers = _readers(table, context)
    needed = _needed(table)
    more_via = [header.column for header in table.headers if re.fullmatch(r"via\d+", header.names[0])]
    entries = []
    for row in _data_rows(table, context):
        entry, stays = Entry(table, row.number, {}), True
        for field, header in table.columns.items():
            cell = row.cell(header.column)
            if field == "via":
                cell = as_text(cell) + "".join(as_text(row.cell(column)) for column in more_via)
            if cause := _take(entry, field, cell, readers[field], field in needed):
                stays &= context.refuse(entry, f"{quoted(header.text)} {cause}", "" if field in needed else field)
        entries += [entry] if stays else []
    for field in (field for field, reader in readers.items() if reader.read_excel_days):
        subject = f"{table.sheet.title}: numbers such as 46031 in the column {quoted(table.columns[field].text)}"
        context.report.add("corrected", f"{subject} are Excel's dates, not working days")
    return entries


def _take(entry: Entry, field: str, cell: Cell, reader: Read, is_needed: bool) -> str:
    """Puts the cell's value in the entry, or says why not."""
    read = READERS[field]
    is_literal = read is Read.text or (read is Read.id and (is_needed or reader.verbatim))
    if cell == "" or (is_empty(cell) and not (is_literal and reader.verbatim)):
        return "is empty" if is_needed else ""
    if not is_literal and not is_needed and as_text(cell).strip().casefold() in NOTHING:
        return ""
    try:
        if (value := read(reader, cell)) is not None:
            entry.values[field] = value
    except ValueError as error:
        return f"is {quoted(as_text(cell).strip())}, which {error}"
    return ""


def _needed(table: Table) -> set[str]:
    fields = set(table.columns)
    key = {"id" if "id" in fields else "name"}
    if table.kind == "headings":
        return set(ENDS_BY_PLACE if fields >= ENDS_BY_PLACE else ENDS_BY_ID) if table.has_ends else key
    return key | fields & {"x", "y"} if table.kind == "crossings" else set(NEEDED.get(table.kind, ()))


def _readers(table: Table, context: Context) -> dict[str, Read]:
    options, report = context.options, context.report
    numeric = [header for field, header in table.columns.items() if READERS[field] in _OF_NUMBERS]
    is_ours = context.verbatim and table.sheet.separator == ","
    decimal = "point" if is_ours else decimal_sign(table, numeric, options, report)
    readers = {field: Read(decimal, verbatim=context.verbatim) for field in table.columns}
    for field, header in table.columns.items():
        if READERS[field] in (Read.moment, Read.date):
            readers[field].order = date_order(table, header, options, report)
        elif READERS[field] in _OF_METRES:
            readers[field].metres_per_unit = UNITS[_unit(table, field, header, context)].metres
    return readers


def _unit(table: Table, field: str, header: Header, context: Context) -> str:
    """That of its header, or of another coordinate's, or the one chosen, or metres."""
    axes = [each for name, each in table.columns.items() if READERS[name] is READERS[field]]
    if stated := next((LENGTH_UNITS[each.unit] for each in (header, *axes) if each.unit in LENGTH_UNITS), None):
        return stated
    unit = context.options.units if context.options.units in UNITS else "m"
    context.report.choices.setdefault("units", unit)
    return unit


def _data_rows(table: Table, context: Context) -> Iterator[Row]:
    """All but remarks, totals, repeated headers and rows of the wrong width, each of which is reported."""
    for row in context.report.tracking(table.rows, f"Reading {table.sheet.title}"):
        entry, filled = (
            Entry(table, row.number, {}),
            [as_text(cell).strip() for cell in row.cells if not is_empty(cell)],
        )
        texts = (" ".join(as_text(row.cell(each.column)).split()) == each.text for each in table.columns.values())
        if len(filled) == 1 and filled[0].startswith(("#", "//")):
            context.report.add("skipped", f"{entry.place}: a remark")
        elif folded(filled[0]) in TOTALS and not context.verbatim:
            context.report.add("skipped", f"{entry.place}: a total")
        elif all(texts) and not context.verbatim:
            context.report.add("skipped", f"{entry.place}: the header again")
        elif table.sheet.is_cut_short and row is table.sheet.rows[-1]:
            context.refuse(entry, "the file ends in the middle of this row; it may be cut short")
        elif table.sheet.separator and not all(map(is_empty, row.cells[len(table.headers) :])):
            cause = f"it has {len(row.cells)} cells under {len(table.headers)} headers"
            context.refuse(entry, f"{cause}; does a name or a number hold the separator?")
        else:
            yield row
