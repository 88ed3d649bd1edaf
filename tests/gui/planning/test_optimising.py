import subprocess
import sys
import threading

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPoint, Qt

from mineplanner.gui.planning import search_run
from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.planning.date_dialog import DateDialog
from mineplanner.gui.planning.search_settings import SearchSettingsDialog
from mineplanner.gui.workspace import Workspace
from mineplanner.model import wording
from mineplanner.model.comparison import FEW_REASSIGNED, compare
from mineplanner.model.criterion import TERM_NAMES, Criterion
from mineplanner.model.figures import assess
from mineplanner.search import warmup
from mineplanner.search.options import SearchOptions
from mineplanner.search.results import History, SearchResult
from tests.figures import texts_of
from tests.mines import assert_valid, instance, tee, tee_schedule, with_heading

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def searching(desk):
    """In a search that would not end by itself."""
    desk.open(instance("mesh-40-busy"))
    desk.controller.search.options = SearchOptions(iterations=10**9, workers=1)
    desk.press(Qt.Key.Key_F5)
    desk.wait(desk.document.undo_stack.count)
    return desk


@pytest.fixture
def first_start(desk, monkeypatch):
    """The cache is cold, and the child that fills it never ends."""
    children, start = [], subprocess.Popen
    monkeypatch.setattr(warmup, "is_compiled", lambda *parts: False)
    monkeypatch.setattr(warmup, "CHILD_CODE", "import time; time.sleep(600)")
    monkeypatch.setattr(subprocess, "Popen", lambda *a, **k: children.append(start(*a, **k)) or children[-1])
    return children


def test_f5_is_one_step_and_its_undo_gives_the_old_plan_exactly(desk):
    project = replace(instance("mesh-40-busy"), criterion=Criterion({"keep_busy": 2.5}, locked=("keep_busy",)))
    desk.open(project)
    first = desk.plan.schedule
    desk.optimise()
    optimised, learned = desk.plan.schedule, desk.workspace.project.criterion
    assert optimised.rank < first.rank
    assert_valid(project, optimised)
    assert learned != project.criterion
    assert [desk.slider(name).value() for name in TERM_NAMES] == [100, 100, 250, 100, 100, 100]
    marks = {name: 0 if name in learned.switched_off else learned.weights.get(name) for name in TERM_NAMES}
    assert {name: desk.slider(name).mark for name in TERM_NAMES} == marks | {"keep_busy": None}
    assert desk.says("gap") == wording.certificate(optimised) != ""
    assert desk.says("kind").startswith("Optimised in")
    assert sum(move.is_reassigned for move in compare(first, optimised).moves) > FEW_REASSIGNED
    assert (desk.workspace.moved, "moved" in desk.says("change")) == (frozenset(), False)
    assert desk.document.undo_stack.count() == 1
    desk.undo()
    assert (desk.workspace.project, desk.plan.schedule.tasks) == (project, first.tasks)
    desk.document.undo_stack.redo()
    assert desk.plan.schedule == optimised


def test_a_short_search_never_spoils_a_good_plan(desk):
    desk.open(instance("mesh-40-busy"))
    desk.optimise()
    good, seen = desk.plan.schedule, []
    desk.workspace.plan_changed.connect(lambda: seen.append(desk.plan.schedule.rank))
    desk.controller.search.options = SearchOptions(iterations=2, workers=1, seed=5)
    desk.optimise()
    assert max([*seen, desk.plan.schedule.rank]) <= good.rank


def orders(schedule, without):
    drives = (drive for drive in schedule.drives.values() if drive.heading not in without)
    return sorted(((drive.machine, drive.heading, drive.source) for drive in drives), key=lambda each: each[0])


def test_optimising_the_selection_leaves_the_rest_in_its_order(desk):
    desk.open(instance("mesh-40-busy"))
    first = desk.plan.schedule
    desk.select(*(selected := list(first.drives)[-15:]))
    desk.optimise(Qt.KeyboardModifier.ShiftModifier)
    assert desk.plan.schedule.rank < first.rank
    assert orders(desk.plan.schedule, selected) == orders(first, selected)


def test_optimising_from_a_date_leaves_what_starts_before_it(desk, qtbot):
    desk.open(instance("mesh-40-busy"))
    first = desk.plan.schedule
    day = int(first.makespan / 3)
    desk.commands.optimise_from.trigger()
    qtbot.keyClicks(desk.findChild(DateDialog).date.edit, f"{day}\r")
    assert desk.controller.is_searching
    desk.settle()
    assert desk.plan.schedule.rank < first.rank
    assert {drive for drive in first.drives.values() if drive.start < day} <= set(desk.plan.schedule.tasks)


def test_few_changes_are_fewer(desk):
    desk.open(instance("mesh-40-busy"))
    first, counts = desk.plan.schedule, []
    for modifier in (Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.NoModifier):
        desk.optimise(modifier)
        assert desk.plan.schedule.rank <= first.rank
        counts.append(sum(move.is_reassigned or move.is_reversed for move in compare(first, desk.plan.schedule).moves))
        desk.undo()
    assert counts[0] < counts[1]


def test_locked_work_stays_put_and_undo_takes_the_lock_back(desk):
    desk.open(instance("mesh-40-busy"))
    locked = list(desk.plan.schedule.drives.values())[10:20:3]
    desk.select(*(drive.heading for drive in locked))
    desk.press(Qt.Key.Key_L, Qt.KeyboardModifier.ControlModifier)
    assert desk.gantt.chart.is_locked.sum() == len(locked)
    desk.optimise()
    assert set(locked) <= set(desk.plan.schedule.tasks)
    desk.undo()
    desk.undo()
    assert desk.workspace.project.locks == ()


def test_esc_clears_the_selection_and_then_stops_on_the_best_so_far(searching):
    assert searching.summary.progress.isVisible()
    searching.select(next(iter(searching.plan.schedule.drives)))
    searching.press(Qt.Key.Key_Escape)
    assert (searching.workspace.selection.items, searching.controller.is_searching) == ((), True)
    best = searching.plan.schedule
    searching.press(Qt.Key.Key_Escape)
    assert (searching.plan.schedule, searching.controller.is_searching) == (best, False)
    assert searching.says("kind").startswith("Search stopped after")
    assert searching.document.undo_stack.count() == 1


@pytest.mark.parametrize("then_edits", [False, True])
def test_esc_does_not_wait_for_the_search_but_takes_its_result_unless_the_user_has_gone_on(
    desk, monkeypatch, then_edits
):
    may_end, final = threading.Event(), replace(tee_schedule(), lower_bound=1e6)

    def slow_search(plan, *_):
        may_end.wait(20)
        return SearchResult(final, plan.project.criterion, History(), 2.0)

    monkeypatch.setattr(search_run, "_search", slow_search)
    desk.open(
        tee(), first := assess(tee(), [replace(each, start=each.start + 1, end=each.end + 1) for each in final.tasks])
    )
    desk.press(Qt.Key.Key_F5)
    desk.press(Qt.Key.Key_Escape)
    assert (desk.controller.is_searching, desk.plan.schedule) == (False, first)
    if then_edits:
        desk.edit(replace(tee(), name="Renamed"))
    may_end.set()
    desk.wait(lambda: not any("SearchRun" in thread.name for thread in threading.enumerate()))
    desk.qtbot.wait(20)
    assert desk.plan.schedule == (first if then_edits else final)


def test_a_search_goes_on_with_the_edited_mine(searching):
    project, name = searching.workspace.project, list(searching.plan.schedule.drives)[5]
    edited = with_heading(project, name, length=project.lengths[name] + 50)
    searching.document.edit("Lengthen", edited)
    assert_valid(edited, searching.plan.schedule)
    searching.wait(lambda: searching.controller.search.state)
    searching.press(Qt.Key.Key_Escape)
    assert searching.workspace.project.headings == edited.headings
    assert_valid(edited, searching.plan.schedule)


def test_undo_during_a_search_stops_it(searching):
    searching.document.undo_stack.undo()
    assert (searching.controller.is_searching, searching.says("kind")) == (False, "Search stopped")
    assert searching.document.undo_stack.isClean()


def test_opening_another_project_drops_the_search(searching):
    searching.open(tee())
    searching.controller.shutdown()
    assert searching.plan.project == searching.workspace.project == tee()
    assert searching.controller.search.history.trajectories == ()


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
    assert (desk.says("cost"), desk.says("end")) == ("€0", "nothing left to do")


def test_the_first_compile_is_announced_and_can_be_left(first_start, desk):
    desk.document.open(tee())
    desk.wait(lambda: first_start and desk.says("kind").startswith("Compiling"))
    desk.press(Qt.Key.Key_F5)
    assert desk.controller.is_searching
    desk.press(Qt.Key.Key_Escape)
    assert not desk.controller.is_searching
    desk.controller.shutdown()
    assert all(child.returncode is not None for child in first_start)


def test_a_mine_is_planned_and_edited_while_the_search_is_still_compiled(first_start, desk, monkeypatch):
    monkeypatch.setattr(warmup, "is_compiled", lambda *parts: parts == (warmup.TIMING,))
    for name in ("preview.run_trajectory", "learning.learn", "improvement.anneal"):
        monkeypatch.setattr(f"mineplanner.search.{name}", pytest.fail)
    desk.document.open(tee())
    desk.wait(lambda: desk.workspace.plan)
    assert_valid(tee(), desk.plan.schedule)
    assert desk.plan.floats

    longer = replace(tee(), headings=tuple(replace(heading, length=500.0) for heading in tee().headings))
    desk.document.edit("Lengthen", longer)
    assert_valid(longer, desk.plan.schedule)
    desk.press(Qt.Key.Key_F5)
    assert desk.says("kind").startswith("Compiling the search")
    assert (desk.controller.is_searching, desk.controller.search.state) == (True, None)
    desk.controller.shutdown()


def test_a_search_asked_for_early_starts_though_the_child_fails(first_start, desk, monkeypatch):
    monkeypatch.setattr(sys, "executable", "no such program")
    desk.document.open(tee())
    desk.optimise()
    assert_valid(tee(), desk.plan.schedule)


def test_settings_reach_the_search(tee_desk, qtbot):
    dialog = SearchSettingsDialog(tee_desk.controller, tee_desk)
    qtbot.keyClick(dialog.method, Qt.Key.Key_End)
    qtbot.keyClick(dialog.seed, Qt.Key.Key_Up)
    dialog.accept()
    assert tee_desk.controller.search.options == SearchOptions(method="greedy", iterations=40, seed=1, workers=1)
    tee_desk.optimise()
    assert tee_desk.controller.search.history.trajectory_count <= 1
    assert PlanController(Workspace(tee_desk)).search.options == tee_desk.controller.search.options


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
    assert tee_desk.plan.schedule == schedule


def test_a_trajectory_is_shown_as_the_single_pass_from_the_list_or_the_chart(desk, qtbot):
    desk.open(instance("mesh-40-busy"))
    desk.optimise()
    optimised, tab = desk.plan.schedule, desk.tab("search")
    listed = tab.trajectories.records
    assert len(listed) == len(desk.controller.search.history.trajectories) > 1
    best = [each for each in listed if each.is_new_best][-1]
    for trajectory in (best, listed[0]):
        tab.pages.setCurrentIndex(2)
        desk.click_row(tab.trajectories, listed.index(trajectory))
        desk.wait(lambda: not tab.single_pass.is_busy)
        assert tab.single_pass.chart.chart.schedule.cost.total == pytest.approx(trajectory.cost.total)
    tab.pages.setCurrentIndex(1)
    desk.wait(lambda: not tab.figure.is_busy and tab.figure.picture.width == tab.figure.width())
    chart, height = tab.figure.picture.chart, tab.figure.height()
    spots = ((x, y) for x in range(150, 400, 7) for y in range(0, height, 7))
    x, y = next(spot for spot in spots if (each := chart.trajectory_at(*spot)) and each is not listed[0])
    qtbot.mouseClick(tab.figure, LEFT, pos=QPoint(x, height - y))
    desk.wait(lambda: not tab.single_pass.is_busy)
    assert tab.single_pass.figures.text().startswith(f"Trajectory {chart.trajectory_at(x, y).number},")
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
