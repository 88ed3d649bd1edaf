import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QStyle

from mineplanner.gui.controls.weights_panel import WeightsPanel
from mineplanner.model.criterion import TERMS, Criterion
from mineplanner.model.preferences import FIGURES, trade_off_text
from mineplanner.search.options import SearchOptions
from tests.gui.events import settle
from tests.mines import instance, tee

LEFT = Qt.MouseButton.LeftButton


def drag(qtbot, slider, *shares):
    length = slider.style().pixelMetric(QStyle.PixelMetric.PM_SliderLength)

    def at(share):
        return QPoint(round(length / 2 + share * (slider.width() - length)), slider.height() // 2)

    qtbot.mousePress(slider, LEFT, pos=at(slider.value() / slider.maximum()))
    for share in shares:
        qtbot.mouseMove(slider, at(share))
    qtbot.mouseRelease(slider, LEFT, pos=at(shares[-1]))


def test_a_slider_says_what_it_could_buy_and_then_what_it_buys(pooled_ui, qtbot):
    name = next(name for name in FIGURES if pooled_ui.offer(name).startswith("At 10: "))
    project, start, figure = pooled_ui.workspace.project, pooled_ui.plan.schedule, pooled_ui.figure(name)
    curve = pooled_ui.slider(name).curve
    assert curve[0][1] == figure != curve[-1][1]
    promise = pooled_ui.offer(name).removeprefix("At 10: ")
    qtbot.keyClick(pooled_ui.slider(name), Qt.Key.Key_End)
    assert pooled_ui.figure(name) == curve[-1][1]
    extra = pooled_ui.plan.schedule.cost.total - start.cost.total
    assert pooled_ui.offer(name) == promise == trade_off_text(project, name, abs(curve[-1][1] - figure), extra)
    pooled_ui.wait_for_pool()
    assert pooled_ui.document.undo_stack.count() == 1
    pooled_ui.undo()
    assert (pooled_ui.plan.schedule.tasks, pooled_ui.slider(name).value()) == (start.tasks, 100)


def test_a_drag_is_one_step_and_sets_a_preference_that_optimise_leaves(ui, qtbot):
    ui.open(instance("mesh-40-busy"))
    drag(qtbot, ui.slider("avoid_transport"), 0.3, 0.5, 0.0, 0.7, 1.0)
    assert ui.workspace.project.criterion == Criterion().with_preference("avoid_transport", 10.0)
    assert ui.document.undo_stack.count() == 1
    ui.optimise()
    assert (ui.slider("avoid_transport").value(), ui.slider("avoid_transport").mark) == (1000, None)


def test_a_slider_can_be_moved_during_a_search(ui, qtbot):
    ui.open(instance("mesh-40-busy"))
    ui.planner.search.options = SearchOptions(iterations=10**9, workers=1)
    ui.press(Qt.Key.Key_F5)
    ui.wait(ui.document.undo_stack.count)
    before = ui.figure("keep_busy")
    qtbot.keyClick(ui.slider("keep_busy"), Qt.Key.Key_End)
    assert ui.figure("keep_busy") <= before
    ui.wait(lambda: ui.planner.search.state)
    ui.press(Qt.Key.Key_Escape)
    assert ui.workspace.project.criterion.weight("keep_busy") == 10


def test_a_slider_says_when_it_prices_nothing(ui, qtbot):
    undated = replace(tee(), headings=tuple(replace(each, due=None) for each in tee().headings))
    ui.open(replace(undated, criterion=Criterion({"keep_busy": 4.0})))
    assert ui.offer("due_safety") == "There are no due dates"
    assert (ui.slider("keep_busy").value(), ui.offer("keep_busy")) == (400, "It prices nothing until you move it")
    qtbot.keyClick(ui.slider("keep_busy"), Qt.Key.Key_Home)
    assert ui.offer("keep_busy") == "At 1 or less it prices nothing"


def test_learned_weights_are_marks_and_can_be_reset(ui):
    learned = Criterion({"due_safety": 1.23456789}, switched_off=("open_faces",), date_coefficients={"East": 2.0})
    ui.open(replace(tee(), criterion=learned.with_preference("keep_busy", 3.0)))
    shown = [(ui.slider(name).value(), ui.slider(name).mark) for name in ("due_safety", "keep_busy", "open_faces")]
    assert shown == [(100, 1.23456789), (300, None), (100, 0)]
    ui.grab()
    ui.click(ui.weights.reset_learning_button)
    assert ui.workspace.project.criterion == Criterion().with_preference("keep_busy", 3.0)
    ui.click(ui.weights.rows["keep_busy"].reset)
    assert ui.workspace.project.criterion == Criterion()


def test_a_preset_sets_preferences(tee_ui, qtbot):
    assert tee_ui.weights.presets.currentText() == "Cheapest"
    qtbot.keyClick(tee_ui.weights.presets, Qt.Key.Key_Down)
    assert tee_ui.weights.presets.currentText() == "Safest dates"
    assert "due_safety" in tee_ui.workspace.project.criterion.preferred
    assert tee_ui.slider("due_safety").value() > 100


def test_all_six_sliders_can_be_read_on_a_laptop_without_scrolling(window):
    window.resize(1366, 700)
    window.dock_layout.reset()
    settle(window)
    assert window.findChild(WeightsPanel).verticalScrollBar().maximum() == 0


def test_a_weight_can_be_typed(tee_ui, qtbot):
    box = tee_ui.weights.rows["open_faces"].value
    box.selectAll()
    qtbot.keyClicks(box, "2.75\r")
    assert tee_ui.workspace.project.criterion.weight("open_faces") == pytest.approx(2.75)
    assert tee_ui.slider("open_faces").value() == 275


def test_each_term_has_a_slider_that_explains_it(ui):
    for term in TERMS:
        tip = ui.slider(term.name).toolTip()
        assert term.meaning in tip
        assert term.symbol in tip
