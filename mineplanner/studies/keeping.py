"""A study's plan, kept in the project."""

from msgspec.structs import replace

from mineplanner.model.figures import assess
from mineplanner.model.project import Project
from mineplanner.model.rules import find_faults, find_misfits
from mineplanner.model.schedule import SavedPlan, Schedule


def with_saved_plan(project: Project, name: str, schedule: Schedule) -> Project:
    """It replaces one of that name, and comes last, so that the project opens on it."""
    others = (plan for plan in project.plans if plan.name != name)
    return replace(project, plans=(*others, SavedPlan(name, schedule)))


def last_saved_plan(project: Project) -> Schedule | None:
    """With today's figures, if it still fits the mine."""
    if not project.plans or find_misfits(project, saved := project.plans[-1].schedule):
        return None
    plan = assess(project, saved.tasks, saved.origin)
    return None if find_faults(project, plan) else plan
