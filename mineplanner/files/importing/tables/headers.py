"""What a column's header says: a name, and perhaps a unit."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from typing import NamedTuple

from mineplanner.files.importing.tables.sheets import Cell, Row, as_text, column_letters, is_empty
from mineplanner.files.importing.tables.vocabulary import ALL_FIELD_NAMES, DAY_UNITS, LENGTH_UNITS, folded

ROWS_SEARCHED = 40
# Our own CSV holds every table at once, and this column tells each row's.
RECORD_COLUMN = "record"
_BRACKETED = re.compile(r"(.*?)[(\[]([^()\[\]]*)[)\]]\W*", re.DOTALL)
_OTHER_UNIT = re.compile(r"[(\[].{1,12}[)\]]|m[23²³]|[^\W\d]{1,3}[23²³]?/\w{1,4}|k?Pa|°C")
_SUFFIXED = re.compile(r"(.*?)(?:[\s_,/]+(?:in|w|en))?[\s_,/]+(\w+)\W*", re.DOTALL)


class Header(NamedTuple):
    """`names` are the folded ways to read it, and `unit` is folded too."""

    column: int
    text: str
    names: tuple[str, ...]
    unit: str


def count_known(cells: Sequence[Cell], also: Collection[str] = ()) -> int:
    """How many different cells are the names of columns."""
    readings = {_read(cell)[0] for cell in cells if isinstance(cell, str)}
    return sum(any(name in ALL_FIELD_NAMES or name in also for name in names) for names in readings)


def split_at_header(rows: list[Row], also: Collection[str]) -> tuple[list[Header], list[Row], list[Row]]:
    """The headers, the rows of titles and units, and the data. With no header, columns go by their letters."""
    top = rows[:ROWS_SEARCHED]
    known = [count_known(row.cells, also) for row in top]
    filled = [sum(not is_empty(cell) for cell in row.cells) for row in top]
    at = known.index(max(known)) if max(known) > 1 else filled.index(max(filled))
    cells, below = rows[at].cells, rows[at + 1 :]
    if max(known) < 2 and any(re.fullmatch(r"[-+\d\s.,]*\d", as_text(cell)[:50]) for cell in cells):
        cells, below = [""] * max(len(row.cells) for row in top), rows[at:]
    units = below[0] if below and _is_row_of_units(below[0]) else None
    if units:
        return _headers(cells, units), [*rows[:at], units], below[1:]
    return _headers(cells, Row(0, [])), rows[:at], below


def _headers(cells: list[Cell], units: Row) -> list[Header]:
    headers: dict[str, Header] = {}
    for index, cell in enumerate(cells):
        names, unit = _read(as_text(cell))
        text = " ".join(as_text(cell)[:200].split()) or column_letters(index)
        text = f"{text} ({column_letters(index)})" if text in headers else text
        headers[text] = Header(index, text, names, unit or folded(as_text(units.cell(index))))
    return list(headers.values())


def _read(header: str) -> tuple[tuple[str, ...], str]:
    text = unicodedata.normalize("NFKC", header[:80]).strip()
    if bracketed := _BRACKETED.fullmatch(text):
        return (folded(text), folded(bracketed[1])), folded(bracketed[2])
    if (suffixed := _SUFFIXED.fullmatch(text)) and folded(suffixed[2]) in (*LENGTH_UNITS, *DAY_UNITS):
        return (folded(text), folded(suffixed[1])), folded(suffixed[2])
    return (folded(text),), ""


def _is_row_of_units(row: Row) -> bool:
    """Or of dashes that underline the headers."""
    texts = [as_text(cell).strip() for cell in row.cells]
    return all(folded(text) in ("", *LENGTH_UNITS, *DAY_UNITS) or _OTHER_UNIT.fullmatch(text) for text in texts)
