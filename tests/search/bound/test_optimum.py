from itertools import islice

import pytest
from msgspec.structs import replace

from benchmarks.mines import BEST_KNOWN
from mineplanner.model.figures import days_late
from mineplanner.model.fleet import Machine
from mineplanner.search.bound import certify
from mineplanner.search.options import SearchOptions
from mineplanner.search.solver import solve
from tests.exhaustive import all_schedules, best_schedule, dated_variants, tiny_project
from tests.mines import assert_valid, instance
from tests.search.small_mines import MOVED, SLOW, mine, way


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
