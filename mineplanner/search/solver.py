"""The way into the search. Importing this does not load Numba."""

import threading
from collections.abc import Callable

from mineplanner.model.figures import assess
from mineplanner.model.project import Project
from mineplanner.model.readiness import require_plannable
from mineplanner.search import warmup
from mineplanner.search.options import SearchOptions
from mineplanner.search.results import History, SearchResult, SearchState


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

    return Run(project, options, on_progress, cancel).search()
