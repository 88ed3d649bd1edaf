"""Reads files into drawings and sheets. Their content tells the format, since extensions often lie."""

import os
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from mineplanner.files.importing.drawings.geojson import read_geojson
from mineplanner.files.importing.drawings.gis import gis_suffix, read_gis
from mineplanner.files.importing.drawings.lines import Drawing
from mineplanner.files.importing.drawings.surpac import is_surpac, read_surpac
from mineplanner.files.importing.formats import CLOSED_FORMATS, DRAWING_FORMATS, SHAPEFILE_PARTS, TABLE_FORMATS
from mineplanner.files.importing.report import Report
from mineplanner.files.importing.tables.delimited import read_delimited
from mineplanner.files.importing.tables.sheets import Sheet
from mineplanner.files.importing.tables.workbook import read_workbook
from mineplanner.files.importing.text import marked_encoding
from mineplanner.files.storage import read_bytes
from mineplanner.model.problems import InputError

_DXF = re.compile(r"AutoCAD Binary DXF|999\s*[\r\n]|0\s+SECTION")
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_CLOSED_BY_CONTENT = {
    ".dwg": re.compile(r"\AAC10[0-9]{2}\0"),
    ".pdf": re.compile(r"\A%PDF"),
    ".3d": re.compile(r"\ASurvex 3D Image"),
    ".svx": re.compile(r"^[ \t]*\*(begin|data normal)\b", re.MULTILINE | re.IGNORECASE),
    ".th": re.compile(r"^[ \t]*data normal from to\b", re.MULTILINE),
    ".mak": re.compile(r"^SURVEY NAME:.*\s+SURVEY DATE:", re.MULTILINE),
}
_FORMATS_BY_SUFFIX = {
    ".dxf": "a DXF drawing",
    ".gpkg": "a GeoPackage",
    ".shp": "a shapefile",
    ".kml": "a KML file",
    ".kmz": "a KMZ file",
    ".zip": "a ZIP file with a shapefile, GeoPackage or KML in it",
    ".xlsx": "an Excel workbook",
    ".ods": "an OpenDocument spreadsheet",
}


@dataclass
class Sources:
    """What the files hold, whatever is chosen from it. `encodings` are those of the files that prove none."""

    paths: list[Path]
    drawings: list[Drawing] = field(default_factory=list)
    sheets: list[Sheet] = field(default_factory=list)
    encodings: dict[Path, str] = field(default_factory=dict)


def read_sources(paths: Iterable[Path], encoding: str | None, report: Report) -> Sources:
    sources = Sources(list(dict.fromkeys(map(_main_file, paths))))
    for path in sources.paths:
        report.progress(0, f"Reading {path.name}")
        if closed := CLOSED_FORMATS.get(path.suffix.lower()):
            _refuse_unless_dxf(path, closed)
        content = read_bytes(path)
        opening = content[:4000].decode(marked_encoding(content[:4000]) or "latin-1", "ignore").lstrip()
        if not opening and len(content) < 4000:
            raise InputError("is empty", path)
        if drawings := _drawings_in(content, opening, path, encoding, report):
            sources.drawings += drawings
            sources.encodings.update({path: drawings[0].encoding} if drawings[0].encoding else {})
        elif content.startswith(_WORKBOOK_MARKS) and path.suffix.lower() not in (".zip", ".kmz"):
            sources.sheets += read_workbook(content, path, report)
        else:
            _refuse_other_formats(opening, path)
            sheet, used = read_delimited(content, path, encoding, report)
            sources.sheets.append(sheet)
            sources.encodings.update({path: used} if used else {})
    return sources


def _main_file(path: Path) -> Path:
    """Return the shapefile for one of its other files, since people choose or drop them all."""
    if path.suffix.lower() not in SHAPEFILE_PARTS:
        return path
    if main := next(filter(os.path.isfile, map(path.with_suffix, (".shp", ".SHP"))), None):
        return main
    raise InputError("is part of a shapefile, whose .shp file is not beside it", path)


def _drawings_in(content: bytes, opening: str, path: Path, encoding: str | None, report: Report) -> list[Drawing]:
    if _DXF.match(opening):
        from mineplanner.files.importing.drawings.dxf import read_dxf  # ezdxf is slow to import

        return [read_dxf(content, path, encoding, report)]
    if suffix := gis_suffix(content, opening):
        return read_gis(content, suffix, path, encoding, report)
    if opening.startswith("{") or path.suffix.lower() in (".geojson", ".json"):
        return [read_geojson(content, path, encoding, report)]
    return [read_surpac(content, path, encoding, report)] if is_surpac(content, opening, path) else []


def _refuse_other_formats(opening: str, path: Path) -> None:
    for suffix, mark in _CLOSED_BY_CONTENT.items():
        if mark.search(opening):
            raise InputError(f"is {CLOSED_FORMATS[suffix]}", path)
    if claimed := _FORMATS_BY_SUFFIX.get(path.suffix.lower()):
        raise InputError(f"is not {claimed}, whatever its name says", path)
    if len(re.findall("[\0-\x08\x0e-\x19]", opening)) > len(opening) / 20 or opening.startswith("<"):
        raise InputError(f"is neither a drawing ({DRAWING_FORMATS}) nor a table ({TABLE_FORMATS})", path)


def _refuse_unless_dxf(path: Path, what: str) -> None:
    """By its name alone, since such files are often beyond the limit of size. Some programs call their DXF .dwg."""
    with suppress(OSError), path.open("rb") as file:
        if not _DXF.match(file.read(100).decode("latin-1").lstrip()):
            raise InputError(f"is {what}", path)
