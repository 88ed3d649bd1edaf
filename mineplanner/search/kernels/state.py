"""The state s = (x, t) of the process, and how a decision changes it."""

from typing import NamedTuple

import numpy as np

from mineplanner.model.values import MAX_CROSSINGS, MAX_HEADINGS, MAX_MACHINES
from mineplanner.search.jit import inlined, routine
from mineplanner.search.kernels.basics import days_late, reset_workings, transport_cost, transport_days
from mineplanner.search.kernels.coefficients import FIRST_DATE, FORESIGHT, LOOKAHEAD, SWITCHES, TERM_COUNT
from mineplanner.search.kernels.routes import WORKINGS
from mineplanner.search.kernels.tables import ASSIGNMENT, NEVER, NONE, Mine, Row, Table, blank, columns

# `date` is the most urgent due date whose way it lies on, as a row of the process's dates. To meet every such date it
# must end by `latest_end` if fast machines drive the rest, by `steady_end` if steady ones do, and by `shared_end` with
# the fleet shared out among all ways. In that sharing, the machine that it is `meant_for` begins it at `shared_start`.
HEADING_STATE = columns(
    real="aim latest_end steady_end shared_start shared_end can_wait",
    whole="date entry meant_for dependents face",
    flag="is_pending",
)
# `days_away` and `opener` say when and through which heading the planned ways get there.
# `claims` counts the transported machines that stand there or are driving towards it.
CROSSING_STATE = columns(real="days_away", whole="opener undriven claims")
# The ways need it from the time `needed_from` on, at the crossing `needed_at`, and it ends them `overload` days late.
MACHINE_STATE = columns(real="free needed_from overload", whole="place needed_at sits_out")
# Sorted by `aim`, the due date less its learned margin.
DATE_STATE = columns(real="aim", whole="heading number")
# One thread's state. Times in the workings are set as soon as a decision fixes them, so they may lie ahead of `now`.
PROCESS = columns(
    real="now makespan horizon fast_free steady_free lookahead far_lookahead starvation metres_left value_left "
    "driving transport idle idle_saved days_late",
    whole="face_count headings_left dates_open dates_missed drift decisions_since_deadlines",
    flag="adapts abandoned",
    weights=("f8", TERM_COUNT),
    coefficients=("f8", FIRST_DATE + 2 * MAX_HEADINGS),
    workings=WORKINGS,
    headings=(HEADING_STATE, MAX_HEADINGS),
    crossings=(CROSSING_STATE, MAX_CROSSINGS),
    machines=(MACHINE_STATE, MAX_MACHINES),
    dates=(DATE_STATE, MAX_HEADINGS),
    faces=("i8", MAX_HEADINGS),
    pending=("i8", MAX_HEADINGS),
    plan=(ASSIGNMENT, MAX_HEADINGS),
)
Process = Row


class Option(NamedTuple):
    """A decision u: the machine drives the heading from `entry`, after `metres` of transport and a `delay`.

    Of those metres, waiting would only put off the `postponed` ones.
    """

    machine: int
    heading: int
    entry: int
    exit: int
    days: float
    metres: float
    departure: float
    delay: float
    postponed: float


def due_headings(mine: Mine) -> Table:
    """The headings that have a due date, earliest first: the order of a criterion's dates."""
    return np.argsort(mine["headings"]["due"][: mine["heading_count"]], kind="stable")[: mine["date_count"]]


def new_process(mine: Mine, *, adapts: bool = True) -> Process:
    """Without `adapts`, nothing is learned within a trajectory."""
    process = blank(PROCESS)
    process["adapts"] = adapts
    dates = process["dates"][: mine["date_count"]]
    dates["heading"], dates["number"] = due_headings(mine), np.arange(len(dates))
    return process


@routine
def reset(mine: Mine, process: Process, coefficients: Table) -> None:
    """The initial state s₀."""
    for slot in range(len(coefficients)):
        process.coefficients[slot] = coefficients[slot]
    for term in range(TERM_COUNT):
        process.weights[term] = coefficients[term] * coefficients[SWITCHES + term]
    process.lookahead = coefficients[LOOKAHEAD] * mine.typical_days
    process.far_lookahead = process.lookahead * coefficients[FORESIGHT]
    process.now = process.makespan = process.metres_left = process.value_left = 0.0
    process.driving = process.transport = process.idle = process.idle_saved = process.days_late = 0.0
    process.face_count = process.dates_missed = process.drift = 0
    process.headings_left, process.dates_open = mine.headings_to_drive, mine.date_count
    process.abandoned = False
    reset_workings(mine, process.workings)
    for crossing in range(mine.crossing_count):
        process.crossings[crossing].undriven = process.crossings[crossing].claims = 0
    for number in range(mine.heading_count):
        heading = mine.headings[number]
        process.headings[number].face = process.headings[number].date = process.plan[number].machine = NONE
        if not heading.driven:
            process.metres_left += heading.length
            process.value_left += heading.value
            process.crossings[heading.source].undriven += 1
            process.crossings[heading.target].undriven += 1
    for crossing in range(mine.crossing_count):
        if mine.crossings[crossing].open_at_start:
            _add_faces(mine, process, crossing)
    for number in range(mine.machine_count):
        machine, state = mine.machines[number], process.machines[number]
        state.free, state.place, state.sits_out = machine.available, machine.start, 0
        if machine.transported:
            process.crossings[machine.start].claims += 1


@inlined
def take(mine: Mine, process: Process, option: Option) -> None:
    """The transition to the next state."""
    heading, machine = mine.headings[option.heading], mine.machines[option.machine]
    state, assignment = process.machines[option.machine], process.plan[option.heading]
    start = process.now + option.delay
    end = start + option.days
    assignment.machine, assignment.entry = option.machine, option.entry
    assignment.departure, assignment.start, assignment.end = option.departure, start, end

    process.driving += mine.work[machine.type, option.heading].cost
    process.idle_saved += machine.idle_cost * option.days
    if option.metres > 0:
        process.transport += transport_cost(machine, option.metres)
        process.idle_saved += machine.idle_cost * transport_days(machine, option.metres)
    process.makespan = max(process.makespan, end)
    process.days_late += days_late(end, heading.due)
    process.dates_missed += days_late(end, heading.due) > 0
    process.dates_open -= heading.due < NEVER
    process.headings_left -= 1
    process.metres_left -= heading.length
    process.value_left -= heading.value

    if machine.transported:
        process.crossings[state.place].claims -= 1
        process.crossings[option.exit].claims += 1
    state.free, state.place = end, option.exit
    process.workings.finished[option.heading] = end
    process.workings.opened[option.exit] = min(process.workings.opened[option.exit], end)
    process.crossings[option.entry].undriven -= 1
    process.crossings[option.exit].undriven -= 1
    _remove_face(process, option.heading)
    _add_faces(mine, process, option.exit)


@inlined
def _add_faces(mine: Mine, process: Process, crossing: int) -> None:
    """Faces are the undriven headings at crossings that are open, or will be."""
    for row in range(mine.crossings[crossing].first_link, mine.crossings[crossing].end_link):
        heading = mine.links[row].heading
        if process.workings.finished[heading] == NEVER and process.headings[heading].face == NONE:
            process.headings[heading].face = process.face_count
            process.faces[process.face_count] = heading
            process.face_count += 1


@inlined
def _remove_face(process: Process, heading: int) -> None:
    slot = process.headings[heading].face
    process.face_count -= 1
    process.faces[slot] = process.faces[process.face_count]
    process.headings[process.faces[slot]].face = slot
