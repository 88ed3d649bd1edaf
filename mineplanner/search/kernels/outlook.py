"""The analysis of a state: what the fleet can still do by each date, and what the rest will cost at least."""

from mineplanner.search.jit import inlined, routine
from mineplanner.search.kernels.basics import standing_cost
from mineplanner.search.kernels.coefficients import FORESIGHT
from mineplanner.search.kernels.state import Process
from mineplanner.search.kernels.tables import NEVER, TOLERANCE, Mine

LOUDEST_ALARM = 5.0


@inlined
def alarm(slack: float, lookahead: float) -> float:
    """1 with no slack left; it fades as slack grows, and levels off as it goes negative."""
    room = slack / lookahead
    return 1.0 / (1.0 + room) ** 2 if room >= 0 else LOUDEST_ALARM - (LOUDEST_ALARM - 1.0) / (1.0 - 0.5 * room)


@routine
def analyse(mine: Mine, process: Process) -> None:
    backlog, idle_machines = 0.0, 0
    process.fast_free = process.steady_free = NEVER
    for number in range(mine.machine_count):
        machine, free = mine.machines[number], max(process.now, process.machines[number].free)
        if machine.fast:
            process.fast_free = min(process.fast_free, free)
        if machine.steady:
            process.steady_free = min(process.steady_free, free)
            backlog += machine.rate * (free - process.now)
            idle_machines += 1
    process.horizon = max(process.makespan, process.now + (process.metres_left + backlog) / mine.steady_rate)
    process.starvation = max(0.0, 1.0 - process.face_count / (1.0 + idle_machines))
    if process.dates_open > 0:
        _sort_by_free(mine, process)
        _sound_workload_alarms(mine, process)


@inlined
def least_final_cost(mine: Mine, process: Process) -> float:
    """What the trajectory will cost if all that is left goes as in the relaxation."""
    cost: float = process.driving + process.transport - process.idle_saved + process.value_left
    for number in range(mine.machine_count):
        machine, free = mine.machines[number], process.machines[number].free
        if mine.idle_until_project_end:
            cost += machine.day_value * min(max(free, process.now), process.makespan)
            cost -= machine.idle_cost * machine.available
        else:
            cost += standing_cost(mine, machine, free, process.makespan)
    return cost


@inlined
def _sort_by_free(mine: Mine, process: Process) -> None:
    machines = process.machines
    for row in range(1, mine.machine_count):
        moved, slot = machines[row].by_free, row
        while slot > 0 and machines[machines[slot - 1].by_free].free > machines[moved].free:
            machines[slot].by_free = machines[slot - 1].by_free
            slot -= 1
        machines[slot].by_free = moved


@inlined
def _sound_workload_alarms(mine: Mine, process: Process) -> None:
    """Sets the metres needed by each date against what the whole fleet, and its steady part, can drive by then."""
    dates = process.dates
    needed = fleet_rate = steady_rate = fleet_lost = steady_lost = 0.0
    joined, foresight = 0, process.lookahead * process.coefficients[FORESIGHT]
    for row in range(mine.date_count):
        date = dates[row]
        date.fleet_alarm = date.steady_alarm = 0.0
        if date.metres <= TOLERANCE:
            continue
        while joined < mine.machine_count:
            number = process.machines[joined].by_free
            machine, free = mine.machines[number], max(process.now, process.machines[number].free)
            if free > date.aim and steady_rate > 0:
                break
            fleet_rate += machine.rate
            fleet_lost += machine.rate * free
            steady_rate += machine.rate * machine.steady
            steady_lost += machine.rate * machine.steady * free
            joined += 1
        needed += date.metres
        date.fleet_alarm = alarm(date.aim - (needed + fleet_lost) / fleet_rate, foresight)
        date.steady_alarm = alarm(date.aim - (needed + steady_lost) / steady_rate, process.lookahead)
    # Work for an earlier date relieves every later one too.
    for row in range(mine.date_count - 2, -1, -1):
        dates[row].fleet_alarm = max(dates[row].fleet_alarm, dates[row + 1].fleet_alarm)
        dates[row].steady_alarm = max(dates[row].steady_alarm, dates[row + 1].steady_alarm)
