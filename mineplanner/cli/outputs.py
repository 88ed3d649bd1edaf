"""The files that a command writes: their flags, the checks made before any long work, and the writing."""

import argparse
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path

from mineplanner.charts.labels import progress_warning
from mineplanner.cli import flags
from mineplanner.cli.console import progress_bar, warn
from mineplanner.cli.overwriting import require_no_project
from mineplanner.files.exporting import FORMATS, VIEWS, ReportOptions, check_export, export, formats_for
from mineplanner.model.problems import InputError
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule


def add_output_arguments(parser: argparse.ArgumentParser, *, required: bool = False) -> None:
    """Add -o and its options. A `required` -o takes several files; otherwise one, so that PROJECT may follow it."""
    _add_files(parser, FORMATS, "+" if required else 1, required=required)
    parser.add_argument("--view", choices=VIEWS, help="what a .png or .svg shows (default: gantt; map with no plan)")


def add_report_arguments(parser: argparse.ArgumentParser) -> None:
    _add_files(parser, formats_for(ReportOptions()), "+")
    parser.add_argument("--view", choices=VIEWS[1:], help="how a .png or .svg shows the progress map (default: map)")


def check_outputs(
    project: Project, args: argparse.Namespace, *, planned: bool = True, report: ReportOptions | None = None
) -> None:
    """Raise `InputError` for an output that cannot be written, before any long work is done."""
    for path in args.output:
        check_export(project, path, planned=planned, view=args.view, start=args.start, report=report)
        require_no_project(path)


def write_outputs(
    project: Project,
    schedule: Schedule | None,
    paths: Sequence[Path],
    args: argparse.Namespace,
    report: ReportOptions | None = None,
) -> None:
    """Write each file with the options in `args`, and warn if the schedule leaves saved progress out.

    If one file fails, the others are still written, because they may hold a long search's only result.
    """
    write = partial(export, project, schedule, view=args.view, start=args.start, full=args.full, report=report)
    warnings = [progress_warning(project, schedule)] if schedule else []
    failures: dict[Path, InputError] = {}
    for path in paths:
        try:
            warnings += _with_progress_bar(write, path)
        except InputError as error:
            failures[path] = error
    warn(filter(None, warnings))
    if failures:
        written = [f"{path}: was written" for path in paths if path not in failures]
        raise InputError("\n".join([*map(str, failures.values()), *written]))


def _with_progress_bar(write: Callable[..., list[str]], path: Path) -> list[str]:
    with progress_bar() as show:
        show(0.0, words := f"writing {path.name}")
        return write(path, on_progress=lambda fraction: show(fraction, words))


def _add_files(
    parser: argparse.ArgumentParser, formats: Iterable[str], nargs: int | str, *, required: bool = False
) -> None:
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        type=Path,
        default=[],
        required=required,
        action="extend",
        nargs=nargs,
        help=f"a file to write, in the format that its extension names ({', '.join(formats)}); may be repeated",
    )
    start = "the first day, as YYYY-MM-DD, of a project with no calendar; every day is then a working day"
    parser.add_argument("--start", metavar="DATE", type=flags.date, help=start)
    parser.add_argument("--full", action="store_true", help="give a .pdf its long lists, which grow with the mine")
