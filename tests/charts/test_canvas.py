import pytest

from mineplanner.charts import fonts
from mineplanner.charts.cost_charts import draw_costs
from mineplanner.charts.palette import DARK, channels
from mineplanner.charts.search_chart import draw_search
from tests.charts.samples import HISTORY, blank_figure, pixels_of
from tests.files.exporting.plans import star
from tests.mines import tee, tee_schedule


@pytest.mark.parametrize("size", [(1100, 230), (760, 200), (465, 235), (1100, 780)])
@pytest.mark.parametrize("machines", [2, 200])
def test_no_two_texts_of_a_chart_overlap(size, machines):
    figure = blank_figure(*size)
    plan = star(machines, [f"Crew {n}" for n in range(machines)], 500)
    for draw in (lambda: draw_costs(figure, *plan), lambda: draw_search(figure, HISTORY, "EUR")):
        draw()
        boxes = [
            (
                each.x,
                each.y - 0.73 * each.size,
                each.x + fonts.width_of(each.text, each.size, each.bold),
                each.y,
                each.text,
            )
            for each in figure.artists[0].canvas.labels
        ]
        for n, a in enumerate(boxes):
            assert [
                (a[4], b[4]) for b in boxes[:n] if a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]
            ] == []


def test_a_chart_follows_the_theme_and_the_figures_size():
    figure = blank_figure()
    draw_costs(figure, tee(), tee_schedule(), dark=True)
    assert tuple(pixels_of(figure)[0, 0]) == channels(DARK.paper)
    figure.set_size_inches(16, 3)
    assert (pixels_of(figure)[:, 1300:] == channels(DARK.good)).all(axis=2).any()
    figure.set_size_inches(0.2, 0.2)
    assert pixels_of(figure).shape == (19, 19, 3)
