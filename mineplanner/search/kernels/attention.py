"""Keeps the work of a decision bounded in very large mines. In ordinary ones it changes nothing.

A machine looks at the newest and the most pressing faces only, and one that chose to wait is asked less often.
"""

from mineplanner.search.jit import inlined, routine
from mineplanner.search.kernels.state import Process
from mineplanner.search.kernels.tables import NONE, Mine

# For a whole trajectory: the faces that decisions look at, and the effort spent on machines that then wait.
FACES_LOOKED_AT = 2_000_000
EFFORT_ON_WAITING = 50_000_000
DECISIONS_BETWEEN_SORTS = 32


@inlined
def most_faces(mine: Mine) -> int:
    return int(FACES_LOOKED_AT // mine.headings_to_drive)


@inlined
def events_to_sit_out(mine: Mine, effort: int) -> int:
    """For a machine whose look around took that much effort and found nothing."""
    return int(effort * mine.machine_count * mine.headings_to_drive // EFFORT_ON_WAITING)


@routine
def bring_pressing_faces_forward(mine: Mine, process: Process) -> None:
    """Faces are looked at from the end of their list, where new ones are added."""
    if process.face_count <= most_faces(mine) or process.headings_left % DECISIONS_BETWEEN_SORTS:
        return
    faces = process.faces
    for row in range(process.face_count):
        heading, slot = faces[row], row
        process.headings[heading].can_wait = _can_wait(mine, process, heading)
        while slot > 0 and process.headings[faces[slot - 1]].can_wait < process.headings[heading].can_wait:
            faces[slot] = faces[slot - 1]
            slot -= 1
        faces[slot] = heading
    for row in range(process.face_count):
        process.headings[faces[row]].face = row


@inlined
def _can_wait(mine: Mine, process: Process, number: int) -> float:
    """Until about when: for its due date, or for what lies behind it to be done by the end."""
    heading = mine.headings[number]
    beyond = min(mine.crossings[heading.source].days_beyond, mine.crossings[heading.target].days_beyond)
    time: float = process.horizon - beyond
    return time if process.headings[number].date == NONE else min(time, process.headings[number].steady_end)
