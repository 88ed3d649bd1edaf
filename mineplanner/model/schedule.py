"""A schedule: which machine drives which heading when, and how it gets there. The gaps between tasks are waiting."""

from collections import defaultdict
from functools import cached_property
from operator import attrgetter
from typing import Literal

from msgspec import Struct, field
from msgspec.structs import force_setattr

from mineplanner.model.values import Finite, Id, Record

# How a plan came about: one trajectory, the best of many, or that best improved by local search.
Origin = Literal["greedy", "learning", "improved"]
# msgspec leaves a default out of a file only if it is this very object, and version 1 lacks the keys that have it.
_ZERO = 0.0


class Drive(
    Struct, frozen=True, cache_hash=True, omit_defaults=True, repr_omit_defaults=True, tag="drive", tag_field="kind"
):
    """A machine's driving of a heading from `source` to `target`. A `shared` drive holds only one of its faces.

    A heading under way on a status date has several drives. `part` gives the metres from `source` that each covers.
    """

    machine: Id
    heading: Id
    source: Id = field(name="from")
    target: Id = field(name="to")
    start: Finite
    end: Finite
    shared: bool = False
    part: tuple[Finite, Finite] | None = None

    @property
    def work(self) -> str:
        return self.heading


class Transport(
    Struct, frozen=True, cache_hash=True, omit_defaults=True, repr_omit_defaults=True, tag="transport", tag_field="kind"
):
    """A machine's move from `source` to `target`, through the headings in `route`.

    `beyond` is the metres that it goes past `target`, to a face that was left on a status date.
    """

    machine: Id
    route: tuple[Id, ...]
    source: Id = field(name="from")
    target: Id = field(name="to")
    start: Finite
    end: Finite
    beyond: Finite = _ZERO

    def __post_init__(self) -> None:
        if self.beyond == 0:
            force_setattr(self, "beyond", _ZERO)


class JobTask(
    Struct, frozen=True, cache_hash=True, omit_defaults=True, repr_omit_defaults=True, tag="job", tag_field="kind"
):
    """The time in which a job is done.

    A job under way on a status date has several tasks. `part` gives the days of its work that each covers.
    """

    job: Id
    start: Finite
    end: Finite
    part: tuple[Finite, Finite] | None = None

    @property
    def work(self) -> str:
        return self.job


MachineTask = Drive | Transport
WorkTask = Drive | JobTask
Task = Drive | Transport | JobTask


class Cost(Struct, frozen=True, omit_defaults=True, repr_omit_defaults=True):
    """A plan's cost by part. `late` is the cost of missed targets; it follows `total` to keep the others' positions."""

    driving: Finite
    transport: Finite
    idle: Finite
    total: Finite
    late: Finite = _ZERO

    def __post_init__(self) -> None:
        if self.late == 0:
            force_setattr(self, "late", _ZERO)


COST_PARTS = ("driving", "transport", "idle", "late")


class Schedule(Struct, frozen=True, dict=True, omit_defaults=True, kw_only=True):
    """A plan's tasks in order of start, with its figures. `admissible` means that it is on time.

    With a `status`, the tasks begun before that time are a record of progress, which the rules do not judge.
    """

    admissible: bool
    makespan: Finite
    days_late: Finite = 0.0
    cost: Cost
    lower_bound: Finite | None = None
    origin: Origin | None = None
    status: Finite | None = None
    tasks: tuple[Task, ...]

    def __post_init__(self) -> None:
        # Another program's file may list them by machine, or in no order at all.
        force_setattr(self, "tasks", tuple(sorted(self.tasks, key=attrgetter("start"))))

    @cached_property
    def drives(self) -> dict[str, Drive]:
        """The drives by heading id. Of a heading with several parts, it has the last."""
        return {task.heading: task for task in self.tasks if isinstance(task, Drive)}

    @cached_property
    def jobs(self) -> dict[str, JobTask]:
        """The jobs' tasks, by job id."""
        return {task.job: task for task in self.tasks if isinstance(task, JobTask)}

    @cached_property
    def work(self) -> dict[str, WorkTask]:
        """The drives and the jobs' tasks, by heading or job id, in order of start."""
        return {task.work: task for task in self.tasks if not isinstance(task, Transport)}

    @cached_property
    def last_drive_end(self) -> float:
        """The time at which idle time ends under `project_end`. Jobs may go on until the makespan."""
        return max((drive.end for drive in self.drives.values()), default=0.0)

    @cached_property
    def transports(self) -> tuple[Transport, ...]:
        return tuple(task for task in self.tasks if isinstance(task, Transport))

    def tasks_of(self, machine_id: str) -> list[MachineTask]:
        """Return one machine's drives and transports, in order of start."""
        return self._tasks_by_machine.get(machine_id, [])

    @property
    def rank(self) -> tuple[float, float]:
        """The goal as a sort key: fewest days late, then cheapest."""
        return (round(self.days_late, 6), self.cost.total)

    @property
    def certified_gap(self) -> float | None:
        """The most that an on-time plan's cost can lie above the best possible, as a fraction."""
        if not self.admissible or not self.lower_bound:
            return None
        return max(0.0, self.cost.total / self.lower_bound - 1)

    @cached_property
    def _tasks_by_machine(self) -> dict[str, list[MachineTask]]:
        by_machine: dict[str, list[MachineTask]] = defaultdict(list)
        for task in self.tasks:
            if not isinstance(task, JobTask):
                by_machine[task.machine].append(task)
        return by_machine


class SavedPlan(Record, frozen=True):
    """A plan kept in the project file under a name. It may no longer fit the mine."""

    name: Id
    schedule: Schedule
