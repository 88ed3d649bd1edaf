"""Turns a project into the kernels' tables."""

from typing import NamedTuple

import numpy as np

from mineplanner.model.fleet import Machine, TransportRates
from mineplanner.model.network import factor_for
from mineplanner.model.project import Project
from mineplanner.search.kernels import tables
from mineplanner.search.kernels.tables import NEVER, NONE, Mine, Table, blank
from mineplanner.search.layout import measure_depths, place_landmarks
from mineplanner.search.prices import Capacities, relax

_NOT_TRANSPORTED = TransportRates(speed=1.0, cost=0.0)
# Waiting is easy for a machine whose idle cost is below this share of the fleet's, for the metres that it drives.
EASY_WAITING = 0.5
BREVITY_POWER = 0.25


class Tabulated(NamedTuple):
    """Headings and crossings keep the project's order; `machines` are in the order in which they get to choose."""

    project: Project
    machines: tuple[Machine, ...]
    mine: Mine


def tabulate(project: Project) -> Tabulated:
    """For a project that can be planned and has something to drive."""
    crossing_rows = {crossing.id: row for row, crossing in enumerate(project.crossings)}
    headings, related = _headings(project, crossing_rows)
    work = _work(project, headings)
    fleet, metre_price = _machines(project, crossing_rows, headings, work)
    order = _order_of_choosing(project, fleet)
    machines, fleet = tuple(project.machines[row] for row in order), fleet[order]
    machine_rows = {machine.id: row for row, machine in enumerate(machines)}
    headings["pin"] = [machine_rows.get(heading.machine or "", NONE) for heading in project.headings]
    _form_pools(fleet, headings)
    _price_headings(headings, fleet, work)
    crossings, links = _network(project, headings)
    mine = blank(tables.MINE)
    parts = {"headings": headings, "crossings": crossings, "links": links, "related": related, "machines": fleet}
    for name, rows in parts.items():
        mine[name][: len(rows)] = rows
    mine["work"][: work.shape[1], : len(work)] = work.T
    mine["heading_count"], mine["crossing_count"], mine["machine_count"] = len(headings), len(crossings), len(fleet)
    mine["date_count"], mine["idle_until_project_end"] = len(project.due_times), project.idle_until == "project_end"
    _set_scales(mine, headings[~headings["driven"]], fleet, metre_price)
    measure_depths(mine)
    place_landmarks(mine)
    return Tabulated(project, machines, mine)


def _headings(project: Project, crossing_rows: dict[str, int]) -> tuple[Table, Table]:
    items = project.headings
    table = np.zeros(len(items), tables.HEADING)
    table["source"] = [crossing_rows[heading.source] for heading in items]
    table["target"] = [crossing_rows[heading.target] for heading in items]
    # A driven heading may be drawn with no length, and a route of 0 m would look like no transport at all.
    table["length"] = [max(project.lengths[heading.id], 1e-9) for heading in items]
    table["due"] = [project.due_times.get(heading.id, NEVER) for heading in items]
    table["release"] = [project.release(heading.not_before) if heading.not_before else 0.0 for heading in items]
    table["one_way"] = [heading.one_way for heading in items]
    table["driven"] = [heading.driven for heading in items]
    rows = {heading.id: row for row, heading in enumerate(items) if not heading.driven}
    pairs = {(rows[heading.id], rows[name]) for heading in project.to_drive for name in heading.after if name in rows}
    later, earlier = np.array(sorted(pairs), np.int64).reshape(-1, 2).T
    table["first_predecessor"], table["end_predecessor"] = _spans(later, len(items))
    table["first_follower"], table["end_follower"] = (ends + len(pairs) for ends in _spans(earlier, len(items)))
    return table, np.concatenate([earlier, later[np.argsort(earlier, kind="stable")]])


def _network(project: Project, headings: Table) -> tuple[Table, Table]:
    here = np.concatenate([headings["source"], headings["target"]])
    links = np.zeros(len(here), tables.LINK)
    links["heading"], links["length"] = np.tile(np.arange(len(headings)), 2), np.tile(headings["length"], 2)
    links["crossing"] = np.concatenate([headings["target"], headings["source"]])
    crossings = np.zeros(len(project.crossings), tables.CROSSING)
    crossings["first_link"], crossings["end_link"] = _spans(here, len(crossings))
    crossings["open_at_start"] = [crossing.id in project.open_at_start for crossing in project.crossings]
    return crossings, links[np.argsort(here, kind="stable")]


def _spans(owners: Table, count: int) -> tuple[Table, Table]:
    """Where each owner's rows begin and end, once they are sorted by owner."""
    sizes = np.bincount(owners, minlength=count)
    return np.cumsum(sizes) - sizes, np.cumsum(sizes)


def _work(project: Project, headings: Table) -> Table:
    kinds = project.machine_types
    rate_factors, cost_factors = np.ones((2, len(headings), len(kinds)))
    allowed = np.ones(rate_factors.shape, bool)
    for row, heading in enumerate(project.headings):
        for factors, factor in ((rate_factors, heading.rate_factor), (cost_factors, heading.cost_factor)):
            if factor != 1:
                factors[row] = [factor_for(factor, kind.id) for kind in kinds] if isinstance(factor, dict) else factor
        if type_ids := (project.type_of(heading.machine).id,) if heading.machine else heading.machine_types:
            allowed[row] = [kind.id in type_ids for kind in kinds]
    work, metres = np.zeros(allowed.shape, tables.WORK), headings["length"][:, None]
    work["days"] = np.where(allowed, metres / (np.array([kind.drive_rate for kind in kinds]) * rate_factors), NEVER)
    work["cost"] = metres * np.array([kind.drive_cost for kind in kinds]) * cost_factors
    return work


def _machines(project: Project, crossing_rows: dict[str, int], headings: Table, work: Table) -> tuple[Table, float]:
    """The fleet's table, and the mean price of a metre, which scales the terms."""
    fleet = np.zeros(len(project.machines), tables.MACHINE)
    for row, machine in zip(fleet, project.machines, strict=True):
        kind = project.type_of(machine.id)
        rates = kind.transport or _NOT_TRANSPORTED
        row["type"], row["transported"] = project.machine_types.index(kind), kind.transport is not None
        row["start"] = crossing_rows.get(machine.start or "", NONE)
        row["available"], row["idle_cost"] = project.release(machine.available_from), kind.idle_cost
        row["speed"], row["transport_cost"] = rates.speed, rates.cost
        row["setup_time"], row["setup_cost"] = rates.setup_time, rates.setup_cost
    drivable = (work["days"] < NEVER) & ~headings["driven"][:, None]
    metres, days, cost = (
        np.where(drivable, figure, 0.0).sum(axis=0)[fleet["type"]]
        for figure in (headings["length"][:, None], work["days"], work["cost"])
    )
    fleet["rate"] = np.divide(metres, days, out=np.zeros(len(fleet)), where=days > 0)
    metre_cost = np.divide(cost, metres, out=np.zeros(len(fleet)), where=days > 0)
    capacities = Capacities(fleet["rate"], metre_cost, fleet["idle_cost"], fleet["available"])
    total_metres = headings["length"][~headings["driven"]].sum()
    prices = relax(capacities, total_metres, idle_until_project_end=project.idle_until == "project_end")
    fleet["steady"], fleet["waiting_cost"], fleet["day_value"] = prices
    fleet["day_cost"] = prices.day_value if project.idle_until == "project_end" else fleet["idle_cost"]
    transport_price = fleet["transport_cost"] + (fleet["day_cost"] - fleet["idle_cost"]) / fleet["speed"]
    fleet["metres_per_cost"] = 1 / np.maximum(transport_price, 1e-12)
    fleet["fast"] = fleet["rate"] >= fleet["rate"].max()
    # Where metres are free or nearly so, idling sets the scale; where all is free, anything does.
    metre_price = max((fleet["rate"] * metre_cost).sum(), fleet["idle_cost"].sum()) / fleet["rate"].sum() or 1.0
    fleet["day_worth"] = fleet["rate"] * metre_price
    fair_idle_cost = EASY_WAITING * fleet["idle_cost"].sum() * fleet["rate"] / fleet["rate"].sum()
    fleet["ease_of_waiting"] = np.maximum(0.0, fair_idle_cost - fleet["idle_cost"]) / np.maximum(fair_idle_cost, 1e-12)
    return fleet, metre_price


def _order_of_choosing(project: Project, fleet: Table) -> Table:
    """Steady machines choose first, and among them those that a lost face would cost a transport."""
    pins = {heading.machine for heading in project.to_drive}
    has_pins = np.array([machine.id in pins for machine in project.machines])
    return np.lexsort((has_pins, fleet["type"], -fleet["rate"], ~fleet["transported"], ~fleet["steady"]))


def _form_pools(fleet: Table, headings: Table) -> None:
    rows = np.arange(len(fleet))
    alone = fleet["transported"] | np.isin(rows, headings["pin"][~headings["driven"]])
    begins = alone | np.roll(alone, 1) | (fleet["type"] != np.roll(fleet["type"], 1)) | (rows == 0)
    pools = np.cumsum(begins)
    fleet["first_in_pool"], fleet["end_of_pool"] = (np.searchsorted(pools, pools, side) for side in ("left", "right"))


def _price_headings(headings: Table, fleet: Table, work: Table) -> None:
    for figure in ("value", "least_cost", "fast_days", "steady_days"):
        headings[figure] = NEVER
    for row, machine in enumerate(fleet):
        own = work[:, machine["type"]]
        allowed = (own["days"] < NEVER) & np.isin(headings["pin"], (NONE, row))
        days = np.where(allowed, own["days"], 0.0)
        offers = {
            "value": own["cost"] + (machine["day_value"] - machine["waiting_cost"]) * days,
            "least_cost": own["cost"],
            "fast_days": days,
            "steady_days": days if machine["steady"] else NEVER,
        }
        for figure, offer in offers.items():
            headings[figure] = np.minimum(headings[figure], np.where(allowed, offer, NEVER))
        headings["exclusivity"] += ~allowed / len(fleet)
    headings["steady_days"] = np.where(headings["steady_days"] < NEVER, headings["steady_days"], headings["fast_days"])
    headings["brevity"] = (headings["fast_days"][~headings["driven"]].mean() / headings["fast_days"]) ** BREVITY_POWER


def _set_scales(mine: Mine, to_drive: Table, fleet: Table, metre_price: float) -> None:
    length, moved = to_drive["length"].mean(), fleet[fleet["transported"]]
    mine["headings_to_drive"], mine["last_release"] = len(to_drive), to_drive["release"].max()
    mine["typical_days"], mine["typical_cost"] = to_drive["fast_days"].mean(), length * metre_price
    mine["fleet_idle_cost"] = fleet["idle_cost"].sum() if mine["idle_until_project_end"] else 0.0
    mine["steady_rate"] = fleet["rate"][fleet["steady"]].sum()
    if len(moved):
        mine["stranding_cost"] = (moved["setup_cost"] + length * moved["transport_cost"]).mean()
