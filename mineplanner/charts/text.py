"""Words for charts and exports. It loads neither Qt nor matplotlib."""

import re

from mineplanner.model import wording
from mineplanner.model.calendar import ending_day, starting_day
from mineplanner.model.network import Heading
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule, Task

# Control characters, and the code points that XML cannot hold.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]+")
_MAGNITUDES = ((1e12, "T"), (1e9, "bn"), (1e6, "M"), (1e3, "k"))


def one_line(text: str) -> str:
    """A user's text with a space for each run of line breaks and other control characters."""
    return _UNPRINTABLE.sub(" ", text)


def compact(value: float, decimals: int = 1) -> str:
    """Such as 12.5k or 3M, where room is short."""
    if abs(value) >= 1e15:
        return f"{value:.3g}"
    unit, suffix = next((each for each in _MAGNITUDES if abs(value) >= each[0]), (1, ""))
    return wording.number(value / unit, decimals) + suffix


def titled(title: str, unit: str) -> str:
    return f"{title} ({unit})" if unit else title


def working_days(task: Task) -> tuple[int, int]:
    """The first and the last, counted from 1. A task that takes no time ends on the day when it starts."""
    first = starting_day(task.start)
    return first, max(first, ending_day(task.end))


def first_and_last_day(project: Project, task: Task) -> tuple[str, str]:
    first, last = working_days(task)
    return wording.end_text(project, first), wording.end_text(project, last)


def name_and_id(heading: Heading) -> str:
    """For lists, since many headings may share a name."""
    return f"{heading.name} ({heading.id})" if heading.name not in ("", heading.id) else heading.id


def project_title(project: Project) -> str:
    return one_line(project.name).strip() or "Mine development"


def headline(project: Project, schedule: Schedule | None) -> str:
    """A plan in one line, or else the mine."""
    if schedule is None:
        headings, length = wording.counted(len(project.headings), "heading"), sum(project.lengths.values())
        return f"{headings} · {wording.counted(len(project.crossings), 'crossing')} · {wording.metres(length)}"
    if not schedule.tasks:
        return "Nothing is left to drive"
    parts = (
        wording.money(schedule.cost.total, project.currency),
        f"ends {wording.end_text(project, schedule.makespan)}",
        wording.punctuality(project, schedule),
        wording.counted(len(schedule.transports), "transport"),
        wording.certificate(schedule),
    )
    return " · ".join(filter(None, parts))
