from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

from tests.gui.network.map_user import MIDDLE, Key
from tests.gui.network.samples import (
    EMPTY,
    point_on,
    show_in_3d,
    stacked,
)
from tests.mines import tee


def test_a_drag_orbits_about_the_middle_and_moves_nothing(user):
    show_in_3d(user)
    user.click(grip := user.pixel(point_on(user, "East1")))
    before, middle = user.view.camera.orbit, user.pixel((100, 60, -75))
    user.drag(grip, grip + QPoint(100, 50))
    assert user.view.camera.orbit == before.turned(40, 20)
    assert (user.pixel((100, 60, -75)), user.selected, user.project) == (middle, ["East1"], stacked())
    user.key(Key.Key_Left)
    user.drag(EMPTY, EMPTY + QPoint(-20, 10), button=MIDDLE)
    assert (user.view.camera.orbit, user.project) == (before.turned(30, 20), stacked())
    assert user.pixel((100, 60, -75)) == middle + QPoint(-20, 10)


def test_the_middle_button_and_space_pan(user):
    user.open(tee())
    at = user.pixel("A")
    user.drag(at, at + QPoint(40, 30), button=MIDDLE)
    QTest.keyPress(user.view, Key.Key_Space)
    user.drag(user.pixel("A"), user.pixel("A") + QPoint(-10, 5))
    QTest.keyRelease(user.view, Key.Key_Space)
    assert (user.pixel("A") - at, user.project) == (QPoint(30, 35), tee())
