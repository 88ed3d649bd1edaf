"""A plan laid out in lines and in positions along the time axis. It depends on neither the zoom nor Qt."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mineplanner.charts.palette import attribute_colours, machine_colours
from mineplanner.gui.gantt.rows import Arrangement, Row, Rows
from mineplanner.gui.gantt.timescale import Floats, TimeScale
from mineplanner.gui.workspace import ShownPlan
from mineplanner.model.figures import due_margins, is_late, last_development
from mineplanner.model.fleet import Downtime
from mineplanner.model.jobs import Work
from mineplanner.model.problems import Item
from mineplanner.model.profiles import resource_loads
from mineplanner.model.schedule import Drive, JobTask, Schedule, Task, Transport, WorkTask
from mineplanner.model.values import TIME_TOLERANCE

Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]
# A due date further off than this many times the plan's length is left out when the plan is fitted to the window.
NEAR_DUE_DATES = 1.3
NEUTRAL = "#8793A1"  # jobs, and work that lacks the attribute that gives the colours


class Wait(NamedTuple):
    machine: str
    start: float
    end: float


class Absence(NamedTuple):
    """A machine's downtime. With no `downtime`, it is the time before the machine arrives or after it leaves."""

    machine: str
    downtime: Downtime | None


class Spans(NamedTuple):
    """The places of many bars, as one array for each field.

    A span covers `line_counts` lines from its first line, and of their height the fraction from `lane_tops` to
    `lane_bottoms`.
    """

    lines: Indices
    line_counts: Indices
    lefts: Floats
    rights: Floats
    lane_tops: Floats
    lane_bottoms: Floats

    def take(self, indices: Indices) -> "Spans":
        """Return the spans at these indices."""
        return Spans._make(column[indices] for column in self)


class StepFunction(NamedTuple):
    """An amount that is constant from each edge to the next."""

    edges: Floats
    amounts: Floats

    def at(self, position: float) -> float:
        step = int(np.searchsorted(self.edges, position, "right")) - 1
        return float(self.amounts[step]) if 0 <= step < len(self.amounts) else 0.0


class Load(NamedTuple):
    """A resource's load and capacity. `top` is the amount at the top of its row."""

    held: StepFunction
    capacity: StepFunction
    top: float


def _any_work(_work: Work) -> bool:
    return True


class Chart:
    """Holds lists of what is shown, and for each list the `Spans` in the same order.

    `bars` go with `tasks`, `wait_spans` with `waits`, `absence_spans` with `absences`, `due_spans` with `due_work`, and
    `ghost_spans` with `ghost_tasks`, which are those of the compared plan. A due date's span runs from its marker to
    the end of its work, and so backwards if the date is met.
    """

    def __init__(
        self,
        plan: ShownPlan,
        arrangement: Arrangement,
        *,
        ghost: Schedule | None = None,
        moved: frozenset[str] = frozenset(),
        passes: Callable[[Work], bool] | None = None,
        order: Sequence[str] | None = None,
    ) -> None:
        self.plan, self.arrangement = plan, arrangement
        self.project, self.schedule = project, schedule = plan.project, plan.schedule
        self.rows = Rows(project, schedule, arrangement, passes or _any_work, order)
        self.line_count = len(self.rows.at_line)
        self.missed = {name: -days for name, days in due_margins(project, schedule).items() if is_late(days)}
        self.machine_colours = machine_colours(project)
        last_task = max(schedule.makespan, ghost.makespan if ghost else 0, plan.status_time, 1)
        self.scale = TimeScale(project, max([last_task, *project.due_times.values()]))
        self._lay_out_tasks()
        self._mark_tasks(moved, passes)
        self._lay_out_waits()
        self._lay_out_due_dates()
        self._lay_out_ghosts(ghost)
        end = float(self.scale.ends(last_task))
        self.fitted_length = float(self.due_spans.lefts[self.due_spans.lefts <= end * NEAR_DUE_DATES].max(initial=end))
        self.length = float(self.due_spans.lefts.max(initial=end))
        self._lay_out_absences()

    def bars_of(self, work_ids: Iterable[str]) -> Indices:
        """Return the bars of this work. What was under way at the status date has more than one."""
        return np.flatnonzero(self._is_among(set(work_ids)))

    def is_past(self, task: Task) -> bool:
        return task.start < self.plan.status_time - TIME_TOLERANCE

    def is_editable(self, absence: Absence) -> bool:
        """Return whether it is downtime of the project, and not a breakdown in the record of progress."""
        return absence.downtime in self.plan.source.machine_by_id[absence.machine].downtime

    def neighbour(self, bar: int, down: int, right: int) -> Task | None:
        """Return the next task along the bar's row, or the nearest in time in the next row that has any."""
        rows = np.array([row.number for row in self.rows.at_line])[self.bars.lines]
        row_offsets, bar_offsets = rows - rows[bar], np.arange(len(self.tasks)) - bar
        is_ahead = row_offsets * down > 0 if down else (row_offsets == 0) & (bar_offsets * right > 0)
        is_ahead[self.bars_of([self.work_ids[bar]] if self.is_work[bar] else [])] = False
        candidates = np.flatnonzero(is_ahead)
        if not len(candidates):
            return None
        distances = np.abs(self.bars.lefts - self.bars.lefts[bar] if down else bar_offsets)[candidates]
        return self.tasks[int(candidates[np.lexsort((distances, np.abs(row_offsets[candidates])))[0]])]

    def colour_of(self, task: Task) -> str:
        if (attribute := self.arrangement.colour_by) and not isinstance(task, Transport):
            return self.value_colours.get(self.project.work_by_id[task.work].attributes.get(attribute, ""), NEUTRAL)
        return NEUTRAL if isinstance(task, JobTask) else self.machine_colours[task.machine]

    @cached_property
    def value_colours(self) -> dict[str, str]:
        """The colour of each value of the attribute that the bars are coloured by."""
        return attribute_colours(self.project, self.arrangement.colour_by)

    @cached_property
    def late_rows(self) -> set[Row]:
        late = {self.rows.at_line[line] for line in self.bars.lines[self.is_late].tolist()}
        missed = self.missed.keys() - self.project.targets
        return late | {row for row, names in self.rows.groups.items() if missed.intersection(names)}

    @cached_property
    def links(self) -> Indices:
        """The precedence links that involve a job, as pairs of the earlier bar and the later one."""
        pairs = ((self.bar_of.get(earlier), self.bar_of.get(later)) for earlier, later in self._job_links())
        return np.array(sorted({pair for pair in pairs if None not in pair}), dtype=np.intp).reshape(-1, 2)

    @cached_property
    def holds(self) -> Spans:
        """The position until which each held piece of work is held."""
        held = {self.bar_of[name]: until for name, until in self.project.holds.items() if name in self.bar_of}
        positions = self.scale.releases(list(held.values()))
        return self.bars.take(np.array(list(held), dtype=np.intp))._replace(lefts=positions, rights=positions)

    @cached_property
    def group_spans(self) -> Spans:
        """The span from the first start to the last end of each group."""
        groups = [[self.schedule.work[name] for name in names] for names in self.rows.groups.values()]
        lefts = self.scale.starts([min(task.start for task in tasks) for tasks in groups])
        rights = self.scale.ends([max(task.end for task in tasks) for tasks in groups])
        return _make_spans([row.lines for row in self.rows.groups], lefts, np.maximum(lefts, rights))

    @cached_property
    def loads(self) -> dict[str, Load]:
        loads = {}
        for name, spans in resource_loads(self.project, self.schedule).items():
            edges = np.append(
                self.scale.starts([span.start for span in spans]), self.scale.ends([s.end for s in spans[-1:]])
            )
            held = StepFunction(edges, np.array([span.amount for span in spans]))
            limits = self.project.capacities(self.project.resource_by_id[name])
            times, amounts = zip(*(each for each in limits if each[0] <= self.schedule.makespan), strict=True)
            capacity = StepFunction(np.append(self.scale.starts(times), math.inf), np.array(amounts))
            loads[name] = Load(held, capacity, max([*held.amounts, *filter(math.isfinite, amounts), 0.0]) or 1.0)
        return loads

    def _spans(self, places: Sequence[range], periods: Sequence[Task | Wait]) -> Spans:
        lefts = self.scale.starts([period.start for period in periods])
        return _make_spans(places, lefts, np.maximum(lefts, self.scale.ends([period.end for period in periods])))

    def _is_among(self, work_ids: set[str] | frozenset[str]) -> Flags:
        if not work_ids:
            return np.zeros(len(self.tasks), dtype=bool)
        return np.array([name in work_ids for name in self.work_ids], dtype=bool)

    def _lay_out_tasks(self) -> None:
        places = list(map(self.rows.places.get, self.schedule.tasks))
        self.tasks = tasks = list(compress(self.schedule.tasks, places))
        self.work_ids = ["" if isinstance(task, Transport) else task.work for task in tasks]
        self.bar_of = {name: bar for bar, name in enumerate(self.work_ids) if name}
        self.bars = self._spans([lines for lines in places if lines], tasks)
        for bar, task in enumerate(tasks) if self.rows.lanes else ():
            self.bars.lane_tops[bar], self.bars.lane_bottoms[bar] = self.rows.lanes.get(task, (0, 1))
        # A milestone lies at the end of the work that it follows, and not after the days off that follow that.
        self.is_milestone = np.array(
            [isinstance(task, JobTask) and task.start == task.end for task in tasks], dtype=bool
        )
        ends = self.scale.ends([tasks[bar].end for bar in np.flatnonzero(self.is_milestone)])
        self.bars.lefts[self.is_milestone] = self.bars.rights[self.is_milestone] = ends
        self.colours = np.array([self.colour_of(task) for task in tasks])

    def _mark_tasks(self, moved: frozenset[str], passes: Callable[[Work], bool] | None) -> None:
        project = self.project
        self.is_work = np.array([bool(name) for name in self.work_ids], dtype=bool)
        self.is_late = self._is_among(self.missed.keys() - project.targets)
        self.is_moved = self._is_among(moved)
        self.is_faded = self._is_among({work.id for work in project.to_do if not passes(work)} if passes else set())
        self.is_locked = self._is_among(set(project.locks))
        self.is_pinned = self._is_among({heading.id for heading in project.to_drive if heading.machine})

    def _lay_out_waits(self) -> None:
        project, places = self.project, self.rows.places
        waits: list[tuple[range, Wait]] = []
        for name, stay in project.stays.items():
            free, row = stay.arrives, self.rows.of_item.get(Item("machine", name))
            for task in self.schedule.tasks_of(name):
                if task.start > free + TIME_TOLERANCE and (lines := row.lines if row else places.get(task)):
                    waits.append((lines, Wait(name, free, task.start)))
                free = max(free, task.end)
            end = min(self.schedule.last_drive_end, stay.leaves)
            if row and project.idle_until == "project_end" and end > free + TIME_TOLERANCE:
                waits.append((row.lines, Wait(name, free, end)))
        self.waits = [wait for _, wait in waits]
        self.wait_spans = self._spans([lines for lines, _ in waits], self.waits)

    def _lay_out_due_dates(self) -> None:
        self.due_work = [name for name in self.project.due_times if name in self.bar_of]
        due_spans = [due for name in self.due_work if (due := self.project.work_by_id[name].due) is not None]
        bars = np.array([self.bar_of[name] for name in self.due_work], dtype=np.intp)
        lines = [range(line, line + 1) for line in self.bars.lines[bars].tolist()]
        self.due_spans = _make_spans(lines, self.scale.deadlines(due_spans), self.bars.rights[bars])
        self.is_missed = np.array([name in self.missed for name in self.due_work], dtype=bool)

    def _lay_out_ghosts(self, ghost: Schedule | None) -> None:
        self.has_ghosts = ghost is not None
        placed = [
            (lines, task) for task in (ghost.work.values() if ghost else ()) if (lines := self._ghost_lines(task))
        ]
        self.ghost_tasks = [task for _, task in placed]
        self.ghost_spans = self._spans([lines[-1:] for lines, _ in placed], self.ghost_tasks)
        self.ghost_moved = np.array(
            [self.schedule.work.get(task.work) != task for task in self.ghost_tasks], dtype=bool
        )

    def _ghost_lines(self, task: WorkTask) -> range | None:
        if self.arrangement.by_machine and isinstance(task, Drive):
            row = self.rows.of_item.get(Item("machine", task.machine))
            return row.lines if row else None
        now = self.schedule.work.get(task.work)
        return self.rows.places.get(now) if now else None

    def _lay_out_absences(self) -> None:
        found: list[tuple[range, Absence, float, float]] = []
        for machine in self.project.machines if self.arrangement.by_machine else ():
            lines, away = self.rows.of_item[Item("machine", machine.id)].lines, Absence(machine.id, None)
            if self.project.stays[machine.id].arrives:
                found.append((lines, away, 0.0, self.scale.releases([machine.available_from])[0]))
            if machine.available_until is not None:
                found.append((lines, away, self.scale.deadlines([machine.available_until])[0], math.inf))
            if spans := machine.downtime:
                lefts = self.scale.releases([span.start for span in spans])
                rights = self.scale.deadlines([span.end for span in spans])
                for span, left, right in zip(spans, lefts, rights, strict=True):
                    found.append((lines, Absence(machine.id, span), left, right))
        self.absences = [each[1] for each in found]
        self.absence_spans = _make_spans(
            [each[0] for each in found], *(np.array([each[at] for each in found]) for at in (2, 3))
        )
        self.is_downtime = np.array([each.downtime is not None for each in self.absences], dtype=bool)

    def _job_links(self) -> Iterator[tuple[str, str]]:
        project, jobs = self.project, self.project.job_by_id
        for work in project.to_do if jobs else ():
            yield from ((name, work.id) for name in work.after if name in jobs or work.id in jobs)
        for job in project.jobs:
            if drive := last_development(project, self.schedule, job):
                yield drive.heading, job.id


def _make_spans(places: Sequence[range], lefts: Floats, rights: Floats) -> Spans:
    firsts, line_counts = [lines.start for lines in places], [len(lines) for lines in places]
    return Spans(
        np.array(firsts, dtype=np.intp),
        np.array(line_counts, dtype=np.intp),
        lefts,
        rights,
        np.zeros(len(places)),
        np.ones(len(places)),
    )
