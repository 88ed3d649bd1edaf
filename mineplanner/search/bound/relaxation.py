"""The linear programme: which share of each heading each team drives, and when the project ends.

Every on-time schedule that ends within the given span is a solution of no higher cost.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mineplanner.search.bound.capacity import Capacity
from mineplanner.search.bound.demand import ROUNDING, Shortfall
from mineplanner.search.bound.prices import Lots, Prices
from mineplanner.search.bound.programme import Programme
from mineplanner.search.bound.tables import Floats, Indices
from mineplanner.search.bound.tours import Travel
from mineplanner.search.bound.windows import TimeWindows

# A span is cut where the days up are out by this share of the plan's length.
LEAST_ERROR = 1e-3

Terms = list[tuple[ArrayLike, ArrayLike]]


class Span(NamedTuple):
    """Limits on the end of the last heading."""

    earliest: float
    latest: float


class _Time(NamedTuple):
    """A team's days: driving; in transport; and in those transports that cannot fall into the wait for first faces."""

    driving: Terms
    moving: Terms
    moving_later: Terms


class Relaxation:
    def __init__(self, windows: TimeWindows, prices: Prices, lots: Lots, travel: Travel, span: Span) -> None:
        self._windows, self._prices, self._lots, self._span = windows, prices, lots, span
        self._teams = windows.tables.teams
        self._days, self._returns = lots.least(prices.machine_days), lots.least(prices.returns)
        self._allowed = np.isfinite(self._days)
        surcharges = lots.least(prices.surcharges)[self._allowed]
        self._uptimes = [Capacity.of_machines((stay, 1.0) for stay in team.stays) for team in self._teams]
        unit = float(surcharges.max() + prices.idle_rates @ self._days_up(span.earliest))
        # Idle time that is charged and refunded can dwarf the cost, and so can the rounding error of their difference.
        self.fixed_cost = prices.least_total - ROUNDING * (abs(prices.least_total) + unit)
        self.programme = Programme(unit)
        self._makespan = self.programme.add_variables([0.0], span.latest, span.earliest)
        self._up = self._add_days_up()
        self._shares = np.zeros(self._allowed.shape, dtype=np.intp)
        shares = self._shares[self._allowed] = self.programme.add_variables(surcharges)
        whole = np.ones(len(lots.metres))
        self.programme.add_constraints(whole, whole, (np.nonzero(self._allowed)[0], shares, 1.0))
        self._travel: list[Indices] = []
        self._times = [self._add_time(team) for team in range(len(self._teams))]
        for least, variables in zip(travel, zip(*self._travel, strict=True), strict=False):
            self.programme.at_most(-least * (1 - ROUNDING), (variables, -1.0))
        for teams in self._crowds():
            self._limit_time(teams)

    @property
    def shares_by_heading(self) -> Indices:
        return self._shares[self._lots.of_heading]

    def shares_of(self, headings: Indices) -> Indices:
        """Return the variables of these headings, for all teams that may drive them."""
        lots = self._lots.of_heading[headings]
        return self._shares[lots][self._allowed[lots]]

    def metres_by_team(self) -> Floats:
        """In the last solution."""
        shares = np.where(self._allowed, self.programme.values[self._shares], 0.0)
        return np.asarray((shares * self._lots.metres[:, None]).sum(axis=0))

    def meet(self, shortfall: Shortfall, teams: list[int]) -> None:
        """These teams drive at least what all the others cannot do in time."""
        others = [team for team in range(len(self._teams)) if team not in teams]
        by_others = self._windows.useful_metres(others, shortfall.until)
        terms = [self._term(team, -self._lots.metres) for team in teams]
        self.programme.at_most(by_others - shortfall.needed, (self._makespan, 0.0), *terms)

    def halves(self) -> list[Span]:
        """Return its span cut in two where the last solution misjudges the days up; none if it does not."""
        end, span = float(self.programme.values[self._makespan[0]]), self._span
        errors = np.abs(self.programme.values[self._up] - self._days_up(end))
        changes = np.concatenate([each.times for each in self._uptimes])
        changes = changes[(span.earliest < changes) & (changes < span.latest)]
        if not len(changes) or not self._prices.idle_rates.any() or errors.sum() < LEAST_ERROR * end:
            return []
        cut = float(changes[np.abs(changes - end).argmin()])
        return [Span(span.earliest, cut), Span(cut, span.latest)]

    def _days_up(self, time: float) -> Floats:
        return np.array([each.by(time) for each in self._uptimes])

    def _add_days_up(self) -> Indices:
        """Each team's days on which it is neither down nor away, until the end. All are charged as idle."""
        span = self._span
        days = self.programme.add_variables(self._prices.idle_rates, self._days_up(span.latest))
        for variable, uptime in zip(days, self._uptimes, strict=True):
            for sign in (1.0, -1.0):
                for slope, offset in uptime.envelope(*span, above=sign > 0):
                    self.programme.at_most(sign * offset, (variable, sign), (self._makespan, -sign * slope))
        return days

    def _term(self, team: int, by_lot: Floats) -> tuple[Indices, Floats]:
        return self._shares[self._allowed[:, team], team], by_lot[self._allowed[:, team]]

    def _add_time(self, team: int) -> _Time:
        driving: Terms = [self._term(team, self._days[:, team])]
        count, idle_rate = len(self._teams[team].machines), self._prices.idle_rates[team]
        slowest, fastest = self._teams[team].machine_rates
        if slowest < fastest:  # driving in the slower way takes more of its days, and so spares idle time
            more_days = self.programme.add_variables([-idle_rate], count * self._span.latest)
            most_days = self._lots.most(self._prices.machine_days[:, [team]])[:, 0] * (fastest / slowest - 1)
            self.programme.at_most(0.0, (more_days, 1.0), self._term(team, -most_days))
            driving.append((more_days, 1.0))
        if (rates := self._teams[team].kind.transport) is None:
            return _Time(driving, [], [])
        # Where moving is cheaper than standing still, the rules allow detours, and so the programme must.
        net_prices = [rates.cost - idle_rate / rates.speed, 0.0, rates.setup_cost - idle_rate * rates.setup_time]
        most_metres = count * self._span.latest * rates.speed
        returns = self.programme.add_variables(net_prices, [most_metres, most_metres, len(self._lots.of_heading)])
        for column, spared in enumerate(self._prices.spared_returns[count - 1]):
            self.programme.at_most(spared, self._term(team, self._returns[:, column]), (returns[column], -1.0))
        metres, later_metres, transports = returns
        self._travel.append(returns[[0, 2]])
        moving: Terms = [(metres, 1 / rates.speed), (transports, rates.setup_time)]
        return _Time(driving, moving, [(later_metres, 1 / rates.speed)])

    def _crowds(self) -> list[tuple[int, ...]]:
        """The sets of teams whose time is limited together: each team, each type, and the whole fleet."""
        everyone = tuple(range(len(self._teams)))
        of_type = [tuple(each for each in everyone if self._teams[each].kind is team.kind) for team in self._teams]
        return list(dict.fromkeys([*((team,) for team in everyone), *of_type, everyone]))

    def _limit_time(self, teams: Sequence[int]) -> None:
        faces, stays = self._windows.face_times, [stay for team in teams for stay in self._teams[team].stays]
        times = _Time(*([term for team in teams for term in self._times[team][part]] for part in range(3)))
        up = (self._up[list(teams)], -1.0)
        if len(teams) == 1:
            self.programme.at_most(0.0, up, *times.driving, *times.moving)
        # Until there can be a face for each, some must wait.
        settled = min(self._span.earliest, faces[-1])
        driving_days = Capacity.of_machines(((stay, 1.0) for stay in stays), faces).by(settled)
        waiting = sum(self._uptimes[team].by(settled) for team in teams) - driving_days
        self.programme.at_most(-waiting, up, *times.driving, *times.moving_later)
        if len(faces) < len(stays):
            self.programme.at_most(-sum(faces), (self._makespan, -len(faces)), *times.driving)
