"""The figures of a plan: costs, metres, days and margins. Every view and export takes them from here."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from msgspec.structs import replace

from mineplanner.model.fleet import Machine
from mineplanner.model.jobs import Job
from mineplanner.model.project import Project
from mineplanner.model.schedule import COST_PARTS, Cost, Drive, JobTask, Origin, Schedule, Task, Transport, WorkTask
from mineplanner.model.values import TIME_TOLERANCE


class MachineFigures(NamedTuple):
    """One machine's totals in a plan. A day of a shared drive counts as its share of a day.

    Between `counted_from` and `counted_until`, the machine is idle whenever it is neither working nor down.
    """

    machine: str
    headings: int
    transports: int
    metres_driven: float
    metres_transported: float
    days_driving: float
    days_transported: float
    days_idle: float
    days_down: float
    counted_from: float
    counted_until: float
    cost: Cost

    @property
    def days_available(self) -> float:
        """The machine's counted time, less its downtime."""
        return self.counted_until - self.counted_from - self.days_down

    @property
    def utilisation(self) -> float:
        """The share of its available days on which the machine drives."""
        return self.days_driving / self.days_available if self.days_available > 0 else 0.0


def assess(project: Project, tasks: Iterable[Task], origin: Origin | None = None) -> Schedule:
    """Return the schedule made of these tasks, with its figures. It does not check that the tasks keep the rules."""
    every = tuple(tasks)
    makespan = max((task.end for task in every if not isinstance(task, Transport)), default=0.0)
    draft = Schedule(admissible=True, makespan=makespan, cost=cost_of(), origin=origin, tasks=every)
    costs = [figures.cost for figures in fleet_figures(project, draft)]
    costs.append(cost_of(late=sum(late_costs(project, draft).values())))
    cost = cost_of(*(sum(getattr(cost, part) for cost in costs) for part in COST_PARTS))
    late = days_late(project, draft)
    return replace(draft, admissible=not late, days_late=float(sum(late.values())), cost=cost)


def cost_of(driving: float = 0.0, transport: float = 0.0, idle: float = 0.0, late: float = 0.0) -> Cost:
    """Return the `Cost` with these parts and their total."""
    return Cost(float(driving), float(transport), float(idle), float(driving + transport + idle + late), float(late))


def cost_parts(project: Project) -> tuple[str, ...]:
    """Return the fields of `Cost` that are worth showing: "late" only if the project has targets."""
    return tuple(part for part in COST_PARTS if part != "late" or project.targets)


def work_size(project: Project, work_id: str) -> float:
    """Return a heading's metres, or a job's days."""
    return project.job_by_id[work_id].days if work_id in project.job_by_id else project.lengths[work_id]


def task_range(project: Project, task: WorkTask) -> tuple[float, float]:
    """Return how many of its work's metres or days are done at the task's start and at its end."""
    return task.part or (0.0, work_size(project, task.work))


def task_fractions(project: Project, task: WorkTask) -> tuple[float, float]:
    """Return the fraction of its work that is done at the task's start and at its end."""
    if task.part and (size := work_size(project, task.work)):
        return task.part[0] / size, task.part[1] / size
    return 0.0, 1.0


def task_metres(project: Project, task: Task) -> float:
    """Return the metres that the task drives or travels. A job has none."""
    if isinstance(task, Drive):
        return task.part[1] - task.part[0] if task.part else project.lengths[task.heading]
    return project.metres_of(task.route) + task.beyond if isinstance(task, Transport) else 0.0


def task_share(project: Project, task: WorkTask) -> float:
    """Return the share of its heading or job that the task does, which is 1 unless it is a part."""
    first, last = task_fractions(project, task)
    return last - first


def task_cost(project: Project, task: Task) -> float:
    """Return the cost of the driving or the transport. A job has none."""
    if isinstance(task, JobTask):
        return 0.0
    kind, metres = project.type_of(task.machine), task_metres(project, task)
    if isinstance(task, Drive):
        return kind.cost_for(project.heading_by_id[task.heading], metres)
    return kind.transport.cost_for(metres) if kind.transport else 0.0


def task_days(project: Project, task: Task) -> float:
    """Return the days of work that the task takes by the rules, without pauses."""
    if isinstance(task, JobTask):
        return task.part[1] - task.part[0] if task.part else project.job_by_id[task.job].days
    kind, metres = project.type_of(task.machine), task_metres(project, task)
    if isinstance(task, Drive):
        return kind.days_for(project.heading_by_id[task.heading], metres, task.shared)
    return kind.transport.days_for(metres) if kind.transport else 0.0


def days_worked(project: Project, task: Task, until: float | None = None) -> float:
    """Return the days of the task, up to a time if one is given, on which it is not paused."""
    end = task.end if until is None else min(task.end, until)
    if isinstance(task, JobTask):
        return max(0.0, end - task.start)
    return project.stays[task.machine].days_up(task.start, end)


def machine_share(project: Project, task: Task) -> float:
    """Return the share of its machine that the task holds, which is 1 unless it is a shared drive."""
    return 1 / project.type_of(task.machine).faces if isinstance(task, Drive) and task.shared else 1.0


def idle_cost(project: Project, machine_id: str, start: float, end: float) -> float:
    """Return what it costs for a machine to wait between two times. Its downtime is free."""
    return project.stays[machine_id].days_up(start, end) * project.type_of(machine_id).idle_cost


def metres_transported(project: Project, schedule: Schedule) -> float:
    return float(sum(task_metres(project, transport) for transport in schedule.transports))


def due_margin(project: Project, task: WorkTask) -> float | None:
    """Return the working days from the task's end to its work's due date, or None if the work has no date."""
    due = project.due_times.get(task.work)
    return None if due is None else due - task.end


def due_margins(project: Project, schedule: Schedule) -> dict[str, float]:
    """Return the working days to spare, by the id of work with a due date or a target. A miss is negative."""
    tasks = schedule.work
    return {work: due - tasks[work].end for work, due in project.due_times.items() if work in tasks}


def is_late(margin: float) -> bool:
    return margin < -TIME_TOLERANCE


def days_late(project: Project, schedule: Schedule) -> dict[str, float]:
    """Return the working days late, by work id, for missed due dates only. A missed target is a cost."""
    margins = due_margins(project, schedule).items()
    return {work: -margin for work, margin in margins if is_late(margin) and work not in project.targets}


def late_cost(project: Project, task: WorkTask) -> float | None:
    """Return what it costs that the task ends after its work's target, or None if it misses no target."""
    margin = due_margin(project, task) or 0.0
    return -margin * project.targets[task.work] if is_late(margin) and task.work in project.targets else None


def late_costs(project: Project, schedule: Schedule) -> dict[str, float]:
    """Return what each missed target costs, by work id."""
    tasks = (schedule.work[name] for name in project.targets if name in schedule.work)
    return {task.work: cost for task in tasks if (cost := late_cost(project, task)) is not None}


def opening_times(project: Project, schedule: Schedule) -> dict[str, float]:
    """Return the time at which each crossing opens, by its id. It is infinite for one that never does."""
    opened = dict.fromkeys(project.crossing_by_id, math.inf) | dict.fromkeys(project.open_at_start, 0.0)
    for heading in project.to_drive:
        end = schedule.drives[heading.id].end
        for crossing in (heading.source, heading.target):
            if end < opened[crossing]:
                opened[crossing] = end
    return opened


def fleet_figures(project: Project, schedule: Schedule) -> list[MachineFigures]:
    return [_machine_figures(project, schedule, machine) for machine in project.machines]


def _machine_figures(project: Project, schedule: Schedule, machine: Machine) -> MachineFigures:
    tasks, stay = schedule.tasks_of(machine.id), project.stays[machine.id]
    drives = [task for task in tasks if isinstance(task, Drive)]
    transports = [task for task in tasks if not isinstance(task, Drive)]
    kind, headings = project.type_of(machine.id), project.heading_by_id
    metres = [task_metres(project, drive) for drive in drives]
    days_driving = sum(stay.days_up(task.start, task.end) / (kind.faces if task.shared else 1) for task in drives)
    days_transported = sum(stay.days_up(task.start, task.end) for task in transports)
    own_end = max((task.end for task in tasks), default=stay.arrives)
    idles_until = schedule.last_drive_end if project.idle_until == "project_end" else own_end
    counted_until = max(stay.arrives, min(stay.leaves, idles_until))
    days_up = stay.days_up(stay.arrives, counted_until)
    days_idle = max(0.0, days_up - days_driving - days_transported)
    return MachineFigures(
        machine=machine.id,
        headings=len({drive.heading for drive in drives}),
        transports=len(transports),
        metres_driven=sum(metres),
        metres_transported=sum(task_metres(project, task) for task in transports),
        days_driving=days_driving,
        days_transported=days_transported,
        days_idle=days_idle,
        days_down=counted_until - stay.arrives - days_up,
        counted_from=stay.arrives,
        counted_until=counted_until,
        cost=cost_of(
            sum(kind.cost_for(headings[drive.heading], driven) for drive, driven in zip(drives, metres, strict=True)),
            sum(task_cost(project, task) for task in transports),
            days_idle * kind.idle_cost,
        ),
    )


def last_development(project: Project, schedule: Schedule, job: Job) -> Drive | None:
    """Return the drive that ends last of those that the job waits for: its `after`, and what opens its crossing."""

    def developments() -> Iterator[Drive]:
        yield from (drives[name] for name in job.after if name in drives)
        if job.at is not None and job.at not in project.open_at_start:
            ways = (drives[each.id] for each in project.headings_at[job.at] if each.id in drives)
            yield from sorted(ways, key=lambda drive: drive.end)[:1]

    drives = schedule.drives
    return max(developments(), key=lambda drive: drive.end, default=None)


def development_floats(project: Project, schedule: Schedule) -> dict[str, float]:
    """Return the working days from the end of each job's last development to its start, by job id."""
    starts = {task.job: task.start for task in reversed(schedule.tasks) if isinstance(task, JobTask)}
    lasts = {job.id: last_development(project, schedule, job) for job in project.jobs if job.id in starts}
    return {job: round(starts[job] - last.end, 6) + 0.0 for job, last in lasts.items() if last}
