"""The Gantt chart on paper: a row for each machine, or for each heading."""

from collections.abc import Sequence
from itertools import pairwise

from mineplanner.charts.fonts import shortened, width_of
from mineplanner.charts.palette import Theme, ink_on, machine_colours
from mineplanner.charts.plot import Key, Plot
from mineplanner.charts.sheet import TEXT_SIZE, Box, Sheet
from mineplanner.charts.text import first_and_last_day, name_and_id
from mineplanner.charts.time_axis import TimeAxis
from mineplanner.model import wording
from mineplanner.model.figures import days_late, fleet_figures
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive, Schedule, Task
from mineplanner.model.values import TIME_TOLERANCE

HEADER = 26.0
MACHINE_ROW, HEADING_ROW = 26.0, 13.0
BAR_TEXT, SHORTEST_CUT_NAME = 6.5, 42.0
# A due date further than this beyond the plan's end is marked at the edge, so that it does not squeeze the bars.
FURTHEST_DUE = 1.25


class Gantt:
    """Works out the time scale once, so that all pages share it. Each `paint_` method takes `HEADER` and the rows."""

    def __init__(self, project: Project, schedule: Schedule) -> None:
        self._project, self._schedule = project, schedule
        near_dues = (due for due in project.due_times.values() if due <= FURTHEST_DUE * schedule.makespan)
        self._axis = TimeAxis(project, max([schedule.makespan, *near_dues]) * 1.015)
        self._colours = machine_colours(project)
        self._late = days_late(project, schedule)
        self._fleet = {figures.machine: figures for figures in fleet_figures(project, schedule)}
        names = (*self._colours, *(name_and_id(project.heading_by_id[name]) for name in schedule.drives), "Heading ")
        self._name_width = max(width_of(name, TEXT_SIZE, bold=True) for name in names) + 10

    def keys(self, theme: Theme, *, by_machine: bool = True) -> list[Key]:
        keys = [Key("driving, in the machine's colour", self._colours[self._schedule.tasks[0].machine])]
        if by_machine:
            keys += [Key("transport", theme.ink, "hatch"), Key("waiting", theme.faint, "line")]
        if len(self._project.due_times) > len(self._late):
            keys.append(Key("due date, met", theme.ink, "D"))
        if any(self._axis.due(name) > self._axis.length for name in self._project.due_times):
            keys.append(Key("due date beyond the chart", theme.ink, ">"))
        if self._late:
            keys += [Key("due date, missed", theme.late, "X"), Key("days late", theme.late, "line")]
        return keys

    def paint_machines(self, sheet: Sheet, box: Box, machines: Sequence[str]) -> None:
        plot, middles = self._frame(sheet, box, "Machine", machines, MACHINE_ROW)
        rows = {name: y + 2 for name, y in zip(machines, middles, strict=True)}
        waits = [[(x, y) for x in self._span(plot, *wait)] for name, y in rows.items() for wait in self._waits(name)]
        sheet.lines(waits, sheet.theme.faint, 1.4)
        tasks = [(task, y) for name, y in rows.items() for task in self._schedule.tasks_of(name)]
        moves = [self._bar(plot, task, y, 4) for task, y in tasks if not isinstance(task, Drive)]
        sheet.boxes(moves, sheet.theme.paper, edge=sheet.theme.ink, hatch="//////")
        drives = [(task, y) for task, y in tasks if isinstance(task, Drive)]
        for (drive, y), bar in zip(drives, self._drives(sheet, plot, drives, 7), strict=True):
            label, room = self._project.heading_by_id[drive.heading].label, bar.width - 3
            if room < min(SHORTEST_CUT_NAME, width_of(label, BAR_TEXT)):
                label = drive.heading
            if room >= min(SHORTEST_CUT_NAME, width_of(label, BAR_TEXT)):
                colour = ink_on(self._colours[drive.machine])
                sheet.text(bar.centre[0], y, label, size=BAR_TEXT, colour=colour, align="centre", room=room)
        self._due_dates(sheet, plot, [(drive, y - 10.5) for drive, y in drives])

    def paint_headings(self, sheet: Sheet, box: Box, headings: Sequence[str]) -> None:
        labels = [name_and_id(self._project.heading_by_id[name]) for name in headings]
        plot, middles = self._frame(sheet, box, "Heading", labels, HEADING_ROW)
        drives = [(self._schedule.drives[name], y) for name, y in zip(headings, middles, strict=True)]
        for (drive, y), bar in zip(drives, self._drives(sheet, plot, drives, 4), strict=True):
            self._caption(sheet, plot, drive, bar, y)
        # Days late run along the bar's upper edge, where they cannot strike a caption through.
        self._due_dates(sheet, plot, [(drive, y - 4 * (drive.heading in self._late)) for drive, y in drives])

    def _frame(self, sheet: Sheet, box: Box, title: str, names: Sequence[str], row: float) -> tuple[Plot, list[float]]:
        """Draws all but the bars, and returns their plot and the middle of each row."""
        theme, room = sheet.theme, min(self._name_width, 0.2 * box.width)
        edges = [box.top + HEADER + row * index for index in range(len(names) + 1)]
        plot = Plot(Box(box.left + room, edges[0], box.right, edges[-1]), (0, self._axis.length))
        if self._axis.length <= plot.box.width / 2.5:
            days_off = [plot.x((day, day + 1)) for day in self._axis.days_off()]
            sheet.boxes([(left, edges[0], right, edges[-1]) for left, right in days_off], theme.band)
        self._time_scale(sheet, plot)
        sheet.lines([[(box.left, y), (box.right, y)] for y in edges[1:]], theme.grid, 0.4)
        sheet.lines([[(box.left, edges[0]), (box.right, edges[0])]], theme.muted, 0.8)
        sheet.text(box.left, edges[0] - 7, title, colour=theme.muted, bold=True)
        middles = [(top + bottom) / 2 for top, bottom in pairwise(edges)]
        for name, y in zip(names, middles, strict=True):
            sheet.text(box.left, y, name, bold=row == MACHINE_ROW, room=room - 6)
        return plot, middles

    def _time_scale(self, sheet: Sheet, plot: Plot) -> None:
        theme, (left, top, right, bottom) = sheet.theme, plot.box
        ticks = self._axis.ticks(plot.box.width / 28)
        xs = plot.x([tick.position for tick in ticks])
        sheet.lines([[(x, top - 12), (x, bottom)] for x in xs], theme.grid, 0.4)
        for tick, x in zip(ticks, xs, strict=True):
            if x + 2 + width_of(tick.label, TEXT_SIZE) <= right:
                sheet.text(x + 2, top - 7, tick.label, colour=theme.muted)
        periods = [(x, tick.period) for tick, x in zip(ticks, xs, strict=True) if tick.period]
        if self._axis.calendar is None:
            periods = [(left, "Working days")]
        for (x, period), (next_x, _) in pairwise([*periods, (right, "")]):
            if x + 4 + width_of(period, TEXT_SIZE, bold=True) <= next_x:
                sheet.text(x + 2, top - 19, period, bold=True)

    def _waits(self, machine: str) -> list[tuple[float, float]]:
        figures, tasks = self._fleet[machine], self._schedule.tasks_of(machine)
        starts, ends = [figures.counted_from, *(task.end for task in tasks)], [task.start for task in tasks]
        gaps = zip(starts, [*ends, figures.counted_until], strict=True)
        return [(start, end) for start, end in gaps if end - start > TIME_TOLERANCE]

    def _span(self, plot: Plot, start: float, end: float) -> tuple[float, float]:
        left, right = plot.x((self._axis.start(start), self._axis.end(end)))
        return left, max(right, left + 0.6)

    def _bar(self, plot: Plot, task: Task, y: float, half: float) -> Box:
        left, right = self._span(plot, task.start, task.end)
        return Box(left, y - half, right, y + half)

    def _drives(self, sheet: Sheet, plot: Plot, drives: Sequence[tuple[Drive, float]], half: float) -> list[Box]:
        bars = [self._bar(plot, drive, y, half) for drive, y in drives]
        # A sliver of paper parts a bar from the next, unless that would swallow it.
        parted = [bar._replace(right=bar.right - min(0.6, 0.15 * bar.width)) for bar in bars]
        sheet.boxes(parted, [self._colours[drive.machine] for drive, _ in drives])
        late = [bar for (drive, _), bar in zip(drives, parted, strict=True) if drive.heading in self._late]
        sheet.lines([[(a, b), (c, b), (c, d), (a, d), (a, b)] for a, b, c, d in late], sheet.theme.late, 1.1)
        return bars

    def _due_dates(self, sheet: Sheet, plot: Plot, drives: Sequence[tuple[Drive, float]]) -> None:
        """A mark at each due date, tied to the end of its heading where that comes later."""
        met, beyond, missed = [], [], []
        for drive, y in drives:
            if drive.heading in self._project.due_times:
                due = self._axis.due(drive.heading)
                mark = (float(plot.x(due)), y)
                if drive.heading in self._late:
                    missed.append([mark, (float(plot.x(self._axis.end(drive.end))), y)])
                elif due <= self._axis.length:
                    met.append(mark)
                else:
                    beyond.append(mark)
        sheet.lines(missed, sheet.theme.late, 1.1)
        sheet.marks(met, "D", sheet.theme.ink, 2.8)
        sheet.marks(beyond, ">", sheet.theme.ink, 3.6)
        sheet.marks([mark for mark, _ in missed], "X", sheet.theme.late, 6.5)

    def _caption(self, sheet: Sheet, plot: Plot, drive: Drive, bar: Box, y: float) -> None:
        """The machine and the days, in the first free stretch of the row that holds them."""
        days = dict.fromkeys(first_and_last_day(self._project, drive))
        text, colour = f"{shortened(drive.machine, 90, BAR_TEXT)} · {' – '.join(days)}", sheet.theme.muted
        left, right = bar.left, bar.right
        if drive.heading in self._project.due_times:
            due = float(plot.x(self._axis.due(drive.heading)))
            if drive.heading in self._late:
                text, colour = f"{text} · {wording.counted(self._late[drive.heading], 'day')} late", sheet.theme.late
            if due < right + width_of(text, BAR_TEXT) + 10:
                left, right = min(left, due - 3), max(right, due + 3)
        width = width_of(text, BAR_TEXT)
        before, after = left - 4 - plot.box.left, plot.box.right - right - 4
        if after >= min(width, before) and (after >= width or after > bar.width):
            sheet.text(right + 4, y, text, size=BAR_TEXT, colour=colour, room=after)
        elif before >= min(width, bar.width):
            sheet.text(left - 4, y, text, size=BAR_TEXT, colour=colour, align="right", room=before)
        else:
            colour = ink_on(self._colours[drive.machine])
            sheet.text(bar.left + 4, y, text, size=BAR_TEXT, colour=colour, room=bar.width - 8)
