"""Loads the search's compiled kernels in the background, and on a first start compiles them."""

from PySide6.QtCore import QObject, Signal

from mineplanner.gui.background import Worker


class KernelLoader(QObject):
    """`is_compiling` is true during the slow compile of a first start, but not while cached kernels load.

    On a first start the window `can_time` plans, and so edit and export them, well before the search `is_ready`.
    """

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.is_compiling = self.can_time = self.is_ready = False
        self._worker: Worker | None = None

    def prepare(self) -> None:
        if self._worker is None:
            self._worker = Worker(self, _load_kernels, progress=self._on_compiling, ended=self._on_ready)

    def _on_compiling(self, can_time: bool) -> None:
        self.is_compiling, self.can_time = True, can_time
        self.changed.emit()

    def _on_ready(self) -> None:
        self.is_compiling, self.can_time, self.is_ready = False, True, True
        self.changed.emit()


def _load_kernels(worker: Worker) -> None:
    """Compile and load the kernels. While compiling, report whether plans can be timed yet."""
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
