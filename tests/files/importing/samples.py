"""Small files to import, and a short way to import them."""

import datetime as dt
import json
import warnings
import zipfile

import ezdxf
import numpy as np
import shapely
import xlsxwriter

from mineplanner.files.importing.importer import Importer
from mineplanner.files.importing.options import ImportOptions
from mineplanner.model.problems import errors_among
from mineplanner.model.readiness import find_problems

CROSSINGS = "id,x,y,z\nShaft,0,0,0\nA,50,0,0\nB,250,0,0\nC,50,80,0\n"
HEADINGS = "id,from,to\nMain,Shaft,A\nEast,A,B\nNorth,A,C\n"

MAIN, GATE = [(1000, 1000), (1400, 1000)], [(1100, 1000), (1100, 1050)]
SURPAC = """level 100,01-Jan-26,,ssi_styles:styles.ssi
0, 0.000, 0.000, 0.000, 0.000, 0.000, 0.000
1, 5000.000, 1000.000, 100.000, Pochylnia główna, 4.5, 1
1, 5300.000, 1000.000, 100.000, Pochylnia główna, 4.5, 2
0, 0.000, 0.000, 0.000,
1, 5100.000, 1000.000, 100.000,
1, 5100.000, 1050.000, 100.000
7, 5300.000, 1000.000, 100.000,
7, 5300.000, 1000.000, 20.000,
0, 0.000, 0.000, 0.000,
9, 1.0, 2.0, 3.0, peg
0, 0.000, 0.000, 0.000,
0, 0.000, 0.000, 0.000, END
"""
LINES = [[(500_000, 250_000, -300), (500_400, 250_000, -300)], [(500_100, 250_000, -300), (500_100, 250_050, -300)]]
KML = """<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2"><Document><Folder><name>Level 1</name>
<Placemark id="p1"><name>Ściana</name><description>old</description>
<ExtendedData><Data name="rock"><value>shale</value></Data></ExtendedData>
<MultiGeometry><LineString><tessellate>1</tessellate><coordinates>19,50,0 19,50.01,0</coordinates></LineString>
<Point><coordinates>19,50</coordinates></Point></MultiGeometry></Placemark>
<Placemark><visibility>0</visibility><LineString><coordinates>19,50 19.1,50</coordinates></LineString></Placemark>
</Folder><Folder><name>Old &amp; filled</name><visibility>0</visibility>
<Placemark><LineString><coordinates>19,50 19.02,50</coordinates></LineString></Placemark>
</Folder></Document></kml>"""

TEE = [[(0, 0), (400, 0)], [(200, 0), (200, 200)]]

CURVES = {
    "arc": lambda model: model.add_arc((20, 30, -5), 80, 300, 45),
    "tilted arc": lambda model: model.add_arc((20, 30, -5), 80, 10, 200, dxfattribs={"extrusion": (1, 2, -2)}),
    "clockwise bulge": lambda model: model.add_lwpolyline([(0, 0, -0.3), (90, 10, 0.01), (90, 200, 0)], "xyb"),
    "closed polyline": lambda model: model.add_lwpolyline([(0, 0, 0), (90, 0, 0), (90, 60, 0.5)], "xyb", close=True),
    "3D polyline": lambda model: model.add_polyline3d([(0, 0, 0), (50, 0, -7), (50, 40, -14)]),
    "ellipse": lambda model: model.add_ellipse((5, 5), (100, 20), 0.4, 0.5, 3),
    "fitted spline": lambda model: model.add_spline([(0, 0, 0), (60, 40, -5), (120, 0, -10), (200, 90, -20)]),
    "spline": lambda model: model.add_open_spline([(0, 0), (60, 90), (120, -40), (200, 50), (260, 0)]),
    "helix": lambda model: model.add_helix(30, 20, 2.5),
}

START = dt.date(2027, 1, 4)


def preview(*paths, into=None, **options):
    return Importer(paths).preview(ImportOptions(**options), into)


def imported(*paths, into=None, **options):
    """The project, which must plan at once."""
    result = preview(*paths, into=into, **options)
    assert not result.report.obstacles, result.report.obstacles
    assert errors_among(find_problems(result.project)) == []
    return result.project


def notes_text(result, kind):
    return "\n".join(note.text for note in result.report.of_kind(kind))


def asked_options(result):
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


def total_length(project):
    return sum(project.lengths.values())


def workbook(path, **sheets):
    with xlsxwriter.Workbook(path, {"default_date_format": "dd/mm/yyyy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return path


def zipped(path, *members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for member in members:
            archive.write(member, f"export/{member.name}")
    return path


def walls(*roadways, width=4.0, layer="Walls", height=0.0, more=()):
    """Return what draws the outline of these centre lines."""
    floor = shapely.union_all(
        [*shapely.buffer(list(map(shapely.LineString, roadways)), width / 2, cap_style="flat"), *more]
    )

    def draw(model):
        for ring in shapely.get_parts(floor.boundary):
            model.add_lwpolyline(ring.coords, dxfattribs={"layer": layer, "elevation": height})

    return draw
