"""What it costs and takes to give each heading to each team: the coefficients of the linear programme."""

import threading
from functools import cached_property

import numpy as np

from mineplanner.search.bound.bound_data import ROUNDING, Floats, Indices
from mineplanner.search.bound.step_limit import raise_if_cancelled
from mineplanner.search.bound.time_windows import TimeWindows

MAX_SHARES = 3_000
# How far headings may differ within a lot. The first of these that leaves few enough shares is used.
TOLERANCES = (1e-9, *(0.004 * 1.5**step for step in range(24)))
# The columns of `Assignment.returns`.
METRES, LATER_METRES, TRANSPORTS = range(3)


class Assignment:
    """Tables with a row a heading and a column a team. They are infinite where the team cannot take the heading.

    Under "project_end" a machine is charged `idle_rates` for all its time, so `surcharges` are net of a refund for the
    days that it works. Under "last_task" those rates are 0, and idle time is charged in `periods`.
    """

    def __init__(self, windows: TimeWindows) -> None:
        self._windows, data = windows, windows.data
        is_charged = data.project.idle_until == "project_end"
        self.idle_rates = np.array([team.kind.idle_cost * is_charged for team in data.teams], dtype=float)
        # A team that would miss the deadline is ruled out. The quickest is always kept, in case of rounding.
        finish = windows.team_start + data.days
        is_allowed = finish <= np.maximum(windows.latest_finish * (1 + ROUNDING), finish.min(axis=1))[:, None]
        self.days: Floats = np.where(is_allowed, data.days, np.inf)
        self.allowed = np.isfinite(self.days)
        # A shared drive holds only a part of its machine.
        self.machine_days = self.days * [team.face_rate / team.greatest_rate for team in data.teams]
        refunds = self.idle_rates * np.where(self.allowed, self.machine_days, 0.0)
        net_costs = np.where(self.allowed, data.costs - refunds, np.inf)
        self.least_total = float(net_costs.min(axis=1).sum())
        self.surcharges = net_costs - net_costs.min(axis=1, keepdims=True)

    @cached_property
    def returns(self) -> Floats:
        """The transport that each heading forces on its machine afterwards, unless that ends its work in there.

        `METRES` are those back through an entrance, and `LATER_METRES` those of them that cannot be passed while
        machines still wait for their first faces. A blind end also forces one of `TRANSPORTS`.
        """
        windows, data = self._windows, self._windows.data
        returns = np.zeros((len(data.headings), 3))
        rates = [team.kind.transport for team in data.teams if team.kind.transport]
        if entrances := list(data.dead_ends.entrances) if rates else []:
            is_later = np.array(windows.finish[: len(returns)]) >= windows.face_times[-1]
            returns[entrances, METRES] = data.lengths[entrances]
            returns[:, LATER_METRES] = returns[:, METRES] * is_later
            outer = {entrance for inner, entrance in data.dead_ends.behind.items() if inner < len(returns)}
            if any(each.setup_time or each.setup_cost for each in rates):
                returns[list({*entrances} - outer), TRANSPORTS] = 1.0
        return returns

    @cached_property
    def saved_returns(self) -> Floats:
        """The most of `returns` that 1, 2, … machines save by ending their work in dead ends."""
        data = self._windows.data
        starts = {machine.start for team in data.teams if team.kind.transport for machine in team.machines}
        from_outside, count = starts <= data.project.open_at_start, len(data.project.machines)
        saved = np.ones((count, 3))
        for column in (METRES, LATER_METRES):
            savings = data.dead_ends.savings_by_staying(self.returns[:, column].tolist(), from_outside=from_outside)
            saved[:, column] = [*savings, *[0.0] * count][:count]
        return np.cumsum(saved, axis=0)


class Lots:
    """Headings that are alike, metre for metre, merged into lots, so that the programme stays small in a large mine.

    The headings are compared in `tables`, the first of which is infinite where a team cannot take a heading.
    Each heading in `unmerged` is a lot of its own.
    """

    def __init__(self, metres: Floats, tables: list[Floats], unmerged: Indices, cancel: threading.Event) -> None:
        self._metres = metres
        features = np.hstack([_relative_scale(table / metres[:, None]) for table in tables])
        # Any merging is valid, so telling rows apart by a checksum risks nothing.
        checksum = np.random.default_rng(0).random(features.shape[1])
        share_counts = np.isfinite(tables[0]).sum(axis=1)
        share_counts[unmerged] = 0
        for tolerance in TOLERANCES:
            raise_if_cancelled(cancel)
            keys = np.einsum("ij,j", np.rint(features / tolerance), checksum)
            keys[unmerged] = -1 - unmerged
            _, samples, self.of_heading = np.unique(keys, return_index=True, return_inverse=True)
            if share_counts[samples].sum() <= MAX_SHARES:
                break
        self._order = np.argsort(self.of_heading, kind="stable")
        self._starts = np.searchsorted(self.of_heading[self._order], np.arange(len(samples)))
        self.metres: Floats = np.add.reduceat(metres[self._order], self._starts)

    def least(self, table: Floats) -> Floats:
        """Return a table by lot, as if each metre of a lot had the least value of any of them."""
        per_metre = (table / self._metres[:, None])[self._order]
        return np.asarray(np.minimum.reduceat(per_metre, self._starts) * self.metres[:, None])

    def most(self, table: Floats) -> Floats:
        """Return a table by lot, as if each metre of a lot had the greatest finite value of any of them."""
        return -self.least(-np.where(np.isfinite(table), table, 0.0))


def _relative_scale(table: Floats) -> Floats:
    """Return the values on a scale where a step is a share of the value, or of the column's mean for small ones."""
    is_barred = np.isinf(table)
    finite = np.where(is_barred, 0.0, table)
    typical = finite.sum(axis=0) / np.maximum(1, np.count_nonzero(finite, axis=0))
    return np.where(is_barred, 50.0, np.arcsinh(finite / np.where(typical > 0, typical, 1.0)))
