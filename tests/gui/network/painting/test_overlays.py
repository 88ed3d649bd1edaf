from itertools import combinations

import pytest
from PySide6.QtCore import QRectF

from mineplanner.gui.network.painting import overlays
from mineplanner.gui.network.painting.primitives import Font
from tests.mines import tee


def test_the_scale_bar_and_the_coordinates_suit_the_zoom(user):
    user.open(tee())
    assert overlays.scale_bar_metres(user.view.camera) == 50
    user.wheel("A", 12)
    assert overlays.scale_bar_metres(user.view.camera) == 5
    assert overlays.coordinates_text(user.view.camera, (37_400_000.256, -0.001, 5)) == "x 37,400,000.26 m   y 0.00 m"


@pytest.mark.parametrize("elevation", [20, 40, 60])
def test_the_letters_of_the_axes_never_overlap(user, monkeypatch, elevation):
    def record(font, painter, text, x, y, colour):
        rects[text] = QRectF(x, y - font.cap_height / 2, font.width(text), font.cap_height)

    user.open(tee())
    monkeypatch.setattr(Font, "write", record)
    for azimuth in range(0, 360, 15):
        rects = {}
        user.view.set_viewpoint(azimuth=azimuth, elevation=elevation)
        user.picture()
        letters = [rects[name] for name in ("E", "N", "Up") if name in rects]
        assert len(letters) > 1
        assert not any(one.intersects(other) for one, other in combinations(letters, 2))
