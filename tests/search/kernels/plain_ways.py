"""The ways to the due headings, in plain Python."""

import math
from typing import NamedTuple

import networkx as nx

from mineplanner.search.kernels import ways as constants
from tests.search.kernels.plain_deadlines import Deadlines


class Stretch(NamedTuple):
    """A heading on the way to the due heading `date`."""

    date: str
    entry: str


def noise(seed, row):
    """SplitMix64, from -1 to 1."""
    bits = (seed * 16384 + row) * 0x9E3779B97F4A7C15 % 2**64
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9 % 2**64
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EB % 2**64
    return 2 * (bits >> 11) / 2**53 - 1 if seed else 0.0


class Ways:
    def __init__(self, state):
        self._state, due_times = state, state.project.due_times
        margins = {date: state.shape.caution + state.criterion.date_coefficients.get(date, 0) for date in due_times}
        aims = {date: due - margins[date] * state.scales["typical_days"] for date, due in due_times.items()}
        self.aims = {date: aims[date] for date in sorted(aims, key=lambda date: (aims[date], due_times[date]))}
        self.rows = {heading.id: row for row, heading in enumerate(state.project.headings)}
        self._plan()
        self._renew_deadlines()

    def note(self, drive):
        """Plans again once enough has been driven off the ways, and renews the deadlines more often."""
        stale = constants.STALE_SHARE * len(self._state.project.to_drive)
        if drive.heading not in self.stretches:
            self._drift += constants.CUT_IN_DRIFT if drive.target in self._openers else 1
        if is_adrift := self._drift > stale:
            self._plan()
        if is_adrift or len(self._state.drives) - self._drives_at_renewal > stale:
            self._renew_deadlines()

    def _plan(self):
        state = self._state
        self.stretches, self._openers, self._drift, queued = {}, {}, 0, set()
        self._days_away = {name: max(0.0, state.opened(name) - state.now) for name in state.project.crossing_by_id}
        for date in self.aims:
            pending = [date]
            while pending:
                target = state.project.heading_by_id[pending.pop()]
                if target.id not in state.drives and target.id not in self.stretches:
                    for heading, entry in self._way_to(target, date):
                        self._lay(heading, Stretch(date, entry))
                        pending += [name for name in self._predecessors(heading) if name not in queued]
                        queued.update(pending)

    def _lay(self, heading, stretch):
        self.stretches[heading.id] = stretch
        days_away = self._days_away[stretch.entry] + self._state.of_heading[heading.id]["way_days"]
        if days_away < self._days_away[far_end := heading.other_end(stretch.entry)]:
            self._days_away[far_end], self._openers[far_end] = days_away, heading.id

    def _way_to(self, target, date):
        """Its headings, each with its entry, from the best of the crossings that are open or on a way already."""
        state, network = self._state, self._network_backwards(target, date)
        fast_days, due = state.of_heading[target.id]["fast_days"], state.project.due_times.get(target.id, math.inf)
        passed = {crossing for crossing, days in self._days_away.items() if days == math.inf}

        def lateness(crossing):
            end = state.now + self._days_away[crossing] + nx.path_weight(network, paths[crossing], "days") + fast_days
            return constants.TIGHT_WAY * max(0.0, end - self.aims[date]) + constants.LATE_WAY * max(0.0, end - due)

        def score(crossing):
            return distances[crossing] + state.shape.directness * self._days_away[crossing] + lateness(crossing)

        # Nearest first, it searches on past each crossing that the other ways reach too late.
        while True:
            onward = nx.subgraph_view(network, filter_edge=lambda crossing, _: crossing in passed)
            distances, paths = nx.multi_source_dijkstra(onward, list(target.starting_ends))
            starts = [crossing for crossing in distances if self._days_away[crossing] < math.inf]
            too_late = [each for each in starts if each not in passed and self._days_away[each] and lateness(each)]
            if not too_late:
                break
            passed.add(too_late[0])
        path = paths[min(starts, key=score)]
        legs = [(network.edges[leg]["heading"], leg[1]) for leg in nx.utils.pairwise(path)]
        return [*reversed(legs), (target, path[0])]

    def _network_backwards(self, target, date):
        """From each crossing to those from which it can be driven to, by a heading that is on no way yet."""
        state, network = self._state, nx.DiGraph()
        network.add_nodes_from(target.starting_ends)
        for heading in state.left:
            if heading == target or heading.id in self.stretches:
                continue
            days = state.of_heading[heading.id]["way_days"]
            share = 1.0 if heading.due is None else 1 - state.shape.sharing
            chance = noise(state.criterion.date_ways.get(date, 0), self.rows[heading.id])
            weight = days * share * (1 + constants.WAY_NOISE * chance)
            for entry in heading.starting_ends:
                far_end = heading.other_end(entry)
                if weight < network.get_edge_data(far_end, entry, {"weight": math.inf})["weight"]:
                    network.add_edge(far_end, entry, weight=weight, days=days, heading=heading)
        return network

    def _predecessors(self, heading):
        return [each.id for each in self._state.project.to_drive if each.id in heading.after]

    def _renew_deadlines(self):
        state, needs = self._state, nx.DiGraph()
        ahead = {name: stretch for name, stretch in self.stretches.items() if name not in state.drives}
        for name, stretch in ahead.items():
            earlier = (*self._predecessors(state.project.heading_by_id[name]), self._openers.get(stretch.entry))
            needs.add_node(name, aim=self.aims[stretch.date], entry=stretch.entry, row=self.rows[name])
            needs.add_edges_from((name, needed) for needed in earlier if needed in ahead)
        self.deadlines, self._drives_at_renewal = Deadlines(state, needs), len(state.drives)
