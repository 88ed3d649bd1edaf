"""Each rule is broken in turn in the hand-worked plan, and the verdict compared with the independent referee's."""

import json
import random

import msgspec
import pytest
from msgspec.structs import replace

from mineplanner.files.project_file import project_to_bytes
from mineplanner.files.versions import lowest_version
from mineplanner.model.checker import find_faults
from mineplanner.model.figures import assess
from mineplanner.model.fleet import Downtime, Machine, MachineType, Sharing
from mineplanner.model.jobs import CapacityChange
from mineplanner.model.network import Heading
from mineplanner.model.schedule import Drive, JobTask, Transport
from tests.mines import REFEREE, assert_valid, needs_shared, tee, tee_schedule, with_heading
from tests.model.variants import with_air, with_crew, with_job, with_steep_east

MAIN, EAST, NORTH, MOVE, SOUTH = TASKS = tee_schedule().tasks


def swapped(old, *new):
    return tuple(task for each in TASKS for task in (new if each == old else (each,)))


def shifted(task, days):
    return replace(task, start=task.start + days, end=task.end + days)


def with_machine(machine_id, **changes):
    machines = tuple(replace(each, **changes) if each.id == machine_id else each for each in tee().machines)
    return replace(tee(), machines=machines)


def with_bypass():
    """A second way from B to A, which the crew finishes long after the transport has left."""
    return replace(tee(), headings=(*tee().headings, Heading("Bypass", "A", "B")))


def referee_accepts(project, schedule):
    return REFEREE.judge(json.loads(project_to_bytes(project)), msgspec.to_builtins(schedule))["valid"]


def assert_refused(project, schedule, cause):
    assert cause in "\n".join(map(str, find_faults(project, schedule)))
    assert not (REFEREE and referee_accepts(project, schedule))


BROKEN_TASKS = {
    "heading 'North': is never driven": swapped(NORTH),
    "heading 'North': is driven 2 times": swapped(NORTH, NORTH, shifted(NORTH, 20)),
    "heading 'West': is in the schedule, but not": swapped(NORTH, NORTH, replace(NORTH, heading="West")),
    "heading 'Lost': is in the schedule, but not": swapped(MOVE, replace(MOVE, route=("Lost",))),
    "machine 'DB-9': is in the schedule, but not": swapped(NORTH, replace(NORTH, machine="DB-9")),
    "takes 19 days instead of 20": swapped(NORTH, replace(NORTH, end=24)),
    "takes 1 days instead of 2": swapped(MOVE, replace(MOVE, end=26)),
    "does not run between the heading's ends": swapped(NORTH, replace(NORTH, target="D")),
    "starts at 'A', which is not open yet": swapped(NORTH, shifted(NORTH, -0.001)),
    "starts at 'C', which is not open yet": swapped(NORTH, replace(NORTH, source="C", target="A")),
    "starts before the machine is free, at 27": swapped(SOUTH, shifted(SOUTH, -1)),
    "starts at 'A', but the machine is at 'B'": swapped(MOVE),
    "has a route that does not lead": swapped(MOVE, replace(MOVE, route=("Main",))),
    "at 37 is not followed by a drive": (*TASKS, Transport("RH-1", ("South",), "D", "A", 37, 38)),
    "at 25 is not followed by a drive": (
        *(MAIN, EAST, NORTH, shifted(SOUTH, 1)),
        Transport("RH-1", ("East", "Main"), "B", "Shaft", 25, 27.5),
        Transport("RH-1", ("Main",), "Shaft", "A", 27.5, 28),
    ),
    "is not needed by this type": (*TASKS, Transport("DB-1", ("North",), "C", "A", 25, 25)),
}
BROKEN_BY_THE_PROJECT = {
    "exists already": with_heading(tee(), "Main", driven=True),
    "runs against 'one_way'": with_heading(tee(), "North", source="C", target="A", one_way=True),
    "starts before 'East' is finished": with_heading(tee(), "North", after=("East",)),
    "starts before its 'not_before'": with_heading(tee(), "North", not_before=5.5),
    "'North' at 5 is barred": with_heading(tee(), "North", machine="RH-1"),
    "'East' at 5 is barred": with_heading(tee(), "East", machine_types=("drill-and-blast",)),
    "takes 20 days instead of 40": with_heading(tee(), "North", rate_factor={"drill-and-blast": 0.5}),
    "before the machine is free, at 6": with_machine("DB-1", available_from=6.0),
    "but the machine is at 'no start'": with_machine("RH-1", start=None),
}
MISREPORTS = {
    "the idle cost is given as 0.00, but is 13,600.00": {"cost": replace(tee_schedule().cost, idle=0)},
    "the total cost is given as": {"cost": replace(tee_schedule().cost, total=1_031_000)},
    "'makespan' is given as 36": {"makespan": 36},
    "'admissible' is wrong": {"admissible": False},
    "'lower_bound' is above": {"lower_bound": 2e6},
}


@pytest.mark.parametrize("cause", BROKEN_TASKS)
def test_a_task_that_breaks_a_rule(cause):
    assert_refused(tee(), replace(tee_schedule(), tasks=BROKEN_TASKS[cause]), cause)


@pytest.mark.parametrize("cause", BROKEN_BY_THE_PROJECT)
def test_a_rule_of_the_project_that_the_plan_breaks(cause):
    assert_refused(BROKEN_BY_THE_PROJECT[cause], tee_schedule(), cause)


@pytest.mark.parametrize("cause", MISREPORTS)
def test_a_misreported_figure(cause):
    assert_refused(tee(), replace(tee_schedule(), **MISREPORTS[cause]), cause)


def test_a_route_must_be_finished_when_the_machine_leaves():
    bypass = Drive("DB-1", "Bypass", "A", "B", 25, 75)
    assert_valid(with_bypass(), assess(with_bypass(), (*TASKS, bypass)))
    early = assess(with_bypass(), (*swapped(MOVE, replace(MOVE, route=("Bypass",))), bypass))
    assert_refused(with_bypass(), early, "leaves before 'Bypass' on its route is finished")


@pytest.mark.parametrize(
    "tasks",
    [
        TASKS,
        TASKS[::-1],
        swapped(NORTH, shifted(NORTH, -1e-7)),
        (MAIN, EAST, NORTH, shifted(MOVE, 3), shifted(SOUTH, 50)),
        (MAIN, EAST, NORTH, replace(MOVE, route=("East", "Main", "Main"), end=28), shifted(SOUTH, 1)),
    ],
    ids=["as worked", "in any order", "within the tolerance", "waiting, and late", "a detour"],
)
def test_what_the_rules_allow(tasks):
    assert_valid(tee(), replace(assess(tee(), tasks), tasks=tasks))


@needs_shared
def test_the_referee_agrees_on_plans_changed_at_random():
    rng, verdicts = random.Random(1), []
    for _ in range(500):
        task = rng.choice(TASKS)
        changed = rng.choice(
            [
                shifted(task, rng.choice([-5, -1, 0.5, 2, 30])),
                replace(task, machine=rng.choice(["RH-1", "DB-1"])),
                replace(task, source=rng.choice("ABCD"), target=rng.choice("ABCD")),
            ]
        )
        schedule = assess(tee(), swapped(task, changed))
        verdicts.append(not find_faults(tee(), schedule))
        assert verdicts[-1] == referee_accepts(tee(), schedule)
    assert 50 < sum(verdicts) < 450


BROKEN_BY_FORMAT_2 = {
    "starts before its lag after 'Main' is over": with_heading(tee(), "North", after=("Main",), lags={"Main": 1.0}),
    "at 5 the work holds 60, above its capacity of 50": with_air(50.0),
    "at 20 the work holds 60, above its capacity of 0": with_air(None, CapacityChange(20.0, 0.0), CapacityChange(21.0)),
    "takes 18 days instead of 20": with_crew(downtime=(Downtime(10.0, 12.0), Downtime(11.0, 11.5))),
    "ends after the machine has left, at 24": with_crew(available_until=24.0),
    "passes 'East', which is closed": with_heading(tee(), "East", closed_to=("roadheader",)),
    "is too steep for this type": with_steep_east(),
    "job 'Stope': is never done": with_job(),
}


@pytest.mark.parametrize("cause", BROKEN_BY_FORMAT_2)
def test_a_broken_rule_is_named(cause):
    assert cause in str(find_faults(BROKEN_BY_FORMAT_2[cause], tee_schedule())[0])


def test_a_job_waits_for_its_crossing_and_sets_the_makespan_but_no_idle_time():
    project = with_job(at="D")
    early, later = (assess(project, [*tee_schedule().tasks, JobTask("Stope", day, day + 10)]) for day in (30, 37))
    assert "starts before 'D' is open" in str(find_faults(project, early)[0])
    assert_valid(project, later)
    assert (later.makespan, later.cost) == (47, tee_schedule().cost)


def test_a_jumbo_works_only_as_many_faces_as_it_has_and_the_rest_of_it_idles():
    jumbo = MachineType("jumbo", 10.0, 0.0, 600.0, sharing=Sharing(2, 4.0))
    project = replace(tee(), machine_types=(jumbo,), machines=(Machine("J", "jumbo"),))

    def plan(south_starts):
        shared = (("East", "B", 5, 50), ("North", "C", 5, 20), ("South", "D", south_starts, 25))
        drives = (Drive("J", name, "A", end, start, start + days, shared=True) for name, end, start, days in shared)
        return assess(project, [Drive("J", "Main", "Shaft", "A", 0, 5), *drives])

    assert_valid(project, plan(25))
    assert plan(25).cost.idle == pytest.approx(5 / 2 * 600)
    assert "works more faces at 24" in str(find_faults(project, plan(24))[0])


def test_only_what_release_one_cannot_hold_is_written_as_version_2():
    assert [lowest_version(each) for each in (tee(), tee_schedule())] == [1, 1]
    assert {lowest_version(project) for project in BROKEN_BY_FORMAT_2.values()} == {2}
    assert lowest_version(assess(with_heading(tee(), "South", due=1.0, late_cost=1.0), tee_schedule().tasks)) == 2
