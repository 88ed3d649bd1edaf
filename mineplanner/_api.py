"""The functions that `mineplanner` offers. Whatever is built in code gets the checks that a file gets."""

import datetime as dt
import threading
from collections.abc import Mapping
from typing import Literal

from mineplanner.files import exporting, schedule_file
from mineplanner.files.decoding import decode, plain_data
from mineplanner.files.project_file import load_project, save_project, validated
from mineplanner.files.storage import StrPath
from mineplanner.model.calendar import Calendar as Calendar
from mineplanner.model.criterion import Weight
from mineplanner.model.fleet import Machine as Machine
from mineplanner.model.fleet import MachineType as MachineType
from mineplanner.model.fleet import TransportRates as TransportRates
from mineplanner.model.network import Crossing as Crossing
from mineplanner.model.network import Heading as Heading
from mineplanner.model.problems import InputError as InputError
from mineplanner.model.problems import Problem as Problem
from mineplanner.model.problems import errors_among
from mineplanner.model.project import Project as Project
from mineplanner.model.readiness import find_problems
from mineplanner.model.rules import find_faults
from mineplanner.model.schedule import Cost as Cost
from mineplanner.model.schedule import Drive as Drive
from mineplanner.model.schedule import Schedule as Schedule
from mineplanner.model.schedule import Transport as Transport
from mineplanner.model.values import Iterations, Record, Seconds, Seed, Workers
from mineplanner.search.options import Method, SearchOptions


class _Request(Record, frozen=True):
    method: Method
    time_limit: Seconds | None
    iterations: Iterations | None
    seed: Seed
    workers: Workers | None
    weights: dict[str, Weight]


def load(path: StrPath) -> Project:
    """Opens a `.mineplan` file, even a half-drawn one. Raises `InputError` with all that is wrong in it."""
    return load_project(path)


def save(project: Project, path: StrPath) -> None:
    """Writes a `.mineplan` file. On failure it raises `InputError`, and the old file is whole."""
    save_project(project, path)


def load_schedule(project: Project, path: StrPath) -> Schedule:
    """Opens a schedule file of this project as it is written; `check` says whether it keeps the rules."""
    return schedule_file.load_schedule(validated(project), path)


def solve(
    project: Project,
    *,
    method: Method = "auto",
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    weights: Mapping[str, float] | None = None,
    cancel: threading.Event | None = None,
) -> Schedule:
    """The cheapest on-time schedule found, or else the least late one, which has `admissible` false.

    The options are those of `mineplanner solve`; `weights` are set and locked. Setting `cancel` from another thread
    ends the search with its best so far. Raises `InputError` for a bad option or a project that cannot be planned.
    """
    given = _Request(method, time_limit, iterations, seed, workers, dict(weights or {}))
    asked = decode(plain_data(given), _Request, "solve")
    project = validated(validated(project).with_locked_weights(asked.weights))
    from mineplanner.search.solver import solve as search

    options = SearchOptions(
        method=asked.method,
        time_limit=asked.time_limit,
        iterations=asked.iterations,
        seed=asked.seed,
        workers=asked.workers,
    )
    return search(project, options, cancel=cancel).schedule


def check(project: Project, schedule: Schedule | None = None) -> list[Problem]:
    """A project's errors, impossible dates and warnings; or, given a schedule, the rules that it breaks.

    Being late breaks no rule: see `Schedule.admissible`.
    """
    try:
        project = validated(project)
        if schedule is not None:
            return find_faults(project, decode(plain_data(schedule), Schedule, ""))
    except InputError as error:
        return list(error.problems)
    problems = find_problems(project)
    if errors_among(problems):
        return problems
    from mineplanner.search.diagnosis import proved_impossible

    return [*proved_impossible(project), *problems]


def export(
    project: Project,
    schedule: Schedule | None,
    path: StrPath,
    *,
    view: Literal["gantt", "map", "3d"] | None = None,
    start: dt.date | None = None,
    full: bool = False,
) -> list[str]:
    """Writes a schedule, or with None the mine alone, in the format that the extension names. Returns any warnings.

    The options are those of `mineplanner export`. A schedule that breaks a rule raises `InputError`.
    """
    project = validated(project)
    # One that begins with a record of progress is judged by its remainder, when it is written.
    if schedule is not None and schedule.status is None and (faults := check(project, schedule)):
        raise InputError(faults, "the schedule")
    return exporting.export(project, schedule, path, view=view, start=start, full=full)
