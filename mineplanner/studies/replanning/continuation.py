"""From the status date on: the project that is searched, and the way from its plans back to plans of the mine."""

from collections.abc import Iterable
from functools import cached_property
from itertools import pairwise

from msgspec.structs import replace

from mineplanner.model.figures import assess
from mineplanner.model.network import Heading
from mineplanner.model.problems import InputError
from mineplanner.model.progress import Progress
from mineplanner.model.project import Project
from mineplanner.model.readiness import require_plannable
from mineplanner.model.rules import find_faults
from mineplanner.model.schedule import Drive, Schedule, Task, Transport
from mineplanner.studies.replanning.corrections import fitting_part
from mineplanner.studies.replanning.remainder import remaining_project, running_from
from mineplanner.studies.replanning.sequencing import Order, Sequencer, orders_of
from mineplanner.studies.replanning.status import status_of


class Continuation:
    """`project` is what the new plan is a plan of.

    With no deviation that is the whole mine, and the plan begins with the tasks of `past`. Otherwise the old tasks
    no longer tell the truth, and it is what remains.
    """

    def __init__(self, project: Project, plan: Schedule, progress: Progress) -> None:
        self._plan = plan
        self._old_crossings = project.crossing_by_id
        self.status = status_of(project, plan, progress)
        self.deviates = self.status != status_of(project, plan, Progress(progress.at))
        self.remainder = replace(remaining_project(project, self.status), progress=Progress(progress.at))
        require_plannable(self.remainder)
        self.project = self.remainder if self.deviates else replace(project, progress=Progress(progress.at))
        self.past = () if self.deviates else tuple(task for task in plan.tasks if task.start < self.status.at)
        self._firsts = self._work_under_way() | self._drives_after_transports()

    @cached_property
    def to_search(self) -> Project:
        """What remains. No rule says "this first", so a machine's committed heading is due when it can be finished."""
        ends = {task.heading: task.end for task in self._carried_over if isinstance(task, Drive)}
        committed = {order.heading: order for order in self._firsts.values()}
        headings = (
            _committed(each, committed[each.id], ends[each.id]) if each.id in committed else each
            for each in self.remainder.headings
        )
        return replace(self.remainder, headings=tuple(headings), progress=None)

    @cached_property
    def start(self) -> Schedule:
        """The old plan's order and assignments, as a plan of `to_search`."""
        return assess(self.to_search, self._carried_over)

    @cached_property
    def carried_on(self) -> Schedule:
        """What comes of keeping to the old plan, as a plan of `project`."""
        still_holds = not self.deviates and not find_faults(self.project, self._plan)
        return self._plan if still_holds else self.joined(self.start)

    def joined(self, found: Schedule) -> Schedule:
        """A plan of `to_search` as a plan of `project`: after the past, and with committed work first."""
        orders = orders_of(found)
        begun = {task.heading for task in self.past if isinstance(task, Drive)}
        firsts = {machine: order for machine, order in self._firsts.items() if order.heading not in begun}
        # After a transport, any drive from where it ends will do; the one that was planned is known to be possible.
        at_once = {machine: _opening_drive(found, machine) or order for machine, order in firsts.items()}
        tasks = None if self.deviates else Sequencer(self.project, at_once, self.past, self.status.at).completed(orders)
        return assess(self.project, tasks or self._timed(self.project, firsts, orders, self.past), found.origin)

    @cached_property
    def _carried_over(self) -> list[Task]:
        rest = self.remainder
        done = {
            each.target: each.id for each in rest.headings if each.target not in self._old_crossings and each.driven
        }
        parts = {each.id: (each.id, done[each.source]) for each in rest.to_drive if each.source in done}
        orders = (
            order._replace(route=tuple(part for step in order.route for part in parts.get(step, (step,))))
            for order in orders_of(self._plan)
        )
        return self._timed(rest, self._firsts, orders)

    def _timed(
        self, project: Project, firsts: dict[str, Order], orders: Iterable[Order], past: tuple[Task, ...] = ()
    ) -> list[Task]:
        if (tasks := Sequencer(project, firsts, past, self.status.at).completed(orders)) is None:
            raise InputError("the work that has begun cannot be continued in this mine")
        return tasks

    def _work_under_way(self) -> dict[str, Order]:
        faces = {machine: position.heading for machine, position in self.status.positions.items()}
        return {machine: Order(heading, machine) for machine, heading in faces.items() if heading}

    def _drives_after_transports(self) -> dict[str, Order]:
        """In a complete schedule, a transport is followed by a drive from where it ends."""
        lasts = {task.machine: task for task in self.past}
        return {
            machine: Order(drive.heading, machine, drive.source)
            for machine, last in lasts.items()
            for move, drive in pairwise(self._plan.tasks_of(machine))
            if move is last and isinstance(move, Transport) and isinstance(drive, Drive)
        }


def _committed(heading: Heading, order: Order, end: float) -> Heading:
    return replace(running_from(heading, order.source or heading.source), machine=order.machine, one_way=True, due=end)


def _opening_drive(plan: Schedule, machine: str) -> Order | None:
    first = next(iter(plan.tasks_of(machine)), None)
    return Order(first.heading, machine, first.source) if isinstance(first, Drive) else None


def continuation_as_planned(project: Project, plan: Schedule) -> Continuation | None:
    """For planning again without touching the past, after the mine may have been edited.

    None where the project has no status date, or where the tasks begun before it no longer fit the mine.
    """
    if (progress := project.progress and fitting_part(project, Progress(project.progress.at))) is None:
        return None
    at = project.deadline(progress.at)
    if not all(_fits(project, task) for task in plan.tasks if task.start < at):
        return None
    try:
        fitting = replace(plan, tasks=tuple(task for task in plan.tasks if _fits(project, task)))
        continuation = Continuation(project, fitting, progress)
        return None if find_faults(continuation.project, continuation.carried_on) else continuation
    except InputError:
        return None


def _fits(project: Project, task: Task) -> bool:
    if task.machine not in project.machine_by_id:
        return False
    if isinstance(task, Transport):
        return all(step in project.heading_by_id for step in task.route)
    heading = project.heading_by_id.get(task.heading)
    return (
        heading is not None
        and not heading.driven
        and {task.source, task.target} == {heading.source, heading.target}
        and project.machine_by_id[task.machine].may_drive(heading)
    )
