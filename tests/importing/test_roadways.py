"""A roadway stays one thing in tables, however it has been split."""

import pytest
from msgspec.structs import replace

from mineplanner.files.importing.parts import parts_of
from mineplanner.model.edits import split_heading
from mineplanner.model.jobs import Resource
from tests.importing.samples import geojson, imported, written
from tests.mines import tee, with_heading


@pytest.fixture
def merged(tmp_path):
    """East is in two pieces, of 50 m and 150 m."""
    project = replace(tee(), resources=(Resource("hoist", "t", per_day=True), Resource("air")))
    project = split_heading(with_heading(project, "East", name="East drift"), "East", 0, (100, 0, 0))[0]
    return lambda text: imported(written(tmp_path / "a.csv", text), into=project).heading_by_id


def pieces(headings, field):
    return [getattr(headings[name], field) for name in ("East", "East.2")]


@pytest.mark.parametrize("label", ["East", "east", "East drift"])
def test_a_date_a_link_and_a_factor_hold_for_every_piece(merged, label):
    headings = merged(f"id,due,after,rate factor\n{label},15,North+2d,0.5\nSouth,,{label},\n")
    assert [pieces(headings, field) for field in ("due", "lags", "rate_factor")] == [
        [15] * 2,
        [{"North": 2}] * 2,
        [0.5] * 2,
    ]
    assert headings["South"].after == ("East", "East.2")


def test_a_row_for_one_piece_goes_before_the_roadways(merged):
    assert pieces(merged("id,due\nEast.2,12\nEast,15\n"), "due") == [15, 12]
    assert pieces(merged("id,after\nEast.2,East\n"), "after") == [(), ("East",)]


def test_the_pieces_share_its_length_and_its_tonnes(merged):
    headings = merged("id,length,hoist,air,due\nEast,400,8000,30,\n")
    assert pieces(headings, "length") == [100, 300]
    assert pieces(headings, "uses") == [{"hoist": 2000, "air": 30}, {"hoist": 6000, "air": 30}]


def test_the_row_that_made_it_does_not_lay_it_again(merged):
    headings = merged("id,from,to,due\nEast,A,B,15\n")
    assert pieces(headings, "due") == [15, 15]
    assert headings["East"].target == headings["East.2"].source


def test_rows_of_one_id_that_run_on_are_one_roadway(tmp_path):
    project = imported(written(tmp_path / "a.csv", "id,from,to,length\nMG,S,A,100\nMG,A,B,100\nTG,A,C,100\n"))
    assert imported(written(tmp_path / "b.csv", "id,due\nMG,30\n"), into=project).due_times == {"MG": 30, "MG (2)": 30}


def test_a_line_of_a_drawing_carries_its_date_beyond_a_junction(tmp_path):
    lines = geojson(tmp_path / "m.geojson", [(0, 0), (400, 0)], [(100, 0), (100, 50)], names=("Main", "Gate"))
    project = imported(lines, written(tmp_path / "d.csv", "id,due\nMain,15\n"))
    assert project.metres_of(project.due_times) == 400


def test_a_row_that_ends_on_anothers_middle_splits_it(tmp_path):
    rows = "Main,0,0,400,0,15,\nGate,200,0.2,200,300,,\nOver,100,-50,100,50,,Main\n"
    project = imported(written(tmp_path / "a.csv", f"id,x1,y1,x2,y2,due,after\n{rows}"))
    assert [round(part.metres) for part in parts_of(project)] == [700, 100]
    assert project.due_times == {"Main": 15, "Main.2": 15}
    assert project.heading_by_id["Over"].after == ("Main", "Main.2")
    assert len(imported(tmp_path / "a.csv", into=project).headings) == len(project.headings)
