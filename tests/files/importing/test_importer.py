"""Files are merged into a project, and imported together."""

import datetime as dt

from mineplanner.files.importing.topology import parts_of
from tests.files.importing.samples import asked_options, geojson, imported, notes_text, preview, written
from tests.mines import tee


def test_a_table_of_only_ids_and_due_dates_changes_nothing_else(tmp_path):
    path = written(tmp_path / "dates.csv", "Heading;Due date\nMain;20.02.2026\nnorth;12\nEast;\n")
    assert asked_options(preview(path)) == {"into"}
    merged = imported(path, into=tee())
    assert [heading.due for heading in merged.headings] == [dt.date(2026, 2, 20), 25, 12, 40]
    assert (merged.crossings, merged.machines, merged.calendar) == (tee().crossings, tee().machines, tee().calendar)


def test_unknown_and_contradicting_ids_are_bad_rows(tmp_path):
    questions = notes_text(
        preview(written(tmp_path / "d.csv", "id,due\nNorht,5\nEast,6\nEast,7\n"), into=tee()), "question"
    )
    assert "row 2: 'id' names an unknown heading, 'Norht'; did you mean 'North'?" in questions
    assert "row 4: row 3 gives 'East' another 'due'" in questions


def test_a_drawing_joins_the_project_at_its_crossings_and_in_its_headings(tmp_path):
    lines = [(50.2, 80), (50, 200)], [(150, -40), (150, 60)], [(200, 0.3), (200, 30)], [(0, 0), (50, 0)]
    merged = imported(geojson(tmp_path / "more.geojson", *lines), into=tee())
    assert len(parts_of(merged)) == 1
    assert sum(merged.lengths.values()) == 430 + 120 + 100 + 30
    assert merged.crossings[:5] == tee().crossings
    assert sorted(merged.lengths[each.id] for each in merged.headings if each.due == 25) == [50, 50, 100]


def test_rows_extend_the_project_from_its_crossings(tmp_path):
    merged = imported(written(tmp_path / "more.csv", "id,from,to,length\nFar,B,E,70\nLink,C,B,\n"), into=tee())
    assert len(parts_of(merged)) == 1
    assert (merged.lengths["Far"], round(merged.lengths["Link"])) == (70, 215)
    assert merged.crossing_by_id["E"].point != merged.crossing_by_id["B"].point


def test_another_district_with_the_same_ids_does_not_overwrite_the_mine(tmp_path):
    paths = (
        written(tmp_path / "nodes.csv", "id,x,y\nA,250,0\nB,900,0\n"),
        written(tmp_path / "edges.csv", "id,from,to\nEast,A,B\n"),
    )
    merged = imported(*paths, into=tee())
    assert merged.headings[:4] == tee().headings
    assert [(each.id, each.source, each.target) for each in merged.headings[4:]] == [("East (2)", "B", "B (2)")]
    assert imported(*paths, into=tee(), same_ids="update").lengths["East"] == 650


def test_a_drawing_and_its_table_of_dates_import_together(tmp_path):
    lines = geojson(tmp_path / "m.geojson", [(0, 0), (90, 0)], [(40, 0), (40, 9)], names=("Main drift",))
    project = imported(lines, written(tmp_path / "d.csv", "name,due\nMain drift,30\n"))
    assert [heading.due for heading in project.headings] == [30, 30, None]
