"""Small files to import, and a short way to import them."""

import json
import warnings

import ezdxf
import numpy as np
import shapely
import xlsxwriter

from mineplanner.files.importing.options import ImportOptions
from mineplanner.files.importing.pipeline import Importer
from mineplanner.model.problems import errors_among
from mineplanner.model.readiness import find_problems

CROSSINGS = "id,x,y,z\nShaft,0,0,0\nA,50,0,0\nB,250,0,0\nC,50,80,0\n"
HEADINGS = "id,from,to\nMain,Shaft,A\nEast,A,B\nNorth,A,C\n"


def preview(*paths, into=None, **options):
    return Importer(paths).preview(ImportOptions(**options), into)


def imported(*paths, into=None, **options):
    """The project, which must plan at once."""
    result = preview(*paths, into=into, **options)
    assert not result.report.obstacles, result.report.obstacles
    assert errors_among(find_problems(result.project)) == []
    return result.project


def said(result, kind):
    return "\n".join(note.text for note in result.report.of_kind(kind))


def asked(result):
    return {note.option for note in result.report.of_kind("question")}


def lengths(project, decimals=2):
    return sorted(round(length, decimals) for length in project.lengths.values())


def written(path, text, encoding="utf-8"):
    path.write_bytes(text.encode(encoding))
    return path


def drawing(path, draw, version="R2010", units=6, fmt="asc"):
    """`draw` gets the model space."""
    document = ezdxf.new(version)
    if version != "R12":
        document.header["$INSUNITS"] = units
    draw(document.modelspace())
    document.saveas(path, fmt=fmt)
    return path


def geojson(path, *lines, names=(), **members):
    features = [
        {"type": "Feature", "properties": {"Name": name}, "geometry": {"type": "LineString", "coordinates": line}}
        for line, name in zip(lines, (*names, *[None] * len(lines)), strict=False)
    ]
    return written(path, json.dumps({"type": "FeatureCollection", **members, "features": features}))


def features(path, *described, crs=None):
    """GeoJSON of lines, each given with its fields."""
    listed = [
        {"type": "Feature", "properties": fields, "geometry": {"type": "LineString", "coordinates": line}}
        for line, fields in described
    ]
    stated = {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
    return written(path, json.dumps({"type": "FeatureCollection", **stated, "features": listed}))


def gis_file(path, shapes, crs="EPSG:2180", layer=None, encoding=None, **fields):
    """A GeoPackage, shapefile or KML, by its suffix. A list of points is a line."""
    import pyogrio.raw

    shapes = [shapely.LineString(each) if isinstance(each, list) else each for each in shapes]
    columns = [np.array(each, dtype=object if isinstance(each[0], str) else None) for each in fields.values()]
    kind = shapes[0].geom_type + (" Z" if shapes[0].has_z else "")
    with warnings.catch_warnings(action="ignore"):  # of a missing system
        pyogrio.raw.write(
            path,
            shapely.to_wkb(shapes),
            columns,
            list(fields),
            layer=layer,
            geometry_type=kind,
            crs=crs,
            encoding=encoding,
        )
    return path


def total(project):
    return sum(project.lengths.values())


def workbook(path, **sheets):
    with xlsxwriter.Workbook(path, {"default_date_format": "dd/mm/yyyy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return path
