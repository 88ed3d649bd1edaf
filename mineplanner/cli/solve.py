"""`mineplanner solve`: plans a project, writes the schedule and sums it up."""

import argparse
import dataclasses
import math
import threading
from pathlib import Path
from typing import TYPE_CHECKING

from msgspec.structs import replace

from mineplanner.cli import flags
from mineplanner.cli.console import Status, flush, interruptible, print_stderr, progress_bar, warn
from mineplanner.cli.outputs import add_output_arguments, check_outputs, write_outputs
from mineplanner.cli.overwriting import (
    require_distinct,
    require_not_inputs,
    require_project_target,
    save_keeping_backup,
)
from mineplanner.cli.search_options import (
    RETIME,
    add_search_arguments,
    announce_compile,
    project_to_search,
    search_options,
    search_with_progress,
)
from mineplanner.cli.summary import describe_given, describe_plan, describe_preferences, describe_search
from mineplanner.model.problems import InputError
from mineplanner.model.project import Project, with_saved_plan
from mineplanner.model.readiness import require_plannable
from mineplanner.model.schedule import Schedule
from mineplanner.search.options import SearchOptions

if TYPE_CHECKING:
    from mineplanner.files.given_plan import GivenPlan

PLAN_NAME = "Solved"
REMEDIES_SHARE = 0.25
MAX_REMEDY_SECONDS = 5.0
MAX_REMEDY_TRAJECTORIES = 200


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_project_argument(parser)
    add_output_arguments(parser)
    saved = "write the project with the plan and the learned criterion; it may be PROJECT itself"
    parser.add_argument("--save-project", metavar="FILE", type=Path, help=saved)
    add_search_arguments(parser, with_start_plan=True)


def run(args: argparse.Namespace) -> int:
    if args.method == RETIME and args.given is None:
        raise InputError(f"--method {RETIME} needs the plan to re-time: give it with --from PLAN")
    require_not_inputs(args.output, args.project, args.given)
    if args.save_project:
        require_distinct(args.output, [args.save_project])
        require_project_target(args.save_project)
    project = project_to_search(args)
    require_plannable(project, args.project)
    check_outputs(project, args)
    given = _read_given_plan(project, args.given) if args.given else None
    options = dataclasses.replace(search_options(args), start_from=given.schedule if given else None)
    with interruptible() as cancel:
        if given and args.method == RETIME:
            schedule, ending = given.schedule, "The plan was re-timed, with no search."
        else:
            result = search_with_progress(project, options, cancel)
            project = replace(project, criterion=result.criterion)
            schedule, ending = result.schedule, describe_search(result, stopped=cancel.is_set())
            ending += f"\n{given.saving(project, schedule)}" if given else ""
        blocks = (
            describe_given(project, given) if given else "",
            describe_plan(project, schedule),
            describe_preferences(project, schedule),
            ending,
        )
        summary = "\n\n".join(filter(None, blocks))
        try:
            # Files come before words, since whoever reads the output may have gone.
            _write(project, schedule, args)
        finally:
            print(summary)
        for path in filter(None, (*args.output, args.save_project)):
            print(f"Wrote {path}")
        if schedule.admissible:
            return Status.DONE
        flush()
        if args.method != "auto":
            cancel.set()
        print(f"\n{_diagnosis_text(project, schedule, options, cancel)}")
    return Status.LATE


def _write(project: Project, schedule: Schedule, args: argparse.Namespace) -> None:
    try:
        write_outputs(project, schedule, args.output, args)
    finally:
        if args.save_project:
            planned = with_saved_plan(project, PLAN_NAME, schedule)
            if note := save_keeping_backup(planned, args.save_project, made_from=args.project):
                print_stderr(note)


def _read_given_plan(project: Project, path: Path) -> "GivenPlan":
    announce_compile()
    from mineplanner.files.given_plan import read_given_plan

    given = read_given_plan(project, path)
    warn(given.warnings)
    return given


def _diagnosis_text(project: Project, schedule: Schedule, options: SearchOptions, cancel: threading.Event) -> str:
    """Return why the plan is late, and what would help. Remedies take short searches, unless `cancel` is set."""
    from mineplanner.search.diagnosis import diagnose

    seconds = min(MAX_REMEDY_SECONDS, (options.time_limit or math.inf) * REMEDIES_SHARE)
    iterations = min(MAX_REMEDY_TRAJECTORIES, options.iterations or MAX_REMEDY_TRAJECTORIES)
    budget = dataclasses.replace(options, time_limit=seconds, iterations=iterations, start_from=None)
    with progress_bar() as show:
        show(0.0, "trying what would help")
        return "\n".join(diagnose(project, schedule, budget, cancel=cancel).lines())
