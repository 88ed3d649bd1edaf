"""`mineplanner solve`: plans a project, writes the schedule and sums it up."""

import argparse
import dataclasses
import math
import threading

from mineplanner.cli import flags
from mineplanner.cli.console import Status, flush, interruptible, progress_bar
from mineplanner.cli.outputs import add_output_arguments, check_outputs, require_not_inputs, write_outputs
from mineplanner.cli.search_options import add_search_arguments, project_to_search, search_options, search_with_progress
from mineplanner.cli.summary import describe_plan, describe_search
from mineplanner.model.project import Project
from mineplanner.model.readiness import require_plannable
from mineplanner.model.schedule import Schedule
from mineplanner.search.options import SearchOptions

REMEDIES_SHARE = 0.25
MOST_SECONDS_FOR_REMEDIES = 5.0
MOST_TRAJECTORIES_FOR_A_REMEDY = 200


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_project_argument(parser)
    add_output_arguments(parser)
    add_search_arguments(parser)


def run(args: argparse.Namespace) -> int:
    require_not_inputs(args.output, args.project)
    project = project_to_search(args)
    require_plannable(project, args.project)
    check_outputs(project, args)
    options = search_options(args)
    with interruptible() as cancel:
        result = search_with_progress(project, options, cancel)
        summary = f"{describe_plan(project, result.schedule)}\n\n{describe_search(result, stopped=cancel.is_set())}"
        try:
            # Files come before words, since whoever reads the output may have gone.
            write_outputs(project, result.schedule, args)
        finally:
            print(summary)
        for path in args.output:
            print(f"Wrote {path}")
        if result.schedule.admissible:
            return Status.DONE
        flush()
        print(f"\n{_why_late(project, result.schedule, options, cancel)}")
    return Status.LATE


def _why_late(project: Project, schedule: Schedule, options: SearchOptions, cancel: threading.Event) -> str:
    """Remedies take further searches. They get a little more time, and only where the whole search was asked for."""
    from mineplanner.search.diagnosis import diagnose

    if options.method != "auto":
        cancel.set()
    seconds = min(MOST_SECONDS_FOR_REMEDIES, (options.time_limit or math.inf) * REMEDIES_SHARE)
    iterations = min(MOST_TRAJECTORIES_FOR_A_REMEDY, options.iterations or MOST_TRAJECTORIES_FOR_A_REMEDY)
    budget = dataclasses.replace(options, time_limit=seconds, iterations=iterations)
    with progress_bar() as show:
        show(0.0, "trying what would help")
        return "\n".join(diagnose(project, schedule, budget, cancel=cancel).lines())
