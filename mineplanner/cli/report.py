"""`mineplanner report`: a plan's figures by period, its progress map, or its machines' look-ahead sheets."""

import argparse
import datetime as dt
from pathlib import Path

from msgspec.structs import replace

from mineplanner.cli import flags
from mineplanner.cli.console import Status, format_table, warn
from mineplanner.cli.outputs import add_report_arguments, check_outputs, write_outputs
from mineplanner.cli.overwriting import require_not_inputs
from mineplanner.files.exporting import ReportOptions, dated
from mineplanner.files.exporting.checked_plan import CheckedPlan, reassessed_plan
from mineplanner.files.project_file import SUFFIX, load_project
from mineplanner.files.schedule_file import load_schedule, load_valid_schedule
from mineplanner.model.problems import InputError, did_you_mean, listed, quoted
from mineplanner.model.project import Project
from mineplanner.model.reporting.look_ahead import MAX_WEEKS
from mineplanner.model.reporting.periods import UNITS
from mineplanner.model.schedule import SavedPlan, Schedule
from mineplanner.model.values import Days, Percent
from mineplanner.model.wording import punctuality


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_project_argument(parser)
    schedule = "a schedule of it, as .json (default: the plan that the project opens on, with its progress)"
    parser.add_argument("schedule", metavar="SCHEDULE", type=Path, nargs="?", help=schedule)
    parser.add_argument("--by", choices=UNITS, default="month", help="the period (default: month)")
    add_report_arguments(parser)
    group = "an attribute to report by, such as level; may be repeated (default: all that group work)"
    parser.add_argument("--group", metavar="ATTRIBUTE", action="append", default=[], help=group)
    rate = "per cent a year, for the present cost (default: the project's)"
    parser.add_argument("--discount-rate", metavar="PERCENT", type=_per_cent, help=rate)
    baseline = "compare with this plan: the name of one saved in the project, a schedule file, or an older project"
    parser.add_argument("--baseline", metavar="PLAN", help=baseline)
    weeks = flags.number_within(int, 1, MAX_WEEKS, "a whole number of weeks")
    ahead = "write each machine's look-ahead sheet for so many weeks, in place of the figures by period"
    parser.add_argument("--look-ahead", metavar="WEEKS", type=weeks, default=0, help=ahead)
    since = "where the look-ahead starts: working days, or YYYY-MM-DD (default: the status date, or the start)"
    parser.add_argument("--from", metavar="DAY", dest="since", type=_day, help=since)


def run(args: argparse.Namespace) -> int:
    require_not_inputs(args.output, args.project, args.schedule, args.baseline)
    project = load_project(args.project)
    if args.discount_rate is not None:
        project = replace(project, discount_rate=args.discount_rate)
    project = dated(project, args.start, args.project)
    options = _options(project, args)
    check_outputs(project, args, report=options)
    schedule = load_valid_schedule(project, args.schedule) if args.schedule else _saved_plan(project, args.project)
    if args.output:
        write_outputs(project, schedule, args.output, args, options)
        print("\n".join(f"Wrote {path}" for path in args.output))
    else:
        _print_tables(CheckedPlan(project, schedule), options)
    if not schedule.admissible:
        print(f"The plan is {punctuality(project, schedule)}.")
    return Status.DONE if schedule.admissible else Status.LATE


def _per_cent(text: str) -> float:
    return float(flags.number(Percent)(text.strip().removesuffix("%").replace(",", ".")))


def _day(text: str) -> dt.date | float:
    return day if isinstance(day := flags.moment(text), dt.date) else flags.number(Days)(text)


def _options(project: Project, args: argparse.Namespace) -> ReportOptions:
    from mineplanner.model.reporting.period_report import groupings_of  # numpy would slow --help

    if args.since is not None and not args.look_ahead:
        raise InputError("--from is the start of a look-ahead; add --look-ahead WEEKS")
    if args.look_ahead and (args.baseline or args.group):
        raise InputError("a look-ahead takes neither --baseline nor --group; write it with a command of its own")
    if isinstance(args.since, dt.date) and project.calendar is None:
        raise InputError(
            "has no calendar, so --from takes working days; or give its first day with --start", args.project
        )
    try:
        groupings_of(project, args.group)
    except InputError as error:
        raise InputError(error.problems, args.project) from None
    return ReportOptions(
        by=args.by,
        attributes=tuple(args.group),
        baseline=None if args.baseline is None else _baseline(project, args.baseline, args.project),
        look_ahead=args.look_ahead,
        look_ahead_from=None if args.since is None else project.release(args.since),
    )


def _baseline(project: Project, name: str, source: Path) -> SavedPlan:
    """Return the plan that --baseline names: a saved plan, another project's last plan, or a schedule file."""
    saved = {plan.name: plan for plan in project.plans}
    if name in saved:
        baseline = saved[name]
    elif name.lower().endswith(SUFFIX):
        if not (plans := load_project(name).plans):
            raise InputError("has no saved plan to compare with", name)
        baseline = SavedPlan(Path(name).name, plans[-1].schedule)
    elif name.lower().endswith(".json"):
        baseline = SavedPlan(Path(name).name, load_schedule(project, name))
    else:
        others = f"; it has {listed(saved)}" if saved else ""
        raise InputError(f"has no saved plan {quoted(name)}{did_you_mean(name, saved) or others}", source)
    if baseline.schedule.work and baseline.schedule.work.keys().isdisjoint(project.work_by_id):
        raise InputError(f"the baseline {quoted(name)} has none of this project's work", source)
    return baseline


def _saved_plan(project: Project, source: Path) -> Schedule:
    if not project.plans:
        raise InputError("has no saved plan; give a SCHEDULE, such as one that 'mineplanner solve' wrote", source)
    try:
        return reassessed_plan(project, project.plans[-1].schedule).schedule
    except InputError as error:
        raise type(error)(error.problems, f"{source}, plan {quoted(project.plans[-1].name)}") from None


def _print_tables(plan: CheckedPlan, options: ReportOptions) -> None:
    from mineplanner.charts.labels import one_line, progress_note, progress_warning
    from mineplanner.files.exporting.data_table import cell_text
    from mineplanner.files.exporting.report_tables import main_tables

    warn(filter(None, [progress_warning(plan.project, plan.schedule)]))
    blocks = [] if plan.schedule.status is None else [progress_note(plan.project, plan.schedule)]
    for each in main_tables(plan, options):
        rows = [[column.header for column in each.columns], *each.rows_and_totals]
        texts = [[one_line(cell_text(*pair)) for pair in zip(row, each.columns, strict=True)] for row in rows]
        blocks.append("\n".join(filter(None, (each.name, format_table(texts), each.note))))
    print("\n\n".join(blocks))
