import datetime as dt
import random

import pytest
from msgspec.structs import replace

from mineplanner.files.project_file import project_from_bytes, project_to_bytes, validated
from mineplanner.model.edits import add_crossing, add_heading
from mineplanner.model.problems import InputError
from mineplanner.model.progress import HeadingProgress, MachineProgress, Progress
from mineplanner.model.schedule import Drive
from mineplanner.studies.replanning.continuation import Continuation, continuation_as_planned
from mineplanner.studies.replanning.corrections import fitting_part
from mineplanner.studies.replanning.remainder import spent_until
from tests.mines import assert_valid, random_project, tee, tee_schedule, with_heading
from tests.studies.plans import awkward_times, shuffled_plan


def tee_from(at, headings=None, machines=None, project=None):
    return Continuation(project or tee(), tee_schedule(), Progress(at, headings or {}, machines or {}))


@pytest.mark.parametrize("seed", range(30))
def test_any_plan_of_the_rest_joins_the_past_into_a_valid_schedule(seed):
    project = random_project(seed)
    plan = shuffled_plan(project, seed)
    assert_valid(project, plan)
    for at in awkward_times(plan, seed):
        rest = Continuation(project, plan, Progress(at))
        assert not rest.deviates
        assert_valid(validated(rest.to_search), rest.start)
        assert rest.joined(rest.start).cost.total <= plan.cost.total * (1 + 1e-9)
        joined = rest.joined(shuffled_plan(rest.to_search, seed))
        assert_valid(project, joined)
        assert {task for task in joined.tasks if task.start < at} == {task for task in plan.tasks if task.start < at}


def random_corrections(project, plan, at, rng):
    begun = [drive for drive in plan.drives.values() if drive.start < at + 10]
    headings = {
        drive.heading: HeadingProgress(rng.random() < 0.3, rng.choice([0, 0.4]) * project.lengths[drive.heading])
        for drive in rng.sample(begun, min(len(begun), rng.randint(0, 2)))
    }
    states = [MachineProgress(gone=True), MachineProgress(down_until=at + 7), MachineProgress(stands_at="X0")]
    return Progress(at, headings, {rng.choice(project.machines).id: rng.choice(states)})


def test_after_any_deviation_the_rest_is_an_ordinary_project_and_work_under_way_comes_first():
    deviations = 0
    for seed in range(150):
        project, rng = random_project(seed), random.Random(seed)
        plan = shuffled_plan(project, seed)
        at = rng.uniform(0, plan.makespan)
        try:
            rest = Continuation(project, plan, random_corrections(project, plan, at, rng))
        except InputError:
            continue
        deviations += rest.deviates
        assert sum(rest.project.lengths.values()) == pytest.approx(sum(project.lengths.values()))
        for schedule in (rest.carried_on, rest.joined(shuffled_plan(rest.to_search, seed))) if rest.deviates else ():
            assert_valid(validated(rest.project), schedule)
            assert all(task.start >= at for task in schedule.tasks)
            for machine, position in rest.status.positions.items():
                if position.heading:
                    assert schedule.drives[position.heading] == schedule.tasks_of(machine)[0]
                    assert schedule.drives[position.heading].start == position.free
    assert deviations > 70


def test_a_heading_under_way_is_split_at_its_face():
    rest = tee_from(15, {"East": HeadingProgress(metres=60)})
    project = rest.project
    assert project.crossing_by_id["East face"].point == (110, 0, 0)
    assert (project.lengths["East done"], project.lengths["East"]) == (60, 140)
    assert [heading.id for heading in project.to_drive] == ["East", "North", "South"]
    assert project.machine_by_id["RH-1"].start == "East face"
    assert rest.carried_on.drives["East"] == Drive("RH-1", "East", "East face", "B", 15, 29)
    assert rest.carried_on.transports[0].route == ("East", "East done")
    assert rest.carried_on.days_late == pytest.approx(4 + 1)


def test_the_face_follows_the_bends_from_the_end_where_work_began():
    project = with_heading(tee(), "East", source="B", target="A", via=((250, 100, 0), (50, 100, 0)), length=200)
    rest = tee_from(15, {"East": HeadingProgress(metres=75)}, project=project).project
    assert rest.line(rest.heading_by_id["East done"]) == ((50, 0, 0), (50, 100, 0), (100, 100, 0))
    assert rest.line(rest.heading_by_id["East"]) == ((100, 100, 0), (250, 100, 0), (250, 0, 0))


def test_a_machine_that_is_down_goes_on_at_its_face_when_it_is_back():
    rest = tee_from(15, machines={"RH-1": MachineProgress(down_until=dt.date(2026, 2, 2))})
    assert rest.carried_on.drives["East"] == Drive("RH-1", "East", "East face", "B", 20, 30)


def test_the_work_of_a_machine_that_is_gone_goes_to_others_despite_its_pins():
    rest = tee_from(
        15, machines={"RH-1": MachineProgress(gone=True)}, project=with_heading(tee(), "South", machine="RH-1")
    )
    assert [machine.id for machine in rest.project.machines] == ["DB-1"]
    assert [task.heading for task in rest.carried_on.tasks] == ["North", "East", "South"]


def test_a_transport_under_way_is_completed():
    rest = tee_from(26, machines={"DB-1": MachineProgress(gone=True)})
    assert (rest.project.machines[0].start, rest.project.machines[0].available_from) == ("A", 27)


def test_what_lay_behind_an_unfinished_heading_did_not_happen():
    assert list(tee_from(15, {"Main": HeadingProgress(metres=20)}).status.work) == ["Main"]


def test_corrections_that_agree_with_the_plan_are_no_deviation():
    told = {"Main": HeadingProgress(finished=True), "East": HeadingProgress(metres=100), "South": HeadingProgress()}
    assert not tee_from(15, told, {"DB-1": MachineProgress(down_until=3)}).deviates


def test_a_status_date_means_the_end_of_that_day():
    assert tee_from(dt.date(2026, 1, 9)).status.at == 5


@pytest.mark.parametrize("at", [0, 3, 15, 26, 30])
def test_what_is_spent_and_what_remains_add_up_to_the_plan(at):
    rest = tee_from(at)
    spent = spent_until(tee(), tee_schedule(), rest.status)
    assert spent + rest.start.cost.total == pytest.approx(tee_schedule().cost.total)


@pytest.mark.parametrize(
    ("headings", "machines", "message"),
    [
        ({"East": HeadingProgress(metres=201)}, {}, "'East': 201 m cannot have been driven, for it is only 200 m"),
        ({"Eest": HeadingProgress(finished=True)}, {}, "no heading 'Eest'; did you mean 'East'"),
        ({"East": HeadingProgress(metres=5, source="C")}, {}, "begun at one of its ends"),
        ({"East": HeadingProgress(metres=5, source="B")}, {}, "'B' is not open"),
        ({"South": HeadingProgress(metres=5)}, {}, "'RH-1': cannot be at work in 'South', 'East' at once"),
        ({}, {"RH-9": MachineProgress(gone=True)}, "no machine 'RH-9'"),
        ({}, {"RH-1": MachineProgress(stands_at="D")}, "cannot stand at 'D'"),
        ({}, dict.fromkeys(("RH-1", "DB-1"), MachineProgress(gone=True)), "there are no machines"),
    ],
)
def test_corrections_that_cannot_be_are_named(headings, machines, message):
    with pytest.raises(InputError, match=message):
        tee_from(15, headings, machines)


def test_stale_progress_is_saved_and_opens():
    stale = Progress(dt.date(2026, 2, 2), {"Gone": HeadingProgress(metres=5)}, {"DB-1": MachineProgress(gone=True)})
    project = replace(tee(), calendar=None, progress=stale)
    assert project_from_bytes(project_to_bytes(project), "stale").progress == stale
    assert fitting_part(project, stale) is None
    assert fitting_part(tee(), stale) == replace(stale, headings={})


def test_the_past_is_kept_through_edits_of_the_future_only():
    project, crossing = add_crossing(replace(tee(), progress=Progress(15)), (300, 0, 0))
    project, added = add_heading(project, "B", crossing)
    carried_on = continuation_as_planned(project, tee_schedule()).carried_on
    assert_valid(project, carried_on)
    assert carried_on.tasks[:3] == tee_schedule().tasks[:3]
    assert added in carried_on.drives
    assert continuation_as_planned(with_heading(project, "Main", length=70), tee_schedule()) is None
    assert continuation_as_planned(tee(), tee_schedule()) is None


def test_a_mine_at_the_limit_of_headings_gets_no_more(monkeypatch):
    split = tee_from(15, {"East": HeadingProgress(metres=60)})
    monkeypatch.setattr("mineplanner.studies.replanning.remainder.MAX_HEADINGS", 4)
    whole = tee_from(15, {"East": HeadingProgress(metres=60)})
    assert len(whole.project.headings) == 4
    assert_valid(whole.project, whole.carried_on)
    assert whole.carried_on.rank == pytest.approx(split.carried_on.rank)
