"""Dragging in the Gantt: what a place of the pointer asks for, as a change to the plan."""

import datetime as dt
import math
from bisect import bisect_right
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from mineplanner.gui.gantt.chart import Chart
from mineplanner.gui.gantt.frame import Frame
from mineplanner.gui.planning.manual_scheduling import JUST, HandScheduler, Proposal
from mineplanner.model.fleet import Downtime
from mineplanner.model.problems import InputError
from mineplanner.model.schedule import Drive, Transport
from mineplanner.model.values import Moment

EDGE = 4  # in pixels: the part of a downtime by which one end of it is dragged


class Wish(NamedTuple):
    """What a drop here would do. The plan is re-timed only when `key` changes. `work` is what is dragged, if any."""

    key: object
    propose: Callable[[HandScheduler], Proposal]
    outline: QRectF
    work: str = ""


class BarDrag:
    """A heading or a job goes to another place in its order, or to another machine. With Shift it is held instead."""

    def __init__(self, chart: Chart, bar: int, grabbed_at: float) -> None:
        task = chart.tasks[bar]
        assert not isinstance(task, Transport)
        self._chart, self._bar, self._task, self._grabbed_at = chart, bar, task, grabbed_at
        self._starts = [each.start for each in chart.schedule.work.values()]

    def wish(self, frame: Frame, point: QPointF, is_shifted: bool) -> Wish:
        chart, task = self._chart, self._task
        position = frame.position(point.x())
        left = max(0.0, chart.bars.lefts[self._bar] + position - self._grabbed_at)
        machine, line = self._machine_at(frame, point.y(), is_shifted)
        if is_shifted:
            left = float(round(left))
        outline = self._outline(frame, left, line)
        if chart.is_past(task):
            return Wish(None, partial(_refuse, "it was done by the status date"), outline)
        if is_shifted:
            until = chart.scale.day_at(left)
            return Wish(until, lambda hand: hand.held([task.work], until), outline)
        passed, time = self._place_in_order(machine, chart.scale.time_at(position), chart.scale.time_at(left))
        key = (machine, passed, bisect_right(self._starts, time))
        return Wish(key, lambda hand: hand.moved(task.work, time, machine), outline, task.work)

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
        return passed - 1, min(max(start, middles[passed - 1] + JUST), middles[passed] - JUST)

    def _outline(self, frame: Frame, left: float, line: int) -> QRectF:
        bar = self._chart.bars.chosen(np.array([self._bar]))
        depth = np.minimum(bar.depths, len(self._chart.rows.at_line[line].lines))
        moved = bar._replace(
            lines=np.array([line]), depths=depth, lefts=np.array([left]), rights=bar.rights - bar.lefts + left
        )
        if line != bar.lines[0]:
            moved = moved._replace(uppers=np.zeros(1), lowers=np.ones(1))
        return frame.rects(moved, np.array([0]), frame.drive_band)[0]


class DowntimeDrag:
    """A span of downtime moves by whole days, or one of its ends does."""

    def __init__(self, chart: Chart, frame: Frame, number: int, grabbed_at: float) -> None:
        self._chart, self._number, self._grabbed_at = chart, number, grabbed_at
        self._moves_start, self._moves_end = dragged_ends(chart, frame, number, grabbed_at)

    def wish(self, frame: Frame, point: QPointF, _is_shifted: bool) -> Wish:
        chart, (machine, old) = self._chart, self._chart.absences[self._number]
        assert old is not None
        span = chart.away.chosen(np.array([self._number]))
        left, right = float(span.lefts[0]), float(span.rights[0])
        days = round(frame.position(point.x()) - self._grabbed_at)
        if self._moves_start:
            days = max(days, -int(left))
        if self._moves_start != self._moves_end:  # it stays at least a day long, or as long as it was
            room = max(0, int(right - left - 1))
            days = min(days, room) if self._moves_start else max(days, -room)
        early, late = days * self._moves_start, days * self._moves_end
        start = self._shifted(old.start, left, early)
        if (
            self._moves_start
            and self._moves_end
            and not isinstance(start, dt.date)
            and not isinstance(old.end, dt.date)
        ):
            end: Moment = old.end + start - chart.project.release(old.start)
        else:
            end = self._shifted(old.end, right, late)
        moved = span._replace(lefts=span.lefts + early, rights=span.rights + late)
        [outline] = frame.rects(moved, np.array([0]), frame.whole_band)
        return Wish(days, lambda hand: hand.with_downtime(machine, old, Downtime(start, end)), outline)

    def _shifted(self, moment: Moment, position: float, days: int) -> Moment:
        if isinstance(moment, dt.date):
            return moment + dt.timedelta(days)
        return round(self._chart.scale.time_at(position + days), 6) if days else moment


def dragged_ends(chart: Chart, frame: Frame, number: int, position: float) -> tuple[bool, bool]:
    """Return whether a downtime that is grabbed there moves its start, and whether its end."""
    from_left = (position - chart.away.lefts[number]) * frame.day_width
    from_right = (chart.away.rights[number] - position) * frame.day_width
    if from_left + from_right < 3 * EDGE:
        return True, True
    return bool(from_right > EDGE), bool(from_left > EDGE)


def _refuse(reason: str, _hand: HandScheduler) -> Proposal:
    raise InputError(reason)
