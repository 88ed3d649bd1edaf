"""The one-time compile. Importing this does not load Numba."""

import threading
from contextlib import suppress
from functools import cache
from pathlib import Path

from mineplanner.model.fleet import DEFAULT_TYPES, default_machines
from mineplanner.model.network import Crossing, Heading
from mineplanner.model.project import Project
from mineplanner.search.cache import cache_folder
from mineplanner.search.options import SearchOptions

_compiling = threading.Lock()


def is_compiled() -> bool:
    """Whether the kernels are in the cache on disk, and so load in a moment."""
    return _marker().is_file()


def compile_kernels() -> None:
    """Compiles or loads every kernel, by planning one heading. Safe from any thread, and quick the second time."""
    with _compiling:
        _plan_one_heading()


@cache
def _plan_one_heading() -> None:
    from mineplanner.search.bound.proof import find_optimum
    from mineplanner.search.preview import Previewer
    from mineplanner.search.problem_data import ProblemData
    from mineplanner.search.rebuilding import compile_rebuilders
    from mineplanner.search.retiming import retime
    from mineplanner.search.run import Run

    project = Project(
        crossings=(Crossing("A", 0, 0, access=True), Crossing("B", 1, 0)),
        headings=(Heading("H", "A", "B"),),
        machine_types=DEFAULT_TYPES,
        machines=default_machines("A"),
    )
    # What a first plan and its edits need comes before the search.
    retime(project, Previewer(project).plan(project.criterion))
    run = Run(project, SearchOptions(iterations=1, workers=1), None, None)
    run.first_plan()
    run.finish()
    compile_rebuilders(ProblemData(project).mine)
    find_optimum(project, threading.Event())
    with suppress(OSError):  # with no cache folder to write to, each start compiles
        _marker().touch()


def _marker() -> Path:
    return cache_folder(Path(__file__).with_name("kernels")) / "complete"
