"""The studies' charts: cost against finish for each fleet, the chances of a plan, and a replan beside the old plan."""

import math
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from mineplanner.charts.canvas import TEXT_SIZE, Box, Canvas
from mineplanner.charts.fonts import width_of
from mineplanner.charts.labels import with_unit
from mineplanner.charts.palette import ink_on
from mineplanner.charts.plot import (
    AXIS_HEIGHT,
    LINE,
    Key,
    Plot,
    number_axis,
    padded,
    panel_title,
    time_axis_below,
    with_value_axis,
)
from mineplanner.charts.projection import Floats
from mineplanner.charts.time_axis import TimeAxis
from mineplanner.model.figures import days_late
from mineplanner.model.profiles import lanes
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive, JobTask, Schedule, WorkTask
from mineplanner.model.wording import end_text

GAP = 18.0
LOWEST_ROW, HIGHEST_ROW = 10.0, 20.0
HIGHEST_LANE = 44.0
BINS = 40
JOBS_ROW = "Jobs"


class Dot(NamedTuple):
    label: str
    finish: float
    cost: float
    is_on_time: bool


class Bar(NamedTuple):
    """A labelled bar, filled to `share`, which is from 0 to 1."""

    label: str
    share: float
    text: str
    is_alarming: bool = False


def paint_fleets(
    canvas: Canvas, box: Box, project: Project, dots: Sequence[Dot], best: Dot | None, legend: str
) -> None:
    theme = canvas.theme
    keys = [Key("on time", theme.accent, "o"), Key("late", theme.late, "x"), Key("cheapest on time", theme.good, "*")]
    body = panel_title(canvas, box, with_unit("Cost against finish", project.currency), keys)
    if not dots:
        canvas.note(body, "No mix has a plan.")
        return
    canvas.text(body.left, body.top, f"Machines: {legend}", colour=theme.muted, room=body.width)
    ends, costs = [dot.finish for dot in dots], [dot.cost for dot in dots]
    span = padded(min(ends), max(ends), 0.12)
    frame = body.inset(top=LINE, bottom=AXIS_HEIGHT)
    plot = with_value_axis(canvas, frame, (max(0.0, span[0]), span[1]), padded(min(costs), max(costs), 0.1))
    _finish_axis(canvas, plot, project)
    points, on_time = plot.points(ends, costs), np.array([dot.is_on_time for dot in dots])
    is_best = np.array([dot is best for dot in dots])
    canvas.marks(points[~on_time], "x", theme.late, 5)
    canvas.marks(points[on_time & ~is_best], "o", theme.accent, 5)
    canvas.marks(points[is_best], "*", theme.good, 11)
    by_priority = sorted(range(len(dots)), key=lambda row: (not is_best[row], not on_time[row], costs[row]))
    _label_points(canvas, plot.box, [(dots[row].label, points[row, 0], points[row, 1]) for row in by_priority])


def _label_points(canvas: Canvas, box: Box, labels: Sequence[tuple[str, float, float]]) -> None:
    """Write each label beside its point where there is room. The earlier ones get the room first."""
    taken = [Box(x - 3, y - 3, x + 3, y + 3) for _, x, y in labels]
    for text, x, y in labels:
        width = width_of(text, TEXT_SIZE)
        places = ((x + 7, y), (x - 7 - width, y), (x - width / 2, y - 10), (x - width / 2, y + 10))
        for left, middle in places:
            room = Box(left, middle - 4, left + width, middle + 4)
            if box.left <= left <= box.right - width and not any(_overlap(room, other) for other in taken):
                canvas.text(left, middle, text)
                taken.append(room)
                break


def _overlap(one: Box, other: Box) -> bool:
    return one.left < other.right and other.left < one.right and one.top < other.bottom and other.top < one.bottom


def _finish_axis(canvas: Canvas, plot: Plot, project: Project) -> None:
    """Write dates at even steps of working time, for an axis that does not begin at the project's start."""
    if project.calendar is None:
        number_axis(canvas, plot, "finish (working days)")
        return
    (first, last), (left, _, right, y) = plot.x_range, plot.box
    step = max(1, math.ceil((last - first) / max(1.0, plot.box.width / 62)))
    days = range(max(1, math.ceil(first)), math.floor(last) + 1, step)
    canvas.lines([[(left, y), (right, y)], *([(x, y), (x, y + 2.5)] for x in plot.x(list(days)))], canvas.theme.faint)
    for day in days:
        text, x = end_text(project, day), float(plot.x(day))
        if canvas.box.left < x - width_of(text, TEXT_SIZE) / 2 and x + width_of(text, TEXT_SIZE) / 2 < canvas.box.right:
            canvas.text(x, y + 8, text, colour=canvas.theme.muted, align="centre")
    canvas.text(plot.box.centre[0], y + 7 + LINE, "finish", colour=canvas.theme.muted, align="centre")


def paint_risk(
    canvas: Canvas,
    box: Box,
    project: Project,
    planned: float,
    ends: Floats,
    dates: Sequence[Bar],
    causes: Sequence[Bar],
) -> None:
    upper, lower = box.rows((1, 1.15), GAP / 2)
    left, right = upper.columns((1, 1), GAP)
    _paint_bars(canvas, panel_title(canvas, left, "Chance of meeting each date"), dates, "No work has a due date.")
    _paint_bars(
        canvas, panel_title(canvas, right, "Causes of a miss (% of replays)"), causes, "No replay misses a date."
    )
    _paint_finishes(canvas, lower, project, planned, ends)


def _paint_bars(canvas: Canvas, box: Box, bars: Sequence[Bar], when_empty: str) -> None:
    """Paint as many of the first bars as there is room for."""
    if not bars:
        canvas.note(box, when_empty)
        return
    room = max(2, int(box.height / LOWEST_ROW))
    shown, theme = bars if len(bars) <= room else bars[: room - 1], canvas.theme
    height = min(HIGHEST_ROW, box.height / min(room, len(bars)))
    names = min(0.4 * box.width, max(width_of(bar.label, TEXT_SIZE) for bar in shown) + 1)
    left, right = box.left + names + 8, box.right - width_of(">99.9%", TEXT_SIZE) - 4
    for row, bar in enumerate(shown):
        y, half = box.top + height * (row + 0.5), 0.36 * height
        canvas.text(left - 8, y, bar.label, align="right", room=names)
        track, filled = (Box(left, y - half, left + share * (right - left), y + half) for share in (1, bar.share))
        canvas.boxes([track, filled], [theme.band, theme.late if bar.is_alarming else theme.accent])
        canvas.text(box.right, y, bar.text, colour=theme.muted, align="right")
    if hidden := len(bars) - len(shown):
        canvas.text(left, box.top + height * (len(shown) + 0.5), f"and {hidden:,} more", colour=theme.muted)


def _paint_finishes(canvas: Canvas, box: Box, project: Project, planned: float, ends: Floats) -> None:
    theme = canvas.theme
    keys = [Key("planned", theme.ink, "line"), Key("P10, P50, P90", theme.muted, "dashes")]
    body = panel_title(canvas, box, "Finish of the last work (% of replays)", keys)
    first, last = padded(min(planned, ends.min()), max(planned, ends.max()))
    counts, edges = np.histogram(ends, BINS, (first, last))
    shares = 100 * counts / len(ends)
    plot = with_value_axis(canvas, body.inset(bottom=AXIS_HEIGHT), (first, last), (0, 1.08 * shares.max()))
    corners = (plot.x(edges[:-1]) + 0.3, plot.y(shares), plot.x(edges[1:]) - 0.3, plot.y(0 * shares))
    canvas.boxes(np.column_stack(corners), theme.accent)
    percentiles = np.percentile(ends, (10, 50, 90))
    canvas.lines([plot.points((day, day), plot.y_range) for day in percentiles], theme.muted, 1, dashed=True)
    canvas.lines([plot.points((planned, planned), plot.y_range)], theme.ink, 1.2)
    _finish_axis(canvas, plot, project)


def paint_replan(
    canvas: Canvas, box: Box, project: Project, old: Schedule, new: Schedule, at: float, moved: Collection[str]
) -> None:
    """Paint a row for each machine and one for the jobs, with the old plan above the new.

    `project` is the old plan's.
    """
    theme, axis = canvas.theme, TimeAxis(project, max(old.makespan, new.makespan, 1.0))
    keys = [Key("old plan", theme.faint), Key("moved", theme.transport), Key("unchanged", theme.accent)]
    keys += [Key("late", theme.late, "v"), Key("past, fixed", theme.muted, "hatch")]
    body = panel_title(canvas, box, "Old and new plan", keys).inset(bottom=AXIS_HEIGHT)
    rows = [*(machine.id for machine in project.machines), *[JOBS_ROW] * bool(new.jobs)]
    height = min(HIGHEST_LANE, body.height / max(1, len(rows)))
    names = min(0.2 * body.width, max((width_of(name, TEXT_SIZE) for name in rows), default=0) + 1)
    plot = Plot(body.inset(left=names + 5), (0, axis.length))
    now = float(plot.x(axis.end(min(at, axis.length))))
    canvas.boxes([plot.box._replace(right=now)], theme.band, edge=theme.grid, hatch="////")
    for row, name in list(enumerate(rows))[:: math.ceil(TEXT_SIZE / height)]:
        canvas.text(plot.box.left - 5, body.top + (row + 0.55) * height, name, align="right", room=names)

    def bars(plan: Schedule, upper: float, lower: float) -> dict[WorkTask, Box]:
        """Return each task's box in this band of its row, which work done side by side shares."""
        drives: list[Sequence[WorkTask]] = [
            [task for task in plan.tasks_of(each.id) if isinstance(task, Drive)] for each in project.machines
        ]
        jobs = [task for task in plan.tasks if isinstance(task, JobTask)]
        boxes: dict[WorkTask, Box] = {}
        for row, tasks in enumerate([*drives, jobs]):
            lane_of = lanes(tasks)
            thickness = (lower - upper) * height / (max(lane_of, default=0) + 1)
            for task, lane in zip(tasks, lane_of, strict=True):
                left, right = plot.x((axis.start(task.start), axis.end(task.end))).tolist()
                top = body.top + (row + upper) * height + lane * thickness
                boxes[task] = Box(left, top, max(left + 0.4, right), top + thickness)
        return boxes

    edge = theme.paper if len(old.drives) < len(rows) * plot.box.width / 6 else "none"
    canvas.boxes(list(bars(old, 0.12, 0.3).values()), theme.faint, edge=edge)
    boxes = bars(new, 0.36, 0.88)
    colours = [theme.transport if task.work in moved else theme.accent for task in boxes]
    canvas.boxes(list(boxes.values()), colours, edge=edge)
    for (task, each), colour in zip(boxes.items(), colours, strict=True):
        fitting = (
            name
            for name in (project.work_by_id[task.work].label, task.work)
            if width_of(name, TEXT_SIZE) < each.width - 2
        )
        if each.height > TEXT_SIZE and (name := next(fitting, "")):
            canvas.text(*each.centre, name, colour=ink_on(colour), align="centre")
    late = [boxes[new.work[name]] for name in days_late(project, new)]
    canvas.marks([(each.right, each.top - 2) for each in late], "v", theme.late, 5)
    canvas.lines([[(now, plot.box.top), (now, plot.box.bottom)]], theme.ink, 1.2)
    time_axis_below(canvas, plot, axis)
