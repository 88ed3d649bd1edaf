"""The search made visible: every trajectory's cost, the improvement that followed, and the weights as learned."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from mineplanner.charts.fonts import width_of
from mineplanner.charts.palette import theme_for
from mineplanner.charts.plot import LINE, Floats, Key, Plot, Range, heading, number_axis, padded, with_value_axis
from mineplanner.charts.sheet import TEXT_SIZE, Box, Sheet, show
from mineplanner.charts.text import titled
from mineplanner.model.criterion import MAX_WEIGHT, TERMS
from mineplanner.model.values import TIME_TOLERANCE
from mineplanner.model.wording import number
from mineplanner.search.results import History, Trajectory

CLICK_RADIUS = 6.0
# A few wild trials would flatten all the rest, so the dearest lie on the chart's upper edge.
PERCENT_IN_VIEW = 97
AXIS_HEIGHT = 2 * LINE + 2
NARROWEST_WEIGHTS = 175.0


def draw_search(
    figure: Figure, history: History, currency: str, *, selected: int | None = None, dark: bool = False
) -> "SearchChart":
    """`selected` is the number of a trajectory to ring."""
    return SearchChart(figure, history, currency, selected, dark)


class SearchChart:
    def __init__(self, figure: Figure, history: History, currency: str, selected: int | None, dark: bool) -> None:
        self._figure, self._history, self._currency, self._selected = figure, history, currency, selected
        self._trajectories = sorted(history.trajectories, key=lambda each: each.number)
        self._bests = [each for each in self._trajectories if each.is_new_best]
        self._last = max(history.trajectory_count, 1, *(each.number for each in self._trajectories[-1:]))
        self._places = np.empty((0, 2))
        self._drawing = show(figure, theme_for(dark), self._paint)

    def trajectory_at(self, x: float, y: float) -> Trajectory | None:
        """The trajectory nearest to a mouse event's pixels, if it is near enough."""
        height, scale = self._drawing.sheet.box.height, 72 / self._figure.dpi
        distances = np.hypot(*(self._places - (x * scale, height - y * scale)).T)
        return self._trajectories[distances.argmin()] if np.any(distances <= CLICK_RADIUS) else None

    def _paint(self, sheet: Sheet) -> None:
        box = sheet.box.inset(8, 5, 12, 2)
        if not self._trajectories:
            sheet.note(box, "Optimise (F5) to see each trial plan's cost, and the weights as they are learned.")
            return
        width = min(0.5 * box.width, max(0.33 * box.width, NARROWEST_WEIGHTS))
        is_wide = box.width > 1.7 * box.height
        costs, weights = box.columns((box.width - width, width), 14) if is_wide else box.rows((1, 1), 8)
        if self._history.improvements:
            costs, improvement = costs.columns((2, 1), 14)
            self._improvement(sheet, improvement)
        self._learning(sheet, costs)
        keys = [Key("tried", sheet.theme.faint, "."), Key("best so far", sheet.theme.accent, "line")]
        self._weights(sheet, heading(sheet, weights, "Weights", keys))

    @property
    def _numbers(self) -> Range:
        return (0, self._last * 1.02 + 0.5)

    def _learning(self, sheet: Sheet, box: Box) -> None:
        theme, trajectories = sheet.theme, self._trajectories
        on_time = np.array([each.admissible for each in trajectories])
        abandoned = np.array([each.abandoned for each in trajectories])
        kinds = [
            (Key("late", theme.late, "x"), ~on_time & ~abandoned, 3.0),
            (Key("on time", theme.accent, "o"), on_time, 2.0),
            (Key("abandoned", theme.faint, "|"), abandoned, 4.0),
        ]
        keys = [*(key for key, which, _ in kinds if which.any()), Key("best so far", theme.ink, "line")]
        body = heading(sheet, box, titled("Learning: cost", self._currency), keys).inset(bottom=AXIS_HEIGHT)
        costs = np.array([each.cost.total for each in trajectories])
        plot = with_value_axis(sheet, body, self._numbers, self._cost_range(costs[~abandoned]))
        # An abandoned trajectory has no final cost: all that is known is that it would have been dearer.
        self._places = plot.points([each.number for each in trajectories], np.where(abandoned, np.inf, costs))
        for key, which, size in kinds:
            sheet.marks(self._places[which], key.sign, key.colour, size if len(trajectories) > 60 else size + 1.5)
        steps = [(each.number, each.cost.total, each.days_late) for each in self._bests]
        _best_so_far(sheet, plot, steps, self._last)
        ringed = [each.number == self._selected for each in trajectories]
        sheet.marks(self._places[ringed], "o", theme.ink, 9, hollow=True)
        number_axis(sheet, plot, "trajectory", least_step=1)

    def _cost_range(self, finished: Floats) -> Range:
        if not len(finished):
            return (0, 1)
        highest = np.percentile(finished, PERCENT_IN_VIEW) if len(finished) > 30 else finished.max()
        return padded(finished.min(), max([highest, *(each.cost.total for each in self._bests)]), 0.08)

    def _improvement(self, sheet: Sheet, box: Box) -> None:
        steps = [(each.seconds, each.cost, each.days_late) for each in self._history.improvements]
        steps[:0] = [(steps[0][0], each.cost.total, each.days_late) for each in self._bests[-1:]]
        seconds, costs, days_late = zip(*steps, strict=True)
        keys = [Key("late", sheet.theme.late, "dashes")] if max(days_late) > TIME_TOLERANCE else []
        body = heading(sheet, box, "Improvement", keys).inset(bottom=AXIS_HEIGHT)
        span = (seconds[0], max(seconds[-1], seconds[0] + 0.1))
        plot = with_value_axis(sheet, body, padded(*span, 0.02), padded(min(costs), max(costs), 0.08))
        _best_so_far(sheet, plot, steps, span[1])
        number_axis(sheet, plot, "seconds")

    def _weights(self, sheet: Sheet, box: Box) -> None:
        theme, box = sheet.theme, box.inset(bottom=AXIS_HEIGHT)
        names = [f"{term.label} {term.symbol}" if box.width > NARROWEST_WEIGHTS else term.label for term in TERMS]
        room = min(0.58 * box.width, max(width_of(name, TEXT_SIZE) for name in names))
        strips = box.inset(left=room + 5, right=22).rows([1] * len(TERMS), 3)
        sheet.boxes(strips, theme.band)
        tried = np.array([(each.number, *each.weights) for each in self._trajectories]).T
        best = np.array([(each.number, *each.weights) for each in self._bests or self._trajectories[:1]]).T
        # By the square root, since a step from 0.2 to 0.5 matters as much as one from 6 to 8.
        plots = [Plot(strip, self._numbers, (0, MAX_WEIGHT**0.5)) for strip in strips]
        dots, lines = [], []
        for row, (name, plot) in enumerate(zip(names, plots, strict=True), start=1):
            dots.append(plot.points(tried[0], tried[row] ** 0.5))
            lines.append(_stairs(plot, best[0], best[row] ** 0.5, self._last))
            y = plot.box.centre[1]
            sheet.text(box.left + room, y, name, align="right", room=room)
            sheet.text(box.right, y, number(round(best[row, -1], 2), 2), align="right")
        sheet.marks(np.vstack(dots), ".", theme.faint, 0.6)
        sheet.lines(lines, theme.accent, 1.3)
        if self._selected is not None:
            x = float(plots[0].x(self._selected))
            sheet.lines([[(x, box.top), (x, box.bottom)]], theme.ink)
        number_axis(sheet, plots[-1], "trajectory", least_step=1)


def _best_so_far(sheet: Sheet, plot: Plot, steps: Sequence[tuple[float, float, float]], until: float) -> None:
    """Each step is a place, a cost and the days late. Dashed while late: the cost may then rise as lateness falls."""
    if not steps:
        return
    places, costs, days_late = np.array(steps).T
    stairs, late = _stairs(plot, places, costs, until), 2 * int((days_late > TIME_TOLERANCE).sum())
    if late:
        sheet.lines([stairs[: late + 1]], sheet.theme.late, 1.3, dashed=True)
    if late < len(stairs):
        sheet.lines([stairs[late:]], sheet.theme.ink, 1.3)


def _stairs(plot: Plot, places: Floats, values: Floats, until: float) -> Floats:
    return plot.points(np.append(np.repeat(places, 2)[1:], until), np.repeat(values, 2))
