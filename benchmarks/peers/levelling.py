"""Resource levelling, as scheduling packages do it.

Headings on the way to the earliest dates go first, each to the machine that finishes it soonest.
"""

import math
from itertools import pairwise

import networkx as nx

from benchmarks.peers.timing import Step, Timetable, mine_graph
from mineplanner.model.network import Heading
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule


def level(project: Project) -> Schedule:
    urgency = _urgency(project)
    timetable = Timetable(project)
    left = {heading.id: heading for heading in project.to_drive}
    while left:
        opening = {name: _opening(timetable, heading) for name, heading in left.items()}
        ready = [name for name in left if opening[name] < math.inf]
        ready.sort(key=lambda name: (urgency.get(name, math.inf), opening[name]))
        step = next(step for name in ready if (step := _soonest_step(timetable, left[name])))
        timetable.take(step)
        del left[step[-1].heading]
    return timetable.schedule()


def _urgency(project: Project) -> dict[str, float]:
    """The earliest date to which each heading lies on the shortest way."""
    graph = mine_graph(project)
    metres, ways = nx.multi_source_dijkstra(graph, sorted(project.open_at_start), weight="metres")
    urgency: dict[str, float] = {}
    for due_heading, due in sorted(project.due_times.items(), key=lambda item: item[1]):
        pending = [due_heading]
        while pending:
            if (name := pending.pop()) not in urgency:
                urgency[name] = due
                heading = project.heading_by_id[name]
                hops = pairwise(ways[min(heading.starting_ends, key=metres.__getitem__)])
                pending += [*heading.after, *(min(graph[a][b], key=project.lengths.__getitem__) for a, b in hops)]
    return urgency


def _opening(timetable: Timetable, heading: Heading) -> float:
    if any(name not in timetable.finished for name in heading.after):
        return math.inf
    return min(timetable.opened.get(end, math.inf) for end in heading.starting_ends)


def _soonest_step(timetable: Timetable, heading: Heading) -> Step | None:
    choices = [
        (timetable.earliest_drive(machine, heading, source).end, machine, source)
        for machine in timetable.project.machines
        for source in heading.starting_ends
        if machine.may_drive(heading) and source in timetable.opened
    ]
    best: Step | None = None
    for end_without_transport, machine, source in sorted(choices, key=lambda choice: choice[0]):
        if best and end_without_transport >= best[-1].end:
            break
        step = timetable.step(machine, heading, source)
        if step and (best is None or step[-1].end < best[-1].end):
            best = step
    return best
