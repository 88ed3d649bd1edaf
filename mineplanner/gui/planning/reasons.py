"""What a task waited for, in words."""

from mineplanner.model import wording
from mineplanner.model.dependencies import Link, Reason
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive, Task


def task_name(project: Project, task: Task) -> str:
    return project.heading_by_id[task.heading].label if isinstance(task, Drive) else f"transport to {task.target}"


def _awaited_text(project: Project, link: Link) -> str:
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


def link_text(link: Link) -> str:
    """In few words, for a list in which the next row names the task that was waited for."""
    machine, awaited = link.task.machine, link.awaited
    texts: dict[Reason, str] = {
        "machine": f"{machine} to {'finish' if isinstance(awaited.task, Drive) else 'arrive'}",
        "face": "its face to open",
        "after": "one it must follow",
        "route": "its route",
        "not_before": "its earliest start",
        "available_from": f"{machine} to be available" if awaited.time else "nothing",
    }
    return texts[awaited.reason] + (f", then {wording.counted(link.delay, 'day')} more" if link.delay else "")


def start_sentence(project: Project, link: Link) -> str:
    task = link.task
    subject = task_name(project, task) if isinstance(task, Drive) else f"The {task_name(project, task)}"
    chosen = f"; then the plan let {task.machine} stand for {wording.counted(link.delay, 'day')}" if link.delay else ""
    start = wording.start_text(project, task.start)
    return f"{subject} starts on {start}. It waited for {_awaited_text(project, link)}{chosen}."
