import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

from mineplanner.gui.network.painting.primitives import Font
from mineplanner.gui.theme import colours
from mineplanner.model.criterion import Criterion
from mineplanner.model.network import Crossing
from tests.gui.network.map_user import LEFT, SHIFT, Key
from tests.gui.network.samples import (
    place_of,
    show_in_3d,
    stacked,
)
from tests.mines import tee, with_heading


def test_shift_and_a_drag_select_with_a_box(user):
    show_in_3d(user)
    user.drag(QPoint(2, 2), user.viewport.rect().bottomRight(), SHIFT)
    assert len(user.workspace.selection.ids("heading")) == 9


def test_a_dragged_crossing_merges_on_its_own_level_only(user):
    user.open(replace(stacked(), crossings=(*stacked().crossings, Crossing("Loose", 100, 60, -75))))
    user.drag("Loose", "B1")
    assert user.project.crossing_by_id["Loose"].point == (200, 120, -75)
    user.key(Key.Key_Escape)
    user.drag("B1", "A1")
    assert ("B1" in user.project.crossing_by_id, "North1" in user.project.heading_by_id) == (False, False)


def test_click_shift_click_and_a_click_on_nothing(user):
    user.open(tee())
    user.click((150, 2))
    user.click("C", "D", keys=SHIFT)
    assert user.selected == ["East", "C", "D"]
    assert user.sees(colours().accent, "D")
    user.click("C", keys=SHIFT)
    assert user.selected == ["East", "D"]
    user.click("D")
    assert user.selected == ["D"]
    user.click((200, 80))
    assert user.selected == []
    assert user.steps == []


def test_a_box_to_the_right_takes_what_it_holds_and_to_the_left_what_it_touches(user):
    user.open(tee())
    user.drag((20, 110), (100, -30))
    assert user.selected == ["North", "A", "C"]
    user.drag((200, 30), (180, -30))
    assert user.selected == ["East"]
    user.drag((20, -80), (80, -120), keys=SHIFT)
    assert user.selected == ["East", "D"]


def test_a_drag_is_one_step_and_escape_takes_it_back(user):
    user.open(tee())
    user.drag("B", (281, 42))
    assert (place_of(user, "B"), user.steps) == ((280, 40), ["Move crossing"])
    user.history.undo()
    assert user.project == tee()
    user.press("C")
    user.move((120, 120), held=LEFT)
    assert place_of(user, "C") == (120, 120)
    user.key(Key.Key_Escape)
    user.release((120, 120))
    assert (user.project, user.steps) == (tee(), [])


def test_dragging_a_heading_moves_both_ends(user):
    user.open(tee())
    user.drag((153, 1), (173, 31))
    assert (place_of(user, "A"), place_of(user, "B")) == ((70, 30), (270, 30))


def test_a_drag_keeps_what_a_search_stores_meanwhile_and_ends_at_an_undo(user):
    user.open(tee())
    user.press("C")
    user.move((120, 120), held=LEFT)
    user.workspace.document.edit("Learn", replace(user.project, criterion=Criterion({"keep_busy": 3})))
    user.move((140, 120), held=LEFT)
    assert (place_of(user, "C"), user.project.criterion.weights) == ((140, 120), {"keep_busy": 3})
    user.history.undo()
    user.move((160, 120), held=LEFT)
    user.release((160, 120))
    assert place_of(user, "C") == (120, 120)


def test_dropping_a_crossing_on_another_merges_them_in_one_step(user):
    user.open(tee())
    user.drag("C", (246, 3))
    assert "C" not in user.project.crossing_by_id
    assert user.project.heading_by_id["North"].target == "B"
    assert (user.steps, user.selected) == (["Merge crossings"], ["B"])
    user.history.undo()
    assert user.project == tee()


def test_arrows_nudge_by_the_grid(user):
    user.open(tee())
    user.click("B")
    user.key(Key.Key_Up)
    user.key(Key.Key_Left, SHIFT)
    assert (place_of(user, "B"), user.steps) == ((150, 10), ["Nudge", "Nudge"])


def test_a_bend_is_added_dragged_and_removed(user):
    user.open(tee())
    user.double_click((151, 2))
    assert user.project.heading_by_id["East"].via == ((150, 0, 0),)
    user.drag((150, 0), (160, 60))
    assert user.project.heading_by_id["East"].via == ((160, 60, 0),)
    user.double_click((160, 60))
    assert (user.project, user.steps) == (tee(), ["Add bend", "Move bend", "Remove bend"])


def test_a_side_view_edits_elevations(user):
    user.open(tee())
    user.choose(user.pane.view_commands.viewpoints, "Looking north")
    user.drag("B", (250, 0, -40))
    assert user.project.crossing_by_id["B"].point == (250, 0, -40)


@pytest.mark.parametrize("keys", ["", "3"])
def test_a_click_on_a_name_selects_its_heading(user, monkeypatch, keys):
    written = {}
    monkeypatch.setattr(Font, "write", lambda _, painter, text, x, y, colour: written.update({text: (x, y)}))
    user.open(with_heading(tee(), "East", name="East drive", due=None))
    QTest.keyClicks(user.view, keys)
    user.picture()
    x, y = written["East drive"]
    user.click(QPoint(round(x) + 25, round(y)))
    assert user.selected == ["East"]
