"""Gets the search ready in the background, from the moment the window is up."""

from PySide6.QtCore import QObject, Signal

from mineplanner.gui.background import Worker


class Kernels(QObject):
    """`is_compiling` is true only for the slow compilation of a first start, not for loading its result.

    On such a start the window `can_time` plans, and so edit and export them, well before the search `is_ready`.
    """

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.is_compiling = self.can_time = self.is_ready = False
        self._worker: Worker | None = None

    def prepare(self) -> None:
        if self._worker is None:
            self._worker = Worker(self, _make_ready, progress=self._announce, ended=self._end)

    def _announce(self, can_time: bool) -> None:
        self.is_compiling, self.can_time = True, can_time
        self.changed.emit()

    def _end(self) -> None:
        self.is_compiling, self.can_time, self.is_ready = False, True, True
        self.changed.emit()


def _make_ready(worker: Worker) -> None:
    """Report whether plans can be timed, for as long as there is compiling to do."""
    from mineplanner.search import warmup

    def load_timing() -> None:
        warmup.load(warmup.TIMING)
        worker.report(True)

    if not warmup.is_compiled():
        worker.report(False)
        warmup.fill_cache(worker.cancel, load_timing)
        if not worker.cancel.is_set():
            load_timing()  # should the children have failed, this process too begins with what is needed first
    if not worker.cancel.is_set():
        warmup.load_all()
