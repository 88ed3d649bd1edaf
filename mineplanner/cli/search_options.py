"""The flags of every command that searches, and a search with a progress bar."""

import argparse
import threading
from pathlib import Path
from typing import get_args

from msgspec.structs import replace

from mineplanner.cli import console, flags
from mineplanner.files.project_file import load_project
from mineplanner.model import wording
from mineplanner.model.criterion import MAX_WEIGHT, TERM_NAMES, Weight
from mineplanner.model.problems import did_you_mean, grouped, quoted
from mineplanner.model.project import Project
from mineplanner.model.readiness import find_warnings
from mineplanner.model.values import Iterations, Seconds, Seed, Workers
from mineplanner.search.options import Method, SearchOptions
from mineplanner.search.results import SearchResult, SearchState

RETIME = "retime"


def add_search_arguments(
    parser: argparse.ArgumentParser,
    description: str = "With neither limit, a search ends when it stops improving.",
    *,
    with_start_plan: bool = False,
) -> None:
    group = parser.add_argument_group("search", description)
    methods = "auto learns and then improves (the default); learning only learns; greedy makes one pass"
    seconds = "seconds of search, not counting start-up"
    if with_start_plan:
        seconds += "; a late plan gets up to a quarter more, at most 5 s, to try remedies"
        methods += f"; {RETIME} keeps the order of the plan in --from, and does not search"
        group.add_argument(
            "--from",
            dest="given",
            metavar="PLAN",
            type=Path,
            help="start from a schedule file, or a table of headings with their machines and starts or order; "
            "the result is never worse",
        )
    group.add_argument(
        "--method", choices=(*get_args(Method), *[RETIME] * with_start_plan), default="auto", help=methods
    )
    group.add_argument("--time-limit", metavar="S", type=flags.number(Seconds), help=seconds)
    group.add_argument(
        "--iterations",
        metavar="N",
        type=flags.number(Iterations),
        help="the number of trial plans (trajectories); improvement gets a budget in proportion",
    )
    group.add_argument(
        "--seed",
        metavar="N",
        type=flags.number(Seed),
        default=0,
        help="without a time limit, the same seed, iterations and workers give the same schedule (default: 0)",
    )
    group.add_argument("--workers", metavar="N", type=flags.number(Workers), help="threads (default: all cores)")
    group.add_argument(
        "--weight",
        metavar="NAME=VALUE",
        type=_weight,
        action="append",
        default=[],
        help=f"set and lock a weight, from 0 to {MAX_WEIGHT:g}: {', '.join(TERM_NAMES)}",
    )
    group.add_argument(
        "--prefer",
        metavar="NAME=VALUE",
        type=_weight,
        action="append",
        default=[],
        help="as --weight, and above 1 the whole search pays for that weight's figure, as with a slider",
    )


def search_options(args: argparse.Namespace) -> SearchOptions:
    method: Method = "auto" if args.method == RETIME else args.method
    return SearchOptions(
        method=method, time_limit=args.time_limit, iterations=args.iterations, seed=args.seed, workers=args.workers
    )


def project_to_search(args: argparse.Namespace) -> Project:
    """Return the command's project with each `--weight` and `--prefer` set, and print its warnings."""
    project = load_project(args.project)
    console.warn(grouped(find_warnings(project)))
    return replace(project, criterion=project.criterion.with_settings(dict(args.weight), dict(args.prefer)))


def announce_compile() -> None:
    """Print a notice if the one-time compile is still to come."""
    from mineplanner.search.warmup import compile_notice, is_compiled

    if not is_compiled():
        console.print_stderr(compile_notice())


def search_with_progress(project: Project, options: SearchOptions, cancel: threading.Event) -> SearchResult:
    announce_compile()
    from mineplanner.search.solver import solve

    with console.progress_bar() as show:
        return solve(
            project,
            options,
            on_progress=lambda state: show(state.fraction, _progress_text(project, state)),
            cancel=cancel,
        )


def _progress_text(project: Project, state: SearchState) -> str:
    if state.best is None:
        return state.phase
    return f"{state.phase}: {wording.money(state.best.cost.total, project.currency)}, {wording.lateness(state.best)}"


def _weight(text: str) -> tuple[str, float]:
    name, equals, value = (part.strip() for part in text.partition("="))
    if not equals:
        raise flags.bad_value(f"NAME=VALUE, such as {TERM_NAMES[0]}=2.5", text)
    if name not in TERM_NAMES:
        raise argparse.ArgumentTypeError(f"unknown weight {quoted(name)}{did_you_mean(name, TERM_NAMES, cutoff=0)}")
    return name, flags.number(Weight)(value)
