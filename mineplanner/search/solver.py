"""The way into the search. Importing this does not load Numba."""

import dataclasses
import math
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING

from msgspec.structs import replace

from mineplanner.model.criterion import TERM_NAMES
from mineplanner.model.figures import assess
from mineplanner.model.preferences import is_priced, prices_of
from mineplanner.model.project import Project
from mineplanner.model.readiness import require_plannable
from mineplanner.model.schedule import Schedule
from mineplanner.search import warmup
from mineplanner.search.bound import certify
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
    """Return the best plan found, also when cancelled. Raises `InputError` if the project cannot be planned.

    `on_progress` is called on the calling thread, a few times a second.
    """
    require_plannable(project)
    if not project.to_do:
        return SearchResult(assess(project, ()), project.criterion, History(), 0.0)
    if on_progress and not warmup.is_compiled():
        on_progress(SearchState("compiling", 0.0, 0.0, None, project.criterion, History()))
    warmup.compile_kernels()
    from mineplanner.search.prices import full_prices
    from mineplanner.search.run import Run

    criterion = project.criterion
    prices = (
        prices_of(criterion, full_prices(project)) if any(is_priced(criterion, name) for name in TERM_NAMES) else {}
    )
    if options.start_from:
        options = dataclasses.replace(options, start_from=_as_start(project, options.start_from))
    run = Run(project, options, on_progress, cancel, prices)
    run.first_plan()
    if not options.with_bound:
        return run.finish()
    enough = _SetOnceStopped(run)
    with ThreadPoolExecutor(1, thread_name_prefix="bound") as pool:
        certificate = pool.submit(certify, project, enough, exactly=options.method == "auto")
        try:
            result = run.finish()
        except BaseException:
            enough.set()
            raise
    # A search that ends by itself waits for the whole bound, so that its file can be reproduced.
    (bound, optimum), best = certificate.result(), result.schedule
    if optimum and not prices and _is_unrestricted(project, options) and _is_better(optimum, best):
        best = optimum
    return result._replace(schedule=_certified(best, bound))


def _is_unrestricted(project: Project, options: SearchOptions) -> bool:
    has_scope = options.only is not None or options.from_time is not None
    return not (project.holds or project.locks or has_scope or options.few_changes or options.change_cost)


def _is_better(on_time: Schedule, found: Schedule) -> bool:
    return not found.admissible or on_time.cost.total < found.cost.total * (1 - 1e-9)


def _as_start(project: Project, plan: Schedule) -> Schedule:
    """Return the plan re-timed; or as it is, if it is valid and better so, or if it has locked work to leave alone."""
    from mineplanner.search.retiming import keeps_rules_and_holds, retime

    if not keeps_rules_and_holds(project, plan):
        return retime(project, plan)
    given = assess(project, plan.tasks, plan.origin)
    return (
        given
        if project.locks
        else min(given, retime(project, plan), key=lambda each: (each.rank[0], round(each.cost.total, 2)))
    )


class _SetOnceStopped(threading.Event):
    """Ends the bound together with the search, on a cancel or at the time limit."""

    def __init__(self, run: "Run") -> None:
        super().__init__()
        self._run = run

    def is_set(self) -> bool:
        return super().is_set() or self._run.is_stopped


def _certified(schedule: Schedule, bound: float | None) -> Schedule:
    """Return the plan with its bound, if it is on time. Rounding may put the bound a hair above an optimum."""
    if bound is None or not schedule.admissible:
        return replace(schedule, lower_bound=None)
    total = schedule.cost.total
    return replace(schedule, lower_bound=total if math.isclose(bound, total, rel_tol=1e-7) else bound)
