"""One trajectory: from the initial state, the decision with the least q in each state, until all is driven."""

from mineplanner.search.jit import inlined, kernel
from mineplanner.search.kernels.attention import bring_pressing_faces_forward, events_to_sit_out
from mineplanner.search.kernels.basics import standing_cost
from mineplanner.search.kernels.deadlines import pass_deadlines_back
from mineplanner.search.kernels.decisions import choose
from mineplanner.search.kernels.outlook import analyse, least_final_cost
from mineplanner.search.kernels.state import Process, reset, take
from mineplanner.search.kernels.tables import NEVER, NONE, Box, Mine, Table
from mineplanner.search.kernels.ways import aim_at_dates, follow_progress, plan_ways


@kernel
def run_trajectory(
    mine_box: Box, process_box: Box, coefficients: Table, cost_to_beat: float, explained: int, explanation: Table
) -> None:
    """Abandoned once it cannot beat the cost. It stops at the `explained` heading, with that decision's terms."""
    mine, process = mine_box[0], process_box[0]
    reset(mine, process, coefficients)
    aim_at_dates(mine, process)
    plan_ways(mine, process)
    pass_deadlines_back(mine, process)
    must_work = False
    while process.headings_left > 0:
        analyse(mine, process)
        for machine in range(mine.machine_count):
            state = process.machines[machine]
            state.sits_out -= 1
            if state.free > process.now or (state.sits_out >= 0 and process.makespan > process.now):
                continue
            # Explaining weighs every alternative in full, so only the decision in question is taken again that way.
            for explained_rows in (0, len(explanation)):
                option = choose(mine, process, machine, NEVER if must_work else 0.0, explanation[:explained_rows])
                if explained == NONE or option.heading != explained:
                    break
            if option.heading == NONE:
                state.sits_out = events_to_sit_out(mine, process.workings.finder.effort)
                continue
            take(mine, process, option)
            if option.heading == explained:
                return
            if process.dates_open > 0 and process.adapts:
                follow_progress(mine, process, option)
            analyse(mine, process)
            bring_pressing_faces_forward(mine, process)
            must_work = False
        if process.adapts and process.headings_left > 0 and least_final_cost(mine, process) > cost_to_beat:
            process.abandoned = True
            break
        next_event = _next_event(mine, process)
        # Machines may wait for each other, but the whole mine does not stand still for long while there is work.
        standstill = process.makespan <= process.now and next_event > process.now + mine.typical_days
        must_work = standstill and not must_work
        if not must_work:
            process.now = next_event
        if process.now == NEVER:
            break
    _count_idle_cost(mine, process)


@inlined
def _next_event(mine: Mine, process: Process) -> float:
    """When a machine next comes free, or a `not_before` passes."""
    time = NEVER
    for machine in range(mine.machine_count):
        if process.machines[machine].free > process.now:
            time = min(time, process.machines[machine].free)
    for face in range(process.face_count if process.now < mine.last_release else 0):
        if mine.headings[process.faces[face]].release > process.now:
            time = min(time, mine.headings[process.faces[face]].release)
    return time


@inlined
def _count_idle_cost(mine: Mine, process: Process) -> None:
    process.idle = -process.idle_saved
    for machine in range(mine.machine_count):
        process.idle += standing_cost(mine, mine.machines[machine], process.machines[machine].free, process.makespan)
