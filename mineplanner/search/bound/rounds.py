"""Tightens the relaxation in rounds, within limits that grow with the mine."""

import math
import threading
from functools import partial
from itertools import pairwise

import numpy as np

from mineplanner.model.project import Project
from mineplanner.search.bound.chains import add_chain, tight_chains
from mineplanner.search.bound.demand import Demand
from mineplanner.search.bound.effort import Effort
from mineplanner.search.bound.lots import Lots
from mineplanner.search.bound.outlook import Outlook
from mineplanner.search.bound.prices import Prices
from mineplanner.search.bound.relaxation import Relaxation, Span
from mineplanner.search.bound.work import Floats, Work

MOST_SPANS = 6
MOST_DATE_ROUNDS = 12
MOST_CHAIN_VARIABLES = 6_000
# Headings × machines up to which each heading is given whole to one machine, by branch and bound.
MOST_WHOLE_CHOICES = 50
MOST_NODES = 100
# Against rounding, and well below what shows as a gap.
SAFETY = 1e-7


def lower_bound(project: Project, cancel: threading.Event | None = None) -> float | None:
    """No on-time schedule of a plannable project costs less.

    None where it turns out that there is no on-time schedule. `cancel` gives the bound so far, if there is one.
    """
    if not project.to_drive:
        return 0.0
    is_tiny = len(project.to_drive) * len(project.machines) <= MOST_WHOLE_CHOICES
    cancel = cancel or threading.Event()
    outlook = Outlook(Work(project, one_by_one=is_tiny))
    if outlook.out_of_reach or cancel.is_set():
        return None
    bound = _Rounds(outlook, cancel, is_tiny).run()
    return max(0.0, bound * (1 - SAFETY)) if math.isfinite(bound) else None


class _Rounds:
    def __init__(self, outlook: Outlook, cancel: threading.Event, is_tiny: bool) -> None:
        work = outlook.work
        size = len(work.headings)
        self._outlook, self._cancel, self._is_tiny = outlook, cancel, is_tiny
        self._prices = prices = Prices(outlook)
        self._capacities = [outlook.capacity([team]) for team in range(len(work.teams))]
        self._demand = Demand(outlook, work.metres.tolist(), Effort(50_000 * math.sqrt(size), cancel))
        self._pivots = Effort(min(60_000 * size, 12_000_000), cancel)
        self._chains = tight_chains(outlook, prices.days, MOST_CHAIN_VARIABLES, Effort(40_000, cancel))
        apart = range(size) if is_tiny else {arc.heading for chain in self._chains for arc in chain.arcs}
        needs = [prices.days, prices.surcharges, prices.returns]
        self._lots = Lots(work.metres, needs, np.array(sorted(apart), dtype=np.intp))

    def run(self) -> float:
        """The least over the spans. Only those that might hold it are tightened."""
        relaxations = [Relaxation(self._outlook, self._prices, self._lots, span) for span in self._spans()]
        first_bounds = [self._with_dates(each) for each in relaxations]
        least = math.inf
        for bound, relaxation in sorted(zip(first_bounds, relaxations, strict=True), key=lambda pair: pair[0]):
            if bound < least:
                least = min(least, max(bound, self._tightened(relaxation)))
        return least

    def _spans(self) -> list[Span]:
        """The cost is linear in the makespan only between one machine's arrival and the next."""
        outlook, work = self._outlook, self._outlook.work
        all_driven = outlook.capacity(range(len(work.teams))).time_for(float(work.metres.sum()))
        soonest = max(all_driven, *outlook.earliest.finish)
        late = sorted({time for team in work.teams for time in team.arrivals if time > soonest})
        late = late[:: -math.ceil(len(late) / (MOST_SPANS - 1))][::-1] if late else []
        # By then even one machine alone has done it all, so a later end only adds cost.
        moved = [team.kind.transport for team in work.teams if team.kind.transport]
        moving = max(
            (each.setup_time * len(work.headings) + work.lengths.sum() / each.speed for each in moved), default=0
        )
        enough = np.where(work.allowed, work.days, 0.0).max(axis=1).sum() + moving
        return [Span(*pair) for pair in pairwise([soonest, *late, max([soonest, *late]) + float(enough)])]

    def _with_dates(self, relaxation: Relaxation) -> float:
        """Solves it, and again with a constraint for the date that its solution misses most, until it misses none."""
        programme, bound, met = relaxation.programme, -math.inf, set()
        for _ in range(MOST_DATE_ROUNDS):
            bound = max(bound, relaxation.fixed_cost + programme.solve(Effort(30_000_000, self._cancel)))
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
        return np.array([capacity.by(time) for capacity in self._capacities])

    def _driven_by(self, given: Floats, time: float) -> float:
        """The most that the teams can have driven by then of the metres that they are given."""
        return float(np.minimum(given, self._possible_by(time)).sum())

    def _tightened(self, relaxation: Relaxation) -> float:
        programme, shares = relaxation.programme, relaxation.shares_by_heading
        for chain in self._chains:
            add_chain(programme, chain, self._outlook, self._prices.days, shares)
        bound = programme.solve(self._pivots)
        if self._is_tiny and programme.is_solved:
            bound = max(bound, programme.solve_in_whole_numbers(relaxation.share_variables, MOST_NODES))
        return relaxation.fixed_cost + bound
