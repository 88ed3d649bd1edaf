import numpy as np

from mineplanner.charts.search_chart import draw_search
from mineplanner.search.results import History
from tests.charts.samples import HISTORY, blank_figure, pixels_of
from tests.figures import texts_of


def test_a_click_finds_the_trajectory_under_it():
    figure = blank_figure()
    chart = draw_search(figure, HISTORY, "EUR", selected=2)
    assert {"late", "on time", "abandoned", "improving: s", "2.75"} <= set(texts_of(figure))
    rows, columns = np.nonzero((pixels_of(figure)[40:, :400].astype(int) @ (1, -1, -1)) > 100)
    leftmost = columns.argmin()  # of the red pixels: the late trajectory's cross
    assert chart.trajectory_at(columns[leftmost], 230 - 40 - rows[leftmost]).number == 1
    assert chart.trajectory_at(1090, 5) is None


def test_an_empty_search_says_what_to_do():
    figure = blank_figure()
    assert draw_search(figure, History(), "").trajectory_at(100, 100) is None
    assert texts_of(figure)[0].startswith("Optimise (F5)")
