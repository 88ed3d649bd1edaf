"""The status date and the corrections: whether they are valid for the mine, and what they change in its fleet."""

import datetime as dt
from collections.abc import Collection, Iterable, Iterator

from msgspec.structs import replace

from mineplanner.model import wording
from mineplanner.model.figures import assess, task_metres
from mineplanner.model.fleet import Downtime, Machine
from mineplanner.model.integrity import date_fault
from mineplanner.model.problems import InputError, Item, ItemKind, Problem, listed, no_such, quoted
from mineplanner.model.progress import HeadingProgress, JobProgress, MachineProgress, Progress
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive, Schedule, Task
from mineplanner.model.values import MAX_DAYS, Moment

# An amount typed as it is shown, rounded, may be this much above the true one.
ROUNDING = 0.05


def status_time(project: Project) -> float:
    """Return the working time of the project's status date, or 0 if it has no valid one."""
    progress = project.progress
    return project.deadline(progress.at) if progress and not any(_moment_faults(project, progress.at, "")) else 0.0


def status_text(project: Project, at: float) -> str:
    """Return a status date as the user gave it, which may be a day off, or else as the day that has just ended."""
    if at == 0:
        return "the start"
    if project.progress and isinstance(project.progress.at, dt.date) and status_time(project) == at:
        return wording.date_text(project.progress.at)
    return wording.end_text(project, at) if project.calendar else f"day {wording.number(at, 2)}"


def has_begun(task: Task, at: float) -> bool:
    """Return whether the task began before this time. A milestone at the time itself counts too."""
    return task.start < at or task.end <= at


def is_past(schedule: Schedule, task: Task) -> bool:
    """Return whether the task belongs to the schedule's record."""
    return schedule.status is not None and has_begun(task, schedule.status)


def metres_done(project: Project, schedule: Schedule, tasks: Iterable[Task]) -> float:
    """Return the metres that these tasks of the schedule have driven by its status date."""
    return sum(task_metres(project, task) for task in tasks if isinstance(task, Drive) and is_past(schedule, task))


def leaves_progress_out(project: Project, schedule: Schedule) -> bool:
    """Return whether the project has recorded progress that the schedule, being one from day 0, ignores."""
    if (progress := project.progress) is None or schedule.status is not None:
        return False
    at = status_time(project)
    return progress != Progress(progress.at) or any(task.start < at for task in schedule.tasks[:1])


def with_breakdowns(project: Project) -> Project:
    """Return the mine with its breakdowns as downtime, and with the machines that are gone leaving on the status date.

    The figures of a schedule with a record are those of this project.
    """
    if not (project.progress and project.progress.machines and (progress := valid_progress(project, project.progress))):
        return project
    at = project.deadline(progress.at)
    machines = tuple(
        _machine_with_breakdown(project, each, at, progress.machines.get(each.id)) for each in project.machines
    )
    return project if machines == project.machines else replace(project, machines=machines)


def _machine_with_breakdown(
    project: Project, machine: Machine, at: float, correction: MachineProgress | None
) -> Machine:
    stay = project.stays[machine.id]
    if correction and correction.gone and at < stay.leaves:
        return replace(machine, available_from=min(stay.arrives, at), available_until=at)
    if correction and stay.days_up(at, back := project.release(correction.down_until)) > 0:
        return replace(machine, downtime=(*machine.downtime, Downtime(at, back)))
    return machine


def spared_idle_text(project: Project, schedule: Schedule) -> str:
    """Return a note on the idle cost that breakdowns take off a schedule with a record, or "" if there is none."""
    if schedule.status is None or (run := with_breakdowns(project)) is project:
        return ""
    spared = assess(project, schedule.tasks).cost.idle - schedule.cost.idle
    out = [one.id for one, other in zip(project.machines, run.machines, strict=True) if one != other]
    if round(spared) <= 0:
        return ""
    return (
        f"A machine costs nothing while it is down or gone, which takes {wording.money(spared, project.currency)} of "
        f"idle time off the cost for {listed(out)}. Repairs, and a hire that runs on, are not counted."
    )


def with_later_status_date(project: Project, plan: Schedule, at: Moment) -> Project:
    """Return the project with a later status date, for a plan whose record already holds the corrections.

    Past breakdowns become downtime. A machine still stands where it was put, unless it has begun a task since.
    """
    progress = project.progress and valid_progress(project, project.progress)
    then, now = status_time(project), project.deadline(at)
    standing = {
        name: MachineProgress(stands_at=correction.stands_at)
        for name, correction in (progress.machines if progress else {}).items()
        if correction.stands_at is not None and not any(then <= task.start < now for task in plan.tasks_of(name))
    }
    return replace(with_breakdowns(project), progress=Progress(at, machines=standing))


def require_valid_progress(project: Project, progress: Progress) -> None:
    """Raise `InputError` for a status date or a correction that does not fit the mine."""
    problems = [Problem(cause) for cause in _moment_faults(project, progress.at, "the status date")]
    for name, heading in progress.headings.items():
        problems += (Problem(cause, Item("heading", name)) for cause in _heading_faults(project, name, heading))
    for name, job in progress.jobs.items():
        problems += (Problem(cause, Item("job", name)) for cause in _job_faults(project, name, job))
    for name, machine in progress.machines.items():
        problems += (Problem(cause, Item("machine", name)) for cause in _machine_faults(project, name, machine))
    if problems:
        raise InputError(problems)


def valid_progress(project: Project, progress: Progress) -> Progress | None:
    """Return the progress without the corrections that edits have made invalid, or None if its date is invalid."""
    if any(_moment_faults(project, progress.at, "")):
        return None
    return Progress(
        progress.at,
        {name: each for name, each in progress.headings.items() if not any(_heading_faults(project, name, each))},
        {name: each for name, each in progress.machines.items() if not any(_machine_faults(project, name, each))},
        {name: each for name, each in progress.jobs.items() if not any(_job_faults(project, name, each))},
    )


def _moment_faults(project: Project, moment: Moment, what: str) -> Iterator[str]:
    if not isinstance(moment, dt.date):
        if not 0 <= moment <= MAX_DAYS:
            yield f"{what} must be a date, or a number of working days from 0 to {MAX_DAYS:,}, not {moment:g}"
    elif fault := date_fault(project, moment):
        yield f"{what} {fault}"


def _unknown(kind: ItemKind, name: str | None, known: Collection[str]) -> Iterator[str]:
    if name is not None and name not in known:
        yield no_such(kind, name, known)


def _heading_faults(project: Project, name: str, correction: HeadingProgress) -> Iterator[str]:
    yield from _unknown("heading", name, project.heading_by_id)
    yield from _unknown("machine", correction.machine, project.machine_by_id)
    if (heading := project.heading_by_id.get(name)) is None:
        return
    if heading.driven:
        yield "existed before the plan began, so it has no progress"
    if not correction.metres >= 0:
        yield f"the metres driven must be 0 or more, not {correction.metres:g}"
    elif correction.metres > (length := project.lengths[name]) + ROUNDING:
        driven = wording.metres(correction.metres)
        yield f"{driven} cannot have been driven, for it is only {wording.metres(length)} long"
    if correction.source not in (None, heading.source, heading.target):
        yield f"can only have been begun at one of its ends, {quoted(heading.source)} or {quoted(heading.target)}"


def _job_faults(project: Project, name: str, correction: JobProgress) -> Iterator[str]:
    yield from _unknown("job", name, project.job_by_id)
    if (job := project.job_by_id.get(name)) is None:
        return
    if job.done:
        yield "was done before the plan began, so it has no progress"
    if not 0 <= correction.days <= job.days + ROUNDING:
        yield f"the days done must be from 0 to its {wording.counted(job.days, 'day')} of work, not {correction.days:g}"


def _machine_faults(project: Project, name: str, correction: MachineProgress) -> Iterator[str]:
    yield from _unknown("machine", name, project.machine_by_id)
    yield from _unknown("crossing", correction.stands_at, project.crossing_by_id)
    if correction.down_until is not None:
        yield from _moment_faults(project, correction.down_until, "the day it is back")
