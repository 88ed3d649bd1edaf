"""Works out what each sheet holds, and asks where its headers leave a doubt."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from typing import get_args

from mineplanner.files.importing.import_report import ImportReport, SheetUse
from mineplanner.files.importing.lookup import normalised_id
from mineplanner.files.importing.options import TableKind, TableOptions
from mineplanner.files.importing.tables.columns import (
    ENDS_BY_ID,
    ENDS_BY_PLACE,
    ENTRY_HEADER,
    ROWS_SAMPLED,
    Table,
    candidates,
    chosen_columns,
    find_columns,
    has_ends,
    why_no_ends,
)
from mineplanner.files.importing.tables.headers import RECORD_COLUMN, Header, blocks_in
from mineplanner.files.importing.tables.schema import TABLE_FIELDS, Kind
from mineplanner.files.importing.tables.sheets import Row, Sheet, as_text, row_numbers_text
from mineplanner.files.importing.tables.units import parse_units
from mineplanner.files.importing.vocabulary import GROUPS, HEADING, JOB, SHEET_NAMES, folded, id_names, words
from mineplanner.model.problems import InputError, did_you_mean, listed, quoted
from mineplanner.model.wording import counted

NEEDED: dict[Kind, tuple[str, ...]] = {
    "points": ("x", "y"),
    "resources": ("id",),
    "machine_types": ("id",),
    "machines": ("id", "type"),
    "downtime": ("machine", "from", "to"),
}
# A header with one of these words among others may well mean the field, which the plan would then lack.
KEYWORDS = {
    "due": words("due deadline termin frist plazo"),
    "after": words("after predecessor predecessors"),
    "length": words("length dlugosc lange longitud"),
    "driven": words("driven complete completed progress mined remaining"),
    "rate_factor": words("rate advance duration postep"),
}
_STRING_NAMES = (*id_names(words("string polyline"))[1:], "pvalue")
# The rows that a workbook marks as not to be read, by the option that reads them: their noun, and a hint.
_MARKED_ROWS = {
    "hidden_rows": ("hidden row", "is a filter still on?"),
    "struck_rows": ("struck-through row", "work that is done must be read, and marked as driven"),
}
_BARE_FIELDS = {"id", "name", "length"}
ADVICE = {
    "driven": "a heading is driven or not, and metres done are entered as progress",
    "rate_factor": "days follow from the machines' rates and the heading's 'rate_factor'",
}


def recognise(sheets: list[Sheet], options: TableOptions, report: ImportReport) -> list[Table]:
    """Return the tables to import, each with its kind and columns, and describe every sheet in `report.sheets`."""
    tables = [table for sheet in sheets for table in tables_in(sheet, options, report)]
    for table in tables:
        _assign(table, _chosen_kind(table.sheet, options) or _guess_kind(table, tables, options), options)
    for path in dict.fromkeys(sheet.path for sheet in sheets):
        its_own = [table for table in tables if table.sheet.path == path]
        if all(table.kind == "ignore" and not _chosen_kind(table.sheet, options) for table in its_own):
            _assign(min(its_own, key=lambda table: table.sheet.is_hidden), "headings", options)
    report.sheets = [_use_of(table) for table in tables]
    _check_names(tables, options)
    for is_hidden, noun in ((False, "sheet"), (True, "hidden sheet")):
        ignored = [each.sheet for each in tables if each.kind == "ignore" and each.sheet.is_hidden == is_hidden]
        if names := [sheet.short_name for sheet in ignored]:
            report.add("skipped", f"{counted(len(names), noun)}: {listed(names, most=20)}", "sheets")
    used = [table for table in tables if table.kind != "ignore"]
    for table in used:
        _report_columns(table, options, report)
    return used


def tables_in(sheet: Sheet, options: TableOptions, report: ImportReport) -> Iterator[Table]:
    """Yield the sheet's tables, as yet of no kind: one, several below one another, or those of our own CSV."""
    named = {folded(header) for header in options.columns.values() if header}
    left_out = {number for each in _MARKED_ROWS if getattr(options, each) != "read" for number in getattr(sheet, each)}
    rows = [row for row in sheet.rows if row.number not in left_out]
    for at, (headers, titles, data) in enumerate(blocks_in(rows or sheet.rows, named, sheet.first_column)):
        place = f"from {headers[0].letters}{(data or titles or sheet.rows)[0].number}"
        name = f"{sheet.name} {place}".strip() if at else sheet.name
        by_record: dict[str, list[Row]] = defaultdict(list)
        if headers[0].names == (RECORD_COLUMN,) and any(_kind_named(as_text(row.cells[0])) for row in data):
            for row in data:
                record = as_text(row.cells[0]).strip()
                by_record[record if _kind_named(record) else "other rows"].append(row)
        for its_name, its_rows in (by_record or {name: data}).items():
            yield Table(sheet._replace(name=its_name), headers, its_rows, titles)


def report_sheet_notes(table: Table, options: TableOptions, report: ImportReport) -> None:
    """Report what was passed over in reading the sheet."""
    sheet = table.sheet
    for kind, text, option in sheet.notes:
        report.add(kind, f"{sheet.title}: {text}", option)
        report.choices |= {option: None} if kind == "question" else {}
    if table.titles:
        numbers = row_numbers_text([row.number for row in table.titles])
        report.add("skipped", f"{sheet.title}: the title or units in row {numbers}")
    report.choices |= {option: getattr(options, option) or "skip" for option in _MARKED_ROWS if getattr(sheet, option)}
    for option, text in _marked_rows_warnings(sheet, options).items():
        report.add("warning", text, option)
    used = sorted(table.columns.values())
    rows = (row for row in table.rows if row.struck and not row.is_struck_through)
    if cells := [f"{each.letters}{row.number}" for row in rows for each in used if each.column in row.struck]:
        report.add("warning", f"{sheet.title}: struck through, but read all the same: {listed(cells, 20)}")
    if hidden := [each.text for each in table.columns.values() if each.column in sheet.hidden_columns]:
        report.add("warning", f"{sheet.title}: hidden, but read all the same: {listed(hidden)}", "columns")


def losses_of(sheet: Sheet, options: TableOptions) -> list[str]:
    """Return a warning for each thing that the sheet holds and the project will lack."""
    errors = [f"{sheet.title}: {text}" for kind, text, _ in sheet.notes if kind == "warning"]
    return [*errors, *_marked_rows_warnings(sheet, options).values()]


def _marked_rows_warnings(sheet: Sheet, options: TableOptions) -> dict[str, str]:
    """Return a warning for each kind of marked rows that is left out unasked, by its option."""
    warnings = {}
    for option, (noun, hint) in _MARKED_ROWS.items():
        if (numbers := sorted(getattr(sheet, option))) and not getattr(options, option):
            shown = row_numbers_text(numbers)
            warnings[option] = f"{sheet.title}: left out {counted(len(numbers), noun)} ({shown}); {hint}"
    return warnings


def _use_of(table: Table) -> SheetUse:
    columns = ((as_text(row.cell(header.column)).strip() for row in table.rows[:20]) for header in table.headers)
    samples = tuple(" ".join(next(filter(None, column), "")[:20].split()) for column in columns)
    headers = tuple(header.text for header in table.headers)
    fields = {field: header.text for field, header in table.columns.items()}
    kind = "ignore" if table.kind == "plan" else table.kind
    return SheetUse(table.sheet.title, table.sheet.short_name, kind, len(table.rows), headers, samples, fields)


def _kind_named(name: str) -> TableKind | None:
    return next((kind for kind, names in SHEET_NAMES.items() if folded(name) in names), None)


def _chosen_kind(sheet: Sheet, options: TableOptions) -> TableKind | None:
    return next((kind for name, kind in options.sheets.items() if sheet.is_called(name)), None)


def _assign(table: Table, kind: TableKind, options: TableOptions) -> None:
    table.kind, table.columns = kind, find_columns(table, kind, options)


def _guess_kind(table: Table, every_table: list[Table], options: TableOptions) -> TableKind:
    named = _kind_named(table.sheet.name or table.sheet.path.stem)
    if table.sheet.is_hidden:
        return "ignore"
    if table.headers[0].names == (RECORD_COLUMN,) and (named or table.sheet.name == "other rows"):
        return named or "ignore"
    found = {kind: find_columns(table, kind, options) for kind in get_args(TableKind)}
    headings, crossings, machines, jobs = (set(found[kind]) for kind in ("headings", "crossings", "machines", "jobs"))
    has_key = headings & {"id", "name"}
    is_of_jobs = named == "jobs" or ("days" in jobs and _is_named(found["jobs"].get("id"), id_names(JOB)[1:]))
    is_of_downtime = named == "downtime" or (not has_key and why_no_ends(table))
    signs: dict[TableKind, object] = {
        "downtime": len(found["downtime"]) == 3 and is_of_downtime and "length" not in headings,
        "headings": has_ends(found["headings"]),
        "points": _is_of_strings(table, found["points"]) and not _are_ends_named(every_table, options),
        "crossings": crossings & {"id", "name"} and (crossings >= {"x", "y"} or "access" in crossings),
        "machine_types": found["machine_types"].keys() & {"drive_rate", "idle_cost"}
        and not _is_named(found["headings"].get("id"), HEADING),
        "machines": machines >= {"id", "type"} and (named == "machines" or "available_from" in machines),
        "project": found["project"].keys() >= {"idle_until", "calendar_start"},
        "jobs": jobs & {"id", "name"} and is_of_jobs,
        "resources": found["resources"].keys() >= {"id", "capacity"}
        and (named == "resources" or _is_named(found["resources"]["id"], ("resource",))),
    }
    may_have_dues = any(_has_keyword(header, "due") for header in table.headers)
    changes_headings = has_key and (headings - {"id", "name", "notes", "from", "to", "length"} or may_have_dues)
    fallback: TableKind = "headings" if changes_headings else named if named in ("headings", "crossings") else "ignore"
    return next((kind for kind, sign in signs.items() if sign), fallback)


def _is_named(header: Header | None, names: tuple[str, ...]) -> bool:
    return header is not None and header.names[-1] in names


def _is_of_strings(table: Table, columns: dict[str, Header]) -> bool:
    """Return whether each row is a point of a string, as rows that share an id or a name are."""
    key = columns.get("string") or columns.get("name")
    if not (key and columns.keys() >= {"x", "y"}):
        return False
    labels = [normalised_id(as_text(cell)) for cell in table.cells(key)]
    strings = len(set(labels)) if "order" in columns else len(list(groupby(labels)))
    if _is_named(key, _STRING_NAMES):
        return True
    if "string" in columns:  # which may be written on each string's first row alone
        return 0 < strings <= 0.6 * min(len(table.rows), ROWS_SAMPLED)
    numbers = table.cells(columns["order"]) if "order" in columns else []
    are_crossings = strings > 1 and 0 < len(numbers) == len(set(numbers))
    return 0 < strings <= 0.6 * len(labels) and not are_crossings


def _are_ends_named(tables: list[Table], options: TableOptions) -> bool:
    """Return whether any table names its headings' ends. A table of points then lists their crossings."""
    return any(find_columns(table, "headings", options).keys() >= ENDS_BY_ID for table in tables)


def _check_names(tables: list[Table], options: TableOptions) -> None:
    """Raise `InputError` for an option that names a field, a sheet or a column that is not there."""
    keys = {key for kind in get_args(TableKind) for key in TABLE_FIELDS.get(kind, ())}
    for _, key in options.columns:
        if key not in keys:
            raise InputError(
                f"there is no field {quoted(key)} to read from a column{did_you_mean(key, keys, cutoff=0)}"
            )
    for name in (*options.sheets, *(sheet for sheet, _ in options.columns if sheet)):
        if not any(table.sheet.is_called(name) for table in tables):
            names = [table.sheet.short_name for table in tables]
            raise InputError(f"there is no sheet {quoted(name)}{did_you_mean(name, names, cutoff=0)}")
    wanted = [(name, text) for (name, _), text in options.columns.items() if text]
    wanted += [("", text) for text in options.column_units if not any(text in each for each in TABLE_FIELDS.values())]
    for name, text in wanted:
        meant = [table for table in tables if not name or table.sheet.is_called(name)]
        if not any(table.header_called(text) for table in meant):
            texts = [header.text for table in meant for header in table.headers]
            raise InputError(f"there is no column {quoted(text)}{did_you_mean(text, texts, cutoff=0)}")


def _report_columns(table: Table, options: TableOptions, report: ImportReport) -> None:
    title, noun = table.sheet.title, table.kind.replace("_", " ")
    if len(table.headers) < 2:
        raise InputError("is not a table: it has only one column", title)
    report_sheet_notes(table, options, report)
    if missing := _missing(table, options):
        texts = listed((header.text for header in table.headers), most=12)
        cause = f", but {why}" if table.kind == "headings" and (why := why_no_ends(table)) else ""
        report.add("question", f"{title}: which columns hold {missing} of the {noun}? It has {texts}{cause}", "columns")
        return
    uses = (
        field if folded(field) == folded(each.text) else f"{field} = {each.text}"
        for field, each in table.columns.items()
    )
    report.add("guessed", f"{title} holds the {noun}: {', '.join(uses)}", "columns")
    chosen = chosen_columns(table, table.kind, options)
    for field in (field for field in TABLE_FIELDS[table.kind] if field not in chosen):
        if field in table.columns:
            _ask_about_duplicates(table, field, report)
        elif table.kind in ("headings", "jobs") and field in KEYWORDS:
            _ask_about_lookalikes(table, field, report)


def _missing(table: Table, options: TableOptions) -> str:
    fields = table.columns.keys()
    has_key = bool(fields & {"id", "name"})
    if table.kind == "headings":
        has_groups = any(each.names[-1] in GROUPS for each in table.other_columns)
        has_changes = (
            fields - {"id", "name"} or has_groups or _lookalikes(table, "due") or _chosen_kind(table.sheet, options)
        )
        may_have_ends = fields & (ENDS_BY_ID | ENDS_BY_PLACE) or (why_no_ends(table) and fields <= _BARE_FIELDS)
        is_whole = table.has_ends or (has_key and has_changes and not may_have_ends)
        return "" if is_whole else "'from' and 'to' (or 'x1', 'y1', 'x2' and 'y2')"
    if table.kind == "crossings":
        return "" if has_key and ("x" in fields) == ("y" in fields) and len(fields) > 1 else "'id', 'x' and 'y'"
    if table.kind == "jobs":
        return "" if has_key else "'id' and 'days'"
    return listed(field for field in NEEDED.get(table.kind, ()) if field not in fields)


def _ask_about_duplicates(table: Table, field: str, report: ImportReport) -> None:
    """Ask which of two columns of one name is meant, as with "Due (old)" and "Due (new)"."""
    taken, wanted = table.columns[field], TABLE_FIELDS[table.kind][field]
    if wanted.quantity is None and field not in ("after", "driven"):
        return
    for other in candidates(table, wanted, field):
        is_alike = other.names[-1] == taken.names[-1] and bool(other.remarks) == bool(taken.remarks)
        units = {parse_units(each.remarks) for each in (other, taken)}
        is_free = other in table.other_columns and other.column not in table.sheet.hidden_columns
        if is_alike and is_free and (None in units or len(units) == 1) and table.cells(other) != table.cells(taken):
            both = f"{quoted(taken.text)} or {quoted(other.text)}"
            report.add("question", f"{table.sheet.title}: which column holds the '{field}', {both}?", "columns")


def _ask_about_lookalikes(table: Table, field: str, report: ImportReport) -> None:
    """Report the unused columns that may hold the field.

    One that may hold due dates is a question, since a plan that lacks the user's dates would be called on time.
    """
    for header in _lookalikes(table, field):
        subject = f"{table.sheet.title}: the column {quoted(header.text)}"
        if field == "due" and (_has_keyword(header, field) or table.columns.keys() <= _BARE_FIELDS):
            report.add("question", f"{subject} may hold the 'due': name it, or name none", "columns")
        else:
            advice = ADVICE.get(field, f"name it as the '{field}' if it is that")
            report.add("warning", f"{subject} does not bear on the plan; {advice}", "columns")


def _lookalikes(table: Table, field: str) -> list[Header]:
    others = [each for each in table.other_columns if not ENTRY_HEADER.fullmatch(each.text)]
    if field != "due":
        return [each for each in others if _has_keyword(each, field)]
    dated = (each for each in others if any(re.search(r"\d", as_text(cell)) for cell in table.cells(each)))
    return [each for each in dated if _has_keyword(each, field) or table.holds_dates(each)]


def _has_keyword(header: Header, field: str) -> bool:
    return any(folded(word) in KEYWORDS[field] for word in re.findall(r"[A-Z]?[^\W_A-Z]+|[A-Z]+", header.text))
