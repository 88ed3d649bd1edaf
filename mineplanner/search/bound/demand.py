"""The metres that must be driven by each deadline: the headings due by then, and the ways to them."""

import heapq
import math
from bisect import bisect_right
from collections.abc import Callable
from typing import NamedTuple

from mineplanner.search.bound.effort import Effort
from mineplanner.search.bound.outlook import Outlook
from mineplanner.search.bound.steiner import SteinerBound

# Sums of many floats differ by this share, which must never pass for a shortfall.
ROUNDING = 1e-9


class Shortfall(NamedTuple):
    """Between two times, these headings and the ways to them need more metres than can be driven."""

    since: float
    until: float
    headings: list[int]
    needed: float
    possible: float


class Demand:
    """`metres` counts, by heading, what it asks of the machines in question."""

    def __init__(self, outlook: Outlook, metres: list[float], effort: Effort) -> None:
        self._work, self._metres, self._effort = outlook.work, metres, effort
        self._order = sorted(outlook.deadlines, key=outlook.deadlines.__getitem__)
        self._deadlines = [outlook.deadlines[heading].time for heading in self._order]
        self._times = sorted({*self._deadlines})
        self._steiner = SteinerBound(outlook.work)
        self._needed: dict[int, float] = {}

    def worst_shortfall(self, possible_by: Callable[[float], float]) -> Shortfall | None:
        """Both sides rise with time, so a span's last need against its first capacity bounds it: few are looked at."""
        worst, excess = None, 0.0
        spans = [(-math.inf, 0, len(self._times) - 1)] if self._times else []
        while spans and -spans[0][0] > excess:
            _, first, last = heapq.heappop(spans)
            if last not in self._needed and self._effort.is_spent:
                continue
            needed, time = self._needed_by(last), self._times[last]
            if needed * (1 - ROUNDING) - (possible := possible_by(time)) > excess:
                worst, excess = Shortfall(0.0, time, self._headings_by(time), needed, possible), needed - possible
            middle = (first + last) // 2
            for start, end in ((first, middle), (middle + 1, last)) if first < last else ():
                heapq.heappush(spans, (possible_by(self._times[start]) - needed, start, end))
        return worst

    def needed_for(self, headings: list[int]) -> float:
        prices = self._metres.copy()
        for heading in headings:
            prices[heading] = 0.0
        ways = self._steiner.to_join((self._work.ends[heading][0] for heading in headings), prices, self._effort)
        return ways + sum(self._metres[heading] for heading in headings)

    def _headings_by(self, time: float) -> list[int]:
        return self._order[: bisect_right(self._deadlines, time)]

    def _needed_by(self, index: int) -> float:
        if index not in self._needed:
            self._needed[index] = self.needed_for(self._headings_by(self._times[index]))
        return self._needed[index]
