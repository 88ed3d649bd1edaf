"""A study's plan, kept in the project."""

from msgspec.structs import replace

from mineplanner.model.project import Project
from mineplanner.model.schedule import SavedPlan, Schedule


def with_saved_plan(project: Project, name: str, schedule: Schedule) -> Project:
    """It replaces one of that name, and comes last, so that the project opens on it."""
    others = (plan for plan in project.plans if plan.name != name)
    return replace(project, plans=(*others, SavedPlan(name, schedule)))
