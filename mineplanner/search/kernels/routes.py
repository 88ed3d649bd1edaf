"""Shortest routes through the part of the mine that is finished by a given time."""

from mineplanner.model.values import MAX_CROSSINGS, MAX_HEADINGS
from mineplanner.search.jit import inlined, kernel, routine
from mineplanner.search.kernels.basics import other_end
from mineplanner.search.kernels.tables import LANDMARKS, NEVER, NONE, Box, Mine, Row, Table, columns

# A mark counts only in the search whose number it bears, so that nothing is cleared between searches.
# `time` is what a search carries along: for a route, when its last heading is finished.
MARK = columns(real="distance time", whole="search via", flag="settled")
QUEUED = columns(real="key", whole="item")
# Scratch space for Dijkstra's algorithm: a mark for each crossing, and a binary heap.
FINDER = columns(whole="search queued effort", marks=(MARK, MAX_CROSSINGS), queue=(QUEUED, 2 * MAX_HEADINGS + 2))
Finder = Row
# The mine as it grows: when each heading is finished and each crossing opens, or NEVER.
WORKINGS = columns(finished=("f8", MAX_HEADINGS), opened=("f8", MAX_CROSSINGS), finder=FINDER)
Workings = Row


@inlined
def begin_search(finder: Finder) -> None:
    finder.search += 1
    finder.queued = 0


@inlined
def is_shorter(finder: Finder, crossing: int, distance: float) -> bool:
    mark = finder.marks[crossing]
    return bool(mark.search != finder.search or (distance < mark.distance and not mark.settled))


@inlined
def reach(finder: Finder, crossing: int, via: int, distance: float, time: float, key: float) -> None:
    """Marks the crossing, and queues it under `key`."""
    mark = finder.marks[crossing]
    mark.search, mark.via, mark.distance, mark.time, mark.settled = finder.search, via, distance, time, False
    enqueue(finder, crossing, key)


@inlined
def settle_nearest(finder: Finder) -> int:
    """The queued crossing with the least key, or NONE."""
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
    queue[slot].key, queue[slot].item = key, item


@inlined
def dequeue(finder: Finder) -> int:
    """The item with the least key."""
    queue = finder.queue
    first: int = queue[0].item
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
    """No route is shorter, by the triangle inequality on the landmarks."""
    metres = 0.0
    for landmark in range(LANDMARKS):
        metres = max(metres, abs(mine.landmarks[one, landmark] - mine.landmarks[other, landmark]))
    return metres


@inlined
def spread(mine: Mine, workings: Workings, crossing: int, by_time: float, goal: int) -> None:
    """Reaches the crossing's neighbours through headings finished by then; towards a goal, as A* does."""
    finder, finished, mark = workings.finder, workings.finished, workings.finder.marks[crossing]
    for row in range(mine.crossings[crossing].first_link, mine.crossings[crossing].end_link):
        link = mine.links[row]
        metres = mark.distance + link.length
        if finished[link.heading] <= by_time and is_shorter(finder, link.crossing, metres):
            ahead = 0.0 if goal == NONE else least_metres(mine, link.crossing, goal)
            reach(finder, link.crossing, link.heading, metres, max(mark.time, finished[link.heading]), metres + ahead)


@routine
def shortest_route(mine: Mine, workings: Workings, origin: int, goal: int, by_time: float) -> float:
    """Its metres, or NEVER. The marks then lead back from the goal."""
    finder = workings.finder
    begin_search(finder)
    reach(finder, origin, NONE, 0.0, 0.0, 0.0)
    while True:
        crossing = settle_nearest(finder)
        if crossing == NONE:
            return NEVER
        if crossing == goal:
            return float(finder.marks[goal].distance)
        spread(mine, workings, crossing, by_time, goal)


@inlined
def trace_back(mine: Mine, finder: Finder, goal: int, route: Table) -> int:
    """Writes the last search's route, goal first, and returns its number of headings; NONE if it does not fit."""
    count, crossing = 0, goal
    while finder.marks[crossing].via != NONE:
        if count == len(route):
            return NONE
        route[count] = finder.marks[crossing].via
        crossing = other_end(mine.headings[route[count]], crossing)
        count += 1
    return count


@kernel
def find_route(mine_box: Box, workings_box: Box, trip: tuple[int, int, float], route: Table) -> int:
    """For a trip of origin, goal and departure. With NONE as the goal, it marks the metres to every crossing."""
    mine, workings = mine_box[0], workings_box[0]
    origin, goal, departure = trip
    found = shortest_route(mine, workings, origin, goal, departure) < NEVER
    return trace_back(mine, workings.finder, goal, route) if found else NONE
