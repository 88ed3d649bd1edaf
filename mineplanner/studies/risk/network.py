"""A plan as arrays: what each task waits for, and how much delay it absorbs first."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mineplanner.model.dependencies import find_dependencies
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive, Schedule, Task
from mineplanner.model.values import TIME_TOLERANCE
from mineplanner.studies.replanning.corrections import status_time
from mineplanner.studies.risk.uncertainty import Uncertainty

Floats = NDArray[np.float64]
Integers = NDArray[np.intp]


class Waits(NamedTuple):
    """Tasks that another waits for, by number, and the days of delay that each can absorb first (a column)."""

    tasks: Integers
    slack: Floats


class Step(NamedTuple):
    """A task starts after all of `needs`, and after the first of `openers` to finish."""

    needs: Waits
    openers: Waits


class Network(NamedTuple):
    """A plan as arrays, with its tasks numbered in order of start.

    `days` are those after the status date, for the past is certain. Idle time ends with the `closing` tasks.
    """

    steps: list[Step]
    days: Floats
    spreads: Floats
    ends: Floats
    idle_costs: Floats
    due_tasks: Integers
    due_slack: Floats
    closing: Integers
    arrivals: Floats | None
    fleet_idle_costs: Floats


def network_of(project: Project, schedule: Schedule, uncertainty: Uncertainty) -> Network:
    tasks = schedule.tasks
    numbers = {task: number for number, task in enumerate(tasks)}
    kinds = [project.type_of(task.machine) for task in tasks]
    tours = [tour for machine in project.machines if (tour := schedule.tasks_of(machine.id))]
    due_drives = [schedule.drives[heading] for heading in project.due_times]
    now = status_time(project)
    to_project_end = project.idle_until == "project_end"
    arrivals = np.array([project.release(machine.available_from) for machine in project.machines])
    idlers = [machine.id for machine in project.machines] if to_project_end else [tour[0].machine for tour in tours]
    return Network(
        steps=list(_steps(project, schedule, numbers)),
        days=np.array([max(0.0, task.end - max(task.start, now)) for task in tasks]),
        spreads=np.array(
            [uncertainty.spread_of(kind.id) * isinstance(task, Drive) for task, kind in zip(tasks, kinds, strict=True)]
        ),
        ends=np.array([task.end for task in tasks]),
        idle_costs=np.array([kind.idle_cost for kind in kinds]),
        due_tasks=np.array([numbers[drive] for drive in due_drives], np.intp),
        due_slack=np.array([project.due_times[drive.heading] - drive.end for drive in due_drives]),
        closing=np.array([numbers[tour[-1]] for tour in tours], np.intp),
        arrivals=arrivals if to_project_end else None,
        fleet_idle_costs=np.array([project.type_of(machine).idle_cost for machine in idlers]),
    )


def _steps(project: Project, schedule: Schedule, numbers: dict[Task, int]) -> Iterator[Step]:
    def waits(task: Task, awaited: list[Task]) -> Waits:
        slack = np.array([task.start - other.end for other in awaited]).reshape(-1, 1)
        slack[np.abs(slack) <= TIME_TOLERANCE] = 0.0
        return Waits(np.array([numbers[other] for other in awaited], np.intp), slack)

    arriving: dict[str, list[Task]] = defaultdict(list)
    for drive in schedule.drives.values():
        if drive.source != drive.target:
            arriving[drive.target].append(drive)
    dependencies = find_dependencies(project, schedule)
    for task in schedule.tasks:
        needs = dependencies[task]
        # With other rates, another heading than the planned one may be the first to reach the crossing.
        openers = arriving[task.source] if any(need.reason == "face" for need in needs) else []
        others = [need.task for need in needs if need.task and need.reason != "face"]
        yield Step(waits(task, others), waits(task, openers))
