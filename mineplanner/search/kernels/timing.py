"""Times a requested step, with its route, and a changed list of steps."""

from mineplanner.search.jit import inlined, routine
from mineplanner.search.kernels.mine import TOLERANCE, Mine
from mineplanner.search.kernels.records import NEVER, NONE
from mineplanner.search.kernels.routes import least_metres, shortest_route, trace_back
from mineplanner.search.kernels.rules import (
    begin_step,
    commit,
    lateness,
    may_drive,
    may_pass,
    net_cost,
    other_end,
    ready_at,
    released_at,
    set_times,
)
from mineplanner.search.kernels.sequence import MAX_DEFERRED, Change, Limits, Sequence, drop_trial, seek
from mineplanner.search.kernels.workings import NO_BREACH, NO_ROUTE, Step

# A changed list is compared with the old one once this many steps for each machine have followed the change.
SETTLING_STEPS = 2


@inlined
def time_step(
    mine: Mine, sequence: Sequence, request: Step, choice: tuple[int, int, bool], step: Step, max_metres: float
) -> None:
    """Write the step for the request's work, with the chosen machine, entry and sharing. The work is ready for it.

    A transport that is impossible, or surely longer than `max_metres`, leaves the breach NO_ROUTE.
    """
    (machine, entry, shared), workings = choice, sequence.workings
    begin_step(mine, workings, step, request.work, machine, entry, shared)
    step.patient, step.route_slot = request.patient, request.route_slot
    ready = ready_at(mine, workings, mine.work[request.work], entry)
    if mine.machines[machine].transported and step.came_from != entry:
        _route(mine, sequence, request, step, ready, max_metres)
    set_times(mine, workings, step, ready)


@routine
def time_choice(mine: Mine, sequence: Sequence, request: Step, choice: tuple[int, int, bool], step: Step) -> None:
    """Do as `time_step`, for a transport of any length. It is compiled once, for callers outside the hot loop."""
    time_step(mine, sequence, request, choice, step, NEVER)


@routine
def time_trial(mine: Mine, sequence: Sequence, change: Change, limits: Limits) -> bool:
    """Fill the trial, and return whether it kept the limits. If not, the workings are taken back to its beginning."""
    seek(mine, sequence, change.first)
    for number in range(mine.machine_count):
        sequence.fleet[number].alias, sequence.fleet[number].is_alias = NONE, False
    sequence.read, sequence.deferred_count = change.first, 0
    settled, written = change.end + SETTLING_STEPS * mine.machine_count, change.first
    before = sequence.steps[written - 1] if written > 0 else sequence.no_step
    while written < limits.stop:
        row = _next_drivable(mine, sequence, change)
        if row == NONE:
            break
        request, step = sequence.steps[row], sequence.trial[written]
        number = _machine_for(mine, sequence, change, request, written)
        if not may_drive(mine, number, request.work):
            break
        machine = mine.machines[number]
        # The old list's transports around here may all fall away, so new ones are affordable up to those and more.
        saved_metres = sequence.steps[min(limits.stop - 1, max(written, settled))].moved - before.moved
        choice = (number, _entry(mine, sequence, request, number), request.shared and machine.faces > 1)
        time_step(mine, sequence, request, choice, step, saved_metres + limits.max_rise * machine.metres_per_cost)
        cost = net_cost(mine, step)
        if sequence.change_cost > 0 and number < mine.machine_count:
            home = sequence.work[request.work]
            cost += sequence.change_cost * (home.home_machine != number or home.home_previous != step.previous)
        step.cost, step.moved = before.cost + cost, before.moved + step.metres
        step.late = before.late + lateness(mine, step, sequence.latest.finish[step.work])
        step.full_cost = before.full_cost + cost + sequence.fleet[number].day_cost * _days_taken(mine, step)
        is_behind = (
            written >= settled and step.full_cost - request.full_cost + sequence.penalty * step.late > limits.max_rise
        )
        if is_behind or step.late > limits.max_late:
            break
        commit(mine, sequence.workings, step)
        before, written = step, written + 1
    sequence.effort += written - change.first
    if written < limits.stop:
        drop_trial(mine, sequence, change.first, written)
    return written == limits.stop


@inlined
def _days_taken(mine: Mine, step: Step) -> float:
    """Return by how much the step puts off its machine's end, waiting included."""
    return max(0.0, min(step.end, mine.machines[step.machine].leaves) - step.free_before)


@inlined
def _next_drivable(mine: Mine, sequence: Sequence, change: Change) -> int:
    """Return the row of the first step that can be taken now, putting off the others; NONE if too many must wait."""
    for waiting in range(sequence.deferred_count):
        row = sequence.deferred[waiting]
        if _is_drivable(mine, sequence, sequence.steps[row].work):
            sequence.deferred_count -= 1
            for slot in range(waiting, sequence.deferred_count):
                sequence.deferred[slot] = sequence.deferred[slot + 1]
            return row
    while sequence.read < change.end:
        row = sequence.order[sequence.read]
        sequence.read += 1
        if _is_drivable(mine, sequence, sequence.steps[row].work):
            return row
        if sequence.deferred_count == MAX_DEFERRED:
            return NONE
        sequence.deferred[sequence.deferred_count] = row
        sequence.deferred_count += 1
    if sequence.deferred_count > 0:
        return NONE
    # Beyond the change, the same work has been done as in the old list, so the next step can be taken.
    sequence.read += 1
    return sequence.read - 1


@inlined
def _is_drivable(mine: Mine, sequence: Sequence, number: int) -> bool:
    work, opened = mine.work[number], sequence.workings.opened
    face_open = min(opened[work.source], opened[work.target]) if work.only_entry == NONE else opened[work.only_entry]
    return face_open < NEVER and released_at(mine, sequence.workings, work) < NEVER


@inlined
def _machine_for(mine: Mine, sequence: Sequence, change: Change, request: Step, position: int) -> int:
    machine = request.machine
    if position >= change.end and machine in change.swapped:
        machine = change.swapped[0] + change.swapped[1] - machine
    first, end, fleet = mine.machines[machine].first_in_pool, mine.machines[machine].end_of_pool, sequence.fleet
    if end - first == 1 or change.pooled_until <= position < change.end:
        return machine
    is_pooled = position < change.pooled_until
    if is_pooled or fleet[machine].alias == NONE:
        soonest, time = first, NEVER
        for crew in range(first, end):
            if sequence.workings.fleet[crew].free < time and not fleet[crew].is_alias:
                soonest, time = crew, sequence.workings.fleet[crew].free
        if is_pooled:
            return soonest
        fleet[machine].alias, fleet[soonest].is_alias = soonest, True
    return fleet[machine].alias


@inlined
def _entry(mine: Mine, sequence: Sequence, request: Step, machine: int) -> int:
    """Return the end that opens first for a crew. Other machines keep their end, unless they stand at the other."""
    work, opened = mine.work[request.work], sequence.workings.opened
    if work.only_entry != NONE:
        return work.only_entry
    other = other_end(work, request.entry)
    if mine.machines[machine].transported:
        place = sequence.workings.fleet[machine].place
        turn = opened[request.entry] == NEVER or (
            place == other and place != request.came_from and opened[other] < NEVER
        )
    else:
        turn = opened[other] < opened[request.entry]
    return other if turn else request.entry


@inlined
def _route(mine: Mine, sequence: Sequence, request: Step, step: Step, ready: float, max_metres: float) -> None:
    """Set the step's metres and departure, from its old route if that still serves."""
    latest_departure = NEVER if request.patient else max(step.free_before, ready)
    if request.route_length > 0 and request.came_from == step.came_from and request.entry == step.entry:
        departure = step.free_before
        for leg in range(request.route_length):
            passed = sequence.routes[request.work, request.route_slot, leg]
            departure = max(
                departure, sequence.workings.finished[passed] if may_pass(mine, step.machine, passed) else NEVER
            )
        is_passable = departure < NEVER and (departure <= latest_departure or sequence.keeps_routes)
        if is_passable and not (sequence.thorough and _may_be_shorter(mine, request)):
            step.departure, step.metres, step.route_length = departure, request.metres, request.route_length
            return
    step.breach = NO_ROUTE
    if least_metres(mine, step.came_from, step.entry) <= max_metres:
        _find_route(mine, sequence, step, latest_departure)


@inlined
def _may_be_shorter(mine: Mine, step: Step) -> bool:
    return step.metres > least_metres(mine, step.came_from, step.entry) + TOLERANCE


@routine
def _find_route(mine: Mine, sequence: Sequence, step: Step, latest_departure: float) -> None:
    """Take the shortest route that is ready in time; failing that, the shortest there will be."""
    dijkstra, goal = sequence.workings.dijkstra, sequence.workings.dijkstra.labels[step.entry]
    step.route_slot = 1 - step.route_slot  # the old route must outlive a move that is not kept
    # The unhurried search comes first: it is quick, and usually its route is ready anyway.
    for by_time in (1e300, latest_departure):
        metres = shortest_route(mine, sequence.workings, step.machine, (step.came_from, step.entry), by_time)
        if metres == NEVER:
            return
        step.metres, step.departure, step.breach = metres, max(step.free_before, goal.time), NO_BREACH
        step.route_length = trace_back(mine, dijkstra, step.entry, sequence.routes[step.work, step.route_slot, :])
        if step.departure <= latest_departure:
            return
