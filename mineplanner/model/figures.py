"""The figures of a plan. Every view and export takes its costs and lateness from here."""

from collections.abc import Iterable
from typing import NamedTuple

from msgspec.structs import replace

from mineplanner.model.fleet import Machine
from mineplanner.model.project import Project
from mineplanner.model.schedule import Cost, Drive, Origin, Schedule, Task
from mineplanner.model.values import TIME_TOLERANCE


class MachineFigures(NamedTuple):
    """`counted_from` and `counted_until` bound the time in which standing still is idle."""

    machine: str
    headings: int
    transports: int
    metres_driven: float
    metres_transported: float
    days_driving: float
    days_transported: float
    days_idle: float
    counted_from: float
    counted_until: float
    cost: Cost

    @property
    def utilisation(self) -> float:
        """The share of its counted time that it drives."""
        days = self.counted_until - self.counted_from
        return self.days_driving / days if days > 0 else 0.0


def assess(project: Project, tasks: Iterable[Task], origin: Origin | None = None) -> Schedule:
    """The schedule made of these tasks, with its figures. Whether it keeps the rules is for `rules` to say."""
    every = tuple(tasks)
    makespan = max((task.end for task in every if isinstance(task, Drive)), default=0.0)
    draft = Schedule(admissible=True, makespan=makespan, cost=_cost_of(0, 0, 0), origin=origin, tasks=every)
    costs = [figures.cost for figures in fleet_figures(project, draft)]
    cost = _cost_of(*(sum(getattr(cost, part) for cost in costs) for part in ("driving", "transport", "idle")))
    late = days_late(project, draft)
    return replace(draft, admissible=not late, days_late=float(sum(late.values())), cost=cost)


def task_metres(project: Project, task: Task) -> float:
    return project.lengths[task.heading] if isinstance(task, Drive) else project.metres_of(task.route)


def task_cost(project: Project, task: Task) -> float:
    kind, metres = project.type_of(task.machine), task_metres(project, task)
    if isinstance(task, Drive):
        return kind.cost_for(project.heading_by_id[task.heading], metres)
    return kind.transport.cost_for(metres) if kind.transport else 0.0


def task_days(project: Project, task: Task) -> float:
    """How long the rules say that it takes."""
    kind, metres = project.type_of(task.machine), task_metres(project, task)
    if isinstance(task, Drive):
        return kind.days_for(project.heading_by_id[task.heading], metres)
    return kind.transport.days_for(metres) if kind.transport else 0.0


def due_slack(project: Project, schedule: Schedule) -> dict[str, float]:
    """Working days to spare, by due heading; below 0 where it is late."""
    drives = schedule.drives
    return {heading: due - drives[heading].end for heading, due in project.due_times.items() if heading in drives}


def is_late(slack: float) -> bool:
    return slack < -TIME_TOLERANCE


def days_late(project: Project, schedule: Schedule) -> dict[str, float]:
    """Working days late, by heading, for the late ones only."""
    return {heading: -slack for heading, slack in due_slack(project, schedule).items() if is_late(slack)}


def fleet_figures(project: Project, schedule: Schedule) -> list[MachineFigures]:
    return [_machine_figures(project, schedule, machine) for machine in project.machines]


def _machine_figures(project: Project, schedule: Schedule, machine: Machine) -> MachineFigures:
    tasks = schedule.tasks_of(machine.id)
    drives = [task for task in tasks if isinstance(task, Drive)]
    transports = [task for task in tasks if not isinstance(task, Drive)]
    kind, headings, lengths = project.type_of(machine.id), project.heading_by_id, project.lengths
    days_driving = sum(task.end - task.start for task in drives)
    days_transported = sum(task.end - task.start for task in transports)
    arrival = project.release(machine.available_from)
    own_end = tasks[-1].end if tasks else arrival
    counted_until = max(arrival, schedule.makespan if project.idle_until == "project_end" else own_end)
    days_idle = max(0.0, counted_until - arrival - days_driving - days_transported)
    return MachineFigures(
        machine=machine.id,
        headings=len(drives),
        transports=len(transports),
        metres_driven=sum(lengths[drive.heading] for drive in drives),
        metres_transported=sum(task_metres(project, task) for task in transports),
        days_driving=days_driving,
        days_transported=days_transported,
        days_idle=days_idle,
        counted_from=arrival,
        counted_until=counted_until,
        cost=_cost_of(
            sum(kind.cost_for(headings[drive.heading], lengths[drive.heading]) for drive in drives),
            sum(task_cost(project, task) for task in transports),
            days_idle * kind.idle_cost,
        ),
    )


def _cost_of(driving: float, transport: float, idle: float) -> Cost:
    return Cost(float(driving), float(transport), float(idle), float(driving + transport + idle))
