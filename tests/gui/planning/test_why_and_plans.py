import pytest
from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit

from mineplanner.files.project_file import load_project, save_project
from mineplanner.model import wording
from mineplanner.model.edits import delete, update
from mineplanner.model.figures import assess
from mineplanner.model.problems import Item
from mineplanner.model.schedule import Drive, SavedPlan
from mineplanner.search.preview import Previewer
from tests.mines import instance, tee, tee_schedule, with_heading

LEFT = Qt.MouseButton.LeftButton


def slow_schedule():
    return assess(tee(), [*tee_schedule().tasks[:3], Drive("DB-1", "South", "A", "D", 25, 50)])


@pytest.fixture
def two_plans(desk):
    desk.open(replace(tee(), plans=(SavedPlan("Slow", slow_schedule()), SavedPlan("Quick", tee_schedule()))))
    desk.wait(lambda: desk.plans.list.topLevelItemCount() and desk.plans.list.topLevelItem(0).text(1))
    return desk


def test_why_tells_the_wait_and_lights_the_chain_while_in_view(tee_desk):
    tee_desk.workspace.select([Item("heading", "South")])
    assert tee_desk.workspace.highlight == ()
    why = tee_desk.tab("why")
    assert why.start_note.text() == "South starts on 11 Feb 2026. It waited for RH-1 to arrive at A."
    assert [row[2] for row in tee_desk.cells(why.links)] == [
        *("RH-1 to arrive", "RH-1 to finish", "RH-1 to finish", "nothing")
    ]
    assert tee_desk.workspace.highlight == ("South", "East", "Main")
    tee_desk.click_row(why.links, 2)
    assert tee_desk.workspace.highlight == ("East", "Main")
    tee_desk.tab("gantt")
    assert tee_desk.workspace.highlight == ()
    unlit = tee_desk.gantt.grab().toImage()
    tee_desk.controller.chain.action.trigger()
    assert tee_desk.workspace.highlight == ("East", "Main")
    assert tee_desk.gantt.grab().toImage() != unlit


def test_why_splits_q_into_its_terms(desk):
    project = instance("mesh-40-busy")
    desk.open(project)
    heading = list(desk.plan.schedule.drives)[10]
    desk.workspace.select([Item("heading", heading)])
    why = desk.tab("why")
    desk.wait(lambda: why.alternatives.records)
    decision = Previewer(project).decision(project.criterion, heading)
    rows = desk.cells(why.alternatives)
    assert rows[0][0].startswith(f"✓ {project.heading_by_id[heading].label} from")
    assert why.decision_note.text().startswith(f"On {wording.start_text(project, decision.time)}, {decision.machine}")
    for row, alternative in zip(rows, decision.alternatives, strict=True):
        q, *terms = (float(cell.replace(",", "")) for cell in row[1:])
        assert q == round(alternative.q) == pytest.approx(sum(terms), abs=4)


def test_why_admits_when_the_plan_is_no_trajectory(desk):
    desk.open(
        tee(), assess(tee(), [replace(task, start=task.start + 1, end=task.end + 1) for task in tee_schedule().tasks])
    )
    desk.workspace.select([Item("heading", "Main")])
    why = desk.tab("why")
    assert why.start_note.text().endswith("the plan let RH-1 stand for 1 day.")
    desk.wait(lambda: why.decision_note.text().startswith("No weights reproduce this plan"))


def test_a_saved_and_renamed_plan_is_there_on_reopening(tee_desk, qtbot, tmp_path):
    desk, plans = tee_desk, tee_desk.plans
    desk.click(plans.tools.widgetForAction(desk.controller.actions.save))
    desk.wait(lambda: plans.list.topLevelItemCount() and plans.list.topLevelItem(0).text(1) == "€1,031,600")
    desk.click_row(plans.list, 0)
    plans.list.setFocus()
    qtbot.keyClick(plans.list, Qt.Key.Key_F2)
    qtbot.keyClicks(plans.list.findChild(QLineEdit), "Budget\r")
    desk.wait(lambda: desk.workspace.project.plans[0].name == "Budget")
    save_project(desk.workspace.project, tmp_path / "tee.mineplan")
    desk.open(load_project(tmp_path / "tee.mineplan"))
    assert (desk.plan.schedule, desk.says("kind")) == (tee_schedule(), "Kept plan 'Budget': given plan")


def test_a_name_that_is_taken_or_empty_is_refused(two_plans):
    item = two_plans.plans.list.topLevelItem(0)
    for name, reason in (("Quick", "already"), (" ", "1 to 200 characters")):
        item.setText(0, name)
        assert reason in two_plans.plans.verdict.text()
        assert (item.text(0), two_plans.document.undo_stack.count()) == ("Slow", 0)


def test_looking_at_a_saved_plan_leaves_the_kept_one(two_plans, qtbot):
    two_plans.click_row(two_plans.plans.list, 0)
    assert (two_plans.says("kind"), two_plans.plan.schedule) == ("Saved plan 'Slow'", slow_schedule())
    assert two_plans.says("change") == "−€111,600, +10 days late against the kept plan"
    two_plans.plans.list.setFocus()
    qtbot.keyClick(two_plans.plans.list, Qt.Key.Key_Delete)
    assert [plan.name for plan in two_plans.workspace.project.plans] == ["Quick"]
    two_plans.click(two_plans.summary.back_button)
    assert two_plans.plan.schedule == tee_schedule()


def test_two_plans_are_compared(two_plans, qtbot):
    desk, plans = two_plans, two_plans.plans
    qtbot.keyClick(plans.list, Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
    desk.click(plans.tools.widgetForAction(plans.compare_action))
    tab = desk.pages["compare"]
    assert tab.isVisible()
    assert desk.cells(tab.figures)[:3] == [
        ["Total cost", "€920,000", "€1,031,600", "+€111,600"],
        ["Days late", "10", "0", "−10"],
        ["Ends", "13 Mar 2026", "24 Feb 2026", "13 days earlier"],
    ]
    assert desk.cells(tab.moves) == [["South", "DB-1 → RH-1, ends 13 days earlier"]]
    desk.tab("gantt").grab()
    chart = desk.gantt.chart
    assert (chart.ghost_drives, chart.ghost_moved.tolist()) == (list(slow_schedule().tasks), [False] * 3 + [True])


@pytest.mark.parametrize(
    "edit",
    [
        lambda project: delete(project, [Item("heading", "South")]),
        lambda project: delete(project, [Item("machine", "DB-1")]),
        lambda project: with_heading(project, "East", length=210.0),
    ],
)
def test_a_plan_that_no_longer_fits_says_so_and_can_still_be_compared(two_plans, edit):
    desk = two_plans
    desk.edit(edit(desk.workspace.project))
    desk.wait(lambda: desk.plans.list.topLevelItem(0).text(1) == "no longer fits")
    shown = desk.plan
    desk.click_row(desk.plans.list, 0)
    assert desk.plans.verdict.text().startswith("It no longer fits the mine: ")
    assert desk.plan is shown
    desk.click(desk.plans.tools.widgetForAction(desk.plans.compare_action))
    assert desk.cells(desk.pages["compare"].figures)[0][1] == "€920,000"
    desk.tab("gantt").grab()


def test_a_plan_that_still_fits_is_shown_at_todays_prices(two_plans):
    two_plans.edit(update(two_plans.workspace.project, "machine type", ["drill-and-blast"], drive_cost=1300.0))
    two_plans.wait(lambda: two_plans.plans.list.topLevelItem(1).text(1) == "€1,039,600")
    two_plans.click_row(two_plans.plans.list, 1)
    assert two_plans.says("cost") == "€1,039,600"
    assert "it was saved at €1,031,600" in two_plans.plans.verdict.text()
    two_plans.click(two_plans.plans.tools.widgetForAction(two_plans.plans.compare_action))
    assert two_plans.cells(two_plans.pages["compare"].figures)[:2] == [
        ["Total as saved", "€1,031,600", "€1,039,600", "+€8,000"],
        ["Total after edits", "€1,039,600", "€1,039,600", ""],
    ]
