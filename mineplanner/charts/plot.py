"""What the charts have in common: scales, grids, titles and legends."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mineplanner.charts.canvas import TEXT_SIZE, Box, Canvas
from mineplanner.charts.fonts import width_of
from mineplanner.charts.labels import compact_number
from mineplanner.charts.projection import Floats
from mineplanner.charts.time_axis import TimeAxis, round_step
from mineplanner.model.wording import number

LINE = 11.0
TITLE_SIZE = 8.0
# The room that an axis takes below its plot.
AXIS_HEIGHT = 2 * LINE + 2

Range = tuple[float, float]


class Key(NamedTuple):
    """An entry of a legend. `sign` is "box", "hatch", "line", "dashes", or one of matplotlib's markers."""

    label: str
    colour: str
    sign: str = "box"


class Plot(NamedTuple):
    """A box with linear scales. What lies beyond them is drawn on the box's edge."""

    box: Box
    x_range: Range
    y_range: Range = (0.0, 1.0)

    def x(self, values: ArrayLike) -> Floats:
        return np.asarray(np.interp(np.asarray(values, float), self.x_range, (self.box.left, self.box.right)))

    def y(self, values: ArrayLike) -> Floats:
        return np.asarray(np.interp(np.asarray(values, float), self.y_range, (self.box.bottom, self.box.top)))

    def points(self, xs: ArrayLike, ys: ArrayLike) -> Floats:
        return np.column_stack((self.x(xs), self.y(ys)))


def padded(low: float, high: float, share: float = 0.06) -> Range:
    room = (high - low) * share if high - low > 1e-9 * abs(high) else abs(high) * 0.01 or 1.0
    return low - room, high + room


def value_ticks(span: Range, most: float, least_step: float = 0.0) -> list[tuple[float, str]]:
    """Return round values with their labels, which have as many digits as it takes to tell them apart."""
    low, high = span
    step = round_step(max((high - low) / max(2.0, most), least_step))
    values = [n * step for n in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]
    return [
        (value, compact_number(value, 6) if abs(value) >= 1e5 or step >= 1e3 else number(value, 6)) for value in values
    ]


def panel_title(canvas: Canvas, box: Box, title: str, keys: Sequence[Key] = ()) -> Box:
    """Write a panel's title with its legend beside it, or below if there is no room. Return the room left."""
    width = canvas.text(box.left, box.top + LINE / 2, title, size=TITLE_SIZE, bold=True, room=box.width) + 10
    beside = width + sum(_key_width(key) for key in keys) - 8 <= box.width
    below = legend(canvas, box.inset(left=width) if beside else box.inset(top=LINE), keys)
    return box.inset(top=max(LINE, below - box.top) + 5)


def legend_height(keys: Iterable[Key], width: float) -> float:
    return max((y + LINE for _, y in _key_places(keys, width)), default=0.0)


def legend(canvas: Canvas, box: Box, keys: Sequence[Key]) -> float:
    """Write the keys in lines from the box's top, and return the y at which they end."""
    swatches: list[tuple[Box, str]] = []
    for key, (left, top) in zip(keys, _key_places(keys, box.width), strict=True):
        x, y = box.left + left, box.top + top + LINE / 2
        swatch = Box(x, y - 3, x + 8, y + 3)
        if key.sign == "box":
            swatches.append((swatch, key.colour))
        elif key.sign == "hatch":
            canvas.boxes([swatch], canvas.theme.paper, edge=key.colour, hatch="//////")
        elif key.sign in ("line", "dashes"):
            canvas.lines([[(x, y), (x + 8, y)]], key.colour, 1.4, dashed=key.sign == "dashes")
        else:
            canvas.marks([swatch.centre], key.sign, key.colour, 6 if key.sign in "XP*" else 4)
        canvas.text(x + 11, y, key.label, colour=canvas.theme.muted, room=_key_width(key) - 19)
    canvas.boxes([swatch for swatch, _ in swatches], [colour for _, colour in swatches])
    return box.top + legend_height(keys, box.width)


def _key_width(key: Key) -> float:
    return min(width_of(key.label, TEXT_SIZE), 170) + 19


def _key_places(keys: Iterable[Key], width: float) -> Iterable[tuple[float, float]]:
    x = y = 0.0
    for key in keys:
        if x and x + _key_width(key) - 8 > width:
            x, y = 0.0, y + LINE
        yield x, y
        x += _key_width(key)


def with_value_axis(canvas: Canvas, box: Box, x_range: Range, y_range: Range) -> Plot:
    """Return a plot with a grid, and with values on its left. Its other axis is to be written below `box`."""
    ticks = value_ticks(y_range, min(6.0, box.height / 20))
    margin = max((width_of(label, TEXT_SIZE) for _, label in ticks), default=0.0) + 4
    plot = Plot(box.inset(left=margin), x_range, y_range)
    for value, label in ticks:
        canvas.text(plot.box.left - 4, float(plot.y(value)), label, colour=canvas.theme.muted, align="right")
    value_grid(canvas, plot)
    return plot


def value_grid(canvas: Canvas, plot: Plot) -> None:
    heights = plot.y([value for value, _ in value_ticks(plot.y_range, min(6.0, plot.box.height / 20))])
    canvas.lines([[(plot.box.left, y), (plot.box.right, y)] for y in heights], canvas.theme.grid)


def status_line(canvas: Canvas, plot: Plot, position: float) -> None:
    x = float(plot.x(position))
    canvas.lines([[(x, plot.box.top), (x, plot.box.bottom)]], canvas.theme.ink, 0.9)
    canvas.marks([(x, plot.box.top)], "v", canvas.theme.ink, 4)


def number_axis(canvas: Canvas, plot: Plot, name: str, least_step: float = 0.0) -> None:
    """Write an axis of numbers in the two lines below the plot."""
    ticks = value_ticks(plot.x_range, max(2.5, plot.box.width / 42), least_step)
    _baseline(canvas, plot, [value for value, _ in ticks])
    free_from = plot.box.left - 8
    for value, label in ticks:
        x, half = float(plot.x(value)), width_of(label, TEXT_SIZE) / 2
        if x - half >= free_from and x + half <= plot.box.right + 10:
            canvas.text(x, plot.box.bottom + 8, label, colour=canvas.theme.muted, align="centre")
            free_from = x + half + 3
    x, y = plot.box.centre[0], plot.box.bottom + 7 + LINE
    canvas.text(x, y, name, colour=canvas.theme.muted, align="centre", room=plot.box.width + 20)


def time_axis_below(canvas: Canvas, plot: Plot, axis: TimeAxis) -> None:
    """Write an axis of dates or working days in the two lines below the plot."""
    if axis.calendar is None:
        number_axis(canvas, plot, "working days")
        return
    ticks = axis.ticks(plot.box.width / 27)
    _baseline(canvas, plot, [tick.position for tick in ticks])
    free_from = -math.inf
    for tick in ticks:
        x, half = float(plot.x(tick.position)), width_of(tick.period, TEXT_SIZE) / 2
        canvas.text(x, plot.box.bottom + 8, tick.label, colour=canvas.theme.muted, align="centre")
        if tick.period and (x := min(x, plot.box.right + 6 - half)) - half > free_from:
            canvas.text(x, plot.box.bottom + 7 + LINE, tick.period, colour=canvas.theme.muted, align="centre")
            free_from = x + half + 4


def _baseline(canvas: Canvas, plot: Plot, ticks: Sequence[float]) -> None:
    left, _, right, y = plot.box
    canvas.lines([[(left, y), (right, y)], *([(x, y), (x, y + 2.5)] for x in plot.x(ticks))], canvas.theme.faint)
