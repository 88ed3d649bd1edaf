"""The course of a search: every trajectory's cost, the improvement that followed, and the weights as learned."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from mineplanner.charts.canvas import Box, Canvas, paint_figure
from mineplanner.charts.labels import with_unit
from mineplanner.charts.palette import theme_for
from mineplanner.charts.plot import (
    AXIS_HEIGHT,
    Key,
    Plot,
    Range,
    number_axis,
    padded,
    panel_title,
    value_grid,
    with_value_axis,
)
from mineplanner.charts.projection import Floats
from mineplanner.model.criterion import MAX_WEIGHT, TERMS, Term
from mineplanner.model.values import TIME_TOLERANCE
from mineplanner.model.wording import number
from mineplanner.search.results import History, Trajectory

CLICK_RADIUS = 6.0
# A few wild trials would flatten all the rest, so the dearest lie on the chart's upper edge.
PERCENT_IN_VIEW = 97
NARROWEST_WEIGHTS, NAME_WIDTH, VALUE_WIDTH, WEIGHT_SIZE = 120.0, 96.0, 18.0, 7.0


def draw_search(
    figure: Figure, history: History, currency: str, *, selected: int | None = None, dark: bool = False
) -> "SearchChart":
    """Draw the search on a figure, and return the chart. `selected` is the number of a trajectory to ring."""
    return SearchChart(figure, history, currency, selected, dark)


class SearchChart:
    def __init__(self, figure: Figure, history: History, currency: str, selected: int | None, dark: bool) -> None:
        self._figure, self._history, self._currency, self._selected = figure, history, currency, selected
        self._trajectories = sorted(history.trajectories, key=lambda each: each.number)
        self._bests = [each for each in self._trajectories if each.is_new_best]
        self._last = max(history.trajectory_count, 1, *(each.number for each in self._trajectories[-1:]))
        self._places = np.empty((0, 2))
        self._artist = paint_figure(figure, theme_for(dark), self._paint)

    def trajectory_at(self, x: float, y: float) -> Trajectory | None:
        """Return the trajectory nearest to a mouse event's pixels, if it is near enough."""
        height, scale = self._artist.canvas.box.height, 72 / self._figure.dpi
        distances = np.hypot(*(self._places - (x * scale, height - y * scale)).T)
        return self._trajectories[distances.argmin()] if np.any(distances <= CLICK_RADIUS) else None

    def _paint(self, canvas: Canvas) -> None:
        box = canvas.box.inset(8, 5, 12, 2)
        if not self._trajectories:
            canvas.note(box, "Optimise (F5) to see each trial plan's cost, and the weights as they are learned.")
            return
        width = max(0.3 * box.width, min(0.4 * box.width, NARROWEST_WEIGHTS))
        costs, weights = box.columns((box.width - width, width), 16)
        self._paint_costs(canvas, costs)
        self._paint_weights(canvas, panel_title(canvas, weights, "Weights learned").inset(bottom=AXIS_HEIGHT))

    @property
    def _numbers(self) -> Range:
        return (0, self._last * 1.02 + 0.5)

    def _paint_costs(self, canvas: Canvas, box: Box) -> None:
        """Paint the costs during learning, and beside them to the same scale the improvement that followed."""
        theme, trajectories = canvas.theme, self._trajectories
        on_time = np.array([each.admissible for each in trajectories])
        abandoned = np.array([each.abandoned for each in trajectories])
        kinds = [
            (Key("late", theme.late, "x"), ~on_time & ~abandoned, 3.0),
            (Key("on time", theme.accent, "o"), on_time, 2.0),
            (Key("abandoned", theme.faint, "|"), abandoned, 4.0),
        ]
        keys = [*(key for key, which, _ in kinds if which.any()), Key("best", theme.ink, "line")]
        body = panel_title(canvas, box, with_unit("Cost", self._currency), keys).inset(bottom=AXIS_HEIGHT)
        learning, improving = body.columns((7, 3), 12) if self._history.improvements else (body, None)
        costs = np.array([each.cost.total for each in trajectories])
        plot = with_value_axis(canvas, learning, self._numbers, self._cost_range(costs[~abandoned]))
        # An abandoned trajectory has no final cost: all that is known is that it would have been dearer.
        self._places = plot.points([each.number for each in trajectories], np.where(abandoned, np.inf, costs))
        for key, which, size in kinds:
            canvas.marks(self._places[which], key.sign, key.colour, size if len(trajectories) > 60 else size + 1.5)
        _paint_best_so_far(
            canvas, plot, [(each.number, each.cost.total, each.days_late) for each in self._bests], self._last
        )
        ringed = [each.number == self._selected for each in trajectories]
        canvas.marks(self._places[ringed], "o", theme.ink, 9, hollow=True)
        number_axis(canvas, plot, "learning: trajectory", least_step=1)
        if improving:
            self._paint_improvement(canvas, improving, plot.y_range)

    def _cost_range(self, finished: Floats) -> Range:
        costs = [*(each.cost.total for each in self._bests), *(each.cost for each in self._history.improvements)]
        if len(finished):
            costs += [finished.min(), np.percentile(finished, PERCENT_IN_VIEW if len(finished) > 30 else 100)]
        return padded(min(costs, default=0), max(costs, default=0), 0.08)

    def _paint_improvement(self, canvas: Canvas, box: Box, cost_range: Range) -> None:
        steps = [(each.seconds, each.cost, each.days_late) for each in self._history.improvements]
        steps[:0] = [(steps[0][0], each.cost.total, each.days_late) for each in self._bests[-1:]]
        first, last = steps[0][0], max(steps[-1][0], steps[0][0] + 1)
        plot = Plot(box, padded(first, last, 0.03), cost_range)
        canvas.boxes([box], canvas.theme.band)
        value_grid(canvas, plot)
        _paint_best_so_far(canvas, plot, steps, last)
        number_axis(canvas, plot, "improving: s")

    def _paint_weights(self, canvas: Canvas, box: Box) -> None:
        """Paint a strip for each weight, with dots for all that were tried and a line for the best trajectory's."""
        theme, rows = canvas.theme, box.rows([1] * len(TERMS), 2)
        tried = np.array([(each.number, *each.weights) for each in self._trajectories]).T
        best = np.array([(each.number, *each.weights) for each in self._bests or self._trajectories[:1]]).T
        strips = [_named_strip(canvas, *each) for each in zip(rows, TERMS, best[1:, -1], strict=True)]
        # By the square root, since a step from 0.2 to 0.5 matters as much as one from 6 to 8.
        plots = [Plot(strip, self._numbers, (0, MAX_WEIGHT**0.5)) for strip in strips]
        canvas.boxes(strips, theme.band)
        dots = [plot.points(tried[0], values**0.5) for plot, values in zip(plots, tried[1:], strict=True)]
        canvas.marks(np.vstack(dots), ".", theme.faint, 0.4)
        lines = [_stairs(plot, best[0], values**0.5, self._last) for plot, values in zip(plots, best[1:], strict=True)]
        canvas.lines(lines, theme.accent, 1.3)
        if self._selected is not None:
            x = float(plots[0].x(self._selected))
            canvas.lines([[(x, strip.top), (x, strip.bottom)] for strip in strips], theme.ink)
        number_axis(canvas, plots[-1], "trajectory", least_step=1)


def _named_strip(canvas: Canvas, row: Box, term: Term, weight: float) -> Box:
    """Write the name and the value beside the strip, or above it if the row is narrow. Return the strip."""
    is_wide = row.width > 2 * NAME_WIDTH
    y = row.centre[1] if is_wide else row.top + 4
    canvas.text(row.left, y, f"{term.symbol} {term.label}", size=WEIGHT_SIZE, room=row.width - VALUE_WIDTH)
    canvas.text(row.right, y, number(round(weight, 2), 2), size=WEIGHT_SIZE, align="right")
    return row.inset(left=NAME_WIDTH, right=VALUE_WIDTH + 3) if is_wide else row.inset(top=9)


def _paint_best_so_far(canvas: Canvas, plot: Plot, steps: Sequence[tuple[float, float, float]], until: float) -> None:
    """Paint steps of a place, a cost and the days late. They are dashed while late, when the cost may still rise."""
    if not steps:
        return
    places, costs, days_late = np.array(steps).T
    stairs, late = _stairs(plot, places, costs, until), 2 * int((days_late > TIME_TOLERANCE).sum())
    if late:
        canvas.lines([stairs[: late + 1]], canvas.theme.late, 1.3, dashed=True)
    if late < len(stairs):
        canvas.lines([stairs[late:]], canvas.theme.ink, 1.3)


def _stairs(plot: Plot, places: Floats, values: Floats, until: float) -> Floats:
    return plot.points(np.append(np.repeat(places, 2)[1:], until), np.repeat(values, 2))
