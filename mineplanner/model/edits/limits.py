"""Setting up limits for much work at once: on faces, on tonnes, on capacity over time, and on gradients."""

import datetime as dt
import math
from collections.abc import Collection, Iterable, Mapping
from functools import partial

from msgspec.structs import replace

from mineplanner.model.edits.items import update, update_each, update_work
from mineplanner.model.edits.validation import extended, record_in_range, require_usable_dates
from mineplanner.model.fleet import Machine
from mineplanner.model.jobs import CapacityChange, Resource
from mineplanner.model.network import Heading, rise_and_run
from mineplanner.model.problems import InputError, quoted
from mineplanner.model.project import Project
from mineplanner.model.reachability import linked_to
from mineplanner.model.schedule import Drive, Schedule
from mineplanner.model.values import MAX_ID_LENGTH, Moment

FACES_ON = "Faces on "

# In per cent. Roadheaders and continuous miners are built for slopes of up to 16 to 18 degrees.
USUAL_MAX_GRADIENT = 30.0
# A shaft or a raise is steeper than this, and rises by more metres than a step in a drawing would.
SHAFT_GRADIENT, SHAFT_RISE = 60.0, 5.0


def _set_uses(project: Project, resource_id: str, amounts: Mapping[str, float]) -> Project:
    """Give each heading or job its amount of the resource. An amount of 0 removes the use."""
    uses = {name: project.work_by_id[name].uses | {resource_id: amount} for name, amount in amounts.items()}
    return update_work(
        project,
        {name: {"uses": {key: amount for key, amount in each.items() if amount}} for name, each in uses.items()},
    )


def limit_faces(project: Project, attribute: str | None, faces: int) -> tuple[Project, list[str]]:
    """Allow `faces` headings at once for each value of an attribute, or in the whole mine if that is None.

    Return the project and the ids of the resources that hold the limit. A second call updates the same resources.
    """
    members: dict[str, list[str]] = {}
    for heading in project.to_drive:
        if attribute is None:
            members.setdefault("Faces", []).append(heading.id)
        elif value := heading.attributes.get(attribute):
            members.setdefault(_faces_id(attribute, value), []).append(heading.id)
    if not members:
        raise InputError(f"no heading to drive has a {quoted(attribute)}" if attribute else "there is nothing to drive")
    project = _with_resources(project, (Resource(name, "faces", float(faces)) for name in members))
    own = {heading: {name: 1.0} for name, headings in members.items() for heading in headings}
    # This includes the resources for values that no heading has any more.
    earlier = {name for name in project.resource_by_id if attribute and _is_faces_id(name, attribute)}.union(members)
    others = {each.id: {key: each.uses[key] for key in each.uses if key not in earlier} for each in project.to_drive}
    changes = {name: {"uses": uses | own.get(name, {})} for name, uses in others.items()}
    return update_work(project, changes), list(members)


def limit_tonnes(
    project: Project, resource_id: str, per_day: float | None, sections: Mapping[str, float], density: float
) -> Project:
    """Limit the rock of headings to `per_day` tonnes. `sections` gives each heading's cross-section in m²."""
    project = _with_resources(project, [Resource(resource_id, "t", per_day, per_day=True)])
    tonnes = {name: round(project.lengths[name] * area * density, 1) for name, area in sections.items()}
    return _set_uses(project, resource_id, tonnes)


def change_capacity(
    project: Project, resource_id: str, capacity: float | None, start: Moment, until: Moment | None = None
) -> Project:
    """Give the resource this capacity from `start` on. After `until`, it returns to what it would have been."""
    require_usable_dates(project, start, until)
    resource, begins = project.resource_by_id[resource_id], project.release(start)
    added, ends = [CapacityChange(start, capacity)], begins
    if until is not None:
        if (ends := project.deadline(until)) <= begins:
            raise InputError("the change must last for some working time")
        usual = next(amount for time, amount in reversed(project.capacities(resource)) if time <= ends)
        back = until + dt.timedelta(days=1) if isinstance(until, dt.date) else until
        added.append(CapacityChange(back, None if math.isinf(usual) else usual))
    kept = [each for each in resource.changes if not begins <= project.release(each.start) <= ends]
    return _with_changes(project, resource_id, [*kept, *added])


def replace_capacity_change(
    project: Project, resource_id: str, old: CapacityChange, new: CapacityChange | None
) -> Project:
    """Replace one of the resource's changes of capacity, or remove it if `new` is None."""
    others = [change for change in project.resource_by_id[resource_id].changes if change != old]
    return _with_changes(project, resource_id, [*others, new] if new else others)


def _with_changes(project: Project, resource_id: str, changes: list[CapacityChange]) -> Project:
    ordered = sorted(changes, key=lambda change: project.release(change.start))
    return update(project, "resource", [resource_id], changes=tuple(ordered))


def _faces_id(attribute: str, value: str) -> str:
    place = value if attribute.casefold() in value.casefold() else f"{attribute} {value}"
    return f"{FACES_ON}{place}"[:MAX_ID_LENGTH]


def _is_faces_id(name: str, attribute: str) -> bool:
    return name.startswith(FACES_ON) and attribute.casefold() in name.removeprefix(FACES_ON).casefold()


def _with_resources(project: Project, resources: Iterable[Resource]) -> Project:
    """Return the project with these resources. One that exists already keeps its changes of capacity."""
    new = {each.id: record_in_range(each, "the new resource") for each in resources}
    kept = tuple(replace(new.pop(old.id), changes=old.changes) if old.id in new else old for old in project.resources)
    return extended(replace(project, resources=kept), resources=tuple(new.values()))


def types_in_shafts(project: Project, schedule: Schedule) -> dict[str, list[str]]:
    """Return the shafts and raises that each transported type with no `max_gradient` drives or passes in the plan.

    A type that the user has assigned to one of them, such as a raise borer, is meant to be there and is left out.
    """
    unlimited = [kind.id for kind in project.machine_types if kind.transport and kind.max_gradient is None]
    heights = {crossing.id: crossing.z for crossing in project.crossings} if unlimited else {}
    # The ends' heights rule out most headings quickly, which matters because this runs after every edit.
    rising = (each for each in project.headings if abs(heights[each.source] - heights[each.target]) > SHAFT_RISE)
    shafts = {each.id: each for each in rising if _is_steep(project, each)} if unlimited else {}
    found = {}
    for type_id in unlimited if shafts else ():
        machines = [machine.id for machine in project.machines if machine.type == type_id]
        tasks = (task for machine in machines for task in schedule.tasks_of(machine))
        passed = (name for task in tasks for name in ((task.heading,) if isinstance(task, Drive) else task.route))
        is_assigned = any(type_id in each.machine_types or each.machine in machines for each in shafts.values())
        if not is_assigned and (visited := [name for name in dict.fromkeys(passed) if name in shafts]):
            found[type_id] = visited
    return found


def limit_gradient(project: Project, schedule: Schedule, type_ids: Collection[str]) -> Project:
    """Return the project with the usual `max_gradient` for these types.

    A machine that then cannot reach its first heading in the plan starts there, as if it were lowered down the shaft.
    """
    limited = update(project, "machine type", type_ids, max_gradient=USUAL_MAX_GRADIENT)
    starts = {}
    for machine in (each for each in limited.machines if each.type in type_ids):
        drives = (task for task in schedule.tasks_of(machine.id) if isinstance(task, Drive))
        first = next((each for each in drives if each.heading not in limited.too_steep[machine.type]), None)
        if first and first.source not in _reachable_crossings(limited, machine):
            starts[machine.id] = {"start": first.source}
    return update_each(limited, "machine", starts)


def _is_steep(project: Project, heading: Heading) -> bool:
    rise, run = rise_and_run(project.line(heading))
    return rise > run * SHAFT_GRADIENT / 100


def _reachable_crossings(project: Project, machine: Machine) -> Collection[str]:
    """Return the crossings that the machine could be transported to from its start, once everything is driven."""
    return linked_to(project, [machine.start] if machine.start else [], partial(project.can_pass, machine.type))
