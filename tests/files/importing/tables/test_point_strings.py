"""Tables with one point a row."""

import pytest

from mineplanner.files.importing.topology import parts_of
from tests.files.importing.samples import imported, lengths, written

MAIN, GATE = ("0,0,0", "200,0,0", "400,0,0"), ("100,0,0", "100,150,0")
SHUFFLED = "Main,3,400,0,0\nGate,2,100,150,0\nMain,1,0,0,0\nGate,1,100,0,0\nMain,2,200,0,0\n"


def rows(template, **strings):
    return "".join(
        template.format(name=name, number=number, at=at, point=point) + "\n"
        for number, (name, points) in enumerate(strings.items(), start=1)
        for at, point in enumerate(points, start=1)
    )


@pytest.mark.parametrize(
    "text",
    [
        "XP,YP,ZP,PTN,PVALUE,COLOUR\n" + rows("{point},{at},{number},{number}", Main=MAIN, Gate=GATE),
        "Layer,Object Name,Point,X,Y,Z\n" + rows("DESIGN,{name},{at},{point}", Main=MAIN, Gate=GATE),
        "Polyline ID,Vertex,Easting,Northing,RL\n" + SHUFFLED,
        "string,x,y,z\n" + rows("7,{point}", Main=MAIN) + "0,0,0,0\n" + rows("7,{point}", Gate=GATE),
        "string,point,x,y,z\n" + rows("7,{at},{point}", Main=MAIN, Gate=GATE),
        "Drive,x,y,z\nMain,0,0,0\n,200,0,0\n,400,0,0\nGate,100,0,0\n,100,150,0\n",
    ],
    ids=["Datamine", "Vulcan", "sorted otherwise", "rows of zeros", "numbers start again", "named once"],
)  # fmt: skip
def test_strings_join_as_the_lines_of_a_drawing(tmp_path, text):
    project = imported(written(tmp_path / "strings.csv", text))
    assert (lengths(project), len(parts_of(project))) == ([100, 150, 300], 1)


def test_a_string_keeps_its_id_and_what_holds_all_along_it(tmp_path):
    text = "string,x (ft),y,z,level,grade\n" + rows("{name},{point},L1,{at}", Main=MAIN)
    (heading,) = (project := imported(written(tmp_path / "a.csv", text))).headings
    assert (heading.id, heading.attributes["level"], lengths(project)) == ("Main", "L1", [121.92])
    assert "grade" not in heading.attributes


def test_a_chosen_unit_counts_once(tmp_path):
    path = written(tmp_path / "a.csv", "string,x,y,z\n" + rows("{name},{point}", Main=MAIN))
    assert lengths(imported(path, units="ft")) == [121.92]
