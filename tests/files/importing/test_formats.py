"""Files that are broken, of another format, or beyond the limits."""

import re
import struct
import threading
from concurrent.futures import CancelledError
from pkgutil import resolve_name

import pytest
import xlsxwriter

from mineplanner.files.importing.drawings import drawing as drawing_module
from mineplanner.files.importing.formats import FORMATS
from mineplanner.files.importing.import_report import ImportReport
from mineplanner.files.importing.importer import Importer
from mineplanner.files.importing.options import ImportOptions
from tests.files.importing.samples import (
    KML,
    LINES,
    SURPAC,
    drawing,
    geojson,
    gis_file,
    notes_text,
    preview,
    workbook,
    written,
    zipped,
)


def refusal(path):
    result = preview(path)
    assert result.project is None
    assert path.name in notes_text(result, "error")
    return notes_text(result, "error")


def one_line(model):
    model.add_line((0, 0), (100, 0))


MAKERS = {
    "text.dxf": lambda path: drawing(path, one_line, "R12"),
    "binary.dxf": lambda path: drawing(path, one_line, "R12", fmt="bin"),
    "mine.geojson": lambda path: geojson(path, [(0, 0), (100, 0)]),
    "mine.str": lambda path: written(path, SURPAC),
    "mine.shp": lambda path: gis_file(path, LINES),
    "mine.kml": lambda path: written(path, KML),
    "mine.gpkg": lambda path: gis_file(path, LINES),
    "mine.xlsx": lambda path: workbook(path, Mine=[["from", "to", "length"], [1, 2, 100]]),
    "mine.csv": lambda path: written(path, 'from,to,length,notes\nA,B,100,"a long note about this heading"\n'),
}


@pytest.mark.parametrize("name", MAKERS)
def test_a_truncated_or_empty_file(tmp_path, name):
    path = MAKERS[name](tmp_path / name)
    path.write_bytes(path.read_bytes()[:-25])
    assert re.search("cut short|not valid JSON|is a damaged", refusal(path))
    path.write_bytes(b"")
    assert "is empty" in refusal(path)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("plan.dxf", b"AC1032" + bytes(200), "is a DWG drawing; save it from CAD as DXF"),
        ("plan.dxf", b"from,to\nA,B\n", "is not a DXF drawing"),
        ("plan.dxf", b"0\nSECTION\n2\nENTITIES\n0\nLINE\n10\n1,5\n20\n0\n0\nENDSEC\n0\nEOF\n", "near line"),
        ("plan.xlsx", b"%PDF-1.7", "is a PDF document"),
        ("plan.csv", b"\x89PNG\r\n\x1a\n" + bytes(range(32)) * 4, "is neither a drawing"),
        ("plan.txt", b"Minutes\n", "is not a table"),
        ("plan.json", b'{"format": "mineplanner"}', "is a project already"),
        ("plan.geojson", b"[" * 100_000, "nested too deeply"),
        ("plan.geojson", b'{"type": "LineString", "coordinates": [[0, 0], [1e15, 0]]}', "from the origin"),
        ("plan.csv", b"from,to,length\n", "no heading to import"),
        ("plan.csv", b"from,to,length\n" + b"A,B,1\n" * 10_001, "10,001 headings are more than the limit of 10,000"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_something_else(tmp_path, name, content, cause):
    (tmp_path / name).write_bytes(content)
    assert cause in refusal(tmp_path / name)


@pytest.mark.parametrize(
    ("depth", "copies", "innermost", "cause"),
    [(3, 1, "B0", "contains itself"), (60, 1, None, "nested more than 32 deep"), (12, 10, None, "blocks multiply")],
)
def test_blocks_without_end(tmp_path, depth, copies, innermost, cause):
    def draw(model):
        blocks = [model, *(model.doc.blocks.new(f"B{level}") for level in range(depth))]
        for level in range(depth * copies):
            blocks[level // copies].add_blockref(f"B{level // copies}", (level, 0))
        blocks[-1].add_blockref(innermost, (0, 0)) if innermost else one_line(blocks[-1])

    assert cause in refusal(drawing(tmp_path / "blocks.dxf", draw, "R12"))


def test_a_workbook_that_claims_a_huge_range(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "far.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "from")
        sheet.write("XFD1048576", "stray")
    assert "a cell so far from the rest" in refusal(tmp_path / "far.xlsx")


def test_a_workbook_that_unpacks_to_gigabytes(tmp_path):
    path = MAKERS["mine.xlsx"](tmp_path / "mine.xlsx")
    content = bytearray(path.read_bytes())
    struct.pack_into("<I", content, content.index(b"PK\x01\x02") + 24, 3_000_000_000)  # the first part's size
    path.write_bytes(content)
    assert "unpacks to more than the limit" in refusal(path)


def test_a_kmz_that_unpacks_to_gigabytes(tmp_path):
    path = zipped(tmp_path / "mine.kmz", MAKERS["mine.kml"](tmp_path / "doc.kml"))
    content = bytearray(path.read_bytes())
    struct.pack_into("<I", content, content.index(b"PK\x01\x02") + 24, 3_000_000_000)
    path.write_bytes(content)
    assert "larger than the limit" in refusal(path)


@pytest.mark.parametrize("name", ["mine.str", "mine.shp", "mine.gpkg", "mine.kml"])
def test_each_reader_keeps_to_the_limit_on_lines(tmp_path, monkeypatch, name):
    monkeypatch.setattr(drawing_module, "MAX_LINES", 1)
    assert "more than the limit of 1 lines" in refusal(MAKERS[name](tmp_path / name))


def test_an_import_tells_its_progress_and_stops_at_any_stage(tmp_path):
    path, stages = MAKERS["text.dxf"](tmp_path / "mine.dxf"), []
    Importer([path]).preview(ImportOptions(), None, ImportReport(lambda fraction, stage: stages.append(stage)))
    assert {"Reading mine.dxf", "Snapping ends", "Finding crossings", "Joining segments"} <= set(stages)
    for last in stages[:-1]:
        cancel = threading.Event()
        report = ImportReport(lambda _, stage, last=last, cancel=cancel: stage == last and cancel.set(), cancel)
        with pytest.raises(CancelledError):
            Importer([path]).preview(ImportOptions(), None, report)


@pytest.mark.parametrize(
    ("name", "content", "advice"),
    [
        ("plan.dwg", b"AC1032\0\0", "a DWG drawing; save it from CAD as DXF"),
        ("plan.DUF", b"PK\x03\x04", "from Deswik.CAD as DXF"),
        ("plan.vsm", b"\x1f\x8b", "from Ventsim as DXF"),
        ("plan.dm", b"STRINGS ", "from Studio as DXF"),
        ("plan.str", b"plan,01-Jan-26,,\n0, 0.0\n\0\0\0\0\1@\xb3\x88" + bytes(range(200)), "from Surpac as text"),
        ("legs.txt", b"*begin adit\n1 2 10.0 090 -5\n", "a cave survey (Survex)"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_closed_format_is_recognised_and_says_what_to_export(tmp_path, name, content, advice):
    (tmp_path / name).write_bytes(content)
    assert advice in notes_text(preview(tmp_path / name), "error")


@pytest.mark.parametrize("file_format", FORMATS, ids=lambda each: each.name)
def test_each_format_names_a_reader(file_format):
    assert callable(resolve_name(f"mineplanner.files.importing.{file_format.reader}"))
