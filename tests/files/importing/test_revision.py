"""A new version of the drawing keeps the planning."""

import pytest
from msgspec.structs import replace

from mineplanner.files.exporting import export
from mineplanner.model.edits import split_heading, update_work
from mineplanner.model.jobs import Job
from mineplanner.model.network import Crossing, Heading
from mineplanner.model.progress import HeadingProgress, Progress
from mineplanner.model.project import with_saved_plan
from tests.files.exporting.plans import tee_in_progress
from tests.files.importing.samples import features, imported, lengths, notes_text, preview
from tests.mines import tee, tee_schedule

MAIN, EAST, NORTH = [(0, 0), (400, 0)], [(400, 0), (400, -300)], [(400, 0), (400, 200)]


@pytest.fixture
def design(tmp_path):
    return lambda *lines: features(
        tmp_path / "m.geojson", *(each if each[1:] and isinstance(each[1], dict) else (each, {}) for each in lines)
    )


@pytest.fixture
def planned(design):
    """H1 is the main drift, H2 the east one and H3 the north one."""
    project = imported(design(MAIN, EAST, NORTH), access=("X1",))
    changes = {
        "H1": {"due": 50.0, "one_way": True, "attributes": {"rock": "hard"}},
        "H2": {"due": 90.0},
        "H3": {"after": ("H1",)},
    }
    return replace(update_work(project, changes), jobs=(Job("Stope", 20, at="X3", after=("H2",)),))


def revise(project, path, **options):
    result = preview(path, into=project, revise=True, **options)
    return result.ready_project, result.report.revision


def test_the_same_design_in_another_order_and_direction_changes_nothing(design, planned):
    project, revision = revise(planned, design(NORTH, MAIN[::-1], EAST[::-1]))
    assert (project, revision) == (planned, (set(), set(), []))


def test_what_is_new_changed_and_gone(design, planned):
    path = design(MAIN, [(400, 0), (400, -350)], [(100, 0), (100, 80)])
    planned = replace(planned, jobs=())
    project, revision = revise(planned, path)
    assert (revision.new, revision.changed, revision.gone) == (
        {"H4"},
        {"H1", "H1.2", "H2"},
        [((400, 0, 0), (400, 200, 0))],
    )
    assert {each.id: (project.lengths[each.id], each.due) for each in project.headings} == {
        "H1": (100, 50),
        "H1.2": (300, 50),
        "H2": (350, 90),
        "H4": (80, None),
    }
    assert project.heading_by_id["H1.2"].attributes == {"rock": "hard"}
    assert (project.crossing_by_id["X3"].y, project.open_at_start) == (-350, {"X1"})
    assert "1 heading gone, 200 m: 'H3'" in notes_text(preview(path, into=planned, revise=True), "revised")


def test_a_job_stays_in_its_place_when_its_drift_goes_further(design, planned):
    project, revision = revise(planned, design(MAIN, [(400, 0), (400, -350)], NORTH))
    assert (project.crossing_by_id["X3"].y, project.jobs[0].at, revision.new) == (-300, "X3", {"H4"})
    assert project.heading_by_id["H4"].due == 90


def test_a_line_that_moved_a_little_is_known_by_its_shape(design, planned):
    project, revision = revise(planned, design(*([(x + 8, y + 5) for x, y in line] for line in (EAST, NORTH, MAIN))))
    assert (project.headings, revision.changed) == (planned.headings, {"H1", "H2", "H3"})
    assert project.crossing_by_id["X1"].point == (8, 5, 0)


def test_names_count_for_more_than_places(design):
    def gates(*places):
        return design(
            MAIN, *(([(x, 0), (x, 500)], {"name": name}) for x, name in zip(places, ("TG", "MG"), strict=True))
        )

    project = imported(gates(100, 200))
    dues = {each.id: {"due": 70.0} for each in project.headings if each.name == "MG"}
    project, _ = revise(update_work(project, dues), gates(200, 300))
    assert [(each.name, project.line(each)[1][0]) for each in project.headings if each.due] == [("MG", 300)]


def test_a_new_piece_of_a_roadway_has_its_date_and_is_waited_for(design):
    first = imported(design((MAIN, {"id": "MAIN"}), ([(0, 0), (0, 90)], {"id": "GATE"})))
    first = update_work(first, {"MAIN": {"due": 60.0}, "GATE": {"after": ("MAIN",)}})
    longer = ([(0, 0), (700, 0)], {"id": "MAIN"}), ([(0, 0), (0, 90)], {"id": "GATE"}), NORTH
    project, _ = revise(first, design(*longer))
    assert [(each.id, each.roadway) for each in project.headings if each.due == 60] == [
        ("MAIN", "MAIN"),
        ("MAIN.2", "MAIN"),
    ]
    assert project.heading_by_id["GATE"].after == ("MAIN", "MAIN.2")


def test_what_is_driven_or_begun_stays_and_does_not_grow(design, planned):
    project, _ = split_heading(planned, "H1", 0, (150, 0, 0))
    project = update_work(project, {"H1": {"driven": True}, "H3": {"driven": True}})
    project = replace(
        project, progress=Progress(30, {"H1.2": HeadingProgress(finished=True), "H2": HeadingProgress(metres=40)})
    )
    result = preview(design([(150, 0), (400, 0)], EAST, [(400, 0), (400, 260)]), into=project, revise=True)
    revised = result.ready_project
    assert revised.progress == project.progress
    assert {each.id: revised.lengths[each.id] for each in revised.headings if each.driven} == {"H1": 150, "H3": 200}
    assert lengths(revised) == [60, 150, 200, 250, 300]
    assert "kept what is driven or begun, though the design lacks it: 'H1'" in notes_text(result, "warning")


def test_a_gap_that_was_closed_stays_closed(design):
    path = design(MAIN, [(200, 3), (200, 200)])
    project = imported(path, close_gaps=4)
    assert revise(project, path)[0] == project


def test_a_design_of_another_place_is_doubted_and_a_table_is_no_design(design, planned):
    result = preview(design([(9000, 0), (9500, 0)]), into=planned, revise=True)
    assert "none of the project's headings is in the revised design" in notes_text(result, "warning")
    assert "needs a drawing, and a project" in notes_text(preview(design(MAIN), revise=True), "error")


def test_what_the_plan_has_driven_by_the_status_date_stays_too(design):
    project = replace(with_saved_plan(tee(), "Budget", tee_schedule()), progress=Progress(6.0))
    revised, _ = revise(project, design(*(project.line(each) for each in project.headings[1:])))
    assert revised.headings == project.headings


def test_lines_that_were_kept_apart_stay_apart(design):
    path = design(MAIN, [(200, -90), (200, 90)])
    for project in (imported(path, crossings="apart"), imported(path, repairs={"junction": "separate"})):
        assert revise(project, path)[0] == project


def test_a_new_survey_a_few_metres_off_keeps_each_piece_of_a_line(design, planned):
    project = update_work(split_heading(planned, "H1", 0, (150, 0, 0))[0], {"H1": {"driven": True}})
    lines = [[(x, y + 3) for x, y in line] for line in (MAIN, EAST, NORTH, [(300, 0), (300, 70)])]
    revised, revision = revise(project, design(*lines))
    pieces = {each.id: (revised.lengths[each.id], each.driven) for each in revised.headings if each.due == 50}
    assert (pieces, revision.gone) == ({"H1": (150, True), "H1.2": (150, False), "H1.3": (100, False)}, [])


def untidy():
    """A heading that passes close by a junction, one that lies along another, and one that is there twice."""
    mine = tee()
    crossings = (Crossing("E", 150, 0), Crossing("F", 150.3, 40), Crossing("G", 150.3, -40))
    headings = (
        Heading("Along", "A", "E", due=60.0),
        Heading("Twin", "A", "C", length=95.0, attributes={"layer": "Returns"}),
        Heading("Link", "C", "F"),
        Heading("Past", "F", "G", length=85.0),
    )
    return replace(mine, crossings=mine.crossings + crossings, headings=mine.headings + headings), None


@pytest.mark.parametrize("name", ["own.dxf", "own.geojson", "own.gpkg"])
@pytest.mark.parametrize("example", [untidy, tee_in_progress])
def test_a_mine_revised_against_its_own_export_is_unchanged(tmp_path, name, example):
    project, plan = example()
    export(project, plan, tmp_path / name)
    revised, revision = revise(project, tmp_path / name)
    assert (revision, revised.headings) == ((set(), set(), []), project.headings)


def test_new_lines_join_those_that_are_unchanged_and_a_new_name_is_taken(design):
    project = imported(design((MAIN, {"id": "M", "due": 50}), (EAST, {"id": "E"})))
    lines = (MAIN, {"id": "M"}), (EAST[::-1], {"id": "E", "name": "East"}), ([(100, 0), (100, 80)], {"id": "G"})
    revised, revision = revise(project, design(*lines))
    assert revision == ({"G"}, {"M", "M.2", "E"}, [])
    assert {each.id: (each.name, revised.lengths[each.id], each.due) for each in revised.headings} == {
        "M": ("", 100, 50),
        "M.2": ("", 300, 50),
        "E": ("East", 300, None),
        "G": ("", 80, None),
    }
    assert revised.heading_by_id["G"].source == revised.heading_by_id["M"].target
