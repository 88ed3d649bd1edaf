"""Constraints on when each team drives. Time is cut into periods, with a variable for the days driven by each end.

They tie together facts that the basic programme knows only one at a time. Days that a team loses at the start, because
other teams hold the only faces, are then also missing for the dates. And under "last_task", a machine that is needed
late stands idle until then.
"""

import math
from collections import Counter
from collections.abc import Iterable, Mapping

import numpy as np

from mineplanner.search.bound.bound_data import ROUNDING, Floats, Indices
from mineplanner.search.bound.capacity import Capacity
from mineplanner.search.bound.demand import Demand
from mineplanner.search.bound.relaxation import Relaxation
from mineplanner.search.bound.step_limit import StepLimit

# The most periods that end at a due date. The other kinds of end are counted in proportion.
MAX_PERIODS = 40
# Large mines and fleets get fewer periods, to keep within these products with the number of periods.
MAX_SHARE_PERIODS = 60_000
MAX_MACHINE_PERIODS = 1_000
MAX_TABLE_PERIODS = 1_000_000


def period_ends(relaxation: Relaxation, binding_dates: Iterable[float], horizon: float) -> Floats:
    """Return the times up to the horizon at which periods end. Any choice is valid, and these are the telling ones."""
    windows, data, soonest_end = relaxation.windows, relaxation.windows.data, relaxation.span.earliest
    count = min(
        MAX_PERIODS,
        MAX_SHARE_PERIODS // int(relaxation.allowed.sum()),
        MAX_MACHINE_PERIODS // len(data.project.machines),
        MAX_TABLE_PERIODS // data.days.size,
    )
    first_starts = np.unique(windows.start[: len(data.headings)])[1 : count // 2 : 2]
    times = [*first_starts, *_sample(windows.face_times, count // 4), *_sample(windows.due.values(), count)]
    if data.resource_needs:
        resources = (Capacity.of_resource(data.project, name) for name in data.resource_needs)
        changes = np.concatenate([each.times for each in (*relaxation.availability, *resources)])
        times += [*_sample([*changes[changes < soonest_end], soonest_end], count)]
    ends = np.unique([*times, *binding_dates])
    return ends[(ends > 0) & (ends <= horizon)]


def _sample(times: Iterable[float], count: int) -> Floats:
    """Return up to so many of the times, evenly spread in their order, and always with the last."""
    distinct = np.unique([*times])
    places = np.linspace(len(distinct) - 1, 0, min(len(distinct), count)).round().astype(int)
    return np.asarray(distinct[places])


def add_periods(relaxation: Relaxation, ends: Floats, demand: Demand, limit: StepLimit) -> None:
    """Add the periods' variables and constraints. `limit` is for working out the metres that the dates need."""
    periods, data = _Periods(relaxation, ends), relaxation.windows.data
    for number, team in enumerate(data.teams):
        periods.tie_to_shares(number)
        if data.project.idle_until == "last_task" and team.kind.idle_cost:
            periods.charge_idle_time(number)
    for teams in relaxation.team_sets():
        periods.limit_use(dict.fromkeys(teams, 1.0), relaxation.windows.driving_days(teams))
    for name in data.resource_needs:
        periods.limit_resource(name)
    for period, end in enumerate(ends.tolist()):
        if metres := demand.needed_by(end, limit):
            periods.require_metres(period, metres)


class _Periods:
    def __init__(self, relaxation: Relaxation, ends: Floats) -> None:
        self._relaxation, self._lp, self._ends = relaxation, relaxation.lp, ends
        self._windows, self._assignment, self._lots = relaxation.windows, relaxation.assignment, relaxation.lots
        self._teams, self._rows = relaxation.windows.data.teams, np.arange(len(ends))
        self._available = [each.by_each(ends) for each in relaxation.availability]
        # For each team, the machine-days that it has driven by the end of each period.
        self._driven = [self._lp.add_variables(np.zeros(len(ends)), days) for days in self._available]

    def tie_to_shares(self, team: int) -> None:
        """Keep the days driven by each end within what the time windows of the team's headings allow and force."""
        relaxation, ends, driven = self._relaxation, self._ends, self._driven[team]
        allowed = self._assignment.allowed[:, [team]]
        days = np.where(allowed, self._assignment.days[:, [team]], 1.0)
        machine_days = np.where(allowed, self._assignment.machine_days[:, [team]], 0.0)
        can_be_done = np.clip((ends - self._windows.team_start[:, [team]]) / days, 0.0, 1.0)
        must_be_done = np.clip(1 - ROUNDING - (self._windows.latest_finish[:, None] - ends) / days, 0.0, 1.0)
        most = self._lots.most(machine_days * can_be_done * self._slowdown(team))
        least = self._lots.least(np.where(allowed, machine_days * must_be_done, np.inf))
        for by_lot, sign in ((most, 1.0), (least, -1.0)):
            shares, table = relaxation.share_term(team, by_lot)
            lots, periods = np.nonzero(table)
            self._add_rows(0.0, (self._rows, driven, sign), (periods, shares[lots], -sign * table[lots, periods]))
        # The rest of its work must fit between the period's end and the end of the driving.
        busy, available = relaxation.busy_days[team], (relaxation.available_days[team], -1.0)
        for period in np.flatnonzero(ends <= relaxation.span.earliest):
            moving = busy.moving_later if ends[period] <= self._windows.face_times[-1] else []
            self._lp.at_most(-self._available[team][period], *busy.driving, *moving, (driven[period], -1.0), available)

    def charge_idle_time(self, number: int) -> None:
        """Charge the days on which a machine does not work, although its last task is yet to end.

        A variable counts the machines in service in each period, on average. It can only fall.
        """
        team, rows, lp = self._teams[number], self._rows, self._lp
        in_service: list[tuple[Indices, Floats]] = []
        for stay, count in Counter(team.stays).items():
            machines = lp.add_variables(np.zeros(len(rows)), count)
            self._add_rows(0.0, (rows[:-1], machines[1:], 1.0), (rows[:-1], machines[:-1], -1.0))
            in_service.append((machines, self._in_each_period(Capacity.of_available_days([stay]))))
        self._add_rows(0.0, *self._driven_in_period(number, 1.0), *((rows, each, -days) for each, days in in_service))
        idle_days = lp.add_variables([team.kind.idle_cost], self._available[number][-1])
        moving = ((variables, np.negative(days)) for variables, days in self._relaxation.busy_days[number].moving)
        lp.at_most(0.0, *in_service, (self._driven[number][-1], -1.0), *moving, (idle_days, -1.0))
        # The machine that drives a heading is in service at least until the heading's earliest finish.
        by_lot = np.full(len(self._lots.metres), np.inf)
        np.minimum.at(by_lot, self._lots.of_heading, (self._windows.team_start + self._assignment.days)[:, number])
        shares, finishes = self._relaxation.share_term(number, by_lot)
        periods = np.searchsorted(self._ends, finishes, "right") - 1
        shares, periods = shares[periods >= 0], periods[periods >= 0]
        rows = np.arange(len(shares))
        terms = ((rows, machines[periods], -1.0) for machines, _ in in_service)
        lp.add_constraints(-math.inf, np.zeros(len(rows)), (rows, shares, 1.0), *terms)

    def limit_use(self, daily_use: Mapping[int, float], capacity: Capacity) -> None:
        """Keep the teams within a capacity in each period, where a machine-day of each uses so much of it."""
        terms = (term for team, use in daily_use.items() for term in self._driven_in_period(team, use))
        self._lp.add_constraints(0.0, self._in_each_period(capacity) * (1 + ROUNDING), *terms)

    def limit_resource(self, name: str) -> None:
        """Count for each team the least that it holds of the resource at any heading."""
        data = self._windows.data
        resource, daily_use = data.project.resource_by_id[name], {}
        amounts = np.array([heading.uses.get(name, 0.0) for heading in data.headings])
        for team in range(len(self._teams)):
            allowed = self._assignment.allowed[:, team]
            days = self._assignment.machine_days[allowed, team] * self._slowdown(team) if resource.per_day else 1.0
            if allowed.any() and (least := float((amounts[allowed] / days).min())):
                daily_use[team] = least
        if daily_use:
            # Where there is no limit, a capacity that the fleet cannot exceed keeps the numbers in the solver's range.
            enough = sum(use * len(self._teams[team].machines) for team, use in daily_use.items())
            self.limit_use(daily_use, Capacity.of_resource(data.project, name, at_most=enough))

    def require_metres(self, period: int, metres: float) -> None:
        """Require the fleet to drive so many metres towards the deadlines that fall by the period's end."""
        windows, end = self._windows, self._ends[period]
        most = [windows.useful_metres([team], end) for team in range(len(self._teams))]
        useful = self._lp.add_variables(np.zeros(len(most)), most)
        self._lp.at_most(-metres * (1 - ROUNDING), (useful, -1.0))
        for number, team in enumerate(self._teams):
            # Its useful metres are at most all that it drives up to some time, plus what can be of use after that.
            # The times to try are those around the last deadlines, from which on fewer machines are of use.
            deadlines = windows.last_deadlines(end, len(team.machines))
            before, after = np.searchsorted(self._ends, deadlines, "right") - 1, np.searchsorted(self._ends, deadlines)
            for earlier in sorted({period, *before.tolist(), *after.tolist()} - {-1}):
                rest = windows.useful_metres([number], end, since=self._ends[earlier])
                self._lp.at_most(rest, (useful[number], 1.0), (self._driven[number][earlier], -team.greatest_rate))

    def _slowdown(self, team: int) -> float:
        """Return how many times its fewest machine-days a heading can take, if the team shares in its slower way."""
        return self._teams[team].greatest_rate / self._teams[team].least_rate

    def _driven_in_period(self, team: int, factor: float) -> list[tuple[Indices, Indices, float]]:
        return [(self._rows, self._driven[team], factor), (self._rows[1:], self._driven[team][:-1], -factor)]

    def _in_each_period(self, capacity: Capacity) -> Floats:
        return np.diff(capacity.by_each(self._ends), prepend=0.0)

    def _add_rows(self, limit: float, *terms: tuple[Indices, Indices, Floats | float]) -> None:
        self._lp.add_constraints(-math.inf, np.full(len(self._rows), limit), *terms)
