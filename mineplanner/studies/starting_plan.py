"""The plan that a study starts from."""

from mineplanner.model.checker import broken_rules, require_valid
from mineplanner.model.continuation import Continuation
from mineplanner.model.figures import assess
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule


def remaining_plan(project: Project, plan: Schedule) -> tuple[Continuation, Schedule]:
    """Return the plan split at the status date, and a valid schedule of the remainder that keeps its order."""
    if plan.status is None:
        require_valid(project, plan)
    rest = Continuation(project, plan)
    if rest.past is None or not broken_rules(rest.remainder, rest.plan):
        return rest, rest.plan
    from mineplanner.search.retiming import retime  # loads Numba

    return rest, retime(rest.remainder, rest.plan)


def last_saved_plan(project: Project) -> Schedule | None:
    """Return the last saved plan with today's figures, or None if it no longer fits. One with a record is unchanged."""
    if not project.plans:
        return None
    if (saved := project.plans[-1].schedule).status is not None:
        return saved if project.progress else None
    return None if broken_rules(project, saved) else assess(project, saved.tasks, saved.origin)
