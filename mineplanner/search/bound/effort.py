"""Limits that count steps, not seconds, so that the same project always gets the same bound."""

import threading
from concurrent.futures import CancelledError


def stop_if_set(cancel: threading.Event) -> None:
    if cancel.is_set():
        raise CancelledError


class Effort:
    def __init__(self, steps: float, cancel: threading.Event | None = None) -> None:
        self._left = steps
        self._cancel = cancel

    def spend(self, steps: float) -> None:
        self._left -= steps

    @property
    def is_spent(self) -> bool:
        return self._left <= 0 or (self._cancel is not None and self._cancel.is_set())
