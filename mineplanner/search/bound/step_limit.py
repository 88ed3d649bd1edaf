"""Limits that count steps, not seconds, so that the same project always gets the same bound."""

import threading
from concurrent.futures import CancelledError


def raise_if_cancelled(cancel: threading.Event) -> None:
    if cancel.is_set():
        raise CancelledError


class StepLimit:
    """An allowance of steps, which is also spent as soon as `cancel` is set."""

    def __init__(self, steps: float, cancel: threading.Event | None = None) -> None:
        self._left = steps
        self._cancel = cancel

    def spend(self, steps: float) -> None:
        self._left -= steps

    @property
    def is_spent(self) -> bool:
        return self._left <= 0 or (self._cancel is not None and self._cancel.is_set())
