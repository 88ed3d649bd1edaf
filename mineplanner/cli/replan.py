"""`mineplanner replan`: keeps what had started by a day, and plans the rest anew."""

import argparse
from collections.abc import Callable
from functools import partial
from pathlib import Path

from msgspec.structs import replace

from mineplanner.cli import flags
from mineplanner.cli.console import Status, print_stderr, warn
from mineplanner.cli.outputs import add_output_arguments, check_outputs, write_outputs
from mineplanner.cli.overwriting import (
    require_distinct,
    require_not_inputs,
    require_project_target,
    save_keeping_backup,
)
from mineplanner.cli.search_options import add_search_arguments, announce_compile, project_to_search, search_options
from mineplanner.cli.study_common import (
    add_study_output_argument,
    check_study_outputs,
    load_followed_plan,
    print_study,
    study_runner,
    write_study_files,
)
from mineplanner.model import wording
from mineplanner.model.problems import InputError, quoted
from mineplanner.model.progress import HeadingProgress, JobProgress, MachineProgress, Metres, Progress
from mineplanner.model.project import Project, with_saved_plan
from mineplanner.model.readiness import warning_if_early
from mineplanner.model.remainder import metres_split_off
from mineplanner.model.schedule import Schedule
from mineplanner.model.status import valid_progress, with_later_status_date
from mineplanner.model.values import Days
from mineplanner.studies.replan_report import replan_report
from mineplanner.studies.replan_study import Replan, ReplanOptions, replan


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_project_argument(parser)
    parser.add_argument("schedule", metavar="SCHEDULE", type=Path, help="the plan that was followed, as .json")
    at = "the status date: working days, or YYYY-MM-DD for the end of that day (default: the project's)"
    parser.add_argument("--at", metavar="DAY", type=flags.moment, help=at)
    add_output_arguments(parser)
    add_study_output_argument(parser, "--report")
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
    metres = "so much of it is driven, 0 if it is not begun; in a project from --save-project, counted from the face"
    days = "so many of its days of work are done, 0 if it is not begun"
    corrections: tuple[tuple[str, str, Callable[[str], object], str], ...] = (
        ("--finished", "WORK", str, "the heading or job is finished"),
        ("--metres", "HEADING=M", flags.named(flags.number(Metres)), metres),
        ("--days", "JOB=N", flags.named(flags.number(Days)), days),
        ("--stands", "MACHINE=CROSSING", flags.named(str), "it stands there"),
        ("--down", "MACHINE=DAY", flags.named(flags.moment), "it works again from then on"),
        ("--gone", "MACHINE", str, "it does not come back"),
    )
    for flag, value, parse, meaning in corrections:
        group.add_argument(flag, metavar=value, type=parse, action="append", default=[], help=meaning)
    group.add_argument("--as-planned", action="store_true", help="leave out the corrections saved in the project")


def run(args: argparse.Namespace) -> int:
    project_files = [args.save_project] if args.save_project else []
    require_not_inputs([*args.output, *project_files], args.project, args.schedule)
    require_distinct(args.output, args.reports, project_files)
    check_study_outputs(args.reports, args.project, args.schedule)
    project = project_to_search(args)
    check_outputs(project, args)
    for path in project_files:
        require_project_target(path)
    plan = load_followed_plan(project, args.schedule)
    project, saved = _saved_progress(project, plan, args)
    progress, choices = _with_corrections(project, saved, args), ReplanOptions(args.few_changes, args.may_cost_more)
    warn(warning_if_early(project, "the status date", progress.at))
    announce_compile()
    with study_runner("replanning", args.project) as runner:
        result = replan(project, plan, progress, search_options(args), choices, runner)
    report = replan_report(result)
    report = report._replace(notes=[*report.notes, *_total_metres_notes(project, args)])
    write_study_files(report, args.reports, *_writers(result, progress, args))
    print_study(report, (*args.output, *args.reports, *project_files))
    if result.deviates and not project_files:
        print_stderr("A schedule file (.json) holds what remains of the mine; --save-project FILE writes that project.")
    if result.dearer:
        print_stderr("--may-cost-more gives the plan that is less late.")
    return Status.DONE if result.schedule.admissible else Status.LATE


def _writers(result: Replan, progress: Progress, args: argparse.Namespace) -> list[Callable[[], None]]:
    """Return the functions that write the project and the plan's files.

    A schedule file and its project must pass the checker, so after a deviation they hold only the remainder. All other
    files show the record too.
    """
    rest, shown = result.continuation, result.schedule
    if not result.deviates and (complete := rest.complete(shown)):
        project, schedule, shown = result.project, complete, replace(complete, status=shown.status)
    else:
        locks = tuple(name for name in result.project.locks if name not in result.past.work)
        project, schedule = replace(rest.remainder, locks=locks), result.rest
    project = replace(project, progress=Progress(progress.at))

    def write(project: Project, schedule: Schedule, *, as_json: bool) -> None:
        paths = [path for path in args.output if (path.suffix.lower() == ".json") == as_json]
        write_outputs(project, schedule, paths, args)

    def save() -> None:
        planned = with_saved_plan(project, result.title, schedule)
        if args.save_project and (note := save_keeping_backup(planned, args.save_project)):
            print_stderr(note)

    return [
        save,
        partial(write, replace(project, progress=None), schedule, as_json=True),
        partial(write, result.project, shown, as_json=False),
    ]


def _total_metres_notes(project: Project, args: argparse.Namespace) -> list[str]:
    """Return a note for each --metres that counts from a face at which an earlier replan cut the heading."""
    return [
        f"The {wording.metres(metres)} of {quoted(name)} count from {quoted(project.heading_by_id[name].source)}, "
        f"after {wording.metres(before)} driven earlier: {wording.metres(before + metres)} in all."
        for name, metres in args.metres
        if (before := metres_split_off(project, name))
    ]


def _with_corrections(project: Project, saved: Progress, args: argparse.Namespace) -> Progress:
    """Return the saved progress with the flags' corrections added."""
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
    by_field = {"stands_at": args.stands, "down_until": args.down, "gone": [(name, True) for name in args.gone]}
    for key, values in by_field.items():
        for name, value in values:
            machines[name] = replace(machines.get(name, MachineProgress()), **{key: value})
    return Progress(saved.at, headings, machines, jobs)


def _saved_progress(project: Project, plan: Schedule, args: argparse.Namespace) -> tuple[Project, Progress]:
    """Return the project, and the saved progress that holds on the status date asked for.

    Corrections of one day say nothing about another, so a different date is an error, unless the plan's record already
    holds them.
    """
    saved, at = project.progress, args.at
    if saved is None:
        if at is None:
            raise InputError("has no status date; give one with --at DAY", args.project)
        return project, Progress(at)
    if args.as_planned or saved == Progress(saved.at):
        return project, Progress(saved.at if at is None else at)
    are_days = at is not None and all(valid_progress(project, Progress(day)) for day in (at, saved.at))
    if at is None or (are_days and project.deadline(at) == project.deadline(saved.at)):
        return project, saved
    if are_days and plan.status is not None and project.deadline(at) > plan.status:
        return (project := with_later_status_date(project, plan, at)), project.progress or Progress(at)
    cause = f"its progress was recorded at {saved.at}, not at {at}; leave out --at, or add --as-planned to ignore it"
    raise InputError(cause, args.project)
