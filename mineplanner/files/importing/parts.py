"""The connected parts of a mine."""

from typing import NamedTuple

from msgspec.structs import replace

from mineplanner.model.project import Project
from mineplanner.model.reachability import linked_to


class Part(NamedTuple):
    crossings: list[str]
    headings: list[str]
    metres: float


def parts_of(project: Project) -> list[Part]:
    """The longest first. A crossing with no heading is no part."""
    seen: set[str] = set()
    parts = []
    for first in project.headings:
        if first.source not in seen:
            crossings = list(linked_to(project, [first.source]))
            headings = list(dict.fromkeys(heading.id for end in crossings for heading in project.headings_at[end]))
            parts.append(Part(crossings, headings, project.metres_of(headings)))
            seen.update(crossings)
    return sorted(parts, key=lambda part: -part.metres)


def with_starts_in_main_part(project: Project) -> Project:
    """Return the project with each transported machine that has no start at the way into the most work."""
    homeless = {each.id for each in project.machines if each.start is None and project.type_of(each.id).transport}
    if not homeless or not project.open_at_start:
        return project
    work = {}
    for part in parts_of(project):
        to_drive = project.metres_of(name for name in part.headings if not project.heading_by_id[name].driven)
        work.update(dict.fromkeys(part.crossings, to_drive))
    opened = (crossing for crossing in project.crossings if crossing.id in project.open_at_start)
    start = max(opened, key=lambda crossing: (work.get(crossing.id, 0), crossing.access)).id
    machines = tuple(replace(each, start=start) if each.id in homeless else each for each in project.machines)
    return replace(project, machines=machines)
