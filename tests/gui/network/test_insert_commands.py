import pytest
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QDialog

from mineplanner.model.readiness import find_problems
from tests.gui.network.samples import (
    last_point,
    stacked,
)
from tests.mines import tee


def test_a_ramp_a_shaft_and_a_raise_are_joined_where_clicked(user):
    user.open(tee())
    for text, values, place, end in (
        ("Spiral ramp", {"drop": "30", "levels": "2"}, "B", -60),
        ("Shaft", {"drop": "80"}, "C", -80),
        ("Raise", {"height": "20"}, "D", 20),
    ):
        user.choose(user.right_click((150, -60)), text)
        user.fill_in(**values)
        user.click(place)
        assert last_point(user)[2] == end
    assert find_problems(user.project) == []
    assert "Gradient: 14%, from z 0 to -30 m" in user.view.tooltip_at(user.pixel(user.project.headings[4].via[3]))


def test_the_level_on_show_is_copied_downwards_in_one_step(user, qtbot):
    user.open(stacked())
    with qtbot.waitSignal(user.view.state.refused):
        user.pane.insert_commands.copy_level.trigger()
    user.choose(user.pane.view_commands.levels, "z -50 m")
    user.pane.insert_commands.copy_level.trigger()
    assert user.fill_in(drop="25").refusal.text() == ""
    assert (len(user.selected), user.steps) == (2, ["Copy level downwards"])
    assert [problem for problem in find_problems(user.project) if problem.severity == "error"] == []


def test_a_generated_panel_fills_an_empty_sheet_and_a_grid_joins_it_where_clicked(user):
    longwall, rooms, *_ = user.pane.insert_commands.actions
    longwall.trigger()
    assert user.view.findChild(QDialog).fields["width"].edit.accessibleName() == "Face width"
    user.fill_in(length="600", width="150")
    assert sorted(user.project.lengths.values()) == [150, 150, 600, 600]
    rooms.trigger()
    user.fill_in(entries="2", crosscuts="3", bearing="270")
    user.move("X1")
    user.picture()
    user.click("X1")
    assert (len(user.project.crossings), len(user.project.headings)) == (4 + 5, 4 + 7)
    assert find_problems(user.project) == []
    assert user.steps == ["Add longwall panel", "Add grid of rooms"]


def test_a_generator_explains_what_it_refuses(user):
    user.pane.insert_commands.actions[1].trigger()
    assert user.view.findChild(QDialog).focusWidget().accessibleName() == "Entries"
    dialog = user.fill_in(entries="200", crosscuts="200")
    assert dialog.isVisible()
    assert "limit of 10,000" in dialog.refusal.text()
    dialog.reject()


def test_a_scan_is_scaled_and_placed_by_two_points(user, dialogs, scan):
    dialogs.files.append(scan)
    user.pane.backdrop_commands.choose.trigger()
    top_left, _, top_right, _ = user.project.backdrop.corners(400, 200)
    user.click(top_left, top_right)
    user.fill_in(distance="2000", x="1000", y="5000")
    backdrop = user.project.backdrop
    assert (backdrop.x, backdrop.y) == pytest.approx((1000, 5000), abs=3)
    assert (backdrop.metres_per_pixel, backdrop.rotation) == pytest.approx((5, 0), abs=0.01)
    assert user.sees(QColor(128, 128, 128), (2050, 4550))


def test_a_file_that_is_no_picture_is_refused(user, dialogs, tmp_path):
    (tmp_path / "plan.png").write_text("not a picture")
    dialogs.files.append(tmp_path / "plan.png")
    user.pane.backdrop_commands.choose.trigger()
    assert "plan.png: cannot be read as a picture" in dialogs.messages[0]
    assert user.project.backdrop is None
