"""A view that works only while it is seen."""

from PySide6.QtCore import QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget


class LazyView(QWidget):
    """`refresh` is called once for any number of `invalidate`s within the delay, and not while hidden."""

    def __init__(self, delay_ms: int = 0) -> None:
        super().__init__()
        self.is_stale = True
        self._timer = QTimer(self, singleShot=True, interval=delay_ms)
        self._timer.timeout.connect(self._catch_up)

    def refresh(self) -> None:
        raise NotImplementedError

    def invalidate(self) -> None:
        self.is_stale = True
        if self.isVisible() and not self._timer.isActive():
            self._timer.start()

    def showEvent(self, _event: QShowEvent) -> None:
        self._catch_up()

    def _catch_up(self) -> None:
        if self.is_stale and self.isVisible():
            self.is_stale = False
            self.refresh()
