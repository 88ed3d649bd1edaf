"""What the three studies' commands share: the plan followed, their files, progress bar and tables."""

import argparse
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from mineplanner.cli import console
from mineplanner.cli.overwriting import require_no_project, require_not_inputs
from mineplanner.cli.summary import table
from mineplanner.files.schedule_file import load_schedule
from mineplanner.model.continuation import Continuation
from mineplanner.model.problems import InputError
from mineplanner.model.project import Project
from mineplanner.model.rules import find_faults, find_misfits, require_valid
from mineplanner.model.schedule import Schedule
from mineplanner.studies.keeping import last_saved_plan
from mineplanner.studies.report import FORMATS, Listing, Report, require_report_path, text_of, write_report
from mineplanner.studies.runner import Runner

MOST_ROWS_SHOWN = 15


def add_report_argument(parser: argparse.ArgumentParser, *names: str) -> None:
    words = f"a file for the table or the chart, as its extension says ({', '.join(FORMATS)}); may be repeated"
    parser.add_argument(*names, dest="reports", metavar="FILE", type=Path, action="append", default=[], help=words)


def load_followed(project: Project, path: Path) -> Schedule:
    """Return a valid schedule of the project, or one of what remains of it joined to the record that it has saved."""
    schedule = load_schedule(project, path)
    if find_misfits(project, schedule) and (saved := last_saved_plan(project)) and saved.status is not None:
        rest = Continuation(project, saved)
        if not find_faults(rest.remainder, remaining := load_schedule(rest.remainder, path)):
            return rest.joined(remaining)
    require_valid(project, schedule, path)
    return schedule


def check_reports(paths: Iterable[Path], *inputs: Path) -> None:
    for path in paths:
        require_not_inputs([path], *inputs)
        require_report_path(path)
        require_no_project(path)


@contextmanager
def running(words: str, source: Path) -> Iterator[Runner]:
    """With a progress bar and Ctrl+C. A complaint that names no file is about `source`."""
    with console.interruptible() as cancel, console.progress_bar() as show:
        try:
            yield Runner(on_progress=lambda fraction: show(fraction, words), cancel=cancel)
        except InputError as error:
            raise type(error)(error.problems, error.source or source) from None


def write_files(report: Report, paths: Iterable[Path], *others: Callable[[], object]) -> None:
    """Write the other files, then the reports. One that cannot be written does not cost the rest."""
    failures = []
    writers: list[Callable[[], object]] = [*others, *(partial(write_report, report, path) for path in paths)]
    for write in writers:
        try:
            write()
        except InputError as error:
            failures.append(str(error))
    if failures:
        raise InputError("\n".join(failures))


def print_report(report: Report, written: Iterable[Path], most_rows: int = MOST_ROWS_SHOWN) -> None:
    blocks = ["\n".join((f"{report.title}: {report.headline}", *report.notes))]
    blocks += (_listing_text(report, listing.on_screen(), most_rows) for listing in report.listings if listing.rows)
    blocks.append("\n".join(f"Wrote {path}" for path in written))
    print("\n\n".join(filter(None, blocks)))


def _listing_text(report: Report, listing: Listing, most_rows: int) -> str:
    rows = [[field.title for field in listing.fields]]
    for row in listing.rows[:most_rows]:
        rows.append(
            [text_of(report.project, each.kind, value) for each, value in zip(listing.fields, row, strict=True)]
        )
    for column, field in enumerate(listing.fields):
        if not field.is_figure:
            width = max(len(row[column]) for row in rows)
            for cells in rows:
                cells[column] = cells[column].ljust(width)
    hidden = len(listing.rows) - most_rows
    return f"{listing.name}\n{table(rows, text_columns=0)}" + (f"\n  and {hidden:,} more" if hidden > 0 else "")
