"""Every view of the real window shows the plan that is on screen."""

import pytest

from mineplanner.gui.gantt.view import GanttView
from mineplanner.gui.panels.inspector import Inspector
from mineplanner.gui.panels.table.panel import ItemTable
from mineplanner.model import wording
from mineplanner.model.problems import Item
from mineplanner.search.options import SearchOptions
from mineplanner.search.warmup import compile_kernels
from tests.gui.events import press, settle
from tests.mines import instance


@pytest.fixture
def planned(window, qtbot):
    compile_kernels()
    window.workspace.document.open(instance("mesh-40-busy"))
    qtbot.waitUntil(lambda: window.workspace.plan is not None, timeout=20_000)
    return window


def test_the_table_and_the_inspector_follow_each_step(planned):
    workspace = planned.workspace
    planned.tabs.bring_forward("headings")
    heading = list(workspace.plan.schedule.drives)[-1]
    workspace.select([Item("heading", heading)])
    inspector, table, drives = planned.findChild(Inspector), planned.findChild(ItemTable), set()
    assert inspector.isVisible()
    for step in (
        lambda: planned.planner.change_by_hand(lambda scheduler: scheduler.hold([heading], 900.0)),
        planned.menus.undo.trigger,
    ):
        step()
        settle(planned)
        project, drive = workspace.project, workspace.plan.schedule.drives[heading]
        assert table.model.snapshot.schedule is workspace.plan.schedule
        assert inspector.facts.text().startswith(f"{drive.machine}: {wording.start_text(project, drive.start)}")
        drives.add(drive)
    assert len(drives) == 2


@pytest.mark.parametrize(
    ("tab", "schedule_in"),
    [
        ("gantt", lambda window: window.findChild(GanttView).chart.schedule),
        ("headings", lambda window: window.findChild(ItemTable).model.snapshot.schedule),
    ],
)
def test_a_view_catches_up_with_the_best_so_far(planned, qtbot, tab, schedule_in):
    first = planned.workspace.plan.schedule
    planned.tabs.bring_forward(tab)
    assert schedule_in(planned) is first
    planned.planner.search.options = SearchOptions(iterations=10**9, workers=1)
    press("F5")
    qtbot.waitUntil(lambda: schedule_in(planned).rank < first.rank, timeout=20_000)
    assert planned.planner.is_searching
