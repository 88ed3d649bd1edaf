"""Coverage-guided fuzzing of every reader. Any outcome but a project or a message stops it, and leaves the file.

It needs atheris (`pip install atheris`), and takes libFuzzer's flags:

    python -m benchmarks.fuzzing table -max_total_time=60
"""

import datetime as dt
import json
import sys
import tempfile
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import atheris
import ezdxf
import numpy as np
import pyogrio.raw
import shapely

with atheris.instrument_imports(include=["mineplanner"]):
    from mineplanner.files.exporting import export
    from mineplanner.files.importing.options import ImportOptions
    from mineplanner.files.importing.pipeline import Importer
    from mineplanner.files.project_file import load_project, project_from_bytes, project_to_bytes
    from mineplanner.model.problems import InputError
    from mineplanner.model.readiness import find_problems

SMALL_MINE = Path(__file__).parent / "instances" / "mesh-8-dear.mineplan"
SUFFIXES = {"project": ".mineplan", "table": ".csv", "workbook": ".xlsx", "dxf": ".dxf", "geojson": ".geojson"}
SUFFIXES |= {"surpac": ".str", "geopackage": ".gpkg", "shapefile": ".shp", "kml": ".kml", "walls": ".geojson"}
LIMITS = ["-timeout=20", "-rss_limit_mb=2000"]
OPTIONS = ImportOptions(start=dt.date(2026, 1, 5), bad_rows="blank", decimal="point")
TABLES = (
    "id;from;to;length (ft);due;after\nA;1;2;10,5;14.03.2026;\nB;2;3;0;12;A\n",
    "X1,Y1,Z1,X2,Y2,Z2,name\n0,0,0,50,0,0,Main\n50.2,0,0,50,80,-5,North\n",
    "id\tdue\nH1\t3 Apr 2026\nH2\t46031\n",
)


def write_seeds(reader: str, folder: Path) -> None:
    seed = folder / f"seed{SUFFIXES[reader]}"
    if reader == "project":
        seed.write_bytes(SMALL_MINE.read_bytes())
    elif reader == "surpac":
        seed.write_text("a,,,\n0,0,0,0,0,0,0\n1,0,0,0,East\n1,90,0,-5,East\n0,0,0,0,\n0,0,0,0,END\n")
    elif reader in ("shapefile", "kml"):
        # A shapefile's other files stay as they are, beside the input.
        shapes = shapely.to_wkb([shapely.LineString([(19, 50), (19.01, 50)])])
        whole = folder.with_name(f"input{seed.suffix}")
        pyogrio.raw.write(
            whole, shapes, [np.array(["East"], object)], ["name"], geometry_type="LineString", crs="EPSG:4326"
        )
        seed.write_bytes(whole.read_bytes())
    elif reader in ("geojson", "walls"):
        lines = [[[0, 0], [90, 0]], [[0, 4], [40, 4], [40, 50, 0], [44, 50], [44, 4], [90, 4.2]]]
        shape = {"type": "MultiLineString", "coordinates": lines}
        feature = {"type": "Feature", "properties": {"name": "East"}, "geometry": shape}
        seed.write_text(json.dumps({"type": "FeatureCollection", "crs": "EPSG:2180", "features": [feature]}))
    elif reader == "dxf":
        _write_drawings(seed)
    else:
        export(load_project(SMALL_MINE), None, seed)
        for number, text in enumerate(TABLES if reader == "table" else ()):
            (folder / f"{number}.csv").write_text(text)


def _write_drawings(seed: Path) -> None:
    for version in ("R12", "R2010"):
        document = ezdxf.new(version)  # type: ignore[attr-defined]
        model = document.modelspace()
        document.blocks.new("Stub").add_arc((0, 0), 20, 0, 90)
        model.add_blockref("Stub", (0, 0)).grid((2, 2), (30, 30))
        model.add_polyline2d([(0, 0, 1), (100, 0, 0)], format="xyb")
        if version == "R12":
            document.saveas(seed.with_name("binary.dxf"), fmt="bin")
            continue
        model.add_lwpolyline([(0, 5), (50, 5), (50, -80)])
        model.add_ellipse((5, 5), (100, 20), 0.4, 0.5, 3)
        model.add_spline([(0, 0), (60, 40), (120, 0)])
        document.saveas(seed)
    # Without the tables and objects, a mutation is likelier to hit geometry.
    text = seed.read_text()
    seed.write_text(
        text[text.index("  0\nSECTION\n  2\nBLOCKS") : text.index("  0\nSECTION\n  2\nOBJECTS")] + "0\nEOF\n"
    )


def main() -> None:
    reader, *flags = sys.argv[1:] or [""]
    if reader not in SUFFIXES:
        sys.exit(f"usage: python -m benchmarks.fuzzing {'|'.join(SUFFIXES)} [libFuzzer's flags]")
    folder = Path(tempfile.mkdtemp(prefix="fuzzing-"))
    corpus, path, mine = folder / "corpus", folder / f"input{SUFFIXES[reader]}", load_project(SMALL_MINE)
    corpus.mkdir()
    write_seeds(reader, corpus)

    def read(content: bytes) -> None:
        project = None
        if reader == "project":
            with suppress(InputError):
                project = project_from_bytes(content, path)
        else:
            path.write_bytes(content)
            project = (
                Importer([path])
                .preview(replace(OPTIONS, walls=reader == "walls"), mine if len(content) % 2 else None)
                .project
            )
        if project:
            find_problems(project_from_bytes(project_to_bytes(project), path))

    atheris.Setup([sys.argv[0], str(corpus), f"-artifact_prefix={folder}/", *LIMITS, *flags], read)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
