import pytest

from mineplanner.model.backdrop import Backdrop


def test_a_picture_aligned_by_two_points_is_moved_scaled_and_turned():
    picture = Backdrop("scan.png", 10, 20, 2.0, 15)
    top_left, _, top_right, _ = picture.corners(100, 50)
    aligned = picture.aligned((top_left, top_right), ((1000, 1000), (1000, 500)))
    assert (aligned.metres_per_pixel, aligned.rotation) == pytest.approx((5, 90))
    assert aligned.corners(100, 50)[3] == pytest.approx((750, 500))
