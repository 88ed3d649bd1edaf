import datetime as dt

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication

from mineplanner.model.problems import Item
from tests.gui.gantt.events import CTRL, DB, LEFT, RH, drag, point_at
from tests.mines import tee, tee_schedule, with_heading


def test_clicks_and_arrows_select(tee_ui, qtbot):
    gantt, workspace = tee_ui.gantt, tee_ui.workspace
    qtbot.mouseClick(gantt.viewport(), LEFT, pos=point_at(gantt, RH, 12))
    qtbot.mouseClick(gantt.viewport(), LEFT, CTRL, point_at(gantt, DB, 12))
    assert workspace.selection.ids("heading") == ["East", "North"]
    qtbot.keyClick(gantt, Qt.Key.Key_Up)
    assert workspace.selection.ids("heading") == ["East"]
    qtbot.keyClick(gantt, Qt.Key.Key_Right)
    assert workspace.selection == ((), tee_schedule().transports[0])
    qtbot.mouseClick(gantt.viewport(), LEFT, pos=QPoint(30, point_at(gantt, DB, 0).y()))
    assert workspace.selection.items == (Item("machine", "DB-1"),)


def test_the_header_moves_the_time_cursor(tee_ui, qtbot):
    gantt = tee_ui.gantt
    start, end = (QPoint(point_at(gantt, RH, time).x(), 10) for time in (2, 12.5))
    drag(gantt, start, end)
    assert tee_ui.workspace.time == pytest.approx(12.5, abs=0.1)
    qtbot.mouseDClick(gantt.viewport(), LEFT, pos=end)
    assert tee_ui.workspace.time is None


def test_zoom_keeps_the_day_under_the_pointer_and_f_fits(tee_ui, qtbot):
    gantt = tee_ui.gantt
    point, last = point_at(gantt, RH, 12), point_at(gantt, RH, 37)
    wheel = (QPoint(), QPoint(0, 480), Qt.MouseButton.NoButton, CTRL, Qt.ScrollPhase.NoScrollPhase, False)
    QApplication.sendEvent(gantt.viewport(), QWheelEvent(QPointF(point), QPointF(point), *wheel))
    assert point_at(gantt, RH, 12).x() == pytest.approx(point.x(), abs=3)
    assert point_at(gantt, RH, 37).x() > gantt.width()
    tee_ui.workspace.select([Item("heading", "South")])
    assert 0 < point_at(gantt, RH, 27.5).x() < gantt.width()
    qtbot.keyClick(gantt, Qt.Key.Key_F)
    assert point_at(gantt, RH, 37).x() == last.x()


@pytest.mark.parametrize(
    "project",
    [
        replace(tee(), calendar=None),
        with_heading(tee(), "East", length=3e6),
        with_heading(tee(), "East", length=1e-6, due=1e6),
        with_heading(tee(), "East", length=1e6, due=dt.date(2020, 1, 1)),
    ],
)
def test_extreme_plans_can_be_zoomed_to_both_ends(ui, project):
    ui.open(project)
    for steps in (200, -200):
        ui.gantt.zoom(steps)
        ui.gantt.pan(1e12, 0)
        ui.gantt.grab()
    assert len(ui.gantt.frame(ui.gantt.chart).visible(ui.gantt.chart.bars)) == len(ui.plan.schedule.tasks)


def test_a_large_plan_is_laid_out_when_undos_pause_or_at_a_click(tee_ui, monkeypatch):
    monkeypatch.setattr("mineplanner.gui.gantt.view.LARGE_MINE_HEADINGS", 1)
    gantt, history = tee_ui.gantt, tee_ui.document.undo_stack
    tee_ui.edit(with_heading(tee(), "North", length=160.0))
    gantt.clearFocus()
    edited = gantt.chart
    history.undo()
    assert gantt.chart is edited
    tee_ui.wait(lambda: gantt.chart.plan is tee_ui.plan)
    history.redo()
    drag(gantt, place := point_at(gantt, DB, 12), place)
    assert gantt.chart.plan is tee_ui.plan
