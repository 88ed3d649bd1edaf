"""What learning finds, remembers and hands on."""

from functools import cache

import pytest
from msgspec.structs import replace

from mineplanner.files.project_file import load_project, save_project
from mineplanner.model.criterion import TERM_NAMES, Criterion, form_without
from mineplanner.model.figures import days_late
from mineplanner.model.fleet import TransportRates
from mineplanner.search import history, learning
from mineplanner.search.improvement import ImprovementWorker
from mineplanner.search.options import SearchOptions
from mineplanner.search.pacing import Clock
from mineplanner.search.preview import Previewer
from mineplanner.search.problem_data import ProblemData
from mineplanner.search.solver import solve
from mineplanner.search.translation import date_ids, to_schedule
from tests.mines import instance, random_project, tee, with_heading
from tests.search.small_mines import MOVED, SLOW, mine, way

REASONS = {
    "raised the coefficients": lambda one, other: one.date_coefficients != other.date_coefficients,
    "relaxed": lambda one, other: one.date_coefficients != other.date_coefficients,
    "stepped around the best coefficient": lambda one, other: one.date_coefficients != other.date_coefficients,
    "stepped around the best weights": lambda one, other: one.weights != other.weights,
    "form: switched": lambda one, other: one.switched_off != other.switched_off,
    "form: changed the": lambda one, other: one.shape != other.shape,
    "form: tried another way": lambda one, other: one.date_ways != other.date_ways,
    "form: broke near ties": lambda one, other: one.shape.tie_break != other.shape.tie_break,
}


def learn(project, iterations=200, **options):
    options = {"method": "learning", "workers": 1, "with_bound": False, **options}
    return solve(project, SearchOptions(iterations=iterations, **options))


def learners(project, count):
    """Workers that share a record, and a function that reads it."""
    data = ProblemData(project)
    recorder = history.Recorder(Clock(None, None), date_ids(data), project.criterion)
    team = [learning.LearningWorker(data, {}, SearchOptions(), n, recorder) for n in range(count)]
    return team, lambda: recorder.history().trajectories


@cache
def lesson():
    """Short enough for every trajectory to be kept."""
    project = instance("levels-51-dear")
    result = learn(project, history.MAX_KEPT)
    assert len(result.history.trajectories) == history.MAX_KEPT
    return project, result


@pytest.mark.parametrize("seed", range(6))
def test_the_learned_criterion_is_saved_reproduces_its_plan_and_starts_the_next_search(seed, tmp_path):
    project = random_project(seed, most_headings=40) if seed else instance("longwall-84-busy")
    result = learn(project, workers=1 + seed % 2)
    save_project(replace(project, criterion=result.criterion), tmp_path / "learned.mineplan")
    learned = load_project(tmp_path / "learned.mineplan")
    assert Previewer(learned).plan(learned.criterion).tasks == result.schedule.tasks
    assert learn(learned, method="greedy").schedule.tasks == result.schedule.tasks
    assert learn(learned, 1, seed=99).schedule.tasks == result.schedule.tasks


def test_every_kept_trajectory_is_reproduced_by_its_criterion():
    project = instance("longwall-28-dear")
    previewer, trajectories = Previewer(project), learn(project, 150, workers=2).history.trajectories
    finished = [each for each in trajectories if not each.abandoned]
    assert {each.admissible for each in finished} == {True, False}
    for trajectory in finished:
        criterion = trajectory.criterion
        plan = previewer.plan(criterion)
        for part in ("driving", "transport", "idle", "total"):
            assert getattr(trajectory.cost, part) == pytest.approx(getattr(plan.cost, part))
        assert trajectory.days_late == pytest.approx(plan.days_late)
        assert trajectory.dates_missed == len(days_late(project, plan))
        assert trajectory.weights == tuple(map(criterion.weight, TERM_NAMES))
        assert trajectory.form == form_without(criterion.switched_off)


@pytest.mark.parametrize("names", [("due_safety", "workload_reserve", "open_faces"), TERM_NAMES])
def test_locked_weights_are_neither_changed_nor_switched_off(names):
    weights = {name: 0.125 * number for number, name in enumerate(names)}
    result = learn(instance("longwall-28-dear").with_locked_weights(weights), 400, workers=2)
    criteria = [result.criterion, *(each.criterion for each in result.history.trajectories)]
    for name in TERM_NAMES:
        values = {None if name in each.switched_off else each.weight(name) for each in criteria}
        assert values == {weights[name]} if name in names else len(values) > 1
    assert result.criterion.locked == names


@pytest.mark.parametrize("reason", REASONS)
def test_each_kind_of_change_is_made_and_recorded_with_its_reason(reason):
    """A change starts from an earlier criterion, so a new value of that part is one that none before it had."""
    trajectories = lesson()[1].history.trajectories[:250]
    criteria = [each.criterion for each in trajectories]
    assert trajectories[0].reason == "the criterion as given"
    assert all(each.reason.startswith(tuple(REASONS)) for each in trajectories[1:])
    assert any(
        each.reason.startswith(reason) and all(REASONS[reason](criteria[n], earlier) for earlier in criteria[:n])
        for n, each in enumerate(trajectories)
    )


def test_a_missed_date_is_aimed_at_earlier():
    project = with_heading(tee(), "South", due=1.0)
    trajectories = learn(project, learn=frozenset(["coefficients"])).history.trajectories
    first = next(n for n, each in enumerate(trajectories) if each.reason.startswith("raised"))
    before = [each.criterion.date_coefficients.get("South", 0) for each in trajectories[:first]]
    assert trajectories[first].criterion.date_coefficients["South"] > min(before)


@pytest.mark.parametrize("way", ["coefficients", "form"])
def test_a_way_of_learning_works_alone(way):
    trajectories = learn(tee(), learn=frozenset([way])).history.trajectories
    assert {each.reason.startswith("form") for each in trajectories[1:]} == {way == "form"}
    assert not any(each.abandoned for each in trajectories)


def test_trajectories_are_abandoned_only_once_a_plan_is_on_time():
    trajectories = lesson()[1].history.trajectories
    first_on_time = min(each.number for each in trajectories if each.admissible)
    assert first_on_time < min(each.number for each in trajectories if each.abandoned)
    assert not any(each.is_new_best for each in trajectories if each.abandoned)
    hopeless = with_heading(lesson()[0], lesson()[0].to_drive[-1].id, due=0.5)
    assert not any(each.abandoned for each in learn(hopeless).history.trajectories)


def test_learning_that_gains_nothing_starts_again_and_remembers_its_best():
    [worker], trajectories = learners(tee(), 1)
    worker.advance(0.0, 1)
    [first] = trajectories()
    patience, best = learning.PATIENCE_PER_HEADING * len(tee().to_drive), None
    while worker.best is not best:
        best = worker.best
        for _ in range(patience + 1):
            worker.advance(0.0, 1)
            if worker.best is not best:
                break
    assert trajectories()[-1].reason != first.reason
    worker.advance(0.0, 1)
    assert (trajectories()[-1].reason, trajectories()[-1].criterion) == (first.reason, first.criterion)
    assert worker.best is best


def test_learning_alone_with_time_to_spare_outlasts_a_long_run_without_gain():
    """The limit is never reached, so patience alone ends the search. This seed gains nothing for over 20 rounds."""
    result = learn(instance("mesh-8-dear"), None, time_limit=1e6, workers=2, seed=1)
    assert result.schedule.rank == pytest.approx((0, 3_262_120))  # proved optimal


def test_workers_that_have_met_go_on_with_different_trials():
    (leader, follower), trajectories = learners(instance("longwall-28-dear"), 2)
    leader.advance(0.0, 1)
    follower.follow(leader)
    leader.advance(0.0, 1)
    follower.advance(0.0, 1)
    _, led, followed = trajectories()
    assert led.criterion != followed.criterion


@pytest.mark.parametrize(("days_too_slow", "late_starts"), [(0.05, [False, True]), (5.0, [False, False])])
def test_one_worker_improves_a_cheap_plan_that_is_only_just_late(days_too_slow, late_starts, monkeypatch):
    project = replace(tee(), headings=tee().headings[:1], crossings=tee().crossings[:2])
    project = replace(project, machine_types=tuple(replace(each, idle_cost=0.0) for each in project.machine_types))
    cheap = learn(project).schedule
    project = with_heading(project, "Main", due=cheap.drives["Main"].end - days_too_slow)
    starts, start_from = [], ImprovementWorker.start_from

    def note_start(worker, plan):
        starts.append(to_schedule(ProblemData(project), plan, "learning"))
        start_from(worker, plan)

    monkeypatch.setattr(ImprovementWorker, "start_from", note_start)
    result = learn(project, method="auto", workers=2).schedule
    assert [not each.admissible for each in starts] == late_starts
    assert result.admissible
    assert result.cost.total > cheap.cost.total


def test_the_history_stays_bounded_and_keeps_the_recent_the_improving_and_a_sample():
    count = 20 * history.MAX_KEPT
    result = learn(instance("levels-13-busy"), count, workers=2)
    kept = result.history.trajectories
    numbers, improving = [each.number for each in kept], [each for each in kept if each.is_new_best]
    assert len(kept) <= history.MAX_KEPT + history.MAX_RECENT + len(improving)
    assert numbers[-history.MAX_RECENT :] == list(range(count - history.MAX_RECENT + 1, count + 1))
    assert {10 * (number - 1) // count for number in numbers} == set(range(10))
    ranks = [(round(each.days_late, 6), each.cost.total) for each in improving]
    assert (numbers[0], ranks) == (1, sorted(set(ranks), reverse=True))
    assert ranks[-1] == pytest.approx(result.schedule.rank)


@pytest.mark.parametrize("name", ["longwall-28-dear", "mesh-40-busy", "levels-51-dear", "longwall-84-busy"])
def test_learning_is_on_time_and_beats_the_default_trajectory(name):
    project = instance(name)
    learned = learn(project, 1500).schedule
    assert learned.admissible
    assert learned.rank < Previewer(project).plan(Criterion()).rank


def test_a_stranded_machine_sets_out_once_its_waiting_has_cost_as_much_as_the_transport():
    """Each heading is a dead end, and by the relaxation's prices none pays for the transport out of the last."""
    faces = [way(f"F{end}") for end in "abcdefghijklmnopqrstuvwxyz"]
    project = mine(
        [way("SF", 3000.0, driven=True), *faces],
        replace(MOVED, idle_cost=3000.0, transport=TransportRates(1000.0, 200.0)),
        replace(SLOW, drive_cost=1500.0, idle_cost=2000.0),
    )
    adapting, fixed = (learn(project, 1, learn=frozenset(kinds)).schedule for kinds in (["within"], []))
    assert [sum(drive.machine == "M1" for drive in plan.drives.values()) > 10 for plan in (adapting, fixed)] == [
        True,
        False,
    ]
    assert adapting.cost.total < 0.8 * fixed.cost.total


def test_learning_for_the_dates_alone_ends_only_trajectories_that_are_no_less_late_than_the_best():
    project = lesson()[0]
    project = project.with_dues({name: 1.0 if due < 100 else None for name, due in project.due_times.items()})
    [worker], trajectories = learners(project, 1)
    worker.seek_dates_only()
    for _ in range(4):
        worker.advance(0.5, 50)
    ended = [each for each in trajectories() if each.abandoned]
    assert ended
    previewer = Previewer(project)
    for each in ended:
        assert each.days_late == pytest.approx(previewer.plan(each.criterion).days_late)
        assert each.days_late > worker.best.days_late - 1e-6
