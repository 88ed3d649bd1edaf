"""Tables as engineers really lay them out are recognised, or asked about."""

import pytest

from tests.files.importing.samples import START, asked_options, imported, notes_text, preview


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
    assert asked_options(result) == {"columns"}
    assert cause in notes_text(result, "question")


def test_a_column_that_the_plan_will_not_heed_is_pointed_out(csv):
    warnings = notes_text(preview(csv("from,to,length,% complete,Rate (m/day)\nA,B,300,100,2\n")), "warning")
    assert "'% complete' does not bear on the plan" in warnings
    assert "'Rate (m/day)' does not bear on the plan" in warnings


def test_a_column_of_zeros_is_no_id_whatever_its_name(csv):
    rows = "".join(f"{at + 11},{at}00,0,{at + 1}00,0,0\n" for at in range(3))
    assert list(imported(csv(f"Unique No,X1,Y1,X2,Y2,NO\n{rows}")).lengths) == ["11", "12", "13"]
    assert list(imported(csv(f"Fan,X1,Y1,X2,Y2,NO\n{rows}")).lengths) == ["H1", "H2", "H3"]


def test_unknown_columns_are_asked_about_and_remapped(csv):
    path = csv("Alpha,Omega,Span,Weeks\nA,B,10,3\n")
    assert "which columns hold 'from' and 'to'" in notes_text(preview(path), "question")
    columns = {("", "from"): "omega", ("", "to"): "Alpha"}
    assert "which column holds the 'length'" in notes_text(preview(path, columns=columns), "question")
    (heading,) = imported(path, columns={**columns, ("mine.csv", "length"): "Span"}).headings
    assert (heading.source, heading.length) == ("B", 10)
    assert "no column 'Spam'; did you mean 'Span'?" in notes_text(
        preview(path, columns={("", "length"): "Spam"}), "error"
    )
