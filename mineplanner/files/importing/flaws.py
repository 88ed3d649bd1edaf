"""Finds where a network may not be what its author meant: gaps, stray parts, crossings with no junction, loose ends."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from typing import Literal, NamedTuple

import numpy as np

from mineplanner.files.importing.geometry import (
    Floats,
    Indices,
    Mask,
    TooManyLinesError,
    bounding_boxes,
    close_pairs,
    interpolate,
    shortest_distances,
)
from mineplanner.files.importing.import_report import ImportReport
from mineplanner.files.importing.topology import (
    SAME_POINT,
    HeadingIndex,
    Part,
    Spot,
    loose_ends,
    parts_of,
    real_accesses,
)
from mineplanner.model.network import as_point
from mineplanner.model.problems import quoted
from mineplanner.model.project import Project
from mineplanner.model.values import Point
from mineplanner.model.wording import metres

FlawKind = Literal["gap", "stray", "crossing", "end", "junction"]
Action = Literal["join", "separate", "drop", "keep"]

# Lines this many metres apart, or over one another, nearly meet.
NEAR = 5.0
# The rest of the mine is sought within these distances of a stray part, in turn.
STRAY_REACHES = (NEAR, 25.0, 100.0)
# A place is joined already if the way to it along the headings is within so many times the gap.
DETOUR = 4.0
MAX_CROSSINGS = 20_000
MAX_NAMED = 5
MIN_SPAN = 40.0

FLAW_TITLES: dict[FlawKind, str] = {
    "gap": "Near misses",
    "stray": "Stray parts",
    "crossing": "Crossings without a junction",
    "end": "Loose ends",
    "junction": "Crossings that were joined",
}
FLAW_NOUNS = {"gap": "gap", "stray": "stray part", "crossing": "crossing", "end": "loose end", "junction": "junction"}


class Flaw(NamedTuple):
    """A doubtful place in the network. `size` is in metres: of a gap, of a difference in height, or of a stray part.

    Joining links `crossing`, or else the first of `spots`, to the last of them. Dropping deletes `headings`.
    """

    kind: FlawKind
    name: str
    text: str
    size: float
    place: Point
    crossing: str = ""
    spots: tuple[Spot, ...] = ()
    headings: tuple[str, ...] = ()

    @property
    def key(self) -> str:
        return f"{self.kind}:{self.name}"

    @property
    def span(self) -> float:
        """The metres around its place that a view needs in order to show it."""
        return max(MIN_SPAN, 2.5 * self.size, *(4 * spot.gap for spot in self.spots))

    @property
    def actions(self) -> list[Action]:
        possible: dict[Action, object] = {
            "join": self.spots,
            "separate": self.kind == "junction",
            "drop": self.headings,
            "keep": True,
        }
        return [action for action, is_possible in possible.items() if is_possible]


def find_flaws(
    project: Project, report: ImportReport, reach: float = NEAR, junctions: Collection[str] = ()
) -> list[Flaw]:
    """Return the flaws that the user has not chosen to keep, kind by kind and the smallest first.

    `junctions` are crossings that an import has made where two lines cross.
    """
    if not project.headings:
        return []
    index, flaws = HeadingIndex(project, report), list(_junctions(project, junctions))
    # Where too many lines are tangled, a list of them would help nobody.
    with suppress(TooManyLinesError):
        flaws += _gaps_and_loose_ends(index, reach)
    with suppress(TooManyLinesError):
        flaws += _unjoined_crossings(index)
    flaws += _stray_parts(index, [flaw for flaw in flaws if flaw.kind == "crossing"])
    kept = set(project.provenance.kept_flaws if project.provenance else ())
    ranks = list(FLAW_TITLES)
    return sorted(
        (each for each in flaws if each.key not in kept), key=lambda each: (ranks.index(each.kind), each.size)
    )


def flaws_text(flaws: Sequence[Flaw]) -> str:
    """Return the first few flaws in one line, with their sizes, and with the keys that `--repair` takes."""
    shown = "; ".join(f"{each.text}: {metres(each.size)} ({each.key})" for each in flaws[:MAX_NAMED])
    return f"{shown}{'; …' if len(flaws) > MAX_NAMED else ''}"


def _gaps_and_loose_ends(index: HeadingIndex, reach: float) -> Iterator[Flaw]:
    project = index.project
    ends = [project.crossing_by_id[name] for name in loose_ends(project)]
    nearest = {
        end.id: _nearest_miss(project, end.id, spots, reach)
        for end, spots in zip(ends, index.near([end.point for end in ends], reach), strict=True)
    }
    named: set[tuple[str, str]] = set()
    for end in ends:
        (heading,) = project.headings_at[end.id]
        if (spot := nearest[end.id]) is None:
            if not end.access:
                text = f"{quoted(heading.label)} ends at {quoted(end.id)}"
                yield Flaw("end", end.id, text, project.lengths[heading.id], end.point, headings=(heading.id,))
            continue
        other = project.heading_by_id[spot.heading]
        far = next((e for e in (other.source, other.target) if project.crossing_by_id[e].point == spot.point), "")
        if (far, end.id) not in named:
            named.add((end.id, far))
            text = f"{quoted(heading.label)} ends at {quoted(end.id)}, short of {quoted(other.label)}"
            yield Flaw("gap", end.id, text, spot.gap, end.point, end.id, (spot,))


def _nearest_miss(project: Project, end: str, spots: list[Spot], reach: float) -> Spot | None:
    """Return the nearest place that a loose end does not reach by a short walk: a crossing, if one is about as near."""
    here, (own,) = project.crossing_by_id[end].point, project.headings_at[end]
    candidates = [spot for spot in spots if spot.heading != own.id]
    start = project.crossing_by_id[own.other_end(end)].point
    if not candidates and math.dist(here, start) <= reach:  # a ring that does not close
        place = 0.0 if own.target == end else project.drawn_length(own)
        candidates = [Spot(own.id, start, place, math.dist(here, start))]

    def steps_from(here: str) -> Iterator[tuple[str, float]]:
        return ((each.other_end(here), project.drawn_length(each)) for each in project.headings_at[here])

    walks = shortest_distances([end], steps_from, DETOUR * reach) if candidates else {}
    for spot in candidates:
        heading = project.heading_by_id[spot.heading]
        along = {heading.source: spot.along, heading.target: project.drawn_length(heading) - spot.along}
        if min(walks.get(name, math.inf) + rest for name, rest in along.items()) > DETOUR * spot.gap:
            point = project.crossing_by_id[min(along, key=along.__getitem__)].point
            gap = math.dist(here, point)
            is_about_as_near = gap <= min(reach, 1.5 * spot.gap + 0.1)
            return spot._replace(point=point, gap=gap) if is_about_as_near else spot
    return None


def _stray_parts(index: HeadingIndex, crossings: list[Flaw]) -> Iterator[Flaw]:
    """Yield each part except the longest and those with an access, with where it could be joined to the rest."""
    project, accesses = index.project, real_accesses(index.project)
    parts = sorted(parts_of(project), key=lambda part: accesses.isdisjoint(part.crossings))
    rank = {name: at for at, part in enumerate(parts) for name in part.headings}
    strays = [at for at, part in enumerate(parts) if at and accesses.isdisjoint(part.crossings)]
    # For each, how near it comes to a part before it, and what to join there.
    links: dict[int, tuple[float, str, tuple[Spot, ...]]] = {}

    def offer(own: int, gap: float, crossing: str, *spots: Spot) -> None:
        if rank[spots[-1].heading] < own and (own not in links or gap < links[own][0]):
            links[own] = (gap, crossing, spots)

    for reach in STRAY_REACHES:
        ends = [(own, name) for own in strays if own not in links for name in parts[own].crossings]
        with suppress(TooManyLinesError):
            found = index.near([project.crossing_by_id[name].point for _, name in ends], reach)
            for (own, name), spots in zip(ends, found, strict=True):
                for spot in spots:
                    offer(own, spot.gap, name, spot)
    for flaw in crossings:
        for here, there in (flaw.spots, flaw.spots[::-1]):
            offer(rank[here.heading], flaw.size, "", here, there)
    for own in strays:
        yield _stray(project, parts[own], *links.get(own, (0.0, parts[own].crossings[0], ())))


def _stray(project: Project, part: Part, gap: float, crossing: str, spots: tuple[Spot, ...]) -> Flaw:
    first, *others = part.headings
    text = quoted(project.heading_by_id[first].label) + (f" and {len(others):,} more" if others else "")
    text += f", {metres(gap)} from {quoted(project.heading_by_id[spots[-1].heading].label)}" if spots else ""
    place = project.crossing_by_id[crossing].point if crossing else spots[0].point
    return Flaw("stray", part.crossings[0], text, part.metres, place, crossing, spots, tuple(part.headings))


def _unjoined_crossings(index: HeadingIndex) -> Iterator[Flaw]:
    def meeting_points(one: Indices, other: Indices) -> tuple[Floats, Floats, Mask]:
        along, other_along = ((index.ends - index.starts)[each] for each in (one, other))
        between, area = index.starts[other] - index.starts[one], _cross(along, other_along)
        here, there = (
            np.divide(_cross(between, each), area, np.full(len(one), -1.0), where=np.abs(area) > 1e-12)
            for each in (other_along, along)
        )
        points = (
            interpolate(here, index.starts[one], index.ends[one]),
            interpolate(there, index.starts[other], index.ends[other]),
        )
        return *points, (np.minimum(here, there) >= 0) & (np.maximum(here, there) < 1)

    def cross(one: Indices, other: Indices) -> Mask:
        here, there, is_within = meeting_points(one, other)
        is_crossing: Mask = is_within & (index.heading[one] < index.heading[other])
        for segment, points in ((one, here), (other, there)):
            is_crossing &= (
                np.linalg.norm(tips[index.heading[segment]] - points[:, None], axis=2).min(axis=1) > SAME_POINT
            )
        return np.asarray(is_crossing & (np.abs(here - there)[:, 2] <= NEAR))

    project = index.project
    tips = np.array([[project.crossing_by_id[end].point for end in (h.source, h.target)] for h in project.headings])
    low, high = bounding_boxes(index.starts, index.ends)
    tall = (low - (0, 0, NEAR), high + np.array((0, 0, NEAR)))
    one, other = close_pairs(tall, (low, high), cross, index.report, "Looking for flaws", most=MAX_CROSSINGS)
    seen: Counter[str] = Counter()
    for *numbers, here, there in zip(
        index.heading[one], index.heading[other], *meeting_points(one, other)[:2], strict=True
    ):
        first, second = (project.headings[number] for number in numbers)
        seen[name := f"{first.id}+{second.id}"] += 1
        spots = (Spot(first.id, as_point(here)), Spot(second.id, as_point(there)))
        text = f"{quoted(first.label)} crosses {quoted(second.label)}"
        name += f"+{seen[name]}" if seen[name] > 1 else ""
        yield Flaw("crossing", name, text, round(float(abs(here - there)[2]), 3), spots[0].point, spots=spots)


def _cross(one: Floats, other: Floats) -> Floats:
    return one[:, 0] * other[:, 1] - one[:, 1] * other[:, 0]


def _junctions(project: Project, names: Collection[str]) -> Iterator[Flaw]:
    for name in names:
        if len(headings := project.headings_at.get(name, ())) >= 4:
            labels = " and ".join(map(quoted, list(dict.fromkeys(heading.label for heading in headings))[::-1][:2]))
            yield Flaw("junction", name, f"{labels} at {quoted(name)}", 0.0, project.crossing_by_id[name].point, name)
