import pytest

from mineplanner.gui.network.scene.camera import Projection
from tests.gui.network.map_user import Key
from tests.gui.network.samples import (
    show_in_3d,
)
from tests.mines import tee


def test_3_goes_back_to_the_view_that_was_left(user):
    show_in_3d(user)
    assert (user.view.camera.projection, user.pane.view_commands.three_d.isChecked()) == (Projection.THREE_D, True)
    user.key(Key.Key_3)
    assert (user.view.camera.projection, user.view.camera.scale) == (Projection.PLAN, 1)


def test_the_wheel_zooms_about_the_cursor_and_fit_shows_all_with_north_up(user):
    user.open(tee())
    at = user.pixel("B")
    under = user.view.camera.to_world(at.toTuple(), (0, 0, 0))
    user.wheel(at, 9)
    assert (user.view.camera.scale, user.pixel(under)) == (pytest.approx(1.25**9), at)
    assert not user.viewport.rect().contains(user.pixel("A"))
    user.key(Key.Key_F)
    assert all(user.viewport.rect().contains(user.pixel(name)) for name in user.project.crossing_by_id)
    assert user.pixel("D").y() - user.pixel("C").y() > user.viewport.height() * 0.7


def test_a_place_is_brought_to_the_middle_at_the_size_asked_for(user):
    user.open(tee())
    user.view.zoom_to((250, 0, 0), 20)
    assert (user.pixel("B") - user.viewport.rect().center()).manhattanLength() <= 2
    assert user.view.camera.scale == pytest.approx(user.viewport.height() / 20)
