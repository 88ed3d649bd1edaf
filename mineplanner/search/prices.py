"""The relaxation behind Q̂: metres flow to any machine, with no network and no dates.

Each day of the project costs the whole fleet's idle rate, so machines are taken on, cheapest net price first, for as
long as that lowers the price of a metre. These are the steady machines; the others pay only where a date needs them.
"""

from typing import NamedTuple

import numpy as np

from mineplanner.search.kernels.tables import Table


class Prices(NamedTuple):
    """By machine: whether it is steady, what a day of its waiting costs, and what a day of its work saves."""

    steady: Table
    waiting_cost: Table
    day_value: Table


class Capacities(NamedTuple):
    """By machine, on average over the headings that it may drive."""

    rate: Table
    metre_cost: Table
    idle_cost: Table
    available: Table


def relax(fleet: Capacities, metres: float, *, idle_until_project_end: bool) -> Prices:
    can_work = fleet.rate > 0
    rate = np.where(can_work, fleet.rate, 1.0)
    if not idle_until_project_end:
        # Only the cheapest machines go on working, and only a machine that will work again pays for waiting.
        steady = can_work & (fleet.metre_cost <= fleet.metre_cost[can_work].min() * (1 + 1e-9))
        waiting_cost = np.where(steady, fleet.idle_cost, 0.0)
        return Prices(steady, waiting_cost, waiting_cost)
    net_price = fleet.metre_cost - fleet.idle_cost / rate
    steady = np.zeros(len(rate), bool)
    metre_price = duration = np.inf
    for machine in np.lexsort((fleet.available, net_price)):
        if can_work[machine] and net_price[machine] <= metre_price and fleet.available[machine] < duration:
            steady[machine] = True
            metre_price = (fleet.idle_cost.sum() + (rate * net_price)[steady].sum()) / rate[steady].sum()
            duration = (metres + (rate * fleet.available)[steady].sum()) / rate[steady].sum()
    return Prices(steady, fleet.idle_cost, np.where(steady, rate * np.maximum(0.0, metre_price - net_price), 0.0))
