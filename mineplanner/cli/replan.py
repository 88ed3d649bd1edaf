"""`mineplanner replan`: keeps what had started by a day, and plans the rest anew."""

import argparse
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from msgspec.structs import replace

from mineplanner.cli import flags
from mineplanner.cli.console import Status, tell, warn
from mineplanner.cli.outputs import add_output_arguments, check_outputs, write_outputs
from mineplanner.cli.overwriting import (
    require_distinct,
    require_not_inputs,
    require_project_target,
    save_keeping_backup,
)
from mineplanner.cli.search_options import add_search_arguments, announce_compile, project_to_search, search_options
from mineplanner.cli.study_output import (
    add_report_argument,
    check_reports,
    load_followed,
    print_report,
    running,
    write_files,
)
from mineplanner.model import wording
from mineplanner.model.problems import InputError, quoted
from mineplanner.model.progress import HeadingProgress, JobProgress, MachineProgress, Metres, Progress
from mineplanner.model.project import Project
from mineplanner.model.readiness import warning_if_early
from mineplanner.model.remainder import metres_split_off
from mineplanner.model.schedule import Schedule
from mineplanner.model.status import fitting_part, moved_on
from mineplanner.model.values import Days
from mineplanner.studies.keeping import with_saved_plan

if TYPE_CHECKING:
    from mineplanner.studies.replanning.study import Replan


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_project_argument(parser)
    parser.add_argument("schedule", metavar="SCHEDULE", type=Path, help="the plan that was followed, as .json")
    at = "the status date: working days, or YYYY-MM-DD for the end of that day (default: the project's)"
    parser.add_argument("--at", metavar="DAY", type=flags.moment, help=at)
    add_output_arguments(parser)
    add_report_argument(parser, "--report")
    saved = "write the project that the new plan belongs to: after a deviation, the mine as it then stands"
    parser.add_argument("--save-project", metavar="FILE", type=Path, help=saved)
    parser.add_argument("--few-changes", action="store_true", help="change the old plan only where that pays well")
    dearer = "allow a plan dearer than the old one, to be less late; always so after a deviation"
    parser.add_argument("--may-cost-more", action="store_true", help=dearer)
    _add_corrections(parser)
    add_search_arguments(parser)


def _add_corrections(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "what really happened", "Each may be repeated, and adds to the project's progress."
    )
    corrections: tuple[tuple[str, str, Callable[[str], object], str], ...] = (
        ("--finished", "WORK", str, "the heading or job is finished"),
        ("--metres", "HEADING=M", flags.named(flags.number(Metres)), "so much of it is driven; 0 if it is not begun"),
        (
            "--days",
            "JOB=N",
            flags.named(flags.number(Days)),
            "so many of its days of work are done; 0 if it is not begun",
        ),
        ("--stands", "MACHINE=CROSSING", flags.named(str), "it stands there"),
        ("--down", "MACHINE=DAY", flags.named(flags.moment), "it works again from then on"),
        ("--gone", "MACHINE", str, "it does not come back"),
    )
    for flag, value, parse, meaning in corrections:
        group.add_argument(flag, metavar=value, type=parse, action="append", default=[], help=meaning)
    group.add_argument("--as-planned", action="store_true", help="leave out the corrections saved in the project")


def run(args: argparse.Namespace) -> int:
    from mineplanner.studies.replanning.report import replan_report  # slow to import, for --help
    from mineplanner.studies.replanning.study import Wishes, replan

    project_files = [args.save_project] if args.save_project else []
    require_not_inputs([*args.output, *project_files], args.project, args.schedule)
    require_distinct(args.output, args.reports, project_files)
    check_reports(args.reports, args.project, args.schedule)
    project = project_to_search(args)
    check_outputs(project, args)
    for path in project_files:
        require_project_target(path)
    plan = load_followed(project, args.schedule)
    project, saved = _saved_progress(project, plan, args)
    progress, wishes = _with_corrections(project, saved, args), Wishes(args.few_changes, args.may_cost_more)
    warn(warning_if_early(project, "the status date", progress.at))
    announce_compile()
    with running("replanning", args.project) as runner:
        result = replan(project, plan, progress, search_options(args), wishes, runner)
    report = replan_report(result)
    report = report._replace(notes=[*report.notes, *_metres_in_all(project, args)])
    write_files(report, args.reports, *_writers(result, progress, args))
    print_report(report, (*args.output, *args.reports, *project_files))
    if result.deviates and not project_files:
        tell("A schedule file (.json) holds what remains of the mine; --save-project FILE writes that project.")
    if result.dearer:
        tell("--may-cost-more gives the plan that is less late.")
    return Status.DONE if result.schedule.admissible else Status.LATE


def _writers(result: "Replan", progress: Progress, args: argparse.Namespace) -> list[Callable[[], None]]:
    """A schedule file, and the project saved for it, must pass the checker. All other files show the record too."""
    rest, shown = result.continuation, result.schedule
    if not result.deviates and (complete := rest.complete(shown)):
        project, schedule, shown = result.project, complete, replace(complete, status=shown.status)
    else:
        locks = tuple(name for name in result.project.locks if name not in result.past.work)
        project, schedule = replace(rest.remainder, locks=locks), result.rest
    project = replace(project, progress=Progress(progress.at))

    def write(project: Project, schedule: Schedule, *, as_json: bool) -> None:
        paths = [path for path in args.output if (path.suffix.lower() == ".json") == as_json]
        write_outputs(project, schedule, argparse.Namespace(**vars(args) | {"output": paths}))

    def save() -> None:
        if args.save_project:
            note = save_keeping_backup(with_saved_plan(project, result.title, schedule), args.save_project)
            if note:
                tell(note)

    return [
        save,
        partial(write, replace(project, progress=None), schedule, as_json=True),
        partial(write, result.project, shown, as_json=False),
    ]


def _metres_in_all(project: Project, args: argparse.Namespace) -> list[str]:
    """In a project that an earlier replan saved, a heading under way begins at the face that it had then."""
    return [
        f"The {wording.metres(metres)} of {quoted(name)} count from {quoted(project.heading_by_id[name].source)}, "
        f"after {wording.metres(before)} driven earlier: {wording.metres(before + metres)} in all."
        for name, metres in args.metres
        if (before := metres_split_off(project, name))
    ]


def _with_corrections(project: Project, saved: Progress, args: argparse.Namespace) -> Progress:
    if both := next((name for name, _ in (*args.metres, *args.days) if name in args.finished), None):
        flag = "--days" if both in dict(args.days) else "--metres"
        raise InputError(f"{project.item_of(both)} is given both as --finished and with {flag}; choose one")
    finished_jobs = [name for name in args.finished if name in project.job_by_id]
    jobs = saved.jobs | dict.fromkeys(finished_jobs, JobProgress(finished=True))
    jobs |= {name: JobProgress(days=days) for name, days in args.days}
    headings = saved.headings | {name: HeadingProgress(finished=True) for name in args.finished if name not in jobs}
    for name, metres in args.metres:
        headings[name] = replace(headings.get(name, HeadingProgress()), finished=False, metres=metres)
    machines = dict(saved.machines)
    told = {"stands_at": args.stands, "down_until": args.down, "gone": [(name, True) for name in args.gone]}
    for key, values in told.items():
        for name, value in values:
            machines[name] = replace(machines.get(name, MachineProgress()), **{key: value})
    return Progress(saved.at, headings, machines, jobs)


def _saved_progress(project: Project, plan: Schedule, args: argparse.Namespace) -> tuple[Project, Progress]:
    """Metres measured on one day say nothing about another, so they are neither carried over nor dropped silently.

    A plan with a record holds them already, and the status date can move on.
    """
    saved, at = project.progress, args.at
    if saved is None:
        if at is None:
            raise InputError("has no status date; give one with --at DAY", args.project)
        return project, Progress(at)
    if args.as_planned or saved == Progress(saved.at):
        return project, Progress(saved.at if at is None else at)
    are_days = at is not None and all(fitting_part(project, Progress(day)) for day in (at, saved.at))
    if at is None or (are_days and project.deadline(at) == project.deadline(saved.at)):
        return project, saved
    if are_days and plan.status is not None and project.deadline(at) > plan.status:
        return (project := moved_on(project, plan, at)), project.progress or Progress(at)
    cause = f"its progress was recorded at {saved.at}, not at {at}; leave out --at, or add --as-planned to ignore it"
    raise InputError(cause, args.project)
