import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QStyle

from mineplanner.gui.planning.pool import allow_background_work
from mineplanner.gui.planning.sliders import WeightsPanel
from mineplanner.model.criterion import TERMS, Criterion
from mineplanner.model.preferences import FIGURES, plan_figures, purchase_text
from mineplanner.model.schedule import SavedPlan
from mineplanner.search import steering
from mineplanner.search.options import SearchOptions
from mineplanner.search.preview import Previewer
from tests.gui.hands import settle
from tests.mines import assert_valid, instance, tee

LEFT = Qt.MouseButton.LeftButton


def drag(qtbot, slider, *shares):
    length = slider.style().pixelMetric(QStyle.PixelMetric.PM_SliderLength)

    def at(share):
        return QPoint(round(length / 2 + share * (slider.width() - length)), slider.height() // 2)

    qtbot.mousePress(slider, LEFT, pos=at(slider.value() / slider.maximum()))
    for share in shares:
        qtbot.mouseMove(slider, at(share))
    qtbot.mouseRelease(slider, LEFT, pos=at(shares[-1]))


@pytest.fixture(autouse=True)
def _short_rounds(monkeypatch):
    monkeypatch.setattr(steering, "ROUND_RANGE", (20, 20))
    monkeypatch.setattr(steering, "FILLED_WEIGHTS", (10.0,))


@pytest.fixture
def pooled(desk):
    """A mine that has been left open until the background work has ended."""
    allow_background_work(True)
    desk.open(instance("levels-13-busy"))
    desk.rest()
    return desk


def test_a_mine_opens_on_a_plan_that_improves_with_no_step_and_no_change_to_save(pooled):
    project = pooled.workspace.project
    assert pooled.plan.schedule.rank < Previewer(project).plan(project.criterion).rank
    assert_valid(project, pooled.plan.schedule)
    assert (project, pooled.document.undo_stack.count()) == (instance("levels-13-busy"), 0)
    assert not pooled.controller.is_improving


def test_a_saved_plan_and_a_plan_that_the_user_has_touched_are_left_alone(desk):
    allow_background_work(True)
    project = instance("levels-13-busy")
    first = Previewer(project).plan(project.criterion)
    desk.open(replace(project, plans=(SavedPlan("Mine", first),)))
    desk.rest()
    assert desk.plan.schedule.tasks == first.tasks
    desk.document.open(project)
    assert desk.controller.is_improving
    desk.edit(replace(project, name="Touched"))
    desk.rest()
    assert desk.plan.schedule.tasks == first.tasks
    assert min(each.schedule.rank for each in desk.controller.pool.survey.entries) < first.rank


def test_raising_a_slider_never_worsens_its_figure_and_moving_it_back_loses_nothing(pooled, qtbot):
    start, bought = pooled.plan.schedule, []
    for name, figure in FIGURES.items():
        slider, seen = pooled.slider(name), [pooled.figure(name)]
        for _ in range(9):
            qtbot.keyClick(slider, Qt.Key.Key_PageUp)
            seen.append(pooled.figure(name))
            assert pooled.plan.schedule.admissible
        assert seen == sorted(seen, reverse=not figure.more_is_better)
        assert seen[-1] == plan_figures(pooled.workspace.project, pooled.plan.schedule)[name]
        bought.append(seen[-1] != seen[0])
        slider.setValue(100)
        assert pooled.plan.schedule.rank <= start.rank
    assert any(bought)


def test_a_slider_says_what_it_could_buy_and_then_what_it_buys(pooled, qtbot):
    name = next(name for name in FIGURES if pooled.offer(name).startswith("At 10: "))
    project, start, figure = pooled.workspace.project, pooled.plan.schedule, pooled.figure(name)
    curve = pooled.slider(name).curve
    assert curve[0][1] == figure != curve[-1][1]
    promise = pooled.offer(name).removeprefix("At 10: ")
    qtbot.keyClick(pooled.slider(name), Qt.Key.Key_End)
    assert pooled.figure(name) == curve[-1][1]
    extra = pooled.plan.schedule.cost.total - start.cost.total
    assert pooled.offer(name) == promise == purchase_text(project, name, abs(curve[-1][1] - figure), extra)
    pooled.rest()
    assert pooled.document.undo_stack.count() == 1
    pooled.undo()
    assert (pooled.plan.schedule.tasks, pooled.slider(name).value()) == (start.tasks, 100)


def test_a_click_in_the_chart_takes_that_plan(pooled, qtbot):
    scatter = pooled.tab("trade-offs").scatter
    dot, place = max(zip(scatter.dots, scatter.places(), strict=True), key=lambda pair: pair[0].cost)
    assert dot is not scatter.current
    scatter.grab()
    qtbot.mouseClick(scatter, LEFT, pos=place.toPoint())
    assert pooled.plan.schedule.tasks == dot.schedule.tasks == scatter.current.schedule.tasks
    assert pooled.plan.schedule.makespan == dot.figure


def test_a_drag_is_one_step_and_sets_a_preference_that_optimise_leaves(desk, qtbot):
    desk.open(instance("mesh-40-busy"))
    drag(qtbot, desk.slider("avoid_transport"), 0.3, 0.5, 0.0, 0.7, 1.0)
    assert desk.workspace.project.criterion == Criterion().with_preference("avoid_transport", 10.0)
    assert desk.document.undo_stack.count() == 1
    desk.optimise()
    assert (desk.slider("avoid_transport").value(), desk.slider("avoid_transport").mark) == (1000, None)


def test_a_slider_can_be_moved_during_a_search(desk, qtbot):
    desk.open(instance("mesh-40-busy"))
    desk.controller.search.options = SearchOptions(iterations=10**9, workers=1)
    desk.press(Qt.Key.Key_F5)
    desk.wait(desk.document.undo_stack.count)
    before = desk.figure("keep_busy")
    qtbot.keyClick(desk.slider("keep_busy"), Qt.Key.Key_End)
    assert desk.figure("keep_busy") <= before
    desk.wait(lambda: desk.controller.search.state)
    desk.press(Qt.Key.Key_Escape)
    assert desk.workspace.project.criterion.weight("keep_busy") == 10


def test_a_slider_says_when_it_prices_nothing(desk, qtbot):
    undated = replace(tee(), headings=tuple(replace(each, due=None) for each in tee().headings))
    desk.open(replace(undated, criterion=Criterion({"keep_busy": 4.0})))
    assert desk.offer("due_safety") == "Nothing to buy: there are no due dates"
    assert (desk.slider("keep_busy").value(), desk.offer("keep_busy")) == (400, "It prices nothing until you move it")
    qtbot.keyClick(desk.slider("keep_busy"), Qt.Key.Key_Home)
    assert desk.offer("keep_busy") == "At 1 or less it prices nothing"


def test_learned_weights_are_marks_and_can_be_reset(desk):
    learned = Criterion({"due_safety": 1.23456789}, switched_off=("open_faces",), date_coefficients={"East": 2.0})
    desk.open(replace(tee(), criterion=learned.with_preference("keep_busy", 3.0)))
    shown = [(desk.slider(name).value(), desk.slider(name).mark) for name in ("due_safety", "keep_busy", "open_faces")]
    assert shown == [(100, 1.23456789), (300, None), (100, 0)]
    desk.grab()
    desk.click(desk.weights.forget_button)
    assert desk.workspace.project.criterion == Criterion().with_preference("keep_busy", 3.0)
    desk.click(desk.weights.rows["keep_busy"].reset)
    assert desk.workspace.project.criterion == Criterion()


def test_a_preset_sets_preferences(tee_desk, qtbot):
    assert tee_desk.weights.presets.currentText() == "Cheapest"
    qtbot.keyClick(tee_desk.weights.presets, Qt.Key.Key_Down)
    assert tee_desk.weights.presets.currentText() == "Safest dates"
    assert "due_safety" in tee_desk.workspace.project.criterion.preferred
    assert tee_desk.slider("due_safety").value() > 100


def test_all_six_sliders_can_be_read_on_a_laptop_without_scrolling(window):
    window.resize(1366, 700)
    window.places.reset()
    settle(window)
    assert window.findChild(WeightsPanel).verticalScrollBar().maximum() == 0


def test_a_weight_can_be_typed(tee_desk, qtbot):
    box = tee_desk.weights.rows["open_faces"].value
    box.selectAll()
    qtbot.keyClicks(box, "2.75\r")
    assert tee_desk.workspace.project.criterion.weight("open_faces") == pytest.approx(2.75)
    assert tee_desk.slider("open_faces").value() == 275


def test_each_term_has_a_slider_that_explains_it(desk):
    for term in TERMS:
        tip = desk.slider(term.name).toolTip()
        assert term.meaning in tip
        assert term.symbol in tip
