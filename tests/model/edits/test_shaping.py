import pytest
from msgspec.structs import replace

from mineplanner.model import edits
from mineplanner.model.problems import InputError
from mineplanner.model.progress import HeadingProgress, Progress
from mineplanner.model.readiness import find_problems
from tests.mines import tee, with_heading
from tests.model.edits.samples import with_references, with_stope


def test_splitting_shares_the_length_and_keeps_dates_links_direction_and_bends():
    bends = ((50, 0, -100), (250, 0, -100))
    project = with_heading(
        with_references(), "East", via=bends, length=800, one_way=True, not_before=3.0, after=("Main",)
    )
    project, crossing = edits.split_heading(project, "East", 1, (100, 0, -100))
    near, far = project.heading_by_id["East"], project.heading_by_id["East.2"]
    assert (near.source, near.via, near.target, near.length) == ("A", bends[:1], crossing, 300)
    assert (far.source, far.via, far.target, far.length) == (crossing, bends[1:], "B", 500)
    assert {(each.due, each.not_before, each.after, each.one_way) for each in (near, far)} == {(25, 3, ("Main",), True)}
    assert project.heading_by_id["South"].after == ("East", "East.2")
    assert project.criterion.date_coefficients == {"East": 2.0, "East.2": 2.0}
    assert [each.finished for each in project.progress.headings.values()] == [True, True]


def test_recorded_metres_fill_the_pieces_from_the_end_at_which_the_heading_was_begun():
    project = replace(with_references(), progress=Progress(20.0, {"East": HeadingProgress(metres=70.0, source="B")}))
    project, _ = edits.split_headings(project, {"East": [(0, (100, 0, 0)), (0, (200, 0, 0))]})
    assert project.progress.headings == {
        "East.3": HeadingProgress(finished=True, source="B", machine="RH-1"),
        "East.2": HeadingProgress(metres=20, source="X2", machine="RH-1"),
        "East": HeadingProgress(),
    }


def test_splitting_at_a_bend_uses_it_up_and_at_an_end_is_refused():
    project = with_heading(tee(), "East", via=((100, 50, 0),))
    parted, _ = edits.split_heading(project, "East", 0, (100, 50, 0))
    assert not any(heading.via for heading in parted.headings)
    with pytest.raises(InputError, match="very end"):
        edits.split_heading(project, "East", 1, (250, 0, 0))


def test_merging_hands_over_the_access_and_the_machines_and_drops_the_heading_between():
    project = edits.merge_crossings(with_heading(tee(), "East", after=("Main",)), {"Shaft": "A"})
    assert project.crossing_by_id["A"].access
    assert project.machines[0].start == "A"
    assert list(project.heading_by_id) == ["East", "North", "South"]
    assert find_problems(project) == []


def test_bends_move_only_with_both_ends():
    project = with_heading(tee(), "East", via=((100, 50, 0),))
    assert edits.move(project, ["B"], (1, 2, 3)).heading_by_id["East"].via == ((100, 50, 0),)
    assert edits.move(project, ["A", "B"], (1, 2, 3)).heading_by_id["East"].via == ((101, 52, 3),)


def test_a_split_heading_stays_one_roadway_and_shares_out_its_tonnes():
    cuts = {"East": [(0, (100, 0, 0)), (0, (200, 0, 0))], "North": []}
    project, crossings = edits.split_headings(with_stope(), cuts)
    ids = ("East", "East.2", "East.3")
    pieces = [project.heading_by_id[name] for name in ids]
    assert crossings == {"East": ["X1", "X2"], "North": []}
    assert [(each.source, each.target) for each in pieces] == [("A", "X1"), ("X1", "X2"), ("X2", "B")]
    assert {(each.roadway, each.name, each.due, each.closed_to) for each in pieces} == {
        ("East", "East drive", 25, ("drill-and-blast",))
    }
    assert [each.uses for each in pieces] == [{"Air": 5, "Hoist": tonnes} for tonnes in (250, 500, 250)]
    assert (project.jobs[0].after, project.jobs[0].lags) == (ids, dict.fromkeys(ids, 2))
    assert (project.locks, project.holds) == ((*ids, "Stope 1"), {**dict.fromkeys(ids, 1), "Fill": 2})
    again, _ = edits.split_heading(project, "East.2", 0, (150, 0, 0))
    assert edits.pieces_by_roadway(again) == {"East": [*ids, "East.4"]}
    assert edits.toggle_predecessor(project, ["Fill"], "East.2").jobs[1].after == ("Stope 1", *ids)
    assert edits.toggle_predecessor(project, ["East.3"], "East.2").heading_by_id["East.3"].after == ("East.2",)


def test_a_job_follows_its_crossing_into_a_merge():
    assert edits.merge_crossings(with_stope(), {"B": "C"}).jobs[0].at == "C"


def test_pieces_are_numbered_from_the_split_heading_and_not_from_a_nameless_roadway():
    project, _ = edits.split_heading(with_heading(tee(), "East", roadway="R1"), "East", 0, (100, 0, 0))
    project, _ = edits.split_heading(project, "East.2", 0, (200, 0, 0))
    assert edits.pieces_by_roadway(project) == {"R1": ["East", "East.2", "East.3"]}
