"""What the three studies' commands share: their files, their progress bar and their tables in the terminal."""

import argparse
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from mineplanner.cli import console
from mineplanner.cli.outputs import require_not_inputs
from mineplanner.cli.summary import table
from mineplanner.model.problems import InputError
from mineplanner.studies.jobs import Runner
from mineplanner.studies.report import FORMATS, Listing, Report, require_report_path, text_of, write_report

MOST_ROWS_SHOWN = 15


def add_report_argument(parser: argparse.ArgumentParser, *names: str) -> None:
    words = f"a file for the table or the chart, as its extension says ({', '.join(FORMATS)}); may be repeated"
    parser.add_argument(*names, dest="reports", metavar="FILE", type=Path, action="append", default=[], help=words)


def check_reports(paths: Iterable[Path], *inputs: Path) -> None:
    for path in paths:
        require_not_inputs([path], *inputs)
        require_report_path(path)


@contextmanager
def running(words: str, source: Path) -> Iterator[Runner]:
    """With a progress bar and Ctrl+C. A complaint that names no file is about `source`."""
    with console.interruptible() as cancel, console.progress_bar() as show:
        try:
            yield Runner(on_progress=lambda fraction: show(fraction, words), cancel=cancel)
        except InputError as error:
            raise type(error)(error.problems, error.source or source) from None


def write_reports(report: Report, paths: Iterable[Path]) -> None:
    for path in paths:
        write_report(report, path)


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
