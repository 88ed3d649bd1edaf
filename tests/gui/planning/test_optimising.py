import subprocess
import sys
import threading

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPoint, Qt

from mineplanner.gui.planning import kernels, search_run
from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.planning.search_settings import SearchSettingsDialog
from mineplanner.model import wording
from mineplanner.model.criterion import TERM_NAMES, Criterion
from mineplanner.model.edits import delete
from mineplanner.model.problems import Item
from mineplanner.model.progress import HeadingProgress, Progress
from mineplanner.search import warmup
from mineplanner.search.options import SearchOptions
from mineplanner.search.results import History, SearchResult, SearchState
from tests.figures import texts_of
from tests.mines import assert_valid, instance, tee, tee_schedule, with_heading

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def searching(desk):
    """In a search that would not end by itself."""
    desk.open(instance("mesh-40-busy"))
    desk.controller.search.options = SearchOptions(iterations=10**9, workers=1)
    desk.press(Qt.Key.Key_F5)
    desk.wait(lambda: desk.plan.role == "searching")
    return desk


@pytest.fixture
def first_start(monkeypatch):
    """The cache is cold, and the child that fills it never ends."""
    children, start = [], subprocess.Popen
    monkeypatch.setattr(warmup, "is_compiled", lambda: False)
    monkeypatch.setattr(kernels, "COMPILE", "import time; time.sleep(600)")
    monkeypatch.setattr(subprocess, "Popen", lambda *a, **k: children.append(start(*a, **k)) or children[-1])
    return children


def test_f5_ends_with_the_learned_weights_as_one_step_and_the_plan_on_screen(desk):
    project = replace(instance("mesh-40-busy"), criterion=Criterion({"keep_busy": 2.5}, locked=("keep_busy",)))
    desk.open(project)
    first, results = desk.plan.schedule, []
    desk.controller.search.finished.connect(lambda _project, result: results.append(result))
    desk.optimise()
    [result] = results
    assert (desk.plan.role, desk.plan.schedule) == ("kept", result.schedule)
    assert result.schedule.rank < first.rank
    assert_valid(project, result.schedule)
    assert desk.workspace.project.criterion == result.criterion != project.criterion
    assert result.criterion.weight("keep_busy") == 2.5
    assert [desk.slider(name).value() for name in TERM_NAMES] == [
        round(100 * result.criterion.weight(name)) for name in TERM_NAMES
    ]
    assert desk.says("gap") == wording.certificate(result.schedule)
    assert desk.says("kind") == f"Kept plan: {wording.ORIGINS[result.schedule.origin]}"
    assert desk.document.undo_stack.count() == 1
    desk.undo()
    assert (desk.workspace.project, desk.controller.kept.schedule) == (project, result.schedule)


def test_esc_keeps_the_best_so_far(searching):
    best = searching.plan.schedule
    assert searching.summary.progress.isVisible()
    assert not searching.slider("keep_busy").isEnabled()
    searching.press(Qt.Key.Key_Escape)
    searching.settle()
    assert searching.plan.role == "kept"
    assert searching.plan.schedule.rank <= best.rank
    assert searching.slider("keep_busy").isEnabled()


def test_esc_does_not_wait_for_a_search_that_is_slow_to_end(desk, monkeypatch):
    may_end, final = threading.Event(), replace(tee_schedule(), lower_bound=1e6)

    def slow_search(project, _options, _kept, job):
        job.report(SearchState("improving", 1.0, 0.5, tee_schedule(), project.criterion, History()))
        may_end.wait(20)
        return SearchResult(final, project.criterion, History(), 2.0)

    monkeypatch.setattr(search_run, "search", slow_search)
    desk.document.open(tee())
    desk.press(Qt.Key.Key_F5)
    desk.wait(lambda: desk.plan)
    desk.press(Qt.Key.Key_Escape)
    desk.settle()
    assert (desk.plan.role, desk.plan.schedule) == ("kept", tee_schedule())
    may_end.set()
    desk.wait(lambda: desk.says("gap") == "at most 3.2% above the best possible")


def test_an_edit_during_a_search_outdates_its_plan(searching):
    project = searching.workspace.project
    edited = delete(project, [Item("heading", name) for name in project.due_times])
    searching.document.edit("Delete", edited)
    assert searching.says("kind").startswith("Outdated")
    searching.press(Qt.Key.Key_Escape)
    searching.settle()
    searching.grab()
    assert searching.says("kind").startswith("Outdated")
    assert searching.workspace.project.headings == edited.headings
    assert searching.workspace.project.criterion.date_coefficients == {}


def test_opening_another_project_drops_the_search(searching):
    searching.open(tee())
    searching.controller.shutdown()
    assert searching.plan.project == searching.workspace.project == tee()
    assert searching.controller.search.history.trajectories == ()


def test_shutting_down_ends_the_search_and_changes_nothing(searching):
    searching.controller.shutdown()
    assert searching.document.undo_stack.count() == 0


def test_f5_on_a_half_drawn_mine_says_why(desk, qtbot):
    desk.open(replace(tee(), crossings=tuple(replace(each, access=False) for each in tee().crossings)))
    with qtbot.waitSignal(desk.controller.tab_requested):
        desk.press(Qt.Key.Key_F5)
    assert not desk.controller.is_searching
    assert "mark a crossing as an access" in desk.says("kind")
    assert desk.messages[-1].startswith("Cannot optimise: there is nowhere to start")


def test_with_nothing_left_to_drive_the_plan_is_empty(desk):
    desk.open(replace(tee(), headings=tuple(replace(each, driven=True) for each in tee().headings)))
    desk.optimise()
    desk.grab()
    assert (desk.says("cost"), desk.says("end")) == ("€0", "nothing left to drive")


def test_the_first_compile_is_announced_and_can_be_left(first_start, desk):
    desk.document.open(tee())
    desk.wait(lambda: first_start and desk.says("kind").startswith("Compiling"))
    desk.press(Qt.Key.Key_F5)
    assert desk.controller.is_searching
    desk.press(Qt.Key.Key_Escape)
    assert not desk.controller.is_searching
    desk.controller.shutdown()
    assert first_start[0].returncode is not None


def test_a_search_asked_for_early_starts_though_the_child_fails(first_start, desk, monkeypatch):
    monkeypatch.setattr(sys, "executable", "no such program")
    desk.document.open(tee())
    desk.optimise()
    assert_valid(tee(), desk.plan.schedule)


def test_settings_reach_the_search(tee_desk, qtbot):
    dialog = SearchSettingsDialog(tee_desk.controller.search, tee_desk)
    qtbot.keyClick(dialog.method, Qt.Key.Key_End)
    qtbot.keyClick(dialog.seed, Qt.Key.Key_Up)
    dialog.accept()
    assert tee_desk.controller.search.options == SearchOptions(method="greedy", iterations=40, seed=1, workers=1)
    tee_desk.optimise()
    assert tee_desk.plan.schedule.origin == "greedy"
    assert PlanController(tee_desk.workspace).search.options == tee_desk.controller.search.options


def test_adopting_another_projects_plan_is_one_step(tee_desk):
    other = with_heading(tee(), "South", due=None)
    schedule = replace(tee_schedule(), origin="improved")
    tee_desk.controller.keep(other, schedule, "Adopt")
    tee_desk.settle()
    assert (tee_desk.workspace.project, tee_desk.plan.schedule) == (other, schedule)
    tee_desk.undo()
    assert (tee_desk.workspace.project, tee_desk.plan.schedule) == (tee(), tee_schedule())
    tee_desk.document.undo_stack.redo()
    tee_desk.settle()
    assert (tee_desk.plan.role, tee_desk.plan.schedule) == ("kept", schedule)


def test_f5_says_that_it_does_not_count_corrections_to_the_progress(desk):
    desk.open(replace(tee(), progress=Progress(10.0, {"East": HeadingProgress(metres=5.0)})), tee_schedule())
    desk.optimise()
    assert "NOT counted" in desk.says("kind")
    desk.open(replace(tee(), progress=Progress(10.0)), tee_schedule())
    assert desk.says("kind").startswith("Kept plan")


def test_sliders_and_f5_leave_the_past_alone(desk, qtbot):
    project = replace(tee(), progress=Progress(10.0))
    desk.open(project, tee_schedule())
    qtbot.keyClick(desk.slider("prefer_cheap"), Qt.Key.Key_End)
    desk.settle()
    preview = desk.plan.schedule
    desk.optimise()
    for schedule in (preview, desk.plan.schedule):
        assert_valid(project, schedule)
        assert {task for task in schedule.tasks if task.start < 10} == set(tee_schedule().tasks[:3])


def test_a_trajectory_is_taken_from_the_list_or_the_chart(desk, qtbot):
    desk.open(instance("mesh-40-busy"))
    desk.optimise()
    optimised, tab = desk.plan.schedule, desk.tab("search")
    qtbot.mouseClick(tab.pages, LEFT, pos=tab.pages.tabRect(1).center())
    listed = tab.trajectories.records
    assert len(listed) == len(desk.controller.search.history.trajectories) > 1
    best = [each for each in listed if each.is_new_best][-1]
    for trajectory in (best, listed[0]):
        desk.click_row(tab.trajectories, listed.index(trajectory))
        assert desk.plan.schedule.cost.total == pytest.approx(trajectory.cost.total)
        assert desk.workspace.project.criterion == trajectory.criterion
        cells = desk.cells(tab.trajectories)[listed.index(trajectory)]
        assert (cells[1], cells[3]) == (desk.says("cost"), trajectory.reason)
    qtbot.mouseClick(tab.pages, LEFT, pos=tab.pages.tabRect(0).center())
    desk.wait(lambda: not tab.figure.is_busy and tab.figure.picture.width == tab.figure.width())
    chart, height = tab.figure.picture.chart, tab.figure.height()
    spots = ((x, y) for x in range(150, 400, 7) for y in range(0, height, 7))
    x, y = next(spot for spot in spots if (each := chart.trajectory_at(*spot)) and each is not listed[0])
    qtbot.mouseClick(tab.figure, LEFT, pos=QPoint(x, height - y))
    assert desk.workspace.project.criterion == chart.trajectory_at(x, y).criterion
    desk.settle()
    desk.click(desk.summary.back_button)
    assert desk.plan.schedule == optimised


def test_costs_are_drawn_only_in_view_and_follow_the_plan(tee_desk):
    tab = tee_desk.pages["costs"]
    assert tab.picture is None
    tee_desk.tab("costs")
    tee_desk.wait(lambda: tab.picture)
    assert {"RH-1", "DB-1", "North"} <= set(texts_of(tab.picture.figure))
    with_text = tab.grab().toImage()
    tab.picture = tab.picture._replace(labels=[])
    assert tab.grab().toImage() != with_text
    tee_desk.edit(with_heading(tee(), "North", name="Return"))
    tee_desk.wait(lambda: "Return" in texts_of(tab.picture.figure))
