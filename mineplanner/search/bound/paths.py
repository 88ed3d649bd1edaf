"""The path to a heading is driven one heading after another, so a tight date forces fast machines onto it.

So does idle time that is charged until the last heading is finished.
"""

import heapq
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mineplanner.search.bound.assignment import Assignment
from mineplanner.search.bound.bound_data import OPEN, ROUNDING, Arc
from mineplanner.search.bound.relaxation import Relaxation
from mineplanner.search.bound.step_limit import StepLimit
from mineplanner.search.bound.time_windows import TimeWindows

# The head of a path's last arc.
FINISH = -1
MAX_FLOW_VARIABLES = 6_000
# So many of the farthest headings get a path that must be driven by the end of the plan.
MAX_FAR_HEADINGS = 12


class PathNetwork(NamedTuple):
    """The arcs that can lie on the path to one heading. With no `deadline`, the end of the driving is its limit."""

    deadline: float | None
    arcs: list[Arc]


def critical_paths(
    windows: TimeWindows, assignment: Assignment, soonest_end: float, limit: StepLimit
) -> list[PathNetwork]:
    """Return networks for the headings that the slowest machines finish too late, worst first, as far as they fit."""
    data, dead_ends = windows.data, windows.data.dead_ends
    slowest = np.where(assignment.allowed, assignment.days, 0.0).max(axis=1).tolist()
    inward = [arc for arc in data.arcs if dead_ends.entrances.get(arc.heading, arc) == arc]
    leaving = data.arcs_by_node((arc.tail, arc) for arc in inward)
    entering = data.arcs_by_node((arc.head, arc) for arc in inward if arc.head not in (OPEN, arc.tail))
    last_arcs: list[list[Arc]] = [[] for _ in data.headings]
    for arc in inward:
        last_arcs[arc.heading].append(arc._replace(head=FINISH))
    slow_opening = _shortest_times(
        {OPEN: windows.face_times[0]}, lambda node: [(arc.head, slowest[arc.heading]) for arc in leaving[node]]
    )
    slow_finish = np.array([min(slow_opening[arc.tail] for arc in arcs) for arcs in last_arcs]) + slowest

    # The other headings with a deadline are entrances, which lie on the paths of these.
    dated = {*windows.due, *(before for predecessors in data.predecessors for before, _ in predecessors)}
    dated |= {entrance for work, entrance in dead_ends.behind.items() if work >= len(data.headings)}
    overruns = slow_finish - windows.latest_finish
    late = [each for each in np.argsort(-overruns, kind="stable").tolist() if overruns[each] > 0 and each in dated]
    targets: list[tuple[int, float | None]] = [(each, float(windows.latest_finish[each])) for each in late]
    if assignment.idle_rates.any():
        outer = {entrance for work, entrance in dead_ends.behind.items() if work < len(data.headings)}
        far = [each for each in np.argsort(-slow_finish, kind="stable").tolist() if each not in outer]
        targets += [(each, None) for each in far[:MAX_FAR_HEADINGS] if slow_finish[each] > soonest_end]

    networks, room, team_counts = [], MAX_FLOW_VARIABLES, assignment.allowed.sum(axis=1).tolist()
    for heading, deadline in targets:
        if limit.is_spent:
            break
        network = _path_network(windows, last_arcs[heading], entering, deadline, limit)
        if (size := sum(team_counts[arc.heading] for arc in network.arcs)) <= room:
            networks.append(network)
            room -= size
    return networks


def add_path(relaxation: Relaxation, network: PathNetwork) -> None:
    """Send one unit of flow from the open mine to the finish in time, at a team's pace only as far as its share goes.

    The slowest pace needs no share, since any team keeps up with it. The headings must be lots of their own.
    """
    lp, (headings, tails, heads) = relaxation.lp, np.array(network.arcs).T
    paces = relaxation.assignment.days[headings]
    slowest = np.where(np.isfinite(paces), paces, 0.0).max(axis=1)
    fast_arcs, teams = np.nonzero(paces < slowest[:, None])
    arcs = np.concatenate((np.arange(len(headings)), fast_arcs))
    flows = lp.add_variables(np.zeros(len(arcs)))

    nodes, (leaves, enters) = np.unique([tails[arcs], heads[arcs]], return_inverse=True)
    inflow = (nodes == FINISH).astype(float) - (nodes == OPEN)
    lp.add_constraints(inflow, inflow, (enters, flows, 1.0), (leaves, flows, -1.0))

    first_wait = np.where(tails == OPEN, [relaxation.windows.start[heading] for heading in headings], 0.0)
    duration = (flows, first_wait[arcs] + np.concatenate((slowest, paces[fast_arcs, teams])))
    if network.deadline is None:
        lp.at_most(0.0, duration, (relaxation.end, -1.0))
    else:
        lp.at_most(network.deadline, duration)

    fast_flows, lots = flows[len(headings) :], relaxation.lots.of_heading[headings[fast_arcs]]
    shares, rows = np.unique(relaxation.shares[lots, teams], return_inverse=True)
    lp.add_constraints(-math.inf, np.zeros(len(shares)), (rows, fast_flows, 1.0), (range(len(shares)), shares, -1.0))


def _path_network(
    windows: TimeWindows, last_arcs: list[Arc], entering: list[list[Arc]], deadline: float | None, limit: StepLimit
) -> PathNetwork:
    heading, days = last_arcs[0].heading, windows.data.fewest_days
    to_go = _shortest_times(
        {arc.tail: days[heading] for arc in last_arcs},
        lambda node: [(arc.tail, days[arc.heading]) for arc in entering[node]],
    )
    limit.spend(len(to_go))
    arcs = [*last_arcs, *(arc for node in to_go for arc in entering[node] if arc.heading != heading)]
    to_go[FINISH] = 0.0

    def soonest_finish(arc: Arc) -> float:
        return max(windows.opening[arc.tail], windows.start[arc.heading]) + days[arc.heading] + to_go[arc.head]

    latest = windows.latest_finish[heading] * (1 + ROUNDING)
    return PathNetwork(deadline, [arc for arc in arcs if soonest_finish(arc) <= latest])


def _shortest_times(
    origins: dict[int, float], neighbours: Callable[[int], list[tuple[int, float]]]
) -> dict[int, float]:
    """Return the least time to each node that can be reached, by Dijkstra's algorithm."""
    times: dict[int, float] = {}
    queue = sorted((time, node) for node, time in origins.items())
    while queue:
        time, node = heapq.heappop(queue)
        if node not in times:
            times[node] = time
            for neighbour, days in neighbours(node):
                if neighbour not in times:
                    heapq.heappush(queue, (time + days, neighbour))
    return times
