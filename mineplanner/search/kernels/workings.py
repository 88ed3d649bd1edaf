"""A plan in the making: its steps, and the state that those taken so far leave the mine in."""

from typing import Annotated

from mineplanner.model.values import MAX_FACES, MAX_RESOURCES, MAX_SPANS, MAX_USES
from mineplanner.search.kernels.mine import CROSSING_ROWS, MACHINE_ROWS, WORK_ROWS
from mineplanner.search.kernels.records import Row, Table

# A step that cannot keep a rule is timed all the same, so that a search can start from its plan and mend it.
NO_BREACH, ENDS_TOO_LATE, NO_ROOM, NO_ROUTE = range(4)
# A machine with `sharing` has a lane for each face, and this one for the drives that take all of it.
WHOLE_LANE = 0
LANES = MAX_FACES + 1


class Step(Row):
    """A piece of work with its machine and direction, and the transport to it. It remembers what it overwrote."""

    work: int
    machine: int
    entry: int
    exit: int
    came_from: int
    previous: int  # the work that its machine took on before
    route_slot: int  # which of its heading's two kept routes is its own
    route_length: int  # in headings: 0 if none is kept
    lane: int
    breach: int
    shared: bool
    patient: bool  # it waits for the shortest route that earlier steps drive, and does not take the best that is ready
    days: float
    metres: float
    departure: float
    start: float
    end: float
    face_open: float  # since when it could have been started, as far as its crossings go
    free_before: float
    lane_before: float
    opened_before: float
    # Running totals over the list:
    cost: float
    late: float
    moved: float
    full_cost: float  # the cost and what the machines' days so far are worth, by which lists are compared part way


class MachineState(Row):
    free: float  # when all its tasks have ended
    place: int
    last: int


class Level(Row):
    """From `time` until the next level's, a resource has this much `room`."""

    time: float
    room: float
    users: int  # the starts and ends that lie here; with none left the level is dropped


class Label(Row):
    """A crossing in a shortest-path search. It counts only in the search whose number it bears, so none is cleared."""

    distance: float
    time: float  # what the search carries along: for a route, when its last heading is finished
    search: int
    via: int
    settled: bool


class QueueEntry(Row):
    key: float
    row: int


class Dijkstra(Row):
    """Scratch space for Dijkstra's algorithm: a label for each crossing, and a binary heap."""

    search: int
    queued: int
    effort: int
    labels: Annotated[Table[Label], CROSSING_ROWS]
    queue: Annotated[Table[QueueEntry], 2 * WORK_ROWS + 2]


class Workings(Row):
    """Times are NEVER for work that no step has taken yet, and for crossings that none opens."""

    scarce: int  # the resource that the step last timed had to wait for, or NONE
    fleet: Annotated[Table[MachineState], MACHINE_ROWS]
    finished: Annotated[Table[float], WORK_ROWS]
    opened: Annotated[Table[float], CROSSING_ROWS]
    dijkstra: Dijkstra
    lanes: Annotated[Table[float], MACHINE_ROWS, LANES]  # when each is free
    end_of_levels: Annotated[Table[int], MAX_RESOURCES]
    levels: Annotated[Table[Level], 2 * MAX_USES + MAX_SPANS + 2 * MAX_RESOURCES]
