import datetime as dt

import pytest
from msgspec.structs import replace

from mineplanner.files.project_file import validated
from mineplanner.model import edits
from mineplanner.model.criterion import Criterion
from mineplanner.model.network import Heading
from mineplanner.model.problems import InputError, Item
from mineplanner.model.progress import HeadingProgress, MachineProgress, Progress
from mineplanner.model.readiness import find_problems
from mineplanner.model.rules import find_faults
from mineplanner.model.schedule import SavedPlan
from mineplanner.model.values import MAX_HEADINGS
from tests.mines import tee, tee_schedule, with_heading


def entangled():
    """The tee, with a reference of every kind."""
    project = with_heading(
        tee(), "South", after=("East",), machine="RH-1", machine_types=("roadheader",), cost_factor={"roadheader": 1.0}
    )
    criterion = Criterion(date_coefficients={"East": 2.0}, date_ways={"East": 3})
    progress = Progress(
        30.0, {"East": HeadingProgress(True, source="Shaft", machine="RH-1")}, {"RH-1": MachineProgress("Shaft")}
    )
    return replace(project, criterion=criterion, progress=progress, plans=(SavedPlan("Base", tee_schedule()),))


def test_a_new_project_can_be_planned_after_its_first_heading():
    project, first = edits.add_crossing(edits.new_project(), (0, 0, 0))
    project, second = edits.add_crossing(project, (100, 0, 0))
    project, _ = edits.add_heading(project, first, second)
    assert [crossing.access for crossing in project.crossings] == [True, False]
    assert [machine.start for machine in project.machines] == [first, None]
    assert find_problems(project) == []


@pytest.mark.parametrize(
    "item",
    [Item("crossing", "Shaft"), Item("heading", "East"), Item("machine", "RH-1"), Item("machine type", "roadheader")],
)
def test_renaming_mends_every_reference_and_saved_plan(item):
    renamed = validated(edits.rename(entangled(), item, " New "))
    assert repr(item.id) not in repr(renamed)
    assert find_faults(renamed, renamed.plans[0].schedule) == []
    assert edits.rename(renamed, Item(item.kind, "New"), item.id) == entangled()


@pytest.mark.parametrize(("new_id", "cause"), [("North", "already"), (" ", "needs an id"), ("x" * 201, "200")])
def test_a_taken_empty_or_endless_id_is_refused(new_id, cause):
    with pytest.raises(InputError, match=cause):
        edits.rename(tee(), Item("heading", "East"), new_id)


def test_ids_can_be_swapped():
    project = edits.rename_each(entangled(), "heading", {"East": "South", "South": "East"})
    assert project.heading_by_id["East"].after == ("South",)
    assert find_faults(project, project.plans[0].schedule) == []


def test_deleting_a_crossing_takes_its_headings_and_their_links():
    project = edits.delete(entangled(), [Item("crossing", "B")])
    assert list(project.heading_by_id) == ["Main", "North", "South"]
    assert project.heading_by_id["South"].after == ()
    assert project.criterion == Criterion()
    assert project.progress.headings == {}


def test_a_machine_whose_start_is_deleted_moves_to_another_access_or_waits_for_one():
    two_shafts = edits.update(tee(), "crossing", ["D"], access=True)
    assert edits.delete(two_shafts, [Item("crossing", "Shaft")]).machines[0].start == "D"
    none = edits.delete(tee(), [Item("crossing", "Shaft")])
    assert none.machines[0].start is None
    assert edits.update(none, "crossing", ["C"], access=True).machines[0].start == "C"


def test_deleting_a_type_takes_its_machines_pins_and_factors():
    project = edits.delete(entangled(), [Item("machine type", "roadheader")])
    assert list(project.machine_by_id) == ["DB-1"]
    assert project.heading_by_id["South"] == Heading("South", "A", "D", due=40.0, after=("East",))


def test_splitting_shares_the_length_and_keeps_dates_links_direction_and_bends():
    bends = ((50, 0, -100), (250, 0, -100))
    project = with_heading(entangled(), "East", via=bends, length=800, one_way=True, not_before=3.0, after=("Main",))
    project, crossing = edits.split_heading(project, "East", 1, (100, 0, -100))
    near, far = project.heading_by_id["East"], project.heading_by_id["H1"]
    assert (near.source, near.via, near.target, near.length) == ("A", bends[:1], crossing, 300)
    assert (far.source, far.via, far.target, far.length) == (crossing, bends[1:], "B", 500)
    assert {(each.due, each.not_before, each.after, each.one_way) for each in (near, far)} == {(25, 3, ("Main",), True)}
    assert project.heading_by_id["South"].after == ("East", "H1")
    assert project.criterion.date_coefficients == {"East": 2.0, "H1": 2.0}
    assert project.progress.headings == dict.fromkeys(("East", "H1"), HeadingProgress(finished=True))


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


def test_a_pasted_copy_has_fresh_ids_and_its_own_links():
    fragment = validated(edits.copy_of(entangled(), [Item("heading", "East"), Item("heading", "South")]))
    project, items = edits.paste(entangled(), fragment, (0, 500, 0))
    assert [item.id for item in items] == ["X1", "X2", "X3", "H1", "H2"]
    assert project.crossing_by_id["X1"].point == (50, 500, 0)
    assert (project.heading_by_id["H2"].after, project.heading_by_id["H2"].machine) == (("H1",), "RH-1")


def test_pasting_into_another_project_drops_what_it_lacks():
    source = with_heading(entangled(), "South", due=dt.date(2026, 1, 9))
    bare = replace(edits.new_project(), calendar=None, machine_types=(), machines=())
    project, _ = edits.paste(bare, edits.copy_of(source, [Item("heading", "South")]), (0, 0, 0))
    assert project.headings == (Heading("H1", "X1", "X2", due=5.0),)
    assert project.crossings[0].access


def test_new_machines_continue_their_series():
    project, name = edits.add_machine(tee(), "roadheader")
    assert (name, project.machine_by_id[name].start) == ("RH-2", "Shaft")
    project, kind = edits.add_machine_type(project)
    assert kind == "roadheader-1"
    assert find_problems(edits.add_machine(project, kind)[0]) == []


def test_a_predecessor_toggles_and_is_never_the_heading_itself():
    linked = edits.toggle_predecessor(tee(), ["East", "North"], "North")
    assert [heading.after for heading in linked.headings] == [(), ("North",), (), ()]
    assert edits.toggle_predecessor(linked, ["East"], "North") == tee()
    with pytest.raises(InputError, match="itself"):
        edits.toggle_predecessor(tee(), ["East"], "East")


def test_no_edit_breaks_a_limit():
    full = replace(tee(), headings=tuple(Heading(f"H{n}", "A", "B") for n in range(MAX_HEADINGS)))
    for edit in (
        lambda: edits.add_heading(full, "A", "C"),
        lambda: edits.split_heading(full, "H1", 0, (100, 0, 0)),
        lambda: edits.add_crossing(tee(), (2e9, 0, 0)),
        lambda: edits.move(tee(), ["A"], (0, float("nan"), 0)),
        lambda: edits.update(tee(), "heading", ["East"], length=0),
        lambda: edits.update(tee(), "heading", ["East"], machine="nobody"),
    ):
        with pytest.raises(InputError):
            edit()
