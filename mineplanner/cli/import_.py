"""`mineplanner import`: builds a project from drawings and tables."""

import argparse
import datetime as dt
from collections.abc import Callable
from pathlib import Path
from typing import Any

from mineplanner.cli import flags
from mineplanner.cli.console import Status, interruptible, print_stderr, progress_bar
from mineplanner.cli.overwriting import require_not_inputs, require_project_target, save_keeping_backup
from mineplanner.files.importing.formats import DRAWING_FORMATS, TABLE_FORMATS
from mineplanner.files.importing.import_report import ImportReport, Note, NoteKind, counts_text, layers_text, size_text
from mineplanner.files.importing.options import (
    CHOICES,
    Choice,
    DrawingOptions,
    ImportOptions,
    NetworkOptions,
    TableOptions,
    choices_of,
)
from mineplanner.files.project_file import load_project
from mineplanner.model.continuation import Continuation
from mineplanner.model.problems import InputError, abridged, quoted
from mineplanner.model.project import Project, with_saved_plan
from mineplanner.model.wording import cost_difference, end_text, money, punctuality

INTO_ANSWER = "--into PROJECT, or name the columns with --column from=HEADER --column to=HEADER"
SECTIONS: dict[NoteKind, str] = {
    "revised": "Revised",
    "guessed": "Guessed",
    "corrected": "Corrected",
    "skipped": "Skipped",
    "warning": "Warnings",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", metavar="FILE", nargs="+", type=Path, help=f"{DRAWING_FORMATS}, {TABLE_FORMATS}")
    add("-o", "--output", metavar="PROJECT", type=Path, required=True, help="the .mineplan file to write")
    add("--into", metavar="PROJECT", type=Path, help="merge into this project, which may also be the output")
    groups = {
        NetworkOptions: add,
        DrawingOptions: parser.add_argument_group("drawings").add_argument,
        TableOptions: parser.add_argument_group("tables").add_argument,
    }
    for options, add_to_group in groups.items():
        for option, choice in choices_of(options).items():
            add_to_group(choice.flag, dest=option, help=choice.help.replace("%", "%%"), **_argument(choice))


def run(args: argparse.Namespace) -> int:
    from mineplanner.files.importing.importer import Importer

    require_not_inputs([args.output], *args.files)
    require_project_target(args.output)
    into = load_project(args.into) if args.into else None
    with interruptible() as cancel, progress_bar() as show:
        preview = Importer(args.files).preview(_options(args), into, ImportReport(show, cancel))
    if (project := preview.ready_project) is None:
        _print_obstacles(preview.report)
        return Status.BAD_INPUT
    retiming = ""
    if into and into.plans and args.revise:
        project, retiming = _with_plan_retimed(project, into)
    backup = save_keeping_backup(project, args.output, made_from=args.into)
    print(f"{args.output}: {counts_text(project)}\nSize: {size_text(project)}")
    if backup:
        print(backup)
    if len(layers := [layer for layer in preview.report.layers if layer.chosen]) > 1:
        print(f"Layers: {layers_text(layers)}")
    for kind, title in SECTIONS.items():
        if notes := preview.report.of_kind(kind):
            print(f"\n{title}:", *map(_with_flag, notes), sep="\n  ")
    if retiming:
        print(f"\n{retiming}")
    return Status.DONE


def _with_plan_retimed(project: Project, before: Project) -> tuple[Project, str]:
    """Return the revised project with its last plan re-timed under the same name, and what that plan now comes to."""
    from mineplanner.search.retiming import retime  # loads Numba

    name, old = before.plans[-1].name, before.plans[-1].schedule
    try:
        rest = Continuation(project, old)
        plan = rest.joined(retime(rest.remainder, rest.plan, Continuation(before, old).remainder))
    except InputError as error:
        return project, f"The plan {quoted(name)} cannot be re-timed yet: {error.problems[0]}"
    cost = money(plan.cost.total, project.currency)
    change = cost_difference(plan.cost.total - old.cost.total, project.currency)
    figures = f"{punctuality(rest.project, plan)}; ends {end_text(project, plan.makespan)}; {cost} ({change})"
    return with_saved_plan(project, name, plan), f"The plan {quoted(name)} is re-timed: {figures}"


def _argument(choice: Choice) -> dict[str, Any]:
    """Return how argparse is to read the choice's flag."""
    if choice.default is False:
        return {"action": "store_true"}
    has_keys = isinstance(choice.default, dict)
    argument: dict[str, Any] = {"metavar": choice.metavar, "action": "append" if has_keys or choice.repeated else None}
    if choice.values and not choice.metavar:
        return {**argument, "choices": tuple(choice.values), "type": str.lower}
    read: Callable[[str], Any] = str
    if choice.kind:
        read = flags.date if choice.kind is dt.date else flags.number(choice.kind)
    if choice.read:
        return {**argument, "type": _argparse_type(choice.read)}
    return {**argument, "type": flags.named(read) if has_keys else read}


def _argparse_type(read: Callable[[str], Any]) -> Callable[[str], Any]:
    def parse(text: str) -> Any:
        try:
            return read(text)
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return parse


def _options(args: argparse.Namespace) -> ImportOptions:
    given: dict[str, Any] = {}
    for option, choice in CHOICES.items():
        if isinstance(value := getattr(args, option), list):
            given[option] = tuple(value) if choice.repeated else dict(value)
        elif value is not None:
            given[option] = value
    return ImportOptions(**given)


def _print_obstacles(report: ImportReport) -> None:
    """Print what stopped the import, with the flags that would answer each question."""
    for option, key in dict.fromkeys((note.option, note.key) for note in report.obstacles):
        print_stderr(
            "\n".join(abridged([note.text for note in report.obstacles if (note.option, note.key) == (option, key)]))
        )
        if option == "into":
            print_stderr(f"  Answer with {INTO_ANSWER}.")
        elif option:
            values = report.offers.get((option, key), CHOICES[option]).values
            print_stderr(f"  Answer with {CHOICES[option].answer_for(values, key)}.")


def _with_flag(note: Note) -> str:
    return f"{note.text} [{CHOICES[note.option].flag}]" if note.option in CHOICES else note.text
