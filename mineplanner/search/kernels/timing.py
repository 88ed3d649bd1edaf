"""Times a changed list of steps by the model's rules."""

from mineplanner.search.jit import inlined, routine
from mineplanner.search.kernels.basics import (
    days_late,
    may_drive,
    other_end,
    released_at,
    transport_cost,
    transport_days,
)
from mineplanner.search.kernels.routes import least_metres, shortest_route, trace_back
from mineplanner.search.kernels.sequence import MOST_DEFERRED, Change, Limits, Sequence, do_step, drop_trial, wind_to
from mineplanner.search.kernels.tables import NEVER, NONE, TOLERANCE, Mine, Row

# A changed list is compared with the old one once this many steps for each machine have followed the change.
SETTLING_STEPS = 2


@routine
def time_trial(mine: Mine, sequence: Sequence, change: Change, limits: Limits) -> bool:
    """Fills the trial. If that fails, the workings are wound back to where the change begins."""
    wind_to(sequence, change.first)
    for machine in range(mine.machine_count):
        sequence.fleet[machine].alias, sequence.fleet[machine].is_alias = NONE, False
    sequence.read, sequence.deferred_count = change.first, 0
    settled, written = change.end + SETTLING_STEPS * mine.machine_count, change.first
    before = sequence.steps[written - 1] if written > 0 else sequence.no_step
    while written < limits.stop:
        row = _next_drivable(mine, sequence, change)
        if row == NONE:
            break
        wish, step = sequence.steps[row], sequence.trial[written]
        # The old list's transports around here may all fall away, so new ones are affordable up to those and more.
        saved_metres = sequence.steps[min(limits.stop - 1, max(written, settled))].moved - before.moved
        machine = _machine_for(mine, sequence, change, wish, written)
        net_cost = _time_step(
            mine, sequence, wish, machine, step, saved_metres + limits.leeway * mine.machines[machine].metres_per_cost
        )
        if net_cost == NEVER:
            break
        step.cost, step.moved = before.cost + net_cost, before.moved + step.metres
        step.late = before.late + days_late(step.end, sequence.headings[step.heading].deadline)
        step.outlay = before.outlay + net_cost + mine.machines[machine].day_cost * (step.end - step.free_before)
        is_behind = written >= settled and step.outlay - wish.outlay + sequence.penalty * step.late > limits.leeway
        if is_behind or step.late > limits.most_late:
            break
        do_step(sequence, step)
        before, written = step, written + 1
    sequence.effort += written - change.first
    if written < limits.stop:
        drop_trial(sequence, change.first, written)
    return written == limits.stop


@inlined
def _next_drivable(mine: Mine, sequence: Sequence, change: Change) -> int:
    """The row of the first step that can be driven now, putting off those that cannot; NONE if too many must wait."""
    for waiting in range(sequence.deferred_count):
        row = sequence.deferred[waiting]
        if _is_drivable(mine, sequence, sequence.steps[row].heading):
            sequence.deferred_count -= 1
            for slot in range(waiting, sequence.deferred_count):
                sequence.deferred[slot] = sequence.deferred[slot + 1]
            return int(row)
    while sequence.read < change.end:
        row = sequence.order[sequence.read]
        sequence.read += 1
        if _is_drivable(mine, sequence, sequence.steps[row].heading):
            return int(row)
        if sequence.deferred_count == MOST_DEFERRED:
            return NONE
        sequence.deferred[sequence.deferred_count] = row
        sequence.deferred_count += 1
    # Beyond the change, the same headings have been driven as in the old list, so the next one is drivable.
    sequence.read += 1
    return int(sequence.read - 1)


@inlined
def _is_drivable(mine: Mine, sequence: Sequence, number: int) -> bool:
    heading = mine.headings[number]
    has_face = sequence.workings.opened[heading.source] < NEVER or (
        sequence.workings.opened[heading.target] < NEVER and not heading.one_way
    )
    return bool(has_face and released_at(mine, sequence.workings, heading) < NEVER)


@inlined
def _machine_for(mine: Mine, sequence: Sequence, change: Change, wish: Row, position: int) -> int:
    machine: int = wish.machine
    if position >= change.end and machine in change.swapped:
        machine = change.swapped[0] + change.swapped[1] - machine
    first, end, fleet = mine.machines[machine].first_in_pool, mine.machines[machine].end_of_pool, sequence.fleet
    if end - first == 1 or change.pooled_until <= position < change.end:
        return machine
    is_pooled = position < change.pooled_until
    if is_pooled or fleet[machine].alias == NONE:
        soonest, time = first, NEVER
        for crew in range(first, end):
            if fleet[crew].free < time and not fleet[crew].is_alias:
                soonest, time = crew, fleet[crew].free
        if is_pooled:
            return int(soonest)
        fleet[machine].alias, fleet[soonest].is_alias = soonest, True
    return int(fleet[machine].alias)


@inlined
def _time_step(mine: Mine, sequence: Sequence, wish: Row, number: int, step: Row, most_metres: float) -> float:
    """Writes the step, and returns its cost net of the idling that it saves; NEVER if it cannot be done."""
    if not may_drive(mine, number, wish.heading):
        return NEVER
    heading, machine, state = mine.headings[wish.heading], mine.machines[number], sequence.fleet[number]
    work, entry = mine.work[machine.type, wish.heading], _entry(sequence, heading, machine, wish, state.place)
    step.heading, step.machine, step.entry, step.exit = wish.heading, number, entry, other_end(heading, entry)
    step.patient, step.route_slot, step.route_length, step.metres = wish.patient, wish.route_slot, 0, 0.0
    step.free_before, step.came_from, step.previous = state.free, state.place, state.last
    step.opened_before = sequence.workings.opened[step.exit]
    ready = max(sequence.workings.opened[entry], released_at(mine, sequence.workings, heading))
    cost, arrival = work.cost - machine.idle_cost * work.days, state.free
    if machine.transported and state.place != entry:
        _route(mine, sequence, wish, step, ready, most_metres)
        if step.metres == NEVER:
            return NEVER
        arrival = step.departure + transport_days(machine, step.metres)
        cost += transport_cost(machine, step.metres) - machine.idle_cost * transport_days(machine, step.metres)
    step.start = max(arrival, ready)
    step.end = step.start + work.days
    if sequence.change_cost > 0:
        home = sequence.headings[wish.heading]
        cost += sequence.change_cost * (home.home_machine != number or home.home_previous != state.last)
    return float(cost)


@inlined
def _entry(sequence: Sequence, heading: Row, machine: Row, wish: Row, place: int) -> int:
    """A crew takes the end that opens first. A transported machine keeps its end, unless it now stands at the other."""
    if heading.one_way:
        return int(heading.source)
    other = other_end(heading, wish.entry)
    if machine.transported:
        turn = sequence.workings.opened[wish.entry] == NEVER or (place == other and place != wish.came_from)
    else:
        turn = sequence.workings.opened[other] < sequence.workings.opened[wish.entry]
    return other if turn else int(wish.entry)


@inlined
def _route(mine: Mine, sequence: Sequence, wish: Row, step: Row, ready: float, most_metres: float) -> None:
    """Sets the step's metres and departure, from its old route if that still serves."""
    latest_departure = NEVER if wish.patient else max(step.free_before, ready)
    if wish.route_length > 0 and wish.came_from == step.came_from and wish.entry == step.entry:
        departure = step.free_before
        for leg in range(wish.route_length):
            departure = max(departure, sequence.workings.finished[sequence.routes[wish.heading, wish.route_slot, leg]])
        is_passable = departure < NEVER and departure <= latest_departure
        if is_passable and not (sequence.thorough and _may_be_shorter(mine, wish)):
            step.departure, step.metres, step.route_length = departure, wish.metres, wish.route_length
            return
    step.metres = NEVER
    if least_metres(mine, step.came_from, step.entry) <= most_metres:
        _find_route(mine, sequence, step, latest_departure)


@inlined
def _may_be_shorter(mine: Mine, step: Row) -> bool:
    return bool(step.metres > least_metres(mine, step.came_from, step.entry) + TOLERANCE)


@routine
def _find_route(mine: Mine, sequence: Sequence, step: Row, latest_departure: float) -> None:
    """The shortest route that is ready in time; failing that, the shortest there will be."""
    finder, goal = sequence.workings.finder, sequence.workings.finder.marks[step.entry]
    step.route_slot = 1 - step.route_slot  # the old route must outlive a move that is not kept
    # The unhurried search comes first: it is quick, and usually its route is ready anyway.
    for by_time in (1e300, latest_departure):
        metres = shortest_route(mine, sequence.workings, step.came_from, step.entry, by_time)
        if metres == NEVER:
            return
        step.metres, step.departure = metres, max(step.free_before, goal.time)
        step.route_length = trace_back(mine, finder, step.entry, sequence.routes[step.heading, step.route_slot])
        if step.departure <= latest_departure:
            return
