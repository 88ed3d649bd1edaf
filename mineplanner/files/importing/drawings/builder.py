"""Adds the lines of drawings to a project, as headings and crossings."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from msgspec.structs import replace

from mineplanner.files.georeference import Georeference
from mineplanner.files.importing.drawings.captions import NamedRuns, named_runs
from mineplanner.files.importing.drawings.coordinates import CoordinateConverter
from mineplanner.files.importing.drawings.drawing import Caption, Drawing, Label, Line
from mineplanner.files.importing.drawings.layers import chosen_lines, layer_warning
from mineplanner.files.importing.drawings.levels import height_warnings
from mineplanner.files.importing.drawings.noding import join_lines
from mineplanner.files.importing.drawings.segment_graph import Links, Run, SegmentGraph, find_runs
from mineplanner.files.importing.drawings.walls.centre_lines import centre_lines
from mineplanner.files.importing.drawings.walls.detection import wall_layers
from mineplanner.files.importing.geometry import (
    Floats,
    Indices,
    TooManyLinesError,
    bends_of,
    connected_components,
    distances,
    resample,
    total_length,
)
from mineplanner.files.importing.import_report import ImportReport, layers_text
from mineplanner.files.importing.options import ImportOptions
from mineplanner.files.importing.topology import Spot, with_crossings_at
from mineplanner.files.importing.vocabulary import SOURCE_ID
from mineplanner.model.edits.ids import CROSSING_PREFIX, HEADING_PREFIX, fresh_ids, piece_ids, taken_work_ids
from mineplanner.model.edits.validation import extended
from mineplanner.model.network import Crossing, Heading, as_point
from mineplanner.model.plausibility import with_warnings
from mineplanner.model.problems import InputError, listed
from mineplanner.model.project import ImportDoubt, Project, Provenance
from mineplanner.model.values import MAX_HEADINGS, MAX_ID_LENGTH, Point
from mineplanner.model.wording import counted, metres

MAX_SEGMENTS = 500_000

# For a split line that has no id. It is no heading's id, so that a table can still mean any one piece.
ROADWAY_PREFIX = "R"
LAYER, WIDTH = "layer", "width"

# In metres: what has moved by less has not changed.
UNMOVED = 0.05
POINTS_COMPARED = 36


def add_drawings(
    project: Project,
    drawings: Sequence[Drawing],
    options: ImportOptions,
    report: ImportReport,
    apart: Sequence[Point] = (),
    old: Project | None = None,
) -> Project:
    """Return the project with the drawings' lines added as headings and crossings.

    Lines that cross at one of the points `apart` do not meet there. Those that `old` has meet as they do in it.
    """
    report.choices.update(units=options.units, tolerance=options.tolerance, keep_lines=options.keep_lines)
    report.choices["walls"] = options.walls
    known = Georeference.of(project)
    converter = CoordinateConverter(known, not project.headings and known == Georeference(), options, report)
    lines, captions = chosen_lines(drawings, converter, options, report)
    if not lines:
        raise InputError("no layer is chosen; choose at least one")
    if report.of_kind("question"):
        return project
    if converter.georeference != known:
        provenance = replace(project.provenance or Provenance(), **converter.georeference._asdict())
        project = replace(project, provenance=provenance)
    try:
        if (segments := sum(len(line.points) - 1 for line in lines)) > MAX_SEGMENTS:
            raise TooManyLinesError(f"{segments:,} segments are more than the limit of {MAX_SEGMENTS:,}")
        if options.walls:
            lines = centre_lines(lines, options, report)
        elif paired := wall_layers(lines):
            text = f"the lines on {listed(paired)} come in pairs, like walls, and each is planned as a roadway"
            report.add("warning", text, "walls")
            project = with_warnings(project, [ImportDoubt("walls", f"{text}; import the drawing again as walls")])
        if options.layers is None and not options.walls and (warning := layer_warning(report.layers)):
            report.add("warning", warning, "layers")
            project = with_warnings(project, [ImportDoubt("layers", f"{warning}; import only the roadways' layers")])
        for warning in [] if options.layer_heights else height_warnings(lines):
            report.add("warning", warning, "layer_heights")
            project = with_warnings(project, [ImportDoubt("heights", warning)])
        if old and not (options.walls or options.layer_heights):
            project, lines = _with_unchanged_lines(project, lines, old, report)
        return _with_lines(project, lines, captions, apart, options, report) if lines else project
    except TooManyLinesError as error:
        layers = layers_text([layer for layer in report.layers if layer.chosen])
        walls = any(note.option == "walls" for note in report.notes)
        hint = "; if they are walls, import them as such (--walls)" if walls else ""
        raise InputError(f"{error}{hint}; choose only the roadways' layers (--layer) from {layers}") from None


def _with_lines(
    project: Project,
    lines: list[Line],
    captions: list[Caption],
    apart: Sequence[Point],
    options: ImportOptions,
    report: ImportReport,
) -> Project:
    driven = {layer.name for layer in report.layers if layer.driven}
    # Where lines overlap, the first one stays.
    lines = sorted(lines, key=lambda line: (line.label.layer not in driven, not line.label.name, not line.label.id))
    fixed = [
        Line(np.array(project.line(each)), Label(each.attributes.get("layer", ""), "", "", (*each.attributes.items(),)))
        for each in project.headings
    ]
    fixed += [Line(np.array([crossing.point]), Label("")) for crossing in project.crossings]
    graph, crossed = join_lines(fixed, lines, apart, options, report)
    runs = find_runs(graph, _groups(lines, len(fixed), options.keep_lines), options.tolerance, report)
    every = fixed + lines
    is_nameless = [not (every[run.line].label.name or every[run.line].label.id) for run in runs]
    named = named_runs(graph, runs, is_nameless, np.array([line.width for line in every]), captions)
    if names := dict.fromkeys(named.names.values()):
        report.add("guessed", f"{counted(len(names), 'name')} from the text along the lines: {listed(names)}")
    if len(runs := named.runs) > MAX_HEADINGS:
        raise TooManyLinesError(f"{len(runs):,} headings are more than the limit of {MAX_HEADINGS:,}")
    if not options.walls:
        _report_lengths(lines, [graph.points[run.nodes] for run in runs], report)
    project, crossing_ids = _with_crossings(project, graph, runs, report)
    report.junctions = [crossing_ids[node] for node in crossed if node in crossing_ids]
    return extended(project, headings=_headings_of(graph, named, every, crossing_ids, project, report))


def _groups(lines: list[Line], fixed_lines: int, keep_lines: bool) -> Indices:
    numbers: dict[Label, int] = {}
    groups = range(len(lines)) if keep_lines else (numbers.setdefault(line.label, len(numbers)) for line in lines)
    return np.array([*[-1] * fixed_lines, *groups], dtype=np.intp)


def _report_lengths(lines: list[Line], runs: list[Floats], report: ImportReport) -> None:
    drawn, kept = total_length([line.points for line in lines]), total_length(runs)
    text = f"{counted(len(lines), 'line')}, {metres(drawn)} as drawn, became {counted(len(runs), 'heading')}"
    if metres(drawn) != metres(kept):
        text += f" of {metres(kept)} once joined, with what is drawn twice merged"
    report.add("corrected", text, "keep_lines")
    if points := sum(not np.ptp(line.points, axis=0).any() for line in lines if line.points[0, 0] == line.points[1, 0]):
        report.add("skipped", f"{counted(points, 'line')} of no length")


def _with_crossings(
    project: Project, graph: SegmentGraph, runs: list[Run], report: ImportReport
) -> tuple[Project, dict[int, str]]:
    """Return the project with a crossing at each end of each run, and those crossings' ids by node."""
    ends = list(dict.fromkeys(node for run in runs for node in (run.nodes[0], run.nodes[-1])))
    project, ids = _attach_to_project(project, graph, ends, report)
    new = dict(
        zip((end for end in ends if end not in ids), fresh_ids(CROSSING_PREFIX, project.crossing_by_id), strict=False)
    )
    crossings = tuple(Crossing(name, *as_point(graph.points[node].tolist())) for node, name in new.items())
    return extended(project, crossings=crossings), ids | new


def _attach_to_project(
    project: Project, graph: SegmentGraph, nodes: list[int], report: ImportReport
) -> tuple[Project, dict[int, str]]:
    """Return the project with a crossing at each of these nodes that touches it, and their ids by node.

    The graph's first lines are the project's headings, in their order.
    """
    crossing_at = {as_point(crossing.point): crossing.id for crossing in project.crossings}
    ids, spots = {}, {}
    for node in nodes if crossing_at else ():
        point = as_point(graph.points[node].tolist())
        if touched := [
            line for segment, _ in graph.links(node) if (line := graph.line[segment]) < len(project.headings)
        ]:
            spots[node] = Spot(project.headings[touched[0]].id, point)
        elif graph.is_fixed[node] and point in crossing_at:
            ids[node] = crossing_at[point]
    attached, made = with_crossings_at(project, list(spots.values()))
    if split := {
        spot.heading for spot, name in zip(spots.values(), made, strict=True) if name not in project.crossing_by_id
    }:
        report.add("corrected", f"split {counted(len(split), 'heading')} of the project where new ones join")
    return attached, ids | dict(zip(spots, made, strict=True))


def _headings_of(
    graph: SegmentGraph,
    named: NamedRuns,
    lines: list[Line],
    crossing_ids: dict[int, str],
    project: Project,
    report: ImportReport,
) -> tuple[Heading, ...]:
    """Return a heading for each run, with an id that the project does not have. `lines` are all the graph's.

    The pieces of one line are one roadway, and all have its label.
    """
    runs, names = named.runs, named.names
    labels = [lines[run.line].label for run in runs]
    labels = [label._replace(name=names[at]) if at in names else label for at, label in enumerate(labels)]
    links = _links_by_shared_key(
        [[*set(graph.line[run.segments].tolist()), *_identities(labels[at])] for at, run in enumerate(runs)]
    )
    links = [(one, other) for one, other in links + named.links if names.get(one) == names.get(other)]
    widths = np.array([line.width for line in lines])[graph.line]
    driven = {layer.name for layer in report.layers if layer.driven}
    return tuple(
        Heading(
            name,
            crossing_ids[run.nodes[0]],
            crossing_ids[run.nodes[-1]],
            name=label.name,
            via=tuple(map(as_point, bends_of(graph.points[run.nodes]).tolist())),
            driven=label.layer in driven,
            roadway=roadway,
            attributes=_attributes_of(label, _weighted_mean(widths[run.segments], graph.lengths[run.segments]), report),
        )
        for run, label, (name, roadway) in zip(runs, labels, _ids_and_roadways(labels, links, project), strict=True)
    )


def _weighted_mean(values: Floats, weights: Floats) -> float:
    return float(values @ weights / (weights.sum() or 1))


def _identities(label: Label) -> list[object]:
    return [each for each in (label.id, dict(label.attributes).get(SOURCE_ID)) if each]


def _links_by_shared_key(keys: list[list[object]]) -> Links:
    """Return links between the runs that have a key in common."""
    last: dict[object, int] = {}
    links = []
    for run, its_keys in enumerate(keys):
        links += [(last[key], run) for key in its_keys if key in last]
        last.update(dict.fromkeys(its_keys, run))
    return links


def _ids_and_roadways(labels: list[Label], links: Links, project: Project) -> Iterator[tuple[str, str]]:
    """Yield each run's id and roadway. A line's own id goes to its first piece."""
    firsts = connected_components(len(labels), *np.array(links, dtype=np.intp).reshape(-1, 2).T).tolist()
    pieces, taken = Counter(firsts), taken_work_ids(project)
    own = {label.id for label in labels if 0 < len(label.id) <= MAX_ID_LENGTH} - taken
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


def _attributes_of(label: Label, width: float, report: ImportReport) -> dict[str, str]:
    """Return a heading's attributes. Its layer is left out if that is only CAD's default, or the file's name."""
    is_informative = len(report.layers) > 1 or label.layer not in report.default_layers
    own = {LAYER: label.layer[:MAX_ID_LENGTH] if is_informative else "", WIDTH: f"{width:.1f}" if width else ""}
    return {key: value for key, value in own.items() if value} | dict(label.attributes)


def _with_unchanged_lines(
    design: Project, lines: list[Line], old: Project, report: ImportReport
) -> tuple[Project, list[Line]]:
    """Return the design with the lines that are unchanged headings of `old`, and the other lines.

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
                attributes=_attributes_of(label, 0.0, report) if LAYER in was.attributes else dict(label.attributes),
            )
    ends = {end for heading in headings.values() for end in (heading.source, heading.target)}
    crossings = tuple(Crossing(each.id, *each.point) for each in old.crossings if each.id in ends)
    others = [line for line in lines if line.label.id not in headings]
    return extended(design, crossings=crossings, headings=tuple(headings.values())), others


def is_same_course(one: Floats, other: Floats) -> bool:
    return bool(distances(*(resample(line, POINTS_COMPARED) for line in (one, other))).max() <= 2 * UNMOVED)
