"""How early anything can happen, if every heading had the best machine to itself and transports took no time."""

import heapq
import math
from typing import NamedTuple

import numpy as np

from mineplanner.search.bound.work import OPEN, Arc, Work


class Earliest(NamedTuple):
    """By heading, and `opening` by node; infinite for what cannot be reached.

    `origin` is the first of the unbroken chain of headings that sets the start, perhaps the heading itself.
    """

    start: list[float]
    finish: list[float]
    opening: list[float]
    origin: list[int]


def earliest_times(work: Work) -> Earliest:
    return _Sweep(work).run()


class _Sweep:
    """Dijkstra's algorithm, in which an arc also waits for its heading's `after`."""

    def __init__(self, work: Work) -> None:
        count = len(work.headings)
        self._work = work
        self._times = Earliest([math.inf] * count, [math.inf] * count, [math.inf] * work.node_count, [*range(count)])
        self._awaited = [len(after) for after in work.after]
        self._followers: list[list[int]] = [[] for _ in range(count)]
        for heading, after in enumerate(work.after):
            for before in after:
                self._followers[before].append(heading)
        self._held: list[list[Arc]] = [[] for _ in range(count)]
        self._finishes: list[tuple[float, Arc]] = []
        # max(ready, arrival) + days, at its least over the teams, needs the teams one by one only before all arrive.
        self._arrivals = np.array([team.arrival for team in work.teams])
        self._last_arrival = float(self._arrivals.max())
        self._first_arrival = np.where(work.allowed, self._arrivals, np.inf).min(axis=1).tolist()

    def run(self) -> Earliest:
        self._open(OPEN, 0.0, None)
        while self._finishes:
            time, arc = heapq.heappop(self._finishes)
            if time < self._times.finish[arc.heading]:
                self._finish(arc.heading, time)
            if time < self._times.opening[arc.head]:
                self._open(arc.head, time, arc.heading)
        return self._times

    def _finish(self, heading: int, time: float) -> None:
        self._times.finish[heading] = time
        for follower in self._followers[heading]:
            self._awaited[follower] -= 1
            if not self._awaited[follower]:
                for arc in self._held[follower]:
                    self._start(arc, time, heading)

    def _open(self, node: int, time: float, opener: int | None) -> None:
        self._times.opening[node] = time
        for arc in self._work.leaving[node]:
            if self._awaited[arc.heading]:
                self._held[arc.heading].append(arc)
            else:
                self._start(arc, time, opener)

    def _start(self, arc: Arc, ready: float, cause: int | None) -> None:
        work, heading = self._work, arc.heading
        start = max(ready, self._first_arrival[heading], work.project.release(work.headings[heading].not_before))
        if start < self._times.start[heading]:
            self._times.start[heading] = start
            self._times.origin[heading] = heading if cause is None or start > ready else self._times.origin[cause]
        if start >= self._last_arrival:
            finish = start + work.fewest_days[heading]
        else:
            finish = float((np.maximum(start, self._arrivals) + work.days[heading]).min())
        heapq.heappush(self._finishes, (finish, arc))
