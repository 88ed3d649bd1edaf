"""Settles what "1,250" and "03/04/2026" mean from the cells around them, and asks where those do not tell."""

from collections.abc import Callable, Mapping
from itertools import product
from typing import Generic, NamedTuple, TypeVar

from mineplanner.files.importing.options import DateOrder, DecimalSign, ImportOptions
from mineplanner.files.importing.report import Report
from mineplanner.files.importing.tables.dates import date_readings
from mineplanner.files.importing.tables.headers import Header
from mineplanner.files.importing.tables.numbers import number_readings, split_unit
from mineplanner.files.importing.tables.recognition import Table
from mineplanner.model.problems import quoted

ORDERS_IN_HEADERS: dict[str, DateOrder] = {"ddmm": "dmy", "ttmm": "dmy", "mmdd": "mdy"}
ORDER_WORDS = {"dmy": "day first", "mdy": "month first"}

Way = TypeVar("Way")


class _Evidence(NamedTuple, Generic[Way]):
    """For each way of reading, a cell that allows no other; and a cell that has two meanings."""

    proofs: dict[Way, str]
    doubt: str


def decimal_sign(table: Table, columns: list[Header], options: ImportOptions, report: Report) -> DecimalSign:
    proofs, doubt = _weigh(table, columns, lambda text: number_readings(split_unit(text)[0]))
    if not doubt:
        return "point"
    sign = options.decimal or (next(iter(proofs)) if len(proofs) == 1 else None)
    if not sign and not proofs:
        sign = _sign_beside(table.sheet.separator, doubt)
    report.choices["decimal"] = report.choices.get("decimal", True) and sign
    if not sign:
        report.add("question", f"{table.sheet.title}: is the sign in {doubt} a decimal or a thousands sign?", "decimal")
    elif not options.decimal:
        report.add(
            "guessed", f"{table.sheet.title}: the decimal sign is the {sign}, which matters to {doubt}", "decimal"
        )
    return sign or "point"


def date_order(table: Table, column: Header, options: ImportOptions, report: Report) -> DateOrder | None:
    """None where the order does not matter, or is still to be answered."""
    proofs, doubt = _weigh(table, [column], date_readings)
    if not doubt and len(proofs) < 2:
        return None
    stated = ORDERS_IN_HEADERS.get(column.unit[:4])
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
    """Programs separate by commas where the decimal sign is the point, and by semicolons where it is the comma."""
    if separator == ";" and "," in doubt:
        return "comma"
    return "point" if separator == "," else None


def _weigh(table: Table, columns: list[Header], read: Callable[[str], Mapping[Way, object] | None]) -> _Evidence[Way]:
    proofs: dict[Way, str] = {}
    doubt = ""
    for row, header in product(table.rows, columns):
        text = row.cell(header.column)
        if not isinstance(text, str) or not text or text.isdigit() or not (readings := read(text)):
            continue
        if len(readings) == 1:
            proofs.setdefault(next(iter(readings)), f"{quoted(text.strip())} in row {row.number}")
        elif not doubt and len(set(readings.values())) > 1:
            doubt = f"{quoted(text.strip())} in row {row.number}"
    return _Evidence(proofs, doubt)
