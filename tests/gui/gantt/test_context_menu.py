from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu

from tests.gui.gantt.events import DB, RH, choose, menu_at, point_at
from tests.gui.planner_ui import order
from tests.mines import tee, with_heading


def test_the_menu_gives_work_to_a_machine_and_pins_it_there(tee_ui, qtbot):
    gantt = tee_ui.gantt
    menu = menu_at(gantt, point_at(gantt, RH, 32))
    qtbot.keyClick(menu, Qt.Key.Key_G)
    choose(menu.findChild(QMenu), "DB-1")
    choose(menu_at(gantt, point_at(gantt, DB, 32)), "Pin to its machine")
    assert tee_ui.workspace.project == with_heading(tee(), "South", machine="DB-1")
    tee_ui.plan_actions.remove_restrictions.trigger()
    assert (tee_ui.workspace.project, order(tee_ui, "DB-1")) == (tee(), ["North", "South"])
