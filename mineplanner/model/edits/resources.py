"""Setting up a resource for many pieces of work at once."""

from collections.abc import Iterable, Mapping

from msgspec.structs import replace

from mineplanner.model.edits.guards import extended, record_in_range
from mineplanner.model.edits.updating import update_work
from mineplanner.model.jobs import Resource
from mineplanner.model.problems import InputError, quoted
from mineplanner.model.project import Project
from mineplanner.model.values import LONGEST_ID


def set_uses(project: Project, resource_id: str, amounts: Mapping[str, float]) -> Project:
    """Give each heading or job its amount of the resource; 0 takes the use away."""
    uses = {name: project.work_by_id[name].uses | {resource_id: amount} for name, amount in amounts.items()}
    return update_work(
        project,
        {name: {"uses": {key: amount for key, amount in each.items() if amount}} for name, each in uses.items()},
    )


def limit_faces(project: Project, attribute: str | None, faces: int) -> tuple[Project, list[str]]:
    """Allow so many headings at once for each value of an attribute, or with None in the whole mine.

    Return the project and the ids of the resources that do it. Done again, it brings the same ones up to date.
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
    changes = {
        each.id: {
            "uses": {key: amount for key, amount in each.uses.items() if key not in members} | own.get(each.id, {})
        }
        for each in project.to_drive
    }
    return update_work(project, changes), list(members)


def limit_tonnes(
    project: Project, resource_id: str, per_day: float | None, sections: Mapping[str, float], density: float
) -> Project:
    """Count the rock of headings, given with their cross-sections in m², against a capacity in tonnes a day."""
    project = _with_resources(project, [Resource(resource_id, "t", per_day, per_day=True)])
    tonnes = {name: round(project.lengths[name] * area * density, 1) for name, area in sections.items()}
    return set_uses(project, resource_id, tonnes)


def _faces_id(attribute: str, value: str) -> str:
    place = value if attribute.casefold() in value.casefold() else f"{attribute} {value}"
    return f"Faces on {place}"[:LONGEST_ID]


def _with_resources(project: Project, resources: Iterable[Resource]) -> Project:
    """A resource that is there already gets the new capacity, and keeps its changes."""
    new = {each.id: record_in_range(each, "the new resource") for each in resources}
    kept = tuple(replace(new.pop(old.id), changes=old.changes) if old.id in new else old for old in project.resources)
    return extended(replace(project, resources=kept), resources=tuple(new.values()))
