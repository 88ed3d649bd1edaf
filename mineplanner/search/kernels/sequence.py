"""A plan as local search sees it: a list of steps, each a heading with a machine and a direction.

Steps are timed in order, each as early as those before it allow. A step remembers what it overwrote, so the mine's
state can be wound back to any place in the list, and a move is timed only from its first changed step on.
"""

from typing import NamedTuple

import numpy as np

from mineplanner.search.jit import inlined, routine
from mineplanner.search.kernels.basics import reset_mine
from mineplanner.search.kernels.routes import Finder, new_finder
from mineplanner.search.kernels.tables import ASSIGNMENT, NONE, Mine, Row, Table, columns

MOST_EDITS = 24
MOST_DEFERRED = 24
LONGEST_KEPT_ROUTE = 64

# A `patient` machine waits for the shortest route that earlier steps drive, instead of taking the best one that is
# ready. `cost` and `late` are running totals. A step's route is kept in one of its heading's two slots.
STEP = columns(
    real="departure start end metres free_before opened_before cost late",
    whole="heading machine entry exit came_from previous route_slot route_length",
    flag="patient",
)
# `alias` is the crew that takes over this one's later steps. The last three fields describe the list beyond a window.
FLEET_STATE = columns(real="free expected_free latest_free", whole="place last alias next_entry", flag="is_alias")
# `home` is the machine and the heading before it in the plan to stay near; `deadline` is the due date, or in a window
# the latest end that the steps beyond it allow.
HEADING_STATE = columns(real="deadline", whole="position home_machine home_previous")
EDIT = columns(real="key", whole="position row")
# Steps from `first` to `end` may be moved, and are timed up to `stop`. `cursor` is how far the state is wound.
STATUS = columns(
    real="temperature penalty change_cost best_late best_cost window_share",
    whole="count cursor first end stop edits moves effort",
    flag="thorough",
)


class Sequence(NamedTuple):
    """`steps` has spare rows for a move's edited copies, and `order` says which row each changed place takes."""

    steps: Table
    trial: Table
    backup: Table
    order: Table
    edits: Table
    deferred: Table
    routes: Table
    headings: Table
    fleet: Table
    finished: Table
    opened: Table
    latest: Table
    best_plan: Table
    status: Table
    dice: Table
    finder: Finder


class Change(NamedTuple):
    """Places from `first` to `end` are reordered. Up to `pooled_until`, any crew of a pool may take a step.

    Beyond both, crews take over each other's steps as they come free, and the `swapped` machines exchange theirs.
    """

    first: int
    end: int
    pooled_until: int
    swapped: tuple[int, int]


def new_sequence(mine: Mine, dice: Table) -> Sequence:
    count, headings = int(mine.scales["headings_to_drive"][0]), len(mine.headings)
    status = np.zeros(1, STATUS)
    status["count"] = count
    return Sequence(
        steps=np.zeros(count + MOST_EDITS, STEP),
        trial=np.zeros(count, STEP),
        backup=np.zeros(count, STEP),
        order=np.zeros(count, np.int64),
        edits=np.zeros(MOST_EDITS, EDIT),
        deferred=np.zeros(MOST_DEFERRED, np.int64),
        routes=np.zeros((headings, 2, LONGEST_KEPT_ROUTE), np.int16),
        headings=np.full(headings, NONE, HEADING_STATE),
        fleet=np.zeros(len(mine.machines), FLEET_STATE),
        finished=np.zeros(headings),
        opened=np.zeros(len(mine.crossings)),
        latest=np.zeros(len(mine.crossings)),
        best_plan=np.zeros(headings, ASSIGNMENT),
        status=status,
        dice=dice,
        finder=new_finder(mine),
    )


@routine
def wind_to_start(mine: Mine, sequence: Sequence) -> None:
    reset_mine(mine, sequence.finished, sequence.opened)
    for machine in range(len(mine.machines)):
        state = sequence.fleet[machine]
        state.free, state.place, state.last = mine.machines[machine].available, mine.machines[machine].start, NONE
    sequence.status[0].cursor = 0


@inlined
def do_step(sequence: Sequence, step: Row) -> None:
    state = sequence.fleet[step.machine]
    state.free, state.place, state.last = step.end, step.exit, step.heading
    sequence.finished[step.heading] = step.end
    sequence.opened[step.exit] = min(step.opened_before, step.end)


@inlined
def undo_step(sequence: Sequence, step: Row) -> None:
    state = sequence.fleet[step.machine]
    state.free, state.place, state.last = step.free_before, step.came_from, step.previous
    sequence.finished[step.heading] = np.inf
    sequence.opened[step.exit] = step.opened_before


@inlined
def wind_to(sequence: Sequence, position: int) -> None:
    status = sequence.status[0]
    for done in range(status.cursor, position):
        do_step(sequence, sequence.steps[done])
    for undone in range(status.cursor - 1, position - 1, -1):
        undo_step(sequence, sequence.steps[undone])
    status.effort += abs(status.cursor - position) // 4
    status.cursor = position


@inlined
def keep_trial(sequence: Sequence, first: int, stop: int) -> None:
    for position in range(first, stop):
        sequence.steps[position] = sequence.trial[position]
        sequence.headings[sequence.trial[position].heading].position = position
    sequence.status[0].cursor = stop


@inlined
def drop_trial(sequence: Sequence, first: int, stop: int) -> None:
    for position in range(stop - 1, first - 1, -1):
        undo_step(sequence, sequence.trial[position])
