"""The metres that must be driven by each deadline: the headings due by then, and the ways to them."""

import heapq
import math
from bisect import bisect_right
from collections.abc import Callable, Iterable
from typing import NamedTuple

from mineplanner.search.bound.effort import Effort
from mineplanner.search.bound.tables import OPEN, Tables
from mineplanner.search.bound.windows import TimeWindows

# Sums of many floats differ by this share, which must never pass for a shortfall.
ROUNDING = 1e-9
# A terminal keeps its turn until its cut is this much wider than the next one's. Narrow cuts waste the least.
TURN_SLACK = 1.25


class Shortfall(NamedTuple):
    """Between two times, this work and the ways to it need more than can be driven or supplied."""

    since: float
    until: float
    work: list[int]
    needed: float
    possible: float


class Demand:
    """`metres` counts, by heading, what it asks of the machines in question."""

    def __init__(self, windows: TimeWindows, metres: list[float], effort: Effort) -> None:
        self._tables, self._metres, self._effort = windows.tables, metres, effort
        self._order = sorted(windows.heading_deadlines, key=windows.heading_deadlines.__getitem__)
        self._deadlines = [windows.heading_deadlines[heading].time for heading in self._order]
        self._times = sorted({*self._deadlines})
        self._steiner = SteinerBound(windows.tables)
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
        ways = self._steiner.to_join((self._tables.ends[heading][0] for heading in headings), prices, self._effort)
        return ways + sum(self._metres[heading] for heading in headings)

    def _headings_by(self, time: float) -> list[int]:
        return self._order[: bisect_right(self._deadlines, time)]

    def _needed_by(self, index: int) -> float:
        if index not in self._needed:
            self._needed[index] = self.needed_for(self._headings_by(self._times[index]))
        return self._needed[index]


class SteinerBound:
    """A lower bound on the metres that join some nodes to the open mine: Wong's dual ascent for the Steiner tree.

    Any set of nodes that holds a terminal but not the open mine must be entered by some arc. So the cheapest entering
    arc is paid for, and taken off the price of all of them. Stopping early gives a smaller bound that is still valid.
    """

    def __init__(self, tables: Tables) -> None:
        self._headings = [arc.heading for arc in tables.arcs]
        self.tails = [arc.tail for arc in tables.arcs]
        self.entering: list[list[int]] = [[] for _ in range(tables.node_count)]
        for number, arc in enumerate(tables.arcs):
            self.entering[arc.head].append(number)

    def to_join(self, terminals: Iterable[int], metres: list[float], effort: Effort) -> float:
        """`metres` is by heading."""
        effort.spend(len(self._headings) / 4)
        return _Ascent(self, {*terminals} - {OPEN}, [metres[each] for each in self._headings]).run(effort)


class _Ascent:
    def __init__(self, graph: SteinerBound, terminals: set[int], prices: list[float]) -> None:
        self._graph, self._prices = graph, prices
        # For each terminal still growing: the nodes that reach it for nothing, and the arcs that enter them.
        self._inside = {terminal: {terminal} for terminal in terminals}
        self._cuts = {terminal: [*graph.entering[terminal]] for terminal in terminals}
        self._joined = {OPEN}

    def run(self, effort: Effort) -> float:
        total, prices = 0.0, self._prices
        turns = sorted((len(cut), terminal) for terminal, cut in self._cuts.items())
        while turns and not effort.is_spent:
            _, terminal = heapq.heappop(turns)
            if not (cut := self._grow(terminal, effort)):
                del self._inside[terminal]
                continue
            if not turns or len(cut) <= TURN_SLACK * turns[0][0]:
                least = min([prices[arc] for arc in cut])
                total += least
                for arc in cut:
                    prices[arc] -= least
            heapq.heappush(turns, (len(cut), terminal))
        return total

    def _grow(self, terminal: int, effort: Effort) -> list[int]:
        """Its cut, after taking in what is paid for; none once it meets the open mine or another growing terminal."""
        inside, tails, prices = self._inside[terminal], self._graph.tails, self._prices
        cut = self._cuts[terminal]
        paid, size_before = [arc for arc in cut if prices[arc] <= 0], len(inside)
        while paid:
            if (node := tails[paid.pop()]) in inside:
                continue
            if node in self._joined:
                self._joined.add(terminal)
                return []
            if node in self._inside:
                return []
            inside.add(node)
            paid += [arc for arc in self._graph.entering[node] if prices[arc] <= 0]
            cut += self._graph.entering[node]
        effort.spend(10 + len(cut) + 4 * (len(inside) - size_before))
        self._cuts[terminal] = [arc for arc in cut if tails[arc] not in inside]
        return self._cuts[terminal]
