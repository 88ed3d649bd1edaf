"""Keeps views up to date without slowing a drag, which edits the project many times a second."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtWidgets import QWidget

from mineplanner.gui.workspace import Workspace

PAUSE_MS = 200


class Refresher(QObject):
    """Calls `refresh` once for any number of requests, and not until the view is visible."""

    def __init__(self, view: QWidget, refresh: Callable[[], None]) -> None:
        super().__init__(view)
        self._view = view
        self._refresh = refresh
        self._is_stale = True
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self.catch_up)
        view.installEventFilter(self)

    def request(self) -> None:
        """Refresh at once for a lone request, and for a burst of them when it pauses."""
        self._is_stale = True
        if not self._timer.isActive():
            self.catch_up()
        self._timer.start(PAUSE_MS)

    def request_later(self, *, delay_ms: int = PAUSE_MS) -> None:
        """Throttle: refresh within the delay, however many requests follow."""
        self._is_stale = True
        if not self._timer.isActive():
            self._timer.start(delay_ms)

    def request_in_a_pause(self) -> None:
        """Debounce: refresh only when the requests pause. This is for a refresh so slow that even one is felt."""
        self._is_stale = True
        self._timer.start(PAUSE_MS)

    def request_now(self) -> None:
        self._is_stale = True
        self.catch_up()

    def catch_up(self) -> None:
        """Carry out a pending request now."""
        if self._is_stale and self._view.isVisible():
            self._is_stale = False
            self._refresh()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Show:
            self.catch_up()
        return False


class LazyView(QWidget):
    """A view whose `refresh` follows `invalidate` after a delay, which is longer during a search."""

    def __init__(self, workspace: Workspace, delay_ms: int = 0) -> None:
        super().__init__()
        self._workspace, self._delay_ms = workspace, delay_ms
        self._refresher = Refresher(self, self.refresh)

    def refresh(self) -> None:
        raise NotImplementedError

    def invalidate(self) -> None:
        self._refresher.request_later(delay_ms=max(self._delay_ms, self._workspace.redraw_delay_ms))
