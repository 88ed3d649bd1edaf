import dataclasses
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from msgspec.structs import replace

from mineplanner.model.fleet import Machine
from mineplanner.model.network import Crossing
from mineplanner.model.problems import InputError
from mineplanner.model.progress import Progress
from mineplanner.studies.fleet.mixes import machines_of, with_mix
from mineplanner.studies.fleet.study import compare_fleets
from mineplanner.studies.jobs import Runner
from tests.mines import assert_valid, random_project, tee, tee_schedule, with_heading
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
    project = random_project(seed)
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


def test_a_process_pool_gives_the_same_study(pool):
    assert compare_fleets(tee(), RANGES, QUICK, Runner(pool)) == compare_fleets(tee(), RANGES, QUICK)


def test_a_cancel_keeps_the_rows_of_mixes_not_begun():
    cancel = threading.Event()
    cancel.set()
    with ThreadPoolExecutor(1) as pool:
        study = compare_fleets(tee(), {"roadheader": (1, 40)}, QUICK, Runner(pool, cancel=cancel))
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


def test_with_a_status_date_the_study_is_of_what_remains():
    project = replace(tee(), progress=Progress(15))
    study = compare_fleets(project, {"roadheader": (1, 2)}, dataclasses.replace(QUICK, start_from=tee_schedule()))
    assert study.project.lengths["East"] == 100
    for mix in study.mixes:
        assert_valid(with_mix(study.project, mix.counts), mix.schedule)
        assert min(task.start for task in mix.schedule.tasks) == 15
