import pytest
from msgspec.structs import replace

from mineplanner.files.project_file import validated
from mineplanner.model import edits
from mineplanner.model.checker import find_faults
from mineplanner.model.criterion import Criterion
from mineplanner.model.network import Heading
from mineplanner.model.problems import InputError, Item
from tests.mines import tee
from tests.model.edits.samples import with_references, with_stope

EVERY_KIND = [
    Item("crossing", "B"),
    Item("heading", "East"),
    Item("job", "Stope 1"),
    Item("job", "Fill"),
    Item("resource", "Hoist"),
    Item("machine type", "drill-and-blast"),
    Item("machine", "RH-1"),
]


@pytest.mark.parametrize(
    "item",
    [Item("crossing", "Shaft"), Item("heading", "East"), Item("machine", "RH-1"), Item("machine type", "roadheader")],
)
def test_renaming_mends_every_reference_and_saved_plan(item):
    renamed = validated(edits.rename(with_references(), item, " New "))
    assert repr(item.id) not in repr(renamed)
    assert find_faults(renamed, renamed.plans[0].schedule) == []
    assert edits.rename(renamed, Item(item.kind, "New"), item.id) == with_references()


@pytest.mark.parametrize(("new_id", "cause"), [("North", "already"), (" ", "needs an id"), ("x" * 201, "200")])
def test_a_taken_empty_or_endless_id_is_refused(new_id, cause):
    with pytest.raises(InputError, match=cause):
        edits.rename(tee(), Item("heading", "East"), new_id)


def test_ids_can_be_swapped():
    project = edits.rename_each(with_references(), "heading", {"East": "South", "South": "East"})
    assert project.heading_by_id["East"].after == ("South",)
    assert find_faults(project, project.plans[0].schedule) == []


def test_deleting_a_crossing_takes_its_headings_and_their_links():
    project = edits.delete(with_references(), [Item("crossing", "B")])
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
    project = edits.delete(with_references(), [Item("machine type", "roadheader")])
    assert list(project.machine_by_id) == ["DB-1"]
    assert project.heading_by_id["South"] == Heading("South", "A", "D", due=40.0, after=("East",))


@pytest.mark.parametrize("item", EVERY_KIND)
def test_a_rename_reaches_jobs_lags_uses_holds_and_locks_and_a_plan_follows_it_both_ways(item):
    before = with_stope()
    after = validated(edits.rename(before, item, "New"))
    assert repr(item.id) not in repr(after)
    old, new = before.plans[0].schedule, after.plans[0].schedule
    assert find_faults(after, new) == []
    assert edits.follow_renames(old, before, after) == new
    assert edits.follow_renames(new, after, before) == old


@pytest.mark.parametrize("item", EVERY_KIND)
def test_nothing_but_a_saved_plan_names_what_is_deleted(item):
    project = validated(edits.delete(with_stope(), [item]))
    assert repr(item.id) not in repr(replace(project, plans=()))
    schedule = project.plans[0].schedule
    assert edits.follow_renames(schedule, with_stope(), project) is schedule


def test_work_that_loses_its_crossing_pin_or_types_is_reported():
    def dropped(after):
        return [[each.id for each in work] for work in edits.dropped_rules(with_stope(), after)]

    assert dropped(edits.delete(with_stope(), [Item("crossing", "B")])) == [["Stope 1"], [], []]
    assert dropped(edits.delete(with_stope(), [Item("machine", "RH-1")])) == [[], ["South"], []]
    assert dropped(edits.delete(with_stope(), [Item("machine type", "roadheader")])) == [[], ["South"], ["South"]]
    for harmless in (
        edits.delete(with_stope(), [Item("crossing", "B"), Item("job", "Stope 1")]),
        edits.merge_crossings(with_stope(), {"B": "C"}),
        edits.rename(with_stope(), Item("crossing", "B"), "Z"),
        edits.update(with_stope(), "job", ["Stope 1"], at=None),
    ):
        assert dropped(harmless) == [[], [], []]
