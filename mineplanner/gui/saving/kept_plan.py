"""A plan that took a long search is work too, so it goes into the file without being asked for."""

from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.planning.saved_plans import fit_of, with_plan, without_plans
from mineplanner.model.project import Project

NAME = "Last kept plan"


def with_kept_plan(planner: PlanController) -> Project:
    """The open project as it is to be stored: it opens again on the kept plan, which is its last saved one."""
    project, kept = planner.workspace.project, planner.kept
    if kept is None or planner.keeper.is_provisional:
        return project
    is_stored = bool(project.plans) and project.plans[-1].schedule.tasks == kept.schedule.tasks
    if is_stored or fit_of(project, kept.schedule).fault:
        return project
    return with_plan(without_plans(project, [NAME]), NAME, kept.schedule)
