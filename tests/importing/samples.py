"""Small files to import, and a short way to import them."""

import json

import ezdxf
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


def workbook(path, **sheets):
    with xlsxwriter.Workbook(path, {"default_date_format": "dd/mm/yyyy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return path
