"""The basic linear programme: which share of each heading each team drives, and when the driving ends.

Every on-time schedule whose driving ends within the given span gives a solution of no higher cost.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mineplanner.search.bound.assignment import TRANSPORTS, Assignment, Lots
from mineplanner.search.bound.bound_data import ROUNDING, Floats, Indices
from mineplanner.search.bound.capacity import Capacity
from mineplanner.search.bound.demand import Shortfall
from mineplanner.search.bound.linear_programme import LinearProgramme, Term
from mineplanner.search.bound.postman import Travel
from mineplanner.search.bound.time_windows import TimeWindows

# A span is split if the available days in its solution are wrong by this share of the plan's length.
SPLIT_ERROR = 1e-3


class Span(NamedTuple):
    """Limits on the end of the last heading."""

    earliest: float
    latest: float


class BusyDays(NamedTuple):
    """A team's machine-days, as sums of terms.

    `moving_later` is the part of `moving` that cannot fall into the wait for the first faces.
    """

    driving: list[Term]
    moving: list[Term]
    moving_later: list[Term]


class Relaxation:
    """`end`, `available_days` (by team) and `shares` (by lot and team, where `allowed`) are variables of `lp`.

    A day is available if the machine is neither down nor away, and the driving has not ended.
    """

    def __init__(self, windows: TimeWindows, assignment: Assignment, lots: Lots, travel: Travel, span: Span) -> None:
        self.windows, self.assignment, self.lots, self.span = windows, assignment, lots, span
        self._teams = windows.data.teams
        self._days, self._returns = lots.least(assignment.machine_days), lots.least(assignment.returns)
        self.allowed = np.isfinite(self._days)
        self.availability = [Capacity.of_available_days(team.stays) for team in self._teams]
        surcharges = lots.least(assignment.surcharges)[self.allowed]
        unit = float(surcharges.max() + assignment.idle_rates @ self._available_by(span.earliest))
        # Idle time that is charged and refunded can dwarf the cost, and so can the rounding error of their difference.
        self.fixed_cost = assignment.least_total - ROUNDING * (abs(assignment.least_total) + unit)
        self.lp = LinearProgramme(unit)
        self.end = self.lp.add_variables([0.0], span.latest, span.earliest)
        self.available_days = self._add_available_days()
        self.shares = np.zeros(self.allowed.shape, dtype=np.intp)
        shares = self.shares[self.allowed] = self.lp.add_variables(surcharges)
        ones = np.ones(len(lots.metres))
        self.lp.add_constraints(ones, ones, (np.nonzero(self.allowed)[0], shares, 1.0))
        self._travel: list[Indices] = []
        self.busy_days = [self._add_busy_days(team) for team in range(len(self._teams))]
        for least, variables in zip(travel, zip(*self._travel, strict=True), strict=False):
            self.lp.at_most(-least * (1 - ROUNDING), (variables, -1.0))
        for teams in self.team_sets():
            self._limit_busy_days(teams)

    def shares_of(self, headings: Indices) -> Indices:
        """Return the variables of these headings, for all teams that may drive them."""
        lots = self.lots.of_heading[headings]
        return self.shares[lots][self.allowed[lots]]

    def share_term(self, team: int, by_lot: Floats) -> tuple[Indices, Floats]:
        """Return the sum of a value over the team's shares."""
        return self.shares[self.allowed[:, team], team], by_lot[self.allowed[:, team]]

    def team_sets(self) -> list[tuple[int, ...]]:
        """Return the sets of teams whose days are limited together: each team, each type, and the whole fleet."""
        fleet = tuple(range(len(self._teams)))
        of_type = [tuple(each for each in fleet if self._teams[each].kind is team.kind) for team in self._teams]
        return list(dict.fromkeys([*((team,) for team in fleet), *of_type, fleet]))

    def metres_by_team(self) -> Floats:
        """Return the metres that each team drives in the last solution."""
        shares = np.where(self.allowed, self.lp.values[self.shares], 0.0)
        return np.asarray((shares * self.lots.metres[:, None]).sum(axis=0))

    def cover(self, shortfall: Shortfall, teams: list[int]) -> None:
        """Require these teams to drive at least what all the others cannot do in time."""
        others = [team for team in range(len(self._teams)) if team not in teams]
        by_others = self.windows.useful_metres(others, shortfall.until)
        terms = [self.share_term(team, -self.lots.metres) for team in teams]
        self.lp.at_most(by_others - shortfall.needed, (self.end, 0.0), *terms)

    def split_span(self) -> list[Span]:
        """Return the span in two parts if the last solution misjudges the available days, and else nothing."""
        end, span = float(self.lp.values[self.end[0]]), self.span
        errors = np.abs(self.lp.values[self.available_days] - self._available_by(end))
        changes = np.concatenate([each.times for each in self.availability])
        changes = changes[(span.earliest < changes) & (changes < span.latest)]
        if not len(changes) or not self.assignment.idle_rates.any() or errors.sum() < SPLIT_ERROR * end:
            return []
        middle = float(changes[np.abs(changes - end).argmin()])
        return [Span(span.earliest, middle), Span(middle, span.latest)]

    def _available_by(self, time: float) -> Floats:
        return np.array([each.by(time) for each in self.availability])

    def _add_available_days(self) -> Indices:
        """They are not linear in the end of the driving, so they are held between two convex hulls."""
        days = self.lp.add_variables(self.assignment.idle_rates, self._available_by(self.span.latest))
        for variable, availability in zip(days, self.availability, strict=True):
            for sign in (1.0, -1.0):
                for slope, offset in availability.envelope(*self.span, above=sign > 0):
                    self.lp.at_most(sign * offset, (variable, sign), (self.end, -sign * slope))
        return days

    def _add_busy_days(self, number: int) -> BusyDays:
        team, idle_rate = self._teams[number], self.assignment.idle_rates[number]
        most_days = len(team.machines) * self.span.latest
        driving: list[Term] = [self.share_term(number, self._days[:, number])]
        if team.least_rate < team.greatest_rate:  # sharing in the slower way takes more days, and so saves idle time
            extra_days = self.lp.add_variables([-idle_rate], most_days)
            fewest = self.lots.most(self.assignment.machine_days[:, [number]])[:, 0]
            most_extra = fewest * (team.greatest_rate / team.least_rate - 1)
            self.lp.at_most(0.0, (extra_days, 1.0), self.share_term(number, -most_extra))
            driving.append((extra_days, 1.0))
        if (rates := team.kind.transport) is None:
            return BusyDays(driving, [], [])
        # A net cost is negative where moving is cheaper than standing idle. The rules allow detours, so this must too.
        net_costs = [rates.cost - idle_rate / rates.speed, 0.0, rates.setup_cost - idle_rate * rates.setup_time]
        heading_count = len(self.lots.of_heading)
        moves = self.lp.add_variables(net_costs, [most_days * rates.speed, most_days * rates.speed, heading_count])
        for column, saved in enumerate(self.assignment.saved_returns[len(team.machines) - 1]):
            self.lp.at_most(saved, self.share_term(number, self._returns[:, column]), (moves[column], -1.0))
        # Every transport is followed by a drive.
        drive_counts = self.lots.most(np.ones((heading_count, 1)))[:, 0]
        self.lp.at_most(0.0, (moves[TRANSPORTS], 1.0), self.share_term(number, -drive_counts))
        metres, later_metres, transports = moves
        self._travel.append(np.array([metres, transports]))
        moving: list[Term] = [(metres, 1 / rates.speed), (transports, rates.setup_time)]
        return BusyDays(driving, moving, [(later_metres, 1 / rates.speed)])

    def _limit_busy_days(self, teams: Sequence[int]) -> None:
        busy = BusyDays(*([term for team in teams for term in self.busy_days[team][part]] for part in range(3)))
        available, faces = (self.available_days[list(teams)], -1.0), self.windows.face_times
        if len(teams) == 1:
            self.lp.at_most(0.0, available, *busy.driving, *busy.moving)
        # Until there can be a face for each machine, some must wait.
        until = min(self.span.earliest, faces[-1])
        waiting = sum(self.availability[team].by(until) for team in teams) - self.windows.driving_days(teams).by(until)
        self.lp.at_most(-waiting, available, *busy.driving, *busy.moving_later)
        if len(faces) < sum(len(self._teams[team].machines) for team in teams):
            self.lp.at_most(-sum(faces), (self.end, -len(faces)), *busy.driving)
