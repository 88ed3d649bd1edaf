"""The plans that are saved in the project: checking them against the mine, and renaming and removing them."""

from contextlib import suppress
from typing import NamedTuple

from msgspec.structs import replace

from mineplanner.gui.document import DocumentPlan
from mineplanner.model import wording
from mineplanner.model.checker import find_faults, find_mismatches
from mineplanner.model.continuation import Continuation
from mineplanner.model.edits import fresh_id
from mineplanner.model.edits.validation import in_range
from mineplanner.model.figures import assess
from mineplanner.model.problems import InputError, Problem, quoted
from mineplanner.model.project import Project, with_saved_plan
from mineplanner.model.schedule import SavedPlan, Schedule
from mineplanner.model.values import TIME_TOLERANCE, Id

LAST_SAVED = "As last saved"
LAST_SAVED_IN_1_0 = "Last kept plan"


class CheckedSchedule(NamedTuple):
    """A saved plan checked against the mine. It has today's figures, unless there is a `fault`."""

    schedule: Schedule
    fault: str = ""
    has_new_figures: bool = False
    former_cost: float | None = None  # set only if the cost has changed, as when a machine is added


def check_saved_schedule(project: Project, saved: Schedule) -> CheckedSchedule:
    try:
        rest = Continuation(project, saved)
    except InputError as error:
        return CheckedSchedule(saved, str(error.problems[0]))
    if misfits := find_mismatches(rest.remainder, rest.plan):
        return CheckedSchedule(saved, str(misfits[0]))
    # Without its lower bound, which an edit may have made untrue though the plan still fits.
    remaining = assess(rest.remainder, rest.plan.tasks, saved.origin)
    if faults := find_faults(rest.remainder, remaining) or _broken_holds(rest.remainder, remaining):
        return CheckedSchedule(saved, str(faults[0]))
    today = rest.joined(remaining)
    former_cost = saved.cost.total if abs(today.cost.total - saved.cost.total) > 0.01 else None
    return CheckedSchedule(
        today, "", former_cost is not None or abs(today.days_late - saved.days_late) > 0.01, former_cost
    )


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
    """Return the name under which this schedule is saved, or an empty text."""
    return next((plan.name for plan in reversed(project.plans) if plan.schedule.tasks == schedule.tasks), "")


def fresh_name(project: Project) -> str:
    return fresh_id("Plan ", [plan.name for plan in project.plans])


def without_plans(project: Project, names: list[str]) -> Project:
    return replace(project, plans=tuple(plan for plan in project.plans if plan.name not in names))


def renamed(project: Project, name: str, new_name: str) -> Project:
    in_range(new_name, Id, "a plan's name")
    if new_name != name and find_plan(project, new_name):
        raise InputError(f"There is a plan named {quoted(new_name)} already.")
    plans = tuple(replace(plan, name=new_name) if plan.name == name else plan for plan in project.plans)
    return replace(project, plans=plans)


def with_current_plan(project: Project, plan: DocumentPlan | None) -> Project:
    """Return the project as it is to be stored, with the current plan as its last saved one."""
    if plan is None or not plan.schedule.tasks:
        return project
    schedule = plan.schedule
    if schedule.status is not None:
        with suppress(InputError):  # where all went as planned, no record is needed, and older releases can read it
            schedule = Continuation(project, schedule).complete(schedule) or schedule
    if project.plans and project.plans[-1].schedule.tasks == schedule.tasks:
        return project
    return with_saved_plan(without_plans(project, [LAST_SAVED, LAST_SAVED_IN_1_0]), LAST_SAVED, schedule)
