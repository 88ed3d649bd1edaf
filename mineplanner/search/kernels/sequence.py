"""A plan as one list of steps, which are timed in order, each as early as those before it allow.

The workings can be taken back to any place in the list, so a change is timed only from its first step on.
"""

from typing import Annotated, NamedTuple

from mineplanner.model.values import MAX_HEADINGS
from mineplanner.search.jit import inlined, routine
from mineplanner.search.kernels.mine import CROSSING_ROWS, MACHINE_ROWS, WORK_ROWS, Mine
from mineplanner.search.kernels.records import NEVER, NONE, Array, Row, Short, Table, new
from mineplanner.search.kernels.rng import Rng, uniform
from mineplanner.search.kernels.rules import commit, reset_workings, undo
from mineplanner.search.kernels.workings import LANES, Step, Workings

MAX_EDITS = 24
MAX_DEFERRED = 24
LONGEST_KEPT_ROUTE = 256
MAX_MOVE_TABLE = 64


class Latest(Row):
    """What later steps ask of earlier ones: by when work must end, crossings open, and machines be free."""

    finish: Annotated[Table[float], WORK_ROWS]
    opening: Annotated[Table[float], CROSSING_ROWS]
    free: Annotated[Table[float], MACHINE_ROWS]
    lanes: Annotated[Table[float], MACHINE_ROWS, LANES]


class SequenceMachine(Row):
    alias: int  # the crew that takes over its later steps
    is_alias: bool
    next_entry: int  # where, and about when, the list beyond the window wants it
    expected_free: float
    day_cost: float  # what the plan is taken to pay if the machine ends a day later
    stuck_in: int  # the last scan of the requests in which one of its steps could not be taken
    last_place: int  # in a pass over the list


class SequenceWork(Row):
    position: int
    home_machine: int  # its machine, and the work before it there, in the plan to stay near
    home_previous: int


class Edit(Row):
    key: float
    position: int
    row: int


class Sequence(Row):
    count: int
    cursor: int  # the steps that the workings hold
    first: int  # the window: steps from `first` to `end` may be moved, and are timed up to `stop`
    end: int
    stop: int
    segment_first: int  # the part of the list that this worker's windows sweep
    segment_end: int
    joint: int  # from here on the list is another worker's, whose crews may be numbered differently
    swept_end: int  # of the sweep's last window, or NONE if a new sweep is to begin
    window_length: int
    shortest_window: int
    edit_count: int
    read: int
    deferred_count: int
    move_table_size: int
    scans: int
    proposals: int
    moves: int
    uphill_moves: int  # moves taken although they cost more
    effort: int
    was_late: bool  # after every window of the last batch
    counts_own_costs: bool  # a move counts as uphill only if it adds to the driving or transport cost
    has_floats: bool
    keeps_routes: bool  # a kept route is waited for, whatever else is ready
    thorough: bool  # a kept route is dropped if there is a shorter one
    temperature: float
    penalty: float  # the price of a day late
    on_time_share: float
    exact_idle_share: float  # from 0 to 1: how far the true idle cost has taken over from a smooth one
    critical_share: float  # of the moves, that give critical work the place with the most float
    justified_share: float  # of the moves, that are followed by justification
    makespan: float  # when the floats were worked out
    score: float  # of the list, when a batch began
    change_cost: float
    best_late: float
    best_cost: float
    rng: Rng
    no_step: Step
    move_table: Annotated[Table[int], MAX_MOVE_TABLE]
    edits: Annotated[Table[Edit], MAX_EDITS]
    deferred: Annotated[Table[int], MAX_DEFERRED]
    fleet: Annotated[Table[SequenceMachine], MACHINE_ROWS]
    steps: Annotated[Table[Step], WORK_ROWS + MAX_EDITS]  # the spare rows take a move's edited copies
    trial: Annotated[Table[Step], WORK_ROWS]
    backup: Annotated[Table[Step], WORK_ROWS]
    best: Annotated[Table[Step], WORK_ROWS]
    order: Annotated[Table[int], WORK_ROWS]  # the row that each changed place takes
    machine_at: Annotated[Table[Short], WORK_ROWS]  # as in `steps`, and quicker to scan
    edited_by: Annotated[Table[int], WORK_ROWS]  # the last proposal that edited each position
    screened_by: Annotated[Table[int], WORK_ROWS]  # and the last whose estimate counted it
    keys: Annotated[Table[float], 2, WORK_ROWS]  # scratch space for sorting
    work: Annotated[Table[SequenceWork], WORK_ROWS]
    latest: Latest
    floats: Latest  # to the plan's end, and worked out only when a move asks
    latest_departures: Annotated[Table[float], WORK_ROWS]
    routes: Annotated[Table[Short], MAX_HEADINGS, 2, LONGEST_KEPT_ROUTE]  # goal first
    workings: Workings


class Change(NamedTuple):
    """Places from `first` to `end` are reordered. Up to `pooled_until`, any crew of a pool may take a step.

    Beyond both, crews take over each other's steps as they come free, and the `swapped` machines exchange theirs.
    """

    first: int
    end: int
    pooled_until: int
    swapped: tuple[int, int]


class Limits(NamedTuple):
    """A trial is timed up to `stop`, unless it gets later than `max_late` or falls behind by more than `max_rise`."""

    stop: int
    max_late: float
    max_rise: float


def new_sequence(mine: Mine) -> Sequence:
    sequence = new(Sequence)
    sequence.count, sequence.best_late, sequence.best_cost = mine.work_to_do, NEVER, NEVER
    sequence.work["position"][: mine.work_count] = NONE
    sequence.segment_end = sequence.joint = sequence.count
    sequence.swept_end = NONE
    sequence.fleet["day_cost"][: mine.machine_count] = mine.machines["day_cost"][: mine.machine_count]
    return sequence


@inlined
def copy_rows(source: Array | Table[object], target: Array | Table[object], first: int, end: int) -> None:
    for row in range(first, end):
        target[row] = source[row]


@inlined
def rewind(mine: Mine, sequence: Sequence) -> None:
    reset_workings(mine, sequence.workings)
    sequence.cursor = 0


@routine
def seek(mine: Mine, sequence: Sequence, position: int) -> None:
    for done in range(sequence.cursor, position):
        commit(mine, sequence.workings, sequence.steps[done])
    for undone in range(sequence.cursor - 1, position - 1, -1):
        undo(mine, sequence.workings, sequence.steps[undone])
    sequence.effort += abs(sequence.cursor - position) // 4
    sequence.cursor = position


@inlined
def keep_trial(sequence: Sequence, first: int, stop: int) -> None:
    for position in range(first, stop):
        sequence.steps[position] = sequence.trial[position]
        sequence.work[sequence.trial[position].work].position = position
        sequence.machine_at[position] = sequence.trial[position].machine
    sequence.cursor, sequence.has_floats = stop, False


@routine
def drop_trial(mine: Mine, sequence: Sequence, first: int, stop: int) -> None:
    for position in range(stop - 1, first - 1, -1):
        undo(mine, sequence.workings, sequence.trial[position])


@routine
def draw_late_step(sequence: Sequence, first: int, end: int) -> int:
    """Return the position of a late step in that range, drawn by its days late. There must be one."""
    steps, last = sequence.steps, end - 1
    late_before = steps[first - 1].late if first > 0 else 0.0
    drawn = late_before + uniform(sequence.rng) * (steps[last].late - late_before)
    while first < last:
        middle = (first + last) // 2
        first, last = (first, middle) if steps[middle].late > drawn else (middle + 1, last)
    return first


@routine
def opener(mine: Mine, sequence: Sequence, crossing: int, before: int) -> int:
    """Return the place of the step before that place which first reaches the crossing, or NONE."""
    first, time = NONE, NEVER
    for row in range(mine.crossings[crossing].first_link, mine.crossings[crossing].end_link):
        position = sequence.work[mine.links[row].heading].position
        if NONE < position < before and sequence.steps[position].end < time:
            first, time = position, sequence.steps[position].end
    return NONE if mine.crossings[crossing].open_at_start else first
