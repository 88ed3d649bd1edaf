import datetime as dt
from itertools import pairwise

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.textpath import TextToPath
from msgspec.structs import replace

from mineplanner.charts import fonts
from mineplanner.charts.costs import draw_costs
from mineplanner.charts.palette import DARK, channels
from mineplanner.charts.search import draw_search
from mineplanner.charts.style import finish, new_figure
from mineplanner.charts.time_axis import TimeAxis
from mineplanner.model.schedule import Cost
from mineplanner.search.results import History, Improvement, Trajectory
from tests.exporting.plans import finished_tee, late_tee, star
from tests.figures import texts_of
from tests.mines import tee, tee_schedule, with_heading


def tab(width=1100, height=230):
    figure = Figure(figsize=(width / 96, height / 96), dpi=96)
    FigureCanvasAgg(figure)
    return figure


def pixels_of(figure):
    figure.canvas.draw()
    return np.asarray(figure.canvas.buffer_rgba())[..., :3]


def trajectory(number, cost, *, late=0, abandoned=False, best=False, weight=1.0):
    weights = (weight, 1, 1, 1, 1, 1)
    return Trajectory(number, number / 10, weights, "", "", Cost(cost, 0, 0, cost), late, late, abandoned, best, None)


HISTORY = History(
    (
        trajectory(1, 900, late=2, best=True),
        trajectory(2, 1500, best=True),
        trajectory(3, 300, abandoned=True),
        trajectory(4, 1000, best=True, weight=2.75),
    ),
    (Improvement(0.5, 10, 990, 0), Improvement(0.9, 50, 950, 0)),
    trajectory_count=4,
)


def test_costs_show_the_plans_figures_and_replace_what_was_there():
    figure = tab()
    draw_costs(figure, *finished_tee())
    assert texts_of(figure) == ["Nothing is left to do, so there are no costs."]
    draw_costs(figure, *late_tee())
    assert {"RH-1", "922k", "95%", "DB-1", "110k", "54%", "East", "5 late"} <= set(texts_of(figure))
    assert len(figure.artists) == 1


@pytest.mark.parametrize("size", [(1100, 230), (760, 200), (465, 235), (1100, 780)])
@pytest.mark.parametrize("machines", [2, 200])
def test_no_two_texts_of_a_chart_overlap(size, machines):
    figure = tab(*size)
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
            for each in figure.artists[0].sheet.labels
        ]
        for n, a in enumerate(boxes):
            assert [
                (a[4], b[4]) for b in boxes[:n] if a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]
            ] == []


def test_a_chart_follows_the_theme_and_the_figures_size():
    figure = tab()
    draw_costs(figure, tee(), tee_schedule(), dark=True)
    assert tuple(pixels_of(figure)[0, 0]) == channels(DARK.paper)
    figure.set_size_inches(16, 3)
    assert (pixels_of(figure)[:, 1300:] == channels(DARK.good)).all(axis=2).any()
    figure.set_size_inches(0.2, 0.2)
    assert pixels_of(figure).shape == (19, 19, 3)


def test_a_click_finds_the_trajectory_under_it():
    figure = tab()
    chart = draw_search(figure, HISTORY, "EUR", selected=2)
    assert {"late", "on time", "abandoned", "improving: s", "2.75"} <= set(texts_of(figure))
    rows, columns = np.nonzero((pixels_of(figure)[40:, :400].astype(int) @ (1, -1, -1)) > 100)
    leftmost = columns.argmin()  # of the red pixels: the late trajectory's cross
    assert chart.trajectory_at(columns[leftmost], 230 - 40 - rows[leftmost]).number == 1
    assert chart.trajectory_at(1090, 5) is None


def test_an_empty_search_says_what_to_do():
    figure = tab()
    assert draw_search(figure, History(), "").trajectory_at(100, 100) is None
    assert texts_of(figure)[0].startswith("Optimise (F5)")


def test_the_time_axis_puts_days_off_between_an_end_and_the_next_start():
    axis = TimeAxis(with_heading(tee(), "East", due=dt.date(2026, 1, 10)), 12)
    assert (axis.end(5), axis.start(5), axis.end(5.25), axis.due("East")) == (5, 7, 7.25, 6)
    assert axis.days_off() == [5, 6, 12, 13]
    assert axis.ticks(3)[:2] == [(0, "5", "Jan 2026"), (7, "12", "")]


@pytest.mark.parametrize("calendar", [tee().calendar, None])
@pytest.mark.parametrize("days", [0.01, 1, 9, 40, 300, 4000, 1e6, 1e12])
def test_ticks_suit_any_length_of_plan(calendar, days):
    axis = TimeAxis(replace(tee(), calendar=calendar), days)
    places = [tick.position for tick in axis.ticks(20)]
    assert 1 <= len(places) <= 29
    assert all(0 <= before < after <= axis.length for before, after in pairwise(places))


def test_text_is_measured_as_matplotlib_draws_it():
    text = "Chodnik 1118 żółć"
    drawn, _, _ = TextToPath().get_text_width_height_descent(
        text, fonts.font(fonts.families_for(text), 10, False), False
    )
    assert fonts.width_of(text, 10) == pytest.approx(drawn, rel=0.03)


def test_long_text_is_cut_in_the_middle_or_wrapped():
    cut = fonts.shortened("Main gate road of panel 1118 north", 90, 8)
    assert (cut[:9], cut[-5:], "…" in cut, fonts.width_of(cut, 8) <= 90) == ("Main gate", "north", True, True)
    assert list(fonts.wrapped("Main gate road", 45, 8)) == ["Main gate", "road"]
    assert "".join(fonts.wrapped("W" * 30, 45, 8)) == "W" * 30


def test_finish_keeps_dollars_from_being_read_as_mathematics():
    figure = new_figure(200, 100)
    title = figure.add_subplot().set_title("$\\nonsense{$\x01")
    finish(figure, dark=True)
    FigureCanvasAgg(figure).draw()
    assert (title.get_text(), title.get_color()) == ("$\\nonsense{$ ", DARK.ink)
