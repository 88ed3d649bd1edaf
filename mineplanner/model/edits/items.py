"""Adding items and changing their values. Each `add_` function returns the project and the new item's id."""

import datetime as dt
from collections.abc import Iterable, Mapping
from typing import Any

from msgspec.structs import replace

from mineplanner.model.calendar import Calendar
from mineplanner.model.edits.ids import (
    CROSSING_PREFIX,
    HEADING_PREFIX,
    JOB_PREFIX,
    fresh_id,
    series_prefix,
    taken_work_ids,
    unused_id,
)
from mineplanner.model.edits.validation import checked, extended, point_in_range, record_in_range
from mineplanner.model.fleet import DEFAULT_TYPES, Machine, MachineType, default_machines
from mineplanner.model.jobs import Job, Resource, Work
from mineplanner.model.network import Crossing, Heading
from mineplanner.model.problems import InputError, Item, ItemKind, quoted
from mineplanner.model.project import Project
from mineplanner.model.values import Moment, Point

NEW_JOB_DAYS = 10.0

LIST_OF: dict[ItemKind, str] = {
    "crossing": "crossings",
    "heading": "headings",
    "job": "jobs",
    "resource": "resources",
    "machine type": "machine_types",
    "machine": "machines",
}
# A change to one of these can give a machine a place to start, or the need of one.
FIELDS_AFFECTING_STARTS = {"access", "driven", "transport", "type"}

Changes = Mapping[str, Any]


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
    return checked(extended(project, jobs=(job,))), job.id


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


def update(project: Project, kind: ItemKind, ids: Iterable[str], **changes: Any) -> Project:
    """Give the same values to each of the items. To change an id, use `rename`."""
    return update_each(project, kind, dict.fromkeys(ids, changes))


def update_each(project: Project, kind: ItemKind, changes: Mapping[str, Changes]) -> Project:
    """Give each item its own values, as a paste from a spreadsheet does."""
    items = tuple(
        record_in_range(_changed(item, changes[item.id]), Item(kind, item.id)) if item.id in changes else item
        for item in getattr(project, LIST_OF[kind])
    )
    changed = checked(replace(project, **{LIST_OF[kind]: items}))
    keys = {key for values in changes.values() for key in values}
    return with_starts(changed) if keys & FIELDS_AFFECTING_STARTS else changed


def update_work(project: Project, changes: Mapping[str, Changes]) -> Project:
    """Give each heading or job its own values."""
    if not changes.keys().isdisjoint(project.heading_by_id):
        project = update_each(project, "heading", changes)
    return project if changes.keys().isdisjoint(project.job_by_id) else update_each(project, "job", changes)


def toggle_predecessor(project: Project, work_ids: Iterable[str], predecessor: str) -> Project:
    """Make the work come after `predecessor`, or remove that link if all of the work has it already.

    A piece of a roadway stands for the whole roadway, unless the work is on that roadway too.
    """
    followers = [project.work_by_id[name] for name in work_ids if name != predecessor]
    if not followers:
        raise InputError(f"{quoted(predecessor)} cannot come after itself")
    links = whole_roadways(project, [predecessor])
    if any(each.id in links for each in followers):
        links = [predecessor]
    if all(predecessor in each.after for each in followers):
        after = {each.id: tuple(name for name in each.after if name not in links) for each in followers}
    else:
        after = {each.id: tuple(dict.fromkeys((*each.after, *links))) for each in followers}
    return update_work(project, {name: {"after": value} for name, value in after.items()})


def _changed(item: Any, changes: Changes) -> Any:
    """Return the item with the changes. Removing a link removes its lag, and removing a due date its late cost."""
    item = replace(item, **changes)
    if isinstance(item, Work):
        if "after" in changes and item.lags:
            item = replace(item, lags={name: days for name, days in item.lags.items() if name in item.after})
        if "due" in changes and item.due is None:
            item = replace(item, late_cost=None)
    return item


def pieces_by_roadway(project: Project) -> dict[str, list[str]]:
    """Return the ids of each roadway's pieces. A roadway is a heading that has been split."""
    pieces: dict[str, list[str]] = {}
    for heading in project.headings:
        if heading.roadway:
            pieces.setdefault(heading.roadway, []).append(heading.id)
    return pieces


def whole_roadways(project: Project, work_ids: Iterable[str]) -> list[str]:
    """Return the ids, with each piece of a roadway replaced by all the pieces of that roadway."""
    whole = {piece: pieces for pieces in pieces_by_roadway(project).values() for piece in pieces}
    return list(dict.fromkeys(piece for name in work_ids for piece in whole.get(name, (name,))))


def _usual_start(project: Project) -> str | None:
    """Return the first access, or else the first crossing that is open from the start."""
    opened = [crossing for crossing in project.crossings if crossing.id in project.open_at_start]
    return next((crossing.id for crossing in sorted(opened, key=lambda crossing: not crossing.access)), None)


def with_starts(project: Project) -> Project:
    """Return the project with the usual start for each transported machine that has none."""
    without_start = {each.id for each in project.machines if each.start is None and project.type_of(each.id).transport}
    if not without_start or (start := _usual_start(project)) is None:
        return project
    machines = tuple(replace(each, start=start) if each.id in without_start else each for each in project.machines)
    return replace(project, machines=machines)
