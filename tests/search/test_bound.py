import json
import random
import threading
from itertools import islice
from statistics import mean

import pytest
from msgspec.structs import replace

from mineplanner.model.figures import days_late
from mineplanner.model.fleet import Downtime, Machine, Sharing
from mineplanner.model.jobs import Job, Resource
from mineplanner.search.bound import certify, lower_bound, prices, rounds
from mineplanner.search.bound.effort import Effort
from mineplanner.search.bound.programme import Programme
from mineplanner.search.options import SearchOptions
from mineplanner.search.solver import solve
from tests.exhaustive import all_schedules, best_schedule, dated_variants, tiny_project, with_dues
from tests.mines import ROOT, assert_valid, instance
from tests.search.small_mines import FAST, MOVED, SLOW, mine, way

IDLING = replace(FAST, idle_cost=100.0)
BEST_KNOWN = json.loads((ROOT / "benchmarks" / "instances" / "best_known.json").read_bytes())


@pytest.fixture
def as_a_large_mine(monkeypatch):
    monkeypatch.setattr(rounds, "MOST_WHOLE_CHOICES", 0)


@pytest.mark.parametrize("format_2", [False, True])
@pytest.mark.parametrize("seed", range(24))
def test_no_on_time_schedule_costs_less_than_the_bound(seed, format_2, monkeypatch):
    schedules = list(all_schedules(tiny := tiny_project(seed, format_2), detours=True))
    for project in dated_variants(tiny, schedules, seed):
        if not (costs := [each.cost.total for each in schedules if not days_late(project, each)]):
            continue
        assert lower_bound(project) <= min(costs)
        with monkeypatch.context() as large:
            large.setattr(rounds, "MOST_WHOLE_CHOICES", 0)
            assert lower_bound(project) <= min(costs)
            large.setattr(prices, "MOST_SHARES", 1)
            assert lower_bound(project) <= min(costs)


def without_detours(project):
    """With transport no cheaper than standing idle."""
    kinds = (
        replace(kind, idle_cost=min(kind.idle_cost, 0.9 * kind.transport.cost * kind.transport.speed))
        if kind.transport
        else kind
        for kind in project.machine_types
    )
    return replace(project, machine_types=tuple(kinds))


@pytest.mark.parametrize("seed", range(300, 340))
def test_the_proof_finds_the_cheapest_on_time_schedule_and_the_search_does_too(seed):
    schedules = list(all_schedules(tiny := without_detours(tiny_project(seed, format_2=seed % 4 > 0))))
    for number, project in enumerate(dated_variants(tiny, schedules, seed)):
        costs, certificate = [each.cost.total for each in schedules if not days_late(project, each)], certify(project)
        assert (certificate.schedule is None) == (not costs)
        if costs:
            assert_valid(project, certificate.schedule)
            assert certificate.bound == certificate.schedule.cost.total == pytest.approx(min(costs))
        if costs and number < 2:
            found = solve(project, SearchOptions(iterations=50, workers=1)).schedule
            assert (found.rank, found.certified_gap or 0) == ((0, pytest.approx(min(costs))), pytest.approx(0))


@pytest.mark.parametrize("name", [name for name in BEST_KNOWN if int(name.split("-")[1]) <= 13])
def test_the_smallest_benchmark_mines_are_proved_optimal(name):
    certificate = certify(instance(name))
    assert certificate.bound == certificate.schedule.cost.total == pytest.approx(BEST_KNOWN[name], abs=1)


@pytest.mark.parametrize("seed", range(16))
def test_the_enumeration_keeps_the_rules(seed):
    project = tiny_project(seed, format_2=seed >= 4)
    for schedule in islice(all_schedules(project, detours=True), 0, 200, 20):
        assert_valid(project, schedule)


def test_the_enumeration_waits_for_a_shorter_route_and_leaves_early_for_a_face():
    headings = [way("SA", 1000, driven=True), way("AB", 100, machine="M1"), way("SB", 75, machine="M2")]
    project = mine([*headings, way("BC", 50, machine="M1", not_before=50.0)], MOVED, SLOW)
    project = replace(project, headings=(*project.headings[:3], replace(project.headings[3], source="S")))
    project = replace(project, machines=(Machine("M1", "moved", "A"), project.machines[1]))
    best = best_schedule(project)
    [move] = best.transports
    assert (move.route, move.start, best.drives["BC"].start) == (("SB",), 15, 50)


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
    monkeypatch.setattr(prices, "MOST_SHARES", 0)
    monkeypatch.setattr(prices, "TOLERANCES", (100.0,))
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


def test_the_benchmark_mines_are_certified_within_3_percent():
    bounds = {name: lower_bound(instance(name)) for name in BEST_KNOWN}
    gaps = {name: BEST_KNOWN[name] / bound - 1 for name, bound in bounds.items()}
    assert min(gaps.values()) >= 0
    assert mean(gap for name, gap in gaps.items() if int(name.split("-")[1]) >= 28) <= 0.03
    assert lower_bound(instance("mesh-120-dear")) == bounds["mesh-120-dear"]


class CancelAfter(threading.Event):
    def __init__(self, looks):
        super().__init__()
        self.looks = looks

    def is_set(self):
        self.looks -= 1
        return self.looks < 0


def test_a_cancelled_bound_is_missing_or_weaker():
    project = instance("levels-51-dear")
    bounds = [lower_bound(project, CancelAfter(looks)) for looks in (0, 5, 20, 50, 200, 10**9)]
    assert bounds[0] is None
    assert all(bound is None or bound <= bounds[-1] for bound in bounds)


def test_a_solve_that_is_cut_short_still_gives_a_bound():
    def bound_after(steps):
        programme = Programme(unit=1.0)
        variables = programme.add_variables([1.0] * 10_000)
        programme.add_constraints([0.5] * 10_000, 1.0, (range(10_000), variables, 1.0))
        return programme.solve(Effort(steps))

    assert 0 < bound_after(1) < bound_after(2_000_000) < 5_000


@pytest.mark.parametrize("seed", range(12))
def test_the_bound_holds_where_prices_differ_by_many_powers_of_ten(seed):
    rng, project = random.Random(seed), tiny_project(seed)
    kinds = [
        replace(kind, drive_cost=rng.choice([0.0, 0.01]), idle_cost=10 ** rng.uniform(-3, 15))
        for kind in project.machine_types
    ]
    project = with_dues(replace(project, machine_types=tuple(kinds)), {})
    assert lower_bound(project) <= best_schedule(project, detours=True).cost.total
