"""`mineplanner check`: a project's problems, or the verdict on a schedule."""

import argparse
from pathlib import Path

from mineplanner import check
from mineplanner.charts.labels import progress_warning
from mineplanner.cli import flags
from mineplanner.cli.console import Status, warn
from mineplanner.cli.summary import describe_mine, describe_plan
from mineplanner.files.project_file import load_project
from mineplanner.files.schedule_file import load_schedule
from mineplanner.model.checker import find_faults
from mineplanner.model.plausibility import standing_warnings
from mineplanner.model.problems import InputError, Problem, abridged, errors_among, grouped
from mineplanner.model.project import Project
from mineplanner.model.wording import counted


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_project_argument(parser)
    parser.add_argument("schedule", metavar="SCHEDULE", type=Path, nargs="?", help="a schedule of it, as .json")


def run(args: argparse.Namespace) -> int:
    project = load_project(args.project)
    return _check_schedule(project, args.schedule) if args.schedule else _check_project(project, args.project)


def _check_project(project: Project, path: Path) -> Status:
    problems = check(project)
    if errors := errors_among(problems):
        warn(problem for problem in grouped(problems) if problem.severity == "warning")
        raise InputError(errors, path)
    print(describe_mine(project))
    _print_problems(grouped(problems))
    if any(problem.severity == "impossible" for problem in problems):
        print("It can be planned, but no plan meets all its due dates. `mineplanner solve` tries what would help.")
        return Status.LATE
    print(f"It can be planned, with {counted(len(problems), 'warning')}." if problems else "No problems found.")
    return Status.DONE


def _check_schedule(project: Project, path: Path) -> Status:
    schedule = load_schedule(project, path)
    warn(standing_warnings(project))
    if faults := find_faults(project, schedule):
        print(f"{path} is NOT a valid schedule of this project: {counted(len(faults), 'fault')}.")
        _print_problems(faults)
        return Status.BREAKS_A_RULE
    warn(filter(None, [progress_warning(project, schedule)]))
    print(describe_plan(project, schedule))
    print(f"\n{path} keeps every rule{'' if schedule.admissible else ', but is late'}.")
    return Status.DONE if schedule.admissible else Status.LATE


def _print_problems(problems: list[Problem]) -> None:
    for line in abridged([f"{problem.severity}: {problem}" for problem in problems]):
        print(f"  {line}")
