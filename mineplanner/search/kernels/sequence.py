"""A plan as local search sees it: a list of steps, each a heading with a machine and a direction.

Steps are timed in order, each as early as those before it allow. A step remembers what it overwrote, so the mine's
state can be wound back to any place in the list, and a move is timed only from its first changed step on.
"""

from typing import NamedTuple

from mineplanner.model.values import MAX_CROSSINGS, MAX_HEADINGS, MAX_MACHINES
from mineplanner.search.jit import inlined, routine
from mineplanner.search.kernels.basics import reset_workings
from mineplanner.search.kernels.chance import DICE, Dice
from mineplanner.search.kernels.routes import WORKINGS
from mineplanner.search.kernels.tables import ASSIGNMENT, NEVER, NONE, Mine, Row, blank, columns

MOST_EDITS = 24
MOST_DEFERRED = 24
LONGEST_KEPT_ROUTE = 64

# A `patient` machine waits for the shortest route that earlier steps drive, instead of taking the best one that is
# ready. Its route is kept in one of its heading's two slots. `cost`, `late`, `moved` and `outlay` are running
# totals; the outlay adds what the machines' days so far are worth, so that two lists can be compared part way.
STEP = columns(
    real="departure start end metres free_before opened_before cost late moved outlay",
    whole="heading machine entry exit came_from previous route_slot route_length",
    flag="patient",
)
# `alias` is the crew that takes over this one's later steps. The last three fields describe the list beyond a window.
FLEET_STATE = columns(real="free expected_free latest_free", whole="place last alias next_entry", flag="is_alias")
# `home` is the machine and the heading before it in the plan to stay near; `deadline` is the due date, or in a window
# the latest end that the steps beyond it allow.
HEADING_STATE = columns(real="deadline", whole="position home_machine home_previous")
EDIT = columns(real="key", whole="position row")
# Steps from `first` to `end` may be moved, and are timed up to `stop`. `cursor` is how far the workings are wound.
# `steps` has spare rows for a move's edited copies, and `order` says which row each changed place takes.
SEQUENCE = columns(
    real="temperature penalty on_time_share rigour change_cost best_late best_cost",
    whole="count cursor first end stop window_length shortest_window "
    "edit_count read deferred_count proposals moves climbs effort",
    flag="thorough",
    dice=DICE,
    no_step=STEP,
    edits=(EDIT, MOST_EDITS),
    deferred=("i8", MOST_DEFERRED),
    fleet=(FLEET_STATE, MAX_MACHINES),
    steps=(STEP, MAX_HEADINGS + MOST_EDITS),
    trial=(STEP, MAX_HEADINGS + MOST_EDITS),
    backup=(STEP, MAX_HEADINGS + MOST_EDITS),
    edited_by=("i8", MAX_HEADINGS),
    order=("i8", MAX_HEADINGS),
    routes=("i2", (MAX_HEADINGS, 2, LONGEST_KEPT_ROUTE)),
    headings=(HEADING_STATE, MAX_HEADINGS),
    workings=WORKINGS,
    latest_opening=("f8", MAX_CROSSINGS),
    best_plan=(ASSIGNMENT, MAX_HEADINGS),
)
Sequence = Row


class Change(NamedTuple):
    """Places from `first` to `end` are reordered. Up to `pooled_until`, any crew of a pool may take a step.

    Beyond both, crews take over each other's steps as they come free, and the `swapped` machines exchange theirs.
    """

    first: int
    end: int
    pooled_until: int
    swapped: tuple[int, int]


class Limits(NamedTuple):
    """A trial is timed up to `stop`, unless it gets later than `most_late` or falls behind by more than `leeway`."""

    stop: int
    most_late: float
    leeway: float


def new_sequence(mine: Mine, dice: Dice) -> Sequence:
    sequence = blank(SEQUENCE)
    sequence["count"], sequence["dice"] = mine["headings_to_drive"], dice
    sequence["best_late"] = sequence["best_cost"] = NEVER
    sequence["headings"]["position"][: mine["heading_count"]] = NONE
    sequence["best_plan"]["machine"][: mine["heading_count"]] = NONE
    return sequence


@routine
def wind_to_start(mine: Mine, sequence: Sequence) -> None:
    reset_workings(mine, sequence.workings)
    for machine in range(mine.machine_count):
        state = sequence.fleet[machine]
        state.free, state.place, state.last = mine.machines[machine].available, mine.machines[machine].start, NONE
    sequence.cursor = 0


@inlined
def do_step(sequence: Sequence, step: Row) -> None:
    state = sequence.fleet[step.machine]
    state.free, state.place, state.last = step.end, step.exit, step.heading
    sequence.workings.finished[step.heading] = step.end
    sequence.workings.opened[step.exit] = min(step.opened_before, step.end)


@inlined
def undo_step(sequence: Sequence, step: Row) -> None:
    state = sequence.fleet[step.machine]
    state.free, state.place, state.last = step.free_before, step.came_from, step.previous
    sequence.workings.finished[step.heading] = NEVER
    sequence.workings.opened[step.exit] = step.opened_before


@inlined
def wind_to(sequence: Sequence, position: int) -> None:
    for done in range(sequence.cursor, position):
        do_step(sequence, sequence.steps[done])
    for undone in range(sequence.cursor - 1, position - 1, -1):
        undo_step(sequence, sequence.steps[undone])
    sequence.effort += abs(sequence.cursor - position) // 4
    sequence.cursor = position


@inlined
def keep_trial(sequence: Sequence, first: int, stop: int) -> None:
    for position in range(first, stop):
        sequence.steps[position] = sequence.trial[position]
        sequence.headings[sequence.trial[position].heading].position = position
    sequence.cursor = stop


@inlined
def drop_trial(sequence: Sequence, first: int, stop: int) -> None:
    for position in range(stop - 1, first - 1, -1):
        undo_step(sequence, sequence.trial[position])
