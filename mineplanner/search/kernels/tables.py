"""The project as the kernels see it: read-only tables, shared by all threads."""

from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

Table = NDArray[Any]
Row = Any

# Not a plain -1, for which Numba would compile a second copy of each routine that it is passed to.
NONE = cast(int, np.int64(-1))
NEVER = np.inf
# Well inside the model's tolerance, so that what is on time here is on time there.
TOLERANCE = 1e-7
LANDMARKS = 8


def columns(*, real: str = "", whole: str = "", flag: str = "") -> np.dtype[Any]:
    """A row type from the names of its real numbers, whole numbers and flags."""
    kinds = ((real, "f8"), (whole, "i8"), (flag, "?"))
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


# `value` is what the relaxation pays to have it driven. `fast_days` is its time with the quickest machine, and
# `steady_days` with the quickest of those that pay even with no due date. `way_days` adds the wait that rules force.
HEADING = columns(
    real="length due release value least_cost fast_days steady_days way_days exclusivity",
    whole="source target pin first_predecessor end_predecessor first_follower end_follower",
    flag="one_way driven",
)
# `days_beyond` is the longest run of driving that lies behind it, seen from the accesses.
CROSSING = columns(real="days_beyond", whole="first_link end_link", flag="open_at_start")
LINK = columns(real="length", whole="heading crossing")
# `day_value` is the relaxation's price of one of its days. Crews that can stand in for each other form a pool.
MACHINE = columns(
    real="available rate idle_cost waiting_cost day_value day_worth speed transport_cost setup_time setup_cost",
    whole="type start first_in_pool end_of_pool",
    flag="transported steady fast",
)
# Days and cost by heading and type; `days` is NEVER where the type may not drive it.
WORK = columns(real="days cost")
# The project's own figures, by which terms and temperatures are scaled.
SCALES = columns(
    real="typical_days typical_length typical_cost fleet_idle_cost steady_rate stranding_cost",
    whole="headings_to_drive",
    flag="idle_until_project_end",
)
# A plan, by heading. `departure` is when the transport to it leaves, if there is one.
ASSIGNMENT = columns(real="departure start end", whole="machine entry")


class Mine(NamedTuple):
    """`related` lists predecessors and followers; `landmarks` holds each crossing's metres from a few far corners."""

    headings: Table
    crossings: Table
    links: Table
    related: Table
    machines: Table
    work: Table
    landmarks: Table
    scales: Table
