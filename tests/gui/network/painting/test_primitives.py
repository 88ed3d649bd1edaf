from mineplanner.gui.network.painting.primitives import MAX_FADING
from tests.gui.network.samples import (
    CREW,
    fading_of,
    point_on,
    show_in_3d,
)


def test_what_lies_further_back_is_paler(user):
    show_in_3d(user)
    near, far = (fading_of(user, CREW, point_on(user, name)) for name in ("East2", "North3"))
    assert near < far <= MAX_FADING + 0.02
