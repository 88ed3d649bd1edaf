"""Turns "this machine drives that heading next" into tasks that keep every rule."""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any

import networkx as nx

from mineplanner.model.figures import assess
from mineplanner.model.fleet import Machine
from mineplanner.model.network import Heading
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive, Schedule, Task, Transport

Step = tuple[Drive] | tuple[Transport, Drive]


def mine_graph(project: Project) -> nx.MultiGraph:
    graph = nx.MultiGraph()
    graph.add_nodes_from(project.crossing_by_id)
    for heading in project.headings:
        graph.add_edge(heading.source, heading.target, heading.id, metres=project.lengths[heading.id])
    return graph


class Timetable:
    """A schedule that grows at the end of each machine's tour."""

    def __init__(self, project: Project) -> None:
        self.project = project
        self.finished = {heading.id: 0.0 for heading in project.headings if heading.driven}
        self.opened = dict.fromkeys(project.open_at_start, 0.0)
        self._free = {machine.id: project.release(machine.available_from) for machine in project.machines}
        self._place = {machine.id: machine.start for machine in project.machines}
        self._graph = mine_graph(project)
        self._tasks: list[Task] = []

    def earliest_drive(self, machine: Machine, heading: Heading, source: str, arrival: float = 0.0) -> Drive:
        waits = (self.opened[source], self.project.release(heading.not_before), *map(self.finished.get, heading.after))
        start = max(arrival, self._free[machine.id], *(wait or 0.0 for wait in waits))
        days = self.project.type_of(machine.id).days_for(heading, self.project.lengths[heading.id])
        return Drive(machine.id, heading.id, source, heading.other_end(source), start, start + days)

    def step(self, machine: Machine, heading: Heading, source: str, start_by: float = 0.0) -> Step | None:
        """By the shortest route that lets driving start by `start_by`, or else by the one that lets it start first."""
        if self.project.type_of(machine.id).transport is None or self._place[machine.id] == source:
            return (self.earliest_drive(machine, heading, source),)
        start_by = max(start_by, self.earliest_drive(machine, heading, source).start)
        steps = []
        for move in self._transports(machine, source):
            steps.append((move, self.earliest_drive(machine, heading, source, move.end)))
            if move.end <= start_by + 1e-9:
                break
        return min(steps, key=lambda step: step[1].start, default=None)

    def take(self, step: Step) -> None:
        drive = step[-1]
        self._tasks += step
        self._free[drive.machine], self._place[drive.machine] = drive.end, drive.target
        self.finished[drive.heading] = drive.end
        self.opened[drive.target] = min(drive.end, self.opened.get(drive.target, math.inf))

    def schedule(self) -> Schedule:
        return assess(self.project, self._tasks)

    def _transports(self, machine: Machine, target: str) -> Iterator[Transport]:
        """Ever longer routes that can be taken ever sooner."""
        rates, free, source = (
            self.project.type_of(machine.id).transport,
            self._free[machine.id],
            self._place[machine.id],
        )
        assert rates is not None
        assert source is not None
        leaving = math.inf
        while leaving > free and (route := self._route(source, target, self._finished_before(leaving))):
            leaving = max(free, *(self.finished[name] for name in route))
            yield Transport(
                machine.id, route, source, target, leaving, leaving + rates.days_for(self.project.metres_of(route))
            )

    def _finished_before(self, time: float) -> Callable[[str], bool]:
        return lambda name: self.finished.get(name, math.inf) < time

    def _route(self, source: str, target: str, is_passable: Callable[[str], bool]) -> tuple[str, ...]:
        lengths = self.project.lengths

        def metres(_here: str, _there: str, parallel: dict[str, Any]) -> float | None:
            return min((lengths[name] for name in parallel if is_passable(name)), default=None)

        try:
            _, crossings = nx.bidirectional_dijkstra(self._graph, source, target, metres)
        except nx.NetworkXNoPath:
            return ()
        hops = (filter(is_passable, self._graph[here][there]) for here, there in pairwise(crossings))
        return tuple(min(parallel, key=lengths.__getitem__) for parallel in hops)
