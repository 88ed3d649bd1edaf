"""Dragging work and downtime in the Gantt chart, with a preview of the re-timed plan."""

import datetime as dt
import math
from bisect import bisect_right
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QObject, QPointF, QRectF, Qt, QTimer

from mineplanner.gui.gantt.canvas import GanttCanvas
from mineplanner.gui.gantt.chart import Chart
from mineplanner.gui.gantt.frame import Frame, Hit
from mineplanner.gui.gantt.overlay import DragPreview
from mineplanner.gui.planning.comparison import change_text, is_worse
from mineplanner.gui.planning.manual_scheduling import TIME_STEP, ManualScheduler, Proposal
from mineplanner.model import wording
from mineplanner.model.fleet import Downtime
from mineplanner.model.problems import InputError
from mineplanner.model.schedule import Drive, Transport
from mineplanner.model.values import Moment

HANDLE_WIDTH = 4  # in pixels: the part of a downtime by which one of its ends is dragged
EDGE_SCROLL = 20  # in pixels: how far a zoomed chart scrolls with each move of a drag beyond its edge
NO_CHANGE = "No change: work starts as early as its place allows.\nDrag with Shift to hold it until a date."


class Drop(NamedTuple):
    """What a drop at one point would do. The plan is re-timed only when `key` changes. `work` is the dragged id."""

    key: object
    propose: Callable[[ManualScheduler], Proposal]
    outline: QRectF
    work: str = ""


class DropOutcome(NamedTuple):
    """The proposal for a drop, or None if it is refused, and a text about it. `role` names the text's colour."""

    key: object
    proposal: Proposal | None
    text: str
    role: str


class DragSession(QObject):
    """One drag, from the first move to the release. It re-times the plan for each place that the pointer asks for.

    The pointer is always read against `chart`, the chart from before the drag, at a frozen scale.
    """

    def __init__(self, canvas: GanttCanvas, scheduler: ManualScheduler, chart: Chart, hit: Hit, x: float) -> None:
        super().__init__(canvas)
        self.chart = chart
        self.outcome: DropOutcome | None = None
        self.preview: DragPreview | None = None
        self._canvas, self._scheduler = canvas, scheduler
        frame = canvas.frozen_frame = canvas.frame(chart)
        at = frame.position(x)
        self._drag = BarDrag(chart, hit.number, at) if hit.kind == "bar" else DowntimeDrag(chart, frame, hit.number, at)
        self._point, self._is_shifted = QPointF(), False
        self._timer = QTimer(self, singleShot=True, interval=0)
        self._timer.timeout.connect(self._update)
        canvas.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)

    def move_to(self, point: QPointF, is_shifted: bool) -> None:
        """Note the pointer. Re-timing waits for the queued moves, which a large mine could not keep up with."""
        self._point, self._is_shifted = point, is_shifted
        self._timer.start()

    def final_outcome(self) -> DropOutcome | None:
        """Return the outcome at the pointer's last position."""
        if self._timer.isActive():
            self._update()
        return self.outcome

    def close(self) -> None:
        self._timer.stop()
        self._canvas.frozen_frame = None
        self._canvas.invalidate_chart()
        self.deleteLater()

    def _update(self) -> None:
        canvas, point = self._canvas, self._point
        plot = canvas.frame(self.chart).plot
        right = (point.x() > plot.right()) - (point.x() < plot.left())
        down = (point.y() > plot.bottom()) - (point.y() < plot.top())
        canvas.pan(EDGE_SCROLL * right, EDGE_SCROLL * down)
        drop = self._drag.drop_at(canvas.frame(self.chart), point, self._is_shifted)
        if self.outcome is None or self.outcome.key != drop.key:
            self.outcome = self._try(drop)
            canvas.invalidate_chart()
        self.preview = DragPreview(drop.outline, point, self.outcome.text, self.outcome.role)
        canvas.viewport().update()

    def _try(self, drop: Drop) -> DropOutcome:
        try:
            proposal = drop.propose(self._scheduler)
        except InputError as error:
            return DropOutcome(drop.key, None, f"Not here: {error.problems[0]}", "error")
        plan = self.chart.plan
        before, after = plan.schedule, proposal.schedule
        if after.tasks == before.tasks and proposal.project == plan.source:
            return DropOutcome(drop.key, proposal, NO_CHANGE, "muted")
        start = f", starting on {wording.start_text(plan.project, after.work[drop.work].start)}" if drop.work else ""
        text = f"{proposal.step}{start}\n{change_text(plan.project, before, after) or 'same cost and dates'}"
        return DropOutcome(drop.key, proposal, text, "warning" if is_worse(before, after) else "good")


class BarDrag:
    """Moves a heading or a job to another place in its order, or to another machine. With Shift, it holds it."""

    def __init__(self, chart: Chart, bar: int, grabbed_at: float) -> None:
        task = chart.tasks[bar]
        assert not isinstance(task, Transport)
        self._chart, self._bar, self._task, self._grabbed_at = chart, bar, task, grabbed_at
        self._starts = [each.start for each in chart.schedule.work.values()]

    def drop_at(self, frame: Frame, point: QPointF, is_shifted: bool) -> Drop:
        chart, task = self._chart, self._task
        position = frame.position(point.x())
        left = max(0.0, chart.bars.lefts[self._bar] + position - self._grabbed_at)
        machine, line = self._machine_at(frame, point.y(), is_shifted)
        if is_shifted:
            left = float(round(left))
        outline = self._outline(frame, left, line)
        if chart.is_past(task):
            return Drop(None, partial(_refuse, "it was done by the status date"), outline)
        if is_shifted:
            until = chart.scale.day_at(left)
            return Drop(until, lambda scheduler: scheduler.hold([task.work], until), outline)
        passed, time = self._place_in_order(machine, chart.scale.time_at(position), chart.scale.time_at(left))
        key = (machine, passed, bisect_right(self._starts, time))
        return Drop(key, lambda scheduler: scheduler.move(task.work, time, machine), outline, task.work)

    def _machine_at(self, frame: Frame, y: float, keeps_machine: bool) -> tuple[str | None, int]:
        """Return the machine that the pointer asks for, and the first line that the bar would then lie in."""
        chart, task, own_line = self._chart, self._task, int(self._chart.bars.lines[self._bar])
        if not isinstance(task, Drive):
            return None, own_line
        if keeps_machine or not chart.arrangement.by_machine:
            return task.machine, own_line
        last_line = chart.rows.rows[len(chart.project.machines) - 1].lines[-1]
        row = chart.rows.at_line[min(max(0, frame.line_at(y)), last_line)]
        return row.id, own_line if row.id == task.machine else row.lines.start

    def _place_in_order(self, machine: str | None, pointer: float, start: float) -> tuple[int, float]:
        """Return how many drives' middles the pointer has passed, and the time nearest `start` that passes as many."""
        tasks = self._chart.schedule.tasks_of(machine) if machine else ()
        others = (
            task for task in tasks if isinstance(task, Drive) and not task.shared and task.work != self._task.work
        )
        middles = [-math.inf, *((task.start + task.end) / 2 for task in others), math.inf]
        passed = bisect_right(middles, pointer)
        return passed - 1, min(max(start, middles[passed - 1] + TIME_STEP), middles[passed] - TIME_STEP)

    def _outline(self, frame: Frame, left: float, line: int) -> QRectF:
        bar = self._chart.bars.take(np.array([self._bar]))
        depth = np.minimum(bar.line_counts, len(self._chart.rows.at_line[line].lines))
        moved = bar._replace(
            lines=np.array([line]), line_counts=depth, lefts=np.array([left]), rights=bar.rights - bar.lefts + left
        )
        if line != bar.lines[0]:
            moved = moved._replace(lane_tops=np.zeros(1), lane_bottoms=np.ones(1))
        return frame.rects(moved, np.array([0]), frame.drive_band)[0]


class DowntimeDrag:
    """Moves a span of downtime, or one of its ends, by whole days."""

    def __init__(self, chart: Chart, frame: Frame, number: int, grabbed_at: float) -> None:
        self._chart, self._number, self._grabbed_at = chart, number, grabbed_at
        self._moves_start, self._moves_end = _dragged_ends(chart, frame, number, grabbed_at)

    def drop_at(self, frame: Frame, point: QPointF, _is_shifted: bool) -> Drop:
        chart, (machine, old) = self._chart, self._chart.absences[self._number]
        assert old is not None
        span = chart.absence_spans.take(np.array([self._number]))
        left, right = float(span.lefts[0]), float(span.rights[0])
        days = round(frame.position(point.x()) - self._grabbed_at)
        if self._moves_start:
            days = max(days, -int(left))
        if self._moves_start != self._moves_end:  # it stays at least a day long, or as long as it was
            room = max(0, int(right - left - 1))
            days = min(days, room) if self._moves_start else max(days, -room)
        start_shift, end_shift = days * self._moves_start, days * self._moves_end
        start = self._shifted(old.start, left, start_shift)
        is_whole = self._moves_start and self._moves_end
        if is_whole and not isinstance(start, dt.date) and not isinstance(old.end, dt.date):
            end: Moment = old.end + start - chart.project.release(old.start)
        else:
            end = self._shifted(old.end, right, end_shift)
        moved = span._replace(lefts=span.lefts + start_shift, rights=span.rights + end_shift)
        [outline] = frame.rects(moved, np.array([0]), frame.whole_band)
        return Drop(days, lambda scheduler: scheduler.set_downtime(machine, old, Downtime(start, end)), outline)

    def _shifted(self, moment: Moment, position: float, days: int) -> Moment:
        if isinstance(moment, dt.date):
            return moment + dt.timedelta(days)
        return round(self._chart.scale.time_at(position + days), 6) if days else moment


def is_draggable(chart: Chart, hit: Hit) -> bool:
    if hit.kind == "absence":
        return chart.is_editable(chart.absences[hit.number])
    return hit.kind == "bar" and bool(chart.is_work[hit.number])


def hover_cursor(chart: Chart, frame: Frame, hit: Hit, x: float) -> Qt.CursorShape:
    """Return the pointer's shape, which over downtime tells whether a drag would move it or resize it."""
    if hit.kind != "absence" or not is_draggable(chart, hit):
        return Qt.CursorShape.ArrowCursor
    is_whole = all(_dragged_ends(chart, frame, hit.number, frame.position(x)))
    return Qt.CursorShape.OpenHandCursor if is_whole else Qt.CursorShape.SizeHorCursor


def _dragged_ends(chart: Chart, frame: Frame, number: int, position: float) -> tuple[bool, bool]:
    """Return whether grabbing a downtime at that position moves its start, and whether it moves its end."""
    from_left = (position - chart.absence_spans.lefts[number]) * frame.day_width
    from_right = (chart.absence_spans.rights[number] - position) * frame.day_width
    if from_left + from_right < 3 * HANDLE_WIDTH:
        return True, True
    return bool(from_right > HANDLE_WIDTH), bool(from_left > HANDLE_WIDTH)


def _refuse(reason: str, _scheduler: ManualScheduler) -> Proposal:
    raise InputError(reason)
