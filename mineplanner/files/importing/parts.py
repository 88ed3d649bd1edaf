"""The connected parts of a mine."""

from typing import NamedTuple

from mineplanner.model.project import Project


class Part(NamedTuple):
    crossings: list[str]
    headings: list[str]
    metres: float


def parts_of(project: Project) -> list[Part]:
    """The longest first. A crossing with no heading is no part."""
    seen: set[str] = set()
    parts = []
    for first in project.headings:
        if first.source in seen:
            continue
        seen.add(first.source)
        crossings, headings = [first.source], {}
        for crossing in crossings:
            for heading in project.headings_at[crossing]:
                headings[heading.id] = heading
                if (other := heading.other_end(crossing)) not in seen:
                    seen.add(other)
                    crossings.append(other)
        parts.append(Part(crossings, list(headings), project.metres_of(headings)))
    return sorted(parts, key=lambda part: -part.metres)
