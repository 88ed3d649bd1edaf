"""What the replan, fleet and risk commands share: reading the plan, the progress bar, and their output."""

import argparse
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from mineplanner.cli import console
from mineplanner.cli.console import format_table
from mineplanner.cli.overwriting import require_no_project, require_not_inputs
from mineplanner.files.schedule_file import load_schedule
from mineplanner.model.checker import find_faults, find_mismatches, require_valid
from mineplanner.model.continuation import Continuation
from mineplanner.model.problems import InputError
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule
from mineplanner.studies.runner import Runner
from mineplanner.studies.starting_plan import last_saved_plan
from mineplanner.studies.study_report import (
    FORMATS,
    Listing,
    StudyReport,
    require_report_path,
    value_text,
    write_report,
)

MAX_ROWS_SHOWN = 15


def add_study_output_argument(parser: argparse.ArgumentParser, *names: str) -> None:
    words = f"a file for the table or the chart, as its extension says ({', '.join(FORMATS)}); may be repeated"
    parser.add_argument(*names, dest="reports", metavar="FILE", type=Path, action="append", default=[], help=words)


def load_followed_plan(project: Project, path: Path) -> Schedule:
    """Return the valid schedule in the file. One of the remainder is joined to the project's saved record."""
    schedule = load_schedule(project, path)
    if find_mismatches(project, schedule) and (saved := last_saved_plan(project)) and saved.status is not None:
        rest = Continuation(project, saved)
        if not find_faults(rest.remainder, remaining := load_schedule(rest.remainder, path)):
            return rest.joined(remaining)
    require_valid(project, schedule, path)
    return schedule


def check_study_outputs(paths: Iterable[Path], *inputs: Path) -> None:
    for path in paths:
        require_not_inputs([path], *inputs)
        require_report_path(path)
        require_no_project(path)


@contextmanager
def study_runner(words: str, source: Path) -> Iterator[Runner]:
    """Yield a runner with a progress bar and Ctrl+C. An `InputError` that names no file is put down to `source`."""
    with console.interruptible() as cancel, console.progress_bar() as show:
        try:
            yield Runner(on_progress=lambda fraction: show(fraction, words), cancel=cancel)
        except InputError as error:
            raise type(error)(error.problems, error.source or source) from None


def write_study_files(report: StudyReport, paths: Iterable[Path], *others: Callable[[], object]) -> None:
    """Call the other writers, and then write the report to each path. One failure does not stop the rest."""
    failures = []
    writers: list[Callable[[], object]] = [*others, *(partial(write_report, report, path) for path in paths)]
    for write in writers:
        try:
            write()
        except InputError as error:
            failures.append(str(error))
    if failures:
        raise InputError("\n".join(failures))


def print_study(report: StudyReport, written: Iterable[Path], most_rows: int = MAX_ROWS_SHOWN) -> None:
    blocks = ["\n".join((f"{report.title}: {report.headline}", *report.notes))]
    blocks += (_listing_text(report, listing.on_screen(), most_rows) for listing in report.listings if listing.rows)
    blocks.append("\n".join(f"Wrote {path}" for path in written))
    print("\n\n".join(filter(None, blocks)))


def _listing_text(report: StudyReport, listing: Listing, most_rows: int) -> str:
    rows = [[field.title for field in listing.fields]]
    for row in listing.rows[:most_rows]:
        rows.append(
            [value_text(report.project, each.kind, value) for each, value in zip(listing.fields, row, strict=True)]
        )
    for column, field in enumerate(listing.fields):
        if not field.is_figure:
            width = max(len(row[column]) for row in rows)
            for cells in rows:
                cells[column] = cells[column].ljust(width)
    hidden = len(listing.rows) - most_rows
    return f"{listing.name}\n{format_table(rows, text_columns=0)}" + (f"\n  and {hidden:,} more" if hidden > 0 else "")
