"""Finds the places on a project's headings that are near given points, and puts crossings there."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mineplanner.files.importing.drawings.lines import (
    Flags,
    Floats,
    Indices,
    distances,
    legs_of,
    nearest_places,
    points_at,
)
from mineplanner.files.importing.drawings.proximity import boxes, close_pairs
from mineplanner.files.importing.report import Report
from mineplanner.model.edits import split_headings
from mineplanner.model.network import as_point
from mineplanner.model.project import Project
from mineplanner.model.values import Point

# Cuts nearer than this, in metres, to an end or to each other are at one crossing.
SAME_CUT = 0.002


class Spot(NamedTuple):
    """A point on a heading's line, so many metres `along` it from its source, and `gap` from what was sought."""

    heading: str
    point: Point
    along: float = 0.0
    gap: float = 0.0


class Legs:
    """The straight legs of all the headings of a project, which must have some."""

    def __init__(self, project: Project, report: Report) -> None:
        self.project, self.report = project, report
        self.starts, self.ends, self.heading = legs_of([np.array(project.line(each)) for each in project.headings])
        self.lengths = distances(self.starts, self.ends)
        before = np.cumsum(self.lengths) - self.lengths
        self._along = before - before[np.searchsorted(self.heading, self.heading)]

    def near(self, points: Sequence[Point] | Floats, reach: float) -> list[list[Spot]]:
        """Return for each point the nearest spot of every heading within reach, the nearest first."""
        places = np.array(points, dtype=float).reshape(-1, 3)

        def shares_and_feet(point: Indices, leg: Indices) -> tuple[Floats, Floats]:
            shares = nearest_places(places[point], self.starts[leg], self.ends[leg])
            return shares, points_at(shares, self.starts[leg], self.ends[leg])

        def is_near(point: Indices, leg: Indices) -> Flags:
            return distances(places[point], shares_and_feet(point, leg)[1]) <= reach + 1e-9

        around = boxes(places, places, reach + 1e-9)
        point, leg = close_pairs(around, boxes(self.starts, self.ends), is_near, self.report, "Comparing places")
        shares, feet = shares_and_feet(point, leg)
        gaps, along = distances(places[point], feet), self._along[leg] + shares * self.lengths[leg]
        order = np.argsort(gaps, kind="stable")
        firsts = np.unique((point * len(self.project.headings) + self.heading[leg])[order], return_index=True)[1]
        spots: list[list[Spot]] = [[] for _ in places]
        for at in order[np.sort(firsts)].tolist():
            name = self.project.headings[self.heading[leg[at]]].id
            spots[point[at]].append(Spot(name, as_point(feet[at].tolist()), float(along[at]), float(gaps[at])))
        return spots


def with_crossings_at(project: Project, spots: Sequence[Spot]) -> tuple[Project, list[str]]:
    """Return the project with a crossing at each spot, and their ids. Headings are split where there is none yet."""
    wanted: dict[str, list[tuple[int, float, int]]] = defaultdict(list)
    ids = {}
    for at, spot in enumerate(spots):
        heading = project.heading_by_id[spot.heading]
        line = np.array(project.line(heading))
        if (gaps := distances(line[[0, -1]], np.array(spot.point))).min() < SAME_CUT:
            ids[at] = (heading.source, heading.target)[gaps.argmin()]
        else:
            shares = nearest_places(np.array(spot.point), line[:-1], line[1:])
            leg = int(distances(np.array(spot.point), points_at(shares, line[:-1], line[1:])).argmin())
            wanted[spot.heading].append((leg, shares[leg], at))
    cuts: dict[str, list[tuple[int, Point]]] = defaultdict(list)
    numbers = {}
    for name, places in wanted.items():
        for leg, _, at in sorted(places):
            if not cuts[name] or math.dist(cuts[name][-1][1], spots[at].point) >= SAME_CUT:
                cuts[name].append((leg, spots[at].point))
            numbers[at] = len(cuts[name]) - 1
    if cuts:
        project, made = split_headings(project, cuts)
        ids |= {at: made[spots[at].heading][number] for at, number in numbers.items()}
    return project, [ids[at] for at in range(len(spots))]
