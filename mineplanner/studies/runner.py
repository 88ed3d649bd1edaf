"""How a study runs: on which threads and within which limits, with progress reports and a way to cancel."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from dataclasses import dataclass, field, replace
from typing import TypeVar

from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule
from mineplanner.search.cores import usable_cores
from mineplanner.search.options import SearchOptions
from mineplanner.search.results import SearchState

Input = TypeVar("Input")
Output = TypeVar("Output")

# A cancel is noticed within this time.
POLL_SECONDS = 0.1
# With no limit given, each of a study's many searches gets a time that grows with the mine.
SECONDS_PER_HEADING = 0.025
MIN_SECONDS, MAX_SECONDS = 0.5, 30.0


@dataclass(frozen=True)
class Runner:
    """Runs a study's work. `on_progress` is called with the fraction done, and setting `cancel` stops the work."""

    on_progress: Callable[[float], None] = lambda fraction: None
    cancel: threading.Event = field(default_factory=threading.Event)

    def part(self, first: float, last: float) -> "Runner":
        """Return a runner for a step that takes the whole work from the fraction `first` to `last`."""
        return replace(self, on_progress=lambda fraction: self.on_progress(first + fraction * (last - first)))

    def map(
        self, function: Callable[[Input], Output], inputs: Sequence[Input], threads: int | None = None
    ) -> dict[int, Output]:
        """Call the function on each input, in threads, and return the results by the input's index.

        After a cancel, the inputs that were not yet begun are left out.
        """
        results = {}
        with ThreadPoolExecutor(threads or usable_cores()) as executor:
            pending = {executor.submit(function, each): index for index, each in enumerate(inputs)}
            try:
                while pending:
                    if self.cancel.is_set():
                        pending = {future: index for future, index in pending.items() if not future.cancel()}
                    for future in wait(pending, POLL_SECONDS, FIRST_COMPLETED).done:
                        results[pending.pop(future)] = future.result()
                    self.on_progress(1 - len(pending) / len(inputs))
            finally:
                for future in pending:
                    future.cancel()
        return results

    def search(self, project: Project, options: SearchOptions) -> Schedule:
        """Return the best plan that one search finds, or after a cancel its best so far."""
        from mineplanner.search.solver import solve  # loads Numba

        def report(state: SearchState) -> None:
            self.on_progress(state.fraction)

        return solve(project, options, on_progress=report, cancel=self.cancel).schedule


def split_limits(options: SearchOptions, searches: int) -> SearchOptions:
    """Return the options for each of several searches that share the time limit and the iterations."""
    return replace(
        options,
        time_limit=options.time_limit and options.time_limit / searches,
        iterations=options.iterations and max(1, options.iterations // searches),
    )


def default_seconds(project: Project) -> float:
    """Return the time that each search of a study gets when no limit is given."""
    return min(max(SECONDS_PER_HEADING * len(project.to_drive), MIN_SECONDS), MAX_SECONDS)


def with_default_limit(options: SearchOptions, project: Project) -> SearchOptions:
    has_limit = options.time_limit is not None or options.iterations is not None
    return options if has_limit else replace(options, time_limit=default_seconds(project))
