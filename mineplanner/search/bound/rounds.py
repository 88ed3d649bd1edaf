"""Tightens the relaxation in rounds, within limits that grow with the mine."""

import math
import threading
from concurrent.futures import CancelledError
from functools import partial
from operator import itemgetter
from typing import TypeVar

import numpy as np

from mineplanner.model.project import Project
from mineplanner.model.values import TIME_TOLERANCE
from mineplanner.search.bound.capacity import Capacity
from mineplanner.search.bound.chains import add_chain, tight_chains
from mineplanner.search.bound.demand import ROUNDING, Demand
from mineplanner.search.bound.effort import Effort, stop_if_set
from mineplanner.search.bound.prices import Lots, Prices
from mineplanner.search.bound.relaxation import Relaxation, Span
from mineplanner.search.bound.tables import Floats, Tables, problem_data
from mineplanner.search.bound.tours import least_travel
from mineplanner.search.bound.windows import TimeWindows

Step = TypeVar("Step")

MOST_SPANS = 8
MOST_DATE_ROUNDS = 12
MOST_CHAIN_VARIABLES = 6_000
MOST_CHAIN_NODES = 40_000
# Times the square root of the number of headings.
STEINER_STEPS = 50_000
CHAIN_STEPS_PER_HEADING = 60_000
MOST_SOLVER_STEPS = 15_000_000
# Targets × pieces of work.
MOST_TARGET_STEPS = 100_000
MOST_TOUR_STEPS = 100_000_000
# Headings × machines up to which every machine is a team, and every heading a lot, of its own.
MOST_WHOLE_CHOICES = 50
# Up to so many shares of headings that are lots of their own are made whole, by a short branch and bound.
MOST_WHOLE_SHARES = 100
MOST_NODES = 100
# Against rounding, and well below what shows as a gap.
SAFETY = 1e-7


def lower_bound(project: Project, cancel: threading.Event | None = None) -> float | None:
    """No on-time schedule of a plannable project costs less.

    None where it turns out that there is no on-time schedule. `cancel` gives the bound so far, if there is one.
    """
    if not project.to_do:
        return 0.0
    is_tiny, cancel = len(project.to_drive) * len(project.machines) <= MOST_WHOLE_CHOICES, cancel or threading.Event()
    windows = TimeWindows(Tables(problem_data(project), one_by_one=is_tiny))
    if windows.out_of_reach or not windows.is_reachable:
        return None
    try:
        bound = _least_late_cost(windows) + (_Rounds(windows, cancel, is_tiny).run() if project.to_drive else 0.0)
    except CancelledError:  # before there was any bound to give
        return None
    return max(0.0, bound * (1 - SAFETY)) if math.isfinite(bound) else None


def _least_late_cost(windows: TimeWindows) -> float:
    """The dearest targets, as far as the effort goes, also wait for the fleet and the resources."""
    table, finishes = windows.tables.data.work[windows.tables.rows], np.array(windows.finish)
    dearest_first = np.argsort(-table["late_cost"], kind="stable")[: np.count_nonzero(table["late_cost"])]
    for work in dearest_first[: MOST_TARGET_STEPS // len(finishes)].tolist():
        finishes[work] = windows.finish_within_capacities(work)
    return float(table["late_cost"] @ np.maximum(0.0, finishes - table["due"] - TIME_TOLERANCE))


class _Rounds:
    def __init__(self, windows: TimeWindows, cancel: threading.Event, is_tiny: bool) -> None:
        self._windows, self._cancel, tables = windows, cancel, windows.tables
        size = len(tables.headings)
        metres = self._unless_cancelled(tables.metres)
        steiner_steps = Effort(STEINER_STEPS * math.sqrt(size), cancel)
        self._demand = self._unless_cancelled(Demand(windows, metres.tolist(), steiner_steps))
        self._prices = prices = self._unless_cancelled(Prices(windows))
        self._capacities = [windows.capacity([team]) for team in range(len(tables.teams))]
        self._possible: dict[float, Floats] = {}
        self._chain_steps = Effort(min(CHAIN_STEPS_PER_HEADING * size, MOST_SOLVER_STEPS), cancel)
        self._chains = tight_chains(windows, prices.days, MOST_CHAIN_VARIABLES, Effort(MOST_CHAIN_NODES, cancel))
        self._travel = self._unless_cancelled(least_travel(tables, Effort(MOST_TOUR_STEPS, cancel)))
        apart = range(size) if is_tiny else {arc.heading for chain in self._chains for arc in chain.arcs}
        needs = self._unless_cancelled([prices.days, prices.surcharges, prices.returns])
        self._apart = np.array(sorted(apart), dtype=np.intp)
        self._lots = Lots(metres, needs, self._apart, cancel)

    def _unless_cancelled(self, step: Step) -> Step:
        stop_if_set(self._cancel)
        return step

    def run(self) -> float:
        """Return the least bound over the spans of the plan's end. Only a span that might hold it is worked on."""
        if math.isinf((whole := self._whole_span()).earliest):
            return math.inf
        solved = [self._solved(whole, -math.inf)]
        while len(solved) < MOST_SPANS:
            bound, relaxation = least = min(solved, key=itemgetter(0))
            if not (relaxation.programme.is_solved and (halves := relaxation.halves())):
                break
            solved.remove(least)
            solved += (self._solved(span, bound) for span in halves)
        best = math.inf
        for bound, relaxation in sorted(solved, key=itemgetter(0)):
            if bound < best:
                best = min(best, max(bound, self._tightened(relaxation)))
        return best

    def _solved(self, span: Span, known: float) -> tuple[float, Relaxation]:
        relaxation = self._unless_cancelled(Relaxation(self._windows, self._prices, self._lots, self._travel, span))
        return max(known, self._with_dates(relaxation)), relaxation

    def _whole_span(self) -> Span:
        windows, tables = self._windows, self._windows.tables
        all_driven = windows.capacity(range(len(tables.teams))).time_for(float(tables.metres.sum()) * (1 - ROUNDING))
        count = len(tables.headings)
        soonest = max(all_driven, *windows.finish[:count])
        for name, needs in tables.resource_needs.items():
            of_headings = sum(need for work, need in needs.items() if work < count)
            soonest = max(soonest, Capacity.of_resource(tables.project, name).time_for(of_headings))
        # By then even one machine alone has done it all, so a later end only adds cost.
        moved = [team.kind.transport for team in tables.teams if team.kind.transport]
        metres = tables.lengths.sum() + self._travel.metres
        moving = max((each.setup_time * len(tables.headings) + metres / each.speed for each in moved), default=0)
        slowest = tables.days * [team.face_rate / team.machine_rates[0] for team in tables.teams]
        enough = np.where(tables.allowed, slowest, 0.0).max(axis=1).sum() + moving
        return Span(soonest, max(soonest, *(each.times[-1] for each in self._capacities)) + float(enough))

    def _with_dates(self, relaxation: Relaxation) -> float:
        """Solves it, and again with a constraint for the date that its solution misses most, until it misses none."""
        programme, bound, met = relaxation.programme, -math.inf, set()
        for _ in range(MOST_DATE_ROUNDS):
            bound = max(bound, relaxation.fixed_cost + programme.solve(Effort(MOST_SOLVER_STEPS, self._cancel)))
            if not programme.is_solved:
                break
            given = relaxation.metres_by_team()
            shortfall = self._demand.worst_shortfall(partial(self._driven_by, given))
            if shortfall is None:
                break
            spare = np.flatnonzero(given < self._possible_by(shortfall.until)).tolist()
            if (cut := (shortfall.until, *spare)) in met:
                break
            met.add(cut)
            relaxation.meet(shortfall, spare)
        return bound

    def _possible_by(self, time: float) -> Floats:
        if time not in self._possible:
            teams = range(len(self._capacities))
            self._possible[time] = np.array([self._windows.useful_metres([team], time) for team in teams])
        return self._possible[time]

    def _driven_by(self, given: Floats, time: float) -> float:
        """The most that the teams can have driven by then of the metres that they are given."""
        return float(np.minimum(given, self._possible_by(time)).sum())

    def _tightened(self, relaxation: Relaxation) -> float:
        programme, shares = relaxation.programme, relaxation.shares_by_heading
        for chain in self._chains if not self._chain_steps.is_spent else ():
            add_chain(programme, chain, self._windows, self._prices.days, shares)
        bound = programme.solve(self._chain_steps)
        whole = relaxation.shares_of(self._apart)
        if programme.is_solved and 0 < len(whole) <= MOST_WHOLE_SHARES:
            bound = max(bound, programme.solve_in_whole_numbers(whole, MOST_NODES))
        return relaxation.fixed_cost + bound
