"""Backward passes over a timed list: what each step waited for, and how late it may be."""

from mineplanner.search.jit import inlined, routine
from mineplanner.search.kernels.mine import TOLERANCE, Mine
from mineplanner.search.kernels.records import NEVER, NONE
from mineplanner.search.kernels.resources import hold, release
from mineplanner.search.kernels.rules import finish_time, latest_span, next_uptime, start_time, transport_days
from mineplanner.search.kernels.sequence import Latest, Sequence, opener, rewind, seek
from mineplanner.search.kernels.workings import WHOLE_LANE, Step

# How far back in the list the step is looked for that held a lane or a resource.
LONGEST_LOOK_BACK = 400


@inlined
def needs_opener(mine: Mine, step: Step) -> bool:
    """Return whether the step waits for its face. A machine that has come there itself needs no other to open it."""
    stands_there = step.previous != NONE and step.came_from == step.entry and mine.machines[step.machine].faces == 1
    return not (step.metres > 0 or stands_there)


@routine
def waited_for(mine: Mine, sequence: Sequence, position: int) -> int:
    """Return the place of the earlier step whose end let this one start, or NONE if it waited for a date."""
    steps = sequence.steps
    step = steps[position]
    machine, work = mine.machines[step.machine], mine.work[step.work]
    begins = step.start
    if step.metres > 0 and finish_time(mine, machine, step.departure, transport_days(machine, step.metres)) >= begins:
        begins = step.departure
        for leg in range(step.route_length):
            passed = sequence.work[sequence.routes[step.work, step.route_slot, leg]].position
            if (
                passed != NONE
                and steps[passed].end > step.free_before
                and _releases(mine, step, steps[passed].end, begins)
            ):
                return passed
    if machine.faces == 1 and step.previous != NONE and _releases(mine, step, step.free_before, begins):
        return sequence.work[step.previous].position
    for row in range(work.first_predecessor, work.end_predecessor):
        earlier = sequence.work[mine.related[row]].position
        if _releases(mine, step, steps[earlier].end + mine.lags[row], begins):
            return earlier
    earlier = opener(mine, sequence, step.entry, position)
    if earlier != NONE and _releases(mine, step, steps[earlier].end, begins):
        return earlier
    if machine.faces > 1 or work.first_use < work.end_use:
        for earlier in range(position - 1, max(NONE, position - LONGEST_LOOK_BACK), -1):
            if _releases(mine, step, steps[earlier].end, begins) and _compete(mine, steps[earlier], step):
                return earlier
    return NONE


@routine
def _releases(mine: Mine, step: Step, time: float, begins: float) -> bool:
    return time <= begins + TOLERANCE and next_uptime(mine, mine.machines[step.machine], time) >= begins - TOLERANCE


@inlined
def _compete(mine: Mine, one: Step, other: Step) -> bool:
    for row in range(mine.work[one.work].first_use, mine.work[one.work].end_use):
        for other_row in range(mine.work[other.work].first_use, mine.work[other.work].end_use):
            if mine.uses[row].resource == mine.uses[other_row].resource:
                return True
    return one.machine == other.machine < mine.machine_count


@routine
def reset_latest(mine: Mine, latest: Latest) -> None:
    """Ask nothing of any step but its due date."""
    for work in range(mine.work_count):
        latest.finish[work] = mine.work[work].deadline
    for crossing in range(mine.crossing_count + 1):
        latest.opening[crossing] = NEVER
    for machine in range(mine.machine_count + 1):
        latest.free[machine] = mine.machines[machine].leaves
        for lane in range(mine.machines[machine].faces + 1):
            latest.lanes[machine, lane] = mine.machines[machine].leaves


@inlined
def latest_finish(mine: Mine, latest: Latest, step: Step) -> float:
    """Return by when the step must end for its date or target, and for the later steps that were passed back."""
    if step.end < step.opened_before:
        latest.finish[step.work] = min(latest.finish[step.work], latest.opening[step.exit])
        latest.opening[step.exit] = NEVER  # steps listed before it count on another opener
    lanes = min(latest.lanes[step.machine, WHOLE_LANE], latest.lanes[step.machine, step.lane])
    free = lanes if step.shared else latest.free[step.machine]
    return min(latest.finish[step.work], free, mine.work[step.work].due, mine.work[step.work].must_end_by)


@routine
def pass_back(mine: Mine, sequence: Sequence, latest: Latest, step: Step, start: float) -> float:
    """Ask of all that the step needs that it can start by then. Return when its transport must then leave."""
    machine, work = mine.machines[step.machine], mine.work[step.work]
    if needs_opener(mine, step):
        latest.opening[step.entry] = min(latest.opening[step.entry], start)
    for row in range(work.first_predecessor, work.end_predecessor):
        latest.finish[mine.related[row]] = min(latest.finish[mine.related[row]], start - mine.lags[row])
    departure = start_time(mine, machine, start, transport_days(machine, step.metres)) if step.metres > 0 else start
    for leg in range(step.route_length):
        passed = sequence.routes[step.work, step.route_slot, leg]
        latest.finish[passed] = min(latest.finish[passed], departure)
    if machine.faces > 0:
        latest.free[step.machine] = min(latest.free[step.machine], departure)
        latest.lanes[step.machine, step.lane] = departure
    return departure


@routine
def shift_late(mine: Mine, sequence: Sequence, step: Step, end: float) -> tuple[float, float]:
    """Return the step's latest start and end by then, and move what it holds of the resources there.

    The workings are at the list's end, and cannot be taken back afterwards.
    """
    release(mine, sequence.workings, step, step.start, step.end)
    start, end = latest_span(mine, sequence.workings, step, end)
    held_from, held_until = (start, end) if end > step.end else (step.start, step.end)
    hold(mine, sequence.workings, step, held_from, held_until)
    return start, end


@routine
def order_by_latest_start(mine: Mine, sequence: Sequence) -> None:
    """Shift all work as late as the plan's end allows, and write the order of those starts.

    Timed again in that order, work closes the gaps that it had left in the resources: this is forward and backward
    justification. The workings are left at the list's start.
    """
    steps, order, keys, makespan = sequence.steps, sequence.order, sequence.keys, 0.0
    seek(mine, sequence, sequence.count)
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
    rewind(mine, sequence)
    sequence.effort += 2 * sequence.count


@inlined
def _sort_by_key(sequence: Sequence) -> None:
    """Sort by insertion, since the list is nearly in order. Equal keys keep their order."""
    order, keys = sequence.order, sequence.keys
    for position in range(sequence.count):
        slot = position
        while slot > 0 and keys[0, order[slot - 1]] > keys[0, position]:
            order[slot] = order[slot - 1]
            slot -= 1
        order[slot] = position
