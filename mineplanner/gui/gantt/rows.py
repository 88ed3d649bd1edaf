"""The Gantt's rows, and the lines in which each task lies. A machine that shares faces has a lane for each."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Literal, NamedTuple

from mineplanner.model.jobs import Work
from mineplanner.model.problems import Item
from mineplanner.model.profiles import face_lanes, lanes
from mineplanner.model.project import Project, natural_order
from mineplanner.model.schedule import JobTask, Schedule, Task, Transport

# More jobs than this share the lines of one row, in the chart by machine.
MAX_JOB_ROWS = 8
LOAD_LINES = 2
LINES_PER_FACE = 0.6


class Arrangement(NamedTuple):
    """The user's choice of rows and colours. `group_by` and `colour_by` are attributes; `folded` holds groups."""

    by_machine: bool = True
    group_by: str = ""
    colour_by: str = ""
    folded: frozenset[str] = frozenset()


class Row(NamedTuple):
    kind: Literal["machine", "heading", "job", "resource", "jobs", "group"]
    id: str
    label: str
    lines: range
    number: int = 0

    @property
    def item(self) -> Item | None:
        return None if self.kind == "jobs" or self.kind == "group" else Item(self.kind, self.id)


class Rows:
    """The rows of a chart, each of one or more lines.

    `places` has the lines of each shown task, `lanes` the top and bottom of each shared drive as fractions of its
    lines, and `groups` the work beneath each group's row. `order` fixes the order of the work's rows during a drag.
    Work that the filter `passes` rejects gets no row of its own.
    """

    def __init__(
        self,
        project: Project,
        schedule: Schedule,
        arrangement: Arrangement,
        passes: Callable[[Work], bool],
        order: Sequence[str] | None = None,
    ) -> None:
        self.rows: list[Row] = []
        self.at_line: list[Row] = []
        self.places: dict[Task, range] = {}
        self.lanes: dict[Task, tuple[float, float]] = {}
        self.groups: dict[Row, list[str]] = {}
        self.order = order or list(schedule.work)
        self._project, self._schedule = project, schedule
        shown = (work for name in self.order if passes(work := project.work_by_id[name]))
        if arrangement.by_machine:
            self._add_machines()
            self._add_jobs([work for work in shown if work.id in project.job_by_id] if project.jobs else [])
        else:
            self._add_work(list(shown), arrangement)
        for resource in project.resources:
            self._add(Row("resource", resource.id, resource.id, range(LOAD_LINES)))
        self.of_item = {item: row for row in self.rows if (item := row.item)}

    def _add(self, row: Row) -> Row:
        """Put the row beneath the others, and return it with its lines counted from the top of the chart."""
        first = len(self.at_line)
        row = row._replace(lines=range(first, first + len(row.lines)), number=len(self.rows))
        self.rows.append(row)
        self.at_line += [row] * len(row.lines)
        return row

    def _add_machines(self) -> None:
        project, schedule = self._project, self._schedule
        for name in project.machine_by_id:
            faces, tasks = project.type_of(name).faces, schedule.tasks_of(name)
            lines = self._add(Row("machine", name, name, range(math.ceil(faces * LINES_PER_FACE)))).lines
            self.places.update(dict.fromkeys(tasks, lines))
            for task, lane in zip(tasks, face_lanes(project, schedule, name), strict=True) if faces > 1 else ():
                if len(lane) < faces:
                    self.lanes[task] = (lane.start / faces, lane.stop / faces)

    def _add_jobs(self, jobs: list[Work]) -> None:
        if not jobs:
            return
        names = {job.id for job in jobs}
        tasks = [task for task in self._schedule.tasks if isinstance(task, JobTask) and task.job in names]
        if len(jobs) <= MAX_JOB_ROWS:
            lines_of = {job.id: self._add(Row("job", job.id, job.label, range(1))).lines for job in jobs}
            self.places.update((task, lines_of[task.job]) for task in tasks)
        else:
            packed = lanes(tasks)
            lines = self._add(Row("jobs", "", "Jobs", range(max(packed) + 1))).lines
            self.places.update((task, lines[lane : lane + 1]) for task, lane in zip(tasks, packed, strict=True))

    def _add_work(self, works: list[Work], arrangement: Arrangement) -> None:
        attribute, lines_of = arrangement.group_by, {}
        groups: dict[str, list[Work]] = defaultdict(list)
        for work in works:
            groups[work.attributes.get(attribute, "") if attribute else ""].append(work)
        for value in sorted(groups, key=lambda value: (not value, natural_order(value))):
            if attribute:
                label = f"{attribute} {value}" if value else f"No {attribute}"
                self.groups[self._add(Row("group", value, label, range(1)))] = [work.id for work in groups[value]]
            for work in () if attribute and value in arrangement.folded else groups[value]:
                kind: Literal["job", "heading"] = "job" if work.id in self._project.job_by_id else "heading"
                lines_of[work.id] = self._add(Row(kind, work.id, work.label, range(1))).lines
        self.places.update((task, lines_of[name]) for task, name in self._tasks_with_row_work() if name in lines_of)

    def _tasks_with_row_work(self) -> Iterator[tuple[Task, str | None]]:
        """Yield each task with the work in whose row it lies: a transport with the drive that it leads to."""
        next_drive: dict[str, str] = {}
        for task in reversed(self._schedule.tasks):
            if isinstance(task, Transport):
                yield task, next_drive.get(task.machine)
            else:
                yield task, task.work
                if not isinstance(task, JobTask):
                    next_drive[task.machine] = task.heading
