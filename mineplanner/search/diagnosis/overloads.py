"""Dates that can each be met, but not together: they need more metres than the machines can drive."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mineplanner.search.bound.capacity import Capacity
from mineplanner.search.bound.demand import ROUNDING, Demand, Shortfall
from mineplanner.search.bound.effort import Effort
from mineplanner.search.bound.outlook import Outlook
from mineplanner.search.bound.work import Floats

MOST_POOLS = 24
MOST_WINDOW_STARTS = 64
# Shared by all pools. It keeps the live list of problems quick in the largest mines.
STEINER_STEPS = 1_000_000


class Overload(NamedTuple):
    teams: list[int]
    shortfall: Shortfall


def find_overloads(outlook: Outlook) -> Iterator[Overload]:
    """The worst for the whole fleet, and for each set of machines to which some headings are restricted."""
    effort = Effort(STEINER_STEPS)
    for teams, metres in _pools(outlook):
        capacity = outlook.capacity(teams)
        if shortfall := _worst_from_start(outlook, metres, capacity, effort) or _worst_window(
            outlook, metres, capacity
        ):
            yield Overload(teams, shortfall)


def _pools(outlook: Outlook) -> Iterator[tuple[list[int], Floats]]:
    """Each with the metres, by heading, that no other machine may drive."""
    work = outlook.work
    yield list(range(len(work.teams))), work.metres
    patterns = {row.tobytes(): row for row in work.allowed[list(outlook.deadlines)]}
    patterns |= {row.tobytes(): row for row in work.allowed}
    for pool in [row for row in patterns.values() if not row.all()][:MOST_POOLS]:
        yield np.flatnonzero(pool).tolist(), work.metres * ~work.allowed[:, ~pool].any(axis=1)


def _worst_from_start(outlook: Outlook, metres: Floats, capacity: Capacity, effort: Effort) -> Shortfall | None:
    if effort.is_spent:
        return None
    demand = Demand(outlook, metres.tolist(), effort)
    if shortfall := demand.worst_shortfall(capacity.by):
        # Headings that other machines may drive are named only if the way to them adds to the need.
        own = [heading for heading in shortfall.headings if metres[heading]]
        if own != shortfall.headings and demand.needed_for(own) >= shortfall.needed * (1 - ROUNDING):
            return shortfall._replace(headings=own)
    return shortfall


def _worst_window(outlook: Outlook, metres: Floats, capacity: Capacity) -> Shortfall | None:
    """Among headings that cannot start before some time and must be finished by another."""
    headings = np.array(sorted(outlook.deadlines, key=outlook.deadlines.__getitem__))
    deadlines = np.array([outlook.deadlines[heading].time for heading in headings])
    starts, by_deadline = np.array(outlook.earliest.start)[headings], capacity.by_each(deadlines)
    openings = np.unique(starts)
    worst, excess = None, 0.0
    for since in openings[:: 1 + len(openings) // MOST_WINDOW_STARTS].tolist():
        inside = np.flatnonzero(starts >= since)
        needed, possible = np.cumsum(metres[headings[inside]]), by_deadline[inside] - capacity.by(since)
        margins = needed - possible - ROUNDING * (needed + by_deadline[inside])
        if margins[last := int(margins.argmax())] > excess:
            excess, until = margins[last], float(deadlines[inside[last]])
            counted = [each for each in headings[inside[: last + 1]].tolist() if metres[each]]
            worst = Shortfall(since, until, counted, float(needed[last]), float(possible[last]))
    return worst
