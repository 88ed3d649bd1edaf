"""Why a study cannot be run just now; nothing if it can."""

from mineplanner.gui.workspace import Workspace


def why_no_mine(workspace: Workspace) -> str:
    if not workspace.project.to_do:
        return "Draw or import the headings to drive first."
    return (
        ""
        if workspace.project.machine_types or not workspace.project.to_drive
        else "Add a machine type to the fleet first."
    )


def why_no_plan(workspace: Workspace) -> str:
    if reason := why_no_mine(workspace):
        return reason
    if workspace.plan is None:
        return "It needs a plan: see the Problems tab for what is missing."
    return "Wait for the search to end, or stop it (Esc)." if workspace.is_searching else ""
