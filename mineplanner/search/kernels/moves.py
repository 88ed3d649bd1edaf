"""The moves of the local search. Each edits a few steps around a random one, the anchor."""

from mineplanner.search.jit import inlined, routine
from mineplanner.search.kernels.chains import waited_for
from mineplanner.search.kernels.critical import relieve_critical_step
from mineplanner.search.kernels.editing import (
    NUDGE,
    along_machine,
    any_at,
    edit,
    in_window,
    merge_edits,
    nearby,
)
from mineplanner.search.kernels.mine import Mine
from mineplanner.search.kernels.records import NEVER, NONE
from mineplanner.search.kernels.rng import below, log_uniform, uniform
from mineplanner.search.kernels.rules import may_drive, other_end
from mineplanner.search.kernels.screening import estimated_rise
from mineplanner.search.kernels.sequence import MAX_EDITS, Change, Sequence, draw_late_step, opener

SHIFT, REASSIGN, EXCHANGE, LAY_TRAIL, REVERSE, SHIFT_WAY, REPLACE_WAY, SWAP_TAILS, REROUTE, RESHARE = range(10)
# The chance that a move lets any crew of a pool take the steps in and after it.
POOLING_CHANCE = 0.8
# The chance that a move starts at the cause of lateness: once a plan has been on time, and before that.
MENDING_CHANCES = (0.2, 0.6)
# Of those moves, the share that start anywhere before the late step, and not on the chain that it waited for.
OFF_CHAIN_SHARE = 0.4
# The chance that any other move starts at a transport.
TRANSPORT_CHANCE = 0.4
SINGLE_STEP_CHANCE = 0.65
# The chance that a run which begins with a transport is moved whole, up to the next one.
WHOLE_TRAIL_CHANCE = 0.2
MAX_DRAWS = 30
FORWARD, BACKWARD = -NONE, NONE


@routine
def propose(mine: Mine, sequence: Sequence, max_estimate: float, price_of_lateness: float) -> Change:
    """Return a random change; an empty one if the move does not apply, or is estimated to cost over `max_estimate`.

    A move that starts at the cause of lateness may cost the price of that lateness more.
    """
    rng, steps = sequence.rng, sequence.steps
    sequence.edit_count, sequence.proposals = 0, sequence.proposals + 1
    late_before = steps[sequence.first - 1].late if sequence.first > 0 else 0.0
    mending_chance = MENDING_CHANCES[0] if sequence.best_late == 0 else MENDING_CHANCES[1]
    if steps[sequence.end - 1].late > late_before and uniform(rng) < mending_chance:
        anchor, max_estimate = _cause_of_lateness(mine, sequence), max_estimate + price_of_lateness
    else:
        anchor = _any_free_step(mine, sequence)
        anchor = _at_next_transport(sequence, anchor) if uniform(rng) < TRANSPORT_CHANCE else anchor
    move, swapped = sequence.move_table[below(rng, sequence.move_table_size)], (NONE, NONE)
    if sequence.stop == sequence.count and uniform(rng) < sequence.critical_share:
        relieve_critical_step(mine, sequence)
        max_estimate = NEVER  # it gains by less waiting, which the estimate does not see
    elif move == SHIFT:
        _shift(mine, sequence, anchor)
    elif move == REASSIGN:
        _reassign(mine, sequence, anchor)
    elif move == EXCHANGE:
        _exchange(mine, sequence, anchor)
    elif move == LAY_TRAIL:
        _lay_trail(mine, sequence, anchor)
    elif move == REVERSE:
        _reverse(mine, sequence, anchor)
    elif move == SHIFT_WAY:
        _shift_way(mine, sequence, anchor)
    elif move == REPLACE_WAY:
        _replace_way(mine, sequence, anchor)
    elif move == SWAP_TAILS:
        swapped, max_estimate = _swap_tails(mine, sequence, anchor), NEVER
    elif move == RESHARE:
        _reshare(mine, sequence, anchor)
    else:
        _reroute(mine, sequence, anchor)
    if sequence.edit_count == 0 or (max_estimate < NEVER and estimated_rise(mine, sequence) > max_estimate):
        return Change(anchor, anchor, anchor, swapped)
    first, end = merge_edits(sequence)
    pooled_until = first
    if uniform(rng) < POOLING_CHANCE:
        pooled_until = end + int(log_uniform(rng, 1.0, 2.0 * (sequence.stop - end) + 2.0)) - 1
    return Change(first, end, pooled_until, swapped)


@inlined
def _cause_of_lateness(mine: Mine, sequence: Sequence) -> int:
    """Draw a late step by its days late, and return its position or that of a step which holds it up."""
    rng, position = sequence.rng, draw_late_step(sequence, sequence.first, sequence.end)
    if uniform(rng) < OFF_CHAIN_SHARE:
        return sequence.first + below(rng, position + 1 - sequence.first)
    while uniform(rng) < 0.7:
        follows_chain = uniform(rng) < 0.7
        cause = waited_for(mine, sequence, position) if follows_chain else along_machine(sequence, position, BACKWARD)
        position = cause if in_window(sequence, cause) else position
    return position


@inlined
def _at_next_transport(sequence: Sequence, position: int) -> int:
    """Return the position of the step before or after the next transport; the given one if the window has none."""
    steps, last, moved = sequence.steps, sequence.end - 1, sequence.steps[position].moved
    while position < last and steps[last].moved > moved:
        middle = (position + last) // 2
        position, last = (position, middle) if steps[middle].moved > moved else (middle + 1, last)
    is_before = steps[position].metres > 0 and uniform(sequence.rng) < 0.5
    earlier = along_machine(sequence, position, BACKWARD) if is_before else NONE
    return position if earlier == NONE else earlier


@inlined
def _any_free_step(mine: Mine, sequence: Sequence) -> int:
    """Return a place in the window, if possible not one whose work the user wants kept."""
    for _ in range(MAX_DRAWS):
        position = sequence.first + below(sequence.rng, sequence.end - sequence.first)
        if not mine.work[sequence.steps[position].work].is_kept:
            break
    return position


@inlined
def _run_length(sequence: Sequence) -> int:
    """Draw the length of a run: usually 1, and now and then up to half of what a move may edit."""
    return 1 if uniform(sequence.rng) < SINGLE_STEP_CHANCE else int(log_uniform(sequence.rng, 1.0, MAX_EDITS / 2))


@routine
def _move_run(
    mine: Mine, sequence: Sequence, position: int, length: int, key: float, machine: int, reverse: bool
) -> None:
    """Put a machine's consecutive steps together at `key`."""
    is_whole_trail = sequence.steps[position].metres > 0 and uniform(sequence.rng) < WHOLE_TRAIL_CHANCE
    for count in range(MAX_EDITS // 2 if is_whole_trail else length):
        if position == NONE or (is_whole_trail and count > 0 and sequence.steps[position].metres > 0):
            return
        step = sequence.steps[position]
        edit(mine, sequence, position, key, machine, step.exit if reverse else step.entry)
        key += -NUDGE if reverse else NUDGE
        position = along_machine(sequence, position, FORWARD)


@inlined
def _shift(mine: Mine, sequence: Sequence, anchor: int) -> None:
    """Move a run to another time, on its own machine or on the one that works then."""
    place = nearby(mine, sequence, anchor)
    machine = sequence.steps[anchor if uniform(sequence.rng) < 0.6 else place].machine
    key = place + (0.5 if place > anchor else -0.5)
    _move_run(mine, sequence, anchor, _run_length(sequence), key, machine, uniform(sequence.rng) < 0.2)


@inlined
def _reassign(mine: Mine, sequence: Sequence, position: int) -> None:
    """Give a run to another machine, and leave it where it stands in the list."""
    step = sequence.steps[position]
    for _ in range(min(MAX_DRAWS, 2 * mine.machine_count)):
        machine = below(sequence.rng, mine.machine_count)
        if machine != step.machine and may_drive(mine, machine, step.work):
            break
    for _ in range(_run_length(sequence)):
        if position != NONE and sequence.steps[position].machine != machine:
            edit(mine, sequence, position, 1.0 * position, machine, sequence.steps[position].entry)
            position = along_machine(sequence, position, FORWARD)


@inlined
def _exchange(mine: Mine, sequence: Sequence, anchor: int) -> None:
    """Exchange the machines of two runs, and usually their positions."""
    other = nearby(mine, sequence, anchor)
    own, others = sequence.steps[anchor].machine, sequence.steps[other].machine
    in_place = own != others and uniform(sequence.rng) < 0.25
    for mover, place, machine in ((anchor, other, others), (other, anchor, own)):
        key = 1.0 * (mover if in_place else place)
        _move_run(mine, sequence, mover, _run_length(sequence), key, machine, uniform(sequence.rng) < 0.15)


@inlined
def _lay_trail(mine: Mine, sequence: Sequence, anchor: int) -> None:
    """Have the anchor's machine drive on from its face, or up to it, through neighbouring headings.

    The steps that this pushes aside may take the neighbours' old places.
    """
    step, direction = sequence.steps[anchor], FORWARD if uniform(sequence.rng) < 0.7 else BACKWARD
    crossing = step.exit if direction == FORWARD else step.entry
    displaced = along_machine(sequence, anchor, direction) if uniform(sequence.rng) < 0.6 else NONE
    for leg in range(_run_length(sequence)):
        position = any_at(mine, sequence, crossing, NONE, anchor)
        if position == NONE:
            return
        beyond = other_end(mine.work[sequence.steps[position].work], crossing)
        key = anchor + direction * (leg + 1) * NUDGE
        edit(mine, sequence, position, key, step.machine, crossing if direction == FORWARD else beyond)
        if displaced != NONE:
            edit(
                mine,
                sequence,
                displaced,
                1.0 * position,
                sequence.steps[position].machine,
                sequence.steps[displaced].entry,
            )
            displaced = along_machine(sequence, displaced, direction)
        crossing = beyond


@inlined
def _reverse(mine: Mine, sequence: Sequence, anchor: int) -> None:
    """Drive a stretch of one machine's tour backwards."""
    machine, last, length = sequence.steps[anchor].machine, anchor, 1
    for _ in range(below(sequence.rng, MAX_EDITS // 2) if mine.machines[machine].transported else 1):
        following = along_machine(sequence, last, FORWARD)
        if following != NONE:
            last, length = following, length + 1
    for _ in range(length):
        edit(mine, sequence, anchor, 1.0 * last, machine, sequence.steps[anchor].exit)
        anchor, last = along_machine(sequence, anchor, FORWARD), along_machine(sequence, last, BACKWARD)


@inlined
def _shift_way(mine: Mine, sequence: Sequence, position: int) -> None:
    """Move a step to another time, together with those that open the way to it."""
    offset = nearby(mine, sequence, position) - position + 0.5
    machine = below(sequence.rng, mine.machine_count) if uniform(sequence.rng) < 0.3 else NONE
    for _ in range(1 + _run_length(sequence)):
        if in_window(sequence, position):
            step = sequence.steps[position]
            edit(mine, sequence, position, position + offset, step.machine if machine == NONE else machine, step.entry)
            position = opener(mine, sequence, step.entry, position)


@inlined
def _replace_way(mine: Mine, sequence: Sequence, anchor: int) -> None:
    """Reach the anchor through headings that were driven later, and give their positions to the old way."""
    step, old = sequence.steps[anchor], opener(mine, sequence, sequence.steps[anchor].entry, anchor)
    if not in_window(sequence, old):
        return
    crossing = step.entry if uniform(sequence.rng) < 0.7 else step.exit
    edit(mine, sequence, anchor, 1.0 * anchor, step.machine, crossing)
    key, machine = 1.0 * old, sequence.steps[old].machine
    for _ in range(MAX_EDITS // 4):
        position = any_at(mine, sequence, crossing, anchor, anchor)
        if position == NONE:
            break
        crossing = other_end(mine.work[sequence.steps[position].work], crossing)
        edit(mine, sequence, position, key, machine, crossing)
        key -= NUDGE
        if in_window(sequence, old):
            edit(mine, sequence, old, 1.0 * position, sequence.steps[position].machine, sequence.steps[old].entry)
            old = opener(mine, sequence, sequence.steps[old].entry, old)
            if in_window(sequence, old):
                key, machine = 1.0 * old, sequence.steps[old].machine
        if mine.crossings[crossing].open_at_start or opener(mine, sequence, crossing, anchor) != NONE:
            return
    sequence.edit_count = 0


@inlined
def _swap_tails(mine: Mine, sequence: Sequence, anchor: int) -> tuple[int, int]:
    """Exchange all the later steps of two machines. Only a window that reaches the list's end can judge that."""
    step, other = sequence.steps[anchor], below(sequence.rng, mine.machine_count)
    own_pool, other_pool = mine.machines[step.machine].first_in_pool, mine.machines[other].first_in_pool
    if sequence.stop == sequence.count and own_pool != other_pool and may_drive(mine, other, step.work):
        edit(mine, sequence, anchor, 1.0 * anchor, other, step.entry)
    return step.machine, other


@inlined
def _reroute(mine: Mine, sequence: Sequence, anchor: int) -> None:
    """Turn a heading round, or change whether its machine waits for a shorter route."""
    step = sequence.steps[anchor]
    if mine.machines[step.machine].transported:
        turns = step.metres == 0 or uniform(sequence.rng) < 0.5
        edit(mine, sequence, anchor, 1.0 * anchor, step.machine, step.exit if turns else step.entry)
        edited = sequence.steps[sequence.edits[0].row]
        edited.patient, edited.route_length = step.patient == turns, 0


@inlined
def _reshare(mine: Mine, sequence: Sequence, position: int) -> None:
    """Make a run of a jumbo's drives shared if they were whole, or whole if they were shared."""
    shared = not sequence.steps[position].shared
    for _ in range(_run_length(sequence) if mine.machines[sequence.steps[position].machine].faces > 1 else 0):
        if position != NONE and not mine.work[sequence.steps[position].work].is_kept:
            step = sequence.steps[position]
            edit(mine, sequence, position, 1.0 * position, step.machine, step.entry)
            sequence.steps[sequence.count + sequence.edit_count - 1].shared = shared
            position = along_machine(sequence, position, FORWARD)


def move_table_for(mine: Mine) -> list[int]:
    """Return the moves that can do something in this mine, each as often as it is to be drawn."""
    machines, has_headings = mine.machines[: mine.machine_count], mine.headings_to_drive > 0
    has_choice = has_headings and mine.machine_count > 1
    has_network = not mine.crossings["open_at_start"][mine.work["source"][: mine.heading_count]].all()
    is_transported = has_headings and machines["transported"].any()
    counts = {
        SHIFT: 6,
        EXCHANGE: 7,
        REASSIGN: 2 * has_choice,
        SWAP_TAILS: has_choice,
        LAY_TRAIL: 6 * (has_network or is_transported),
        REVERSE: has_network or is_transported,
        SHIFT_WAY: has_network,
        REPLACE_WAY: has_network,
        REROUTE: is_transported,
        RESHARE: 3 * (has_headings and (machines["faces"] > 1).any()),
    }
    return [move for move, count in counts.items() for _ in range(int(count))]
