"""Questions about a project's network: its connected parts, its loose ends, and the headings near a point."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from mineplanner.files.importing.geometry import (
    Floats,
    Indices,
    Mask,
    bounding_boxes,
    close_pairs,
    distances,
    interpolate,
    nearest_fractions,
    segments_of,
)
from mineplanner.files.importing.import_report import ImportReport
from mineplanner.model.edits import split_headings
from mineplanner.model.network import as_point
from mineplanner.model.project import Project
from mineplanner.model.reachability import linked_to
from mineplanner.model.values import Point

# Cuts nearer than this, in metres, to an end or to each other are at one crossing.
SAME_POINT = 0.002


class Part(NamedTuple):
    crossings: list[str]
    headings: list[str]
    metres: float


def parts_of(project: Project) -> list[Part]:
    """Return the connected parts, the longest first. A crossing with no heading is no part."""
    seen: set[str] = set()
    parts = []
    for first in project.headings:
        if first.source not in seen:
            crossings = list(linked_to(project, [first.source]))
            headings = list(dict.fromkeys(heading.id for end in crossings for heading in project.headings_at[end]))
            parts.append(Part(crossings, headings, project.metres_of(headings)))
            seen.update(crossings)
    return sorted(parts, key=lambda part: -part.metres)


def with_starts_in_main_part(project: Project) -> Project:
    """Return the project with each transported machine that lacks a start at the main part's access."""
    unplaced = {each.id for each in project.machines if each.start is None and project.type_of(each.id).transport}
    if not unplaced or not project.open_at_start:
        return project
    work = {}
    for part in parts_of(project) if len(project.open_at_start) > 1 else ():
        to_drive = project.metres_of(name for name in part.headings if not project.heading_by_id[name].driven)
        work.update(dict.fromkeys(part.crossings, to_drive))
    opened = (crossing for crossing in project.crossings if crossing.id in project.open_at_start)
    start = max(opened, key=lambda crossing: (work.get(crossing.id, 0), crossing.access)).id
    machines = tuple(replace(each, start=start) if each.id in unplaced else each for each in project.machines)
    return replace(project, machines=machines)


def real_accesses(project: Project) -> set[str]:
    """Return the accesses that were not guessed."""
    guessed = project.provenance.guessed_accesses if project.provenance else ()
    return {crossing.id for crossing in project.crossings if crossing.access}.difference(guessed)


def loose_ends(project: Project) -> list[str]:
    """Return the crossings at which only one heading ends, except for real accesses."""
    ends = Counter(end for heading in project.headings for end in (heading.source, heading.target))
    accesses = real_accesses(project)
    return [name for name, count in ends.items() if count == 1 and name not in accesses]


class Spot(NamedTuple):
    """A point on a heading's line, `along` metres from its source and `gap` metres from the point that was sought."""

    heading: str
    point: Point
    along: float = 0.0
    gap: float = 0.0


class HeadingIndex:
    """Finds the headings near given points, from their straight segments. The project must have headings."""

    def __init__(self, project: Project, report: ImportReport) -> None:
        self.project, self.report = project, report
        self.starts, self.ends, self.heading = segments_of([np.array(project.line(each)) for each in project.headings])
        self.lengths = distances(self.starts, self.ends)
        before = np.cumsum(self.lengths) - self.lengths
        self._along = before - before[np.searchsorted(self.heading, self.heading)]

    def near(self, points: Sequence[Point] | Floats, reach: float) -> list[list[Spot]]:
        """Return for each point the nearest spot of every heading within reach, the nearest first."""
        places = np.array(points, dtype=float).reshape(-1, 3)

        def project_onto(point: Indices, segment: Indices) -> tuple[Floats, Floats]:
            fractions = nearest_fractions(places[point], self.starts[segment], self.ends[segment])
            return fractions, interpolate(fractions, self.starts[segment], self.ends[segment])

        def is_near(point: Indices, segment: Indices) -> Mask:
            return distances(places[point], project_onto(point, segment)[1]) <= reach + 1e-9

        around = bounding_boxes(places, places, reach + 1e-9)
        point, segment = close_pairs(
            around, bounding_boxes(self.starts, self.ends), is_near, self.report, "Comparing places"
        )
        fractions, feet = project_onto(point, segment)
        gaps, along = distances(places[point], feet), self._along[segment] + fractions * self.lengths[segment]
        order = np.argsort(gaps, kind="stable")
        firsts = np.unique((point * len(self.project.headings) + self.heading[segment])[order], return_index=True)[1]
        spots: list[list[Spot]] = [[] for _ in places]
        for at in order[np.sort(firsts)].tolist():
            name = self.project.headings[self.heading[segment[at]]].id
            spots[point[at]].append(Spot(name, as_point(feet[at].tolist()), float(along[at]), float(gaps[at])))
        return spots


def with_crossings_at(project: Project, spots: Sequence[Spot]) -> tuple[Project, list[str]]:
    """Return the project with a crossing at each spot, and their ids. Headings are split where there is none yet."""
    wanted: dict[str, list[tuple[int, float, int]]] = defaultdict(list)
    ids = {}
    for at, spot in enumerate(spots):
        heading = project.heading_by_id[spot.heading]
        line = np.array(project.line(heading))
        if (gaps := distances(line[[0, -1]], np.array(spot.point))).min() < SAME_POINT:
            ids[at] = (heading.source, heading.target)[gaps.argmin()]
        else:
            fractions = nearest_fractions(np.array(spot.point), line[:-1], line[1:])
            segment = int(distances(np.array(spot.point), interpolate(fractions, line[:-1], line[1:])).argmin())
            wanted[spot.heading].append((segment, fractions[segment], at))
    cuts: dict[str, list[tuple[int, Point]]] = defaultdict(list)
    numbers = {}
    for name, places in wanted.items():
        for segment, _, at in sorted(places):
            if not cuts[name] or math.dist(cuts[name][-1][1], spots[at].point) >= SAME_POINT:
                cuts[name].append((segment, spots[at].point))
            numbers[at] = len(cuts[name]) - 1
    if cuts:
        project, made = split_headings(project, cuts)
        ids |= {at: made[spots[at].heading][number] for at, number in numbers.items()}
    return project, [ids[at] for at in range(len(spots))]
