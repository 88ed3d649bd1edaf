"""The files that a command writes: their flags, the checks made before any long work, and the writing."""

import argparse
from pathlib import Path

from mineplanner.cli import flags
from mineplanner.cli.console import progress_bar, warn
from mineplanner.cli.overwriting import require_no_project
from mineplanner.cli.overwriting import require_not_inputs as require_not_inputs
from mineplanner.files.exporting import FORMATS, VIEWS, check_export, export
from mineplanner.model.problems import InputError
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule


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
    parser.add_argument("--start", metavar="DATE", type=flags.date, help=start)


def check_outputs(project: Project, args: argparse.Namespace, *, planned: bool = True) -> None:
    for path in args.output:
        check_export(project, path, planned=planned, view=args.view, start=args.start)
        require_no_project(path)


def write_outputs(project: Project, schedule: Schedule | None, args: argparse.Namespace) -> None:
    """A file that cannot be written does not cost the others, which may hold a long search's only result."""
    warnings: list[str] = []
    failures: list[InputError] = []
    for path in args.output:
        try:
            warnings += _write(project, schedule, path, args)
        except InputError as error:
            failures.append(error)
    warn(warnings)
    if failures:
        raise InputError("\n".join(map(str, failures)))


def _write(project: Project, schedule: Schedule | None, path: Path, args: argparse.Namespace) -> list[str]:
    with progress_bar() as show:

        def on_progress(fraction: float) -> None:
            show(fraction, f"writing {path.name}")

        on_progress(0.0)
        return export(project, schedule, path, view=args.view, start=args.start, on_progress=on_progress)
