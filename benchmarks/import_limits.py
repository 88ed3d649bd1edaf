"""Gives `mineplanner import` the worst files under a 2 GB cap. Each must be refused in seconds. POSIX only.

Suffixes as arguments, such as `dxf kml`, choose among the files.
"""

import json
import random
import sys
import tempfile
import zipfile
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
import pyogrio.raw
import shapely
import xlsxwriter

from benchmarks.importing import run_import

LINE = "0\nLINE\n10\n0\n20\n0\n11\n9\n21\n0\n"
KML_LINE = "<Placemark><LineString><coordinates>{}</coordinates></LineString></Placemark>"
ODS_CELL = '<table:table-cell office:value-type="float" office:value="1" table:number-columns-repeated="16000"/>'

Write = Callable[[Path], object]


def text(make: Callable[[], str]) -> Write:
    return lambda path: path.write_text(make())


def dxf(blocks: Iterable[str], entities: str) -> str:
    named = "".join(f"0\nBLOCK\n2\nB{number}\n{body}0\nENDBLK\n" for number, body in enumerate(blocks))
    return f"0\nSECTION\n2\nBLOCKS\n{named}0\nENDSEC\n0\nSECTION\n2\nENTITIES\n{entities}0\nENDSEC\n0\nEOF\n"


def insert(block: int, grid: int = 1) -> str:
    return f"0\nINSERT\n2\nB{block}\n10\n1\n20\n1\n70\n{grid}\n71\n{grid}\n44\n20\n45\n20\n"


def nested(depth: int, copies: int, innermost: str = LINE) -> str:
    return dxf([*(insert(level + 1) * copies for level in range(depth)), innermost], insert(0))


def tangle(count: int) -> str:
    rng = random.Random(0)
    lines = [[[rng.uniform(0, 5000) for _ in "xy"] for _ in "ab"] for _ in range(count)]
    return json.dumps({"type": "MultiLineString", "coordinates": lines})


def stray_cell(cell: str) -> Write:
    def write(path: Path) -> None:
        with xlsxwriter.Workbook(path) as book:
            sheet = book.add_worksheet()
            sheet.write("A1", "from")
            sheet.write(cell, "stray")

    return write


def unpacks_to_a_gigabyte(path: Path) -> None:
    stray_cell("B1")(path)
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:  # noqa: SIM117
        with archive.open("xl/worksheets/sheet2.xml", "w") as part:
            for _ in range(110):
                part.write(b" " * 10_000_000)


def repeated_rows(path: Path) -> None:
    row = f'<table:table-row table:number-rows-repeated="1000000">{ODS_CELL}</table:table-row>'
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f'<office:body><table:table table:name="A">{row}</table:table></office:body>')


def gis_lines(count: int) -> Write:
    def write(path: Path) -> None:
        shapes = np.array([shapely.LineString([(0, 0), (9, 0)]).wkb] * count, dtype=object)
        options = {"SPATIAL_INDEX": "NO"}
        pyogrio.raw.write(path, shapes, [], [], geometry_type="LineString", crs="EPSG:2180", layer_options=options)

    return write


def kml(body: str, head: str = "") -> str:
    return f'<?xml version="1.0"?>{head}<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{body}</Document></kml>'


def swelling_entities() -> str:
    entities = "".join(f'<!ENTITY e{level + 1} "{f"&e{level};" * 10}">' for level in range(12))
    return kml("<name>&e12;</name>", f'<!DOCTYPE kml [<!ENTITY e0 "x">{entities}]>')


def kmz_of_a_gigabyte(path: Path) -> None:
    with (
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("a.kml", "w") as part,
    ):
        for _ in range(100):
            part.write(b" " * 10_000_000)


FILES: list[tuple[str, str, Write]] = [
    ("a block in itself", "dxf", text(lambda: dxf([insert(0)], insert(0)))),
    ("blocks 20,000 deep", "dxf", text(lambda: nested(20_000, 1))),
    ("10^30 lines in blocks", "dxf", text(lambda: nested(30, 10))),
    ("10^30 texts in blocks", "dxf", text(lambda: nested(30, 10, "0\nTEXT\n"))),
    ("a grid of 10^9 blocks", "dxf", text(lambda: dxf([LINE], insert(0, grid=32_000)))),
    ("250,000 separate lines", "dxf", text(lambda: dxf([LINE], insert(0, grid=500)))),
    ("90 MB of lines", "dxf", text(lambda: dxf([], LINE * 3_300_000))),
    ("one polyline of 90 MB", "dxf", text(lambda: dxf([], "0\nLWPOLYLINE\n" + "10\n1\n20\n1\n" * 9_000_000))),
    ("20,000 lines in a tangle", "geojson", text(lambda: tangle(20_000))),
    ("JSON a million deep", "geojson", text(lambda: '{"type": ' + "[" * 10**6 + "]" * 10**6 + "}")),
    ("10 million Surpac points", "str", text(lambda: "a,,,\n" + "1,1,2,3,\n" * 10**7 + "0,0,0,0,END\n")),
    (
        "a million Surpac strings",
        "str",
        text(lambda: "a,,,\n" + "1,1,2,3\n1,2,2,3\n0,0,0,0\n" * 10**6 + "0,0,0,0,END\n"),
    ),
    ("a GeoPackage of 400,000 lines", "gpkg", gis_lines(400_000)),
    ("a shapefile of 400,000 lines", "shp", gis_lines(400_000)),
    ("a million placemarks", "kml", text(lambda: kml("<Placemark/>" * 10**6))),
    ("a placemark of 90 MB", "kml", text(lambda: kml(KML_LINE.format("1,2 " * 22_000_000)))),
    ("KML 100,000 folders deep", "kml", text(lambda: kml("<Folder>" * 10**5 + "</Folder>" * 10**5))),
    ("10^12 letters in KML", "kml", text(swelling_entities)),
    ("a KMZ of a gigabyte", "kmz", kmz_of_a_gigabyte),
    ("a workbook of a gigabyte", "xlsx", unpacks_to_a_gigabyte),
    ("a range of 17 billion cells", "xlsx", stray_cell("XFD1048576")),
    ("a range of 90 million cells", "xlsx", stray_cell("CL1000000")),
    ("16 billion repeated cells", "ods", repeated_rows),
    ("90 MB of commas", "csv", text(lambda: "," * 90_000_000)),
    ("a cell of 90 MB", "csv", text(lambda: "from,to,length\nA,B," + "1" * 90_000_000)),
    ("a million rows", "csv", text(lambda: "from,to,length\n" + "A,B,1\n" * 1_000_000)),
    ("dates centuries away", "csv", text(lambda: "from,to,length,due\n" + "A,B,1,9026-01-01\n" * 10_000)),
]


def main() -> int:
    all_refused = True
    with tempfile.TemporaryDirectory() as folder:
        for name, suffix, write in (each for each in FILES if each[1] in sys.argv[1:] or not sys.argv[1:]):
            path = Path(folder, f"hard.{suffix}")
            write(path)
            outcome = run_import(path, "--start", "2026-01-05")
            print(
                f"{name:<30} status {outcome.status:<3}{outcome.cpu_seconds:5.1f} s of CPU  {outcome.message[:80]}",
                flush=True,
            )
            all_refused &= outcome.status == 2
    return 0 if all_refused else 1


if __name__ == "__main__":
    sys.exit(main())
