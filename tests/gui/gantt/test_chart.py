import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QToolTip

from mineplanner.charts.palette import LATE, attribute_colours, machine_colours
from mineplanner.charts.time_axis import TimeAxis
from mineplanner.gui.gantt.chart import Chart
from mineplanner.gui.gantt.rows import Arrangement
from mineplanner.gui.workspace import ShownPlan
from mineplanner.model.figures import assess, fleet_figures
from mineplanner.model.problems import Item
from mineplanner.search.preview import Previewer
from tests.files.exporting.plans import stoping
from tests.gui.gantt.events import DB, LEFT, RH, point_at, tip
from tests.mines import random_project, tee, tee_schedule, with_heading


def test_a_late_heading_looks_and_reads_late(ui):
    project = with_heading(tee(), "North", due=20.0, name="<b>North</b>")
    ui.open(project, assess(project, tee_schedule().tasks))
    gantt, image = ui.gantt, ui.gantt.viewport().grab().toImage()

    def colours_near(point):
        return {image.pixelColor(point + QPoint(step, 0)).name().upper() for step in range(8)}

    assert colours_near(point_at(gantt, RH, 22)) == {machine_colours(project)["RH-1"]}
    assert LATE in colours_near(point_at(gantt, DB, 22))
    assert len(colours_near(point_at(gantt, DB, 22))) > 1
    assert "5 days LATE" in tip(gantt, point_at(gantt, DB, 12))
    assert "&lt;b&gt;North" in QToolTip.text()


def test_rows_by_heading_put_a_transport_before_its_drive(tee_ui, qtbot):
    gantt = tee_ui.gantt
    qtbot.keyClick(tee_ui.pages["gantt"].rows, Qt.Key.Key_Down)
    assert [row.id for row in gantt.chart.rows.rows] == ["Main", "East", "North", "South"]
    assert tip(gantt, point_at(gantt, 3, 26)).startswith("Transport of RH-1, from B to A")


@pytest.fixture
def stopes(ui):
    ui.open(*stoping())
    ui.resize(1200, 700)
    return ui


def test_a_simple_mine_has_a_row_for_each_machine_and_no_more(tee_ui):
    pane = tee_ui.pages["gantt"]
    assert [(row.kind, len(row.lines)) for row in pane.view.chart.rows.rows] == [("machine", 1)] * 2
    assert (pane.rows.count(), pane.colouring.isVisible()) == (2, False)
    assert list(pane.legend.entries()) == ["transport", "wait", "due"]


def test_a_jumbo_has_a_lane_for_each_face_and_jobs_have_rows_and_links(stopes):
    gantt, chart = stopes.gantt, stopes.gantt.chart
    assert [row.id for row in chart.rows.rows] == ["Jumbo", "Crew", "Stope", "Handover", "faces", "hoist"]
    lanes = {name: chart.rows.lanes.get(task) for name, task in chart.schedule.drives.items()}
    assert (lanes["Main"], {lanes["East"], lanes["North"]}) == (None, {(0, 0.5), (0.5, 1)})
    assert tip(gantt, point_at(gantt, 3, 50)).splitlines()[2] == "Development float: 8 days after North"
    for name in ("East", "North"):
        line = round(2 * lanes[name][0])
        assert tip(gantt, point_at(gantt, line, 25)).startswith(f"{name}, driven by Jumbo beside other faces")
    assert "paused for 2 days of downtime" in QToolTip.text()
    links = {(chart.work_ids[earlier], chart.work_ids[later]) for earlier, later in chart.links}
    assert links == {("North", "Stope"), ("Stope", "Handover")}
    stopes.qtbot.mouseClick(gantt.viewport(), LEFT, pos=point_at(gantt, 4, 60))
    assert stopes.workspace.selection.items == (Item("job", "Handover"),)


def test_each_resource_has_its_load_against_its_capacity(stopes):
    gantt = stopes.gantt
    line = gantt.chart.rows.of_item[Item("resource", "hoist")].lines[-1]
    assert tip(gantt, point_at(gantt, line, 45.5)).splitlines() == [
        *("hoist on 9 Mar 2026: 225 in use, of 300 t a day", "East: 25 t a day", "Stope: 200 t a day")
    ]
    image = gantt.viewport().grab().toImage()
    assert image.pixelColor(point_at(gantt, line, 47.5)) != image.pixelColor(point_at(gantt, line, 37.5))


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
    qtbot.mouseClick(gantt.viewport(), LEFT, pos=QPoint(30, point_at(gantt, 0, 0).y()))
    assert [row.label for row in gantt.chart.rows.rows] == [labels[0], *labels[4:]]
    gantt.grab()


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
