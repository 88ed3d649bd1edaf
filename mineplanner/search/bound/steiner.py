"""A lower bound on the metres that join some nodes to the open mine: Wong's dual ascent for the Steiner tree.

Any set of nodes that holds a terminal but not the open mine must be entered by some arc. So the cheapest entering arc
is paid for, and taken off the price of all of them. Stopping early gives a smaller bound that is still valid.
"""

import heapq
from collections.abc import Iterable

from mineplanner.search.bound.effort import Effort
from mineplanner.search.bound.work import OPEN, Work

# A terminal keeps its turn until its cut is this much wider than the next one's. Narrow cuts waste the least.
TURN_SLACK = 1.25


class SteinerBound:
    def __init__(self, work: Work) -> None:
        self._headings = [arc.heading for arc in work.arcs]
        self.tails = [arc.tail for arc in work.arcs]
        self.entering: list[list[int]] = [[] for _ in range(work.node_count)]
        for number, arc in enumerate(work.arcs):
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
