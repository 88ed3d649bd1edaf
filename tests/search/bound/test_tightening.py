import random
import threading
from statistics import mean

import pytest
from msgspec.structs import replace

from benchmarks.mines import BEST_KNOWN
from mineplanner.model.figures import days_late
from mineplanner.model.fleet import Downtime, Machine, Sharing, TransportRates
from mineplanner.model.jobs import CapacityChange, Job, Resource
from mineplanner.search.bound import assignment, lower_bound, tightening
from mineplanner.search.options import SearchOptions
from mineplanner.search.solver import solve
from tests.exhaustive import all_schedules, best_schedule, dated_variants, tiny_project, with_dues
from tests.mines import instance, random_project
from tests.search.small_mines import FAST, MOVED, SLOW, mine, way

IDLING = replace(FAST, idle_cost=100.0)


@pytest.fixture
def as_a_large_mine(monkeypatch):
    monkeypatch.setattr(tightening, "TINY_SIZE", 0)
    monkeypatch.setattr(tightening, "MAX_INTEGER_SHARES", 0)


@pytest.mark.parametrize("format_2", [False, True])
@pytest.mark.parametrize("seed", range(24))
def test_no_on_time_schedule_costs_less_than_the_bound(seed, format_2, monkeypatch):
    schedules = list(all_schedules(tiny := tiny_project(seed, format_2), detours=True))
    for project in dated_variants(tiny, schedules, seed):
        if not (costs := [each.cost.total for each in schedules if not days_late(project, each)]):
            continue
        assert lower_bound(project) <= min(costs)
        with monkeypatch.context() as large:
            large.setattr(tightening, "TINY_SIZE", 0)
            assert lower_bound(project) <= min(costs)
            large.setattr(tightening, "MAX_INTEGER_SHARES", 0)
            large.setattr(tightening, "EARLY_SHARES", 0)
            large.setattr(assignment, "MAX_SHARES", 1)
            assert lower_bound(project) <= min(costs)


@pytest.mark.parametrize("idle_until", ["project_end", "last_task"])
@pytest.mark.parametrize("seed", range(10))
def test_a_plan_that_only_just_meets_its_dates_costs_no_less_than_the_bound(seed, idle_until):
    rng, project = random.Random(seed), random_project(seed, most_headings=30, format_2=seed % 2 == 1)
    project = with_dues(replace(project, idle_until=idle_until), {})
    plan = solve(project, SearchOptions(iterations=30, workers=1, with_bound=False)).schedule
    dated = with_dues(project, {name: task.end for name, task in plan.work.items() if rng.random() < 0.5})
    assert lower_bound(dated) <= plan.cost.total


@pytest.mark.usefixtures("as_a_large_mine")
@pytest.mark.parametrize(
    ("project", "cost"),
    [
        pytest.param(mine([way("SA"), way("SB")], FAST, SLOW), 200_000, id="the cheap machine drives all"),
        pytest.param(
            mine([way("SA", due=20), way("SB", due=20)], FAST, SLOW), 300_000, id="dates need the dear machine too"
        ),
        pytest.param(
            mine([way("SA"), way("AB"), way("SC", 150), way("CB", 150), way("BD", due=50)], FAST, SLOW, SLOW),
            700_000,
            id="a chain is too long for slow machines",
        ),
        pytest.param(
            mine([way("SA"), way("SB", 200), way("SC", 300)], MOVED), 616_400, id="back out of all but one dead end"
        ),
        pytest.param(
            mine([way("SA", driven=True), way("AB", driven=True), way("BC"), way("CD"), way("DB")], MOVED),
            310_700,
            id="through the old mine to the new headings",
        ),
        pytest.param(
            mine([way("SA"), way("AB"), way("BS"), way("SC"), way("CB"), way("AC")], MOVED),
            605_700,
            id="odd crossings are matched",
        ),
        pytest.param(
            replace(
                mine([way("SA")], IDLING),
                machines=(Machine("M1", "fast", "S"), Machine("M2", "fast", "S", 1, 9, (Downtime(2, 5),))),
            ),
            200_500,
            id="a machine is free while it is down or gone",
        ),
        pytest.param(
            mine([way(ends, due=20) for ends in ("SA", "SB", "SC")], replace(IDLING, sharing=Sharing(3, 5.0))),
            600_000,
            id="only shared faces meet the dates",
        ),
        pytest.param(
            mine([way("SA"), way("SB")], FAST, jobs=(Job("Panel", 5.0, after=("SA", "SB"), due=15, late_cost=10.0),)),
            400_100,
            id="a target waits for the one machine",
        ),
        pytest.param(mine([way("SA", due=4, late_cost=10.0)], FAST), 200_060, id="a target out of reach"),
        pytest.param(
            mine(
                [way(ends, uses={"air": 1}) for ends in ("SA", "SB")],
                IDLING,
                IDLING,
                resources=(Resource("air", capacity=1),),
            ),
            402_000,
            id="air for one face at a time",
        ),
        pytest.param(
            mine([way("SA"), way("AB"), way("AC")], *[replace(FAST, idle_cost=100.0)] * 2),
            601_000,
            id="one waits for the first face",
        ),
        pytest.param(
            mine([way("SA"), way("AB"), way("AC")], *[replace(FAST, idle_cost=100.0)] * 2, idle_until="last_task"),
            600_000,
            id="an unused machine is free",
        ),
        pytest.param(
            mine([way("SA", not_before=30.0)], IDLING, idle_until="last_task"),
            203_000,
            id="a machine is idle until its last task",
        ),
        pytest.param(
            mine([way("SA", due=10), way("AB"), way("AC")], FAST, replace(SLOW, idle_cost=100.0)),
            401_000,
            id="the crew waits while the fast machine has the only face",
        ),
        pytest.param(
            mine(
                [way("SA", due=10), way("AB"), way("AC")], FAST, replace(SLOW, idle_cost=100.0), idle_until="last_task"
            ),
            401_000,
            id="that wait is charged until the last task too",
        ),
        pytest.param(
            mine(
                [way("SA"), way("AB"), way("BC")],
                FAST,
                SLOW,
                replace(SLOW, id="other", idle_cost=100.0, drive_cost=9000.0),
            ),
            306_000,
            id="the plan lasts as long as its longest path",
        ),
        pytest.param(
            mine(
                [way("SA", 10), way("SB", machine="M2")],
                replace(IDLING, transport=TransportRates(1.0, 200.0, 5.0)),
                SLOW,
            ),
            112_200,
            id="no set-up without a drive",
        ),
    ],
)
def test_each_part_of_the_bound_reaches_the_best_cost(project, cost):
    assert best_schedule(project).cost.total == pytest.approx(cost)
    assert lower_bound(project) == pytest.approx(cost, rel=1e-6)


@pytest.mark.usefixtures("as_a_large_mine")
def test_a_machine_that_arrives_late_is_counted_from_then_on():
    kinds = (replace(FAST, idle_cost=100.0), SLOW, SLOW)
    project = mine([way("SA"), way("SB"), way("SC")], *kinds)
    project = replace(project, machines=(*project.machines[:2], Machine("M3", "slow", available_from=20.0)))
    assert lower_bound(project) == pytest.approx(300_000 + 40 * 100, rel=1e-6)


@pytest.mark.usefixtures("as_a_large_mine")
def test_merged_headings_do_not_overrate_a_jumbos_idle_time(monkeypatch):
    monkeypatch.setattr(tightening, "EARLY_SHARES", 0)
    monkeypatch.setattr(assignment, "MAX_SHARES", 0)
    monkeypatch.setattr(assignment, "TOLERANCES", (100.0,))
    jumbo = replace(FAST, drive_cost=0.0, idle_cost=100.0, sharing=Sharing(2, 1.0))
    project = mine([way("SA", rate_factor=2.0), way("SB"), way("SC", not_before=200.0)], jumbo)
    assert lower_bound(project) <= best_schedule(project).cost.total


def test_a_tiny_mine_gives_whole_headings_to_machines():
    project = mine([way("SA"), way("SB"), way("SC")], *[replace(FAST, idle_cost=100.0)] * 2)
    assert lower_bound(project) == pytest.approx(601_000, rel=1e-6)


def test_nothing_to_drive_is_free_and_an_impossible_date_has_no_bound():
    assert lower_bound(mine([way("SA", driven=True)], FAST)) == 0
    assert lower_bound(mine([way("SA", due=5)], FAST)) is None
    assert lower_bound(mine([way("SA", due=15), way("SB", due=15)], FAST)) is None


def test_the_benchmark_mines_have_small_gaps():
    bounds = {name: lower_bound(instance(name)) for name in BEST_KNOWN}
    gaps = {name: BEST_KNOWN[name] / bound - 1 for name, bound in bounds.items()}
    assert min(gaps.values()) >= 0
    assert mean(gap for name, gap in gaps.items() if int(name.split("-")[1]) >= 28) <= 0.017
    assert lower_bound(instance("mesh-120-dear")) == bounds["mesh-120-dear"]


class CancelAfter(threading.Event):
    def __init__(self, checks):
        super().__init__()
        self.checks = checks

    def is_set(self):
        self.checks -= 1
        return self.checks < 0


def test_a_cancelled_bound_is_missing_or_weaker():
    project = instance("levels-51-dear")
    bounds = [lower_bound(project, CancelAfter(checks)) for checks in (0, 5, 20, 50, 200, 10**9)]
    assert bounds[0] is None
    assert all(bound is None or bound <= bounds[-1] for bound in bounds)


@pytest.mark.parametrize("seed", range(12))
def test_the_bound_holds_where_prices_differ_by_many_powers_of_ten(seed):
    rng, project = random.Random(seed), tiny_project(seed)
    kinds = [
        replace(kind, drive_cost=rng.choice([0.0, 0.01]), idle_cost=10 ** rng.uniform(-3, 15))
        for kind in project.machine_types
    ]
    project = with_dues(replace(project, machine_types=tuple(kinds)), {})
    assert lower_bound(project) <= best_schedule(project, detours=True).cost.total


@pytest.mark.usefixtures("as_a_large_mine")
def test_air_that_comes_later_does_not_make_up_for_an_idle_machine():
    headings = [way(ends, uses={"air": 1}) for ends in ("SA", "SB", "SC", "SD")]
    air = Resource("air", capacity=1, changes=(CapacityChange(30, 4),))
    project = mine(headings, IDLING, IDLING, resources=(air,))
    # Three headings fit in before day 30. At best, the two machines then share the fourth and end on day 35.
    assert 803_000 - 1 < lower_bound(project) <= best_schedule(project).cost.total
