"""When work can be done in any on-time schedule. Both the bound and the proofs about dates start from this."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mineplanner.model.values import TIME_TOLERANCE
from mineplanner.search.bound.bound_data import OPEN, ROUNDING, BoundData, Floats
from mineplanner.search.bound.capacity import Capacity


class Deadline(NamedTuple):
    """The time by which work is finished in any on-time schedule, and the work whose due date sets that time."""

    time: float
    due_work: int


class TimeWindows:
    """`start` and `finish` are the earliest times of each piece of work, and `opening` is that of each node.

    `origin` is the first piece of the unbroken chain of work that sets each start. `due` leaves out the targets.
    """

    def __init__(self, data: BoundData) -> None:
        from mineplanner.search.earliest import earliest_times  # loads Numba

        self.data, earliest = data, earliest_times(data.problem.mine)
        times, dues = earliest.work[data.rows], data.problem.work["deadline"][data.rows].tolist()
        self.start: list[float] = times["start"].tolist()
        self.finish: list[float] = times["finish"].tolist()
        self.origin: list[int] = data.rows.searchsorted(times["origin"]).tolist()
        self.opening: list[float] = [0.0, *earliest.opening[data.is_closed].tolist()]
        self.due = {work: time + TIME_TOLERANCE for work, time in enumerate(dues) if time < math.inf}
        self._capacities: dict[tuple[int, ...], Capacity] = {}

    @property
    def is_reachable(self) -> bool:
        """Whether all the work can be done at some time."""
        return max(self.finish) < math.inf

    @cached_property
    def always_late(self) -> list[int]:
        """The due work that is late even with the whole fleet to itself."""
        return [work for work, due in self.due.items() if self.finish[work] > due]

    @cached_property
    def deadlines(self) -> dict[int, Deadline]:
        """The deadlines that follow from the due dates, apart from those that are always missed."""
        missed = set(self.always_late)
        return self._propagated({work: due for work, due in self.due.items() if work not in missed})

    @cached_property
    def heading_deadlines(self) -> dict[int, Deadline]:
        return {work: deadline for work, deadline in self.deadlines.items() if work < len(self.data.headings)}

    @cached_property
    def latest_finish(self) -> Floats:
        """Each heading's deadline, which is infinite if it has none."""
        times = np.full(len(self.data.headings), np.inf)
        times[list(self.heading_deadlines)] = [deadline.time for deadline in self.heading_deadlines.values()]
        return times

    @cached_property
    def team_start(self) -> Floats:
        """The earliest start of each heading by each team."""
        starts = np.array(self.start[: len(self.data.headings)])
        return np.asarray(np.maximum(starts[:, None], [team.arrival for team in self.data.teams]))

    @cached_property
    def face_times(self) -> list[float]:
        """The first times at which 1, 2, … machines can drive at once. The list ends early if they never all can.

        Opening a crossing uses up one face, and adds one for each of its other headings.
        """
        data, machine_count = self.data, len(self.data.project.machines)
        degree = [0] * data.node_count
        for ends in data.ends:
            for end in {*ends}:
                degree[end] += 1
        times = [0.0] * degree[OPEN]
        for node in range(OPEN + 1, data.node_count):
            times += [self.opening[node]] * (degree[node] - 2)
        starts = sorted(self.start[: len(data.headings)])
        return [max(pair) for pair in zip(sorted(times)[:machine_count], starts, strict=False)]

    def capacity(self, teams: Iterable[int]) -> Capacity:
        """Return the metres that these teams can drive."""
        if (key := tuple(teams)) not in self._capacities:
            members = (self.data.teams[team] for team in key)
            rated = ((stay, team.greatest_rate) for team in members for stay in team.stays)
            self._capacities[key] = Capacity.of_machines(rated, self.face_times)
        return self._capacities[key]

    def driving_days(self, teams: Iterable[int]) -> Capacity:
        """Return the machine-days for which these teams can have a face."""
        stays = (stay for team in teams for stay in self.data.teams[team].stays)
        return Capacity.of_machines(((stay, 1.0) for stay in stays), self.face_times)

    def useful_metres(self, teams: Sequence[int], until: float, since: float = 0.0) -> float:
        """Return the most that these teams can drive of the headings with a deadline by `until`, and the paths to them.

        Each path is driven one heading after another. So towards the end, as fewer of those deadlines lie ahead, fewer
        machines can be of use at once.
        """
        members = (self.data.teams[team] for team in teams)
        rates = sorted((team.greatest_rate for team in members for _ in team.stays), reverse=True)
        times = np.maximum(since, [until, *self.last_deadlines(until, len(rates)), 0.0])
        on_paths = np.cumsum([0.0, *rates])[: len(times) - 1] * -np.diff(times)
        return float(np.minimum(on_paths, -np.diff(self.capacity(teams).by_each(times))).sum())

    def last_deadlines(self, until: float, count: int) -> Floats:
        """Return so many deadlines up to a time, latest first, leaving out those on the path to another of them."""
        times, next_inside = self._sorted_deadlines
        return times[(times <= until) & (next_inside > until)][::-1][:count]

    def finish_within_capacities(self, work: int) -> float:
        """Return the work's earliest finish, given that all it waits for must share the fleet and each resource."""
        finish = self.finish[work]
        tails = sorted(((-each.time, before) for before, each in self._propagated({work: 0.0}).items()), reverse=True)
        for capacity, needs in self._capacities_and_needs:
            if known := [(tail, needs[before]) for tail, before in tails if needs.get(before)]:
                days, amounts = np.array(known).T
                finish = max(finish, float((capacity.times_for(np.cumsum(amounts) * (1 - ROUNDING)) + days).max()))
        return finish

    def _propagated(self, dues: dict[int, float]) -> dict[int, Deadline]:
        """Return these dates, and the deadlines that they set through `after`, lags and the entrances of dead ends.

        The kernels' backward passes follow the machines and paths of one plan. This one must hold for every plan.
        """
        data, deadlines = self.data, {work: Deadline(due, work) for work, due in dues.items()}
        for work in self._latest_first:
            if own := deadlines.get(work):
                for before, lag in (*data.predecessors[work], (data.dead_ends.behind.get(work), 0.0)):
                    if before is not None:
                        implied = own._replace(time=own.time - data.fewest_days[work] - lag)
                        deadlines[before] = min(implied, deadlines.get(before, implied))
        return deadlines

    @cached_property
    def _latest_first(self) -> list[int]:
        return sorted(range(len(self.start)), key=lambda work: (-self.start[work], -self.finish[work], -work))

    @cached_property
    def _capacities_and_needs(self) -> list[tuple[Capacity, dict[int, float]]]:
        """The fleet and each resource, with what each piece of work needs of it."""
        data = self.data
        fleet = (self.capacity(range(len(data.teams))), dict(enumerate(data.metres.tolist())))
        resources = ((Capacity.of_resource(data.project, name), needs) for name, needs in data.resource_needs.items())
        return [fleet, *resources]

    @cached_property
    def _sorted_deadlines(self) -> tuple[Floats, Floats]:
        """The headings' deadlines, and for each the first deadline of a heading that lies directly behind it."""
        deadlines, behind = self.heading_deadlines, self.data.dead_ends.behind
        next_inside = dict.fromkeys(deadlines, math.inf)
        for heading, deadline in deadlines.items():
            if (entrance := behind.get(heading)) is not None and entrance in next_inside:
                next_inside[entrance] = min(next_inside[entrance], deadline.time)
        table = np.array(sorted((deadlines[each].time, next_inside[each]) for each in deadlines)).reshape(-1, 2)
        return table[:, 0], table[:, 1]
