"""The metres that must be driven by each deadline: the headings that are due by then, and the paths to them."""

import heapq
import math
from bisect import bisect_right
from collections.abc import Callable
from typing import NamedTuple

from mineplanner.search.bound.bound_data import OPEN, ROUNDING
from mineplanner.search.bound.step_limit import StepLimit
from mineplanner.search.bound.time_windows import TimeWindows

# The ascent stays with a terminal until its cut is this much wider than the next one's. Narrow cuts waste the least.
CUT_WIDTH_SLACK = 1.25


class Shortfall(NamedTuple):
    """Between two times, this work and the paths to it need more than can be driven or supplied."""

    since: float
    until: float
    work: list[int]
    needed: float
    possible: float


class Demand:
    """`metres` holds what each heading asks of the machines in question."""

    def __init__(self, windows: TimeWindows, metres: list[float]) -> None:
        self._data, self._metres = windows.data, metres
        self._order = sorted(windows.heading_deadlines, key=windows.heading_deadlines.__getitem__)
        self._deadlines = [windows.heading_deadlines[heading].time for heading in self._order]
        self._tails = [arc.tail for arc in self._data.arcs]
        self._entering: list[list[int]] = [[] for _ in range(self._data.node_count)]
        for number, arc in enumerate(self._data.arcs):
            self._entering[arc.head].append(number)
        self._needed_by_count = {0: 0.0}

    def worst_shortfall(self, possible_by: Callable[[float], float], limit: StepLimit) -> Shortfall | None:
        """Return the deadline at which the need exceeds what is possible by the most, if it ever does.

        Both rise with time, so a range's last need less its first capacity bounds it, and few deadlines are tried.
        """
        worst, excess, times = None, 0.0, sorted({*self._deadlines})
        ranges = [(-math.inf, 0, len(times) - 1)] if times else []
        while ranges and -ranges[0][0] > excess:
            _, first, last = heapq.heappop(ranges)
            if not (needed := self.needed_by(time := times[last], limit)):
                continue
            if needed * (1 - ROUNDING) - (possible := possible_by(time)) > excess:
                headings = self._order[: bisect_right(self._deadlines, time)]
                worst, excess = Shortfall(0.0, time, headings, needed, possible), needed - possible
            middle = (first + last) // 2
            for start, end in ((first, middle), (middle + 1, last)) if first < last else ():
                heapq.heappush(ranges, (possible_by(times[start]) - needed, start, end))
        return worst

    def needed_by(self, time: float, limit: StepLimit) -> float:
        """Return the metres needed by a time. Once the limit is spent, it is 0 for any time that is not known yet."""
        count = bisect_right(self._deadlines, time)
        if count not in self._needed_by_count and not limit.is_spent:
            self._needed_by_count[count] = self.needed_for(self._order[:count], limit)
        return self._needed_by_count.get(count, 0.0)

    def needed_for(self, headings: list[int], limit: StepLimit) -> float:
        """Return a lower bound on the metres of these headings and of the paths that join them to the open mine."""
        included = {*headings}
        costs = [0.0 if arc.heading in included else self._metres[arc.heading] for arc in self._data.arcs]
        limit.spend(len(costs) / 4)
        terminals = {self._data.ends[heading][0] for heading in headings} - {OPEN}
        paths = _DualAscent(self._tails, self._entering, costs, terminals).run(limit)
        return paths + sum(self._metres[heading] for heading in headings)


class _DualAscent:
    """Wong's lower bound on the cost of a directed Steiner tree that joins the terminals to the open mine.

    Any set of nodes that holds a terminal but not the open mine must be entered by some arc. So the cheapest entering
    arc is paid for, and its cost is taken off all of them. Stopping early gives a smaller bound that is still valid.
    """

    def __init__(self, tails: list[int], entering: list[list[int]], costs: list[float], terminals: set[int]) -> None:
        self._tails, self._entering, self._costs = tails, entering, costs
        # For each terminal that is still active: the nodes that reach it at no cost, and the arcs that enter those.
        self._inside = {terminal: {terminal} for terminal in terminals}
        self._cuts = {terminal: [*entering[terminal]] for terminal in terminals}
        self._joined = {OPEN}

    def run(self, limit: StepLimit) -> float:
        total, costs = 0.0, self._costs
        queue = sorted((len(cut), terminal) for terminal, cut in self._cuts.items())
        while queue and not limit.is_spent:
            _, terminal = heapq.heappop(queue)
            if not (cut := self._grow(terminal, limit)):
                del self._inside[terminal]
                continue
            if not queue or len(cut) <= CUT_WIDTH_SLACK * queue[0][0]:
                least = min([costs[arc] for arc in cut])
                total += least
                for arc in cut:
                    costs[arc] -= least
            heapq.heappush(queue, (len(cut), terminal))
        return total

    def _grow(self, terminal: int, limit: StepLimit) -> list[int]:
        """Take in the arcs that are paid for, and return the new cut.

        The cut is empty once the terminal is reached from the open mine or from another active terminal.
        """
        inside, cut, tails, costs = self._inside[terminal], self._cuts[terminal], self._tails, self._costs
        paid, size_before = [arc for arc in cut if costs[arc] <= 0], len(inside)
        while paid:
            if (node := tails[paid.pop()]) in inside:
                continue
            if node in self._joined:
                self._joined.add(terminal)
                return []
            if node in self._inside:
                return []
            inside.add(node)
            paid += [arc for arc in self._entering[node] if costs[arc] <= 0]
            cut += self._entering[node]
        limit.spend(10 + len(cut) + 4 * (len(inside) - size_before))
        self._cuts[terminal] = [arc for arc in cut if tails[arc] not in inside]
        return self._cuts[terminal]
