"""The current plan is the user's work too, so it goes into the file without being asked for."""

from contextlib import suppress

from mineplanner.gui.document import Plan
from mineplanner.gui.planning.saved_plans import with_plan, without_plans
from mineplanner.model.continuation import Continuation
from mineplanner.model.problems import InputError
from mineplanner.model.project import Project

NAME = "As last saved"
RELEASED_NAME = "Last kept plan"  # release 1.0.0's name for the same thing


def with_current_plan(project: Project, plan: Plan | None) -> Project:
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
