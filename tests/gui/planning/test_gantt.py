import datetime as dt

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QHelpEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QMenu, QToolTip

from mineplanner.charts.palette import LATE, machine_colours
from mineplanner.charts.time_axis import TimeAxis
from mineplanner.gui.gantt.chart import Chart
from mineplanner.gui.gantt.periods import tiers
from mineplanner.gui.gantt.scale import TimeScale
from mineplanner.gui.workspace import ShownPlan
from mineplanner.model.figures import assess, fleet_figures
from mineplanner.model.problems import Item
from mineplanner.model.progress import Progress
from mineplanner.search.preview import Previewer
from tests.mines import assert_valid, random_project, tee, tee_schedule, with_heading

LEFT, NO_KEY, CTRL = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier, Qt.KeyboardModifier.ControlModifier
RH, DB = 0, 1


def spot(gantt, row, time):
    frame = gantt.frame(gantt.chart)
    return QPoint(round(frame.x(gantt.chart.scale.ends(time))), round(frame.top_of(row) + frame.row_height / 2))


def tip(gantt, point):
    QApplication.sendEvent(gantt.viewport(), QHelpEvent(QHelpEvent.Type.ToolTip, point, gantt.mapToGlobal(point)))
    return QToolTip.text()


def drag(qtbot, gantt, start, end):
    qtbot.mousePress(gantt.viewport(), LEFT, pos=start)
    qtbot.mouseMove(gantt.viewport(), end)
    qtbot.mouseRelease(gantt.viewport(), LEFT, pos=end)


def menu_at(gantt, point):
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, gantt.mapToGlobal(point))
    QApplication.sendEvent(gantt.viewport(), event)
    return QApplication.activePopupWidget()


def choose(qtbot, menu, text):
    [action] = [action for action in menu.actions() if action.text() == text]
    qtbot.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())


def test_tooltips_have_the_schedules_figures(tee_desk):
    gantt = tee_desk.gantt
    assert tip(gantt, spot(gantt, DB, 12)).splitlines() == [
        "North, driven by DB-1, from A to C",
        "12 Jan 2026 to 6 Feb 2026 (20 working days)",
        "80 m · €96,000",
        "Due 13 Feb 2026: 5 days to spare",
        "Slack: 5 days",
    ]
    assert "200 m · €12,000" in tip(gantt, spot(gantt, RH, 26))
    assert tip(gantt, spot(gantt, DB, 33)).endswith("(12 working days)\nIdle cost: €9,600")
    assert "3 headings · 350 m" in tip(gantt, QPoint(30, spot(gantt, RH, 0).y()))


def test_a_late_heading_looks_and_reads_late(desk):
    project = with_heading(tee(), "North", due=20.0, name="<b>North</b>")
    desk.open(project, assess(project, tee_schedule().tasks))
    gantt, image = desk.gantt, desk.gantt.viewport().grab().toImage()

    def colours_near(point):
        return {image.pixelColor(point + QPoint(step, 0)).name().upper() for step in range(8)}

    assert colours_near(spot(gantt, RH, 22)) == {machine_colours(project)["RH-1"]}
    assert LATE in colours_near(spot(gantt, DB, 22))
    assert len(colours_near(spot(gantt, DB, 22))) > 1
    assert "5 days LATE" in tip(gantt, spot(gantt, DB, 12))
    assert "&lt;b&gt;North" in QToolTip.text()


def test_clicks_and_arrows_select(tee_desk, qtbot):
    gantt, workspace = tee_desk.gantt, tee_desk.workspace
    qtbot.mouseClick(gantt.viewport(), LEFT, pos=spot(gantt, RH, 12))
    qtbot.mouseClick(gantt.viewport(), LEFT, CTRL, spot(gantt, DB, 12))
    assert workspace.selection.ids("heading") == ["East", "North"]
    qtbot.keyClick(gantt, Qt.Key.Key_Up)
    assert workspace.selection.ids("heading") == ["East"]
    qtbot.keyClick(gantt, Qt.Key.Key_Right)
    assert workspace.selection == ((), tee_schedule().transports[0])
    qtbot.mouseClick(gantt.viewport(), LEFT, pos=QPoint(30, spot(gantt, DB, 0).y()))
    assert workspace.selection.items == (Item("machine", "DB-1"),)


def test_the_header_moves_the_time_cursor(tee_desk, qtbot):
    gantt = tee_desk.gantt
    start, end = (QPoint(spot(gantt, RH, time).x(), 10) for time in (2, 12.5))
    drag(qtbot, gantt, start, end)
    assert tee_desk.workspace.time == pytest.approx(12.5, abs=0.1)
    qtbot.mouseDClick(gantt.viewport(), LEFT, pos=end)
    assert tee_desk.workspace.time is None


def test_zoom_keeps_the_day_under_the_pointer_and_f_fits(tee_desk, qtbot):
    gantt = tee_desk.gantt
    point, last = spot(gantt, RH, 12), spot(gantt, RH, 37)
    wheel = (QPoint(), QPoint(0, 480), Qt.MouseButton.NoButton, CTRL, Qt.ScrollPhase.NoScrollPhase, False)
    QApplication.sendEvent(gantt.viewport(), QWheelEvent(QPointF(point), QPointF(point), *wheel))
    assert spot(gantt, RH, 12).x() == pytest.approx(point.x(), abs=3)
    assert spot(gantt, RH, 37).x() > gantt.width()
    tee_desk.workspace.select([Item("heading", "South")])
    assert 0 < spot(gantt, RH, 27.5).x() < gantt.width()
    qtbot.keyClick(gantt, Qt.Key.Key_F)
    assert spot(gantt, RH, 37).x() == last.x()


def test_rows_by_heading_put_a_transport_before_its_drive(tee_desk, qtbot):
    gantt = tee_desk.gantt
    qtbot.keyClick(tee_desk.pages["gantt"].rows, Qt.Key.Key_Down)
    assert gantt.chart.row_ids == ["Main", "East", "North", "South"]
    assert tip(gantt, spot(gantt, 3, 26)).startswith("Transport of RH-1, from B to A")


def test_dragging_a_bar_pins_it_and_plans_again(tee_desk, qtbot):
    gantt = tee_desk.gantt
    drag(qtbot, gantt, spot(gantt, RH, 32), spot(gantt, DB, 32))
    tee_desk.settle()
    assert tee_desk.workspace.project == with_heading(tee(), "South", machine="DB-1")
    assert_valid(tee_desk.workspace.project, tee_desk.plan.schedule)
    assert gantt.chart.pinned == [gantt.chart.bar_of["South"]]
    tee_desk.undo()
    assert (tee_desk.workspace.project, tee_desk.plan.schedule) == (tee(), tee_schedule())


def test_esc_cancels_a_drag(tee_desk, qtbot):
    gantt = tee_desk.gantt
    qtbot.mousePress(gantt.viewport(), LEFT, pos=spot(gantt, RH, 32))
    qtbot.mouseMove(gantt.viewport(), spot(gantt, DB, 32))
    assert gantt.drop == ("South", "DB-1", "")
    gantt.grab()
    qtbot.keyClick(gantt, Qt.Key.Key_Escape)
    qtbot.mouseRelease(gantt.viewport(), LEFT, pos=spot(gantt, DB, 32))
    assert tee_desk.workspace.project == tee()


@pytest.mark.parametrize(
    ("project", "reason"),
    [
        (with_heading(tee(), "South", machine_types=("roadheader",)), "'South' allows only 'roadheader'"),
        (replace(tee(), progress=Progress(30.0)), "it had begun by the status date"),
    ],
)
def test_a_pin_that_cannot_be_says_why(desk, qtbot, project, reason):
    desk.open(project, tee_schedule())
    drag(qtbot, desk.gantt, spot(desk.gantt, RH, 32), spot(desk.gantt, DB, 32))
    desk.grab()
    assert (desk.workspace.project, desk.messages) == (project, [f"Not pinned to DB-1: {reason}"])


def test_the_menu_pins_and_unpins(tee_desk, qtbot):
    gantt = tee_desk.gantt
    menu = menu_at(gantt, spot(gantt, DB, 12))
    qtbot.keyClick(menu, Qt.Key.Key_P)
    choose(qtbot, menu.findChild(QMenu), "RH-1")
    tee_desk.settle()
    north = tee_desk.plan.schedule.drives["North"]
    assert north.machine == tee_desk.workspace.project.heading_by_id["North"].machine == "RH-1"
    choose(qtbot, menu_at(gantt, spot(gantt, RH, (north.start + north.end) / 2)), "&Remove pin")
    assert tee_desk.workspace.project == tee()


@pytest.mark.parametrize("seed", range(12))
def test_waits_are_the_idle_time_and_positions_those_of_the_exports(seed):
    project = random_project(seed)
    schedule = Previewer(project).plan(project.criterion)
    chart, axis = Chart(ShownPlan(project, schedule), "machine"), TimeAxis(project, schedule.makespan)
    for figures in fleet_figures(project, schedule):
        waited = sum(wait.end - wait.start for wait in chart.waits if wait.machine == figures.machine)
        assert waited == pytest.approx(figures.days_idle, abs=1e-4)
    assert chart.bars.lefts.tolist() == pytest.approx([axis.start(task.start) for task in schedule.tasks])
    assert chart.bars.rights.tolist() == pytest.approx([axis.end(task.end) for task in schedule.tasks])


def test_work_ends_before_the_weekend_and_starts_after_it():
    scale = TimeScale(tee(), 40)
    assert (scale.ends(5), scale.starts(5), scale.time_at(6.5), scale.days_off(0, 8).tolist()) == (5, 7, 5, [5, 6])


@pytest.mark.parametrize(
    ("days_per_letter", "labels"),
    [
        (0.1, ("Jan 2026", "Mon 5")),
        (1, ("Jan 2026", "5")),
        (5, ("2026", "Jan")),
        (20, ("2026", "Q1")),
        (50, ("2020", "2026")),
    ],
)
def test_the_axis_adapts_to_the_zoom(days_per_letter, labels):
    upper, lower = tiers(tee().calendar, 0, 100, days_per_letter)
    assert (upper[0].label, lower[0].label) == labels


@pytest.mark.parametrize(
    "project",
    [
        replace(tee(), calendar=None),
        with_heading(tee(), "East", length=3e6),
        with_heading(tee(), "East", length=1e-6, due=1e6),
        with_heading(tee(), "East", length=1e6, due=dt.date(2020, 1, 1)),
    ],
)
def test_extreme_plans_can_be_zoomed_to_both_ends(desk, project):
    desk.open(project)
    for steps in (200, -200):
        desk.gantt.zoom(steps)
        desk.gantt.pan(1e12, 0)
        desk.gantt.grab()
    assert len(desk.gantt.frame(desk.gantt.chart).visible(desk.gantt.chart.bars)) == len(desk.plan.schedule.tasks)
