"""Reads CSV, TSV and columns of plain text."""

import csv
import io
import re
from collections import Counter, deque
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

from mineplanner.files.importing.report import Report
from mineplanner.files.importing.tables.headers import RECORD_COLUMN, ROWS_SEARCHED, count_known
from mineplanner.files.importing.tables.sheets import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, Cell, Row, Sheet
from mineplanner.files.importing.text import decode_text, guess_encoding, marked_encoding
from mineplanner.files.storage import MAX_FILE_BYTES
from mineplanner.model.problems import InputError

SEPARATORS = ("\t", ";", ",", "|", "，", " ")
SAMPLE_LETTERS = 200_000
ROWS_BETWEEN_REPORTS = 5000
_STATED_SEPARATOR = re.compile(r'"?sep=([^"\r\n])"?[^\w\r\n]*(?=[\r\n])', re.IGNORECASE)
# An apostrophe keeps Excel from taking text for a formula; so does ="…".
_GUARD = re.compile(r"""^'(?='*[=+\-@\t\r])|^="([^"]*)"$""")


def read_delimited(content: bytes, path: Path, encoding: str | None, report: Report) -> tuple[Sheet, str | None]:
    """Also gives the encoding, if it was chosen or guessed."""
    proved = marked_encoding(content)
    is_marked = proved and not (proved == "utf-8" and encoding and not content.isascii())
    used = proved if proved and is_marked else encoding or guess_encoding(content)
    if not is_marked:
        report.choices["encoding"] = used
    text = decode_text(content, used, path)
    stated = _STATED_SEPARATOR.match(text)
    text = text[stated.end() :] if stated else text
    separator = stated[1] if stated else max(SEPARATORS, key=lambda each: _fitness(text[:SAMPLE_LETTERS], each))
    rows = list(_rows(_tidied(text, separator), separator, path, report))
    if not rows:
        raise InputError("is empty", path)
    return Sheet(path, "", rows, separator, _is_cut_short(text, rows)), None if is_marked else used


def _tidied(text: str, separator: str) -> str:
    """In columns of plain text, tabs are spaces, and those that end a line part nothing."""
    return re.sub(r"(?<! ) +(?=[\r\n]|\Z)", "", text.replace("\t", " ")) if separator == " " else text


def _reader(text: str, separator: str) -> Iterator[list[str]]:
    csv.field_size_limit(MAX_FILE_BYTES)
    # People pad cells with spaces. In our own export, a space is part of the name.
    is_padded = not text.startswith(f"{RECORD_COLUMN},")
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=is_padded)


def _fitness(sample: str, separator: str) -> tuple[int, int]:
    """Best is the separator that reveals a header and gives rows of one width."""
    rows: list[list[str]] = []
    with suppress(csv.Error):
        rows += islice(filter(None, _reader(_tidied(sample, separator), separator)), ROWS_SEARCHED)
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if not widths:
        return (-1, 0)
    width, regular = widths.most_common(1)[0]
    # Any title has spaces, so they count only where they part most rows, and the header, alike.
    if separator == " " and regular <= len(rows) / 2:
        return (-1, 0)
    headers = [row for row in rows if len(row) == width or separator != " "]
    known = max(count_known(row[:MAX_COLUMNS]) for row in headers)
    return (known if known > 1 else 0, regular)


def _rows(text: str, separator: str, path: Path, report: Report) -> Iterator[Row]:
    lines = max(text.count("\n"), text.count("\r")) + 1
    if text.count(separator) > MAX_CELLS * (8 if separator == " " else 1) or lines > MAX_CELLS:
        raise InputError(f"holds more than the limit of {MAX_CELLS:,} cells", path)
    number = filled = 0
    for number, cells in enumerate(_reader(text, separator), start=1):
        if not number % ROWS_BETWEEN_REPORTS:
            report.progress(number / lines, f"Reading {path.name}")
        if any(map(str.strip, cells)):
            filled += 1
            if filled > MAX_ROWS or any(cells[MAX_COLUMNS:]):
                raise InputError(f"has more than the limit of {MAX_ROWS:,} rows or {MAX_COLUMNS:,} columns", path)
            yield Row(number, [_unguarded(cell) for cell in cells[:MAX_COLUMNS]])
    if _ends_inside_quotes(text, separator):
        raise InputError(f"row {number}: a quotation mark is never closed, or the file is cut short", path)


def _unguarded(cell: str) -> Cell:
    return _GUARD.sub(r"\1", cell) if cell.startswith(("'", "=")) else cell


def _ends_inside_quotes(text: str, separator: str) -> bool:
    """Then a line that is added to the text does not become a row."""
    if '"' not in text:
        return False
    return deque(_reader(f"{text}\n\0", separator), maxlen=1).pop() != ["\0"]


def _is_cut_short(text: str, rows: list[Row]) -> bool:
    """Whether it stops in the middle of a row that lacks cells which all the rows before it have."""
    widths = {len(row.cells) for row in rows[-20:-1]}
    return len(rows) > 2 and not text.endswith(("\n", "\r")) and len(widths) == 1 and len(rows[-1].cells) < min(widths)
