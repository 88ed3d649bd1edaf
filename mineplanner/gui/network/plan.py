"""A plan laid over the drawing. It is matched by id, so an outdated plan shows on whatever is left of its mine."""

from bisect import bisect_right
from functools import cached_property
from itertools import repeat
from typing import Literal, NamedTuple

import numpy as np

from mineplanner.charts.palette import machine_colours
from mineplanner.gui.network.camera import Array
from mineplanner.gui.network.geometry import Layout
from mineplanner.gui.workspace import ShownPlan
from mineplanner.model.figures import days_late
from mineplanner.model.fleet import Machine
from mineplanner.model.schedule import Drive, Task, Transport


class Step(NamedTuple):
    """A heading of a route, and whether it is passed from its source to its target."""

    heading: str
    forwards: bool


class MachinePosition(NamedTuple):
    """A machine stands at a crossing, or is a share of the way along a heading, counted from its source."""

    machine: str
    doing: Literal["driving", "transported", "waiting"]
    crossing: str | None = None
    heading: str | None = None
    share: float = 0.0
    task: Task | None = None


class _Drives:
    """A plan's drives as columns, which outlast edits of the mine."""

    def __init__(self, shown: ShownPlan) -> None:
        drives = shown.schedule.drives.values()
        machine_row = {machine.id: row for row, machine in enumerate(shown.project.machines)}
        self.headings, self.sources = [drive.heading for drive in drives], [drive.source for drive in drives]
        self.machines = _rows_of([drive.machine for drive in drives], machine_row)
        self.starts, self.ends = np.array([drive.start for drive in drives]), np.array([drive.end for drive in drives])


class PlanOverlay:
    """The arrays have a row for each heading of the layout; `machine` is -1 where the plan does not drive it."""

    def __init__(self, shown: ShownPlan, layout: Layout, earlier: "PlanOverlay | None" = None) -> None:
        self.shown, self.layout = shown, layout
        self.project, self.schedule = shown.project, shown.schedule
        self.colours = machine_colours(self.project)
        self._drives: _Drives = earlier._drives if earlier and earlier.shown is shown else _Drives(shown)
        drives = self._drives
        self._rows = _rows_of(drives.headings, layout.heading_row)
        self.machine = self._column(drives.machines, -1)
        self.machine[layout.driven] = -1
        self.planned = self.machine >= 0
        self.start, self.end = self._column(drives.starts, 0.0), self._column(drives.ends, 0.0)
        from_rows = self._column(_rows_of(drives.sources, layout.crossing_row), -1)
        self.forwards = (from_rows == layout.sources) | (from_rows != layout.targets)

    @cached_property
    def days_late(self) -> dict[str, float]:
        return days_late(self.project, self.schedule)

    @cached_property
    def late(self) -> Array:
        late: Array = self.layout.mask_of(self.days_late) & self.planned
        return late

    @cached_property
    def slack(self) -> Array:
        slack = self.shown.slack
        return self._column(np.array([slack[drive] for drive in self.schedule.drives.values()]), 0.0)

    def sequence(self, *, by_machine: bool) -> Array:
        """Each heading's number in the order of driving: among its machine's headings, or among all."""
        groups = self.machine if by_machine else self.planned.astype(int)
        order = np.lexsort((self.start, groups))
        numbers = np.empty(len(order), dtype=int)
        numbers[order] = np.arange(len(order)) - np.searchsorted(groups[order], groups[order]) + 1
        return numbers

    def share_driven(self, time: float | None) -> Array:
        if time is None:
            return self.planned.astype(float)
        shares: Array = np.clip((time - self.start) / np.maximum(self.end - self.start, 1e-12), 0, 1) * self.planned
        return shares

    def steps(self, transport: Transport) -> list[Step]:
        here, steps = transport.source, []
        for heading in filter(None, map(self.project.heading_by_id.get, transport.route)):
            steps.append(Step(heading.id, heading.source == here))
            here = heading.other_end(here)
        return steps

    def positions(self, time: float) -> list[MachinePosition]:
        """Every machine that has arrived and has a place."""
        return [found for machine in self.project.machines if (found := self._position(machine, time))]

    def _position(self, machine: Machine, time: float) -> MachinePosition | None:
        tasks = self.schedule.tasks_of(machine.id)
        begun = bisect_right(tasks, time, key=lambda task: task.start)
        if not begun:
            place = tasks[0].source if tasks else machine.start
            has_arrived = time >= self.project.release(machine.available_from)
            return MachinePosition(machine.id, "waiting", place) if place and has_arrived else None
        task = tasks[begun - 1]
        if time >= task.end:
            return MachinePosition(machine.id, "waiting", task.target)
        return self._at_the_face(task, time) if isinstance(task, Drive) else self._on_the_way(task, time)

    def _at_the_face(self, drive: Drive, time: float) -> MachinePosition:
        share, row = (time - drive.start) / (drive.end - drive.start), self.layout.heading_row.get(drive.heading)
        forwards = row is None or self.forwards[row]
        return MachinePosition(drive.machine, "driving", None, drive.heading, share if forwards else 1 - share, drive)

    def _on_the_way(self, move: Transport, time: float) -> MachinePosition:
        """The set-up comes first, and then the machine travels at an even speed."""
        rates = self.project.type_of(move.machine).transport
        metres = max(0.0, time - move.start - rates.setup_time) * rates.speed if rates else 0.0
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
        column = np.full(len(self.layout.headings), otherwise)
        is_drawn = self._rows >= 0
        column[self._rows[is_drawn]] = values[is_drawn]
        return column


def _rows_of(ids: list[str], row_by_id: dict[str, int]) -> Array:
    """-1 for what has been deleted since."""
    return np.fromiter(map(row_by_id.get, ids, repeat(-1)), int, len(ids))
