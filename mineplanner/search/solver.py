"""The way into the search. Importing this does not load Numba."""

import math
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING

from msgspec.structs import replace

from mineplanner.model.figures import assess
from mineplanner.model.project import Project
from mineplanner.model.readiness import require_plannable
from mineplanner.model.schedule import Schedule
from mineplanner.search import warmup
from mineplanner.search.bound import lower_bound
from mineplanner.search.options import SearchOptions
from mineplanner.search.results import History, SearchResult, SearchState

if TYPE_CHECKING:
    from mineplanner.search.run import Run


def solve(
    project: Project,
    options: SearchOptions,
    *,
    on_progress: Callable[[SearchState], None] | None = None,
    cancel: threading.Event | None = None,
) -> SearchResult:
    """The best plan found, also when cancelled. Raises `InputError` if the project cannot be planned.

    `on_progress` is called on the calling thread, a few times a second.
    """
    require_plannable(project)
    if not project.to_drive:
        return SearchResult(assess(project, ()), project.criterion, History(), 0.0)
    if on_progress and not warmup.is_compiled():
        on_progress(SearchState("compiling", 0.0, 0.0, None, project.criterion, History()))
    warmup.compile_kernels()
    from mineplanner.search.run import Run

    run = Run(project, options, on_progress, cancel)
    run.first_plan()
    if not options.with_bound:
        return run.finish()
    enough = _SetOnceStopped(run)
    with ThreadPoolExecutor(1, thread_name_prefix="bound") as pool:
        bound = pool.submit(lower_bound, project, enough)
        try:
            result = run.finish()
        except BaseException:
            enough.set()
            raise
    # A search that ends by itself waits for the whole bound, so that its file can be reproduced.
    return result._replace(schedule=_certified(result.schedule, bound.result()))


class _SetOnceStopped(threading.Event):
    """Ends the bound together with the search, on a cancel or at the time limit."""

    def __init__(self, run: "Run") -> None:
        super().__init__()
        self._run = run

    def is_set(self) -> bool:
        return super().is_set() or self._run.is_stopped


def _certified(schedule: Schedule, bound: float | None) -> Schedule:
    """The bound is on plans that are on time. Rounding may put it a hair above an optimal one."""
    if bound is None or not schedule.admissible:
        return replace(schedule, lower_bound=None)
    total = schedule.cost.total
    return replace(schedule, lower_bound=total if math.isclose(bound, total, rel_tol=1e-7) else bound)
