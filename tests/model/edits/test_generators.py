import math
from itertools import pairwise

import pytest

from mineplanner.model import edits
from mineplanner.model.edits.generators import longwall_panels, raise_, room_grid, shaft, spiral_ramp
from mineplanner.model.problems import InputError
from mineplanner.model.readiness import find_problems


def pasted(fragment):
    return edits.paste(edits.new_project(), fragment, (0, 0, 0))[0]


def test_longwall_panels_have_their_gates_faces_and_crosscuts():
    project = pasted(longwall_panels(length=900, width=200, panels=3, pillar=30, crosscuts=2, bearing=37))
    assert find_problems(project) == []
    assert sum(project.lengths.values()) == pytest.approx(6 * 900 + 3 * 200 + (3 * 200 + 2 * 30) + 4 * 30)
    assert [heading.name for heading in project.headings if "face" in heading.name] == [
        "LW1 face",
        "LW2 face",
        "LW3 face",
    ]


def test_a_grid_runs_along_its_bearing_and_widens_to_the_right():
    project = pasted(room_grid(entries=3, crosscuts=4, entry_spacing=20, crosscut_spacing=50, bearing=90))
    assert find_problems(project) == []
    assert (len(project.headings), project.crossings[-1].point) == (17, (150, -40, 0))


@pytest.mark.parametrize(("drop", "turning", "centre"), [(25, "right", (0, -20)), (-25, "left", (0, 20))])
def test_a_spiral_ramp_keeps_its_gradient_and_radius_and_has_a_crossing_on_each_level(drop, turning, centre):
    project = pasted(spiral_ramp(drop=drop, gradient=14, radius=20, levels=3, turning=turning, bearing=90))
    assert find_problems(project) == []
    assert [crossing.z for crossing in project.crossings] == [0, -drop, -2 * drop, -3 * drop]
    legs = [leg for heading in project.headings for leg in pairwise(project.line(heading))]
    assert legs[0][1][0] > 0
    for start, end in legs:
        assert abs(end[2] - start[2]) / math.dist(start[:2], end[:2]) == pytest.approx(0.14, abs=1e-5)
        assert math.dist(end[:2], centre) == pytest.approx(20, abs=1e-5)


@pytest.mark.parametrize(("change", "words"), [({"drop": 0}, "other than 0"), ({"radius": 0.01}, "2,842 turns")])
def test_a_ramp_that_cannot_be_drawn_is_refused(change, words):
    with pytest.raises(InputError, match=words):
        spiral_ramp(**{"drop": 25, "gradient": 14, "radius": 20} | change)


def test_a_shaft_goes_down_and_a_raise_up():
    assert [each.point for each in shaft(drop=50, levels=2).crossings] == [(0, 0, 0), (0, 0, -50), (0, 0, -100)]
    assert raise_(height=30).crossings[-1].point == (0, 0, 30)
    assert raise_(height=30, inclination=45, bearing=270).crossings[-1].point == (-30, 0, 30)


def test_a_layout_beyond_the_limit_is_refused_with_its_true_size():
    assert len(longwall_panels(length=900, width=200, panels=100, crosscuts=2).headings) == 400 + 99 * 7
    with pytest.raises(InputError, match="59,899 headings"):
        longwall_panels(length=900, width=200, panels=100, crosscuts=200)
