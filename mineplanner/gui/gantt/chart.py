"""A plan laid out in rows and positions, whatever the zoom. It knows nothing of pixels or of Qt."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mineplanner.charts.palette import machine_colours
from mineplanner.gui.gantt.scale import Floats, TimeScale
from mineplanner.gui.workspace import ShownPlan
from mineplanner.model.figures import days_late
from mineplanner.model.problems import Item
from mineplanner.model.schedule import Drive, Schedule, Task
from mineplanner.model.values import TIME_TOLERANCE
from mineplanner.studies.replanning.corrections import status_time

RowKind = Literal["machine", "heading"]
Indices = NDArray[np.intp]
# A due date further off than this many times the plan's length is left out when the plan is fitted to the window.
NEAR_DUE_DATES = 1.3


class Wait(NamedTuple):
    machine: str
    start: float
    end: float


class Spans(NamedTuple):
    """Things that lie in a row between two positions, as one array for each."""

    rows: Indices
    lefts: Floats
    rights: Floats


class Chart:
    """`bars` are in the order of `tasks`, `gaps` of `waits`, `dues` of `due_headings`, and `ghosts` of `ghost_drives`.

    A due date's span is from its marker to the end of its heading, so it runs backwards where there is time to spare.
    """

    def __init__(self, plan: ShownPlan, row_kind: RowKind, ghost: Schedule | None = None) -> None:
        self.plan, self.row_kind = plan, row_kind
        self.project, self.schedule = project, schedule = plan.project, plan.schedule
        self.tasks = schedule.tasks
        self.late = days_late(project, schedule)
        self.colours = machine_colours(project)
        self.status_time = status_time(project)
        last_task = max(schedule.makespan, ghost.makespan if ghost else 0, self.status_time, 1)
        self.scale = TimeScale(project, max([last_task, *project.due_times.values()]))
        self.row_ids = list(project.machine_by_id if row_kind == "machine" else schedule.drives)
        self.row_of = {name: row for row, name in enumerate(self.row_ids)}
        self.bar_of = {task.heading: bar for bar, task in enumerate(self.tasks) if isinstance(task, Drive)}
        self._lay_out_tasks()
        self._lay_out_waits()
        self._lay_out_dues()
        self._lay_out_ghosts(ghost)
        end = float(self.scale.ends(last_task))
        self.fitted_length = float(self.dues.lefts[self.dues.lefts <= end * NEAR_DUE_DATES].max(initial=end))
        self.length = float(self.dues.lefts.max(initial=end))

    @cached_property
    def late_rows(self) -> set[int]:
        return set(self.bars.rows[self.is_late].tolist())

    def row_item(self, row: int) -> Item:
        return Item(self.row_kind, self.row_ids[row])

    def row_label(self, row: int) -> str:
        name = self.row_ids[row]
        return name if self.row_kind == "machine" else self.project.heading_by_id[name].label

    def row_colour(self, row: int) -> str:
        name = self.row_ids[row]
        return self.colours[name if self.row_kind == "machine" else self.schedule.drives[name].machine]

    def is_fixed(self, task: Task) -> bool:
        """Whether it had begun by the status date."""
        return task.start < self.status_time - TIME_TOLERANCE

    def _spans(self, rows: Sequence[int], things: Sequence[Task | Wait]) -> Spans:
        lefts = self.scale.starts([thing.start for thing in things])
        rights = np.maximum(lefts, self.scale.ends([thing.end for thing in things]))
        return Spans(np.array(rows, dtype=np.intp), lefts, rights)

    def _lay_out_tasks(self) -> None:
        tasks = self.tasks
        machine_number = {name: number for number, name in enumerate(self.colours)}
        self.machines = np.array([machine_number[task.machine] for task in tasks], dtype=np.intp)
        self.is_drive = np.array([isinstance(task, Drive) for task in tasks], dtype=bool)
        self.is_late = np.zeros(len(tasks), dtype=bool)
        self.is_late[[self.bar_of[heading] for heading in self.late]] = True
        self.pinned = [self.bar_of[heading.id] for heading in self.project.to_drive if heading.machine]
        rows = self.machines.tolist() if self.row_kind == "machine" else list(self._heading_rows_backwards())[::-1]
        self.bars = self._spans(rows, tasks)

    def _heading_rows_backwards(self) -> Iterator[int]:
        """A transport lies in the row of the drive that it leads to."""
        next_row: dict[str, int] = {}
        for task in reversed(self.tasks):
            if isinstance(task, Drive):
                next_row[task.machine] = self.row_of[task.heading]
            yield next_row.get(task.machine, 0)

    def _lay_out_waits(self) -> None:
        project = self.project
        free = {machine.id: project.release(machine.available_from) for machine in project.machines}
        waits: list[tuple[int, Wait]] = []
        for row, task in zip(self.bars.rows.tolist(), self.tasks, strict=True):
            if task.start > free[task.machine] + TIME_TOLERANCE:
                waits.append((row, Wait(task.machine, free[task.machine], task.start)))
            free[task.machine] = task.end
        if self.row_kind == "machine" and project.idle_until == "project_end":
            end = self.schedule.makespan
            done_early = ((name, time) for name, time in free.items() if end > time + TIME_TOLERANCE)
            waits += [(self.row_of[name], Wait(name, time, end)) for name, time in done_early]
        self.waits = [wait for _, wait in waits]
        self.gaps = self._spans([row for row, _ in waits], self.waits)

    def _lay_out_dues(self) -> None:
        self.due_headings = list(self.project.due_times)
        self.due_bars = bars = np.array([self.bar_of[heading] for heading in self.due_headings], dtype=np.intp)
        self.dues = Spans(self.bars.rows[bars], self.scale.dues(), self.bars.rights[bars])

    def _lay_out_ghosts(self, ghost: Schedule | None) -> None:
        self.has_ghosts = ghost is not None
        drives = ghost.drives.values() if ghost else ()
        placed = [(self.row_of.get(getattr(drive, self.row_kind)), drive) for drive in drives]
        self.ghost_drives = [drive for row, drive in placed if row is not None]
        self.ghosts = self._spans([row for row, _ in placed if row is not None], self.ghost_drives)
        now = self.schedule.drives
        self.ghost_moved = np.array([now.get(drive.heading) != drive for drive in self.ghost_drives], dtype=bool)
