"""The flags of every command that searches, and a search with a progress bar."""

import argparse
import math
import threading
from collections.abc import Callable
from typing import get_args

from msgspec.structs import replace

from mineplanner.cli import console
from mineplanner.model import wording
from mineplanner.model.criterion import MAX_WEIGHT, TERM_NAMES
from mineplanner.model.problems import did_you_mean, quoted
from mineplanner.model.project import Project
from mineplanner.search.options import Method, SearchOptions
from mineplanner.search.results import SearchResult, SearchState

MAX_SEED = 2**63 - 1
MAX_WORKERS = 256


def add_search_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("search", "With neither limit, a search ends when it stops improving.")
    group.add_argument(
        "--method",
        choices=get_args(Method),
        default="auto",
        help="auto learns and then improves (the default); learning only learns; greedy makes one pass",
    )
    group.add_argument("--time-limit", metavar="S", type=_seconds, help="seconds of search, not counting start-up")
    group.add_argument(
        "--iterations",
        metavar="N",
        type=whole_number(1, 10**12),
        help="trajectories in all, with improvement's budget in proportion",
    )
    group.add_argument(
        "--seed",
        metavar="N",
        type=whole_number(0, MAX_SEED),
        default=0,
        help="without a time limit, the same seed, iterations and workers give the same schedule (default: 0)",
    )
    group.add_argument("--workers", metavar="N", type=whole_number(1, MAX_WORKERS), help="threads (default: all cores)")
    group.add_argument(
        "--weight",
        metavar="NAME=VALUE",
        type=_weight,
        action="append",
        default=[],
        help=f"set and lock a weight, from 0 to {MAX_WEIGHT:g}: {', '.join(TERM_NAMES)}",
    )


def search_options(args: argparse.Namespace) -> SearchOptions:
    return SearchOptions(
        method=args.method, time_limit=args.time_limit, iterations=args.iterations, seed=args.seed, workers=args.workers
    )


def with_weights(project: Project, args: argparse.Namespace) -> Project:
    """The project with each `--weight` set and locked."""
    criterion = project.criterion
    for name, value in args.weight:
        criterion = criterion.with_weight(name, value).with_lock(name, True)
    return replace(project, criterion=criterion)


def announce_compile() -> None:
    from mineplanner.search.warmup import is_compiled

    if not is_compiled():
        console.tell("Compiling the search for this computer. This happens once, and takes up to half a minute.")


def search_with_progress(project: Project, options: SearchOptions, cancel: threading.Event) -> SearchResult:
    announce_compile()
    from mineplanner.search.solver import solve

    with console.progress_bar() as show:
        result: SearchResult = solve(
            project,
            options,
            on_progress=lambda state: show(state.fraction, progress_words(project, state)),
            cancel=cancel,
        )
    return result


def progress_words(project: Project, state: SearchState) -> str:
    if state.best is None:
        return state.phase
    lateness = "on time" if state.best.admissible else f"{wording.counted(state.best.days_late, 'day')} late"
    return f"{state.phase}: {wording.money(state.best.cost.total, project.currency)}, {lateness}"


def whole_number(least: int, most: int) -> Callable[[str], int]:
    """An argparse type."""

    def parse(text: str) -> int:
        if not (text.strip().isdecimal() and len(text) < 30 and least <= int(text) <= most):
            raise argparse.ArgumentTypeError(f"must be a whole number from {least} to {most:,}, not {quoted(text)}")
        return int(text)

    return parse


def _number(text: str) -> float:
    """Not a number where the text is none, so that it fails every range."""
    try:
        return float(text)
    except ValueError:
        return math.nan


def _seconds(text: str) -> float:
    if not 0 < _number(text) < math.inf:
        raise argparse.ArgumentTypeError(f"must be a number of seconds above 0, such as 2.5, not {quoted(text)}")
    return float(text)


def _weight(text: str) -> tuple[str, float]:
    name, equals, value = (part.strip() for part in text.partition("="))
    if not equals:
        raise argparse.ArgumentTypeError(f"must be NAME=VALUE, such as {TERM_NAMES[0]}=2.5, not {quoted(text)}")
    if name not in TERM_NAMES:
        raise argparse.ArgumentTypeError(f"unknown weight {quoted(name)}{did_you_mean(name, TERM_NAMES, cutoff=0)}")
    if not 0 <= _number(value) <= MAX_WEIGHT:
        raise argparse.ArgumentTypeError(f"{name} must be a number from 0 to {MAX_WEIGHT:g}, not {quoted(value)}")
    return name, float(value)
