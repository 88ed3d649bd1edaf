"""Makes a heading of each run. The pieces of one line are one roadway, and all say what the line says."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from mineplanner.files.importing.drawings.captions import Named
from mineplanner.files.importing.drawings.lines import Floats, Label, Line, components
from mineplanner.files.importing.drawings.runs import Links, bends_of
from mineplanner.files.importing.drawings.web import Web
from mineplanner.files.importing.report import Report
from mineplanner.files.importing.tables.directory import SOURCE_ID
from mineplanner.model.edits.ids import HEADING_PREFIX, fresh_ids, piece_ids, taken_work_ids
from mineplanner.model.network import Heading, as_point
from mineplanner.model.project import Project
from mineplanner.model.values import LONGEST_ID

# For a split line that has no id. It is no heading's id, so that a table can still mean any one piece.
ROADWAY_PREFIX = "R"
LAYER, WIDTH = "layer", "width"


def headings_of(
    web: Web, named: Named, lines: list[Line], crossing_ids: dict[int, str], project: Project, report: Report
) -> tuple[Heading, ...]:
    """Return headings with ids that the project does not have. `lines` are all the web's, in its order."""
    runs, names = named.runs, named.names
    labels = [lines[run.line].label for run in runs]
    labels = [label._replace(name=names[at]) if at in names else label for at, label in enumerate(labels)]
    links = _sharing([[*set(web.line[run.segments].tolist()), *_identities(labels[at])] for at, run in enumerate(runs)])
    links = [(one, other) for one, other in links + named.links if names.get(one) == names.get(other)]
    widths = np.array([line.width for line in lines])[web.line]
    driven = {layer.name for layer in report.layers if layer.driven}
    return tuple(
        Heading(
            name,
            crossing_ids[run.nodes[0]],
            crossing_ids[run.nodes[-1]],
            name=label.name,
            via=tuple(map(as_point, bends_of(web.points[run.nodes]).tolist())),
            driven=label.layer in driven,
            roadway=roadway,
            attributes=attributes_of(label, _mean(widths[run.segments], web.lengths[run.segments]), report),
        )
        for run, label, (name, roadway) in zip(runs, labels, _ids(labels, links, project), strict=True)
    )


def _mean(values: Floats, weights: Floats) -> float:
    return float(values @ weights / (weights.sum() or 1))


def _identities(label: Label) -> list[object]:
    return [each for each in (label.id, dict(label.attributes).get(SOURCE_ID)) if each]


def _sharing(marks: list[list[object]]) -> Links:
    """Return links between the runs that have a mark in common."""
    last: dict[object, int] = {}
    links = []
    for run, its_marks in enumerate(marks):
        links += [(last[mark], run) for mark in its_marks if mark in last]
        last.update(dict.fromkeys(its_marks, run))
    return links


def _ids(labels: list[Label], links: Links, project: Project) -> Iterator[tuple[str, str]]:
    """Yield each run's id and roadway. A line's own id goes to its first piece."""
    firsts = components(len(labels), *np.array(links, dtype=np.intp).reshape(-1, 2).T).tolist()
    pieces, taken = Counter(firsts), taken_work_ids(project)
    own = {label.id for label in labels if 0 < len(label.id) <= LONGEST_ID} - taken
    taken |= own
    headings, roadways = fresh_ids(HEADING_PREFIX, taken), fresh_ids(ROADWAY_PREFIX, taken)
    series: dict[int, tuple[Iterator[str], str]] = {}
    for label, first in zip(labels, firsts, strict=True):
        if first in series:
            name = next(series[first][0])
        elif label.id in own:
            name, series[first] = label.id, (piece_ids(label.id, taken), label.id)
        else:
            name, series[first] = next(headings), (headings, next(roadways) if pieces[first] > 1 else "")
        taken.add(name)
        yield name, series[first][1] if pieces[first] > 1 else ""


def attributes_of(label: Label, width: float, report: Report) -> dict[str, str]:
    """A layer's name tells nothing if it is only CAD's default, or the name of the file."""
    is_telling = len(report.layers) > 1 or label.layer not in report.default_layers
    told = {LAYER: label.layer[:LONGEST_ID] if is_telling else "", WIDTH: f"{width:.1f}" if width else ""}
    return {key: value for key, value in told.items() if value} | dict(label.attributes)
