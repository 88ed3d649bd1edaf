"""Reads the lines of a GeoJSON file."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from mineplanner.files.importing.drawings.fields import labels_of
from mineplanner.files.importing.drawings.lines import Drawing, Floats, Line, require_within_limits
from mineplanner.files.importing.report import Report
from mineplanner.files.importing.text import decode_text, guess_encoding, marked_encoding
from mineplanner.files.json_text import parse_json
from mineplanner.model.problems import InputError

# How many lists deep each kind of geometry holds its lines.
DEPTHS = {"LineString": 0, "MultiLineString": 1, "Polygon": 1, "MultiPolygon": 2}
MAX_NESTING = 32


def read_geojson(content: bytes, path: Path, encoding: str | None, report: Report) -> Drawing:
    # The standard demands UTF-8, but Notepad does not.
    encoding = None if marked_encoding(content) else encoding or guess_encoding(content)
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
    labels = labels_of([_fields(feature) for feature in features], path.stem)
    for at, feature in enumerate(report.tracking(features, f"Reading {path.name}")):
        try:
            for points, is_outline in _lines(feature, drawing, depth=0):
                (drawing.outlines if is_outline else drawing.lines).append(Line(points, labels[at]))
        except InputError:
            raise
        except ValueError as error:
            raise InputError(f"feature {at + 1}: {error}", path) from None
        require_within_limits(len(drawing.lines) + len(drawing.outlines), 0, path)
    return drawing


def _stated_system(member: Any) -> str:
    """Return the name in the old `crs` member, which GIS programs still write."""
    details = member.get("properties") if isinstance(member, dict) else None
    name = details.get("name") if isinstance(details, dict) else member
    if isinstance(name, str):
        return name
    number = re.search(r"EPSG\D.*?([0-9]{4,6})", str(member)[:500], re.IGNORECASE)
    return f"EPSG:{number[1]}" if number else ""


def _fields(feature: Any) -> dict[str, Any]:
    if not isinstance(feature, dict):
        return {}
    properties = feature.get("properties")
    own_id = {"id": feature["id"]} if isinstance(feature.get("id"), str) else {}
    return {**own_id, **properties} if isinstance(properties, dict) else own_id


def _lines(shape: Any, drawing: Drawing, depth: int) -> Iterator[tuple[Floats, bool]]:
    """Yield each line, and whether it is the outline of an area."""
    if depth > MAX_NESTING:
        raise ValueError("it is nested too deeply")
    if not isinstance(shape, dict):
        raise ValueError("it must be an object in { }")
    kind = str(shape.get("type"))
    if kind == "Feature" and "geometry" not in shape:
        drawing.skipped["feature with no geometry"] += 1
    elif kind == "Feature":
        yield from _lines(shape["geometry"], drawing, depth + 1)
    elif kind == "GeometryCollection":
        for part in _list(shape.get("geometries"), "geometries"):
            yield from _lines(part, drawing, depth + 1)
    elif kind in DEPTHS:
        lines = [_list(shape.get("coordinates"), "coordinates")]
        for _ in range(DEPTHS[kind]):
            lines = [inner for outer in lines for inner in _list(outer, "coordinates")]
        require_within_limits(len(lines), 0, drawing.path)
        for positions in lines:
            if len(points := _points(positions)) > 1:
                yield points, kind.endswith("Polygon")
            else:
                drawing.skipped["line of one point"] += 1
    elif kind in ("Point", "MultiPoint"):
        drawing.skipped[kind] += 1
    else:
        raise ValueError(f"its 'type' must be one of GeoJSON's, such as LineString, not {kind[:40]}")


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
