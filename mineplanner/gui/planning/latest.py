"""Background work of which only the latest request matters."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QObject

from mineplanner.gui.background import Job, Listener
from mineplanner.model.problems import InputError


class _Request(NamedTuple):
    work: Callable[[], object]
    done: Listener
    failed: Callable[[InputError], object] | None


class LatestJob(QObject):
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
            Job(self, lambda _job: _outcome_of(request.work), done=self._deliver)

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
