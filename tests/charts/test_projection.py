import numpy as np
import pytest

from mineplanner.charts.projection import Viewpoint, default_viewpoint, has_depth


@pytest.mark.parametrize(
    ("viewpoint", "seen", "caption"),
    [
        (Viewpoint(0, 90), [1, 2, -3], "Seen from above"),
        (Viewpoint(0, 0), [1, 3, 2], "Seen from the south"),
        (Viewpoint(270, 0, 2), [2, 6, -1], "Seen from the east, heights × 2"),
    ],
)
def test_the_plan_and_the_side_views_are_exact(viewpoint, seen, caption):
    assert (viewpoint.project([(1, 2, 3)]).tolist(), viewpoint.caption) == ([seen], caption)


def test_any_viewpoint_keeps_lengths_and_mirrors_nothing():
    for azimuth, elevation in np.random.default_rng(1).uniform((0, -90), (360, 90), (20, 2)):
        right, up, away = matrix = Viewpoint(azimuth, elevation).matrix
        assert matrix @ matrix.T == pytest.approx(np.eye(3))
        assert np.cross(right, up) == pytest.approx(-away)


def test_a_turn_stops_at_the_poles():
    assert Viewpoint(350, 80).turned(20, 30) == Viewpoint(10, 90)


@pytest.mark.parametrize(
    ("depth", "deep", "exaggeration"), [(0, False, 1), (15, False, 1), (200, True, 2), (900, True, 1)]
)
def test_only_a_wide_mine_with_depth_has_its_heights_stretched(depth, deep, exaggeration):
    points = [(0, 0, 0), (1000, 400, -depth)]
    assert (has_depth(points), default_viewpoint(points).exaggeration) == (deep, exaggeration)


@pytest.mark.parametrize(("far_end", "azimuth"), [((900, 100, -50), 330), ((-100, 900, -50), 60), ((0, 0, -50), 330)])
def test_the_default_view_looks_at_the_long_side(far_end, azimuth):
    assert default_viewpoint([(0, 0, 0), far_end]).azimuth == azimuth
