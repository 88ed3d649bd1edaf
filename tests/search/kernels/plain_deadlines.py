"""The deadlines along the ways, in plain Python."""

import math

from mineplanner.search.kernels import deadlines as constants


class Deadlines:
    """`needs` leads from each heading on a way to those that must be finished first. A cycle passes nothing back."""

    def __init__(self, state, needs):
        self._state, aims = state, dict(needs.nodes(data="aim"))
        self.latest_end, self.baseload_end, self.shared_end, self.shared_start = ({**aims} for _ in range(4))
        self.needed_from = {machine.id: math.inf for machine in state.machines}
        self.meant_for, self._needed_at = {}, {}
        while unneeded := [name for name, dependents in needs.in_degree if not dependents]:
            name = max(
                unneeded, key=lambda name: self.shared_end[name] - constants.ROW_NUDGE * needs.nodes[name]["row"]
            )
            self._share_out(state.project.heading_by_id[name], needs.nodes[name]["entry"])
            starts = (
                (self.latest_end, self.latest_end[name] - state.of_heading[name]["fast_days"]),
                (self.baseload_end, self.baseload_end[name] - state.of_heading[name]["baseload_days"]),
                (self.shared_end, self.shared_start[name]),
            )
            for ends, start in starts:
                ends.update({needed: min(ends[needed], start) for needed in needs.successors(name)})
            needs.remove_node(name)
        self.overload = {
            each.id: constants.OVERLOAD_SHARE * max(0.0, max(state.now, state.free(each)) - self.needed_from[each.id])
            for each in state.machines
        }

    def _share_out(self, heading, entry):
        state = self._state

        def trip(machine):
            return self._days_to_next_work(machine, heading.other_end(entry))

        def start(machine):
            days = state.kind(machine).days_for(heading, state.project.lengths[heading.id])
            return (
                min(self.needed_from[machine.id] - trip(machine), self.shared_end[heading.id]) - constants.PACE * days
            )

        able = [machine for machine in state.machines if machine.may_drive(heading)]
        machine = self.meant_for[heading.id] = max(able, key=lambda machine: start(machine) - trip(machine))
        self.shared_start[heading.id] = self.needed_from[machine.id] = start(machine)
        self._needed_at[machine.id] = entry

    def _days_to_next_work(self, machine, place):
        """As far as the landmarks tell."""
        state, goal = self._state, self._needed_at.get(machine.id, place)
        if goal == place or not (rates := state.kind(machine).transport):
            return 0.0
        landmarks = dict(zip(state.project.crossing_by_id, state.scales["landmarks"], strict=False))
        return rates.days_for(abs(landmarks[place] - landmarks[goal]).max())
