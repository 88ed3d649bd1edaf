"""Reads the rows of a table into entries. It skips those that hold no data, and refuses the bad ones."""

import datetime as dt
import re
from collections.abc import Iterator
from statistics import median

from mineplanner.files.importing.tables.cells import CellReader
from mineplanner.files.importing.tables.columns import ENDS_BY_ID, ENDS_BY_PLACE, ENTRY_HEADER, Table
from mineplanner.files.importing.tables.conventions import MIN_PERCENT, column_readers, decimal_sign
from mineplanner.files.importing.tables.entries import Context, Entry
from mineplanner.files.importing.tables.headers import Header
from mineplanner.files.importing.tables.parsing import number_readings
from mineplanner.files.importing.tables.recognition import NEEDED
from mineplanner.files.importing.tables.schema import TABLE_FIELDS
from mineplanner.files.importing.tables.sheets import Cell, Measure, Row, Uncalculated, as_text, is_empty
from mineplanner.files.importing.vocabulary import GROUPS, NOTHING, TOTALS, folded
from mineplanner.model.jobs import Resource
from mineplanner.model.problems import listed, quoted
from mineplanner.model.values import Amount
from mineplanner.model.wording import counted

MAX_ATTRIBUTES = 30
# A value stands out from its column if it lies both this far from the middle, and 100 times as far as is usual.
FARTHEST: dict[object, float] = {CellReader.coordinate: 100_000, CellReader.length: 20_000}
MAX_YEARS_FROM_MEDIAN = 25
_PLACEHOLDER = re.compile(r"""[-–—?"”〃',.]+|n/a|tb[acd]|ditto|j\.?w\.|#[A-Z/0]+[!?]|#N/A""", re.IGNORECASE)
_UNCALCULATED = "holds a formula that was never calculated; open the workbook in a spreadsheet and save it"


def read_entries(table: Table, context: Context, resources: tuple[Resource, ...] = ()) -> list[Entry]:
    """Return an entry for each row of data that is not refused. A column may give the use of one of the `resources`."""
    readers = column_readers(table, context)
    columns = [_FieldColumn(table, field, reader) for field, reader in readers.items()]
    others, entries = _OtherColumns(table, context, resources), []
    for row in _data_rows(table, context, others):
        entry, stays = Entry(table, row.number, {}), True
        for column in columns:
            try:
                if (value := column.value_in(row)) is not None:
                    entry.values[column.field] = value
            except ValueError as error:
                stays &= column.refuse(entry, str(error), context)
        if row.merged and "length" in entry.values and _shares_its_length(table, row):
            stays &= context.refuse(entry, f"{entry.header('length')} is merged over several headings", "length")
        if others.add_to(entry, row) and stays:
            entries.append(entry)
    for column in columns:
        if column.reader.read_excel_days:
            subject = f"{table.sheet.title}: numbers such as 46031 in the column {quoted(column.header.text)}"
            context.report.add("corrected", f"{subject} are Excel's dates, not working days")
        if not context.verbatim:
            outliers = list(_outliers([each for each in entries if column.field in each.values], column.field, context))
            gone = {id(entry) for entry, cause in outliers if not column.refuse(entry, cause, context)}
            entries = [entry for entry in entries if id(entry) not in gone]
    return entries


class _FieldColumn:
    """Reads one field from each row, with the columns that continue its text or give its unit."""

    def __init__(self, table: Table, field: str, reader: CellReader) -> None:
        self.field, self.header, self.reader = field, table.columns[field], reader
        self._read, self._is_needed = TABLE_FIELDS[table.kind][field].read, field in _needed(table)
        self._continuations, self._unit_column = table.continuations.get(field), table.unit_columns.get(field)
        # In such a column, "-" and "n/a" are text like any other.
        self._is_literal = self._read is CellReader.text or (self._read is CellReader.id and reader.verbatim)

    def value_in(self, row: Row) -> object:
        """Return the field's value, or None for an empty cell. Raise `ValueError` with a clause for a bad one."""
        cell, verbatim = self._cell(row), self.reader.verbatim
        if isinstance(cell, Uncalculated):
            raise ValueError(_UNCALCULATED)
        if isinstance(cell, str):
            text = cell.strip()
            if not text and not (cell and self._is_literal and verbatim):
                if self._is_needed:
                    raise ValueError("is empty")
                return None
            if not (self._is_literal or self._is_needed) and text.casefold() in NOTHING:
                return None
            if self.field in ENDS_BY_ID and not verbatim and _PLACEHOLDER.fullmatch(text):
                raise ValueError(f"is {quoted(text)}, which names nothing")
        try:
            return self._read(self.reader, cell)
        except ValueError as error:
            raise ValueError(_complaint(cell, error)) from None

    def refuse(self, entry: Entry, cause: str, context: Context) -> bool:
        """Report the cell as bad, and return whether its row stays."""
        return context.refuse(entry, f"{quoted(self.header.text)} {cause}", "" if self._is_needed else self.field)

    def _cell(self, row: Row) -> Cell:
        cell = row.cell(self.header.column)
        if isinstance(cell, Uncalculated):
            return cell
        if self._continuations:
            texts = [as_text(cell), *(as_text(row.cell(each.column)) for each in self._continuations)]
            is_json = texts[0].startswith(("[", "{"))  # cut anywhere, to fit into Excel's cells
            return "".join(texts) if is_json else "; ".join(filter(str.strip, texts))
        if self._unit_column and number_readings(as_text(cell)):
            unit = as_text(row.cell(self._unit_column.column))
            return f"{cell} {unit}" if isinstance(cell, str) else Measure.of(float(as_text(cell)), unit)
        return cell


class _OtherColumns:
    """Reads the columns that give no field. In a table of work, they give uses of resources, or attributes."""

    def __init__(self, table: Table, context: Context, resources: tuple[Resource, ...]) -> None:
        self._context = context
        self._uses: dict[str, Header] = {}
        self._attributes: dict[str, Header] = {}
        self._above: dict[str, str] = {}
        self.section = ""
        is_work = table.kind in ("headings", "jobs")
        keeps_others = (is_work or table.kind == "points") and not context.options.skip_other_columns
        skipped = []
        for header in table.other_columns:
            own = ENTRY_HEADER.fullmatch(header.text)
            is_shown = header.text != header.letters and header.column not in table.sheet.hidden_columns
            if is_work and own:
                (self._uses if own[1] == "uses" else self._attributes)[own[2]] = header
            elif is_work and (resource := _resource_of(header, resources)):
                self._uses[resource] = header
            elif keeps_others and is_shown and len(self._attributes) < MAX_ATTRIBUTES:
                self._attributes[header.text] = header
            else:
                skipped.append(header.text)
        decimal = decimal_sign(table, context, [*self._uses.values()]) if self._uses else "point"
        self._reader = CellReader(decimal=decimal, verbatim=context.verbatim)
        self._report_columns(table, skipped)

    def add_to(self, entry: Entry, row: Row) -> bool:
        """Add the row's uses and attributes to the entry, and return whether the row stays."""
        if not (self.section or self._attributes or self._uses):
            return True
        stays = True
        texts = {"section": self.section} if self.section else {}
        for name, header in self._attributes.items():
            text = self._reader.text(cell) if not isinstance(cell := row.cell(header.column), Uncalculated) else ""
            if header.column == 0 and header.names[-1] in GROUPS:  # written once, at the top of each group
                text = self._above[name] = text or self._above.get(name, "")
            texts |= {name: text} if text else {}
        amounts = {}
        for name, header in self._uses.items():
            if not is_empty(cell := row.cell(header.column)) and as_text(cell).strip().casefold() not in NOTHING:
                try:
                    amounts[name] = self._reader.bounded(cell, Amount)
                except ValueError as error:
                    stays &= self._context.refuse(entry, f"{quoted(header.text)} {_complaint(cell, error)}", "uses")
        for field, added in (("attributes", texts), ("uses", amounts)):
            if added:
                entry.values[field] = entry.values.get(field, {}) | added
        return stays

    def _report_columns(self, table: Table, skipped: list[str]) -> None:
        report, title = self._context.report, table.sheet.title
        if skipped:
            report.add("skipped", f"{title}: {counted(len(skipped), 'column')}, {listed(skipped, most=8)}", "columns")
        if self._attributes and not self._context.verbatim:
            report.choices["skip_other_columns"] = False
            report.add("guessed", f"{title}: kept as attributes: {listed(self._attributes, 8)}", "skip_other_columns")
        if self._uses and not self._context.verbatim:
            report.add("guessed", f"{title}: read as what each row uses of the resources: {listed(self._uses, 8)}")


def _resource_of(header: Header, resources: tuple[Resource, ...]) -> str:
    """Return the resource that the column is named after, if it gives no other unit than the resource's own."""
    for resource in resources:
        is_in_its_unit = all(folded(each) == folded(resource.unit) for each in header.remarks)
        if folded(resource.id) and folded(resource.id) in header.names[: None if is_in_its_unit else 1]:
            return resource.id
    return ""


def _complaint(cell: Cell, error: ValueError) -> str:
    return _UNCALCULATED if isinstance(cell, Uncalculated) else f"is {quoted(as_text(cell).strip())}, which {error}"


def _needed(table: Table) -> set[str]:
    fields = set(table.columns)
    key = {"id" if "id" in fields else "name"}
    if table.has_ends:
        return {"line"} & fields or set(ENDS_BY_PLACE if fields >= ENDS_BY_PLACE else ENDS_BY_ID)
    if table.kind in ("headings", "jobs"):
        return key
    return key | fields & {"x", "y"} if table.kind == "crossings" else set(NEEDED.get(table.kind, ()))


def _shares_its_length(table: Table, row: Row) -> bool:
    """Return whether the length is merged over several headings, and so could be each one's or their total."""
    keys = [header.column for field, header in table.columns.items() if field in _needed(table)]
    return table.columns["length"].column in row.merged and not row.merged.issuperset(keys)


def _data_rows(table: Table, context: Context, others: _OtherColumns) -> Iterator[Row]:
    """Yield all but remarks, totals, titles, repeated headers and broken rows, each of which is reported."""
    sheet, is_foreign = table.sheet, not context.verbatim
    width, headers = table.headers[-1].column + 1, table.columns.values()
    for row in context.report.tracking(table.rows, f"Reading {sheet.title}"):
        filled = (cell for cell in row.cells if not is_empty(cell))
        first, is_alone = as_text(next(filled, "")).strip(), next(filled, None) is None
        skipped = fault = ""
        if is_alone and _is_remark(first, table):
            skipped = "a remark"
        elif is_foreign and _is_total(table, row, first):
            skipped = "a total"
        elif is_foreign and all(" ".join(as_text(row.cell(each.column)).split()) == each.text for each in headers):
            skipped = "the header again"
        elif is_foreign and is_alone and table.has_ends and _is_section_title(first):
            others.section, skipped = first, f"the title {quoted(first)}, which the rows below keep"
        elif row.fault:
            fault = row.fault
        elif sheet.is_cut_short and row is sheet.rows[-1]:
            fault = "the file ends in the middle of this row; it may be cut short"
        elif sheet.separator and not all(map(is_empty, row.cells[width:])):
            cause = f"it has {len(row.cells)} cells under {len(table.headers)} headers"
            fault = f"{cause}; does a name or a number hold the separator?"
        if skipped:
            context.report.add("skipped", f"{Entry(table, row.number, {}).place}: {skipped}")
        elif fault:
            context.refuse(Entry(table, row.number, {}), fault)
        else:
            yield row


def _is_remark(text: str, table: Table) -> bool:
    """Return whether a row's only cell is a comment, or a sentence that is a note under the table."""
    is_note = re.match(r"\*|(notes?|nb|source|uwag[ai]|hinweis|nota)\b\W", text, re.IGNORECASE) or len(text.split()) > 5
    return text.startswith(("#", "//")) or (bool(is_note) and len(_needed(table)) > 1)


def _is_total(table: Table, row: Row, first: str) -> bool:
    if folded(first) in TOTALS:
        return True
    is_named_so = any(folded(word) in TOTALS for word in first[:100].split())
    return is_named_so and any(is_empty(row.cell(table.columns[field].column)) for field in _needed(table))


def _is_section_title(text: str) -> bool:
    return any(folded(word) in GROUPS for word in re.findall(r"[^\W\d_]+", text[:100]))


def _outliers(entries: list[Entry], field: str, context: Context) -> Iterator[tuple[Entry, str]]:
    """Yield the entries whose value cannot belong with the rest of its column, each with the cause."""
    numbers = [(each, each.values[field]) for each in entries if isinstance(each.values[field], float)]
    dates = [(each, each.values[field]) for each in entries if isinstance(each.values[field], dt.date)]
    if len(dates) > 2:
        middle = median(day.year for _, day in dates)
        far = ((each, day) for each, day in dates if abs(day.year - middle) > MAX_YEARS_FROM_MEDIAN)
        yield from ((each, f"is in {day.year}, decades from the rest of its column") for each, day in far)
    if dates and field == "due":
        yield from ((each, "is 0, which among dates is no date") for each, value in numbers if value == 0)
    if field in MIN_PERCENT and numbers and min(value for _, value in numbers) < MIN_PERCENT[field]:
        large = ((each, value) for each, value in numbers if value >= MIN_PERCENT[field])
        if not context.options.column_units.keys() & {field, entries[0].table.columns[field].text}:
            yield from ((each, f"is {value:g} among plain ratios; if it is per cent, add %") for each, value in large)
    if len(numbers) > 2 and (farthest := FARTHEST.get(TABLE_FIELDS[entries[0].table.kind][field].read)):
        middle = median(value for _, value in numbers)
        farthest = max(farthest, 100 * median(abs(value - middle) for _, value in numbers))
        strays = ((each, value) for each, value in numbers if abs(value - middle) > farthest)
        yield from ((each, f"is {value:,.0f} m, far from the rest of its column") for each, value in strays)
