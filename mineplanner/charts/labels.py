"""Text that the charts and the exports share. It loads neither Qt nor matplotlib."""

import re

from mineplanner.model import wording
from mineplanner.model.calendar import ending_day, starting_day
from mineplanner.model.jobs import Resource, Work
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule, Task
from mineplanner.model.status import leaves_progress_out, metres_done, status_text, status_time
from mineplanner.model.values import TIME_TOLERANCE

# Control characters, and the code points that XML cannot hold.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]+")
_MAGNITUDES = ((1e12, "T"), (1e9, "bn"), (1e6, "M"), (1e3, "k"))


def one_line(text: str) -> str:
    """Return a user's text with a space for each run of line breaks and other control characters."""
    return _UNPRINTABLE.sub(" ", text)


def compact_number(value: float, decimals: int = 1) -> str:
    """Return a short form such as 12.5k or 3M."""
    if abs(value) >= 1e15:
        return f"{value:.3g}"
    unit, suffix = next((each for each in _MAGNITUDES if abs(value) >= each[0]), (1, ""))
    return wording.number(value / unit, decimals) + suffix


def with_unit(title: str, unit: str) -> str:
    return f"{title} ({unit})" if unit else title


def working_days(task: Task, last_part: Task | None = None) -> tuple[int, int]:
    """Return a task's first and last working day, counted from 1. A milestone falls on the day that it ends."""
    end = (last_part or task).end
    first = starting_day(task.start) if end - task.start > TIME_TOLERANCE else ending_day(end)
    return first, max(first, ending_day(end))


def first_and_last_day(project: Project, task: Task, last_part: Task | None = None) -> tuple[str, str]:
    first, last = working_days(task, last_part)
    return wording.end_text(project, first), wording.end_text(project, last)


def name_and_id(work: Work) -> str:
    """Return the work's name with its id, for lists, since many headings may share a name."""
    return f"{work.name} ({work.id})" if work.name not in ("", work.id) else work.id


def load_unit(resource: Resource) -> str:
    """Return the unit of a resource's load and capacity, such as "t a day"."""
    return f"{resource.unit} a day".strip() if resource.per_day else resource.unit


def project_title(project: Project) -> str:
    return one_line(project.name).strip() or "Mine development"


def headline(project: Project, schedule: Schedule | None) -> str:
    """Return a plan's main figures in one line, or without a plan those of the mine."""
    if schedule is None:
        headings, length = wording.counted(len(project.headings), "heading"), sum(project.lengths.values())
        return f"{headings} · {wording.counted(len(project.crossings), 'crossing')} · {wording.metres(length)}"
    if not schedule.tasks:
        return "Nothing is left to do"
    parts = (
        wording.money(schedule.cost.total, project.currency),
        f"ends {wording.end_text(project, schedule.makespan)}",
        wording.punctuality(project, schedule),
        wording.counted(len(schedule.transports), "transport"),
        wording.certificate(schedule),
    )
    return " · ".join(filter(None, parts))


def progress_warning(project: Project, schedule: Schedule) -> str:
    """Return a warning if the schedule leaves the project's saved progress out, or else ""."""
    if not leaves_progress_out(project, schedule):
        return ""
    recorded = status_text(project, status_time(project))
    return f"this plan leaves out the progress recorded at {recorded}; 'mineplanner replan' takes it in"


def progress_note(project: Project, schedule: Schedule | None) -> str:
    """Return the status date with what is done by then, or else the `progress_warning`, to print on an export."""
    if schedule is None or schedule.status is None:
        return (warning := progress_warning(project, schedule) if schedule else "")[:1].upper() + warning[1:]
    done, whole = metres_done(project, schedule, schedule.tasks), round(project.metres_of(schedule.drives))
    metres = f": {wording.number(round(done))} of {wording.metres(whole)} driven" if whole else ""
    return f"Status date {status_text(project, schedule.status)}{metres}"
