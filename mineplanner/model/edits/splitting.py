"""Splitting headings into pieces that stay one roadway."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, islice, pairwise

from msgspec.structs import replace

from mineplanner.model.edits.guards import extended, in_range, point_in_range
from mineplanner.model.edits.ids import CROSSING_PREFIX, fresh_ids, piece_ids, taken_work_ids
from mineplanner.model.edits.references import IdChanges, IdMap, update_references
from mineplanner.model.edits.shaping import SAME_PLACE, with_headings
from mineplanner.model.network import Crossing, Heading, line_length
from mineplanner.model.problems import InputError
from mineplanner.model.progress import HeadingProgress
from mineplanner.model.project import Project
from mineplanner.model.values import DECIMALS, Point, Positive

# The leg of a heading's line, counted from 0 at its source, and a point on that leg.
Cut = tuple[int, Point]


def split_heading(project: Project, heading_id: str, leg: int, point: Point) -> tuple[Project, str]:
    """Return the project with a new crossing at a point of that leg of the line, and the crossing's id."""
    project, crossings = split_headings(project, {heading_id: [(leg, point)]})
    return project, crossings[heading_id][0]


def split_headings(project: Project, cuts: Mapping[str, Sequence[Cut]]) -> tuple[Project, dict[str, list[str]]]:
    """Return the project with a crossing at each cut, and their ids by heading. Cuts are in order along the line.

    The first piece keeps the id, and the others are appended to the headings. Any piece may be driven first, so each
    keeps the name, dates, links and factors, and work that came after the heading comes after all its pieces.
    """
    crossing_ids, taken = fresh_ids(CROSSING_PREFIX, project.crossing_by_id), taken_work_ids(project)
    crossings: dict[str, list[Crossing]] = {}
    pieces: dict[str, list[Heading]] = {}
    for name, places in cuts.items():
        whole = project.heading_by_id[name]
        crossings[name] = [Crossing(next(crossing_ids), *point_in_range(point)) for _, point in places]
        ids = [name, *islice(piece_ids(whole.roadway or name, taken), len(places))]
        taken.update(ids)
        ends = [whole.source, *(crossing.id for crossing in crossings[name]), whole.target]
        pieces[name] = list(_pieces(project, whole, places, ids, ends)) if places else [whole]
    split = extended(
        with_headings(project, *(first for first, *_ in pieces.values())),
        crossings=tuple(crossing for each in crossings.values() for crossing in each),
        headings=tuple(piece for _, *others in pieces.values() for piece in others),
    )
    new_ids = IdMap({name: tuple(piece.id for piece in each) for name, each in pieces.items()})
    split = update_references(split, IdChanges(headings=new_ids))
    if project.progress and split.progress:
        shared = (pair for name, each in pieces.items() for pair in _progress_of_pieces(project, split, name, each))
        split = replace(split, progress=replace(split.progress, headings=split.progress.headings | dict(shared)))
    return split, {name: [crossing.id for crossing in each] for name, each in crossings.items()}


def _pieces(
    project: Project, whole: Heading, cuts: Sequence[Cut], ids: list[str], ends: list[str]
) -> Iterator[Heading]:
    """Yield the pieces of a heading. A typed length and the uses that count per day are shared by drawn length."""
    lines = _lines(project.line(whole), cuts)
    drawn = [line_length(line) for line in lines]
    lengths = _shares(whole.length, drawn) if whole.length else None
    totals = {name: _shares(total, drawn) for name, total in whole.uses.items() if project.resource_by_id[name].per_day}
    for number, (line, (source, target)) in enumerate(zip(lines, pairwise(ends), strict=True)):
        yield replace(
            whole,
            id=ids[number],
            source=source,
            target=target,
            via=line[1:-1],
            length=lengths and in_range(lengths[number], Positive, "each piece's length"),
            uses=whole.uses | {name: shares[number] for name, shares in totals.items()},
            roadway=whole.roadway or whole.id,
        )


def _progress_of_pieces(
    project: Project, split: Project, heading_id: str, pieces: list[Heading]
) -> Iterator[tuple[str, HeadingProgress]]:
    """Yield each piece's progress. The recorded metres fill the pieces in turn, from the end where driving began."""
    if len(pieces) < 2 or not project.progress or (whole := project.progress.headings.get(heading_id)) is None:
        return
    planned = project.plans[-1].schedule.drives.get(heading_id) if project.plans else None
    machine = whole.machine or (planned.machine if planned and planned.machine in project.machine_by_id else None)
    is_backwards = (whole.source or (planned and planned.source)) == pieces[-1].target != pieces[0].source
    left = math.inf if whole.finished else whole.metres
    for piece in [each.turned() for each in reversed(pieces)] if is_backwards else pieces:
        if left <= 0:
            yield piece.id, HeadingProgress()
        elif left < split.lengths[piece.id]:
            yield piece.id, HeadingProgress(False, left, piece.source, machine)
        else:
            yield piece.id, HeadingProgress(True, 0.0, piece.source, machine)
        left = round(left - split.lengths[piece.id], DECIMALS)


def _lines(line: tuple[Point, ...], cuts: Sequence[Cut]) -> list[tuple[Point, ...]]:
    """Return the parts of a line between the cuts. A bend at a cut is dropped."""
    if any(math.dist(point, end) < SAME_PLACE for _, point in cuts for end in (line[0], line[-1])):
        raise InputError("a heading cannot be split at its very end")
    lines = []
    for (first, start), (last, end) in pairwise([(0, line[0]), *cuts, (len(line) - 2, line[-1])]):
        bends = line[first + 1 : last + 1]
        kept = (bend for bend in bends if min(math.dist(bend, start), math.dist(bend, end)) >= SAME_PLACE)
        lines.append((start, *kept, end))
    return lines


def _shares(total: float, weights: list[float]) -> list[float]:
    """Return rounded parts in proportion to the weights, which add up to the total."""
    whole = sum(weights)
    marks = [round(total * weight / whole, DECIMALS) for weight in accumulate(weights, initial=0.0)]
    return [round(end - start, DECIMALS) for start, end in pairwise(marks)]
