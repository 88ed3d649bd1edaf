"""Estimates a move's cost from the steps that it touches, so that most bad moves are never timed.

The estimate counts driving, transport and the machine days that they take. It leaves out waiting and lateness.
"""

from mineplanner.search.jit import inlined, routine
from mineplanner.search.kernels.editing import is_edited
from mineplanner.search.kernels.mine import Mine
from mineplanner.search.kernels.records import NEVER, NONE
from mineplanner.search.kernels.routes import least_metres
from mineplanner.search.kernels.rules import other_end, transport_cost, transport_days, work_days
from mineplanner.search.kernels.sequence import Sequence
from mineplanner.search.kernels.workings import Step


@routine
def estimated_rise(mine: Mine, sequence: Sequence) -> float:
    """Return about how much the edits add to the list's full cost, or NEVER if they would change no machine's work."""
    rise, changes_plan = 0.0, mine.resource_count > 0
    for number in range(sequence.edit_count):
        edit = sequence.edits[number]
        old, new = sequence.steps[edit.position], sequence.steps[edit.row]
        if new.machine != old.machine or new.shared != old.shared:
            rise += _full_drive_cost(mine, sequence, new) - _full_drive_cost(mine, sequence, old)
            changes_plan = True
        rise -= _full_transport_cost(mine, sequence, old.machine, old.metres)
        if mine.machines[new.machine].transported:
            place = _place_before(mine, sequence, new.machine, edit.key, number)
            far_end = other_end(mine.work[new.work], new.entry)
            entry = far_end if place == far_end != new.came_from else new.entry
            new.exit = other_end(mine.work[new.work], entry)
            rise += _cost_to_reach(mine, sequence, new.machine, old, place, entry)
            changes_plan |= place != old.came_from or entry != old.entry or new.patient != old.patient
        else:
            changes_plan = True
    for number in range(sequence.edit_count):
        edit = sequence.edits[number]
        rise += _rise_of_follower(mine, sequence, sequence.steps[edit.position].machine, edit.position)
        rise += _rise_of_follower(mine, sequence, sequence.steps[edit.row].machine, int(edit.key + 1))
    return rise if changes_plan else NEVER


@inlined
def _rise_of_follower(mine: Mine, sequence: Sequence, machine: int, position: int) -> float:
    """Return the change in the transport to the machine's first unedited step from that position on, only once."""
    if not mine.machines[machine].transported:
        return 0.0
    while position < sequence.count and (sequence.machine_at[position] != machine or is_edited(sequence, position)):
        position += 1
    if position == sequence.count or sequence.screened_by[position] == sequence.proposals:
        return 0.0
    sequence.screened_by[position] = sequence.proposals
    step, place = sequence.steps[position], _place_before(mine, sequence, machine, position - 1e-6, sequence.edit_count)
    entry = step.exit if place == step.exit != step.came_from else step.entry
    old_cost = _full_transport_cost(mine, sequence, machine, step.metres)
    return _cost_to_reach(mine, sequence, machine, step, place, entry) - old_cost


@inlined
def _place_before(mine: Mine, sequence: Sequence, machine: int, key: float, edit_count: int) -> int:
    """Return the crossing where the machine stands at that key, once so many of the edits are made."""
    position = int(key + 1) - 1
    while position >= 0 and (sequence.machine_at[position] != machine or is_edited(sequence, position)):
        position -= 1
    for number in range(edit_count - 1, -1, -1):
        edit = sequence.edits[number]
        if edit.key < position:
            break
        if edit.key <= key and sequence.steps[edit.row].machine == machine:
            return sequence.steps[edit.row].exit
    return sequence.steps[position].exit if position != NONE else mine.machines[machine].start


@inlined
def _cost_to_reach(mine: Mine, sequence: Sequence, machine: int, old: Step, place: int, entry: int) -> float:
    if place == entry:
        return 0.0
    is_known = old.metres > 0 and place == old.came_from and entry == old.entry
    return _full_transport_cost(mine, sequence, machine, old.metres if is_known else least_metres(mine, place, entry))


@inlined
def _full_transport_cost(mine: Mine, sequence: Sequence, number: int, metres: float) -> float:
    if metres == 0:
        return 0.0
    machine, day_cost = mine.machines[number], sequence.fleet[number].day_cost
    return transport_cost(machine, metres) + (day_cost - machine.idle_cost) * transport_days(machine, metres)


@inlined
def _full_drive_cost(mine: Mine, sequence: Sequence, step: Step) -> float:
    machine, day_cost = mine.machines[step.machine], sequence.fleet[step.machine].day_cost
    days = work_days(mine, machine, step.work, step.shared) / (machine.faces if step.shared else 1)
    return mine.drives[machine.type, step.work].cost + (day_cost - machine.idle_cost) * days
