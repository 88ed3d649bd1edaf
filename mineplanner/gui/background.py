"""Work off the GUI thread. Its progress, its result and its errors all arrive on the GUI thread."""

import os
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple

import shiboken6
from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QWidget

from mineplanner.gui.widgets.standard_dialogs import (
    show_error,
)
from mineplanner.model.problems import InputError

Listener = Callable[[Any], object]
NICENESS = 5
_running: set["Worker"] = set()


class Worker:
    """Runs `work(job)` in a thread, from the moment it is made. The work must not touch Qt objects.

    `done` gets the result, also after `cancel.set()`. `failed` gets an `InputError`, which is otherwise shown in a
    message. Any other error is reported as unexpected. `ended` comes first in all three cases, to tidy up.
    Nothing is heard from a job once it is abandoned or its `owner` is deleted.
    """

    def __init__(
        self,
        owner: QObject,
        work: Callable[["Worker"], object],
        *,
        done: Listener | None = None,
        progress: Listener | None = None,
        failed: Callable[[InputError], object] | None = None,
        ended: Callable[[], object] | None = None,
    ) -> None:
        self.cancel = threading.Event()
        self._owner = owner
        self._work = work
        self._done, self._progress, self._failed, self._ended = done, progress, failed, ended
        self._abandoned = False
        self._news: list[object] = []
        self._outcome: object = None
        self._error: Exception | None = None
        self._relay = _relay()
        self._thread = threading.Thread(target=self._run, name=f"mineplanner {type(owner).__name__}")
        _running.add(self)
        self._thread.start()

    @property
    def is_running(self) -> bool:
        return self in _running

    def report(self, news: object) -> None:
        """For the work to call. A busy window hears only the latest."""
        self._news.append(news)
        self._relay.posted.emit(self._tell_news)

    def abandon(self) -> None:
        """Cancels it, and drops whatever it still has to say."""
        self._abandoned = True
        self.cancel.set()

    def wait(self) -> None:
        """Blocks until it has ended and its listeners have been told."""
        self._thread.join()
        self._finish()

    def _run(self) -> None:
        try:
            self._outcome = self._work(self)
        except Exception as error:
            self._error = error
        finally:
            self._relay.posted.emit(self.wait)

    @property
    def _is_heard(self) -> bool:
        return not self._abandoned and shiboken6.isValid(self._owner)

    def _tell_news(self) -> None:
        if count := len(self._news):
            latest = self._news[count - 1]
            del self._news[:count]
            if self._progress and self.is_running and self._is_heard:
                self._progress(latest)

    def _finish(self) -> None:
        if not self.is_running:
            return
        _running.discard(self)
        is_heard = self._is_heard
        if self._ended and is_heard:
            self._ended()
        if isinstance(self._error, InputError):
            if is_heard:
                (self._failed or self._complain)(self._error)
        elif self._error:
            raise self._error
        elif self._done and is_heard:
            self._done(self._outcome)

    def _complain(self, error: InputError) -> None:
        show_error(self._owner if isinstance(self._owner, QWidget) else None, "This cannot be done", error)


def stop_workers(under: QObject | None = None) -> None:
    """Abandons and joins the jobs of an object and its descendants, or all, before their owners are dropped."""
    workers = [worker for worker in _running if under is None or _descends(worker._owner, under)]
    for worker in workers:
        worker.abandon()
    for worker in workers:
        worker.wait()


def _descends(child: QObject | None, ancestor: QObject) -> bool:
    while child is not None and child is not ancestor and shiboken6.isValid(child):
        child = child.parent()
    return child is ancestor


def lower_thread_priority() -> None:
    """For long work on every core: lowers the priority of this thread, and of those that it starts.

    Windows and macOS favour the window in front by themselves, and there the call would lower the whole program.
    """
    if sys.platform == "linux":
        with suppress(OSError):
            os.nice(NICENESS)


class _Relay(QObject):
    """Lives on the GUI thread for good, so that a worker never signals through an object that may be deleted."""

    posted = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.posted.connect(self._call, Qt.ConnectionType.QueuedConnection)

    def _call(self, function: Callable[[], None]) -> None:
        function()


@cache
def _relay() -> _Relay:
    return _Relay()


class _Request(NamedTuple):
    work: Callable[[], object]
    done: Listener
    failed: Callable[[InputError], object] | None


class LatestWorker(QObject):
    """Runs one request at a time. A newer one replaces the one that waits, but lets the running one be heard:
    otherwise nothing would be seen until a drag ends."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._waiting: _Request | None = None
        self._running: _Request | None = None

    @property
    def is_busy(self) -> bool:
        return self._running is not None

    def submit(
        self, work: Callable[[], object], done: Listener, failed: Callable[[InputError], object] | None = None
    ) -> None:
        self._waiting = _Request(work, done, failed)
        if not self.is_busy:
            self._start_next()

    def discard(self) -> None:
        """Nothing asked for so far will be heard."""
        self._waiting = None
        if self._running:
            self._running = self._running._replace(done=_ignore, failed=_ignore)

    def _start_next(self) -> None:
        self._running, self._waiting = self._waiting, None
        if request := self._running:
            Worker(self, lambda _worker: _outcome_of(request.work), done=self._deliver)

    def _deliver(self, outcome: object) -> None:
        request = self._running
        try:
            if request and isinstance(outcome, InputError) and request.failed:
                request.failed(outcome)
            elif isinstance(outcome, Exception):
                raise outcome
            elif request:
                request.done(outcome)
        finally:
            self._start_next()


def _outcome_of(work: Callable[[], object]) -> object:
    """Errors come back as values, so that the next request starts whatever became of this one."""
    try:
        return work()
    except Exception as error:
        return error


def _ignore(_outcome: object) -> None:
    pass


Job = Worker  # SHIM
stop_jobs = stop_workers  # SHIM
give_way_to_the_window = lower_thread_priority  # SHIM
