"""Changing the shape of the network: moving, bending, merging and splitting."""

import math
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import accumulate, islice, pairwise

from msgspec.structs import replace

from mineplanner.model.edits.ids import CROSSING_PREFIX, fresh_ids, piece_ids, taken_work_ids
from mineplanner.model.edits.references import IdChanges, IdMap, delete, update_references
from mineplanner.model.edits.validation import extended, in_range, point_in_range
from mineplanner.model.network import Crossing, Heading, line_length
from mineplanner.model.problems import InputError, Item
from mineplanner.model.progress import HeadingProgress
from mineplanner.model.project import Project
from mineplanner.model.values import DECIMALS, Point, Positive

# Points nearer than this, in metres, are one place.
SAME_PLACE = 1e-3

# The leg of a heading's line, counted from 0 at its source, and a point on that leg.
Cut = tuple[int, Point]


def _shifted(point: Point, by: Point) -> Point:
    x, y, z = (round(value + step, DECIMALS) if step else value for value, step in zip(point, by, strict=True))
    return point_in_range((x, y, z))


def placed(crossing: Crossing, point: Point) -> Crossing:
    return replace(crossing, x=point[0], y=point[1], z=point[2])


def move(project: Project, crossing_ids: Collection[str], by: Point) -> Project:
    """Move the crossings by an offset. A heading whose two ends both move takes its bends along."""
    moving = set(crossing_ids)
    crossings = tuple(
        placed(each, _shifted(each.point, by)) if each.id in moving else each for each in project.crossings
    )
    carried = [
        replace(heading, via=tuple(_shifted(bend, by) for bend in heading.via))
        for heading in project.headings
        if heading.via and heading.source in moving and heading.target in moving
    ]
    return with_headings(replace(project, crossings=crossings), *carried)


def add_bend(project: Project, heading_id: str, index: int, point: Point) -> Project:
    """Insert a bend into the heading's leg `index`, counted from 0 at its source."""
    return _with_bends(project, heading_id, slice(index, index), point)


def move_bend(project: Project, heading_id: str, index: int, point: Point) -> Project:
    return _with_bends(project, heading_id, slice(index, index + 1), point)


def remove_bend(project: Project, heading_id: str, index: int) -> Project:
    return _with_bends(project, heading_id, slice(index, index + 1))


def reverse_headings(project: Project, heading_ids: Collection[str]) -> Project:
    """Swap `from` and `to`, which turns a one-way heading round."""
    return with_headings(project, *(project.heading_by_id[name].turned() for name in heading_ids))


def crossing_at(project: Project, point: Point) -> str | None:
    return next((each.id for each in project.crossings if math.dist(each.point, point) < SAME_PLACE), None)


def coincident_crossings(project: Project, crossing_ids: Collection[str]) -> dict[str, str]:
    """Return, for each of these crossings that lies on another crossing, the id of that other one."""

    def place(crossing: Crossing) -> tuple[int, ...]:
        return tuple(round(value / SAME_PLACE) for value in crossing.point)

    others = {place(each): each.id for each in project.crossings if each.id not in crossing_ids}
    return {
        each.id: others[place(each)] for each in project.crossings if each.id in crossing_ids and place(each) in others
    }


def merge_crossings(project: Project, into: Mapping[str, str]) -> Project:
    """Merge each crossing among the keys into its value, which takes over its work, machines, access and name.

    A straight heading between the two is deleted.
    """
    collapsed = [
        Item("heading", each.id)
        for each in project.headings
        if not each.via and (into.get(each.source) == each.target or into.get(each.target) == each.source)
    ]
    kept = {crossing.id: crossing for crossing in project.crossings if crossing.id not in into}
    for name, survivor in into.items():
        gone, stays = project.crossing_by_id[name], kept[survivor]
        kept[survivor] = replace(stays, access=stays.access or gone.access, name=stays.name or gone.name)
    merged = replace(delete(project, collapsed), crossings=tuple(kept.values()))
    return update_references(merged, IdChanges(crossings=IdMap({name: (survivor,) for name, survivor in into.items()})))


def _with_bends(project: Project, heading_id: str, place: slice, *points: Point) -> Project:
    heading = project.heading_by_id[heading_id]
    bends = list(heading.via)
    bends[place] = map(point_in_range, points)
    return with_headings(project, replace(heading, via=tuple(bends)))


def with_headings(project: Project, *changed: Heading) -> Project:
    """Return the project with these headings in place of those that have the same ids."""
    if not changed:
        return project
    by_id = {heading.id: heading for heading in changed}
    return replace(project, headings=tuple(by_id.get(heading.id, heading) for heading in project.headings))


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
        ids = [name, *islice(piece_ids(_id_stem(whole), taken), len(places))]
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


def _id_stem(heading: Heading) -> str:
    """Return the id from which the heading's further pieces are numbered: East for East, and also for East.2."""
    is_further_piece = heading.roadway not in ("", heading.id)
    return re.sub(r"(?<=.)\.[0-9]+$", "", heading.id) if is_further_piece else heading.id


def _pieces(
    project: Project, whole: Heading, cuts: Sequence[Cut], ids: list[str], ends: list[str]
) -> Iterator[Heading]:
    """Yield the pieces of a heading. A typed length and the uses that count per day are shared by drawn length."""
    lines = _split_line(project.line(whole), cuts)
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


def _split_line(line: tuple[Point, ...], cuts: Sequence[Cut]) -> list[tuple[Point, ...]]:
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
