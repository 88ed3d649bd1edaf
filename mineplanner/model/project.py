"""The project: the mine, its fleet and its calendar, with the learned criterion, saved plans and progress."""

import datetime as dt
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Literal

from msgspec.structs import replace

from mineplanner.model.backdrop import Backdrop
from mineplanner.model.calendar import Calendar
from mineplanner.model.criterion import Criterion
from mineplanner.model.fleet import Machine, MachineType, Stay, merged_spans
from mineplanner.model.jobs import Job, Resource, Work
from mineplanner.model.network import Crossing, Heading, line_length, rise_and_run
from mineplanner.model.problems import Item
from mineplanner.model.progress import Progress
from mineplanner.model.schedule import SavedPlan, Schedule
from mineplanner.model.values import Id, Moment, Percent, Point, Positive, Record

IdleRule = Literal["project_end", "last_task"]
# In metres of rise, so that a heading drawn at exactly the steepest gradient is not too steep.
RISE_TOLERANCE = 1e-6


class ImportDoubt(Record, frozen=True):
    """A warning from an import. It stays until it is dismissed, or until the check named by `kind` passes."""

    kind: str
    text: str


class Provenance(Record, frozen=True):
    """What an imported project remembers of the files that it came from.

    `crs` names the drawing's coordinate system, and `unit` gives the metres in one of its units. `projection` is the
    PROJ text of the plane of the project's x and y, if that is not the `crs` itself. `kept_flaws` are the keys of the
    loose ends and gaps that the user has chosen to keep.
    """

    crs: str = ""
    projection: str = ""
    unit: Positive = 1.0
    guessed_accesses: tuple[Id, ...] = ()
    kept_flaws: tuple[str, ...] = ()
    warnings: tuple[ImportDoubt, ...] = ()


class Project(Record, frozen=True, dict=True, kw_only=True):
    """Everything in a project file. It is frozen: an edit makes a new project, which shares the untouched items.

    `holds` and `locks` belong to the user's plan, not to the mine's rules. `holds` gives the time until which work is
    held back, by its id, and `locks` lists the work that a search must leave where it is. `discount_rate` is in per
    cent a year, and only reports use it.
    """

    name: str = ""
    currency: str = ""
    calendar: Calendar | None = None
    idle_until: IdleRule = "project_end"
    crossings: tuple[Crossing, ...] = ()
    headings: tuple[Heading, ...] = ()
    jobs: tuple[Job, ...] = ()
    resources: tuple[Resource, ...] = ()
    machine_types: tuple[MachineType, ...] = ()
    machines: tuple[Machine, ...] = ()
    criterion: Criterion = Criterion()
    plans: tuple[SavedPlan, ...] = ()
    progress: Progress | None = None
    backdrop: Backdrop | None = None
    holds: dict[str, Moment] = {}  # noqa: RUF012
    locks: tuple[Id, ...] = ()
    discount_rate: Percent | None = None
    provenance: Provenance | None = None

    @cached_property
    def crossing_by_id(self) -> dict[str, Crossing]:
        return {crossing.id: crossing for crossing in self.crossings}

    @cached_property
    def heading_by_id(self) -> dict[str, Heading]:
        return {heading.id: heading for heading in self.headings}

    @cached_property
    def job_by_id(self) -> dict[str, Job]:
        return {job.id: job for job in self.jobs}

    @cached_property
    def work_by_id(self) -> dict[str, Work]:
        return {**self.heading_by_id, **self.job_by_id}

    @cached_property
    def resource_by_id(self) -> dict[str, Resource]:
        return {resource.id: resource for resource in self.resources}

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
        """The metres of each heading, by its id: as typed, or else as drawn."""
        return {heading.id: heading.length or self.drawn_length(heading) for heading in self.headings}

    @cached_property
    def to_drive(self) -> tuple[Heading, ...]:
        return tuple(heading for heading in self.headings if not heading.driven)

    @cached_property
    def to_do(self) -> tuple[Work, ...]:
        """The headings still to drive, then the jobs still to do."""
        return (*self.to_drive, *(job for job in self.jobs if not job.done))

    @cached_property
    def open_at_start(self) -> frozenset[str]:
        accesses = (crossing.id for crossing in self.crossings if crossing.access)
        ends = (end for heading in self.headings if heading.driven for end in (heading.source, heading.target))
        return frozenset((*accesses, *ends))

    @cached_property
    def due_times(self) -> dict[str, float]:
        """The working time of each due date or target, by the id of the work still to do."""
        return {work.id: self.deadline(work.due) for work in self.to_do if work.due is not None}

    @cached_property
    def targets(self) -> dict[str, float]:
        """The cost of a day late, by the id of the work whose due date may be missed at that price."""
        return {work.id: work.late_cost for work in self.to_do if work.late_cost is not None and work.due is not None}

    @cached_property
    def stays(self) -> dict[str, Stay]:
        """Each machine's time at the mine, by its id."""
        return {
            machine.id: Stay(
                self.release(machine.available_from),
                math.inf if machine.available_until is None else self.deadline(machine.available_until),
                merged_spans((self.release(span.start), self.deadline(span.end)) for span in machine.downtime),
            )
            for machine in self.machines
        }

    @cached_property
    def too_steep(self) -> dict[str, frozenset[str]]:
        """The ids of the headings that a machine type can neither drive nor pass, by the type's id."""
        limits = {kind.id: kind.max_gradient / 100 for kind in self.machine_types if kind.max_gradient is not None}
        slopes = {heading.id: rise_and_run(self.line(heading)) for heading in self.headings} if limits else {}
        steep = {
            type_id: frozenset(name for name, (rise, run) in slopes.items() if rise > run * limit + RISE_TOLERANCE)
            for type_id, limit in limits.items()
        }
        return {kind.id: steep.get(kind.id, frozenset()) for kind in self.machine_types}

    def gradient(self, heading: Heading) -> float:
        """Return the heading's rise and fall in per cent of its length in plan. It is infinite for a vertical shaft."""
        rise, run = rise_and_run(self.line(heading))
        return 100 * rise / run if run else math.inf if rise else 0.0

    def can_drive(self, machine: Machine, heading: Heading) -> bool:
        """Return whether the heading allows the machine, and is not too steep for it."""
        return machine.may_drive(heading) and heading.id not in self.too_steep[machine.type]

    def can_pass(self, type_id: str, heading: Heading) -> bool:
        """Return whether a machine of this type may be transported through the heading."""
        return type_id not in heading.closed_to and heading.id not in self.too_steep[type_id]

    def capacities(self, resource: Resource) -> list[tuple[float, float]]:
        """Return the resource's capacity as (from time, capacity) steps from time 0 on. No limit is infinity."""
        steps = [(0.0, resource.capacity), *((self.release(each.start), each.capacity) for each in resource.changes)]
        return sorted((time, math.inf if capacity is None else capacity) for time, capacity in dict(steps).items())

    def item_of(self, work_id: str) -> Item:
        return Item("job" if work_id in self.job_by_id else "heading", work_id)

    def line(self, heading: Heading) -> tuple[Point, ...]:
        """Return the points of the heading's drawn line, from `source` to `target`."""
        return (self.crossing_by_id[heading.source].point, *heading.via, self.crossing_by_id[heading.target].point)

    def drawn_length(self, heading: Heading) -> float:
        return line_length(self.line(heading))

    def metres_of(self, heading_ids: Iterable[str]) -> float:
        return sum(self.lengths[heading_id] for heading_id in heading_ids)

    def type_of(self, machine_id: str) -> MachineType:
        return self.type_by_id[self.machine_by_id[machine_id].type]

    def deadline(self, moment: Moment) -> float:
        """Return the working time of a moment such as `due`, where a date means the end of that day."""
        return self._calendar().time_at_end_of(moment) if isinstance(moment, dt.date) else float(moment)

    def release(self, moment: Moment | None) -> float:
        """Return the working time of a moment such as `not_before`, where a date means the start of that day."""
        return self._calendar().time_at_start_of(moment) if isinstance(moment, dt.date) else float(moment or 0)

    def with_dues(self, dues: Mapping[str, Moment]) -> "Project":
        """Return the project with these due dates, which are by the id of a heading or job."""
        headings = (replace(each, due=dues[each.id]) if each.id in dues else each for each in self.headings)
        jobs = (replace(each, due=dues[each.id]) if each.id in dues else each for each in self.jobs)
        return replace(self, headings=tuple(headings), jobs=tuple(jobs))

    def with_locked_weights(self, weights: Mapping[str, float]) -> "Project":
        """Return the project with these weights of its criterion set and locked."""
        return replace(self, criterion=self.criterion.with_settings(weights, {}))

    def _calendar(self) -> Calendar:
        if self.calendar is None:
            raise ValueError("a date needs the project's calendar")
        return self.calendar


def attribute_values(project: Project) -> dict[str, list[str]]:
    """Return each attribute's name with the values that it takes, both in natural order."""
    found = defaultdict(set)
    for work in project.work_by_id.values():
        for name, value in work.attributes.items():
            if value:
                found[name].add(value)
    return {name: sorted(found[name], key=natural_order) for name in sorted(found, key=natural_order)}


def natural_order(text: str) -> list[str]:
    """Return a sort key that puts "Level 9" before "Level 10"."""
    return [re.sub("[0-9]+", lambda digits: digits[0].zfill(20), text.casefold()), text]


def with_saved_plan(project: Project, name: str, schedule: Schedule) -> Project:
    """Return the project with the plan saved under this name. It comes last, so the project opens on it."""
    others = (plan for plan in project.plans if plan.name != name)
    return replace(project, plans=(*others, SavedPlan(name, schedule)))
