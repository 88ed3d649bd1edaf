"""Whether recorded progress fits the mine. Nothing checks that until a replan uses it."""

import datetime as dt
from collections.abc import Collection, Iterator

from mineplanner.model.integrity import date_fault
from mineplanner.model.problems import InputError, Item, ItemKind, Problem, no_such, quoted
from mineplanner.model.progress import HeadingProgress, MachineProgress, Progress
from mineplanner.model.project import Project
from mineplanner.model.values import MAX_DAYS, Moment
from mineplanner.model.wording import metres

# A length typed as it is shown, rounded, may be this much above the true one.
ROUNDING_METRES = 0.05
NOT_COUNTED = "The corrections in the project's progress are NOT counted: adopt a replan first."


def require_fitting(project: Project, progress: Progress) -> None:
    problems = [Problem(cause) for cause in _moment_faults(project, progress.at, "the status date")]
    for name, heading in progress.headings.items():
        problems += (Problem(cause, Item("heading", name)) for cause in _heading_faults(project, name, heading))
    for name, machine in progress.machines.items():
        problems += (Problem(cause, Item("machine", name)) for cause in _machine_faults(project, name, machine))
    if problems:
        raise InputError(problems)


def fitting_part(project: Project, progress: Progress) -> Progress | None:
    """The progress without the corrections that edits of the mine have made stale; none if its date is."""
    if any(_moment_faults(project, progress.at, "")):
        return None
    return Progress(
        progress.at,
        {name: each for name, each in progress.headings.items() if not any(_heading_faults(project, name, each))},
        {name: each for name, each in progress.machines.items() if not any(_machine_faults(project, name, each))},
    )


def status_time(project: Project) -> float:
    """The working time up to which the project's past is fixed; 0 where it has no usable status date."""
    progress = project.progress
    return project.deadline(progress.at) if progress and not any(_moment_faults(project, progress.at, "")) else 0.0


def has_corrections(project: Project) -> bool:
    """Adopting a replan works them into the mine, so any that a project holds are not yet part of its plan."""
    return project.progress is not None and project.progress != Progress(project.progress.at)


def _moment_faults(project: Project, moment: Moment, what: str) -> Iterator[str]:
    if not isinstance(moment, dt.date):
        if not 0 <= moment <= MAX_DAYS:
            yield f"{what} must be a date, or a number of working days from 0 to {MAX_DAYS:,}, not {moment:g}"
    elif fault := date_fault(project, moment):
        yield f"{what} {fault}"


def _unknown(kind: ItemKind, name: str | None, known: Collection[str]) -> Iterator[str]:
    if name is not None and name not in known:
        yield no_such(kind, name, known)


def _heading_faults(project: Project, name: str, told: HeadingProgress) -> Iterator[str]:
    yield from _unknown("heading", name, project.heading_by_id)
    yield from _unknown("machine", told.machine, project.machine_by_id)
    if (heading := project.heading_by_id.get(name)) is None:
        return
    if heading.driven:
        yield "existed before the plan began, so it has no progress"
    if not told.metres >= 0:
        yield f"the metres driven must be 0 or more, not {told.metres:g}"
    elif told.metres > project.lengths[name] + ROUNDING_METRES:
        yield f"{metres(told.metres)} cannot have been driven, for it is only {metres(project.lengths[name])} long"
    if told.source not in (None, heading.source, heading.target):
        yield f"can only have been begun at one of its ends, {quoted(heading.source)} or {quoted(heading.target)}"


def _machine_faults(project: Project, name: str, told: MachineProgress) -> Iterator[str]:
    yield from _unknown("machine", name, project.machine_by_id)
    yield from _unknown("crossing", told.stands_at, project.crossing_by_id)
    if told.down_until is not None:
        yield from _moment_faults(project, told.down_until, "the day it is back")
