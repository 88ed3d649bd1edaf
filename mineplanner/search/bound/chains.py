"""The way to a due heading is driven one heading after another, so a tight date forces fast machines onto it."""

import heapq
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mineplanner.search.bound.effort import Effort
from mineplanner.search.bound.programme import Programme
from mineplanner.search.bound.tables import OPEN, Arc, Floats, Indices
from mineplanner.search.bound.windows import TimeWindows

# The head of a chain's last arc.
FINISH = -1


class Chain(NamedTuple):
    """The arcs that can lie on a way that meets the deadline."""

    deadline: float
    arcs: list[Arc]


def tight_chains(windows: TimeWindows, days: Floats, most_variables: int, effort: Effort) -> list[Chain]:
    """For the dates that the slowest machines cannot meet, worst first, as far as they fit."""
    tables, entrances = windows.tables, windows.tables.dead_ends.entrances
    is_allowed = np.isfinite(days)
    slowest, choices = np.where(is_allowed, days, 0.0).max(axis=1).tolist(), is_allowed.sum(axis=1).tolist()
    slow_opening = _quickest(
        {OPEN: 0.0}, lambda node: [(arc.head, slowest[arc.heading]) for arc in tables.leaving[node]]
    )
    last_arcs: dict[int, list[Arc]] = {}
    inward = [arc for arc in tables.arcs if entrances.get(arc.heading, arc) == arc]
    for arc in inward:
        last_arcs.setdefault(arc.heading, []).append(arc._replace(head=FINISH))
    entering = tables.by_node((arc.head, arc) for arc in inward if arc.head not in (OPEN, arc.tail))

    def overrun(heading: int) -> float:
        opening = min(slow_opening[arc.tail] for arc in last_arcs[heading])
        return float(windows.face_times[0] + opening + slowest[heading] - windows.heading_deadlines[heading].time)

    awaited = {before for after in tables.after for before, _ in after}
    awaited |= {entrance for job, entrance in tables.dead_ends.behind.items() if job >= len(tables.headings)}
    tight = [
        each for each in windows.heading_deadlines if (each in windows.due or each in awaited) and overrun(each) > 0
    ]
    chains = []
    for heading in sorted(tight, key=overrun, reverse=True):
        if effort.is_spent:
            break
        chain = _chain(windows, last_arcs[heading], entering, effort)
        if (size := sum(choices[arc.heading] for arc in chain.arcs)) <= most_variables:
            chains.append(chain)
            most_variables -= size
    return chains


def _chain(windows: TimeWindows, last_arcs: list[Arc], entering: list[list[Arc]], effort: Effort) -> Chain:
    heading, days = last_arcs[0].heading, windows.tables.fewest_days
    deadline = windows.heading_deadlines[heading].time
    to_go = _quickest(
        {arc.tail: days[heading] for arc in last_arcs},
        lambda node: [(arc.tail, days[arc.heading]) for arc in entering[node]],
    )
    effort.spend(len(to_go))
    to_go[FINISH] = 0.0
    arcs = [*last_arcs, *(arc for node in to_go if node != FINISH for arc in entering[node] if arc.heading != heading)]

    def soonest_finish(arc: Arc) -> float:
        return max(windows.opening[arc.tail], windows.start[arc.heading]) + days[arc.heading] + to_go[arc.head]

    return Chain(deadline, [arc for arc in arcs if soonest_finish(arc) <= deadline * (1 + 1e-9)])


def _quickest(origins: dict[int, float], steps_from: Callable[[int], list[tuple[int, float]]]) -> dict[int, float]:
    times: dict[int, float] = {}
    pending = sorted((time, node) for node, time in origins.items())
    while pending:
        time, node = heapq.heappop(pending)
        if node not in times:
            times[node] = time
            for onward, days in steps_from(node):
                if onward not in times:
                    heapq.heappush(pending, (time + days, onward))
    return times


def add_chain(programme: Programme, chain: Chain, windows: TimeWindows, days: Floats, shares: Indices) -> None:
    """One unit flows from the open mine to the finish in time, at a team's pace only as far as that team drives.

    `shares` holds the variable for each heading and team. The slowest pace needs none: any team keeps up with it.
    """
    headings, tails, heads = np.array(chain.arcs).T
    paces = days[headings]
    slowest = np.where(np.isfinite(paces), paces, 0.0).max(axis=1)
    fast_arcs, teams = np.nonzero(paces < slowest[:, None])
    arcs = np.concatenate((np.arange(len(headings)), fast_arcs))
    flows = programme.add_variables(np.zeros(len(arcs)))

    nodes, (leaves, enters) = np.unique([tails[arcs], heads[arcs]], return_inverse=True)
    gain = (nodes == FINISH).astype(float) - (nodes == OPEN)
    programme.add_constraints(gain, gain, (enters, flows, 1.0), (leaves, flows, -1.0))

    first_wait = np.where(tails == OPEN, [windows.start[heading] for heading in headings], 0.0)
    programme.at_most(chain.deadline, (flows, first_wait[arcs] + np.concatenate((slowest, paces[fast_arcs, teams]))))

    used, rows = np.unique(shares[headings[fast_arcs], teams], return_inverse=True)
    fast_flows = flows[len(headings) :]
    programme.add_constraints(-math.inf, np.zeros(len(used)), (rows, fast_flows, 1.0), (range(len(used)), used, -1.0))
