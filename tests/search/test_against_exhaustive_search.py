import pytest

from benchmarks.peers.levelling import level
from mineplanner.model.figures import days_late
from mineplanner.search.bound import lower_bound
from mineplanner.search.options import SearchOptions
from mineplanner.search.solver import solve
from tests.exhaustive import all_schedules, dated_variants, tiny_project
from tests.mines import assert_valid, random_project

OPTIONS = SearchOptions(iterations=50, workers=1, with_bound=False)


@pytest.mark.parametrize("seed", range(200, 210))
def test_the_search_finds_the_cheapest_on_time_schedule_of_a_tiny_project(seed):
    schedules = list(all_schedules(tiny_project(seed)))
    for project in dated_variants(tiny_project(seed), schedules, seed):
        if costs := [each.cost.total for each in schedules if not days_late(project, each)]:
            found = solve(project, OPTIONS).schedule
            assert found.rank == (0, pytest.approx(min(costs)))


@pytest.mark.parametrize("seed", range(15))
def test_levelling_keeps_the_rules_and_no_plan_beats_the_bound(seed):
    project = random_project(seed, most_headings=30)
    levelled = level(project)
    assert_valid(project, levelled)
    for plan in (levelled, solve(project, OPTIONS).schedule):
        assert not plan.admissible or lower_bound(project) <= plan.cost.total
