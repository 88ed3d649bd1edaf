"""Gets the search ready in the background, from the moment the window is up."""

import os
import subprocess
import sys
import threading

from PySide6.QtCore import QObject, Signal

from mineplanner.gui.background import Job

COMPILE = "from mineplanner.search.warmup import compile_kernels; compile_kernels()"
POLL_SECONDS = 0.05


class Kernels(QObject):
    """`is_compiling` is true only for the slow compilation of a first start, not for loading its result."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.is_ready = False
        self.is_compiling = False
        self._job: Job | None = None

    def prepare(self) -> None:
        if self._job is None:
            self._job = Job(self, _make_ready, progress=self._announce, ended=self._end)

    def _announce(self, _news: object) -> None:
        self.is_compiling = True
        self.changed.emit()

    def _end(self) -> None:
        self.is_ready, self.is_compiling = True, False
        self.changed.emit()


def _make_ready(job: Job) -> None:
    from mineplanner.search import warmup

    if not warmup.is_compiled():
        job.report("compiling")
        _fill_cache_in_child(job.cancel)
    if not job.cancel.is_set():
        warmup.compile_kernels()


def _fill_cache_in_child(cancel: threading.Event) -> None:
    """A thread that compiles would hold the interpreter's lock against the window, and could not be stopped at close.

    Should the child fail, `compile_kernels` does the work here after all.
    """
    # A frozen program has no interpreter to run `COMPILE`; its entry script reads the variable instead.
    command = [sys.executable] if getattr(sys, "frozen", False) else [sys.executable, "-P", "-c", COMPILE]
    try:
        child = subprocess.Popen(
            command,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path), "MINEPLANNER_COMPILE_ONLY": "1"},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError:
        return
    with child:
        while child.poll() is None:
            if cancel.wait(POLL_SECONDS):
                child.kill()
                return
