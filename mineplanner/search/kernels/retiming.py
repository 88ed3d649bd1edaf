"""Times a whole plan as it is requested, and departs from the requests only where a rule forces it.

The requests are the sequence's `backup` rows, in its `order`. One with no machine or no entry leaves that open.
"""

from mineplanner.search.jit import inlined, kernel, routine
from mineplanner.search.kernels.chains import (
    latest_finish,
    needs_opener,
    pass_back,
    reset_latest,
    shift_late,
    waited_for,
)
from mineplanner.search.kernels.mine import Mine
from mineplanner.search.kernels.records import NEVER, NONE, Array, Row, Table
from mineplanner.search.kernels.routes import shortest_route, trace_back
from mineplanner.search.kernels.rules import (
    commit,
    finish_time,
    lateness,
    machine_free_at,
    may_drive,
    may_enter,
    net_cost,
    other_end,
    ready_at,
    reset_workings,
    standing_cost,
    transport_days,
    work_days,
)
from mineplanner.search.kernels.sequence import Sequence, opener, rewind
from mineplanner.search.kernels.timing import time_choice
from mineplanner.search.kernels.workings import NO_BREACH, NO_ROUTE, Step

# How far a plan may depart from the requests: not in its times either, not at all, in directions, or in anything.
AS_SCHEDULED, AS_REQUESTED, IN_ORDER, AS_NEEDED = range(4)
# What is given up when no step can be taken, in this order. The first stuck step is the likeliest cause.
NOTHING, ITS_DIRECTION, ITS_MACHINES_ORDER, ANY_DIRECTION, ANY_ORDER, ANY_MACHINE, THE_ROUTE = range(7)


class Explanation(Row):
    """Of a step. Steps are named by their places in the list."""

    cause: int  # the step whose end let it start
    opener: int  # the step that opened its face, if it needed one
    scarce: int  # the resource that it waited for
    earliest_start: float  # with all steps before it where they are
    latest_departure: float
    latest_start: float


@kernel
def time_plan(
    mine_box: Table[Mine], sequence_box: Table[Sequence], freedom: int, explanations: Table[Explanation]
) -> tuple[float, float]:
    """Write the steps. Return their days late and their cost, which are NEVER if not all could be taken.

    Wishes that were taken become NONE in the order. With no rows for explanations, none are made.
    """
    mine, sequence = mine_box[0], sequence_box[0]
    rewind(mine, sequence)
    first, late, cost = 0, 0.0, 0.0
    for position in range(sequence.count):
        while sequence.order[first] == NONE:
            first += 1
        step, place = sequence.steps[position], NONE
        for given_up in range(THE_ROUTE + 1):
            if place == NONE and _is_allowed(freedom, given_up):
                place = _next_step(mine, sequence, (first, freedom, given_up), step)
        if place == NONE:
            return NEVER, NEVER
        request, sequence.order[place] = sequence.backup[sequence.order[place]], NONE
        if len(explanations) > 0:
            explanations[position].earliest_start, explanations[position].scarce = step.start, sequence.workings.scarce
        if freedom == AS_SCHEDULED:
            step.departure, step.start, step.end, step.breach = request.departure, request.start, request.end, NO_BREACH
        commit(mine, sequence.workings, step)
        sequence.work[step.work].position = position
        late, cost = late + lateness(mine, step, mine.work[step.work].deadline), cost + net_cost(mine, step)
    cost += standing_cost(mine, sequence.workings)
    for position in range(len(explanations)):
        step, explanation = sequence.steps[position], explanations[position]
        explanation.cause = waited_for(mine, sequence, position)
        explanation.opener = opener(mine, sequence, step.entry, position) if needs_opener(mine, step) else NONE
    if freedom == AS_SCHEDULED:
        _find_latest_times(mine, sequence, explanations)
    return late, cost


@inlined
def _is_allowed(freedom: int, given_up: int) -> bool:
    is_direction = given_up in (ITS_DIRECTION, ANY_DIRECTION)
    return given_up == NOTHING or freedom == AS_NEEDED or (freedom == IN_ORDER and is_direction)


@routine
def _next_step(mine: Mine, sequence: Sequence, terms: tuple[int, int, int], step: Step) -> int:
    """Write the step for the first request that can be met, and return its place in the order, or NONE."""
    first, freedom, given_up = terms
    stuck_machine = sequence.backup[sequence.order[first]].machine
    sequence.scans += 1
    for place in range(first, first + 1 if given_up == ITS_DIRECTION else sequence.count):
        if sequence.order[place] == NONE:
            continue
        request = sequence.backup[sequence.order[place]]
        has_queue = NONE < request.machine < mine.machine_count
        if given_up == ITS_MACHINES_ORDER:
            is_in_turn = request.machine == stuck_machine
        else:
            is_in_turn = (
                given_up >= ANY_ORDER or not has_queue or sequence.fleet[request.machine].stuck_in != sequence.scans
            )
        if is_in_turn and _meet(mine, sequence, request, (freedom, given_up), step):
            return place
        if has_queue:
            sequence.fleet[request.machine].stuck_in = sequence.scans  # the machine's later steps wait behind this one
    return NONE


@inlined
def _meet(mine: Mine, sequence: Sequence, request: Step, terms: tuple[int, int], step: Step) -> bool:
    """Write the step that ends soonest among those that the request leaves open. Return whether there is one."""
    (freedom, given_up), work = terms, mine.work[request.work]
    keeps_entry = given_up in (NOTHING, ITS_MACHINES_ORDER) and request.entry != NONE
    entry = request.entry if request.entry != NONE else work.source
    ends = 1 if (keeps_entry and may_enter(work, entry)) or work.source == work.target else 2
    keeps_machine = (
        given_up < ANY_MACHINE and request.machine != NONE and may_drive(mine, request.machine, request.work)
    )
    best = last = (NONE, NONE, False)
    least = (True, NEVER)  # whether it breaks a rule, and its end
    # A breach by the requested machine is a rule that forces another, so the others then get a second round.
    for is_own in (keeps_machine, False):
        for turned in range(ends):
            end = other_end(work, entry) if turned else entry
            ready = ready_at(mine, sequence.workings, work, end)
            if ready == NEVER or not may_enter(work, end):
                continue
            for number in range(
                request.machine if is_own else 0, request.machine + 1 if is_own else mine.machine_count + 1
            ):
                machine = mine.machines[number]
                for mode in range(2 if machine.faces > 1 and not is_own else 1):
                    shared = machine.faces > 1 and request.shared != (mode == 1)
                    free = machine_free_at(mine, sequence.workings, number, shared, ready)[0]
                    soonest = max(free, ready) + work_days(mine, machine, request.work, shared)
                    if may_drive(mine, number, request.work) and (False, soonest) < least:
                        last = (number, end, shared)
                        time_choice(mine, sequence, request, last, step)
                        outcome = (step.breach != NO_BREACH, step.end)
                        if outcome < least and (step.breach != NO_ROUTE or given_up == THE_ROUTE):
                            best, least = last, outcome
        if not (is_own and least[0] and best[0] != NONE and freedom == AS_NEEDED):
            break
    if best[0] != NONE and best != last:
        time_choice(mine, sequence, request, best, step)
    return best[0] != NONE


@inlined
def _find_latest_times(mine: Mine, sequence: Sequence, explanations: Table[Explanation]) -> None:
    makespan = 0.0
    for position in range(sequence.count):
        makespan = max(makespan, sequence.steps[position].end)
    reset_latest(mine, sequence.latest)
    for position in range(len(explanations) - 1, -1, -1):
        step, explanation = sequence.steps[position], explanations[position]
        explanation.latest_start = shift_late(
            mine, sequence, step, min(makespan, latest_finish(mine, sequence.latest, step))
        )[0]
        explanation.latest_departure = pass_back(mine, sequence, sequence.latest, step, explanation.latest_start)


@kernel
def trace_routes(
    mine_box: Table[Mine], sequence_box: Table[Sequence], position: int, route: Array
) -> tuple[int, float]:
    """Write the route of a step's transport, goal first. Return its number of headings, and when it arrives.

    Where none is kept, it is the shortest one that is finished when it leaves. Call it with NONE first.
    """
    mine, sequence = mine_box[0], sequence_box[0]
    workings = sequence.workings
    if position == NONE:
        reset_workings(mine, workings)
        for place in range(sequence.count):
            workings.finished[sequence.steps[place].work] = sequence.steps[place].end
        return 0, 0.0
    step = sequence.steps[position]
    count, metres, machine = step.route_length, step.metres, mine.machines[step.machine]
    for leg in range(count):
        route[leg] = sequence.routes[step.work, step.route_slot, leg]
    if count <= 0:
        metres = shortest_route(mine, workings, step.machine, (step.came_from, step.entry), step.departure)
        count = trace_back(mine, workings.dijkstra, step.entry, route)
    return count, finish_time(mine, machine, step.departure, transport_days(machine, metres))
