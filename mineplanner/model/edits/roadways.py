"""A roadway is a heading that was split. Its pieces name it in `Heading.roadway`."""

from collections.abc import Iterable

from mineplanner.model.project import Project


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
