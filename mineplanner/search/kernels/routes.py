"""Shortest routes through the part of the mine that is finished by a given time."""

from mineplanner.search.jit import inlined, kernel, routine
from mineplanner.search.kernels.mine import LANDMARKS, Mine
from mineplanner.search.kernels.records import NEVER, NONE, Array, Table
from mineplanner.search.kernels.rules import may_pass, other_end
from mineplanner.search.kernels.workings import Finder, Workings


@inlined
def begin_search(finder: Finder) -> None:
    finder.search += 1
    finder.queued = 0


@inlined
def is_shorter(finder: Finder, crossing: int, distance: float) -> bool:
    mark = finder.marks[crossing]
    return mark.search != finder.search or (distance < mark.distance and not mark.settled)


@inlined
def reach(finder: Finder, crossing: int, via: int, distance: float, time: float, key: float) -> None:
    """Label the crossing, and queue it under `key`."""
    mark = finder.marks[crossing]
    mark.search, mark.via, mark.distance, mark.time, mark.settled = finder.search, via, distance, time, False
    enqueue(finder, crossing, key)


@inlined
def settle_nearest(finder: Finder) -> int:
    """Settle and return the queued crossing with the least key, or NONE."""
    while finder.queued > 0:
        nearest = dequeue(finder)
        finder.effort += 2
        if not finder.marks[nearest].settled:
            finder.marks[nearest].settled = True
            return nearest
    return NONE


@inlined
def enqueue(finder: Finder, item: int, key: float) -> None:
    queue, slot = finder.queue, finder.queued
    finder.queued += 1
    while slot > 0 and queue[(slot - 1) >> 1].key > key:
        queue[slot] = queue[(slot - 1) >> 1]
        slot = (slot - 1) >> 1
    queue[slot].key, queue[slot].row = key, item


@inlined
def dequeue(finder: Finder) -> int:
    """Remove and return the item with the least key."""
    queue = finder.queue
    first = queue[0].row
    finder.queued -= 1
    size, slot, child = finder.queued, 0, 1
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
    finder, finished, mark = workings.finder, workings.finished, workings.finder.marks[crossing]
    for row in range(mine.crossings[crossing].first_link, mine.crossings[crossing].end_link):
        link = mine.links[row]
        metres = mark.distance + link.length
        if (
            finished[link.heading] <= by_time
            and is_shorter(finder, link.crossing, metres)
            and may_pass(mine, machine, link.heading)
        ):
            ahead = 0.0 if goal == NONE else least_metres(mine, link.crossing, goal)
            reach(finder, link.crossing, link.heading, metres, max(mark.time, finished[link.heading]), metres + ahead)


@routine
def shortest_route(mine: Mine, workings: Workings, machine: int, ends: tuple[int, int], by_time: float) -> float:
    """Return its metres, or NEVER. The marks then lead back from the goal."""
    (origin, goal), finder = ends, workings.finder
    begin_search(finder)
    reach(finder, origin, NONE, 0.0, 0.0, 0.0)
    while True:
        crossing = settle_nearest(finder)
        if crossing == NONE:
            return NEVER
        if crossing == goal:
            return finder.marks[goal].distance
        spread(mine, workings, machine, crossing, by_time, goal)


@inlined
def trace_back(mine: Mine, finder: Finder, goal: int, route: Array) -> int:
    """Write the last search's route, goal first, and return its number of headings; NONE if it does not fit."""
    count, crossing = 0, goal
    while finder.marks[crossing].via != NONE:
        if count == len(route):
            return NONE
        route[count] = finder.marks[crossing].via
        crossing = other_end(mine.work[route[count]], crossing)
        count += 1
    return count


@kernel
def mark_distances(mine_box: Table[Mine], workings_box: Table[Workings], origin: int) -> None:
    """Mark the metres from the origin to every crossing, through all that is finished at time 0."""
    mine = mine_box[0]
    shortest_route(mine, workings_box[0], mine.machine_count, (origin, NONE), 0.0)
