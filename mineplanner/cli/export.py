"""`mineplanner export`: writes a schedule, or the mine alone, without planning."""

import argparse
from pathlib import Path

from mineplanner.cli import flags
from mineplanner.cli.console import Status
from mineplanner.cli.outputs import add_output_arguments, check_outputs, write_outputs
from mineplanner.cli.overwriting import require_not_inputs
from mineplanner.files.project_file import load_project
from mineplanner.files.schedule_file import load_valid_schedule
from mineplanner.model.wording import punctuality


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_project_argument(parser)
    schedule = "a schedule of it, as .json; without one, the mine alone is written"
    parser.add_argument("schedule", metavar="SCHEDULE", type=Path, nargs="?", help=schedule)
    add_output_arguments(parser, required=True)


def run(args: argparse.Namespace) -> int:
    require_not_inputs(args.output, args.project, args.schedule)
    project = load_project(args.project)
    check_outputs(project, args, planned=args.schedule is not None)
    schedule = load_valid_schedule(project, args.schedule) if args.schedule else None
    write_outputs(project, schedule, args.output, args)
    print("\n".join(f"Wrote {path}" for path in args.output))
    if schedule and not schedule.admissible:
        print(f"The plan is {punctuality(project, schedule)}.")
        return Status.LATE
    return Status.DONE
