"""Runs work in threads, and delivers its progress, result and errors on the GUI thread."""

import ctypes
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

from mineplanner.gui.widgets.standard_dialogs import show_error
from mineplanner.model.problems import InputError

Callback = Callable[[Any], object]
NICENESS = 5
TIMER_SLACK_NS = 5_000_000
PR_SET_TIMERSLACK = 29  # from linux/prctl.h
_running: set["Worker"] = set()


class Worker:
    """Runs `work(worker)` in a thread that starts at once. The work must not touch Qt objects.

    `done` gets the result, even after `cancel.set()`. `failed` gets an `InputError`; without it, the error is shown in
    a message box. Any other error is reported as unexpected. `ended` is called first in all three cases. No callback is
    called once the worker is abandoned or its `owner` is deleted.
    """

    def __init__(
        self,
        owner: QObject,
        work: Callable[["Worker"], object],
        *,
        done: Callback | None = None,
        progress: Callback | None = None,
        failed: Callable[[InputError], object] | None = None,
        ended: Callable[[], object] | None = None,
    ) -> None:
        self.cancel = threading.Event()
        self._owner = owner
        self._work = work
        self._on_done, self._on_progress, self._on_failed, self._on_ended = done, progress, failed, ended
        self._abandoned = False
        self._reports: list[object] = []
        self._result: object = None
        self._error: Exception | None = None
        self._dispatcher = _dispatcher()
        self._thread = threading.Thread(target=self._run, name=f"mineplanner {type(owner).__name__}")
        _running.add(self)
        self._thread.start()

    @property
    def is_running(self) -> bool:
        return self in _running

    def report(self, progress: object) -> None:
        """Send progress from the work to the `progress` callback. A busy window gets only the latest report."""
        self._reports.append(progress)
        self._dispatcher.posted.emit(self._deliver_progress)

    def abandon(self) -> None:
        """Cancel the work, and call no more callbacks."""
        self._abandoned = True
        self.cancel.set()

    def wait(self) -> None:
        """Block until the work has ended and the callbacks have been called."""
        self._thread.join()
        self._finish()

    def _run(self) -> None:
        try:
            _yield_gil_to_gui_thread()
            self._result = self._work(self)
        except Exception as error:
            self._error = error
        finally:
            self._dispatcher.posted.emit(self.wait)

    @property
    def _may_deliver(self) -> bool:
        return not self._abandoned and shiboken6.isValid(self._owner)

    def _deliver_progress(self) -> None:
        if count := len(self._reports):
            latest = self._reports[count - 1]
            del self._reports[:count]
            if self._on_progress and self.is_running and self._may_deliver:
                self._on_progress(latest)

    def _finish(self) -> None:
        if not self.is_running:
            return
        _running.discard(self)
        may_deliver = self._may_deliver
        if self._on_ended and may_deliver:
            self._on_ended()
        if isinstance(self._error, InputError):
            if may_deliver:
                (self._on_failed or self._show_error)(self._error)
        elif self._error:
            raise self._error
        elif self._on_done and may_deliver:
            self._on_done(self._result)

    def _show_error(self, error: InputError) -> None:
        show_error(self._owner if isinstance(self._owner, QWidget) else None, "This cannot be done", error)


def stop_workers(owner: QObject | None = None) -> None:
    """Abandon and join the workers of an object and its descendants, or all workers."""
    workers = [worker for worker in _running if owner is None or _is_descendant(worker._owner, owner)]
    for worker in workers:
        worker.abandon()
    for worker in workers:
        worker.wait()


def _is_descendant(child: QObject | None, ancestor: QObject) -> bool:
    while child is not None and child is not ancestor and shiboken6.isValid(child):
        child = child.parent()
    return child is ancestor


def lower_thread_priority() -> None:
    """Lower the priority of this thread and of those that it starts, so that the window stays responsive.

    Windows and macOS favour the foreground window anyway, and there the call would affect the whole process.
    """
    if sys.platform == "linux":
        with suppress(OSError):
            os.nice(NICENESS)


def _yield_gil_to_gui_thread() -> None:
    """Make this thread, and those that it starts, slower than the GUI thread to ask for the GIL.

    A thread asks for the GIL when a timed wait ends, and Python has one switch interval for all threads, so each busy
    worker would halve the window's speed. Linux lets a thread's timers run late, which lengthens only its own waits.
    """
    if sys.platform == "linux":
        with suppress(OSError, AttributeError):
            ctypes.CDLL(None).prctl(PR_SET_TIMERSLACK, ctypes.c_ulong(TIMER_SLACK_NS))


class _Dispatcher(QObject):
    """Calls functions on the GUI thread. It is never deleted, so a worker can always emit its signal."""

    posted = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.posted.connect(self._call, Qt.ConnectionType.QueuedConnection)

    def _call(self, function: Callable[[], None]) -> None:
        function()


@cache
def _dispatcher() -> _Dispatcher:
    return _Dispatcher()


class _Request(NamedTuple):
    work: Callable[[], object]
    done: Callback
    failed: Callable[[InputError], object] | None


class LatestWorker(QObject):
    """Runs one request at a time in the background, and of those that are waiting keeps only the latest.

    The running request is still delivered, or else nothing would be shown until a drag ends.
    """

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._pending: _Request | None = None
        self._running: _Request | None = None

    @property
    def is_busy(self) -> bool:
        return self._running is not None

    def is_discarded(self) -> bool:
        """Return whether the running request has been discarded. Long work may poll this from its thread, and stop."""
        return (request := self._running) is not None and request.done is _ignore

    def submit(
        self, work: Callable[[], object], done: Callback, failed: Callable[[InputError], object] | None = None
    ) -> None:
        self._pending = _Request(work, done, failed)
        if not self.is_busy:
            self._start_next()

    def discard(self) -> None:
        """Drop the pending request, and the result of the running one."""
        self._pending = None
        if self._running:
            self._running = self._running._replace(done=_ignore, failed=_ignore)

    def _start_next(self) -> None:
        self._running, self._pending = self._pending, None
        if request := self._running:
            Worker(self, lambda _worker: _result_or_error(request.work), done=self._deliver)

    def _deliver(self, result: object) -> None:
        request = self._running
        try:
            if request and isinstance(result, InputError) and request.failed:
                request.failed(result)
            elif isinstance(result, Exception):
                raise result
            elif request:
                request.done(result)
        finally:
            self._start_next()


def _result_or_error(work: Callable[[], object]) -> object:
    """Return an error as a value, so that the next request starts even if this one fails."""
    try:
        return work()
    except Exception as error:
        return error


def _ignore(_result: object) -> None:
    pass
