"""Figures by period as bars, and their cumulative curves."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mineplanner.charts.canvas import TEXT_SIZE, Box, Canvas
from mineplanner.charts.cost_charts import cost_keys
from mineplanner.charts.fonts import width_of
from mineplanner.charts.palette import Theme, attribute_colours, machine_colours
from mineplanner.charts.plot import LINE, Key, Plot, legend, legend_height, panel_title, status_line, with_value_axis
from mineplanner.charts.projection import Floats
from mineplanner.model.reporting.accrual import IDLE_TIME
from mineplanner.model.reporting.baseline import MetresComparison
from mineplanner.model.reporting.period_report import Grouping, Measure, PeriodReport
from mineplanner.model.reporting.periods import Periods

GAP = 18.0
# More groups than this cannot be told apart, so the smallest are shown as one: their sum, or their mean.
MAX_SERIES = 12


class Series(NamedTuple):
    key: Key
    values: Floats


def paint_measure(canvas: Canvas, box: Box, report: PeriodReport, measure: Measure, grouping: Grouping | None) -> None:
    """Paint a measure by period: stacked bars and cumulative curves if it adds up, or else a line for each group."""
    series, periods, status = _series(canvas.theme, report, measure, grouping), report.periods, report.schedule.status
    keys = [each.key for each in series] if len(series) > 1 or grouping else []
    if measure is report.cost and report.present_cost is not None:
        keys.append(Key("present cost", canvas.theme.ink, "dashes"))
    box = _with_legend(canvas, box, keys)
    title = f"{measure.title}{' (%)' * (measure.kind == 'share')} by {periods.unit}"
    title += f" and {grouping.name}" if grouping else ""
    if not measure.adds_up:
        levels = [each.values * (100 if measure.kind == "share" else 1) for each in series]
        plot = _plot(canvas, panel_title(canvas, box, title), periods, np.nan_to_num(levels).max(initial=0))
        lines = [plot.points(np.arange(len(each)) + 0.5, each) for each in levels]
        canvas.lines(lines, _colours(series), 1.2)
        for line, colour in zip(lines, _colours(series), strict=True) if plot.box.width > 6 * len(periods.each) else ():
            canvas.marks(line, "o", colour, 2)
        _mark_status(canvas, plot, periods, status)
        return
    left, right = _halves(box)
    _mark_status(canvas, _stacked_bars(canvas, panel_title(canvas, left, title), periods, series), periods, status)
    plot = _stacked_curves(canvas, panel_title(canvas, right, "Cumulative"), periods, series)
    if measure is report.cost and report.present_cost is not None:
        canvas.lines([_curve(plot, report.present_cost)], canvas.theme.ink, 1.2, dashed=True)
    _mark_status(canvas, plot, periods, status)


def paint_against_baseline(canvas: Canvas, box: Box, metres: MetresComparison, status: float | None) -> None:
    theme, periods, planned = canvas.theme, metres.periods, metres.planned
    series = [Series(Key("actual", theme.good), metres.actual), Series(Key("forecast", theme.load), metres.forecast)]
    series = series[status is None :]
    left, right = _halves(
        _with_legend(canvas, box, [Key("planned", theme.ink, "line"), *(each.key for each in series)])
    )
    bars = _stacked_bars(canvas, panel_title(canvas, left, f"Metres by {periods.unit}"), periods, series, planned.max())
    canvas.lines([bars.points((row, row + 1), (value, value)) for row, value in enumerate(planned)], theme.ink, 1.3)
    curves = _stacked_curves(canvas, panel_title(canvas, right, "Cumulative"), periods, series, planned.sum())
    canvas.lines([_curve(curves, planned)], theme.ink, 1.3)
    for plot in (bars, curves):
        _mark_status(canvas, plot, periods, status)


def _series(theme: Theme, report: PeriodReport, measure: Measure, grouping: Grouping | None) -> list[Series]:
    if grouping is None and measure is report.cost:
        parts = zip(cost_keys(theme, with_late=True), report.cost_parts, strict=False)
        return [Series(key, part.values(report.total)) for key, part in parts]
    if grouping is None:
        return [Series(Key(measure.name, theme.accent), measure.values(report.total))]
    project, attribute = report.project, grouping.attribute
    colours = (attribute_colours(project, attribute) if attribute else machine_colours(project)) | {
        IDLE_TIME: theme.faint
    }
    groups = {name: measure.values(figures) for name, figures in report.series(measure, grouping).items()}
    largest = set(sorted(groups, key=lambda name: -np.nansum(groups[name]))[: MAX_SERIES - (len(groups) > MAX_SERIES)])
    series = [
        Series(Key(name, colours.get(name, theme.muted)), values) for name, values in groups.items() if name in largest
    ]
    if others := [values for name, values in groups.items() if name not in largest]:
        values = np.sum(others, axis=0) if measure.adds_up else np.nan_to_num(others).mean(axis=0)
        series.append(Series(Key(f"{len(others):,} others{'' if measure.adds_up else ', mean'}", theme.job), values))
    return series


def _colours(series: Sequence[Series]) -> list[str]:
    return [each.key.colour for each in series]


def _with_legend(canvas: Canvas, box: Box, keys: Sequence[Key]) -> Box:
    """Write the keys at the foot of the box, and return the room above them."""
    rest = box.inset(bottom=legend_height(keys, box.width) + 3)
    legend(canvas, box._replace(top=rest.bottom + 3), keys)
    return rest


def _halves(box: Box) -> list[Box]:
    return box.columns((3, 2), GAP) if box.width > 1.2 * box.height else box.rows((1, 1), GAP / 2)


def _plot(canvas: Canvas, box: Box, periods: Periods, highest: float) -> Plot:
    """Return a plot in which each period is 1 wide, with as many of their names below it as there is room for."""
    count = len(periods.each)
    plot = with_value_axis(canvas, box.inset(bottom=LINE + 2), (0, count), (0, 1.05 * highest or 1))
    width = max(width_of(period.short_name, TEXT_SIZE) for period in periods.each)
    for row in range(0, count, math.ceil((width + 6) * count / plot.box.width)):
        x, y = float(plot.x(row + 0.5)), plot.box.bottom
        if x + width / 2 <= box.right + 6:
            canvas.lines([[(x, y), (x, y + 2.5)]], canvas.theme.faint)
            canvas.text(x, y + 8, periods.each[row].short_name, colour=canvas.theme.muted, align="centre")
    return plot


def _levels(periods: Periods, series: Sequence[Series]) -> Floats:
    return np.cumsum([np.zeros(len(periods.each)), *(each.values for each in series)], axis=0)


def _stacked_bars(canvas: Canvas, box: Box, periods: Periods, series: Sequence[Series], least: float = 0) -> Plot:
    levels, rows = _levels(periods, series), np.arange(len(periods.each))
    plot = _plot(canvas, box, periods, max(least, levels.max()))
    gap = 0.12 if plot.box.width > 2.5 * len(rows) else 0.0
    for colour, (lower, upper) in zip(_colours(series), pairwise(levels), strict=True):
        bars = np.column_stack((plot.x(rows + gap), plot.y(upper), plot.x(rows + 1 - gap), plot.y(lower)))
        canvas.boxes(bars[upper > lower], colour)
    return plot


def _stacked_curves(canvas: Canvas, box: Box, periods: Periods, series: Sequence[Series], least: float = 0) -> Plot:
    levels = _levels(periods, series)
    plot = _plot(canvas, box, periods, max(least, levels[-1].sum()))
    curves = [_curve(plot, level) for level in levels]
    canvas.areas([np.vstack((lower, upper[::-1])) for lower, upper in pairwise(curves)], _colours(series))
    return plot


def _curve(plot: Plot, values: Floats) -> Floats:
    return plot.points(np.arange(len(values) + 1), np.concatenate(([0.0], values.cumsum())))


def _mark_status(canvas: Canvas, plot: Plot, periods: Periods, status: float | None) -> None:
    if status is not None:
        status_line(canvas, plot, float(np.interp(status, periods.edges, range(len(periods.edges)))))
