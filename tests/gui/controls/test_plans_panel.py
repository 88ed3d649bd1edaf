import pytest
from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit

from mineplanner.files.project_file import load_project, save_project
from mineplanner.model.edits import delete, update
from mineplanner.model.problems import Item
from mineplanner.model.schedule import SavedPlan
from tests.gui.planner_ui import slow_schedule
from tests.mines import assert_valid, tee, tee_schedule, with_heading


@pytest.fixture
def two_plans(ui):
    ui.open(replace(tee(), plans=(SavedPlan("Slow", slow_schedule()), SavedPlan("Quick", tee_schedule()))))
    ui.wait(lambda: ui.plans.list.topLevelItemCount() and ui.plans.list.topLevelItem(0).text(1))
    return ui


def test_a_saved_and_renamed_plan_is_there_on_reopening(tee_ui, qtbot, tmp_path):
    ui, plans = tee_ui, tee_ui.plans
    ui.click(plans.tools.widgetForAction(ui.plan_actions.save))
    ui.wait(lambda: plans.list.topLevelItemCount() and plans.list.topLevelItem(0).text(1) == "€1,031,600")
    ui.click_row(plans.list, 0)
    plans.list.setFocus()
    qtbot.keyClick(plans.list, Qt.Key.Key_F2)
    qtbot.keyClicks(plans.list.findChild(QLineEdit), "Budget\r")
    ui.wait(lambda: ui.workspace.project.plans[0].name == "Budget")
    save_project(ui.workspace.project, tmp_path / "tee.mineplan")
    ui.open(load_project(tmp_path / "tee.mineplan"))
    assert ui.plan.schedule == tee_schedule()


def test_a_name_that_is_taken_or_empty_is_refused(two_plans):
    item = two_plans.plans.list.topLevelItem(0)
    for name, reason in (("Quick", "already"), (" ", "1 to 200 characters")):
        item.setText(0, name)
        assert reason in two_plans.plans.verdict.text()
        assert (item.text(0), two_plans.document.undo_stack.count()) == ("Slow", 0)


def test_taking_a_saved_plan_is_a_step(two_plans, qtbot):
    plans = two_plans.plans
    two_plans.click_row(plans.list, 0)
    assert two_plans.plan.schedule == tee_schedule()
    two_plans.click(plans.tools.widgetForAction(plans.take_action))
    assert (two_plans.summary_text("kind"), two_plans.plan.schedule) == ("Take 'Slow'", slow_schedule())
    assert (
        two_plans.summary_text("change")
        == "−€111,600, now 10 days late, ends 13 days later · 1 moved · F5 looks for a plan that is on time"
    )
    two_plans.undo()
    assert two_plans.plan.schedule == tee_schedule()
    plans.list.setFocus()
    qtbot.keyClick(plans.list, Qt.Key.Key_Delete)
    assert [plan.name for plan in two_plans.workspace.project.plans] == ["Quick"]


def test_two_plans_are_compared(two_plans, qtbot):
    ui, plans = two_plans, two_plans.plans
    qtbot.keyClick(plans.list, Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
    ui.click(plans.tools.widgetForAction(plans.compare_action))
    tab = ui.pages["compare"]
    assert tab.isVisible()
    assert ui.cells(tab.figures)[:3] == [
        ["Total cost", "€920,000", "€1,031,600", "+€111,600"],
        ["Days late", "10", "0", "−10"],
        ["Ends", "13 Mar 2026", "24 Feb 2026", "13 days earlier"],
    ]
    assert ui.cells(tab.moves) == [["South", "DB-1 → RH-1, ends 13 days earlier"]]
    ui.tab("gantt").grab()
    chart = ui.gantt.chart
    assert (chart.ghost_tasks, chart.ghost_moved.tolist()) == (list(slow_schedule().tasks), [False] * 3 + [True])


@pytest.mark.parametrize(
    "edit",
    [
        lambda project: delete(project, [Item("heading", "South")]),
        lambda project: delete(project, [Item("machine", "DB-1")]),
        lambda project: with_heading(project, "East", length=210.0),
    ],
)
def test_a_plan_that_no_longer_fits_says_so_and_can_be_compared_or_taken(two_plans, edit):
    ui = two_plans
    ui.edit(edit(ui.workspace.project))
    ui.wait(lambda: ui.plans.list.topLevelItem(0).text(1) == "before edits")
    ui.click_row(ui.plans.list, 0)
    assert ui.plans.verdict.text().startswith("It is re-timed when you take it")
    ui.click(ui.plans.tools.widgetForAction(ui.plans.compare_action))
    assert ui.cells(ui.pages["compare"].figures)[0][1] == "€920,000"
    ui.tab("gantt").grab()
    ui.click(ui.plans.tools.widgetForAction(ui.plans.take_action))
    assert_valid(ui.workspace.project, ui.plan.schedule)


def test_a_plan_that_still_fits_is_shown_at_todays_prices(two_plans):
    two_plans.edit(update(two_plans.workspace.project, "machine type", ["drill-and-blast"], drive_cost=1300.0))
    two_plans.wait(lambda: two_plans.plans.list.topLevelItem(1).text(1) == "€1,039,600")
    two_plans.click_row(two_plans.plans.list, 1)
    assert two_plans.summary_text("cost") == "€1,039,600"
    assert "it was saved at €1,031,600" in two_plans.plans.verdict.text()
    two_plans.click(two_plans.plans.tools.widgetForAction(two_plans.plans.compare_action))
    assert two_plans.cells(two_plans.pages["compare"].figures)[:2] == [
        ["Total as saved", "€1,031,600", "€1,039,600", "+€8,000"],
        ["Total after edits", "€1,039,600", "€1,039,600", ""],
    ]
