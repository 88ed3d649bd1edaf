"""The Gantt's tooltips, as plain text."""

import math
from collections.abc import Iterator

from mineplanner.gui.gantt.chart import Absence, Chart, Wait
from mineplanner.gui.gantt.frame import Hit
from mineplanner.gui.gantt.painting import row_note
from mineplanner.gui.gantt.rows import Row
from mineplanner.model import wording
from mineplanner.model.comparison import Move, move_text, shift_text
from mineplanner.model.figures import days_worked, due_margin, fleet_figures, idle_cost, task_cost, task_metres
from mineplanner.model.profiles import resource_holds
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive, JobTask, Task, Transport, WorkTask
from mineplanner.search.reasons import amount_text, development_text, downtime_text, float_text

MAX_LISTED_USERS = 8


def tooltip_text(chart: Chart, hit: Hit, position: float = 0.0) -> str:
    return "\n".join(_lines(chart, hit, position))


def _lines(chart: Chart, hit: Hit, position: float) -> Iterator[str]:
    match hit.kind:
        case "header":
            yield "Drag here to move the time cursor; double-click to put it away"
        case "name":
            yield from _row_lines(chart, chart.rows.at_line[hit.number])
        case "bar":
            yield from _task_lines(chart, chart.tasks[hit.number])
        case "due":
            yield from _task_lines(chart, chart.schedule.work[chart.due_work[hit.number]])
        case "wait":
            yield from _wait_lines(chart.project, chart.waits[hit.number])
        case "ghost":
            yield from _ghost_lines(chart, chart.ghost_tasks[hit.number])
        case "absence":
            yield from _absence_lines(chart, chart.absences[hit.number])
        case "load":
            yield from _load_lines(chart, chart.rows.at_line[hit.number].id, position)


def _row_lines(chart: Chart, row: Row) -> Iterator[str]:
    project = chart.project
    match row.kind:
        case "machine":
            yield from _machine_lines(chart, row.number)
        case "heading" | "job":
            yield from _task_lines(chart, chart.schedule.work[row.id])
        case "group":
            names = chart.rows.groups[row]
            headings = [name for name in names if name in project.heading_by_id]
            metres = wording.metres(project.metres_of(headings))
            yield f"{row.label}: {wording.counted(len(headings), 'heading')}, {metres}"
            yield "Click to fold or unfold it"
        case "resource":
            peak = chart.loads[row.id].held.amounts.max(initial=0.0)
            yield f"{row.id}: at most {amount_text(project.resource_by_id[row.id], peak)} in use"
            if (note := row_note(chart, row)).startswith("limit"):
                yield f"The dashed line is its {note}; the load is stronger in colour where it reaches that"


def _span(project: Project, task: Task | Wait) -> str:
    days = wording.counted(task.end - task.start, "working day")
    return f"{wording.start_text(project, task.start)} to {wording.end_text(project, task.end)} ({days})"


def _task_lines(chart: Chart, task: Task) -> Iterator[str]:
    project = chart.project
    if isinstance(task, JobTask):
        yield f"{project.job_by_id[task.job].label}, a {'job' if task.end > task.start else 'milestone'}"
        yield _span(project, task)
        if text := development_text(project, chart.schedule, task):
            yield text
    else:
        yield f"{_task_title(project, task)}, from {task.source} to {task.target}"
        paused = round(task.end - task.start - days_worked(project, task), 6)
        yield _span(project, task) + (f", paused for {wording.counted(paused, 'day')} of downtime" if paused else "")
        cost = wording.money(task_cost(project, task), project.currency)
        yield f"{wording.metres(task_metres(project, task))} · {cost}"
    if not isinstance(task, Transport):
        yield from _work_lines(chart, task.work)
    if chart.is_past(task):
        yield "Done by the status date"
    elif task in chart.plan.floats:
        yield float_text(chart.plan.floats[task])


def _task_title(project: Project, task: Drive | Transport) -> str:
    if isinstance(task, Transport):
        return f"Transport of {task.machine}"
    how = " beside other faces" if task.shared else ""
    return f"{project.heading_by_id[task.heading].label}, driven by {task.machine}{how}"


def _work_lines(chart: Chart, name: str) -> Iterator[str]:
    project = chart.project
    if (spare := due_margin(project, chart.schedule.work[name])) is not None:
        kind = "Target" if name in project.targets else "Due"
        yield f"{kind} {wording.due_text(project, name)}: {wording.margin_text(spare)}"
    if name in project.holds:
        yield f"Held until {wording.start_text(project, project.release(project.holds[name]))}"
    if name in project.locks:
        yield "Locked: Optimise and the sliders leave it where it is"
    if (heading := project.heading_by_id.get(name)) and heading.machine:
        yield f"Pinned to {heading.machine}"


def _wait_lines(project: Project, wait: Wait) -> Iterator[str]:
    yield f"{wait.machine} waits"
    yield _span(project, wait)
    cost = idle_cost(project, wait.machine, wait.start, wait.end)
    yield f"Idle cost: {wording.money(cost, project.currency)}"


def _absence_lines(chart: Chart, absence: Absence) -> Iterator[str]:
    project, (machine, downtime) = chart.project, absence
    if downtime:
        yield f"{machine} is down {downtime_text(project, downtime)}"
        yield "Drag it, or one of its ends" if chart.is_editable(absence) else "Recorded with the progress"
    else:
        stay = project.stays[machine]
        until = f" until {wording.end_text(project, stay.leaves)}" if math.isfinite(stay.leaves) else ""
        yield f"{machine} is at the mine from {wording.start_text(project, stay.arrives)}{until}"


def _load_lines(chart: Chart, name: str, position: float) -> Iterator[str]:
    project, load, time = chart.project, chart.loads[name], chart.scale.time_at(position)
    resource, capacity = project.resource_by_id[name], load.capacity.at(position)
    limit = f"of {amount_text(resource, capacity)}" if math.isfinite(capacity) else "with no limit"
    yield f"{name} on {wording.start_text(project, time)}: {wording.number(load.held.at(position))} in use, {limit}"
    holds = resource_holds(project, chart.schedule)[name]
    holders = [task for task in holds if task.start <= time < task.end]
    for task in holders[:MAX_LISTED_USERS]:
        yield f"{project.work_by_id[task.work].label}: {amount_text(resource, holds[task])}"
    if len(holders) > MAX_LISTED_USERS:
        yield f"and {len(holders) - MAX_LISTED_USERS:,} more"


def _ghost_lines(chart: Chart, ghost: WorkTask) -> Iterator[str]:
    now = chart.schedule.work.get(ghost.work)
    label = chart.project.work_by_id[ghost.work].label if now else ghost.work
    yield f"In the compared plan: {label}" + (f", driven by {ghost.machine}" if isinstance(ghost, Drive) else "")
    yield _span(chart.project, ghost)
    if now is None:
        yield "Now: not in the plan"
    elif isinstance(ghost, Drive) and isinstance(now, Drive):
        yield f"Now: {move_text(Move(ghost, now)) or 'the same'}"
    else:
        yield f"Now: ends {shift_text(shift)}" if (shift := round(now.end - ghost.end, 6)) else "Now: the same"


def _machine_lines(chart: Chart, row: int) -> Iterator[str]:
    project = chart.project
    figures = fleet_figures(project, chart.schedule)[row]
    yield f"{figures.machine} ({project.type_of(figures.machine).id})"
    yield f"{wording.counted(figures.headings, 'heading')} · {wording.metres(figures.metres_driven)}"
    yield f"{wording.counted(figures.transports, 'transport')} · {wording.counted(figures.days_idle, 'day')} idle"
    yield f"Drives {figures.utilisation:.0%} of its time · {wording.money(figures.cost.total, project.currency)}"
