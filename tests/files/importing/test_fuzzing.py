"""Whatever a file holds, the outcome is a project that saves and opens again, or a message."""

import datetime as dt
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mineplanner.files.importing.flaws import FLAW_TITLES
from mineplanner.files.importing.repairs import PAST_TENSE
from mineplanner.files.project_file import project_from_bytes, project_to_bytes
from tests.files.importing.samples import (
    CURVES,
    KML,
    LINES,
    SURPAC,
    drawing,
    features,
    gis_file,
    preview,
    workbook,
    written,
    zipped,
)
from tests.mines import tee

COLUMNS = ["id", "name", "from", "to", "length", "due", "after", "machine", "rate_factor", "via", "driven"]
CELLS = ["", "A", "B", "East", "0", "1", "-1", "1,250", "2.5", "1e400", "1e-320", "03/04/2026", "0001-01-01", "yes"]
NUMBERS = [b"0", b"-1", b"1", b"2", b"1e308", b"-1e-308", b"nan", b"inf", b"32767", b"", b"LINE", b"ENDSEC", b"\xff"]

byte_changes = st.lists(st.tuples(st.integers(0, 10**6), st.integers(0, 255)), min_size=1, max_size=4)

values = st.recursive(
    st.floats() | st.integers(-200, 200) | st.none() | st.text(max_size=2), lambda inner: st.lists(inner, max_size=4)
)
positions = st.lists(st.lists(st.integers(-3, 3) | st.floats(-300, 300), min_size=2, max_size=3), max_size=4)

corners = st.tuples(st.integers(0, 12), st.integers(0, 12), st.sampled_from([0, 0, 0, 1])).map(
    lambda at: [4 * v for v in at]
)
scribbles = st.lists(
    st.tuples(st.lists(corners, min_size=2, max_size=5), st.sampled_from(["L1", "L2", "X"])), min_size=1, max_size=6
)
COLUMNS += ["x", "y", "x1", "y1", "x2", "y2", "access", "type", "available_from", "record"]
CELLS += ['"', "[1]", "[[1,2,3]]", '{"roadheader": 0}', "heading", "project", "x" * 300, "²", "RH-1", "roadheader"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzzing")


def assert_project_or_message(path, merges=False, **options):
    result = preview(path, into=tee() if merges else None, start=dt.date(2026, 1, 5), bad_rows="blank", **options)
    assert result.project or result.report.obstacles
    if result.project:
        assert project_from_bytes(project_to_bytes(result.project), path) == result.project


def mutated(content, changes):
    damaged = bytearray(content)
    for place, byte in changes:
        damaged[place % len(damaged)] = byte
    return bytes(damaged)


@settings(max_examples=80)
@given(
    st.sampled_from([[], ["from", "to", "length"], ["x1", "y1", "x2", "y2"], ["id", "due"]]),
    st.lists(st.sampled_from(COLUMNS), max_size=4),
    st.lists(st.lists(st.sampled_from(CELLS) | st.text(max_size=3), min_size=7, max_size=7), max_size=4),
    st.booleans(),
)
def test_tables(folder, usual, others, rows, merges):
    header = usual + others
    text = "\n".join(";".join(row[: len(header)]) for row in (header, *rows))
    assert_project_or_message(written(folder / "a.csv", text), merges)


@settings(max_examples=60)
@given(st.sampled_from(["LineString", "MultiLineString"]), values | st.lists(positions, max_size=4), st.booleans())
def test_geojson(folder, kind, coordinates, merges):
    text = json.dumps({"type": "Feature", "geometry": {"type": kind, "coordinates": coordinates}})
    assert_project_or_message(written(folder / "a.geojson", text), merges)


@pytest.fixture(scope="module")
def drawings(folder):
    def draw(model):
        model.doc.blocks.new("Stub").add_line((0, 0), (20, 5))
        model.add_blockref("Stub", (0, 0)).grid((2, 2), (30, 30))
        for name in ("arc", "closed polyline", "3D polyline", "ellipse", "spline"):
            CURVES[name](model)

    text = drawing(folder / "text.dxf", draw).read_bytes().replace(b"\r", b"")
    body = text[text.index(b"  0\nSECTION\n  2\nBLOCKS") : text.index(b"  0\nSECTION\n  2\nOBJECTS")]
    return body + b"0\nEOF\n", drawing(folder / "binary.dxf", CURVES["3D polyline"], "R12", fmt="bin").read_bytes()


@settings(max_examples=60)
@given(st.lists(st.tuples(st.integers(0, 10**4), st.sampled_from(NUMBERS)), min_size=1, max_size=4))
def test_text_dxf(folder, drawings, changes):
    lines = drawings[0].split(b"\n")
    for place, value in changes:
        lines[(2 * place + 1) % len(lines)] = value
    (folder / "a.dxf").write_bytes(b"\n".join(lines))
    assert_project_or_message(folder / "a.dxf")


@settings(max_examples=40)
@given(byte_changes)
def test_binary_dxf(folder, drawings, changes):
    (folder / "a.dxf").write_bytes(mutated(drawings[1], changes))
    assert_project_or_message(folder / "a.dxf")


@settings(max_examples=5)
@given(byte_changes)
def test_workbooks(folder, changes):
    path = workbook(folder / "a.xlsx", Mine=[["from", "to", "length"], [1, 2, 100]])
    path.write_bytes(mutated(path.read_bytes(), changes))
    assert_project_or_message(path)


@pytest.fixture(scope="module")
def mine_files(folder):
    for name in ("a.gpkg", "a.shp"):
        gis_file(folder / name, LINES, name=["Main", "Gate"], due=[12, 30])
    zipped(folder / "a.kmz", written(folder / "a.kml", KML))
    written(folder / "a.str", SURPAC)
    names = ("a.str", "a.kml", "a.kmz", "a.gpkg", "a.shp", "a.shx", "a.dbf", "a.prj")
    return {name: (folder / name).read_bytes() for name in names}


@settings(max_examples=120)
@given(st.data(), byte_changes, st.booleans())
def test_strings_and_gis_files(folder, mine_files, data, changes, merges):
    path = folder / data.draw(st.sampled_from(list(mine_files)))
    path.write_bytes(mutated(mine_files[path.name], changes))
    try:
        assert_project_or_message(path, merges)
    finally:
        path.write_bytes(mine_files[path.name])


@settings(max_examples=60)
@given(
    scribbles,
    st.sampled_from([{"walls": True}, {"revise": True}, {"close_gaps": 9}, {"layer_heights": {"L1": -9}}]),
    st.dictionaries(st.sampled_from(list(FLAW_TITLES)), st.sampled_from(list(PAST_TENSE)), max_size=2),
)
def test_walls_repairs_and_revisions_of_any_lines(folder, lines, options, repairs):
    path = features(folder / "a.geojson", *((points, {"layer": layer}) for points, layer in lines))
    assert_project_or_message(path, "revise" in options, repairs=repairs, **options)
