"""Where a plan's money and time go: by machine, over time, and against the due dates."""

import math
from collections.abc import Sequence
from functools import partial
from itertools import pairwise

import numpy as np
from matplotlib.figure import Figure

from mineplanner.charts.canvas import TEXT_SIZE, Box, Canvas, paint_figure
from mineplanner.charts.fonts import width_of
from mineplanner.charts.labels import compact_number, with_unit
from mineplanner.charts.palette import Theme, machine_colours, theme_for
from mineplanner.charts.plot import (
    AXIS_HEIGHT,
    LINE,
    Key,
    Plot,
    padded,
    panel_title,
    status_line,
    time_axis_below,
    with_value_axis,
)
from mineplanner.charts.projection import Floats
from mineplanner.charts.time_axis import TimeAxis
from mineplanner.model.figures import MachineFigures, days_late, due_margins, fleet_figures, is_late
from mineplanner.model.project import Project
from mineplanner.model.reporting.accrual import Accrual
from mineplanner.model.schedule import COST_PARTS, Schedule
from mineplanner.model.wording import number

GAP = 16.0
LOWEST_ROW, HIGHEST_ROW = 7.0, 22.0
SAMPLES = 160


def draw_costs(figure: Figure, project: Project, schedule: Schedule, *, dark: bool = False) -> None:
    paint_figure(
        figure, theme_for(dark), lambda canvas: paint_costs(canvas, canvas.box.inset(8, 5, 12, 2), project, schedule)
    )


def paint_costs(canvas: Canvas, box: Box, project: Project, schedule: Schedule) -> None:
    """Paint the cost charts: in one row where the box is wide and low, as in the window, and otherwise in two."""
    if not schedule.tasks:
        canvas.note(box, "Nothing is left to do, so there are no costs.")
        return
    if box.width > 2.9 * box.height:
        fleet, cost, metres, margins = box.columns((3.5, 1.9, 1.8, 2.1), GAP)
    else:
        rows = max(len(project.machines), len(project.due_times))
        height = min(box.height / 2, max(box.height / 4, 3 * LINE + HIGHEST_ROW * rows))
        upper, lower = box.rows((height, box.height - height), GAP)
        (fleet, margins), (cost, metres) = upper.columns((3, 2), 2 * GAP), lower.columns((3, 2), 2 * GAP)
    _paint_fleet(canvas, fleet, project, fleet_figures(project, schedule))
    _paint_cumulative(canvas, cost, metres, project, schedule)
    _paint_margins(canvas, margins, project, schedule)


def cost_keys(theme: Theme, *, with_late: bool = False) -> list[Key]:
    """Return a legend key for each of `COST_PARTS`."""
    colours = (theme.accent, theme.transport, theme.faint, theme.late)
    return [Key(part, colour) for part, colour in zip(COST_PARTS, colours, strict=True) if with_late or part != "late"]


class _BarRows:
    """Named rows of bars. Where they are too low for text, only some are named."""

    def __init__(self, canvas: Canvas, box: Box, names: Sequence[str]) -> None:
        self._canvas = canvas
        self._height = min(HIGHEST_ROW, box.height / len(names))
        self._named = slice(None, None, math.ceil(LOWEST_ROW / self._height))
        self._size = min(TEXT_SIZE, self._height * self._named.step - 1)
        self._middles = box.top + self._height * (np.arange(len(names)) + 0.5)
        room = min(0.52 * box.width, self.width_of(names))
        self.box = box.inset(left=room + 4)
        for y, name in zip(self._middles[self._named], names[self._named], strict=True):
            canvas.text(box.left + room, y, name, size=self._size, align="right", room=room)

    def width_of(self, texts: Sequence[str]) -> float:
        return max(width_of(text, self._size) for text in texts[self._named])

    def bars(self, lefts: Floats, rights: Floats, colours: str | Sequence[str]) -> None:
        half = self._height * (0.36 if self._height > 3 else 0.5)
        edges = np.broadcast_arrays(lefts, self._middles - half, rights, self._middles + half)
        self._canvas.boxes(np.column_stack(edges), colours)

    def values(self, right: float, texts: Sequence[str], colours: Sequence[str] | None = None) -> None:
        for row in range(len(texts))[self._named]:
            colour = colours[row] if colours else self._canvas.theme.muted
            self._canvas.text(right, self._middles[row], texts[row], size=self._size, colour=colour, align="right")


def _paint_fleet(canvas: Canvas, box: Box, project: Project, fleet: list[MachineFigures]) -> None:
    if not fleet:
        canvas.note(box, "The project has no machines.")
        return
    narrow = max(0.24 * box.width, 52)
    costs_box, use_box = box.columns((max(narrow, box.width - narrow - GAP / 2), narrow), GAP / 2)
    keys = cost_keys(canvas.theme)
    body = panel_title(canvas, costs_box, with_unit("Cost by machine", project.currency), keys)
    rows = _BarRows(canvas, body, [figures.machine for figures in fleet])
    stacked = np.cumsum([(0, each.cost.driving, each.cost.transport, each.cost.idle) for each in fleet], axis=1).T
    totals = [compact_number(each.cost.total, 2 if each.cost.total >= 1e6 else 0) for each in fleet]
    plot = Plot(rows.box.inset(right=rows.width_of(totals) + 4), (0, stacked.max() or 1))
    for key, (before, after) in zip(keys, pairwise(stacked), strict=True):
        rows.bars(plot.x(before), plot.x(after), key.colour)
    rows.values(body.right, totals)

    panel_title(canvas, use_box, "Utilisation")
    plot = Plot(use_box.inset(right=rows.width_of(["100%"]) + 3), (0, 1))
    rows.bars(plot.x(0), plot.x(1), canvas.theme.grid)
    rows.bars(plot.x(0), plot.x([each.utilisation for each in fleet]), list(machine_colours(project).values()))
    rows.values(use_box.right, [f"{each.utilisation:.0%}" for each in fleet])


def _paint_cumulative(canvas: Canvas, cost_box: Box, metres_box: Box, project: Project, schedule: Schedule) -> None:
    axis = TimeAxis(project, schedule.makespan)
    times = np.linspace(0, schedule.makespan, SAMPLES)
    if len(schedule.tasks) < SAMPLES:
        times = np.union1d(times, [time for task in schedule.tasks for time in (task.start, task.end)])
    sums = Accrual(project, schedule).total(np.concatenate(([0.0], times)))
    curves = partial(_paint_curves, canvas, axis, schedule.status, np.array([axis.end(time) for time in times]))
    keys = cost_keys(canvas.theme, with_late=schedule.cost.late > 0)
    body = panel_title(canvas, cost_box, with_unit("Cumulative cost", project.currency), keys[3:])
    curves(body, [getattr(sums, key.label).cumsum() for key in keys], [key.colour for key in keys])
    curves(panel_title(canvas, metres_box, "Cumulative metres"), [sums.metres.cumsum()], [canvas.theme.good])


def _paint_curves(
    canvas: Canvas,
    axis: TimeAxis,
    status: float | None,
    days: Floats,
    box: Box,
    parts: list[Floats],
    colours: list[str],
) -> None:
    levels = np.cumsum([np.zeros_like(days), *parts], axis=0)
    plot = with_value_axis(canvas, box.inset(bottom=AXIS_HEIGHT), (0, axis.length), (0, levels.max() * 1.05 or 1))
    edges = [plot.points(days, level) for level in levels]
    canvas.areas([np.vstack((lower, upper[::-1])) for lower, upper in pairwise(edges)], colours)
    if status is not None:
        status_line(canvas, plot, axis.end(status))
    time_axis_below(canvas, plot, axis)


def _paint_margins(canvas: Canvas, box: Box, project: Project, schedule: Schedule) -> None:
    margins = dict(sorted(due_margins(project, schedule).items(), key=lambda item: item[1]))
    late, theme, title = days_late(project, schedule), canvas.theme, "Margin to due dates (days)"
    colours = [
        theme.late if name in late else theme.warning if is_late(margins[name]) else theme.good for name in margins
    ]
    values = list(margins.values())
    if not margins:
        canvas.note(panel_title(canvas, box, title), "Nothing has a due date.")
    elif len(margins) * (LOWEST_ROW + 1) <= box.height - LINE - 5:
        rows = _BarRows(canvas, panel_title(canvas, box, title), [project.work_by_id[name].label for name in margins])
        texts = [f"{number(-days)} late" if is_late(days) else number(days) for days in values]
        plot = Plot(rows.box.inset(right=rows.width_of(texts) + 4), padded(min(0, *values), max(0, *values), 0.02))
        rows.bars(plot.x(0) - 0.4, plot.x(0) + 0.4, colours)
        rows.bars(plot.x(0), plot.x(values), colours)
        rows.values(box.right, texts, [theme.muted if colour == theme.good else colour for colour in colours])
    else:
        # For more due dates than there are rows: a mark for each, at the time when its work is finished.
        kinds = [("on time", theme.good, "o"), ("over target", theme.warning, "+"), ("late", theme.late, "x")]
        keys = [
            Key(f"{count:,} {kind}", colour, sign) for kind, colour, sign in kinds if (count := colours.count(colour))
        ]
        axis, span = TimeAxis(project, schedule.makespan), padded(min(0, *values), max(0, *values))
        plot = with_value_axis(
            canvas, panel_title(canvas, box, title, keys).inset(bottom=AXIS_HEIGHT), (0, axis.length), span
        )
        canvas.lines([plot.points(plot.x_range, (0, 0))], theme.muted, 0.8)
        points = plot.points([axis.end(schedule.work[name].end) for name in margins], values)
        for key in keys:
            canvas.marks(points[np.array(colours) == key.colour], key.sign, key.colour, 2 if key.sign == "o" else 3.5)
        time_axis_below(canvas, plot, axis)
