"""Times a list of orders as early as the rules allow. It carries a plan over to a mine that has changed."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from heapq import nsmallest
from itertools import pairwise
from typing import NamedTuple

import networkx as nx

from mineplanner.model.fleet import Machine
from mineplanner.model.network import Heading
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive, Schedule, Task, Transport

# Finding a route is the dear part, so only the most promising machines for a heading get one.
MOST_ROUTED = 3


class Order(NamedTuple):
    """A heading to drive. Its machine, end and route are wishes, kept wherever the rules allow."""

    heading: str
    machine: str | None = None
    source: str | None = None
    route: tuple[str, ...] = ()


def orders_of(plan: Schedule) -> list[Order]:
    routes = {
        drive.heading: move.route
        for machine in {move.machine for move in plan.transports}
        for move, drive in pairwise(plan.tasks_of(machine))
        if isinstance(move, Transport) and isinstance(drive, Drive)
    }
    drives = plan.drives.values()
    return [Order(each.heading, each.machine, each.source, routes.get(each.heading, ())) for each in drives]


class Sequencer:
    """A plan in the making, after tasks that are fixed. Nothing new starts before `earliest`.

    `firsts` has, by machine, the order that it must carry out before any other.
    """

    def __init__(
        self, project: Project, firsts: Mapping[str, Order], past: Sequence[Task] = (), earliest: float = 0.0
    ) -> None:
        self._project = project
        self._firsts = dict(firsts)
        self._tasks: list[Task] = []
        self._free = {each.id: max(earliest, project.release(each.available_from)) for each in project.machines}
        self._place = {each.id: each.start for each in project.machines}
        self._opened = dict.fromkeys(project.open_at_start, 0.0)
        self._finished: dict[str, float] = {}
        self._roads = nx.MultiGraph()
        self._parts = nx.utils.UnionFind()
        for heading in project.headings:
            if heading.driven:
                self._finish(heading, 0.0)
        self._add(past)

    def completed(self, orders: Iterable[Order]) -> list[Task] | None:
        """All tasks, with every heading driven; none if that cannot be done. An order waits until it is possible."""
        wanted = {order.heading: order for order in orders} | {each.heading: each for each in self._firsts.values()}
        left = {each.id: None for each in self._project.to_drive if each.id not in self._finished}
        waiting: list[Order] = []
        for name in (*(name for name in wanted if name in left), *(name for name in left if name not in wanted)):
            waiting = self._carry_out([*waiting, wanted.get(name, Order(name))])
        while waiting:
            promised = {order.heading for order in self._firsts.values()}
            loosened = (order for order in waiting if order.heading not in promised and self._try(Order(order.heading)))
            if (done := next(loosened, None)) is None:
                return None
            waiting = self._carry_out([order for order in waiting if order is not done])
        return self._tasks

    def _carry_out(self, orders: list[Order]) -> list[Order]:
        """Returns those that still have to wait."""
        while len(left := [order for order in orders if not self._try(order)]) < len(orders):
            orders = left
        return orders

    def _try(self, order: Order) -> bool:
        heading = self._project.heading_by_id[order.heading]
        if any(name not in self._finished for name in heading.after):
            return False
        choices = nsmallest(MOST_ROUTED, self._choices(order, heading), lambda each: self._soonest_end(heading, *each))
        if choices:
            ways = (self._way(machine, heading, source, order.route) for machine, source in choices)
            self._add(min(ways, key=lambda tasks: tasks[-1].end))
            self._firsts.pop(self._tasks[-1].machine, None)
        return bool(choices)

    def _soonest_end(self, heading: Heading, machine: Machine, source: str) -> float:
        days = self._project.type_of(machine.id).days_for(heading, self._project.lengths[heading.id])
        return max(self._free[machine.id], self._opened[source]) + days

    def _choices(self, order: Order, heading: Heading) -> Iterator[tuple[Machine, str]]:
        wished = self._project.machine_by_id.get(order.machine or "")
        machines = (wished,) if wished and wished.may_drive(heading) else self._project.machines
        for source in (order.source,) if order.source in heading.starting_ends else heading.starting_ends:
            for machine in machines if source in self._opened else ():
                is_free = self._firsts.get(machine.id, order).heading == heading.id
                if is_free and machine.may_drive(heading) and self._can_get_to(machine, source):
                    yield machine, source

    def _can_get_to(self, machine: Machine, crossing: str) -> bool:
        is_crew = self._project.type_of(machine.id).transport is None
        return is_crew or self._parts[self._place[machine.id]] == self._parts[crossing]

    def _way(self, machine: Machine, heading: Heading, source: str, route: tuple[str, ...]) -> list[Task]:
        """The drive, after the transport that it needs."""
        project, kind = self._project, self._project.type_of(machine.id)
        free, place = self._free[machine.id], self._place[machine.id]
        moves: list[Task] = []
        if kind.transport and place is not None and place != source:
            for each in self._routes(route, place, source, free):
                leaves = max(free, *(self._finished[step] for step in each))
                arrives = leaves + kind.transport.days_for(project.metres_of(each))
                moves.append(Transport(machine.id, each, place, source, leaves, arrives))
            moves = [min(moves, key=lambda move: move.end)]
            free = moves[0].end
        awaited = (self._finished[name] for name in heading.after)
        start = max(free, self._opened[source], project.release(heading.not_before), *awaited)
        end = start + kind.days_for(heading, project.lengths[heading.id])
        return [*moves, Drive(machine.id, heading.id, source, heading.other_end(source), start, end)]

    def _routes(self, wished: tuple[str, ...], place: str, goal: str, time: float) -> list[tuple[str, ...]]:
        """The wished one, or else the shortest of all and the shortest that needs no waiting."""
        if route := self._walked(wished, place, goal):
            return [route]
        return [route for by in (math.inf, time) if (route := self._shortest(place, goal, by))]

    def _walked(self, headings: tuple[str, ...], place: str, goal: str) -> tuple[str, ...]:
        """Those of the headings that lead to the goal, in walking order: they may come from a mine split otherwise."""
        unused, route = set(headings) & self._finished.keys(), []
        while place != goal:
            if (step := next((each for each in self._project.headings_at[place] if each.id in unused), None)) is None:
                return ()
            unused.remove(step.id)
            route.append(step.id)
            place = step.other_end(place)
        return tuple(route)

    def _shortest(self, place: str, goal: str, by: float) -> tuple[str, ...]:
        def best_of(parallel: Iterable[str]) -> tuple[float | None, str]:
            lengths = self._project.lengths
            return min(((lengths[name], name) for name in parallel if self._finished[name] <= by), default=(None, ""))

        try:
            _, path = nx.bidirectional_dijkstra(self._roads, place, goal, lambda _a, _b, edges: best_of(edges)[0])
        except nx.NetworkXNoPath:
            return ()
        return tuple(best_of(self._roads[here][there])[1] for here, there in pairwise(path))

    def _add(self, tasks: Iterable[Task]) -> None:
        for task in tasks:
            self._tasks.append(task)
            self._free[task.machine] = max(self._free[task.machine], task.end)
            self._place[task.machine] = task.target
            if isinstance(task, Drive):
                self._finish(self._project.heading_by_id[task.heading], task.end)

    def _finish(self, heading: Heading, time: float) -> None:
        self._finished[heading.id] = time
        self._roads.add_edge(heading.source, heading.target, heading.id)
        self._parts.union(heading.source, heading.target)
        for end in (heading.source, heading.target):
            self._opened[end] = min(self._opened.get(end, math.inf), time)
