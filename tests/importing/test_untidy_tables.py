"""Tables as engineers really lay them out: each is read rightly, or asked about."""

import datetime as dt

import pytest

from mineplanner.model.fleet import Downtime, Sharing
from mineplanner.model.jobs import Job
from tests.importing.samples import asked, imported, lengths, preview, said, written
from tests.mines import tee

START = dt.date(2027, 1, 4)


@pytest.fixture
def csv(tmp_path):
    return lambda text, name="mine.csv": written(tmp_path / name, text)


def test_a_schedule_with_sections_subtotals_a_status_and_a_footnote(csv):
    text = """Kestrel North,,,,,,,
Prepared by:,J Smith,,Rev:,C,,,
Drive ID,From Node,To Node,Design Length (m),Profile,Status,Required By,Depends On
Level 1020,,,,,,,
DEC01,Portal,N1,"1,250",5.5x5.5,Complete,,
ACC01,N1,N2,85.5,5x5,Not started,15-Mar-27,
Subtotal level 1020,,,"1,335.5",,,,
Level 1000,,,,,,,
DEC02,N1,N3,160,,Planned,,DEC01 & ACC01
OD1,N3,N4,220,4x4,Planned,30-Jun-27,DEC02FS+2 wks
Note: lengths exclude stockpiles,,,,,,,
"""
    first, _, third, last = imported(csv(text), start=START, workdays="mon-sat").headings
    assert (first.driven, first.length, first.attributes) == (
        True,
        1250,
        {"section": "Level 1020", "Profile": "5.5x5.5"},
    )
    assert (third.after, last.lags, last.due) == (("DEC01", "ACC01"), {"DEC02": 12}, dt.date(2027, 6, 30))
    assert imported(csv(text), start=START, skip_other_columns=True).headings[0].attributes == {"section": "Level 1020"}


def test_aligned_text_with_empty_cells_and_names_of_two_words(csv):
    text = """DEVELOPMENT LIST

Heading       From node   To node    Length   Due   After
-----------   ---------   -------    ------   ---   -----
Main drift    Shaft       A           250.0
Tail gate     A           B           640.5         Main drift
Main gate     A           C           655.0   120
"""
    headings = imported(csv(text, "mine.txt")).headings
    assert [(each.id, each.due, each.after) for each in headings[1:]] == [
        ("Tail gate", None, ("Main drift",)),
        ("Main gate", 120, ()),
    ]


def test_words_parted_by_spaces_are_not_read_under_the_wrong_headers(csv):
    result = preview(csv("leg type from to length dip\n1 2 11 2\n2 3 12 2\n3 4 13 2\n", "legs.txt"), bad_rows="skip")
    assert result.project is None


@pytest.mark.parametrize(
    "text",
    [
        "Nodes\nid;x;y\nS;0;0\nA;100;0\nB;100;250\n\nHeadings\nid;from;to\nH1;S;A\nH2;A;B\n",
        "id;from;to;;id;x;y\nH1;S;A;;S;0;0\nH2;A;B;;A;100;0\n;;;;B;100;250\n",
        "Heading;Start;;End;\n;X;Y;X;Y\nH1;0;0;100;0\nH2;100;0;100;250\n",
        "id;WKT\nH1;LINESTRING Z (0 0 0, 0 0 -100)\nH2;MULTILINESTRING Z ((0 0 -100, 50 0 -100, 50 200 -100))\n",
        "Station;Easting;Northing;Depth\nS;0;0;0\nA;0;0;100\nB;250;0;100\n\nid;from;to\nH1;S;A\nH2;A;B\n",
        'id,name,from,to,length\nH1,"Main drift,S,A,100\nH2,Tail 6",A,B,250\n',
    ],
    ids=["stacked", "side by side", "two rows of headers", "well-known text", "depths", "stray quotes"],
)
def test_layouts(csv, text):
    assert imported(csv(text)).lengths == {"H1": 100, "H2": 250}


def test_a_note_of_several_lines_stays_one_cell(csv):
    assert imported(csv('from,to,length,notes\nA,B,200,"wet,\nsee drawing"\n')).headings[0].notes == "wet,\nsee drawing"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Heading,Start,End,Length\nH1,2027-01-04,2027-02-04,100\n", "'Start' holds dates"),
        ("Heading,Start,End,Days,Length\nH1,0,10,10,100\nH2,10,15,5,50\n", "hold times or chainages"),
        ("Roadway,From,To,Length\nMG,0,100,100\nMG,100,250,150\nTG,0,120,120\n", "hold times or chainages"),
        ("Roadway,From (m),To (m),Length\nMG,0,100,100\n", "'From (m)' holds measures"),
        ("from,to,length,Revised due date\nA,B,100,40\n", "'Revised due date' may hold the 'due'"),
        ("from,to,length,length\nA,B,100,120\n", "which column holds the 'length'"),
    ],
)
def test_a_column_in_doubt_is_asked_about(csv, text, cause):
    result = preview(csv(text), start=START)
    assert asked(result) == {"columns"}
    assert cause in said(result, "question")


def test_a_column_that_the_plan_will_not_heed_is_pointed_out(csv):
    warnings = said(preview(csv("from,to,length,% complete,Rate (m/day)\nA,B,300,100,2\n")), "warning")
    assert "'% complete' does not bear on the plan" in warnings
    assert "'Rate (m/day)' does not bear on the plan" in warnings


def test_a_column_of_zeros_is_no_id_whatever_its_name(csv):
    rows = "".join(f"{at + 11},{at}00,0,{at + 1}00,0,0\n" for at in range(3))
    assert list(imported(csv(f"Unique No,X1,Y1,X2,Y2,NO\n{rows}")).lengths) == ["11", "12", "13"]
    assert list(imported(csv(f"Fan,X1,Y1,X2,Y2,NO\n{rows}")).lengths) == ["H1", "H2", "H3"]


@pytest.mark.parametrize(
    ("column", "usual", "odd", "cause"),
    [
        ("due", "14.03.2027", "12.2027", "without its day;"),
        ("due", "14.03.2027", "2028", "without its day and month"),
        ("due", "14.03.2027", "15.03", "without its year"),
        ("due", "14.03.2027", "week 14", "of the year or of the project"),
        ("due", "14.03.2027", "14.03.2072", "decades from the rest"),
        ("due", "14.03.2027", "0", "no date"),
        ("due", "40", "202703", "as working days it is 555 years"),
        ("rate factor", "0,8", "80", "if it is per cent, add %"),
        ("length", "100", "46093", "far from the rest"),
        ("from", "A", "?", "names nothing"),
    ],
)
def test_a_value_that_does_not_fit_its_column_is_a_bad_row(csv, column, usual, odd, cause):
    rows = [{"from": "A", "to": f"N{at}", "length": "200", column: cell} for at, cell in enumerate([usual] * 3 + [odd])]
    text = "\n".join(";".join(row) for row in (rows[0], *(each.values() for each in rows)))
    (question,) = preview(csv(text), start=START).report.obstacles
    assert "row 5" in question.text
    assert cause in question.text


def test_ordinary_days_mix_with_dates(csv):
    rows = "".join(f"A;N{at};200;{due}\n" for at, due in enumerate(("14.03.2027", "45", "12,5", "2028 days", "day 7")))
    assert list(imported(csv(f"from;to;length;due\n{rows}"), start=START).due_times.values()) == [70, 45, 12.5, 2028, 7]


def test_ids_that_are_nearly_the_same(csv):
    sloppy, meant = "Shaft,A,100\na,B,50\n", "Shaft,01,100\n01,1,50\n"
    for rows, meaning, other, count in ((sloppy, "one crossing", "different", 4), (meant, "different", "same", 2)):
        path = csv(f"from,to,length\n{rows}")
        assert len(imported(path).crossings) == 3
        assert f"taken as {meaning}" in said(preview(path), "warning")
        assert len(imported(path, similar_ids=other).crossings) == count


def test_ids_that_start_afresh_on_each_level(csv):
    rows = ["L1,1,Shaft,A,100,", ",2,A,B,50,1", "L2,1,B,C,50,", ",2,C,D,50,1"]
    project = imported(csv("\n".join(["Level,id,from,to,length,after", *rows])))
    assert [each.after for each in project.headings] == [(), ("1",), (), ("1 (2)",)]
    assert imported(csv("Level,id,due\nL2,2,30\n"), into=project).due_times == {"2 (2)": 30}
    unlevelled = csv("\n".join(["id,from,to,length,after", *(row.partition(",")[2] for row in rows)]))
    assert "names '1', which is the id of several rows" in said(preview(unlevelled), "question")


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
    assert cause in said(preview(csv(f"id,from,to,length,after\nH1,S,A,100,\nH2,A,B,100,{link}\n")), "question")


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


def test_a_fleet_in_one_table(csv):
    text = 'Equipment,Qty,Advance (m/wk),Cost/m,Standby $/day,Faces,Shared rate (m/wk)\nJumbo,2,42,"$3,200",1500,3,21\n'
    project = imported(csv("from,to,length\nA,B,500\n"), csv(text, "fleet.csv"), start=START)
    assert [each.id for each in project.machines] == ["Jumbo 1", "Jumbo 2"]
    assert (project.machine_types[0].drive_cost, project.machine_types[0].sharing) == (3200, Sharing(3, 3))


def test_stopes_limits_and_maintenance_are_added_to_a_mine(csv):
    paths = (
        csv("Stope,Duration (wks),Node,Predecessors,Air (m3/s),Ore\nS1,6,B,East+28d,40,high\n", "a.csv"),
        csv("Resource,Capacity,Unit\nAir,60,m3/s\n", "b.csv"),
        csv("Machine,Start,End\nRH-1,2026-03-02,2026-03-06\n", "c.csv"),
    )
    project = imported(*paths, into=tee())
    stope = Job("S1", 30, at="B", after=("East",), lags={"East": 28}, uses={"Air": 40}, attributes={"Ore": "high"})
    assert project.jobs == (stope,)
    assert project.machines[0].downtime == (Downtime(dt.date(2026, 3, 2), dt.date(2026, 3, 6)),)
    assert imported(*paths, into=project) == project
    assert imported(csv("id,due\nS1,90\n"), into=project).due_times["S1"] == 90


def test_rows_that_all_lack_a_length_are_refused(csv):
    assert "no lengths" in said(preview(csv("from,to,length\nA,B,0\nB,C,0\n")), "error")
    assert lengths(imported(csv("from,to,length\nA,B,0\nB,C,200\n"))) == [0.1, 200]
