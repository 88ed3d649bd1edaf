"""The plan that a study starts from, and the one that it leaves in the project."""

from msgspec.structs import replace

from mineplanner.model.continuation import Continuation
from mineplanner.model.figures import assess
from mineplanner.model.project import Project
from mineplanner.model.rules import broken_rules, require_valid
from mineplanner.model.schedule import SavedPlan, Schedule


def continuing(project: Project, plan: Schedule) -> tuple[Continuation, Schedule]:
    """Return what remains of a plan of the project, and the valid schedule of the remainder that keeps to its order."""
    if plan.status is None:
        require_valid(project, plan)
    rest = Continuation(project, plan)
    if rest.past is None or not broken_rules(rest.remainder, rest.plan):
        return rest, rest.plan
    from mineplanner.search.retiming import retime  # loads Numba

    return rest, retime(rest.remainder, rest.plan)


def with_saved_plan(project: Project, name: str, schedule: Schedule) -> Project:
    """Return the project with the plan in place of any of that name. It comes last, so the project opens on it."""
    others = (plan for plan in project.plans if plan.name != name)
    return replace(project, plans=(*others, SavedPlan(name, schedule)))


def last_saved_plan(project: Project) -> Schedule | None:
    """Return it with today's figures, if it still fits the mine. One with a record is returned as it is."""
    if not project.plans:
        return None
    if (saved := project.plans[-1].schedule).status is not None:
        return saved if project.progress else None
    return None if broken_rules(project, saved) else assess(project, saved.tasks, saved.origin)
