"""Every method keeps the rules of format 2, and the search makes the choices that they bring."""

import pytest
from msgspec.structs import replace

from mineplanner.model.fleet import Downtime, MachineType, Sharing
from mineplanner.model.jobs import CapacityChange, Job, Resource
from mineplanner.model.problems import InputError
from mineplanner.model.project import Project
from mineplanner.search.dependencies import find_dependencies, float_by_work, waited_for
from mineplanner.search.options import SearchOptions
from mineplanner.search.solver import solve
from tests.mines import assert_valid, random_project
from tests.search.small_mines import FAST, MOVED, SLOW, mine, way

JUMBO = MachineType("jumbo", 6.0, 1000.0, 9000.0, sharing=Sharing(3, 3.0))
# It makes each day of the project cost something.
STANDING = MachineType("standing", 1.0, 0.0, 5000.0)


def planned(project, method="auto", iterations=30):
    schedule = solve(project, SearchOptions(method=method, iterations=iterations, workers=1, with_bound=False)).schedule
    assert_valid(project, schedule)
    return schedule


@pytest.mark.parametrize("seed", range(40))
def test_a_random_project_with_every_rule_gets_a_valid_plan(seed):
    project = random_project(seed, most_headings=(6, 14, 24)[seed % 3], format_2=True)
    best = planned(project)
    for method in ("greedy", "learning"):
        try:
            found = planned(project, method)
        except InputError:  # a pass may trap a machine or outstay it, which only improvement mends
            continue
        assert (best.rank[0], round(best.cost.total, 2)) <= (found.rank[0], round(found.cost.total, 2))


def test_a_jumbo_shares_itself_for_more_metres_but_not_on_the_way_to_a_date():
    faces = [way(f"S{end}", 90.0, machine="M1") for end in "ABC"]
    assert [drive.shared for drive in planned(mine(faces, JUMBO, STANDING)).drives.values()] == [True] * 3
    plan = planned(mine([*faces, way("SD", 90.0, due=16.0, machine="M1")], JUMBO, STANDING))
    assert (plan.admissible, plan.makespan) == (True, 45)
    assert {name: drive.shared for name, drive in plan.drives.items()} == {
        "SD": False,
        "SA": True,
        "SB": True,
        "SC": True,
    }


@pytest.mark.parametrize(("late_cost", "machine"), [(1000.0, "M2"), (50_000.0, "M1")])
def test_a_target_is_missed_only_where_that_is_cheaper(late_cost, machine):
    assert planned(mine([way("SA", due=10.0, late_cost=late_cost)], FAST, SLOW)).drives["SA"].machine == machine


def test_a_transport_goes_round_a_heading_that_is_closed_to_it():
    roads = [way("SA", driven=True, closed_to=("moved",)), way("SB", driven=True), way("BA", driven=True)]
    assert planned(mine([*roads, way("AC")], MOVED)).transports[0].route == ("SB", "BA")


def test_a_machine_is_lowered_down_a_new_shaft():
    project = mine([way("SA", machine="M2"), way("AB", machine="M1")], MOVED, FAST)
    project = replace(project, machines=(replace(project.machines[0], start="A"), project.machines[1]))
    plan = planned(project)
    assert (plan.drives["AB"].start, plan.transports) == (10, ())


def test_a_contractor_does_its_own_work_before_it_leaves():
    project = mine([way("SA"), way("SB"), way("SC", machine="M2")], FAST, SLOW)
    project = replace(project, machines=(project.machines[0], replace(project.machines[1], available_until=25.0)))
    assert [task.heading for task in planned(project).tasks_of("M2")] == ["SC"]


def test_where_no_plan_can_exist_the_work_and_the_rule_are_named():
    project = mine([way("SA"), way("SB")], FAST)
    with pytest.raises(InputError, match=r"heading 'S.': .* before 'M1' leaves"):
        planned(replace(project, machines=(replace(project.machines[0], available_until=15.0),)))
    fan = Resource("fan", capacity=1.0, changes=(CapacityChange(15.0, 0.0),))
    with pytest.raises(InputError, match=r"job '.': .* 'fan' has room"):
        planned(Project(jobs=tuple(Job(name, 10.0, uses={"fan": 1.0}) for name in "AB"), resources=(fan,)))


def test_jobs_alone_are_packed_under_their_limit():
    """Three days of two and two days of three fill both places for six days; longest first takes seven."""
    jobs = [Job(f"J{number}", days, uses={"crew": 1.0}) for number, days in enumerate((3.0, 3.0, 2.0, 2.0, 2.0))]
    end = Job("End", 0.0, after=tuple(job.id for job in jobs), due=0.0, late_cost=1.0)
    assert planned(Project(jobs=(*jobs, end), resources=(Resource("crew", capacity=2.0),))).cost.total == 6


def test_waits_for_a_resource_a_lag_and_downtime_are_told_apart():
    headings = [way("SA", uses={"hoist": 1000.0}, due=10.0), way("SB", uses={"hoist": 1000.0}, machine="M2", due=20.0)]
    stope = Job("Stope", 5.0, after=("SB",), lags={"SB": 4.0})
    project = mine(
        [*headings, way("BC", machine="M2")],
        FAST,
        FAST,
        jobs=(stope,),
        resources=(Resource("hoist", "t", 150.0, True),),
    )
    project = replace(
        project, machines=(project.machines[0], replace(project.machines[1], downtime=(Downtime(20.0, 22.0),)))
    )
    plan = planned(project)
    needs = {name: waited_for(find_dependencies(project, plan), task).awaited for name, task in plan.work.items()}
    assert (needs["SB"].reason, needs["SB"].resource, needs["SB"].task.heading) == ("resource", "hoist", "SA")
    assert [(needs[name].reason, needs[name].time) for name in ("Stope", "BC")] == [("after", 24), ("downtime", 22)]
    assert float_by_work(project, plan) == {"SA": 0, "SB": 0, "BC": 0, "Stope": 3}
