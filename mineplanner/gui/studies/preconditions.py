"""The reasons why a study cannot be run now. Each function returns an empty text if there is none."""

from mineplanner.gui.workspace import Workspace


def why_no_mine(workspace: Workspace) -> str:
    if not workspace.project.to_do:
        return "Draw or import the headings to drive first."
    lacks_types = workspace.project.to_drive and not workspace.project.machine_types
    return "Add a machine type to the fleet first." if lacks_types else ""


def why_no_plan(workspace: Workspace) -> str:
    if reason := why_no_mine(workspace):
        return reason
    if workspace.plan is None:
        return "It needs a plan: see the Problems tab for what is missing."
    return "Wait for the search to end, or stop it (Esc)." if workspace.is_searching else ""
