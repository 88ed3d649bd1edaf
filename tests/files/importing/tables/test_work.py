"""Rows become headings and their links. A roadway stays one thing in tables, however it has been split."""

import pytest
from msgspec.structs import replace

from mineplanner.files.importing.topology import parts_of
from mineplanner.model.edits import split_heading
from mineplanner.model.jobs import Resource
from tests.files.importing.samples import CROSSINGS, HEADINGS, geojson, imported, lengths, notes_text, preview, written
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


@pytest.mark.parametrize("bad_row", ["2,B,C,10,,Nobody", "2,B,C,long,,"])
def test_a_heading_that_is_left_out_is_no_longer_waited_for(csv, bad_row):
    path = csv(f"id,from,to,length,after,machine\n1,A,B,10,,\n{bad_row}\n3,B,D,10,1; 2,rh-1\n")
    assert [(each.id, each.after, each.machine) for each in imported(path, bad_rows="skip").headings] == [
        ("1", (), None),
        ("3", ("1",), "RH-1"),
    ]


def test_duplicate_ids_lose_no_heading(csv):
    result = preview(csv("id,from,to,length\nH,A,B,10\nH,A,B,10\nH,B,C,20\n"))
    assert result.ready_project.lengths == {"H": 10, "H (2)": 20}
    assert "row 3: the same as row 2" in notes_text(result, "skipped")
    assert "row 4: the id 'H' is taken by row 2" in notes_text(result, "corrected")
    assert "row 6: the id 'A' is taken" in notes_text(
        preview(csv(HEADINGS), csv(f"{CROSSINGS}A,9,9,9\n", name="n.csv")), "question"
    )


def test_rows_of_no_length_stay_links(csv):
    headings = csv("id,from,to,length\nMain,Shaft,A,0\nFan,A,A2,0\nKnot,A,A,\nEast,A2,B,\n")
    result = preview(headings, csv(f"{CROSSINGS}A2,50,0,0\n", name="nodes.csv"))
    assert result.ready_project.lengths == {"Main": 50, "Fan": 0.1, "East": 200}
    assert "row 3: it has no length, so it gets 0.1 m" in notes_text(result, "corrected")
    assert "row 4: it has no length, and ends where it starts" in notes_text(result, "skipped")


def test_ids_that_start_afresh_on_each_level(csv):
    rows = ["L1,1,Shaft,A,100,", ",2,A,B,50,1", "L2,1,B,C,50,", ",2,C,D,50,1"]
    project = imported(csv("\n".join(["Level,id,from,to,length,after", *rows])))
    assert [each.after for each in project.headings] == [(), ("1",), (), ("1 (2)",)]
    assert imported(csv("Level,id,due\nL2,2,30\n"), into=project).due_times == {"2 (2)": 30}
    unlevelled = csv("\n".join(["id,from,to,length,after", *(row.partition(",")[2] for row in rows)]))
    assert "names '1', which is the id of several rows" in notes_text(preview(unlevelled), "question")


@pytest.mark.parametrize(
    ("link", "lags"),
    [
        ("H1FS+2d", {"H1": 2}),
        ("h1 FS + 2,5 days;", {"H1": 2.5}),
        ("H1+3", {"H1": 3}),
        ("H1FS", {}),
        ("H1EA+1 Tag", {"H1": 1}),
    ],
)
def test_links_with_lags(csv, link, lags):
    heading = imported(csv(f'id,from,to,length,after\nH1,S,A,100,\nH2,A,B,100,"{link}"\n')).headings[1]
    assert (heading.after, heading.lags) == (("H1",), lags)


@pytest.mark.parametrize(
    ("link", "cause"), [("H1SS+2d", "only wait for the finish"), ("H1FS-2d", "below 0"), ("H1+50%", "lag")]
)
def test_links_that_cannot_be_kept(csv, link, cause):
    assert cause in notes_text(preview(csv(f"id,from,to,length,after\nH1,S,A,100,\nH2,A,B,100,{link}\n")), "question")


def test_an_id_that_looks_like_a_link_stays_whole(csv):
    project = imported(
        csv("id,from,to,length,after,lag\nL1,S,A,99,,\nL1+2,A,B,99,,\nCROSS,B,C,99,L1+2,\nD,C,D,99,CROSS,4\n")
    )
    assert [(each.after, each.lags) for each in project.headings[2:]] == [(("L1+2",), {}), (("CROSS",), {"CROSS": 4})]


def test_links_in_numbered_columns(csv):
    project = imported(csv("id,Predecessor 1,Predecessor 2\nEast,Main,North+2d\nSouth,,Main\n"), into=tee())
    assert [each.after for each in project.headings] == [(), ("Main", "North"), (), ("Main",)]


def test_a_late_cost_of_0_leaves_the_date_firm(csv):
    assert imported(csv("id,due,late cost\nEast,20,0\nNorth,30,500\n"), into=tee()).targets == {"North": 500}


def test_rows_that_all_lack_a_length_are_refused(csv):
    assert "no lengths" in notes_text(preview(csv("from,to,length\nA,B,0\nB,C,0\n")), "error")
    assert lengths(imported(csv("from,to,length\nA,B,0\nB,C,200\n"))) == [0.1, 200]
