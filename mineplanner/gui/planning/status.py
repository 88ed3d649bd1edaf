"""The summary's second line: which plan is on screen, and how it differs from the kept one."""

from typing import NamedTuple

from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.planning.saved_plans import name_of
from mineplanner.gui.planning.search_run import SearchRun
from mineplanner.gui.workspace import ShownPlan
from mineplanner.model import wording
from mineplanner.model.problems import quoted
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule, Task
from mineplanner.model.values import TIME_TOLERANCE
from mineplanner.studies.replanning.corrections import NOT_COUNTED, has_corrections, status_time

COMPILING = "Compiling the search, on this first start only. You can work meanwhile."


class Status(NamedTuple):
    """`role` names one of the theme's colours."""

    text: str
    role: str = "muted"


def plan_status(controller: PlanController) -> Status:
    workspace, keeper = controller.workspace, controller.keeper
    # A preview that is on its way mends that at once, and a warning would only flicker.
    is_outdated = workspace.plan_is_outdated and not (keeper.is_busy and controller.kernels.is_ready)
    if keeper.obstacle:
        return Status(f"{'Outdated. ' if workspace.plan else ''}Cannot plan: {keeper.obstacle}", "error")
    if controller.kernels.is_compiling:
        return Status(f"Outdated. {COMPILING}" if is_outdated else COMPILING, "accent")
    if controller.is_searching:
        text = _search_text(controller.search)
        return Status(f"Outdated by your edits · {text}", "warning") if is_outdated else Status(text, "accent")
    if workspace.plan is None:
        return Status("Planning…" if workspace.project.headings else "Draw headings (H) to see a plan.")
    if is_outdated:
        return Status("Outdated: the mine has changed since this plan was made. F5 plans it again.", "warning")
    return _kind_of(controller, workspace.plan)


def change_status(controller: PlanController) -> Status:
    plan, kept = controller.workspace.plan, controller.kept
    if plan is None or kept is None or plan.role == "kept" or controller.keeper.obstacle:
        return Status("")
    now, before = plan.schedule, kept.schedule
    changes = [signed_money(now.cost.total - before.cost.total, plan.project.currency), _lateness(now, before)]
    if not any(changes):
        return Status("same cost as the kept plan")
    text = f"{', '.join(filter(None, changes))} against the kept plan"
    return Status(text, "good" if now.rank < before.rank else "warning")


def signed_money(change: float, currency: str) -> str:
    """Nothing where there is no change to speak of."""
    return f"{'+' if change > 0 else '−'}{wording.money(abs(change), currency)}" if round(change) else ""


def _lateness(now: Schedule, before: Schedule) -> str:
    change = now.rank[0] - before.rank[0]
    return f"{'+' if change > 0 else '−'}{wording.counted(abs(change), 'day')} late" if change else ""


def _kind_of(controller: PlanController, plan: ShownPlan) -> Status:
    origin = wording.ORIGINS[plan.schedule.origin]
    name = name_of(controller.workspace.project, plan.schedule)
    if controller.kept and _past_of(plan.project, plan.schedule) != _past_of(plan.project, controller.kept.schedule):
        return Status("Planned from the very start: the kept plan's past does not fit this one", "warning")
    if has_corrections(controller.workspace.project):
        return Status(NOT_COUNTED, "warning")
    if plan.role != "kept":
        return Status(f"Saved plan {quoted(name)}" if name else "Preview", "accent")
    if controller.keeper.is_provisional:
        return Status(f"First plan: {origin}. F5 optimises it.")
    return Status(f"Kept plan {quoted(name)}: {origin}" if name else f"Kept plan: {origin}")


def _past_of(project: Project, schedule: Schedule) -> set[Task]:
    until = status_time(project)
    return {task for task in schedule.tasks if task.start < until - TIME_TOLERANCE} if until else set()


def _search_text(search: SearchRun) -> str:
    state = search.state
    if search.is_stopping:
        return "Stopping…"
    if state is None or state.phase == "compiling":
        return "Starting the search…"
    if state.phase == "learning":
        return f"Learning: best of {wording.counted(state.history.trajectory_count, 'plan')}, {state.seconds:.0f} s"
    return f"Improving: best of {state.history.move_count:,} moves, {state.seconds:.0f} s"
