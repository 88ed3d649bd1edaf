import threading

import pytest
from msgspec.structs import replace
from PySide6.QtCore import Qt

from mineplanner.gui.controls.plan_dialogs import DateDialog
from mineplanner.gui.planning import search_run
from mineplanner.model import wording
from mineplanner.model.comparison import FEW_REASSIGNED, compare
from mineplanner.model.criterion import TERM_NAMES, Criterion
from mineplanner.model.figures import assess
from mineplanner.search.options import SearchOptions
from mineplanner.search.results import History, SearchResult
from tests.mines import assert_valid, instance, tee, tee_schedule, with_heading


@pytest.fixture
def searching(ui):
    """In a search that would not end by itself."""
    ui.open(instance("mesh-40-busy"))
    ui.planner.search.options = SearchOptions(iterations=10**9, workers=1)
    ui.press(Qt.Key.Key_F5)
    ui.wait(ui.document.undo_stack.count)
    return ui


def test_f5_is_one_step_and_its_undo_gives_the_old_plan_exactly(ui):
    project = replace(instance("mesh-40-busy"), criterion=Criterion({"keep_busy": 2.5}, locked=("keep_busy",)))
    ui.open(project)
    first = ui.plan.schedule
    ui.optimise()
    optimised, learned = ui.plan.schedule, ui.workspace.project.criterion
    assert optimised.rank < first.rank
    assert_valid(project, optimised)
    assert learned != project.criterion
    assert [ui.slider(name).value() for name in TERM_NAMES] == [100, 100, 250, 100, 100, 100]
    marks = {name: 0 if name in learned.switched_off else learned.weights.get(name) for name in TERM_NAMES}
    assert {name: ui.slider(name).mark for name in TERM_NAMES} == marks | {"keep_busy": None}
    assert ui.summary_text("gap") == wording.certificate(optimised) != ""
    assert ui.summary_text("kind").startswith("Optimised in")
    assert sum(move.is_reassigned for move in compare(first, optimised).moves) > FEW_REASSIGNED
    assert (ui.workspace.moved, "moved" in ui.summary_text("change")) == (frozenset(), False)
    assert ui.document.undo_stack.count() == 1
    ui.undo()
    assert (ui.workspace.project, ui.plan.schedule.tasks) == (project, first.tasks)
    ui.document.undo_stack.redo()
    assert ui.plan.schedule == optimised


def test_a_short_search_never_spoils_a_good_plan(ui):
    ui.open(instance("mesh-40-busy"))
    ui.optimise()
    good, seen = ui.plan.schedule, []
    ui.workspace.plan_changed.connect(lambda: seen.append(ui.plan.schedule.rank))
    ui.planner.search.options = SearchOptions(iterations=2, workers=1, seed=5)
    ui.optimise()
    assert max([*seen, ui.plan.schedule.rank]) <= good.rank


def orders(schedule, without):
    drives = (drive for drive in schedule.drives.values() if drive.heading not in without)
    return sorted(((drive.machine, drive.heading, drive.source) for drive in drives), key=lambda each: each[0])


def test_optimising_the_selection_leaves_the_rest_in_its_order(ui):
    ui.open(instance("mesh-40-busy"))
    first = ui.plan.schedule
    ui.select(*(selected := list(first.drives)[-15:]))
    ui.optimise(Qt.KeyboardModifier.ShiftModifier)
    assert ui.plan.schedule.rank < first.rank
    assert orders(ui.plan.schedule, selected) == orders(first, selected)


def test_optimising_from_a_date_leaves_what_starts_before_it(ui, qtbot):
    ui.open(instance("mesh-40-busy"))
    first = ui.plan.schedule
    day = int(first.makespan / 3)
    ui.plan_actions.optimise_from.trigger()
    qtbot.keyClicks(ui.findChild(DateDialog).date.edit, f"{day}\r")
    assert ui.planner.is_searching
    ui.settle()
    assert ui.plan.schedule.rank < first.rank
    assert {drive for drive in first.drives.values() if drive.start < day} <= set(ui.plan.schedule.tasks)


def test_few_changes_are_fewer(ui):
    ui.open(instance("mesh-40-busy"))
    first, counts = ui.plan.schedule, []
    for modifier in (Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.NoModifier):
        ui.optimise(modifier)
        assert ui.plan.schedule.rank <= first.rank
        counts.append(sum(move.is_reassigned or move.is_reversed for move in compare(first, ui.plan.schedule).moves))
        ui.undo()
    assert counts[0] < counts[1]


def test_locked_work_stays_put_and_undo_takes_the_lock_back(ui):
    ui.open(instance("mesh-40-busy"))
    locked = list(ui.plan.schedule.drives.values())[10:20:3]
    ui.select(*(drive.heading for drive in locked))
    ui.press(Qt.Key.Key_L, Qt.KeyboardModifier.ControlModifier)
    assert ui.gantt.chart.is_locked.sum() == len(locked)
    ui.optimise()
    assert set(locked) <= set(ui.plan.schedule.tasks)
    ui.undo()
    ui.undo()
    assert ui.workspace.project.locks == ()


def test_esc_clears_the_selection_and_then_stops_on_the_best_so_far(searching):
    assert searching.summary.progress.isVisible()
    searching.select(next(iter(searching.plan.schedule.drives)))
    searching.press(Qt.Key.Key_Escape)
    assert (searching.workspace.selection.items, searching.planner.is_searching) == ((), True)
    best = searching.plan.schedule
    searching.press(Qt.Key.Key_Escape)
    assert (searching.plan.schedule, searching.planner.is_searching) == (best, False)
    assert searching.summary_text("kind").startswith("Search stopped after")
    assert searching.document.undo_stack.count() == 1


@pytest.mark.parametrize("then_edits", [False, True])
def test_esc_does_not_wait_for_the_search_but_takes_its_result_unless_the_user_has_gone_on(ui, monkeypatch, then_edits):
    may_end, final = threading.Event(), replace(tee_schedule(), lower_bound=1e6)

    def slow_search(plan, *_):
        may_end.wait(20)
        return SearchResult(final, plan.project.criterion, History(), 2.0)

    monkeypatch.setattr(search_run, "_search", slow_search)
    ui.open(
        tee(), first := assess(tee(), [replace(each, start=each.start + 1, end=each.end + 1) for each in final.tasks])
    )
    ui.press(Qt.Key.Key_F5)
    ui.press(Qt.Key.Key_Escape)
    assert (ui.planner.is_searching, ui.plan.schedule) == (False, first)
    if then_edits:
        ui.edit(replace(tee(), name="Renamed"))
    may_end.set()
    ui.wait(lambda: not any("SearchRun" in thread.name for thread in threading.enumerate()))
    ui.qtbot.wait(20)
    assert ui.plan.schedule == (first if then_edits else final)


def test_a_search_goes_on_with_the_edited_mine(searching):
    project, name = searching.workspace.project, list(searching.plan.schedule.drives)[5]
    edited = with_heading(project, name, length=project.lengths[name] + 50)
    searching.document.edit("Lengthen", edited)
    assert_valid(edited, searching.plan.schedule)
    searching.wait(lambda: searching.planner.search.state)
    searching.press(Qt.Key.Key_Escape)
    assert searching.workspace.project.headings == edited.headings
    assert_valid(edited, searching.plan.schedule)


def test_undo_during_a_search_stops_it(searching):
    searching.document.undo_stack.undo()
    assert (searching.planner.is_searching, searching.summary_text("kind")) == (False, "Search stopped")
    assert searching.document.undo_stack.isClean()


def test_opening_another_project_drops_the_search(searching):
    searching.open(tee())
    searching.planner.shutdown()
    assert searching.plan.project == searching.workspace.project == tee()
    assert searching.planner.search.history.trajectories == ()


def test_with_nothing_left_to_drive_the_plan_is_empty(ui):
    ui.open(replace(tee(), headings=tuple(replace(each, driven=True) for each in tee().headings)))
    ui.optimise()
    ui.grab()
    assert (ui.summary_text("cost"), ui.summary_text("end")) == ("€0", "nothing left to do")
