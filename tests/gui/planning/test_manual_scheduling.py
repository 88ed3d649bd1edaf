from msgspec.structs import replace
from PySide6.QtCore import Qt

from mineplanner.model.network import Heading
from tests.files.exporting.plans import stoping
from tests.gui.gantt.events import CTRL
from tests.gui.planner_ui import order
from tests.mines import assert_valid, tee


def test_the_keyboard_moves_work_along_its_row_and_to_another_machine(tee_ui):
    tee_ui.select("South")
    tee_ui.gantt.setFocus()
    steps = [
        (Qt.Key.Key_Left, ["Main", "South", "East"]),
        (Qt.Key.Key_Right, ["Main", "East", "South"]),
        (Qt.Key.Key_Down, ["Main", "East"]),
        (Qt.Key.Key_Down, ["Main", "East"]),
    ]
    for key, expected in steps:
        tee_ui.press(key, CTRL)
        assert order(tee_ui, "RH-1") == expected
    assert tee_ui.messages == ["Not changed: there is no machine below DB-1"]


def test_a_heading_is_reversed_where_its_other_end_can_be_reached(ui):
    ring = replace(tee(), headings=(*tee().headings, Heading("Link", "C", "B")))
    ui.open(ring)
    last = list(ui.plan.schedule.drives.values())[-1]
    ui.planner.change_by_hand(lambda scheduler: scheduler.move("Link", last.end, "DB-1"))
    source = ui.plan.schedule.drives["Link"].source
    ui.gantt.setFocus()
    for name in ("Link", "South"):
        ui.select(name)
        ui.press(Qt.Key.Key_R, CTRL)
    assert ui.plan.schedule.drives["Link"].target == source
    assert_valid(ring, ui.plan.schedule)
    assert [message.startswith("Not changed: ") for message in ui.messages] == [True]


def test_a_shared_face_is_given_the_whole_machine(ui):
    ui.open(*stoping())
    ui.select("East")
    ui.plan_actions.share.trigger()
    assert not ui.plan.schedule.drives["East"].shared
    assert_valid(ui.workspace.project, ui.plan.schedule)
