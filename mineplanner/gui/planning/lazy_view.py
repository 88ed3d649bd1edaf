"""A view that works only while it is seen."""

from PySide6.QtCore import QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from mineplanner.gui.workspace import Workspace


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
            self._timer.start(max(self._delay_ms, self._workspace.turn_ms))

    def showEvent(self, _event: QShowEvent) -> None:
        self._catch_up()

    def _catch_up(self) -> None:
        if self.is_stale and self.isVisible():
            self.is_stale = False
            self.refresh()
