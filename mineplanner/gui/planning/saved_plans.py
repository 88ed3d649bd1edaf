"""Named plans in the project: whether one still fits the mine, and the edits that add, rename and remove them."""

from contextlib import suppress
from typing import NamedTuple

from msgspec.structs import replace

from mineplanner.gui.document import DocumentPlan
from mineplanner.model import wording
from mineplanner.model.continuation import Continuation
from mineplanner.model.edits import fresh_id
from mineplanner.model.edits.guards import in_range
from mineplanner.model.figures import assess
from mineplanner.model.problems import InputError, Problem, quoted
from mineplanner.model.project import Project
from mineplanner.model.rules import find_faults, find_misfits
from mineplanner.model.schedule import SavedPlan, Schedule
from mineplanner.model.values import TIME_TOLERANCE, Id

NAME = "As last saved"
RELEASED_NAME = "Last kept plan"  # release 1.0.0's name for the same thing


class Fit(NamedTuple):
    """A saved plan in today's mine. With a `fault`, `schedule` is as it was saved; otherwise it has today's figures."""

    schedule: Schedule
    fault: str = ""
    has_new_figures: bool = False
    former_cost: float | None = None  # where it has changed, as it does when a machine is added


def fit_of(project: Project, saved: Schedule) -> Fit:
    try:
        rest = Continuation(project, saved)
    except InputError as error:
        return Fit(saved, str(error.problems[0]))
    if misfits := find_misfits(rest.remainder, rest.plan):
        return Fit(saved, str(misfits[0]))
    # Without its lower bound, which an edit may have made untrue though the plan still fits.
    to_come = assess(rest.remainder, rest.plan.tasks, saved.origin)
    if faults := find_faults(rest.remainder, to_come) or _broken_holds(rest.remainder, to_come):
        return Fit(saved, str(faults[0]))
    today = rest.joined(to_come)
    former_cost = saved.cost.total if abs(today.cost.total - saved.cost.total) > 0.01 else None
    return Fit(today, "", former_cost is not None or abs(today.days_late - saved.days_late) > 0.01, former_cost)


def _broken_holds(project: Project, schedule: Schedule) -> list[Problem]:
    held = ((name, project.release(until)) for name, until in project.holds.items() if name in schedule.work)
    return [
        Problem(f"is held until {wording.start_text(project, time)}", project.item_of(name))
        for name, time in held
        if schedule.work[name].start < time - TIME_TOLERANCE
    ]


def find_plan(project: Project, name: str | None) -> SavedPlan | None:
    return next((plan for plan in project.plans if plan.name == name), None)


def name_of(project: Project, schedule: Schedule) -> str:
    """The name under which this plan is saved, if it is."""
    return next((plan.name for plan in reversed(project.plans) if plan.schedule.tasks == schedule.tasks), "")


def fresh_name(project: Project) -> str:
    return fresh_id("Plan ", [plan.name for plan in project.plans])


def with_plan(project: Project, name: str, schedule: Schedule) -> Project:
    return replace(project, plans=(*project.plans, SavedPlan(name, schedule)))


def without_plans(project: Project, names: list[str]) -> Project:
    return replace(project, plans=tuple(plan for plan in project.plans if plan.name not in names))


def renamed(project: Project, name: str, new_name: str) -> Project:
    in_range(new_name, Id, "a plan's name")
    if new_name != name and find_plan(project, new_name):
        raise InputError(f"There is a plan named {quoted(new_name)} already.")
    plans = tuple(replace(plan, name=new_name) if plan.name == name else plan for plan in project.plans)
    return replace(project, plans=plans)


def with_current_plan(project: Project, plan: DocumentPlan | None) -> Project:
    """Return the project as it is to be stored, with the plan last among its saved ones, for it opens on that."""
    if plan is None or not plan.schedule.tasks:
        return project
    schedule = plan.schedule
    if schedule.status is not None:
        with suppress(InputError):  # where all went as planned, no record is needed, and older releases can read it
            schedule = Continuation(project, schedule).complete(schedule) or schedule
    if project.plans and project.plans[-1].schedule.tasks == schedule.tasks:
        return project
    return with_plan(without_plans(project, [NAME, RELEASED_NAME]), NAME, schedule)
