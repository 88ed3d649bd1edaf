"""Every method gives a valid schedule: for random projects that mix every rule, and at the edges of what is allowed."""

import pytest
from msgspec.structs import replace

from mineplanner.files.project_file import validated
from mineplanner.model.fleet import Machine, MachineType, TransportRates
from mineplanner.model.network import Crossing, Heading
from mineplanner.model.problems import InputError
from mineplanner.model.values import MAX_MACHINES
from mineplanner.search.kernels.sequence import LONGEST_KEPT_ROUTE
from mineplanner.search.options import SearchOptions
from mineplanner.search.preview import Previewer
from mineplanner.search.solver import solve
from tests.mines import assert_valid, instance, random_project, tee
from tests.search.small_mines import FAST, MOVED, SLOW, mine, way


def plan_by_every_method(project, seed=0):
    """Each method builds on the one before it, so none may do worse. Returns the best plan."""
    options = {"iterations": 12, "workers": 1 + seed % 2, "seed": seed, "with_bound": False}
    plans = [solve(project, SearchOptions(method=each, **options)).schedule for each in ("greedy", "learning", "auto")]
    for plan in plans:
        assert_valid(project, plan)
    ranks = [(plan.rank[0], float(f"{plan.cost.total:.9g}")) for plan in plans]
    assert ranks == sorted(ranks, reverse=True)
    return plans[-1]


def priced(project, factor):
    def scaled(kind):
        rates = kind.transport
        rates = rates and replace(rates, cost=rates.cost * factor, setup_cost=rates.setup_cost * factor)
        return replace(kind, drive_cost=kind.drive_cost * factor, idle_cost=kind.idle_cost * factor, transport=rates)

    return replace(project, machine_types=tuple(map(scaled, project.machine_types)))


def with_machines(project, *machines):
    return replace(project, machines=(*project.machines, *machines))


@pytest.mark.parametrize("seed", range(36))
def test_a_random_project_gets_a_valid_plan_from_every_method(seed):
    plan_by_every_method(random_project(seed, most_headings=(6, 14, 30)[seed % 3], most_machines=5), seed)


STAR = [way("SA"), way("SB"), way("SC")]
IDLER = MachineType("idler", 10.0, 2000.0, 500.0)
# With the least cost of each, worked out by hand.
EDGE_CASES = {
    "nothing to drive": (mine([way("SA", driven=True)], IDLER), 0),
    "one heading": (mine([way("SA")], FAST, SLOW), 100_000),
    "only loops": (mine([way("SS"), replace(way("SS"), id="other")], MOVED, FAST), 200_000),
    "no crews": (mine(STAR, MOVED), 300_000 + 2 * 5700),
    "only crews": (mine([way("SA", due=10.0), way("AB")], FAST, SLOW), 300_000),
    "the most machines": (mine(STAR, *[MOVED, FAST] * (MAX_MACHINES // 2)), 300_000),
    "all costs 0": (priced(tee(), 0), 0),
    "a machine that arrives after the end": (
        with_machines(mine(STAR, IDLER), Machine("late", "idler", available_from=1000.0)),
        600_000,
    ),
    "a driven heading of no length": (
        replace(
            mine([way("SA"), way("BC"), Heading("AB", "A", "B", driven=True)], MOVED),
            crossings=(Crossing("S", 0, 0, access=True), *(Crossing(name, 9, 9) for name in "ABC")),
        ),
        200_000 + 700,
    ),
    "unused machine types": (
        replace(mine(STAR, FAST), machine_types=(SLOW, FAST, MachineType("free", 99.0, 0.0, 0.0))),
        600_000,
    ),
    "parts with their own access": (
        replace(
            mine([way("SA"), way("TB"), way("TC")], MOVED),
            crossings=tuple(Crossing(name, 0, 0, access=name in "ST") for name in "SATBC"),
            machines=(Machine("M1", "moved", "S"), Machine("M2", "moved", "T")),
        ),
        300_000 + 5700,
    ),
    "a date that is already past": (mine([way("SA", due=0.0)], FAST, SLOW), 200_000),
    "a long wait for the only heading": (mine([way("SA", not_before=1e6)], IDLER), 200_000 + 500 * 1e6),
}


@pytest.mark.parametrize("case", EDGE_CASES)
def test_an_edge_case_gets_its_cheapest_plan(case):
    project, cost = EDGE_CASES[case]
    assert plan_by_every_method(validated(project)).cost.total == pytest.approx(cost)


@pytest.mark.parametrize("factor", [2.0**-40, 2.0**36])
def test_huge_and_tiny_prices_give_the_same_plan(factor):
    project = instance("longwall-28-dear")
    assert plan_by_every_method(validated(priced(project, factor))).tasks == plan_by_every_method(project).tasks


def test_a_route_may_be_longer_than_improvement_can_remember():
    count = LONGEST_KEPT_ROUTE + 6
    ends = ["S", *(f"X{n}" for n in range(count))]
    road = [Heading(f"H{n}", ends[n], ends[n + 1], length=10.0) for n in range(count)]
    sides = [way("SA", after=(road[-1].id,)), Heading("far", ends[-1], "B", length=10.0, after=("SA",))]
    plan = plan_by_every_method(mine([*road, *sides], MOVED))
    assert [len(transport.route) for transport in plan.transports] == [count, count + 1]


def test_a_machine_is_moved_although_moving_is_cheaper_than_standing_still():
    restless = MachineType("restless", 10.0, 1000.0, 9000.0, TransportRates(10.0, 0.0))
    assert plan_by_every_method(mine(STAR, restless)).cost.total == pytest.approx(300_000)


def test_a_project_that_cannot_be_planned_is_refused():
    project = mine([way("SA"), way("BC")], FAST)
    with pytest.raises(InputError, match="BC"):
        solve(project, SearchOptions(iterations=1))
    with pytest.raises(InputError, match="BC"):
        Previewer(project)
