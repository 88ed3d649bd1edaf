"""The analysis of a state: when machines come free, which faces to look at, and what the rest will cost at least.

In a very large mine a machine looks only at the newest and the most pressing faces, and one that chose to wait is
asked less often, which bounds the work of a decision.
"""

from mineplanner.search.jit import inlined, routine
from mineplanner.search.kernels.mine import Mine
from mineplanner.search.kernels.records import NEVER, NONE
from mineplanner.search.kernels.rules import standing_days
from mineplanner.search.kernels.state import Process

MAX_PRESSURE = 5.0
# For a whole trajectory: the faces that decisions look at, and the effort spent on machines that then wait.
FACES_LOOKED_AT = 2_000_000
EFFORT_ON_WAITING = 50_000_000
DECISIONS_BETWEEN_SORTS = 32


@inlined
def pressure(slack: float, lookahead: float) -> float:
    """Return 1 with no slack left. It fades as slack grows, and levels off as slack goes negative."""
    room = slack / lookahead
    return 1.0 / (1.0 + room) ** 2 if room >= 0 else MAX_PRESSURE - (MAX_PRESSURE - 1.0) / (1.0 - 0.5 * room)


@routine
def analyse(mine: Mine, process: Process) -> None:
    backlog, baseload_count = 0.0, 0
    process.fast_free = process.baseload_free = NEVER
    for number in range(mine.machine_count):
        machine, free = mine.machines[number], max(process.now, process.workings.fleet[number].free)
        if machine.fast:
            process.fast_free = min(process.fast_free, free)
        if machine.baseload:
            process.baseload_free = min(process.baseload_free, free)
            backlog += machine.rate * (free - process.now)
            baseload_count += 1
    process.horizon = max(process.makespan, process.now + (process.metres_left + backlog) / mine.baseload_rate)
    process.face_shortage = max(0.0, 1.0 - process.face_count / (1.0 + baseload_count))


@inlined
def expected_waiting_cost(mine: Mine, process: Process, machine: int) -> float:
    """Return what the fleet is expected to lose if a stranded machine goes on waiting.

    No single heading pays for a long transport. But a machine that has waited long will probably wait as long again,
    so it sets out once its waiting has cost as much as the transport would.
    """
    if not (process.adapts and mine.machines[machine].transported):
        return 0.0
    waited = min(process.now - process.workings.fleet[machine].free, process.horizon - process.now)
    return mine.machines[machine].day_value * max(0.0, waited)


@inlined
def least_final_cost(mine: Mine, process: Process) -> float:
    """Return what the trajectory will cost if all that is left goes as in the relaxation."""
    cost = process.driving + process.transport + process.late_cost - process.idle_saved + process.value_left
    for number in range(mine.machine_count):
        machine, free = mine.machines[number], process.workings.fleet[number].free
        if mine.idle_until_project_end:
            cost += machine.day_value * min(max(free, process.now), process.makespan)
            cost -= machine.idle_cost * machine.arrives
        else:
            cost += machine.idle_cost * standing_days(mine, machine, free)
    return cost


@inlined
def max_faces(mine: Mine) -> int:
    return FACES_LOOKED_AT // mine.headings_to_drive


@inlined
def events_to_skip(mine: Mine, effort: int) -> int:
    """Return how many events a machine skips after a search of that effort found it nothing to do."""
    return effort * mine.machine_count * mine.headings_to_drive // EFFORT_ON_WAITING


@routine
def bring_pressing_faces_forward(mine: Mine, process: Process) -> None:
    """Sort the most pressing faces to the end of their list, where decisions begin to look."""
    if process.face_count <= max_faces(mine) or process.work_left % DECISIONS_BETWEEN_SORTS:
        return
    faces = process.faces
    for row in range(process.face_count):
        heading, slot = faces[row], row
        process.work[heading].latest_finish = _latest_finish(mine, process, heading)
        while slot > 0 and process.work[faces[slot - 1]].latest_finish < process.work[heading].latest_finish:
            faces[slot] = faces[slot - 1]
            slot -= 1
        faces[slot] = heading
    for row in range(process.face_count):
        process.work[faces[row]].face = row


@inlined
def _latest_finish(mine: Mine, process: Process, number: int) -> float:
    """Return the face's estimated latest finish, for its due date or for what lies behind it."""
    heading = mine.work[number]
    beyond = min(mine.crossings[heading.source].days_beyond, mine.crossings[heading.target].days_beyond)
    time = process.horizon - beyond
    return time if process.work[number].date == NONE else min(time, process.work[number].baseload_end)
