"""What can be told of the selection beyond its values, in a line or two."""

from collections.abc import Iterator

from mineplanner.gui.workspace import ShownPlan, Workspace
from mineplanner.model import wording
from mineplanner.model.figures import fleet_figures, task_cost, task_metres
from mineplanner.model.problems import ItemKind, listed
from mineplanner.model.project import Project
from mineplanner.model.schedule import Task, Transport

MOST_MACHINES = 8


def facts_about_selection(workspace: Workspace, kind: ItemKind | None) -> Iterator[str]:
    selection, project = workspace.selection, workspace.project
    ids = selection.ids(kind) if kind else []
    plan = None if workspace.plan_is_outdated else workspace.plan
    if len(ids) > 1:
        length = f", {wording.metres(project.metres_of(ids))}" if kind == "heading" else ""
        yield f"{wording.counted(len(ids), str(kind))}{length}. A value that you enter goes to all."
    elif kind == "crossing":
        yield _about_crossing(project, ids[0])
    elif kind == "heading" and project.heading_by_id[ids[0]].driven:
        yield "It exists already, so it is not planned."
    elif kind == "heading":
        yield from _about_drive(plan, ids[0])
    if workspace.plan and selection.transport:
        yield from _about_transport(workspace.plan, selection.transport)
    if kind is None and (machines := selection.ids("machine")) and plan:
        yield from _about_machines(plan, machines[:MOST_MACHINES])
    elif kind is None and selection.items:
        yield "Machines and their types are edited in the Fleet panel."


def _span(plan: ShownPlan, task: Task) -> str:
    return f"{wording.start_text(plan.project, task.start)} – {wording.end_text(plan.project, task.end)}"


def _cost(plan: ShownPlan, task: Task) -> str:
    return wording.money(task_cost(plan.project, task), plan.project.currency)


def _about_crossing(project: Project, crossing_id: str) -> str:
    headings = [heading.label for heading in project.headings if crossing_id in (heading.source, heading.target)]
    return f"A crossing of {listed(headings, most=4)}." if headings else "A crossing with no heading."


def _about_drive(plan: ShownPlan | None, heading_id: str) -> Iterator[str]:
    if plan is None or (drive := plan.schedule.drives.get(heading_id)) is None:
        yield "Not planned yet."
        return
    yield f"{drive.machine}: {_span(plan, drive)}"
    if (due := plan.project.due_times.get(heading_id)) is None:
        yield f"Costs {_cost(plan, drive)}"
    else:
        yield f"{_cost(plan, drive)} · {wording.margin_text(due - drive.end)}"


def _about_transport(plan: ShownPlan, transport: Transport) -> Iterator[str]:
    yield f"Transport of {transport.machine} from {transport.source} to {transport.target}"
    yield _span(plan, transport)
    route = wording.counted(len(transport.route), "heading")
    yield f"{wording.metres(task_metres(plan.project, transport))} through {route} · {_cost(plan, transport)}"


def _about_machines(plan: ShownPlan, ids: list[str]) -> Iterator[str]:
    for figures in fleet_figures(plan.project, plan.schedule):
        if figures.machine in ids:
            headings, moves = wording.counted(figures.headings, "heading"), figures.transports
            yield f"{figures.machine} drives {headings}, {wording.metres(figures.metres_driven)}"
            yield f"{wording.counted(moves, 'transport')} · idle {wording.counted(figures.days_idle, 'day')}"
            yield f"Costs {wording.money(figures.cost.total, plan.project.currency)}"
