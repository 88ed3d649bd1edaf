"""Writes the mine and its plan as GeoJSON or as a GeoPackage, in the coordinates that its drawing came in."""

import datetime as dt
import re
import sqlite3
import warnings
from collections.abc import Iterable
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory, gettempdir
from typing import Any, NamedTuple

import numpy as np
import shapely

from mineplanner.charts.stretches import job_points, line_as_driven
from mineplanner.files.exporting.request import ExportRequest
from mineplanner.files.georeference import WGS84, Georeference, Points, system
from mineplanner.files.importing.drawings.gis import PLAN_FIELDS
from mineplanner.files.importing.options import STATED_UNITS
from mineplanner.files.json_text import format_json
from mineplanner.files.storage import StrPath, write_bytes
from mineplanner.model.continuation import merge_parts
from mineplanner.model.figures import due_margin
from mineplanner.model.jobs import Job
from mineplanner.model.network import Heading
from mineplanner.model.past import parts_by_work
from mineplanner.model.problems import InputError
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive, Schedule, WorkTask
from mineplanner.model.status import metres_done

# Of degrees and of anything else. Both keep a millimetre.
DECIMALS_OF_DEGREES, DECIMALS = 9, 4
# Our own fields, and the two that every GeoPackage has.
RESERVED = {"fid", "geom", "id", "name", "roadway", "length_m", "driven", "due", *PLAN_FIELDS}

Value = str | float | bool | dt.date


class Feature(NamedTuple):
    shape: Any
    fields: dict[str, Value]


def write_geojson(request: ExportRequest) -> None:
    """Write GeoJSON. A system other than WGS 84 is named in the old `crs` member, which GIS programs still read."""
    project, schedule, path = request.project, request.schedule, request.path
    features = [
        {"type": "Feature", "properties": fields, "geometry": shapely.geometry.mapping(shape)}
        for layer in _layers(project, schedule, path).values()
        for shape, fields in layer
    ]
    crs = _crs(project)
    is_default = not crs or system(crs).equals(WGS84, ignore_axis_order=True)
    stated = {} if is_default else {"crs": {"type": "name", "properties": {"name": _urn(crs)}}}
    write_bytes(path, format_json({"type": "FeatureCollection", **stated, "features": features}))


def write_geopackage(request: ExportRequest) -> None:
    import pyogrio.raw  # slow to import

    project, schedule, path = request.project, request.schedule, request.path
    layers = _layers(project, schedule, path)
    try:
        with TemporaryDirectory(prefix="mineplanner-") as folder, warnings.catch_warnings(action="ignore"):
            draft = Path(folder, "plan.gpkg")
            for name, features in layers.items():
                keys = list(dict.fromkeys(key for feature in features for key in feature.fields))
                pyogrio.raw.write(
                    draft,
                    shapely.to_wkb(np.array([feature.shape for feature in features], dtype=object)),
                    [_column([feature.fields.get(key) for feature in features]) for key in keys],
                    keys,
                    layer=name,
                    geometry_type="LineString Z" if name == "headings" else "Point Z",
                    crs=_crs(project) or _own_grid(1.0),
                    dataset_options={"VERSION": "1.2"},  # older GIS programs warn of a later one
                )
            _require_indexes(draft, layers)
            content = draft.read_bytes()
    except (OSError, RuntimeError, sqlite3.Error) as error:
        cause = f"it is made in the temporary folder '{gettempdir()}', which may be full or read-only"
        raise InputError(f"cannot be written: {cause}", path) from error
    write_bytes(path, content)


def _require_indexes(geopackage: Path, layers: Iterable[str]) -> None:
    """Raise `sqlite3.Error` if a spatial index is missing. GDAL writes it last, and only warns if the disk is full."""
    with closing(sqlite3.connect(geopackage)) as database:
        for layer in layers:
            database.execute(f"SELECT count(*) FROM rtree_{layer}_geom_rowid")


def _layers(project: Project, schedule: Schedule | None, path: StrPath) -> dict[str, list[Feature]]:
    """Return the headings, each drawn the way that it is driven, and the jobs that have a place, if there are any."""
    georeference = Georeference.of(project)
    decimals = DECIMALS_OF_DEGREES if georeference.crs and system(georeference.crs).is_geographic else DECIMALS

    def placed(points: Points) -> Points:
        if not np.isfinite(points := georeference.from_project(points)).all():
            raise InputError("part of the mine lies outside its coordinate system", path)
        return np.column_stack((points[:, :2].round(decimals), points[:, 2].round(DECIMALS)))

    drives = schedule.drives if schedule else {}
    lines = [shapely.LineString(line_as_driven(project, each, drives.get(each.id))) for each in project.headings]
    places = job_points(project)
    work: list[Heading | Job] = [*project.headings, *(project.job_by_id[name] for name in places)]
    shapes = shapely.transform([*lines, *map(shapely.Point, places.values())], placed, include_z=True) if work else []
    spellings: dict[str, str] = {}
    parts = parts_by_work(schedule.tasks) if schedule else {}
    features = [
        Feature(shape, _fields(project, each, _plan_fields(project, schedule, parts.get(each.id)), spellings))
        for shape, each in zip(shapes, work, strict=True)
    ]
    return {"headings": features[: len(lines)]} | ({"jobs": features[len(lines) :]} if places else {})


def _plan_fields(project: Project, schedule: Schedule | None, parts: list[WorkTask] | None) -> dict[str, Value | None]:
    """Return the fields of the plan for one piece of work, which has several `parts` if it is under way."""
    if not (schedule and parts):
        return {}
    task, calendar, status = merge_parts(parts), project.calendar, schedule.status
    margin = due_margin(project, task)
    done = metres_done(project, schedule, parts)
    return {
        "machine": task.machine if isinstance(task, Drive) else None,
        "start": calendar.start_date(task.start) if calendar else None,
        "end": calendar.end_date(task.end) if calendar else None,
        "start_day": round(task.start, 3),
        "end_day": round(task.end, 3),
        "margin_days": None if margin is None else round(margin, 3),
        "status_date": calendar.end_date(status) if calendar and status is not None else status,
        "done_m": round(done, 3) if status is not None and isinstance(task, Drive) else None,
    }


def _fields(
    project: Project, work: Heading | Job, planned: dict[str, Value | None], spellings: dict[str, str]
) -> dict[str, Value]:
    """Return a feature's fields. An attribute never replaces another field, nor differs from one in case alone."""
    own: dict[str, Value | None] = {"id": work.id, "name": work.name or None}
    if isinstance(work, Heading):
        own |= {"roadway": work.roadway or None, "length_m": round(project.lengths[work.id], 3), "driven": work.driven}
    own |= {"due": work.due, **planned}
    others = {
        spellings.setdefault(key.casefold(), key): text
        for key, text in work.attributes.items()
        if key.strip() and key.casefold() not in RESERVED
    }
    return {key: value for key, value in own.items() if value is not None} | others


def _column(values: list[Value | None]) -> Any:
    """Return the values as an array of numbers, booleans or dates, or as text if they are mixed."""
    kinds = {float if type(value) is int else type(value) for value in values if value is not None}
    for kind, dtype in ((float, float), (bool, bool), (dt.date, "datetime64[D]")):
        if kinds == {kind}:
            return np.array(values, dtype=dtype)
    return np.array([None if value is None else str(value) for value in values], dtype=object)


def _crs(project: Project) -> str:
    """Return the drawing's system, or where that was a mine's own grid in another unit than metres, such a grid."""
    crs, _, unit = Georeference.of(project)
    return crs or (_own_grid(unit) if unit != 1 else "")


def _own_grid(unit: float) -> str:
    name = next((each.name for each in STATED_UNITS.values() if each.metres == unit), "units")
    return f'LOCAL_CS["Mine grid",UNIT["{name}",{unit!r}],AXIS["Easting",EAST],AXIS["Northing",NORTH]]'


def _urn(crs: str) -> str:
    return f"urn:ogc:def:crs:{crs.replace(':', '::')}" if re.fullmatch(r"\w+:\w+", crs) else crs
