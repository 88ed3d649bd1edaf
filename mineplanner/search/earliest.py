"""How early anything can happen, if all work had the best machine to itself, and transports and resources were free."""

from typing import NamedTuple

from mineplanner.search.kernels.earliest import EarliestRow, sweep
from mineplanner.search.kernels.mine import Mine
from mineplanner.search.kernels.records import Array, boxed, new, new_rows
from mineplanner.search.kernels.workings import Workings


class Earliest(NamedTuple):
    """`work` has the columns of `EarliestRow`, and `opening` is by crossing. What is out of reach is infinite."""

    work: Array
    opening: Array


def earliest_times(mine: Mine, *, with_stays: bool = True) -> Earliest:
    """Return the earliest times. With `with_stays`, no machine works before it arrives or while it is down."""
    workings, times = new(Workings), new_rows(EarliestRow, mine.work_count)
    sweep(boxed(mine), boxed(workings), with_stays, times)
    return Earliest(times, workings.opened[: mine.crossing_count + 1].copy())
