"""`mineplanner export`, and the output flags of the commands that plan."""

import argparse
import datetime as dt
from pathlib import Path

from mineplanner.cli.console import Status, progress_bar, tell
from mineplanner.cli.outputs import require_not_inputs
from mineplanner.files.exporting import FORMATS, VIEWS, check_export, export
from mineplanner.files.project_file import load_project
from mineplanner.files.schedule_file import load_valid_schedule
from mineplanner.model.problems import InputError, quoted
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule
from mineplanner.model.wording import punctuality


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("project", metavar="PROJECT", type=Path, help="a .mineplan file")
    schedule = "a schedule of it, as .json; without one, the mine alone is written"
    parser.add_argument("schedule", metavar="SCHEDULE", type=Path, nargs="?", help=schedule)
    add_output_arguments(parser, required=True)


def add_output_arguments(parser: argparse.ArgumentParser, *, required: bool = False) -> None:
    """`export` takes several files after one -o. Other commands take one, so that the project may follow it."""
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        type=Path,
        default=[],
        required=required,
        action="extend",
        nargs="+" if required else 1,
        help=f"a file to write, in the format that its extension names ({', '.join(FORMATS)}); may be repeated",
    )
    parser.add_argument("--view", choices=VIEWS, help="what a .png or .svg shows (default: gantt; map with no plan)")
    start = "the first day, as YYYY-MM-DD, of a project with no calendar; every day is then a working day"
    parser.add_argument("--start", metavar="DATE", type=_date, help=start)


def run(args: argparse.Namespace) -> int:
    require_not_inputs(args.output, args.project, args.schedule)
    project = load_project(args.project)
    check_outputs(project, args, planned=args.schedule is not None)
    schedule = load_valid_schedule(project, args.schedule) if args.schedule else None
    write_outputs(project, schedule, args)
    print("\n".join(f"Wrote {path}" for path in args.output))
    if schedule and not schedule.admissible:
        print(f"The plan is {punctuality(project, schedule)}.")
        return Status.LATE
    return Status.DONE


def check_outputs(project: Project, args: argparse.Namespace, *, planned: bool = True) -> None:
    for path in args.output:
        check_export(project, path, planned=planned, view=args.view, start=args.start)


def write_outputs(project: Project, schedule: Schedule | None, args: argparse.Namespace) -> None:
    """A file that cannot be written does not cost the others, which may hold a long search's only result."""
    warnings: list[str] = []
    failures: list[InputError] = []
    for path in args.output:
        try:
            warnings += _write(project, schedule, path, args)
        except InputError as error:
            failures.append(error)
    for warning in dict.fromkeys(warnings):
        tell(f"warning: {warning}")
    if failures:
        raise InputError("\n".join(map(str, failures)))


def _write(project: Project, schedule: Schedule | None, path: Path, args: argparse.Namespace) -> list[str]:
    with progress_bar() as show:

        def on_progress(fraction: float) -> None:
            show(fraction, f"writing {path.name}")

        on_progress(0.0)
        return export(project, schedule, path, view=args.view, start=args.start, on_progress=on_progress)


def _date(text: str) -> dt.date:
    try:
        return dt.date.fromisoformat(text.strip())
    except ValueError:
        raise argparse.ArgumentTypeError(f"{quoted(text)} is not a date such as 2026-01-05") from None
