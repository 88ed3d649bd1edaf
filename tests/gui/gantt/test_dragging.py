"""Scheduling by hand in the Gantt. The figures are worked by hand from `tee_schedule` and `stoping`."""

import datetime as dt

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPoint, Qt

from mineplanner.gui.controls.plan_dialogs import DateDialog
from mineplanner.model.edits import add_downtime
from mineplanner.model.fleet import Downtime
from mineplanner.model.progress import Progress
from mineplanner.model.schedule import SavedPlan
from tests.gui.gantt.events import DB, LEFT, RH, SHIFT, choose, drag, hold, menu_at, point_at
from tests.gui.planner_ui import order
from tests.mines import assert_valid, tee, tee_schedule, with_heading


def test_a_drag_to_another_machine_is_priced_at_the_pointer_and_pins_nothing(tee_ui, qtbot):
    gantt = tee_ui.gantt
    hold(gantt, point_at(gantt, RH, 32), end := point_at(gantt, DB, 32))
    assert (
        gantt.drag_preview.text
        == "Give South to DB-1, starting on 9 Feb 2026\n−€111,600, now 10 days late, ends 13 days later"
    )
    assert (gantt.chart.schedule.drives["South"].end, tee_ui.plan.schedule) == (50, tee_schedule())
    gantt.grab()
    qtbot.mouseRelease(gantt.viewport(), LEFT, pos=end)
    assert (tee_ui.workspace.project, tee_ui.summary_text("cost")) == (tee(), "€920,000")
    assert (order(tee_ui, "DB-1"), tee_ui.workspace.moved) == (["North", "South"], {"South"})
    tee_ui.undo()
    assert tee_ui.plan.schedule == tee_schedule()


def test_a_drag_along_the_row_changes_the_order_once_it_passes_the_middle_of_a_bar(tee_ui):
    gantt = tee_ui.gantt
    drag(gantt, point_at(gantt, RH, 32), point_at(gantt, RH, 18))
    assert tee_ui.document.undo_stack.count() == 0
    drag(gantt, point_at(gantt, RH, 32), point_at(gantt, RH, 12))
    assert order(tee_ui, "RH-1") == ["Main", "South", "East"]
    assert_valid(tee(), tee_ui.plan.schedule)
    assert tee_ui.plan.schedule.drives["East"].start == 16


def test_esc_cancels_a_drag(tee_ui, qtbot):
    gantt = tee_ui.gantt
    hold(gantt, point_at(gantt, RH, 32), end := point_at(gantt, DB, 32))
    qtbot.keyClick(gantt, Qt.Key.Key_Escape)
    qtbot.mouseRelease(gantt.viewport(), LEFT, pos=end)
    assert (gantt.chart.schedule, gantt.drag_preview, tee_ui.document.undo_stack.count()) == (tee_schedule(), None, 0)


@pytest.mark.parametrize(
    ("project", "start", "end", "named"),
    [
        (with_heading(tee(), "South", machine_types=("roadheader",)), (RH, 32), (DB, 32), "DB-1"),
        (with_heading(tee(), "South", after=("East",)), (RH, 32), (RH, 8), "East"),
        (tee(), (RH, 2), (RH, 22), "no open face"),
        (replace(tee(), progress=Progress(10.0)), (RH, 2), (DB, 32), "done by the status date"),
    ],
)
def test_a_drop_that_cannot_work_says_why(ui, project, start, end, named):
    ui.open(replace(project, plans=(SavedPlan("Plan", tee_schedule()),)))
    drag(ui.gantt, point_at(ui.gantt, *start), point_at(ui.gantt, *end))
    [message] = ui.messages
    assert (message.startswith("Not here: "), named in message, ui.document.undo_stack.count()) == (True, True, 0)


def test_work_is_held_by_a_drag_with_shift_or_by_its_date_and_released(tee_ui, qtbot):
    gantt, workspace = tee_ui.gantt, tee_ui.workspace
    start = point_at(gantt, RH, 28)
    drag(gantt, start, start + QPoint(round(5 * gantt.frame(gantt.chart).day_width), 0), SHIFT)
    assert workspace.project.holds == {"South": dt.date(2026, 2, 16)}
    assert tee_ui.summary_text("change") == "+€8,400, ends 3 days later · 1 moved"
    tee_ui.plan_actions.hold.trigger()
    qtbot.keyClicks(tee_ui.findChild(DateDialog).date.edit, "2026-02-17\r")
    assert tee_ui.plan.schedule.drives["South"].start == 31
    choose(menu_at(gantt, point_at(gantt, RH, 35)), "Release the hold")
    assert (workspace.project, tee_ui.plan.schedule.tasks) == (tee(), tee_schedule().tasks)


def test_downtime_is_dragged_whole_or_by_an_end_and_the_plan_follows(ui):
    def downtime():
        return ui.workspace.project.machine_by_id["RH-1"].downtime

    gantt, monday = ui.gantt, dt.date(2026, 2, 16)
    ui.open(tee(), tee_schedule())
    ui.edit(add_downtime(tee(), ["RH-1"], [Downtime(monday, monday + dt.timedelta(1))]))
    assert ui.plan.schedule.makespan == 39
    day = QPoint(round(gantt.frame(gantt.chart).day_width), 0)
    drag(gantt, point_at(gantt, RH, 31), point_at(gantt, RH, 31) + 2 * day)
    assert downtime() == (Downtime(dt.date(2026, 2, 18), dt.date(2026, 2, 19)),)
    drag(gantt, end := point_at(gantt, RH, 34) - QPoint(2, 0), end + day)
    assert (downtime(), ui.plan.schedule.makespan) == ((Downtime(dt.date(2026, 2, 18), dt.date(2026, 2, 20)),), 40)
    choose(menu_at(gantt, point_at(gantt, RH, 33)), "Remove this downtime")
    choose(menu_at(gantt, point_at(gantt, RH, 30.5)), "Add downtime here")
    assert downtime() == (Downtime(monday, monday + dt.timedelta(1)),)
