"""Reads CSV, TSV and columns of plain text."""

import csv
import io
import re
from collections import Counter, deque
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice, pairwise
from pathlib import Path
from typing import TYPE_CHECKING

from mineplanner.files.importing.encoding import certain_encoding, decode_text, likely_encodings
from mineplanner.files.importing.formats import InputFile
from mineplanner.files.importing.import_report import ImportReport
from mineplanner.files.importing.tables.headers import RECORD_COLUMN, ROWS_SEARCHED, count_known
from mineplanner.files.importing.tables.sheets import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, Cell, Row, Sheet
from mineplanner.files.storage import MAX_FILE_BYTES
from mineplanner.model.problems import InputError, quoted

if TYPE_CHECKING:
    from _csv import Reader

SEPARATORS = ("\t", ";", ",", "|", "，", " ")
SAMPLE_LETTERS = 200_000
ROWS_BETWEEN_REPORTS = 5000
MAX_ALIGNED_LINE_LENGTH = 2000
_STATED_SEPARATOR = re.compile(r'"?sep=([^"\r\n])"?[^\w\r\n]*(?=[\r\n])', re.IGNORECASE)
# An apostrophe keeps Excel from taking text for a formula; so does ="…".
_FORMULA_ESCAPE = re.compile(r"""^'(?='*[=+\-@\t\r])|^="([^"]*)"$""")


def read_delimited(file: InputFile, report: ImportReport) -> list[Sheet]:
    path, content, encoding = file
    proved = certain_encoding(content)
    is_marked = proved and not (proved == "utf-8" and encoding and not content.isascii())
    likely = [proved] if proved and is_marked else [encoding] if encoding else likely_encodings(content)
    if not is_marked:
        report.choices["encoding"] = likely[0]
    text = decode_text(content, likely[0], path)
    stated = _STATED_SEPARATOR.match(text)
    text = text[stated.end() :] if stated else text
    separator = stated[1] if stated else max(SEPARATORS, key=lambda each: _separator_score(text[:SAMPLE_LETTERS], each))
    rows = list(_rows(_tidied(text, separator), separator, path, report))
    if not rows:
        raise InputError("is empty", path)
    if separator == " ":
        rows = _aligned(text, rows)
    sheet = Sheet(path, "", rows, separator, _is_cut_short(text, rows))
    if len(likely) > 1:
        return [sheet._replace(notes=(("question", _which_encoding(content, likely), "encoding"),))]
    return [sheet._replace(encoding=None if is_marked else likely[0])]


def _which_encoding(content: bytes, encodings: list[str]) -> str:
    word = max(
        re.findall(rb"[^\0-?|]+", content[:SAMPLE_LETTERS])[:5000], key=lambda each: not each.isascii(), default=b""
    )
    readings = (f"{quoted(word.decode(each, 'replace'), 20)} in {each}" for each in encodings[:4])
    return f"in which encoding is it? It reads {' or '.join(readings)}"


def _aligned(text: str, rows: list[Row]) -> list[Row]:
    """Return the rows of text that is parted by spaces, cut by its alignment where they differ in width.

    Spaces alone cannot show an empty cell, or one of two words.
    """
    at = max(range(min(len(rows), ROWS_SEARCHED)), key=lambda index: count_known(rows[index].cells))
    header, *data = rows[at:]
    widths = {len(row.cells) for row in data}
    if count_known(header.cells) < 2 or widths <= {len(header.cells)}:
        return rows
    lines = re.split(r"\r\n?|\n", text)
    table = [lines[row.number - 1][:MAX_ALIGNED_LINE_LENGTH].expandtabs() for row in rows[at:]]
    spans = _spans_between_gutters(table)
    names = [table[0][start:end].strip() for start, end in spans]
    if '"' not in text and len(names) > 1 and not any(_is_several_headers(name) for name in names):
        cut = ([line[start:end].strip() for start, end in spans] for line in table)
        return [*rows[:at], *(Row(row.number, list(cells)) for row, cells in zip(rows[at:], cut, strict=True))]
    if len(header.cells) in widths:  # the short rows lack their last cells
        return rows
    fault = (
        f"it has another number of cells than the {len(header.cells)} headers, and spaces do not show which is which"
    )
    return [*rows[:at], header, *(row._replace(fault=fault) for row in data)]


def _spans_between_gutters(lines: list[str]) -> list[tuple[int, int]]:
    """Return where each column starts and ends. One that has no header is the second word of the cell before it."""
    used = {at for line in lines for at, letter in enumerate(line) if letter != " "}
    outline = "".join("x" if at in used else " " for at in range(max(used) + 1))
    starts = [each.start() for each in re.finditer("x+", outline) if lines[0][each.start() : each.end()].strip()]
    # And one that has nothing under it may be the second word of the header before it.
    starts = [
        at for at in starts if at < 2 or lines[0][at - 2 : at] == "  " or any(line[at:].strip() for line in lines[1:])
    ]
    return list(pairwise((0, *starts[1:], len(outline))))


def _is_several_headers(text: str) -> bool:
    return "  " in text or (not count_known([text]) and count_known(text.split()) > 1)


def _tidied(text: str, separator: str) -> str:
    """Return columns of plain text with tabs as spaces, and with no spaces at the ends of lines."""
    return re.sub(r"(?<! ) +(?=[\r\n]|\Z)", "", text.replace("\t", " ")) if separator == " " else text


def _reader(text: str, separator: str) -> "Reader":
    csv.field_size_limit(MAX_FILE_BYTES)
    # People pad cells with spaces. In our own export, a space is part of the name.
    is_padded = not _is_own_export(text)
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=is_padded)


def _separator_score(sample: str, separator: str) -> tuple[int, int]:
    """Return how well a separator fits: by the headers that it reveals, and then by the rows of one width."""
    rows: list[list[str]] = []
    with suppress(csv.Error):
        rows += islice(filter(None, _reader(_tidied(sample, separator), separator)), ROWS_SEARCHED)
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if not widths:
        return (-1, 0)
    width, regular = widths.most_common(1)[0]
    # Any title has spaces, so they count only where they part most rows, and the header, alike.
    is_aligned = any(count_known(row[:MAX_COLUMNS]) > 2 for row in rows[:5]) and sample.count("  ") > len(rows)
    if separator == " " and is_aligned and not any(sample.count(each) >= len(rows) for each in "\t;|"):
        return (2, 0)
    if separator == " " and regular <= len(rows) / 2:
        return (-1, 0)
    headers = [row for row in rows if len(row) == width or separator != " "]
    known = max(count_known(row[:MAX_COLUMNS]) for row in headers)
    return (known if known > 1 else 0, regular)


def _rows(text: str, separator: str, path: Path, report: ImportReport) -> Iterator[Row]:
    lines = max(text.count("\n"), text.count("\r")) + 1
    if text.count(separator) > MAX_CELLS * (8 if separator == " " else 1) or lines > MAX_CELLS:
        raise InputError(f"holds more than the limit of {MAX_CELLS:,} cells", path)
    number = filled = 0
    for number, (cells, fault) in enumerate(_records(text, separator), start=1):
        if not number % ROWS_BETWEEN_REPORTS:
            report.progress(number / lines, f"Reading {path.name}")
        if any(map(str.strip, cells)):
            filled += 1
            if filled > MAX_ROWS or any(cells[MAX_COLUMNS:]):
                raise InputError(f"has more than the limit of {MAX_ROWS:,} rows or {MAX_COLUMNS:,} columns", path)
            yield Row(number, [_unescaped(cell) for cell in cells[:MAX_COLUMNS]], fault=fault)
    if _ends_inside_quotes(text, separator):
        raise InputError(f"row {number}: a quotation mark is never closed, or the file is cut short", path)


def _records(text: str, separator: str) -> Iterator[tuple[list[str], str]]:
    """Yield the cells of each row, and its fault if it has one.

    Quotation marks may hold several lines of one cell. But where those lines are rows themselves, a mark is a stray
    one.
    """
    reader, first, width = _reader(text, separator), 0, 0
    lines = list(io.StringIO(text, newline="")) if '"' in text and not _is_own_export(text) else []
    for cells in reader:
        own, first = lines[first : reader.line_num], reader.line_num
        apart = [_cells_of_line(line, separator) for line in own if line.strip()] if len(own) > 1 else []
        whole_rows = sum(len(each) == width for each in apart) if width > 2 else 0
        if whole_rows > 1 and whole_rows == len(apart):
            yield from ((_cells_of_line(line, separator), "") for line in own)
        elif whole_rows > 1:
            yield cells, f"a stray quotation mark makes one row of {len(own)} lines"
        else:
            width = len(cells) or width
            yield cells, ""


def _cells_of_line(line: str, separator: str) -> list[str]:
    if line.count('"') % 2:
        return [cell.strip().removeprefix('"') for cell in line.split(separator)]
    return next(_reader(line, separator), [])


def _is_own_export(text: str) -> bool:
    return text.startswith(f"{RECORD_COLUMN},")


def _unescaped(cell: str) -> Cell:
    return _FORMULA_ESCAPE.sub(r"\1", cell) if cell.startswith(("'", "=")) else cell


def _ends_inside_quotes(text: str, separator: str) -> bool:
    """Return whether a quotation mark is never closed, so that an added line would not become a row."""
    if '"' not in text:
        return False
    return deque(_reader(f"{text}\n\0", separator), maxlen=1).pop() != ["\0"]


def _is_cut_short(text: str, rows: list[Row]) -> bool:
    """Return whether the text stops in the middle of a row, which lacks cells that the rows before it have."""
    widths = {len(row.cells) for row in rows[-20:-1]}
    return len(rows) > 2 and not text.endswith(("\n", "\r")) and len(widths) == 1 and len(rows[-1].cells) < min(widths)
