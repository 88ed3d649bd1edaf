"""A plan as arrays for the map. Tasks are matched by id, since during a drag on a large mine the plan lags behind."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import repeat
from operator import attrgetter
from typing import Literal, NamedTuple

import numpy as np

from mineplanner.charts.palette import machine_colours
from mineplanner.gui.network.scene.camera import Array
from mineplanner.gui.network.scene.geometry import Topology
from mineplanner.gui.workspace import ShownPlan
from mineplanner.model import wording
from mineplanner.model.figures import days_late, days_worked, due_margins, late_costs, task_fractions
from mineplanner.model.fleet import Machine
from mineplanner.model.schedule import Drive, JobTask, MachineTask, Transport, WorkTask
from mineplanner.model.status import is_past


class RouteStep(NamedTuple):
    """A heading of a route, and whether it is passed from its source to its target."""

    heading: str
    forwards: bool


class MachinePosition(NamedTuple):
    """A machine stands at a crossing, or is a share of the way along a heading, counted from its source."""

    machine: str
    activity: Literal["driving", "transported", "waiting", "down"]
    crossing: str | None = None
    heading: str | None = None
    share: float = 0.0
    task: MachineTask | None = None


class Stretches(NamedTuple):
    """At most one drive of each heading: the shares of its line between which it has got, and the machine's row."""

    begin: Array
    end: Array
    machine: Array
    is_past: Array


class _TaskColumns:
    """A plan's drives and jobs as columns in order of start. They do not depend on the topology.

    Work that was under way on a status date has several tasks. Each does its work from the share `low` to the share
    `high`, counted from the end where it begins, and `later` counts the tasks that follow. A job has no machine or
    source.
    """

    def __init__(self, shown: ShownPlan) -> None:
        project, schedule = shown.project, shown.schedule
        # `isinstance` is several times slower on structs, and this runs at each undo.
        self.tasks = tasks = [task for task in schedule.tasks if type(task) is Drive or type(task) is JobTask]
        machine_row = {machine.id: row for row, machine in enumerate(project.machines)}
        self.ids = [task.work for task in tasks]
        self.sources = [task.source if type(task) is Drive else "" for task in tasks]
        self.machines = _rows_of([task.machine if type(task) is Drive else "" for task in tasks], machine_row)
        self.starts, self.ends = np.array([task.start for task in tasks]), np.array([task.end for task in tasks])
        self.is_past = np.zeros(len(tasks), dtype=bool)
        self.low, self.high, self.later = np.zeros(len(tasks)), np.ones(len(tasks)), np.zeros(len(tasks), dtype=int)
        parts: Counter[str] = Counter()
        for index in reversed(range(len(tasks) if schedule.status is not None else 0)):
            task = tasks[index]
            self.is_past[index], self.later[index] = is_past(schedule, task), parts[task.work]
            self.low[index], self.high[index] = task_fractions(project, task)
            parts[task.work] += 1


class PlanOverlay:
    """The plan's arrays, with a row for each row of work. `machine` is -1 for work that no machine drives.

    For work in several parts, the arrays describe the last part.
    """

    def __init__(self, shown: ShownPlan, topology: Topology, earlier: "PlanOverlay | None" = None) -> None:
        self.shown, self.topology = shown, topology
        self.project, self.schedule = shown.project, shown.schedule
        self.colours = machine_colours(self.project)
        self._columns: _TaskColumns = earlier._columns if earlier and earlier.shown is shown else _TaskColumns(shown)
        columns = self._columns
        self._rows = _rows_of(columns.ids, topology.work_row)
        self.planned = self._column(np.ones(len(self._rows), dtype=bool), False) & ~topology.finished
        self.machine = np.where(self.planned, self._column(columns.machines, -1), -1)
        self.start, self.end = self._column(columns.starts, 0.0), self._column(columns.ends, 0.0)
        self.is_past = self._column(columns.is_past, False)
        self._from_rows = _rows_of(columns.sources, topology.crossing_row)
        self.forwards = self._forwards(True)

    @cached_property
    def margins(self) -> Array:
        """The days to spare before each row's own due date or target, or infinity if it has none."""
        days, margins = due_margins(self.project, self.schedule), np.full(len(self.topology.work), np.inf)
        for name in days.keys() & self.topology.work_row.keys():
            margins[self.topology.work_row[name]] = days[name]
        return margins

    @cached_property
    def missed_targets(self) -> Array:
        missed: Array = self.topology.work_mask_of(late_costs(self.project, self.schedule)) & self.planned
        return missed

    @cached_property
    def late(self) -> Array:
        late: Array = self.topology.work_mask_of(days_late(self.project, self.schedule)) & self.planned
        return late

    @cached_property
    def floats(self) -> Array:
        """Each row's days of float. It is NaN for past work, and until the floats have been worked out."""
        floats = self.shown.floats
        return self._column(np.array([floats.get(task, np.nan) for task in self._columns.tasks]), np.nan)

    @cached_property
    def routes(self) -> dict[str, Array]:
        """For each machine that is still to be transported, a mask of the headings that it passes."""
        passed = defaultdict(list)
        for transport in self.schedule.transports:
            if not is_past(self.schedule, transport):
                passed[transport.machine].append(transport.route)
        return {name: self.topology.mask_of(set().union(*routes)) for name, routes in passed.items()}

    def lateness_text(self, row: int) -> str:
        """Return by how much this work misses its due date or its target, or "" if it does not."""
        if not (self.late[row] or self.missed_targets[row]):
            return ""
        days, what = float(-self.margins[row]), "late" if self.late[row] else "past its target"
        return f"{wording.counted(days if days < 100 else round(days), 'day')} {what}"

    @cached_property
    def sequence(self) -> Array:
        """Each heading's number in the order of driving."""
        return _ranks(self.start, (self.machine >= 0).astype(int))

    @cached_property
    def sequence_by_machine(self) -> Array:
        """Each heading's number in the order in which its machine drives."""
        return _ranks(self.start, self.machine)

    def share_done(self, time: float | None) -> Array:
        """Return the share of each heading and job that the plan has done by a time, or by its end for None."""
        columns, is_drawn = self._columns, self._rows >= 0
        done = (columns.high - columns.low) * self._task_shares(time)
        shares: Array = np.round(np.bincount(self._rows[is_drawn], done[is_drawn], len(self.planned)), 6) * self.planned
        return shares

    def stretches(self, time: float | None) -> Iterator[Stretches]:
        """Yield what is driven by a time: first by each heading's last drive, then by the one before, and so on."""
        columns, count = self._columns, len(self.topology.headings)
        reached = columns.low + (columns.high - columns.low) * self._task_shares(time)
        for later in range(columns.later.max(initial=0) + 1):
            these = columns.later == later
            low, high = (
                self._column(each, 0.0, these)[:count] * self.planned[:count] for each in (columns.low, reached)
            )
            forwards = self._forwards(these)
            yield Stretches(
                np.where(forwards, low, 1 - high),
                np.where(forwards, high, 1 - low),
                self._column(columns.machines, -1, these),
                self._column(columns.is_past, False, these),
            )

    def steps(self, transport: Transport) -> list[RouteStep]:
        here, steps = transport.source, []
        for heading in filter(None, map(self.project.heading_by_id.get, transport.route)):
            steps.append(RouteStep(heading.id, heading.source == here))
            here = heading.other_end(here)
        return steps

    def positions(self, time: float) -> list[MachinePosition]:
        """Return where each machine at the mine is. One that shares itself between faces is at each of them."""
        found = []
        for machine in self.project.machines:
            stay = self.project.stays[machine.id]
            if stay.arrives <= time <= stay.leaves:
                is_down = any(start <= time < end for start, end in stay.downtime)
                found += [
                    each._replace(activity="down") if is_down else each for each in self._positions(machine, time)
                ]
        return found

    def _positions(self, machine: Machine, time: float) -> list[MachinePosition]:
        tasks = self.schedule.tasks_of(machine.id)
        begun = tasks[: bisect_right(tasks, time, key=attrgetter("start"))]
        if not begun:
            place = tasks[0].source if tasks else machine.start
            return [MachinePosition(machine.id, "waiting", place)] if place else []
        return [
            self._drive_position(task, time) if isinstance(task, Drive) else self._transport_position(task, time)
            for task in begun
            if time < task.end
        ] or [self._waiting_position(max(begun, key=attrgetter("end")))]

    def _waiting_position(self, task: MachineTask) -> MachinePosition:
        """Return where a machine waits: at the task's far end, or at the face that it left unfinished."""
        if isinstance(task, Drive) and task_fractions(self.project, task)[1] < 1 - 1e-6:
            return self._drive_position(task, task.end)._replace(activity="waiting")
        return MachinePosition(task.machine, "waiting", task.target)

    def _task_shares(self, time: float | None) -> Array:
        """Return the share of each task in the columns that is done by a time."""
        columns, time = self._columns, np.inf if time is None else time
        shares: Array = (columns.ends <= time).astype(float)
        for index in np.flatnonzero((columns.starts < time) & (time < columns.ends)).tolist():
            shares[index] = self._share_of(columns.tasks[index], time)
        return shares

    def _share_of(self, task: WorkTask, time: float) -> float:
        """Return the share of a task under way that is done. A face stands still while its machine is down."""
        return days_worked(self.project, task, time) / (days_worked(self.project, task) or 1)

    def _drive_position(self, drive: Drive, time: float) -> MachinePosition:
        low, high = task_fractions(self.project, drive)
        share, row = low + (high - low) * self._share_of(drive, time), self.topology.heading_row.get(drive.heading)
        forwards = row is None or drive.source == self.topology.headings[row].source
        return MachinePosition(drive.machine, "driving", None, drive.heading, share if forwards else 1 - share, drive)

    def _transport_position(self, move: Transport, time: float) -> MachinePosition:
        """Return where a transported machine is. It is set up first, and then travels at an even speed."""
        rates = self.project.type_of(move.machine).transport
        metres = max(0.0, days_worked(self.project, move, time) - rates.setup_time) * rates.speed if rates else 0.0
        for heading, forwards in self.steps(move):
            length = self.project.lengths[heading]
            if metres < length:
                share = metres / length if forwards else 1 - metres / length
                return MachinePosition(move.machine, "transported", None, heading, share, move)
            metres -= length
        return MachinePosition(move.machine, "transported", move.target, task=move)

    def _forwards(self, these: Array | bool) -> Array:
        """Return whether these tasks drive each heading from its source."""
        from_rows = self._column(self._from_rows, -1, these)[: len(self.topology.headings)]
        forwards: Array = (from_rows == self.topology.sources) | (from_rows != self.topology.targets)
        return forwards

    def _column(self, values: Array, otherwise: float, these: Array | bool = True) -> Array:
        """Return, for each row of work, the value of the last of these tasks that does it."""
        column, is_drawn = np.full(len(self.topology.work), otherwise), (self._rows >= 0) & these
        column[self._rows[is_drawn]] = values[is_drawn]
        return column


def _ranks(values: Array, groups: Array) -> Array:
    """Return each value's rank within its group, counted from 1."""
    order = np.lexsort((values, groups))
    ranks = np.empty(len(order), dtype=int)
    ranks[order] = np.arange(len(order)) - np.searchsorted(groups[order], groups[order]) + 1
    return ranks


def _rows_of(ids: list[str], row_by_id: dict[str, int]) -> Array:
    """Return the row of each id, or -1 for an item that has been deleted."""
    return np.fromiter(map(row_by_id.get, ids, repeat(-1)), int, len(ids))
