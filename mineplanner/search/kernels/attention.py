"""Keeps the work of a decision bounded in very large mines. In ordinary ones it changes nothing.

A machine looks at the newest and the most pressing faces only, and one that chose to wait is asked less often.
"""

from mineplanner.search.jit import inlined, routine
from mineplanner.search.kernels.mine import Mine
from mineplanner.search.kernels.records import NONE
from mineplanner.search.kernels.state import Process

# For a whole trajectory: the faces that decisions look at, and the effort spent on machines that then wait.
FACES_LOOKED_AT = 2_000_000
EFFORT_ON_WAITING = 50_000_000
DECISIONS_BETWEEN_SORTS = 32


@inlined
def most_faces(mine: Mine) -> int:
    return FACES_LOOKED_AT // mine.headings_to_drive


@inlined
def events_to_sit_out(mine: Mine, effort: int) -> int:
    """For a machine whose look around took that much effort and found nothing."""
    return effort * mine.machine_count * mine.headings_to_drive // EFFORT_ON_WAITING


@routine
def bring_pressing_faces_forward(mine: Mine, process: Process) -> None:
    """Faces are looked at from the end of their list, where new ones are added."""
    if process.face_count <= most_faces(mine) or process.work_left % DECISIONS_BETWEEN_SORTS:
        return
    faces = process.faces
    for row in range(process.face_count):
        heading, slot = faces[row], row
        process.work[heading].can_wait = _can_wait(mine, process, heading)
        while slot > 0 and process.work[faces[slot - 1]].can_wait < process.work[heading].can_wait:
            faces[slot] = faces[slot - 1]
            slot -= 1
        faces[slot] = heading
    for row in range(process.face_count):
        process.work[faces[row]].face = row


@inlined
def _can_wait(mine: Mine, process: Process, number: int) -> float:
    """Return the face's estimated latest finish, for its due date or for what lies behind it."""
    heading = mine.work[number]
    beyond = min(mine.crossings[heading.source].days_beyond, mine.crossings[heading.target].days_beyond)
    time = process.horizon - beyond
    return time if process.work[number].date == NONE else min(time, process.work[number].steady_end)
