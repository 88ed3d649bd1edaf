import math

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPoint

from mineplanner.gui.network.scene.texts import measure_text
from mineplanner.gui.theme import colours
from mineplanner.model.network import Heading
from mineplanner.model.readiness import find_problems
from tests.gui.network.map_user import CONTROL, SHIFT, Key
from tests.gui.network.samples import (
    STACK,
    ends,
    last_point,
    show_in_3d,
    stacked,
)
from tests.mines import tee, with_heading


def test_drawing_stays_on_its_level_and_tab_joins_another(user):
    show_in_3d(user)
    user.key(Key.Key_H)
    user.click("B2", (100, 120, -100))
    assert user.project.crossings[-1].point == (100, 120, -100)
    user.move("B1")
    user.key(Key.Key_Tab)
    user.click("B1")
    assert user.project.headings[-1].target == "B1"


@pytest.mark.parametrize(
    ("typed", "end"),
    [
        ("100<90 -12%", (250 + 100 / math.hypot(1, 0.12), 0, -12 / math.hypot(1, 0.12))),
        ("100<90+1:7", (250 + 700 / 50**0.5, 0, 100 / 50**0.5)),
        ("50<0 z-30", (250, 40, -30)),
        ("50 Z-50", (250, 0, -50)),
        ("100<90 2,5%", (250 + 100 / math.hypot(1, 0.025), 0, 2.5 / math.hypot(1, 0.025))),
    ],
)
def test_a_typed_length_takes_a_gradient_or_a_height(user, typed, end):
    user.open(tee())
    user.key(Key.Key_H)
    user.click("B")
    user.type(typed)
    assert last_point(user) == pytest.approx(end)


def test_a_gradient_holds_for_the_chain_and_a_height_for_one_point(user):
    user.open(tee())
    user.key(Key.Key_H)
    user.click("B")
    user.type("-10%")
    user.click((250, 50), (250, 100))
    user.type("z-40")
    user.click((250, 100), (300, 100))
    user.key(Key.Key_Escape)
    user.type("z15")
    user.click((100, -50), (150, -50))
    assert [each.z for each in user.project.crossings[5:]] == [-5, -10, -40, -40, 15, 15]


@pytest.mark.parametrize(("typed", "words"), [("20 z-50", "cannot reach z -50 m"), ("5%%", "end with a gradient")])
def test_what_cannot_be_drawn_is_explained(user, qtbot, typed, words):
    user.open(tee())
    user.key(Key.Key_H)
    user.click("B")
    with qtbot.waitSignal(user.view.state.refused) as refusal:
        user.type(typed)
    assert (words in refusal.args[0], user.project) == (True, tee())


def test_drawing_keeps_to_its_level_until_tab_asks_for_another(user):
    user.open(stacked())
    user.key(Key.Key_H)
    user.type("z-100")
    user.click("B1", STACK)
    assert user.project.headings[-1].source == "B2"
    assert last_point(user) == (50, 0, -100)
    user.type("z-75")
    user.click((100, 60), "A1")
    assert last_point(user) == (200, 0, -75)
    user.move("B1")
    user.key(Key.Key_Tab)
    user.key(Key.Key_Tab)
    user.click("B1")
    assert user.project.headings[-1].target == "B2"
    assert user.view.hasFocus()


def test_a_level_drawn_up_to_a_shaft_gets_a_station_there(user):
    user.open(stacked())
    user.key(Key.Key_H)
    user.type("z-120")
    user.click((0, 80), "S0")
    station = user.project.headings[-1].target
    assert (user.project.crossing_by_id[station].point, len(user.project.headings_at[station])) == ((0, 0, -120), 3)


def test_a_few_bare_clicks_make_a_mine_that_can_be_planned(user):
    user.key(Key.Key_H)
    user.click(QPoint(102, 198), QPoint(221, 203), QPoint(219, 281))
    assert [crossing.point for crossing in user.project.crossings] == [(0, 0, 0), (120, 0, 0), (120, -80, 0)]
    assert ends(user.project) == [("X1", "X2"), ("X2", "X3")]
    assert find_problems(user.project) == []
    assert user.steps == ["Add crossing", "Draw heading", "Draw heading"]


@pytest.mark.parametrize("ending", ["escape", "right click", "enter", "double click"])
def test_a_chain_ends_and_the_next_starts_on_a_crossing(user, ending):
    user.key(Key.Key_H)
    user.click((0, 0))
    if ending == "double click":
        user.double_click((100, 0))
    elif ending == "right click":
        user.click((100, 0))
        assert user.right_click((150, 50)) is None
    else:
        user.click((100, 0))
        user.key(Key.Key_Escape if ending == "escape" else Key.Key_Return)
    user.click((4, -3), (0, -100), (97, 4))
    assert ends(user.project) == [("X1", "X2"), ("X1", "X3"), ("X3", "X2")]


def test_the_rubber_line_follows_the_pointer_with_length_and_bearing(user):
    user.key(Key.Key_H)
    user.click((0, 0))
    bare = user.picture()
    user.move((200, 0))
    assert user.sees(colours().accent, (200, 0))
    assert (user.picture()[200, 120:280] != bare[200, 120:280]).any(axis=1).mean() > 0.5
    assert measure_text(user.view.camera, (0, 0, 0), (30, -40, 0)) == "50 m   143.1°"


def test_a_typed_length_runs_towards_the_pointer_or_along_a_typed_bearing(user):
    user.key(Key.Key_H)
    user.click((0, 0))
    user.move((0, -150))
    user.type("62,5")
    user.type("100<90")
    user.type("62.5<0")
    user.type("100<-90")
    points = [crossing.point[:2] for crossing in user.project.crossings]
    assert points == [(0, 0), (0, -62.5), (100, -62.5), (100, 0)]
    assert ends(user.project)[-1] == ("X4", "X1")


def test_a_mistyped_length_is_explained_and_can_be_mended(user, qtbot):
    user.key(Key.Key_H)
    user.click((0, 0))
    with qtbot.waitSignal(user.workspace.message) as said:
        user.type("5..")
    assert "not a number" in said.args[0]
    user.key(Key.Key_Backspace)
    user.type("5")
    assert user.project.lengths == {"H1": 5.5}


def test_the_keyboard_alone_draws(user):
    user.key(Key.Key_H)
    user.key(Key.Key_Return)
    user.type("80<0")
    user.type("2000")
    assert list(user.project.lengths.values()) == [80, 2000]
    assert user.viewport.rect().contains(user.pixel("X3"))
    assert len({crossing.x for crossing in user.project.crossings}) == 1


def test_shift_holds_the_angle_and_the_grid_can_be_switched_off(user):
    user.key(Key.Key_H)
    user.click((0, 0))
    user.click((103, 55), keys=SHIFT)
    end = user.project.crossings[1]
    assert math.degrees(math.atan2(end.x, end.y)) == pytest.approx(60)
    assert user.project.lengths["H1"] == pytest.approx(120)
    user.key(Key.Key_G)
    user.click((203, -17))
    assert user.project.crossings[2].point == (203, -17, 0)


def test_a_click_on_a_heading_splits_it_in_one_step(user):
    user.open(with_heading(tee(), "East", length=400.0))
    user.key(Key.Key_H)
    user.click((100, 80), (102, 3))
    assert user.project.crossings[-1].point == (100, 0, 0)
    assert [(each.length, each.due) for each in user.project.headings if each.length] == [(100, 25), (300, 25)]
    assert user.steps == ["Add crossing", "Draw heading"]


def test_undo_walks_the_chain_back(user):
    user.key(Key.Key_H)
    user.click((0, 0), (100, 0), (100, 100))
    user.history.undo()
    user.click((200, 0))
    assert ends(user.project) == [("X1", "X2"), ("X2", "X3")]
    assert user.project.crossings[2].point == (200, 0, 0)


def test_control_clicks_bend_the_heading_being_drawn(user):
    user.key(Key.Key_H)
    user.click((0, 0))
    user.click((50, 50), (70, 70), keys=CONTROL)
    user.key(Key.Key_Backspace)
    user.click((100, 0))
    assert user.project.headings == (Heading("H1", "X1", "X2", via=((50, 50, 0),)),)


def test_survey_coordinates_keep_their_centimetres_and_their_level(user):
    crossings = tuple(replace(each, x=each.x + 37_400_000, y=each.y + 4_300_000, z=730.0) for each in tee().crossings)
    user.open(replace(tee(), crossings=crossings))
    user.wheel("A", 40)
    user.wheel("A", 40)
    user.key(Key.Key_H)
    user.click("A", (37_400_050.24, 4_300_000.12))
    assert user.project.crossings[-1].point == (37_400_050.24, 4_300_000.12, 730)
    assert not user.sees(colours().base, (37_400_050.12, 4_300_000.06), reach=0)
