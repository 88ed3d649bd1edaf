"""Reads GeoPackages, shapefiles and KML through pyogrio.

GDAL gets a copy in a temporary folder, under the suffix that the content calls for. So it reads nothing beyond the
limits, takes the file for no other format, and leaves no journal beside the user's file.
"""

import html
import io
import re
import tempfile
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np
import shapely

from mineplanner.files.importing.drawings.fields import labels_of
from mineplanner.files.importing.drawings.lines import MAX_LINES, Drawing, Label, Line, require_within_limits
from mineplanner.files.importing.formats import SHAPEFILE_PARTS
from mineplanner.files.importing.report import Report
from mineplanner.files.importing.tables.directory import SOURCE_ID
from mineplanner.files.importing.text import decode_text, guess_encoding, marked_encoding, tidy
from mineplanner.files.storage import MAX_FILE_BYTES, TOO_LARGE, read_bytes
from mineplanner.model.problems import InputError

FORMAT_NAMES = {".gpkg": "GeoPackage", ".shp": "shapefile", ".kml": "KML file"}
MAX_LAYERS = 500
MAX_NESTING = 8
_DBF_LANGUAGE = 29  # the byte of a DBF file that names its code page

Parts = dict[str, bytes]  # the files of one data set, by their suffixes


def gis_suffix(content: bytes, opening: str) -> str | None:
    """Return the suffix of the format that the content has, if it is one of these or a ZIP file of them."""
    if content.startswith(b"SQLite format") and (content[68:70] == b"GP" or b"gpkg_contents" in content):
        return ".gpkg"
    if content.startswith(b"\0\0\x27\x0a"):
        return ".shp"
    if opening.startswith("<") and "<kml" in opening:
        return ".kml"
    try:
        names = zipfile.ZipFile(io.BytesIO(content)).namelist() if content.startswith(b"PK") else []
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return None
    return ".zip" if any(PurePosixPath(name).suffix.lower() in FORMAT_NAMES for name in names) else None


def read_gis(content: bytes, suffix: str, path: Path, encoding: str | None, report: Report) -> list[Drawing]:
    """Return a drawing for each coordinate system in the file."""
    if suffix == ".zip":
        data_sets = _unpacked(content, path)
    else:
        data_sets = {path.stem: {suffix: content, **(_companions(path) if suffix == ".shp" else {})}}
    reader = _Reader(path, encoding, report)
    for name, parts in data_sets.items():
        reader.read(name, parts)
    return reader.drawings()


def _companions(path: Path) -> Parts:
    beside = (each for each in path.parent.iterdir() if each.stem.casefold() == path.stem.casefold())
    return {each.suffix.lower(): read_bytes(each) for each in beside if each.suffix.lower() in SHAPEFILE_PARTS}


def _unpacked(content: bytes, path: Path) -> dict[str, Parts]:
    data_sets: dict[str, Parts] = {}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        named = [(PurePosixPath(each.filename), each) for each in archive.infolist() if "__MACOSX" not in each.filename]
        wanted = [(name, each) for name, each in named if name.suffix.lower() in (*FORMAT_NAMES, *SHAPEFILE_PARTS)]
        if sum(each.file_size for _, each in wanted) > MAX_FILE_BYTES or len(wanted) > MAX_LAYERS:
            raise InputError(f"unpacks to more than {MAX_LAYERS} files, or is then {TOO_LARGE}", path)
        try:
            for name, each in wanted:
                data_sets.setdefault(str(name.with_suffix("")), {})[name.suffix.lower()] = archive.read(each)
        except (zipfile.BadZipFile, zlib.error, RuntimeError, ValueError, EOFError, OSError):
            raise InputError("is a ZIP file that is damaged or locked; unpack it first", path) from None
    return data_sets


class _Reader:
    def __init__(self, path: Path, encoding: str | None, report: Report) -> None:
        self._path, self._encoding, self._report = path, encoding, report
        self._all = Drawing(path)  # what is skipped, hidden and doubted, whatever its system
        self._by_system: dict[str, Drawing] = {}
        self._shapes = self._points = 0

    def drawings(self) -> list[Drawing]:
        first, *others = self._by_system.values() or [self._all]
        first.skipped, first.warnings, first.encoding = self._all.skipped, self._all.warnings, self._all.encoding
        first.hidden_layers = self._all.hidden_layers
        return [first, *others]

    def read(self, name: str, parts: Parts) -> None:
        for suffix in FORMAT_NAMES.keys() & parts.keys():
            damaged = f"is a damaged {FORMAT_NAMES[suffix]}"
            if suffix == ".kml":
                parts = {suffix: self._kml_in_utf8(parts[suffix])}
            if gis_suffix(parts[suffix], parts[suffix][:4000].decode("utf-8-sig", "ignore").lstrip()) != suffix:
                raise InputError(f"{damaged}; save it again from GIS", self._path)
            if suffix == ".shp":
                self._check_shapefile(parts)
            try:
                with tempfile.TemporaryDirectory(prefix="mineplanner-") as folder:
                    for ending, content in parts.items():
                        Path(folder, f"data{ending}").write_bytes(content)
                    self._read_layers(Path(folder, f"data{suffix}"), PurePosixPath(name).name, parts)
            except InputError:
                raise
            except (RuntimeError, ValueError, OSError, OverflowError, shapely.errors.ShapelyError) as error:
                cause = " ".join(word for word in str(error).split() if "mineplanner-" not in word)[:100]
                raise InputError(f"{damaged} ({cause}); save it again from GIS", self._path) from None

    def _kml_in_utf8(self, content: bytes) -> bytes:
        """GDAL reads few other encodings, and does not tell which folders are hidden."""
        require_within_limits(content.count(b"<Placemark"), content.count(b",") // 3, self._path)
        declared = re.match(rb"<\?xml[^>]*encoding=.([\w-]+)", content)
        encoding = marked_encoding(content) or self._encoding or (declared[1].decode() if declared else "utf-8")
        text = re.sub(r"^\s*<\?xml[^>]*>", "", decode_text(content, encoding, self._path))
        for folder in text.split("<Folder")[1:]:
            own = re.split("<Placemark|</Folder", folder, maxsplit=1)[0]
            if "<visibility>0" in own and (name := re.search("<name>([^<]*)", own)):
                self._all.hidden_layers.add(tidy(html.unescape(name[1])))
        return text.encode()

    def _check_shapefile(self, parts: Parts) -> None:
        if len(parts[".shp"]) < 2 * int.from_bytes(parts[".shp"][24:28]):
            raise InputError("is a shapefile that is cut short; copy or save it again", self._path)
        if ".shx" not in parts:
            raise InputError("is a shapefile without its .shx file; copy all the files of that name", self._path)
        if ".dbf" not in parts:
            self._all.warnings.append("its .dbf file is missing, so the lines have no names or fields")

    def _read_layers(self, copy: Path, name: str, parts: Parts) -> None:
        import pyogrio.raw  # slow to import

        is_shapefile = copy.suffix == ".shp"
        encoding = self._encoding_of(parts) if is_shapefile else None
        with warnings.catch_warnings(action="ignore"):
            layers = pyogrio.list_layers(copy)
            if len(layers) > MAX_LAYERS:
                raise InputError(f"has more than the limit of {MAX_LAYERS} layers", self._path)
            for at, (layer, kind) in enumerate(layers):
                self._report.progress(at / len(layers), f"Reading {self._path.name}")
                if kind is None:
                    self._all.skipped["table with no geometry"] += 1
                    continue
                about, _, shapes, columns = pyogrio.raw.read(
                    copy, layer=at, encoding=encoding, max_features=MAX_LINES + 1, datetime_as_string=True
                )
                self._count(len(shapes), 0)
                values = zip(*(column.tolist() for column in columns), strict=True) if columns else [()] * len(shapes)
                # A placemark's id is only for the XML, and no name for a roadway.
                keys = [SOURCE_ID if key == "id" and copy.suffix == ".kml" else key for key in about["fields"]]
                if ".prj" in parts and not about["crs"]:
                    self._all.warnings.append("its .prj file cannot be read, so it has no coordinate system")
                rows = [dict(zip(keys, row, strict=True)) for row in values]
                self._add(about["crs"] or "", shapes, rows, tidy(name if is_shapefile or layer == copy.stem else layer))

    def _encoding_of(self, parts: Parts) -> str | None:
        """Return None where the shapefile states its encoding, or needs none."""
        table = parts.get(".dbf", b"")
        records = table[int.from_bytes(table[8:10], "little") :]
        if ".cpg" in parts or records.isascii():
            return None
        if marked_encoding(records) == "utf-8":
            return "utf-8"
        if table[_DBF_LANGUAGE] not in (0, 0x57) and not self._encoding:  # 0x57 only says "this computer's"
            return None
        self._all.encoding = self._encoding or guess_encoding(records.replace(b"  ", b"\n"))
        return self._all.encoding

    def _add(self, crs: str, shapes: Any, rows: list[dict[str, Any]], layer: str) -> None:
        geometries = shapely.from_wkb(shapes, on_invalid="ignore")
        self._count(0, int(shapely.get_num_coordinates(geometries).sum()))
        crs = "" if "Undefined" in crs[:60] else crs
        for geometry, row, label in zip(geometries, rows, labels_of(rows, layer), strict=True):
            if row.get("visibility") == 0:
                self._all.skipped["hidden placemark"] += 1
                continue
            for line, is_outline in self._lines(geometry, label, depth=0):
                drawing = self._by_system.setdefault(crs, Drawing(self._path, crs=crs, may_be_degrees=True))
                (drawing.outlines if is_outline else drawing.lines).append(line)
                require_within_limits(len(drawing.lines) + len(drawing.outlines), 0, self._path)

    def _lines(self, geometry: Any, label: Label, depth: int) -> Iterator[tuple[Line, bool]]:
        """Yield each line, and whether it is the outline of an area."""
        if geometry is None or geometry.is_empty or depth > MAX_NESTING:
            self._all.skipped["feature with no geometry"] += 1
        elif (kind := geometry.geom_type) == "Point":
            self._all.skipped[kind] += 1
        elif kind in ("LineString", "Polygon"):
            for line in shapely.get_rings(geometry) if kind == "Polygon" else [geometry]:
                points = shapely.get_coordinates(line, include_z=True)
                points[np.isnan(points[:, 2]), 2] = 0.0
                yield Line(points, label), kind == "Polygon"
        else:
            for part in geometry.geoms:
                yield from self._lines(part, label, depth + 1)

    def _count(self, shapes: int, points: int) -> None:
        self._shapes += shapes
        self._points += points
        require_within_limits(self._shapes, self._points, self._path)
