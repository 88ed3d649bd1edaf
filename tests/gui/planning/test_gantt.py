import datetime as dt

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication, QToolTip

from mineplanner.charts.palette import LATE, attribute_colours, machine_colours
from mineplanner.charts.time_axis import TimeAxis
from mineplanner.gui.gantt.chart import Chart
from mineplanner.gui.gantt.frame import Hit
from mineplanner.gui.gantt.periods import tiers
from mineplanner.gui.gantt.rows import Arrangement
from mineplanner.gui.gantt.scale import TimeScale
from mineplanner.gui.gantt.tips import tip_for
from mineplanner.gui.planning.reference import PREVIOUS
from mineplanner.gui.workspace import ShownPlan
from mineplanner.model.figures import assess, fleet_figures
from mineplanner.model.problems import Item
from mineplanner.model.progress import Progress
from mineplanner.search.preview import Previewer
from tests.exporting.plans import stoping
from tests.gui.planning.pointing import CTRL, DB, LEFT, RH, drag, spot, tip
from tests.mines import random_project, tee, tee_schedule, with_heading


def test_tooltips_have_the_schedules_figures(tee_desk):
    gantt = tee_desk.gantt
    assert tip(gantt, spot(gantt, DB, 12)).splitlines() == [
        "North, driven by DB-1, from A to C",
        "12 Jan 2026 to 6 Feb 2026 (20 working days)",
        "80 m · €96,000",
        "Due 13 Feb 2026: 5 days to spare",
        "Float: 5 days",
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
    drag(gantt, start, end)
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
    assert [row.id for row in gantt.chart.rows.rows] == ["Main", "East", "North", "South"]
    assert tip(gantt, spot(gantt, 3, 26)).startswith("Transport of RH-1, from B to A")


@pytest.fixture
def stopes(desk):
    desk.open(*stoping())
    desk.resize(1200, 700)
    return desk


def test_a_simple_mine_has_a_row_for_each_machine_and_no_more(tee_desk):
    pane = tee_desk.pages["gantt"]
    assert [(row.kind, len(row.lines)) for row in pane.view.chart.rows.rows] == [("machine", 1)] * 2
    assert (pane.rows.count(), pane.colouring.isVisible()) == (2, False)
    assert list(pane.legend.entries()) == ["transport", "wait", "due"]


def test_a_jumbo_has_a_lane_for_each_face_and_jobs_have_rows_and_links(stopes):
    gantt, chart = stopes.gantt, stopes.gantt.chart
    assert [row.id for row in chart.rows.rows] == ["Jumbo", "Crew", "Stope", "Handover", "faces", "hoist"]
    lanes = {name: chart.rows.lanes.get(task) for name, task in chart.schedule.drives.items()}
    assert (lanes["Main"], {lanes["East"], lanes["North"]}) == (None, {(0, 0.5), (0.5, 1)})
    assert tip(gantt, spot(gantt, 3, 50)).splitlines()[2] == "Development float: 8 days after North"
    for name in ("East", "North"):
        line = round(2 * lanes[name][0])
        assert tip(gantt, spot(gantt, line, 25)).startswith(f"{name}, driven by Jumbo beside other faces")
    assert "paused for 2 days of downtime" in QToolTip.text()
    links = {(chart.work_ids[earlier], chart.work_ids[later]) for earlier, later in chart.links}
    assert links == {("North", "Stope"), ("Stope", "Handover")}
    stopes.qtbot.mouseClick(gantt.viewport(), LEFT, pos=spot(gantt, 4, 60))
    assert stopes.workspace.selection.items == (Item("job", "Handover"),)


def test_each_resource_has_its_load_against_its_capacity(stopes):
    gantt = stopes.gantt
    line = gantt.chart.rows.of_item[Item("resource", "hoist")].lines[-1]
    assert tip(gantt, spot(gantt, line, 45.5)).splitlines() == [
        *("hoist on 9 Mar 2026: 225 in use, of 300 t a day", "East: 25 t a day", "Stope: 200 t a day")
    ]
    image = gantt.viewport().grab().toImage()
    assert image.pixelColor(spot(gantt, line, 47.5)) != image.pixelColor(spot(gantt, line, 37.5))


def test_work_is_coloured_grouped_and_filtered_by_attribute(stopes, qtbot):
    pane, gantt = stopes.pages["gantt"], stopes.gantt
    qtbot.keyClick(pane.colouring, Qt.Key.Key_End)
    colour = dict(zip(gantt.chart.work_ids, gantt.chart.colours.tolist(), strict=True))
    assert colour["East"] == colour["Stope"] == attribute_colours(stopes.workspace.project, "level")["L1"]
    assert len({colour["East"], colour["South"], colour["Main"]}) == 3
    stopes.workspace.set_filter({"level": frozenset(("L1", ""))})
    assert [gantt.chart.work_ids[bar] for bar in gantt.chart.is_faded.nonzero()[0]] == ["South"]
    qtbot.keyClick(pane.rows, Qt.Key.Key_End)
    labels = ["level L1", "East", "North", "Stope", "No level", "Main", "Handover", "faces", "hoist"]
    assert [row.label for row in gantt.chart.rows.rows] == labels
    qtbot.mouseClick(gantt.viewport(), LEFT, pos=QPoint(30, spot(gantt, 0, 0).y()))
    assert [row.label for row in gantt.chart.rows.rows] == [labels[0], *labels[4:]]
    gantt.grab()


@pytest.mark.parametrize("seed", range(6))
def test_every_place_of_a_mine_with_all_rules_can_be_painted_and_asked_about(desk, seed):
    desk.open(random_project(seed, format_2=True))
    desk.controller.reference.choose(PREVIOUS)
    desk.edit(replace(desk.workspace.project, progress=Progress(desk.plan.schedule.makespan / 2)))
    for by_machine in (True, False):
        desk.gantt.arrange(Arrangement(by_machine))
        desk.grab()
        chart = desk.gantt.chart
        assert set(chart.tasks) == set(desk.plan.schedule.tasks) or not by_machine
        lists = {"bar": chart.tasks, "wait": chart.waits, "absence": chart.absences, "ghost": chart.ghost_tasks}
        for kind, things in {**lists, "due": chart.due_work, "name": chart.rows.at_line}.items():
            tips = [tip_for(chart, Hit(kind, number)) for number in range(len(things))]
            assert all(tips) or kind == "name"


@pytest.mark.parametrize("seed", range(12))
def test_waits_are_the_idle_time_and_positions_those_of_the_exports(seed):
    project = random_project(seed)
    schedule = Previewer(project).plan(project.criterion)
    chart, axis = Chart(ShownPlan(project, schedule), Arrangement()), TimeAxis(project, schedule.makespan)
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
        (50, ("2020s", "2026")),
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


def test_a_large_plan_is_laid_out_when_undos_pause_or_at_a_click(tee_desk, monkeypatch):
    monkeypatch.setattr("mineplanner.gui.gantt.view.SLOW_HEADINGS", 1)
    gantt, history = tee_desk.gantt, tee_desk.document.undo_stack
    tee_desk.edit(with_heading(tee(), "North", length=160.0))
    gantt.clearFocus()
    edited = gantt.chart
    history.undo()
    assert gantt.chart is edited
    tee_desk.wait(lambda: gantt.chart.plan is tee_desk.plan)
    history.redo()
    drag(gantt, place := spot(gantt, DB, 12), place)
    assert gantt.chart.plan is tee_desk.plan
