"""Runs a study's jobs on any `concurrent.futures` executor. Jobs are top-level functions of plain data."""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, ThreadPoolExecutor, wait
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from typing import TypeVar

from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule
from mineplanner.search.cores import usable_cores
from mineplanner.search.options import SearchOptions

Job = TypeVar("Job")
Outcome = TypeVar("Outcome")

# How soon a cancel is noticed.
POLL_SECONDS = 0.1
# With no limit given, each of a study's many searches gets a time that grows with the mine.
SECONDS_PER_HEADING = 0.025
LEAST_SECONDS, MOST_SECONDS = 0.5, 30.0


def _ignore(fraction: float) -> None:
    """For a study that nobody watches."""


@dataclass(frozen=True)
class Runner:
    """Where a study's jobs run (by default, threads on all cores), who hears how far it is, and what stops it."""

    executor: Executor | None = None
    on_progress: Callable[[float], None] = _ignore
    cancel: threading.Event = field(default_factory=threading.Event)

    def part(self, first: float, last: float) -> "Runner":
        """For a step that is this stretch of the whole work."""
        return replace(self, on_progress=lambda fraction: self.on_progress(first + fraction * (last - first)))

    @property
    def shared_cancel(self) -> threading.Event | None:
        """The event as a job can be given it. It cannot reach another process, whose job runs to its end."""
        return self.cancel if self.executor is None or isinstance(self.executor, ThreadPoolExecutor) else None

    def outcomes(
        self, function: Callable[[Job], Outcome], jobs: Sequence[Job], threads: int | None = None
    ) -> Iterator[tuple[int, Outcome]]:
        """Each job's number and outcome, as it ends. After a cancel, the jobs not yet begun are left out."""
        with nullcontext(self.executor) if self.executor else ThreadPoolExecutor(threads or usable_cores()) as executor:
            pending = {executor.submit(function, job): number for number, job in enumerate(jobs)}
            try:
                while pending:
                    if self.cancel.is_set():
                        pending = {future: number for future, number in pending.items() if not future.cancel()}
                    for future in wait(pending, POLL_SECONDS, FIRST_COMPLETED).done:
                        yield pending.pop(future), future.result()
                    self.on_progress(1 - len(pending) / len(jobs))
            finally:
                for future in pending:
                    future.cancel()

    def search(self, project: Project, options: SearchOptions) -> Schedule:
        """One search, which spreads over the cores by itself. A cancel gives the best plan so far."""
        if self.executor:
            return self.executor.submit(best_plan, project, options, self.shared_cancel).result()
        return best_plan(project, options, self.cancel, self.on_progress)


def best_plan(
    project: Project,
    options: SearchOptions,
    cancel: threading.Event | None = None,
    on_progress: Callable[[float], None] = _ignore,
) -> Schedule:
    from mineplanner.search.solver import solve  # numpy would slow --help

    return solve(project, options, on_progress=lambda now: on_progress(now.fraction), cancel=cancel).schedule


def shared_out(options: SearchOptions, searches: int) -> SearchOptions:
    """The options for each of several searches that share the limits."""
    return replace(
        options,
        time_limit=options.time_limit and options.time_limit / searches,
        iterations=options.iterations and max(1, options.iterations // searches),
    )


def usual_seconds(project: Project) -> float:
    return min(max(SECONDS_PER_HEADING * len(project.to_drive), LEAST_SECONDS), MOST_SECONDS)


def limited(options: SearchOptions, project: Project) -> SearchOptions:
    has_limit = options.time_limit is not None or options.iterations is not None
    return options if has_limit else replace(options, time_limit=usual_seconds(project))
