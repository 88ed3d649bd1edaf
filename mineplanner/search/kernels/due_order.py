"""Builds a plan in the order of the dates, for mines with so many tight dates that small moves cannot mend them.

The order is fixed, and a beam search chooses each step's machine and direction. Of plans that are equally late, it
prefers those that end their work just in time, since that leaves the quick machines to the work that needs them.
"""

from typing import Annotated

from mineplanner.search.jit import inlined, kernel, routine
from mineplanner.search.kernels.mine import TOLERANCE, Mine
from mineplanner.search.kernels.records import NEVER, NONE, Row, Table
from mineplanner.search.kernels.routes import begin_search, dequeue, enqueue
from mineplanner.search.kernels.rules import (
    days_late,
    lateness,
    machine_free_at,
    may_drive,
    may_enter,
    ready_at,
    work_days,
)
from mineplanner.search.kernels.sequence import Sequence, rewind, seek
from mineplanner.search.kernels.timing import time_choice
from mineplanner.search.kernels.workings import Dijkstra, Step

WIDEST_BEAM = 1000
MAX_CANDIDATES = 16 * WIDEST_BEAM
# The plans of the beam differ only in their last steps, so only that many are remembered for each.
REMEMBERED_STEPS = 64
# What being late, and each day of it, weighs against a day too early.
LATE_WEIGHT = 50.0


class Node(Row):
    step: Step
    parent: int
    score: float
    is_chosen: bool


class Beam(Row):
    width: int
    depth: int  # the steps decided so far
    size: int
    candidate_count: int
    waste_weight: float  # what a day of a machine's waiting or travel weighs against a day too early
    committed: Annotated[Table[int], REMEMBERED_STEPS]  # the nodes that the sequence's steps come from
    trail: Annotated[Table[int], REMEMBERED_STEPS]
    candidates: Annotated[Table[Node], MAX_CANDIDATES]
    nodes: Annotated[Table[Node], REMEMBERED_STEPS, WIDEST_BEAM]
    heap: Dijkstra


@kernel
def extend(mine_box: Table[Mine], sequence_box: Table[Sequence], beam_box: Table[Beam], effort: int) -> int:
    """Decide further steps for about that much effort, and return how much it was; NONE if some work cannot be done.

    The work stands in `backup` in its order, each with its deadline as its `end`. The best plan is left in `steps`.
    """
    mine, sequence, beam = mine_box[0], sequence_box[0], beam_box[0]
    sequence.effort = sequence.workings.dijkstra.effort = 0
    if beam.depth == 0:
        rewind(mine, sequence)
        beam.size = 1
    while beam.depth < sequence.count and sequence.effort + sequence.workings.dijkstra.effort < effort:
        beam.candidate_count = 0
        for node in range(beam.size):
            _go_to(mine, sequence, beam, node)
            _add_candidates(mine, sequence, beam, node)
        if beam.candidate_count == 0:
            return NONE
        _go_to(mine, sequence, beam, _choose(beam))
    return sequence.effort + sequence.workings.dijkstra.effort


@routine
def _go_to(mine: Mine, sequence: Sequence, beam: Beam, node: int) -> None:
    """Make the sequence that node's plan, by way of the last step that the two have in common."""
    shared = beam.depth
    while shared > 0 and (shared > sequence.cursor or beam.committed[(shared - 1) % REMEMBERED_STEPS] != node):
        shared -= 1
        beam.trail[shared % REMEMBERED_STEPS], node = node, beam.nodes[shared % REMEMBERED_STEPS, node].parent
    seek(mine, sequence, shared)
    for position in range(shared, beam.depth):
        row = position % REMEMBERED_STEPS
        beam.committed[row], sequence.steps[position] = beam.trail[row], beam.nodes[row, beam.trail[row]].step
    seek(mine, sequence, beam.depth)


@inlined
def _add_candidates(mine: Mine, sequence: Sequence, beam: Beam, parent: int) -> None:
    request, workings = sequence.backup[beam.depth], sequence.workings
    work, least_late = mine.work[request.work], NEVER
    score = beam.nodes[(beam.depth - 1) % REMEMBERED_STEPS, parent].score if beam.depth > 0 else 0.0
    for end in range(1 + (work.source != work.target)):
        entry = work.target if end else work.source
        ready = ready_at(mine, workings, work, entry)
        for number in range(mine.machine_count + 1 if ready < NEVER and may_enter(work, entry) else 0):
            machine = mine.machines[number]
            for mode in range(1 + (machine.faces > 1) if may_drive(mine, number, request.work) else 0):
                free = machine_free_at(mine, workings, number, mode == 1, ready)[0]
                soonest = max(free, ready) + work_days(mine, machine, request.work, mode == 1)
                if days_late(soonest, request.end) > least_late or beam.candidate_count == MAX_CANDIDATES:
                    continue
                candidate = beam.candidates[beam.candidate_count]
                step = candidate.step
                time_choice(mine, sequence, request, (number, entry, mode == 1), step)
                late, waste = lateness(mine, step, request.end), step.start - free if machine.faces > 0 else 0.0
                early = max(0.0, request.end - step.end) if request.end < NEVER else step.end
                candidate.score = score + LATE_WEIGHT * (late + (late > 0)) + early + beam.waste_weight * waste
                candidate.parent, candidate.is_chosen, least_late = parent, False, min(least_late, late)
                beam.candidate_count, sequence.effort = beam.candidate_count + 1, sequence.effort + 3


@inlined
def _choose(beam: Beam) -> int:
    """Make the best candidates the beam, and return the best node. Of equal scores, as of like crews, one stays."""
    begin_search(beam.heap)
    for number in range(beam.candidate_count):
        enqueue(beam.heap, number, beam.candidates[number].score)
    best, chosen, last_score = NONE, 0, -NEVER
    while beam.heap.queued > 0 and chosen < beam.width:
        number = dequeue(beam.heap)
        candidate, best = beam.candidates[number], number if best == NONE else best
        if candidate.score > last_score + TOLERANCE and _are_related(
            beam, candidate.parent, beam.candidates[best].parent
        ):
            candidate.is_chosen, chosen, last_score = True, chosen + 1, candidate.score
    beam.size, best_node = 0, 0
    for number in range(beam.candidate_count):  # in the parents' order, so that neighbours share most of their steps
        if beam.candidates[number].is_chosen:
            best_node = beam.size if number == best else best_node
            beam.nodes[beam.depth % REMEMBERED_STEPS, beam.size] = beam.candidates[number]
            beam.size += 1
    beam.depth += 1
    return best_node


@inlined
def _are_related(beam: Beam, one: int, other: int) -> bool:
    """Return whether two nodes of the beam differ only in the steps that are remembered."""
    for position in range(beam.depth - 1, max(NONE, beam.depth - REMEMBERED_STEPS + 2), -1):
        if one == other:
            break
        row = position % REMEMBERED_STEPS
        one, other = beam.nodes[row, one].parent, beam.nodes[row, other].parent
    return one == other
