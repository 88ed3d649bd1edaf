"""Keeps a view up to date without slowing a drag, which edits the project many times a second."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from mineplanner.gui.workspace import Workspace

PAUSE_MS = 200


class Refresher(QObject):
    """Answers a lone request at once, a burst of them when it pauses, and none while the view is hidden."""

    def __init__(self, view: QWidget, refresh: Callable[[], None]) -> None:
        super().__init__(view)
        self._view = view
        self._refresh = refresh
        self._is_stale = True
        self._pause = QTimer(self, singleShot=True, interval=PAUSE_MS)
        self._pause.timeout.connect(self.catch_up)
        view.installEventFilter(self)

    def request(self) -> None:
        self._is_stale = True
        if not self._pause.isActive():
            self.catch_up()
        self._pause.start()

    def request_later(self) -> None:
        self._is_stale = True
        if not self._pause.isActive():
            self._pause.start()

    def request_in_a_pause(self) -> None:
        """For a refresh so slow that even one would be felt in a burst."""
        self._is_stale = True
        self._pause.start()

    def request_now(self) -> None:
        self._is_stale = True
        self.catch_up()

    def catch_up(self) -> None:
        if self._is_stale and self._view.isVisible():
            self._is_stale = False
            self._refresh()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Show:
            self.catch_up()
        return False


class LazyView(QWidget):
    """`refresh` is called once for any number of `invalidate`s within the delay, and not while hidden."""

    def __init__(self, workspace: Workspace, delay_ms: int = 0) -> None:
        super().__init__()
        self.is_stale = True
        self._workspace, self._delay_ms = workspace, delay_ms
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._catch_up)

    @property
    def is_busy(self) -> bool:
        """Whether what it shows is behind."""
        return self.is_stale

    def refresh(self) -> None:
        raise NotImplementedError

    def invalidate(self) -> None:
        self.is_stale = True
        if self.isVisible() and not self._timer.isActive():
            self._timer.start(max(self._delay_ms, self._workspace.redraw_delay_ms))

    def showEvent(self, _event: QShowEvent) -> None:
        self._catch_up()

    def _catch_up(self) -> None:
        if self.is_stale and self.isVisible():
            self.is_stale = False
            self.refresh()
