"""The pool behind the sliders keeps its promises, whatever the background work finds."""

import threading
from functools import cache

import pytest
from msgspec.structs import replace

from benchmarks.sliders import sweeps, wrong_steps
from mineplanner.model.criterion import PRESETS, Criterion
from mineplanner.model.preferences import FIGURES, plan_figures
from mineplanner.search import steering as module
from mineplanner.search.preview import Previewer
from mineplanner.search.retiming import retime
from mineplanner.search.steering import Steering
from tests.mines import assert_valid, instance, random_project, with_heading

MINE = "levels-13-busy"


@pytest.fixture(autouse=True)
def _short_rounds(monkeypatch):
    monkeypatch.setattr(module, "ROUND_RANGE", (20, 20))
    monkeypatch.setattr(module, "STILL_SECONDS", 0.0)
    monkeypatch.setattr(module, "FILLED_WEIGHTS", (10.0, 4.0))
    monkeypatch.setattr("benchmarks.sliders.WEIGHTS", (3.0, 10.0))


def improved(steering):
    steering.improve(threading.Event(), lambda: None)
    return steering


def first_plan(project):
    return Previewer(project).plan(project.criterion)


@cache
def known_plans():
    return [each.schedule for each in improved(Steering(instance(MINE), first_plan(instance(MINE)))).entries]


@pytest.fixture
def filled():
    steering = Steering(instance(MINE), known_plans()[0])
    for schedule in known_plans():
        steering.add(schedule)
    return steering


@pytest.mark.parametrize("project", [instance(MINE), random_project(1, format_2=True)])
def test_no_step_goes_the_wrong_way_after_the_background_work(project):
    for name, sweep in sweeps(project):
        assert wrong_steps(name, sweep) == 0
        assert_valid(project, sweep.plans[-1])


@pytest.mark.parametrize("name", FIGURES)
def test_the_curve_tells_the_figure_that_each_position_gives(filled, name):
    start = filled.best()
    for weight, figure in filled.curve(name):
        plan = filled.steer(Criterion().with_preference(name, weight), start)
        assert plan_figures(instance(MINE), plan)[name] == pytest.approx(figure)


def test_a_raised_slider_keeps_the_figure_of_a_dear_plan_made_by_hand(filled):
    dear = min(filled.entries, key=lambda each: each.penalty("workload_reserve"))
    assert dear.schedule is not filled.best()
    plan = filled.steer(Criterion().with_preference("workload_reserve", 1.01), dear.schedule)
    assert plan_figures(instance(MINE), plan)["workload_reserve"] == dear.figures["workload_reserve"]


@pytest.mark.parametrize("preset", [name for name, weights in PRESETS.items() if weights])
def test_a_preset_buys_its_figure_and_cheapest_takes_it_off(filled, preset):
    cheapest, criterion = filled.best(), Criterion().with_preset(preset)
    plan = filled.steer(criterion, cheapest)
    assert any(filled.purchase(name).gain > 0 for name in PRESETS[preset])
    assert criterion.with_preset("Cheapest") == Criterion()
    assert filled.steer(Criterion(), plan).rank == cheapest.rank


def test_locked_work_is_in_the_same_place_in_every_plan(filled):
    start = first_plan(instance(MINE))
    locked = list(start.drives.values())[4]
    steering = improved(Steering(replace(instance(MINE), locks=(locked.heading,)), start, filled))
    assert len(steering.entries) > 1
    assert {each.schedule.drives[locked.heading].machine for each in steering.entries} == {locked.machine}
    assert [each.schedule.drives[locked.heading].start for each in steering.entries] == pytest.approx(
        [locked.start] * len(steering.entries)
    )


def test_the_plans_from_before_an_edit_seed_the_new_pool(filled, monkeypatch):
    monkeypatch.setattr(Steering, "_searches", lambda *_: iter(()))
    edited = with_heading(instance(MINE), instance(MINE).to_drive[0].id, length=50.0)
    steering = improved(Steering(edited, first_plan(edited), filled))
    assert steering.best().rank <= retime(edited, filled.best()).rank < first_plan(edited).rank


def test_a_full_pool_keeps_its_best_plan(filled, monkeypatch):
    monkeypatch.setattr(module, "MAX_PLANS", 3)
    small = Steering(instance(MINE), first_plan(instance(MINE)))
    for schedule in known_plans():
        small.add(schedule)
    assert (len(small.entries), small.best().rank) == (3, filled.best().rank)


def test_nothing_is_searched_twice(monkeypatch):
    steering = improved(Steering(instance(MINE), first_plan(instance(MINE))))
    monkeypatch.setattr(module, "solve", pytest.fail)
    improved(steering)
