"""What the drawing tells of the item under the pointer, as plain text."""

from collections.abc import Iterator

from mineplanner.gui.network.painting.text import short
from mineplanner.gui.network.state import MapState
from mineplanner.model import wording
from mineplanner.model.figures import task_cost
from mineplanner.model.network import Crossing, Heading
from mineplanner.model.problems import Item, listed
from mineplanner.model.project import Project

LONGEST_LINE = 140


def tooltip(state: MapState, item: Item) -> str:
    project = state.workspace.project
    if item.kind == "crossing":
        lines = list(_crossing_lines(project.crossing_by_id[item.id]))
    else:
        lines = [*_heading_lines(project, project.heading_by_id[item.id]), *_plan_lines(state, item.id)]
    lines += [f"⚠ {problem.cause}" for problem in state.workspace.problems if problem.item == item]
    return "\n".join(short(line, LONGEST_LINE) for line in lines)


def _title(kind: str, item: Crossing | Heading) -> str:
    return f"{kind} {item.id}" + (f": {item.name}" if item.name else "")


def _crossing_lines(crossing: Crossing) -> Iterator[str]:
    yield _title("Access" if crossing.access else "Crossing", crossing)
    yield " · ".join(f"{axis} {wording.number(value, 2)} m" for axis, value in zip("xyz", crossing.point, strict=True))


def _heading_lines(project: Project, heading: Heading) -> Iterator[str]:
    yield _title("Heading", heading)
    way = "one way, " if heading.one_way else ""
    yield f"{wording.metres(project.lengths[heading.id])}, {way}from {heading.source} to {heading.target}"
    if heading.driven:
        yield "Driven already"
    if heading.due is not None:
        yield f"Due {wording.due_text(project, heading.id)}"
    if heading.not_before:
        yield f"Not before {wording.start_text(project, project.release(heading.not_before))}"
    if heading.after:
        yield f"After {listed(heading.after)}"
    if heading.machine:
        yield f"Pinned to {heading.machine}"
    if heading.notes:
        yield heading.notes


def _plan_lines(state: MapState, heading_id: str) -> Iterator[str]:
    plan = state.plan
    if plan is None or (drive := plan.schedule.drives.get(heading_id)) is None:
        return
    project = plan.project
    if state.workspace.plan_is_outdated:
        yield "In the plan, which is out of date:"
    cost = wording.money(task_cost(project, drive), project.currency)
    yield f"{drive.machine} drives it from {drive.source} for {cost}"
    yield f"{wording.start_text(project, drive.start)} to {wording.end_text(project, drive.end)}"
    slack = float(plan.slack[plan.layout.heading_row[heading_id]])
    if heading_id in plan.days_late:
        yield f"{wording.counted(plan.days_late[heading_id], 'day')} late"
    else:
        yield f"Slack: {wording.counted(slack, 'day')}" if slack >= 0 else "Leads to a missed date"
