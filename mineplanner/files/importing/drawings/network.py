"""Adds the lines of drawings to a project, as headings and crossings."""

from collections.abc import Sequence

import numpy as np

from mineplanner.files.importing.drawings.grafting import graft
from mineplanner.files.importing.drawings.junctions import attach_to_middles, join_crossing_lines, snap_ends
from mineplanner.files.importing.drawings.lines import Drawing, Floats, Indices, Label, Line, leg_lengths
from mineplanner.files.importing.drawings.runs import Run, bends_of, find_runs
from mineplanner.files.importing.drawings.selection import choose_layers, lines_in_metres
from mineplanner.files.importing.drawings.web import Web, web_of
from mineplanner.files.importing.options import ImportOptions
from mineplanner.files.importing.report import Report
from mineplanner.model.edits.guards import extended
from mineplanner.model.edits.ids import CROSSING_PREFIX, HEADING_PREFIX, fresh_ids
from mineplanner.model.network import Crossing, Heading, as_point
from mineplanner.model.problems import InputError
from mineplanner.model.project import Project
from mineplanner.model.values import LONGEST_ID, MAX_HEADINGS
from mineplanner.model.wording import counted, metres

MAX_SEGMENTS = 500_000
# So many that no merging of overlaps can bring the mine within the limit.
MOST_ENDS = 10 * MAX_HEADINGS
FEWER_LAYERS = "choose only the layers with centre lines"


def add_drawings(project: Project, drawings: Sequence[Drawing], options: ImportOptions, report: Report) -> Project:
    report.choices.update(units=options.units, tolerance=options.tolerance, keep_lines=options.keep_lines)
    for drawing in drawings:
        _account_for_the_rest(drawing, report)
    choose_layers(drawings, options, report)
    lines = lines_in_metres(drawings, options, report)
    if not lines:
        raise InputError("no layer is chosen; choose at least one")
    if (segments := sum(len(line.points) - 1 for line in lines)) > MAX_SEGMENTS:
        raise InputError(f"{segments:,} segments are more than the limit of {MAX_SEGMENTS:,}; {FEWER_LAYERS}")
    driven = {layer.name for layer in report.layers if layer.driven}
    # Where lines overlap, the first one stays.
    lines.sort(key=lambda line: (line.label.layer not in driven, not line.label.name))
    fixed = [np.array(project.line(heading)) for heading in project.headings]
    fixed += [np.array([crossing.point]) for crossing in project.crossings]
    web = _joined([*fixed, *(line.points for line in lines)], len(fixed), options.tolerance, report)
    runs = find_runs(web, _groups(lines, len(fixed), options.keep_lines), options.tolerance, report)
    if len(runs) > MAX_HEADINGS:
        raise InputError(f"{len(runs):,} headings are more than the limit of {MAX_HEADINGS:,}; {FEWER_LAYERS}")
    _account_for_lengths(lines, [web.points[run.nodes] for run in runs], report)
    project, crossing_ids = _with_crossings(project, web, runs, report)
    labels = [lines[run.line - len(fixed)].label for run in runs]
    headings = (
        Heading(
            name,
            crossing_ids[run.nodes[0]],
            crossing_ids[run.nodes[-1]],
            name=label.name,
            notes=f"Layer {label.layer}" if len(report.layers) > 1 else "",
            via=tuple(map(as_point, bends_of(web.points[run.nodes]).tolist())),
            driven=label.layer in driven,
        )
        for run, label, name in zip(runs, labels, _heading_ids(labels, project), strict=True)
    )
    return extended(project, headings=tuple(headings))


def _account_for_the_rest(drawing: Drawing, report: Report) -> None:
    rest = ", ".join(f"{count:,} × {name}" for name, count in drawing.skipped.most_common(40))
    if not drawing.lines:
        raise InputError(f"holds no lines{f', only {rest}' if rest else ''}", drawing.path)
    if rest:
        report.add("skipped", f"what is not a line in {drawing.path.name}: {rest}")


def _joined(lines: list[Floats], fixed_lines: int, tolerance: float, report: Report) -> Web:
    web, heirs = snap_ends(web_of(lines, fixed_lines, tolerance), report)
    if snapped := int((heirs != np.arange(len(heirs))).sum()):
        report.add("corrected", f"closed {counted(snapped, 'gap')} between ends", "tolerance")
    if (ends := int((web.degrees % 2).sum())) > MOST_ENDS:
        raise InputError(
            f"{ends:,} ends of lines are too many for the limit of {MAX_HEADINGS:,} headings; {FEWER_LAYERS}"
        )
    joined = join_crossing_lines(attach_to_middles(web, report), report)
    if (junctions := int((joined.degrees > 2).sum() - (web.degrees > 2).sum())) > 0:
        report.add("corrected", f"split lines at {counted(junctions, 'place')} where they meet", "tolerance")
    return joined


def _groups(lines: list[Line], fixed_lines: int, keep_lines: bool) -> Indices:
    numbers: dict[Label, int] = {}
    groups = range(len(lines)) if keep_lines else (numbers.setdefault(line.label, len(numbers)) for line in lines)
    return np.array([*[-1] * fixed_lines, *groups], dtype=np.intp)


def _account_for_lengths(lines: list[Line], runs: list[Floats], report: Report) -> None:
    drawn, kept = _total_length([line.points for line in lines]), _total_length(runs)
    text = f"{counted(len(lines), 'line')}, {metres(drawn)} as drawn, became {counted(len(runs), 'heading')}"
    if metres(drawn) != metres(kept):
        text += f" of {metres(kept)} after snapping, and merging what is drawn twice"
    report.add("corrected", text, "keep_lines")
    if points := sum(not np.ptp(line.points, axis=0).any() for line in lines if line.points[0, 0] == line.points[1, 0]):
        report.add("skipped", f"{counted(points, 'line')} of no length")


def _total_length(lines: list[Floats]) -> float:
    if not lines:
        return 0.0
    jumps = np.cumsum([len(line) for line in lines])[:-1] - 1
    return float(np.delete(leg_lengths(np.concatenate(lines)), jumps).sum())


def _with_crossings(project: Project, web: Web, runs: list[Run], report: Report) -> tuple[Project, dict[int, str]]:
    """With a crossing at each end of each run, and those crossings' ids by node."""
    ends = list(dict.fromkeys(node for run in runs for node in (run.nodes[0], run.nodes[-1])))
    project, ids = graft(project, web, ends, report)
    new = dict(
        zip((end for end in ends if end not in ids), fresh_ids(CROSSING_PREFIX, project.crossing_by_id), strict=False)
    )
    crossings = tuple(Crossing(name, *as_point(web.points[node].tolist())) for node, name in new.items())
    return extended(project, crossings=crossings), ids | new


def _heading_ids(labels: list[Label], project: Project) -> list[str]:
    """A line's own id goes to the first heading made of it."""
    free = {label.id for label in labels if 0 < len(label.id) <= LONGEST_ID} - set(project.heading_by_id)
    fresh = fresh_ids(HEADING_PREFIX, {*project.heading_by_id, *free})
    ids = []
    for label in labels:
        ids.append(label.id if label.id in free else next(fresh))
        free.discard(label.id)
    return ids
