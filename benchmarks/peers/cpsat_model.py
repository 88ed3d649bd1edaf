"""The mine as a constraint programme for OR-Tools CP-SAT, with a given plan as its complete hint.

Optional intervals, a circuit for each transported machine, a cumulative for each pool of like crews, an opening heading
for each crossing, and lateness as a penalty. Small mines get exact routes. In larger ones a transport is priced on the
finished mine, and a machine goes on only to the nearest faces or as in the hint, or the model would not fit in memory.
"""

import math
from collections import defaultdict
from itertools import pairwise
from typing import Any, NamedTuple

import networkx as nx
from ortools.sat.python import cp_model

from benchmarks.peers.timing import mine_graph
from mineplanner.model.fleet import Machine, TransportRates
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive, Schedule, Transport

TICKS_PER_DAY = 100
MOST_HEADINGS_WITH_EXACT_ROUTES = 15
MOST_ARCS = 10_000
FEWEST_SUCCESSORS = 4
# A day late costs as much as this many days of the whole fleet's driving.
LATENESS_PENALTY = 10

Pool = tuple[Machine, ...]


class Job(NamedTuple):
    """A heading with a direction."""

    heading: str
    source: str
    target: str


def ticks(days: float) -> int:
    return math.ceil(days * TICKS_PER_DAY - 1e-6)


class MineModel:
    def __init__(self, project: Project, hint: Schedule) -> None:
        if project.idle_until != "project_end":
            raise ValueError("the constraint programme counts idle time until the project's end only")
        self.project, self._hint = project, hint
        self.model = cp_model.CpModel()
        self._horizon = 3 * ticks(hint.makespan)
        self.has_exact_routes = len(project.to_drive) <= MOST_HEADINGS_WITH_EXACT_ROUTES
        self._costs: list[Any] = []
        self._jobs = [
            Job(heading.id, source, heading.other_end(source))
            for heading in project.to_drive
            for source in dict.fromkeys(heading.starting_ends)
        ]
        self.start = {name: self._time(drive.start) for name, drive in hint.drives.items()}
        self._end = {name: self._time(drive.end) for name, drive in hint.drives.items()}
        self._makespan = self._time(hint.makespan)
        self.chosen: dict[tuple[Pool, Job], Any] = {}
        self._hinted_transport = {
            (move.machine, following.heading): move
            for machine in project.machines
            for move, following in pairwise(hint.tasks_of(machine.id))
            if isinstance(move, Transport) and isinstance(following, Drive)
        }
        self._build()

    def _build(self) -> None:
        for pool in _pools(self.project):
            self._add_pool(pool)
        self._add_order()
        self._add_lateness()
        idle_rate = sum(self.project.type_of(machine.id).idle_cost for machine in self.project.machines)
        self.model.minimize(sum(self._costs) + round(idle_rate / TICKS_PER_DAY) * self._makespan)

    def _time(self, hinted_days: float) -> Any:
        variable = self.model.new_int_var(0, self._horizon, "")
        self.model.add_hint(variable, ticks(hinted_days))
        return variable

    def _choice(self, hinted: bool) -> Any:
        variable = self.model.new_bool_var("")
        self.model.add_hint(variable, hinted)
        return variable

    def _add_pool(self, pool: Pool) -> None:
        project, machine = self.project, pool[0]
        kind, arrival = project.type_of(machine.id), ticks(project.release(machine.available_from))
        jobs = [job for job in self._jobs if machine.may_drive(project.heading_by_id[job.heading])]
        intervals, work = [], []
        for job in jobs:
            heading, metres = project.heading_by_id[job.heading], project.lengths[job.heading]
            days, hinted = kind.days_for(heading, metres), self._hint.drives[job.heading]
            chosen = self._choice(project.machine_by_id[hinted.machine] in pool and hinted.source == job.source)
            start, end = self.start[job.heading], self._end[job.heading]
            self.chosen[pool, job] = chosen
            self.model.add(start >= arrival).only_enforce_if(chosen)
            intervals.append(self.model.new_optional_interval_var(start, ticks(days), end, chosen, ""))
            work.append(ticks(days) * chosen)
            self._costs.append(round(kind.cost_for(heading, metres) - kind.idle_cost * days) * chosen)
        self.model.add_cumulative(intervals, [1] * len(intervals), len(pool))
        if kind.transport:
            work += self._add_tour(machine, kind.transport, jobs)
        # Implied, but it gives the solver's linear relaxation the price of the makespan.
        self.model.add(sum(work) <= len(pool) * self._makespan)

    def _add_tour(self, machine: Machine, rates: TransportRates, jobs: list[Job]) -> list[Any]:
        """Returns the ticks that the machine spends in transport."""
        tour = [task for task in self._hint.tasks_of(machine.id) if isinstance(task, Drive)]
        hinted = set(pairwise([None, *(Job(drive.heading, drive.source, drive.target) for drive in tour), None]))
        node = {job: number for number, job in enumerate([None, *jobs])}
        arcs = [(node[job], node[job], ~self.chosen[(machine,), job]) for job in jobs]
        arcs += [(node[job], 0, self._choice((job, None) in hinted)) for job in node]
        arrivals: dict[str, list[tuple[Job | None, Job, Any]]] = defaultdict(list)
        travel = []
        for before, job, metres in self._successions(machine, jobs, hinted):
            follows = self._choice((before, job) in hinted)
            arcs.append((node[before], node[job], follows))
            arrivals[job.heading].append((before, job, follows))
            days = rates.days_for(metres) if metres else 0.0
            self.model.add(self.start[job.heading] >= self._free(machine, before) + ticks(days)).only_enforce_if(
                follows
            )
            travel.append(ticks(days) * follows)
            if metres:
                priced = 0.0 if self.has_exact_routes else metres  # an exact route pays for its own metres
                self._charge(machine, follows, rates.cost_for(priced), rates.days_for(priced))
        self.model.add_circuit(arcs)
        if self.has_exact_routes:
            for name, ways_in in arrivals.items():
                self._add_route(machine, rates, name, ways_in)
        return travel

    def _charge(self, machine: Machine, chosen: Any, cost: float, days: float) -> None:
        self._costs.append(round(cost - self.project.type_of(machine.id).idle_cost * days) * chosen)

    def _free(self, machine: Machine, before: Job | None) -> Any:
        return self._end[before.heading] if before else ticks(self.project.release(machine.available_from))

    def _successions(
        self, machine: Machine, jobs: list[Job], hinted: set[tuple[Job | None, Job | None]]
    ) -> list[tuple[Job | None, Job, float]]:
        """Which job may follow which, with the metres between them in the finished mine."""
        transported = sum(self.project.type_of(each.id).transport is not None for each in self.project.machines)
        most = max(FEWEST_SUCCESSORS, MOST_ARCS // (transported * max(1, len(jobs))))
        graph, hinted_next = mine_graph(self.project), dict(hinted)
        ending_at: dict[str | None, list[Job | None]] = defaultdict(list, {machine.start: [None]})
        for job in jobs:
            ending_at[job.target].append(job)
        successions = []
        for place, befores in ending_at.items():
            metres = nx.single_source_dijkstra_path_length(graph, place, weight="metres")
            nearest = sorted((job for job in jobs if job.source in metres), key=lambda job: metres[job.source])
            for before in befores:
                for following in dict.fromkeys(
                    [*(nearest[: most + 1] if before else nearest), hinted_next.get(before)]
                ):
                    if following and not (before and before.heading == following.heading):
                        successions.append((before, following, metres[following.source]))
        return successions

    def _add_route(
        self, machine: Machine, rates: TransportRates, name: str, ways_in: list[tuple[Job | None, Job, Any]]
    ) -> None:
        """The way to one heading, as a flow through the headings that are finished when the machine leaves."""
        hinted = self._hinted_transport.get((machine.id, name))
        leaving = self._time(hinted.start if hinted else self._hint.drives[name].start)
        outflow: dict[str | None, list[Any]] = defaultdict(list)
        travel = []
        for before, job, follows in ways_in:
            place = before.target if before else machine.start
            self.model.add(leaving >= self._free(machine, before)).only_enforce_if(follows)
            if place != job.source:
                outflow[place].append(-follows)
                outflow[job.source].append(follows)
                travel.append(ticks(rates.setup_time) * follows)
        hinted_hops = self._hops(hinted) if hinted else set()
        for heading in self.project.headings:
            metres = self.project.lengths[heading.id]
            for source in dict.fromkeys((heading.source, heading.target)):
                passes = self._choice((heading.id, source) in hinted_hops)
                self.model.add(leaving >= self._end.get(heading.id, 0)).only_enforce_if(passes)
                outflow[source].append(passes)
                outflow[heading.other_end(source)].append(-passes)
                travel.append(ticks(metres / rates.speed) * passes)
                self._charge(machine, passes, metres * rates.cost, metres / rates.speed)
        for terms in outflow.values():
            self.model.add(sum(terms) == 0)
        self.model.add(self.start[name] >= leaving + sum(travel))

    def _hops(self, move: Transport) -> set[tuple[str, str]]:
        hops, place = set(), move.source
        for name in move.route:
            hops.add((name, place))
            place = self.project.heading_by_id[name].other_end(place)
        return hops

    def _add_order(self) -> None:
        project, model = self.project, self.model
        of_job: dict[Job, list[Any]] = defaultdict(list)
        for (_, job), chosen in self.chosen.items():
            of_job[job].append(chosen)
        opened = {crossing: self._add_opening(crossing) for crossing in project.crossing_by_id}
        directions: dict[str, list[Any]] = defaultdict(list)
        for job, choices in of_job.items():
            taken = self._choice(self._hint.drives[job.heading].source == job.source)
            directions[job.heading].append(taken)
            model.add(sum(choices) == taken)
            model.add(self.start[job.heading] >= opened[job.source]).only_enforce_if(taken)
        for heading in project.to_drive:
            model.add_exactly_one(directions[heading.id])
            model.add(self._makespan >= self._end[heading.id])
            model.add(self.start[heading.id] >= ticks(project.release(heading.not_before)))
            for name in heading.after:
                model.add(self.start[heading.id] >= self._end.get(name, 0))

    def _add_opening(self, crossing: str) -> Any:
        names = [heading.id for heading in self.project.headings_at[crossing]]
        if crossing in self.project.open_at_start or not names:
            return 0
        first = min(names, key=lambda name: self._hint.drives[name].end)
        opened = self._time(self._hint.drives[first].end)
        openers = {name: self._choice(name == first) for name in names}
        self.model.add_exactly_one(openers.values())
        for name, opens in openers.items():
            self.model.add(opened == self._end[name]).only_enforce_if(opens)
        return opened

    def _add_lateness(self) -> None:
        kinds = [self.project.type_of(machine.id) for machine in self.project.machines]
        per_tick = round(LATENESS_PENALTY * sum(kind.drive_rate * kind.drive_cost for kind in kinds) / TICKS_PER_DAY)
        for name, due in self.project.due_times.items():
            late = self._time(max(0.0, self._hint.drives[name].end - due))
            self.model.add(late >= self._end[name] - ticks(due))
            self._costs.append(per_tick * late)


def _pools(project: Project) -> list[Pool]:
    """Crews that cannot be told apart share a pool, which spares the solver their permutations."""
    pinned = {heading.machine for heading in project.to_drive}
    pools: dict[object, list[Machine]] = defaultdict(list)
    for machine in project.machines:
        stands_alone = project.type_of(machine.id).transport or machine.id in pinned
        pools[machine.id if stands_alone else (machine.type, machine.available_from)].append(machine)
    return [tuple(pool) for pool in pools.values()]
