"""What each team would pay and need for each heading, in the terms of the linear programme."""

from functools import cached_property

import numpy as np

from mineplanner.search.bound.outlook import Outlook
from mineplanner.search.bound.work import Floats


class Prices:
    """Costs are net: under "project_end" a machine is charged idle for all its time, and refunded for its work.

    Under "last_task" the bound charges no idle time at all.
    """

    def __init__(self, outlook: Outlook) -> None:
        self._outlook, work = outlook, outlook.work
        is_charged = work.project.idle_until == "project_end"
        self.idle_rates = np.array([team.kind.idle_cost * is_charged for team in work.teams], dtype=float)
        self.days = self._days_in_time()
        is_allowed = np.isfinite(self.days)
        # A shared drive holds only a part of its machine.
        self.machine_days = self.days * [team.face_rate / team.machine_rates[-1] for team in work.teams]
        refunds = self.idle_rates * np.where(is_allowed, self.machine_days, 0.0)
        net = np.where(is_allowed, work.costs - refunds, np.inf)
        self.least_total = float(net.min(axis=1).sum())
        self.surcharges = net - net.min(axis=1, keepdims=True)

    def _days_in_time(self) -> Floats:
        """Infinite also where the team would miss the heading's deadline; the quickest is kept against rounding."""
        work = self._outlook.work
        latest = np.full(len(work.headings), np.inf)
        for heading, deadline in self._outlook.deadlines.items():
            latest[heading] = deadline.time * (1 + 1e-9)
        arrivals = [team.arrival for team in work.teams]
        finish = np.maximum(np.array(self._outlook.earliest.start)[:, None], arrivals) + work.days
        return np.where(finish <= np.maximum(latest, finish.min(axis=1))[:, None], work.days, np.inf)

    @cached_property
    def returns(self) -> Floats:
        """What a transported machine must go back through after each heading, unless it stays in there for good.

        The columns are metres; those of them that it cannot pass while machines still wait for their first faces; and
        transports, of which a blind end forces one.
        """
        outlook, work = self._outlook, self._outlook.work
        returns = np.zeros((len(work.headings), 3))
        moved = [team.kind.transport for team in work.teams if team.kind.transport]
        if entrances := list(outlook.dead_ends.entrances) if moved else []:
            returns[entrances, 0] = work.lengths[entrances]
            returns[:, 1] = returns[:, 0] * (np.array(outlook.earliest.finish) >= outlook.face_times[-1])
            if any(rates.setup_time or rates.setup_cost for rates in moved):
                returns[list({*entrances} - {*outlook.dead_ends.behind.values()}), 2] = 1.0
        return returns

    @cached_property
    def spared_returns(self) -> Floats:
        """What the machines that stay in for good can spare of `returns`: a row for 1, 2, … machines."""
        count = len(self._outlook.work.project.machines)
        spared = np.ones((count, 3))
        for column in (0, 1):
            chains = self._outlook.dead_ends.longest_ways_in(self.returns[:, column].tolist())
            spared[:, column] = [*chains, *[0.0] * count][:count]
        return np.cumsum(spared, axis=0)
