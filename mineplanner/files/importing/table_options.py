"""The choices that only tables have."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, get_args

from mineplanner.files.importing.choices import choice
from mineplanner.files.importing.text import ENCODINGS
from mineplanner.model.problems import did_you_mean, quoted

DateOrder = Literal["dmy", "mdy"]
DecimalSign = Literal["point", "comma"]
BadRows = Literal["skip", "blank"]
SameIds = Literal["update", "add"]
TableKind = Literal["headings", "crossings", "machine_types", "machines", "project", "ignore"]


def _read_sheet(text: str) -> tuple[str, str]:
    name, _, kind = text.rpartition("=")
    if not name or kind not in get_args(TableKind):
        raise ValueError(f"must be NAME=KIND, with one of {', '.join(get_args(TableKind))}, not {quoted(text)}")
    return name, kind


def _read_column(text: str) -> tuple[tuple[str, str], str]:
    from mineplanner.files.importing.tables.vocabulary import FIELD_NAMES  # which imports this module

    place, equals, header = text.partition("=")
    sheet, _, field = place.rpartition(":")
    known = {name for names in FIELD_NAMES.values() for name in names}
    if not equals or field.lower() not in known:
        hint = did_you_mean(field, known, cutoff=0) if equals else ""
        raise ValueError(f"must be FIELD=HEADER with a known field, not {quoted(text)}{hint}")
    return (sheet, field.lower()), header


@dataclass(frozen=True)
class TableOptions:
    same_ids: SameIds | None = choice(
        None,
        "Same id",
        "when merging, what an id that both have does",
        values={"update": "Updates the item", "add": "Adds another item"},
    )
    sheets: Mapping[str, TableKind] = choice(
        {}, "", f"it holds: {', '.join(get_args(TableKind))}", flag="--sheet", metavar="NAME=KIND", read=_read_sheet
    )
    # From a sheet ("" for any) and a field, to the column's header or letter ("" for none).
    columns: Mapping[tuple[str, str], str] = choice(
        {},
        "",
        "read a field, such as from, to, length or due, from this column; with no header, from none",
        flag="--column",
        metavar="[SHEET:]FIELD=HEADER",
        read=_read_column,
        answer="--column FIELD=HEADER, or --sheet NAME=ignore",
    )
    encoding: str | None = choice(
        None, "Text encoding", "of text files, such as cp1250 or gbk", values=ENCODINGS, metavar="NAME"
    )
    decimal: DecimalSign | None = choice(
        None,
        "Decimal sign",
        "the decimal sign, where 1,250 could mean either",
        values={"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"},
    )
    date_order: DateOrder | None = choice(
        None,
        "Dates are",
        "whether 03/04/2026 is day first or month first",
        values={"dmy": "Day first: 31/01/2026", "mdy": "Month first: 01/31/2026"},
    )
    start: dt.date | None = choice(
        None, "Work starts on", "the first day of work, which dates in a table need", kind=dt.date, metavar="YYYY-MM-DD"
    )
    bad_rows: BadRows | None = choice(
        None,
        "Bad rows",
        "leave out the bad rows, or only their bad cells",
        values={"skip": "Leave the rows out", "blank": "Leave only bad cells out"},
        answer="--bad-rows skip (leave those rows out) or --bad-rows blank (only their bad cells), or mend the file",
    )
