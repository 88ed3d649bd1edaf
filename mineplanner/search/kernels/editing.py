"""What moves are made of: finding steps in the window, and giving them new places, machines and directions."""

from mineplanner.search.jit import inlined, routine
from mineplanner.search.kernels.mine import Mine
from mineplanner.search.kernels.records import NONE
from mineplanner.search.kernels.rng import below, log_uniform, uniform
from mineplanner.search.kernels.rules import may_drive
from mineplanner.search.kernels.sequence import MAX_EDITS, Sequence

# Steps put in at one place keep their order by this much.
NUDGE = 1 / (4 * MAX_EDITS)
# The chance that a move's second step is found by a random walk through the mine, and that walk's headings at most.
BY_NETWORK_CHANCE, LONGEST_WALK = 0.3, 6


@inlined
def in_window(sequence: Sequence, position: int) -> bool:
    return sequence.first <= position < sequence.end


@routine
def nearby(mine: Mine, sequence: Sequence, position: int) -> int:
    """Return another position in the window: that of a heading close by in the mine, or else one close in the list."""
    step = sequence.steps[position]
    if uniform(sequence.rng) < BY_NETWORK_CHANCE and step.work < mine.heading_count:
        crossing = step.entry if uniform(sequence.rng) < 0.5 else step.exit
        for _ in range(LONGEST_WALK):
            row = mine.crossings[crossing]
            link = mine.links[row.first_link + below(sequence.rng, row.end_link - row.first_link)]
            other, crossing = sequence.work[link.heading].position, link.crossing
            if other != position and in_window(sequence, other) and uniform(sequence.rng) < 0.5:
                return other
    earlier = below(sequence.rng, sequence.end - sequence.first - 1) < position - sequence.first
    room = position - sequence.first if earlier else sequence.end - 1 - position
    distance = min(room, int(log_uniform(sequence.rng, 1.5, room + 1.5) - 0.5))
    return position - distance if earlier else position + distance


@routine
def along_machine(sequence: Sequence, position: int, direction: int) -> int:
    """Return the position of the same machine's next step in that direction, or NONE."""
    machine = sequence.machine_at[position]
    position += direction
    while in_window(sequence, position):
        if sequence.machine_at[position] == machine:
            return position
        position += direction
    return NONE


@routine
def any_at(mine: Mine, sequence: Sequence, crossing: int, after: int, besides: int) -> int:
    """Return a random unedited position of the window, past `after`, whose heading ends at the crossing; or NONE."""
    chosen, seen = NONE, 0
    for row in range(mine.crossings[crossing].first_link, mine.crossings[crossing].end_link):
        position = sequence.work[mine.links[row].heading].position
        if (
            position > after
            and position != besides
            and in_window(sequence, position)
            and not is_edited(sequence, position)
        ):
            seen += 1
            chosen = position if uniform(sequence.rng) * seen < 1 else chosen
    return chosen


@inlined
def is_edited(sequence: Sequence, position: int) -> bool:
    return sequence.edited_by[position] == sequence.proposals


@routine
def edit(mine: Mine, sequence: Sequence, position: int, key: float, machine: int, entry: int) -> None:
    """Move a step to where `key` falls among the places, and to the machine if that may do it. Edits stay sorted."""
    if sequence.edit_count == MAX_EDITS or is_edited(sequence, position):
        return
    row, slot = sequence.count + sequence.edit_count, sequence.edit_count
    sequence.steps[row] = sequence.steps[position]
    sequence.edited_by[position] = sequence.proposals
    step = sequence.steps[row]
    if machine != step.machine and may_drive(mine, machine, step.work):
        if mine.machines[step.machine].faces == 1 < mine.machines[machine].faces:
            step.shared = uniform(sequence.rng) < 0.5
        step.machine = machine
    step.route_length = step.route_length if entry == step.entry else 0
    step.entry = entry
    key = min(sequence.end - 0.5, max(sequence.first - 1 + NUDGE, key))
    while slot > 0 and sequence.edits[slot - 1].key > key:
        sequence.edits[slot] = sequence.edits[slot - 1]
        slot -= 1
    sequence.edits[slot].key, sequence.edits[slot].position, sequence.edits[slot].row = key, position, row
    sequence.edit_count += 1


@inlined
def merge_edits(sequence: Sequence) -> tuple[int, int]:
    """Write the new order, and return the positions from and to which it differs."""
    edits = sequence.edits
    first, end = int(edits[0].key + 1), int(edits[sequence.edit_count - 1].key + 1)
    for number in range(sequence.edit_count):
        first, end = min(first, edits[number].position), max(end, edits[number].position + 1)
    written, number = first, 0
    for position in range(first, end + 1):
        while number < sequence.edit_count and edits[number].key < position:
            sequence.order[written] = edits[number].row
            written, number = written + 1, number + 1
        if position < end and not is_edited(sequence, position):
            sequence.order[written] = position
            written += 1
    return first, end
