"""How early anything can happen, if all work had the best machine to itself, and transports and resources were free.

It is Dijkstra's algorithm, in which work also waits for its `after`.
"""

from mineplanner.search.jit import inlined, kernel, routine
from mineplanner.search.kernels.mine import Mine
from mineplanner.search.kernels.records import NEVER, NONE, Row, Table
from mineplanner.search.kernels.routes import begin_search, dequeue, enqueue
from mineplanner.search.kernels.rules import (
    finish_time,
    may_drive,
    may_enter,
    other_end,
    ready_at,
    reset_workings,
    work_days,
)
from mineplanner.search.kernels.workings import Workings


class EarliestRow(Row):
    start: float
    finish: float
    entry: int
    origin: int  # the first of the unbroken chain of work that sets its start, perhaps itself
    awaited: int


@kernel
def sweep(mine_box: Table[Mine], workings_box: Table[Workings], with_stays: bool, times: Table[EarliestRow]) -> None:
    """Fill a row for each piece of work, and the workings' openings. Without `with_stays` no machine is away."""
    mine, workings = mine_box[0], workings_box[0]
    reset_workings(mine, workings)
    begin_search(workings.dijkstra)
    for number in range(mine.work_count):
        row, work = times[number], mine.work[number]
        row.start = row.finish = workings.finished[number]
        row.entry, row.origin, row.awaited = NONE, number, work.end_predecessor - work.first_predecessor
    for number in range(mine.work_count):
        _offer(mine, workings, times, number, (NONE, with_stays))
    while workings.dijkstra.queued > 0:
        number = dequeue(workings.dijkstra)
        if workings.finished[number] < NEVER:
            continue
        work, time, cause = mine.work[number], times[number].finish, (number, with_stays)
        far_end = other_end(work, times[number].entry)
        workings.finished[number] = time
        if workings.opened[far_end] == NEVER:
            workings.opened[far_end], crossing = time, mine.crossings[far_end]
            for link in range(crossing.first_link, crossing.end_link):
                _offer(mine, workings, times, mine.links[link].heading, cause)
            for job in range(crossing.first_job, crossing.end_job):
                _offer(mine, workings, times, mine.jobs_at[job], cause)
        for link in range(work.first_follower, work.end_follower):
            follower = int(mine.related[link])
            times[follower].awaited -= 1
            _offer(mine, workings, times, follower, cause)


@routine
def _offer(mine: Mine, workings: Workings, times: Table[EarliestRow], number: int, terms: tuple[int, bool]) -> None:
    (cause, with_stays), row, work = terms, times[number], mine.work[number]
    if row.awaited > 0 or workings.finished[number] < NEVER:
        return
    for entry in (work.source, work.target):
        ready = ready_at(mine, workings, work, entry)
        if ready < NEVER and may_enter(work, entry):
            start, finish = _soonest(mine, number, ready) if with_stays else (ready, ready + work.fast_days)
            if finish < row.finish:
                follows_cause = (
                    cause != NONE and start == ready and (start > work.release or start == times[cause].finish)
                )
                row.start, row.finish, row.entry = start, finish, entry
                row.origin = times[cause].origin if follows_cause else number
                enqueue(workings.dijkstra, number, finish)
            elif finish == row.finish:
                row.entry = min(row.entry, entry)


@inlined
def _soonest(mine: Mine, work: int, ready: float) -> tuple[float, float]:
    """Return the earliest start and the earliest finish, which may be those of different machines."""
    start = finish = NEVER
    for number in range(mine.machine_count + 1):
        if may_drive(mine, number, work):
            machine = mine.machines[number]
            days = min(work_days(mine, machine, work, False), work_days(mine, machine, work, machine.faces > 1))
            own_start = max(ready, machine.arrives)
            start, finish = min(start, own_start), min(finish, finish_time(mine, machine, own_start, days))
    return start, finish
