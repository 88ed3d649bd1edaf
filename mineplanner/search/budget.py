"""When a search stops: by time, by work done, or when the user says so."""

import threading
import time
from typing import NamedTuple


class Clock:
    """Counts the search, from when its kernels are ready."""

    def __init__(self, time_limit: float | None, cancel: threading.Event | None) -> None:
        self.time_limit = time_limit
        self._cancel = cancel
        self._aborted = False
        self._began = time.monotonic()

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    @property
    def is_cancelled(self) -> bool:
        return self._aborted or (self._cancel is not None and self._cancel.is_set())

    @property
    def is_stopped(self) -> bool:
        return self.is_cancelled or (self.time_limit is not None and self.seconds >= self.time_limit)

    def abort(self) -> None:
        self._aborted = True

    def budget(self, work: float, until_share: float = 1.0) -> "Budget":
        """Ends after so much work, or once that share of the time limit has passed."""
        deadline = None if self.time_limit is None else self.time_limit * until_share
        return Budget(self, work, self.seconds, deadline)


class Budget(NamedTuple):
    clock: Clock
    work: float
    began: float
    deadline: float | None

    def spent(self, work_done: float) -> float:
        """From 0 to 1. Without a time limit it depends on the work alone, so a run can be repeated exactly."""
        if self.clock.is_stopped or work_done >= self.work:
            return 1.0
        if self.deadline is None:
            return work_done / self.work
        by_time = (self.clock.seconds - self.began) / max(1e-9, self.deadline - self.began)
        return min(1.0, max(work_done / self.work, by_time))
