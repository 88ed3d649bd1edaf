"""What the search takes for granted before it starts: prices, scales, and the shape of the network.

The prices come from the relaxation behind Q̂, in which metres flow to any machine, with no network and no dates. Each
day of the project costs the whole fleet's idle rate, so machines are taken on, cheapest net price first, for as long
as that lowers the price of a metre. These are the baseload machines; the others pay only where a date needs them.
"""

import numpy as np

from mineplanner.search.earliest import earliest_times
from mineplanner.search.kernels.mine import LANDMARKS, Mine
from mineplanner.search.kernels.records import NEVER, NONE, Array, boxed, new
from mineplanner.search.kernels.routes import label_distances
from mineplanner.search.kernels.workings import Workings

# Waiting is easy for a machine whose idle cost is below this share of the fleet's, for the metres that it drives.
EASY_WAITING = 0.5
SHORTNESS_POWER = 0.25


def estimate_fleet(mine: Mine) -> None:
    """Fill in each machine's rate and prices, and the cost of typical work."""
    fleet, work = mine.machines[: mine.machine_count], mine.work[: mine.heading_count]
    mine.machines["metres_per_cost"][: mine.machine_count + 1] = 1.0
    if not mine.headings_to_drive:
        return
    drives = mine.drives[: fleet["type"].max() + 1, : mine.heading_count]
    drivable = (drives["days"] < NEVER) & ~work["is_done"]
    metres, days, cost = (
        np.where(drivable, figure, 0.0).sum(axis=1)[fleet["type"]]
        for figure in (work["length"], drives["days"], drives["cost"])
    )
    fleet["rate"] = np.divide(metres, days * _sharing_factor(fleet), out=np.zeros(len(fleet)), where=days > 0)
    metre_cost = np.divide(cost, metres, out=np.zeros(len(fleet)), where=days > 0)
    to_drive = work["length"][~work["is_done"]]
    _relax(fleet, metre_cost, to_drive.sum(), mine.idle_until_project_end)
    fleet["day_cost"] = fleet["day_value"] if mine.idle_until_project_end else fleet["idle_cost"]
    transport_price = fleet["transport_cost"] + (fleet["day_cost"] - fleet["idle_cost"]) / fleet["speed"]
    fleet["metres_per_cost"] = 1 / np.maximum(transport_price, 1e-12)
    fleet["fast"] = fleet["rate"] >= fleet["rate"].max()
    # Where metres are free or nearly so, idling sets the scale; where all is free, anything does.
    metre_price = max((fleet["rate"] * metre_cost).sum(), fleet["idle_cost"].sum()) / fleet["rate"].sum() or 1.0
    fleet["day_worth"] = fleet["rate"] * metre_price
    fair_idle_cost = EASY_WAITING * fleet["idle_cost"].sum() * fleet["rate"] / fleet["rate"].sum()
    fleet["ease_of_waiting"] = np.maximum(0.0, fair_idle_cost - fleet["idle_cost"]) / np.maximum(fair_idle_cost, 1e-12)
    mine.typical_cost = to_drive.mean() * metre_price
    mine.fleet_idle_cost = fleet["idle_cost"].sum() if mine.idle_until_project_end else 0.0
    mine.baseload_rate = fleet["rate"][fleet["baseload"]].sum()
    if len(moved := fleet[fleet["transported"]]):
        mine.stranding_cost = (moved["setup_cost"] + to_drive.mean() * moved["transport_cost"]).mean()


def _sharing_factor(fleet: Array) -> Array:
    """Return the share of its days that a machine needs for the same metres when it shares itself, if that is less."""
    share: Array = np.minimum(1.0, fleet["shared_stretch"] / fleet["faces"])
    return share


def _relax(fleet: Array, metre_cost: Array, metres: float, idle_until_project_end: bool) -> None:
    can_work, idle_cost, arrives = fleet["rate"] > 0, fleet["idle_cost"], fleet["arrives"]
    rate = np.where(can_work, fleet["rate"], 1.0)
    if not idle_until_project_end:
        # Only the cheapest machines go on working, and only a machine that will work again pays for waiting.
        fleet["baseload"] = can_work & (metre_cost <= metre_cost[can_work].min() * (1 + 1e-9))
        fleet["waiting_cost"] = fleet["day_value"] = np.where(fleet["baseload"], idle_cost, 0.0)
        return
    net_price, baseload = metre_cost - idle_cost / rate, fleet["baseload"]
    metre_price = duration = np.inf
    for machine in np.lexsort((arrives, net_price)):
        if can_work[machine] and net_price[machine] <= metre_price and arrives[machine] < duration:
            baseload[machine] = True
            metre_price = (idle_cost.sum() + (rate * net_price)[baseload].sum()) / rate[baseload].sum()
            duration = (metres + (rate * arrives)[baseload].sum()) / rate[baseload].sum()
    fleet["waiting_cost"] = idle_cost
    fleet["day_value"] = np.where(baseload, rate * np.maximum(0.0, metre_price - net_price), 0.0)


def estimate_work(mine: Mine) -> None:
    """Fill in what each piece of work is worth and how long it takes, and what lies behind each crossing."""
    work, rows = mine.work[: mine.work_count], mine.machines[: mine.machine_count + 1]
    for figure in ("value", "least_cost", "fast_days", "baseload_days"):
        work[figure] = NEVER
    for row, (machine, sharing_factor) in enumerate(zip(rows, np.append(_sharing_factor(rows[:-1]), 1.0), strict=True)):
        own = mine.drives[machine["type"], : len(work)]
        allowed = (own["days"] < NEVER) & ((work["pin"] == NONE) | (work["pin"] == row))
        days = np.where(allowed, own["days"], 0.0)
        offers = {
            "value": own["cost"] + (machine["day_value"] - machine["waiting_cost"]) * days * sharing_factor,
            "least_cost": own["cost"],
            "fast_days": days,
            "baseload_days": days if machine["baseload"] else NEVER,
        }
        for figure, offer in offers.items():
            work[figure] = np.minimum(work[figure], np.where(allowed, offer, NEVER))
        if row < mine.machine_count:
            work["exclusivity"] += ~allowed / mine.machine_count
    work["baseload_days"] = np.where(work["baseload_days"] < NEVER, work["baseload_days"], work["fast_days"])
    typical = work[: mine.heading_count] if mine.headings_to_drive else work
    mine.typical_days = typical["fast_days"][~typical["is_done"]].mean() or 1.0
    if not mine.headings_to_drive:
        mine.typical_cost = mine.typical_days * (work["late_cost"].max() or 1.0)
    headings = work[: mine.heading_count]
    headings["shortness"] = (mine.typical_days / headings["fast_days"]) ** SHORTNESS_POWER
    waits_long = mine.work_count > mine.heading_count or mine.lags[: work["end_predecessor"][-1]].any()
    mine.last_release = NEVER if waits_long else work["release"].max()
    _measure_depths(mine)
    if rows["transported"].any() and mine.heading_count:
        _place_landmarks(mine)


def _measure_depths(mine: Mine) -> None:
    """Drive the mine with unlimited fast machines, to see what rules hold up and what lies behind each crossing."""
    work, (times, opening) = mine.work[: mine.work_count], earliest_times(mine, with_stays=False)
    rows = np.flatnonzero(times["entry"] != NONE)
    entries, finishes = times["entry"][rows], times["finish"][rows]
    work["way_days"] = work["fast_days"]
    work["way_days"][rows] += np.maximum(0.0, finishes - work["fast_days"][rows] - opening[entries])
    exits = work["source"][rows] + work["target"][rows] - entries
    candidates = np.flatnonzero((finishes == opening[exits]) & (exits != entries))
    openers = candidates[np.unique(exits[candidates], return_index=True)[1]]
    openers = openers[np.argsort(-finishes[openers], kind="stable")]
    days_beyond = [0.0] * mine.crossing_count
    for entry, far_end, days in zip(
        *(each[openers].tolist() for each in (entries, exits, work["baseload_days"][rows])), strict=True
    ):
        days_beyond[entry] = max(days_beyond[entry], days_beyond[far_end] + days)
    mine.crossings["days_beyond"][: mine.crossing_count] = days_beyond


def _place_landmarks(mine: Mine) -> None:
    """Choose each landmark as the crossing farthest from those before it."""
    workings, count = new(Workings), mine.crossing_count  # new workings have every heading finished at time 0
    labels = workings.dijkstra.labels[:count]
    nearest = np.full(count, NEVER)
    landmark = int(mine.work[0].source)
    for column in range(-1, LANDMARKS):  # the first search only finds a far corner to begin with
        label_distances(boxed(mine), boxed(workings), landmark)
        metres = np.where(labels["search"] == workings.dijkstra.search, labels["distance"], 0.0)
        if column >= 0:
            mine.landmarks[:count, column] = metres
            nearest = np.minimum(nearest, metres)
        landmark = int(np.argmax(nearest if column >= 0 else metres))
