import pytest
from msgspec.structs import replace
from PySide6.QtCore import Qt

from mineplanner.gui.planning import pool
from mineplanner.gui.planning.pool import allow_background_work
from mineplanner.model.preferences import FIGURES, plan_figures
from mineplanner.model.schedule import SavedPlan
from mineplanner.search import steering
from mineplanner.search.preview import Previewer
from tests.gui.planner_ui import shorten_background_rounds
from tests.mines import assert_valid, instance


def test_a_mine_opens_on_a_plan_that_improves_with_no_step_and_no_change_to_save(pooled_ui):
    project = pooled_ui.workspace.project
    assert pooled_ui.plan.schedule.rank < Previewer(project).plan(project.criterion).rank
    assert_valid(project, pooled_ui.plan.schedule)
    assert (project, pooled_ui.document.undo_stack.count()) == (instance("levels-13-busy"), 0)
    assert not pooled_ui.planner.is_improving


def test_a_saved_plan_and_a_plan_that_the_user_has_touched_are_left_alone(ui, monkeypatch):
    shorten_background_rounds(monkeypatch)
    allow_background_work(True)
    project = instance("levels-13-busy")
    first = Previewer(project).plan(project.criterion)
    ui.open(replace(project, plans=(SavedPlan("Mine", first),)))
    ui.wait_for_pool()
    assert ui.plan.schedule.tasks == first.tasks
    ui.document.open(project)
    assert ui.planner.is_improving
    ui.edit(replace(project, name="Touched"))
    ui.wait_for_pool()
    assert ui.plan.schedule.tasks == first.tasks
    assert min(each.schedule.rank for each in ui.planner.pool.summary.entries) < first.rank


def test_raising_a_slider_never_worsens_its_figure_and_moving_it_back_loses_nothing(pooled_ui, qtbot):
    start, bought = pooled_ui.plan.schedule, []
    for name, figure in FIGURES.items():
        slider, seen = pooled_ui.slider(name), [pooled_ui.figure(name)]
        for _ in range(9):
            qtbot.keyClick(slider, Qt.Key.Key_PageUp)
            seen.append(pooled_ui.figure(name))
            assert pooled_ui.plan.schedule.admissible
        assert seen == sorted(seen, reverse=not figure.more_is_better)
        assert seen[-1] == plan_figures(pooled_ui.workspace.project, pooled_ui.plan.schedule)[name]
        bought.append(seen[-1] != seen[0])
        slider.setValue(100)
        assert pooled_ui.plan.schedule.rank <= start.rank
    assert any(bought)


def test_background_improvement_ends_at_its_time_limit(ui, monkeypatch):
    monkeypatch.setattr(pool, "TIME_LIMIT_MS", 300)
    monkeypatch.setattr(steering, "ROUND_RANGE", (10**9, 10**9))
    allow_background_work(True)
    ui.open(instance("mesh-40-busy"))
    ui.wait_for_pool()
    assert (ui.planner.is_improving, ui.planner.pool.is_finished) == (False, True)
    assert_valid(ui.workspace.project, ui.plan.schedule)


def test_offers_are_stated_against_the_plan_on_screen(pooled_ui, qtbot):
    ui = pooled_ui
    ui.planner.take(Previewer(ui.workspace.project).plan(ui.workspace.project.criterion), "Take a poor plan")
    ui.wait_for_pool()
    shown, offers = ui.plan.schedule, ui.planner.pool.summary.offers
    name = next(name for name in FIGURES if offers[name].gain > 0)
    figure = ui.figure(name)
    qtbot.keyClick(ui.slider(name), Qt.Key.Key_End)
    bought = (abs(ui.figure(name) - figure), ui.plan.schedule.cost.total - shown.cost.total)
    assert bought == pytest.approx(tuple(offers[name]), abs=1e-3)
