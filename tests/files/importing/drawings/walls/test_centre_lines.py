"""Centre lines from walls. Each plan is drawn from centre lines that are known."""

import json
import math
import random
from collections import Counter

import numpy as np
import pytest
import shapely

from benchmarks.wall_plans import longwalls, pillars, true_length, write_plan
from mineplanner import InputError, import_files
from mineplanner.files.importing.topology import parts_of
from mineplanner.model.plausibility import standing_warnings
from tests.files.importing.samples import TEE, drawing, imported, lengths, notes_text, preview, total_length, walls


@pytest.fixture
def plan(tmp_path):
    return lambda *draws, **options: drawing(
        tmp_path / "a.dxf", lambda model: [each(model) for each in draws], **options
    )


def ends_and_junctions(project):
    return {arms: count for arms, count in Counter(map(len, project.headings_at.values())).items() if arms != 2}


def test_walls_are_warned_of_until_they_are_read_as_walls(plan):
    path = plan(walls(*TEE))
    assert "come in pairs, like walls" in standing_warnings(imported(path))[0].cause
    result = preview(path, walls=True)
    assert lengths(result.project, 0) == [200, 200, 200]
    assert {each.attributes["width"] for each in result.project.headings} == {"4.0"}
    assert (notes_text(result, "warning"), len(result.report.walls)) == ("", 1)


def test_centre_lines_are_not_taken_for_walls(plan):
    path = plan(lambda model: [model.add_lwpolyline(each.line.coords) for each in pillars(5, centres=12)])
    assert "pairs" not in notes_text(preview(path), "warning")
    assert "side by side" in notes_text(
        preview(plan(lambda model: model.add_line((0, 0), (500, 0))), walls=True), "error"
    )


@pytest.mark.parametrize("seed", range(3))
def test_a_busy_plan_of_longwalls_in_loose_pieces(tmp_path, seed):
    rng = random.Random(seed)
    roadways = longwalls(2, rng)
    write_plan(tmp_path / "a.dxf", roadways, rng)
    project = imported(tmp_path / "a.dxf", walls=True)
    assert total_length(project) == pytest.approx(true_length(roadways), rel=0.005)
    assert (len(parts_of(project)), ends_and_junctions(project)) == (1, {1: 6, 3: 20})
    for line, width, name in (each for each in roadways if each.name):
        pieces = [each for each in project.headings if each.name == name]
        assert project.metres_of(each.id for each in pieces) == pytest.approx(line.length, rel=0.08)
        assert np.median([float(each.attributes["width"]) for each in pieces]) == pytest.approx(width, abs=0.15)


@pytest.mark.parametrize("centres", [12, 18])
def test_pillars_as_slim_as_the_roadways_stay_rock(tmp_path, centres):
    write_plan(tmp_path / "a.dxf", pillars(5, centres), random.Random(1), is_busy=False)
    project = imported(tmp_path / "a.dxf", walls=True)
    assert total_length(project) == pytest.approx(true_length(pillars(5, centres)), rel=0.02)
    assert ends_and_junctions(project) == {1: 20, 4: 25}


@pytest.mark.parametrize("degrees", [15, 30, 60])
def test_a_sharp_fork_and_a_slanting_crossroads_are_where_their_roadways_aim(plan, degrees):
    east, north = 200 * math.cos(math.radians(degrees)), 200 * math.sin(math.radians(degrees))
    lines = [(-300, 0), (900, 0)], [(0, 0), (east, north)], [(600 - east, -north), (600 + east, north)]
    assert lengths(imported(plan(walls(*lines)), walls=True)) == pytest.approx([200] * 3 + [300, 300, 600], abs=1.5)


def test_a_chamber_is_passed_through_and_a_niche_is_no_heading(plan):
    more = shapely.box(100, -10, 140, 10), shapely.box(300, 0, 304, 4.5)
    assert lengths(imported(plan(walls(TEE[0], more=more)), walls=True)) == pytest.approx([400], abs=2)


def test_walls_that_were_not_trimmed_where_roadways_cross(plan):
    def draw(model):
        for side in (-2, 2):
            model.add_line((0, side), (400, side))
            model.add_line((100 + side, -100), (100 + side, 100))
            model.add_line((300 + side, 2), (300 + side, 150))

    assert lengths(imported(plan(draw), walls=True)) == pytest.approx([100, 100, 100, 100, 150, 200], abs=1)


def test_one_wall_may_run_on_beyond_the_other_and_be_on_another_layer(plan):
    def draw(model):
        model.add_line((0, 0), (330, 0), {"layer": "Left"})
        model.add_line((0, 5), (300, 5), {"layer": "Right"})

    project = imported(plan(draw), walls=True)
    assert lengths(project) == pytest.approx([300], abs=4)
    assert [point[1] for point in project.line(project.headings[0])] == pytest.approx([2.5, 2.5], abs=0.1)


@pytest.mark.parametrize("lower", [{"layer": "Seam 2"}, {"layer": "Seam 1", "height": -40}])
def test_the_walls_of_two_seams_do_not_mix(plan, lower):
    project = imported(plan(walls(*TEE, layer="Seam 1"), walls([(100, -100), (100, 150)], **lower)), walls=True)
    assert [round(part.metres) for part in parts_of(project)] == [600, 250]


def test_driven_walls_end_where_planned_ones_begin(plan):
    def draw(model):
        for side in (-2, 2):
            model.add_line((0, side * 1000), (120_000, side * 1000), {"layer": "Mined"})
            model.add_line((120_000, side * 1000), (400_000, side * 1000), {"layer": "Design"})

    project = imported(plan(draw, units=4), walls=True, driven_layers=("Mined",))
    assert {each.driven: project.lengths[each.id] for each in project.headings} == pytest.approx(
        {True: 120, False: 280}, abs=2
    )


def test_sloping_walls_give_a_sloping_line(plan):
    def draw(model):
        for side in (-2, 2):
            model.add_polyline3d([(0, side, 0), (400, side, -50), (600, side, -50)])

    assert lengths(imported(plan(draw), walls=True)) == pytest.approx([math.hypot(400, 50) + 200], abs=0.5)


def test_hatching_belts_and_centre_lines_on_other_layers_are_no_walls(plan):
    def clutter(model):
        for x in range(0, 190, 5):
            model.add_line((x, 10), (x, 190), {"layer": "A"})
        for side in (-0.9, 0.9):
            model.add_line((5, side), (395, side), {"layer": "B"})
        model.add_lwpolyline(TEE[1], dxfattribs={"layer": "C"})

    result = preview(plan(walls(*TEE, width=5.5), clutter), walls=True)
    assert [layer.name for layer in result.report.layers if layer.chosen] == ["Walls"]
    assert lengths(result.project, 0) == [200, 200, 200]


def test_the_pillars_may_be_on_one_layer_and_the_outer_rib_on_another(plan):
    def draw(model):
        for x, y in np.ndindex(6, 6):
            model.add_lwpolyline(shapely.box(25 * x, 25 * y, 25 * x + 20, 25 * y + 20).exterior.coords)
        model.add_lwpolyline(shapely.box(-5, -5, 150, 150).exterior.coords, dxfattribs={"layer": "Rib"})

    assert total_length(imported(plan(draw), walls=True)) == pytest.approx(14 * 150, rel=0.01)


def test_a_centre_line_of_no_length_is_not_a_roadway(tmp_path):
    wall = [[0, 4], [29.24705656511523, 4], [40, 50], [44, 94.7323944014155], [44, 4]]
    path = tmp_path / "wedge.geojson"
    path.write_text(json.dumps({"type": "LineString", "crs": "EPSG:2180", "coordinates": wall}))
    with pytest.raises(InputError, match="side by side like walls"):
        import_files(path, walls=True)
