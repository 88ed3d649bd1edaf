import dataclasses
import threading

import pytest
from msgspec.structs import replace

from mineplanner.model.continuation import Continuation
from mineplanner.model.fleet import Downtime, Machine
from mineplanner.model.network import Crossing
from mineplanner.model.problems import InputError
from mineplanner.model.progress import Progress
from mineplanner.model.schedule import Drive
from mineplanner.studies.fleet_study import compare_fleets, default_ranges, machines_of, with_mix
from mineplanner.studies.runner import Runner
from tests.mines import assert_valid, random_project, tee, tee_schedule, with_heading
from tests.search.small_mines import FAST, SLOW, mine, way
from tests.studies.plans import QUICK

RANGES = {"roadheader": (0, 2), "drill-and-blast": (0, 1)}


def test_added_machines_start_where_the_first_does_and_the_last_go_first_with_their_pins():
    machines = (Machine("RH-1", "roadheader", "Portal", 4.0), Machine("RH-2", "roadheader", "Shaft", 9.0))
    project = replace(tee(), crossings=(*tee().crossings, Crossing("Portal", 9, 9, access=True)), machines=machines)
    project = with_heading(with_heading(project, "East", machine="RH-2"), "North", machine="RH-1")
    assert with_mix(project, {"roadheader": 3}).machines == (*machines, Machine("RH-3", "roadheader", "Portal", 4.0))
    fewer = with_mix(project, {"roadheader": 1})
    assert fewer.machines == machines[:1]
    assert [heading.machine for heading in fewer.headings] == [None, None, "RH-1", None]


def test_the_usual_ranges_keep_a_type_that_some_heading_needs():
    project = with_heading(tee(), "East", machine_types=("roadheader",))
    assert default_ranges(project) == {"roadheader": (1, 2), "drill-and-blast": (0, 2)}


def test_every_mix_keeps_its_row_and_the_cheapest_on_time_is_marked():
    study = compare_fleets(tee(), RANGES, QUICK)
    verdicts = {tuple(mix.counts.values()): mix.verdict for mix in study.mixes}
    assert list(verdicts) == [(0, 0), (0, 1), (1, 0), (1, 1), (2, 0), (2, 1)]
    assert (verdicts[0, 0], verdicts[0, 1], verdicts[1, 1]) == ("cannot be planned", "proved late", "on time")
    assert all(mix.reason and mix.schedule is None for mix in study.mixes[:2])
    assert study.cheapest is study.present is study.mixes[3]
    assert study.cheapest.schedule.cost.total <= 1_031_600


@pytest.mark.parametrize("seed", range(15))
def test_each_plan_is_valid_for_its_mix(seed):
    project = random_project(seed, format_2=seed % 2)
    kind = project.machines[0].type
    now = len(machines_of(project, kind))
    study = compare_fleets(project, {kind: (now - 1, now + 1)}, QUICK)
    for mix in study.mixes:
        mixed = with_mix(project, mix.counts)
        assert len(machines_of(mixed, kind)) == mix.counts[kind]
        if mix.schedule:
            assert_valid(mixed, mix.schedule)
    present, larger = study.mixes[1:]
    if present.schedule and larger.schedule:
        assert larger.schedule.rank[0] <= present.schedule.rank[0]


def test_the_number_of_workers_does_not_change_the_study():
    assert compare_fleets(tee(), RANGES, dataclasses.replace(QUICK, workers=3)) == compare_fleets(tee(), RANGES, QUICK)


def test_a_cancel_keeps_the_rows_of_mixes_not_begun():
    cancel = threading.Event()
    cancel.set()
    study = compare_fleets(tee(), {"roadheader": (1, 40)}, QUICK, Runner(cancel=cancel))
    assert len(study.mixes) == 40
    assert study.mixes[-1].verdict == "stopped"


@pytest.mark.parametrize(
    ("ranges", "message"),
    [
        ({}, "nothing to compare"),
        ({"roadheader": (3, 1)}, r"the range 3\.\.1 is empty"),
        ({"roadheder": (1, 2)}, "no machine type 'roadheder'; did you mean 'roadheader'"),
        ({"roadheader": (1, 200)}, "201 machines"),
        ({"roadheader": (1, 90), "drill-and-blast": (1, 90)}, "8,100 mixes"),
    ],
)
def test_ranges_that_cannot_be_tried_are_named(ranges, message):
    with pytest.raises(InputError, match=message):
        compare_fleets(tee(), ranges, QUICK)


def test_a_fault_of_the_mine_is_no_finding():
    closed = replace(tee(), crossings=tuple(replace(each, access=False) for each in tee().crossings))
    with pytest.raises(InputError, match="nowhere to start"):
        compare_fleets(closed, RANGES, QUICK)


def test_after_a_status_date_the_record_stays_and_the_fleet_changes_on_that_date():
    project, options = replace(tee(), progress=Progress(15)), dataclasses.replace(QUICK, start_from=tee_schedule())
    study = compare_fleets(
        project, {"roadheader": (1, 2), "drill-and-blast": (0, 1)}, options, prices={"roadheader": 9.0}
    )
    assert [mix.bringing_in for mix in study.mixes] == [0, 0, 9, 9]
    assert study.present.cost == pytest.approx(tee_schedule().cost.total)
    for mix in (mix for mix in study.mixes if mix.schedule):
        rest = Continuation(with_mix(study.project, mix.counts), mix.schedule)
        assert_valid(rest.remainder, rest.plan)
        assert len(rest.remainder.machines) == sum(mix.counts.values())
        assert rest.past == rest.past._replace(work=Continuation(project, tee_schedule()).past.work)
        assert rest.plan.tasks_of("RH-1")[0] == Drive("RH-1", "East", "East face", "B", 15, 25)


def test_the_cost_of_bringing_machines_in_can_change_the_choice():
    project = mine([way("SA"), way("SB")], FAST, idle_until="last_task")
    project = replace(project, machine_types=(FAST, SLOW))
    for price, counts, cost in ((150_000, 1, 350_000), (250_000, 0, 400_000)):
        cheapest = compare_fleets(project, {"slow": (0, 2)}, QUICK, prices={"slow": price}).cheapest
        assert (cheapest.counts, cheapest.cost) == ({"slow": counts}, cost)


def test_an_added_machine_is_serviced_too_and_a_mix_that_leaves_too_soon_has_its_reason():
    project = mine([way("SA"), way("SB")], FAST)
    project = replace(project, machines=(replace(project.machines[0], downtime=(Downtime(2, 4),), available_until=15),))
    alone, two = compare_fleets(project, {"fast": (1, 2)}, QUICK).mixes
    assert (alone.verdict, bool(alone.reason), two.verdict) == ("cannot be planned", True, "on time")
    assert with_mix(project, two.counts).machines[1] == Machine("M2", "fast", "S", downtime=(Downtime(2, 4),))
