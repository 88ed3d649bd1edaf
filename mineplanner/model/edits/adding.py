"""New projects and new items. Each `add_` function gives the project and the new item's id."""

import datetime as dt
import re

from msgspec.structs import replace

from mineplanner.model.calendar import Calendar
from mineplanner.model.edits.guards import extended, point_in_range, record_in_range
from mineplanner.model.edits.ids import CROSSING_PREFIX, HEADING_PREFIX, fresh_id
from mineplanner.model.edits.starts import with_starts
from mineplanner.model.fleet import DEFAULT_TYPES, Machine, MachineType, default_machines
from mineplanner.model.network import Crossing, Heading
from mineplanner.model.project import Project
from mineplanner.model.values import LONGEST_STEM, Moment, Point


def new_project(start: dt.date | None = None) -> Project:
    """An empty mine with a calendar, from today unless told, and a machine of each kind."""
    calendar = Calendar(start or dt.date.today())
    return Project(currency="EUR", calendar=calendar, machine_types=DEFAULT_TYPES, machines=default_machines(None))


def add_crossing(project: Project, point: Point) -> tuple[Project, str]:
    """The first crossing of a mine is its access, where the transported machines start."""
    name = fresh_id(CROSSING_PREFIX, project.crossing_by_id)
    crossing = Crossing(name, *point_in_range(point), access=not project.crossings)
    return with_starts(extended(project, crossings=(crossing,))), name


def add_heading(
    project: Project, source: str, target: str, via: tuple[Point, ...] = (), length: float | None = None
) -> tuple[Project, str]:
    heading = Heading(fresh_id(HEADING_PREFIX, project.heading_by_id), source, target, via=via, length=length)
    return extended(project, headings=(record_in_range(heading, "the new heading"),)), heading.id


def add_machine_type(project: Project, like: MachineType = DEFAULT_TYPES[0]) -> tuple[Project, str]:
    name = fresh_id(_stem(like.id), project.type_by_id) if like.id in project.type_by_id else like.id
    return extended(project, machine_types=(replace(like, id=name),)), name


def add_machine(project: Project, type_id: str, available_from: Moment = 0.0) -> tuple[Project, str]:
    """Named and placed like the last machine of its type: after RH-1 comes RH-2."""
    last = next((machine for machine in reversed(project.machines) if machine.type == type_id), None)
    name = fresh_id(_stem(last.id if last else type_id), project.machine_by_id)
    machine = Machine(name, type_id, last.start if last else None, available_from)
    return with_starts(extended(project, machines=(machine,))), name


def _stem(name: str) -> str:
    """What comes before the number in a series of names."""
    stem = re.sub("[0-9]+$", "", name)
    return (f"{name}-" if stem == name else stem)[:LONGEST_STEM]
