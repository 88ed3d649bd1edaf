"""How lines become headings. The lines come as GeoJSON, which is quick to write."""

import math
from itertools import pairwise

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from mineplanner.files.importing.topology import parts_of
from tests.files.importing.samples import geojson, imported, lengths, notes_text, preview

grid_points = st.tuples(st.integers(0, 6), st.integers(0, 6)).map(lambda at: (at[0] * 500, at[1] * 500))


@pytest.fixture
def mine(tmp_path):
    return lambda *lines, names=(), **options: imported(geojson(tmp_path / "m.geojson", *lines, names=names), **options)


def curve(radius, first, last, steps):
    return [(radius * math.cos(at), radius * math.sin(at)) for at in np.radians(np.linspace(first, last, steps + 1))]


@pytest.mark.parametrize("gap", [0, 0.3, -0.3])
def test_a_t_junction_gives_three_headings(mine, gap):
    project = mine([(0, 0), (100, 0)], [(40, gap), (40, 50)])
    assert lengths(project) == [40, 50, 60]
    assert len(project.crossings) == 4


def test_an_overpass_gives_two_headings_that_do_not_meet(mine):
    project = mine([(0, 0, 0), (100, 0, 0)], [(40, -30, 6), (40, 50, 6)])
    assert lengths(project) == [80, 100]
    assert len(parts_of(project)) == 2


@pytest.mark.parametrize(
    ("other", "expected"),
    [
        ([(40, -30, 0), (40, 50, 0)], [30, 40, 50, 60]),
        ([(40, -30, 0.2), (40, 50, 0.2)], [30, 40, 50, 60]),
        ([(40, -30, -22.5), (40, 40, 30)], [37.5, 40, 50, 60]),
        ([(40, 0, 70), (40, 0, -20)], [20, 40, 60, 70]),
    ],
    ids=["level", "nearly level", "ramp", "shaft"],
)
def test_lines_that_cross_at_the_same_height_meet(mine, other, expected):
    assert lengths(mine([(0, 0, 0), (100, 0, 0)], other)) == expected


def test_three_lines_through_one_point_make_one_crossing(mine):
    project = mine([(-50, 0), (50, 0)], [(0.1, -50), (0.1, 50)], [(-30, -40), (30, 40)])
    assert (len(project.crossings), len(project.headings)) == (7, 6)


def test_ends_snap_within_the_tolerance_only(mine):
    lines = [(0, 0), (100, 0)], [(100.8, 0), (100.8, 50)]
    assert len(parts_of(mine(*lines))) == 2
    assert len(parts_of(mine(*lines, tolerance=1))) == 1


def test_segments_shorter_than_the_tolerance_keep_their_length(mine):
    points = curve(20, 0, 180, 300)
    assert lengths(mine(*pairwise(points))) == lengths(mine(points)) == [62.83]


def test_a_long_line_reaches_a_run_of_short_segments(mine):
    run = [(x / 5, 0) for x in range(101)]
    assert lengths(mine(*pairwise(run), [(5.2, 0.3), (5.2, 40)])) == [5.2, 14.8, 40]


def test_a_curve_that_leaves_at_a_tangent_is_not_fused(mine):
    assert lengths(mine([(50, -100), (50, 100)], curve(50, 0, 90, 36)), 1) == [78.5, 100, 100]


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (([(0, 0), (100, 0)], [(100, 0), (0, 0)]), 100),
        (([(0, 0), (100, 0)], [(60, 0), (150, 0)]), 150),
        (([(0, 0), (100, 0)], [(20, 0.1), (70, -0.2)]), 100),
        (([(0, 0), (60, 0), (60, 40)], [(0.1, 0.1), (59.9, 0.1), (59.9, 40.1)]), 100),
        ((curve(50, 0, 90, 36), curve(50.05, 20, 120, 47)), 104.7),
    ],
    ids=["twice", "overlap", "inside", "offset", "curves"],
)
def test_duplicate_and_overlapping_lines_merge(mine, lines, expected):
    assert lengths(mine(*lines)) == pytest.approx([expected], abs=0.2)


def test_a_run_is_one_heading_with_only_its_real_bends(mine):
    lines = [(0, 0), (10, 0)], [(20, 0), (10, 0)], [(20, 0), (20, 30)]
    assert [heading.via for heading in mine(*lines).headings] == [((20, 0, 0),)]
    assert lengths(mine(*lines, keep_lines=True)) == [10, 10, 30]


def test_lines_with_different_names_stay_apart(mine):
    project = mine([(0, 0), (10, 0)], [(10, 0), (30, 0)], [(30, 0), (70, 0)], names=("East", "East", "Łącznik"))
    assert [(each.name, project.lengths[each.id]) for each in project.headings] == [("East", 30), ("Łącznik", 40)]


def test_unconnected_parts_are_reported_and_each_gets_an_access(tmp_path):
    path = geojson(tmp_path / "m.geojson", [(0, 0, 5), (100, 0, 5)], [(0, 50, -10), (0, 90, 20)], [(7, 7), (7, 7)])
    result = preview(path)
    assert "2 unconnected parts: 1 heading, 100 m; 1 heading, 50 m" in notes_text(result, "warning")
    assert "1 line of no length" in notes_text(result, "skipped")
    assert [each.point for each in imported(path).crossings if each.access] == [(0, 0, 5), (0, 90, 20)]
    assert lengths(imported(path, largest_part=True)) == [100]
    assert "1 unconnected part: 1 heading, 50 m" in notes_text(preview(path, largest_part=True), "skipped")


@settings(max_examples=40)
@given(st.lists(st.lists(grid_points, min_size=2, max_size=4, unique=True), min_size=1, max_size=6))
def test_flat_lines_give_the_network_that_shapely_gives(tmp_path_factory, lines):
    project = imported(geojson(tmp_path_factory.getbasetemp() / "flat.geojson", *lines), tolerance=0.01)
    union = shapely.unary_union([shapely.LineString(line) for line in lines]).buffer(0.05)
    exact = shapely.union_all([shapely.LineString(line) for line in lines], grid_size=0.001)
    assert sum(project.lengths.values()) == pytest.approx(exact.length, abs=0.5)
    assert len(parts_of(project)) == shapely.get_num_geometries(union)


def test_the_places_where_lines_were_split_are_counted(tmp_path):
    lines = ([(1000, 1000), (1400, 1000)], [(1100, 1000), (1100, 1200)], [(1300, 1000), (1300, 1200)])
    assert "split lines at 2 places where" in notes_text(preview(geojson(tmp_path / "a.geojson", *lines)), "corrected")
