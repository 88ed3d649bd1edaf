"""New projects and new items. Each `add_` function returns the project and the new item's id."""

import datetime as dt

from msgspec.structs import replace

from mineplanner.model.calendar import Calendar
from mineplanner.model.edits.guards import extended, point_in_range, record_in_range, sound
from mineplanner.model.edits.ids import (
    CROSSING_PREFIX,
    HEADING_PREFIX,
    JOB_PREFIX,
    fresh_id,
    series_prefix,
    taken_work_ids,
    unused_id,
)
from mineplanner.model.edits.starts import with_starts
from mineplanner.model.fleet import DEFAULT_TYPES, Machine, MachineType, default_machines
from mineplanner.model.jobs import Job, Resource
from mineplanner.model.network import Crossing, Heading
from mineplanner.model.project import Project
from mineplanner.model.values import Moment, Point

NEW_JOB_DAYS = 10.0


def new_project(start: dt.date | None = None) -> Project:
    """Return an empty mine with a machine of each kind, and a calendar that starts on `start` or else today."""
    calendar = Calendar(start or dt.date.today())
    return Project(currency="EUR", calendar=calendar, machine_types=DEFAULT_TYPES, machines=default_machines(None))


def add_crossing(project: Project, point: Point) -> tuple[Project, str]:
    """Add a crossing. The first one of a mine becomes its access, where the transported machines start."""
    name = fresh_id(CROSSING_PREFIX, project.crossing_by_id)
    crossing = Crossing(name, *point_in_range(point), access=not project.crossings)
    return with_starts(extended(project, crossings=(crossing,))), name


def add_heading(
    project: Project, source: str, target: str, via: tuple[Point, ...] = (), length: float | None = None
) -> tuple[Project, str]:
    heading = Heading(fresh_id(HEADING_PREFIX, taken_work_ids(project)), source, target, via=via, length=length)
    return extended(project, headings=(record_in_range(heading, "the new heading"),)), heading.id


def add_job(project: Project, at: str | None = None, after: tuple[str, ...] = ()) -> tuple[Project, str]:
    """Add a job with the last job's duration and the next id of its series: after Stope 1 comes Stope 2."""
    last = project.jobs[-1] if project.jobs else Job(f"{JOB_PREFIX}0", NEW_JOB_DAYS)
    prefix = series_prefix(last.id) if last.id[-1].isdigit() else JOB_PREFIX
    job = Job(fresh_id(prefix, taken_work_ids(project)), last.days or NEW_JOB_DAYS, at=at, after=after)
    return sound(extended(project, jobs=(job,))), job.id


def add_resource(project: Project, like: Resource | None = None) -> tuple[Project, str]:
    like = like or Resource("Resource 1")
    resource = record_in_range(replace(like, id=unused_id(like.id, project.resource_by_id)), "the new resource")
    return extended(project, resources=(resource,)), resource.id


def add_machine_type(project: Project, like: MachineType = DEFAULT_TYPES[0]) -> tuple[Project, str]:
    name = unused_id(like.id, project.type_by_id)
    return extended(project, machine_types=(replace(like, id=name),)), name


def add_machine(project: Project, type_id: str, available_from: Moment = 0.0) -> tuple[Project, str]:
    """Add a machine with the start of the last one of its type, and the next id: after RH-1 comes RH-2."""
    last = next((machine for machine in reversed(project.machines) if machine.type == type_id), None)
    name = fresh_id(series_prefix(last.id if last else type_id), project.machine_by_id)
    machine = Machine(name, type_id, last.start if last else None, available_from)
    return with_starts(extended(project, machines=(machine,))), name
