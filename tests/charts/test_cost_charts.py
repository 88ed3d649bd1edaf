from mineplanner.charts.cost_charts import draw_costs
from tests.charts.samples import blank_figure
from tests.figures import texts_of
from tests.files.exporting.plans import finished_tee, late_tee


def test_costs_show_the_plans_figures_and_replace_what_was_there():
    figure = blank_figure()
    draw_costs(figure, *finished_tee())
    assert texts_of(figure) == ["Nothing is left to do, so there are no costs."]
    draw_costs(figure, *late_tee())
    assert {"RH-1", "922k", "95%", "DB-1", "110k", "54%", "East", "5 late"} <= set(texts_of(figure))
    assert len(figure.artists) == 1
