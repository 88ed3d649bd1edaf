"""The state s = (x, t) of the process, and how a decision changes it."""

from typing import Annotated, NamedTuple

import numpy as np

from mineplanner.model.values import MAX_HEADINGS, MAX_JOBS
from mineplanner.search.jit import inlined, routine
from mineplanner.search.kernels.coefficients import FIRST_DATE, FORESIGHT, LOOKAHEAD, SWITCHES, TERM_COUNT
from mineplanner.search.kernels.mine import CROSSING_ROWS, MACHINE_ROWS, WORK_ROWS, Mine
from mineplanner.search.kernels.records import NEVER, NONE, Array, Row, Table, new
from mineplanner.search.kernels.rules import (
    begin_step,
    busy_days,
    commit,
    days_late,
    lateness,
    ready_at,
    reset_workings,
    set_times,
    target_cost,
    transport_cost,
)
from mineplanner.search.kernels.workings import Step, Workings


class WorkState(Row):
    date: int  # the most urgent date whose way it lies on, as a row of the process's dates
    entry: int
    aim: float
    latest_end: float  # to meet every such date, if fast machines drive the rest
    baseload_end: float  # if baseload ones do
    shared_end: float  # with the fleet shared out among all ways
    shared_start: float
    meant_for: int  # its machine in that sharing
    dependents: int
    latest_finish: float
    face: int  # its place among the faces
    awaited: int  # of a job: its predecessors that no decision has taken yet, and 1 until its crossing is to open
    is_pending: bool


class CrossingState(Row):
    days_away: float  # when, and through which heading, the planned ways get there
    opener: int
    undriven: int
    claims: int  # the transported machines that stand there or are driving towards it


class MachineDemand(Row):
    needed_from: float  # when, and where, the ways first need it
    needed_at: int
    overload: float  # the days by which it will end them late
    events_to_skip: int


class DateState(Row):
    aim: float  # the due date less its learned margin; the dates are sorted by it
    work: int
    number: int


class Process(Row):
    """One thread's state. Times in the workings are set as soon as a decision fixes them, so they may lie ahead."""

    now: float
    makespan: float  # of the drives
    horizon: float
    fast_free: float
    baseload_free: float
    lookahead: float
    far_lookahead: float
    face_shortage: float
    metres_left: float
    value_left: float
    driving: float
    transport: float
    idle: float
    idle_saved: float
    late_cost: float
    days_late: float
    max_days_late: float  # once no date is open, a trajectory that is later than this is abandoned
    step_count: int
    face_count: int
    ready_job_count: int
    work_left: int
    dates_open: int
    dates_missed: int
    drift: int
    decisions_since_deadlines: int
    adapts: bool
    abandoned: bool
    must_work: bool  # the whole mine would else stand still
    weights: Annotated[Table[float], TERM_COUNT]
    machines: Annotated[Table[MachineDemand], MACHINE_ROWS]
    coefficients: Annotated[Table[float], FIRST_DATE + 2 * WORK_ROWS]
    work: Annotated[Table[WorkState], WORK_ROWS]
    crossings: Annotated[Table[CrossingState], CROSSING_ROWS]
    dates: Annotated[Table[DateState], WORK_ROWS]
    faces: Annotated[Table[int], MAX_HEADINGS]
    ready_jobs: Annotated[Table[int], MAX_JOBS]
    pending: Annotated[Table[int], WORK_ROWS + 1]
    steps: Annotated[Table[Step], WORK_ROWS]
    keys: Annotated[Table[float], 2, WORK_ROWS]  # scratch space for sorting
    workings: Workings


class Option(NamedTuple):
    """A decision u: the machine drives the heading from `entry`, after `metres` of transport and a `delay`.

    Of those metres, waiting would only put off the `postponed` ones. A shared drive takes fewer `machine_days` than
    `days`, and with pauses it may `end` later than its days say.
    """

    machine: int
    heading: int
    entry: int
    exit: int
    shared: bool
    days: float
    machine_days: float
    metres: float
    departure: float
    delay: float
    end: float
    postponed: float


def dated_work(mine: Mine) -> Array:
    """Return the rows of the work that has a due date or a target, earliest first: the order of a criterion's dates."""
    return np.argsort(mine.work["due"][: mine.work_count], kind="stable")[: mine.date_count]


def new_process(mine: Mine, *, adapts: bool = True) -> Process:
    """Return a process for the mine. Without `adapts`, nothing is learned within a trajectory."""
    process = new(Process)
    process.adapts, process.max_days_late = adapts, NEVER
    dates = process.dates[: mine.date_count]
    dates["work"], dates["number"] = dated_work(mine), np.arange(len(dates))
    return process


@routine
def reset(mine: Mine, process: Process, coefficients: Array) -> None:
    """Put the process into the initial state s₀."""
    for slot in range(len(coefficients)):
        process.coefficients[slot] = coefficients[slot]
    for term in range(TERM_COUNT):
        process.weights[term] = coefficients[term] * coefficients[SWITCHES + term]
    process.lookahead = coefficients[LOOKAHEAD] * mine.typical_days
    process.far_lookahead = process.lookahead * coefficients[FORESIGHT]
    process.now = process.makespan = process.metres_left = process.value_left = 0.0
    process.driving = process.transport = process.idle = process.idle_saved = 0.0
    process.late_cost = process.days_late = 0.0
    process.step_count = process.face_count = process.ready_job_count = process.dates_missed = process.drift = 0
    process.work_left, process.dates_open = mine.work_to_do, mine.date_count
    process.abandoned = process.must_work = False
    reset_workings(mine, process.workings)
    for crossing in range(mine.crossing_count + 1):
        process.crossings[crossing].undriven = process.crossings[crossing].claims = 0
    for number in range(mine.work_count):
        work, state = mine.work[number], process.work[number]
        state.face = state.date = NONE
        state.awaited = work.end_predecessor - work.first_predecessor + 1
        if number < mine.heading_count and not work.is_done:
            process.metres_left += work.length
            process.value_left += work.value
            process.crossings[work.source].undriven += 1
            process.crossings[work.target].undriven += 1
    for crossing in range(mine.crossing_count + 1):
        if mine.crossings[crossing].open_at_start:
            _open(mine, process, crossing)
    for number in range(mine.machine_count):
        process.machines[number].events_to_skip = 0
        if mine.machines[number].transported:
            process.crossings[mine.machines[number].start].claims += 1


@inlined
def take(mine: Mine, process: Process, option: Option) -> None:
    """Take the decision, which leads to the next state."""
    heading, step = mine.work[option.heading], process.steps[process.step_count]
    begin_step(mine, process.workings, step, option.heading, option.machine, option.entry, option.shared)
    step.metres, step.departure = option.metres, option.departure
    _book(mine, process, step)
    process.makespan = max(process.makespan, step.end)
    process.metres_left -= heading.length
    process.value_left -= heading.value
    if mine.machines[option.machine].transported:
        process.crossings[step.came_from].claims -= 1
        process.crossings[option.exit].claims += 1
    process.crossings[option.entry].undriven -= 1
    process.crossings[option.exit].undriven -= 1
    _remove_face(process, option.heading)
    if step.opened_before == NEVER:
        _open(mine, process, option.exit)


@inlined
def take_job(mine: Mine, process: Process, slot: int) -> None:
    """Book the job in that slot of the ready ones at its earliest start, which may lie well ahead."""
    job, step = process.ready_jobs[slot], process.steps[process.step_count]
    process.ready_job_count -= 1
    process.ready_jobs[slot] = process.ready_jobs[process.ready_job_count]
    begin_step(mine, process.workings, step, job, mine.machine_count, mine.work[job].source, False)
    _book(mine, process, step)


@routine
def _book(mine: Mine, process: Process, step: Step) -> None:
    work, machine = mine.work[step.work], mine.machines[step.machine]
    set_times(mine, process.workings, step, max(process.now, ready_at(mine, process.workings, work, step.entry)))
    step.patient = step.metres > 0 and step.departure > step.free_before
    commit(mine, process.workings, step)
    process.driving += mine.drives[machine.type, step.work].cost
    process.transport += transport_cost(machine, step.metres)
    process.idle_saved += machine.idle_cost * busy_days(machine, step)
    process.late_cost += target_cost(work, step.end)
    process.days_late += lateness(mine, step, work.deadline)
    process.dates_missed += days_late(step.end, work.deadline) > 0
    process.dates_open -= work.due < NEVER
    process.step_count += 1
    process.work_left -= 1
    for row in range(work.first_follower, work.end_follower):
        if mine.related[row] >= mine.heading_count:
            _release_job(process, int(mine.related[row]))


@routine
def _open(mine: Mine, process: Process, crossing: int) -> None:
    """Add the undriven headings at a crossing that is open, or will be, to the faces."""
    for row in range(mine.crossings[crossing].first_link, mine.crossings[crossing].end_link):
        heading = mine.links[row].heading
        if process.workings.finished[heading] == NEVER and process.work[heading].face == NONE:
            process.work[heading].face = process.face_count
            process.faces[process.face_count] = heading
            process.face_count += 1
    for row in range(mine.crossings[crossing].first_job, mine.crossings[crossing].end_job):
        _release_job(process, mine.jobs_at[row])


@inlined
def _release_job(process: Process, job: int) -> None:
    process.work[job].awaited -= 1
    if process.work[job].awaited == 0:
        process.ready_jobs[process.ready_job_count] = job
        process.ready_job_count += 1


@inlined
def _remove_face(process: Process, heading: int) -> None:
    slot = process.work[heading].face
    process.face_count -= 1
    process.faces[slot] = process.faces[process.face_count]
    process.work[process.faces[slot]].face = slot
