"""Finds dates that cannot be met together, as they need more than machines can drive or a resource can give."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from mineplanner.search.bound.bound_data import ROUNDING, Floats
from mineplanner.search.bound.capacity import Capacity
from mineplanner.search.bound.demand import Demand, Shortfall
from mineplanner.search.bound.step_limit import StepLimit
from mineplanner.search.bound.time_windows import TimeWindows

MAX_TEAM_SETS = 24
MAX_WINDOW_STARTS = 64
# This is shared by all sets of teams. It keeps the live list of problems quick in the largest mines.
STEINER_STEPS = 1_000_000


class Overload(NamedTuple):
    """A shortfall of the metres that `teams` can drive, or else of a `resource`."""

    shortfall: Shortfall
    teams: list[int]
    resource: str | None = None


def find_overloads(windows: TimeWindows) -> Iterator[Overload]:
    """Yield the worst overload of the fleet, of each set of teams that some headings need, and of each resource."""
    limit = StepLimit(STEINER_STEPS)
    for teams, metres in _team_sets(windows) if windows.heading_deadlines else ():
        capacity, needs = windows.capacity(teams), dict(enumerate(metres.tolist()))
        if shortfall := _worst_from_start(windows, metres, teams, limit) or _worst_window(windows, needs, capacity):
            yield Overload(shortfall, teams)
    for name, needs in windows.data.resource_needs.items():
        if shortfall := _worst_window(windows, needs, Capacity.of_resource(windows.data.project, name)):
            yield Overload(shortfall, [], name)


def _team_sets(windows: TimeWindows) -> Iterator[tuple[list[int], Floats]]:
    """Yield sets of teams, each with the metres, by heading, that no other team may drive."""
    data = windows.data
    yield list(range(len(data.teams))), data.metres
    patterns = {row.tobytes(): row for row in data.allowed[list(windows.heading_deadlines)]}
    patterns |= {row.tobytes(): row for row in data.allowed}
    for is_member in [row for row in patterns.values() if not row.all()][:MAX_TEAM_SETS]:
        yield np.flatnonzero(is_member).tolist(), data.metres * ~data.allowed[:, ~is_member].any(axis=1)


def _worst_from_start(windows: TimeWindows, metres: Floats, teams: list[int], limit: StepLimit) -> Shortfall | None:
    """Return the worst shortfall from day 0 on, counting the paths to the due headings too."""
    if limit.is_spent:
        return None
    demand = Demand(windows, metres.tolist())
    if shortfall := demand.worst_shortfall(partial(windows.useful_metres, teams), limit):
        # Headings that other machines may drive are named only if the way to them adds to the need.
        own = [heading for heading in shortfall.work if metres[heading]]
        if own != shortfall.work and demand.needed_for(own, limit) >= shortfall.needed * (1 - ROUNDING):
            return shortfall._replace(work=own)
    return shortfall


def _worst_window(windows: TimeWindows, needs: dict[int, float], capacity: Capacity) -> Shortfall | None:
    """Return the worst shortfall of work that must both start and finish between two times. `needs` is by work."""
    dated = sorted(
        (work for work in needs if needs[work] and work in windows.deadlines), key=windows.deadlines.__getitem__
    )
    if not dated:
        return None
    deadlines, starts, amounts = np.array([(windows.deadlines[n].time, windows.start[n], needs[n]) for n in dated]).T
    by_deadline, distinct_starts = capacity.by_each(deadlines), np.unique(starts)
    worst, excess = None, 0.0
    for since in distinct_starts[:: 1 + len(distinct_starts) // MAX_WINDOW_STARTS].tolist():
        inside = np.flatnonzero(starts >= since)
        needed, possible = np.cumsum(amounts[inside]), by_deadline[inside] - capacity.by(since)
        margins = needed - possible - ROUNDING * (needed + by_deadline[inside])
        if margins[last := int(margins.argmax())] > excess:
            excess, counted = margins[last], [dated[place] for place in inside[: last + 1]]
            worst = Shortfall(
                since, float(deadlines[inside[last]]), counted, float(needed[last]), float(possible[last])
            )
    return worst
