import math

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPoint
from PySide6.QtGui import QAction

from mineplanner.gui.network.scene.texts import measure_text
from mineplanner.gui.theme import colours
from mineplanner.model.network import Heading
from mineplanner.model.readiness import find_problems
from tests.gui.network.hand import CONTROL, SHIFT, Key
from tests.mines import tee, with_heading


def ends(project):
    return [(heading.source, heading.target) for heading in project.headings]


def test_a_few_bare_clicks_make_a_mine_that_can_be_planned(hand):
    hand.key(Key.Key_H)
    hand.click(QPoint(102, 198), QPoint(221, 203), QPoint(219, 281))
    assert [crossing.point for crossing in hand.project.crossings] == [(0, 0, 0), (120, 0, 0), (120, -80, 0)]
    assert ends(hand.project) == [("X1", "X2"), ("X2", "X3")]
    assert find_problems(hand.project) == []
    assert hand.steps == ["Add crossing", "Draw heading", "Draw heading"]


@pytest.mark.parametrize("ending", ["escape", "right click", "enter", "double click"])
def test_a_chain_ends_and_the_next_starts_on_a_crossing(hand, ending):
    hand.key(Key.Key_H)
    hand.click((0, 0))
    if ending == "double click":
        hand.double_click((100, 0))
    elif ending == "right click":
        hand.click((100, 0))
        assert hand.right_click((150, 50)) is None
    else:
        hand.click((100, 0))
        hand.key(Key.Key_Escape if ending == "escape" else Key.Key_Return)
    hand.click((4, -3), (0, -100), (97, 4))
    assert ends(hand.project) == [("X1", "X2"), ("X1", "X3"), ("X3", "X2")]


def test_escape_reaches_stop_unless_it_has_something_to_end(hand):
    stops = []
    stop = QAction(hand.pane)
    stop.setShortcut("Esc")
    stop.triggered.connect(lambda: stops.append(True))
    hand.pane.addAction(stop)
    hand.key(Key.Key_H)
    hand.click((0, 0))
    hand.key(Key.Key_Escape)
    hand.workspace.pick_headings("Pick", print)
    hand.key(Key.Key_Escape)
    assert stops == []
    hand.key(Key.Key_Escape)
    assert stops == [True]


def test_the_rubber_line_follows_the_pointer_with_length_and_bearing(hand):
    hand.key(Key.Key_H)
    hand.click((0, 0))
    bare = hand.picture()
    hand.move((200, 0))
    assert hand.sees(colours().accent, (200, 0))
    assert (hand.picture()[200, 120:280] != bare[200, 120:280]).any(axis=1).mean() > 0.5
    assert measure_text(hand.view.camera, (0, 0, 0), (30, -40, 0)) == "50 m   143.1°"


def test_a_typed_length_runs_towards_the_pointer_or_along_a_typed_bearing(hand):
    hand.key(Key.Key_H)
    hand.click((0, 0))
    hand.move((0, -150))
    hand.type("62,5")
    hand.type("100<90")
    hand.type("62.5<0")
    hand.type("100<-90")
    points = [crossing.point[:2] for crossing in hand.project.crossings]
    assert points == [(0, 0), (0, -62.5), (100, -62.5), (100, 0)]
    assert ends(hand.project)[-1] == ("X4", "X1")


def test_a_mistyped_length_is_explained_and_can_be_mended(hand, qtbot):
    hand.key(Key.Key_H)
    hand.click((0, 0))
    with qtbot.waitSignal(hand.workspace.message) as said:
        hand.type("5..")
    assert "not a number" in said.args[0]
    hand.key(Key.Key_Backspace)
    hand.type("5")
    assert hand.project.lengths == {"H1": 5.5}


def test_the_keyboard_alone_draws(hand):
    hand.key(Key.Key_H)
    hand.key(Key.Key_Return)
    hand.type("80<0")
    hand.type("2000")
    assert list(hand.project.lengths.values()) == [80, 2000]
    assert hand.viewport.rect().contains(hand.pixel("X3"))
    assert len({crossing.x for crossing in hand.project.crossings}) == 1


def test_shift_holds_the_angle_and_the_grid_can_be_switched_off(hand):
    hand.key(Key.Key_H)
    hand.click((0, 0))
    hand.click((103, 55), keys=SHIFT)
    end = hand.project.crossings[1]
    assert math.degrees(math.atan2(end.x, end.y)) == pytest.approx(60)
    assert hand.project.lengths["H1"] == pytest.approx(120)
    hand.key(Key.Key_G)
    hand.click((203, -17))
    assert hand.project.crossings[2].point == (203, -17, 0)


def test_a_click_on_a_heading_splits_it_in_one_step(hand):
    hand.open(with_heading(tee(), "East", length=400.0))
    hand.key(Key.Key_H)
    hand.click((100, 80), (102, 3))
    assert hand.project.crossings[-1].point == (100, 0, 0)
    assert [(each.length, each.due) for each in hand.project.headings if each.length] == [(100, 25), (300, 25)]
    assert hand.steps == ["Add crossing", "Draw heading"]


def test_undo_walks_the_chain_back(hand):
    hand.key(Key.Key_H)
    hand.click((0, 0), (100, 0), (100, 100))
    hand.history.undo()
    hand.click((200, 0))
    assert ends(hand.project) == [("X1", "X2"), ("X2", "X3")]
    assert hand.project.crossings[2].point == (200, 0, 0)


def test_control_clicks_bend_the_heading_being_drawn(hand):
    hand.key(Key.Key_H)
    hand.click((0, 0))
    hand.click((50, 50), (70, 70), keys=CONTROL)
    hand.key(Key.Key_Backspace)
    hand.click((100, 0))
    assert hand.project.headings == (Heading("H1", "X1", "X2", via=((50, 50, 0),)),)


def test_survey_coordinates_keep_their_centimetres_and_their_level(hand):
    crossings = tuple(replace(each, x=each.x + 37_400_000, y=each.y + 4_300_000, z=730.0) for each in tee().crossings)
    hand.open(replace(tee(), crossings=crossings))
    hand.wheel("A", 40)
    hand.wheel("A", 40)
    hand.key(Key.Key_H)
    hand.click("A", (37_400_050.24, 4_300_000.12))
    assert hand.project.crossings[-1].point == (37_400_050.24, 4_300_000.12, 730)
    assert not hand.sees(colours().base, (37_400_050.12, 4_300_000.06), reach=0)
