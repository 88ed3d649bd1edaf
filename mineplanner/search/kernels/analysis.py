"""The analysis of a state: when machines come free, how scarce faces are, and what the rest will cost at least."""

from mineplanner.search.jit import inlined, routine
from mineplanner.search.kernels.mine import Mine
from mineplanner.search.kernels.records import NEVER
from mineplanner.search.kernels.rules import standing_days
from mineplanner.search.kernels.state import Process

LOUDEST_ALARM = 5.0


@inlined
def alarm(slack: float, lookahead: float) -> float:
    """1 with no slack left; it fades as slack grows, and levels off as it goes negative."""
    room = slack / lookahead
    return 1.0 / (1.0 + room) ** 2 if room >= 0 else LOUDEST_ALARM - (LOUDEST_ALARM - 1.0) / (1.0 - 0.5 * room)


@routine
def analyse(mine: Mine, process: Process) -> None:
    backlog, steady_machines = 0.0, 0
    process.fast_free = process.steady_free = NEVER
    for number in range(mine.machine_count):
        machine, free = mine.machines[number], max(process.now, process.workings.fleet[number].free)
        if machine.fast:
            process.fast_free = min(process.fast_free, free)
        if machine.steady:
            process.steady_free = min(process.steady_free, free)
            backlog += machine.rate * (free - process.now)
            steady_machines += 1
    process.horizon = max(process.makespan, process.now + (process.metres_left + backlog) / mine.steady_rate)
    process.starvation = max(0.0, 1.0 - process.face_count / (1.0 + steady_machines))


@inlined
def least_final_cost(mine: Mine, process: Process) -> float:
    """What the trajectory will cost if all that is left goes as in the relaxation."""
    cost = process.driving + process.transport + process.late_cost - process.idle_saved + process.value_left
    for number in range(mine.machine_count):
        machine, free = mine.machines[number], process.workings.fleet[number].free
        if mine.idle_until_project_end:
            cost += machine.day_value * min(max(free, process.now), process.makespan)
            cost -= machine.idle_cost * machine.arrives
        else:
            cost += machine.idle_cost * standing_days(mine, machine, free)
    return cost
