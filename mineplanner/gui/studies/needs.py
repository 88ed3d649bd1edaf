"""Why a study cannot be run just now; nothing if it can."""

from mineplanner.gui.workspace import Workspace


def why_no_mine(workspace: Workspace) -> str:
    if all(heading.driven for heading in workspace.project.headings):
        return "Draw or import the headings to drive first."
    return "" if workspace.project.machine_types else "Add a machine type to the fleet first."


def why_no_plan(workspace: Workspace) -> str:
    if reason := why_no_mine(workspace):
        return reason
    if workspace.plan is None or workspace.plan_is_outdated:
        return "It needs a plan of the mine as it is now: press Optimise (F5)."
    return "Wait for the search to end, or stop it (Esc)." if workspace.plan.role == "searching" else ""
