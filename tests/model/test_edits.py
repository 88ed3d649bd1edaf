import datetime as dt

import pytest
from msgspec.structs import replace

from mineplanner.files.project_file import validated
from mineplanner.model import edits
from mineplanner.model.criterion import Criterion
from mineplanner.model.edits.times import with_calendar
from mineplanner.model.figures import assess
from mineplanner.model.fleet import Downtime
from mineplanner.model.integrity import dates_in
from mineplanner.model.jobs import CapacityChange, Job, Resource
from mineplanner.model.network import Heading
from mineplanner.model.problems import InputError, Item
from mineplanner.model.progress import HeadingProgress, MachineProgress, Progress
from mineplanner.model.readiness import find_problems
from mineplanner.model.rules import find_faults
from mineplanner.model.schedule import JobTask, SavedPlan
from mineplanner.model.values import MAX_HEADINGS
from tests.mines import random_project, tee, tee_schedule, with_heading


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
    near, far = project.heading_by_id["East"], project.heading_by_id["East.2"]
    assert (near.source, near.via, near.target, near.length) == ("A", bends[:1], crossing, 300)
    assert (far.source, far.via, far.target, far.length) == (crossing, bends[1:], "B", 500)
    assert {(each.due, each.not_before, each.after, each.one_way) for each in (near, far)} == {(25, 3, ("Main",), True)}
    assert project.heading_by_id["South"].after == ("East", "East.2")
    assert project.criterion.date_coefficients == {"East": 2.0, "East.2": 2.0}
    assert [each.finished for each in project.progress.headings.values()] == [True, True]


def test_recorded_metres_fill_the_pieces_from_the_end_at_which_the_heading_was_begun():
    project = replace(entangled(), progress=Progress(20.0, {"East": HeadingProgress(metres=70.0, source="B")}))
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


def test_a_pasted_copy_has_fresh_ids_and_its_own_links():
    fragment = validated(edits.copy_fragment(entangled(), [Item("heading", "East"), Item("heading", "South")]))
    project, items = edits.paste(entangled(), fragment, (0, 500, 0))
    assert [item.id for item in items] == ["X1", "X2", "X3", "H1", "H2"]
    assert project.crossing_by_id["X1"].point == (50, 500, 0)
    assert (project.heading_by_id["H2"].after, project.heading_by_id["H2"].machine) == (("H1",), "RH-1")


def test_pasting_into_another_project_drops_what_it_lacks():
    source = with_heading(entangled(), "South", due=dt.date(2026, 1, 9))
    bare = replace(edits.new_project(), calendar=None, machine_types=(), machines=())
    project, _ = edits.paste(bare, edits.copy_fragment(source, [Item("heading", "South")]), (0, 0, 0))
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


def with_stope():
    """The entangled tee, with a reference of every kind that format 2 adds."""
    project = with_heading(
        entangled(), "East", uses={"Air": 5.0, "Hoist": 1000.0}, closed_to=("drill-and-blast",), name="East drive"
    )
    stope = Job("Stope 1", 10.0, at="B", after=("East",), lags={"East": 2.0}, uses={"Hoist": 500.0})
    fill = Job("Fill", 0.0, after=("Stope 1",), lags={"Stope 1": 3.0})
    resources = (Resource("Air"), Resource("Hoist", per_day=True))
    project = replace(project, jobs=(stope, fill), resources=resources, holds={"East": 1.0, "Fill": 2.0})
    schedule = assess(project, [*tee_schedule().tasks, JobTask("Stope 1", 27, 37), JobTask("Fill", 40, 40)])
    return replace(project, locks=("East", "Stope 1"), plans=(SavedPlan("Base", schedule),))


EVERY_KIND = [
    Item("crossing", "B"),
    Item("heading", "East"),
    Item("job", "Stope 1"),
    Item("job", "Fill"),
    Item("resource", "Hoist"),
    Item("machine type", "drill-and-blast"),
    Item("machine", "RH-1"),
]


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


def test_jobs_and_headings_share_one_set_of_ids():
    with pytest.raises(InputError, match="a job has the id 'Fill' already"):
        edits.rename(with_stope(), Item("heading", "East"), "Fill")
    with pytest.raises(InputError, match="a heading has the id 'East' already"):
        edits.rename(with_stope(), Item("job", "Fill"), "East")
    project = edits.rename(with_stope(), Item("job", "Fill"), "H1")
    assert edits.add_heading(project, "A", "B")[1] == "H2"
    assert edits.add_job(edits.add_heading(project, "A", "B")[0], at="B")[1] == "H3"
    assert edits.add_job(tee())[1] == "J1"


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


def test_a_roadway_keeps_its_id_when_its_first_piece_is_deleted():
    project, name = edits.add_heading(tee(), "B", "C")
    project, _ = edits.split_heading(project, name, 0, (150, 40, 0))
    assert edits.add_heading(edits.delete(project, [Item("heading", name)]), "A", "B")[1] != name


def test_a_lag_goes_with_its_link_and_a_late_cost_with_its_date():
    assert edits.toggle_predecessor(with_stope(), ["Fill"], "Stope 1").jobs[1] == Job("Fill", 0.0)
    target = edits.update(tee(), "heading", ["East"], late_cost=100.0)
    assert edits.update(target, "heading", ["East"], due=None).heading_by_id["East"].late_cost is None


def test_a_job_follows_its_crossing_into_a_merge():
    assert edits.merge_crossings(with_stope(), {"B": "C"}).jobs[0].at == "C"


def test_a_copy_takes_its_jobs_lags_and_resources_and_is_a_roadway_of_its_own():
    source, _ = edits.split_heading(with_stope(), "East", 0, (100, 0, 0))
    items = [Item("heading", "East"), Item("heading", "East.2"), Item("job", "Stope 1")]
    fragment = validated(edits.copy_fragment(source, items))
    project, _ = edits.paste(source, fragment, (0, 0, -25))
    copy = project.job_by_id["Stope 2"]
    assert (copy.lags, project.crossing_by_id[copy.at].point) == ({"H1": 2, "H2": 2}, (250, 0, -25))
    assert edits.pieces_by_roadway(project) == {"East": ["East", "East.2"], "H1": ["H1", "H2"]}
    elsewhere, _ = edits.paste(edits.new_project(), fragment, (0, 0, 0))
    assert (elsewhere.resources, elsewhere.jobs[0].id) == (source.resources, "Stope 1")
    assert edits.copy_fragment(source, items[2:]).jobs == (Job("Stope 1", 10.0, uses={"Hoist": 500.0}),)


def test_dropping_the_calendar_keeps_every_time():
    day = dt.date(2026, 1, 9)
    project = edits.update(with_stope(), "job", ["Fill"], due=day, not_before=day)
    project = edits.update(project, "machine", ["DB-1"], available_until=day, downtime=(Downtime(day, day),))
    project = edits.update(project, "resource", ["Air"], changes=(CapacityChange(day, 3.0),))
    bare = validated(with_calendar(replace(project, holds={"Fill": day}), None))
    assert not list(dates_in(bare))
    assert (bare.jobs[1].not_before, bare.jobs[1].due, bare.holds) == (4, 5, {"Fill": 4})
    assert (bare.stays, bare.resources[0].changes) == (project.stays, (CapacityChange(4.0, 3.0),))


def test_downtime_repeats_on_the_same_weekday_and_is_kept_in_order():
    project = tee()
    spans = edits.repeated_downtime(project, dt.date(2026, 1, 12), 2, 4, dt.date(2026, 3, 9))
    assert spans == [
        Downtime(dt.date(2026, month, day), dt.date(2026, month, day + 1)) for month, day in ((1, 12), (2, 9), (3, 9))
    ]
    project = edits.add_downtime(project, ["RH-1"], spans[::-1] + spans)
    assert project.machines[0].downtime == tuple(spans)
    moved = edits.replace_downtime(project, "RH-1", spans[2], Downtime(0.0, 1.5))
    assert moved.machines[0].downtime == (Downtime(0.0, 1.5), *spans[:2])
    assert edits.repeated_downtime(with_calendar(tee(), None), 3.0, 0.5, 1, 17.0) == [
        Downtime(3, 3.5),
        Downtime(10, 10.5),
    ]
    with pytest.raises(InputError, match="end before it starts"):
        edits.add_downtime(project, ["RH-1"], [Downtime(5.0, 4.0)])
    with pytest.raises(InputError, match="more than 1,000 times"):
        edits.repeated_downtime(project, 0.0, 1, 1, 1e6)


def test_faces_are_limited_for_each_value_of_an_attribute_and_follow_a_change_of_it():
    levels = {"East": "100", "North": "100", "South": "Level 2"}
    project = edits.update_each(tee(), "heading", {name: {"attributes": {"level": v}} for name, v in levels.items()})
    project, names = edits.limit_faces(project, "level", 3)
    assert project.resources == (Resource("Faces on level 100", "faces", 3), Resource("Faces on Level 2", "faces", 3))
    assert [list(each.uses) for each in project.headings] == [[], names[:1], names[:1], names[1:]]
    project, _ = edits.limit_faces(
        edits.update(project, "heading", ["North"], attributes={"level": "Level 2"}), "level", 1
    )
    assert [each.capacity for each in project.resources] == [1, 1]
    assert project.heading_by_id["North"].uses == {"Faces on Level 2": 1}
    emptied = edits.update(project, "heading", ["East"], attributes={})
    assert edits.limit_faces(emptied, "level", 1)[0].heading_by_id["East"].uses == {}


def test_tonnes_are_length_times_section_times_density():
    project = edits.limit_tonnes(tee(), "Hoist", 900.0, {"East": 25.0}, 2.8)
    assert project.resources == (Resource("Hoist", "t", 900.0, per_day=True),)
    assert project.heading_by_id["East"].uses == {"Hoist": 200 * 25 * 2.8}


@pytest.mark.parametrize("seed", range(20))
def test_any_mine_can_be_copied_into_itself_and_lose_its_calendar(seed):
    project = random_project(seed, format_2=True)
    fragment = validated(edits.copy_fragment(project, map(project.item_of, project.work_by_id)))
    doubled = validated(with_calendar(edits.paste(project, fragment, (0, 0, -50))[0], None))
    assert sorted(doubled.due_times.values()) == sorted(2 * list(project.due_times.values()))
    assert sum(len(each.lags) for each in doubled.to_do) == 2 * sum(len(each.lags) for each in project.to_do)
