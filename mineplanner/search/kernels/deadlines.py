"""How late each heading on a way may end: at the pace of the quickest machines, and with the fleet shared out.

Both are passed back from the due headings towards the open mine. For the second, the work on all ways is scheduled
backwards, latest first, each heading on the machine that lets it start last. So ways that need the same machine at the
same time push each other earlier, which no way alone would show.
"""

from mineplanner.search.jit import inlined, routine
from mineplanner.search.kernels.mine import Mine
from mineplanner.search.kernels.records import NEVER, NONE
from mineplanner.search.kernels.routes import begin_search, dequeue, enqueue, least_metres
from mineplanner.search.kernels.rules import may_drive, other_end, transport_days
from mineplanner.search.kernels.state import Process

# No fleet works without a gap, so the backward schedule allows each heading this many times its days.
PACE = 1.45
# Where the backward schedule should have begun already, its work is expected to end late by this share of the excess.
OVERLOAD_SHARE = 0.5
# In days for each row. It decides between equal deadlines.
ROW_NUDGE = 1e-9


@routine
def pass_deadlines_back(mine: Mine, process: Process) -> None:
    """Set each heading's deadlines once all that depend on it have theirs. A cycle passes nothing back."""
    states, dijkstra = process.work, process.workings.dijkstra
    _start_from_the_dates(mine, process)
    begin_search(dijkstra)
    for number in range(mine.work_count):
        if _is_on_way_ahead(process, number) and states[number].dependents == 0:
            enqueue(dijkstra, number, ROW_NUDGE * number - states[number].shared_end)
    while dijkstra.queued > 0:
        number = dequeue(dijkstra)
        heading, later = mine.work[number], states[number]
        if number < mine.heading_count:
            _give_to_a_machine(mine, process, number)
        else:
            later.shared_start = later.shared_end - heading.fast_days
        for row in range(heading.first_predecessor, heading.end_predecessor + 1):
            needed = _prerequisite(mine, process, number, row)
            if needed != NONE:
                earlier, lag = states[needed], mine.lags[row] if row < heading.end_predecessor else 0.0
                earlier.latest_end = min(earlier.latest_end, later.latest_end - heading.fast_days - lag)
                earlier.baseload_end = min(earlier.baseload_end, later.baseload_end - heading.baseload_days - lag)
                earlier.shared_end = min(earlier.shared_end, later.shared_start - lag)
                earlier.dependents -= 1
                if earlier.dependents == 0:
                    enqueue(dijkstra, needed, ROW_NUDGE * needed - earlier.shared_end)
    for number in range(mine.machine_count):
        machine, free = process.machines[number], process.workings.fleet[number].free
        machine.overload = OVERLOAD_SHARE * max(0.0, max(process.now, free) - machine.needed_from)


@inlined
def _start_from_the_dates(mine: Mine, process: Process) -> None:
    states = process.work
    process.decisions_since_deadlines = 0
    for number in range(mine.machine_count):
        process.machines[number].needed_from, process.machines[number].needed_at = NEVER, NONE
    for number in range(mine.work_count):
        states[number].dependents = 0
    for number in range(mine.work_count):
        if _is_on_way_ahead(process, number):
            state = states[number]
            state.aim = process.dates[state.date].aim
            state.latest_end = state.baseload_end = state.shared_end = state.shared_start = state.aim
            state.meant_for = NONE
            for row in range(mine.work[number].first_predecessor, mine.work[number].end_predecessor + 1):
                needed = _prerequisite(mine, process, number, row)
                if needed != NONE:
                    states[needed].dependents += 1


@inlined
def _give_to_a_machine(mine: Mine, process: Process, number: int) -> None:
    """Book the heading backwards on the best machine. A trip counts twice, as it is also time lost to others."""
    state, best_score = process.work[number], -NEVER
    far_end = other_end(mine.work[number], state.entry)
    for candidate in range(mine.machine_count):
        machine, booked, trip = mine.machines[candidate], process.machines[candidate], 0.0
        days = PACE * mine.drives[machine.type, number].days
        if min(booked.needed_from, state.shared_end) - days <= best_score or not may_drive(mine, candidate, number):
            continue
        if machine.transported and booked.needed_at != NONE and booked.needed_at != far_end:
            trip = transport_days(machine, least_metres(mine, far_end, booked.needed_at))
        start = min(booked.needed_from - trip, state.shared_end) - days
        if start - trip > best_score:
            best_score, state.shared_start, state.meant_for = start - trip, start, candidate
    booked = process.machines[state.meant_for]
    booked.needed_from, booked.needed_at = state.shared_start, state.entry


@inlined
def _prerequisite(mine: Mine, process: Process, heading: int, row: int) -> int:
    """Return the predecessor in that row or, one row past them, the heading that opens its entry; or NONE."""
    is_predecessor = row < mine.work[heading].end_predecessor
    needed = mine.related[row] if is_predecessor else process.crossings[process.work[heading].entry].opener
    return needed if needed != NONE and _is_on_way_ahead(process, needed) else NONE


@inlined
def _is_on_way_ahead(process: Process, heading: int) -> bool:
    """Return whether the heading is on a way, and no machine has taken it yet."""
    return process.work[heading].date != NONE and process.workings.finished[heading] == NEVER
