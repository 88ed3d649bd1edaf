"""The project as the kernels see it: read-only tables, shared by all threads.

A kernel's data is one record, whose tables are as long as the model's limits allow. It is passed as one pointer and
read at fixed offsets, which is much quicker than a tuple of arrays; rows that are never touched take no memory.
"""

from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from mineplanner.model.values import MAX_AFTER_LINKS, MAX_CROSSINGS, MAX_HEADINGS, MAX_MACHINES

Table = NDArray[Any]
Row = Any
Box = Table

# Not a plain -1, for which Numba would compile a second copy of each routine that it is passed to.
NONE = cast(int, np.int64(-1))
NEVER = np.inf
# Well inside the model's tolerance, so that what is on time here is on time there.
TOLERANCE = 1e-7
LANDMARKS = 8


def columns(*, real: str = "", whole: str = "", flag: str = "", **parts: Any) -> np.dtype[Any]:
    """A record type from the names of its real numbers, whole numbers and flags, and the types of its other parts."""
    kinds = ((real, "f8"), (whole, "i8"), (flag, "?"))
    return np.dtype([*((name, kind) for names, kind in kinds for name in names.split()), *parts.items()], align=True)


def blank(kind: np.dtype[Any]) -> Row:
    return np.zeros(1, kind)[0]


def boxed(record: Row) -> Box:
    """The array of one row that a blank record lives in. Python passes it to a kernel far quicker."""
    box: Box = record.base
    return box


# `value` is what the relaxation pays to have it driven. `fast_days` is its time with the quickest machine, and
# `steady_days` with the quickest of those that pay even with no due date. `way_days` adds the wait that rules force.
# `brevity` is above 1 for a heading that is quicker than most: of two that are as urgent, the short one goes first.
HEADING = columns(
    real="length due release value least_cost fast_days steady_days way_days exclusivity brevity",
    whole="source target pin first_predecessor end_predecessor first_follower end_follower",
    flag="one_way driven",
)
# `days_beyond` is the longest run of driving that lies behind it, seen from the accesses.
CROSSING = columns(real="days_beyond", whole="first_link end_link", flag="open_at_start")
LINK = columns(real="length", whole="heading crossing")
# `day_value` is the relaxation's price of one of its days, and `day_cost` what a plan pays if it ends a day later.
# `day_worth` is a day of its driving at the mean price. `ease_of_waiting` rises from 0 to 1 as its idling gets
# cheap beside the others'. Crews that can stand in for each other form a pool.
MACHINE = columns(
    real="available rate idle_cost waiting_cost day_value day_cost day_worth ease_of_waiting "
    "speed transport_cost setup_time setup_cost metres_per_cost",
    whole="type start first_in_pool end_of_pool",
    flag="transported steady fast",
)
# Days and cost by type and heading; `days` is NEVER where the type may not drive it.
WORK = columns(real="days cost")
# A plan, by heading. `departure` is when the transport to it leaves, if there is one.
ASSIGNMENT = columns(real="departure start end", whole="machine entry")

# `related` lists predecessors and followers; `landmarks` holds each crossing's metres from a few far corners.
# The real numbers are the project's own figures, by which terms and temperatures are scaled.
MINE = columns(
    real="typical_days typical_cost fleet_idle_cost steady_rate stranding_cost last_release",
    whole="heading_count crossing_count machine_count date_count headings_to_drive",
    flag="idle_until_project_end",
    machines=(MACHINE, MAX_MACHINES),
    headings=(HEADING, MAX_HEADINGS),
    crossings=(CROSSING, MAX_CROSSINGS),
    links=(LINK, 2 * MAX_HEADINGS),
    landmarks=("f8", (MAX_CROSSINGS, LANDMARKS)),
    related=("i2", 2 * MAX_AFTER_LINKS),
    work=(WORK, (MAX_MACHINES, MAX_HEADINGS)),
)
Mine = Row
