"""Finds the cheapest on-time plan of a tiny mine, with proof. It prepares and runs `branch_and_bound`."""

import math
import threading
from typing import NamedTuple

import numpy as np

from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule
from mineplanner.search.bound.bound_data import Floats, data_without_holds
from mineplanner.search.bound.branch_and_bound import MAX_CHANGES, MAX_FLEET, MAX_WORK, Tree, search
from mineplanner.search.bound.capacity import Capacity
from mineplanner.search.earliest import earliest_times
from mineplanner.search.kernels.records import Array, boxed, new
from mineplanner.search.kernels.workings import Workings
from mineplanner.search.problem_data import ProblemData
from mineplanner.search.timer import Timer

# Counted in steps, about 4 million a second, so that a project always gets the same answer.
MAX_EFFORT, SLICE_EFFORT = 8_000_000, 200_000


class Optimum(NamedTuple):
    """The cheapest on-time plan that was found, if any. If `is_proved`, no on-time plan is cheaper, or none exists."""

    schedule: Schedule | None
    is_proved: bool


def find_optimum(project: Project, cancel: threading.Event) -> Optimum:
    """Return the best plan that a limited search finds. A mine that is too large for it is not searched at all."""
    if len(project.to_do) > MAX_WORK or len(project.machines) > MAX_FLEET or _rewards_detours(project):
        return Optimum(None, False)
    data, workings = data_without_holds(project), new(Workings)
    tree = _new_tree(data)
    while tree.depth >= 0 and tree.effort < MAX_EFFORT and not cancel.is_set():
        search(boxed(data.mine), boxed(workings), boxed(tree), SLICE_EFFORT)
    is_proved = tree.depth < 0 and not tree.is_cut_short
    if tree.best_cost == math.inf:
        return Optimum(None, is_proved)
    timer = Timer(data)
    timer.adopt(tree.best[: tree.count])
    schedule = timer.schedule("improved")
    # At the very edge of the tolerance for dates, rounding may decide otherwise than the checker.
    return Optimum(schedule, is_proved) if schedule.admissible else Optimum(None, False)


def _rewards_detours(project: Project) -> bool:
    """Return whether moving is cheaper than standing idle. The search tries no detours, so it is not exact then."""
    kinds = {project.type_of(machine.id) for machine in project.machines}
    return any(kind.transport and kind.transport.cost * kind.transport.speed < kind.idle_cost for kind in kinds)


def _new_tree(data: ProblemData) -> Tree:
    mine, tree, earliest = data.mine, new(Tree), earliest_times(data.mine).work
    rows = np.flatnonzero(~data.work["is_done"])
    rows = rows[np.argsort(earliest["start"][rows], kind="stable")]
    count, fleet = len(rows), mine.machines[: mine.machine_count + 1]
    tree.count, tree.best_cost = count, math.inf
    tree.work[:count], tree.places[rows] = rows, np.arange(count)
    pins, drives = data.work["pin"][rows, None], mine.drives[np.ix_(fleet["type"], rows)].T
    days = np.where((pins < 0) | (pins == np.arange(len(fleet))), drives["days"], np.inf)
    stretch = np.where(fleet["faces"] > 1, fleet["shared_stretch"], 1.0)
    tree.least_days[:count, : len(fleet)] = days * np.minimum(1.0, stretch)

    availability = [Capacity.of_available_days([data.project.stays[machine.id]]) for machine in data.machines]
    route_days = (fleet["setup_time"] + data.work["length"].sum() / np.maximum(fleet["speed"], 1e-9))[:-1]
    transported = np.flatnonzero(fleet["transported"])
    tree.longest_transport = max(
        (_with_pauses(availability[each], route_days[each]) for each in transported), default=0.0
    )
    tree.longest_lag = max((lag for work in data.project.to_do for lag in work.lags.values()), default=0.0)
    machine_days = np.stack([days, days * stretch / np.maximum(1, fleet["faces"])])
    _set_pricings(tree, data, drives["cost"], machine_days, availability)
    return tree


def _with_pauses(availability: Capacity, days: float) -> float:
    """Return the longest that so many days of work can take, where the machine can do them at all."""
    spans = (availability.time_for(availability.by(time) + days) - time for time in availability.times[1:].tolist())
    return days + max((min(span, availability.times[-1]) for span in spans), default=0.0)


def _set_pricings(tree: Tree, data: ProblemData, costs: Floats, days: Floats, availability: list[Capacity]) -> None:
    """`costs` are by work and machine. `days` holds two such tables of machine-days, for whole and shared drives."""
    fleet, is_allowed = data.mine.machines[: len(availability) + 1], np.isfinite(days)
    days, idle_costs = np.where(is_allowed, days, 0.0), fleet["idle_cost"]
    set_ups = np.minimum(0.0, fleet["setup_cost"] - idle_costs * fleet["setup_time"])
    net_costs = np.where(is_allowed, costs - idle_costs * days + set_ups, np.inf)
    changes = np.unique(np.concatenate([[0.0], *(each.times for each in availability)]))
    pricings = [idle_costs]
    if data.mine.idle_until_project_end and availability and len(changes) <= MAX_CHANGES:
        best = _balanced_prices(fleet, np.where(is_allowed[0], net_costs[0], 0.0), days[0] * (fleet["faces"] > 0))
        pricings += [best, 0.9 * best, 0.5 * best, 0.0 * best]
    else:
        changes = changes[:1]
    available_days = np.array([*(each.by_each(changes) for each in availability), 0.0 * changes])
    tree.pricing_count, tree.changes[: len(changes) + 1] = len(pricings), [*changes, math.inf]
    for row, prices in enumerate(pricings):
        pricing, standing = tree.pricings[row], (idle_costs - prices) @ available_days
        pricing.day[: len(availability)] = prices[:-1]
        pricing.work[: tree.count] = (net_costs + prices * days).min(axis=(0, 2))
        pricing.least_from[: len(changes) + 1] = [*np.minimum.accumulate(standing[::-1])[::-1], math.inf]


def _balanced_prices(fleet: Array, net_costs: Floats, days: Floats) -> Floats:
    """Return each machine's price a day at one common price for work, as high as the cost of a longer plan allows."""
    sizes = (days.sum(axis=1, keepdims=True) * (days > 0)).sum(axis=0)
    times, stays_on = np.where(days.any(axis=0), days.sum(axis=0), np.inf), fleet["leaves"] == math.inf

    def prices(value: float) -> Floats:
        return np.asarray(np.maximum(0.0, (value * sizes - net_costs.sum(axis=0)) / times))

    low, high = -1e18, 1e18
    for _ in range(120):
        middle = (low + high) / 2
        is_affordable = prices(middle)[stays_on].sum() < fleet["idle_cost"][stays_on].sum()
        low, high = (middle, high) if is_affordable else (low, middle)
    return prices(low) if high < 1e18 else 0.0 * sizes
