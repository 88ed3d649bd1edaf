"""The model's rules and costs. Whatever works out a time or a cost does it through these; only the checker does not.

A rule that a mine does not use costs one test of a flag.
"""

from mineplanner.search.jit import inlined, routine
from mineplanner.search.kernels.mine import TOLERANCE, MachineRow, Mine, WorkRow
from mineplanner.search.kernels.records import NEVER, NONE
from mineplanner.search.kernels.resources import first_room, hold, last_room, release, reset_profiles
from mineplanner.search.kernels.workings import ENDS_TOO_LATE, NO_BREACH, NO_ROOM, WHOLE_LANE, Step, Workings

# A breach counts as this many days late, so that any plan without one comes first; and so much for each day of it.
BREACH_DAYS, DAYS_PER_DAY_OF_BREACH = 1e10, 1e3
# Work that would run this little into downtime ends before it.
ROUNDING = 1e-9


# What is allowed


@inlined
def other_end(work: WorkRow, crossing: int) -> int:
    return work.source + work.target - crossing


@inlined
def may_enter(work: WorkRow, end: int) -> bool:
    return work.only_entry == NONE or work.only_entry == end


@inlined
def may_drive(mine: Mine, machine: int, work: int) -> bool:
    pin = mine.work[work].pin
    return (pin == NONE or pin == machine) and mine.drives[mine.machines[machine].type, work].days < NEVER  # noqa: SIM109


@inlined
def may_pass(mine: Mine, machine: int, heading: int) -> bool:
    return not mine.has_closures or mine.closed[mine.machines[machine].type, heading] == 0


# Downtime


@routine
def _next_downtime(mine: Mine, machine: MachineRow, time: float) -> int:
    """Return the row of the first span that ends after the time, or else the end of the machine's rows."""
    row, end = machine.first_downtime, machine.end_downtime
    while row < end:
        middle = (row + end) >> 1
        row, end = (row, middle) if mine.downtime[middle].end > time else (middle + 1, end)
    return row


@inlined
def next_uptime(mine: Mine, machine: MachineRow, time: float) -> float:
    """Return the time itself, or the end of the downtime that it lies in."""
    if machine.first_downtime == machine.end_downtime:
        return time
    row = _next_downtime(mine, machine, time)
    is_down = row < machine.end_downtime and mine.downtime[row].start <= time + ROUNDING
    return mine.downtime[row].end if is_down else time


@inlined
def finish_time(mine: Mine, machine: MachineRow, start: float, days: float) -> float:
    """Return when so many days of a machine's work end, with a pause for each downtime."""
    if machine.first_downtime < machine.end_downtime:
        for row in range(_next_downtime(mine, machine, start), machine.end_downtime):
            span = mine.downtime[row]
            if span.start >= start + days - ROUNDING:
                break
            start, days = span.end, days - max(0.0, span.start - start)
    return start + days


@routine
def start_time(mine: Mine, machine: MachineRow, end: float, days: float) -> float:
    """Return when so many days of a machine's work must start to end by then."""
    last = min(_next_downtime(mine, machine, end), machine.end_downtime - 1)
    for row in range(last, machine.first_downtime - 1, -1):
        span = mine.downtime[row]
        if span.end <= end - days + ROUNDING:
            break
        if span.start < end:
            end, days = span.start, days - max(0.0, end - span.end)
    return end - days


@inlined
def _uptime_until(mine: Mine, machine: MachineRow, time: float) -> float:
    """Return the days from 0 to the time on which the machine is not down."""
    if machine.first_downtime == machine.end_downtime:
        return time
    span = mine.downtime[min(_next_downtime(mine, machine, time), machine.end_downtime - 1)]
    return time - span.days_down_before - max(0.0, min(time, span.end) - span.start)


# The earliest start


@inlined
def released_at(mine: Mine, workings: Workings, work: WorkRow) -> float:
    """Return when `not_before`, its hold, `after` and the lags let it start."""
    time = work.release
    for row in range(work.first_predecessor, work.end_predecessor):
        time = max(time, workings.finished[mine.related[row]] + mine.lags[row])
    return time


@inlined
def ready_at(mine: Mine, workings: Workings, work: WorkRow, entry: int) -> float:
    """Return when it is released and its face is open."""
    return max(workings.opened[entry], released_at(mine, workings, work))


@inlined
def work_days(mine: Mine, machine: MachineRow, work: int, shared: bool) -> float:
    days = mine.drives[machine.type, work].days
    return days * machine.shared_stretch if shared else days


@inlined
def transport_days(machine: MachineRow, metres: float) -> float:
    return machine.setup_time + metres / machine.speed


@inlined
def machine_free_at(mine: Mine, workings: Workings, machine: int, shared: bool, ready: float) -> tuple[float, int]:
    """Return when the machine can take on the work, and on which lane.

    Of the lanes that are free in time, a shared drive takes the one freed last, and leaves the others to earlier work.
    """
    if not shared:
        return (workings.fleet[machine].free if machine < mine.machine_count else 0.0), WHOLE_LANE
    lanes, best = workings.lanes, WHOLE_LANE + 1
    in_time = max(ready, lanes[machine, WHOLE_LANE])
    for lane in range(best + 1, mine.machines[machine].faces + 1):
        free, best_free = lanes[machine, lane], lanes[machine, best]
        best = lane if (best_free < free <= in_time) or (best_free > in_time and free < best_free) else best
    return max(lanes[machine, WHOLE_LANE], lanes[machine, best]), best


@inlined
def earliest_span(
    mine: Mine, workings: Workings, machine: MachineRow, work: WorkRow, start: float, days: float
) -> tuple[float, float]:
    """Return the first start from then on, and its end, with the machine up and room in each resource; else NEVER."""
    if mine.has_plain_timing:
        return start, start + days
    return _fitted_span(mine, workings, machine, work, start, days)


@routine
def _fitted_span(
    mine: Mine, workings: Workings, machine: MachineRow, work: WorkRow, start: float, days: float
) -> tuple[float, float]:
    start, workings.scarce = next_uptime(mine, machine, start), NONE
    end, row, agreed = finish_time(mine, machine, start, days), work.first_use, 0
    while agreed < work.end_use - work.first_use and start < NEVER:
        later = first_room(mine, workings, mine.uses[row], (start, end), days)
        agreed += 1
        if later > start:
            start, workings.scarce = next_uptime(mine, machine, later), mine.uses[row].resource
            end = finish_time(mine, machine, start, days)
            agreed = int(end == later + days)  # with a pause, this resource has to be asked again
        row = row + 1 if row + 1 < work.end_use else work.first_use
    return start, end


@inlined
def overstay(machine: MachineRow, work: WorkRow, end: float) -> float:
    """Return the days by which the work ends after its machine has left, or after its lock allows."""
    return days_late(end, min(machine.leaves, work.must_end_by))


@inlined
def begin_step(mine: Mine, workings: Workings, step: Step, work: int, machine: int, entry: int, shared: bool) -> None:
    """Say in the step what it is, with no transport yet, and what committing it will overwrite."""
    state, row = workings.fleet[machine], mine.work[work]
    step.work, step.machine, step.entry, step.exit, step.shared = work, machine, entry, other_end(row, entry), shared
    step.free_before, step.came_from, step.previous = state.free, state.place, state.last
    step.opened_before, step.days = workings.opened[step.exit], work_days(mine, mine.machines[machine], work, shared)
    step.face_open = min(workings.opened[entry], step.opened_before if may_enter(row, step.exit) else NEVER)
    step.metres, step.route_length, step.breach = 0.0, 0, NO_BREACH


@inlined
def set_times(mine: Mine, workings: Workings, step: Step, ready: float) -> None:
    """Time a step as early as it can be, once it is `ready`. Its transport's metres and departure are set."""
    machine, work = mine.machines[step.machine], mine.work[step.work]
    arrival, step.lane = machine_free_at(mine, workings, step.machine, step.shared, ready)
    if step.metres > 0:
        step.departure = next_uptime(mine, machine, step.departure)
        arrival = finish_time(mine, machine, step.departure, transport_days(machine, step.metres))
    step.start, step.end = earliest_span(mine, workings, machine, work, max(arrival, ready), step.days)
    if not mine.has_plain_timing:
        if step.start == NEVER:
            step.start, step.breach = max(arrival, ready), NO_ROOM
            step.end = finish_time(mine, machine, step.start, step.days)
        elif overstay(machine, work, step.end) > 0 and step.breach == NO_BREACH:
            step.breach = ENDS_TOO_LATE


# The latest start


@routine
def latest_span(mine: Mine, workings: Workings, step: Step, end: float) -> tuple[float, float]:
    """Return the step's last start and end by then with room in each resource. Its own hold has been released."""
    machine, work = mine.machines[step.machine], mine.work[step.work]
    start, row, agreed = start_time(mine, machine, end, step.days), work.first_use, 0
    while agreed < work.end_use - work.first_use and end > step.end:
        earlier = last_room(mine, workings, mine.uses[row], (start, end), step.days)
        agreed += 1
        if earlier < end:
            end, agreed = max(step.end, earlier), 0
            start = start_time(mine, machine, end, step.days)
        row = row + 1 if row + 1 < work.end_use else work.first_use
    return start, end


# Lateness and cost


@inlined
def days_late(end: float, due: float) -> float:
    return end - due if end > due + TOLERANCE else 0.0


@inlined
def lateness(mine: Mine, step: Step, deadline: float) -> float:
    """Return the days by which the step misses the deadline, and far more if it breaks a rule."""
    days = days_late(step.end, deadline)
    if step.breach != NO_BREACH:
        excess = overstay(mine.machines[step.machine], mine.work[step.work], step.end)
        days += BREACH_DAYS + DAYS_PER_DAY_OF_BREACH * excess
    return days


@inlined
def transport_cost(machine: MachineRow, metres: float) -> float:
    return machine.setup_cost + metres * machine.transport_cost if metres > 0 else 0.0


@inlined
def busy_days(machine: MachineRow, step: Step) -> float:
    """Return the days of its machine that the step takes up: only a share of its own if it is shared."""
    if step.shared:
        return step.days / machine.faces
    return step.days + transport_days(machine, step.metres) if step.metres > 0 else step.days


@inlined
def target_cost(work: WorkRow, end: float) -> float:
    return work.late_cost * days_late(end, work.due)


@inlined
def net_cost(mine: Mine, step: Step) -> float:
    """Return what the step costs, less the idling that it saves and what a preference pays for its margin."""
    machine, work = mine.machines[step.machine], mine.work[step.work]
    cost = mine.drives[machine.type, step.work].cost + transport_cost(machine, step.metres)
    if mine.has_priced_dates and work.due < NEVER:
        cost += target_cost(work, step.end) - work.margin_price * (work.due - step.end)
    return cost - machine.idle_cost * busy_days(machine, step)


@inlined
def standing_days(mine: Mine, machine: MachineRow, until: float) -> float:
    """Return the days until then on which the machine is at the mine and not down."""
    end = _uptime_until(mine, machine, min(until, machine.leaves))
    return max(0.0, end - _uptime_until(mine, machine, machine.arrives))


@routine
def standing_cost(mine: Mine, workings: Workings) -> float:
    """Return the fleet's idle cost if it never worked. Each step is charged net of the idling that it saves."""
    last_drive_end = cost = 0.0
    for number in range(mine.machine_count):
        state = workings.fleet[number]
        last_drive_end = max(last_drive_end, state.free if state.last != NONE else 0.0)
    for number in range(mine.machine_count):
        until = last_drive_end if mine.idle_until_project_end else workings.fleet[number].free
        cost += mine.machines[number].idle_cost * standing_days(mine, mine.machines[number], until)
    return cost


# Taking a step, and taking it back


@routine
def reset_workings(mine: Mine, workings: Workings) -> None:
    for work in range(mine.work_count):
        workings.finished[work] = 0.0 if mine.work[work].is_done else NEVER
    for crossing in range(mine.crossing_count + 1):
        workings.opened[crossing] = 0.0 if mine.crossings[crossing].open_at_start else NEVER
    for number in range(mine.machine_count + 1):
        machine, state = mine.machines[number], workings.fleet[number]
        state.free, state.place, state.last = machine.arrives, machine.start, NONE
        for lane in range(machine.faces + 1):
            workings.lanes[number, lane] = machine.arrives
    workings.scarce = NONE
    reset_profiles(mine, workings)


@inlined
def commit(mine: Mine, workings: Workings, step: Step) -> None:
    state = workings.fleet[step.machine]
    state.free, state.place, state.last = max(step.free_before, step.end), step.exit, step.work
    workings.finished[step.work] = step.end
    workings.opened[step.exit] = min(step.opened_before, step.end)
    if not mine.has_plain_fleet:
        step.lane_before = workings.lanes[step.machine, step.lane]
        workings.lanes[step.machine, step.lane] = step.end
    if mine.resource_count > 0:
        hold(mine, workings, step, step.start, step.end)


@inlined
def undo(mine: Mine, workings: Workings, step: Step) -> None:
    """Take back the step that was committed last."""
    state = workings.fleet[step.machine]
    state.free, state.place, state.last = step.free_before, step.came_from, step.previous
    workings.finished[step.work] = NEVER
    workings.opened[step.exit] = step.opened_before
    if not mine.has_plain_fleet:
        workings.lanes[step.machine, step.lane] = step.lane_before
    if mine.resource_count > 0:
        release(mine, workings, step, step.start, step.end)
