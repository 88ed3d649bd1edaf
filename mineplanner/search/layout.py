"""What the shape of the network tells the search before it starts."""

import heapq

import numpy as np

from mineplanner.search.kernels.routes import WORKINGS, find_route
from mineplanner.search.kernels.tables import LANDMARKS, NEVER, NONE, Mine, blank, boxed


def place_landmarks(mine: Mine) -> None:
    """Each landmark is the crossing farthest from those before it."""
    workings, count = blank(WORKINGS), mine["crossing_count"]  # blank workings have every heading finished at time 0
    marks = workings["finder"]["marks"][:count]
    nearest = np.full(count, NEVER)
    landmark = int(mine["headings"]["source"][0])
    for column in range(-1, LANDMARKS):  # the first search only finds a far corner to begin with
        find_route(boxed(mine), boxed(workings), (landmark, NONE, 0.0), np.zeros(0, np.int64))
        metres = np.where(marks["search"] == workings["finder"]["search"], marks["distance"], 0.0)
        if column >= 0:
            mine["landmarks"][:count, column] = metres
            nearest = np.minimum(nearest, metres)
        landmark = int(np.argmax(nearest if column >= 0 else metres))


def measure_depths(mine: Mine) -> None:
    """Drives the mine with unlimited fast machines, to see what rules hold up and what lies behind each crossing."""
    headings, crossings = mine["headings"][: mine["heading_count"]], mine["crossings"][: mine["crossing_count"]]
    days, release, source, one_way = (headings[key].tolist() for key in ("fast_days", "release", "source", "one_way"))
    link_rows = crossings[["first_link", "end_link"]].tolist()
    links = mine["links"][: 2 * len(headings)][["heading", "crossing"]].tolist()
    related = mine["related"][: headings["end_follower"][-1]].tolist()
    follower_rows = headings[["first_follower", "end_follower"]].tolist()
    awaited = (headings["end_predecessor"] - headings["first_predecessor"]).tolist()
    done, target = headings["driven"].tolist(), headings["target"].tolist()
    opened: dict[int, float] = {}
    openings: list[tuple[int, int, int]] = []
    held_up = np.zeros(len(headings))
    events = [(0.0, NONE, NONE, crossing) for crossing in np.flatnonzero(crossings["open_at_start"]).tolist()]

    def offer(heading: int, entry: int, far_end: int, now: float) -> None:
        if (
            not done[heading]
            and not awaited[heading]
            and entry in opened
            and (entry == source[heading] or not one_way[heading])
        ):
            heapq.heappush(events, (max(now, release[heading]) + days[heading], heading, entry, far_end))

    while events:
        now, heading, entry, far_end = heapq.heappop(events)
        if heading != NONE:
            if done[heading]:
                continue
            done[heading], held_up[heading] = True, now - days[heading] - opened[entry]
            for follower in related[slice(*follower_rows[heading])]:
                awaited[follower] -= 1
                offer(follower, source[follower], target[follower], now)
                offer(follower, target[follower], source[follower], now)
        if far_end not in opened:
            opened[far_end] = now
            openings.append((far_end, heading, entry))
            for onward, beyond in links[slice(*link_rows[far_end])]:
                offer(onward, far_end, beyond, now)

    headings["way_days"] = headings["fast_days"] + np.maximum(0.0, held_up)
    days_beyond, steady_days = [0.0] * len(crossings), headings["steady_days"].tolist()
    for crossing, heading, entry in reversed(openings):
        if heading != NONE:
            days_beyond[entry] = max(days_beyond[entry], days_beyond[crossing] + steady_days[heading])
    crossings["days_beyond"] = days_beyond
