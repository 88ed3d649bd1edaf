"""What the drawing tells of the item under the pointer, as plain text."""

import math
from collections.abc import Iterator

from mineplanner.gui.network.depth import Stacks
from mineplanner.gui.network.frame import Frame
from mineplanner.gui.network.painting.text import gradient_text, short
from mineplanner.gui.network.plan import PlanOverlay
from mineplanner.gui.network.state import MapState
from mineplanner.model import wording
from mineplanner.model.figures import task_cost, task_metres
from mineplanner.model.jobs import Job, Work
from mineplanner.model.network import Crossing, Heading
from mineplanner.model.problems import Item, listed
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive, Transport
from mineplanner.model.status import is_past

LONGEST_LINE = 140
MOST_STACKED = 5


def tooltip(state: MapState, frame: Frame, item: Item) -> str:
    """Return the item's tooltip, as plain text."""
    project = state.workspace.project
    if item.kind == "crossing":
        lines = list(_crossing_lines(project.crossing_by_id[item.id]))
    else:
        work = project.work_by_id[item.id]
        lines = [*(_job_lines(work) if isinstance(work, Job) else _heading_lines(project, work))]
        lines += [*_rule_lines(project, work), *_stack_lines(frame, work)]
        lines += _plan_lines(state.plan, work) if state.plan else ()
        lines += ["Moved by the last change"] if item.id in state.workspace.moved else ()
    lines += [f"⚠ {problem.cause}" for problem in state.workspace.problems if problem.item == item]
    return "\n".join(short(line, LONGEST_LINE) for line in lines)


def _title(kind: str, item: Crossing | Work) -> str:
    return f"{kind} {item.id}" + (f": {item.name}" if item.name else "")


def _crossing_lines(crossing: Crossing) -> Iterator[str]:
    yield _title("Access" if crossing.access else "Crossing", crossing)
    yield " · ".join(f"{axis} {wording.number(value, 2)} m" for axis, value in zip("xyz", crossing.point, strict=True))


def _heading_lines(project: Project, heading: Heading) -> Iterator[str]:
    yield _title("Heading", heading)
    way = "one way, " if heading.one_way else ""
    yield f"{wording.metres(project.lengths[heading.id])}, {way}from {heading.source} to {heading.target}"
    first, *_, last = (wording.number(z) for _, _, z in project.line(heading))
    gradient = project.gradient(heading)
    yield f"Gradient: {gradient_text(gradient)}, from z {first} to {last} m" if gradient else f"Level, at z {first} m"
    if heading.driven:
        yield "Driven already"
    if heading.machine:
        yield f"Pinned to {heading.machine}"
    if heading.closed_to:
        yield f"Closed to {listed(heading.closed_to)}"


def _job_lines(job: Job) -> Iterator[str]:
    yield _title("Job" if job.days else "Milestone", job)
    yield wording.counted(job.days, "day") + (f", at {job.at}" if job.at else "")
    if job.done:
        yield "Done already"


def _rule_lines(project: Project, work: Work) -> Iterator[str]:
    if work.due is not None:
        yield f"{'Due' if work.late_cost is None else 'Target'} {wording.due_text(project, work.id)}"
    if work.not_before:
        yield f"Not before {wording.start_text(project, project.release(work.not_before))}"
    if work.id in project.holds:
        yield f"Held until {wording.start_text(project, project.release(project.holds[work.id]))}"
    if work.id in project.locks:
        yield "Locked against Optimise"
    if work.after:
        yield f"After {listed(work.after)}"
    if work.attributes:
        yield " · ".join(f"{name}: {value}" for name, value in work.attributes.items())
    if work.notes:
        yield work.notes


def _stack_lines(frame: Frame, work: Work) -> Iterator[str]:
    others = Stacks(frame).around(frame.layout.heading_row[work.id]) if isinstance(work, Heading) else []
    if others:
        yield f"In a stack of {len(others) + 1}; click again for the next one"
    for row, rise in others[:MOST_STACKED]:
        yield f"{frame.layout.headings[row].label} lies {wording.metres(abs(rise))} {'above' if rise > 0 else 'below'}"


def _plan_lines(plan: PlanOverlay, work: Work) -> Iterator[str]:
    project, row = plan.project, plan.layout.work_row[work.id]
    if passing := [transport.machine for transport in plan.schedule.transports if work.id in transport.route]:
        yield f"On the route of {wording.counted(len(passing), 'transport')}: {listed(list(dict.fromkeys(passing)))}"
    parts = [each for each in plan.schedule.tasks if not isinstance(each, Transport) and each.work == work.id]
    for part in parts:
        if isinstance(part, Drive):
            verb = "drove" if is_past(plan.schedule, part) else "drives"
            what = wording.metres(task_metres(project, part)) if part.part else "it"
            cost, faces = wording.money(task_cost(project, part), project.currency), ", among other faces" * part.shared
            yield f"{part.machine} {verb} {what} from {part.source} for {cost}{faces}"
        yield f"{wording.start_text(project, part.start)} to {wording.end_text(project, part.end)}"
    if lateness := plan.lateness_text(row):
        yield lateness
    elif not math.isnan(days := plan.floats[row]):
        yield f"Float: {wording.counted(days, 'day')}" if days >= 0 else "Leads to a missed date"
