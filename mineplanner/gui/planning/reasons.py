"""What a task waited for, in words."""

from mineplanner.model import wording
from mineplanner.model.dependencies import Link
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive, Task


def task_name(project: Project, task: Task) -> str:
    return project.heading_by_id[task.heading].label if isinstance(task, Drive) else f"transport to {task.target}"


def awaited_text(project: Project, link: Link) -> str:
    """It completes "waited for …"."""
    task, awaited = link
    name = task_name(project, awaited.task) if awaited.task else ""
    match awaited.reason:
        case "machine" if isinstance(awaited.task, Drive):
            return f"{task.machine} to finish {name}"
        case "machine":
            return f"{task.machine} to arrive at {task.source}"
        case "face":
            return f"{name} to open {task.source}"
        case "after":
            return f"{name}, which it must follow"
        case "route":
            return f"{name}, which lies on its route"
        case "not_before":
            return f"its earliest start, {wording.start_text(project, awaited.time)}"
        case "available_from" if awaited.time:
            return f"{task.machine} to be available, on {wording.start_text(project, awaited.time)}"
    return "nothing"


def link_text(project: Project, link: Link) -> str:
    chosen = f"; then the plan let {link.task.machine} stand for {wording.counted(link.delay, 'day')}"
    return awaited_text(project, link) + (chosen if link.delay else "")


def start_sentence(project: Project, link: Link) -> str:
    name = task_name(project, link.task)
    subject = name if isinstance(link.task, Drive) else f"The {name}"
    return (
        f"{subject} starts on {wording.start_text(project, link.task.start)}. It waited for {link_text(project, link)}."
    )
