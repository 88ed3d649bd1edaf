import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from mineplanner.gui.theme import colours
from mineplanner.model import edits
from mineplanner.model.criterion import Criterion
from mineplanner.model.network import Crossing, Heading
from tests.gui.network.hand import CONTROL, LEFT, SHIFT, Key
from tests.mines import tee


@pytest.fixture(autouse=True)
def _tee(hand):
    hand.open(tee())


def place_of(hand, crossing):
    return hand.project.crossing_by_id[crossing].point[:2]


def test_click_shift_click_and_a_click_on_nothing(hand):
    hand.click((150, 2))
    hand.click("C", "D", keys=SHIFT)
    assert hand.selected == ["East", "C", "D"]
    assert hand.sees(colours().accent, "D")
    hand.click("C", keys=SHIFT)
    assert hand.selected == ["East", "D"]
    hand.click("D")
    assert hand.selected == ["D"]
    hand.click((200, 80))
    assert hand.selected == []
    assert hand.steps == []


def test_a_box_to_the_right_takes_what_it_holds_and_to_the_left_what_it_touches(hand):
    hand.drag((20, 110), (100, -30))
    assert hand.selected == ["North", "A", "C"]
    hand.drag((200, 30), (180, -30))
    assert hand.selected == ["East"]
    hand.drag((20, -80), (80, -120), keys=SHIFT)
    assert hand.selected == ["East", "D"]


def test_parallel_headings_and_a_loop_can_each_be_picked(hand):
    extra = (Heading("Twin", "B", "A"), Heading("Triplet", "A", "B"), Heading("Loop", "C", "C", length=30))
    hand.open(replace(tee(), headings=tee().headings + extra))
    picked = []
    for place in ((150, 16), (150, 0), (150, -16), (50, 102)):
        hand.click(place)
        picked += hand.selected
    assert picked == ["East", "Twin", "Triplet", "Loop"]


def test_clicking_again_reaches_what_lies_beneath(hand):
    hand.open(replace(tee(), crossings=(*tee().crossings, Crossing("Below", 250, 0, -50))))
    hand.click("B")
    hand.click("B")
    assert hand.selected == ["Below"]


def test_a_drag_is_one_step_and_escape_takes_it_back(hand):
    hand.drag("B", (281, 42))
    assert (place_of(hand, "B"), hand.steps) == ((280, 40), ["Move crossing"])
    hand.history.undo()
    assert hand.project == tee()
    hand.press("C")
    hand.move((120, 120), held=LEFT)
    assert place_of(hand, "C") == (120, 120)
    hand.key(Key.Key_Escape)
    hand.release((120, 120))
    assert (hand.project, hand.steps) == (tee(), [])


def test_dragging_a_heading_moves_both_ends(hand):
    hand.drag((153, 1), (173, 31))
    assert (place_of(hand, "A"), place_of(hand, "B")) == ((70, 30), (270, 30))


def test_a_drag_keeps_what_a_search_stores_meanwhile_and_ends_at_an_undo(hand):
    hand.press("C")
    hand.move((120, 120), held=LEFT)
    hand.workspace.document.edit("Learn", replace(hand.project, criterion=Criterion({"keep_busy": 3})))
    hand.move((140, 120), held=LEFT)
    assert (place_of(hand, "C"), hand.project.criterion.weights) == ((140, 120), {"keep_busy": 3})
    hand.history.undo()
    hand.move((160, 120), held=LEFT)
    hand.release((160, 120))
    assert place_of(hand, "C") == (120, 120)


def test_dropping_a_crossing_on_another_merges_them_in_one_step(hand):
    hand.drag("C", (246, 3))
    assert "C" not in hand.project.crossing_by_id
    assert hand.project.heading_by_id["North"].target == "B"
    assert (hand.steps, hand.selected) == (["Merge crossings"], ["B"])
    hand.history.undo()
    assert hand.project == tee()


def test_arrows_nudge_by_the_grid(hand):
    hand.click("B")
    hand.key(Key.Key_Up)
    hand.key(Key.Key_Left, SHIFT)
    assert (place_of(hand, "B"), hand.steps) == ((150, 10), ["Nudge", "Nudge"])


def test_a_bend_is_added_dragged_and_removed(hand):
    hand.double_click((151, 2))
    assert hand.project.heading_by_id["East"].via == ((150, 0, 0),)
    hand.drag((150, 0), (160, 60))
    assert hand.project.heading_by_id["East"].via == ((160, 60, 0),)
    hand.double_click((160, 60))
    assert (hand.project, hand.steps) == (tee(), ["Add bend", "Move bend", "Remove bend"])


def test_deleting_a_crossing_is_one_step_and_comes_back_whole(hand):
    hand.click("A")
    hand.key(Key.Key_Delete)
    assert (hand.project.headings, hand.steps) == ((), ["Delete crossing"])
    hand.history.undo()
    assert hand.project == tee()


def test_copy_pastes_at_the_pointer_and_into_another_project(hand):
    hand.click((150, 0))
    hand.key(Key.Key_C, CONTROL)
    hand.move((180, -120))
    hand.key(Key.Key_V, CONTROL)
    assert hand.selected == ["X1", "X2", "H1"]
    assert (place_of(hand, "X1"), hand.project.heading_by_id["H1"].due) == ((80, -120), 25)
    hand.key(Key.Key_X, CONTROL)
    assert hand.project == tee()
    hand.open(edits.new_project())
    hand.key(Key.Key_V, CONTROL)
    assert hand.project.lengths == {"H1": 200}
    QApplication.clipboard().clear()


def test_pasting_text_says_why_nothing_happens(hand, qtbot):
    QApplication.clipboard().setText("a letter")
    with qtbot.waitSignal(hand.workspace.message) as said:
        hand.key(Key.Key_V, CONTROL)
    assert "nothing to paste" in said.args[0]
    QApplication.clipboard().clear()


def test_duplicates_never_hide_each_other(hand):
    for _ in range(2):
        hand.click((150, 0))
        hand.key(Key.Key_D, CONTROL)
    assert [place_of(hand, name) for name in ("X1", "X3")] == [(70, -20), (90, -40)]


def test_the_context_menu_acts_on_what_was_clicked(hand):
    hand.choose(hand.right_click((150, 0)), "Pin to machine", "DB-1")
    hand.choose(hand.right_click((50, 40)), "Driven already")
    hand.choose(hand.right_click("D"), "Access")
    hand.choose(hand.right_click((200, 0)), "Split here")
    project = hand.project
    assert (project.heading_by_id["East.2"].machine, project.heading_by_id["North"].driven) == ("DB-1", True)
    assert project.crossing_by_id["D"].access
    hand.choose(hand.right_click((200, 100)), "Select all")
    assert len(hand.selected) == 11


def test_predecessors_are_picked_by_clicking_and_shown_as_arrows(hand, qtbot):
    hand.choose(hand.right_click((150, 0)), "Pick predecessors")
    bare = hand.picture()
    hand.click((50, -50), (50, 40), (50, 40))
    assert (hand.project.heading_by_id["East"].after, hand.selected) == (("South",), ["East"])
    between = hand.pixel((100, -15))
    around = (slice(between.y() - 8, between.y() + 8), slice(between.x() - 20, between.x() + 20))
    assert (hand.picture()[around] != bare[around]).any()
    with qtbot.waitSignal(hand.workspace.message) as said:
        hand.click((150, 0))
    assert "itself" in said.args[0]
    hand.key(Key.Key_Escape)
    hand.click((50, 40))
    assert hand.selected == ["North"]


def test_find_selects_each_match_in_turn_and_brings_it_into_view(hand):
    hand.open(edits.update(tee(), "crossing", ["D"], name="North sump"))
    hand.view.set_camera(hand.view.camera.panned(5000, 0))
    hand.key(Key.Key_F, CONTROL)
    QTest.keyClicks(QApplication.focusWidget(), "north")
    found = []
    for _ in range(2):
        QTest.keyClick(QApplication.activePopupWidget() or hand.pane.find_box, Key.Key_Return)
        found += hand.selected
    assert found == ["North", "D"]
    assert hand.viewport.rect().contains(hand.pixel("D"))


def test_find_offers_its_matches(hand):
    hand.key(Key.Key_F, CONTROL)
    QTest.keyClicks(hand.pane.find_box, "th")
    offers = QApplication.activePopupWidget()
    second = offers.visualRect(offers.model().index(1, 0)).topLeft() + QPoint(5, 5)
    QTest.mouseClick(offers.viewport(), LEFT, pos=second)
    assert hand.selected == ["South"]
