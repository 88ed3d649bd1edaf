import pytest
from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit

from mineplanner.files.project_file import load_project, save_project
from mineplanner.gui.planning.given_plan_dialog import GivenPlanDialog
from mineplanner.model import wording
from mineplanner.model.edits import delete, update
from mineplanner.model.figures import assess
from mineplanner.model.jobs import Resource
from mineplanner.model.plan import Step, steps_of
from mineplanner.model.problems import Item
from mineplanner.model.progress import Progress
from mineplanner.model.schedule import Drive, SavedPlan
from mineplanner.search.preview import Previewer
from mineplanner.search.retiming import retime
from tests.exporting.plans import stoping
from tests.mines import assert_valid, instance, tee, tee_schedule, with_heading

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
    assert why.start_note.text() == (
        "South starts on 11 Feb 2026. It waited for RH-1 to arrive at A. It is due on 27 Feb 2026: 3 days to spare. "
        "It is critical: any delay moves a due date or the plan's end."
    )
    assert [row[2] for row in tee_desk.cells(why.links)] == [
        *("RH-1 to arrive at A", "RH-1 to finish East", "RH-1 to finish Main", "nothing")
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


def test_why_prices_the_other_ways_and_takes_one(tee_desk, qtbot):
    tee_desk.select("South")
    why = tee_desk.tab("why")
    tee_desk.wait(lambda: why.alternatives.records)
    outcomes = dict(tee_desk.cells(why.alternatives))
    assert outcomes["By DB-1"] == "−€111,600, now 10 days late, ends 13 days later"
    assert outcomes["One place later"] == "South comes last already"
    why.alternatives.activated.emit(why.alternatives.model().index(list(outcomes).index("By DB-1"), 0))
    assert set(tee_desk.plan.schedule.tasks) == set(slow_schedule().tasks)


@pytest.mark.parametrize(
    ("changes", "awaited"),
    [
        ({}, "North, which it must follow by 3 days"),
        ({"resources": (Resource("faces"), Resource("hoist", "t", 200.0, per_day=True))}, "the hoist, in use by East"),
        ({"holds": {"Stope": 45.0}}, "9 Mar 2026, until which you hold it"),
    ],
)
def test_why_names_lags_resources_and_holds(desk, changes, awaited):
    project, schedule = stoping()
    desk.open(project, schedule)
    desk.controller.keep(edited := replace(project, **changes), retime(edited, steps_of(schedule)))
    desk.select("Stope")
    assert f"It waited for {awaited}" in desk.tab("why").start_note.text()


def test_the_single_pass_follows_the_sliders_and_splits_q_into_its_terms(desk, qtbot):
    desk.open(instance("mesh-40-busy"))
    view = desk.tab("search").single_pass
    qtbot.keyClick(desk.slider("prefer_cheap"), Qt.Key.Key_End)
    desk.wait(lambda: not view.is_busy)
    project = desk.workspace.project
    schedule = Previewer(project).plan(project.criterion)
    assert view.chart.chart.schedule == schedule
    view.number.setValue(11)
    desk.wait(lambda: not view.is_busy)
    heading = list(schedule.drives)[10]
    decision, rows = Previewer(project).decision(project.criterion, heading), desk.cells(view.alternatives)
    assert rows[0][0].startswith(f"✓ {project.heading_by_id[heading].label} from")
    assert view.state.text().startswith(f"On {wording.start_text(project, decision.time)}, {decision.machine}")
    for row, alternative in zip(rows, decision.alternatives, strict=True):
        q, *terms = (float(cell.replace(",", "")) for cell in row[1:])
        assert q == round(alternative.q) == pytest.approx(sum(terms), abs=4)
    desk.click(view.take_button)
    assert desk.plan.schedule.tasks == schedule.tasks


def test_a_saved_and_renamed_plan_is_there_on_reopening(tee_desk, qtbot, tmp_path):
    desk, plans = tee_desk, tee_desk.plans
    desk.click(plans.tools.widgetForAction(desk.commands.save))
    desk.wait(lambda: plans.list.topLevelItemCount() and plans.list.topLevelItem(0).text(1) == "€1,031,600")
    desk.click_row(plans.list, 0)
    plans.list.setFocus()
    qtbot.keyClick(plans.list, Qt.Key.Key_F2)
    qtbot.keyClicks(plans.list.findChild(QLineEdit), "Budget\r")
    desk.wait(lambda: desk.workspace.project.plans[0].name == "Budget")
    save_project(desk.workspace.project, tmp_path / "tee.mineplan")
    desk.open(load_project(tmp_path / "tee.mineplan"))
    assert desk.plan.schedule == tee_schedule()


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
    assert (two_plans.says("kind"), two_plans.plan.schedule) == ("Take 'Slow'", slow_schedule())
    assert two_plans.says("change") == "−€111,600, now 10 days late, ends 13 days later · 1 moved"
    two_plans.undo()
    assert two_plans.plan.schedule == tee_schedule()
    plans.list.setFocus()
    qtbot.keyClick(plans.list, Qt.Key.Key_Delete)
    assert [plan.name for plan in two_plans.workspace.project.plans] == ["Quick"]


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
    desk = two_plans
    desk.edit(edit(desk.workspace.project))
    desk.wait(lambda: desk.plans.list.topLevelItem(0).text(1) == "before edits")
    desk.click_row(desk.plans.list, 0)
    assert desk.plans.verdict.text().startswith("It is re-timed when you take it")
    desk.click(desk.plans.tools.widgetForAction(desk.plans.compare_action))
    assert desk.cells(desk.pages["compare"].figures)[0][1] == "€920,000"
    desk.tab("gantt").grab()
    desk.click(desk.plans.tools.widgetForAction(desk.plans.take_action))
    assert_valid(desk.workspace.project, desk.plan.schedule)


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


def test_a_plan_from_a_table_is_judged_taken_and_compared_with_the_optimised_one(tee_desk, dialogs, tmp_path):
    (table := tmp_path / "week.csv").write_text(
        "heading,machine,start\nMain,RH-1,0\nEast,RH-1,5\nNorth,DB-1,2\nSouth,DB-1,25\n", encoding="utf-8"
    )
    dialogs.files.append(table)
    tee_desk.commands.bring.trigger()
    tee_desk.wait(lambda: tee_desk.findChild(GivenPlanDialog))
    dialog = tee_desk.findChild(GivenPlanDialog)
    assert dialog.verdict.text() == "week.csv breaks 1 rule. Mended, it costs €920,000 (10 days late)."
    assert tee_desk.cells(dialog.problems) == [
        ["heading 'North': cannot start on 7 Jan 2026: it has to wait for Main to open A"]
    ]
    assert set(tee_desk.plan.schedule.tasks) == set(slow_schedule().tasks)
    tee_desk.click(dialog.optimise)
    assert dialog.saving.text().endswith("more, and is 10 days less late.")
    tee_desk.undo()
    assert set(tee_desk.plan.schedule.tasks) == set(slow_schedule().tasks)


def test_taking_another_plan_leaves_the_record_of_progress(desk):
    desk.open(tee(), tee_schedule())
    desk.edit(replace(tee(), progress=Progress(10.0)))
    record = [task for task in desk.plan.schedule.tasks if task.start < 10]
    swapped = [Step("Main", "DB-1"), Step("South", "DB-1"), Step("North", "RH-1"), Step("East", "RH-1")]
    desk.controller.take(retime(tee(), swapped), "Take")
    assert [task for task in desk.plan.schedule.tasks if task.start < 10] == record
    assert [desk.plan.schedule.drives[name].machine for name in ("North", "South")] == ["DB-1", "DB-1"]
