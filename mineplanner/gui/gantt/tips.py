"""The Gantt's tooltips, as plain text."""

from collections.abc import Iterator

from mineplanner.gui.gantt.chart import Chart, Wait
from mineplanner.gui.gantt.frame import Hit
from mineplanner.model import wording
from mineplanner.model.comparison import Move, move_text
from mineplanner.model.figures import fleet_figures, task_cost, task_metres
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive, Task


def tip_for(chart: Chart, hit: Hit) -> str:
    return "\n".join(_lines(chart, hit))


def _lines(chart: Chart, hit: Hit) -> Iterator[str]:
    match hit.kind:
        case "header":
            yield "Drag here to move the time cursor; double-click to put it away"
        case "name" if chart.row_kind == "machine":
            yield from _machine_lines(chart, hit.number)
        case "name":
            yield from _task_lines(chart, chart.schedule.drives[chart.row_ids[hit.number]])
        case "bar":
            yield from _task_lines(chart, chart.tasks[hit.number])
        case "due":
            yield from _task_lines(chart, chart.schedule.drives[chart.due_headings[hit.number]])
        case "wait":
            yield from _wait_lines(chart.project, chart.waits[hit.number])
        case "ghost":
            yield from _ghost_lines(chart, chart.ghost_drives[hit.number])


def _span(project: Project, task: Task | Wait) -> str:
    days = wording.counted(task.end - task.start, "working day")
    return f"{wording.start_text(project, task.start)} to {wording.end_text(project, task.end)} ({days})"


def _task_lines(chart: Chart, task: Task) -> Iterator[str]:
    project = chart.project
    heading = project.heading_by_id[task.heading] if isinstance(task, Drive) else None
    what = f"{heading.label}, driven by {task.machine}" if heading else f"Transport of {task.machine}"
    yield f"{what}, from {task.source} to {task.target}"
    yield _span(project, task)
    yield f"{wording.metres(task_metres(project, task))} · {wording.money(task_cost(project, task), project.currency)}"
    if heading and heading.due is not None:
        spare = project.due_times[heading.id] - task.end
        yield f"Due {wording.due_text(project, heading.id)}: {wording.margin_text(spare)}"
    if chart.is_fixed(task):
        yield "Fixed: begun by the status date"
    else:
        yield _slack_line(chart.plan.slack[task])
    if heading and heading.machine:
        yield f"Pinned to {heading.machine}"


def _slack_line(slack: float) -> str:
    if slack < 0:
        return f"Slack: −{wording.counted(-slack, 'day')}, on the way to a missed date"
    return f"Slack: {wording.counted(slack, 'day')}" if slack else "Slack: none; a delay moves a due date or the end"


def _wait_lines(project: Project, wait: Wait) -> Iterator[str]:
    yield f"{wait.machine} waits"
    yield _span(project, wait)
    cost = (wait.end - wait.start) * project.type_of(wait.machine).idle_cost
    yield f"Idle cost: {wording.money(cost, project.currency)}"


def _ghost_lines(chart: Chart, ghost: Drive) -> Iterator[str]:
    now = chart.schedule.drives.get(ghost.heading)
    label = chart.project.heading_by_id[ghost.heading].label if now else ghost.heading
    yield f"In the compared plan: {label}, driven by {ghost.machine}"
    yield _span(chart.project, ghost)
    yield f"Now: {move_text(Move(ghost, now)) or 'the same'}" if now else "Now: not in the plan"


def _machine_lines(chart: Chart, row: int) -> Iterator[str]:
    project = chart.project
    figures = fleet_figures(project, chart.schedule)[row]
    yield f"{figures.machine} ({project.type_of(figures.machine).id})"
    yield f"{wording.counted(figures.headings, 'heading')} · {wording.metres(figures.metres_driven)}"
    yield f"{wording.counted(figures.transports, 'transport')} · {wording.counted(figures.days_idle, 'day')} idle"
    yield f"Drives {figures.utilisation:.0%} of its time · {wording.money(figures.cost.total, project.currency)}"
