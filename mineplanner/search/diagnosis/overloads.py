"""Dates that can each be met, but not together: they need more than the machines can drive, or a resource can give."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from mineplanner.search.bound.capacity import Capacity
from mineplanner.search.bound.demand import ROUNDING, Demand, Shortfall
from mineplanner.search.bound.effort import Effort
from mineplanner.search.bound.tables import Floats
from mineplanner.search.bound.windows import TimeWindows

MOST_POOLS = 24
MOST_WINDOW_STARTS = 64
# Shared by all pools. It keeps the live list of problems quick in the largest mines.
STEINER_STEPS = 1_000_000


class Overload(NamedTuple):
    """Of the metres that some teams can drive, or else of a resource."""

    shortfall: Shortfall
    teams: list[int]
    resource: str | None = None


def find_overloads(windows: TimeWindows) -> Iterator[Overload]:
    """Yield the worst for the whole fleet, for each set of machines that headings are kept to, and by resource."""
    effort = Effort(STEINER_STEPS)
    for teams, metres in _pools(windows) if windows.heading_deadlines else ():
        capacity, needs = windows.capacity(teams), dict(enumerate(metres.tolist()))
        if shortfall := _worst_from_start(windows, metres, teams, effort) or _worst_window(windows, needs, capacity):
            yield Overload(shortfall, teams)
    for name, needs in windows.tables.resource_needs.items():
        if shortfall := _worst_window(windows, needs, Capacity.of_resource(windows.tables.project, name)):
            yield Overload(shortfall, [], name)


def _pools(windows: TimeWindows) -> Iterator[tuple[list[int], Floats]]:
    """Each with the metres, by heading, that no other machine may drive."""
    tables = windows.tables
    yield list(range(len(tables.teams))), tables.metres
    patterns = {row.tobytes(): row for row in tables.allowed[list(windows.heading_deadlines)]}
    patterns |= {row.tobytes(): row for row in tables.allowed}
    for pool in [row for row in patterns.values() if not row.all()][:MOST_POOLS]:
        yield np.flatnonzero(pool).tolist(), tables.metres * ~tables.allowed[:, ~pool].any(axis=1)


def _worst_from_start(windows: TimeWindows, metres: Floats, teams: list[int], effort: Effort) -> Shortfall | None:
    if effort.is_spent:
        return None
    demand = Demand(windows, metres.tolist(), effort)
    if shortfall := demand.worst_shortfall(partial(windows.useful_metres, teams)):
        # Headings that other machines may drive are named only if the way to them adds to the need.
        own = [heading for heading in shortfall.work if metres[heading]]
        if own != shortfall.work and demand.needed_for(own) >= shortfall.needed * (1 - ROUNDING):
            return shortfall._replace(work=own)
    return shortfall


def _worst_window(windows: TimeWindows, needs: dict[int, float], capacity: Capacity) -> Shortfall | None:
    """Among work that cannot start before some time and must be finished by another. `needs` is by work."""
    dated = sorted(
        (work for work in needs if needs[work] and work in windows.deadlines), key=windows.deadlines.__getitem__
    )
    if not dated:
        return None
    deadlines, starts, amounts = np.array([(windows.deadlines[n].time, windows.start[n], needs[n]) for n in dated]).T
    by_deadline, openings = capacity.by_each(deadlines), np.unique(starts)
    worst, excess = None, 0.0
    for since in openings[:: 1 + len(openings) // MOST_WINDOW_STARTS].tolist():
        inside = np.flatnonzero(starts >= since)
        needed, possible = np.cumsum(amounts[inside]), by_deadline[inside] - capacity.by(since)
        margins = needed - possible - ROUNDING * (needed + by_deadline[inside])
        if margins[last := int(margins.argmax())] > excess:
            excess, counted = margins[last], [dated[place] for place in inside[: last + 1]]
            worst = Shortfall(
                since, float(deadlines[inside[last]]), counted, float(needed[last]), float(possible[last])
            )
    return worst
