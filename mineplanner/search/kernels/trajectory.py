"""One trajectory: from the initial state, the decision with the least q in each state, until all is driven."""

from mineplanner.search.jit import inlined, kernel, routine
from mineplanner.search.kernels.analysis import (
    analyse,
    bring_pressing_faces_forward,
    events_to_skip,
    least_final_cost,
)
from mineplanner.search.kernels.coefficients import SCATTER, TIE_BREAK
from mineplanner.search.kernels.deadlines import pass_deadlines_back
from mineplanner.search.kernels.decisions import choose
from mineplanner.search.kernels.mine import Mine
from mineplanner.search.kernels.records import NEVER, NONE, Array, Table
from mineplanner.search.kernels.resources import level_at
from mineplanner.search.kernels.rng import fixed_noise
from mineplanner.search.kernels.rules import BREACH_DAYS, machine_free_at, next_uptime, released_at, standing_cost
from mineplanner.search.kernels.state import Process, reset, take, take_job
from mineplanner.search.kernels.ways import aim_at_dates, follow_progress, plan_ways

# The latest start of a job that no date waits for, in days.
UNHURRIED = 1e9
# In typical days, at a scatter of 1.
JOB_SCATTER = 30.0


@kernel
def run_trajectory(
    mine_box: Table[Mine],
    process_box: Table[Process],
    coefficients: Array,
    cost_to_beat: float,
    explained: int,
    explanation: Array,
) -> None:
    """Run until all is done, the cost cannot be beaten, or the `explained` heading is taken and explained.

    Work that it cannot get done, since a machine has left or is trapped, counts as a breach.
    """
    mine, process = mine_box[0], process_box[0]
    reset(mine, process, coefficients)
    aim_at_dates(mine, process)
    plan_ways(mine, process)
    pass_deadlines_back(mine, process)
    _book_ready_jobs(mine, process)
    while process.work_left > 0 and process.now < NEVER:
        analyse(mine, process)
        machine = 0
        while machine < mine.machine_count:
            state = process.machines[machine]
            state.events_to_skip -= 1
            if _next_free(mine, process, machine) > process.now or (
                state.events_to_skip >= 0 and process.makespan > process.now
            ):
                machine += 1
                continue
            # Explaining weighs every alternative in full, so only the decision in question is taken again that way.
            for explained_rows in (0, len(explanation)):
                option = choose(
                    mine, process, machine, NEVER if process.must_work else 0.0, explanation[:explained_rows]
                )
                if explained == NONE or option.heading != explained:
                    break
            machine += not option.shared  # it may have another face to spare
            if option.heading == NONE:
                state.events_to_skip = events_to_skip(mine, process.workings.dijkstra.effort)
                continue
            take(mine, process, option)
            if option.heading == explained:
                return
            if process.dates_open > 0 and process.adapts:
                follow_progress(mine, process, option)
            _book_ready_jobs(mine, process)
            analyse(mine, process)
            bring_pressing_faces_forward(mine, process)
            process.must_work = False
        may_abandon = process.adapts and process.work_left > 0 and mine.has_plain_fleet
        is_too_late = process.dates_open == 0 and process.work_left > 0 and process.days_late > process.max_days_late
        if is_too_late or (may_abandon and least_final_cost(mine, process) > cost_to_beat):
            process.abandoned = True
            break
        next_event = _next_event(mine, process)
        # Machines may wait for each other, but the whole mine does not stand still for long while there is work.
        standstill = process.makespan <= process.now and next_event > process.now + mine.typical_days
        process.must_work = standstill and not process.must_work
        if not process.must_work:
            process.now = next_event
    process.idle = standing_cost(mine, process.workings) - process.idle_saved
    if not process.abandoned:
        process.days_late += BREACH_DAYS * process.work_left


@routine
def _book_ready_jobs(mine: Mine, process: Process) -> None:
    """Book the jobs that are ready. They need no decision: the one that must start first goes first."""
    while process.ready_job_count > 0:
        first, least = 0, NEVER
        for slot in range(process.ready_job_count):
            job = process.ready_jobs[slot]
            noise = process.coefficients[SCATTER] * fixed_noise(process.coefficients[TIE_BREAK], job)
            start = process.work[job].shared_start if process.work[job].date != NONE else UNHURRIED
            start += JOB_SCATTER * noise * mine.typical_days
            if start < least:
                first, least = slot, start
        take_job(mine, process, first)


@inlined
def _next_free(mine: Mine, process: Process, number: int) -> float:
    """Return when the machine can next take on a drive, from now on; NEVER once it has left."""
    machine = mine.machines[number]
    time = max(process.now, machine_free_at(mine, process.workings, number, machine.faces > 1, process.now)[0])
    time = next_uptime(mine, machine, time)
    return time if time < machine.leaves else NEVER


@inlined
def _next_event(mine: Mine, process: Process) -> float:
    """Return when a machine next comes free, a face is released, or the load on a resource changes."""
    time, now, workings = NEVER, process.now, process.workings
    for machine in range(mine.machine_count):
        free = _next_free(mine, process, machine)
        time = min(time, free if free > now else NEVER)
        for lane in range(0 if mine.has_plain_fleet else mine.machines[machine].faces + 1):
            time = min(time, workings.lanes[machine, lane] if workings.lanes[machine, lane] > now else NEVER)
    for face in range(process.face_count if now < mine.last_release else 0):
        release = released_at(mine, workings, mine.work[process.faces[face]])
        time = min(time, release if release > now else NEVER)
    for resource in range(mine.resource_count):
        time = min(time, workings.levels[level_at(mine, workings, resource, now) + 1].time)
    return time
