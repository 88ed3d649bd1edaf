"""When work can be done in any on-time schedule, worked out once for the bound and for the proofs about dates."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mineplanner.model.values import TIME_TOLERANCE
from mineplanner.search.bound.capacity import Capacity
from mineplanner.search.bound.tables import OPEN, Floats, Tables, Team


class Deadline(NamedTuple):
    """The time by which work is finished in any on-time schedule, and the work whose due date sets it."""

    time: float
    due_work: int


class TimeWindows:
    """`start` and `finish` are the earliest, by work, and `opening` by node.

    `origin` is the first of the unbroken chain of work that sets each start.
    """

    def __init__(self, tables: Tables) -> None:
        from mineplanner.search.earliest import earliest_of  # loads Numba

        self.tables, earliest = tables, earliest_of(tables.data.mine)
        times, dues = earliest.work[tables.rows], tables.data.work["deadline"][tables.rows].tolist()
        self.start: list[float] = times["start"].tolist()
        self.finish: list[float] = times["finish"].tolist()
        self.origin: list[int] = tables.rows.searchsorted(times["origin"]).tolist()
        self.opening: list[float] = [0.0, *earliest.opening[tables.is_closed].tolist()]
        self._capacities: dict[tuple[int, ...], Capacity] = {}
        self.due = {work: time + TIME_TOLERANCE for work, time in enumerate(dues) if time < math.inf}

    @property
    def is_reachable(self) -> bool:
        return max(self.finish) < math.inf

    @cached_property
    def out_of_reach(self) -> list[int]:
        """The due work that is late even with the whole fleet to itself."""
        return [work for work, due in self.due.items() if self.finish[work] > due]

    @cached_property
    def deadlines(self) -> dict[int, Deadline]:
        """The due dates within reach, handed back to the work that must be finished first."""
        missed = set(self.out_of_reach)
        return self.handed_back({work: due for work, due in self.due.items() if work not in missed})

    @cached_property
    def heading_deadlines(self) -> dict[int, Deadline]:
        return {work: deadline for work, deadline in self.deadlines.items() if work < len(self.tables.headings)}

    def handed_back(self, dues: dict[int, float]) -> dict[int, Deadline]:
        """Return these dates, and those that they set through `after`, lags and the entrances of dead ends."""
        tables, deadlines = self.tables, {work: Deadline(due, work) for work, due in dues.items()}
        for work in self._latest_first:
            if own := deadlines.get(work):
                for before, lag in (*tables.after[work], (tables.dead_ends.behind.get(work), 0.0)):
                    if before is not None:
                        handed = own._replace(time=own.time - tables.fewest_days[work] - lag)
                        deadlines[before] = min(handed, deadlines.get(before, handed))
        return deadlines

    @cached_property
    def _latest_first(self) -> list[int]:
        return sorted(range(len(self.start)), key=lambda work: (-self.start[work], -self.finish[work], -work))

    @cached_property
    def face_times(self) -> list[float]:
        """The first time at which 1, 2, … machines can drive at once; it ends early where they never can.

        Opening a crossing uses up one face, and adds one for each of its other headings.
        """
        tables, most = self.tables, len(self.tables.project.machines)
        degree = [0] * tables.node_count
        for ends in tables.ends:
            for end in {*ends}:
                degree[end] += 1
        times = [0.0] * degree[OPEN]
        for node in range(OPEN + 1, tables.node_count):
            times += [self.opening[node]] * (degree[node] - 2)
        starts = sorted(self.start[: len(tables.headings)])
        return [max(pair) for pair in zip(sorted(times)[:most], starts, strict=False)]

    def capacity(self, teams: Iterable[int]) -> Capacity:
        """Return the metres that these teams can drive."""
        if (key := tuple(teams)) not in self._capacities:
            rated = ((stay, team.machine_rates[-1]) for team in self._teams(key) for stay in team.stays)
            self._capacities[key] = Capacity.of_machines(rated, self.face_times)
        return self._capacities[key]

    def useful_metres(self, teams: Sequence[int], until: float) -> float:
        """Return what these teams can drive of the headings with a deadline by then, and of the ways to them.

        The way to each is driven one heading after another. So towards the end, as fewer of those deadlines lie ahead,
        fewer machines can be of use at once.
        """
        rates = sorted((team.machine_rates[-1] for team in self._teams(teams) for _ in team.stays), reverse=True)
        times = np.array([until, *self._last_deadlines(until)[: len(rates)], 0.0])
        most = np.cumsum([0.0, *rates])[: len(times) - 1] * -np.diff(times)
        return float(np.minimum(most, -np.diff(self.capacity(teams).by_each(times))).sum())

    def finish_within_capacities(self, work: int) -> float:
        """Return its earliest finish, given that all it waits for has to share the fleet and each resource."""
        finish = self.finish[work]
        tails = sorted(((-each.time, before) for before, each in self.handed_back({work: 0.0}).items()), reverse=True)
        for capacity, needs in self._supplies:
            if known := [(tail, needs[before]) for tail, before in tails if needs.get(before)]:
                days, amounts = np.array(known).T
                finish = max(finish, float((capacity.times_for(np.cumsum(amounts) * (1 - 1e-9)) + days).max()))
        return finish

    @cached_property
    def _supplies(self) -> list[tuple[Capacity, dict[int, float]]]:
        """The fleet and each resource, with what each piece of work needs of it."""
        tables = self.tables
        fleet = (self.capacity(range(len(tables.teams))), dict(enumerate(tables.metres.tolist())))
        resources = (
            (Capacity.of_resource(tables.project, name), needs) for name, needs in tables.resource_needs.items()
        )
        return [fleet, *resources]

    def _teams(self, numbers: Iterable[int]) -> list[Team]:
        return [self.tables.teams[number] for number in numbers]

    def _last_deadlines(self, until: float) -> list[float]:
        """Return the latest by then, one for each machine, without those that lie on the way to another of them."""
        times, next_inside = self._deadlines_in_order
        counted = times[(times <= until) & (next_inside > until)]
        return list(counted[::-1][: len(self.tables.project.machines)])

    @cached_property
    def _deadlines_in_order(self) -> tuple[Floats, Floats]:
        """The headings' deadlines, and for each the first of a heading that can be reached only through it."""
        deadlines, behind = self.heading_deadlines, self.tables.dead_ends.behind
        next_inside = dict.fromkeys(deadlines, math.inf)
        for heading, deadline in deadlines.items():
            if (entrance := behind.get(heading)) is not None and entrance in next_inside:
                next_inside[entrance] = min(next_inside[entrance], deadline.time)
        table = np.array(sorted((deadlines[each].time, next_inside[each]) for each in deadlines)).reshape(-1, 2)
        return table[:, 0], table[:, 1]
