"""Joins new lines to the mine that is there already."""

import numpy as np

from mineplanner.files.importing.drawings.lines import Floats, distances, nearest_places, points_at
from mineplanner.files.importing.drawings.web import Web
from mineplanner.files.importing.report import Report
from mineplanner.model.edits.shaping import SAME_PLACE, split_heading
from mineplanner.model.network import as_point
from mineplanner.model.project import Project
from mineplanner.model.values import DECIMALS
from mineplanner.model.wording import counted


def graft(project: Project, web: Web, nodes: list[int], report: Report) -> tuple[Project, dict[int, str]]:
    """The crossing of the project at each of these nodes that touches it. A heading is split where it needs one.

    The web's first lines are the project's headings, in their order.
    """
    places = np.round(np.array([crossing.point for crossing in project.crossings]), DECIMALS).tolist()
    crossing_at = {tuple(place): crossing.id for place, crossing in zip(places, project.crossings, strict=True)}
    pieces = [[heading.id] for heading in project.headings]
    ids = {}
    for node in report.tracking(nodes, "Joining the project", every=20):
        point = web.points[node]
        touched = [line for segment, _ in web.links(node) if (line := web.line[segment]) < len(pieces)]
        if existing := crossing_at.get(tuple(point.tolist())):
            ids[node] = existing
        elif touched:
            project, ids[node] = _crossing_on(project, pieces[touched[0]], point)
    if split := sum(len(parts) > 1 for parts in pieces):
        report.add("corrected", f"split {counted(split, 'heading')} of the project where new ones join")
    return project, ids


def _crossing_on(project: Project, pieces: list[str], point: Floats) -> tuple[Project, str]:
    """Splits the nearest of a heading's pieces, and adds the new piece to them."""
    _, name, leg = min(_nearest_leg(project, name, point) for name in pieces)
    heading = project.heading_by_id[name]
    for end in (heading.source, heading.target):
        if distances(point, np.array(project.crossing_by_id[end].point)) < 2 * SAME_PLACE:
            return project, end
    project, crossing = split_heading(project, name, leg, as_point(point.tolist()))
    pieces.append(project.headings[-1].id)
    return project, crossing


def _nearest_leg(project: Project, heading_id: str, point: Floats) -> tuple[float, str, int]:
    line = np.array(project.line(project.heading_by_id[heading_id]))
    gaps = distances(point, points_at(nearest_places(point, line[:-1], line[1:]), line[:-1], line[1:]))
    return float(gaps.min()), heading_id, int(gaps.argmin())
