"""Proves the cheapest on-time plan of a tiny mine. The search itself is in `exact.py`."""

import math
import threading
from typing import NamedTuple

import numpy as np

from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule
from mineplanner.search.bound import exact
from mineplanner.search.bound.capacity import Capacity
from mineplanner.search.bound.tables import Floats, problem_data
from mineplanner.search.earliest import earliest_of
from mineplanner.search.kernels.records import Array, boxed, new
from mineplanner.search.kernels.workings import Workings
from mineplanner.search.problem_data import ProblemData
from mineplanner.search.timer import Timer

# Counted in steps, about 4 million a second, so that a project always gets the same answer.
MOST_EFFORT, SLICE = 8_000_000, 200_000


class Optimum(NamedTuple):
    """The cheapest on-time plan that was found, if any. Once `is_proved` there is no cheaper one, or none at all."""

    schedule: Schedule | None
    is_proved: bool


def find_optimum(project: Project, cancel: threading.Event) -> Optimum:
    if len(project.to_do) > exact.MOST_WORK or len(project.machines) > exact.MOST_MACHINES or _rewards_detours(project):
        return Optimum(None, False)
    data, workings = problem_data(project), new(Workings)
    proof = _prepared(data)
    while proof.depth >= 0 and proof.effort < MOST_EFFORT and not cancel.is_set():
        exact.search(boxed(data.mine), boxed(workings), boxed(proof), SLICE)
    is_proved = proof.depth < 0 and not proof.is_cut_short
    if proof.best_cost == math.inf:
        return Optimum(None, is_proved)
    timer = Timer(data)
    timer.adopt(proof.best[: proof.count])
    schedule = timer.schedule("improved")
    # At the very edge of the tolerance for dates, rounding may decide otherwise than the checker.
    return Optimum(schedule, is_proved) if schedule.admissible else Optimum(None, False)


def _rewards_detours(project: Project) -> bool:
    """Where moving is cheaper than standing idle, the cheapest plan may wander about, which the search does not try."""
    kinds = {project.type_of(machine.id) for machine in project.machines}
    return any(kind.transport and kind.transport.cost * kind.transport.speed < kind.idle_cost for kind in kinds)


def _prepared(data: ProblemData) -> exact.Proof:
    mine, proof, earliest = data.mine, new(exact.Proof), earliest_of(data.mine).work
    rows = np.flatnonzero(~data.work["is_done"])
    rows = rows[np.argsort(earliest["start"][rows], kind="stable")]
    count, fleet = len(rows), mine.machines[: mine.machine_count + 1]
    proof.count, proof.best_cost = count, math.inf
    proof.work[:count], proof.places[rows] = rows, np.arange(count)
    pins, drives = data.work["pin"][rows, None], mine.drives[np.ix_(fleet["type"], rows)].T
    days = np.where((pins < 0) | (pins == np.arange(len(fleet))), drives["days"], np.inf)
    stretch = np.where(fleet["faces"] > 1, fleet["shared_stretch"], 1.0)
    proof.least_days[:count, : len(fleet)] = days * np.minimum(1.0, stretch)

    uptimes = [Capacity.of_machines([(data.project.stays[machine.id], 1.0)]) for machine in data.machines]
    route_days = (fleet["setup_time"] + data.work["length"].sum() / np.maximum(fleet["speed"], 1e-9))[:-1]
    moved = np.flatnonzero(fleet["transported"])
    proof.longest_transport = max((_with_pauses(uptimes[each], route_days[each]) for each in moved), default=0.0)
    proof.longest_lag = max((lag for work in data.project.to_do for lag in work.lags.values()), default=0.0)
    machine_days = np.stack([days, days * stretch / np.maximum(1, fleet["faces"])])
    _set_pricings(proof, data, drives["cost"], machine_days, uptimes)
    return proof


def _with_pauses(uptime: Capacity, days: float) -> float:
    """Return the longest that so many days of work can take, where the machine can do them at all."""
    spans = (uptime.time_for(uptime.by(time) + days) - time for time in uptime.times[1:].tolist())
    return days + max((min(span, uptime.times[-1]) for span in spans), default=0.0)


def _set_pricings(proof: exact.Proof, data: ProblemData, costs: Floats, days: Floats, uptimes: list[Capacity]) -> None:
    """`costs` are by work and machine. `days` are those of the machine taken up, first by whole or shared."""
    fleet, is_allowed = data.mine.machines[: len(uptimes) + 1], np.isfinite(days)
    days, idle_costs = np.where(is_allowed, days, 0.0), fleet["idle_cost"]
    set_ups = np.minimum(0.0, fleet["setup_cost"] - idle_costs * fleet["setup_time"])
    net_costs = np.where(is_allowed, costs - idle_costs * days + set_ups, np.inf)
    changes = np.unique(np.concatenate([[0.0], *(each.times for each in uptimes)]))
    pricings = [idle_costs]
    if data.mine.idle_until_project_end and uptimes and len(changes) <= exact.MOST_CHANGES:
        best = _balanced_prices(fleet, np.where(is_allowed[0], net_costs[0], 0.0), days[0] * (fleet["faces"] > 0))
        pricings += [best, 0.9 * best, 0.5 * best, 0.0 * best]
    else:
        changes = changes[:1]
    days_up = np.array([*(each.by_each(changes) for each in uptimes), 0.0 * changes])
    proof.pricing_count, proof.changes[: len(changes) + 1] = len(pricings), [*changes, math.inf]
    for row, prices in enumerate(pricings):
        pricing, standing = proof.pricings[row], (idle_costs - prices) @ days_up
        pricing.day[: len(uptimes)] = prices[:-1]
        pricing.work[: proof.count] = (net_costs + prices * days).min(axis=(0, 2))
        pricing.least_from[: len(changes) + 1] = [*np.minimum.accumulate(standing[::-1])[::-1], math.inf]


def _balanced_prices(fleet: Array, net_costs: Floats, days: Floats) -> Floats:
    """Return the worth of each machine's day at one common price for work, as high as a longer plan's cost allows."""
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
