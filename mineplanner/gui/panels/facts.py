"""What can be told of the selection beyond its values, in a few lines."""

import math
from collections.abc import Iterator, Sequence

from mineplanner.gui.workspace import ShownPlan, Workspace
from mineplanner.model import edits, wording
from mineplanner.model.figures import fleet_figures, is_late, task_cost, task_metres
from mineplanner.model.jobs import Job, Resource
from mineplanner.model.loading import last_development, resource_loads
from mineplanner.model.network import Heading
from mineplanner.model.past import parts_by_work
from mineplanner.model.problems import ItemKind, listed
from mineplanner.model.project import Project
from mineplanner.model.schedule import Task, Transport, WorkTask

MOST_LISTED = 8
# In per cent: less is the noise of a survey.
LEAST_GRADIENT = 0.05


def facts_about_selection(workspace: Workspace, kind: ItemKind | None) -> Iterator[str]:
    """Yield a few lines on the selection beyond its values, such as what the plan does with it."""
    selection, project, plan = workspace.selection, workspace.project, workspace.plan
    ids = selection.ids(kind) if kind else []
    if len(ids) > 1:
        length = f", {wording.metres(project.metres_of(ids))}" if kind == "heading" else ""
        yield f"{wording.counted(len(ids), str(kind))}{length}. A value that you enter goes to all."
    elif kind == "crossing":
        yield _about_crossing(project, ids[0])
    elif kind == "heading":
        yield from _about_drive(plan, project.heading_by_id[ids[0]])
        yield from _about_line(project, project.heading_by_id[ids[0]])
    elif kind == "job":
        yield from _about_job(plan, project.job_by_id[ids[0]])
    if plan and selection.transport:
        yield from _about_transport(plan, selection.transport)
    if kind is None and selection.items:
        if plan:
            yield from _about_machines(plan, selection.ids("machine")[:MOST_LISTED])
        yield "Machines, their types and resources are edited in the Fleet panel."


def resource_use(project: Project, plan: ShownPlan | None, resource: Resource) -> str:
    """Return a sentence on how much work uses the resource, and on the plan's peak load of it."""
    headings, jobs = (sum(resource.id in work.uses for work in each) for each in (project.headings, project.jobs))
    if not headings + jobs:
        return "Nothing uses it yet. Select headings or jobs, and choose it under More in the Inspector."
    users = " and ".join(
        wording.counted(count, noun) for count, noun in ((headings, "heading"), (jobs, "job")) if count
    )
    if plan is None or not (load := resource_loads(plan.project, plan.schedule).get(resource.id)):
        return f"Used by {users}."
    peak = f"{wording.number(max(span.amount for span in load))} {resource.unit}".strip()
    return f"Used by {users}. The plan's peak is {peak}{' a day' if resource.per_day else ''}."


def gradient_text(gradient: float) -> str:
    return "vertical" if math.isinf(gradient) else wording.number(gradient if gradient >= LEAST_GRADIENT else 0)


def _parts(plan: ShownPlan, task: Task) -> Sequence[Task]:
    """Return all the parts of the task's work. Work that is under way on a status date has several."""
    return [task] if isinstance(task, Transport) or not task.part else parts_by_work(plan.schedule.tasks)[task.work]


def _span(plan: ShownPlan, task: Task) -> str:
    start, end = _parts(plan, task)[0].start, wording.end_text(plan.project, task.end)
    return f"{wording.start_text(plan.project, start)} – {end}" if task.end > start else end


def _cost(plan: ShownPlan, task: Task) -> str:
    return wording.money(sum(task_cost(plan.project, part) for part in _parts(plan, task)), plan.project.currency)


def _margin(plan: ShownPlan, task: WorkTask) -> str:
    """Return the days to spare before the due date, the cost of a missed target, or "" if there is no date."""
    if (due := plan.project.due_times.get(task.work)) is None:
        return ""
    if (price := plan.project.targets.get(task.work)) is not None and is_late(due - task.end):
        cost = wording.money(price * (task.end - due), plan.project.currency)
        return f"{wording.counted(task.end - due, 'day')} past its target, for {cost}"
    return wording.margin_text(due - task.end)


def _about_crossing(project: Project, crossing_id: str) -> str:
    headings = [heading.label for heading in project.headings if crossing_id in (heading.source, heading.target)]
    return f"A crossing of {listed(dict.fromkeys(headings), most=4)}." if headings else "A crossing with no heading."


def _about_drive(plan: ShownPlan | None, heading: Heading) -> Iterator[str]:
    if heading.driven:
        yield "It exists already, so it is not planned."
    elif plan is None or (drive := plan.schedule.drives.get(heading.id)) is None:
        yield "Not planned yet."
    else:
        yield f"{drive.machine}{', shared' if drive.shared else ''}: {_span(plan, drive)}"
        yield f"{_cost(plan, drive)} · {margin}" if (margin := _margin(plan, drive)) else f"Costs {_cost(plan, drive)}"


def _about_line(project: Project, heading: Heading) -> Iterator[str]:
    facts = []
    if (gradient := project.gradient(heading)) >= LEAST_GRADIENT:
        facts.append("Vertical" if math.isinf(gradient) else f"Gradient {gradient_text(gradient)}%")
    if heading.roadway and len(pieces := edits.whole_roadways(project, [heading.id])) > 1:
        facts.append(f"One of {len(pieces):,} pieces, {wording.metres(project.metres_of(pieces))} in all")
    if facts:
        yield " · ".join(facts)


def _about_job(plan: ShownPlan | None, job: Job) -> Iterator[str]:
    if job.done:
        yield "It is done already, so it is not planned."
    elif plan is None or (task := plan.schedule.jobs.get(job.id)) is None:
        yield "Not planned yet."
    else:
        yield _span(plan, task)
        if margin := _margin(plan, task):
            yield margin
        if last := last_development(plan.project, plan.schedule, plan.project.job_by_id[job.id]):
            days, name = (
                wording.counted(_parts(plan, task)[0].start - last.end, "day"),
                plan.project.heading_by_id[last.heading].label,
            )
            yield f"Development float: {days} after {name}"


def _about_transport(plan: ShownPlan, transport: Transport) -> Iterator[str]:
    yield f"Transport of {transport.machine} from {transport.source} to {transport.target}"
    yield _span(plan, transport)
    route = wording.counted(len(transport.route), "heading")
    yield f"{wording.metres(task_metres(plan.project, transport))} through {route} · {_cost(plan, transport)}"


def _about_machines(plan: ShownPlan, ids: list[str]) -> Iterator[str]:
    for figures in fleet_figures(plan.project, plan.schedule) if ids else ():
        if figures.machine in ids:
            headings, moves = wording.counted(figures.headings, "heading"), figures.transports
            yield f"{figures.machine} drives {headings}, {wording.metres(figures.metres_driven)}"
            yield f"{wording.counted(moves, 'transport')} · idle {wording.counted(figures.days_idle, 'day')}"
            yield f"Costs {wording.money(figures.cost.total, plan.project.currency)}"
