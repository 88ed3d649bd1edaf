"""Overruling the plan: a heading is pinned to a machine, and the preview follows as after any edit."""

from collections.abc import Container

from mineplanner.gui.workspace import Workspace
from mineplanner.model.edits import update
from mineplanner.model.problems import InputError, listed, quoted
from mineplanner.model.project import Project
from mineplanner.model.readiness import require_plannable


def pin_refusal(project: Project, heading_id: str, machine_id: str) -> str:
    """Why this pin makes no sense, as far as can be told at a glance; nothing if it does."""
    heading, machine = project.heading_by_id.get(heading_id), project.machine_by_id.get(machine_id)
    if heading is None or machine is None:
        return "this plan is of the mine as it was before your edits"
    if heading.machine_types and machine.type not in heading.machine_types:
        return f"{quoted(heading.label)} allows only {listed(heading.machine_types)}"
    return ""


def pin(workspace: Workspace, heading_id: str, machine_id: str) -> None:
    project = workspace.project
    try:
        if refusal := pin_refusal(project, heading_id, machine_id):
            raise InputError(refusal)
        pinned = update(project, "heading", [heading_id], machine=machine_id)
        require_plannable(pinned)
    except InputError as error:
        workspace.message.emit(f"Not pinned to {machine_id}: {error.problems[0]}")
        return
    step = f"{project.heading_by_id[heading_id].label} to {machine_id}"
    workspace.document.edit(f"Pin {step}", pinned)
    workspace.message.emit(f"Pinned {step}. F5 optimises around the pin.")


def unpin(workspace: Workspace, heading_ids: Container[str]) -> None:
    project = workspace.project
    pinned = [heading.id for heading in project.headings if heading.machine and heading.id in heading_ids]
    step = "Remove pins" if len(pinned) > 1 else "Remove pin"
    workspace.document.edit(step, update(project, "heading", pinned, machine=None))
