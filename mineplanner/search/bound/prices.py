"""What each team would pay and need for each heading, in the terms of the linear programme."""

import threading
from functools import cached_property

import numpy as np

from mineplanner.search.bound.effort import stop_if_set
from mineplanner.search.bound.tables import Floats, Indices
from mineplanner.search.bound.windows import TimeWindows

MOST_SHARES = 3_000
# How far headings may differ within a lot: not at all, as long as that leaves few enough.
TOLERANCES = (1e-9, *(0.004 * 1.5**step for step in range(24)))


class Prices:
    """Costs are net: under "project_end" a machine is charged idle for all its time, and refunded for its work.

    Under "last_task" the bound charges no idle time at all.
    """

    def __init__(self, windows: TimeWindows) -> None:
        self._windows, tables = windows, windows.tables
        is_charged = tables.project.idle_until == "project_end"
        self.idle_rates = np.array([team.kind.idle_cost * is_charged for team in tables.teams], dtype=float)
        self.days = self._days_in_time()
        is_allowed = np.isfinite(self.days)
        # A shared drive holds only a part of its machine.
        self.machine_days = self.days * [team.face_rate / team.machine_rates[-1] for team in tables.teams]
        refunds = self.idle_rates * np.where(is_allowed, self.machine_days, 0.0)
        net = np.where(is_allowed, tables.costs - refunds, np.inf)
        self.least_total = float(net.min(axis=1).sum())
        self.surcharges = net - net.min(axis=1, keepdims=True)

    def _days_in_time(self) -> Floats:
        """Infinite also where the team would miss the heading's deadline; the quickest is kept against rounding."""
        tables = self._windows.tables
        latest = np.full(len(tables.headings), np.inf)
        for heading, deadline in self._windows.heading_deadlines.items():
            latest[heading] = deadline.time * (1 + 1e-9)
        arrivals = [team.arrival for team in tables.teams]
        finish = np.maximum(np.array(self._windows.start[: len(latest)])[:, None], arrivals) + tables.days
        return np.where(finish <= np.maximum(latest, finish.min(axis=1))[:, None], tables.days, np.inf)

    @cached_property
    def returns(self) -> Floats:
        """What a transported machine must go back through after each heading, unless it stays in there for good.

        The columns are metres; those of them that it cannot pass while machines still wait for their first faces; and
        transports, of which a blind end forces one.
        """
        windows, tables = self._windows, self._windows.tables
        returns = np.zeros((len(tables.headings), 3))
        moved = [team.kind.transport for team in tables.teams if team.kind.transport]
        if entrances := list(tables.dead_ends.entrances) if moved else []:
            returns[entrances, 0] = tables.lengths[entrances]
            returns[:, 1] = returns[:, 0] * (np.array(windows.finish[: len(returns)]) >= windows.face_times[-1])
            outer = {entrance for inner, entrance in tables.dead_ends.behind.items() if inner < len(returns)}
            if any(rates.setup_time or rates.setup_cost for rates in moved):
                returns[list({*entrances} - outer), 2] = 1.0
        return returns

    @cached_property
    def spared_returns(self) -> Floats:
        """What the machines that stay in for good can spare of `returns`: a row for 1, 2, … machines."""
        count = len(self._windows.tables.project.machines)
        spared = np.ones((count, 3))
        for column in (0, 1):
            chains = self._windows.tables.dead_ends.longest_ways_in(self.returns[:, column].tolist())
            spared[:, column] = [*chains, *[0.0] * count][:count]
        return np.cumsum(spared, axis=0)


class Lots:
    """Headings that are alike, metre for metre, merged into lots, so that the programme stays small in a large mine.

    `needs` are tables by heading, of which less is always better; the first is infinite where a team is barred.
    Each heading in `apart` is a lot of its own.
    """

    def __init__(self, metres: Floats, needs: list[Floats], apart: Indices, cancel: threading.Event) -> None:
        self._metres = metres
        traits = np.hstack([_trait(need / metres[:, None]) for need in needs])
        # Any merging is valid, so telling rows apart by a checksum risks nothing.
        checksum = np.random.default_rng(0).random(traits.shape[1])
        choices = np.isfinite(needs[0]).sum(axis=1)
        choices[apart] = 0
        for tolerance in TOLERANCES:
            stop_if_set(cancel)
            keys = np.einsum("ij,j", np.rint(traits / tolerance), checksum)
            keys[apart] = -1 - apart
            _, samples, self.of_heading = np.unique(keys, return_index=True, return_inverse=True)
            if choices[samples].sum() <= MOST_SHARES:
                break
        self._order = np.argsort(self.of_heading, kind="stable")
        self._starts = np.searchsorted(self.of_heading[self._order], np.arange(len(samples)))
        self.metres: Floats = np.add.reduceat(metres[self._order], self._starts)

    def least(self, need: Floats) -> Floats:
        """By lot, as if each of its metres needed as little as the least."""
        per_metre = (need / self._metres[:, None])[self._order]
        return np.asarray(np.minimum.reduceat(per_metre, self._starts) * self.metres[:, None])

    def most(self, need: Floats) -> Floats:
        """By lot, as if each of its metres needed as much as the most, of those that are not barred."""
        return -self.least(-np.where(np.isfinite(need), need, 0.0))


def _trait(need: Floats) -> Floats:
    """On a scale where a step is a share of the value, or of the typical value for the small ones."""
    is_barred = np.isinf(need)
    finite = np.where(is_barred, 0.0, need)
    typical = finite.sum(axis=0) / np.maximum(1, np.count_nonzero(finite, axis=0))
    return np.where(is_barred, 50.0, np.arcsinh(finite / np.where(typical > 0, typical, 1.0)))
