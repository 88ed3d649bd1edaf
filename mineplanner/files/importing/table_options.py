"""The choices that only tables have."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Literal, get_args

from msgspec import Meta

from mineplanner.files.importing.choices import choice
from mineplanner.files.importing.text import ENCODINGS
from mineplanner.model.problems import did_you_mean, quoted

DateOrder = Literal["dmy", "mdy"]
DecimalSign = Literal["point", "comma"]
BadRows = Literal["skip", "blank"]
SameIds = Literal["update", "add"]
TableKind = Literal[
    "headings", "crossings", "points", "jobs", "resources", "machine_types", "machines", "downtime", "project", "ignore"
]

Hours = Annotated[float, Meta(gt=0, le=24, description="a number above 0 and at most 24")]
WORKING_WEEKS = {"mon-sun": "Every day", "mon-sat": "Monday to Saturday", "mon-fri": "Monday to Friday"}


def _read_sheet(text: str) -> tuple[str, str]:
    name, _, kind = text.rpartition("=")
    if not name or kind not in get_args(TableKind):
        raise ValueError(f"must be NAME=KIND, with one of {', '.join(get_args(TableKind))}, not {quoted(text)}")
    return name, kind


def _read_column(text: str) -> tuple[tuple[str, str], str]:
    from mineplanner.files.importing.tables.fields import FIELDS  # which imports this module

    place, equals, header = text.partition("=")
    sheet, _, field = place.rpartition(":")
    known = {name for kind in get_args(TableKind) for name in FIELDS.get(kind, ())}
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
        answer="--column FIELD=HEADER (with no header for none), or --sheet NAME=ignore",
    )
    # From a column's header, or the field that it gives, to the unit of its numbers.
    column_units: Mapping[str, str] = choice(
        {},
        "",
        "the unit of a column's numbers, such as ft, m/month or k$/m",
        flag="--column-unit",
        metavar="COLUMN=UNIT",
    )
    hidden_rows: Literal["skip", "read"] | None = choice(
        None,
        "Hidden rows",
        "whether to read the rows that a workbook hides or filters out",
        values={"skip": "Leave them out", "read": "Read them too"},
    )
    similar_ids: Literal["same", "different"] | None = choice(
        None,
        "Ids such as A and a",
        "whether crossings that differ only in letter case or leading zeros are the same",
        values={"same": "Are one crossing", "different": "Are different crossings"},
    )
    skip_other_columns: bool = choice(
        False, "Leave out the other columns", "do not keep the columns that give no field as attributes"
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
        None, "Work starts on", "the first day of the calendar, which dates need", kind=dt.date, metavar="YYYY-MM-DD"
    )
    workdays: str | None = choice(
        None, "Working days", "of the calendar, such as mon-fri (default: all)", values=WORKING_WEEKS, metavar="DAYS"
    )
    hours_per_day: float | None = choice(
        None, "Hours worked a day", "turns figures by the hour into working days", kind=Hours, metavar="N"
    )
    shifts_per_day: float | None = choice(
        None, "Shifts a day", "turns figures by the shift into working days", kind=Hours, metavar="N"
    )
    currency: str | None = choice(None, "Currency", "of the costs, such as EUR", metavar="NAME")
    bad_rows: BadRows | None = choice(
        None,
        "Bad rows",
        "leave out the bad rows, or only their bad cells",
        values={"skip": "Leave the rows out", "blank": "Leave only bad cells out"},
        answer="--bad-rows skip (leave those rows out) or --bad-rows blank (only their bad cells), or mend the file",
    )
