"""Scheduling by hand in the Gantt. The figures are worked by hand from `tee_schedule` and `stoping`."""

import datetime as dt

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMenu

from mineplanner.gui.planning.date_dialog import DateDialog
from mineplanner.model.edits import add_downtime
from mineplanner.model.fleet import Downtime
from mineplanner.model.network import Heading
from mineplanner.model.progress import Progress
from mineplanner.model.schedule import SavedPlan
from tests.exporting.plans import stoping
from tests.gui.planning.pointing import CTRL, DB, LEFT, RH, SHIFT, choose, drag, hold, menu_at, spot
from tests.mines import assert_valid, tee, tee_schedule, with_heading


def order(desk, machine):
    return [drive.heading for drive in desk.plan.schedule.drives.values() if drive.machine == machine]


def test_a_drag_to_another_machine_is_priced_at_the_pointer_and_pins_nothing(tee_desk, qtbot):
    gantt = tee_desk.gantt
    hold(gantt, spot(gantt, RH, 32), end := spot(gantt, DB, 32))
    assert (
        gantt.ghost.text
        == "Give South to DB-1, starting on 9 Feb 2026\n−€111,600, now 10 days late, ends 13 days later"
    )
    assert (gantt.chart.schedule.drives["South"].end, tee_desk.plan.schedule) == (50, tee_schedule())
    gantt.grab()
    qtbot.mouseRelease(gantt.viewport(), LEFT, pos=end)
    assert (tee_desk.workspace.project, tee_desk.says("cost")) == (tee(), "€920,000")
    assert (order(tee_desk, "DB-1"), tee_desk.workspace.moved) == (["North", "South"], {"South"})
    tee_desk.undo()
    assert tee_desk.plan.schedule == tee_schedule()


def test_a_drag_along_the_row_changes_the_order_once_it_passes_the_middle_of_a_bar(tee_desk):
    gantt = tee_desk.gantt
    drag(gantt, spot(gantt, RH, 32), spot(gantt, RH, 18))
    assert tee_desk.document.undo_stack.count() == 0
    drag(gantt, spot(gantt, RH, 32), spot(gantt, RH, 12))
    assert order(tee_desk, "RH-1") == ["Main", "South", "East"]
    assert_valid(tee(), tee_desk.plan.schedule)
    assert tee_desk.plan.schedule.drives["East"].start == 16


def test_esc_cancels_a_drag(tee_desk, qtbot):
    gantt = tee_desk.gantt
    hold(gantt, spot(gantt, RH, 32), end := spot(gantt, DB, 32))
    qtbot.keyClick(gantt, Qt.Key.Key_Escape)
    qtbot.mouseRelease(gantt.viewport(), LEFT, pos=end)
    assert (gantt.chart.schedule, gantt.ghost, tee_desk.document.undo_stack.count()) == (tee_schedule(), None, 0)


@pytest.mark.parametrize(
    ("project", "start", "end", "named"),
    [
        (with_heading(tee(), "South", machine_types=("roadheader",)), (RH, 32), (DB, 32), "DB-1"),
        (with_heading(tee(), "South", after=("East",)), (RH, 32), (RH, 8), "East"),
        (tee(), (RH, 2), (RH, 22), "no open face"),
        (replace(tee(), progress=Progress(10.0)), (RH, 2), (DB, 32), "done by the status date"),
    ],
)
def test_a_drop_that_cannot_work_says_why(desk, project, start, end, named):
    desk.open(replace(project, plans=(SavedPlan("Plan", tee_schedule()),)))
    drag(desk.gantt, spot(desk.gantt, *start), spot(desk.gantt, *end))
    [message] = desk.messages
    assert (message.startswith("Not here: "), named in message, desk.document.undo_stack.count()) == (True, True, 0)


def test_the_keyboard_moves_work_along_its_row_and_to_another_machine(tee_desk):
    tee_desk.select("South")
    tee_desk.gantt.setFocus()
    steps = [
        (Qt.Key.Key_Left, ["Main", "South", "East"]),
        (Qt.Key.Key_Right, ["Main", "East", "South"]),
        (Qt.Key.Key_Down, ["Main", "East"]),
        (Qt.Key.Key_Down, ["Main", "East"]),
    ]
    for key, expected in steps:
        tee_desk.press(key, CTRL)
        assert order(tee_desk, "RH-1") == expected
    assert tee_desk.messages == ["Not changed: there is no machine below DB-1"]


def test_a_heading_is_reversed_where_its_other_end_can_be_reached(desk):
    ring = replace(tee(), headings=(*tee().headings, Heading("Link", "C", "B")))
    desk.open(ring)
    last = list(desk.plan.schedule.drives.values())[-1]
    desk.controller.change_by_hand(lambda hand: hand.moved("Link", last.end, "DB-1"))
    source = desk.plan.schedule.drives["Link"].source
    desk.gantt.setFocus()
    for name in ("Link", "South"):
        desk.select(name)
        desk.press(Qt.Key.Key_R, CTRL)
    assert desk.plan.schedule.drives["Link"].target == source
    assert_valid(ring, desk.plan.schedule)
    assert [message.startswith("Not changed: ") for message in desk.messages] == [True]


def test_work_is_held_by_a_drag_with_shift_or_by_its_date_and_released(tee_desk, qtbot):
    gantt, workspace = tee_desk.gantt, tee_desk.workspace
    start = spot(gantt, RH, 28)
    drag(gantt, start, start + QPoint(round(5 * gantt.frame(gantt.chart).day_width), 0), SHIFT)
    assert workspace.project.holds == {"South": dt.date(2026, 2, 16)}
    assert tee_desk.says("change") == "+€8,400, ends 3 days later · 1 moved"
    tee_desk.commands.hold.trigger()
    qtbot.keyClicks(tee_desk.findChild(DateDialog).date.edit, "2026-02-17\r")
    assert tee_desk.plan.schedule.drives["South"].start == 31
    choose(menu_at(gantt, spot(gantt, RH, 35)), "Release the hold")
    assert (workspace.project, tee_desk.plan.schedule.tasks) == (tee(), tee_schedule().tasks)


def test_the_menu_gives_work_to_a_machine_and_pins_it_there(tee_desk, qtbot):
    gantt = tee_desk.gantt
    menu = menu_at(gantt, spot(gantt, RH, 32))
    qtbot.keyClick(menu, Qt.Key.Key_G)
    choose(menu.findChild(QMenu), "DB-1")
    choose(menu_at(gantt, spot(gantt, DB, 32)), "Pin to its machine")
    assert tee_desk.workspace.project == with_heading(tee(), "South", machine="DB-1")
    tee_desk.commands.free_all.trigger()
    assert (tee_desk.workspace.project, order(tee_desk, "DB-1")) == (tee(), ["North", "South"])


def test_a_shared_face_is_given_the_whole_machine(desk):
    desk.open(*stoping())
    desk.select("East")
    desk.commands.share.trigger()
    assert not desk.plan.schedule.drives["East"].shared
    assert_valid(desk.workspace.project, desk.plan.schedule)


def test_downtime_is_dragged_whole_or_by_an_end_and_the_plan_follows(desk):
    def downtime():
        return desk.workspace.project.machine_by_id["RH-1"].downtime

    gantt, monday = desk.gantt, dt.date(2026, 2, 16)
    desk.open(tee(), tee_schedule())
    desk.edit(add_downtime(tee(), ["RH-1"], [Downtime(monday, monday + dt.timedelta(1))]))
    assert desk.plan.schedule.makespan == 39
    day = QPoint(round(gantt.frame(gantt.chart).day_width), 0)
    drag(gantt, spot(gantt, RH, 31), spot(gantt, RH, 31) + 2 * day)
    assert downtime() == (Downtime(dt.date(2026, 2, 18), dt.date(2026, 2, 19)),)
    drag(gantt, end := spot(gantt, RH, 34) - QPoint(2, 0), end + day)
    assert (downtime(), desk.plan.schedule.makespan) == ((Downtime(dt.date(2026, 2, 18), dt.date(2026, 2, 20)),), 40)
    choose(menu_at(gantt, spot(gantt, RH, 33)), "Remove this downtime")
    choose(menu_at(gantt, spot(gantt, RH, 30.5)), "Add downtime here")
    assert downtime() == (Downtime(monday, monday + dt.timedelta(1)),)
