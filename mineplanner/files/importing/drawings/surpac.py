"""Reads Surpac's string files as text: two header lines, then a point a line, with the northing first."""

import re
from collections import Counter

import numpy as np

from mineplanner.files.importing.drawings.drawing import Drawing, Label, Line, require_within_limits
from mineplanner.files.importing.encoding import certain_encoding, clean_text, decode_text, guess_encoding
from mineplanner.files.importing.formats import InputFile
from mineplanner.files.importing.import_report import ImportReport
from mineplanner.model.problems import InputError, quoted

MAX_DESCRIPTIONS = 20
_END = re.compile(r"^\s*0\s*,.*,\s*END[\s,]*$", re.IGNORECASE)

Record = tuple[tuple[float, float, float], list[str]]  # a point and its descriptions


def read_surpac(file: InputFile, report: ImportReport) -> list[Drawing]:
    path, content, encoding = file
    proved = certain_encoding(content)
    if b"\0" in content[:4000] and proved in (None, "utf-8"):
        raise InputError("is a binary Surpac string file; save it from Surpac as text", path)
    require_within_limits(0, content.count(b"\n") // 2, path)
    used = proved or encoding or guess_encoding(content)
    drawing = Drawing(path, encoding=None if proved else used)
    rows = [row for row in enumerate(re.split("\r\n|\n|\r", decode_text(content, used, path)), 1) if row[1].strip()]
    has_end = bool(rows and _END.match(rows[-1][1][-500:]))
    require_within_limits(0, len(rows), path)
    string, records = 0, list[Record]()
    for number, row in report.tracking(rows[1:] if has_end else rows[1:2], f"Reading {path.name}"):
        try:
            this_string, record = _record(row)
        except ValueError:
            cause = f"line {number} must be a string's number, then Y, X and Z, not {quoted(row.strip())}"
            raise InputError(cause, path) from None
        if this_string != string:
            _add(drawing, string, records)
            string, records = this_string, []
        records.append(record)
    if not has_end:
        raise InputError("is a Surpac string file that is cut short: its END is missing; copy or save it again", path)
    return [drawing]


def _record(row: str) -> tuple[int, Record]:
    string, north, east, height, *descriptions = row.split(",", 4 + MAX_DESCRIPTIONS)
    return int(string), ((float(east), float(north), float(height)), descriptions[:MAX_DESCRIPTIONS])


def _add(drawing: Drawing, string: int, records: list[Record]) -> None:
    """Add a string as a line; string 0 only parts the others.

    A description is kept where all the points agree on it, and the first one is the line's name.
    """
    if not string:
        return
    if len(records) < 2:
        drawing.skipped["single point"] += 1
        return
    descriptions = Counter(
        (at, clean_text(text)) for _, texts in records for at, text in enumerate(texts, 1) if text.strip()
    )
    variants = Counter(at for at, _ in descriptions)
    agreed = {at: text[:200] for at, text in descriptions if variants[at] == 1}
    name = agreed.pop(1) if re.search(r"[^\W\d]", agreed.get(1, "")) else ""
    label = Label(f"String {string}", name, attributes=tuple((f"D{at}", text) for at, text in sorted(agreed.items())))
    drawing.lines.append(Line(np.array([point for point, _ in records]), label))
    require_within_limits(len(drawing.lines), 0, drawing.path)
