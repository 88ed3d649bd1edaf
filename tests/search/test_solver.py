"""A search as a whole: its limits, its reports, and how it ends."""

import threading

import pytest

from mineplanner.search import parallel, run
from mineplanner.search.kernels.annealing import anneal
from mineplanner.search.kernels.learning import learn
from mineplanner.search.kernels.retiming import time_plan
from mineplanner.search.kernels.trajectory import run_trajectory
from mineplanner.search.options import SearchOptions
from mineplanner.search.preview import Previewer
from mineplanner.search.solver import solve
from tests.mines import assert_valid, instance, tee

PROJECT = instance("mesh-40-busy")


@pytest.fixture
def eager_reports(monkeypatch):
    """So that no test has to wait for a report, or depends on the machine's speed to get one."""
    monkeypatch.setattr(run, "REPORT_SECONDS", 0.0)
    monkeypatch.setattr(run, "REPORTING_SHARE", 1e9)
    monkeypatch.setattr(parallel, "REPORT_SECONDS", 0.01)


@pytest.fixture
def no_thread_left():
    before = set(threading.enumerate())
    yield
    assert set(threading.enumerate()) <= before


@pytest.mark.parametrize("workers", [1, 2, 3])
def test_the_same_seed_iterations_and_workers_give_the_same_result(workers):
    first, again, other = (
        solve(PROJECT, SearchOptions(iterations=60, workers=workers, seed=seed, with_bound=False)) for seed in (5, 5, 6)
    )
    assert (first.schedule, first.criterion) == (again.schedule, again.criterion)
    assert first.schedule != other.schedule


@pytest.mark.parametrize("workers", [1, 3])
@pytest.mark.parametrize("iterations", [1, 2, 7, 1001])
def test_iterations_are_the_trajectories_in_all(iterations, workers):
    options = SearchOptions(method="learning", iterations=iterations, workers=workers, with_bound=False)
    history = solve(tee(), options).history
    assert history.trajectory_count == history.trajectories[-1].number == iterations


def test_greedy_is_the_preview():
    result = solve(PROJECT, SearchOptions(method="greedy", iterations=50, with_bound=False))
    assert result.schedule == Previewer(PROJECT).plan(PROJECT.criterion)
    assert (result.criterion, result.history.trajectory_count) == (PROJECT.criterion, 1)


def test_with_no_limit_a_search_ends_by_itself_with_a_bound():
    schedule = solve(tee(), SearchOptions(workers=1)).schedule
    assert_valid(tee(), schedule)
    assert 0 < schedule.lower_bound <= schedule.cost.total


@pytest.mark.usefixtures("eager_reports")
def test_reports_come_on_the_calling_thread_with_valid_plans_that_only_get_better():
    states, threads = [], set()

    def note(state):
        threads.add(threading.current_thread())
        states.extend([state] if state.phase != "compiling" else [])

    result = solve(PROJECT, SearchOptions(iterations=100, workers=2, with_bound=False), on_progress=note)
    assert threads == {threading.current_thread()}
    assert list(dict.fromkeys(state.phase for state in states)) == ["learning", "improving"]
    fractions = [0, *(state.fraction for state in states), 1]
    assert fractions == sorted(fractions)
    ranks = [(plan.rank[0], round(plan.cost.total, 2)) for plan in (*(each.best for each in states), result.schedule)]
    assert ranks == sorted(ranks, reverse=True)
    for state in states:
        assert_valid(PROJECT, state.best)


@pytest.mark.usefixtures("no_thread_left")
@pytest.mark.parametrize("method", ["greedy", "learning", "auto"])
def test_cancelled_before_the_start_it_gives_the_first_trajectory(method):
    cancel = threading.Event()
    cancel.set()
    result = solve(PROJECT, SearchOptions(method=method, iterations=10**9, workers=2), cancel=cancel)
    assert_valid(PROJECT, result.schedule)
    assert (result.history.trajectory_count, result.history.move_count) == (1, 0)


@pytest.mark.usefixtures("no_thread_left")
def test_a_time_limit_that_is_over_at_once_still_gives_a_plan():
    assert_valid(PROJECT, solve(PROJECT, SearchOptions(time_limit=1e-9, workers=2)).schedule)


def midway(phase):
    """Options for a search that would go on for hours in that phase, and a test for a report from within it."""
    if phase == "learning":
        return SearchOptions(iterations=10**9, workers=2), lambda state: state.history.trajectory_count > 1
    return SearchOptions(iterations=1, workers=2), lambda state: state.history.move_count > 0


@pytest.fixture
def endless_improvement(monkeypatch):
    monkeypatch.setattr("mineplanner.search.pacing.EFFORT_PER_DECISION", 10**12)


@pytest.mark.usefixtures("eager_reports", "endless_improvement", "no_thread_left")
@pytest.mark.parametrize("phase", ["learning", "improving"])
def test_cancelled_midway_it_gives_the_best_so_far(phase):
    (options, is_midway), cancel, shown = midway(phase), threading.Event(), []

    def cancel_midway(state):
        if is_midway(state):
            shown.append(state)
            cancel.set()

    schedule = solve(PROJECT, options, on_progress=cancel_midway, cancel=cancel).schedule
    assert_valid(PROJECT, schedule)
    assert shown[0].phase == phase
    assert schedule.rank <= shown[0].best.rank


@pytest.mark.usefixtures("eager_reports", "endless_improvement", "no_thread_left")
@pytest.mark.parametrize("phase", ["learning", "improving"])
@pytest.mark.parametrize("error", [RuntimeError, KeyboardInterrupt])
def test_an_exception_in_a_report_ends_the_search(phase, error):
    options, is_midway = midway(phase)

    def fail_midway(state):
        if is_midway(state):
            raise error

    with pytest.raises(error):
        solve(PROJECT, options, on_progress=fail_midway)


@pytest.mark.parametrize("kernel", [run_trajectory, learn, anneal, time_plan], ids=lambda kernel: kernel.__name__)
def test_kernels_release_the_gil(kernel):
    assert kernel.targetoptions["nogil"]
