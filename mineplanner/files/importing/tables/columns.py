"""Works out which column of a table holds each field, from the headers and from the cells under them."""

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from mineplanner.files.importing.options import TableOptions
from mineplanner.files.importing.tables.headers import RECORD_COLUMN, Header
from mineplanner.files.importing.tables.parsing import date_readings, number_readings
from mineplanner.files.importing.tables.schema import TABLE_FIELDS, Field, Kind
from mineplanner.files.importing.tables.sheets import Cell, Row, Sheet, as_text, is_empty
from mineplanner.files.importing.tables.units import Unit, parse_unit, parse_units
from mineplanner.files.importing.vocabulary import DONE, UNIT_NAMES, folded
from mineplanner.model.problems import quoted

ENDS_BY_ID = frozenset(("from", "to"))
ENDS_BY_PLACE = frozenset(("x1", "y1", "x2", "y2"))
ROWS_SAMPLED = 200
# In our own export, the column of one attribute or resource.
ENTRY_HEADER = re.compile(r"(attribute|uses): (.+)")


@dataclass
class Table:
    """A table of a sheet, and what it is taken to hold. `rows` are its data, and `titles` the rows above them."""

    sheet: Sheet
    headers: list[Header]
    rows: list[Row]
    titles: list[Row] = field(default_factory=list)
    kind: Kind = "ignore"
    columns: dict[str, Header] = field(default_factory=dict)

    @property
    def has_ends(self) -> bool:
        """Whether it gives the ends of headings. If not, it can only change headings that exist."""
        return self.kind == "headings" and has_ends(self.columns)

    @property
    def other_columns(self) -> list[Header]:
        """The columns that give no field, and are not empty."""
        is_ours = self.headers[0].names == (RECORD_COLUMN,)
        used = {*self.columns.values(), *self.unit_columns.values()}
        used.update(header for headers in self.continuations.values() for header in headers)
        return [each for each in self.headers[is_ours:] if each not in used and each.column in self._filled]

    @property
    def unit_columns(self) -> dict[str, Header]:
        """For each field that has one, the column that gives the unit of its number in each row."""
        found: dict[str, Header] = {}
        for header in (each for each in self.headers if each.names[0] in UNIT_NAMES):
            units = [unit for cell in self.cells(header) if (unit := parse_unit(as_text(cell)))]
            for key in self.columns if header not in self.columns.values() else ():
                quantity = TABLE_FIELDS[self.kind][key].quantity
                found |= {key: header} if quantity and any(unit.states(quantity) for unit in units) else {}
        return found

    @property
    def continuations(self) -> dict[str, list[Header]]:
        """For each field, the columns in which its list goes on, such as "Predecessor 2" and our own via_2."""
        found: dict[str, list[Header]] = defaultdict(list)
        for header in (each for each in self.headers if each not in self.columns.values()):
            if own := re.fullmatch(r"(\w+)_\d+", header.text):
                key = own[1]
            else:
                stem = re.fullmatch(r"([a-z]+)\d+", header.names[0])
                key = "after" if stem and stem[1] in TABLE_FIELDS["headings"]["after"].names else ""
            if key in self.columns and TABLE_FIELDS[self.kind][key].is_list:
                found[key].append(header)
        return found

    @cached_property
    def _filled(self) -> set[int]:
        return {at for row in self.rows for at, cell in enumerate(row.cells) if cell != "" and not is_empty(cell)}

    def cells(self, header: Header, most: int | None = ROWS_SAMPLED) -> list[Cell]:
        """Return the filled cells of a column's first rows."""
        return [cell for row in self.rows[:most] if not is_empty(cell := row.cell(header.column))]

    def holds_dates(self, header: Header) -> bool:
        cells = self.cells(header)
        return 2 * sum(map(is_date, cells)) > len(cells)

    def header_called(self, text: str) -> Header | None:
        """Return the column with this header, else with one like it, else with this letter."""
        exact = (each for each in self.headers if each.text == text)
        alike = (each for each in self.headers if folded(text) and folded(text) in (folded(each.text), *each.names))
        lettered = (each for each in self.headers if each.letters == text)
        return next(exact, None) or next(alike, None) or next(lettered, None)


def has_ends(columns: dict[str, Header]) -> bool:
    return columns.keys() >= ENDS_BY_ID or columns.keys() >= ENDS_BY_PLACE or "line" in columns


def is_date(cell: Cell) -> bool:
    """Return whether a cell is a date. Text needs a full year, a slash or a month: 1.2.10 may be a station's id."""
    if not isinstance(cell, str):
        return isinstance(cell, dt.date)
    return bool(re.search(r"(19|20)\d\d\b|/|[^\W\d]{3}", cell) and not cell.isdigit() and date_readings(cell))


def find_columns(table: Table, kind: Kind, options: TableOptions) -> dict[str, Header]:
    """Return the header of each field that the table has, if it is of this kind."""
    fields, chosen = TABLE_FIELDS.get(kind, {}), chosen_columns(table, kind, options)
    taken = {header.column for header in chosen.values() if header}
    found = {key: header for key, header in chosen.items() if header}
    if kind == "headings" and is_bare_coordinates(table):
        found = dict(zip(("x1", "y1", "z1", "x2", "y2", "z2"), table.headers, strict=True)) | found
    for key in (key for key in fields if key not in chosen):
        fitting = (each for each in candidates(table, fields[key], key) if each.column not in taken)
        if header := next((each for each in fitting if not objection(table, kind, key, each)), None):
            found[key] = header
            taken.add(header.column)
    if kind == "headings" and ENDS_BY_ID.isdisjoint(chosen) and _are_ends_a_range(table, found):
        del found["from"], found["to"]
    needless = {key for key, better in (("depth", "z"), ("line", "x1")) if better in found and key not in chosen}
    return {key: found[key] for key in fields if key in found and key not in needless}


def chosen_columns(table: Table, kind: Kind, options: TableOptions) -> dict[str, Header | None]:
    """Return the columns that the user has named, and None for the fields that are to be read from none."""
    chosen: dict[str, Header | None] = {}
    for (sheet, key), text in sorted(options.columns.items()):
        is_meant = key in TABLE_FIELDS.get(kind, {}) and (not sheet or table.sheet.is_called(sheet))
        if is_meant and ((header := table.header_called(text)) or not text):
            chosen[key] = header
    return chosen


def candidates(table: Table, wanted: Field, key: str) -> Iterator[Header]:
    """Yield the columns that are named like the field, the likeliest first. One that is shown beats a hidden one."""
    ranks = wanted.ranks
    named = [
        (each.column in table.sheet.hidden_columns, ranks[name], depth, each)
        for each in table.headers
        for depth, name in enumerate(each.names)
        if name in ranks
        and (name in wanted.names or _confirms_weak_name(table, wanted, key, each))
        and not ENTRY_HEADER.fullmatch(each.text)
    ]
    yield from dict.fromkeys(header for *_, header in sorted(named))


def objection(table: Table, kind: Kind, key: str, header: Header) -> str:
    """Return why a column cannot hold the field that it is named like, or ""."""
    wanted = TABLE_FIELDS[kind][key]
    is_text = wanted.quantity is None and key not in ("capacity", "count") and header.names[0] not in wanted.names
    if is_text and parse_units(header.remarks) not in (None, Unit()):
        return f"{quoted(header.text)} holds measures"
    is_crossing = wanted.quantity is None and key in ("from", "to", "start", "at")
    if is_crossing and table.holds_dates(header):
        return f"{quoted(header.text)} holds dates"
    if key == "line" and not any("LINESTRING" in as_text(cell).upper() for cell in table.cells(header)):
        return f"{quoted(header.text)} holds no lines"
    return ""


def is_bare_coordinates(table: Table) -> bool:
    """Return whether the table has six numbers in each row, and no header."""
    cells = table.rows[0].cells if table.rows and not any(header.names[0] for header in table.headers) else []
    return len(cells) == len(table.headers) == 6 and all(
        re.fullmatch(r"[-+\d\s.,eE]+", as_text(each)) for each in cells
    )


def why_no_ends(table: Table) -> str:
    """Return why the columns that are named like a heading's two ends are not taken for them, or ""."""
    named = {key: next(candidates(table, TABLE_FIELDS["headings"][key], key), None) for key in ("from", "to")}
    if not (named["from"] and named["to"]):
        return ""
    causes = [cause for key, each in named.items() if each and (cause := objection(table, "headings", key, each))]
    return (
        " and ".join(causes) or f"{quoted(named['from'].text)} and {quoted(named['to'].text)} hold times or chainages"
    )


def _confirms_weak_name(table: Table, wanted: Field, key: str, header: Header) -> bool:
    """Return whether a weak name means the field: "Cost" by its unit, "Status" or "No" by its cells."""
    if wanted.quantity:
        unit = parse_units(header.remarks)
        return unit is not None and unit.states(wanted.quantity) and bool(header.names[-1] or unit.amount.dimension)
    texts = [as_text(cell) for cell in table.cells(header)]
    if key in ("driven", "done"):
        return any(folded(text) in DONE for text in texts)
    return len(texts) < 2 or len(set(texts)) > max(1, len(texts) // 20)


def _are_ends_a_range(table: Table, found: dict[str, Header]) -> bool:
    """Return whether `from` and `to` are days or chainages: numbers that differ by the length or duration."""
    if not found.keys() >= ENDS_BY_ID:
        return False
    sizes = [
        *candidates(table, TABLE_FIELDS["jobs"]["days"], "days"),
        *([found["length"]] if "length" in found else []),
    ]
    for size in sizes:
        rows = [
            [_number_in(row.cell(each.column)) for each in (found["from"], found["to"], size)]
            for row in table.rows[:50]
        ]
        misses = [abs(end - start - span) for start, end, span in rows if span > 2]
        if len(misses) > 1 and all(miss <= 1 for miss in misses):
            return True
    return False


def _number_in(cell: Cell) -> float:
    return next(iter(number_readings(as_text(cell)).values()), float("nan"))
