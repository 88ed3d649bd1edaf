"""Decides how each column is read: its unit, its decimal sign, and the order of day and month.

The header and the other cells decide. Where they do not, the user is asked.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import cache, partial
from itertools import product
from typing import Generic, NamedTuple, TypeVar

from mineplanner.files.importing.options import LENGTH_UNITS, DateOrder, DecimalSign
from mineplanner.files.importing.tables.cells import CellReader
from mineplanner.files.importing.tables.columns import Table, is_date
from mineplanner.files.importing.tables.entries import Context
from mineplanner.files.importing.tables.headers import Header
from mineplanner.files.importing.tables.parsing import (
    DAYS_TO_1904,
    EXCEL_DAYS,
    date_readings,
    lacks_a_part,
    number_readings,
    split_unit,
)
from mineplanner.files.importing.tables.schema import TABLE_FIELDS
from mineplanner.files.importing.tables.sheets import Measure, as_text
from mineplanner.files.importing.tables.units import (
    GRADIENT,
    LENGTH,
    PRICE,
    RATE,
    RATIO,
    Quantity,
    Term,
    Unit,
    parse_unit,
    parse_units,
    without_asides,
)
from mineplanner.files.importing.vocabulary import folded
from mineplanner.model.problems import InputError, listed, quoted

ORDERS_IN_HEADERS: dict[str, DateOrder] = {"ddmm": "dmy", "ttmm": "dmy", "jjmm": "dmy", "mmdd": "mdy"}
ORDER_WORDS = {"dmy": "day first", "mdy": "month first"}
# No factor is as large as this, unless it is in per cent.
MIN_PERCENT = {"rate_factor": 10, "cost_factor": 50}
MIN_STATED_PERCENT = 3

_DATE_PATTERN = re.compile(r"(d{1,2}m{1,4}|m{1,3}d{1,2}|ttmm|jjmm)[yjra]{2,4}|[yjra]{4}mm(dd|tt)|iso(8601)?")
_UNIT_IN_TITLE = re.compile(r"(?:\bin|\bunits?\b\W*|\()\s*([^\W\d]+)\s*(?:[).,;]|$)", re.IGNORECASE)

Convention = TypeVar("Convention")


class _Evidence(NamedTuple, Generic[Convention]):
    """For each convention, a cell that allows no other; and a cell that has two meanings."""

    proofs: dict[Convention, str]
    doubt: str


def column_readers(table: Table, context: Context) -> dict[str, CellReader]:
    """Return a reader for each field's column."""
    fields, decimal, readers = TABLE_FIELDS[table.kind], decimal_sign(table, context), {}
    for key, header in table.columns.items():
        days_in = cache(partial(context.settings.days_in, subject=_subject(table, header)))
        reader = readers[key] = CellReader(
            fields[key].quantity, Unit(), days_in, context.settings.accept_currency, decimal, verbatim=context.verbatim
        )
        if fields[key].read in (CellReader.moment, CellReader.date):
            reader.order = _date_order(table, header, context)
            reader.is_of_dates = _is_of_dates(table, header)
            reader.epoch = DAYS_TO_1904 if table.sheet.counts_from_1904 else 0
        if reader.quantity:
            reader.unit = _column_unit(table, key, reader, reader.quantity, context)
            context.is_imperial |= reader.quantity is LENGTH and reader.unit.amount.name in ("ft", "us-ft", "yd")
    if converted := [each.text for key, each in table.columns.items() if each.remarks and _converts(readers[key])]:
        text = f"{table.sheet.title}: converted to the project's units: {listed(converted, 8)}"
        context.report.add("corrected", text)
    return readers


def _converts(reader: CellReader) -> bool:
    return (
        not reader.unit.is_plain and reader.quantity is not None and reader.unit != parse_unit(reader.quantity.usual[0])
    )


def decimal_sign(table: Table, context: Context, more: Sequence[Header] = ()) -> DecimalSign:
    """Return the sign of the table's columns of numbers, among which are those given as `more`."""
    if context.verbatim and table.sheet.separator == ",":
        return "point"
    fields, options, report = TABLE_FIELDS[table.kind], context.options, context.report
    numeric = {key: each for key, each in table.columns.items() if fields[key].quantity or key == "capacity"}
    proofs, doubt = _gather_evidence(table, [*numeric.values(), *more], _readings)
    if not doubt:
        return next(iter(proofs)) if len(proofs) == 1 else "point"
    if len(proofs) > 1:  # a part of a date, such as 15.03, proves nothing
        undated = [each for key, each in numeric.items() if fields[key].read is not CellReader.moment]
        proofs = _gather_evidence(table, undated, _readings).proofs or proofs
    sign = options.decimal or (next(iter(proofs)) if len(proofs) == 1 else None)
    if not sign and not proofs:
        sign = _sign_beside(table.sheet.separator, doubt)
    report.choices["decimal"] = report.choices.get("decimal", True) and sign
    if not sign:
        report.add("question", f"{table.sheet.title}: is the sign in {doubt} a decimal or a thousands sign?", "decimal")
    elif not options.decimal:
        text = f"{table.sheet.title}: the decimal sign is the {sign}, which matters to {doubt}"
        report.add("guessed", text, "decimal")
    return sign or "point"


def _readings(text: str) -> dict[DecimalSign, float]:
    return number_readings(text) or number_readings(split_unit(text)[0])


def _subject(table: Table, header: Header) -> str:
    return f"{table.sheet.title}: the column {quoted(header.text)}"


def _column_unit(table: Table, key: str, reader: CellReader, quantity: Quantity, context: Context) -> Unit:
    """Return the unit of the column's bare numbers: as chosen, as its header states, or as the table implies."""
    header, report = table.columns[key], context.report
    chosen = next((unit for name, unit in context.options.column_units.items() if _means(table, name, key)), None)
    unit = parse_unit(chosen) if chosen else _stated_unit(table, key)
    if has_asides := not chosen and unit is None and None in map(parse_unit, header.remarks):
        unit = parse_units(tuple(map(without_asides, header.remarks)))
    fits = unit is not None and (unit.fits(quantity) or unit in map(parse_unit, quantity.usual))
    if chosen and not fits:
        raise InputError(f"{quoted(chosen)} is no unit for {quoted(header.text)}; give one such as {quantity.usual[1]}")
    if not fits and reader.is_of_dates and all(map(is_date, table.cells(header, None))):
        report.add("warning", f"{_subject(table, header)} is read as the '{key}', whatever else it says", "columns")
        return Unit()
    if unit is None or not fits:
        doubt, unit = f"{quoted(' '.join(header.remarks))} in its header is not understood", Unit()
    else:
        doubt = "" if chosen or context.verbatim else _doubt_in_cells(table, key, reader, unit, context.is_imperial)
    if has_asides and not doubt:
        text = f"{_subject(table, header)} has words in its header that are not taken for a unit"
        report.add("warning", text, "column_units")
    try:
        reader.accept_currency(unit.currency)
    except ValueError as error:
        doubt, unit = f"it {error}; convert it, or give a unit with no currency to take it as it is", Unit()
    if unit == Unit() and quantity is LENGTH and not chosen and not doubt:
        return _implied_length_unit(table, key, context)
    if doubt:
        report.add("question", f"{_subject(table, header)} needs a unit: {doubt}", "column_units", header.text)
    if doubt or chosen or ((has_asides or key == "drive_rate") and unit == Unit() and not context.verbatim):
        value = None if doubt else chosen or quantity.usual[0]
        values = {each: each for each in (*quantity.usual, value) if each}
        report.offer("column_units", header.text, f"Unit of {header.text}", values, value)
    return unit


def _means(table: Table, name: str, key: str) -> bool:
    return name == key or table.header_called(name) == table.columns[key]


def _stated_unit(table: Table, key: str) -> Unit | None:
    """Return the unit in a column's header. Another name of the field, or a date pattern, states none."""
    header, field = table.columns[key], TABLE_FIELDS[table.kind][key]
    remarks = tuple(each for each in header.remarks if not _DATE_PATTERN.fullmatch(folded(each)))
    unit = parse_units(tuple(each for each in remarks if parse_unit(each) or folded(each) not in field.names))
    if unit and field.quantity and not field.quantity.per and unit == Unit(per=unit.per):
        return Unit(unit.per)  # "length/m", as scientists write it
    is_unclear = unit and field.quantity is PRICE and unit.amount.times == 1e6 and not unit.per.dimension
    return None if is_unclear else unit  # €m is millions, or a slip for €/m


def _doubt_in_cells(table: Table, key: str, reader: CellReader, unit: Unit, is_imperial: bool) -> str:
    """Return why the column's bare numbers may not be in the unit that its header gives them, or ""."""
    bare: list[float] = []
    others: list[tuple[int, str]] = []  # each with the number of bare ones above it
    for cell in table.cells(table.columns[key]):
        with suppress(ValueError):
            value, own = reader.measure(cell)
            if own == Unit() and not isinstance(cell, Measure):
                bare.append(value)
            elif not own.is_plain:
                others.append((len(bare), as_text(cell)))
    if not bare:
        return ""
    if is_imperial and reader.quantity in (RATE, PRICE) and "length" not in (unit.amount.dimension, unit.per.dimension):
        return "the lengths are not in metres, and it does not say what it is in"
    if reader.quantity is RATIO and key in MIN_PERCENT:
        if unit.amount.name == "%" and max(bare) < MIN_STATED_PERCENT:
            return f"its header says per cent, but {max(bare):g} looks like a plain ratio"
        return f"{bare[0]:g} looks like per cent" if unit == Unit() and min(bare) >= MIN_PERCENT[key] else ""
    units_prevail = others and (others[0][0] == 0 or len(others) >= len(bare))
    if units_prevail and unit == Unit() and reader.quantity is not GRADIENT:
        return f"{quoted(others[0][1])} has one, but {bare[0]:g} has none"
    return ""


def _implied_length_unit(table: Table, key: str, context: Context) -> Unit:
    """Return the unit of another coordinate, or the one chosen for the import or in the title, or metres."""
    fields = TABLE_FIELDS[table.kind]
    for other in (each for each in table.columns if fields[each].read is fields[key].read):
        if (unit := _stated_unit(table, other)) and unit.states(LENGTH):
            return unit
    name = context.options.units if context.options.units in LENGTH_UNITS else None
    titles = (as_text(cell) for row in table.titles for cell in row.cells)
    for word in () if name else (word for title in titles for word in _UNIT_IN_TITLE.findall(title[:500])):
        if (unit := parse_unit(word)) and unit.states(LENGTH) and unit.amount.name != "m":
            name = unit.amount.name
            context.report.add(
                "guessed", f"{table.sheet.title} is in {LENGTH_UNITS[name].name}, as its title says", "units"
            )
    context.report.choices.setdefault("units", name or "m")
    return Unit(Term("length", name or "m"))


def _is_of_dates(table: Table, header: Header) -> bool:
    """Return whether a column has a real date, or has only numbers that could be parts of dates."""
    cells = table.cells(header, None)
    texts = [as_text(cell).strip() for cell in cells]
    if any(date_readings(text) or (re.fullmatch("[0-9]{5}", text) and int(text) in EXCEL_DAYS) for text in texts):
        return True
    counts_days = (parse_units(header.remarks) or Unit()).amount.dimension == "time"
    return not counts_days and all(map(lacks_a_part, texts))


def _date_order(table: Table, column: Header, context: Context) -> DateOrder | None:
    """Return the order of day and month, or None where it does not matter or is still to be answered."""
    options, report = context.options, context.report
    proofs, doubt = _gather_evidence(table, [column], date_readings)
    if not doubt and len(proofs) < 2:
        return None
    proofs = (
        proofs
        or _gather_evidence(table, [each for each in table.headers if table.holds_dates(each)], date_readings).proofs
    )
    stated = next(filter(None, (ORDERS_IN_HEADERS.get(folded(each)[:4]) for each in column.remarks)), None)
    order = options.date_order or stated or (next(iter(proofs)) if len(proofs) == 1 else None)
    report.choices["date_order"] = report.choices.get("date_order", True) and order
    subject = f"{table.sheet.title}: the dates in the column {quoted(column.text)}"
    if not order:
        example = doubt or " and ".join(proofs.values())
        report.add("question", f"{subject} could be day first or month first, as in {example}", "date_order")
    elif not options.date_order:
        shown_by = "its header" if stated else proofs[order]
        report.add("guessed", f"{subject} are {ORDER_WORDS[order]}, as {shown_by} shows", "date_order")
    return order


def _sign_beside(separator: str, doubt: str) -> DecimalSign | None:
    """Return the decimal sign that a separator implies: the point with commas, and the comma with semicolons."""
    if separator == ";" and "," in doubt:
        return "comma"
    return "point" if separator == "," else None


def _gather_evidence(
    table: Table, columns: list[Header], read: Callable[[str], Mapping[Convention, object] | None]
) -> _Evidence[Convention]:
    proofs: dict[Convention, str] = {}
    doubt = ""
    for row, header in product(table.rows, columns):
        text = row.cell(header.column)
        if not isinstance(text, str) or not text or text.isdigit() or not (readings := read(text)):
            continue
        if len(readings) == 1:
            if (convention := next(iter(readings))) not in proofs:
                proofs[convention] = f"{quoted(text.strip())} in row {row.number}"
        elif not doubt and len(set(readings.values())) > 1:
            doubt = f"{quoted(text.strip())} in row {row.number}"
    return _Evidence(proofs, doubt)
