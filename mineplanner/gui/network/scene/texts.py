"""The text that the map shows: shortened names, measures of lines, and tooltips."""

import math
from collections.abc import Iterator

from mineplanner.gui.network.scene.camera import Camera
from mineplanner.gui.network.scene.depth import Stacks
from mineplanner.gui.network.scene.plan_overlay import PlanOverlay
from mineplanner.gui.network.scene.screen_geometry import ScreenGeometry
from mineplanner.gui.network.scene.snapping import SnapTarget, bearing_of
from mineplanner.gui.network.scene.state import MapState
from mineplanner.model import wording
from mineplanner.model.figures import task_cost, task_metres
from mineplanner.model.jobs import Job, Work
from mineplanner.model.network import Crossing, Heading
from mineplanner.model.problems import Item, listed
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive, Transport
from mineplanner.model.status import is_past
from mineplanner.model.values import Point

LONGEST_LINE = 140
MAX_STACKED = 5
MAX_TEXT_LENGTH = 48
# In per cent: within a degree of plumb.
NEARLY_VERTICAL = 5700


def shortened(text: str, longest: int = MAX_TEXT_LENGTH) -> str:
    """Return the text on one line, cut with an ellipsis if it is longer than `longest`."""
    text = " ".join(text[: 2 * longest].split())
    return text if len(text) <= longest else f"{text[: longest - 1]}…"


def gradient_text(per_cent: float) -> str:
    return "vertical" if per_cent > NEARLY_VERTICAL else f"{wording.number(round(per_cent, 1))}%"


def height_text(z: float) -> str:
    return f"z {wording.metres(z)}"


def direction_text(camera: Camera, start: Point, end: Point) -> str:
    """Return the bearing of a line, or its slope in a side view."""
    if not camera.projection.is_from_side:
        return f"{round(bearing_of(camera, start, end), 1) % 360:05.1f}°"
    slope = math.degrees(math.atan2(end[2] - start[2], math.dist(start[:2], end[:2])))
    return f"slope {slope:+.1f}°"


def climb_text(start: Point, end: Point) -> str:
    """Return text such as "12% down to z -50 m", or "" for a level line."""
    rise, run = end[2] - start[2], math.dist(start[:2], end[:2])
    steepness = gradient_text(100 * abs(rise) / run if run else math.inf)
    return f"{steepness} {'up' if rise > 0 else 'down'} to {height_text(end[2])}" if rise else ""


def measure_text(camera: Camera, start: Point, end: Point) -> str:
    return f"{wording.metres(math.dist(start, end))}   {direction_text(camera, start, end)}"


def other_level_text(target: SnapTarget | None) -> str:
    """Return the hint that names what Tab would snap to."""
    if target is None:
        return ""
    name = target.crossing or (target.spot.heading if target.spot else "")
    return f"Tab: {shortened(name, 24) + ' at' if name else 'stay at'} {height_text(target.point[2])}"


def tooltip(state: MapState, screen: ScreenGeometry, item: Item) -> str:
    """Return the item's tooltip, as plain text."""
    project = state.workspace.project
    if item.kind == "crossing":
        lines = list(_crossing_lines(project.crossing_by_id[item.id]))
    else:
        work = project.work_by_id[item.id]
        lines = [*(_job_lines(work) if isinstance(work, Job) else _heading_lines(project, work))]
        lines += [*_rule_lines(project, work), *_stack_lines(screen, work)]
        lines += _plan_lines(state.plan, work) if state.plan else ()
        lines += ["Moved by the last change"] if item.id in state.workspace.moved else ()
    lines += [f"⚠ {problem.cause}" for problem in state.workspace.problems if problem.item == item]
    return "\n".join(shortened(line, LONGEST_LINE) for line in lines)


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


def _stack_lines(screen: ScreenGeometry, work: Work) -> Iterator[str]:
    others = Stacks(screen).around(screen.topology.heading_row[work.id]) if isinstance(work, Heading) else []
    if others:
        yield f"In a stack of {len(others) + 1}; click again for the next one"
    for row, rise in others[:MAX_STACKED]:
        side = "above" if rise > 0 else "below"
        yield f"{screen.topology.headings[row].label} lies {wording.metres(abs(rise))} {side}"


def _plan_lines(plan: PlanOverlay, work: Work) -> Iterator[str]:
    project, row = plan.project, plan.topology.work_row[work.id]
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
