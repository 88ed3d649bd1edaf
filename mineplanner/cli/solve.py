"""`mineplanner solve`: plans a project, writes the schedule and sums it up."""

import argparse
from pathlib import Path

from mineplanner.cli.console import Status, interruptible, tell
from mineplanner.cli.export import add_output_arguments, check_outputs, write_outputs
from mineplanner.cli.outputs import require_not_inputs
from mineplanner.cli.search_options import add_search_arguments, search_options, search_with_progress, with_weights
from mineplanner.cli.summary import describe_plan, describe_search
from mineplanner.files.project_file import load_project
from mineplanner.model.problems import InputError, errors_among
from mineplanner.model.readiness import find_problems


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("project", metavar="PROJECT", type=Path, help="a .mineplan file")
    add_output_arguments(parser)
    add_search_arguments(parser)


def run(args: argparse.Namespace) -> int:
    require_not_inputs(args.output, args.project)
    project = with_weights(load_project(args.project), args)
    problems = find_problems(project)
    if errors := errors_among(problems):
        raise InputError(errors, args.project)
    check_outputs(project, args)
    for line in str(InputError(problems)).splitlines():
        tell(f"warning: {line}")
    with interruptible() as cancel:
        result = search_with_progress(project, search_options(args), cancel)
        stopped = cancel.is_set()
        # Files come before words, since whoever reads the output may have gone.
        write_outputs(project, result.schedule, args)
    print(describe_plan(project, result.schedule))
    print(f"\n{describe_search(result, stopped=stopped)}")
    for path in args.output:
        print(f"Wrote {path}")
    return Status.DONE if result.schedule.admissible else Status.LATE
