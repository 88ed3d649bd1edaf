import pytest
from matplotlib.image import imread
from msgspec.structs import replace

from mineplanner.charts.mine_map import MineMap
from mineplanner.charts.palette import channels
from mineplanner.charts.pictures import map_picture
from mineplanner.files.exporting import export
from mineplanner.model.jobs import Job
from tests.figures import texts_of
from tests.files.exporting.plans import stack
from tests.mines import tee, tee_schedule


def test_the_map_names_its_headings_and_has_north_up():
    (drawing,) = map_picture(tee(), tee_schedule(), MineMap(tee(), tee_schedule())).artists
    places = {label.text: label for label in drawing.canvas.labels}
    assert places["North"].y < places["East"].y < places["South"].y
    assert places["Shaft"].x < places["Main"].x < places["East"].x


@pytest.mark.parametrize(("view", "seen"), [("map", {"Upper"}), ("3d", {"Upper", "Lower"})])
def test_the_upper_level_covers_the_lower_in_plan_and_not_in_3d(view, seen, tmp_path):
    export(*stack(), tmp_path / "plan.png", view=view)
    pixels = (imread(tmp_path / "plan.png")[..., :3] * 255).round()
    colours = {"Upper": "#0072B2", "Lower": "#E69F00"}
    assert {name for name, colour in colours.items() if (pixels == channels(colour)).all(axis=2).sum() > 3000} == seen
    texts = texts_of(map_picture(*stack(), MineMap(*stack(), in_3d=view == "3d")))
    assert (set(texts) & set(colours), "1 heading hidden beneath others" in texts) == (seen, view == "map")


def test_a_job_on_a_hidden_level_is_not_named_over_the_level_above():
    project = replace(stack()[0], jobs=(Job("High stope", 5, at="B"), Job("Low stope", 5, at="D")))
    assert {"High stope", "Low stope"} & set(texts_of(map_picture(project, None, MineMap(project, None)))) == {
        "High stope"
    }
