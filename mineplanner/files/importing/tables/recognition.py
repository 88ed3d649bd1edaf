"""Works out what each sheet holds, and which column holds each field."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from mineplanner.files.importing.options import ImportOptions, TableKind
from mineplanner.files.importing.report import Report, SheetUse
from mineplanner.files.importing.tables.headers import RECORD_COLUMN, Header, split_at_header
from mineplanner.files.importing.tables.sheets import Row, Sheet, as_text, is_empty
from mineplanner.files.importing.tables.vocabulary import FIELD_NAMES, LONGER_TIME_UNITS, SHEET_NAMES, folded
from mineplanner.model.problems import InputError, did_you_mean, listed, quoted
from mineplanner.model.wording import counted

ENDS_BY_ID = frozenset(("from", "to"))
ENDS_BY_PLACE = frozenset(("x1", "y1", "x2", "y2"))
NEEDED: dict[TableKind, tuple[str, ...]] = {
    "machine_types": ("id", "drive_rate", "drive_cost", "idle_cost"),
    "machines": ("id", "type"),
}


@dataclass
class Table:
    sheet: Sheet
    kind: TableKind
    headers: list[Header]
    columns: dict[str, Header]
    rows: list[Row]

    @property
    def has_ends(self) -> bool:
        """Without, a table of headings can only change those that exist."""
        return _has_ends(self.columns)


def recognise(sheets: list[Sheet], options: ImportOptions, report: Report) -> list[Table]:
    """The tables to import. `report.sheets` tells of every sheet."""
    named = {folded(header) for header in options.columns.values() if header}
    tables = [table for sheet in sheets for table in _tables_in(sheet, named, options, report)]
    for path in dict.fromkeys(sheet.path for sheet in sheets):
        its_own = [table for table in tables if table.sheet.path == path]
        if all(table.kind == "ignore" and not _chosen_kind(table.sheet, options) for table in its_own):
            _assign(its_own[0], "headings", options)
    report.sheets = [_use_of(table) for table in tables]
    _check_names(tables, options)
    if ignored := [table.sheet.short_name for table in tables if table.kind == "ignore"]:
        report.add("skipped", f"{counted(len(ignored), 'sheet')}: {listed(ignored, most=20)}", "sheets")
    used = [table for table in tables if table.kind != "ignore"]
    for table in used:
        _explain(table, report)
    return used


def _use_of(table: Table) -> SheetUse:
    columns = ((as_text(row.cell(header.column)).strip() for row in table.rows[:20]) for header in table.headers)
    samples = tuple(" ".join(next(filter(None, column), "")[:20].split()) for column in columns)
    headers = tuple(header.text for header in table.headers)
    fields = {field: header.text for field, header in table.columns.items()}
    return SheetUse(table.sheet.title, table.sheet.short_name, table.kind, len(table.rows), headers, samples, fields)


def _tables_in(sheet: Sheet, named: set[str], options: ImportOptions, report: Report) -> Iterator[Table]:
    headers, titles, rows = split_at_header(sheet.rows, named)
    by_record: dict[str, list[Row]] = defaultdict(list)
    if headers[0].names == (RECORD_COLUMN,) and any(_kind_named(as_text(row.cells[0])) for row in rows):
        for row in rows:
            by_record[as_text(row.cells[0]).strip() if _kind_named(as_text(row.cells[0])) else "other rows"].append(row)
    for name, its_rows in (by_record or {sheet.name: rows}).items():
        table = Table(sheet._replace(name=name), "ignore", headers, {}, its_rows)
        guess = (_kind_named(name) or "ignore") if by_record else _guess_kind(table, options)
        _assign(table, _chosen_kind(table.sheet, options) or guess, options)
        if titles and table.kind != "ignore":
            numbers = ", ".join(str(row.number) for row in titles)
            report.add("skipped", f"{sheet.title}: the title or units in row {numbers}")
        yield table


def _kind_named(name: str) -> TableKind | None:
    return next((kind for kind, names in SHEET_NAMES.items() if folded(name) in names), None)


def _chosen_kind(sheet: Sheet, options: ImportOptions) -> TableKind | None:
    return next((kind for name, kind in options.sheets.items() if sheet.is_called(name)), None)


def _guess_kind(table: Table, options: ImportOptions) -> TableKind:
    found = {kind: _columns(table, kind, options) for kind in FIELD_NAMES}
    named = _kind_named(table.sheet.name or table.sheet.path.stem)
    headings, crossings, machines = (set(found[kind]) for kind in ("headings", "crossings", "machines"))
    signs: dict[TableKind, object] = {
        "headings": _has_ends(found["headings"]) or _is_bare_coordinates(table),
        "crossings": crossings & {"id", "name"} and (crossings >= {"x", "y"} or "access" in crossings),
        "machine_types": "drive_rate" in found["machine_types"],
        "machines": machines >= {"id", "type"} and (named == "machines" or "available_from" in machines),
        "project": found["project"].keys() >= {"idle_until", "calendar_start"},
    }
    changes_headings = headings & {"id", "name"} and headings - {"id", "name", "notes", "from", "to", "length"}
    fallback: TableKind = "headings" if changes_headings else named if named in ("headings", "crossings") else "ignore"
    return next((kind for kind, sign in signs.items() if sign), fallback)


def _has_ends(columns: dict[str, Header]) -> bool:
    return columns.keys() >= ENDS_BY_ID or columns.keys() >= ENDS_BY_PLACE


def _is_bare_coordinates(table: Table) -> bool:
    """Six numbers in a row and no header."""
    cells = table.rows[0].cells if table.rows and not any(header.names[0] for header in table.headers) else []
    return len(cells) == len(table.headers) == 6 and all(
        re.fullmatch(r"[-+\d\s.,eE]+", as_text(each)) for each in cells
    )


def _assign(table: Table, kind: TableKind, options: ImportOptions) -> None:
    table.kind = kind
    table.columns = _columns(table, kind, options)


def _columns(table: Table, kind: TableKind, options: ImportOptions) -> dict[str, Header]:
    fields = FIELD_NAMES.get(kind, {})
    chosen = _chosen_columns(table, kind, options)
    usable = [each for each in reversed(table.headers) if each.unit not in LONGER_TIME_UNITS]
    free = {each.names[rank]: each for rank in (-1, 0) for each in usable if each not in chosen.values()}
    guessed: dict[str, Header] = {}
    if kind == "headings" and _is_bare_coordinates(table):
        guessed.update(zip(("x1", "y1", "z1", "x2", "y2", "z2"), table.headers, strict=True))
    for field, names in fields.items():
        if header := next((free[name] for name in names if name in free and free[name] not in guessed.values()), None):
            guessed[field] = header
    return {field: header for field in fields if (header := chosen.get(field, guessed.get(field)))}


def _chosen_columns(table: Table, kind: TableKind, options: ImportOptions) -> dict[str, Header | None]:
    chosen: dict[str, Header | None] = {}
    for (sheet, field), text in sorted(options.columns.items()):
        is_meant = field in FIELD_NAMES.get(kind, {}) and (not sheet or table.sheet.is_called(sheet))
        if is_meant and ((header := _header_called(table, text)) or not text):
            chosen[field] = header
    return chosen


def _header_called(table: Table, text: str) -> Header | None:
    alike = (each for each in table.headers if text and folded(text) in (folded(each.text), *each.names))
    return next((each for each in table.headers if each.text == text), next(alike, None))


def _check_names(tables: list[Table], options: ImportOptions) -> None:
    """Refuses choices that name a sheet or a column which is not there."""
    for name in (*options.sheets, *(sheet for sheet, _ in options.columns if sheet)):
        if not any(table.sheet.is_called(name) for table in tables):
            names = [table.sheet.short_name for table in tables]
            raise InputError(f"there is no sheet {quoted(name)}{did_you_mean(name, names, cutoff=0)}")
    for (name, _), text in options.columns.items():
        meant = [table for table in tables if not name or table.sheet.is_called(name)]
        if text and not any(_header_called(table, text) for table in meant):
            texts = [header.text for table in meant for header in table.headers]
            raise InputError(f"there is no column {quoted(text)}{did_you_mean(text, texts, cutoff=0)}")


def _explain(table: Table, report: Report) -> None:
    title, noun = table.sheet.title, table.kind.replace("_", " ")
    if len(table.headers) < 2:
        raise InputError("is not a table: it has only one column", title)
    if missing := _missing(table):
        texts = listed((header.text for header in table.headers), most=12)
        report.add("question", f"{title}: which columns hold {missing} of the {noun}? It has {texts}", "columns")
        return
    uses = (
        field if folded(field) == folded(each.text) else f"{field} = {each.text}"
        for field, each in table.columns.items()
    )
    report.add("guessed", f"{title} holds the {noun}: {', '.join(uses)}", "columns")
    unused = [each for each in table.headers if each not in table.columns.values()]
    unused = [each for each in unused if not re.fullmatch(rf"{RECORD_COLUMN}|via\d+", each.names[0])]
    if names := [each.text for each in unused if not all(is_empty(row.cell(each.column)) for row in table.rows)]:
        report.add("skipped", f"{title}: {counted(len(names), 'column')}, {listed(names, most=8)}", "columns")
    if errors := table.sheet.error_cells:
        report.add("warning", f"{table.sheet.path.name}: cells with errors count as empty: {listed(errors, most=20)}")


def _missing(table: Table) -> str:
    fields = table.columns.keys()
    has_key = bool(fields & {"id", "name"})
    if table.kind == "headings":
        only_changes = has_key and fields - {"id", "name"} and not fields & (ENDS_BY_ID | ENDS_BY_PLACE)
        return "" if table.has_ends or only_changes else "'from' and 'to' (or 'x1', 'y1', 'x2' and 'y2')"
    if table.kind == "crossings":
        return "" if has_key and ("x" in fields) == ("y" in fields) and len(fields) > 1 else "'id', 'x' and 'y'"
    return listed(field for field in NEEDED.get(table.kind, ()) if field not in fields)
