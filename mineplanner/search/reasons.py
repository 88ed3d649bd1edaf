"""What a task waited for, and how much room it has, in plain words. Importing this does not load Numba."""

import datetime as dt
from typing import TYPE_CHECKING

from mineplanner.model import wording
from mineplanner.model.figures import due_margin, last_development
from mineplanner.model.fleet import Downtime
from mineplanner.model.jobs import Resource
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive, JobTask, Schedule, Task, Transport

if TYPE_CHECKING:
    from mineplanner.search.dependencies import Link


def task_name(project: Project, task: Task) -> str:
    return f"transport to {task.target}" if isinstance(task, Transport) else project.work_by_id[task.work].label


def amount_text(resource: Resource, amount: float) -> str:
    return f"{wording.number(amount)} {resource.unit}".strip() + (" a day" if resource.per_day else "")


def downtime_text(project: Project, downtime: Downtime) -> str:
    start, end = downtime.start, downtime.end
    first = wording.date_text(start) if isinstance(start, dt.date) else wording.start_text(project, start)
    last = wording.date_text(end) if isinstance(end, dt.date) else wording.end_text(project, end)
    return f"on {first}" if first == last else f"from {first} to {last}"


def float_text(days: float) -> str:
    if days < 0:
        return f"Float: −{wording.counted(-days, 'day')}, on the way to a missed date"
    return f"Float: {wording.counted(days, 'day')}" if days else "Float: none; a delay moves a due date or the end"


def development_text(project: Project, schedule: Schedule, task: JobTask) -> str:
    """Return how long after its development a job starts; nothing where it waits for no heading."""
    if (drive := last_development(project, schedule, project.job_by_id[task.job])) is None:
        return ""
    days = wording.counted(round(task.start - drive.end, 6), "day")
    return f"Development float: {days} after {task_name(project, drive)}"


def awaited_text(project: Project, link: "Link") -> str:
    """Return the words that complete "waited for …"."""
    task, awaited = link
    name = task_name(project, awaited.task) if awaited.task else ""
    day = wording.start_text(project, awaited.time)
    machine = "" if isinstance(task, JobTask) else task.machine
    place = project.job_by_id[task.job].at if isinstance(task, JobTask) else task.source
    resource = str(awaited.resource)
    texts = {
        "machine": f"{machine} to finish {name}"
        if isinstance(awaited.task, Drive)
        else f"{machine} to arrive at {place}",
        "face": f"{name} to open {place}",
        "after": f"{name}, which it must follow"
        + (f" by {wording.counted(awaited.lag, 'day')}" if awaited.lag else ""),
        "route": f"{name}, which lies on its route",
        "resource": f"the {resource}, in use by {name}" if name else f"the {resource} to have room, on {day}",
        "downtime": f"{machine} to be back from its downtime, on {day}",
        "hold": f"{day}, until which you hold it",
        "not_before": f"its earliest start, {day}" if awaited.time else "nothing",
        "available_from": f"{machine} to be available, on {day}" if awaited.time else "nothing",
    }
    return texts[awaited.reason]


def start_sentence(project: Project, link: "Link") -> str:
    task = link.task
    subject = f"The {task_name(project, task)}" if isinstance(task, Transport) else task_name(project, task)
    more = f", and then for {wording.counted(link.delay, 'day')} more, as the plan chose" if link.delay else ""
    day = wording.start_text(project, task.start)
    return f"{subject} starts on {day}. It waited for {awaited_text(project, link)}{more}."


def room_sentence(project: Project, task: Task, days: float) -> str:
    """Return what its float and its own due date mean for it."""
    if days < 0:
        room = f"It is on the way to a missed date, and would have to end {wording.counted(-days, 'day')} sooner."
    elif days:
        room = f"It can slip by {wording.counted(days, 'day')} before a due date or the plan's end moves."
    else:
        room = "It is critical: any delay moves a due date or the plan's end."
    if isinstance(task, Transport) or (margin := due_margin(project, task)) is None:
        return room
    return f"It is due on {wording.due_text(project, task.work)}: {wording.margin_text(margin)}. {room}"
