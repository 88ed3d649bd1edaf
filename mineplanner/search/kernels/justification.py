"""Shifts all work as late as the plan's end allows, and orders it by those starts.

Timed again in that order, work closes the gaps that it had left in the resources. This is the forward and backward
justification on which the best methods for projects with shared limits are built.
"""

from mineplanner.search.jit import inlined, routine
from mineplanner.search.kernels.chains import latest_finish, pass_back, reset_latest, shift_late
from mineplanner.search.kernels.mine import Mine
from mineplanner.search.kernels.sequence import Sequence, wind_to, wind_to_start


@routine
def order_by_latest_start(mine: Mine, sequence: Sequence) -> None:
    """Write the order for the whole list, and leave the workings at its start."""
    steps, order, keys, makespan = sequence.steps, sequence.order, sequence.keys, 0.0
    wind_to(mine, sequence, sequence.count)
    for position in range(sequence.count):
        keys[0, position], makespan = steps[position].end, max(makespan, steps[position].end)
    _sort_by_key(sequence)
    for place in range(sequence.count - 1, -1, -1):
        step = steps[order[place]]
        end = max(step.end, min(makespan, latest_finish(mine, sequence.latest, step)))
        keys[0, order[place]] = start = shift_late(mine, sequence, step, end)[0]
        pass_back(mine, sequence, sequence.latest, step, start)
    _sort_by_key(sequence)
    reset_latest(mine, sequence.latest)
    wind_to_start(mine, sequence)
    sequence.effort += 2 * sequence.count


@inlined
def _sort_by_key(sequence: Sequence) -> None:
    """An insertion sort, since the list is nearly in order. Equal keys keep theirs."""
    order, keys = sequence.order, sequence.keys
    for position in range(sequence.count):
        slot = position
        while slot > 0 and keys[0, order[slot - 1]] > keys[0, position]:
            order[slot] = order[slot - 1]
            slot -= 1
        order[slot] = position
