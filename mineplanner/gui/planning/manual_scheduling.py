"""Scheduling by hand. Each change is first a proposal, which a drag can show and price before it is made."""

from collections.abc import Collection, Iterable
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from msgspec.structs import replace

from mineplanner.gui.document import DocumentPlan
from mineplanner.gui.planning.current_plan import retimed
from mineplanner.gui.workspace import ShownPlan
from mineplanner.model import wording
from mineplanner.model.edits import add_downtime, replace_downtime
from mineplanner.model.fleet import Downtime
from mineplanner.model.problems import InputError
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive, Schedule, WorkTask
from mineplanner.model.values import TIME_TOLERANCE, Moment

if TYPE_CHECKING:
    from mineplanner.search.retiming import Retimer


# In working days: enough to come before or after a given time, and shorter than any task.
TIME_STEP = 10 * TIME_TOLERANCE


class Proposal(NamedTuple):
    """A project and its plan after a change. `step` names the change in the Undo menu."""

    project: Project
    schedule: Schedule
    step: str


class ManualScheduler:
    """Proposes changes to one plan. Each method returns a `Proposal`, or raises `InputError` with the reason."""

    def __init__(self, plan: ShownPlan) -> None:
        if not plan.can_time:
            raise InputError("the search is still loading")
        self._plan, self._rest, self._project = plan, plan.rest, plan.source

    def move(self, work_id: str, time: float, machine_id: str | None = None) -> Proposal:
        """Put the work into a machine's order at that time; with no machine, into its own."""
        task = self._task(work_id)
        is_given = isinstance(task, Drive) and machine_id not in (None, task.machine)
        step = f"Give {self._label(work_id)} to {machine_id}" if is_given else f"Move {self._label(work_id)}"
        return self._proposal(step, self._retimer.moved(self._rest.plan, work_id, time, machine_id))

    def swap_with_neighbour(self, work_id: str, places: int) -> Proposal:
        """Swap the work with the one before it (-1) or after it (1): on its machine, or among the jobs."""
        task = self._task(work_id)
        order = self._order_of(task.machine if isinstance(task, Drive) else None)
        place = order.index(task) + places
        if not 0 <= place < len(order):
            raise InputError(f"{self._label(work_id)} comes {'first' if places < 0 else 'last'} already")
        other = order[place]
        return self.move(work_id, other.start - TIME_STEP if places < 0 else (other.start + other.end) / 2 + TIME_STEP)

    def give_to_next_machine(self, heading_id: str, places: int) -> Proposal:
        """Give the heading to the nearest machine above (-1) or below (1) its own that can take it."""
        task, machines = self._task(heading_id), list(self._project.machine_by_id)
        if not isinstance(task, Drive):
            raise InputError("a job has no machine")
        first_error = None
        for machine in machines[machines.index(task.machine) :: places][1:]:
            try:
                return self.move(heading_id, task.start, machine)
            except InputError as error:
                first_error = first_error or error
        raise first_error or InputError(f"there is no machine {'above' if places < 0 else 'below'} {task.machine}")

    def reverse(self, heading_id: str) -> Proposal:
        self._task(heading_id)
        step = f"Drive {self._label(heading_id)} from the other end"
        return self._proposal(step, self._retimer.reversed(self._rest.plan, heading_id))

    def set_sharing(self, heading_id: str, shared: bool) -> Proposal:
        self._task(heading_id)
        step = f"Drive {self._label(heading_id)} {'beside other faces' if shared else 'with the whole machine'}"
        return self._proposal(step, self._retimer.with_sharing(self._rest.plan, heading_id, shared))

    def hold(self, work_ids: Collection[str], until: Moment | None) -> Proposal:
        """Keep the work from starting before a date. With None, release it."""
        holds, name = dict(self._project.holds), work_label(self._project, work_ids)
        for work_id in work_ids:
            if until is None:
                holds.pop(work_id, None)
            else:
                holds[self._task(work_id).work] = until
        day = wording.start_text(self._project, self._project.release(until))
        return self._edited(f"Release {name}" if until is None else f"Hold {name} until {day}", holds=holds)

    def set_downtime(self, machine_id: str, old: Downtime | None, new: Downtime | None) -> Proposal:
        """Replace one span of a machine's downtime. With no `old`, add one; with no `new`, remove it."""
        project = self._project
        if old:
            machines = replace_downtime(project, machine_id, old, new).machines
        else:
            machines = add_downtime(project, [machine_id], [new] if new else []).machines
        verb = "Move" if old and new else "Add" if new else "Remove"
        return self._edited(f"{verb} downtime of {machine_id}", machines=machines)

    def _order_of(self, machine_id: str | None) -> list[WorkTask]:
        """Return the drives that a machine has still to do, in order. With no machine, return the jobs."""
        plan = self._rest.plan
        if machine_id is None:
            return list(plan.jobs.values())
        return [task for task in plan.tasks_of(machine_id) if isinstance(task, Drive)]

    @cached_property
    def _retimer(self) -> "Retimer":
        from mineplanner.search.retiming import Retimer

        return Retimer(self._rest.remainder)

    def _task(self, work_id: str) -> WorkTask:
        if (task := self._rest.plan.work.get(work_id)) is None:
            raise InputError(f"{self._label(work_id)} is finished already")
        return task

    def _label(self, work_id: str) -> str:
        return self._project.work_by_id[work_id].label

    def _proposal(self, step: str, remaining: Schedule) -> Proposal:
        return Proposal(self._project, self._rest.joined(remaining), step)

    def _edited(self, step: str, **fields: object) -> Proposal:
        project = replace(self._project, **fields)
        return Proposal(
            project, retimed(project, DocumentPlan(self._plan.schedule, self._project), self._plan.can_search), step
        )


def work_label(project: Project, work_ids: Collection[str]) -> str:
    """Return the label of one heading or job, or a count of several."""
    if len(work_ids) == 1:
        return project.work_by_id[next(iter(work_ids))].label
    has_jobs = any(work_id in project.job_by_id for work_id in work_ids)
    return f"{len(work_ids):,} {'pieces of work' if has_jobs else 'headings'}"


def with_locks(project: Project, work_ids: Iterable[str], locked: bool) -> Project:
    locks = {*project.locks, *work_ids} if locked else {*project.locks} - {*work_ids}
    return replace(project, locks=tuple(work_id for work_id in project.work_by_id if work_id in locks))
