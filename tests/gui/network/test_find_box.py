from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from mineplanner.model import edits
from tests.gui.network.map_user import CONTROL, LEFT, Key
from tests.mines import tee


def test_find_selects_each_match_in_turn_and_brings_it_into_view(user):
    user.open(edits.update(tee(), "crossing", ["D"], name="North sump"))
    user.view.set_camera(user.view.camera.panned(5000, 0))
    user.key(Key.Key_F, CONTROL)
    QTest.keyClicks(QApplication.focusWidget(), "north")
    found = []
    for _ in range(2):
        QTest.keyClick(QApplication.activePopupWidget() or user.pane.find_box, Key.Key_Return)
        found += user.selected
    assert found == ["North", "D"]
    assert user.viewport.rect().contains(user.pixel("D"))


def test_find_offers_its_matches(user):
    user.open(tee())
    user.key(Key.Key_F, CONTROL)
    QTest.keyClicks(user.pane.find_box, "th")
    offers = QApplication.activePopupWidget()
    second = offers.visualRect(offers.model().index(1, 0)).topLeft() + QPoint(5, 5)
    QTest.mouseClick(offers.viewport(), LEFT, pos=second)
    assert user.selected == ["South"]
