"""`mineplanner replan`: keeps what had started by a day, and plans the rest anew."""

import argparse
from collections.abc import Callable
from pathlib import Path

from msgspec.structs import replace

from mineplanner.cli import flags
from mineplanner.cli.console import Status, tell, warn
from mineplanner.cli.outputs import add_output_arguments, check_outputs, require_not_inputs, write_outputs
from mineplanner.cli.search_options import add_search_arguments, announce_compile, project_to_search, search_options
from mineplanner.cli.study_output import add_report_argument, check_reports, print_report, running, write_reports
from mineplanner.files.project_file import save_project
from mineplanner.files.schedule_file import load_valid_schedule
from mineplanner.files.storage import require_writable
from mineplanner.model.problems import InputError, quoted
from mineplanner.model.progress import HeadingProgress, MachineProgress, Metres, Progress
from mineplanner.model.project import Project
from mineplanner.model.readiness import warning_if_early
from mineplanner.studies.keeping import with_saved_plan
from mineplanner.studies.replanning.corrections import fitting_part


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
        ("--finished", "HEADING", str, "it is finished"),
        ("--metres", "HEADING=M", flags.named(flags.number(Metres)), "so much of it is driven; 0 if it is not begun"),
        ("--stands", "MACHINE=CROSSING", flags.named(str), "it stands there"),
        ("--down", "MACHINE=DAY", flags.named(flags.moment), "it works again from then on"),
        ("--gone", "MACHINE", str, "it does not come back"),
    )
    for flag, value, parse, meaning in corrections:
        group.add_argument(flag, metavar=value, type=parse, action="append", default=[], help=meaning)
    group.add_argument("--as-planned", action="store_true", help="leave out the corrections saved in the project")


def run(args: argparse.Namespace) -> int:
    from mineplanner.studies.replanning.report import replan_report  # networkx would slow --help
    from mineplanner.studies.replanning.study import Wishes, replan

    project_files = [args.save_project] if args.save_project else []
    require_not_inputs([*args.output, *project_files], args.project, args.schedule)
    check_reports(args.reports, args.project, args.schedule)
    project = project_to_search(args)
    check_outputs(project, args)
    for path in project_files:
        require_writable(path)
    plan, progress = load_valid_schedule(project, args.schedule), _progress(project, args)
    warn(warning_if_early(project, "the status date", progress.at))
    wishes = Wishes(args.few_changes, args.may_cost_more)
    announce_compile()
    with running("replanning", args.project) as runner:
        result = replan(project, plan, progress, search_options(args), wishes, runner)
    for path in project_files:
        save_project(with_saved_plan(result.project, result.title, result.schedule), path)
    write_outputs(result.project, result.schedule, args)
    report = replan_report(result)
    write_reports(report, args.reports)
    print_report(report, (*args.output, *args.reports, *project_files))
    if result.deviates and not project_files:
        tell("The new plan is of what remains of the mine; --save-project FILE writes that project.")
    if result.dearer:
        tell("--may-cost-more gives the plan that is less late.")
    return Status.DONE if result.schedule.admissible else Status.LATE


def _progress(project: Project, args: argparse.Namespace) -> Progress:
    saved = _saved_progress(project, args)
    headings = saved.headings | {name: HeadingProgress(finished=True) for name in args.finished}
    for name, metres in args.metres:
        if name in args.finished:
            raise InputError(f"heading {quoted(name)} is given both as --finished and with --metres; choose one")
        headings[name] = replace(headings.get(name, HeadingProgress()), finished=False, metres=metres)
    machines = dict(saved.machines)
    told = {"stands_at": args.stands, "down_until": args.down, "gone": [(name, True) for name in args.gone]}
    for key, values in told.items():
        for name, value in values:
            machines[name] = replace(machines.get(name, MachineProgress()), **{key: value})
    return Progress(saved.at, headings, machines)


def _saved_progress(project: Project, args: argparse.Namespace) -> Progress:
    """Metres measured on one day say nothing about another, so they are neither carried over nor dropped silently."""
    saved, at = project.progress, args.at
    if saved is None:
        if at is None:
            raise InputError("has no status date; give one with --at DAY", args.project)
        return Progress(at)
    if args.as_planned or saved == Progress(saved.at):
        return Progress(saved.at if at is None else at)
    if at is None:
        return saved
    are_days = all(fitting_part(project, Progress(day)) for day in (at, saved.at))
    if not are_days or project.deadline(at) != project.deadline(saved.at):
        cause = (
            f"its progress was recorded at {saved.at}, not at {at}; leave out --at, or add --as-planned to ignore it"
        )
        raise InputError(cause, args.project)
    return saved
