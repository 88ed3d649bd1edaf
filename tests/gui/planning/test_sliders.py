import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QStyle

from mineplanner.model import wording
from mineplanner.model.criterion import PRESETS, TERMS, Criterion
from mineplanner.search.preview import Previewer
from tests.mines import assert_valid, instance, tee, tee_schedule, with_heading

LEFT = Qt.MouseButton.LeftButton


def drag(qtbot, slider, *shares):
    length = slider.style().pixelMetric(QStyle.PixelMetric.PM_SliderLength)

    def at(share):
        return QPoint(round(length / 2 + share * (slider.width() - length)), slider.height() // 2)

    qtbot.mousePress(slider, LEFT, pos=at(slider.value() / slider.maximum()))
    for share in shares:
        qtbot.mouseMove(slider, at(share))
    qtbot.mouseRelease(slider, LEFT, pos=at(shares[-1]))


def test_the_summary_has_the_schedules_figures(tee_desk):
    assert [tee_desk.says(name) for name in ("cost", "end", "punctuality", "transports", "change")] == [
        *("€1,031,600", "ends 24 Feb 2026", "all on time", "1 transport", "")
    ]


def test_a_project_has_a_plan_without_optimising(desk):
    desk.open(instance("levels-13-busy"))
    assert_valid(desk.workspace.project, desk.plan.schedule)
    assert desk.says("kind").startswith("First plan")
    assert desk.document.undo_stack.isClean()


def test_a_drag_is_one_step_and_its_last_value_wins(desk, qtbot):
    project = instance("mesh-40-busy")
    desk.open(project)
    first = desk.plan.schedule
    drag(qtbot, desk.slider("prefer_cheap"), 0.3, 0.5, 0.0, 0.7, 1.0)
    desk.settle()
    expected = Previewer(project).plan(Criterion({"prefer_cheap": 10.0}))
    assert (desk.plan.role, desk.plan.schedule) == ("preview", expected)
    assert desk.controller.kept.schedule == first != expected
    assert desk.says("cost") == wording.money(expected.cost.total, project.currency)
    assert wording.money(abs(expected.cost.total - first.cost.total), project.currency) in desk.says("change")
    drag(qtbot, desk.slider("prefer_cheap"), 0.5)
    assert desk.document.undo_stack.count() == 2
    desk.undo()
    desk.undo()
    assert (desk.plan.role, desk.plan.schedule, desk.slider("prefer_cheap").value()) == ("kept", first, 100)


def test_go_back_restores_plan_and_sliders_and_keep_replaces_them(tee_desk, qtbot):
    desk = tee_desk
    qtbot.keyClick(desk.slider("keep_busy"), Qt.Key.Key_End)
    desk.settle()
    desk.click(desk.summary.back_button)
    assert (desk.plan.schedule, desk.slider("keep_busy").value()) == (tee_schedule(), 100)
    desk.undo()
    preview = desk.plan.schedule
    desk.click(desk.summary.keep_button)
    assert (desk.controller.kept.schedule, desk.controller.kept.project.criterion.weight("keep_busy")) == (preview, 10)
    assert not desk.summary.keep_button.isVisible()


def test_an_edit_refreshes_the_preview_and_its_undo_shows_the_kept_plan(tee_desk):
    tee_desk.edit(with_heading(tee(), "East", due=10.0))
    assert_valid(tee_desk.workspace.project, tee_desk.plan.schedule)
    assert tee_desk.says("punctuality").startswith("LATE")
    assert "days late against the kept plan" in tee_desk.says("change")
    tee_desk.undo()
    assert (tee_desk.plan.role, tee_desk.plan.schedule) == ("kept", tee_schedule())


def test_a_name_or_a_lock_leaves_the_kept_plan_on_screen(tee_desk):
    tee_desk.edit(with_heading(tee(), "East", name="Belt road", notes="wet"))
    tee_desk.click(tee_desk.weights.rows["keep_busy"].lock)
    assert (tee_desk.plan.role, tee_desk.plan.schedule) == ("kept", tee_schedule())
    assert tee_desk.plan.project.heading_by_id["East"].label == "Belt road"
    assert not tee_desk.workspace.plan_is_outdated


def test_an_edit_that_prevents_planning_says_why_until_it_is_undone(tee_desk):
    tee_desk.edit(replace(tee(), machines=()))
    assert tee_desk.says("kind").startswith("Outdated. Cannot plan: there are no machines")
    tee_desk.undo()
    assert tee_desk.says("kind").startswith("Kept plan")


def test_learned_weights_keep_their_digits_and_the_rest_can_be_reset(desk, qtbot):
    learned = Criterion(
        {"due_safety": 1.23456789, "keep_busy": 3.0}, switched_off=("open_faces",), date_coefficients={"East": 2.0}
    )
    desk.open(replace(tee(), criterion=learned))
    assert desk.weights.rows["open_faces"].label.font().strikeOut()
    for key in (Qt.Key.Key_Return, Qt.Key.Key_Tab):
        qtbot.keyClick(desk.weights.rows["due_safety"].value, key)
    desk.click(desk.weights.rows["keep_busy"].reset)
    assert desk.workspace.project.criterion == replace(learned, weights={"due_safety": 1.23456789})
    desk.click(desk.weights.forget_button)
    assert desk.workspace.project.criterion == Criterion({"due_safety": 1.23456789})
    assert not desk.weights.forget_button.isEnabled()


def test_a_preset_leaves_locked_weights_alone(tee_desk, qtbot):
    tee_desk.click(tee_desk.weights.rows["due_safety"].lock)
    qtbot.keyClick(tee_desk.weights.presets, Qt.Key.Key_Down)
    criterion, preset = tee_desk.workspace.project.criterion, PRESETS["Dates first"]
    assert (criterion.weight("due_safety"), criterion.weight("workload_reserve")) == (1, preset["workload_reserve"])


def test_a_weight_can_be_typed(tee_desk, qtbot):
    box = tee_desk.weights.rows["open_faces"].value
    box.selectAll()
    qtbot.keyClicks(box, "2.75\r")
    assert tee_desk.workspace.project.criterion.weight("open_faces") == pytest.approx(2.75)
    assert tee_desk.slider("open_faces").value() == 275


def test_each_term_has_a_slider_that_explains_it(desk):
    for term in TERMS:
        tip = desk.slider(term.name).parent().toolTip()
        assert term.meaning in tip
        assert term.symbol in tip
