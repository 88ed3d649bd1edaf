"""Gives the program the largest and the worst files under a 2 GB cap. Each must be answered in seconds. POSIX only.

Suffixes as arguments, such as `mineplan dxf`, choose among the files.
"""

import json
import random
import resource
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
import pyogrio.raw
import shapely
import xlsxwriter

MEMORY_CAP = 2_000_000_000
ACCEPTED, REFUSED = 0, 2
HEAD = '{"format": "mineplanner", "version": 1, '
LINE = "0\nLINE\n10\n0\n20\n0\n11\n9\n21\n0\n"
KML_LINE = "<Placemark><LineString><coordinates>{}</coordinates></LineString></Placemark>"
ODS_CELL = '<table:table-cell office:value-type="float" office:value="1" table:number-columns-repeated="16000"/>'

Write = Callable[[Path], object]


def text(make: Callable[[], str]) -> Write:
    return lambda path: path.write_text(make())


def chain(count: int, /, **keys: object) -> str:
    """Return a project with a line of headings from a shaft, each of which has these keys."""
    return json.dumps(
        {
            "format": "mineplanner",
            "version": 2,
            "calendar": {"start": "2027-01-04"},
            "crossings": [{"id": f"X{n}", "x": 10 * n, "y": 0, "access": n == 0} for n in range(count + 1)],
            "headings": [{"id": f"H{n}", "from": f"X{n}", "to": f"X{n + 1}", **keys} for n in range(count)],
            "machine_types": [{"id": "crew", "drive_rate": 4, "drive_cost": 1200, "idle_cost": 800}],
            "machines": [{"id": f"M{n}", "type": "crew"} for n in range(200)],
        }
    )


def with_lists(project: str, **lists: object) -> str:
    return json.dumps(json.loads(project) | lists)


def jobs(count: int, *, is_circle: bool = False) -> str:
    """Return a project with jobs that each wait for the one before."""
    first = f"J{count - 1}" if is_circle else "H0"
    return with_lists(
        chain(10), jobs=[{"id": f"J{n}", "days": 0.1, "after": [f"J{n - 1}" if n else first]} for n in range(count)]
    )


def downtime(count: int) -> str:
    spans = [{"from": n / 100, "to": (n + 0.5) / 100} for n in range(count)]
    return with_lists(chain(10), machines=[{"id": "M", "type": "crew", "downtime": spans}])


def capacity_changes(count: int) -> str:
    changes = [{"from": n / 100, "capacity": 1 + n % 2} for n in range(count)]
    return with_lists(chain(10, uses={"air": 1}), resources=[{"id": "air", "capacity": 1, "changes": changes}])


def dxf(blocks: Iterable[str], entities: str) -> str:
    named = "".join(f"0\nBLOCK\n2\nB{number}\n{body}0\nENDBLK\n" for number, body in enumerate(blocks))
    return f"0\nSECTION\n2\nBLOCKS\n{named}0\nENDSEC\n0\nSECTION\n2\nENTITIES\n{entities}0\nENDSEC\n0\nEOF\n"


def insert(block: int, grid: int = 1) -> str:
    return f"0\nINSERT\n2\nB{block}\n10\n1\n20\n1\n70\n{grid}\n71\n{grid}\n44\n20\n45\n20\n"


def nested_blocks(depth: int, copies: int, innermost: str = LINE) -> str:
    return dxf([*(insert(level + 1) * copies for level in range(depth)), innermost], insert(0))


def random_lines(count: int) -> str:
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


def workbook_of_a_gigabyte(path: Path) -> None:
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


def expanding_entities() -> str:
    entities = "".join(f'<!ENTITY e{level + 1} "{f"&e{level};" * 10}">' for level in range(12))
    return kml("<name>&e12;</name>", f'<!DOCTYPE kml [<!ENTITY e0 "x">{entities}]>')


def kmz_of_a_gigabyte(path: Path) -> None:
    with (
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("a.kml", "w") as part,
    ):
        for _ in range(100):
            part.write(b" " * 10_000_000)


# The name of each project, the exit status that `check` should give it, and its text.
PROJECTS: list[tuple[str, int, Callable[[], str]]] = [
    ("200 headings", ACCEPTED, lambda: chain(200)),
    ("2,000 headings", ACCEPTED, lambda: chain(2000)),
    ("10,000 headings, 200 machines", ACCEPTED, lambda: chain(10_000)),
    ("10,000 headings of 100 bends", ACCEPTED, lambda: chain(10_000, via=[[1.5, 2.5, 3.5]] * 100)),
    ("10,001 headings", REFUSED, lambda: chain(10_001)),
    ("500,000 headings", REFUSED, lambda: chain(500_000)),
    ("101 MB", REFUSED, lambda: HEAD + " " * 101_000_000 + "}"),
    ("nested a million deep", REFUSED, lambda: HEAD + '"name": ' + "[" * 10**6 + "]" * 10**6 + "}"),
    ("30 million empty lists", REFUSED, lambda: HEAD + '"plans": [' + "[]," * 30_000_000 + "[]]}"),
    ("2.9 million empty objects", REFUSED, lambda: HEAD + '"plans": [' + "{}," * 2_900_000 + "{}]}"),
    ("5.9 million unknown keys", REFUSED, lambda: HEAD + ",".join(f'"k{n}":0' for n in range(5_900_000)) + "}"),
    ("5 million unknown ids", REFUSED, lambda: chain(1000, after=[f"h{n}" for n in range(5000)])),
    ("a fault after 5 million ids", REFUSED, lambda: chain(1, after=["H0"] * 5_000_000 + [0])),
    (
        "99 MB of wide text",
        REFUSED,
        lambda: HEAD + '"currency": 1, "name": "🪨\\ud83d\\ude00' + "a" * 99_000_000 + '"}',
    ),
    ("a date centuries away", REFUSED, lambda: chain(10_000, due="9027-01-04")),
    ("10,000 headings in deadlock", REFUSED, lambda: chain(10_000, after=["H9999"])),
    ("5,000 jobs in a row", ACCEPTED, lambda: jobs(5000)),
    ("5,000 jobs in a circle", REFUSED, lambda: jobs(5000, is_circle=True)),
    ("500,000 jobs", REFUSED, lambda: jobs(500_000)),
    ("a million spans of downtime", REFUSED, lambda: downtime(1_000_000)),
    ("a million changes of capacity", REFUSED, lambda: capacity_changes(1_000_000)),
    ("4 million unknown resources", REFUSED, lambda: chain(1000, uses={f"r{n}": 1 for n in range(4000)})),
]
# The name, suffix and writer of each file that `import` should refuse.
IMPORTS: list[tuple[str, str, Write]] = [
    ("a block in itself", "dxf", text(lambda: dxf([insert(0)], insert(0)))),
    ("blocks 20,000 deep", "dxf", text(lambda: nested_blocks(20_000, 1))),
    ("10^30 lines in blocks", "dxf", text(lambda: nested_blocks(30, 10))),
    ("10^30 texts in blocks", "dxf", text(lambda: nested_blocks(30, 10, "0\nTEXT\n"))),
    ("a grid of 10^9 blocks", "dxf", text(lambda: dxf([LINE], insert(0, grid=32_000)))),
    ("250,000 separate lines", "dxf", text(lambda: dxf([LINE], insert(0, grid=500)))),
    ("90 MB of lines", "dxf", text(lambda: dxf([], LINE * 3_300_000))),
    ("one polyline of 90 MB", "dxf", text(lambda: dxf([], "0\nLWPOLYLINE\n" + "10\n1\n20\n1\n" * 9_000_000))),
    ("20,000 lines in a tangle", "geojson", text(lambda: random_lines(20_000))),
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
    ("10^12 letters in KML", "kml", text(expanding_entities)),
    ("a KMZ of a gigabyte", "kmz", kmz_of_a_gigabyte),
    ("a workbook of a gigabyte", "xlsx", workbook_of_a_gigabyte),
    ("a range of 17 billion cells", "xlsx", stray_cell("XFD1048576")),
    ("a range of 90 million cells", "xlsx", stray_cell("CL1000000")),
    ("16 billion repeated cells", "ods", repeated_rows),
    ("90 MB of commas", "csv", text(lambda: "," * 90_000_000)),
    ("a cell of 90 MB", "csv", text(lambda: "from,to,length\nA,B," + "1" * 90_000_000)),
    ("a million rows", "csv", text(lambda: "from,to,length\n" + "A,B,1\n" * 1_000_000)),
    ("dates centuries away", "csv", text(lambda: "from,to,length,due\n" + "A,B,1,9026-01-01\n" * 10_000)),
]


def gets_status(name: str, expected: int, command: str, path: Path, *flags: str) -> bool:
    """Run the command on the file under the cap, print the outcome, and return whether the status is as expected."""

    def cap_memory() -> None:
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))

    words = [sys.executable, "-m", "mineplanner", command, str(path), *flags]
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(words, capture_output=True, text=True, errors="replace", preexec_fn=cap_memory)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    message = (done.stderr or done.stdout).partition("\n")[0].removeprefix(f"{path}: ")
    verdict = "ok" if done.returncode == expected else "FAILED"
    print(f"{verdict:<7}{name:<30} status {done.returncode:<3}{seconds:5.1f} s of CPU  {message[:70]}", flush=True)
    return done.returncode == expected


def main(suffixes: list[str]) -> int:
    results = []
    with tempfile.TemporaryDirectory() as folder:
        project = Path(folder, "mine.mineplan")
        for name, expected, make_text in PROJECTS:
            if not suffixes or "mineplan" in suffixes:
                project.write_text(make_text(), encoding="utf-8")
                results.append(gets_status(name, expected, "check", project))
        for name, suffix, write in IMPORTS:
            if not suffixes or suffix in suffixes:
                write(path := Path(folder, f"input.{suffix}"))
                results.append(gets_status(name, REFUSED, "import", path, "-o", str(project), "--start", "2026-01-05"))
    return 0 if results and all(results) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
