import math

import pytest

from mineplanner.files.importing.topology import parts_of
from tests.files.importing.samples import CROSSINGS, HEADINGS, imported, lengths, notes_text, preview


def test_headings_with_a_table_of_crossings(csv):
    result = preview(csv(HEADINGS), csv(CROSSINGS, name="nodes.csv"))
    assert result.project.lengths == {"Main": 50, "East": 200, "North": 80}
    assert [(machine.id, machine.start) for machine in result.project.machines] == [("RH-1", "Shaft"), ("DB-1", None)]
    assert "the access is 'Shaft', by its name" in notes_text(result, "guessed")
    assert "a default fleet" in notes_text(result, "guessed")


@pytest.mark.parametrize("header", ["X1,Y1,Z1,X2,Y2,Z2\n", "Start X (m),Start Y,Start Z,End X,End Y,End Z\n", ""])
def test_ends_given_by_their_coordinates_are_snapped(csv, header):
    project = imported(csv(f"{header}0,0,100,0,0,0\n0.2,0,0,80,0,0\n80,0,0,80,60,0\n80,60,0,0,0,0\n"))
    assert lengths(project) == [60, 80, 100, 100]
    assert [crossing.point for crossing in project.crossings if crossing.access] == [(0, 0, 100)]
    assert len(project.crossings) == 4


def test_two_close_pairs_of_ends_become_one_crossing(csv):
    project = imported(csv("x1,y1,x2,y2\n0,0,-50,0\n0,0.01,0,50\n0.2,0,50,0\n0.2,-0.01,0,-50\n"))
    assert len(project.crossings) == 5


def test_without_coordinates_crossings_are_laid_out_from_the_lengths(csv):
    rows = [f"{x}.{y}n,{x + 1}.{y}n,100" for x in range(4) for y in range(4)]
    rows += [f"{x}.{y}n,{x}.{y + 1}n,40" for x in range(5) for y in range(3)]
    project = imported(csv("\n".join(["from,to,length", *rows, "P,Q,70", "Q,R,70", "Q,S,70"])))
    for heading in project.headings:
        assert project.drawn_length(heading) == pytest.approx(heading.length, rel=0.35)
    points = [crossing.point for crossing in project.crossings]
    assert min(math.dist(one, other) for at, one in enumerate(points) for other in points[:at]) > 20
    assert len(parts_of(project)) == 2


def test_ids_that_are_nearly_the_same(csv):
    sloppy, meant = "Shaft,A,100\na,B,50\n", "Shaft,01,100\n01,1,50\n"
    for rows, meaning, other, count in ((sloppy, "one crossing", "different", 4), (meant, "different", "same", 2)):
        path = csv(f"from,to,length\n{rows}")
        assert len(imported(path).crossings) == 3
        assert f"taken as {meaning}" in notes_text(preview(path), "warning")
        assert len(imported(path, similar_ids=other).crossings) == count


@pytest.mark.parametrize("spelling", ["Ｓｈａｆｔ", "Shaft."])
def test_full_width_letters_or_a_full_stop_make_no_other_crossing(csv, spelling):
    result = preview(csv(f"from,to,length\nShaft,A,200\n{spelling},B,300\n"))
    assert [each.id for each in result.project.crossings] == ["Shaft", "A", "B"]
    assert "taken as one crossing" in notes_text(result, "warning")
