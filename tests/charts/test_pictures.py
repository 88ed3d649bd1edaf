import pytest
from matplotlib.image import imread

from mineplanner.charts.gantt import BAR_TEXT
from mineplanner.charts.palette import channels
from mineplanner.charts.pictures import gantt_picture
from mineplanner.files.exporting import export
from tests.files.exporting.plans import stoping
from tests.mines import tee, tee_schedule


def test_a_jumbo_has_a_lane_for_each_face():
    (drawing,) = gantt_picture(*stoping()).artists
    heights = {label.text: label.y for label in reversed(drawing.canvas.labels) if label.size == BAR_TEXT}
    assert heights["East"] < heights["Main"] < heights["North"] < heights["South"]


@pytest.mark.parametrize("view", ["gantt", "map"])
def test_a_picture_shows_each_machines_colour(view, tmp_path):
    export(tee(), tee_schedule(), tmp_path / "plan.png", view=view)
    pixels = (imread(tmp_path / "plan.png")[::2, ::2, :3] * 255).round()
    assert all((pixels == channels(colour)).all(axis=2).sum() > 500 for colour in ("#0072B2", "#E69F00"))
