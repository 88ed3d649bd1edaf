"""The project as the kernels see it: read-only tables, shared by all threads.

Jobs follow the headings in the table of work. So that one rule serves both, a job is done by an extra machine that is
never busy, and has an extra crossing that is always open as both its ends, unless it is `at` a real one.
"""

from typing import Annotated

from mineplanner.model.values import (
    MAX_AFTER_LINKS,
    MAX_CROSSINGS,
    MAX_HEADINGS,
    MAX_JOBS,
    MAX_MACHINES,
    MAX_RESOURCES,
    MAX_SPANS,
    MAX_USES,
)
from mineplanner.search.kernels.records import Row, Short, Table

WORK_ROWS = MAX_HEADINGS + MAX_JOBS
MACHINE_ROWS = MAX_MACHINES + 1
CROSSING_ROWS = MAX_CROSSINGS + 1
# Well inside the model's tolerance, so that what is on time here is on time there.
TOLERANCE = 1e-7
LANDMARKS = 8


class WorkRow(Row):
    length: float
    release: float  # its `not_before`, or its hold
    due: float  # its due date or its target
    deadline: float  # its due date, unless that is a target
    must_end_by: float  # where it is locked
    late_cost: float  # for each day past its target
    margin_price: float  # what a preference pays for each day that it ends before `due`
    source: int
    target: int
    only_entry: int  # the one end that it may start from, or NONE
    pin: int
    first_predecessor: int  # these four are rows of `Mine.related`
    end_predecessor: int
    first_follower: int
    end_follower: int
    first_use: int
    end_use: int
    is_done: bool
    is_kept: bool  # the search must leave its machine, direction and order alone
    # Estimates, for the criterion:
    value: float  # what the relaxation pays to have it driven
    least_cost: float
    fast_days: float  # with the quickest machine
    baseload_days: float  # with the quickest of those that pay even with no due date
    way_days: float  # `fast_days` and the wait that rules force
    exclusivity: float  # the share of the fleet that may not drive it
    shortness: float  # above 1 if it is quicker than most: of two that are as urgent, the short one goes first


class CrossingRow(Row):
    days_beyond: float  # the longest run of driving that lies behind it, seen from the accesses
    first_link: int
    end_link: int
    first_job: int  # rows of `Mine.jobs_at`
    end_job: int
    open_at_start: bool


class Link(Row):
    length: float
    heading: int
    crossing: int


class MachineRow(Row):
    arrives: float
    leaves: float
    idle_cost: float
    speed: float
    transport_cost: float
    setup_time: float
    setup_cost: float
    shared_stretch: float  # how many times longer a shared drive takes
    type: int
    start: int
    faces: int  # that it can share itself among: 1 for most, and 0 for the jobs' machine
    first_downtime: int
    end_downtime: int
    first_in_pool: int  # crews that can stand in for each other form a pool
    end_of_pool: int
    transported: bool
    # Estimates, for the criterion and the local search:
    baseload: bool  # it pays even with no due date
    fast: bool
    rate: float
    waiting_cost: float
    day_value: float  # the relaxation's price of one of its days
    day_cost: float  # what a plan pays if it ends a day later
    day_worth: float  # a day of its driving at the mean price
    ease_of_waiting: float  # rises from 0 to 1 as its idling gets cheap beside the others'
    metres_per_cost: float  # of transport


class DriveRow(Row):
    days: float  # NEVER where the type may not do the work
    cost: float


class DowntimeRow(Row):
    start: float
    end: float
    days_down_before: float


class Use(Row):
    amount: float
    resource: int
    per_day: bool


class CapacityRow(Row):
    time: float
    capacity: float


class ResourceRow(Row):
    first_capacity: int
    end_capacity: int
    first_level: int  # where its rows of a load profile begin


class Mine(Row):
    heading_count: int
    work_count: int
    crossing_count: int  # also the row of the jobs' crossing
    machine_count: int  # also the row of the jobs' machine
    resource_count: int  # of those that have a limit
    date_count: int
    headings_to_drive: int
    work_to_do: int
    idle_until_project_end: bool
    has_priced_dates: bool  # some date is a target, or a preference pays for margins
    has_closures: bool  # some type cannot pass some heading
    has_plain_timing: bool  # no downtime, limited resource, leaving date or lock: work starts when it is ready
    has_plain_fleet: bool  # no downtime, leaving date or sharing
    least_margin_price: float
    no_spare_face_price: float
    # The project's own figures, by which terms and temperatures are scaled:
    typical_days: float
    typical_cost: float
    fleet_idle_cost: float
    baseload_rate: float
    stranding_cost: float
    last_release: float  # until when time alone may release a face

    machines: Annotated[Table[MachineRow], MACHINE_ROWS]
    resources: Annotated[Table[ResourceRow], MAX_RESOURCES]
    work: Annotated[Table[WorkRow], WORK_ROWS]
    crossings: Annotated[Table[CrossingRow], CROSSING_ROWS]
    links: Annotated[Table[Link], 2 * MAX_HEADINGS]
    landmarks: Annotated[Table[float], CROSSING_ROWS, LANDMARKS]  # each crossing's metres from a few far corners
    jobs_at: Annotated[Table[int], MAX_JOBS]
    related: Annotated[Table[Short], 2 * (MAX_AFTER_LINKS + MAX_HEADINGS)]  # all predecessors, then all followers
    lags: Annotated[Table[float], MAX_AFTER_LINKS + MAX_HEADINGS]  # by the predecessor's row of `related`
    uses: Annotated[Table[Use], MAX_USES]
    downtime: Annotated[Table[DowntimeRow], MAX_SPANS]
    capacities: Annotated[Table[CapacityRow], MAX_SPANS + MAX_RESOURCES]
    closed: Annotated[Table[Short], MACHINE_ROWS, MAX_HEADINGS]  # by type: it cannot be transported through
    drives: Annotated[Table[DriveRow], MACHINE_ROWS, WORK_ROWS]  # by type
