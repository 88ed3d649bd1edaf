"""Replaces a project's network with a revised design, and keeps the planning of all that remains."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import product

import numpy as np
import shapely
from msgspec.structs import replace

from mineplanner.files.importing.drawings.builder import LAYER, ROADWAY_PREFIX, UNMOVED, is_same_course
from mineplanner.files.importing.flaws import find_flaws
from mineplanner.files.importing.geometry import Floats, distances, resample
from mineplanner.files.importing.import_report import ImportReport, Revision
from mineplanner.files.importing.repairs import repaired
from mineplanner.files.importing.topology import HeadingIndex, Spot, loose_ends, real_accesses, with_crossings_at
from mineplanner.files.importing.vocabulary import SOURCE_ID
from mineplanner.model.continuation import Continuation
from mineplanner.model.edits import delete
from mineplanner.model.edits.ids import CROSSING_PREFIX, HEADING_PREFIX, fresh_ids, piece_ids, taken_work_ids
from mineplanner.model.edits.references import IdChanges, IdMap, update_references
from mineplanner.model.edits.shaping import placed, with_headings
from mineplanner.model.edits.validation import extended
from mineplanner.model.network import Heading
from mineplanner.model.problems import InputError, Item, listed
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule
from mineplanner.model.values import Point
from mineplanner.model.wording import counted, metres

# In metres: what has moved by less lies on the old line, or follows that as a new survey of it would.
ON_LINE, BESIDE_LINE = 0.5, 5.0
# The share of one line that must follow another for them to be the same heading.
FOLLOWING = 0.6
# A line that moved is still known by its shape, if no part went further than this share of its length, or these metres.
MOVED_SHARE, MAX_MOVE = 0.25, 50.0
SAMPLES = 9
MAX_NAMESAKES = 200
MAX_NAMED = 20

_NUMBERED = re.compile(f"[{HEADING_PREFIX}{ROADWAY_PREFIX}][0-9]+")


def revised(project: Project, design: Project, plan: Schedule | None, report: ImportReport) -> Project:
    """Return the project with the design's network. `report.revision` tells what is new, changed and gone.

    `plan` is the one that the project's progress follows.
    """
    if not design.headings:
        raise InputError("there is no heading in the revised design")
    project = replace(project, provenance=design.provenance)
    design = _with_old_repairs(design, project, report)
    # Each is cut at the other's crossings, so that their headings can be paired one to one.
    old = _cut_at(project, design, set(design.crossing_by_id).difference(loose_ends(design)), report)
    begun = _begun(old, plan)
    tips = {name for name in loose_ends(old) if old.headings_at[name][0].id not in begun}
    design = _cut_at(design, old, set(old.crossing_by_id) - (tips - {job.at for job in old.jobs}), report)
    old_of = _paired_headings(old, design, begun, report)
    design = with_headings(design, *(_oriented_like(design, name, old, was) for name, was in old_of.items()))
    absent = old.heading_by_id.keys() - old_of.values()
    result = _rebuilt(old, design, old_of, gone=absent - begun)
    _report_changes(project, old, result, [name for name in old.heading_by_id if name in absent & begun], report)
    crossing_at = {crossing.point: crossing.id for crossing in result.crossings}
    places = (design.crossing_by_id[name].point for name in report.junctions if name in design.crossing_by_id)
    report.junctions = [crossing_at[place] for place in places if place in crossing_at]
    if not old_of:
        text = "none of the project's headings is in the revised design; check its unit, layers and coordinates"
        report.add("warning", text, "units")
    return result


def places_kept_apart(project: Project, report: ImportReport) -> list[Point]:
    """Return where the project's headings cross without meeting. A new import of their lines must not join them."""
    flaws = find_flaws(replace(project, provenance=None), report)
    shared = Counter(crossing.point for crossing in project.crossings)
    return [flaw.place for flaw in flaws if flaw.kind == "crossing"] + [point for point in shared if shared[point] > 1]


def _begun(project: Project, plan: Schedule | None) -> set[str]:
    """Return the headings that exist, at least in part. No design takes those away."""
    recorded = project.progress.headings if project.progress else {}
    begun = {name for name, entry in recorded.items() if entry.finished or entry.metres}
    if plan and (past := Continuation(project, plan).past):
        begun.update(past.work)
    return {heading.id for heading in project.headings if heading.driven or heading.id in begun}


def _with_old_repairs(design: Project, project: Project, report: ImportReport) -> Project:
    """Return the design with the gaps closed that the project has closed since the drawing's last import."""
    gaps = [flaw for flaw in find_flaws(design, report) if flaw.kind == "gap"]
    loose = [project.crossing_by_id[name].point for name in loose_ends(project)]
    tips = np.array(loose or [(math.inf,) * 3])
    spans = np.array([(flaw.place, flaw.spots[0].point) for flaw in gaps]).reshape(-1, 2, 3)
    middles = HeadingIndex(project, report).near(spans.mean(axis=1), ON_LINE)
    closed = [
        flaw
        for flaw, spots in zip(gaps, middles, strict=True)
        if spots and distances(tips, np.array(flaw.place)).min() > ON_LINE
    ]
    if closed:
        report.add("corrected", f"closed {counted(len(closed), 'gap')} that the project has closed")
    return repaired(design, closed, "join")


def _cut_at(project: Project, other: Project, names: set[str], report: ImportReport) -> Project:
    """Return the project, split where these crossings of the other lie on its headings but at none of its crossings."""
    counts = Counter(crossing.point for crossing in other.crossings if crossing.id in names)

    def has_a_crossing(point: Point, spots: list[Spot]) -> bool:
        """Return whether the project has a crossing there.

        The further its lines have moved, the further that may be.
        """
        headings = (project.heading_by_id[spot.heading] for spot in spots)
        ends = (project.crossing_by_id[end].point for each in headings for end in (each.source, each.target))
        return min(math.dist(point, end) for end in ends) <= (
            2 * ON_LINE if spots[0].gap < UNMOVED else 3 * BESIDE_LINE
        )

    near = zip(counts, HeadingIndex(project, report).near(list(counts), BESIDE_LINE), strict=True)
    cuts = [spot for at, spots in near if spots and not has_a_crossing(at, spots) for spot in spots[: counts[at]]]
    return with_crossings_at(project, cuts)[0]


def _paired_headings(old: Project, design: Project, begun: set[str], report: ImportReport) -> dict[str, str]:
    """Return the old id for each of the design's. An id or a name counts most, then the course, then the shape."""
    old_samples, new_samples = _sample_points(old), _sample_points(design)
    same_course = {*_pairs_by_course(new_samples, HeadingIndex(old, report))}
    same_course.update((new, was) for was, new in _pairs_by_course(old_samples, HeadingIndex(design, report)))
    named_alike = set(_pairs_by_name(old, design))
    ranked = []
    for new, was in {*same_course, *named_alike, *_pairs_by_position(new_samples, old_samples)}:
        heading, before = design.heading_by_id[new], old.heading_by_id[was]
        moves = min(
            (distances(new_samples[new], way) for way in (old_samples[was], old_samples[was][::-1])), key=np.sum
        )
        follows = (new, was) in same_course
        is_alike = moves.max() <= np.clip(MOVED_SHARE * old.drawn_length(before), BESIDE_LINE, MAX_MOVE)
        is_rerouted = moves[[0, -1]].max() <= BESIDE_LINE
        if follows or is_alike or ((is_rerouted or (new, was) in named_alike) and was not in begun):
            is_named_alike = not _identities(heading).isdisjoint(_identities(before))
            is_same_layer = heading.attributes.get(LAYER) == before.attributes.get(LAYER)
            ranked.append((not is_named_alike, not follows, round(moves.mean(), 1), not is_same_layer, new, was))
    return _one_to_one(pair[-2:] for pair in sorted(ranked))


def _sample_points(project: Project) -> dict[str, Floats]:
    return {each.id: resample(np.array(project.line(each)), SAMPLES) for each in project.headings}


def _pairs_by_course(places: dict[str, Floats], others: HeadingIndex) -> Iterator[tuple[str, str]]:
    """Yield each heading with those of the others that most of its sample points lie beside."""
    near = others.near(np.concatenate(list(places.values())), BESIDE_LINE)
    names = (name for name in places for _ in range(SAMPLES))
    counts = Counter((name, spot.heading) for name, spots in zip(names, near, strict=True) for spot in spots)
    return (pair for pair, count in counts.items() if count >= FOLLOWING * SAMPLES)


def _identities(heading: Heading) -> set[str]:
    """Return the heading's ids and names, but no number that an import gave: the next gives it to another line."""
    own_id = "" if _NUMBERED.fullmatch(heading.roadway or heading.id) else heading.roadway or heading.id
    return {each.casefold() for each in (own_id, heading.name, heading.attributes.get(SOURCE_ID)) if each}


def _pairs_by_name(old: Project, design: Project) -> Iterator[tuple[str, str]]:
    """Yield the pairs that share an id or a name, unless several old roadways bear it, as with "Crosscut"."""
    by_name: dict[str, list[Heading]] = defaultdict(list)
    for heading in old.headings:
        for name in _identities(heading):
            by_name[name].append(heading)
    unique = {name for name, each in by_name.items() if len({piece.roadway or piece.id for piece in each}) == 1}
    for heading in design.headings:
        for name in _identities(heading) & unique:
            yield from ((heading.id, each.id) for each in by_name[name][:MAX_NAMESAKES])


def _pairs_by_position(new_samples: dict[str, Floats], old_samples: dict[str, Floats]) -> Iterator[tuple[str, str]]:
    """Yield each new heading with the old one whose ends have the nearest midpoint."""
    new, old = (shapely.points([each[[0, -1]].mean(axis=0) for each in p.values()]) for p in (new_samples, old_samples))
    new_ids, old_ids = list(new_samples), list(old_samples)
    pairs = shapely.STRtree(old).query_nearest(new, MAX_MOVE).T.tolist()
    return ((new_ids[one], old_ids[other]) for one, other in pairs)


def _one_to_one(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    chosen: dict[str, str] = {}
    taken = set()
    for new, was in pairs:
        if new not in chosen and was not in taken:
            chosen[new] = was
            taken.add(was)
    return chosen


def _oriented_like(design: Project, name: str, old: Project, was: str) -> Heading:
    """Return the design's heading, turned the way of the old one, which may be one-way."""
    heading = design.heading_by_id[name]
    places, old_samples = (resample(np.array(p.line(p.heading_by_id[n])), 4) for p, n in ((design, name), (old, was)))
    is_turned = distances(places[::-1], old_samples).sum() < distances(places, old_samples).sum()
    return heading.turned() if is_turned else heading


def _paired_crossings(old: Project, design: Project, old_of: dict[str, str]) -> dict[str, str]:
    """Return the old id by the design's, for the ends of paired headings and the crossings that have not moved."""
    pairs = {
        (getattr(design.heading_by_id[new], end), getattr(old.heading_by_id[was], end))
        for new, was in old_of.items()
        for end in ("source", "target")
    }
    tree = shapely.STRtree(shapely.points([each.point for each in old.crossings]))
    near = tree.query(shapely.points([each.point for each in design.crossings]), "dwithin", ON_LINE).T.tolist()

    def gap(pair: tuple[str, str]) -> float:
        return math.dist(design.crossing_by_id[pair[0]].point, old.crossing_by_id[pair[1]].point)

    unmoved = filter(
        lambda pair: gap(pair) <= ON_LINE, ((design.crossings[a].id, old.crossings[b].id) for a, b in near)
    )
    return _one_to_one(
        sorted({*pairs, *unmoved}, key=lambda pair: (gap(pair) > ON_LINE, pair not in pairs, gap(pair), pair))
    )


def _rebuilt(old: Project, design: Project, old_of: dict[str, str], gone: set[str]) -> Project:
    ids = _paired_crossings(old, design, old_of)
    points = {was: design.crossing_by_id[new].point for new, was in ids.items()}
    moved = tuple(
        placed(each, points[each.id]) if math.dist(each.point, points.get(each.id, each.point)) > UNMOVED else each
        for each in old.crossings
    )
    fresh = fresh_ids(CROSSING_PREFIX, old.crossing_by_id)
    added = {each.id: replace(each, id=next(fresh)) for each in design.crossings if each.id not in ids}
    ids |= {name: crossing.id for name, crossing in added.items()}
    drawn = {each.id: replace(each, source=ids[each.source], target=ids[each.target]) for each in design.headings}
    result = replace(old, crossings=moved + tuple(added.values()))
    remaining = [
        _redrawn(old.heading_by_id[was], drawn[new], _is_same_line(old, was, design, new))
        for new, was in old_of.items()
    ]
    result = _with_new_headings(with_headings(result, *remaining), drawn, old_of)
    result = delete(result, (Item("heading", name) for name in gone))
    bare = (name for name, here in result.headings_at.items() if not here and old.headings_at.get(name))
    return delete(result, [Item("crossing", name) for name in bare])


def _is_same_line(old: Project, was: str, new: Project, name: str) -> bool:
    return is_same_course(np.array(old.line(old.heading_by_id[was])), np.array(new.line(new.heading_by_id[name])))


def _redrawn(heading: Heading, drawn: Heading, is_same_line: bool) -> Heading:
    """Return the old heading with the drawn one's line and name. A typed length goes if the line has changed."""
    return replace(
        heading if is_same_line else replace(heading, via=drawn.via, length=None),
        source=drawn.source,
        target=drawn.target,
        name=drawn.name or heading.name,
        driven=heading.driven or drawn.driven,
        attributes=heading.attributes | drawn.attributes,
    )


def _with_new_headings(project: Project, drawn: dict[str, Heading], old_of: dict[str, str]) -> Project:
    """Return the project with the design's new headings.

    A new piece of an old roadway gets its dates and links, and what waited for the roadway waits for that piece too.
    """
    taken = taken_work_ids(project)
    fresh, fresh_roadways = (fresh_ids(prefix, taken) for prefix in (HEADING_PREFIX, ROADWAY_PREFIX))
    old_pieces: dict[str, list[Heading]] = defaultdict(list)
    for new, was in old_of.items():
        old_pieces[drawn[new].roadway] += [project.heading_by_id[was]] if drawn[new].roadway else []
    pieces: dict[str, list[str]] = defaultdict(list)
    roadways: dict[str, str] = {}
    added_headings = []
    for heading in (each for name, each in drawn.items() if name not in old_of):
        if old_pieces[heading.roadway]:
            old_piece = min(old_pieces[heading.roadway], key=partial(_distance, project, heading))
            roadway = old_piece.roadway or old_piece.id
            uses = {name: amount for name, amount in old_piece.uses.items() if not project.resource_by_id[name].per_day}
            name = next(fresh if _NUMBERED.fullmatch(roadway) else piece_ids(roadway, taken))
            pieces[old_piece.id].append(name)
            piece = _redrawn(replace(old_piece, driven=False, uses=uses), heading, is_same_line=False)
            added_headings.append(replace(piece, id=name, roadway=roadway))
        else:
            if heading.roadway not in roadways:
                is_free = heading.roadway not in taken and not _NUMBERED.fullmatch(heading.roadway)
                roadways[heading.roadway] = heading.roadway if is_free else next(fresh_roadways)
            name = next(fresh) if heading.id in taken or _NUMBERED.fullmatch(heading.id) else heading.id
            added_headings.append(replace(heading, id=name, roadway=roadways[heading.roadway]))
        taken.add(name)
    joined = (replace(each, roadway=each.roadway or each.id) for each in project.headings if each.id in pieces)
    grown = extended(with_headings(project, *joined), headings=tuple(added_headings))
    linked = update_references(grown, IdChanges(headings=IdMap({n: (n, *more) for n, more in pieces.items()})))
    return replace(linked, progress=project.progress, locks=project.locks)


def _distance(project: Project, one: Heading, other: Heading) -> float:
    ends = ([project.crossing_by_id[end].point for end in (each.source, each.target)] for each in (one, other))
    return min(math.dist(*pair) for pair in product(*ends))


def _report_changes(before: Project, cut: Project, after: Project, kept: list[str], report: ImportReport) -> None:
    def is_changed(heading: Heading) -> bool:
        was = before.heading_by_id.get(heading.id)
        if not was or (heading.name, heading.driven, after.line(heading)) != (was.name, was.driven, before.line(was)):
            return True
        return not was.attributes.items() <= heading.attributes.items()

    new = [each for each in after.headings if each.id not in cut.heading_by_id]
    changed = [each for each in after.headings if each.id in cut.heading_by_id and is_changed(each)]
    gone = [each for each in cut.headings if each.id not in after.heading_by_id]
    report.revision = Revision({each.id for each in new}, {each.id for each in changed}, list(map(cut.line, gone)))
    for word, project, headings in (("new", after, new), ("changed", after, changed), ("gone", cut, gone)):
        text = f"{counted(len(headings), 'heading')} {word}"
        if names := listed(dict.fromkeys(each.label for each in headings), most=MAX_NAMED):
            text += f", {metres(project.metres_of(each.id for each in headings))}: {names}"
        report.add("revised", text)
    report.add("revised", f"{counted(len(after.headings) - len(new) - len(changed), 'heading')} unchanged")
    if dated := [each.label for each in gone if each.due is not None]:
        report.add("warning", f"due dates go with the headings that are gone: {listed(dict.fromkeys(dated))}")
    if lost := sorted(real_accesses(before).difference(after.crossing_by_id)):
        report.add("warning", f"accesses go with the headings that are gone: {listed(lost)}", "access")
    if kept:
        report.add("warning", f"kept what is driven or begun, though the design lacks it: {listed(kept)}")
