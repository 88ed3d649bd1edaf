"""Reads files into drawings and sheets. Their content tells the format, since extensions often lie."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from mineplanner.files.importing.drawings.geojson import read_geojson
from mineplanner.files.importing.drawings.lines import Drawing
from mineplanner.files.importing.report import Report
from mineplanner.files.importing.tables.delimited import read_delimited
from mineplanner.files.importing.tables.sheets import Sheet
from mineplanner.files.importing.tables.workbook import read_workbook
from mineplanner.files.importing.text import marked_encoding
from mineplanner.files.storage import read_bytes
from mineplanner.model.problems import InputError

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_OTHER_FORMATS = {
    b"AC10": "a DWG drawing; save it from CAD as DXF",
    b"%PDF": "a PDF document; import the drawing or the table that it was made from",
    b"\x00\x00\x27\x0a": "a shapefile; save it from GIS as GeoJSON",
    b"SQLite format": "a database; save its lines as GeoJSON",
}
_FORMATS_BY_SUFFIX = {".dxf": "a DXF drawing", ".xlsx": "an Excel workbook", ".ods": "an OpenDocument spreadsheet"}


@dataclass
class Sources:
    """What the files hold, whatever is chosen from it. `encodings` are those of the files that prove none."""

    paths: list[Path]
    drawings: list[Drawing] = field(default_factory=list)
    sheets: list[Sheet] = field(default_factory=list)
    encodings: dict[Path, str] = field(default_factory=dict)


def read_sources(paths: Iterable[Path], encoding: str | None, report: Report) -> Sources:
    sources = Sources(list(dict.fromkeys(paths)))
    for path in sources.paths:
        report.progress(0, f"Reading {path.name}")
        content = read_bytes(path)
        opening = content[:4000].decode(marked_encoding(content[:4000]) or "latin-1", "ignore").lstrip()
        if not opening and len(content) < 4000:
            raise InputError("is empty", path)
        if content.startswith(_WORKBOOK_MARKS):
            sources.sheets += read_workbook(content, path, report)
        elif re.match(r"AutoCAD Binary DXF|999\s*[\r\n]|0\s+SECTION", opening):
            from mineplanner.files.importing.drawings.dxf import read_dxf  # ezdxf is slow to import

            sources.drawings.append(read_dxf(content, path, report))
        elif opening.startswith("{") or path.suffix.lower() in (".geojson", ".json"):
            sources.drawings.append(read_geojson(content, path, report))
        else:
            _refuse_other_formats(content, opening, path)
            sheet, used = read_delimited(content, path, encoding, report)
            sources.sheets.append(sheet)
            sources.encodings.update({path: used} if used else {})
    return sources


def _refuse_other_formats(content: bytes, opening: str, path: Path) -> None:
    is_binary = len(re.findall("[\0-\x08\x0e-\x19]", opening)) > len(opening) / 20
    for mark, what in _OTHER_FORMATS.items():
        if content.startswith(mark) and (is_binary or mark == b"%PDF"):
            raise InputError(f"is {what}", path)
    if claimed := _FORMATS_BY_SUFFIX.get(path.suffix.lower()):
        raise InputError(f"is not {claimed}, whatever its name says", path)
    if is_binary or opening.startswith("<"):
        raise InputError("is neither a drawing (DXF, GeoJSON) nor a table (CSV, TSV, TXT, XLSX, XLS, ODS)", path)
