"""Annealing keeps true accounts, and makes no plan worse."""

import pytest
from msgspec.structs import replace

from mineplanner.model.figures import fleet_figures
from mineplanner.search.history import Recorder
from mineplanner.search.improvement import ImprovementWorker
from mineplanner.search.options import SearchOptions
from mineplanner.search.pacing import Clock
from mineplanner.search.problem_data import ProblemData
from mineplanner.search.solver import solve
from mineplanner.search.timer import Timer
from mineplanner.search.translation import to_schedule, to_steps
from tests.mines import assert_valid, instance, random_project
from tests.search.small_mines import FAST, MOVED, mine, way


def current_schedule(data, sequence):
    """The list as it stands, with the very routes that it was priced on."""
    timer = Timer(data)
    timer.steps[:], timer._sequence.routes[: data.mine.heading_count] = (
        sequence.steps[: sequence.count],
        sequence.routes[: data.mine.heading_count],
    )
    return timer.schedule()


def assert_true_accounts(project, effort):
    """Anneals from hot to cold, and returns whether any batch ended in a window that stops short of the list's end."""
    data, recorder, in_windows = ProblemData(project), Recorder(Clock(None, None), (), project.criterion), False
    worker = ImprovementWorker(data.mine, 0, 0, recorder)
    worker.start_from(to_steps(data, improve(project, iterations=3)))
    sequence, worker._rebuilders = worker._sequence, []
    for spent in (0.0, 0.2, 0.4, 0.6, 0.8, 1.0):
        worker.advance(spent, effort)
        in_windows |= sequence.stop < sequence.count
        current, last = current_schedule(data, sequence), sequence.steps[sequence.count - 1]
        assert_valid(project, current)
        assert last.cost + cost_of_standing(project, current) == pytest.approx(current.cost.total)
        assert last.late == pytest.approx(current.days_late, abs=1e-5)
        best = to_schedule(data, worker.best.steps, "improved")
        assert_valid(project, best)
        assert worker.best.days_late == pytest.approx(best.days_late, abs=1e-5)
    return in_windows


def cost_of_standing(project, schedule):
    """The idle cost if no machine had worked; the running cost is net of the idling that work saves."""
    days = (
        (each.machine, each.counted_until - each.counted_from - each.days_down)
        for each in fleet_figures(project, schedule)
    )
    return sum(project.type_of(machine).idle_cost * counted for machine, counted in days)


@pytest.mark.parametrize("seed", range(24))
def test_the_running_cost_and_lateness_are_the_models(seed):
    assert_true_accounts(random_project(seed, most_headings=40, most_machines=6, format_2=seed >= 8), 40_000)


def test_they_are_also_true_in_the_windows_of_a_large_mine(monkeypatch):
    monkeypatch.setattr("mineplanner.search.improvement.SHORTEST_WINDOW", 100)
    assert assert_true_accounts(instance("longwall-502-dear"), 100_000)


def test_they_are_also_true_in_windows_under_every_rule(monkeypatch):
    monkeypatch.setattr("mineplanner.search.improvement.SHORTEST_WINDOW", 8)
    assert sum(assert_true_accounts(random_project(seed, 150, 4, seed > 2), 20_000) for seed in range(9)) >= 4


def improve(project, **options):
    return solve(project, SearchOptions(**{"iterations": 40, "workers": 1, "with_bound": False, **options})).schedule


def test_the_record_ends_with_the_cost_of_the_plan_handed_out():
    for seed in range(50, 60):
        result = solve(random_project(seed, 40, 6), SearchOptions(iterations=20, workers=1, with_bound=False))
        assert result.history.improvements[-1].cost == pytest.approx(result.schedule.cost.total)


def shortcut(due=None):
    """M1 is at B on day 40 and is needed at S: 400 m back the way it came, or 50 m through SB from day 45."""
    headings = [
        way("SA", 200.0, machine="M1", one_way=True),
        way("AB", 200.0, machine="M1", one_way=True),
        way("SB", 50.0, machine="M2", not_before=40.0),
        way("SC", machine="M1", after=("AB",), due=due),
    ]
    return mine(headings, MOVED, FAST)


@pytest.mark.parametrize(
    ("due", "route", "departure", "cost"), [(None, ("SB",), 45, 603_200), (55.0, ("AB", "SA"), 40, 620_700)]
)
def test_a_machine_waits_for_a_shorter_route_unless_that_loses_a_date(due, route, departure, cost):
    schedule = improve(shortcut(due))
    assert [(transport.route, transport.start) for transport in schedule.transports] == [(route, departure)]
    assert schedule.rank == (0, pytest.approx(cost))


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("change_cost", [0.0, 20_000.0])
def test_a_plan_to_start_from_is_never_made_worse(seed, change_cost):
    project = random_project(seed, most_headings=25)
    start = improve(project)
    schedule = improve(project, iterations=2, seed=1, start_from=start, change_cost=change_cost)
    assert_valid(project, schedule)
    assert schedule.rank <= start.rank


def test_a_high_cost_of_change_keeps_each_machines_headings_in_order():
    def tours(schedule):
        return [
            [task.heading for task in schedule.drives.values() if task.machine == each.id] for each in project.machines
        ]

    project = instance("mesh-40-busy")
    start = improve(project, method="learning")
    assert start.admissible
    assert tours(improve(project, start_from=start, change_cost=1e9)) == tours(start)
    assert tours(improve(project, start_from=start, change_cost=1.0)) != tours(start)


def workers_on(project, count):
    data, recorder = ProblemData(project), Recorder(Clock(None, None), (), project.criterion)
    workers = [ImprovementWorker(data.mine, 0, number, recorder) for number in range(count)]
    for worker in workers:
        worker.start_from(to_steps(data, improve(project, method="greedy")))
        worker._rebuilders = []
    return data, workers


def test_workers_improve_separate_segments_and_both_gains_are_kept(monkeypatch):
    monkeypatch.setattr("mineplanner.search.improvement.SHORTEST_SEGMENT", 100)
    project = instance("longwall-502-dear")
    data, workers = workers_on(project.with_dues(dict.fromkeys(project.due_times)), 2)
    ImprovementWorker.synchronise(workers, 0.0)
    first, second = (worker._sequence for worker in workers)
    joint, before = second.segment_first, first.steps["work"][: first.count].tolist()
    assert 0 < joint == first.segment_end < second.segment_end == len(before)
    for worker in workers:
        worker.advance(0.9, 300_000)
    early, late = (each.steps["work"][: each.count].tolist() for each in (first, second))
    assert (early[joint:], late[:joint]) == (before[joint:], before[:joint])
    assert early != before != late
    ImprovementWorker.synchronise(workers, 0.5)
    for sequence in (first, second):
        assert sequence.steps["work"][: sequence.count].tolist() == early[:joint] + late[joint:]
    assert_valid(data.project, current_schedule(data, first))


@pytest.mark.parametrize("seed", range(8))
def test_a_search_in_segments_is_valid_and_repeatable_under_every_rule(seed, monkeypatch):
    monkeypatch.setattr("mineplanner.search.improvement.SHORTEST_SEGMENT", 8)
    monkeypatch.setattr("mineplanner.search.improvement.SHORTEST_WINDOW", 8)
    project = random_project(seed, 150, 4, seed > 2)
    schedule = improve(project, workers=3)
    assert_valid(project, schedule)
    assert improve(project, workers=3) == schedule


def test_the_day_cost_of_a_machine_that_ends_late_rises_and_their_sum_stays():
    headings = [way("SA", 3000.0, machine="M1"), way("SB", 100.0, machine="M2"), way("BC", 100.0, machine="M2")]
    data, [worker] = workers_on(mine(headings, *[replace(MOVED, idle_cost=1000.0)] * 2), 1)
    day_costs, busy = worker._sequence.fleet["day_cost"][:2], data.machine_rows["M1"]
    before = day_costs.copy()
    worker.advance(0.0, 10_000)
    assert day_costs[busy] > before[busy] > 0
    assert day_costs.sum() == pytest.approx(before.sum())


def test_a_plan_that_stays_late_at_any_penalty_is_given_up_for_the_best():
    project = instance("levels-51-dear")
    data, [worker] = workers_on(project, 1)
    worker.start_from(to_steps(data, improve(project, iterations=300)))
    worker.start_from(to_steps(data, improve(project.with_dues(dict.fromkeys(project.due_times)))))
    last = worker._sequence.steps[worker._sequence.count - 1]
    assert last.late > worker.best.days_late == 0
    for spent in range(20):
        if last.late > 0:
            worker._limit_lateness(spent / 100)
    assert last.late == 0
