"""A project: the mine, its fleet, its calendar, and what has been learned and kept."""

import datetime as dt
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Literal

from msgspec.structs import replace

from mineplanner.model.backdrop import Backdrop
from mineplanner.model.calendar import Calendar
from mineplanner.model.criterion import Criterion
from mineplanner.model.fleet import Machine, MachineType
from mineplanner.model.network import Crossing, Heading, line_length
from mineplanner.model.progress import Progress
from mineplanner.model.schedule import SavedPlan
from mineplanner.model.values import Moment, Point, Record

IdleRule = Literal["project_end", "last_task"]


class Project(Record, frozen=True, dict=True, kw_only=True):
    """Frozen, so an edit makes a new project that shares every untouched item with the old one."""

    name: str = ""
    currency: str = ""
    calendar: Calendar | None = None
    idle_until: IdleRule = "project_end"
    crossings: tuple[Crossing, ...] = ()
    headings: tuple[Heading, ...] = ()
    machine_types: tuple[MachineType, ...] = ()
    machines: tuple[Machine, ...] = ()
    criterion: Criterion = Criterion()
    plans: tuple[SavedPlan, ...] = ()
    progress: Progress | None = None
    backdrop: Backdrop | None = None

    @cached_property
    def crossing_by_id(self) -> dict[str, Crossing]:
        return {crossing.id: crossing for crossing in self.crossings}

    @cached_property
    def heading_by_id(self) -> dict[str, Heading]:
        return {heading.id: heading for heading in self.headings}

    @cached_property
    def type_by_id(self) -> dict[str, MachineType]:
        return {kind.id: kind for kind in self.machine_types}

    @cached_property
    def machine_by_id(self) -> dict[str, Machine]:
        return {machine.id: machine for machine in self.machines}

    @cached_property
    def headings_at(self) -> dict[str, list[Heading]]:
        """The headings that end at each crossing; a loop is listed once."""
        ending: dict[str, list[Heading]] = {crossing.id: [] for crossing in self.crossings}
        for heading in self.headings:
            for end in {heading.source, heading.target}:
                ending[end].append(heading)
        return ending

    @cached_property
    def lengths(self) -> dict[str, float]:
        """Metres by heading id: as typed, or else as drawn."""
        return {heading.id: heading.length or self.drawn_length(heading) for heading in self.headings}

    @cached_property
    def to_drive(self) -> tuple[Heading, ...]:
        return tuple(heading for heading in self.headings if not heading.driven)

    @cached_property
    def open_at_start(self) -> frozenset[str]:
        accesses = (crossing.id for crossing in self.crossings if crossing.access)
        ends = (end for heading in self.headings if heading.driven for end in (heading.source, heading.target))
        return frozenset((*accesses, *ends))

    @cached_property
    def due_times(self) -> dict[str, float]:
        """Working time of each due date, by the id of a heading still to drive."""
        return {heading.id: self.deadline(heading.due) for heading in self.to_drive if heading.due is not None}

    def line(self, heading: Heading) -> tuple[Point, ...]:
        """The drawn line, from `source` to `target`."""
        return (self.crossing_by_id[heading.source].point, *heading.via, self.crossing_by_id[heading.target].point)

    def drawn_length(self, heading: Heading) -> float:
        return line_length(self.line(heading))

    def metres_of(self, heading_ids: Iterable[str]) -> float:
        return sum(self.lengths[heading_id] for heading_id in heading_ids)

    def type_of(self, machine_id: str) -> MachineType:
        return self.type_by_id[self.machine_by_id[machine_id].type]

    def deadline(self, moment: Moment) -> float:
        """Working time of a `due`: a date means the end of that day."""
        return self._calendar().time_at_end_of(moment) if isinstance(moment, dt.date) else float(moment)

    def release(self, moment: Moment | None) -> float:
        """Working time of a `not_before` or `available_from`: a date means the start of that day."""
        return self._calendar().time_at_start_of(moment) if isinstance(moment, dt.date) else float(moment or 0)

    def with_dues(self, dues: Mapping[str, Moment]) -> "Project":
        headings = (replace(each, due=dues[each.id]) if each.id in dues else each for each in self.headings)
        return replace(self, headings=tuple(headings))

    def with_locked_weights(self, weights: Mapping[str, float]) -> "Project":
        criterion = self.criterion
        for name, value in weights.items():
            criterion = criterion.with_weight(name, value).with_lock(name, True)
        return replace(self, criterion=criterion)

    def _calendar(self) -> Calendar:
        if self.calendar is None:
            raise ValueError("a date needs the project's calendar")
        return self.calendar
