"""The least transport that the headings closed to crews need: a rural postman problem, relaxed to its cuts.

Join each transported machine's start, and its last place, to one imaginary root. All that these machines drive and pass
then forms a closed tour. So it crosses the border of any set of crossings an even number of times, and at least twice
where there is work inside. The programme starts with the cuts around single crossings, and adds the violated ones.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from mineplanner.search.bound.bound_data import BoundData, Floats, Indices
from mineplanner.search.bound.linear_programme import LinearProgramme
from mineplanner.search.bound.step_limit import StepLimit

MAX_ROUNDS = 40
# Rounds end once this many in a row have together gained less than this share of the metres driven and transported.
PATIENCE, MIN_GAIN = 5, 1e-3
# Passages used less than this are left out in turn, and the pieces that remain are tried as cuts.
THRESHOLDS = (1e-6, 0.3, 0.6, 0.99)
ROOT = 0


class Travel(NamedTuple):
    """The least metres and number of transports, over all transported machines."""

    metres: float = 0.0
    transports: float = 0.0


def least_travel(data: BoundData, limit: StepLimit) -> Travel:
    is_crew = np.array([team.kind.transport is None for team in data.teams])
    needs_transported = ~data.allowed[:, is_crew].any(axis=1)
    if not needs_transported.any():
        return Travel()
    tour = _Tour(data, {data.headings[number].id for number in np.flatnonzero(needs_transported)})
    return Travel(tour.least_metres(limit), tour.least_transports)


class _Tour:
    """Nodes are the crossings, counted from 1. Edges are the headings, then each way from a last place to the root."""

    def __init__(self, data: BoundData, required: set[str]) -> None:
        project = data.project
        node = {crossing.id: number for number, crossing in enumerate(project.crossings, start=ROOT + 1)}
        starts = [node[each.start] for each in project.machines if each.start and project.type_of(each.id).transport]
        ends = {each.id: (node[each.source], node[each.target]) for each in project.headings}
        # A heading that crews may drive too costs no transport if the machine drives it on its way.
        optional = {each.id for each in project.to_drive} - required
        last_places = node.values() if len(starts) > 1 or optional else _last_places(data, ends)
        self._size, self._machines, self._driven = len(node) + 1, len(starts), project.metres_of(required)
        self._edges = np.array([*ends.values(), *((place, ROOT) for place in last_places)])
        self._lengths = [0.0 if name in optional else project.lengths[name] for name in ends]
        self._fixed = np.array([*(ends[name] for name in ends if name in required), *((at, ROOT) for at in starts)])
        self._degrees = np.bincount(self._fixed.ravel(), minlength=self._size)
        is_odd = self._degrees % 2 == 1
        is_odd[[ROOT, *(end for name in optional for end in ends[name])]] = False
        components = _components(self._size, np.array([*self._fixed, *(ends[name] for name in optional)]))
        unlinked = len({*components[self._degrees > 0].tolist()} - {ROOT})
        self.least_transports = float(max(unlinked, math.ceil((is_odd.sum() - len(starts)) / 2)))

    def least_metres(self, limit: StepLimit) -> float:
        lp, to_root = LinearProgramme(sum(self._lengths)), len(self._edges) - len(self._lengths)
        # Passing a heading more than twice helps neither its parity nor a link.
        passes = lp.add_variables([*self._lengths, *[0.0] * to_root], max(2, self._machines))
        lp.at_most(self._machines, (passes[-to_root:], 1.0))
        used, bounds = np.zeros(len(passes)), [0.0]
        for _ in range(MAX_ROUNDS):
            cuts = dict(self._violated_cuts(used))
            if not cuts or limit.is_spent:
                break
            rows = np.repeat(np.arange(len(cuts)), [len(cut) for cut in cuts])
            lp.add_constraints(list(cuts.values()), math.inf, (rows, [e for cut in cuts for e in cut], 1.0))
            limit.spend(1000 * len(self._edges))
            bounds.append(max(bounds[-1], lp.solve(limit)))
            gain = bounds[-1] - bounds[max(0, len(bounds) - 1 - PATIENCE)]
            if not lp.is_solved or (len(bounds) > PATIENCE and gain < MIN_GAIN * (self._driven + bounds[-1])):
                break
            used = lp.values
        return bounds[-1]

    def _violated_cuts(self, used: Floats) -> Iterator[tuple[tuple[int, ...], float]]:
        """Yield the edges across the border of a set of nodes, and how often at least they must be passed."""
        for threshold in THRESHOLDS if used.any() else THRESHOLDS[:1]:
            passed = self._edges[used > threshold]
            components = _components(self._size, passed)
            is_odd = np.bincount(components, self._degrees, self._size) % 2 == 1
            yield from self._underused_borders(components, is_odd.astype(float), used)
            components = _components(self._size, np.concatenate((passed[passed[:, 1] != ROOT], self._fixed)))
            has_work = np.bincount(components, self._degrees, self._size) > 0
            yield from self._underused_borders(components, np.where(has_work, 2.0, 0.0), used)

    def _underused_borders(
        self, components: Indices, needs: Floats, used: Floats
    ) -> Iterator[tuple[tuple[int, ...], float]]:
        sides = components[self._edges]
        crossing = np.flatnonzero(sides[:, 0] != sides[:, 1])
        passes = np.bincount(sides[crossing].ravel(), np.repeat(used[crossing], 2), self._size)
        is_short = passes < needs - 1e-3
        is_short[components[ROOT]] = False
        borders: dict[int, list[int]] = defaultdict(list)
        for side in (0, 1):
            edges = crossing[is_short[sides[crossing, side]]]
            for edge, component in zip(edges.tolist(), sides[edges, side].tolist(), strict=True):
                borders[component].append(edge)
        return ((tuple(sorted(edges)), float(needs[component])) for component, edges in borders.items())


def _last_places(data: BoundData, ends: dict[str, tuple[int, int]]) -> Iterable[int]:
    """Return where a lone machine that drives everything may end: at a heading that no other waits for."""
    awaited = {name for heading in data.headings for name in heading.after}
    return dict.fromkeys(end for heading in data.headings if heading.id not in awaited for end in ends[heading.id])


def _components(size: int, edges: Indices) -> Indices:
    """Return, for each node, the lowest node that the edges link it to."""
    components = np.arange(size)
    while ((sides := components[edges])[:, 0] != sides[:, 1]).any():
        np.minimum.at(components, sides.max(axis=1), sides.min(axis=1))
        while ((higher := components[components]) != components).any():
            components = higher
    return components
