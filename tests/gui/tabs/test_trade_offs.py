from PySide6.QtCore import Qt

LEFT = Qt.MouseButton.LeftButton


def test_a_click_in_the_chart_takes_that_plan(pooled_ui, qtbot):
    scatter = pooled_ui.tab("trade-offs").scatter
    dot, place = max(zip(scatter.dots, scatter.positions(), strict=True), key=lambda pair: pair[0].cost)
    assert dot is not scatter.current
    scatter.grab()
    qtbot.mouseClick(scatter, LEFT, pos=place.toPoint())
    assert pooled_ui.plan.schedule.tasks == dot.schedule.tasks == scatter.current.schedule.tasks
    assert pooled_ui.plan.schedule.makespan == dot.figure
