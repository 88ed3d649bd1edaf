"""Compiles the kernels once, in parts that child processes work on in parallel. Importing this does not load Numba.

Numba holds the GIL while it compiles, so threads would be no quicker, would stall the window, and could not be stopped.
"""

import importlib
import multiprocessing
import os
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path

from mineplanner.model.fleet import DEFAULT_TYPES, default_machines
from mineplanner.model.network import Crossing, Heading
from mineplanner.model.project import Project
from mineplanner.search.cache import cache_folders, is_jit_enabled, user_folder
from mineplanner.search.cores import usable_cores
from mineplanner.search.options import SearchOptions

# This variable names the parts that a child is to compile. The desktop app is its own child, and checks it at start.
PARTS_VARIABLE = "MINEPLANNER_COMPILE_ONLY"
CHILD_CODE = "from mineplanner.search.warmup import run_as_child; run_as_child()"
POLL_SECONDS = 0.05
# The later parts give way to the first, and to the window.
NICENESS = 5

_compiling = threading.Lock()


def is_compiled(*parts: str) -> bool:
    """Return whether these parts, or else all, are in the cache for this processor, and so load in a moment."""
    # Path.is_file would raise on a folder that may not be read.
    return not is_jit_enabled() or all(
        any(os.path.isfile(_marker(folder, part)) for folder in cache_folders(_package_of(part)))  # noqa: PTH113
        for part in parts or PARTS
    )


def compile_notice() -> str:
    """Return the message for a user who has to wait for the whole compile."""
    duration = "about a minute" if usable_cores() > 1 else "a minute or two"
    return f"Compiling the search for this computer. This happens once, and takes {duration}."


def compile_kernels() -> None:
    """Compile or load every kernel. Any thread may call this, and a second call returns at once."""
    with _compiling:
        if load.cache_info().currsize < len(PARTS):
            fill_cache(threading.Event())
            load_all()


def load_all() -> None:
    """Load every part in this process, without starting children."""
    for part in PARTS:
        load(part)


@cache
def load(part: str) -> None:
    """Make the part's kernels ready in this process. Those that are not in the cache are compiled here."""
    PARTS[part](
        Project(
            crossings=(Crossing("A", 0, 0, access=True), Crossing("B", 1, 0)),
            headings=(Heading("H", "A", "B"),),
            machine_types=DEFAULT_TYPES,
            machines=default_machines("A"),
        )
    )
    if not is_compiled(part):
        with suppress(OSError):  # with no cache folder to write to, each start compiles
            _marker(user_folder(_package_of(part)), part).touch()


def fill_cache(cancel: threading.Event, on_timing: Callable[[], None] | None = None) -> None:
    """Compile the missing parts in child processes, and wait for them. What a child fails to do is left for `load`.

    `on_timing` is called as soon as plans can be timed, unless all the children have finished by then.
    """
    missing = [part for part in PARTS if not is_compiled(part)]
    if not (missing and _can_start_children() and _is_writable(user_folder(_package_of(TIMING)))):
        return
    count = min(len(missing), usable_cores())
    with ExitStack() as stack:
        children = []
        with suppress(OSError):
            for first in range(count):
                children.append(stack.enter_context(_child_process(missing[first::count])))
        importlib.import_module("mineplanner.search.retiming")  # the wait is a good time to load Numba
        while any(child.poll() is None for child in children) and not cancel.wait(POLL_SECONDS):
            if on_timing and is_compiled(TIMING):
                on_timing()
                on_timing = None


def run_as_child() -> None:
    """Compile the parts that the parent process has named in the environment."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # what Ctrl+C means is for the parent to decide
    from mineplanner.search.jit import speed_up_compiler

    speed_up_compiler()
    for part in os.environ[PARTS_VARIABLE].split():
        if part != TIMING and hasattr(os, "nice"):
            os.nice(NICENESS)
        load(part)


def _can_start_children() -> bool:
    """Return false in a pool's worker, and in a program that embeds Python and gives itself as the interpreter."""
    is_python = Path(sys.executable or "").name.lower().startswith("python")
    return multiprocessing.parent_process() is None and (is_python or hasattr(sys, "frozen"))


@contextmanager
def _child_process(parts: Iterable[str]) -> Iterator[subprocess.Popen[bytes]]:
    with subprocess.Popen(
        [sys.executable] if hasattr(sys, "frozen") else [sys.executable, "-P", "-c", CHILD_CODE],
        env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path), PARTS_VARIABLE: " ".join(parts)},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    ) as child:
        try:
            yield child
        finally:
            child.kill()


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def _marker(folder: Path, part: str) -> Path:
    """Return the empty file which records that the whole part is in the folder."""
    return folder / f"{part}.done"


def _package_of(part: str) -> str:
    return "bound" if part == "proof" else "kernels"


def _run_timing(project: Project) -> None:
    from mineplanner.search.retiming import retime

    retime(project, [])


def _run_learning(project: Project) -> None:
    from mineplanner.search.preview import run_once
    from mineplanner.search.problem_data import ProblemData
    from mineplanner.search.run import Run
    from mineplanner.search.translation import date_ids, to_coefficients

    data = ProblemData(project)
    run_once(data, to_coefficients(project.criterion, date_ids(data)))
    Run(project, SearchOptions(iterations=1, workers=1), None, None).first_plan()


def _run_improvement(project: Project) -> None:
    import numpy as np

    from mineplanner.search.kernels.delay_causes import find_culprits
    from mineplanner.search.problem_data import ProblemData
    from mineplanner.search.rebuilding import compile_rebuilders
    from mineplanner.search.retiming import retime
    from mineplanner.search.run import Run

    # A search that stays near a given plan does not learn, and so does not wait for that part.
    options = SearchOptions(iterations=1, workers=1, start_from=retime(project, []), few_changes=True)
    Run(project, options, None, None).finish()
    compile_rebuilders(ProblemData(project).mine)
    find_culprits(np.full((1, 1), -1), np.zeros((1, 1)))


def _run_proof(project: Project) -> None:
    from mineplanner.search.bound.optimum import find_optimum

    find_optimum(project, threading.Event())


# Timing is all that a first plan, its edits and its exports need. Two children take alternate parts, and in this
# order each reuses the routines of its first part in its second.
TIMING = "timing"
PARTS = {TIMING: _run_timing, "learning": _run_learning, "improvement": _run_improvement, "proof": _run_proof}
