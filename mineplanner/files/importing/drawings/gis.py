"""Reads GIS files: GeoJSON directly, and GeoPackages, shapefiles and KML through pyogrio.

GDAL gets a copy in a temporary folder, under the suffix that the content calls for. So it reads nothing beyond the
limits, takes the file for no other format, and leaves no journal beside the user's file.
"""

import datetime as dt
import html
import io
import math
import re
import tempfile
import warnings
import zipfile
import zlib
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np
import shapely

from mineplanner.files.importing.drawings.drawing import MAX_LINES, Drawing, Label, Line, require_within_limits
from mineplanner.files.importing.encoding import certain_encoding, clean_text, decode_text, guess_encoding
from mineplanner.files.importing.formats import GIS_FORMAT_NAMES, SHAPEFILE_PARTS, InputFile, gis_suffix
from mineplanner.files.importing.geometry import Floats
from mineplanner.files.importing.import_report import ImportReport
from mineplanner.files.importing.vocabulary import (
    HEADING,
    HEADING_ID_NAMES,
    HEADING_LABEL_NAMES,
    LAYER_NAMES,
    SOURCE_ID,
    folded,
)
from mineplanner.files.json_text import parse_json
from mineplanner.files.storage import MAX_FILE_BYTES, TOO_LARGE, read_bytes
from mineplanner.model.problems import InputError

# How many lists deep each kind of geometry holds its lines.
DEPTHS = {"LineString": 0, "MultiLineString": 1, "Polygon": 1, "MultiPolygon": 2}
MAX_NESTING = 32
MAX_LAYERS = 500
_DBF_LANGUAGE = 29  # the byte of a DBF file that names its code page

Parts = dict[str, bytes]  # the files of one data set, by their suffixes

MAX_ATTRIBUTES = 40
MAX_VALUE_LENGTH = 200

_GUID = re.compile(r"\{?[0-9a-f]{8}(-?[0-9a-f]{4}){3}-?[0-9a-f]{12}\}?", re.IGNORECASE)
# As in TUNNEL_NAME, or WORKING_NA where a shapefile has cut the field's name short.
_NAME_LIKE = re.compile(
    r"(?<!file)(?<!user)(?<!layer)(?<!mine)(?<!level)(?<!seam)(name|nazwa|nombre|名称)$|^.{5,8}nam?$"
)
# What programs keep for themselves. It differs from line to line, and would keep the pieces of a heading apart.
_SYSTEM_FIELDS = re.compile(
    "fid|ogcfid|gid|oid|objectid1?|(entity)?handle|subclasses|linetype|paperspace|(shape|st)?(len|leng|length|area)m?"
    "|tessellate|extrude|visibility|altitudemode|draworder|icon|snippet|styleurl|stroke.*|fill.*|(created|lastedited).*"
)
# What our own export tells of a plan. As attributes, they would be out of date with the next plan.
PLAN_FIELDS = frozenset(("machine", "start", "end", "start_day", "end_day", "margin_days", "status_date", "done_m"))


def read_geojson(file: InputFile, report: ImportReport) -> list[Drawing]:
    path, content, encoding = file
    # The standard demands UTF-8, but Notepad does not.
    encoding = None if certain_encoding(content) else encoding or guess_encoding(content)
    document = parse_json(decode_text(content, encoding, path).encode() if encoding else content, path)
    if not isinstance(document, dict) or not isinstance(document.get("type"), str) or "arcs" in document:
        is_ours = isinstance(document, dict) and document.get("format") == "mineplanner"
        other = "is JSON, but not GeoJSON; save it from GIS as GeoJSON or as a GeoPackage"
        raise InputError("is a project already; open it instead" if is_ours else other, path)
    features = document.get("features") if document["type"] == "FeatureCollection" else [document]
    if not isinstance(features, list):
        raise InputError("is a FeatureCollection with no list of 'features'", path)
    require_within_limits(len(features), 0, path)
    drawing = Drawing(path, crs=_stated_system(document.get("crs")), may_be_degrees=True, encoding=encoding)
    labels = _labels_of([_properties(feature) for feature in features], path.stem)
    for at, feature in enumerate(report.tracking(features, f"Reading {path.name}")):
        try:
            for points, is_outline in _geojson_lines(feature, drawing, depth=0):
                (drawing.outlines if is_outline else drawing.lines).append(Line(points, labels[at]))
        except InputError:
            raise
        except ValueError as error:
            raise InputError(f"feature {at + 1}: {error}", path) from None
        require_within_limits(len(drawing.lines) + len(drawing.outlines), 0, path)
    return [drawing]


def _stated_system(member: Any) -> str:
    """Return the name in the old `crs` member, which GIS programs still write."""
    details = member.get("properties") if isinstance(member, dict) else None
    name = details.get("name") if isinstance(details, dict) else member
    if isinstance(name, str):
        return name
    number = re.search(r"EPSG\D.*?([0-9]{4,6})", str(member)[:500], re.IGNORECASE)
    return f"EPSG:{number[1]}" if number else ""


def _properties(feature: Any) -> dict[str, Any]:
    if not isinstance(feature, dict):
        return {}
    properties = feature.get("properties")
    own_id = {"id": feature["id"]} if isinstance(feature.get("id"), str) else {}
    return {**own_id, **properties} if isinstance(properties, dict) else own_id


def _geojson_lines(shape: Any, drawing: Drawing, depth: int) -> Iterator[tuple[Floats, bool]]:
    """Yield each line, and whether it is the outline of an area."""
    if depth > MAX_NESTING:
        raise ValueError("it is nested too deeply")
    if not isinstance(shape, dict):
        raise ValueError("it must be an object in { }")
    kind = str(shape.get("type"))
    if kind == "Feature" and "geometry" not in shape:
        drawing.skipped["feature with no geometry"] += 1
    elif kind == "Feature":
        yield from _geojson_lines(shape["geometry"], drawing, depth + 1)
    elif kind == "GeometryCollection":
        for part in _require_list(shape.get("geometries"), "geometries"):
            yield from _geojson_lines(part, drawing, depth + 1)
    elif kind in DEPTHS:
        lines = [_require_list(shape.get("coordinates"), "coordinates")]
        for _ in range(DEPTHS[kind]):
            lines = [inner for outer in lines for inner in _require_list(outer, "coordinates")]
        require_within_limits(len(lines), 0, drawing.path)
        for positions in lines:
            if len(points := _positions_array(positions)) > 1:
                yield points, kind.endswith("Polygon")
            else:
                drawing.skipped["line of one point"] += 1
    elif kind in ("Point", "MultiPoint"):
        drawing.skipped[kind] += 1
    else:
        raise ValueError(f"its 'type' must be one of GeoJSON's, such as LineString, not {kind[:40]}")


def _require_list(value: Any, key: str) -> list[Any]:
    if not isinstance(value, list):
        raise ValueError(f"its '{key}' must be a list in [ ]")
    return value


def _positions_array(positions: Any) -> Floats:
    try:
        if all(isinstance(position, list) for position in positions):
            rows = [(x, y, rest[0] or 0 if rest else 0) for x, y, *rest in positions]
            if np.isfinite(points := np.array(rows, dtype=float).reshape(len(rows), 3)).all():
                return points
    except (TypeError, ValueError, OverflowError):
        pass
    raise ValueError("each of its 'coordinates' must be two or three numbers in [ ]")


def read_gis(file: InputFile, report: ImportReport) -> list[Drawing]:
    """Return a drawing for each coordinate system in the file."""
    (path, content, encoding), suffix = file, gis_suffix(file) or ""
    if suffix == ".zip":
        data_sets = _unpacked(content, path)
    else:
        data_sets = {path.stem: {suffix: content, **(_companions(path) if suffix == ".shp" else {})}}
    reader = _GdalReader(path, encoding, report)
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
        wanted = [(name, each) for name, each in named if name.suffix.lower() in (*GIS_FORMAT_NAMES, *SHAPEFILE_PARTS)]
        if sum(each.file_size for _, each in wanted) > MAX_FILE_BYTES or len(wanted) > MAX_LAYERS:
            raise InputError(f"unpacks to more than {MAX_LAYERS} files, or is then {TOO_LARGE}", path)
        try:
            for name, each in wanted:
                data_sets.setdefault(str(name.with_suffix("")), {})[name.suffix.lower()] = archive.read(each)
        except (zipfile.BadZipFile, zlib.error, RuntimeError, ValueError, EOFError, OSError):
            raise InputError("is a ZIP file that is damaged or locked; unpack it first", path) from None
    return data_sets


class _GdalReader:
    def __init__(self, path: Path, encoding: str | None, report: ImportReport) -> None:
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
        for suffix in GIS_FORMAT_NAMES.keys() & parts.keys():
            damaged = f"is a damaged {GIS_FORMAT_NAMES[suffix]}"
            if suffix == ".kml":
                parts = {suffix: self._kml_in_utf8(parts[suffix])}
            if gis_suffix(InputFile(self._path, parts[suffix])) != suffix:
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
        """Return the KML in UTF-8, and note its hidden folders. GDAL reads few encodings, and does not tell those."""
        require_within_limits(content.count(b"<Placemark"), content.count(b",") // 3, self._path)
        declared = re.match(rb"<\?xml[^>]*encoding=.([\w-]+)", content)
        encoding = certain_encoding(content) or self._encoding or (declared[1].decode() if declared else "utf-8")
        text = re.sub(r"^\s*<\?xml[^>]*>", "", decode_text(content, encoding, self._path))
        for folder in text.split("<Folder")[1:]:
            own = re.split("<Placemark|</Folder", folder, maxsplit=1)[0]
            if "<visibility>0" in own and (name := re.search("<name>([^<]*)", own)):
                self._all.hidden_layers.add(clean_text(html.unescape(name[1])))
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
                self._add(
                    about["crs"] or "", shapes, rows, clean_text(name if is_shapefile or layer == copy.stem else layer)
                )

    def _encoding_of(self, parts: Parts) -> str | None:
        """Return the encoding of a shapefile's fields, or None where the file states it or needs none."""
        table = parts.get(".dbf", b"")
        records = table[int.from_bytes(table[8:10], "little") :]
        if ".cpg" in parts or records.isascii():
            return None
        if certain_encoding(records) == "utf-8":
            return "utf-8"
        if table[_DBF_LANGUAGE] not in (0, 0x57) and not self._encoding:  # 0x57 only says "this computer's"
            return None
        self._all.encoding = self._encoding or guess_encoding(records.replace(b"  ", b"\n"))
        return self._all.encoding

    def _add(self, crs: str, shapes: Any, rows: list[dict[str, Any]], layer: str) -> None:
        geometries = shapely.from_wkb(shapes, on_invalid="ignore")
        self._count(0, int(shapely.get_num_coordinates(geometries).sum()))
        crs = "" if "Undefined" in crs[:60] else crs
        for geometry, row, label in zip(geometries, rows, _labels_of(rows, layer), strict=True):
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


def _labels_of(features: Sequence[Mapping[str, Any]], default_layer: str) -> list[Label]:
    """Return a label for each feature: an id, a name and a layer from its fields, and the rest as attributes."""
    fold = cache(folded)
    rows = [{clean_text(key): text for key, value in each.items() if (text := _text_of(value))} for each in features]
    keys = [key for key in dict.fromkeys(key for row in rows for key in row) if key]
    if {"length_m", "start_day", "end_day"}.issubset(keys):
        keys = [key for key in keys if key not in PLAN_FIELDS]

    def called(names: Sequence[str]) -> list[str]:
        rank = {name: at for at, name in reversed(list(enumerate(names)))}
        return sorted((key for key in keys if fold(key) in rank), key=lambda key: rank[fold(key)])

    ids, layers = called((*HEADING_ID_NAMES, "globalid", "guid", "uuid")), called(LAYER_NAMES)
    names = called(HEADING_LABEL_NAMES) + [key for key in keys if _NAME_LIKE.search(fold(key))]
    numbers = {key: values for key in ids if (values := _numbers([each.get(key) for each in features]))}
    # A number under a word such as "heading" is a bearing or a class.
    counters = [key for key, values in numbers.items() if fold(key) not in HEADING and _are_row_numbers(values)]
    ids = [key for key in ids if key not in counters and not (key in numbers and fold(key) in HEADING)]
    others = [key for key in keys if key not in counters and not _SYSTEM_FIELDS.fullmatch(fold(key))]
    return [_label(row, ids, names, layers, others[:MAX_ATTRIBUTES], default_layer) for row in rows]


def _label(
    row: dict[str, str], ids: list[str], names: list[str], layers: list[str], others: list[str], default_layer: str
) -> Label:
    guids = [row.pop(key) for key in (*ids, *names) if _GUID.fullmatch(row.get(key, ""))]
    given_id, name, layer = (next((row.pop(key) for key in keys if key in row), "") for keys in (ids, names, layers))
    attributes = [(key[:MAX_VALUE_LENGTH], row[key][:MAX_VALUE_LENGTH]) for key in others if key in row]
    if guids and (given_id or name):
        attributes.append((SOURCE_ID, guids[0]))
    elif guids:
        given_id = guids[0]
    return Label(layer or default_layer, name, given_id, tuple(attributes))


def _numbers(values: list[Any]) -> list[float]:
    """Return the values that are given, if all of those are numbers."""
    given = [value for value in values if _text_of(value)]
    return given if all(isinstance(value, int | float) for value in given) else []


def _are_row_numbers(numbers: list[float]) -> bool:
    """Return whether the values just count the features or are all equal, and so identify no roadway."""
    return len(set(numbers)) == 1 or any(numbers == list(range(first, first + len(numbers))) for first in (0, 1))


def _text_of(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.15g}" if math.isfinite(value) else ""
    if isinstance(value, dt.date):
        return value.isoformat().removesuffix("T00:00:00")
    if isinstance(value, list):
        return "; ".join(filter(None, (_text_of(each) for each in value if not isinstance(each, list))))
    return clean_text(str(value)) if isinstance(value, str | int) else ""
