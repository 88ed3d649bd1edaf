"""`mineplanner import`: builds a project from drawings and tables."""

import argparse
from dataclasses import fields
from pathlib import Path
from typing import Any, get_args

from mineplanner.cli import flags
from mineplanner.cli.console import Status, interruptible, progress_bar, tell
from mineplanner.cli.outputs import require_not_inputs
from mineplanner.files.importing import options as choices
from mineplanner.files.importing.options import ImportOptions
from mineplanner.files.importing.report import Note, NoteKind, Report
from mineplanner.files.importing.summary import counts_text, size_text
from mineplanner.files.importing.tables.vocabulary import FIELD_NAMES
from mineplanner.files.project_file import load_project, save_project
from mineplanner.files.storage import require_writable
from mineplanner.model.problems import abridged, did_you_mean

# The flags that are given once for each value; any other is named like its option.
REPEATED_FLAGS = {"layers": "--layer", "driven_layers": "--driven-layer", "sheets": "--sheet", "columns": "--column"}
ANSWERS = {
    "columns": "--column FIELD=HEADER, or --sheet NAME=ignore",
    "into": "--into PROJECT, or name the columns with --column from=HEADER --column to=HEADER",
    "decimal": "--decimal point or --decimal comma",
    "date_order": "--date-order dmy or --date-order mdy",
    "start": "--start YYYY-MM-DD",
    "bad_rows": "--bad-rows skip (leave those rows out) or --bad-rows blank (only their bad cells), or mend the file",
}
SECTIONS: dict[NoteKind, str] = {
    "guessed": "Guessed",
    "corrected": "Corrected",
    "skipped": "Skipped",
    "warning": "Warnings",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", metavar="FILE", nargs="+", type=Path, help="DXF, GeoJSON, CSV, TSV, TXT, XLSX, XLS or ODS")
    add("-o", "--output", metavar="PROJECT", type=Path, required=True, help="the .mineplan file to write")
    add("--into", metavar="PROJECT", type=Path, help="merge into this project, which may also be the output")
    add("--units", choices=(*choices.UNITS, choices.DEGREES), type=str.lower, help="overrides a drawing's own")
    tolerance = flags.number_within(float, 0, choices.MAX_TOLERANCE, "metres")
    add("--tolerance", metavar="M", type=tolerance, help=f"ends this near meet (default {choices.DEFAULT_TOLERANCE} m)")
    add("--access", metavar="ID", action="append", help="a crossing that is a shaft or portal; may be repeated")
    add("--largest-part", action="store_true", help="leave out the parts that are not connected to the rest")

    add = parser.add_argument_group("drawings").add_argument
    add("--layer", dest="layers", metavar="NAME", action="append", help="read only these (default: those shown)")
    add("--driven-layer", dest="driven_layers", metavar="NAME", action="append", help="its headings exist already")
    add("--keep-lines", action="store_true", help="do not join the lines that continue each other into one heading")

    add = parser.add_argument_group("tables").add_argument
    kinds = ", ".join(get_args(choices.TableKind))
    add("--sheet", dest="sheets", metavar="NAME=KIND", action="append", type=_sheet, help=f"it holds: {kinds}")
    column_help = "read a field, such as from, to, length or due, from this column; with no header, from none"
    add("--column", dest="columns", metavar="[SHEET:]FIELD=HEADER", action="append", type=_column, help=column_help)
    add("--encoding", metavar="NAME", help="of text files, such as cp1250 or gbk")
    add("--decimal", choices=get_args(choices.DecimalSign), help="the decimal sign, where 1,250 could mean either")
    add("--date-order", choices=get_args(choices.DateOrder), help="whether 03/04/2026 is day first or month first")
    add("--start", metavar="DATE", type=flags.date, help="the first day of work, which dates in a table need")
    add("--bad-rows", choices=get_args(choices.BadRows), help="leave out the bad rows, or only their bad cells")
    add("--same-ids", choices=get_args(choices.SameIds), help="when merging, what an id that both have does")


def run(args: argparse.Namespace) -> int:
    from mineplanner.files.importing.pipeline import Importer  # slow to import, and --help must be quick

    require_not_inputs([args.output], *args.files)
    require_writable(args.output)
    into = load_project(args.into) if args.into else None
    with interruptible() as cancel, progress_bar() as show:
        preview = Importer(args.files).preview(_options(args), into, Report(show, cancel))
    if (project := preview.ready_project) is None:
        _explain(preview.report.obstacles)
        return Status.BAD_INPUT
    save_project(project, args.output)
    print(f"{args.output}: {counts_text(project)}\nSize: {size_text(project)}")
    if len(layers := [layer for layer in preview.report.layers if layer.chosen]) > 1:
        print(f"Layers: {', '.join(f'{layer.name} ({layer.lines:,})' for layer in layers)}")
    for kind, title in SECTIONS.items():
        if notes := preview.report.of_kind(kind):
            print(f"\n{title}:", *map(_with_flag, notes), sep="\n  ")
    return Status.DONE


def flag_for(option: str) -> str:
    return REPEATED_FLAGS.get(option, f"--{option.replace('_', '-')}")


def _options(args: argparse.Namespace) -> ImportOptions:
    given: dict[str, Any] = {}
    for name in (field.name for field in fields(ImportOptions)):
        if isinstance(value := getattr(args, name), list):
            given[name] = dict(value) if name in ("sheets", "columns") else tuple(value)
        elif value is not None:
            given[name] = value
    return ImportOptions(**given)


def _explain(obstacles: list[Note]) -> None:
    for option in dict.fromkeys(note.option for note in obstacles):
        tell("\n".join(abridged([note.text for note in obstacles if note.option == option])))
        if option:
            tell(f"  Answer with {ANSWERS.get(option, flag_for(option))}.")


def _with_flag(note: Note) -> str:
    return f"{note.text} [{flag_for(note.option)}]" if note.option else note.text


def _sheet(text: str) -> tuple[str, str]:
    name, _, kind = text.rpartition("=")
    if not name or kind not in get_args(choices.TableKind):
        raise flags.refusal(f"NAME=KIND, with one of {', '.join(get_args(choices.TableKind))}", text)
    return name, kind


def _column(text: str) -> tuple[tuple[str, str], str]:
    place, equals, header = text.partition("=")
    sheet, _, field = place.rpartition(":")
    known = {name for names in FIELD_NAMES.values() for name in names}
    if not equals or field.lower() not in known:
        hint = did_you_mean(field, known, cutoff=0) if equals else ""
        raise flags.refusal("FIELD=HEADER with a known field", text, hint)
    return (sheet, field.lower()), header
