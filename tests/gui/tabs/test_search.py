import pytest
from PySide6.QtCore import QPoint, Qt

from tests.gui.events import is_up_to_date
from tests.mines import instance

LEFT = Qt.MouseButton.LeftButton


def test_a_trajectory_is_shown_as_the_single_pass_from_the_list_or_the_chart(ui, qtbot):
    ui.open(instance("mesh-40-busy"))
    ui.optimise()
    optimised, tab = ui.plan.schedule, ui.tab("search")
    listed = tab.trajectories.records
    assert len(listed) == len(ui.planner.search.history.trajectories) > 1
    best = [each for each in listed if each.is_new_best][-1]
    for trajectory in (best, listed[0]):
        tab.pages.setCurrentIndex(2)
        ui.click_row(tab.trajectories, listed.index(trajectory))
        ui.wait(lambda: is_up_to_date(tab.single_pass))
        assert tab.single_pass.chart.chart.schedule.cost.total == pytest.approx(trajectory.cost.total)
    tab.pages.setCurrentIndex(1)
    ui.wait(lambda: is_up_to_date(tab.figure) and tab.figure.picture.width == tab.figure.width())
    chart, height = tab.figure.picture.chart, tab.figure.height()
    spots = ((x, y) for x in range(150, 400, 7) for y in range(0, height, 7))
    x, y = next(point_at for point_at in spots if (each := chart.trajectory_at(*point_at)) and each is not listed[0])
    qtbot.mouseClick(tab.figure, LEFT, pos=QPoint(x, height - y))
    ui.wait(lambda: is_up_to_date(tab.single_pass))
    assert tab.single_pass.figures.text().startswith(f"Trajectory {chart.trajectory_at(x, y).number},")
    assert ui.plan.schedule == optimised
