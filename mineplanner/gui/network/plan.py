"""A plan laid over the drawing. It is matched by id, since in a drag on a large mine the plan lags a moment."""

from bisect import bisect_right
from collections import defaultdict
from functools import cached_property
from itertools import repeat
from operator import attrgetter
from typing import Literal, NamedTuple

import numpy as np

from mineplanner.charts.palette import machine_colours
from mineplanner.gui.network.camera import Array
from mineplanner.gui.network.geometry import Layout
from mineplanner.gui.workspace import ShownPlan
from mineplanner.model.figures import days_late, days_worked, due_slack, late_costs
from mineplanner.model.fleet import Machine
from mineplanner.model.schedule import Drive, MachineTask, Transport, WorkTask


class Step(NamedTuple):
    """A heading of a route, and whether it is passed from its source to its target."""

    heading: str
    forwards: bool


class MachinePosition(NamedTuple):
    """A machine stands at a crossing, or is a share of the way along a heading, counted from its source."""

    machine: str
    doing: Literal["driving", "transported", "waiting", "down"]
    crossing: str | None = None
    heading: str | None = None
    share: float = 0.0
    task: MachineTask | None = None


class _Columns:
    """A plan's work as columns, which outlast edits of the mine. A job has no machine and no source."""

    def __init__(self, shown: ShownPlan) -> None:
        drives, jobs = list(shown.schedule.drives.values()), list(shown.schedule.jobs.values())
        tasks: list[WorkTask] = [*drives, *jobs]
        machine_row = {machine.id: row for row, machine in enumerate(shown.project.machines)}
        self.tasks, self.ids = tasks, [*shown.schedule.drives, *shown.schedule.jobs]
        self.sources = [drive.source for drive in drives] + [""] * len(jobs)
        self.machines = np.r_[_rows_of([drive.machine for drive in drives], machine_row), np.full(len(jobs), -1)]
        self.starts, self.ends = np.array([task.start for task in tasks]), np.array([task.end for task in tasks])


class PlanOverlay:
    """The arrays have a row for each of the layout's work; `machine` is -1 where the plan has none drive it."""

    def __init__(self, shown: ShownPlan, layout: Layout, earlier: "PlanOverlay | None" = None) -> None:
        self.shown, self.layout = shown, layout
        self.project, self.schedule = shown.project, shown.schedule
        self.colours = machine_colours(self.project)
        self._columns: _Columns = earlier._columns if earlier and earlier.shown is shown else _Columns(shown)
        columns = self._columns
        self._rows = _rows_of(columns.ids, layout.work_row)
        self.planned = self._column(np.ones(len(self._rows), dtype=bool), False) & ~layout.finished
        self.machine = np.where(self.planned, self._column(columns.machines, -1), -1)
        self.start, self.end = self._column(columns.starts, 0.0), self._column(columns.ends, 0.0)
        from_rows = self._column(_rows_of(columns.sources, layout.crossing_row), -1)[: len(layout.headings)]
        self.forwards = (from_rows == layout.sources) | (from_rows != layout.targets)

    @cached_property
    def margins(self) -> Array:
        """The days to spare before each one's own due date or target; infinite where it has none."""
        margins = due_slack(self.project, self.schedule)
        return self._column(np.array([margins.get(name, np.inf) for name in self._columns.ids]), np.inf)

    @cached_property
    def missed_targets(self) -> Array:
        missed: Array = self.layout.work_mask_of(late_costs(self.project, self.schedule)) & self.planned
        return missed

    @cached_property
    def late(self) -> Array:
        late: Array = self.layout.work_mask_of(days_late(self.project, self.schedule)) & self.planned
        return late

    @cached_property
    def floats(self) -> Array:
        """Days of float; not a number for the past, and until they have been worked out."""
        floats = self.shown.slack
        return self._column(np.array([floats.get(task, np.nan) for task in self._columns.tasks]), np.nan)

    @cached_property
    def routes(self) -> dict[str, Array]:
        """For each machine that is transported, a mask of the headings that it passes."""
        passed = defaultdict(list)
        for transport in self.schedule.transports:
            passed[transport.machine].append(transport.route)
        return {name: self.layout.mask_of(set().union(*routes)) for name, routes in passed.items()}

    def sequence(self, *, by_machine: bool) -> Array:
        """Return each heading's number in the order of driving: among its machine's headings, or among all."""
        groups = self.machine if by_machine else (self.machine >= 0).astype(int)
        order = np.lexsort((self.start, groups))
        numbers = np.empty(len(order), dtype=int)
        numbers[order] = np.arange(len(order)) - np.searchsorted(groups[order], groups[order]) + 1
        return numbers

    def share_done(self, time: float | None) -> Array:
        """Return how much of each heading and job the plan has done by a time; all of it with none."""
        if time is None:
            time = np.inf
        shares: Array = (self.planned & (self.end <= time)).astype(float)
        for row in np.flatnonzero(self.planned & (self.start < time) & (time < self.end)).tolist():
            shares[row] = self._share_of(self.schedule.work[self.layout.work[row].id], time)
        return shares

    def steps(self, transport: Transport) -> list[Step]:
        here, steps = transport.source, []
        for heading in filter(None, map(self.project.heading_by_id.get, transport.route)):
            steps.append(Step(heading.id, heading.source == here))
            here = heading.other_end(here)
        return steps

    def positions(self, time: float) -> list[MachinePosition]:
        """Return where each machine at the mine is. One that shares itself between faces is at each of them."""
        found = []
        for machine in self.project.machines:
            stay = self.project.stays[machine.id]
            if stay.arrives <= time <= stay.leaves:
                is_down = any(start <= time < end for start, end in stay.downtime)
                found += [each._replace(doing="down") if is_down else each for each in self._positions(machine, time)]
        return found

    def _positions(self, machine: Machine, time: float) -> list[MachinePosition]:
        tasks = self.schedule.tasks_of(machine.id)
        begun = tasks[: bisect_right(tasks, time, key=attrgetter("start"))]
        if not begun:
            place = tasks[0].source if tasks else machine.start
            return [MachinePosition(machine.id, "waiting", place)] if place else []
        return [
            self._at_the_face(task, time) if isinstance(task, Drive) else self._on_the_way(task, time)
            for task in begun
            if time < task.end
        ] or [MachinePosition(machine.id, "waiting", max(begun, key=attrgetter("end")).target)]

    def _share_of(self, task: WorkTask, time: float) -> float:
        """Return the share of a task under way that is done. A face stands still while its machine is down."""
        return days_worked(self.project, task, time) / (days_worked(self.project, task) or 1)

    def _at_the_face(self, drive: Drive, time: float) -> MachinePosition:
        share, row = self._share_of(drive, time), self.layout.heading_row.get(drive.heading)
        forwards = row is None or self.forwards[row]
        return MachinePosition(drive.machine, "driving", None, drive.heading, share if forwards else 1 - share, drive)

    def _on_the_way(self, move: Transport, time: float) -> MachinePosition:
        """The set-up comes first, and then the machine travels at an even speed."""
        rates = self.project.type_of(move.machine).transport
        metres = max(0.0, days_worked(self.project, move, time) - rates.setup_time) * rates.speed if rates else 0.0
        for heading, forwards in self.steps(move):
            length = self.project.lengths[heading]
            if metres < length:
                share = metres / length
                return MachinePosition(
                    move.machine, "transported", None, heading, share if forwards else 1 - share, move
                )
            metres -= length
        return MachinePosition(move.machine, "transported", move.target, task=move)

    def _column(self, values: Array, otherwise: float) -> Array:
        column = np.full(len(self.layout.work), otherwise)
        is_drawn = self._rows >= 0
        column[self._rows[is_drawn]] = values[is_drawn]
        return column


def _rows_of(ids: list[str], row_by_id: dict[str, int]) -> Array:
    """-1 for what has been deleted since."""
    return np.fromiter(map(row_by_id.get, ids, repeat(-1)), int, len(ids))
