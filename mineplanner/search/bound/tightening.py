"""Works out the lower bound: solves the basic programme, and tightens it in stages as far as the step limits allow."""

import math
import threading
from concurrent.futures import CancelledError
from functools import partial
from operator import itemgetter

import numpy as np

from mineplanner.model.project import Project
from mineplanner.model.values import TIME_TOLERANCE
from mineplanner.search.bound.assignment import Assignment, Lots
from mineplanner.search.bound.bound_data import ROUNDING, BoundData, Floats
from mineplanner.search.bound.capacity import Capacity
from mineplanner.search.bound.demand import Demand
from mineplanner.search.bound.paths import add_path, critical_paths
from mineplanner.search.bound.periods import add_periods, period_ends
from mineplanner.search.bound.postman import Travel, least_travel
from mineplanner.search.bound.relaxation import Relaxation, Span
from mineplanner.search.bound.step_limit import StepLimit, raise_if_cancelled
from mineplanner.search.bound.time_windows import TimeWindows

MAX_SPANS = 8
MAX_DATE_CUTS = 12
# The Steiner bounds get so many steps for the date cuts, times the square root of the number of headings.
DATE_CUT_STEPS = 50_000
PERIOD_DEMAND_STEPS = 200_000
PATH_STEPS = 20_000
POSTMAN_STEPS = 100_000_000
SOLVER_STEPS = 15_000_000
# Targets × pieces of work.
TARGET_STEPS = 100_000
# Up to so many headings × machines, every machine is a team of its own.
TINY_SIZE = 50
# So many shares of the headings that can start first are not merged, since the periods need their own start times.
EARLY_SHARES = 400
# A short branch and bound makes up to so many shares integer: all of them, or else those on critical paths.
MAX_INTEGER_SHARES = 100
MAX_NODES = 100
# The bound is lowered by this share in case of rounding. That is well below what shows as a gap.
SAFETY_MARGIN = 1e-7


def lower_bound(project: Project, cancel: threading.Event | None = None) -> float | None:
    """Return a cost that no on-time schedule of a plannable project is below, or None if no schedule is on time.

    Setting `cancel` gives the bound so far, or None if there is none yet.
    """
    if not project.to_do:
        return 0.0
    is_tiny = len(project.to_drive) * len(project.machines) <= TINY_SIZE
    windows = TimeWindows(BoundData(project, one_machine_teams=is_tiny))
    if windows.always_late or not windows.is_reachable:
        return None
    try:
        fleet_cost = _Tightener(windows, cancel or threading.Event()).run() if project.to_drive else 0.0
    except CancelledError:
        return None
    bound = fleet_cost + _least_late_cost(windows)
    return max(0.0, bound * (1 - SAFETY_MARGIN)) if math.isfinite(bound) else None


def _least_late_cost(windows: TimeWindows) -> float:
    """Return the least cost of missed targets. For the dearest, waiting for the fleet and resources is counted too."""
    work, finishes = windows.data.problem.work[windows.data.rows], np.array(windows.finish)
    dearest_first = np.argsort(-work["late_cost"], kind="stable")[: np.count_nonzero(work["late_cost"])]
    for target in dearest_first[: TARGET_STEPS // len(finishes)].tolist():
        finishes[target] = windows.finish_within_capacities(target)
    return float(work["late_cost"] @ np.maximum(0.0, finishes - work["due"] - TIME_TOLERANCE))


def _soonest_end(windows: TimeWindows) -> float:
    """Return the time before which the headings, the fleet or a resource do not let the driving end."""
    data, count = windows.data, len(windows.data.headings)
    all_driven = windows.capacity(range(len(data.teams))).time_for(float(data.metres.sum()) * (1 - ROUNDING))
    soonest = max(all_driven, *windows.finish[:count])
    for name, needs in data.resource_needs.items():
        of_headings = sum(need for work, need in needs.items() if work < count)
        soonest = max(soonest, Capacity.of_resource(data.project, name).time_for(of_headings))
    return soonest


def _days_for_one_machine(data: BoundData, travel: Travel) -> float:
    """Return the days in which the slowest machine alone could do all the driving and transport of the programme."""
    rates = [team.kind.transport for team in data.teams if team.kind.transport]
    metres = data.lengths.sum() * len(data.project.machines) + travel.metres
    moving = max((each.setup_time * len(data.headings) + metres / each.speed for each in rates), default=0)
    slowest = data.days * [team.face_rate / team.least_rate for team in data.teams]
    return float(np.where(data.allowed, slowest, 0.0).max(axis=1).sum() + moving)


class _Tightener:
    """Bounds the cost of driving, transport and idle time. Raises `CancelledError` if cancelled before it has any."""

    def __init__(self, windows: TimeWindows, cancel: threading.Event) -> None:
        self._windows, self._cancel, data = windows, cancel, windows.data
        count = len(data.headings)
        raise_if_cancelled(cancel)
        self._demand, self._assignment = Demand(windows, data.metres.tolist()), Assignment(windows)
        self._date_cut_steps = StepLimit(DATE_CUT_STEPS * math.sqrt(count), cancel)
        self._period_demand_steps = StepLimit(PERIOD_DEMAND_STEPS, cancel)
        self._path_solver_steps, self._period_solver_steps = (StepLimit(SOLVER_STEPS, cancel) for _ in range(2))
        self._binding_dates: set[float] = set()
        self._useful_metres: dict[float, Floats] = {}
        raise_if_cancelled(cancel)
        self._travel = least_travel(data, StepLimit(POSTMAN_STEPS, cancel))
        self._soonest_end = _soonest_end(windows)
        # Periods end by the horizon. Whatever is left then can be done in as long again, so a later end only adds cost.
        last_change = max(windows.capacity([team]).times[-1] for team in range(len(data.teams)))
        self._horizon = max(self._soonest_end, last_change) + _days_for_one_machine(data, self._travel)
        raise_if_cancelled(cancel)
        self._paths = critical_paths(windows, self._assignment, self._soonest_end, StepLimit(PATH_STEPS, cancel))
        on_paths = sorted({arc.heading for path in self._paths for arc in path.arcs})
        all_fit = self._assignment.allowed.sum() <= MAX_INTEGER_SHARES
        self._integer_headings = np.array(range(count) if all_fit else on_paths, dtype=np.intp)
        early = np.argsort(windows.start[:count], kind="stable")[: EARLY_SHARES // len(data.teams)]
        tables = [self._assignment.days, self._assignment.surcharges, self._assignment.returns]
        self._lots = Lots(data.metres, tables, np.union1d(self._integer_headings, early), cancel)

    def run(self) -> float:
        """Return the least bound over the spans in which the driving may end. Only a span that may hold it is split."""
        if math.isinf(self._soonest_end):
            return math.inf
        solved = [self._solve_span(Span(self._soonest_end, 2 * self._horizon), -math.inf)]
        while len(solved) < MAX_SPANS:
            bound, relaxation = least = min(solved, key=itemgetter(0))
            if not (relaxation.lp.is_solved and (parts := relaxation.split_span())):
                break
            solved.remove(least)
            solved += (self._solve_span(span, bound) for span in parts)
        best = math.inf
        for bound, relaxation in sorted(solved, key=itemgetter(0)):
            if bound < best:
                best = min(best, max(bound, self._tighten(relaxation)))
        return best

    def _solve_span(self, span: Span, known_bound: float) -> tuple[float, Relaxation]:
        """Solve the basic programme, and again with a cut for the date that it misses most, until it misses none."""
        raise_if_cancelled(self._cancel)
        relaxation = Relaxation(self._windows, self._assignment, self._lots, self._travel, span)
        bound, cuts = known_bound, set()
        for _ in range(MAX_DATE_CUTS):
            bound = max(bound, relaxation.fixed_cost + relaxation.lp.solve(StepLimit(SOLVER_STEPS, self._cancel)))
            if not relaxation.lp.is_solved:
                break
            metres = relaxation.metres_by_team()
            shortfall = self._demand.worst_shortfall(partial(self._driven_by, metres), self._date_cut_steps)
            if shortfall is None:
                break
            underused = np.flatnonzero(metres < self._useful_metres_by(shortfall.until)).tolist()
            if (cut := (shortfall.until, *underused)) in cuts:
                break
            cuts.add(cut)
            self._binding_dates.add(shortfall.until)
            relaxation.cover(shortfall, underused)
        return bound, relaxation

    def _useful_metres_by(self, time: float) -> Floats:
        if time not in self._useful_metres:
            teams = range(len(self._windows.data.teams))
            self._useful_metres[time] = np.array([self._windows.useful_metres([team], time) for team in teams])
        return self._useful_metres[time]

    def _driven_by(self, metres_by_team: Floats, time: float) -> float:
        """Return how many of their metres the teams can have driven by then, towards the deadlines up to then."""
        return float(np.minimum(metres_by_team, self._useful_metres_by(time)).sum())

    def _tighten(self, relaxation: Relaxation) -> float:
        """Return the bound after adding the critical paths, then the periods, and then making shares integer."""
        lp, bound = relaxation.lp, -math.inf
        if self._paths and not self._path_solver_steps.is_spent:
            for network in self._paths:
                add_path(relaxation, network)
            bound = lp.solve(self._path_solver_steps)
        ends = period_ends(relaxation, self._binding_dates, self._horizon)
        if lp.is_solved and len(ends) and not self._period_solver_steps.is_spent:
            add_periods(relaxation, ends, self._demand, self._period_demand_steps)
            bound = max(bound, lp.solve(self._period_solver_steps))
        shares = relaxation.shares_of(self._integer_headings)
        if lp.is_solved and 0 < len(shares) <= MAX_INTEGER_SHARES and not self._cancel.is_set():
            bound = max(bound, lp.solve_with_integers(shares, MAX_NODES))
        return relaxation.fixed_cost + bound
