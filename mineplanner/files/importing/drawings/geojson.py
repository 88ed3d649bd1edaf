"""Reads the lines of a GeoJSON file."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from mineplanner.files.importing.drawings.geography import from_web_mercator
from mineplanner.files.importing.drawings.lines import Drawing, Floats, Label, Line, require_within_limits
from mineplanner.files.importing.options import DEGREES
from mineplanner.files.importing.report import Report
from mineplanner.files.importing.tables.vocabulary import FIELD_NAMES, LAYER_NAMES, folded
from mineplanner.files.importing.text import tidy
from mineplanner.files.json_text import parse_json
from mineplanner.model.problems import InputError

OTHER_GEOMETRIES = ("Point", "MultiPoint", "Polygon", "MultiPolygon")
MAX_NESTING = 32
# EPSG numbers its systems of longitude and latitude from 4000 to 4999, but for these grids.
_GRIDS_AMONG_THEM = (*range(4491, 4555), *range(4568, 4590), 4647, *range(4652, 4657), *range(4766, 4801))
_WEB_MERCATOR = (3857, 900913)


def read_geojson(content: bytes, path: Path, report: Report) -> Drawing:
    document = parse_json(content, path)
    if not isinstance(document, dict) or not isinstance(document.get("type"), str):
        is_ours = isinstance(document, dict) and document.get("format") == "mineplanner"
        raise InputError("is a project already; open it instead" if is_ours else "is JSON, but not GeoJSON", path)
    features = document.get("features") if document["type"] == "FeatureCollection" else [document]
    if not isinstance(features, list):
        raise InputError("is a FeatureCollection with no list of 'features'", path)
    system = _reference_system(document)
    drawing = Drawing(path, units=DEGREES if _is_geographic(system) else None, may_be_degrees=system is None)
    for number, feature in enumerate(report.tracking(features, f"Reading {path.name}"), start=1):
        try:
            label = _label(feature, path.stem)
            drawing.lines += (Line(points, label) for points in _lines(feature, drawing, depth=0))
        except ValueError as error:
            raise InputError(f"feature {number}: {error}", path) from None
        require_within_limits(len(drawing.lines), 0, path)
    if system in _WEB_MERCATOR:  # whose metres are not those on the ground
        drawing.lines = [Line(from_web_mercator(points), label) for points, label in drawing.lines]
    return drawing


def _reference_system(document: dict[str, Any]) -> int | None:
    """The EPSG number in the old `crs` member, which GIS programs still write."""
    stated = str(document.get("crs", ""))
    if re.search("CRS:?84", stated):
        return 4326
    number = re.search(r"EPSG\D.*?([0-9]{4,6})", stated[:500], re.IGNORECASE)
    return int(number[1]) if number else None


def _is_geographic(system: int | None) -> bool:
    return system in _WEB_MERCATOR or (system in range(4000, 5000) and system not in _GRIDS_AMONG_THEM)


def _label(feature: Any, default_layer: str) -> Label:
    if not isinstance(feature, dict):
        raise ValueError("it must be an object in { }")
    properties = feature.get("properties")
    given = properties.items() if isinstance(properties, dict) else ()
    values = {folded(key): value for key, value in given if isinstance(value, str | int | float)}

    def first(names: tuple[str, ...]) -> Any:
        return next((values[name] for name in names if name in values), "")

    # A number as an id only counts the features, and would keep the pieces of one heading apart.
    given_id = first(FIELD_NAMES["headings"]["id"]) or feature.get("id")
    name, layer = (tidy(str(first(names))) for names in (FIELD_NAMES["headings"]["name"], LAYER_NAMES))
    return Label(layer or default_layer, name, tidy(given_id) if isinstance(given_id, str) else "")


def _lines(shape: Any, drawing: Drawing, depth: int) -> Iterator[Floats]:
    if depth > MAX_NESTING:
        raise ValueError("it is nested too deeply")
    kind = shape.get("type") if isinstance(shape, dict) else None
    if kind == "Feature" and "geometry" not in shape:
        drawing.skipped["feature with no geometry"] += 1
    elif kind == "Feature":
        yield from _lines(shape["geometry"], drawing, depth + 1)
    elif kind == "GeometryCollection":
        for part in _list(shape.get("geometries"), "geometries"):
            yield from _lines(part, drawing, depth + 1)
    elif kind in ("LineString", "MultiLineString"):
        coordinates = _list(shape.get("coordinates"), "coordinates")
        require_within_limits(len(coordinates) if kind == "MultiLineString" else 0, 0, drawing.path)
        for positions in [coordinates] if kind == "LineString" else coordinates:
            if len(points := _points(positions)) > 1:
                yield points
            else:
                drawing.skipped["line of one point"] += 1
    elif kind in OTHER_GEOMETRIES:
        drawing.skipped[kind] += 1
    else:
        raise ValueError(f"its 'type' must be one of GeoJSON's, such as LineString, not {str(kind)[:40]}")


def _list(value: Any, key: str) -> list[Any]:
    if not isinstance(value, list):
        raise ValueError(f"its '{key}' must be a list in [ ]")
    return value


def _points(positions: Any) -> Floats:
    try:
        if all(isinstance(position, list) for position in positions):
            rows = [(x, y, rest[0] or 0 if rest else 0) for x, y, *rest in positions]
            if np.isfinite(points := np.array(rows, dtype=float).reshape(len(rows), 3)).all():
                return points
    except (TypeError, ValueError, OverflowError):
        pass
    raise ValueError("each of its 'coordinates' must be two or three numbers in [ ]")
