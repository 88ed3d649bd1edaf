"""`mineplanner fleet`: plans every mix of machines."""

import argparse
import dataclasses
import re

from mineplanner.cli import flags
from mineplanner.cli.console import Status
from mineplanner.cli.search_options import add_search_arguments, announce_compile, project_to_search, search_options
from mineplanner.cli.study_common import (
    add_study_output_argument,
    check_study_outputs,
    print_study,
    study_runner,
    write_study_files,
)
from mineplanner.model.problems import InputError, quoted
from mineplanner.model.values import Money
from mineplanner.studies.fleet_report import fleet_report
from mineplanner.studies.fleet_study import MAX_MIXES, Ranges, compare_fleets
from mineplanner.studies.starting_plan import last_saved_plan


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_project_argument(parser)
    vary = "the numbers of machines of a type to try, such as roadheader=1..3; once for each type"
    parser.add_argument("--vary", metavar="TYPE=MIN..MAX", type=_range, action="append", required=True, help=vary)
    bring = "what it costs to bring one machine of a type to the mine; may be repeated (default: nothing)"
    price = flags.named(flags.number(Money))
    parser.add_argument("--bring-in", metavar="TYPE=COST", type=price, action="append", default=[], help=bring)
    add_study_output_argument(parser, "-o", "--output")
    limits = "The limits are for each mix; with neither, its time grows with the mine. Each worker plans one mix."
    add_search_arguments(parser, limits)


def run(args: argparse.Namespace) -> int:
    check_study_outputs(args.reports, args.project)
    project, ranges = project_to_search(args), _ranges(args.vary)
    options = dataclasses.replace(search_options(args), start_from=last_saved_plan(project))
    announce_compile()
    with study_runner("planning each mix", args.project) as runner:
        study = compare_fleets(project, ranges, options, runner, dict(args.bring_in))
    report = fleet_report(study)
    write_study_files(report, args.reports)
    print_study(report, args.reports, MAX_MIXES)
    return Status.DONE if study.cheapest else Status.LATE


def _range(text: str) -> tuple[str, tuple[int, int]]:
    if not (match := re.fullmatch(r"\s*(.+?)\s*=\s*([0-9]{1,9})\s*(?:\.\.\s*([0-9]{1,9})\s*)?", text)):
        raise flags.bad_value("TYPE=MIN..MAX, such as roadheader=1..3", text)
    return match[1], (int(match[2]), int(match[3] or match[2]))


def _ranges(varied: list[tuple[str, tuple[int, int]]]) -> Ranges:
    names = [name for name, _ in varied]
    if twice := next((name for name in names if names.count(name) > 1), None):
        raise InputError(f"--vary names {quoted(twice)} twice; give one range for each type")
    return dict(varied)
