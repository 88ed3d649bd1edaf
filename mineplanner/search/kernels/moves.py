"""The moves of the local search. Each edits a few steps around a random one, the anchor."""

from mineplanner.search.jit import inlined, routine
from mineplanner.search.kernels.basics import other_end
from mineplanner.search.kernels.chance import any_scale, below, uniform
from mineplanner.search.kernels.editing import (
    NUDGE,
    along_machine,
    any_at,
    edit,
    in_window,
    merge_edits,
    nearby,
    opener,
)
from mineplanner.search.kernels.sequence import MOST_EDITS, Change, Sequence
from mineplanner.search.kernels.tables import NONE, Mine

SHIFT, REASSIGN, EXCHANGE, LAY_TRAIL, REVERSE, SHIFT_WAY, REPLACE_WAY, SWAP_TAILS, RETHINK_TRANSPORT = range(9)
# A move is drawn from this deck.
DECK = (
    *[SHIFT] * 6,
    *[REASSIGN] * 2,
    *[EXCHANGE] * 7,
    *[LAY_TRAIL] * 6,
    *[REVERSE] * 1,
    *[SHIFT_WAY] * 2,
    *[REPLACE_WAY] * 2,
    SWAP_TAILS,
    RETHINK_TRANSPORT,
)
POOLING_CHANCE = 0.5
MENDING_CHANCE = 0.2
FORWARD, BACKWARD = -NONE, NONE


@routine
def propose(mine: Mine, sequence: Sequence) -> Change:
    """A random change, or an empty one where the move drawn does not apply."""
    dice = sequence.dice
    sequence.edit_count, sequence.proposals = 0, sequence.proposals + 1
    anchor = _anchor(mine, sequence)
    move, swapped = DECK[below(dice, len(DECK))], (NONE, NONE)
    if move == SHIFT:
        _shift(sequence, anchor)
    elif move == REASSIGN:
        _reassign(mine, sequence, anchor)
    elif move == EXCHANGE:
        _exchange(sequence, anchor)
    elif move == LAY_TRAIL:
        _lay_trail(mine, sequence, anchor)
    elif move == REVERSE:
        _reverse(mine, sequence, anchor)
    elif move == SHIFT_WAY:
        _shift_way(mine, sequence, anchor)
    elif move == REPLACE_WAY:
        _replace_way(mine, sequence, anchor)
    elif move == SWAP_TAILS:
        swapped = _swap_tails(mine, sequence, anchor)
    else:
        _rethink_transport(mine, sequence, anchor)
    if sequence.edit_count == 0:
        return Change(anchor, anchor, anchor, swapped)
    first, end = merge_edits(sequence)
    pooled_until = first
    if uniform(dice) < POOLING_CHANCE:
        pooled_until = end + int(any_scale(dice, 1.0, 2.0 * (sequence.stop - end) + 2.0)) - 1
    return Change(first, end, pooled_until, swapped)


@inlined
def _anchor(mine: Mine, sequence: Sequence) -> int:
    """Any step of the window or, now and then, one of those that make a heading late."""
    steps, dice, first, last = sequence.steps, sequence.dice, sequence.first, sequence.end - 1
    late_before = steps[first - 1].late if first > 0 else 0.0
    if steps[last].late == late_before or uniform(dice) > MENDING_CHANCE:
        return int(first + below(dice, last + 1 - first))
    share = late_before + uniform(dice) * (steps[last].late - late_before)
    while first < last:
        middle = (first + last) // 2
        first, last = (first, middle) if steps[middle].late > share else (middle + 1, last)
    while uniform(dice) < 0.7:
        waited_for_face = steps[first].start > steps[first].free_before and uniform(dice) < 0.7
        cause = (
            opener(mine, sequence, steps[first].entry, first)
            if waited_for_face
            else along_machine(sequence, first, BACKWARD)
        )
        first = cause if in_window(sequence, cause) else first
    return int(first)


@inlined
def _few(sequence: Sequence) -> int:
    """Usually 1, and now and then up to half of what a move may edit."""
    return 1 if uniform(sequence.dice) < 0.5 else int(any_scale(sequence.dice, 1.0, MOST_EDITS / 2))


@routine
def _move_run(sequence: Sequence, position: int, length: int, key: float, machine: int, reverse: bool) -> None:
    """Puts a machine's consecutive steps together at `key`."""
    for _ in range(length):
        if position == NONE:
            return
        step = sequence.steps[position]
        edit(sequence, position, key, machine, step.exit if reverse else step.entry)
        key += -NUDGE if reverse else NUDGE
        position = along_machine(sequence, position, FORWARD)


@inlined
def _shift(sequence: Sequence, anchor: int) -> None:
    """Moves a run to another time, on its own machine or on the one that works there."""
    place = nearby(sequence, anchor)
    machine = sequence.steps[anchor if uniform(sequence.dice) < 0.6 else place].machine
    key = place + (0.5 if place > anchor else -0.5)
    _move_run(sequence, anchor, _few(sequence), key, machine, uniform(sequence.dice) < 0.2)


@inlined
def _reassign(mine: Mine, sequence: Sequence, position: int) -> None:
    """Gives a run to another machine, where it stands in the list."""
    machine = below(sequence.dice, mine.machine_count)
    for _ in range(_few(sequence)):
        if position != NONE and sequence.steps[position].machine != machine:
            edit(sequence, position, 1.0 * position, machine, sequence.steps[position].entry)
            position = along_machine(sequence, position, FORWARD)


@inlined
def _exchange(sequence: Sequence, anchor: int) -> None:
    """Two runs exchange their machines, and usually their places."""
    other = nearby(sequence, anchor)
    own, others = sequence.steps[anchor].machine, sequence.steps[other].machine
    in_place = own != others and uniform(sequence.dice) < 0.25
    for mover, place, machine in ((anchor, other, others), (other, anchor, own)):
        key = 1.0 * (mover if in_place else place)
        _move_run(sequence, mover, _few(sequence), key, machine, uniform(sequence.dice) < 0.15)


@inlined
def _lay_trail(mine: Mine, sequence: Sequence, anchor: int) -> None:
    """Has the anchor's machine drive on from its face, or up to it, through neighbouring headings.

    The steps that this pushes aside may take the neighbours' old places.
    """
    step, direction = sequence.steps[anchor], FORWARD if uniform(sequence.dice) < 0.7 else BACKWARD
    crossing = step.exit if direction == FORWARD else step.entry
    displaced = along_machine(sequence, anchor, direction) if uniform(sequence.dice) < 0.6 else NONE
    for leg in range(_few(sequence)):
        position = any_at(mine, sequence, crossing, NONE, anchor)
        if position == NONE:
            return
        beyond = other_end(mine.headings[sequence.steps[position].heading], crossing)
        key = anchor + direction * (leg + 1) * NUDGE
        edit(sequence, position, key, step.machine, crossing if direction == FORWARD else beyond)
        if displaced != NONE:
            edit(sequence, displaced, 1.0 * position, sequence.steps[position].machine, sequence.steps[displaced].entry)
            displaced = along_machine(sequence, displaced, direction)
        crossing = beyond


@inlined
def _reverse(mine: Mine, sequence: Sequence, anchor: int) -> None:
    """Drives a stretch of one machine's tour backwards."""
    machine, last, length = sequence.steps[anchor].machine, anchor, 1
    for _ in range(below(sequence.dice, MOST_EDITS // 2) if mine.machines[machine].transported else 1):
        following = along_machine(sequence, last, FORWARD)
        if following != NONE:
            last, length = following, length + 1
    for _ in range(length):
        edit(sequence, anchor, 1.0 * last, machine, sequence.steps[anchor].exit)
        anchor, last = along_machine(sequence, anchor, FORWARD), along_machine(sequence, last, BACKWARD)


@inlined
def _shift_way(mine: Mine, sequence: Sequence, position: int) -> None:
    """Moves a step to another time, together with those that open the way to it."""
    offset = nearby(sequence, position) - position + 0.5
    machine = below(sequence.dice, mine.machine_count) if uniform(sequence.dice) < 0.3 else NONE
    for _ in range(1 + _few(sequence)):
        if in_window(sequence, position):
            step = sequence.steps[position]
            edit(sequence, position, position + offset, step.machine if machine == NONE else machine, step.entry)
            position = opener(mine, sequence, step.entry, position)


@inlined
def _replace_way(mine: Mine, sequence: Sequence, anchor: int) -> None:
    """Reaches the anchor through headings that were driven later; those of the old way take their places."""
    step, old = sequence.steps[anchor], opener(mine, sequence, sequence.steps[anchor].entry, anchor)
    if not in_window(sequence, old):
        return
    crossing = step.entry if uniform(sequence.dice) < 0.7 else step.exit
    edit(sequence, anchor, 1.0 * anchor, step.machine, crossing)
    key, machine = 1.0 * old, sequence.steps[old].machine
    for _ in range(MOST_EDITS // 4):
        position = any_at(mine, sequence, crossing, anchor, anchor)
        if position == NONE:
            break
        crossing = other_end(mine.headings[sequence.steps[position].heading], crossing)
        edit(sequence, position, key, machine, crossing)
        key -= NUDGE
        if in_window(sequence, old):
            edit(sequence, old, 1.0 * position, sequence.steps[position].machine, sequence.steps[old].entry)
            old = opener(mine, sequence, sequence.steps[old].entry, old)
            if in_window(sequence, old):
                key, machine = 1.0 * old, sequence.steps[old].machine
        if mine.crossings[crossing].open_at_start or opener(mine, sequence, crossing, anchor) != NONE:
            return
    sequence.edit_count = 0


@inlined
def _swap_tails(mine: Mine, sequence: Sequence, anchor: int) -> tuple[int, int]:
    """Two machines exchange all their later steps, which a window that stops short could not judge."""
    step, other = sequence.steps[anchor], below(sequence.dice, mine.machine_count)
    own_pool, other_pool = mine.machines[step.machine].first_in_pool, mine.machines[other].first_in_pool
    if sequence.stop == sequence.count and own_pool != other_pool:
        edit(sequence, anchor, 1.0 * anchor, other, step.entry)
    return step.machine, other


@inlined
def _rethink_transport(mine: Mine, sequence: Sequence, anchor: int) -> None:
    """Turns a heading round, or changes whether its machine waits for a shorter route."""
    step = sequence.steps[anchor]
    if mine.machines[step.machine].transported:
        turns = step.metres == 0 or uniform(sequence.dice) < 0.5
        edit(sequence, anchor, 1.0 * anchor, step.machine, step.exit if turns else step.entry)
        edited = sequence.steps[sequence.edits[0].row]
        edited.patient, edited.route_length = step.patient == turns, 0
