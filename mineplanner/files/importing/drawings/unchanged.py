"""Finds the lines of a revised design that are headings of the project, by their id and their whole course."""

from collections import defaultdict

import numpy as np

from mineplanner.files.importing.drawings.headings import LAYER, attributes_of
from mineplanner.files.importing.drawings.lines import Floats, Line, distances, evenly_along
from mineplanner.files.importing.report import Report
from mineplanner.model.edits.guards import extended
from mineplanner.model.network import Crossing, Heading
from mineplanner.model.project import Project

# In metres: what has moved by less has not changed.
UNMOVED = 0.05
PLACES_COMPARED = 36


def with_unchanged_lines(
    design: Project, lines: list[Line], old: Project, report: Report
) -> tuple[Project, list[Line]]:
    """Return the design with those lines as headings, and the other lines.

    They meet as they do in the old project. Joined afresh, two that pass close by or overlap would become one.
    """
    driven = {layer.name for layer in report.layers if layer.driven}
    parts: dict[str, list[Line]] = defaultdict(list)  # an export draws what is under way in two
    for line in lines:
        if line.label.id in old.heading_by_id:
            parts[line.label.id].append(line)
    headings = {}
    for name in report.tracking(list(parts), "Comparing lines"):
        was, label = old.heading_by_id[name], parts[name][0].label
        course, drawn = np.array(old.line(was)), np.concatenate([part.points for part in parts[name]])
        is_driven_alike = len({part.label.layer in driven for part in parts[name]}) == 1
        if is_driven_alike and (is_same_course(course, drawn) or is_same_course(course, drawn[::-1])):
            headings[name] = Heading(
                name,
                was.source,
                was.target,
                name=label.name,
                via=was.via,
                driven=label.layer in driven,
                roadway=was.roadway,
                # An export's layers are machines, and tell nothing of a heading that had no layer.
                attributes=attributes_of(label, 0.0, report) if LAYER in was.attributes else dict(label.attributes),
            )
    ends = {end for heading in headings.values() for end in (heading.source, heading.target)}
    crossings = tuple(Crossing(each.id, *each.point) for each in old.crossings if each.id in ends)
    others = [line for line in lines if line.label.id not in headings]
    return extended(design, crossings=crossings, headings=tuple(headings.values())), others


def is_same_course(one: Floats, other: Floats) -> bool:
    return bool(distances(*(evenly_along(line, PLACES_COMPARED) for line in (one, other))).max() <= 2 * UNMOVED)
