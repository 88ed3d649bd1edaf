"""The Gantt chart on paper: rows of machines, of headings and jobs, and of resources' loads, on one time scale."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import accumulate, pairwise

import numpy as np

from mineplanner.charts.canvas import TEXT_SIZE, Box, Canvas
from mineplanner.charts.fonts import shortened, width_of
from mineplanner.charts.labels import first_and_last_day, load_unit, name_and_id
from mineplanner.charts.palette import Theme, ink_on, machine_colours
from mineplanner.charts.plot import Key, Plot, status_line
from mineplanner.charts.projection import Floats
from mineplanner.charts.time_axis import TimeAxis
from mineplanner.model import wording
from mineplanner.model.figures import days_late, due_margins, fleet_figures, last_development, late_costs
from mineplanner.model.past import parts_by_work
from mineplanner.model.profiles import Span, capacity_spans, face_lanes, idle_spans, resource_loads
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive, JobTask, Schedule, Task, Transport, WorkTask
from mineplanner.model.status import is_past
from mineplanner.model.values import TIME_TOLERANCE

HEADER = 26.0
WORK_ROW, RESOURCE_ROW = 13.0, 38.0
# A machine's row is its bars, with room above them for the marks of due dates.
BAR, LANE, MAX_LANES_HEIGHT, ABOVE_BARS, BELOW_BARS = 14.0, 10.0, 80.0, 8.0, 4.0
BAR_TEXT, SHORTEST_CUT_NAME = 6.5, 42.0
# A due date further than this beyond the plan's end is marked at the edge, so that it does not squeeze the bars.
FURTHEST_DUE = 1.25


class Gantt:
    """Paints parts of the chart on one time scale. Each `paint_` method needs the height of `HEADER` and its rows."""

    def __init__(self, project: Project, schedule: Schedule) -> None:
        self._project, self._schedule, self._status = project, schedule, schedule.status
        near_dues = (due for due in project.due_times.values() if due <= FURTHEST_DUE * schedule.makespan)
        self._axis = TimeAxis(project, max([schedule.makespan, *near_dues, self._status or 0]) * 1.015)
        self._colours = machine_colours(project)
        self._late, self._missed_targets = days_late(project, schedule), late_costs(project, schedule)
        self._margins, self._parts = due_margins(project, schedule), parts_by_work(schedule.tasks)
        self._fleet = {figures.machine: figures for figures in fleet_figures(project, schedule)}
        work = (name_and_id(project.work_by_id[name]) for name in schedule.work)
        names = (*self._colours, *work, *project.resource_by_id, "Resource ")
        self._name_width = max(width_of(name, TEXT_SIZE, bold=True) for name in names) + 10

    @cached_property
    def loads(self) -> dict[str, list[Span]]:
        """The load of each resource that the plan uses. Those with a limit come first."""
        loads = [(name, load) for name, load in resource_loads(self._project, self._schedule).items() if load]
        return dict(sorted(loads, key=lambda each: not self._limits(each[0])))

    def machine_row(self, machine: str) -> float:
        faces = self._project.type_of(machine).faces
        return ABOVE_BARS + (BAR if faces == 1 else min(MAX_LANES_HEIGHT, LANE * faces)) + BELOW_BARS

    def machine_keys(self, theme: Theme) -> list[Key]:
        stays = self._project.stays.values()
        keys = [
            (Key("transport", theme.ink, "hatch"), self._schedule.transports),
            (Key("waiting", theme.faint, "line"), True),
            (Key("down", theme.muted), any(stay.pauses(0, self._axis.until) for stay in stays)),
            (Key("not at the mine", theme.grid), any(self._absences(name) for name in self._colours)),
        ]
        return [
            *self._driving_key(),
            *(key for key, is_used in keys if is_used),
            *self._date_keys(theme, self._schedule.drives),
        ]

    def work_keys(self, theme: Theme, work: Sequence[str]) -> list[Key]:
        jobs = [self._project.job_by_id[name] for name in work if name in self._schedule.jobs]
        keys = [
            (Key("job", theme.job), any(job.days for job in jobs)),
            (Key("milestone", theme.job, "*"), any(not job.days for job in jobs)),
            (Key("development float", theme.good, "dashes"), any(map(self._development, work))),
            (Key("waits for", theme.muted, "line"), any(not set(job.after).isdisjoint(work) for job in jobs)),
        ]
        driving = self._driving_key() if len(jobs) < len(work) else []
        return [*driving, *(key for key, is_used in keys if is_used), *self._date_keys(theme, work)]

    def resource_keys(self, theme: Theme) -> list[Key]:
        return [Key("load", theme.load), Key("capacity", theme.ink, "dashes")]

    def paint_machines(self, canvas: Canvas, box: Box, machines: Sequence[str]) -> None:
        theme = canvas.theme
        plot, rows = self._frame(canvas, box, "Machine", machines, list(map(self.machine_row, machines)), bold=True)
        bands = {name: row.inset(top=ABOVE_BARS, bottom=BELOW_BARS) for name, row in zip(machines, rows, strict=True)}
        away = [self._box(plot, *span, band) for name, band in bands.items() for span in self._absences(name)]
        canvas.boxes(away, theme.grid)
        waits = [self._box(plot, *wait, band) for name, band in bands.items() for wait in self._waits(name)]
        canvas.lines([[(wait.left, wait.centre[1]), (wait.right, wait.centre[1])] for wait in waits], theme.faint, 1.4)
        bars = {task: bar for name, band in bands.items() for task, bar in self._machine_bars(plot, name, band).items()}
        moves = [bar.inset(top=3, bottom=3) for task, bar in bars.items() if isinstance(task, Transport)]
        canvas.boxes(moves, theme.paper, edge=theme.ink, hatch="//////")
        drives: dict[WorkTask, Box] = {task: bar for task, bar in bars.items() if isinstance(task, Drive)}
        self._paint_bars(canvas, drives)
        for name, band in bands.items():
            # Below the bars, where it hides no name; over them, it only pales the work that pauses.
            down = [self._box(plot, *span, band) for span in self._project.stays[name].pauses(0, self._axis.until)]
            canvas.boxes(down, f"{theme.paper}90")
            canvas.boxes([each._replace(top=band.bottom, bottom=band.bottom + 3) for each in down], theme.muted)
        for drive, bar in drives.items():
            self._name_bar(canvas, drive, bar)
        lasts = (drive for drive in self._schedule.drives.values() if drive.machine in bands)
        dues = {drive.heading: bands[drive.machine].top - 3.5 for drive in lasts}
        self._paint_due_dates(canvas, plot, dues)
        self._paint_status_line(canvas, plot)

    def paint_work(self, canvas: Canvas, box: Box, work: Sequence[str], title: str = "Heading") -> None:
        """Paint a row for each heading or job, given by its id."""
        labels = [name_and_id(self._project.work_by_id[name]) for name in work]
        plot, rows = self._frame(canvas, box, title, labels, [WORK_ROW] * len(work))
        bands = {name: row.inset(top=2.5, bottom=2.5) for name, row in zip(work, rows, strict=True)}
        parts = {
            task: self._box(plot, task.start, task.end, bands[name]) for name in work for task in self._parts[name]
        }
        bars = {name: parts[self._parts[name][0]]._replace(right=parts[self._parts[name][-1]].right) for name in work}
        self._paint_links(canvas, plot, bars)
        self._paint_bars(canvas, parts)
        for name, bar in bars.items():
            self._caption(canvas, plot, self._schedule.work[name], bar)
        # Days late run along the bar's upper edge, where they cannot strike a caption through.
        heights = {name: bar.top if self._is_missed(name) else bar.centre[1] for name, bar in bars.items()}
        self._paint_due_dates(canvas, plot, heights)
        self._paint_status_line(canvas, plot)

    def paint_resources(self, canvas: Canvas, box: Box, resources: Sequence[str]) -> None:
        """Paint a row for each resource, with its load against its capacity."""
        plot, rows = self._frame(canvas, box, "Resource", resources, [RESOURCE_ROW] * len(resources), bold=True)
        for name, row in zip(resources, rows, strict=True):
            load, limits = self.loads[name], self._limits(name)
            peak, unit = max(span.amount for span in load), load_unit(self._project.resource_by_id[name])
            highest = max([peak, *(span.amount for span in limits)]) or 1
            scale = Plot(row.inset(top=11, bottom=1), plot.x_range, (0, highest))
            canvas.areas([self._outline(scale, load)], canvas.theme.load)
            ceilings = [
                scale.points([self._axis.start(start), self._axis.end(end)], [most] * 2) for start, end, most in limits
            ]
            canvas.lines(ceilings, canvas.theme.ink, 0.7, dashed=True)
            amounts = list(dict.fromkeys(wording.number(span.amount) for span in limits))
            capacity = f"capacity {', then '.join(amounts[:3])}{', …' * (len(amounts) > 3)}" if limits else "no limit"
            text = f"peak {wording.number(peak)} {unit}".rstrip() + f" · {capacity}"
            canvas.text(row.left + 3, row.top + 6, text, size=BAR_TEXT, colour=canvas.theme.muted, room=row.width - 6)
        self._paint_status_line(canvas, plot)

    def _driving_key(self) -> list[Key]:
        first = next(iter(self._schedule.drives.values()), None)
        return [Key("driving, in the machine's colour", self._colours[first.machine])] if first else []

    def _date_keys(self, theme: Theme, work: Iterable[str]) -> list[Key]:
        dues = {name: self._project.due_times[name] for name in work if name in self._project.due_times}
        met = [due <= self._axis.until for name, due in dues.items() if not self._is_missed(name)]
        keys = [
            (Key("due date, met", theme.ink, "D"), any(met)),
            (Key("due beyond the chart", theme.ink, ">"), not all(met)),
            (Key("due date, missed", theme.late, "X"), dues.keys() & self._late),
            (Key("target missed, at a cost", theme.warning, "P"), dues.keys() & self._missed_targets),
            (Key("status date", theme.ink, "v"), self._status is not None),
            (Key("done by then", theme.ink, "line"), self._status is not None),
        ]
        return [key for key, is_used in keys if is_used]

    def _frame(
        self,
        canvas: Canvas,
        box: Box,
        title: str,
        names: Sequence[str],
        heights: Sequence[float],
        *,
        bold: bool = False,
    ) -> tuple[Plot, list[Box]]:
        """Draw all but the bars, and return their plot and its rows."""
        theme, room = canvas.theme, min(self._name_width, 0.2 * box.width)
        edges = list(accumulate(heights, initial=box.top + HEADER))
        plot = Plot(Box(box.left + room, edges[0], box.right, edges[-1]), (0, self._axis.length))
        if self._axis.length <= plot.box.width / 2.5:
            days_off = [plot.x((day, day + 1)) for day in self._axis.days_off()]
            canvas.boxes([(left, edges[0], right, edges[-1]) for left, right in days_off], theme.band)
        self._paint_time_scale(canvas, plot)
        canvas.lines([[(box.left, y), (box.right, y)] for y in edges[1:]], theme.grid, 0.4)
        canvas.lines([[(box.left, edges[0]), (box.right, edges[0])]], theme.muted, 0.8)
        canvas.text(box.left, edges[0] - 7, title, colour=theme.muted, bold=True, room=room - 4)
        rows = [plot.box._replace(top=top, bottom=bottom) for top, bottom in pairwise(edges)]
        for name, row in zip(names, rows, strict=True):
            canvas.text(box.left, row.centre[1], name, bold=bold, room=room - 6)
        return plot, rows

    def _paint_time_scale(self, canvas: Canvas, plot: Plot) -> None:
        theme, (left, top, right, bottom) = canvas.theme, plot.box
        ticks = self._axis.ticks(plot.box.width / 28)
        xs = plot.x([tick.position for tick in ticks])
        canvas.lines([[(x, top - 12), (x, bottom)] for x in xs], theme.grid, 0.4)
        for tick, x in zip(ticks, xs, strict=True):
            if x + 2 + width_of(tick.label, TEXT_SIZE) <= right:
                canvas.text(x + 2, top - 7, tick.label, colour=theme.muted)
        periods = [(x, tick.period) for tick, x in zip(ticks, xs, strict=True) if tick.period]
        if self._axis.calendar is None:
            periods = [(left, "Working days")]
        for (x, period), (next_x, _) in pairwise([*periods, (right, "")]):
            if x + 4 + width_of(period, TEXT_SIZE, bold=True) <= next_x:
                canvas.text(x + 2, top - 19, period, bold=True)

    def _paint_status_line(self, canvas: Canvas, plot: Plot) -> None:
        if self._status is not None:
            status_line(canvas, plot, self._axis.end(self._status))

    def _box(self, plot: Plot, start: float, end: float, band: Box) -> Box:
        left, right = plot.x((self._axis.start(start), self._axis.end(end)))
        left = left if end - start > TIME_TOLERANCE else right  # a milestone stays with the work that it ends
        return band._replace(left=left, right=max(right, left + 0.6))

    def _absences(self, machine: str) -> list[tuple[float, float]]:
        arrives, leaves, _ = self._project.stays[machine]
        spans = ((0.0, min(arrives, self._axis.until)), (leaves, self._axis.until))
        return [(start, end) for start, end in spans if start < end]

    def _waits(self, machine: str) -> list[tuple[float, float]]:
        spans = idle_spans(self._project, self._schedule, self._fleet[machine])
        return [(span.start, span.end) for span in spans if span.amount == 1]

    def _machine_bars(self, plot: Plot, machine: str, band: Box) -> dict[Task, Box]:
        project, schedule = self._project, self._schedule
        faces = project.type_of(machine).faces
        lanes = band.rows([1] * faces, min(1.0, 0.1 * band.height / faces))
        return {
            task: self._box(plot, task.start, task.end, lanes[held[0]]._replace(bottom=lanes[held[-1]].bottom))
            for task, held in zip(schedule.tasks_of(machine), face_lanes(project, schedule, machine), strict=True)
        }

    def _colour(self, task: WorkTask, theme: Theme) -> str:
        return self._colours[task.machine] if isinstance(task, Drive) else theme.job

    def _paint_bars(self, canvas: Canvas, bars: Mapping[WorkTask, Box]) -> None:
        theme = canvas.theme
        milestones = {task for task in bars if isinstance(task, JobTask) and task.end - task.start <= TIME_TOLERANCE}
        # A sliver of paper parts a bar from the next, unless that would swallow it.
        parted = {
            task: bar._replace(right=bar.right - min(0.6, 0.15 * bar.width))
            for task, bar in bars.items()
            if task not in milestones
        }
        canvas.boxes(list(parted.values()), [self._colour(task, theme) for task in parted])
        late = [bar for task, bar in parted.items() if task.work in self._late]
        canvas.lines([[(a, b), (c, b), (c, d), (a, d), (a, b)] for a, b, c, d in late], theme.late, 1.1)
        canvas.marks([bars[task].centre for task in milestones], "*", theme.job, 7)
        done = [bar for task, bar in parted.items() if is_past(self._schedule, task)]
        canvas.lines([[(left, bottom - 0.7), (right, bottom - 0.7)] for left, _, right, bottom in done], theme.ink, 1.4)

    def _name_bar(self, canvas: Canvas, task: WorkTask, bar: Box) -> None:
        room = bar.width - 3
        for name in (self._project.work_by_id[task.work].label, task.work) if bar.height > BAR_TEXT else ():
            if room >= min(SHORTEST_CUT_NAME, width_of(name, BAR_TEXT)):
                colour = ink_on(self._colour(task, canvas.theme))
                canvas.text(*bar.centre, name, size=BAR_TEXT, colour=colour, align="centre", room=room)
                return

    def _development(self, work: str) -> Drive | None:
        job = self._project.job_by_id.get(work)
        return last_development(self._project, self._schedule, job) if job else None

    def _paint_links(self, canvas: Canvas, plot: Plot, bars: Mapping[str, Box]) -> None:
        """Paint the links of jobs whose other end is on the page, and each job's float since its development."""
        links, floats, jobs = [], [], self._schedule.jobs
        for name, bar in bars.items():
            y = bar.centre[1]
            for other in self._project.work_by_id[name].after:
                if (earlier := bars.get(other)) and (name in jobs or other in jobs):
                    links.append([(earlier.right, earlier.centre[1]), (earlier.right, y), (bar.left, y)])
            if development := self._development(name):
                floats.append([(float(plot.x(self._axis.end(development.end))), bar.bottom), (bar.left, bar.bottom)])
        canvas.lines(links, canvas.theme.muted, 0.6)
        canvas.lines(floats, canvas.theme.good, 1.1, dashed=True)
        canvas.marks([line[0] for line in floats], "^", canvas.theme.good, 3)

    def _is_missed(self, work: str) -> bool:
        return work in self._late or work in self._missed_targets

    def _paint_due_dates(self, canvas: Canvas, plot: Plot, heights: Mapping[str, float]) -> None:
        """Paint a mark at each due date, with a line to the end of its work where that comes later."""
        theme, missed = canvas.theme, {}
        met: list[tuple[float, float]] = []
        beyond: list[tuple[float, float]] = []
        for name, y in heights.items():
            if name in self._project.due_times:
                due = self._axis.due(name)
                mark = (float(plot.x(due)), y)
                if self._is_missed(name):
                    missed[name] = [mark, (float(plot.x(self._axis.end(self._schedule.work[name].end))), y)]
                else:
                    (met if due <= self._axis.length else beyond).append(mark)
        canvas.marks(met, "D", theme.ink, 2.8)
        canvas.marks(beyond, ">", theme.ink, 3.6)
        for names, marker, colour in ((self._missed_targets, "P", theme.warning), (self._late, "X", theme.late)):
            ties = [tie for name, tie in missed.items() if name in names]
            canvas.lines(ties, colour, 1.1)
            canvas.marks([mark for mark, _ in ties], marker, colour, 6.5)

    def _caption_text(self, task: WorkTask) -> str:
        first = self._parts[task.work][0]
        parts = [" – ".join(dict.fromkeys(first_and_last_day(self._project, first, task)))]
        if isinstance(task, Drive):
            parts.insert(0, shortened(task.machine, 90, BAR_TEXT))
        elif development := self._development(task.work):
            parts.append(f"float {wording.counted(round(first.start - development.end, 6), 'day')}")
        if self._is_missed(task.work):
            parts.append(f"{wording.counted(-self._margins[task.work], 'day')} late")
        return " · ".join(parts)

    def _caption(self, canvas: Canvas, plot: Plot, task: WorkTask, bar: Box) -> None:
        """Write the machine and the days in the first free stretch of the row that holds them."""
        text, y = self._caption_text(task), bar.centre[1]
        colour = canvas.theme.late if task.work in self._late else canvas.theme.muted
        left, right, width = bar.left - 1, bar.right + 1, width_of(text, BAR_TEXT)
        if task.work in self._project.due_times:
            due = float(plot.x(self._axis.due(task.work)))
            if due < right + width + 10:
                left, right = min(left, due - 3), max(right, due + 3)
        if isinstance(task, JobTask):  # clear of the links that come in from the left
            after = (self._schedule.work.get(name) for name in self._project.job_by_id[task.job].after)
            left = min([left, *(float(plot.x(self._axis.end(each.end))) - 1 for each in after if each)])
        before, after_it = left - 4 - plot.box.left, plot.box.right - right - 4
        if after_it >= min(width, before) and (after_it >= width or after_it > bar.width):
            canvas.text(right + 4, y, text, size=BAR_TEXT, colour=colour, room=after_it)
        elif before >= min(width, bar.width):
            canvas.text(left - 4, y, text, size=BAR_TEXT, colour=colour, align="right", room=before)
        else:
            colour = ink_on(self._colour(task, canvas.theme))
            canvas.text(bar.left + 4, y, text, size=BAR_TEXT, colour=colour, room=bar.width - 8)

    def _limits(self, resource: str) -> list[Span]:
        """Return the spans within the chart in which the resource has a limit."""
        spans, until = capacity_spans(self._project, self._project.resource_by_id[resource]), self._axis.until
        shown = (span._replace(end=min(span.end, until)) for span in spans)
        return [span for span in shown if span.start < span.end and span.amount < np.inf]

    def _outline(self, plot: Plot, load: Sequence[Span]) -> Floats:
        """Return the outline of a load, which rises after any days off and falls before them, as the bars do."""
        times, amounts = [load[0].start, *(span.end for span in load)], [0.0, *(span.amount for span in load), 0.0]
        steps = zip(times, pairwise(amounts), strict=True)
        days = [self._axis.start(time) if after > before else self._axis.end(time) for time, (before, after) in steps]
        return plot.points(np.repeat(days, 2), np.repeat(amounts, 2)[1:-1])
