"""The table of import formats, and `read_files`, which tells each file's format by its content.

This module is light, so that the window can ask about a file at once. A reader is loaded when it is first used.
"""

import io
import os
import re
import zipfile
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path, PurePosixPath
from pkgutil import resolve_name
from typing import TYPE_CHECKING, NamedTuple

from mineplanner.files.importing.encoding import certain_encoding
from mineplanner.files.importing.import_report import ImportReport
from mineplanner.files.importing.tables.sheets import Sheet
from mineplanner.files.storage import read_bytes
from mineplanner.model.problems import InputError

if TYPE_CHECKING:  # it loads numpy
    from mineplanner.files.importing.drawings.drawing import Drawing

OPENING_BYTES = 4000
GIS_FORMAT_NAMES = {".gpkg": "GeoPackage", ".shp": "shapefile", ".kml": "KML file"}
# The files that lie beside a shapefile, and are read with it.
SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg")

_DXF = re.compile(r"AutoCAD Binary DXF|999\s*[\r\n]|0\s+SECTION")
_SURPAC = re.compile(r"[^\r\n]*[\r\n]\s*0\s*(,\s*[-+.0-9eE]+\s*){6},?\s*[\r\n]")
_CONTROL_CODES = re.compile("[\0-\x08\x0e-\x19]")

_SURVEY = "a cave survey ({}); export its centre line as DXF"
_VULCAN = "a Vulcan design database; export the centre lines from Vulcan as DXF, or as CSV with one point a row"
_DATAMINE = "a Datamine file; export the strings from Studio as DXF, or as CSV with one point a row"
# What each format that cannot be read is, and what to export in its place.
CLOSED_FORMATS = {
    ".dwg": "a DWG drawing; save it from CAD as DXF",
    ".dgn": "a MicroStation drawing; export it from MicroStation as DXF",
    ".duf": "a Deswik drawing; export the centre lines from Deswik.CAD as DXF, or as CSV with one point a row",
    ".dcf": "a Deswik project; export the centre lines from Deswik.CAD as DXF, or as CSV with one point a row",
    ".vsm": "a Ventsim model; export its airways' centre lines from Ventsim as DXF",
    ".dm": _DATAMINE,
    ".dmx": _DATAMINE,
    ".isis": _VULCAN,
    ".dgd": _VULCAN,
    ".00t": "a Vulcan triangulation, which has no lines; export the centre lines from Vulcan as DXF",
    ".dtm": "a Surpac surface, which has no lines; import the string file (.str) of the centre lines",
    ".sdm": "a Surpac model; save the centre lines from Surpac as a text string file (.str)",
    ".mpp": "an MS Project plan; save its tasks from MS Project as an Excel workbook",
    ".pdf": "a PDF document; import the drawing or the table that it was made from",
    ".th": _SURVEY.format("Therion"),
    ".svx": _SURVEY.format("Survex"),
    ".3d": _SURVEY.format("Survex"),
    ".mak": _SURVEY.format("Compass"),
}
_CLOSED_BY_CONTENT = {
    ".dwg": re.compile(r"\AAC10[0-9]{2}\0"),
    ".pdf": re.compile(r"\A%PDF"),
    ".3d": re.compile(r"\ASurvex 3D Image"),
    ".svx": re.compile(r"^[ \t]*\*(begin|data normal)\b", re.MULTILINE | re.IGNORECASE),
    ".th": re.compile(r"^[ \t]*data normal from to\b", re.MULTILINE),
    ".mak": re.compile(r"^SURVEY NAME:.*\s+SURVEY DATE:", re.MULTILINE),
}


class InputFile(NamedTuple):
    """A file as its reader gets it. `encoding` is the one that the user has chosen, if any."""

    path: Path
    content: bytes
    encoding: str | None = None

    @property
    def suffix(self) -> str:
        return self.path.suffix.lower()

    @property
    def opening(self) -> str:
        """The start of the file as text, decoded well enough to tell its format."""
        start = self.content[:OPENING_BYTES]
        return start.decode(certain_encoding(start) or "latin-1", "ignore").lstrip()


class Format(NamedTuple):
    """An import format. Its `reader` takes an `InputFile` and an `ImportReport`, and returns drawings or sheets.

    The reader is named as "module:function" in this package. A file that has one of the `suffixes` and matches no
    format is refused as not being `noun`; without a noun, it is read as delimited text.
    """

    name: str
    suffixes: tuple[str, ...]
    reader: str
    matches: Callable[[InputFile], object]
    noun: str = ""


def gis_suffix(file: InputFile) -> str | None:
    """Return the suffix of the GIS format that the content has, ".zip" for an archive of such files, or None."""
    content = file.content
    if content.startswith(b"SQLite format") and (content[68:70] == b"GP" or b"gpkg_contents" in content):
        return ".gpkg"
    if content.startswith(b"\0\0\x27\x0a"):
        return ".shp"
    if file.opening.startswith("<") and "<kml" in file.opening:
        return ".kml"
    try:
        names = zipfile.ZipFile(io.BytesIO(content)).namelist() if content.startswith(b"PK") else []
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return None
    return ".zip" if any(PurePosixPath(name).suffix.lower() in GIS_FORMAT_NAMES for name in names) else None


def _is_geojson(file: InputFile) -> bool:
    return file.opening.startswith("{") or file.suffix in (".geojson", ".json")


def _is_surpac(file: InputFile) -> bool:
    return file.suffix == ".str" or bool(_SURPAC.match(file.opening) and b"END" in file.content[-100:])


def _is_workbook(file: InputFile) -> bool:
    return file.content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")) and file.suffix not in (".zip", ".kmz")


DELIMITED_TEXT = Format("CSV, TSV, TXT", (".csv", ".tsv", ".txt"), "tables.delimited:read_delimited", lambda _: False)
# Extensions often lie, so the first format that matches the content is taken.
FORMATS = (
    Format("DXF", (".dxf",), "drawings.dxf:read_dxf", lambda file: _DXF.match(file.opening), "a DXF drawing"),
    Format("GeoPackage", (".gpkg",), "drawings.gis:read_gis", gis_suffix, "a GeoPackage"),
    Format("shapefile", (".shp",), "drawings.gis:read_gis", gis_suffix, "a shapefile"),
    Format("KML", (".kml",), "drawings.gis:read_gis", gis_suffix, "a KML file"),
    Format("KMZ", (".kmz",), "drawings.gis:read_gis", gis_suffix, "a KMZ file"),
    Format(
        "ZIP", (".zip",), "drawings.gis:read_gis", gis_suffix, "a ZIP file with a shapefile, GeoPackage or KML in it"
    ),
    Format("GeoJSON", (".geojson", ".json"), "drawings.gis:read_geojson", _is_geojson),
    Format("Surpac strings", (".str",), "drawings.surpac:read_surpac", _is_surpac),
    DELIMITED_TEXT,
    Format("XLSX", (".xlsx", ".xlsm", ".xlsb"), "tables.workbook:read_workbook", _is_workbook, "an Excel workbook"),
    Format("XLS", (".xls",), "tables.workbook:read_workbook", _is_workbook),
    Format("ODS", (".ods",), "tables.workbook:read_workbook", _is_workbook, "an OpenDocument spreadsheet"),
)
_DRAWINGS = [each for each in FORMATS if each.reader.startswith("drawings.")]
_TABLES = [each for each in FORMATS if each not in _DRAWINGS]
DRAWING_SUFFIXES = tuple(suffix for each in _DRAWINGS for suffix in each.suffixes)
TABLE_SUFFIXES = tuple(suffix for each in _TABLES for suffix in each.suffixes)
DRAWING_FORMATS = ", ".join(each.name for each in _DRAWINGS)
TABLE_FORMATS = ", ".join(each.name for each in _TABLES)


class FileContents(NamedTuple):
    """All that the files hold, before any option selects from it."""

    paths: list[Path]
    drawings: "list[Drawing]"
    sheets: list[Sheet]

    @property
    def encodings(self) -> dict[Path, str]:
        """The encoding of each file whose bytes do not prove one."""
        parts: list[Drawing | Sheet] = [*self.drawings, *self.sheets]
        return {each.path: each.encoding for each in parts if each.encoding}


def is_importable(path: Path) -> bool:
    """Return whether to hand a file to the import. Closed formats count, since it says what to export instead."""
    return path.suffix.lower() in (*DRAWING_SUFFIXES, *TABLE_SUFFIXES, *SHAPEFILE_PARTS, *CLOSED_FORMATS)


def read_files(paths: Iterable[Path], encoding: str | None, report: ImportReport) -> FileContents:
    """Return the drawings and the sheets in the files. Raise `InputError` for a file that cannot be read."""
    contents = FileContents(list(dict.fromkeys(map(_main_file, paths))), [], [])
    for path in contents.paths:
        report.progress(0, f"Reading {path.name}")
        _refuse_closed_suffix(path)
        file = InputFile(path, read_bytes(path), encoding)
        read = resolve_name(f"{__package__}.{_format_of(file).reader}")
        for part in read(file, report):
            if isinstance(part, Sheet):
                contents.sheets.append(part)
            else:
                contents.drawings.append(part)
    return contents


def _main_file(path: Path) -> Path:
    """Return the shapefile for one of its other files, since people choose or drop them all."""
    if path.suffix.lower() not in SHAPEFILE_PARTS:
        return path
    if main := next(filter(os.path.isfile, map(path.with_suffix, (".shp", ".SHP"))), None):
        return main
    raise InputError("is part of a shapefile, whose .shp file is not beside it", path)


def _refuse_closed_suffix(path: Path) -> None:
    """Refuse a closed format before it is read, since such files are often beyond the limit of size."""
    if closed := CLOSED_FORMATS.get(path.suffix.lower()):
        with suppress(OSError), path.open("rb") as file:
            if not _DXF.match(file.read(100).decode("latin-1").lstrip()):  # some programs name their DXF files .dwg
                raise InputError(f"is {closed}", path)


def _format_of(file: InputFile) -> Format:
    opening = file.opening
    if not opening and len(file.content) < OPENING_BYTES:
        raise InputError("is empty", file.path)
    if matching := next((each for each in FORMATS if each.matches(file)), None):
        return matching
    for suffix, mark in _CLOSED_BY_CONTENT.items():
        if mark.search(opening):
            raise InputError(f"is {CLOSED_FORMATS[suffix]}", file.path)
    if noun := next((each.noun for each in FORMATS if file.suffix in each.suffixes), ""):
        raise InputError(f"is not {noun}, whatever its name says", file.path)
    if len(_CONTROL_CODES.findall(opening)) > len(opening) / 20 or opening.startswith("<"):
        raise InputError(f"is neither a drawing ({DRAWING_FORMATS}) nor a table ({TABLE_FORMATS})", file.path)
    return DELIMITED_TEXT
