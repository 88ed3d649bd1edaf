"""Adds the lines of drawings to a project, as headings and crossings."""

from collections.abc import Sequence

import numpy as np
from msgspec.structs import replace

from mineplanner.files.georeference import Georeference
from mineplanner.files.importing.cutting import Spot, with_crossings_at
from mineplanner.files.importing.drawings.captions import named_runs
from mineplanner.files.importing.drawings.headings import headings_of
from mineplanner.files.importing.drawings.joining import joined_web
from mineplanner.files.importing.drawings.levels import doubts_on_heights
from mineplanner.files.importing.drawings.lines import (
    Caption,
    Drawing,
    Floats,
    Indices,
    Label,
    Line,
    TooManyLinesError,
    total_length,
)
from mineplanner.files.importing.drawings.placing import Placing
from mineplanner.files.importing.drawings.runs import Run, find_runs
from mineplanner.files.importing.drawings.selection import doubt_on_layers, select
from mineplanner.files.importing.drawings.unchanged import with_unchanged_lines
from mineplanner.files.importing.drawings.walls.conversion import between_walls
from mineplanner.files.importing.drawings.walls.pairs import wall_layers
from mineplanner.files.importing.drawings.web import Web
from mineplanner.files.importing.options import ImportOptions
from mineplanner.files.importing.report import Report
from mineplanner.files.importing.summary import layers_text
from mineplanner.model.edits.guards import extended
from mineplanner.model.edits.ids import CROSSING_PREFIX, fresh_ids
from mineplanner.model.network import Crossing, as_point
from mineplanner.model.plausibility import with_warnings
from mineplanner.model.problems import InputError, listed
from mineplanner.model.project import Project
from mineplanner.model.provenance import ImportDoubt, Provenance
from mineplanner.model.values import MAX_HEADINGS, Point
from mineplanner.model.wording import counted, metres

MAX_SEGMENTS = 500_000


def add_drawings(
    project: Project,
    drawings: Sequence[Drawing],
    options: ImportOptions,
    report: Report,
    apart: Sequence[Point] = (),
    old: Project | None = None,
) -> Project:
    """Lines that cross at one of the places `apart` do not meet there. Those that `old` has meet as they do in it."""
    report.choices.update(units=options.units, tolerance=options.tolerance, keep_lines=options.keep_lines)
    report.choices["walls"] = options.walls
    known = Georeference.of(project)
    placing = Placing(known, not project.headings and known == Georeference(), options, report)
    lines, captions = select(drawings, placing, options, report)
    if not lines:
        raise InputError("no layer is chosen; choose at least one")
    if report.of_kind("question"):
        return project
    if placing.georeference != known:
        provenance = replace(project.provenance or Provenance(), **placing.georeference._asdict())
        project = replace(project, provenance=provenance)
    try:
        if (segments := sum(len(line.points) - 1 for line in lines)) > MAX_SEGMENTS:
            raise TooManyLinesError(f"{segments:,} segments are more than the limit of {MAX_SEGMENTS:,}")
        if options.walls:
            lines = between_walls(lines, options, report)
        elif paired := wall_layers(lines):
            text = f"the lines on {listed(paired)} come in pairs, like walls, and each is planned as a roadway"
            report.add("warning", text, "walls")
            project = with_warnings(project, [ImportDoubt("walls", f"{text}; import the drawing again as walls")])
        if options.layers is None and not options.walls and (doubt := doubt_on_layers(report.layers)):
            report.add("warning", doubt, "layers")
            project = with_warnings(project, [ImportDoubt("layers", f"{doubt}; import only the roadways' layers")])
        for doubt in [] if options.layer_heights else doubts_on_heights(lines):
            report.add("warning", doubt, "layer_heights")
            project = with_warnings(project, [ImportDoubt("heights", doubt)])
        if old and not (options.walls or options.layer_heights):
            project, lines = with_unchanged_lines(project, lines, old, report)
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
    report: Report,
) -> Project:
    driven = {layer.name for layer in report.layers if layer.driven}
    # Where lines overlap, the first one stays.
    lines = sorted(lines, key=lambda line: (line.label.layer not in driven, not line.label.name, not line.label.id))
    fixed = [
        Line(np.array(project.line(each)), Label(each.attributes.get("layer", ""), "", "", (*each.attributes.items(),)))
        for each in project.headings
    ]
    fixed += [Line(np.array([crossing.point]), Label("")) for crossing in project.crossings]
    web, crossed = joined_web(fixed, lines, apart, options, report)
    runs = find_runs(web, _groups(lines, len(fixed), options.keep_lines), options.tolerance, report)
    every = fixed + lines
    is_nameless = [not (every[run.line].label.name or every[run.line].label.id) for run in runs]
    named = named_runs(web, runs, is_nameless, np.array([line.width for line in every]), captions)
    if names := dict.fromkeys(named.names.values()):
        report.add("guessed", f"{counted(len(names), 'name')} from the text along the lines: {listed(names)}")
    if len(runs := named.runs) > MAX_HEADINGS:
        raise TooManyLinesError(f"{len(runs):,} headings are more than the limit of {MAX_HEADINGS:,}")
    if not options.walls:
        _account_for_lengths(lines, [web.points[run.nodes] for run in runs], report)
    project, crossing_ids = _with_crossings(project, web, runs, report)
    report.junctions = [crossing_ids[node] for node in crossed if node in crossing_ids]
    return extended(project, headings=headings_of(web, named, every, crossing_ids, project, report))


def _groups(lines: list[Line], fixed_lines: int, keep_lines: bool) -> Indices:
    numbers: dict[Label, int] = {}
    groups = range(len(lines)) if keep_lines else (numbers.setdefault(line.label, len(numbers)) for line in lines)
    return np.array([*[-1] * fixed_lines, *groups], dtype=np.intp)


def _account_for_lengths(lines: list[Line], runs: list[Floats], report: Report) -> None:
    drawn, kept = total_length([line.points for line in lines]), total_length(runs)
    text = f"{counted(len(lines), 'line')}, {metres(drawn)} as drawn, became {counted(len(runs), 'heading')}"
    if metres(drawn) != metres(kept):
        text += f" of {metres(kept)} once joined, with what is drawn twice merged"
    report.add("corrected", text, "keep_lines")
    if points := sum(not np.ptp(line.points, axis=0).any() for line in lines if line.points[0, 0] == line.points[1, 0]):
        report.add("skipped", f"{counted(points, 'line')} of no length")


def _with_crossings(project: Project, web: Web, runs: list[Run], report: Report) -> tuple[Project, dict[int, str]]:
    """Return the project with a crossing at each end of each run, and those crossings' ids by node."""
    ends = list(dict.fromkeys(node for run in runs for node in (run.nodes[0], run.nodes[-1])))
    project, ids = _grafted(project, web, ends, report)
    new = dict(
        zip((end for end in ends if end not in ids), fresh_ids(CROSSING_PREFIX, project.crossing_by_id), strict=False)
    )
    crossings = tuple(Crossing(name, *as_point(web.points[node].tolist())) for node, name in new.items())
    return extended(project, crossings=crossings), ids | new


def _grafted(project: Project, web: Web, nodes: list[int], report: Report) -> tuple[Project, dict[int, str]]:
    """Return the project with a crossing at each of these nodes that touches it, and their ids by node.

    The web's first lines are the project's headings, in their order.
    """
    crossing_at = {as_point(crossing.point): crossing.id for crossing in project.crossings}
    ids, spots = {}, {}
    for node in nodes if crossing_at else ():
        point = as_point(web.points[node].tolist())
        if touched := [line for segment, _ in web.links(node) if (line := web.line[segment]) < len(project.headings)]:
            spots[node] = Spot(project.headings[touched[0]].id, point)
        elif web.is_fixed[node] and point in crossing_at:
            ids[node] = crossing_at[point]
    grafted, made = with_crossings_at(project, list(spots.values()))
    if split := {
        spot.heading for spot, name in zip(spots.values(), made, strict=True) if name not in project.crossing_by_id
    }:
        report.add("corrected", f"split {counted(len(split), 'heading')} of the project where new ones join")
    return grafted, ids | dict(zip(spots, made, strict=True))
