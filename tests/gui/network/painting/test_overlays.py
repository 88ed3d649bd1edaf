from mineplanner.gui.network.painting import overlays
from tests.mines import tee


def test_the_scale_bar_and_the_coordinates_suit_the_zoom(user):
    user.open(tee())
    assert overlays.scale_bar_metres(user.view.camera) == 50
    user.wheel("A", 12)
    assert overlays.scale_bar_metres(user.view.camera) == 5
    assert overlays.coordinates_text(user.view.camera, (37_400_000.256, -0.001, 5)) == "x 37,400,000.26 m   y 0.00 m"
