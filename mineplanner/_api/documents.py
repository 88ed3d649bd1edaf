"""Opening, importing, checking and saving. Whatever is built in code gets the checks that a file gets."""

import dataclasses
import threading
from pathlib import Path
from typing import Any

from mineplanner._api.arguments import (
    OnUpdate,
    Update,
    checked,
    notify,
    require_project,
    validated_project,
    validated_schedule,
)
from mineplanner.files import schedule_file
from mineplanner.files.exporting.checked_plan import CheckedPlan
from mineplanner.files.importing.import_report import ImportReport, Note
from mineplanner.files.importing.options import CHOICES, ImportOptions
from mineplanner.files.project_file import load_project, save_project
from mineplanner.files.storage import StrPath
from mineplanner.model.checker import find_faults
from mineplanner.model.problems import InputError, Problem, did_you_mean, errors_among, listed, quoted
from mineplanner.model.project import Project
from mineplanner.model.readiness import find_problems
from mineplanner.model.schedule import Schedule


@dataclasses.dataclass(frozen=True, kw_only=True)
class ImportResult:
    """The imported `project`, with `notes` on all that was guessed, corrected or skipped, and any warnings."""

    project: Project = dataclasses.field(repr=False)
    notes: tuple[str, ...]


def load(path: StrPath) -> Project:
    """Open a `.mineplan` file, even a half-drawn one. Raises `InputError` with all that is wrong in it."""
    return load_project(path)


def save(project: Project, path: StrPath) -> None:
    """Write a `.mineplan` file. If that fails, it raises `InputError` and leaves the old file whole."""
    require_project(project)
    save_project(project, path)


def load_schedule(project: Project, path: StrPath) -> Schedule:
    """Open a schedule file of this project as it is written. Use `check` to see whether it keeps the rules."""
    return schedule_file.load_schedule(validated_project(project), path)


def check(project: Project, schedule: Schedule | None = None) -> list[Problem]:
    """Return a project's errors, impossible dates and warnings, or with a schedule, the rules that this breaks.

    Being late breaks no rule; see `Schedule.admissible`. Of a plan with a record of progress, only the rest is judged.
    """
    try:
        project = validated_project(project)
        if schedule is not None:
            schedule = validated_schedule(schedule)
            if schedule.status is None:
                return find_faults(project, schedule)
            CheckedPlan(project, schedule)
            return []
    except InputError as error:
        return list(error.problems)
    problems = find_problems(project)
    if errors_among(problems):
        return problems
    from mineplanner.search.diagnosis import proved_impossible

    return [*proved_impossible(project), *problems]


def import_files(
    *paths: StrPath,
    into: Project | None = None,
    on_progress: OnUpdate | None = None,
    cancel: threading.Event | None = None,
    **choices: Any,
) -> ImportResult:
    """Build a project from drawings and tables, or merge them `into` an existing one.

    The `choices` are the flags of `mineplanner import`, such as `units="ft"`. A flag that may be repeated takes a list,
    as in `layer=["Drives"]`, and one of the form NAME=VALUE takes a dictionary, as in `column={"due": "Deadline"}`.

    A bad file, or a question that only a choice can answer, raises `InputError`. Setting `cancel` raises
    `CancelledError`.
    """
    from mineplanner.files.importing.importer import Importer

    if not paths:
        raise InputError("there is no file to import")
    options = ImportOptions(**dict(_option(keyword, value) for keyword, value in choices.items() if value is not None))
    report = ImportReport(lambda fraction, stage: notify(on_progress, Update(stage, fraction)), cancel)
    preview = Importer([Path(path) for path in paths]).preview(options, into and validated_project(into), report)
    if (project := preview.ready_project) is None:
        raise InputError(Problem(_with_answer(note, report)) for note in report.obstacles)
    return ImportResult(
        project=project, notes=tuple(f"{each.kind}: {each.text}" for each in dict.fromkeys(report.notes))
    )


def _keyword(option: str) -> str:
    return CHOICES[option].flag.removeprefix("--").replace("-", "_")


def _option(keyword: str, value: Any) -> tuple[str, Any]:
    """Return a keyword as a field of `ImportOptions` and its value, which is checked as the flag's would be."""
    options = {_keyword(option): option for option in CHOICES}
    if keyword not in options:
        raise InputError(f"there is no choice {quoted(keyword)}{did_you_mean(keyword, options)}")
    choice = CHOICES[option := options[keyword]]
    kind: Any = choice.kind or str
    if choice.default is False:
        kind = bool
    elif choice.repeated:
        kind, value = tuple[str, ...], [value] if isinstance(value, str) else value
    elif isinstance(choice.default, dict):
        kind = dict[str, kind]
    value = checked(keyword, value, kind)
    if choice.values and not choice.metavar and value not in choice.values:
        values = listed(choice.values, len(choice.values))
        raise InputError(f"{quoted(keyword)} must be one of {values}, not {quoted(value)}")
    try:
        return option, dict(choice.read(f"{key}={text}") for key, text in value.items()) if choice.read else value
    except ValueError as error:
        raise InputError(f"{quoted(keyword)} {error}") from None


def _with_answer(note: Note, report: ImportReport) -> str:
    """Return the text of an import's question, with the keyword that answers it."""
    if note.option not in CHOICES:
        return f"{note.text} (answer with {note.option}=)" if note.option else note.text
    values = report.offers.get((note.option, note.key), CHOICES[note.option]).values
    answer = " or ".join(map(repr, values)) or "…"
    return f"{note.text} (answer with {_keyword(note.option)}={f'{{{note.key!r}: {answer}}}' if note.key else answer})"
