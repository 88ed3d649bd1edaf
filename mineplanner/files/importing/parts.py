"""The connected parts of a mine."""

from typing import NamedTuple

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
