"""A project as arrays: the one form in which the kernels, the bound and the diagnosis read it."""

from collections.abc import Iterable, Mapping
from itertools import accumulate
from math import inf
from typing import NamedTuple

import numpy as np

from mineplanner.model.fleet import Machine, TransportRates
from mineplanner.model.network import factor_for
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive, WorkTask
from mineplanner.search import estimates
from mineplanner.search.kernels.mine import Mine
from mineplanner.search.kernels.records import NEVER, NONE, Array, new

_NOT_TRANSPORTED = TransportRates(speed=1.0, cost=0.0)


class Restrictions(NamedTuple):
    """What a search leaves alone: the machine, direction and order of `kept` work, and the times of `locked` work."""

    kept: tuple[WorkTask, ...] = ()
    locked: frozenset[str] = frozenset()


class ProblemData:
    """For a project with no error and something to do.

    Work and crossings keep the project's order, with jobs after headings. `machines` are in the order in which they
    choose in a trajectory. `prices` are those of the preferences, by term name, and are folded into the costs.
    Timing a given plan needs none of the estimates that are made `for_search`.
    """

    def __init__(
        self,
        project: Project,
        restrictions: Restrictions | None = None,
        prices: Mapping[str, float] | None = None,
        *,
        for_search: bool = True,
    ) -> None:
        self.project, self.mine = project, new(Mine)
        self.work_ids = tuple(project.work_by_id)
        self.work_rows = {name: row for row, name in enumerate(self.work_ids)}
        self.crossing_ids = tuple(project.crossing_by_id)
        self.crossing_rows = {name: row for row, name in enumerate(self.crossing_ids)}
        self._restrictions, self._prices = restrictions or Restrictions(), prices or {}
        mine = self.mine
        mine.heading_count, mine.work_count = len(project.headings), len(self.work_ids)
        mine.crossing_count, mine.machine_count = len(project.crossings), len(project.machines)
        mine.headings_to_drive, mine.work_to_do = len(project.to_drive), len(project.to_do)
        mine.date_count, mine.idle_until_project_end = len(project.due_times), project.idle_until == "project_end"
        self.work = mine.work[: mine.work_count]
        self._pins = {heading.id: heading.machine for heading in project.to_drive if heading.machine}
        self._pins |= {task.heading: task.machine for task in self._restrictions.kept if isinstance(task, Drive)}
        self._fill_work()
        self._fill_links()
        self._fill_network()
        self._fill_drives()
        self.machines = self._fill_fleet(for_search)
        self.machine_rows = {machine.id: row for row, machine in enumerate(self.machines)}
        self.resource_ids = self._fill_resources()
        self._fill_restrictions()
        has_calendars = any(machine.downtime or machine.available_until is not None for machine in self.machines)
        mine.has_plain_timing = not (has_calendars or self.resource_ids or self._restrictions.locked)
        mine.has_plain_fleet = not (has_calendars or any(kind.sharing for kind in project.machine_types))
        if for_search:
            estimates.estimate_work(mine)

    def steps_from(self, other: "ProblemData", steps: Array) -> Array:
        """Return steps of another form of the project, whose machines may be in another order, in this one's terms."""
        own = steps.copy()
        own["machine"] = np.array([*(self.machine_rows[each.id] for each in other.machines), len(self.machines)])[
            steps["machine"]
        ]
        return own

    def _fill_work(self) -> None:
        project, table, rows, count = self.project, self.work, self.crossing_rows, self.mine.heading_count
        headings, places = project.headings, [rows.get(job.at or "", len(rows)) for job in project.jobs]
        table["source"] = [*(rows[heading.source] for heading in headings), *places]
        table["target"] = [*(rows[heading.target] for heading in headings), *places]
        # A driven heading may be drawn with no length, and a route of 0 m would look like no transport at all.
        table["length"][:count] = np.maximum(np.fromiter(project.lengths.values(), float, count), 1e-9)
        table["only_entry"] = np.where(
            [*(each.one_way for each in headings), *[True] * len(places)], table["source"], NONE
        )
        table["is_done"] = [*(heading.driven for heading in headings), *(job.done for job in project.jobs)]
        table["due"] = table["must_end_by"] = NEVER
        self._set("due", project.due_times)
        table["deadline"] = table["due"]
        self._set("deadline", dict.fromkeys(project.targets, NEVER))
        self._set("late_cost", project.targets)
        releases = {work.id: project.release(work.not_before) for work in project.to_do if work.not_before}
        for name in project.holds.keys() & self.work_rows.keys():
            releases[name] = max(releases.get(name, 0.0), project.release(project.holds[name]))
        self._set("release", releases)
        table["margin_price"] = self._prices.get("workload_reserve", 0.0) / max(1, len(project.due_times))
        self.mine.has_priced_dates = bool(project.targets or self._prices.get("workload_reserve"))
        self.mine.least_margin_price = self._prices.get("due_safety", 0.0)
        self.mine.no_spare_face_price = self._prices.get("open_faces", 0.0)

    def _set(self, column: str, values: Mapping[str, float]) -> None:
        self.work[column][[self.work_rows[name] for name in values]] = list(values.values())

    def _fill_links(self) -> None:
        """Fill in `after`. Kept work also follows the kept work before it on its machine, which holds its order."""
        rows, is_done, table = self.work_rows, self.work["is_done"].tolist(), self.work
        lags = {
            (rows[work.id], rows[name]): work.lags.get(name, 0.0)
            for work in self.project.to_do
            for name in work.after
            if not is_done[rows[name]]
        }
        last_kept: dict[str, int] = {}
        for task in self._restrictions.kept:
            if isinstance(task, Drive) and not task.shared:
                if task.machine in last_kept:
                    lags.setdefault((rows[task.heading], last_kept[task.machine]), 0.0)
                last_kept[task.machine] = rows[task.heading]
        pairs = sorted(lags)
        later, earlier = np.array(pairs, np.int64).reshape(-1, 2).T
        table["first_predecessor"], table["end_predecessor"] = _spans(later, len(table))
        table["first_follower"], table["end_follower"] = (ends + len(pairs) for ends in _spans(earlier, len(table)))
        self.mine.related[: 2 * len(pairs)] = np.concatenate([earlier, later[np.argsort(earlier, kind="stable")]])
        self.mine.lags[: len(pairs)] = [lags[pair] for pair in pairs]

    def _fill_network(self) -> None:
        mine, project, count = self.mine, self.project, self.mine.heading_count
        headings, crossings = self.work[:count], mine.crossings[: mine.crossing_count + 1]
        here = np.concatenate([headings["source"], headings["target"]])
        order, links = np.argsort(here, kind="stable"), mine.links[: len(here)]
        links["heading"], links["length"] = np.tile(np.arange(count), 2)[order], np.tile(headings["length"], 2)[order]
        links["crossing"] = np.concatenate([headings["target"], headings["source"]])[order]
        crossings["first_link"], crossings["end_link"] = _spans(here, len(crossings))
        crossings["open_at_start"][
            [len(crossings) - 1, *(self.crossing_rows[name] for name in project.open_at_start)]
        ] = True
        jobs = count + np.flatnonzero(~self.work["is_done"][count:])
        crossings["first_job"], crossings["end_job"] = _spans(self.work["source"][jobs], len(crossings))
        mine.jobs_at[: len(jobs)] = jobs[np.argsort(self.work["source"][jobs], kind="stable")]

    def _fill_drives(self) -> None:
        project, mine, kinds, count = self.project, self.mine, self.project.machine_types, self.mine.heading_count
        rate_factors, cost_factors = np.ones((2, len(kinds), count))
        allowed, closed = np.ones(rate_factors.shape, bool), mine.closed[: len(kinds), :count]
        for row, heading in enumerate(project.headings):
            if heading.rate_factor != 1 or heading.cost_factor != 1:
                rate_factors[:, row] = [factor_for(heading.rate_factor, kind.id) for kind in kinds]
                cost_factors[:, row] = [factor_for(heading.cost_factor, kind.id) for kind in kinds]
            if type_ids := (project.type_of(heading.machine).id,) if heading.machine else heading.machine_types:
                allowed[:, row] = [kind.id in type_ids for kind in kinds]
            if heading.closed_to:
                closed[:, row] = [kind.id in heading.closed_to for kind in kinds]
        for number, kind in enumerate(kinds):
            steep = [self.work_rows[name] for name in project.too_steep[kind.id]]
            allowed[number, steep], closed[number, steep] = False, True
        mine.has_closures = bool(closed.any())
        drives, metres = mine.drives[: len(kinds) + 1, : mine.work_count], self.work["length"][:count]
        rates, costs = np.array([(kind.drive_rate, kind.drive_cost) for kind in kinds]).reshape(-1, 2).T[:, :, None]
        drives["days"] = NEVER
        drives["days"][:-1, :count] = np.where(allowed, metres / (rates * rate_factors), NEVER)
        drives["cost"][:-1, :count] = metres * costs * cost_factors * (1 + self._prices.get("prefer_cheap", 0.0))
        drives["days"][-1, count:] = [job.days for job in project.jobs]

    def _fill_fleet(self, for_search: bool) -> tuple[Machine, ...]:
        project, mine = self.project, self.mine
        rows, type_rows = (
            mine.machines[: mine.machine_count + 1],
            {name: row for row, name in enumerate(project.type_by_id)},
        )
        fleet, machines = rows[:-1], project.machines
        kinds = [project.type_by_id[machine.type] for machine in machines]
        rates = [kind.transport or _NOT_TRANSPORTED for kind in kinds]
        stays = [project.stays[machine.id] for machine in machines]
        rows["type"] = [*(type_rows[machine.type] for machine in machines), len(type_rows)]
        rows["start"] = [*(self.crossing_rows.get(machine.start or "", NONE) for machine in machines), NONE]
        rows["leaves"] = [*(stay.leaves for stay in stays), NEVER]
        fleet["arrives"] = [stay.arrives for stay in stays]
        fleet["transported"] = [kind.transport is not None for kind in kinds]
        fleet["idle_cost"] = [kind.idle_cost * (1 + self._prices.get("keep_busy", 0.0)) for kind in kinds]
        fleet["speed"] = [each.speed for each in rates]
        fleet["transport_cost"] = [each.cost + self._prices.get("avoid_transport", 0.0) for each in rates]
        fleet["setup_time"], fleet["setup_cost"] = (
            [each.setup_time for each in rates],
            [each.setup_cost for each in rates],
        )
        fleet["faces"] = [kind.faces for kind in kinds]
        fleet["shared_stretch"] = [kind.drive_rate / kind.sharing.rate if kind.sharing else 1.0 for kind in kinds]
        fleet["first_downtime"], fleet["end_downtime"] = row_ranges(len(stay.downtime) for stay in stays)
        spans = [
            (start, end, before)
            for stay in stays
            for (start, end), before in zip(
                stay.downtime, accumulate((b - a for a, b in stay.downtime), initial=0.0), strict=False
            )
        ]
        mine.downtime[: len(spans)] = spans
        if for_search:
            estimates.estimate_fleet(mine)

        # Baseload machines choose first, and among them those that a lost face would cost a transport.
        has_pins = np.isin([machine.id for machine in machines], list(self._pins.values()))
        has_calendar = (fleet["first_downtime"] < fleet["end_downtime"]) | (fleet["leaves"] < NEVER)
        alone = has_pins | has_calendar | fleet["transported"] | (fleet["faces"] > 1)
        order = np.lexsort((alone, fleet["type"], -fleet["rate"], ~fleet["transported"], ~fleet["baseload"]))
        fleet[:], alone = fleet[order], np.append(alone[order], True)
        pools = np.cumsum(alone | np.roll(alone, 1) | (rows["type"] != np.roll(rows["type"], 1)))
        rows["first_in_pool"], rows["end_of_pool"] = (np.searchsorted(pools, pools, side) for side in ("left", "right"))
        return tuple(machines[row] for row in order)

    def _fill_resources(self) -> tuple[str, ...]:
        """Return the ids of the resources that can bind. Those with no limit or no use are left out."""
        project, mine = self.project, self.mine
        used = {name for work in project.to_do for name in work.uses} if project.resources else set()
        profiles = {each.id: project.capacities(each) for each in project.resources if each.id in used}
        profiles = {name: steps for name, steps in profiles.items() if any(capacity < inf for _, capacity in steps)}
        if not profiles:
            return ()
        rows, mine.resource_count = {name: row for row, name in enumerate(profiles)}, len(profiles)
        holders = {work.id for work in project.to_do} - {job.id for job in project.jobs if job.days == 0}
        uses = [
            [
                (amount, rows[name], project.resource_by_id[name].per_day)
                for name, amount in work.uses.items()
                if amount and name in rows
            ]
            if work.id in holders
            else []
            for work in project.work_by_id.values()
        ]
        self.work["first_use"], self.work["end_use"] = row_ranges(map(len, uses))
        count, resources = sum(map(len, uses)), mine.resources[: len(rows)]
        mine.uses[:count] = [use for own in uses for use in own]
        resources["first_capacity"], resources["end_capacity"] = row_ranges(map(len, profiles.values()))
        mine.capacities[: resources["end_capacity"][-1]] = [step for steps in profiles.values() for step in steps]
        levels = 2 * np.bincount(mine.uses["resource"][:count], minlength=len(rows)) + [
            len(each) + 1 for each in profiles.values()
        ]
        resources["first_level"] = row_ranges(levels)[0]
        return tuple(rows)

    def _fill_restrictions(self) -> None:
        self.work["pin"] = NONE
        self._set("pin", {name: self.machine_rows[machine] for name, machine in self._pins.items()})
        kept = self._restrictions.kept
        self._set("is_kept", {task.work: True for task in kept})
        self._set(
            "only_entry", {task.work: self.crossing_rows[task.source] for task in kept if isinstance(task, Drive)}
        )
        self._set("release", {task.work: task.start for task in kept if task.work in self._restrictions.locked})
        self._set("must_end_by", {task.work: task.end for task in kept if task.work in self._restrictions.locked})


def row_ranges(sizes: Iterable[int]) -> tuple[Array, Array]:
    """Return where each of these runs of rows begins and ends, one after the other."""
    counts = np.fromiter(sizes, np.int64)
    return np.cumsum(counts) - counts, np.cumsum(counts)


def _spans(owners: Array, count: int) -> tuple[Array, Array]:
    """Return where each owner's rows begin and end, once they are sorted by owner."""
    return row_ranges(np.bincount(owners, minlength=count).tolist())
