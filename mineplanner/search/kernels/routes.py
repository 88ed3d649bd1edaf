"""Shortest routes through the part of the mine that is finished by a given time."""

from mineplanner.search.jit import inlined, kernel, routine
from mineplanner.search.kernels.mine import LANDMARKS, Mine
from mineplanner.search.kernels.records import NEVER, NONE, Array, Table
from mineplanner.search.kernels.rules import may_pass, other_end
from mineplanner.search.kernels.workings import Dijkstra, Workings


@inlined
def begin_search(dijkstra: Dijkstra) -> None:
    dijkstra.search += 1
    dijkstra.queued = 0


@inlined
def is_shorter(dijkstra: Dijkstra, crossing: int, distance: float) -> bool:
    label = dijkstra.labels[crossing]
    return label.search != dijkstra.search or (distance < label.distance and not label.settled)


@inlined
def reach(dijkstra: Dijkstra, crossing: int, via: int, distance: float, time: float, key: float) -> None:
    """Label the crossing, and queue it under `key`."""
    label = dijkstra.labels[crossing]
    label.search, label.via, label.distance, label.time, label.settled = dijkstra.search, via, distance, time, False
    enqueue(dijkstra, crossing, key)


@inlined
def settle_nearest(dijkstra: Dijkstra) -> int:
    """Settle and return the queued crossing with the least key, or NONE."""
    while dijkstra.queued > 0:
        nearest = dequeue(dijkstra)
        dijkstra.effort += 2
        if not dijkstra.labels[nearest].settled:
            dijkstra.labels[nearest].settled = True
            return nearest
    return NONE


@inlined
def enqueue(dijkstra: Dijkstra, item: int, key: float) -> None:
    queue, slot = dijkstra.queue, dijkstra.queued
    dijkstra.queued += 1
    while slot > 0 and queue[(slot - 1) >> 1].key > key:
        queue[slot] = queue[(slot - 1) >> 1]
        slot = (slot - 1) >> 1
    queue[slot].key, queue[slot].row = key, item


@inlined
def dequeue(dijkstra: Dijkstra) -> int:
    """Remove and return the item with the least key."""
    queue = dijkstra.queue
    first = queue[0].row
    dijkstra.queued -= 1
    size, slot, child = dijkstra.queued, 0, 1
    while child < size:
        child += child + 1 < size and queue[child + 1].key < queue[child].key
        if queue[child].key >= queue[size].key:
            break
        queue[slot] = queue[child]
        slot, child = child, 2 * child + 1
    queue[slot] = queue[size]
    return first


@inlined
def least_metres(mine: Mine, one: int, other: int) -> float:
    """Return a lower bound on the metres between two crossings, by the triangle inequality on the landmarks."""
    metres = 0.0
    for landmark in range(LANDMARKS):
        metres = max(metres, abs(mine.landmarks[one, landmark] - mine.landmarks[other, landmark]))
    return metres


@inlined
def spread(mine: Mine, workings: Workings, machine: int, crossing: int, by_time: float, goal: int) -> None:
    """Reach the crossing's neighbours through what the machine can pass by then; towards a goal, as A* does."""
    dijkstra, finished, label = workings.dijkstra, workings.finished, workings.dijkstra.labels[crossing]
    for row in range(mine.crossings[crossing].first_link, mine.crossings[crossing].end_link):
        link = mine.links[row]
        metres = label.distance + link.length
        if (
            finished[link.heading] <= by_time
            and is_shorter(dijkstra, link.crossing, metres)
            and may_pass(mine, machine, link.heading)
        ):
            ahead = 0.0 if goal == NONE else least_metres(mine, link.crossing, goal)
            reach(
                dijkstra, link.crossing, link.heading, metres, max(label.time, finished[link.heading]), metres + ahead
            )


@routine
def shortest_route(mine: Mine, workings: Workings, machine: int, ends: tuple[int, int], by_time: float) -> float:
    """Return its metres, or NEVER. The labels then lead back from the goal."""
    (origin, goal), dijkstra = ends, workings.dijkstra
    begin_search(dijkstra)
    reach(dijkstra, origin, NONE, 0.0, 0.0, 0.0)
    while True:
        crossing = settle_nearest(dijkstra)
        if crossing == NONE:
            return NEVER
        if crossing == goal:
            return dijkstra.labels[goal].distance
        spread(mine, workings, machine, crossing, by_time, goal)


@inlined
def trace_back(mine: Mine, dijkstra: Dijkstra, goal: int, route: Array) -> int:
    """Write the last search's route, goal first, and return its number of headings; NONE if it does not fit."""
    count, crossing = 0, goal
    while dijkstra.labels[crossing].via != NONE:
        if count == len(route):
            return NONE
        route[count] = dijkstra.labels[crossing].via
        crossing = other_end(mine.work[route[count]], crossing)
        count += 1
    return count


@kernel
def label_distances(mine_box: Table[Mine], workings_box: Table[Workings], origin: int) -> None:
    """Label the metres from the origin to every crossing, through all that is finished at time 0."""
    mine = mine_box[0]
    shortest_route(mine, workings_box[0], mine.machine_count, (origin, NONE), 0.0)
