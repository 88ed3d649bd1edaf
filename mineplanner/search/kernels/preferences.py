"""The two figures that a slider may price which are not sums over the steps."""

from mineplanner.search.jit import routine
from mineplanner.search.kernels.mine import Mine
from mineplanner.search.kernels.records import NEVER, Table
from mineplanner.search.kernels.workings import Step


@routine
def least_margin(mine: Mine, steps: Table[Step], trial: Table[Step], tried: tuple[int, int]) -> float:
    """Return the least margin of any date, in the list whose places in the range `tried` are the trial's."""
    margin = NEVER
    for position in range(mine.work_to_do):
        step = trial[position] if tried[0] <= position < tried[1] else steps[position]
        margin = min(margin, mine.work[step.work].due - step.end)
    return margin if margin < NEVER else 0.0


@routine
def days_with_no_spare_face(
    mine: Mine, steps: Table[Step], trial: Table[Step], tried: tuple[int, int], spans: Table[float]
) -> float:
    """Return the days, up to the last start of a drive, on which no heading stands open for a machine."""
    count = 0
    for position in range(mine.work_to_do):
        step = trial[position] if tried[0] <= position < tried[1] else steps[position]
        if step.work < mine.heading_count:
            slot = count  # an insertion sort by start, since the list is nearly in that order
            while slot > 0 and spans[1, slot - 1] > step.start:
                spans[0, slot], spans[1, slot] = spans[0, slot - 1], spans[1, slot - 1]
                slot -= 1
            spans[0, slot], spans[1, slot], count = step.face_open, step.start, count + 1
    days, first_open = 0.0, NEVER
    for slot in range(count - 1, -1, -1):
        first_open = min(first_open, spans[0, slot])
        days += max(0.0, first_open - (spans[1, slot - 1] if slot > 0 else 0.0))
    return days
