"""A plan that took a long search is work too, so it goes into the file without being asked for."""

from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.planning.saved_plans import fit_of, with_plan, without_plans
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule

NAME = "Last kept plan"


def plan_to_store(planner: PlanController) -> Schedule | None:
    """The kept plan, unless it only stands in for one."""
    return None if planner.keeper.is_provisional else planner.keeper.kept_schedule


def opens_on(project: Project, plan: Schedule | None) -> bool:
    """A project opens on its last saved plan. With no plan to store, any will do."""
    return plan is None or (bool(project.plans) and project.plans[-1].schedule.tasks == plan.tasks)


def with_kept_plan(project: Project, kept: Schedule | None) -> Project:
    """The project as it is to be stored. Checking the plan takes a while on a large mine."""
    if kept is None or opens_on(project, kept) or fit_of(project, kept).fault:
        return project
    return with_plan(without_plans(project, [NAME]), NAME, kept)
