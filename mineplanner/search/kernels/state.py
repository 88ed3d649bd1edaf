"""The state s = (x, t) of the process, and how a decision changes it."""

from typing import NamedTuple

import numpy as np

from mineplanner.search.jit import inlined, routine
from mineplanner.search.kernels.basics import copy_rows, days_late, reset_mine, transport_cost, transport_days
from mineplanner.search.kernels.coefficients import FIRST_DATE, LOOKAHEAD, SWITCHES, TERM_COUNT
from mineplanner.search.kernels.routes import Finder, new_finder
from mineplanner.search.kernels.tables import ASSIGNMENT, NEVER, NONE, Mine, Table, columns

# `date` is the most urgent due date whose way it lies on, as a row of the process's dates. To meet every such date it
# must end by `latest_end` if fast machines drive the rest, and by `steady_end` if steady ones do.
HEADING_STATE = columns(real="latest_end steady_end", whole="date entry dependents face")
# `days_away` and `opener` say when and through which heading the planned ways get there.
# `claims` counts the transported machines that stand there or are driving towards it.
CROSSING_STATE = columns(real="days_away", whole="opener undriven claims")
MACHINE_STATE = columns(real="free", whole="place by_free")
# Sorted by `aim`, the due date less its learned margin. `metres` are those still to drive on its own way.
DATE_STATE = columns(real="aim metres fleet_alarm steady_alarm", whole="heading number")
STATUS = columns(
    real="now next_event makespan horizon fast_free steady_free lookahead starvation metres_left value_left "
    "driving transport idle idle_saved days_late",
    whole="faces headings_left dates_open dates_missed drift",
    flag="adapts abandoned",
)


class Process(NamedTuple):
    """One thread's state. `finished` and `opened` are set as soon as a decision fixes them, so may lie ahead."""

    coefficients: Table
    weights: Table
    finished: Table
    opened: Table
    headings: Table
    crossings: Table
    machines: Table
    dates: Table
    faces: Table
    pending: Table
    plan: Table
    status: Table
    finder: Finder


class Option(NamedTuple):
    """A decision u: the machine drives the heading from `entry`, after `metres` of transport and a `delay`."""

    machine: int
    heading: int
    entry: int
    exit: int
    days: float
    metres: float
    departure: float
    delay: float


def due_headings(mine: Mine) -> Table:
    """The headings that have a due date, earliest first: the order of a criterion's dates."""
    due = mine.headings["due"]
    return np.argsort(due, kind="stable")[: np.count_nonzero(due < NEVER)]


def new_process(mine: Mine, *, adapts: bool = True) -> Process:
    """Without `adapts`, nothing is learned within a trajectory."""
    count, due = len(mine.headings), due_headings(mine)
    dates, status = np.zeros(len(due), DATE_STATE), np.zeros(1, STATUS)
    dates["heading"], dates["number"], status["adapts"] = due, np.arange(len(due)), adapts
    return Process(
        coefficients=np.zeros(FIRST_DATE + 2 * len(due)),
        weights=np.zeros(TERM_COUNT),
        finished=np.zeros(count),
        opened=np.zeros(len(mine.crossings)),
        headings=np.zeros(count, HEADING_STATE),
        crossings=np.zeros(len(mine.crossings), CROSSING_STATE),
        machines=np.zeros(len(mine.machines), MACHINE_STATE),
        dates=dates,
        faces=np.zeros(count, np.int64),
        pending=np.zeros(count + len(mine.related) + 1, np.int64),
        plan=np.zeros(count, ASSIGNMENT),
        status=status,
        finder=new_finder(mine),
    )


@routine
def reset(mine: Mine, process: Process, coefficients: Table) -> None:
    """The initial state s₀."""
    status = process.status[0]
    copy_rows(coefficients, process.coefficients, 0, len(coefficients))
    for term in range(TERM_COUNT):
        process.weights[term] = coefficients[term] * coefficients[SWITCHES + term]
    status.lookahead = coefficients[LOOKAHEAD] * mine.scales[0].typical_days
    status.now = status.makespan = status.metres_left = status.value_left = 0.0
    status.driving = status.transport = status.idle = status.idle_saved = status.days_late = 0.0
    status.faces = status.dates_missed = status.drift = 0
    status.headings_left, status.dates_open = mine.scales[0].headings_to_drive, len(process.dates)
    status.abandoned = False
    reset_mine(mine, process.finished, process.opened)
    for crossing in range(len(mine.crossings)):
        process.crossings[crossing].undriven = process.crossings[crossing].claims = 0
    for number in range(len(mine.headings)):
        heading = mine.headings[number]
        process.headings[number].face = process.headings[number].date = process.plan[number].machine = NONE
        if not heading.driven:
            status.metres_left += heading.length
            status.value_left += heading.value
            process.crossings[heading.source].undriven += 1
            process.crossings[heading.target].undriven += 1
    for crossing in range(len(mine.crossings)):
        if mine.crossings[crossing].open_at_start:
            _add_faces(mine, process, crossing)
    for number in range(len(mine.machines)):
        machine, state = mine.machines[number], process.machines[number]
        state.free, state.place, state.by_free = machine.available, machine.start, number
        if machine.transported:
            process.crossings[machine.start].claims += 1


@inlined
def take(mine: Mine, process: Process, option: Option) -> None:
    """The transition to the next state."""
    status, heading, machine = process.status[0], mine.headings[option.heading], mine.machines[option.machine]
    state, assignment = process.machines[option.machine], process.plan[option.heading]
    start = status.now + option.delay
    end = start + option.days
    assignment.machine, assignment.entry = option.machine, option.entry
    assignment.departure, assignment.start, assignment.end = option.departure, start, end

    status.driving += mine.work[option.heading, machine.type].cost
    status.idle_saved += machine.idle_cost * option.days
    if option.metres > 0:
        status.transport += transport_cost(machine, option.metres)
        status.idle_saved += machine.idle_cost * transport_days(machine, option.metres)
    status.makespan = max(status.makespan, end)
    status.days_late += days_late(end, heading.due)
    status.dates_missed += days_late(end, heading.due) > 0
    status.dates_open -= heading.due < NEVER
    status.headings_left -= 1
    status.metres_left -= heading.length
    status.value_left -= heading.value

    if machine.transported:
        process.crossings[state.place].claims -= 1
        process.crossings[option.exit].claims += 1
    state.free, state.place = end, option.exit
    process.finished[option.heading] = end
    process.opened[option.exit] = min(process.opened[option.exit], end)
    process.crossings[option.entry].undriven -= 1
    process.crossings[option.exit].undriven -= 1
    _remove_face(process, option.heading)
    _add_faces(mine, process, option.exit)


@inlined
def _add_faces(mine: Mine, process: Process, crossing: int) -> None:
    """Faces are the undriven headings at crossings that are open, or will be."""
    status = process.status[0]
    for row in range(mine.crossings[crossing].first_link, mine.crossings[crossing].end_link):
        heading = mine.links[row].heading
        if process.finished[heading] == NEVER and process.headings[heading].face == NONE:
            process.headings[heading].face = status.faces
            process.faces[status.faces] = heading
            status.faces += 1


@inlined
def _remove_face(process: Process, heading: int) -> None:
    status, slot = process.status[0], process.headings[heading].face
    status.faces -= 1
    process.faces[slot] = process.faces[status.faces]
    process.headings[process.faces[slot]].face = slot
