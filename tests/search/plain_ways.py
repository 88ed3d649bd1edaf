"""The ways to the due headings, in plain Python."""

import math
from typing import NamedTuple

import networkx as nx

from mineplanner.search.kernels import ways as constants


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

    def note(self, drive):
        """Plans again once enough has been driven off the ways."""
        if drive.heading not in self.stretches:
            self._drift += constants.CUT_IN_DRIFT if drive.target in self._openers else 1
        if self._drift > constants.STALE_SHARE * len(self._state.project.to_drive):
            self._plan()

    def metres_for(self, date):
        left = [name for name, stretch in self.stretches.items() if stretch.date == date]
        return self._state.project.metres_of(name for name in left if name not in self._state.drives)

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
        self.latest_end, self.steady_end = self._deadlines("fast_days"), self._deadlines("steady_days")

    def _lay(self, heading, stretch):
        self.stretches[heading.id] = stretch
        if self._days_away[far_end := heading.other_end(stretch.entry)] == math.inf:
            self._days_away[far_end] = self._days_away[stretch.entry] + self._state.of_heading[heading.id]["way_days"]
            self._openers[far_end] = heading.id

    def _way_to(self, target, date):
        """Its headings, each with its entry, from the best of the crossings that are open or on a way already."""
        state, network = self._state, self._network_backwards(date)
        network.add_nodes_from(target.starting_ends)
        distances, paths = nx.multi_source_dijkstra(network, list(target.starting_ends))
        fast_days, due = state.of_heading[target.id]["fast_days"], state.project.due_times.get(target.id, math.inf)

        def score(crossing):
            days_away = self._days_away[crossing]
            end = state.now + days_away + nx.path_weight(network, paths[crossing], "days") + fast_days
            lateness = constants.TIGHT_WAY * max(0.0, end - self.aims[date]) + constants.LATE_WAY * max(0.0, end - due)
            return distances[crossing] + state.shape.directness * days_away + lateness

        path = paths[min((crossing for crossing in distances if self._days_away[crossing] < math.inf), key=score)]
        legs = [(network.edges[leg]["heading"], leg[1]) for leg in nx.utils.pairwise(path)]
        return [*reversed(legs), (target, path[0])]

    def _network_backwards(self, date):
        """From each crossing that nothing reaches yet, to those from which it can be driven to."""
        state, network = self._state, nx.DiGraph()
        for heading in state.left:
            days = state.of_heading[heading.id]["way_days"]
            share = 1.0 if heading.due is None else 1 - state.shape.sharing
            chance = noise(state.criterion.date_ways.get(date, 0), self.rows[heading.id])
            weight = days * share * (1 + constants.WAY_NOISE * chance)
            for entry in heading.starting_ends:
                far_end = heading.other_end(entry)
                shortest = network.get_edge_data(far_end, entry, {"weight": math.inf})["weight"]
                if self._days_away[far_end] == math.inf and weight < shortest:
                    network.add_edge(far_end, entry, weight=weight, days=days, heading=heading)
        return network

    def _predecessors(self, heading):
        return [each.id for each in self._state.project.to_drive if each.id in heading.after]

    def _deadlines(self, pace):
        """The latest end of each heading that leaves time for those that need it. A cycle passes nothing back."""
        state, needs = self._state, nx.DiGraph()
        needs.add_nodes_from(self.stretches)
        for name, stretch in self.stretches.items():
            earlier = (*self._predecessors(state.project.heading_by_id[name]), self._openers.get(stretch.entry))
            needs.add_edges_from((name, needed) for needed in earlier if needed in self.stretches)
        ends = {name: self.aims[stretch.date] for name, stretch in self.stretches.items()}
        while unneeded := [name for name, dependents in needs.in_degree if not dependents]:
            for name, needed in needs.out_edges(unneeded):
                ends[needed] = min(ends[needed], ends[name] - state.of_heading[name][pace])
            needs.remove_nodes_from(unneeded)
        return ends
