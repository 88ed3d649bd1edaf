import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

from tests.gui.network.map_user import LEFT, Key
from tests.gui.network.samples import (
    show_tee,
)
from tests.mines import tee


def test_the_slider_sets_the_shared_time_and_its_end_shows_the_whole_plan(user):
    show_tee(user, tee())
    slider = user.pane.time_bar.slider
    QTest.mouseClick(slider, LEFT, pos=QPoint(slider.width() // 2, slider.height() // 2))
    assert user.workspace.time == pytest.approx(37 / 2, abs=0.2)
    QTest.keyClick(slider, Key.Key_End)
    assert user.workspace.time is None


def test_play_runs_to_the_end_and_stops(user, qtbot):
    show_tee(user, tee())
    bar = user.pane.time_bar
    QTest.keyClick(bar.speed, Key.Key_End)
    user.key(Key.Key_P)
    qtbot.waitUntil(lambda: user.workspace.time > 0)
    user.workspace.set_time(36.9)
    qtbot.waitUntil(lambda: not bar.play.isChecked())
    assert (bar.speed.currentText(), user.workspace.time) == ("8×", None)
    user.workspace.show_plan(None)
    assert not bar.play.isEnabled()
