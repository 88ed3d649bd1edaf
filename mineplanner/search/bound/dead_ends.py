"""Headings that are the only way into a part of the mine: the bridges of its graph."""

from collections.abc import Iterator
from typing import NamedTuple

from mineplanner.search.bound.work import OPEN, Arc, Work


class DeadEnds(NamedTuple):
    """`entrances` holds each such heading's inward direction, outer ones first.

    `behind` holds, for every heading that lies in such a part, the innermost entrance on the way to it.
    """

    entrances: dict[int, Arc]
    behind: dict[int, int]

    def longest_ways_in(self, metres: list[float]) -> list[float]:
        """The entrances split into chains, longest first: k ways in cover no more metres than the first k chains."""
        inner = dict.fromkeys(self.entrances, 0.0)
        chains = []
        for heading in reversed(self.entrances):
            chain = inner[heading] + metres[heading]
            if (outer := self.behind.get(heading)) is not None:
                chain, inner[outer] = sorted((chain, inner[outer]))
            chains.append(chain)
        return sorted(chains, reverse=True)


def find_dead_ends(work: Work) -> DeadEnds:
    tree, bridges = _search_tree(work)
    entrance_to: dict[int, int | None] = {OPEN: None}
    for arc in tree:
        entrance_to[arc.head] = arc.heading if arc.heading in bridges else entrance_to[arc.tail]
    entrances = {arc.heading: arc for arc in tree if arc.heading in bridges}
    outer_ends = [entrances[each].tail if each in entrances else ends[0] for each, ends in enumerate(work.ends)]
    behind = {each: outer for each, end in enumerate(outer_ends) if (outer := entrance_to.get(end)) is not None}
    return DeadEnds(entrances, behind)


def _search_tree(work: Work) -> tuple[list[Arc], set[int]]:
    """Tarjan's depth-first search. Importing networkx for it would take longer than the whole bound of a small mine."""
    both_ways = (Arc(each, *way) for each, ends in enumerate(work.ends) for way in (ends, ends[::-1]))
    leaving = work.by_node((arc.tail, arc) for arc in both_ways)
    found, oldest_reached = {OPEN: 0}, {OPEN: 0}
    tree, bridges = [], set()
    stack: list[tuple[Arc, Iterator[Arc]]] = [(Arc(-1, OPEN, OPEN), iter(leaving[OPEN]))]
    while stack:
        entry, onward = stack[-1]
        arc = next(onward, None)
        if arc is None:
            stack.pop()
            oldest_reached[entry.tail] = min(oldest_reached[entry.tail], oldest_reached[entry.head])
            if oldest_reached[entry.head] > found[entry.tail]:
                bridges.add(entry.heading)
        elif arc.head not in found:
            found[arc.head] = oldest_reached[arc.head] = len(found)
            tree.append(arc)
            stack.append((arc, iter(leaving[arc.head])))
        elif arc.heading != entry.heading:
            oldest_reached[arc.tail] = min(oldest_reached[arc.tail], found[arc.head])
    return tree, bridges
