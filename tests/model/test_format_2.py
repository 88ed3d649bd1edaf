"""The rules of format 2: what the checker refuses, what they cost, and how contradictory input is named."""

import pytest
from msgspec.structs import replace

from mineplanner.files.versions import lowest_version
from mineplanner.model.figures import assess
from mineplanner.model.fleet import Downtime, Machine, MachineType, Sharing
from mineplanner.model.jobs import CapacityChange, Job, Resource
from mineplanner.model.network import Crossing
from mineplanner.model.readiness import find_problems
from mineplanner.model.rules import find_faults
from mineplanner.model.schedule import Drive, JobTask
from tests.mines import assert_valid, tee, tee_schedule, with_heading


def with_crew(**changes):
    return replace(tee(), machines=(tee().machines[0], replace(tee().machines[1], **changes)))


def with_air(capacity, *changes):
    project = with_heading(with_heading(tee(), "East", uses={"air": 30.0}), "North", uses={"air": 30.0})
    return replace(project, resources=(Resource("air", "m³/s", capacity, changes=changes),))


def with_steep_east():
    crossings = tuple(Crossing("B", 250, 0, -60) if each.id == "B" else each for each in tee().crossings)
    kinds = (replace(tee().machine_types[0], max_gradient=20.0), tee().machine_types[1])
    return with_heading(replace(tee(), crossings=crossings, machine_types=kinds), "East", length=200.0)


def with_job(**changes):
    return replace(tee(), jobs=(replace(Job("Stope", 10.0), **changes),))


BROKEN = {
    "starts before its lag after 'Main' is over": with_heading(tee(), "North", after=("Main",), lags={"Main": 1.0}),
    "at 5 the work holds 60, above its capacity of 50": with_air(50.0),
    "at 20 the work holds 60, above its capacity of 0": with_air(None, CapacityChange(20.0, 0.0), CapacityChange(21.0)),
    "takes 18 days instead of 20": with_crew(downtime=(Downtime(10.0, 12.0), Downtime(11.0, 11.5))),
    "ends after the machine has left, at 24": with_crew(available_until=24.0),
    "passes 'East', which is closed": with_heading(tee(), "East", closed_to=("roadheader",)),
    "is too steep for this type": with_steep_east(),
    "job 'Stope': is never done": with_job(),
}


@pytest.mark.parametrize("cause", BROKEN)
def test_a_broken_rule_is_named(cause):
    assert cause in str(find_faults(BROKEN[cause], tee_schedule())[0])


def test_a_job_waits_for_its_crossing_and_sets_the_makespan_but_no_idle_time():
    project = with_job(at="D")
    early, later = (assess(project, [*tee_schedule().tasks, JobTask("Stope", day, day + 10)]) for day in (30, 37))
    assert "starts before 'D' is open" in str(find_faults(project, early)[0])
    assert_valid(project, later)
    assert (later.makespan, later.cost) == (47, tee_schedule().cost)


def test_a_missed_target_costs_and_leaves_the_plan_on_time():
    project = with_heading(tee(), "South", due=30.0, late_cost=1000.0)
    plan = assess(project, tee_schedule().tasks)
    assert_valid(project, plan)
    assert (plan.admissible, plan.cost.late, plan.cost.total) == (True, 7000, tee_schedule().cost.total + 7000)


def test_a_machine_costs_nothing_while_it_is_down_or_gone():
    project = with_crew(downtime=(Downtime(0.0, 3.0),), available_until=30.0)
    assert assess(project, tee_schedule().tasks).cost.idle == (2 + 5) * 800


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


CONTRADICTORY = {
    "'uses' names an unknown resource, 'airr'; did you mean 'air'?": with_heading(
        with_air(60.0), "Main", uses={"airr": 1}
    ),
    "needs at least 30 m³/s of 'air', whose capacity is never above 25": with_air(20.0, CapacityChange(9.0, 25.0)),
    "its downtime from 12.0 to 10.0 ends before it starts": with_crew(downtime=(Downtime(12.0, 10.0),)),
    "leaves before it arrives": with_crew(available_from=9.0, available_until=8.0),
    "no machine that may drive it stays long enough": with_heading(
        with_crew(available_until=15.0), "North", machine="DB-1"
    ),
    "cycle through 'East', 'Stope'": with_heading(with_job(after=("East",)), "East", after=("Stope",)),
    "has a lag behind 'Main', which is not in its 'after'": with_job(lags={"Main": 3.0}),
    "has the id of a heading": with_job(id="Main"),
    "its gradient is 30.0%, which is above": with_heading(with_steep_east(), "East", machine="RH-1"),
    "has both 'sharing' and 'transport'": replace(
        tee(), machine_types=(replace(tee().machine_types[0], sharing=Sharing(2, 4.0)), tee().machine_types[1])
    ),
}


@pytest.mark.parametrize("cause", CONTRADICTORY)
def test_contradictory_input_is_named(cause):
    problem = find_problems(CONTRADICTORY[cause])[0]
    assert (problem.severity, cause in str(problem)) == ("error", True)


def test_a_machine_that_can_reach_no_work_gets_a_warning():
    project = with_heading(with_heading(tee(), "Main", driven=True), "Main", closed_to=("roadheader",))
    assert [(each.severity, each.item.id) for each in find_problems(project)] == [("warning", "RH-1")]


def test_only_what_release_one_cannot_hold_is_written_as_version_2():
    assert [lowest_version(each) for each in (tee(), tee_schedule())] == [1, 1]
    assert {lowest_version(project) for project in BROKEN.values()} == {2}
    assert lowest_version(assess(with_heading(tee(), "South", due=1.0, late_cost=1.0), tee_schedule().tasks)) == 2
