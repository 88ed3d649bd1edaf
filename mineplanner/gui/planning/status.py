"""The summary's second line: what the planner is doing, or what the last step did to the plan."""

from typing import NamedTuple

from mineplanner.gui.planning.changes import change_text, is_worse
from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.planning.search_run import SearchRun
from mineplanner.model import wording
from mineplanner.model.comparison import is_akin
from mineplanner.model.sameness import same_problem
from mineplanner.model.status import spared_idle_text

COMPILING = "Compiling for this computer, once. You can draw meanwhile; planning begins in about 15 seconds."
COMPILING_SEARCH = "Compiling the search, once, for about a minute. New plans are rough until then; you can edit."


class Status(NamedTuple):
    """`role` names one of the theme's colours."""

    text: str
    role: str = "muted"


def plan_status(controller: PlanController) -> Status:
    workspace, document = controller.workspace, controller.workspace.document
    if obstacle := controller.current.obstacle:
        return Status(
            f"Cannot plan: {obstacle}" + (". The plan returns once that is mended." if document.plan else ""), "error"
        )
    if controller.kernels.is_compiling:
        return Status(COMPILING_SEARCH if controller.kernels.can_time else COMPILING, "accent")
    if controller.is_searching:
        return Status(_search_text(controller.search), "accent")
    if workspace.plan is None:
        return Status("Planning…" if controller.is_busy else "Draw headings (H) to see a plan.")
    if controller.search.outcome:
        return Status(controller.search.outcome, "text")
    if controller.is_improving:
        return Status(
            f"{document.step.name}, still improving…" if workspace.previous else "Improving the plan…", "accent"
        )
    if workspace.previous:
        return Status(document.step.name)
    return Status("Drag a bar, move a slider or edit the mine, and the plan follows. F5 optimises it.")


def change_status(controller: PlanController) -> Status:
    """Return the price of the last step."""
    workspace, step = controller.workspace, controller.workspace.document.step
    plan, before = workspace.plan, workspace.previous
    if plan is None or before is None or not controller.search.owns_last_step:
        return Status("")
    count = len(workspace.moved)
    parts = (change_text(plan.project, before, plan.schedule), f"{count:,} moved" if count else "")
    if text := " · ".join(filter(None, parts)):
        is_cheaper = plan.schedule.status is not None and plan.schedule.cost.total < before.cost.total
        is_progress = (
            step.previous and step.previous.project and step.previous.project.progress != workspace.project.progress
        )
        why = spared_idle_text(workspace.project, plan.schedule) if is_cheaper and is_progress else ""
        return Status(f"{text}. {why}" if why else text, "warning" if is_worse(before, plan.schedule) else "good")
    if not is_akin(before, plan.schedule):
        return Status("another plan, of the same cost")
    earlier = step.previous and step.previous.project
    is_label = earlier and earlier.criterion == workspace.project.criterion and same_problem(earlier, workspace.project)
    return Status("" if is_label or controller.search.outcome else "the plan is unchanged")


def _search_text(search: SearchRun) -> str:
    state = search.state
    if state is None or state.phase == "compiling":
        return "Starting the search…"
    if state.phase == "learning":
        return f"Learning: best of {wording.counted(state.history.trajectory_count, 'plan')}, {state.seconds:.0f} s"
    return f"Improving: best of {state.history.move_count:,} moves, {state.seconds:.0f} s"
