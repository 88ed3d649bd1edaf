"""Changing or removing the calendar."""

import datetime as dt
from collections.abc import Callable

from msgspec.structs import replace

from mineplanner.model.calendar import Calendar
from mineplanner.model.edits.guards import sound
from mineplanner.model.network import Heading
from mineplanner.model.progress import Progress
from mineplanner.model.project import Project
from mineplanner.model.values import Moment


def with_calendar(project: Project, calendar: Calendar | None) -> Project:
    """Dates stay the same dates. With no calendar left, they become the working days that they stood for."""
    return sound(replace(project if calendar else _dated_in_days(project), calendar=calendar))


def heading_in_days(heading: Heading, project: Project) -> Heading:
    """With its dates as working days of the project's calendar."""
    due, not_before = _days(heading.due, project.deadline), _days(heading.not_before, project.release)
    return replace(heading, due=due, not_before=not_before)


def _dated_in_days(project: Project) -> Project:
    headings = tuple(heading_in_days(each, project) for each in project.headings)
    machines = tuple(replace(each, available_from=project.release(each.available_from)) for each in project.machines)
    progress = project.progress and project.calendar and _progress_in_days(project.progress, project)
    return replace(project, headings=headings, machines=machines, progress=progress or project.progress)


def _progress_in_days(progress: Progress, project: Project) -> Progress:
    machines = {
        name: replace(entry, down_until=_days(entry.down_until, project.release))
        for name, entry in progress.machines.items()
    }
    return replace(progress, at=project.deadline(progress.at), machines=machines)


def _days(moment: Moment | None, time_of: Callable[[Moment], float]) -> Moment | None:
    return time_of(moment) if isinstance(moment, dt.date) else moment
